"""The set-up forms, and what can be found wrong in them before any RF is switched on."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from core.errors import InputError
from core.methods.cascade import SIDEARMS, STANDARD, planner
from core.methods.cascade.planner import Chain
from core.methods.cascade.procedure.job import (
    COUPLING,
    EQUIPMENT,
    LINEARITY,
    PLAN,
    SETUP,
    SUBJECT,
    TUNERS,
    UNIT,
    WATTMETER_JOB,
    Job,
)
from core.procedure import fields
from core.procedure.fields import Choice, Entry, Field, Pick, optional_limit, optional_pick
from core.procedure.forms import answered, form
from core.procedure.generator import check_reflections, generator_form, reflection_field
from core.procedure.guide import LINES
from core.procedure.item import item_step
from core.procedure.steps import Ask, Finding, Ladder, Rung, Severity
from core.quantities.decibels import from_db
from core.quantities.display import watts
from core.quantities.kinds import Kind
from core.records.calibration import equipment_label
from core.records.equipment import EquipmentKind
from core.tuning.tuners import check_moving_parts, tuner_pick

_JOBS = {
    UNIT: ("Calibrate a unit, and measure high power with it", "Coupler and meter unit"),
    WATTMETER_JOB: ("Calibrate a wattmeter", "Wattmeter"),
    COUPLING: ("Measure coupling or attenuation", "Coupler or attenuator"),
    LINEARITY: ("Compare two units for linearity", "Two coupler and meter units"),
}
"""Each one's label, and what the item then is."""
_power = partial(Entry, kind=Kind.POWER)
_loss = partial(Entry, kind=Kind.DECIBELS, within=("0.001 dB", "200 dB"))
_RATING = _power(key="item_rating", label="Most that it can take")
_REFLECTION = reflection_field("item_reflection", "Reflection at its input")
_TYPED_LIMIT = optional_limit(
    "typed_limit", "Limit of a measured reflection", "0.005", "A maximum needs none."
)


def _units(key: str, arrangement: str, least: int, default: int, why: str) -> Choice:
    counts, when = _counts(least, len(SIDEARMS)), ("arrangement", (arrangement,))
    label = "Number of units"
    return Choice(key=key, label=label, options=counts, default=str(default), when=when, help=why)


def _counts(least: int, most: int) -> dict[str, str]:
    return {str(count): str(count) for count in range(least, most + 1)}


_SETUP = (
    Choice(key="job", label="Job", default=UNIT, options={k: v for k, (v, _) in _JOBS.items()}),
    fields.frequencies_field("9.3 GHz"),
    _power(
        key="target",
        label="Power to reach",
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
    _units("units", "each", 1, 2, "Each adds about 20 dB: two reach 100 W, and four 1000 kW."),
    _units("moved_units", "moved", 3, 3, "Meter 1 moves on to unit 3, and meter 2 to unit 4."),
    Choice(
        key="timing",
        label="Readings",
        default="bracketed",
        options={"bracketed": "In turn: first, second, first again", "together": "Simultaneous"},
        help="Choose simultaneous only if both meters can be read at one instant. They are then "
        "read at least three times, so that a drift shows.",
    ),
    fields.repeats_field(1),
    Entry(
        key="stability",
        label="Source steady within",
        kind=Kind.FRACTION,
        default="0.2 %",
        within=("0.001 %", "10 %"),
    ),
)
_WATTMETER: tuple[Field, ...] = (
    Choice(
        key="indicates",
        label="It indicates",
        options={"incident": "Incident power", "absorbed": "Absorbed power"},
        help="See its manual. Most feed-through types show incident (forward) power.",
    ),
    _RATING,
    _REFLECTION,
    _power(key="resolution", label="One step of its display"),
)
_A_COUPLER = ("device", ("coupler",))
_DEVICE = (
    Choice(
        key="device",
        label="Device",
        default="coupler",
        options={"coupler": "Coupler", "attenuator": "Attenuator"},
    ),
    _loss(key="nominal", label="Nominal coupling or attenuation"),
    _RATING,
    _REFLECTION,
    reflection_field("sidearm_reflection", "Reflection at its low-power port"),
    optional_pick("device_load", "Load on it", EquipmentKind.LOAD, "its reflection", _A_COUPLER),
    _loss(
        key="directivity",
        label="Its directivity, at least",
        required=False,
        help="What the load reflects reaches the sidearm through it.",
        when=_A_COUPLER,
    ),
)
_REFLECTOMETER = (
    Choice(key="guide", label="Guide", options=LINES),
    _loss(key="reverse_coupling", label="Reverse coupler's coupling", default="20 dB"),
    Pick(key="reverse_detector", label="Reverse detector", kind=EquipmentKind.SENSOR),
    Pick(key="sliding_short", label="Sliding short", kind=EquipmentKind.SLIDING_SHORT),
    Pick(key="tuning_load", label="Matched load", kind=EquipmentKind.LOAD),
    tuner_pick("tuner_a", "Tuner A"),
    tuner_pick("tuner_b", "Tuner B", ""),
)


def forms(job: Job) -> list[Ask]:
    """The job comes first, because it settles what the item is."""
    setup = form(
        job,
        _SETUP,
        _check_setup,
        key=SETUP,
        title="Job",
        instruction="Choose the job, and say how the chain is built.",
        help="A unit is a coupler with a meter on its sidearm. The standard calibrates the first "
        "unit at a few milliwatts, and each unit then calibrates the next at a higher power.",
    )
    asked = [setup, item_step(_JOBS[job.kind or UNIT][1])]
    if SETUP not in job.done:
        return asked
    if job.kind in (WATTMETER_JOB, COUPLING):
        asked.append(_subject_form(job))
    equipment = form(
        job,
        _equipment(job),
        _check_equipment,
        key=EQUIPMENT,
        factors={} if job.kind == LINEARITY else {STANDARD.name: "standard"},
        title="Equipment",
        instruction="Choose the equipment from the register. Unit 1 is nearest the source, and "
        "has the lowest coupling figure.",
        help="The levels are planned from the couplings and ranges in the register. Each unit's "
        "range must overlap that of the one before. For a change of load, the last unit's source "
        "match is Γ′GE of Bramall's eq. 5.",
    )
    if not answered(asked := [*asked, equipment], job.done):
        return asked
    chains = job.chains if job.kind != LINEARITY else []
    return [*asked, *(_match_form(job, chain) for chain in chains), _plan_form(job)]


def _subject_form(job: Job) -> Ask:
    own, title, what = _WATTMETER, "Wattmeter", "wattmeter that is being calibrated"
    why = "The wattmeter is the load throughout. A feed-through one counts with its own load."
    if job.kind == COUPLING:
        own, title, what = _DEVICE, "Device", "coupler or attenuator that is being measured"
        why = (
            "The device is the load throughout, with the standard on its low-power port. If you "
            "measure a coupler's input reflection, do so with its load connected."
        )
    asked, instruction = (*own, _TYPED_LIMIT), f"Describe the {what}."
    return form(
        job, asked, _check_subject, key=SUBJECT, title=title, instruction=instruction, help=why
    )


def _equipment(job: Job) -> Iterator[Field]:
    if job.kind != LINEARITY:
        yield Pick(key="standard", label="Power standard", kind=EquipmentKind.STANDARD)
    for n in range(1, job.unit_count + 1):
        yield Pick(
            key=job.coupler_field(n), label=f"Coupler of unit {n}", kind=EquipmentKind.COUPLER
        )
    for n in range(1, job.meter_count + 1):
        yield Pick(key=f"meter_{n}", label=f"Meter {n}", kind=EquipmentKind.SENSOR)
    if job.attenuated:
        for n in (1, 2):
            yield Pick(
                key=f"attenuator_{n}", label=f"Attenuator {n}", kind=EquipmentKind.ATTENUATOR
            )
        yield _loss(key="attenuator_step", label="Their smallest step", default="10 dB")
        yield _loss(key="attenuator_most", label="Their greatest setting", default="60 dB")
        why = "It is the most that moving it changes unit 1's calibration, despite the isolator."
        yield optional_limit("isolation", "Effect of attenuator 2 on unit 1", "0.01 %", why)
    if job.load == "load":
        yield Pick(key="load", label="High-power load", kind=EquipmentKind.LOAD)
    if job.kind == UNIT:
        loads, when = (
            {"no": "Into the same load", "yes": "Into another load"},
            ("exchange", ("yes",)),
        )
        yield Choice(key="exchange", label="Afterwards, measure", default="no", options=loads)
        yield Pick(key="second_load", label="Other load", kind=EquipmentKind.LOAD, when=when)
        match = reflection_field("last_generator", "Source match of the last unit")
        why = "Leave it blank to bound it from the coupler's data."
        yield from (
            replace(match, required=False, help=why, when=when),
            replace(_TYPED_LIMIT, when=when),
        )
    if job.kind in (UNIT, WATTMETER_JOB) and not job.attenuated and job.unit_count > 1:
        ways = {"no": "None", "yes": "By a second chain, with larger steps"}
        yield Choice(key="cross_check", label="Cross-check", default="no", options=ways)
        yield Entry(
            key="second_units",
            label="Units in the second chain",
            default=", ".join(map(str, sorted(range(job.unit_count, 0, -2)))),
            when=("cross_check", ("yes",)),
        )
    yield from fields.IMPERFECTIONS[: 1 if job.kind == LINEARITY else None]


def _match_form(job: Job, chain: Chain) -> Ask:
    return generator_form(
        job,
        chain.couplers,
        chain.prefix,
        ways={"tuned": ("Tune it out with a reflectometer", _REFLECTOMETER)},
        check=partial(_check_reflectometer, chain),
        title="Second chain's source match" if chain.prefix else "Source match",
        instruction="Say how the match at the output of the whole chain is known. It is needed "
        "now, before the chain is taken apart.",
        help="The standard and the load reflect differently, so they take different powers from "
        "the same chain. The source match says how much: it is ΓGE = S22 − S21·S32/S31 of the "
        "first unit, with all later units in its main arm. No other mismatch enters.",
    )


def _plan_form(job: Job) -> Ask:
    rungs = [Rung(stage.label, stage.low_w, stage.high_w) for stage in job.chain.stages]
    marks = [(f"Level {number}", level_w) for number, level_w in enumerate(job.levels_w, 1)]
    if job.kind != LINEARITY:
        rungs.insert(0, Rung("Standard", job.standard.low_w, job.standard.high_w))
        transfers = enumerate(job.transfers(job.chain))
        marks = [(f"Transfer {n}" if n else "Standard", each.level_w) for n, each in transfers]
        marks += [("Measure", level_w) for level_w in job.levels_w]
    return form(
        job,
        (),
        key=PLAN,
        title="Plan",
        instruction="These are the levels that will be used. Check that the source can deliver "
        f"{watts(max(level_w for _, level_w in marks))}.",
        help="Each bar is the power at the output that one meter can follow. The calibration "
        "passes from one bar to the next where they overlap.",
        governs=False,
        ladder=Ladder(tuple(rungs), tuple(marks)),
    )


def _check_setup(job: Job) -> Iterator[Finding]:
    try:
        if not job.wanted_w:
            raise InputError('Give at least one power, like "10 W; 100 W".')
    except InputError as error:
        yield Finding(str(error), field="levels")


def _check_subject(job: Job) -> Iterator[Finding]:
    yield from check_reflections(job, ("item_reflection", "sidearm_reflection"), "typed_limit")
    if job.kind == WATTMETER_JOB and job.power_w("resolution") >= job.levels_w[0]:
        lowest = f"That is as much as the lowest power, {watts(job.levels_w[0])}. Check its unit."
        yield Finding(lowest, field="resolution")


def _check_equipment(job: Job) -> Iterator[Finding]:
    yield from check_reflections(job, ["last_generator"], "typed_limit")
    try:
        if job.kind != LINEARITY:
            yield from (*_check_levels(job), *_check_chains(job))
        elif (top_w := job.levels_w[-1]) < job.wanted_w[0] / 2:
            short = f"The ranges and ratings end the comparison at {watts(top_w)}."
            yield Finding(short, Severity.WARNING)
    except planner.PlanError as error:
        yield Finding(str(error), field=job.coupler_field(error.unit))


def _check_levels(job: Job) -> Iterator[Finding]:
    standard, top_w = job.standard, job.levels_w[-1]
    job.transfers(job.chain)
    for level_w in job.levels_w:
        planner.require_in_range(job.last, level_w)
    if top_w > (most_w := job.most_w(job.final_line, job.final_load)):
        yield Finding(
            f"With a safe margin, the last unit and what is on its output allow {watts(most_w)}, "
            f"and {watts(top_w)} is wanted. Lower the power, or use parts rated for it.",
            redo=SETUP,
        )
    if job.kind != COUPLING:
        standard.efficiency(job.frequencies_hz[0])
        return
    loss = from_db(job.decibels("nominal"))
    low_w, high_w = standard.low_w * loss, standard.high_w * loss
    if not low_w <= top_w <= high_w:
        yield Finding(
            f"Through the device the standard would get {watts(top_w / loss)}, out of its range. "
            f"Choose a power from {watts(low_w)} to {watts(high_w)}.",
            field="standard",
            redo=SETUP,
        )


def _check_chains(job: Job) -> Iterator[Finding]:
    for unit in (unit for unit in job.units if not unit.coupler.nonlinearity):
        yield Finding(
            f"The register does not say how the coupling of {equipment_label(unit.coupler)} "
            "changes with power, so the result will leave that out. Add it to that entry, or "
            "compare two units for linearity and send that run to the register.",
            Severity.WARNING,
            job.coupler_field(unit.number),
        )
    try:
        transfers = [transfer for chain in job.chains for transfer in job.transfers(chain)]
    except InputError as error:
        yield Finding(f"Second chain: {error}", field="second_units")
        return
    for transfer in (each for each in transfers if each.overlap_db < planner.MARGIN_DB):
        yield Finding(
            f"The transfer to unit {transfer.stage.unit.number} has only "
            f"{transfer.overlap_db:.1f} dB of overlap, so a meter may go out of range.",
            Severity.WARNING,
        )


def _check_reflectometer(chain: Chain, job: Job) -> Iterator[Finding]:
    if not job.tuned(chain):
        return
    tuners = {chain.prefix + key: tuner for key, tuner in TUNERS.items()}
    where = job.answer(f"{chain.prefix}guide"), min(job.frequencies_hz)
    yield from check_moving_parts(job.picked, *where, tuners, [f"{chain.prefix}sliding_short"])
    for key in (f"{chain.prefix}sliding_short", f"{chain.prefix}tuning_load"):
        if not all(job.most_reflection(key, hz) for hz in job.frequencies_hz):
            name = equipment_label(job.picked[key])
            yield Finding(f"{name} has no reflection. Add it to that entry.", field=key)
    if len(chain.units) == 1 and (len(job.frequencies_hz) > 1 or chain.prefix):
        yield Finding(
            "In a chain of one unit the tuners stay in the line and become part of that unit, at "
            "one frequency and for one chain. Give the source match another way.",
            field=f"{chain.prefix}generator",
        )
