"""The set-up forms, and what can be found wrong in them before any RF is switched on."""

from collections.abc import Iterator
from functools import partial

from core.methods.direct_comparison import MONITOR, SENSOR, STANDARD
from core.methods.direct_comparison.procedure.job import (
    DIRECT,
    EQUIPMENT,
    FEED_THROUGH,
    REFERENCE_HZ,
    REFLECTIONS,
    SETUP,
    STORED,
    Job,
)
from core.procedure.fields import (
    IMPERFECTIONS,
    Choice,
    Entry,
    Field,
    Pick,
    TouchstoneFile,
    frequencies_field,
    optional_limit,
)
from core.procedure.forms import form
from core.procedure.generator import generator_form
from core.procedure.imported import file_warnings
from core.procedure.item import ITEM
from core.procedure.reflections import check_reflection, reflection_fields
from core.procedure.steps import Ask, Finding, Severity
from core.quantities.display import watts
from core.quantities.kinds import Kind
from core.records.calibration import calibration_at, equipment_label
from core.records.equipment import EquipmentKind

DESCRIPTION = "Power sensor"
_OF_SENSOR = ("job", (DIRECT, STORED))
_HEADROOM = 1.5
_SETUP = (
    Choice(
        key="job",
        label="Calibrate",
        default=DIRECT,
        options={
            DIRECT: "A sensor, against a standard",
            STORED: "A sensor, against a feed-through standard",
            FEED_THROUGH: "A splitter and monitor, as a feed-through standard",
        },
    ),
    Pick(
        key="feed_through",
        label="Feed-through standard",
        kind=EquipmentKind.FEED_THROUGH,
        when=("job", (STORED,)),
    ),
    frequencies_field("9.3 GHz"),
    Entry(
        key="level",
        label="Power at the test port",
        kind=Kind.POWER,
        default="1 mW",
        within=("1 nW", "100 W"),
    ),
    Choice(
        key="factor",
        label="Factors",
        default="absolute",
        options={"absolute": "Absolute", "relative": "Relative to 50 MHz"},
        when=_OF_SENSOR,
    ),
    Entry(
        key="reference_factor",
        label="Factor at 50 MHz",
        kind=Kind.FRACTION,
        default="100 %",
        within=("50 %", "100 %"),
        when=("factor", ("relative",)),
    ),
    Choice(
        key="adapter",
        label="Adapter",
        default="no",
        options={"no": "None", "yes": "Between the test port and the sensor"},
        when=_OF_SENSOR,
    ),
    Choice(
        key="connections",
        label="Connections of each",
        default="1",
        options={str(number): str(number) for number in range(1, 11)},
        help="With three or more, their scatter is a useful type A term.",
    ),
    *IMPERFECTIONS,
)
_SENSOR = (
    Entry(
        key="sensor_rating",
        label="Most that the sensor can take",
        kind=Kind.POWER,
        within=("1 nW", "1 kW"),
        help="From its label. The level is never raised to this.",
    ),
    Entry(
        key="sensor_reading",
        label="Limit of the sensor's reading",
        kind=Kind.LIMIT,
        limit_of=("W", "0.5 % + 0.05 uW"),
        help="Its meter's accuracy, zero and noise.",
    ),
)
_EQUIPMENT = (
    Pick(key="standard", label="Power standard", kind=EquipmentKind.STANDARD),
    Pick(key="splitter", label="Splitter or coupler", kind=EquipmentKind.COUPLER),
    Pick(key="monitor", label="Monitor's sensor", kind=EquipmentKind.SENSOR),
)
_FACTORS = {
    DIRECT: {STANDARD.name: "standard", SENSOR.name: ""},
    STORED: {MONITOR.name: "", SENSOR.name: ""},
    FEED_THROUGH: {STANDARD.name: "standard", MONITOR.name: ""},
}
"""The meters of which it matters whether they apply a factor, each with its entry's field."""
_ADAPTER = (
    TouchstoneFile(
        key="adapter_file", label="Adapter's file", ports=2, help="Its port 1 is on the test port."
    ),
    optional_limit("adapter_limit", "Limit of its transmission", "0.02 dB"),
    optional_limit("adapter_reflections", "Limit of its reflections", "0.005"),
)


def forms(job: Job) -> Iterator[Ask]:
    ask = partial(form, job)
    yield ask(
        _SETUP,
        _check_setup,
        key=SETUP,
        title="Measurement",
        instruction="Say what is compared with what, and at which frequencies.",
        help="A monitor on one arm of a splitter holds the power at the other, while the standard "
        "and the sensor take turns there. Calibrated once as a feed-through standard, and sent to "
        "the register, the splitter and monitor serve any number of sensors on their own.",
    )
    if SETUP not in job.done:
        return
    has_standard, has_sensor = job.kind != STORED, job.kind != FEED_THROUGH
    yield ask(
        (*_EQUIPMENT * has_standard, *_SENSOR * has_sensor),
        _check_equipment,
        key=EQUIPMENT,
        title="Equipment",
        instruction="Say what is on the bench, and what it can take.",
        help="The monitor needs no factor, since it is only compared with itself. Set the "
        "sensor's meter to 100 %. If it applies a factor all the same, the result is a residual.",
        factors=_FACTORS[job.kind],
    )
    if EQUIPMENT not in job.done:
        return
    if has_standard:
        yield generator_form(
            job,
            [job.splitter],
            title="Source match",
            instruction="Say where the match of the test port comes from.",
            help="It is S22 − S21·S32/S31, whatever the generator's match. For a two-resistor "
            "splitter, type its equivalent output SWR, or give its file. Its two arms look alike "
            "in a file, so no check can tell if you exchange them.",
            governs=False,
        )
    fields: list[Field] = [
        field for meter in job.compared for field in reflection_fields(job, meter.name)
    ]
    yield ask(
        (*fields, *_ADAPTER * job.adapted),
        _check_reflections,
        key=REFLECTIONS,
        title="Reflections",
        instruction="Say where the reflections come from.",
        help="Where the phases are known the mismatch is corrected; where not, it is usually the "
        "largest uncertainty. You can correct this form later without losing a reading.",
        governs=False,
    )


def _check_setup(job: Job) -> Iterator[Finding]:
    if job.relative and job.frequencies_hz == (REFERENCE_HZ,):
        yield Finding("50 MHz is the reference. Give other frequencies.", field="frequencies")
    item = job.done[ITEM].answers if ITEM in job.done else {}
    if job.kind == FEED_THROUGH and item.get("description") == DESCRIPTION:
        wrong = f'The item is still called "{DESCRIPTION}". Name the feed-through standard there.'
        yield Finding(wrong, field="job", redo=ITEM)
    if job.kind == STORED:
        yield from _check_splitter(job, "feed_through", "feed_through")


def _check_equipment(job: Job) -> Iterator[Finding]:
    if job.kind != STORED:
        yield from _check_splitter(job, "splitter", "standard")
        yield from _in_range(job, "standard", job.power_w("level"))
    elif (monitor := job.factors[MONITOR.name]).applied != job.splitter.meter_applies_factor:
        yield Finding(
            f"The monitor's meter is not set as it was when {equipment_label(job.splitter)} was "
            f"calibrated. {monitor.sentence} Set it as it was, or correct that entry."
        )
    if job.kind == FEED_THROUGH:
        return
    if (sensor := job.factors[SENSOR.name]).applied:
        yield Finding(f"The result is a residual. {sensor.sentence}", Severity.WARNING)
    if job.power_w("sensor_rating") < _HEADROOM * job.power_w("level"):
        yield Finding(
            f"{job.answer('level')} at the test port is too near the most that the sensor can "
            "take. Correct its rating, or lower the power.",
            field="sensor_rating",
            redo=SETUP,
        )


def _check_splitter(job: Job, key: str, standard: str) -> Iterator[Finding]:
    if None in (job.splitter.coupling_db, job.splitter.insertion_loss_db):
        yield Finding(
            f"{equipment_label(job.splitter)} needs its coupling and its insertion loss: 6 dB "
            "each for a two-resistor splitter. Add them to that entry.",
            field=key,
        )
    else:
        yield from _in_range(job, key if key == standard else "monitor", job.monitor_w)
    if calibration_at(job.picked[standard], job.frequencies_hz[0]).factor is None:
        name = equipment_label(job.picked[standard])
        yield Finding(f"The register gives no factor for {name}. Add it there.", field=standard)


def _in_range(job: Job, key: str, power_w: float) -> Iterator[Finding]:
    entry = job.picked[key]
    low_w, high_w = entry.min_power_w or 0.0, entry.max_power_w or 0.0
    if not low_w <= power_w <= high_w:
        yield Finding(
            f"{equipment_label(entry)} would read {watts(power_w)}, out of its range of "
            f"{watts(low_w)} to {watts(high_w)}. Choose other equipment, or another power.",
            field=key,
            redo=SETUP * (job.kind != STORED),
        )


def _check_reflections(job: Job) -> Iterator[Finding]:
    for meter in job.compared:
        yield from check_reflection(job, REFLECTIONS, meter.name)
    if job.adapted:
        yield from file_warnings(job.done[REFLECTIONS], "adapter_file", job.frequencies_hz)
