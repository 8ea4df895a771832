"""Checks of a point that take the method's whole calculation."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from core.errors import InputError
from core.methods.evaluate import evaluate
from core.procedure.steps import Finding, Severity
from core.worksheet.table import FieldError

_WORKSHEET_KEY = re.compile(r"^[\w.]+: ")


def check_result(sheet: Mapping[str, Any]) -> Iterator[Finding]:
    """Refuse readings that give no possible result, at the point that completes them."""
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


def check_agreement(
    sheet: Mapping[str, Any], difference: str, between: str, remedy: str
) -> Iterator[Finding]:
    """`difference` names the result that is the relative difference `between` two things."""
    figure = evaluate(sheet, trials=0).results[difference]
    if abs(figure.value) > figure.limit:
        yield Finding(
            f"{between} differ by {100 * figure.value:.2f} %, beyond their joint limit of "
            f"{100 * figure.limit:.2f} %. {remedy}",
            Severity.WAIVABLE,
        )
