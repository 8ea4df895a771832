"""Decision rules, after ILAC G8."""

from decimal import Decimal
from enum import StrEnum

from core.records.certificate import DecisionRule, Specification


class Verdict(StrEnum):
    """From best to worst."""

    PASS = "pass"
    CONDITIONAL_PASS = "conditional pass"
    CONDITIONAL_FAIL = "conditional fail"
    FAIL = "fail"


RULES = {
    DecisionRule.SIMPLE: "simple acceptance (ILAC G8). A result passes if it lies within the "
    "tolerance; its uncertainty is not allowed for, so the risk of a false decision reaches 50 % "
    "at a limit.",
    DecisionRule.GUARD_BAND: "a guard band equal to U (ILAC G8). A result passes if it lies within "
    "the tolerance by at least U, and fails if it lies outside by more than U. Nearer a limit, "
    "it is a conditional pass inside the tolerance and a conditional fail outside.",
}


def decide(value: Decimal, uncertainty: Decimal, specification: Specification) -> Verdict:
    """Judge the figures as printed, in decimal, so that a reader reaches the same verdict."""
    margins = []
    if specification.lower is not None:
        margins.append(value - Decimal(repr(specification.lower)))
    if specification.upper is not None:
        margins.append(Decimal(repr(specification.upper)) - value)
    margin = min(margins)
    band = uncertainty if specification.rule is DecisionRule.GUARD_BAND else 0
    if margin >= band:
        return Verdict.PASS
    if margin >= 0:
        return Verdict.CONDITIONAL_PASS
    return Verdict.CONDITIONAL_FAIL if margin >= -band else Verdict.FAIL
