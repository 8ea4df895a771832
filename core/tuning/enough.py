"""When to stop: once even perfect tuning would change the result's uncertainty by under 5 %."""

_WORTHWHILE = 0.05


def share_of_limit(added_error: float, other_error: float) -> float:
    """The part of the result's limit that perfect tuning would remove.

    Limits add linearly. A small term's share of a root sum of squares is less than this, so the
    advice to stop holds for the GUM uncertainty too.
    """
    total = added_error + other_error
    return added_error / total if total > 0 else 0.0


def is_enough(added_error: float, other_error: float) -> bool:
    """Never true where the rest of the budget is unknown."""
    return other_error > 0 and share_of_limit(added_error, other_error) < _WORTHWHILE
