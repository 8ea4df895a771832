"""The set-up forms: the job, what it is done to, the equipment, and the plan that follows."""

from dataclasses import replace
from functools import partial

from core.methods.cascade import SIDEARMS
from core.methods.cascade.procedure import form_checks, planner
from core.methods.cascade.procedure.job import (
    COUPLING,
    EQUIPMENT,
    LINEARITY,
    PLAN,
    SETUP,
    SUBJECT,
    UNIT,
    WATTMETER_JOB,
    Job,
)
from core.procedure.fields import (
    IMPERFECTIONS,
    Choice,
    Entry,
    Field,
    Pick,
    frequencies_field,
    optional_pick,
)
from core.procedure.steps import Ask, Ladder, Rung
from core.quantities.display import watts
from core.quantities.kinds import Kind
from core.records.equipment import EquipmentKind

GROUP = "Set-up"
_TYPED_LIMIT = Entry(
    key="typed_limit",
    label="Limit of a measured reflection",
    kind=Kind.LIMIT,
    default="0.005",
)


def _counts(lowest: int, highest: int) -> dict[str, str]:
    return {str(count): str(count) for count in range(lowest, highest + 1)}


def setup_form() -> Ask:
    return Ask(
        key=SETUP,
        title="Job",
        group=GROUP,
        instruction="Choose the job, and say how the chain is built.",
        help="A unit is a coupler with a meter on its sidearm. The standard calibrates the first "
        "unit at a few milliwatts, and each unit then calibrates the next at a higher power.",
        check=form_checks.check_setup,
        fields=(
            Choice(
                key="job",
                label="Job",
                default=UNIT,
                options={
                    UNIT: "Calibrate a unit, and measure high power with it",
                    WATTMETER_JOB: "Calibrate a wattmeter",
                    COUPLING: "Measure coupling or attenuation",
                    LINEARITY: "Compare two units for linearity",
                },
            ),
            frequencies_field("9.3 GHz"),
            Entry(
                key="target",
                label="Power to reach",
                kind=Kind.POWER,
                default="100 W",
                when=("job", (UNIT, COUPLING, LINEARITY)),
            ),
            Entry(
                key="levels",
                label="Powers",
                default="10 W; 30 W; 100 W",
                help="With semicolons between them. The last unit must cover them all.",
                when=("job", (WATTMETER_JOB,)),
            ),
            Choice(
                key="level_count",
                label="Number of levels",
                default="5",
                options=_counts(2, 12),
                when=("job", (LINEARITY,)),
            ),
            Choice(
                key="arrangement",
                label="Chain",
                default="each",
                options={
                    "each": "A meter on each unit",
                    "moved": "Two meters, moved along",
                    "attenuators": "Two units with sidearm attenuators",
                },
                when=("job", (UNIT, WATTMETER_JOB, COUPLING)),
            ),
            Choice(
                key="units",
                label="Number of units",
                default="2",
                options=_counts(1, len(SIDEARMS)),
                help="Each adds about 20 dB: two reach 100 W, and four reach 1000 kW.",
                when=("arrangement", ("each",)),
            ),
            Choice(
                key="moved_units",
                label="Number of units",
                default="3",
                options=_counts(3, len(SIDEARMS)),
                help="Meter 1 moves on to the third unit, and meter 2 to the fourth.",
                when=("arrangement", ("moved",)),
            ),
            Choice(
                key="timing",
                label="Readings",
                default="bracketed",
                options={"bracketed": "Bracketed: A, B, A", "together": "Simultaneous"},
                help="Choose simultaneous only if both meters can be read at one instant.",
            ),
            Choice(
                key="repeats",
                label="Repeats",
                default="1",
                options=_counts(1, 10),
                help="Simultaneous readings are taken at least three times, so that a drift shows.",
            ),
            Entry(
                key="stability", label="Source steady within", kind=Kind.FRACTION, default="0.2 %"
            ),
        ),
    )


def subject_form(job: Job) -> Ask:
    reflection = partial(
        Entry, kind=Kind.REFLECTION, help='Measured, or from the data sheet: "VSWR <= 1.05".'
    )
    rating = Entry(key="item_rating", label="Most that it can take", kind=Kind.POWER)
    fields: tuple[Field, ...]
    if job.kind == WATTMETER_JOB:
        title, instruction = "Wattmeter", "Describe the wattmeter that is being calibrated."
        why = "The wattmeter is the load throughout. A feed-through one counts with its own load."
        fields = (
            Choice(
                key="indicates",
                label="It indicates",
                options={"incident": "Incident power", "absorbed": "Absorbed power"},
                help="See its manual. Most feed-through types show incident (forward) power.",
            ),
            rating,
            reflection(key="item_reflection", label="Reflection at its input"),
            Entry(key="resolution", label="One step of its display", kind=Kind.POWER),
        )
    else:
        title, instruction = "Device", "Describe the coupler or attenuator that is being measured."
        why = (
            "The device is the load throughout, with the standard on its low-power port. If you "
            "measure a coupler's input reflection, do so with its load connected."
        )
        fields = (
            Choice(
                key="device",
                label="Device",
                default="coupler",
                options={"coupler": "Coupler", "attenuator": "Attenuator"},
            ),
            Entry(key="nominal", label="Nominal coupling or attenuation", kind=Kind.DECIBELS),
            rating,
            reflection(key="item_reflection", label="Reflection at its input"),
            reflection(key="sidearm_reflection", label="Reflection at its low-power port"),
            replace(
                optional_pick(
                    "device_load", "Load on its output", EquipmentKind.LOAD, "its reflection"
                ),
                when=("device", ("coupler",)),
            ),
            Entry(
                key="directivity",
                label="Its directivity, at least",
                kind=Kind.DECIBELS,
                required=False,
                help="What the load reflects reaches the sidearm through it.",
                when=("device", ("coupler",)),
            ),
        )
    return Ask(
        key=SUBJECT,
        title=title,
        group=GROUP,
        instruction=instruction,
        help=why,
        fields=(*fields, _TYPED_LIMIT),
        check=partial(form_checks.check_subject, job.done),
    )


def equipment_form(job: Job) -> Ask:
    fields: list[Field] = []
    if job.kind != LINEARITY:
        fields.append(Pick(key="standard", label="Power standard", kind=EquipmentKind.STANDARD))
    for n in range(1, job.unit_count + 1):
        label = f"Coupler of unit {n}"
        fields.append(Pick(key=job.coupler_field(n), label=label, kind=EquipmentKind.COUPLER))
    for n in range(1, job.meter_count + 1):
        fields.append(Pick(key=f"meter_{n}", label=f"Meter {n}", kind=EquipmentKind.SENSOR))
    if job.attenuated:
        attenuator = partial(Pick, kind=EquipmentKind.ATTENUATOR)
        decibels = partial(Entry, kind=Kind.DECIBELS)
        fields += [
            *(attenuator(key=f"attenuator_{n}", label=f"Attenuator {n}") for n in (1, 2)),
            decibels(key="attenuator_step", label="Their smallest step", default="10 dB"),
            decibels(key="attenuator_most", label="Their greatest setting", default="60 dB"),
            Entry(
                key="isolation",
                label="Effect of attenuator 2 on unit 1",
                kind=Kind.LIMIT,
                default="0.01 %",
                help="The most that moving it changes unit 1's calibration, despite the isolator.",
            ),
        ]
    if job.load == "load":
        fields.append(Pick(key="load", label="High-power load", kind=EquipmentKind.LOAD))
    if job.kind == UNIT:
        exchanged = ("exchange", ("yes",))
        fields += [
            Choice(
                key="exchange",
                label="Afterwards, measure",
                default="no",
                options={"no": "Into the same load", "yes": "Into another load"},
            ),
            Pick(key="second_load", label="Other load", kind=EquipmentKind.LOAD, when=exchanged),
            Entry(
                key="last_generator",
                label="Γ′GE of the last unit",
                kind=Kind.REFLECTION,
                required=False,
                help="Leave it blank to bound it from the coupler's data.",
                when=exchanged,
            ),
            replace(_TYPED_LIMIT, when=exchanged),
        ]
    if job.may_cross_check:
        fields += [
            Choice(
                key="cross_check",
                label="Cross-check",
                default="no",
                options={"no": "None", "yes": "By a second chain, with larger steps"},
            ),
            Entry(
                key="second_units",
                label="Units in the second chain",
                default=", ".join(map(str, sorted(range(job.unit_count, 0, -2)))),
                when=("cross_check", ("yes",)),
            ),
        ]
    return Ask(
        key=EQUIPMENT,
        title="Equipment",
        group=GROUP,
        instruction="Choose the equipment from the register. Unit 1 is nearest the source, and "
        "has the lowest coupling figure.",
        help="The levels are planned from the couplings and ranges in the register. Each unit's "
        "range must overlap that of the one before.",
        fields=(*fields, *IMPERFECTIONS[: 1 if job.kind == LINEARITY else None]),
        check=partial(form_checks.check_equipment, job.done),
    )


def plan_form(job: Job) -> Ask:
    if job.kind == LINEARITY:
        rungs = [Rung(s.label, s.low_w, s.high_w) for s in planner.coupler_stages(job.units)]
        levels = enumerate(job.comparison_levels_w, 1)
        marks = [(f"Level {number}", level_w) for number, level_w in levels]
    else:
        rungs = [Rung("Standard", job.standard.low_w, job.standard.high_w)]
        rungs += [Rung(s.label, s.low_w, s.high_w) for s in job.chain.stages]
        marks = [
            (f"Transfer {index}" if index else "Standard", transfer.level_w)
            for index, transfer in enumerate(job.chain.transfers)
        ]
        marks += [("Measure", level_w) for level_w in job.levels_w]
    return Ask(
        key=PLAN,
        title="Plan",
        group=GROUP,
        instruction="These are the levels that will be used. Check that the source can deliver "
        f"{watts(max(level_w for _, level_w in marks))}.",
        help="Each bar is the power at the output that one meter can follow. The calibration "
        "passes from one bar to the next where they overlap.",
        governs=False,
        ladder=Ladder(tuple(rungs), tuple(marks)),
    )
