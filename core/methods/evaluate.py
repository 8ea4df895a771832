"""The one way from a worksheet to a result, for wizards, `compute` and `verify` alike."""

import importlib
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from core.errors import InputError
from core.methods import registry
from core.methods.revisions import REVISION
from core.result import Result
from core.worksheet.sheet import Sheet, check_format
from core.worksheet.table import FieldError, nearest
from core.worksheet.touchstone import with_files_inlined

DEFAULT_TRIALS = 200_000
DEFAULT_SEED = 1
LEAST_TRIALS = 1000
MOST_TRIALS = 10_000_000
_TRIALS_A_RUN = 800_000
_LEAST_TRIALS_A_POINT = 4000


def trials_for(points: int) -> int:
    """The Monte Carlo trials for each point of a run, so that a sweep takes seconds."""
    return max(_LEAST_TRIALS_A_POINT, min(DEFAULT_TRIALS, _TRIALS_A_RUN // max(points, 1)))


def evaluate(
    worksheet: Mapping[str, Any],
    *,
    folder: Path | None = None,
    trials: int = DEFAULT_TRIALS,
    seed: int = DEFAULT_SEED,
    progress: Callable[[float], None] | None = None,
) -> Result:
    """Evaluate a worksheet, given as its TOML file would hold it. Bad input raises `InputError`.

    Files that it names are found in `folder`; without one, it may name none. `trials=0` leaves
    out the Monte Carlo check. `progress` is told the part done, and may raise to cancel.
    """
    # These need numpy, which the window opens without.
    from core.uncertainty.figures import figures
    from core.worksheet.calculation import Calculation, Inputs

    if trials and not LEAST_TRIALS <= trials <= MOST_TRIALS:
        raise InputError(f"Use from {LEAST_TRIALS} to {MOST_TRIALS} trials, or 0 for none.")
    if seed < 0:
        raise InputError("The seed is negative. Use a whole number from 0 up.")
    package = _package(worksheet)
    model: type[Sheet] = importlib.import_module(f"{package}.worksheet").Worksheet
    sheet = model.parse(with_files_inlined(worksheet, folder))
    inputs = Inputs()
    try:
        found: Calculation = importlib.import_module(f"{package}.equations").calculation(
            sheet, inputs
        )
        results = figures(
            found.equation, found.outputs, trials=trials, seed=seed, progress=progress
        )
    except ArithmeticError:
        raise InputError(
            "These readings and reflections give no finite result. Check them and their units."
        ) from None
    found.review(results)
    if progress is not None:
        progress(1.0)
    simulated = ["SIMULATED: these readings came from the virtual bench."] * sheet.simulated
    omissions = [f"{field} is left out, and counts as zero." for field in inputs.omitted]
    return Result(
        method=sheet.method,
        variant=found.variant,
        frequency_hz=sheet.frequency,
        results=results,
        warnings=tuple(dict.fromkeys([*simulated, *inputs.warnings, *sheet.cautions, *omissions])),
        omitted=tuple(inputs.omitted),
        notes=tuple(inputs.notes),
        conditions=tuple(inputs.conditions),
        givens=found.givens,
        revision=REVISION,
    )


def _package(worksheet: Mapping[str, Any]) -> str:
    # A newer format may have methods and keys that are unknown here, so it is named first.
    try:
        check_format(worksheet.get("format", 1))
    except InputError as error:
        raise FieldError("format", str(error)) from None
    name = worksheet.get("method")
    if name is None:
        raise FieldError(
            "method", f"This key is missing. Add it, as one of: {', '.join(registry.NAMES)}."
        )
    if name not in registry.NAMES:
        raise FieldError("method", f"There is no such method. {nearest(name, registry.NAMES)}")
    return f"core.methods.{registry.find_method(name).key}"
