"""Worksheets as TOML files."""

import datetime
import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from core.errors import InputError
from core.files.text import read_text
from core.worksheet.touchstone import with_files_inlined

_LARGEST_BYTES = 10_000_000
_DEEPEST = 8


def read_worksheet(path: Path | str) -> dict[str, Any]:
    """A worksheet that refers to no other file. `evaluate` checks its keys and values."""
    path = Path(path)
    text = read_text(path, _LARGEST_BYTES)
    try:
        return with_files_inlined(_plain(_parse(text), _DEEPEST), path.parent)
    except InputError as error:
        raise in_file(path, error) from None


def worksheet_text(worksheet: Mapping[str, Any]) -> str:
    import tomli_w

    return tomli_w.dumps(worksheet)


def in_file(path: Path, error: InputError) -> InputError:
    """The error with the file's name before each of its problems."""
    return InputError("\n".join(f"{path.name}: {line}" for line in str(error).splitlines()))


def _parse(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        place = re.search(r"at line (\d+)", str(error))
        line = (
            f" The line is: {text.split(chr(10))[int(place[1]) - 1].strip()[:80]}" if place else ""
        )
        raise InputError(
            f"This is not valid TOML: {error}. Give each key once, and put any value with a unit "
            f'or a decimal comma in straight quotes, like power = "9.87 mW".{line}'
        ) from None


def _plain(value: Any, depth: int) -> Any:
    """TOML's dates become text, so that a record can hold the worksheet as JSON."""
    if depth == 0:
        raise InputError("Its tables are nested too deeply for a worksheet. Check the file.")
    if isinstance(value, dict):
        return {key: _plain(inner, depth - 1) for key, inner in value.items()}
    if isinstance(value, list):
        return [_plain(inner, depth - 1) for inner in value]
    return value.isoformat() if isinstance(value, datetime.date | datetime.time) else value
