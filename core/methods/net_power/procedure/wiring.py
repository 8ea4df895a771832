"""What is on each port of the coupler, and what the guard then protects and watches."""

from core.methods.net_power import CLOSING
from core.methods.net_power.procedure.job import Job
from core.procedure.meters import Meter, ratings
from core.procedure.wiring import Diagram, Node, Rating, ReflectionWatch, Symbol, Watch, Wiring

SHORT, TERMINATION, LOAD = "short", "termination", "load"
Ports = tuple[Meter | str, Meter | str, Meter | str]
"""What is on ports 1, 2 and 4."""

SWAPPED = "The forward and reflected sensors may be swapped, or the coupler turned round."
TOO_REFLECTIVE = (
    "The short may have been left on port 4, or the load may be loose. If not, the forward and "
    "reflected sensors may be swapped, or a sensor left on port 4."
)
NO_FORWARD = f"{SWAPPED} If not, check that the sensor is on port 1 and the amplifier is on."
ON_MAIN_LINE = "A sensor may have been left on port 4."
WRONG_PORT = (
    "The short may have been left on port 4, the load may be loose, or the sensor may be on the "
    "wrong port."
)
_PLACES = {1: (1, 0), 2: (1, 2), 4: (2, 1)}
_PASSIVE = {
    SHORT: ("Short", "the short", Symbol.SHORT),
    TERMINATION: ("Termination", "a termination", Symbol.LOAD),
    LOAD: ("Antenna or load", "the load", Symbol.LOAD),
}


def wiring(job: Job, parts: Ports) -> Wiring:
    ports = dict(zip(_PLACES, parts, strict=True))
    rated, reflection = ratings([job.picked["coupler"]]), None
    for number, part in ports.items():
        if isinstance(part, Meter):
            rated.append(part.rating(job.coupling_db * (number != 4), f"on port {number}"))
    if ports[4] == LOAD:
        rated.append(Rating("Load", job.power_w("load_rating"), 0.0))
        if not job.one_sensor:
            names = job.forward.name, job.reflected.name
            reflection = ReflectionWatch(*names, job.most_ratio, TOO_REFLECTIVE)
    elif ports[4] == TERMINATION and TERMINATION in job.picked:
        rated += ratings([job.picked[TERMINATION]], place="on port 4")
    source = "amplifier" if job.tests_amplifier else "source"
    fitted = {f"port_{n}": p.name if isinstance(p, Meter) else p for n, p in ports.items()}
    nodes = (
        Node(
            "source",
            f"{source.capitalize()}\non port 3",
            Symbol.SOURCE,
            0,
            1,
            f"the {source}",
            "on port 3",
        ),
        Node("coupler", "Dual coupler", Symbol.COUPLER, 1, 1),
        *(_node(job, number, part) for number, part in ports.items()),
    )
    return Wiring(
        Diagram(nodes, (("source", "coupler"), *(("coupler", f"port_{n}") for n in ports))),
        parts=fitted if job.is_plain else fitted | {"port_3": "amplifier"},
        ratings=tuple(rated),
        watches=tuple(_watch(job, meter, parts) for meter in job.meters),
        reflection=reflection,
    )


def not_on_port_4(meter: Meter) -> str:
    if meter.role is CLOSING:
        return "The load is probably still on port 4. Fit the check meter's sensor there."
    return "The short may have been left on port 4, where the sensor should be."


def _node(job: Job, number: int, part: Meter | str) -> Node:
    if isinstance(part, Meter):
        label = "Sensor" if job.one_sensor and part is job.forward else part.role.label
        name, symbol = f"the {label.lower()}", Symbol.METER
    else:
        label, name, symbol = _PASSIVE[part]
    place = f"on port {number}"
    return Node(f"port_{number}", f"{label}\n{place}", symbol, *_PLACES[number], name, place)


def _watch(job: Job, meter: Meter, ports: Ports) -> Watch:
    port_1, port_2, port_4 = ports
    if port_1 is meter:
        return meter.watch(ON_MAIN_LINE, loss_db=job.coupling_db, lost_cause=NO_FORWARD)
    if port_4 is meter:
        cause = "The amplifier's gain may be more than the bench's settings say."
        return meter.watch(cause, loss_db=0.0, lost_cause=not_on_port_4(meter))
    if port_2 is not meter:
        # It should be reading nothing, so it can trip long before it is in danger.
        return meter.watch(ON_MAIN_LINE, maximum_w=meter.high_w / 100)
    if job.one_sensor and port_4 == LOAD:
        return meter.watch(WRONG_PORT, maximum_w=job.level_w * job.coupling * job.most_ratio)
    return meter.watch(ON_MAIN_LINE)
