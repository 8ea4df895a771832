"""The hybrid's connections, with each thing that goes on arm B."""

from itertools import pairwise

from core.methods.hybrid import ATTENUATOR, DETECTOR
from core.methods.hybrid.procedure.setup import Setup
from core.procedure.meters import ratings
from core.procedure.wiring import Diagram, Node, Symbol, Watch, Wiring
from core.quantities.parse import parse_decibels

# With shorts on arms B and D in opposite phase, all the power reaches arm C.
_LEAST_LOSS_DB = 0.0


def wiring(setup: Setup, on_b: str, *, second: bool = False, balancing: bool = True) -> Wiring:
    """`on_b` is "short", "sliding_short", "guide" for the termination alone, or "item"."""
    termination = "second" if second else "sliding" if setup.slides else "matched"
    parts = {
        "arm_b": setup.item if on_b == "item" else on_b,
        "arm_c": setup.on_c,
        **{f"{end}_pad": "in" if setup.padded(end) else "out" for end in ("source", "detector")},
        "arm_d": "balancing" if setup.balances and balancing else "absorbing",
        "hybrid": "ordinary" if setup.balances else "balanced",
    }
    if on_b in ("guide", "item"):
        parts["termination"] = termination
    on_c = setup.equipment.get(setup.on_c)
    overload = "The detector is probably on the wrong arm of the hybrid."
    maximum_w = (on_c and on_c.max_power_w) or 2 * setup.level_w
    return Wiring(
        _diagram(setup, on_b, second=second),
        parts,
        {ATTENUATOR.name: parse_decibels(setup.answers["parked"])} if setup.attenuator else {},
        ratings=tuple(ratings([on_c] if on_c else [], _LEAST_LOSS_DB)),
        watches=() if setup.attenuator else (Watch(DETECTOR.name, maximum_w, overload),),
    )


def _diagram(setup: Setup, on_b: str, *, second: bool) -> Diagram:
    if setup.attenuator:
        arm_c = [
            ("attenuator", "Arm C\nattenuator", Symbol.ATTENUATOR),
            ("detector", "Indicator", Symbol.METER),
        ]
    else:
        arm_c = [("detector", "Arm C\ndetector", Symbol.METER)]
    if setup.padded("detector"):
        arm_c.insert(0, ("detector_pad", "Pad or\nisolator", Symbol.ATTENUATOR))
    if setup.balances:
        arm_d = [
            ("balance", "Arm D\nattenuator", Symbol.ATTENUATOR),
            ("piston", "Piston", Symbol.SHORT),
        ]
    else:
        arm_d = [("balance", "Arm D\nload", Symbol.LOAD)]
    arm_a = [("source", "Arm A\nsource", Symbol.SOURCE), ("hybrid", "Hybrid", Symbol.HYBRID)]
    if setup.padded("source"):
        arm_a.insert(1, ("source_pad", "Pad or\nisolator", Symbol.ATTENUATOR))
    nodes = [Node(*node, along, 1) for along, node in enumerate(arm_a)]
    links = list(pairwise(key for key, _, _ in arm_a))
    at, arm_b = len(arm_a) - 1, _arm_b(setup, on_b, second)
    for row, first, arm in ((0, at, arm_d), (1, at + 1, arm_b), (2, at, arm_c)):
        nodes += [Node(*node, first + along, row) for along, node in enumerate(arm)]
        links += pairwise(["hybrid", *(key for key, _, _ in arm)])
    return Diagram(tuple(nodes), tuple(links))


def _arm_b(setup: Setup, on_b: str, second: bool) -> list[tuple[str, str, Symbol]]:
    """Where the hybrid's own flange is the joint, as in cases 1 and 2, there is no first guide."""
    guided = setup.balances or setup.item == "fitting"
    line = [("first_guide", "Arm B\nfirst guide", Symbol.PART)] if guided else []
    arm = "" if guided else "Arm B\n"
    if short := {"short": "shorting plate", "sliding_short": "sliding short"}.get(on_b):
        label = f"{arm}{short}" if arm else short.capitalize().replace(" ", "\n")
        return [*line, ("plate", label, Symbol.SHORT)]
    if on_b == "item":
        line += [
            ("item", f"{arm}{setup.item}" if arm else setup.item.title(), Symbol.PART),
            ("second_guide", "Second\nguide" if guided else "Guide", Symbol.PART),
        ]
    name = "Second" if second else "Sliding" if setup.slides else "Matched"
    return [*line, ("termination", f"{name}\ntermination", Symbol.LOAD)]
