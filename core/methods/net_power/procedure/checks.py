"""What each meter should read, and the slip at the bench that would make it read otherwise."""

from collections.abc import Iterator
from dataclasses import replace

from core.methods.judging import check_agreement
from core.methods.net_power.procedure import wiring
from core.methods.net_power.procedure.job import Job
from core.methods.net_power.procedure.sheets import finished
from core.procedure.meters import Meter
from core.procedure.points import Expected, Point
from core.procedure.readings import Taken
from core.procedure.steps import Finding
from core.records.attempt import Attempt

# Amplifiers fall short of their greatest gain, so only a great shortfall in level means a slip.
_FAR_TOO_LITTLE = 0.05
_TERMINATED = 0.16
"""The share of the forward reading that a termination and a poor directivity can give."""
_NEGLIGIBLE = 0.002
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


def closing(job: Job, attempt: Attempt) -> Iterator[Finding]:
    return check_agreement(
        finished(job.with_attempt(attempt), Taken(attempt).frequency_hz),
        "check_difference",
        "The coupler and the check meter",
        "The calibration no longer holds, or a sensor is faulty: check the connectors, and "
        "calibrate again.",
    )
