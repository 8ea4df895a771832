"""The slips that show during alignment. Each tuning's own target is judged as it is tuned."""

from collections.abc import Iterator
from statistics import fmean

from core.methods.mount_efficiency import DETECTOR_3
from core.methods.mount_efficiency.procedure.point import Point
from core.methods.mount_efficiency.procedure.setup import LEVELS
from core.procedure.steps import Finding, Severity
from core.quantities.display import watts
from core.records.attempt import Attempt

# Any tuning at all does better than this; a wrong connection does not.
_NO_NULL_DB = 20.0
# Nominal couplings, and tuners left anywhere, account for this factor of power either way.
_NOMINAL = 4.0


def check_tv(attempt: Attempt) -> Iterator[Finding]:
    return _no_null(
        attempt,
        "Coupler P has probably not been removed, so the null detector is not at X. Check the "
        "connections against the diagram, and that the arm is on.",
    )


def check_tx(attempt: Attempt) -> Iterator[Finding]:
    return _no_null(
        attempt,
        "The short is probably still on the test port. Connect the mount, check that any "
        "auxiliary arm is off, and tune again.",
    )


def check_arm_null(attempt: Attempt) -> Iterator[Finding]:
    return _no_null(
        attempt,
        "The arm's switch is probably still off, or its attenuator is far too high. Turn the "
        "arm on, and tune again.",
    )


def check_scale(point: Point, attempt: Attempt) -> Iterator[Finding]:
    setup, point = point.setup, point.with_attempt("scale", attempt)
    expected_w = setup.mount_power_w() * 10 ** (-(setup.decibels("coupling_p") + 1) / 10)
    read_w = fmean(attempt.values(DETECTOR_3.name))
    shows = f"Detector 3 shows {watts(read_w)}, where a short should give {watts(expected_w)}."
    if _swapped(point, expected_w, read_w):
        yield Finding(
            f"{shows} Detectors 3 and 4 are probably swapped: 3 belongs behind coupler P, and 4 "
            "on coupler Q. Exchange them, and align again.",
            Severity.WAIVABLE,
            redo=point.key("tv" if setup.arm else "close"),
        )
    elif read_w < expected_w / 1000:
        cause = "Coupler P has probably not been put back" if setup.arm else "A flange is open"
        yield Finding(
            f"{shows} {cause}, or the source is dead. Check the line against the diagram.",
            redo=point.key("close"),
        )
    elif read_w < expected_w / _NOMINAL:
        yield Finding(
            f"{shows} The short is probably not fitted. Put it on the test port; if it is there, "
            "withdraw the screws of Tx and Ty, and check the loss and couplings that you gave.",
            Severity.WAIVABLE,
            redo=point.key("close"),
        )
    elif read_w > expected_w * _NOMINAL:
        yield Finding(
            f"{shows} The mount would get too much power. Check the loss and the coupling of P "
            "that you gave, and the source's level.",
            Severity.WAIVABLE,
            redo=LEVELS,
        )
    if read_w > 0 and point.null_scale("scale") <= 1000 * setup.null_floor_w / fmean(
        point.references_w("scale")
    ):
        yield Finding(
            "The null detector shows next to nothing with a short on the test port. Connect it "
            "to detector 3's arm, and check that it is switched on and tuned to the frequency.",
            redo=point.key("close"),
        )


def check_stroke(point: Point, name: str, attempt: Attempt) -> Iterator[Finding]:
    point = point.with_attempt(name, attempt)
    if point.has("scale") and point.extremes(name)[1] < point.level("scale") / _NOMINAL:
        yield Finding(
            "The level is far below a short's. The mount is probably still on the test port. "
            "Connect the sliding short.",
            redo=point.key("slide"),
        )


def _swapped(point: Point, expected_w: float, read_w: float) -> bool:
    """Whether the two readings fit the couplings much better the other way round."""
    setup = point.setup
    if not setup.monitor:
        return False
    nominal = setup.mount_power_w() * 10 ** (-setup.decibels("coupling_q") / 10) / expected_w
    ratio = read_w / fmean(point.references_w("scale"))
    forward = fmean(point.references_w("scale")) / (nominal * expected_w)
    return 1 / _NOMINAL < ratio / nominal < _NOMINAL and not 1 / _NOMINAL < forward < _NOMINAL


def _no_null(attempt: Attempt, cause: str) -> Iterator[Finding]:
    depth_db = attempt.tuning.depth_db if attempt.tuning else None
    if depth_db is not None and depth_db < _NO_NULL_DB:
        yield Finding(f"There is no null: the depth is only {depth_db:.0f} dB. {cause}")
