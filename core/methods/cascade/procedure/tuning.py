"""Tuning ΓGE out with a reflectometer between the first two units (Bramall, section 5)."""

from dataclasses import replace
from functools import partial

from core.methods.cascade.procedure.job import Chain, Job
from core.methods.cascade.procedure.layout import at_transfer
from core.methods.cascade.procedure.planner import from_db
from core.methods.cascade.procedure.wiring import wiring
from core.procedure.drive import Aim, Drive
from core.procedure.goals import Flatness, Null, Slide
from core.procedure.guide import half_wavelength_mm
from core.procedure.meters import greatest_reflection
from core.procedure.steps import Connect, Finding, Read, Step, Tune
from core.procedure.sweep import Sweep
from core.quantities.limit import parse_limit
from core.quantities.parse import parse_decibels
from core.quantities.reflection import parse_reflection
from core.records.attempt import Attempt
from core.records.calibration import calibration_at
from core.tuning.tuners import standard_tuner

_NULL_DB, _FLATNESS = 50.0, 0.01
# The short sends all of it back to the amplifier.
_MOST_LEVEL_W = 0.1
_TYPICAL_REFLECTION = 0.05
_STALE_AFTER_S = 4 * 3600.0


def tuned_key(chain: Chain, name: str, index: int) -> str:
    """The key of a step that is taken anew at each frequency."""
    return f"{chain.prefix}{name}_at_{index + 1}"


def tuning_steps(job: Job, chain: Chain, index: int, group: str, assemble: str) -> list[Step]:
    """`assemble` says how to build the chain, where it is not already built."""
    frequency_hz, key = job.frequencies_hz[index], partial(tuned_key, chain, index=index)
    first, detector = chain.stages[0], job.reverse(chain.prefix)
    layout = at_transfer(job, chain, 0)
    level_w = max(chain.transfers[0].level_w, min(first.high_w / 10, _MOST_LEVEL_W))
    aim = Aim((first.unit.meter.name,), level_w / first.factor)
    drive = Drive((frequency_hz,), layout.input_w(level_w), aim)
    roles = (detector.name, first.unit.meter.name)

    def connect(name: str, title: str, instruction: str, output: str) -> Connect:
        return Connect(
            key=key(name),
            title=title,
            group=group,
            instruction=instruction,
            help="The tuners and the reverse coupler go between the first two units, and come "
            "out with the first, so they never carry high power.",
            wiring=wiring(job, replace(layout, output=output)),
        )

    full_scale = 1.0
    if key("short") in job.done:
        full_scale = next(Sweep(job.done[key("short")]).ratios(*roles))[1]
    mismatch, other = _errors(job, chain, frequency_hz)
    tune = partial(
        Tune,
        group=group,
        drive=drive,
        signal=roles[0],
        reference=roles[1],
        other_error=other,
        stale_after_s=_STALE_AFTER_S,
    )
    stroke_mm = half_wavelength_mm(job.answer(f"{chain.prefix}guide"), frequency_hz)
    return [
        connect(
            "connect_short",
            "Fit the sliding short",
            f"{assemble} Fit the sliding short to the output.".strip(),
            "sliding_short",
        ),
        Read(
            key=key("short"),
            title="Read the short's level",
            group=group,
            instruction="Record the level of a full reflection, which the null is judged against.",
            help="The null's depth is the reverse detector's reading over that of unit 1, compared "
            "with the same ratio for a short.",
            highlight=("reverse_detector",),
            drive=drive,
            roles=roles,
            check=partial(_check_short, job, chain),
        ),
        connect(
            "connect_match",
            "Fit the matched load",
            "Take the sliding short off, and fit the matched load to the output.",
            "tuning_load",
        ),
        tune(
            key=key("null"),
            title="Null with tuner A",
            instruction="Adjust tuner A until the reverse detector reads as little as possible.",
            help="This cancels the reverse coupler's leakage, so the next step shows ΓGE alone.",
            highlight=("tuner_a", "reverse_detector"),
            after=(key("short"),),
            goal=Null(_NULL_DB, full_scale, detector.low_w),
            tuner=standard_tuner("tuner_a", "Tuner A"),
            added_error=lambda depth_db: mismatch * from_db(-depth_db / 2),
        ),
        connect(
            "connect_slide",
            "Refit the sliding short",
            "Take the matched load off, and fit the sliding short again. Leave tuner A alone.",
            "sliding_short",
        ),
        tune(
            key=key("flatness"),
            title="Flatten with tuner B",
            instruction="Slide the short, and adjust tuner B until the ratio no longer changes as "
            "it moves.",
            help="A ratio that does not depend on the short's position means that ΓGE is nought. "
            "What ripple remains goes into the uncertainty.",
            highlight=("tuner_b", "output"),
            after=(key("null"),),
            goal=Flatness(_FLATNESS, Slide("sliding_short", "Sliding short", stroke_mm)),
            tuner=standard_tuner("tuner_b", "Tuner B"),
            added_error=lambda flatness: mismatch * flatness / 4,
        ),
    ]


def tuned_bound(job: Job, chain: Chain, frequency_hz: float) -> float:
    """The greatest |ΓGE| that the tuning reached allows.

    The reflectometer gives (Γ − Γ0)/(1 − ΓGE·Γ). A short of magnitude ρ makes its power ripple by
    4·|ρ·ΓGE − Γ0*/ρ|, and the null leaves Γ0 within its depth of the matched load's reflection.
    """
    index = job.frequencies_hz.index(frequency_hz)
    null, flat = (job.done[tuned_key(chain, name, index)].tuning for name in ("null", "flatness"))
    depth_db = (null and null.depth_db) or 0.0
    flatness = 2.0 if flat is None or flat.flatness is None else flat.flatness
    load = greatest_reflection(job.picked[f"{chain.prefix}tuning_load"], frequency_hz) or 0.0
    short = calibration_at(job.picked[f"{chain.prefix}sliding_short"], frequency_hz)
    size = parse_reflection(short.reflection).magnitude
    return min((flatness / 4 + (load + from_db(-depth_db / 2)) / size) / size, 0.99)


def _errors(job: Job, chain: Chain, frequency_hz: float) -> tuple[float, float]:
    """The relative error for each unit of |ΓGE|, and roughly the limit from everything else."""
    standard = job.standard.equipment
    if "load" in job.picked:
        load = greatest_reflection(job.picked["load"], frequency_hz)
    else:
        load = parse_reflection(job.answer("item_reflection")).magnitude
    reflections = (greatest_reflection(standard, frequency_hz), load)
    other = parse_limit(calibration_at(standard, frequency_hz).factor_limit or 0).half_width(1, "")
    for stage in chain.stages:
        other += 2 * parse_limit(stage.unit.meter.equipment.reading_limit or 0).relative
    return 2 * sum(_TYPICAL_REFLECTION if r is None else r for r in reflections), other


def _check_short(job: Job, chain: Chain, attempt: Attempt) -> list[Finding]:
    first = chain.stages[0]
    coupling_db = parse_decibels(job.answer(f"{chain.prefix}reverse_coupling"))
    expected = from_db(first.sidearm_loss_db - coupling_db - 2 * first.onward_loss_db)
    ratios = Sweep(attempt).ratios(job.reverse(chain.prefix).name, first.unit.meter.name)
    if next(ratios)[1] > expected / 5:
        return []
    return [
        Finding(
            "The reverse detector shows far less than a full reflection. The sliding short is "
            "probably not fitted, or a tuner's screw is far in. Put that right, and read again."
        )
    ]
