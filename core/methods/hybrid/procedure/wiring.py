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
    """`on_b` is "short", "guide" for the termination alone, or "item"."""
    termination = "second" if second else "sliding" if setup.slides else "matched"
    parts = {
        "arm_b": setup.item if on_b == "item" else on_b,
        "arm_c": "attenuator" if setup.attenuator else "detector",
        "arm_d": "balancing" if setup.balances and balancing else "absorbing",
        "hybrid": "ordinary" if setup.balances else "balanced",
    }
    if on_b != "short":
        parts["termination"] = termination
    on_c = setup.equipment.get("attenuator" if setup.attenuator else "detector")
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
    if setup.balances:
        arm_d = [
            ("balance", "Arm D\nattenuator", Symbol.ATTENUATOR),
            ("piston", "Piston", Symbol.SHORT),
        ]
    else:
        arm_d = [("balance", "Arm D\nload", Symbol.LOAD)]
    nodes = [
        Node("source", "Arm A\nsource", Symbol.SOURCE, 0, 1),
        Node("hybrid", "Hybrid", Symbol.HYBRID, 1, 1),
    ]
    links = [("source", "hybrid")]
    for row, first, arm in ((0, 1, arm_d), (1, 2, _arm_b(setup, on_b, second)), (2, 1, arm_c)):
        nodes += [Node(*node, first + along, row) for along, node in enumerate(arm)]
        links += pairwise(["hybrid", *(key for key, _, _ in arm)])
    return Diagram(tuple(nodes), tuple(links))


def _arm_b(setup: Setup, on_b: str, second: bool) -> list[tuple[str, str, Symbol]]:
    """Where the hybrid's own flange is the joint, as in cases 1 and 2, there is no first guide."""
    guided = setup.balances or setup.item == "fitting"
    line = [("first_guide", "Arm B\nfirst guide", Symbol.PART)] if guided else []
    arm = "" if guided else "Arm B\n"
    if on_b == "short":
        return [
            *line,
            ("plate", f"{arm}shorting plate" if arm else "Shorting\nplate", Symbol.SHORT),
        ]
    if on_b == "item":
        line += [
            ("item", f"{arm}{setup.item}" if arm else setup.item.title(), Symbol.PART),
            ("second_guide", "Second\nguide" if guided else "Guide", Symbol.PART),
        ]
    name = "Second" if second else "Sliding" if setup.slides else "Matched"
    return [*line, ("termination", f"{name}\ntermination", Symbol.LOAD)]
