"""A warning or a finding as each reader needs it.

It is written as "key: Fact. Cause and remedy.", where the worksheet's key is optional. The customer
gets the fact alone, and neither reader gets the key.
"""

import re

from core.methods.terms import plain_name
from core.result import Result

_KEYED = re.compile(r"([a-z_][\w.\[\]]*): (.*)", re.DOTALL)
_NEXT_SENTENCE = re.compile(r"(?<=[.!?])\s+(?=[^\sa-z\d(])")


def for_operator(text: str, method: str) -> str:
    if keyed := _KEYED.fullmatch(text):
        name = plain_name(method, keyed[1])
        return f"{name[0].upper()}{name[1:]}: {keyed[2]}"
    return text


def for_customer(text: str, method: str) -> str:
    return _NEXT_SENTENCE.split(for_operator(text, method), maxsplit=1)[0]


def other_warnings(result: Result) -> list[str]:
    """Without those of omitted limits and of simulation, which are told in other ways."""
    told = ("SIMULATED:", *(f"{key} is left out" for key in result.omitted))
    return [warning for warning in result.warnings if not warning.startswith(told)]


def omitted_names(keys: list[str], method: str) -> str:
    return "; ".join(dict.fromkeys(plain_name(method, key) for key in keys))
