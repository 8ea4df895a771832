"""Sample worksheets, and ways to vary them."""

import copy
from pathlib import Path

from core import evaluate, read_worksheet

SAMPLES = Path(__file__).parents[1] / "samples" / "worksheets"
EXAMPLES = Path(__file__).parents[2] / "resources" / "examples"


def sample(name, changes=None):
    """A sample or an example, with dotted keys set, or removed where the value is None."""
    path = SAMPLES / f"{name}.toml"
    return changed(read_worksheet(path if path.exists() else EXAMPLES / path.name), changes or {})


def changed(worksheet, changes):
    worksheet = copy.deepcopy(worksheet)
    for field, value in changes.items():
        *tables, key = field.split(".")
        table = worksheet
        for name in tables:
            table = table[int(name)] if isinstance(table, list) else table.setdefault(name, {})
        if value is None:
            del table[key]
        else:
            table[key] = value
    return worksheet


def quick(worksheet):
    return evaluate(worksheet, trials=0)


def line(figure, source):
    return next(found for found in figure.budget if found.source == source)
