"""Kanda and Orr's procedure. Nothing is tuned, so every reading step sweeps all the frequencies."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from core.methods.net_power.procedure import checks, stairs
from core.methods.net_power.procedure.forms import forms
from core.methods.net_power.procedure.job import Job
from core.methods.net_power.procedure.sheets import live
from core.methods.net_power.procedure.wiring import LOAD, SHORT, TERMINATION, Ports, wiring
from core.procedure.drive import Aim, Drive
from core.procedure.forms import answered
from core.procedure.item import item_step
from core.procedure.meters import Meter
from core.procedure.roles import SOURCE
from core.procedure.steps import Connect, Done, Read, Stairs, Step, zeroed

_WHY = {
    "direction": "With a short, the two sidearms read alike whichever way round they are. With a "
    "termination, only the forward one should show much power.",
    "short": "The short sends everything back, so the two sidearms can be compared with each "
    "other. The level is kept low because that power returns to the amplifier.",
    "through": "With a sensor in the load's place, port 1 is compared with the power that really "
    "leaves port 4. The level is kept low because that sensor is on the main line.",
    "load": "The level is trimmed at each frequency until the power is the one wanted, but "
    "never beyond the bench's level limit or the rating of anything connected.",
    "saturation": "An amplifier with power to spare follows its generator down, decibel for "
    "decibel. One that is saturated falls by less, and would flatten the peaks of a modulated test "
    "signal. A fall outside your bounds is a result, so the sweep goes on.",
    "compression": "The generator goes up in shrinking steps until the gain has fallen by 1 dB, "
    "and then back to where it began, which shows any drift. It stops at the power that you gave, "
    "at the bench's level limit and at the rating of anything connected.",
    "closing": "A meter that had no part in the calibration takes the load's place, at a low "
    "level. It and the coupler must agree within their limits.",
}
_IN_TURN = (
    " One sensor reads the ports in turn, so the source must come back to the same level each "
    "time: leave its settings alone, and keep a pad or isolator on its output."
)


def plan(done: Done) -> list[Step]:
    job = Job(done)
    steps: list[Step] = [item_step("Antenna"), *forms(job)]
    if not answered(steps, done):
        return steps
    work = list(_one_sensor(job) if job.one_sensor else _two_sensors(job))
    why = "A meter's offset counts most in the reflected reading, which is small."
    return steps + zeroed(work, (meter.name for meter in job.meters), why)


def _two_sensors(job: Job) -> Iterator[Step]:
    forward, reflected, fit = job.forward, job.reflected, partial(_fit_and_read, job)
    if job.calibration == "new":
        connect, read = fit(
            "direction",
            "Connect the sensors",
            "Check the direction",
            (forward, reflected, TERMINATION),
        )
        once = replace(read.drive, frequencies_hz=job.frequencies_hz[:1])
        yield from (connect, replace(read, drive=once, bracketed=False))
        yield from fit("short", "Fit the short", "Read with the short", (forward, reflected, SHORT))
        yield from fit(
            "through", "Sensor to port 4", "Read through", (forward, TERMINATION, reflected)
        )
    connect, read = fit("measure", "Connect the load", "", (forward, reflected, LOAD))
    yield from (connect, _levelled(job, read), *_amplifier(job))
    if job.closes:
        yield from _close(job, "Fit the check meter", (forward, reflected, job.closing))


def _one_sensor(job: Job) -> Iterator[Step]:
    sensor, end, fit = job.forward, TERMINATION, partial(_fit_and_read, job)
    if job.calibration == "new":
        yield from fit("short_forward", "Fit the short", "Short: read port 1", (sensor, end, SHORT))
        yield from fit(
            "short_reflected", "Sensor to port 2", "Short: read port 2", (end, sensor, SHORT)
        )
        yield from fit(
            "through_output", "Sensor to port 4", "Through: read port 4", (end, end, sensor)
        )
        yield from fit(
            "through_forward", "Sensor to port 1", "Through: read port 1", (sensor, end, end)
        )
    yield from fit("load_reflected", "Connect the load", "Load: read port 2", (end, sensor, LOAD))
    connect, read = fit(
        "load_forward",
        "Sensor to port 1",
        "Load: read port 1",
        (sensor, end, LOAD),
        check=partial(checks.load_in_turn, job),
    )
    yield from (connect, read)
    yield _levelled(job, replace(read, after=("load_reflected", read.key), check=None))
    yield from _amplifier(job)
    if job.closes:
        yield from fit(
            "closing_reflected",
            "Fit the check meter",
            "Check: read port 2",
            (end, sensor, job.closing),
        )
        yield from _close(job, "Sensor to port 1", (sensor, end, job.closing))


def _close(job: Job, title: str, ports: Ports) -> tuple[Connect, Read]:
    check = partial(checks.closing, job)
    return _fit_and_read(job, "closing", title, "Compare with the meter", ports, check=check)


def _levelled(job: Job, read: Read) -> Read:
    power = job.net_power if job.levelled == "net" else job.incident_power
    aim = Aim(read.roles, job.target_w, power, f"{job.levelled} power", yields=True)
    return replace(
        read,
        key="measure",
        title="Level and measure",
        instruction=f"The {aim.label} is brought to its target at each frequency.",
        drive=replace(read.drive, aim=aim),
        live=partial(live, job),
        adjustable=not job.has_table,
    )


def _amplifier(job: Job) -> Iterator[Read]:
    if job.checks_saturation:
        yield _stepped(
            job,
            "saturation",
            Aim((job.forward.name,), 1.0, job.incident_power, "forward power", yields=True),
            {hz: job.saturation_share * job.measured_incident_w(hz) for hz in job.frequencies_hz},
            title="Saturation check",
            instruction="At each frequency the forward power is read, and read again with the "
            f"generator {job.decibels('saturation_step'):g} dB lower.",
            stairs=Stairs(partial(stairs.lowered, job), partial(stairs.fall, job)),
            expected=partial(checks.at_level, job),
            check=partial(checks.saturation, job),
        )
    if job.finds_compression:
        yield _stepped(
            job,
            "compression",
            # Any small signal will do, so the nominal coupling is near enough.
            Aim((job.forward.name,), job.coupling / job.transmission),
            dict.fromkeys(job.frequencies_hz, job.power_w("compression_start")),
            title="Compression point",
            instruction="At each frequency the generator is raised until the gain has fallen by "
            "1 dB.",
            stairs=Stairs(partial(stairs.climbed, job), partial(stairs.compression, job)),
            expected=partial(checks.at_start, job),
            check=partial(checks.compression, job),
        )


def _stepped(job: Job, key: str, aim: Aim, powers_w: Mapping[float, float], **more: Any) -> Read:
    """Each point starts at its forward power. `aim` is for one watt of that."""
    return Read(
        key=key,
        group="Amplifier",
        help=_WHY[key],
        highlight=("source", "port_1"),
        drive=Drive(job.frequencies_hz, 1 / job.transmission, aim, shares=powers_w),
        roles=(SOURCE.name, job.forward.name),
        **more,
    )


def _fit_and_read(
    job: Job, key: str, to_fit: str, to_read: str, ports: Ports, **more: Any
) -> tuple[Connect, Read]:
    """A connection, and the reading of every meter that it puts on a port."""
    stage = "load" if ports[2] == LOAD else key.partition("_")[0]
    group = {"load": "Measurement", "closing": "Closing check"}.get(stage, "Calibration")
    low_w = job.low_level_w(job.closing if stage == "closing" else job.reflected)
    meters = {
        f"port_{n}": p.name for n, p in zip("124", ports, strict=True) if isinstance(p, Meter)
    }
    why = _WHY[stage] + _IN_TURN * job.one_sensor
    connect = Connect(
        key=f"connect_{key}", title=to_fit, group=group, help=why, wiring=wiring(job, ports)
    )
    return connect, Read(
        key=key,
        title=to_read,
        group=group,
        instruction="Wait until the readings are steady, then record them.",
        help=why,
        highlight=tuple(meters),
        drive=Drive(
            job.frequencies_hz,
            job.level_w if stage == "load" else low_w,
            unmonitored=job.one_sensor,
            shares=job.target_shares if stage == "load" else {},
        ),
        roles=tuple(meters.values()),
        expected=partial(checks.expected, job, ports),
        # Either way one meter is read twice, which is what shows a drifting source.
        bracketed=len(meters) > 1,
        repeats=1 if len(meters) > 1 else 2,
        **more,
    )
