"""What each meter should read, and the slip at the bench that would make it read otherwise."""

from collections.abc import Iterator
from dataclasses import replace

from core.methods.judging import check_agreement
from core.methods.net_power.curve import LINEAR_DB, Curve
from core.methods.net_power.procedure import stairs, wiring
from core.methods.net_power.procedure.job import AMPLIFIER, Job
from core.methods.net_power.procedure.sheets import finished
from core.procedure.meters import Meter
from core.procedure.points import Expected, Point
from core.procedure.readings import Taken
from core.procedure.roles import SOURCE
from core.procedure.steps import Finding, Severity
from core.quantities.decibels import to_dbm
from core.quantities.display import watts
from core.records.attempt import Attempt

# Amplifiers fall short of their greatest gain, so only a great shortfall in level means a slip.
_FAR_TOO_LITTLE = 0.05
_TERMINATED = 0.16
"""The share of the forward reading that a termination and a poor directivity can give."""
_NEGLIGIBLE = 0.002
_AT_LEVEL = 0.04
_NO_SHORT = "The short is probably not fitted to port 4, or is loose. Fit it, and read again."
_REGISTER = "If not, check the coupling in the register."


def expected(job: Job, ports: wiring.Ports, point: Point) -> dict[str, Expected]:
    port_1, port_2, port_4 = ports
    level_w, first = point.level_w, job.calibration_steps[0]
    # One sensor makes all four calibration readings at one level, which the first has shown.
    follows = job.one_sensor and point.name in job.calibration_steps[1:]
    if known := follows and job.has(first, point.frequency_hz):
        level_w = job.taken(first, point.frequency_hz).mean(job.forward.name) / job.coupling
    forward_w, found = level_w * job.coupling, []
    if isinstance(port_1, Meter):
        low, high = wiring.NO_FORWARD, wiring.ON_MAIN_LINE
        found.append((port_1, Expected(value=forward_w, too_low=low, too_high=high)))
    if isinstance(port_2, Meter):
        found.append((port_2, _reflected(job, port_4, forward_w)))
    if isinstance(port_4, Meter):
        low, high = (
            f"{cause} {_REGISTER}" for cause in (wiring.not_on_port_4(port_4), wiring.SWAPPED)
        )
        found.append(
            (port_4, Expected(value=level_w * job.transmission, too_low=low, too_high=high))
        )
    # The first meter that shows the level stands for the source, and the others go by it.
    lead = next((meter.name for meter, each in found if not each.is_ceiling), "")
    least, steady = Expected.least if known else _FAR_TOO_LITTLE, job.fraction("stability")
    return {
        meter.name: replace(each, meter=meter.equipment, least=least, steady=steady)
        if meter.name == lead
        else replace(each, meter=meter.equipment, against=lead)
        for meter, each in found
    }


def _reflected(job: Job, port_4: Meter | str, forward_w: float) -> Expected:
    if port_4 == wiring.SHORT:
        return Expected(
            value=forward_w * job.transmission,
            too_low=_NO_SHORT,
            too_high=f"{wiring.SWAPPED} Check the short too.",
        )
    most, cause = job.most_ratio, wiring.WRONG_PORT if job.one_sensor else wiring.TOO_REFLECTIVE
    if port_4 == wiring.TERMINATION:
        most, cause = _TERMINATED, f"The termination is probably not on port 4. {wiring.SWAPPED}"
    # Of the termination, only the size matters: the reading enters no result.
    negligible_w = forward_w * (most if port_4 == wiring.TERMINATION else _NEGLIGIBLE)
    return Expected(
        value=forward_w * most, least=0, most=1, too_high=cause, negligible=negligible_w
    )


def load_in_turn(job: Job, attempt: Attempt) -> Iterator[Finding]:
    """With one sensor, the reflection can be judged only once port 1 has been read too."""
    taken, sensor = Taken(attempt), job.forward.name
    share = job.taken("load_reflected", taken.frequency_hz).mean(sensor) / taken.mean(sensor)
    if share > job.most_ratio:
        yield Finding(
            f"Port 2 gave {share:.2g} times as much as port 1, where at most {job.most_ratio:.2g} "
            f"is allowed. {wiring.WRONG_PORT} Put that right, and read port 2 again.",
            redo="load_reflected",
        )


def at_start(job: Job, point: Point) -> dict[str, Expected]:
    forward = Expected(
        value=point.level_w * job.coupling,
        least=_FAR_TOO_LITTLE,
        too_low=wiring.NO_FORWARD,
        too_high=wiring.ON_MAIN_LINE,
        meter=job.forward.equipment,
    )
    return {job.forward.name: forward}


def at_level(job: Job, point: Point) -> dict[str, Expected]:
    """A saturation check at a lower level than was asked for would pass too easily."""
    forward = replace(
        at_start(job, point)[job.forward.name],
        least=1 - _AT_LEVEL,
        too_low="Raise the level. If the amplifier can give no more, waive this.",
    )
    return {job.forward.name: forward}


def saturation(job: Job, attempt: Attempt) -> Iterator[Finding]:
    lines = Taken(attempt).lines(SOURCE.name, job.forward.name)
    if lines[1][0] >= lines[0][0]:
        yield Finding("The generator's second setting is not below its first. Check the two.")
    elif attempt.correction:
        yield from _mended(lines[1], stairs.after_lowering(job, lines[0][1]))


def compression(job: Job, attempt: Attempt) -> Iterator[Finding]:
    lines = Taken(attempt).lines(SOURCE.name, job.forward.name)
    curve = Curve(lines)
    if len(curve.rungs) < 3:
        yield Finding(
            "The bench's level limit, or the rating of something connected, leaves no room above "
            "the small-signal power. Start lower.",
            redo=AMPLIFIER,
        )
        return
    for count in range(1, len(lines)) if attempt.correction else ():
        yield from _mended(lines[count], stairs.foreseen(job, lines[:count], lines[count][0]))
    if abs(curve.reference_change_db) > LINEAR_DB:
        yield Finding(
            f"The gain changes by {abs(curve.reference_change_db):.2f} dB between the two lowest "
            "levels, so the lowest may not be a small signal. Start lower.",
            Severity.WAIVABLE,
            redo=AMPLIFIER,
        )


def _mended(line: tuple[float, ...], expected: Expected) -> Iterator[Finding]:
    """A line is held against those before it as it is read, and again here after a correction."""
    if not expected.least <= line[1] / expected.value <= expected.most:
        yield Finding(
            f"The reading of {watts(line[1])} at {to_dbm(line[0]):.2f} dBm does not follow "
            "from the lines before it. Check the digits and the units.",
            Severity.WAIVABLE,
        )


def closing(job: Job, attempt: Attempt) -> Iterator[Finding]:
    return check_agreement(
        finished(job.with_attempt(attempt), Taken(attempt).frequency_hz),
        "check_difference",
        "The coupler and the check meter",
        "The calibration no longer holds, or a sensor is faulty: check the connectors, and "
        "calibrate again.",
    )
