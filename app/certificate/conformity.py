"""Decision rules, after ILAC G8."""

from decimal import Decimal
from enum import StrEnum

from core.records.certificate import DecisionRule, Specification
from core.uncertainty.claims import Claim


class Verdict(StrEnum):
    """From best to worst."""

    PASS = "pass"
    CONDITIONAL_PASS = "conditional pass"
    UNDECIDED = "undecided"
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
RULE_FOR_BOUNDS = (
    "A result that is stated as a bound passes if all that it allows lies within the tolerance, "
    "fails if none of it does, and is otherwise undecided."
)


def decide(claim: Claim, specification: Specification) -> Verdict:
    """Judge the figures as printed, in decimal, so that a reader reaches the same verdict."""
    lower = Decimal("-inf" if specification.lower is None else repr(specification.lower))
    upper = Decimal("inf" if specification.upper is None else repr(specification.upper))
    if claim.side:
        low, high = claim.ends
        if lower <= low and high <= upper:
            return Verdict.PASS
        return Verdict.FAIL if high < lower or low > upper else Verdict.UNDECIDED
    margin = min(claim.value - lower, upper - claim.value)
    band = claim.uncertainty if specification.rule is DecisionRule.GUARD_BAND else 0
    if margin >= band:
        return Verdict.PASS
    if margin >= 0:
        return Verdict.CONDITIONAL_PASS
    return Verdict.CONDITIONAL_FAIL if margin >= -band else Verdict.FAIL
