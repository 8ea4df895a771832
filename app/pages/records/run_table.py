"""The table in which runs are listed."""

from app.store.catalogue import RunSummary
from core.methods.registry import METHODS
from widgets.text_table import TextTable

_TITLES = {method.key: method.title for method in METHODS}


def run_table(name: str) -> TextTable[RunSummary]:
    return TextTable[RunSummary](
        name,
        {
            "Started": lambda run: f"{run.started:%Y-%m-%d %H:%M}",
            "Method": lambda run: _TITLES.get(run.method, run.method),
            "Item": lambda run: run.item,
            "Customer": lambda run: run.customer,
            "Status": lambda run: _status(run).capitalize() + ", SIMULATED" * run.simulated,
            "Certificate": _certificates,
        },
        wide="Item",
    )


def _status(run: RunSummary) -> str:
    return run.status if run.standing in ("", "in force") else run.standing


def _certificates(run: RunSummary) -> str:
    if len(run.certificates) > 1:
        return f"{run.certificates[-1]} (replaced: {', '.join(run.certificates[:-1])})"
    return "".join(run.certificates)
