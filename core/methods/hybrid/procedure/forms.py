"""The set-up forms, and what can be found wrong in them."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from core.methods.hybrid import ATTENUATOR
from core.methods.hybrid.procedure import checks
from core.methods.hybrid.procedure.job import ARM_D, ARM_D_FIELD, EQUIPMENT, METHOD, Job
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
from core.procedure.guide import WAVEGUIDES
from core.procedure.steps import Ask, Finding
from core.quantities.display import watts
from core.quantities.kinds import Kind
from core.records.equipment import EquipmentKind
from core.tuning.tuners import check_moving_parts, tuner_pick

_MOST_STROKES = 101
_METHOD = (
    Choice(
        key="item_kind",
        label="Item",
        default="joint",
        options={"joint": "A joint between two guides", "fitting": "A fitting, such as a bend"},
    ),
    Choice(
        key="case",
        label="Case",
        default="4",
        options={
            "1": "1: perfect hybrid, perfect termination",
            "2": "2: perfect hybrid, sliding termination",
            "3": "3: balance the hybrid, perfect termination",
            "4": "4: balance the hybrid, sliding termination",
        },
        help="Case 4 assumes the least. Cases 1 and 2 need no tuning, so they sweep a band.",
    ),
    Choice(
        key="readout",
        label="Readings from",
        default="attenuator",
        options={
            "attenuator": "An attenuator, set for the same mark on an indicator",
            "detector": "A calibrated detector",
        },
    ),
    Choice(key="guide", label="Guide size", default="WR-90", options=WAVEGUIDES),
    frequencies_field("9.3 GHz"),
    Entry(
        key="power",
        label="Power from the source",
        kind=Kind.POWER,
        default="10 mW",
        within=("1 pW", "100 W"),
    ),
    repeats_field(1),
)
_LARGER = {
    "unknown": "Not known: find out with a second termination",
    "coupling": "The item, at every frequency",
    "termination": "The termination, at every frequency",
}
_decibels = partial(Entry, kind=Kind.DECIBELS)
_load = partial(optional_pick, kind=EquipmentKind.LOAD, gives="its reflection")


def forms(job: Job) -> Iterator[Ask]:
    yield form(
        job,
        _METHOD,
        _check_method,
        key=METHOD,
        title="Method",
        instruction="Say what is to be measured, and how.",
        help="The hybrid sends what arm B reflects to the detector. The item's reflection is its "
        "reading over a shorting plate's. A real hybrid also leaks, which balancing arm D cancels. "
        "A real termination also reflects, which sliding it separates out. Changing this form "
        "later starts the measurement again.",
    )
    if METHOD in job.done:
        yield form(
            job,
            (*_readout(job), *_parts(job), *_match(), *_limits(job)),
            _check_equipment,
            key=EQUIPMENT,
            title="Equipment",
            instruction="Pick the equipment on the bench. Its limits come from the register.",
            help="You can come back and correct this form without losing a reading.",
            governs=False,
        )


def _readout(job: Job) -> Iterator[Field]:
    kind = EquipmentKind.ATTENUATOR if job.attenuator else EquipmentKind.SENSOR
    yield optional_pick(job.on_c, job.on_c.title(), kind, "its range, limit and reflection")
    if job.attenuator:
        yield _decibels(
            key="parked",
            label="Attenuator while connecting",
            default="60 dB",
            within=("0 dB", "120 dB"),
            help="High enough to protect the indicator when the shorting plate is on.",
        )
        mark = watts(ATTENUATOR.indicator_w)
        yield Entry(
            key="mark",
            label="Power at the indicator's mark",
            kind=Kind.POWER,
            default=mark,
            required=False,
            help="Only for catching a missing plate. An indicator that Wavebench reads is brought "
            f"to {mark}. Leave it empty if yours is not calibrated.",
        )


def _parts(job: Job) -> Iterator[Field]:
    gives = "the reflection of arm B" + ", and the isolation" * (not job.balances)
    yield optional_pick(job.hybrid, "Hybrid", EquipmentKind.HYBRID, gives)
    yield optional_pick("plate", "Shorting plate", EquipmentKind.SHORT, "its reflection and limit")
    if job.balances:
        yield tuner_pick(ARM_D_FIELD, "Piston and attenuator on arm D")
    else:
        yield _load("arm_d", "Load on arm D")
    yield _load(job.termination, "Termination")
    if job.slides:
        found = {"balance": "Not known: find out from the balance"} if job.balances else {}
        yield Choice(
            key="larger",
            label="Which reflects more?",
            default="balance" if job.balances else "unknown",
            options=found | _LARGER,
            help="Sliding gives two reflections, and cannot say which is the item's."
            + " The balance measures the termination alone, which tells them apart." * job.balances,
        )
        yield _load("second_termination", "Second termination", when=("larger", ("unknown",)))


def _match() -> Iterator[Field]:
    yield Choice(
        key="pads",
        label="Pads or isolators",
        default="both",
        options={
            "both": "On arm A and on arm C",
            "source": "On arm A, after the source",
            "detector": "On arm C, before the detector",
            "none": "None",
        },
        help="Half of what the source and the detector reflect comes back to arm B. A bare source "
        "of VSWR 1.5 can put the result out by 10 %.",
    )
    pad = partial(optional_pick, kind=EquipmentKind.PAD, gives="its loss and reflection")
    for end, arm in (("source", "A"), ("detector", "C")):
        yield pad(f"{end}_pad", f"Pad or isolator on arm {arm}", when=("pads", ("both", end)))
    yield Choice(
        key="match",
        label="Arm B's own reflection",
        default="data",
        options={"data": "Take it from the parts' data", "measured": "Measure it: slide a short"},
        help="The match of arm B. Measuring takes one more stroke at each frequency. It pays with "
        "a bare source.",
    )
    yield Entry(
        key="source_reflection",
        label="Source's reflection",
        kind=Kind.REFLECTION,
        required=False,
        within=("0", "0.99"),
        help='From its data sheet, such as "VSWR <= 1.5". Behind a pad or an isolator you may '
        "leave it empty: it is then taken to reflect everything.",
        when=("match", ("data",)),
    )
    short = EquipmentKind.SLIDING_SHORT
    yield _load("sliding_short", "Sliding short", kind=short, when=("match", ("measured",)))


def _limits(job: Job) -> Iterator[Field]:
    if job.item == "fitting":
        yield _decibels(
            key="fitting_loss",
            label="Fitting's loss, one way",
            required=False,
            within=("0 dB", "20 dB"),
            help="The termination is seen through it twice.",
        )
        yield optional_limit("fitting_limit", "Limit of that loss", "0.02 dB", unit="dB")
    why = "How far the level may move between readings, with the error in returning to the mark."
    yield optional_limit("stability", "Source steady within", "0.02 dB", why)
    if job.balances:
        yield Entry(
            key="expected",
            label="Reflection expected",
            kind=Kind.REFLECTION,
            default="0.03",
            within=("0.00001", "0.99"),
            help="Only for showing, as you balance, what more effort would gain.",
        )
    if job.case == 3:
        yield _decibels(
            key="depth",
            label="Balance to this far below the plate",
            default="70 dB",
            within=("40 dB", "120 dB"),
            help="The null's target. 70 dB adds 0.0003 to the limit of the reflection.",
        )
    if job.case == 4:
        yield Entry(
            key="flatness",
            label="Balance until steady within",
            kind=Kind.FRACTION,
            default="2 %",
            within=("0.001 %", "30 %"),
            help="The flatness. A quarter of it, times the termination's reflection, enters the "
            "limit.",
        )


def _check_method(job: Job) -> Iterator[Finding]:
    if job.case == 1:
        return few_enough(job, 2001, "the source must hold still through both sweeps")
    return few_enough(job, _MOST_STROKES, "each needs sliding or tuning by hand")


def _check_equipment(job: Job) -> Iterator[Finding]:
    slides = "sliding_termination", "second_termination", "sliding_short"
    where = job.answer("guide"), min(job.frequencies_hz)
    yield from check_moving_parts(job.picked, *where, {ARM_D_FIELD: ARM_D}, slides)
    if job.measures_match:
        for finding in few_enough(job, _MOST_STROKES, "each needs a stroke of the short"):
            yield replace(finding, field="match", redo=METHOD)
    if job.answer("second_termination") == (job.answer(job.termination) or None):
        yield Finding(
            "The second termination must be another one, with a clearly different reflection.",
            field="second_termination",
        )
    if job.larger == "balance" and job.loss_db is None:
        yield Finding(
            "The termination cannot be recognised through a fitting of unknown loss. Give the "
            'loss, or another answer to "Which reflects more?".',
            field="fitting_loss",
        )
    # The answer can be changed after the strokes that would have shown it to be wrong.
    wrong = (found for hz in job.frequencies_hz for found in checks.which_is_larger(job, hz))
    if first := next(wrong, None):
        yield replace(first, field="larger", redo="")
