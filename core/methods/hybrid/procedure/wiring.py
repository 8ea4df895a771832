"""The hybrid's connections, with each thing that goes on arm B."""

from itertools import pairwise

from core.methods.hybrid import ATTENUATOR, DETECTOR
from core.methods.hybrid.procedure.job import ARM_D_FIELD, Job
from core.procedure.meters import ratings
from core.procedure.wiring import Diagram, Node, Symbol, Watch, Wiring

PLATE, SLIDING_SHORT, ALONE, ITEM, SECOND = "short", "sliding_short", "guide", "item", "second"
"""On arm B: a short, the termination alone, or the item with the first or second one beyond it."""

_ENDS = {"source": "A", "detector": "C"}
_Box = tuple[str, str, Symbol, str, str]
"""A node's key, label, symbol, part and place."""


def wiring(job: Job, on_b: str, *, balancing: bool = True) -> Wiring:
    parts = {
        "arm_b": job.item if on_b in (ITEM, SECOND) else on_b,
        "arm_c": job.on_c,
        "arm_d": "balancing" if job.balances and balancing else "absorbing",
        "hybrid": "ordinary" if job.balances else "balanced",
    }
    # The form of a version 1 run did not ask, so its virtual bench stays as it is.
    if job.answer("pads"):
        parts |= {f"{end}_pad": "in" if job.padded(end) else "out" for end in _ENDS}
    # With shorts on arms B and D in opposite phase, all the power reaches arm C.
    fixed = (job.on_c, job.hybrid, ARM_D_FIELD, "source_pad", "detector_pad")
    rated = ratings(job.picked[key] for key in fixed if key in job.picked)
    if on_b not in (PLATE, SLIDING_SHORT):
        field = "second_termination" if on_b == SECOND else job.termination
        parts["termination"] = field.removesuffix("_termination")
        rated += ratings([job.picked[field]] if field in job.picked else [], 3.0, "on arm B")
    if job.attenuator:
        return Wiring(
            _diagram(job, on_b), parts, {ATTENUATOR.name: job.decibels("parked")}, tuple(rated)
        )
    detector = job.picked.get("detector")
    most_w = (detector and detector.max_power_w) or 2 * job.power_w("power")
    watch = Watch(DETECTOR.name, most_w, "The detector is probably on the wrong arm of the hybrid.")
    return Wiring(_diagram(job, on_b), parts, ratings=tuple(rated), watches=(watch,))


def _diagram(job: Job, on_b: str) -> Diagram:
    arm_a = [_box("A", "source", "source", Symbol.SOURCE), *_pad(job, "source")]
    arm_c, arm_d = _pad(job, "detector"), [_box("D", "balance", "load", Symbol.LOAD)]
    if job.attenuator:
        arm_c.append(_box("C", "attenuator", "attenuator", Symbol.ATTENUATOR))
    arm_c.append(_box("C", "detector", "indicator" if job.attenuator else "detector", Symbol.METER))
    if job.balances:
        arm_d = [
            _box("D", "balance", "balancing attenuator", Symbol.ATTENUATOR),
            _box("D", "piston", "piston", Symbol.SHORT),
        ]
    at = len(arm_a)
    nodes = [Node("hybrid", "Hybrid", Symbol.HYBRID, at, 1)]
    links = list(pairwise([*(box[0] for box in arm_a), "hybrid"]))
    for row, first, arm in (
        (1, 0, arm_a),
        (2, at, arm_c),
        (0, at, arm_d),
        (1, at + 1, _arm_b(job, on_b)),
    ):
        nodes += [Node(*box[:3], first + along, row, *box[3:]) for along, box in enumerate(arm)]
        links += pairwise(["hybrid", *(box[0] for box in arm)]) if first else ()
    return Diagram(tuple(nodes), tuple(links))


def _pad(job: Job, end: str) -> list[_Box]:
    pad = _box(_ENDS[end], f"{end}_pad", "pad or isolator", Symbol.ATTENUATOR)
    return [pad] if job.padded(end) else []


def _arm_b(job: Job, on_b: str) -> list[_Box]:
    """Where the hybrid's own flange is the joint, as in cases 1 and 2, there is no first guide."""
    guided = job.balances or job.item == "fitting"
    line = [_box("B", "first_guide", "first guide", Symbol.PART)] if guided else []

    def add(key: str, name: str, symbol: Symbol, *, inside: bool = False) -> None:
        last = next((box[3] for box in reversed(line) if box[3]), "")
        place = last and f"{'in' if inside else 'on'} {last}"
        line.append(_box("B", key, name, symbol, place))

    if on_b in (PLATE, SLIDING_SHORT):
        name = "shorting plate" if on_b == PLATE else "sliding short"
        add("plate", name, Symbol.SHORT, inside=on_b == SLIDING_SHORT)
        return line
    if on_b != ALONE:
        if job.item == "fitting":
            add("item", "fitting", Symbol.PART)
        else:
            line.append(("item", "Joint\nunder test", Symbol.PART, "", ""))
        add("second_guide", "second guide" if guided else "guide", Symbol.PART)
    which = "second " if on_b == SECOND else "first " * (job.larger == "unknown")
    add("termination", f"{which}termination", Symbol.LOAD, inside=True)
    return line


def _box(arm: str, key: str, name: str, symbol: Symbol, place: str = "") -> _Box:
    """On the arm, unless it has a more exact place."""
    label = "\n".join(name.capitalize().rsplit(" ", 1)) if place else f"Arm {arm}\n{name}"
    return key, label, symbol, f"the {name}", place or f"on arm {arm}"
