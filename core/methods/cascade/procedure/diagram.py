"""The picture of a layout."""

from itertools import pairwise

from core.methods.cascade.procedure.job import Job
from core.methods.cascade.procedure.layout import Layout
from core.procedure.wiring import Diagram, Node, Symbol

_MOST_COLUMNS = 8
_OUTPUTS = {
    "standard": ("Power\nstandard", Symbol.METER),
    "load": ("High-power\nload", Symbol.LOAD),
    "second_load": ("Other\nload", Symbol.LOAD),
    "wattmeter_incident": ("Wattmeter", Symbol.METER),
    "wattmeter_absorbed": ("Wattmeter", Symbol.METER),
    "sliding_short": ("Sliding\nshort", Symbol.SHORT),
    "tuning_load": ("Matched\nload", Symbol.LOAD),
}


def diagram(job: Job, layout: Layout) -> Diagram:
    row = 2 if job.attenuated else 1
    main: list[Node] = []
    sides: list[Node] = []
    links: list[tuple[str, str]] = []

    def add(key: str, label: str, symbol: Symbol) -> None:
        main.append(Node(key, label, symbol, len(main), row))

    def branch(parent: str, key: str, label: str, symbol: Symbol, at_row: int) -> None:
        sides.append(Node(key, label, symbol, len(main) - 1, at_row))
        links.append((parent, key))

    add("source", "Source", Symbol.SOURCE)
    room = _MOST_COLUMNS - 2 - 3 * (layout.reflectometer is not None) - (layout.output == "device")
    drawn = layout.line if len(layout.line) <= room else layout.line[: max(room - 1, 2)]
    for unit in drawn:
        number = unit.number
        key = f"unit_{number}"
        add(key, f"Unit {number}\n{unit.coupling_db:g} dB", Symbol.COUPLER)
        if job.attenuated:
            name = "Attenuator 1" if number == 1 else "Isolator, att. 2"
            setting = f"{name}\n{layout.attenuation_db(job, unit):g} dB"
            branch(key, f"attenuator_{number}", setting, Symbol.ATTENUATOR, 1)
            key = f"attenuator_{number}"
        if layout.has_meter(job, unit):
            branch(key, f"meter_{number}", unit.meter.role.label, Symbol.METER, 0)
        else:
            branch(key, f"meter_{number}", "Termination", Symbol.LOAD, 0)
        if unit is drawn[0] and layout.reflectometer is not None:
            add("tuner_b", "Tuner B", Symbol.TUNER)
            add("reverse", "Reverse\ncoupler", Symbol.COUPLER)
            branch("reverse", "reverse_detector", "Reverse\ndetector", Symbol.METER, row + 1)
            add("tuner_a", "Tuner A", Symbol.TUNER)
    if rest := [unit.number for unit in layout.line[len(drawn) :]]:
        add(
            "rest", f"Units {rest[0]} to {rest[-1]}" if rest[1:] else f"Unit {rest[0]}", Symbol.PART
        )
    if layout.output != "device":
        add("output", *_OUTPUTS[layout.output])
    elif job.answer("device") == "coupler":
        add("output", "Coupler\nunder test", Symbol.COUPLER)
        branch("output", "standard", *_OUTPUTS["standard"], row - 1)
        add("device_load", "Matched\nload", Symbol.LOAD)
    else:
        add("output", "Attenuator\nunder test", Symbol.ATTENUATOR)
        add("standard", *_OUTPUTS["standard"])
    links += [(one.key, other.key) for one, other in pairwise(main)]
    return Diagram((*main, *sides), tuple(links))


def changes(before: Diagram | None, after: Diagram) -> tuple[str, ...]:
    """The nodes that are new, or are fed by something else."""
    if before is None:
        return ()
    labels = {(node.key, node.label) for node in before.nodes}
    rejoined = {key for link in after.links if link not in before.links for key in link[1:]}
    return tuple(n.key for n in after.nodes if (n.key, n.label) not in labels or n.key in rejoined)
