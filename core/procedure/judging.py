"""Checks of readings that do not depend on the method."""

import re
from collections.abc import Iterator, Mapping, Sequence
from statistics import fmean
from typing import Any

from core.errors import InputError
from core.procedure.steps import Finding, Severity
from core.quantities.display import watts
from core.records.equipment import Equipment

_WORKSHEET_KEY = re.compile(r"^[\w.]+: ")


def check_range(
    meter: Equipment | None, label: str, powers_w: Sequence[float]
) -> Iterator[Finding]:
    least_w, most_w = (meter.min_power_w, meter.max_power_w) if meter else (None, None)
    if min(powers_w) <= 0:
        yield Finding(
            f"{label} shows no power. Check that the source is on and the meter is connected, "
            "and zero it again."
        )
    elif least_w and min(powers_w) < least_w:
        yield Finding(
            f"{label} reads {watts(min(powers_w))}, below its range, which starts at "
            f"{watts(least_w)}. Raise the power, or use a more sensitive meter.",
            Severity.WAIVABLE,
        )
    elif most_w and max(powers_w) > most_w:
        yield Finding(
            f"{label} reads {watts(max(powers_w))}, above its range, which ends at "
            f"{watts(most_w)}. Check the unit, or lower the power."
        )


def check_drift(levels: Sequence[float], allowed: float) -> Iterator[Finding]:
    """`levels` are repeats of one reading, as powers or ratios of powers."""
    if (spread := (max(levels) - min(levels)) / fmean(levels)) > allowed:
        yield Finding(
            f"The repeats differ by {100 * spread:.2g} %. The source is probably drifting. Let it "
            "warm up, check for a loose flange, and read again.",
            Severity.WAIVABLE,
        )


def check_result(sheet: Mapping[str, Any]) -> Iterator[Finding]:
    """Refuse readings that give no possible result, at the step that completes them."""
    from core.methods.evaluate import evaluate
    from core.worksheet.table import FieldError

    try:
        result = evaluate(sheet, trials=0)
    except FieldError as error:
        yield Finding(error.cause)
    except InputError as error:
        yield Finding(str(error))
    else:
        # What was left out was named on its form, and is named again with the result.
        for warning in result.warnings:
            if not warning.startswith(result.omitted):
                yield Finding(_WORKSHEET_KEY.sub("", warning), Severity.WARNING)
