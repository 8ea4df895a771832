"""Plain names for a worksheet's keys, for readers who never see a worksheet."""

import importlib.util
import re
from collections.abc import Mapping
from functools import cache
from types import ModuleType

from core.methods.registry import find_method

_COUNT = re.compile(r"\[(\d+)\]")


def plain_name(method: str, key: str) -> str:
    """From `TERMS` in `terms.py` of the method's folder, where "[]" stands for any number."""
    if name := terms_of(method).get(_COUNT.sub("[]", key)):
        return name.format(*_COUNT.findall(key))
    table, _, rest = _COUNT.sub(r" \1", key).replace("_", " ").partition(".")
    if table in ("limits", "gamma"):
        return f"the {'limit' if table == 'limits' else 'reflection'} of the {rest}"
    return f"the {table}'s {rest.replace('.', ' ')}" if rest else f"the {table}"


def terms_of(method: str) -> Mapping[str, str]:
    return getattr(_module(method), "TERMS", {})


def capability_of(name: str) -> tuple[str, str | None, str]:
    """The label, unit and an example of a best capability, from the method's `CAPABILITIES`."""
    given: Mapping[str, tuple[str, str | None, str]] = getattr(_module(name), "CAPABILITIES", {})
    return given.get(name, (find_method(name).title, None, "1 %"))


@cache
def _module(method: str) -> ModuleType | None:
    name = f"core.methods.{find_method(method).key}.terms"
    return importlib.import_module(name) if importlib.util.find_spec(name) else None
