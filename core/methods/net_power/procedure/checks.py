"""The check of each reading step, which names the slip that is most likely."""

from collections.abc import Iterable, Iterator

from core.methods.evaluate import evaluate
from core.methods.net_power.procedure.job import Job
from core.methods.net_power.procedure.sheets import Sheets
from core.methods.net_power.procedure.wiring import (
    NO_CHECK_METER,
    NOT_ON_PORT_4,
    SWAPPED,
    TOO_REFLECTIVE,
    most_ratio,
)
from core.procedure.meters import Meter
from core.procedure.steps import Finding, Severity
from core.procedure.sweep import Sweep, at, first, ratio, unsteady
from core.records.attempt import Attempt

# A coupler's two couplings may each be a decibel or two from the nominal figure.
_TOLERANCE = 2.5
# Amplifiers fall short of their greatest gain, so only a great shortfall means a slip.
_FAR_TOO_LITTLE = 0.05
_RANGE = "Check the connections, and the sensor's range and the coupling in the register."
_NO_SHORT = "The short is probably not fitted to port 4, or is loose. Fit it, and read again."


def direction(job: Job, attempt: Attempt) -> list[Finding]:
    sweep = Sweep(attempt)
    ratios = list(sweep.ratios(job.reflected.name, job.forward.name))
    return first(
        _above(ratios, _TOLERANCE, f"{SWAPPED} Put that right, and read again."),
        _above(ratios, 1 / _TOLERANCE**2, "The termination is probably not on port 4. Fit it."),
        job.forward.out_of_range(sweep, _RANGE),
    )


def short(job: Job, attempt: Attempt) -> list[Finding]:
    sweep = Sweep(attempt)
    return first(
        _short_ratios(job, sweep.ratios(job.reflected.name, job.forward.name)),
        _sound(job, sweep, job.forward, job.reflected),
    )


def through(job: Job, attempt: Attempt) -> list[Finding]:
    sweep = Sweep(attempt)
    return first(
        _through_ratios(job, sweep.ratios(job.reflected.name, job.forward.name)),
        _sound(job, sweep, job.forward, job.reflected),
    )


def measure(job: Job, attempt: Attempt) -> list[Finding]:
    sweep = Sweep(attempt)
    ratios = () if job.one_sensor else sweep.ratios(job.reflected.name, job.forward.name)
    return first(_above(ratios, most_ratio(job), TOO_REFLECTIVE), _sound(job, sweep, job.forward))


def alone(job: Job, attempt: Attempt) -> list[Finding]:
    """A reading of the one sensor that there is nothing yet to compare with."""
    return first(_sound(job, Sweep(attempt), job.forward))


def short_reflected(job: Job, attempt: Attempt) -> list[Finding]:
    ratios = _across(job, attempt, job.done["short_forward"])
    return first(_short_ratios(job, ratios), alone(job, attempt))


def through_output(job: Job, attempt: Attempt) -> list[Finding]:
    # The level is the one at which port 1 was read with the short.
    ratios = _across(job, attempt, job.done["short_forward"])
    low = _FAR_TOO_LITTLE * job.transmission / job.coupling
    return first(_below(ratios, low, NOT_ON_PORT_4), alone(job, attempt))


def through_forward(job: Job, attempt: Attempt) -> list[Finding]:
    ratios = _across(job, job.done["through_output"], attempt)
    return first(_through_ratios(job, ratios), alone(job, attempt))


def load_forward(job: Job, attempt: Attempt) -> list[Finding]:
    ratios = _across(job, job.done["load_reflected"], attempt)
    cause = (
        "The short may have been left on port 4, or ports 1 and 2 swapped. Put that right, and "
        "read port 2 again."
    )
    return first(_above(ratios, most_ratio(job), cause, "load_reflected"), alone(job, attempt))


def closing(job: Job, attempt: Attempt) -> list[Finding]:
    sweep = Sweep(attempt)
    low = _FAR_TOO_LITTLE * job.transmission / job.coupling
    return first(
        _below(sweep.ratios(job.closing.name, job.forward.name), low, NO_CHECK_METER),
        _sound(job, sweep, job.forward, job.closing),
        _agreement(Job({**job.done, attempt.step: attempt})),
    )


def _agreement(job: Job) -> Iterator[Finding]:
    sheets = Sheets(job)
    for frequency_hz in job.frequencies_hz:
        difference = evaluate(sheets.finished(frequency_hz), trials=0).results["check_difference"]
        if abs(difference.value) > difference.limit:
            yield Finding(
                f"The coupler and the check meter differ by {100 * difference.value:.2f} % "
                f"{at(frequency_hz)}, beyond their joint limit of {100 * difference.limit:.2f} %. "
                "The calibration no longer holds, or a sensor is faulty: check the connectors, "
                "and calibrate again.",
                Severity.WAIVABLE,
            )


def _sound(job: Job, sweep: Sweep, *meters: Meter) -> Iterator[Finding]:
    for meter in meters:
        yield from meter.out_of_range(sweep, _RANGE)
    yield from unsteady(sweep, job.forward.name, job.stability)


def _across(job: Job, attempt: Attempt, reference: Attempt) -> list[tuple[float, float]]:
    one, other, role = Sweep(attempt), Sweep(reference), job.forward.name
    return [(f, ratio(one.mean(role, f), other.mean(role, f))) for f in one.frequencies_hz]


def _short_ratios(job: Job, ratios: Iterable[tuple[float, float]]) -> Iterator[Finding]:
    found = list(ratios)
    yield from _below(found, job.transmission / _TOLERANCE, _NO_SHORT)
    yield from _above(found, job.transmission * _TOLERANCE, f"{SWAPPED} Check the short too.")


def _through_ratios(job: Job, ratios: Iterable[tuple[float, float]]) -> Iterator[Finding]:
    found, expected = list(ratios), job.transmission / job.coupling
    yield from _below(found, expected / _TOLERANCE, f"{NOT_ON_PORT_4} {_RANGE}")
    yield from _above(found, expected * _TOLERANCE, f"{SWAPPED} {_RANGE}")


def _above(
    ratios: Iterable[tuple[float, float]], most: float, cause: str, redo: str = ""
) -> Iterator[Finding]:
    return (_finding(f, r, f"at most {most:.2g}", cause, redo) for f, r in ratios if r > most)


def _below(ratios: Iterable[tuple[float, float]], least: float, cause: str) -> Iterator[Finding]:
    return (_finding(f, r, f"at least {least:.2g}", cause, "") for f, r in ratios if r < least)


def _finding(frequency_hz: float, found: float, wanted: str, cause: str, redo: str) -> Finding:
    size = "nothing" if found < 1e-9 else "far more" if found > 1e9 else f"{found:.2g} times that"
    return Finding(
        f"{cause} Compared with port 1 the other port gives {size} {at(frequency_hz)}, where "
        f"{wanted} times is expected.",
        redo=redo,
    )
