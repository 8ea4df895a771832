"""The reflectometer's connections: whole with something on its test port, or opened at X."""

from itertools import pairwise

from core.methods.mount_efficiency.procedure.job import FORWARD, NULL, REFLECTED, Job
from core.procedure.meters import ratings
from core.procedure.wiring import Diagram, Node, Rating, Symbol, Watch, Wiring

NO_FORWARD = "The source is dead, a flange is open, or detectors 3 and 4 are swapped."
_ON_PORT = {
    "mount": ("Mount", Symbol.LOAD, "the mount"),
    "short": ("Reference\nshort", Symbol.SHORT, "the reference short"),
    "sliding_short": ("Sliding\nshort", Symbol.SHORT, "the sliding short"),
}
_TEST_PORT = "on the test port"
_TAKEN_OUT = {"ty": "tuner Ty", "p": "coupler P", "tx": "tuner Tx"}

ON_ANALYSER = Wiring(
    Diagram(
        (
            Node("analyser", "Network\nanalyser", Symbol.METER, 0, 0),
            Node("port", "Mount", Symbol.LOAD, 1, 0, "the mount", "on the analyser's test port"),
            Node("bridge", "Bridge", Symbol.PART, 2, 0),
        ),
        (("analyser", "port"), ("port", "bridge")),
    ),
    {"layout": "analyser", "test_port": "mount"},
)


def wiring(job: Job, on_port: str, *, opened: bool = False) -> Wiring:
    """`opened` is for aligning the auxiliary arm: Ty, P and Tx are out."""
    # A detector on the wrong sidearm must survive too.
    least_db = min(map(job.decibels, ("coupling_p", "coupling_q")[: 1 + job.monitor]))
    detectors = map(job.picked.get, job.with_reference(REFLECTED, NULL))
    rated = ratings(filter(None, detectors), least_db)
    rated += ratings(filter(None, map(job.picked.get, job.typical_tuners)))
    if on_port == "mount":
        loss_db = job.decibels("loss") / 2
        rated.append(Rating("The mount", job.power_w("burn_out"), loss_db, place=_TEST_PORT))
    return Wiring(
        _diagram(job, on_port, opened=opened),
        parts={
            "test_port": on_port,
            "layout": "opened" if opened else "whole",
            "arm": "fitted" if job.arm else "absent",
            "monitor": "fitted" if job.monitor else "absent",
            "detectors": "right",
        },
        ratings=tuple(rated),
        watches=tuple(_watch(job, role) for role in job.with_reference(REFLECTED)),
    )


def _watch(job: Job, role: str) -> Watch:
    entry = job.picked.get(role)
    most_w = (entry and entry.max_power_w) or 2 * job.level_w()
    overload = "The detector is probably on the main line, or on the wrong sidearm."
    if role == REFLECTED:
        return Watch(role, most_w, overload)
    loss_db = job.decibels("coupling_q") + job.decibels("loss") / 2
    return Watch(role, most_w, overload, loss_db, lost_cause=NO_FORWARD)


def _diagram(job: Job, on_port: str, *, opened: bool) -> Diagram:
    fitted = {"tz": job.arm, "r": job.arm, "tu": job.arm and job.monitor, "q": job.monitor}
    line = ["source", *filter(fitted.get, fitted)]
    p, place = len(line) + 1, f"on coupler {line[-1].upper()}" if opened else _TEST_PORT
    line += [] if opened else _TAKEN_OUT
    nodes = [_in_line(job, key, column) for column, key in enumerate(line)]
    label, symbol, part = _ON_PORT[on_port]
    nodes.append(Node("port", label, symbol, len(line), 1, part, place))
    links = list(pairwise([*line, "port"]))
    if on_port == "mount":
        nodes.append(Node("bridge", "Bridge", Symbol.PART, len(line), 0))
        links.append(("port", "bridge"))
    if job.monitor:
        nodes.append(Node(FORWARD, "Detector 4", Symbol.METER, line.index("q"), 0))
        links.append(("q", FORWARD))
    if job.arm:
        nodes += [
            Node("switch", "Arm\nswitch", Symbol.PART, 2, 2),
            Node("phase", "Phase\nshifter", Symbol.PART, 2, 3),
            Node("attenuator", "Attenuator", Symbol.ATTENUATOR, 3, 3),
            Node("s", "Coupler S", Symbol.COUPLER, p, 3),
            Node("tv", "Tuner Tv", Symbol.TUNER, p + 1, 3),
            Node(REFLECTED, "Detector 3", Symbol.METER, p + 2, 3),
        ]
        links += pairwise(("r", "switch", "phase", "attenuator", "s", "tv", REFLECTED))
    else:
        nodes.append(Node(REFLECTED, "Detector 3", Symbol.METER, p, 2))
        links.append(("p", REFLECTED))
    null, at_x = "the null detector", "on point X of coupler S"
    if opened:
        nodes.append(Node(NULL, "Null detector\nat point X", Symbol.METER, p, 2, null, at_x))
        return Diagram(tuple(nodes), (*links, (NULL, "s")))
    if job.arm:
        nodes.append(Node("x", "Point X", Symbol.PART, p, 2, "the sidearm of coupler P", at_x))
        links += [("p", "x"), ("x", "s")]
    beside = "on the branch beside detector 3"
    nodes.append(Node(NULL, "Null\ndetector", Symbol.METER, p + 1 + job.arm, 2, null, beside))
    return Diagram(tuple(nodes), (*links, (REFLECTED, NULL)))


def _in_line(job: Job, key: str, column: int) -> Node:
    if key == "source":
        return Node(key, "Source", Symbol.SOURCE, column, 1)
    symbol = Symbol.TUNER if key.startswith("t") else Symbol.COUPLER
    part = _TAKEN_OUT.get(key, "") * job.arm
    return Node(key, f"{symbol} {key}".title(), symbol, column, 1, part, "in the main line")
