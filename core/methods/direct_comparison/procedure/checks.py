"""What each meter should read, and the slip at the bench that would make it read otherwise."""

from collections.abc import Iterator
from dataclasses import replace

from core.methods.direct_comparison import MONITOR, SENSOR
from core.methods.direct_comparison.procedure.job import REFLECTIONS, STORED, Job
from core.methods.direct_comparison.procedure.sheets import absolute
from core.methods.direct_comparison.procedure.wiring import NO_MONITOR, TOO_MUCH
from core.methods.judging import check_result
from core.procedure.imported import imported
from core.procedure.meters import Meter
from core.procedure.points import Expected, Point
from core.procedure.readings import Taken
from core.procedure.steps import Finding, refusals
from core.records.attempt import Attempt
from core.records.calibration import calibration_at

_STEADY = 0.005
_USUAL_FACTOR, _FACTORS = 0.95, (0.55, 1.15)
_CONNECTIONS_AGREE = 0.03
_ANOTHER = "That is not what its first connection gave. Clean and gauge the connectors."
_CORRECTED = "Its meter may be applying an offset, or the factor of another sensor."


def expected(job: Job, meter: Meter, connection: int, point: Point) -> dict[str, Expected]:
    hz, monitor_w = point.frequency_hz, job.monitor_w
    loose = f"The {meter.name} may be loose or damaged, or may not be the one on the test port."
    found = Expected(
        value=job.power_w("level"),
        against=MONITOR.name,
        too_low=f"{loose} If not, check the losses of the splitter in the register.",
        too_high=TOO_MUCH,
        meter=meter.equipment,
    )
    if connection > 1 and job.has(f"{meter.name}_1", hz):
        value = job.ratio(meter.name, 1, hz) * monitor_w
        least, most = 1 - _CONNECTIONS_AGREE, 1 + _CONNECTIONS_AGREE
        found = replace(
            found, value=value, least=least, most=most, too_low=_ANOTHER, too_high=_ANOTHER
        )
    elif meter.role is SENSOR and (incident := _incident(job, hz)):
        least, most = (bound / _USUAL_FACTOR for bound in _FACTORS)
        value = _USUAL_FACTOR * incident * monitor_w
        found = replace(
            found, value=value, least=least, most=most, too_low=loose, too_high=_CORRECTED
        )
    monitor = Expected(
        value=monitor_w,
        too_low=NO_MONITOR,
        too_high=TOO_MUCH,
        meter=job.monitor.equipment,
        steady=_STEADY,
    )
    return {MONITOR.name: monitor, meter.name: found}


def _incident(job: Job, hz: float) -> float:
    """On the sensor for each watt at the monitor, without mismatch; 0 where it is not yet known."""
    through = 1.0
    if job.adapted:
        through = abs(imported(job.done[REFLECTIONS], "adapter_file").at(hz)[1, 0]) ** 2
    if job.kind == STORED:
        return through / (calibration_at(job.splitter, hz).factor or 1.0)
    if not job.has("standard_1", hz):
        return 0.0
    factor = calibration_at(job.picked["standard"], hz).factor or 1.0
    return through * job.ratio("standard", 1, hz) / factor


def result(job: Job, attempt: Attempt) -> Iterator[Finding]:
    """Only refusals: a warning comes with the result."""
    sheet = absolute(job.with_attempt(attempt), Taken(attempt).frequency_hz)
    yield from refusals(check_result(sheet))
