"""The set-up forms, and what can be found wrong in them before any RF is switched on."""

from collections.abc import Iterator
from functools import partial

from core.errors import InputError
from core.methods.mount_efficiency.procedure.job import EQUIPMENT, LEVELS, METHOD, Job
from core.methods.mount_efficiency.procedure.wiring import wiring
from core.methods.mount_efficiency.worksheet import check_element, check_resistances
from core.procedure.fields import (
    Choice,
    Entry,
    Field,
    frequencies_field,
    optional_limit,
    optional_pick,
    repeats_field,
)
from core.procedure.forms import few_enough, form
from core.procedure.guide import LINES
from core.procedure.steps import Ask, Finding
from core.quantities.display import watts
from core.quantities.kinds import Kind
from core.quantities.reflection import parse_reflection
from core.records.equipment import EquipmentKind
from core.tuning.tuners import WHY_PICK, check_moving_parts, tuner_pick

_TUNED = ("variant", ("exact", "collinear", "symmetric"))
_METHOD = (
    Choice(
        key="element",
        label="Element in the mount",
        options={"barretter": "Barretter", "thermistor": "Thermistor"},
        help="A barretter is a fine wire whose resistance rises with power; a thermistor's falls.",
    ),
    Choice(
        key="variant",
        label="Variant",
        default="exact",
        options={
            "exact": "Exact: four readings, with the auxiliary arm",
            "collinear": "Collinear: three readings, with or without the arm",
            "symmetric": "Symmetric: two readings, with the arm, and R1·R3 = R2²",
            "impedance": "Impedance: three reflections from a network analyser",
        },
    ),
    Choice(
        key="arm",
        label="Auxiliary arm",
        default="fitted",
        options={"fitted": "Fitted", "absent": "None: only two tuners, and read at low power"},
        when=("variant", ("collinear",)),
    ),
    Choice(
        key="reference",
        label="Level reference",
        default="detector",
        options={"detector": "Detector 4, on coupler Q", "source": "None: the source is stable"},
        when=_TUNED,
    ),
    Choice(
        key="full_reflection",
        label="Short",
        default="fixed",
        options={
            "fixed": "Set tuner Ty, then read a reference short",
            "sliding": "Leave tuner Ty rough, and read a sliding short's extremes",
        },
        when=_TUNED,
        help="The second is quicker, but the sliding short's loss then enters the limit.",
    ),
    Entry(key="r1", label="Low resistance, R1", kind=Kind.RESISTANCE, default="140 ohm"),
    Entry(key="r2", label="Operating resistance, R2", kind=Kind.RESISTANCE, default="200 ohm"),
    Entry(key="r3", label="High resistance, R3", kind=Kind.RESISTANCE, default="260 ohm"),
    Choice(key="guide", label="Guide size", default="WR-90", options=LINES, when=_TUNED),
    frequencies_field("9.3 GHz"),
    repeats_field(1, _TUNED),
)
_BIAS = (
    optional_pick("bridge", "Bridge", EquipmentKind.BRIDGE, "the limit of each resistance"),
    optional_limit(
        "lead_resistance",
        "Lead resistance, at most",
        "0.05 ohm",
        "It is that between the bridge and the element.",
        unit="ohm",
    ),
)


def forms(job: Job) -> Iterator[Ask]:
    yield form(
        job,
        _METHOD,
        _check_method,
        key=METHOD,
        title="Method",
        instruction="Say what is in the mount, and how it is to be measured.",
        help="The efficiency follows from how the mount's reflection changes as its bridge holds "
        "the element at three resistances. Exact makes no approximation. Collinear and symmetric "
        "need fewer readings, and lose little with a mount of high efficiency. Changing this form "
        "later starts the measurement again.",
    )
    if METHOD not in job.done:
        return
    gives = "the limit of each reflection"
    analyser = optional_pick("analyser", "Network analyser", EquipmentKind.ANALYSER, gives)
    yield form(
        job,
        (analyser, *_BIAS) if job.analyser else _reflectometer(job),
        _check_equipment,
        key=EQUIPMENT,
        title="Equipment",
        instruction="Pick the equipment on the bench. Its limits come from the register.",
        help="You can come back and correct this form without losing a reading.",
        governs=False,
    )
    if not job.analyser:
        yield form(
            job,
            _levels(job),
            _check_levels,
            key=LEVELS,
            title="Levels and targets",
            instruction="Check the powers, the couplings and the tuning targets.",
            help="The loss and the couplings are nominal: they set the source's level and help to "
            "catch slips, and do not enter the result. The limit comes from the tuning that you "
            "reach, not from its target.",
            # Ratios to detector 4 hold at any level. Without it, every reading needs the same one.
            governs=not job.monitor,
        )


def _reflectometer(job: Job) -> Iterator[Field]:
    meter, short = "its range and reading limit", "how much it reflects, and the limit of that"
    yield optional_pick("detector_3", "Detector 3", EquipmentKind.SENSOR, meter)
    if job.monitor:
        yield optional_pick("detector_4", "Detector 4", EquipmentKind.SENSOR, meter)
    else:
        why = "This includes being switched off, and set again, between readings."
        yield optional_limit("stability", "Source steady within", "0.05 %", why)
    yield optional_pick("null_detector", "Null detector", EquipmentKind.SENSOR, "its noise floor")
    if job.fixed_short:
        yield optional_pick("short", "Reference short", EquipmentKind.SHORT, short)
    yield optional_pick("sliding_short", "Sliding short", EquipmentKind.SLIDING_SHORT, short)
    yield Choice(
        key="short_joint",
        label="The shorts are joined",
        default="flange",
        options={
            "flange": "Through a flange",
            "section": "Without loss: the short slides in a precision section",
        },
        help="The section stays on the test port, and the mount goes on its end. A reference "
        "short must then be a quarter-wave one, so that no current crosses its flange.",
    )
    why, flanged = "Each 0.01 dB raises the result by 0.23 %.", ("short_joint", ("flange",))
    yield optional_limit("joint", "Loss of that flange, at most", "0.005 dB", why, when=flanged)
    yield from _BIAS
    yield Entry(
        key="mount_reflection",
        label="Mount's reflection at R2",
        kind=Kind.REFLECTION,
        required=False,
        help='A maximum such as "<= 0.1" serves for the limit. A measured magnitude such as '
        '"0.04" also gives the calibration factor.',
    )
    yield optional_limit("mount_reflection_limit", "Its limit, if it was measured", "0.005")
    for place, (key, tuner) in enumerate(job.typical_tuners.items()):
        name = "Auxiliary arm" if tuner.key == "arm" else f"Tuner {tuner.label}"
        yield tuner_pick(key, name, "" if place else WHY_PICK)


def _levels(job: Job) -> Iterator[Field]:
    power = partial(Entry, kind=Kind.POWER, within=("1 µW", "10 W"))
    decibels = partial(Entry, kind=Kind.DECIBELS, within=("0 dB", "60 dB"))
    if job.arm:
        yield power(key="power", label="Power at the mount", default="10 mW")
    yield power(
        key="low_power",
        label="Power at the mount" + " for R1" * job.arm,
        default="2 mW",
        help="Low enough that the RF alone does not heat the element past R1.",
    )
    yield power(key="burn_out", label="Element's burn-out power", default="30 mW")
    yield decibels(
        key="loss",
        label="Nominal loss, source to test port",
        default="1.5 dB" if job.arm else "1 dB",
        within=("0 dB", "40 dB"),
    )
    yield decibels(key="coupling_p", label="Coupling of coupler P", default="10 dB")
    if job.monitor:
        yield decibels(key="coupling_q", label="Coupling of coupler Q", default="20 dB")
    yield decibels(
        key="tx_target",
        label="Null target for tuner Tx",
        default="75 dB",
        within=("40 dB", "120 dB"),
        help="Below the short's level: 60 to 80.",
    )
    if job.fixed_short:
        yield Entry(
            key="ty_target",
            label="Flatness target for tuner Ty",
            kind=Kind.FRACTION,
            # Without Tz the level itself swings, and the meters' non-linearity shows as ripple.
            default="0.2 %" if job.arm else "0.5 %",
            within=("0.001 %", "10 %"),
            help="About a quarter of it enters the limit.",
        )


def _check_method(job: Job) -> Iterator[Finding]:
    try:
        check_element(job.answer("element"))
    except InputError as error:
        yield Finding(str(error), field="element")
    try:
        check_resistances(tuple(job.ohms.values()), job.answer("variant"))
    except InputError as error:
        yield Finding(str(error), field="r1")
    if job.ohms["r1"] > job.ohms["r3"]:
        yield Finding("R1 is above R3. Exchange them: R1 is the one set at low power.", field="r1")
    if job.analyser:
        yield from few_enough(job, 2001, "the bridge must hold through each sweep")
    else:
        yield from few_enough(job, 50, "the tuners are set anew at each")


def _check_equipment(job: Job) -> Iterator[Finding]:
    where = job.answer("guide"), min(job.frequencies_hz)
    yield from check_moving_parts(job.picked, *where, job.typical_tuners, ["sliding_short"])
    if (text := job.answer("mount_reflection")) and parse_reflection(text).magnitude >= 1:
        total = "A mount that reflects everything takes no power. Give its own value."
        yield Finding(total, field="mount_reflection")


def _check_levels(job: Job) -> Iterator[Finding]:
    full = "power" if job.arm else "low_power"
    weakest = min(wiring(job, "mount").ratings, key=lambda rating: rating.most_w)
    if job.power_w(full) > job.power_w("burn_out") / 2:
        yield Finding("That is more than half the element's burn-out power. Lower it.", field=full)
    elif job.level_w() > weakest.most_w:
        yield Finding(
            f"That takes {watts(job.level_w())} from the source, and {weakest.name} allows "
            f"{watts(weakest.most_w)} at most. Lower it, or check the loss and the couplings.",
            field=full,
        )
    if job.power_w("low_power") > job.power_w(full):
        yield Finding("The power for R1 is above the full power. Lower it.", field="low_power")
