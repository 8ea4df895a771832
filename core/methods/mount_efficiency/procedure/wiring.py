"""The reflectometer's connections: whole with something on its test port, or opened at X."""

from itertools import pairwise

from core.methods.mount_efficiency import DETECTOR_3, DETECTOR_4
from core.methods.mount_efficiency.procedure.setup import Setup
from core.procedure.meters import ratings
from core.procedure.wiring import Diagram, Node, Rating, Symbol, Watch, Wiring
from core.quantities.parse import parse_power

_MAIN_LINE = {
    "source": ("Source", Symbol.SOURCE),
    "tz": ("Tz", Symbol.TUNER),
    "r": ("Coupler R", Symbol.COUPLER),
    "tu": ("Tu", Symbol.TUNER),
    "q": ("Coupler Q", Symbol.COUPLER),
    "ty": ("Ty", Symbol.TUNER),
    "p": ("Coupler P", Symbol.COUPLER),
    "tx": ("Tx", Symbol.TUNER),
}
_ON_PORT = {
    "mount": ("Mount", Symbol.LOAD),
    "short": ("Reference\nshort", Symbol.SHORT),
    "sliding_short": ("Sliding\nshort", Symbol.SHORT),
}


def whole(setup: Setup, on_port: str) -> Wiring:
    return _wiring(setup, on_port, opened=False)


def opened(setup: Setup) -> Wiring:
    """For aligning the auxiliary arm: Ty, P and Tx are out, and the null detector is at X."""
    return _wiring(setup, "sliding_short", opened=True)


def on_analyser() -> Wiring:
    nodes = (
        Node("analyser", "Network\nanalyser", Symbol.METER, 0, 0),
        Node("port", "Mount", Symbol.LOAD, 1, 0),
        Node("bridge", "Bridge", Symbol.PART, 2, 0),
    )
    links = ("analyser", "port"), ("port", "bridge")
    return Wiring(Diagram(nodes, links), {"layout": "analyser", "test_port": "mount"})


def _wiring(setup: Setup, on_port: str, *, opened: bool) -> Wiring:
    couplings_db = [setup.decibels("coupling_p")]
    if setup.monitor:
        couplings_db.append(setup.decibels("coupling_q"))
    # A detector on the wrong sidearm must survive too.
    detectors = map(setup.equipment.get, setup.with_reference(DETECTOR_3.name, "null_detector"))
    rated = ratings(filter(None, detectors), min(couplings_db))
    if on_port == "mount":
        burn_out_w = parse_power(setup.answers["burn_out"])
        rated.append(Rating("The mount's element", burn_out_w, setup.decibels("loss") / 2))
    return Wiring(
        _diagram(setup, on_port, opened=opened),
        parts={
            "test_port": on_port,
            "layout": "opened" if opened else "whole",
            "arm": "fitted" if setup.arm else "absent",
            "monitor": "fitted" if setup.monitor else "absent",
            "detectors": "right",
        },
        ratings=tuple(rated),
        watches=_watches(setup),
    )


def _watches(setup: Setup) -> tuple[Watch, ...]:
    def maximum_w(role: str) -> float:
        entry = setup.equipment.get(role)
        return (entry and entry.max_power_w) or 2 * setup.level_w()

    overload = "The detector is probably on the main line, or on the wrong sidearm."
    reflected = Watch(DETECTOR_3.name, maximum_w(DETECTOR_3.name), overload)
    if not setup.monitor:
        return (reflected,)
    forward = Watch(
        DETECTOR_4.name,
        maximum_w(DETECTOR_4.name),
        overload,
        loss_db=setup.decibels("coupling_q") + setup.decibels("loss") / 2,
        lost_cause="The source is dead, a flange is open, or detectors 3 and 4 are swapped.",
    )
    return reflected, forward


def _diagram(setup: Setup, on_port: str, *, opened: bool) -> Diagram:
    present = {"tz": setup.arm, "r": setup.arm, "q": setup.monitor}
    present["tu"] = setup.arm and setup.monitor
    line = [key for key in _MAIN_LINE if present.get(key, True)]
    column = {key: index for index, key in enumerate(line)}
    p = column["p"]
    if opened:
        line = line[:-3]
    nodes = [Node(key, *_MAIN_LINE[key], column[key], 1) for key in line]
    nodes.append(Node("port", *_ON_PORT[on_port], len(line), 1))
    links = list(pairwise([*line, "port"]))
    if on_port == "mount":
        nodes.append(Node("bridge", "Bridge", Symbol.PART, len(line), 0))
        links.append(("port", "bridge"))
    if setup.monitor:
        nodes.append(Node("detector_4", "Detector 4", Symbol.METER, column["q"], 0))
        links.append(("q", "detector_4"))
    if not setup.arm:
        nodes += [
            Node("detector_3", "Detector 3", Symbol.METER, p, 2),
            Node("null_detector", "Null\ndetector", Symbol.METER, p + 1, 2),
        ]
        return Diagram(tuple(nodes), (*links, ("p", "detector_3"), ("detector_3", "null_detector")))
    r = column["r"]
    nodes += [
        Node("switch", "Arm\nswitch", Symbol.PART, r, 2),
        Node("phase", "Phase\nshifter", Symbol.PART, r, 3),
        Node("attenuator", "Attenuator", Symbol.ATTENUATOR, r + 1, 3),
        Node("s", "Coupler S", Symbol.COUPLER, p, 3),
        Node("tv", "Tv", Symbol.TUNER, p + 1, 3),
        Node("detector_3", "Detector 3", Symbol.METER, p + 2, 3),
    ]
    links += pairwise(("r", "switch", "phase", "attenuator", "s", "tv", "detector_3"))
    if opened:
        nodes.append(Node("null_detector", "Null detector\nat X", Symbol.METER, p, 2))
        links.append(("null_detector", "s"))
    else:
        nodes += [
            Node("x", "Point X", Symbol.PART, p, 2),
            Node("null_detector", "Null\ndetector", Symbol.METER, p + 2, 2),
        ]
        links += [("p", "x"), ("x", "s"), ("detector_3", "null_detector")]
    return Diagram(tuple(nodes), tuple(links))
