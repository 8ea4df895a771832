"""The settings that can change a number: each is set, read back and recorded."""

import math
import re
from collections.abc import Mapping
from fnmatch import fnmatchcase
from typing import Self

from pydantic import Field, model_validator

from core.model import Model

Patterns = str | tuple[str, ...]
"""Replies, any of which will do: a number, ON, OFF, or text in which * stands for anything."""
Values = Mapping[str, object]

ABSENT = ""
"""The value of a setting that this instrument does not have."""
UNREAD = "set, but not read back"
BY_HAND = "cannot be read: check it at the front panel"

_BOOLEANS = {"ON": "1", "OFF": "0"}


class Conditional(Model):
    """The names are "model", those of options, and those of earlier settings."""

    when: dict[str, Patterns] = {}
    unless: dict[str, Patterns] = {}

    def holds(self, values: Values) -> bool:
        def met(name: str, patterns: Patterns) -> bool:
            return matches(str(values.get(name, ABSENT)), patterns, values)

        return all(met(*each) for each in self.when.items()) and not any(
            met(*each) for each in self.unless.items()
        )


class Setting(Conditional):
    """With only `ask` it is recorded as found. With neither command it is left to the eye."""

    label: str
    set: str = ""
    ask: str = ""
    character: int = Field(0, ge=0)
    """In place of `ask`: where it stands in an HP meter's status message, counted from 1."""
    expect: Patterns = ()
    optional: bool = False
    """Some models lack it, and so cannot have it wrong."""
    remedy: str = "Put that right at its front panel, then retry."

    @model_validator(mode="after")
    def _can_be_judged(self) -> Self:
        if self.set and self.ask and not self.expect:
            raise ValueError("a setting that is set and asked for needs expect")
        if self.character and (self.ask or not (self.set and self.expect)):
            raise ValueError("character needs set and expect, and no ask")
        if self.expect and not (self.ask or self.character):
            raise ValueError("expect needs ask")
        return self

    def shown(self, reply: str) -> str:
        """A reply in the words of the record."""
        if reply == ABSENT:
            return "not on this instrument"
        if self.character and reply != UNREAD and self.expect in _BOOLEANS:
            return str(self.expect).lower()
        if (
            self.expect
            and not self.character
            and (word := self.set.rpartition(" ")[2]) in _BOOLEANS
        ):
            return word.lower()
        number = _number(reply)
        return reply.strip('"') if number is None else f"{number:.12g}"


class FactorRule(Conditional):
    """The first that holds says whether the meter applies its sensor's calibration factor."""

    applied: bool
    because: str
    one_frequency: bool = False


def each_of(patterns: Patterns) -> tuple[str, ...]:
    return (patterns,) if isinstance(patterns, str) else patterns


def matches(reply: str, patterns: Patterns, fields: Values) -> bool:
    found = _plain(reply)
    for pattern in each_of(patterns):
        wanted = _plain(pattern.format_map(fields))
        one, other = _number(found), _number(wanted)
        if one is not None and other is not None:
            if math.isclose(one, other, rel_tol=1e-6, abs_tol=1e-15):
                return True
        elif fnmatchcase(found, wanted):
            return True
    return False


def _plain(text: str) -> str:
    word = re.sub(r"\s*,\s*", ",", text.strip().strip("\"'").upper())
    return _BOOLEANS.get(word, word)


def _number(text: str) -> float | None:
    try:
        return value if math.isfinite(value := float(text)) else None
    except ValueError:
        return None
