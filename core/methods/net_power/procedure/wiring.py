"""What is on each port of the coupler, and what the guard then protects and watches."""

from core.methods.net_power import CLOSING
from core.methods.net_power.procedure.job import Job
from core.procedure.meters import Meter, ratings
from core.procedure.wiring import Diagram, Node, Rating, ReflectionWatch, Symbol, Watch, Wiring
from core.quantities.parse import parse_power

SHORT, TERMINATION, LOAD = "short", "termination", "load"
Part = Meter | str

SWAPPED = "The forward and reflected sensors may be swapped, or the coupler turned round."
TOO_REFLECTIVE = (
    "The short may have been left on port 4, or the load may be loose. If not, the forward and "
    "reflected sensors may be swapped, or a sensor left on port 4."
)
NOT_ON_PORT_4 = "The short may have been left on port 4, where the sensor should be."
NO_CHECK_METER = "The load is probably still on port 4. Fit the check meter's sensor there."

_ON_MAIN_LINE = "A sensor may have been left on port 4."
_NO_FORWARD = f"{SWAPPED} If not, check that the sensor is on port 1 and the amplifier is on."
_PASSIVE = {
    SHORT: ("Short", Symbol.SHORT),
    TERMINATION: ("Termination", Symbol.LOAD),
    LOAD: ("Antenna or load", Symbol.LOAD),
}


def wiring(job: Job, port_1: Part, port_2: Part, port_4: Part) -> Wiring:
    ports = {1: port_1, 2: port_2, 4: port_4}
    losses_db = {1: job.coupling_db, 2: job.coupling_db, 4: 0.0}
    rated = ratings([job.coupler])
    rated += [part.rating(losses_db[n]) for n, part in ports.items() if isinstance(part, Meter)]
    reflection = None
    if port_4 == LOAD:
        rated.append(Rating("Load", parse_power(job.answer("load_rating")), 0.0))
        if not job.one_sensor:
            reflection = ReflectionWatch(
                job.forward.name, job.reflected.name, most_ratio(job), TOO_REFLECTIVE
            )
    elif port_4 == TERMINATION and TERMINATION in job.picked:
        rated += ratings([job.picked[TERMINATION]])
    return Wiring(
        diagram=_diagram(job, ports),
        parts={f"port_{n}": p.name if isinstance(p, Meter) else p for n, p in ports.items()},
        ratings=tuple(rated),
        watches=tuple(_watch(job, meter, ports) for meter in job.meters),
        reflection=reflection,
    )


def most_ratio(job: Job) -> float:
    """Of the reflected reading to the forward one, with the worst load that is allowed."""
    return job.most_reflection**2 * job.transmission


def _watch(job: Job, meter: Meter, ports: dict[int, Part]) -> Watch:
    if ports[1] is meter:
        return meter.watch(_ON_MAIN_LINE, loss_db=job.coupling_db, lost_cause=_NO_FORWARD)
    if ports[4] is meter:
        return meter.watch(
            "The amplifier's gain may be more than the bench's settings say.",
            loss_db=0.0,
            lost_cause=NO_CHECK_METER if meter.role is CLOSING else NOT_ON_PORT_4,
        )
    if ports[2] is not meter:
        # It should be reading nothing, so it can trip long before it is in danger.
        return meter.watch(_ON_MAIN_LINE, maximum_w=meter.high_w / 100)
    if job.one_sensor and ports[4] == LOAD:
        return meter.watch(
            "The short may have been left on port 4, the load may be loose, or the sensor may be "
            "on the wrong port.",
            maximum_w=job.level_w * job.coupling * most_ratio(job),
        )
    return meter.watch(_ON_MAIN_LINE)


def _diagram(job: Job, ports: dict[int, Part]) -> Diagram:
    def node(number: int, column: int, row: int) -> Node:
        part = ports[number]
        if isinstance(part, Meter):
            moved = job.one_sensor and part is job.forward
            label, symbol = "Sensor" if moved else part.role.label, Symbol.METER
        else:
            label, symbol = _PASSIVE[part]
        return Node(f"port_{number}", f"{label}\non port {number}", symbol, column, row)

    return Diagram(
        nodes=(
            Node("source", "Source\non port 3", Symbol.SOURCE, 0, 1),
            Node("coupler", "Dual coupler", Symbol.COUPLER, 1, 1),
            node(1, 1, 0),
            node(2, 1, 2),
            node(4, 2, 1),
        ),
        links=(("source", "coupler"), *(("coupler", f"port_{number}") for number in ports)),
    )
