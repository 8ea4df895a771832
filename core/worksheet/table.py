"""A table of a worksheet, and the sentence that names whichever of its fields is wrong."""

import difflib
import re
from collections.abc import Iterable, Mapping
from typing import Any, Literal, Self, get_args, get_origin

from pydantic import ValidationError, model_validator

from core.errors import InputError
from core.model import Model
from core.quantities.numbers import respell

_MOST_PROBLEMS = 5


class FieldError(InputError):
    """Bad input, with the dotted name of its field."""

    def __init__(self, field: str, cause: str) -> None:
        super().__init__(f"{field}: {cause}" if field else cause)
        self.field = field
        self.cause = cause


def nearest(word: object, choices: Iterable[str]) -> str:
    """A remedy for a misspelt word."""
    known = list(choices)
    if close := difflib.get_close_matches(str(word)[:100].lower(), known, n=1):
        return f'Did you mean "{close[0]}"?'
    return f"Use one of: {', '.join(known)}."


def as_choice(word: str) -> str:
    """ "Self Calibration" as "self-calibration"."""
    return re.sub(r"[\s_-]+", "-", respell(word).strip().lower())


def _choices(annotation: object) -> tuple[object, ...]:
    inner = get_args(annotation)
    return inner if get_origin(annotation) is Literal else sum(map(_choices, inner), ())


class Table(Model):
    @model_validator(mode="before")
    @classmethod
    def _check_keys(cls, table: object) -> object:
        if not isinstance(table, Mapping):
            raise InputError(f"This must be a table, with the keys {', '.join(cls.model_fields)}.")
        for key in table:
            if key not in cls.model_fields:
                raise FieldError(
                    str(key), f"There is no such key. {nearest(key, cls.model_fields)}"
                )
        return {
            key: as_choice(value)
            if isinstance(value, str)
            and as_choice(value) in _choices(cls.model_fields[key].annotation)
            else value
            for key, value in table.items()
        }

    @classmethod
    def parse(cls, table: object) -> Self:
        """Check a TOML-shaped table. An error names every wrong field, a line each."""
        try:
            return cls.model_validate(table)
        except ValidationError as error:
            problems = [_problem(detail) for detail in error.errors()[:_MOST_PROBLEMS]]
        first, *others = problems
        raise FieldError(first.field, "\n".join([first.cause, *map(str, others)]))

    def given(self, key: str) -> bool:
        """Whether a key, which may be dotted, has a value."""
        value: object = self
        for part in key.split("."):
            value = getattr(value, part, None)
        return value is not None

    def require(self, reason: str, *keys: str) -> None:
        for key in keys:
            if not self.given(key):
                raise FieldError(key, f"This key is missing. Add it: {reason}.")

    def refuse(self, reason: str, *keys: str) -> None:
        for key in keys:
            if self.given(key):
                raise FieldError(key, f"This does not belong here: {reason}. Remove it.")


def _problem(detail: Mapping[str, Any]) -> FieldError:
    # Technicians count stages from 1.
    path = "".join(f"[{p + 1}]" if isinstance(p, int) else f".{p}" for p in detail["loc"])
    context = detail.get("ctx", {})
    error = context.get("error")
    if isinstance(error, FieldError):
        path, cause = f"{path}.{error.field}", error.cause
    elif error is not None:
        cause = str(error)
    elif detail["type"] == "missing":
        cause = "This key is missing. Add it."
    elif detail["type"] == "literal_error":
        cause = f"{detail['input']!r:.60} is not known here. Use {context['expected']}."
    elif detail["type"] == "tuple_type":
        cause = "This must be a list: in square brackets, or of [[tables]] in double brackets."
    else:
        cause = f"{detail['msg']}. Correct it."
    return FieldError(path.strip("."), cause)
