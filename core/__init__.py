"""Quantities, uncertainty, methods and records, free of Qt and VISA.

The names in `__all__` are the supported Python interface. They load when first used.
"""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from core.errors import InputError, WavebenchError
    from core.methods.evaluate import evaluate
    from core.result import Figure, Result
    from core.worksheet.file import read_worksheet

__all__ = ["Figure", "InputError", "Result", "WavebenchError", "evaluate", "read_worksheet"]

_MODULES = {
    "Figure": "core.result",
    "InputError": "core.errors",
    "Result": "core.result",
    "WavebenchError": "core.errors",
    "evaluate": "core.methods.evaluate",
    "read_worksheet": "core.worksheet.file",
}


def __getattr__(name: str) -> object:
    if name not in _MODULES:
        raise AttributeError(f"module 'core' has no attribute {name!r}")
    return getattr(importlib.import_module(_MODULES[name]), name)
