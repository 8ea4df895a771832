"""The steps, in order. Nothing is tuned, so every reading step sweeps all the frequencies."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from core.methods.net_power.procedure import checks, forms, live
from core.methods.net_power.procedure.job import EQUIPMENT, SETUP, Job
from core.methods.net_power.procedure.sheets import Sheets
from core.methods.net_power.procedure.wiring import LOAD, SHORT, TERMINATION, Part, wiring
from core.procedure.drive import Aim, Drive
from core.procedure.item import item_step
from core.procedure.meters import Meter
from core.procedure.steps import Ask, Connect, Done, Finding, Read, Step, Zero
from core.records.attempt import Attempt

_SHORT_HELP = (
    "The short sends everything back, so the two sidearms can be compared with each other. The "
    "level is kept low because that power returns to the amplifier."
)
_THROUGH_HELP = (
    "With a sensor in the load's place, port 1 is compared with the power that really leaves "
    "port 4. The level is kept low because that sensor is on the main line."
)
_LOAD_HELP = (
    "The level is trimmed at each frequency until the net power is the one wanted, but never "
    "beyond the bench's level limit or the rating of anything connected."
)
_CLOSING_HELP = (
    "A meter that had no part in the calibration takes the load's place, at a low level. It and "
    "the coupler must agree within their limits."
)
_ONE_SENSOR_HELP = (
    " One sensor reads the ports in turn, so the source must come back to the same level each "
    "time: leave its settings alone, and keep a pad or isolator on its output."
)


def plan(done: Done) -> list[Step]:
    steps: list[Step] = [item_step("Antenna"), forms.setup_form()]
    if SETUP not in done:
        return steps
    job = Job(done)
    steps.append(forms.equipment_form(job))
    if job.calibration != "new":
        steps.append(forms.saved_form(job) if job.calibration == "saved" else forms.file_form(job))
    if EQUIPMENT not in done or any(isinstance(s, Ask) and s.key not in done for s in steps[2:]):
        return steps
    work = _one_sensor(job) if job.one_sensor else _two_sensors(job)
    return steps + _with_zero(job, work)


@dataclass(frozen=True)
class _Part:
    """Makes the steps under one heading, which share their level and their help."""

    job: Job
    group: str
    level_w: float
    why: str

    def steps(
        self,
        key: str,
        titles: tuple[str, str],
        ports: tuple[Part, Part, Part],
        instruction: str,
        check: Callable[[Job, Attempt], list[Finding]] | None,
    ) -> tuple[Connect, Read]:
        """A connection, and the reading of every meter that it puts on a port."""
        job = self.job
        meters = {f"port_{n}": p for n, p in zip("124", ports, strict=True) if isinstance(p, Meter)}
        why = self.why + _ONE_SENSOR_HELP * job.one_sensor
        connect = Connect(
            key=f"connect_{key}",
            title=titles[0],
            group=self.group,
            instruction=instruction,
            help=why,
            wiring=wiring(job, *ports),
        )
        return connect, Read(
            key=key,
            title=titles[1],
            group=self.group,
            instruction="Wait until the readings are steady, then record them.",
            help=why,
            highlight=tuple(meters),
            drive=Drive(job.frequencies_hz, self.level_w),
            roles=tuple(meter.name for meter in meters.values()),
            # Either way one meter is read twice, which is what shows a drifting source.
            bracketed=len(meters) > 1,
            repeats=1 if len(meters) > 1 else 2,
            check=check and partial(check, job),
        )


def _parts(job: Job) -> tuple[_Part, _Part, _Part]:
    low_w = job.low_level_w(job.reflected)
    return (
        _Part(job, "Calibration", low_w, _SHORT_HELP),
        _Part(job, "Calibration", low_w, _THROUGH_HELP),
        _Part(job, "Measurement", job.level_w, _LOAD_HELP),
    )


def _closing_part(job: Job) -> _Part:
    return _Part(job, "Closing check", job.low_level_w(job.closing), _CLOSING_HELP)


def _two_sensors(job: Job) -> list[Step]:
    short, through, load = _parts(job)
    sensors = (job.forward, job.reflected)
    both = "Fit the forward sensor to port 1 and the reflected sensor to port 2"
    steps: list[Step] = []
    if job.calibration == "new":
        connect, read = replace(
            short,
            why="With a short, the two sidearms read alike whichever way round they are. With a "
            "termination, only the forward one should show much power.",
        ).steps(
            "direction",
            ("Connect the sensors", "Check the direction"),
            (*sensors, TERMINATION),
            f"{both}. Connect the source to port 3, and fit the termination to port 4.",
            checks.direction,
        )
        once = replace(read.drive, frequencies_hz=job.frequencies_hz[:1])
        steps += [connect, replace(read, drive=once, bracketed=False)]
        steps += short.steps(
            "short",
            ("Fit the short", "Read with the short"),
            (*sensors, SHORT),
            "Take the termination off port 4, and fit the short there.",
            checks.short,
        )
        steps += through.steps(
            "through",
            ("Move the sensor to port 4", "Read through"),
            (job.forward, TERMINATION, job.reflected),
            "Take the short off. Move the reflected sensor to port 4, and fit the termination "
            "to port 2.",
            checks.through,
        )
        first = "Take the termination off port 2, and move the reflected sensor back there"
    else:
        first = f"{both}, and the source to port 3"
    connect, read = load.steps(
        "measure",
        ("Connect the load", ""),
        (*sensors, LOAD),
        f"{first}. Connect the load to port 4.",
        checks.measure,
    )
    steps += [connect, _levelled(job, read)]
    if job.closes:
        steps += _closing_part(job).steps(
            "closing",
            ("Fit the check meter", "Compare with the meter"),
            (*sensors, job.closing),
            "Take the load off port 4, and fit the check meter's sensor there.",
            checks.closing,
        )
    return steps


def _one_sensor(job: Job) -> list[Step]:
    short, through, load = _parts(job)
    sensor, end = job.forward, TERMINATION
    steps: list[Step] = []
    if job.calibration == "new":
        steps += short.steps(
            "short_forward",
            ("Fit the short", "Short: read port 1"),
            (sensor, end, SHORT),
            "Fit the sensor to port 1, a termination to port 2 and the short to port 4. Connect "
            "the source to port 3.",
            checks.alone,
        )
        steps += short.steps(
            "short_reflected",
            ("Move the sensor to port 2", "Short: read port 2"),
            (end, sensor, SHORT),
            "Exchange the sensor and the termination, so that the sensor is on port 2.",
            checks.short_reflected,
        )
        steps += through.steps(
            "through_output",
            ("Move the sensor to port 4", "Through: read port 4"),
            (end, end, sensor),
            "Take the short off. Move the sensor to port 4, and fit a second termination to "
            "port 2.",
            checks.through_output,
        )
        steps += through.steps(
            "through_forward",
            ("Move the sensor to port 1", "Through: read port 1"),
            (sensor, end, end),
            "Exchange the sensor and the termination on port 1.",
            checks.through_forward,
        )
    steps += load.steps(
        "load_reflected",
        ("Connect the load", "Load: read port 2"),
        (end, sensor, LOAD),
        "Fit the sensor to port 2 and a termination to port 1. Connect the load to port 4.",
        None,
    )
    connect, read = load.steps(
        "load_forward",
        ("Move the sensor to port 1", "Load: read port 1"),
        (sensor, end, LOAD),
        "Exchange the sensor and the termination, so that the sensor is on port 1.",
        checks.load_forward,
    )
    steps += [connect, read, _levelled(job, replace(read, after=("load_reflected", read.key)))]
    if job.closes:
        closing = _closing_part(job)
        steps += closing.steps(
            "closing_reflected",
            ("Fit the check meter", "Check: read port 2"),
            (end, sensor, job.closing),
            "Take the load off port 4, and fit the check meter's sensor there. Move the other "
            "sensor to port 2, and the termination to port 1.",
            None,
        )
        steps += closing.steps(
            "closing",
            ("Move the sensor to port 1", "Compare with the meter"),
            (sensor, end, job.closing),
            "Exchange the sensor and the termination, so that the sensor is on port 1.",
            checks.closing,
        )
    return steps


def _levelled(job: Job, read: Read) -> Read:
    sheets = Sheets(job)
    aim = Aim(read.roles, job.target_w, partial(live.net_power, sheets), "net power")
    return replace(
        read,
        key="measure",
        title="Level and measure",
        instruction="The net power is levelled to the target. Watch it, or set another, then "
        "record it.",
        drive=replace(read.drive, aim=aim),
        live=partial(live.shown, sheets),
        adjustable=True,
        check=partial(checks.measure, job),
    )


def _with_zero(job: Job, work: list[Step]) -> list[Step]:
    """Also highlights, at each connection, the ports that differ from the one before."""
    steps: list[Step] = []
    before: dict[str, str] = {}
    for step in work:
        if isinstance(step, Connect):
            parts = dict(step.wiring.parts)
            step = replace(step, highlight=tuple(p for p in parts if parts[p] != before.get(p)))
            before = parts
        steps.append(step)
    zero = Zero(
        key="zero",
        title="Zero the meters",
        group=work[0].group,
        instruction="RF is off. Let the sensors reach the coupler's temperature, then zero them.",
        help="A meter's offset counts most in the reflected reading, which is small.",
        roles=tuple(meter.name for meter in job.meters),
    )
    return [steps[0], zero, *steps[1:]]
