"""The answers given in the preview, kept for the next file of the same layout."""

import hashlib
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Literal

from core.files.tables.columns import UNITS, Column, Mapping, Role
from core.files.tables.points import Choice
from core.model import Model
from core.quantities.numbers import DecimalMark

_MOST_LAYOUTS = 200


class _Answers(Model):
    columns: tuple[tuple[str, str, str], ...]
    """Each column's role by name, unit and coverage."""
    decimal_mark: DecimalMark | None


class _Stored(Model):
    version: Literal[1] = 1
    layouts: dict[str, _Answers] = {}


class Remembered:
    """A layout is the same if it has the same headings and leaves the same questions.

    So what a file itself says, such as its k, is never overruled by an answer about another.
    Rows that were left out, and the choice between tables, belong to one file and are not kept.
    """

    def __init__(self, path: Path) -> None:
        self._path = path

    def recall(self, guesses: Sequence[Choice]) -> list[Choice]:
        layouts = self._load()
        return [_answered(guess, layouts.get(_key(guess))) for guess in guesses]

    def keep(self, guesses: Sequence[Choice], chosen: Sequence[Choice]) -> None:
        """Raises OSError."""
        layouts = self._load()
        before = dict(layouts)
        for guess, choice in zip(guesses, chosen, strict=True):
            mapping = choice.mapping
            if choice.used and replace(mapping, left_out=frozenset()) != guess.mapping:
                columns = tuple((c.role.name, c.unit, c.coverage) for c in mapping.columns)
                layouts[_key(guess)] = _Answers(columns=columns, decimal_mark=mapping.decimal_mark)
            elif choice.used:
                layouts.pop(_key(guess), None)
        if layouts != before:
            stored = _Stored(layouts=dict(list(layouts.items())[-_MOST_LAYOUTS:]))
            self._path.parent.mkdir(parents=True, exist_ok=True)
            draft = self._path.with_suffix(".new")
            draft.write_text(stored.model_dump_json(indent=1), encoding="utf-8")
            draft.replace(self._path)

    def _load(self) -> dict[str, _Answers]:
        # Without them, the questions are merely asked again.
        with suppress(OSError, ValueError):
            return dict(_Stored.model_validate_json(self._path.read_bytes()).layouts)
        return {}


def _key(guess: Choice) -> str:
    table, mapping = guess.table, guess.mapping
    columns = [(c.role.name, c.unit, c.coverage, [d[0] for d in c.doubts]) for c in mapping.columns]
    titles = "" if all(table.headings) else re.sub(r"[\W\d]+", " ", table.title)
    layout = table.headings, titles, columns, mapping.decimal_mark
    return hashlib.sha256(ascii(layout).encode()).hexdigest()[:20]


def _answered(guess: Choice, answers: _Answers | None) -> Choice:
    if answers is None or len(answers.columns) != len(guess.mapping.columns):
        return guess
    columns = []
    for name, unit, coverage in answers.columns:
        role = Role.__members__.get(name)
        if role is None or unit not in ("", *UNITS.get(role, ())):
            return guess
        columns.append(Column(role, unit, coverage))
    return replace(guess, mapping=Mapping(tuple(columns), answers.decimal_mark), is_recalled=True)
