"""The set-up forms, and what can be found wrong in them before any RF is switched on."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from core.errors import InputError
from core.methods.net_power import CLOSING, FORWARD, REFLECTED
from core.methods.net_power.procedure.job import AMPLIFIER, EQUIPMENT, PORTS, SETUP, SYSTEM, Job
from core.procedure.fields import (
    IMPERFECTIONS,
    Choice,
    EarlierRun,
    Entry,
    Field,
    Pick,
    TouchstoneFile,
    frequencies_field,
    optional_limit,
)
from core.procedure.forms import form
from core.procedure.imported import file_warnings
from core.procedure.steps import Ask, Finding, Severity
from core.quantities.display import format_frequency, watts
from core.quantities.kinds import Kind
from core.quantities.parse import parse_number
from core.records.calibration import equipment_label
from core.records.equipment import EquipmentKind

_COUPLING_AGREES_DB = 3.0
_LEAST_SEARCH = 10
_AGEING = optional_limit(
    "ageing",
    "Change since then, at most",
    "0.02 dB",
    "It is that of each sidearm with its cables. Judge it from how far earlier calibrations have "
    "differed.",
)
_SETUP = (
    Choice(
        key="targets",
        label="Targets",
        default="one",
        options={
            "one": "One power at every frequency",
            "table": "A table, at its own frequencies",
            "between": "A table, interpolated to other frequencies",
        },
    ),
    replace(
        frequencies_field("2.4 GHz"),
        help='One, a list, or a range: "1 to 4 GHz step 500 MHz", or "step 1 %".',
        when=("targets", ("one", "between")),
    ),
    Entry(
        key="target",
        label="Power wanted",
        kind=Kind.POWER,
        default="1 W",
        when=("targets", ("one",)),
    ),
    Entry(
        key="target_table",
        label="Table of targets",
        kind=Kind.TARGETS,
        help="Paste a column of frequencies and one of powers, or take them from a file.",
        when=("targets", ("table", "between")),
    ),
    Choice(
        key="level_to",
        label="Level to",
        default="net",
        options={"net": "Net power", "forward": "Forward power, incident on the load"},
    ),
    Choice(
        key="checks",
        label="Amplifier checks",
        default="none",
        options={
            "none": "None",
            "saturation": "Saturation",
            "compression": "1 dB compression point",
            "both": "Saturation, and the 1 dB compression point",
        },
    ),
    Entry(
        key="load_rating",
        label="Most that the load can take",
        kind=Kind.POWER,
        default="5 W",
        help="The level is never raised above this.",
    ),
    Entry(
        key="most_reflection",
        label="Switch RF off above",
        kind=Kind.REFLECTION,
        default="VSWR 4",
        # A coupler cannot tell less from its own leakage, nor more from a short.
        within=("VSWR 1.22", "VSWR 39"),
        help="The greatest reflection that the amplifier can stand.",
    ),
    Choice(
        key="calibration",
        label="Calibration",
        default="new",
        options={
            "new": "Calibrate now: short, then through",
            "saved": "Reuse an earlier run's calibration",
            "file": "S-parameters from a file",
        },
    ),
    Choice(
        key="sensors",
        label="Sensors",
        default="two",
        options={"two": "Two: forward and reflected", "one": "One, moved between ports"},
    ),
    Choice(
        key="closing",
        label="Closing check",
        default="no",
        options={"no": "None", "yes": "Against another meter on port 4"},
    ),
    Entry(
        key="stability",
        label="Source steady within",
        kind=Kind.FRACTION,
        default="0.5 %",
        within=("0.001 %", "10 %"),
        help="Readings further apart than this fail. With one sensor it also goes into the "
        "uncertainty, and must cover switching RF off and on and changing the part on port 4.",
    ),
)
_POSITIVE_DB = ("0.1 dB", "30 dB")
_SATURATION = (
    Entry(
        key="saturation_above",
        label="Saturation check, above target",
        kind=Kind.DECIBELS,
        default="0 dB",
        within=("0 dB", "20 dB"),
        help="5.1 dB if the targets are for the unmodulated test level, and 0 dB if they are "
        "already for 1.8 times it.",
    ),
    Entry(
        key="saturation_step",
        label="Lower the generator by",
        kind=Kind.DECIBELS,
        default="5.1 dB",
        within=("1 dB", "20 dB"),
    ),
    Entry(key="saturation_least", label="Least fall", kind=Kind.DECIBELS, within=_POSITIVE_DB),
    Entry(
        key="saturation_most",
        label="Greatest fall",
        kind=Kind.DECIBELS,
        within=_POSITIVE_DB,
        help="Take both from your edition of the standard. 3.1 dB and 7.1 dB are usual.",
    ),
)
_COMPRESSION = (
    Entry(
        key="compression_start",
        label="Compression search, from",
        kind=Kind.POWER,
        help="A forward power that is a small signal: about 1 % of the amplifier's rating.",
    ),
    Entry(
        key="compression_most",
        label="Go no higher than",
        kind=Kind.POWER,
        help="Forward power. The search stops sooner once the gain has fallen by 1 dB.",
    ),
)
_GENERATOR = optional_limit(
    "generator_steps",
    "Generator's steps, within",
    "0.05 dB",
    "The error of the difference between two settings, from its data sheet or its calibration.",
    unit="dB",
)


def forms(job: Job) -> Iterator[Ask]:
    yield form(
        job,
        _SETUP,
        _check_setup,
        key=SETUP,
        title="Measurement",
        instruction="Say what power the load should take, and how the coupler is calibrated.",
        help="Net power is the incident power less the reflected. A coupler samples both, and "
        "its calibration turns the two sidearm readings into powers at the load's connector.",
    )
    if SETUP not in job.done:
        return
    roles = [FORWARD, *[REFLECTED] * (not job.one_sensor), *[CLOSING] * job.closes]
    yield form(
        job,
        _equipment(job),
        _check_levels,
        key=EQUIPMENT,
        factors={role.name: f"{role.name}_sensor" for role in roles},
        title="Equipment",
        instruction="Choose the equipment from the register.",
        help="Ranges, damage levels, factors and reflections all come from the register. The "
        "coupler means everything between the two sensors and the load, cables included.",
    )
    if job.calibration == "saved":
        earlier = EarlierRun(
            key="saved", label="Earlier run", steps=(EQUIPMENT, *job.calibration_steps)
        )
        days = Entry(key="most_days", label="Warn after, in days", kind=Kind.NUMBER, default="30")
        yield form(
            job,
            (earlier, days, _AGEING),
            _check_saved,
            key=SYSTEM,
            title="Saved calibration",
            instruction="Choose the run whose calibration to reuse.",
            help="Every run keeps its short and through readings. They hold for as long as the "
            "coupler and its cables stay as they were. A sensor may be replaced, though its "
            "efficiency then no longer cancels.",
        )
    elif job.calibration == "file":
        yield form(
            job,
            _file(),
            _check_file,
            key=SYSTEM,
            title="S-parameters",
            instruction="Choose the coupler's four-port file, or its two-port files together, and "
            "say which port is which.",
            help="Makers number a coupler's ports in different ways, so look at how it was "
            "connected to the analyser. The file must include the cables and adapters used here.",
        )
    if job.tests_amplifier:
        yield form(
            job,
            (
                *_SATURATION * job.checks_saturation,
                *_COMPRESSION * job.finds_compression,
                _GENERATOR,
            ),
            _check_amplifier,
            key=AMPLIFIER,
            title="Amplifier",
            instruction="Say how the amplifier is to be checked.",
            help="The bench's level limit is what protects the amplifier's input. You can come "
            "back and change this form without losing a reading: new bounds judge every point, and "
            "new levels hold for the points still to be taken.",
            governs=False,
        )


def _equipment(job: Job) -> Iterator[Field]:
    sensor = partial(Pick, kind=EquipmentKind.SENSOR)
    yield Pick(key="coupler", label="Dual coupler", kind=EquipmentKind.COUPLER)
    yield sensor(key="forward_sensor", label="Sensor" if job.one_sensor else "Forward sensor")
    if not job.one_sensor:
        yield sensor(key="reflected_sensor", label="Reflected sensor")
    if job.calibration == "new":
        yield Pick(key="short", label="Short", kind=EquipmentKind.SHORT)
        yield Pick(key="termination", label="Termination", kind=EquipmentKind.LOAD)
    if job.closes:
        yield sensor(key="closing_sensor", label="Check meter's sensor")
    if job.calibration != "file":
        yield Entry(
            key="isolation",
            label="Isolation between sidearms",
            kind=Kind.DECIBELS,
            default="60 dB",
            within=("0.001 dB", "200 dB"),
            help="The least, from the coupler's data sheet. For a single four-port coupler it is "
            "only the insertion loss.",
        )
    yield from IMPERFECTIONS


def _file() -> Iterator[Field]:
    numbers = {str(number): f"Port {number} of the file" for number in range(1, 5)}
    yield TouchstoneFile(key="coupler_file", label="Touchstone file", ports=4)
    for key, label in zip(
        PORTS, ("Forward sidearm", "Reflected sidearm", "Input", "Output"), strict=True
    ):
        yield Choice(key=key, label=label, options=numbers)
    for key, default in (
        ("transmission", "0.05 dB"),
        ("reflection", "0.005"),
        ("leakage", "0.0001"),
    ):
        yield Entry(
            key=f"{key}_limit",
            label=f"Limit of {key}s",
            kind=Kind.LIMIT,
            default=default,
            limit_of=("", default),
            help="From the network analyser's specification.",
        )
    yield _AGEING


def _check_setup(job: Job) -> Iterator[Finding]:
    field = "target_table" if job.has_table else "target"
    try:
        hz = max(job.targets_w, key=job.targets_w.__getitem__)
    except InputError as error:
        yield Finding(str(error), field=field)
        return
    if job.target_w > job.power_w("load_rating"):
        at = f" at {format_frequency(hz)}" * job.has_table
        yield Finding(
            f"The {job.levelled} power wanted{at} is more than the load can take. Lower it, or "
            "correct the load's rating.",
            field=field,
        )


def _check_levels(job: Job) -> Iterator[Finding]:
    for meter in job.meters:
        meter.efficiency(job.frequencies_hz[0])
    if fault := _beyond_coupler(job, job.level_w):
        yield Finding(fault, field="coupler", redo=SETUP)
    levels = {f"the {job.levelled} power wanted": job.level_w}
    if job.has_table:
        least_w = min(job.targets_w.values()) / job.transmission
        levels = {"the greatest target": job.level_w, "the least target": least_w}
    if job.calibration == "new":
        levels["the low level of the calibration"] = job.low_level_w(job.reflected)
    if job.closes:
        levels["the low level of the closing check"] = job.low_level_w(job.closing)
    for name, level_w in levels.items():
        if fault := _beyond_sensor(job, name, level_w):
            yield Finding(fault, field="forward_sensor")


def _check_amplifier(job: Job) -> Iterator[Finding]:
    powers = {}
    if job.checks_saturation:
        least, most = job.saturation_bounds_db
        if least >= most:
            order = "The least fall is not below the greatest. Check the two."
            yield Finding(order, field="saturation_least")
        elif not least < job.decibels("saturation_step") <= most:
            yield Finding(
                "A linear amplifier would fail these bounds, since its fall is the generator's "
                "step. Check the step and the bounds.",
                Severity.WAIVABLE,
                "saturation_step",
            )
        lowered = job.saturation_share * 10 ** (-job.decibels("saturation_step") / 10)
        powers["saturation_above"] = (
            "the level that is checked",
            job.target_w * job.saturation_share,
        )
        powers["saturation_step"] = "the lowered level", min(job.targets_w.values()) * lowered
    if job.finds_compression:
        start_w, most_w = job.power_w("compression_start"), job.power_w("compression_most")
        if most_w < _LEAST_SEARCH * start_w:
            yield Finding(
                f"That leaves too little room. Start at {watts(most_w / _LEAST_SEARCH)} or less.",
                field="compression_start",
            )
        powers["compression_start"] = "the small-signal power", start_w
        powers["compression_most"] = "the top of the search", most_w
    for field, (name, power_w) in powers.items():
        level_w = power_w / job.transmission
        fault = _beyond_coupler(job, level_w) or _beyond_sensor(job, name, level_w)
        if power_w > job.power_w("load_rating"):
            fault = f"At {name}, {watts(power_w)} is more than the load can take. Ask for less."
        if fault:
            yield Finding(fault, field=field)


def _beyond_coupler(job: Job, level_w: float) -> str:
    coupler = job.picked["coupler"]
    if level_w <= (most_w := coupler.max_power_w or coupler.damage_w or math.inf):
        return ""
    return (
        f"{equipment_label(coupler)} is rated for {watts(most_w)}, and {watts(level_w)} is "
        "needed. Choose another coupler, or a lower power."
    )


def _beyond_sensor(job: Job, name: str, level_w: float) -> str:
    meter, power_w = job.forward, level_w * job.coupling
    if meter.low_w <= power_w <= meter.high_w:
        return ""
    return (
        f"At {name}, {equipment_label(meter.equipment)} would get {watts(power_w)}, out of its "
        f"range of {watts(meter.low_w)} to {watts(meter.high_w)}. Choose another sensor or "
        "coupler, or another power."
    )


def _check_saved(job: Job) -> Iterator[Finding]:
    then, steps = job.calibrated, job.calibration_steps
    if missing := [f for f in job.frequencies_hz if not all(then.has(step, f) for step in steps)]:
        yield Finding(
            f"That run made no calibration at {format_frequency(missing[0])}, and none is "
            "interpolated. Use its frequencies, choose another run, or calibrate now.",
            field="saved",
            redo=SETUP,
        )
        return
    made = then.taken(steps[0], job.frequencies_hz[0]).attempt.started
    days = (job.done[SYSTEM].started - made).total_seconds() / 86_400
    if days > parse_number(job.answer("most_days")):
        old = f"The calibration is {days:.0f} days old. Calibrate again, or make the closing check."
        yield Finding(old, Severity.WARNING, "saved")
    was, now = then.picked["coupler"], job.picked["coupler"]
    if (was.id, was.serial) != (now.id, now.serial):
        yield Finding(
            f"That calibration is of another coupler, {equipment_label(was)}. Use that one, "
            "choose another run, or calibrate now.",
            field="saved",
            redo=EQUIPMENT,
        )
    for role, earlier in {
        r: e for f in job.frequencies_hz for r, e in job.replaced(f).items()
    }.items():
        today = job.picked[f"{role}_sensor"]
        yield Finding(
            f"The calibration was made with {equipment_label(earlier)} as it then stood, "
            f"and this run has {equipment_label(today)} with other data. Both count in "
            "the uncertainty, so calibrating again would lower it.",
            Severity.WARNING,
            "saved",
        )


def _check_file(job: Job) -> Iterator[Finding]:
    if len(set(job.ports)) < len(PORTS):
        yield Finding("A port is chosen twice. Give each its own.", field=PORTS[0])
        return
    forward, reflected, generator, load = job.ports
    for frequency_hz in job.frequencies_hz:
        s, at = abs(job.network.at(frequency_hz)), f"at {format_frequency(frequency_hz)}"
        wanted = min(s[forward, generator], s[reflected, load])
        leaking = max(s[forward, load], s[reflected, generator])
        if wanted <= leaking or s[load, generator] <= s[forward, generator]:
            yield Finding(
                f"With these ports the file is not a dual coupler {at}. Forward and reflected may "
                "be swapped: the forward sidearm is the one coupled to the input.",
                field=PORTS[0],
            )
            return
        coupling_db = -20 * math.log10(s[forward, generator])
        if abs(coupling_db - job.coupling_db) > _COUPLING_AGREES_DB:
            yield Finding(
                f"The file's coupling is {coupling_db:.1f} dB {at}, and the register's is "
                f"{job.coupling_db:g} dB. Check the file and the ports.",
                field="coupler_file",
            )
            return
    yield from file_warnings(job.done[SYSTEM], "coupler_file", job.frequencies_hz)
