"""The tables in a JSON file: lists of records, of rows, or of each column's values."""

import json
from collections.abc import Iterator
from typing import Any

from core.errors import InputError
from core.files.tables.cells import MOST_ROWS, Row, is_value, make_row, too_many_rows

_Grid = list[list[Any]]


def json_rows(text: str) -> dict[str, list[Row]]:
    """By where each table stands. The single values around it become its titles."""
    try:
        tables = list(_tables(json.loads(text, parse_float=str, parse_int=str), "", []))
    except (ValueError, RecursionError) as error:
        raise InputError(f"This is not valid JSON ({error}). Export it again.") from None
    found = {}
    for path, titles, grid in tables:
        if len(grid) > MOST_ROWS:
            raise too_many_rows()
        # The headings are row 0, so that the records count from 1.
        rows = [make_row(-1, [title], is_comment=True) for title in titles[:100]]
        rows += [make_row(n, list(map(_cell, cells))) for n, cells in enumerate(grid)]
        found[path] = [row for row in rows if row.text]
    return found


def _tables(value: Any, path: str, titles: list[str]) -> Iterator[tuple[str, list[str], _Grid]]:
    if isinstance(value, dict):
        titles = [
            *titles,
            *(f"{k} {v}".replace("_", " ") for k, v in _flat(value) if isinstance(v, str)),
        ]
        series = {k: v for k, v in _flat(value) if isinstance(v, list) and v and not _is_nested(v)}
        names = next((series.pop(k) for k in ("columns", "headers", "header") if k in series), [])
        lengths = [len(column) for column in series.values()]
        series = {k: v for k, v in series.items() if len(v) == max(lengths, key=lengths.count)}
        if len(value) > 1 and all(is_value(k) and isinstance(v, str) for k, v in value.items()):
            yield path, [], [[], *map(list, value.items())]
        if len(series) > 1:
            yield path, titles, [list(series), *map(list, zip(*series.values(), strict=True))]
        for key, inner in _flat(value):
            if isinstance(inner, list) and _is_nested(inner):
                inner = [names, *inner] if names and isinstance(inner[0], list) else inner
                yield from _tables(inner, f"{path} {key}".strip(), titles)
    elif all(isinstance(row, list) for row in value):
        yield path, titles, value
    else:
        records = [dict(_flat(each)) for each in value if isinstance(each, dict)]
        if any(
            isinstance(v, list) and (len(v) > 2 or _is_nested(v))
            for r in records
            for v in r.values()
        ):
            for number, record in enumerate(records, start=1):
                yield from _tables(record, f"{path} {number}".strip(), titles)
            return
        keys = list(dict.fromkeys(key for record in records for key in record))
        yield path, titles, [keys, *([record.get(key) for key in keys] for record in records)]


def _flat(record: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in record.items():
        if isinstance(value, dict):
            yield from _flat(value, f"{prefix}{key} ")
        else:
            yield prefix + key, value


def _is_nested(values: list[Any]) -> bool:
    return any(isinstance(value, dict | list) for value in values)


def _cell(value: Any) -> str:
    return "" if value is None else str(value)
