"""The set-up forms."""

from functools import partial

from core.methods.net_power.procedure import form_checks
from core.methods.net_power.procedure.job import EQUIPMENT, PORTS, SETUP, SYSTEM, Job
from core.procedure.fields import (
    IMPERFECTIONS,
    Choice,
    EarlierRun,
    Entry,
    Field,
    Pick,
    TouchstoneFile,
    frequencies_field,
)
from core.procedure.steps import Ask
from core.quantities.kinds import Kind
from core.records.equipment import EquipmentKind

_GROUP = "Set-up"
_AGEING = Entry(
    key="ageing",
    label="Change since then, at most",
    kind=Kind.LIMIT,
    required=False,
    help='Of each sidearm with its cables, such as "0.02 dB". Judge it from how far earlier '
    "calibrations have differed.",
)


def setup_form() -> Ask:
    return Ask(
        key=SETUP,
        title="Measurement",
        group=_GROUP,
        instruction="Say what power the load should take, and how the coupler is calibrated.",
        help="Net power is the incident power less the reflected. A coupler samples both, and "
        "its calibration turns the two sidearm readings into powers at the load's connector.",
        check=form_checks.check_setup,
        fields=(
            frequencies_field("2.4 GHz"),
            Entry(key="target", label="Net power wanted", kind=Kind.POWER, default="1 W"),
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
                help="Readings further apart than this fail. With one sensor it also goes into "
                "the uncertainty, and must cover switching RF off and on and changing the part "
                "on port 4.",
            ),
        ),
    )


def equipment_form(job: Job) -> Ask:
    sensor = partial(Pick, kind=EquipmentKind.SENSOR)
    fields: list[Field] = [
        Pick(key="coupler", label="Dual coupler", kind=EquipmentKind.COUPLER),
        sensor(key="forward_sensor", label="Sensor" if job.one_sensor else "Forward sensor"),
    ]
    if not job.one_sensor:
        fields.append(sensor(key="reflected_sensor", label="Reflected sensor"))
    if job.calibration == "new":
        fields += [
            Pick(key="short", label="Short", kind=EquipmentKind.SHORT),
            Pick(key="termination", label="Termination", kind=EquipmentKind.LOAD),
        ]
    if job.closes:
        fields.append(sensor(key="closing_sensor", label="Check meter's sensor"))
    if job.calibration != "file":
        fields.append(
            Entry(
                key="isolation",
                label="Isolation between sidearms",
                kind=Kind.DECIBELS,
                default="60 dB",
                help="The least, from the coupler's data sheet. For a single four-port coupler "
                "it is only the insertion loss.",
            )
        )
    return Ask(
        key=EQUIPMENT,
        title="Equipment",
        group=_GROUP,
        instruction="Choose the equipment from the register.",
        help="Ranges, damage levels, factors and reflections all come from the register. The "
        "coupler means everything between the two sensors and the load, cables included.",
        fields=(*fields, *IMPERFECTIONS),
        check=partial(form_checks.check_equipment, job.done),
    )


def saved_form(job: Job) -> Ask:
    return Ask(
        key=SYSTEM,
        title="Saved calibration",
        group=_GROUP,
        instruction="Choose the run whose calibration to reuse.",
        help="Every run keeps its short and through readings. They hold for as long as the "
        "coupler and its cables stay as they were. A sensor may be replaced, though its "
        "efficiency then no longer cancels.",
        check=partial(form_checks.check_saved, job.done),
        fields=(
            EarlierRun(key="saved", label="Earlier run", steps=(EQUIPMENT, *job.calibration_steps)),
            Entry(key="most_days", label="Warn after, in days", kind=Kind.NUMBER, default="30"),
            _AGEING,
        ),
    )


def file_form(job: Job) -> Ask:
    numbers = {str(number): f"Port {number} of the file" for number in range(1, 5)}
    labels = ("Forward sidearm", "Reflected sidearm", "Input", "Output")
    limit = partial(Entry, kind=Kind.LIMIT, help="From the network analyser's specification.")
    return Ask(
        key=SYSTEM,
        title="S-parameters",
        group=_GROUP,
        instruction="Choose the coupler's four-port file, and say which port is which.",
        help="Makers number a coupler's ports in different ways, so look at how it was connected "
        "to the analyser. The file must include the cables and adapters that are used here.",
        check=partial(form_checks.check_file, job.done),
        fields=(
            TouchstoneFile(key="coupler_file", label="Touchstone file", ports=4),
            *(
                Choice(key=key, label=label, options=numbers)
                for key, label in zip(PORTS, labels, strict=True)
            ),
            limit(key="transmission_limit", label="Limit of transmissions", default="0.05 dB"),
            limit(key="reflection_limit", label="Limit of reflections", default="0.005"),
            limit(key="leakage_limit", label="Limit of leakages", default="0.0001"),
            _AGEING,
        ),
    )
