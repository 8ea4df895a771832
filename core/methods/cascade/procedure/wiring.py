"""What is in the line at each stage: its picture, and what the guard then protects and watches."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

from core.methods.cascade import ATTENUATORS, SIDEARMS
from core.methods.cascade.planner import Chain, Stage, Unit
from core.methods.cascade.procedure.job import IN_LINE, LINEARITY, ON_OUTPUT, TUNERS, Job
from core.procedure.meters import ratings
from core.procedure.wiring import Diagram, Node, Rating, Symbol, Watch, Wiring
from core.quantities.decibels import from_db

NO_STANDARD = "The standard is probably not on the output: the load or the short may be there."
NOT_ON_DEVICE = (
    "The standard is probably not on the device's low-power port, or the device is turned round "
    "or far from its nominal figure."
)
WRONG_SIDEARM = "A meter may be on the wrong sidearm, so that the level is set too high."
_STANDARD_LEFT = "The standard has probably been left on the output. Take it off."
_DEVICE_TOLERANCE_DB = 3.0
_ON_DEVICE, _ON_REVERSE = "on the device's low-power port", "on the reverse coupler"
_COLUMNS = 9
_OUTPUTS = {
    "standard": ("Power\nstandard", Symbol.METER),
    "load": ("High-power\nload", Symbol.LOAD),
    "second_load": ("Other\nload", Symbol.LOAD),
    "wattmeter_incident": ("Wattmeter", Symbol.METER),
    "wattmeter_absorbed": ("Wattmeter", Symbol.METER),
    "sliding_short": ("Sliding\nshort", Symbol.SHORT),
    "tuning_load": ("Matched\nload", Symbol.LOAD),
}


@dataclass(frozen=True)
class Layout:
    line: tuple[Unit, ...]
    """From the source."""
    stages: tuple[Stage, ...]
    """Those that are being read, or are next to be."""
    output: str
    """The part on the output, by its name on the virtual bench."""
    reflectometer: str | None = None
    """The prefix of the chain whose tuners are in the line."""

    def input_w(self, output_w: float) -> float:
        return output_w * from_db(self.loss_db())

    def loss_db(self, before: Unit | None = None) -> float:
        """From the source to a unit's input, or to the output."""
        units = self.line if before is None else self.line[: self.line.index(before)]
        return sum(unit.loss_db for unit in units)

    def has_meter(self, job: Job, unit: Unit) -> bool:
        return not job.moved or any(stage.unit is unit for stage in self.stages)

    def attenuation_db(self, job: Job, unit: Unit) -> float:
        """One that is not being read is turned right up, to spare its meter."""
        if not job.attenuated:
            return 0.0
        settings = (stage.attenuation_db or 0.0 for stage in self.stages if stage.unit is unit)
        return next(settings, job.decibels("attenuator_most"))


def at_transfer(job: Job, chain: Chain, index: int) -> Layout:
    stages, output = chain.stages[max(index - 1, 0) :][:2], job.load if index else "standard"
    tuners = chain.prefix if job.tuned(chain) and index < 2 else None
    return Layout(job.line(chain, index), tuple(stages), output, tuners)


def at_measurement(job: Job) -> Layout:
    keeps_tuners = job.tuned(job.chain) and len(job.chain.stages) == 1
    return Layout(job.final_line, (job.last,), job.final_load, "" if keeps_tuners else None)


def wiring(job: Job, layout: Layout) -> Wiring:
    guarded = list(_meters(job, layout))
    rated = job.ratings(layout.line, layout.output) + [rating for rating, _ in guarded if rating]
    if layout.output in ("tuning_load", "sliding_short"):
        rated += ratings([job.picked[f"{layout.reflectometer}{layout.output}"]], place=ON_OUTPUT)
    if layout.reflectometer is not None:
        tuners = (job.picked.get(layout.reflectometer + key) for key in TUNERS)
        rated += ratings(filter(None, tuners), place=IN_LINE)
    settings = {
        ATTENUATORS[unit.number - 1].name: layout.attenuation_db(job, unit)
        for unit in layout.line * job.attenuated
    }
    watches = tuple(watch for _, watch in guarded)
    return Wiring(_diagram(job, layout), _parts(job, layout), settings, tuple(rated), watches)


def lost_sidearm(unit: Unit) -> str:
    return (
        f"{unit.meter.role.label} is probably not on {unit.sidearm}, or that coupler is turned "
        "round, so that forward and reflected are swapped."
    )


def _meter_place(job: Job, unit: Unit) -> str:
    return f"on attenuator {unit.number}" if job.attenuated else f"on {unit.sidearm}"


def _meters(job: Job, layout: Layout) -> Iterator[tuple[Rating | None, Watch]]:
    """Those that should be off the line are watched too, and trip at the foot of their range."""
    fitted = {unit.meter.name: unit for unit in layout.line if layout.has_meter(job, unit)}
    for meter in job.meters:
        left = f"A coupler has probably not been removed, and {meter.role.label} is still on it."
        if (unit := fitted.get(meter.name)) is None:
            yield None, meter.watch(left, maximum_w=meter.low_w)
            continue
        loss_db = unit.coupling_db + layout.attenuation_db(job, unit)
        cause = f"{left} If not, two meters may be swapped."
        if job.attenuated:
            cause = f"Attenuator {unit.number} is probably not at its setting."
        lost = f"{lost_sidearm(unit)} If not, check the source."
        watch = meter.watch(cause, loss_db=loss_db + layout.loss_db(unit), lost_cause=lost)
        yield meter.rating(loss_db, _meter_place(job, unit)), watch
    if layout.reflectometer is not None:
        detector = job.reverse(layout.reflectometer)
        loss_db = job.decibels(f"{layout.reflectometer}reverse_coupling")
        cause = "The sliding short may have been left on, or the reverse coupler turned round."
        yield detector.rating(loss_db, _ON_REVERSE), detector.watch(cause)
    if job.kind == LINEARITY:
        return
    standard, loss_db = job.standard, layout.loss_db()
    if layout.output == "standard":
        watch = standard.watch(WRONG_SIDEARM, loss_db=loss_db, lost_cause=NO_STANDARD)
        yield standard.rating(0.0, ON_OUTPUT), watch
    elif layout.output == "device":
        device_db = job.decibels("nominal")
        watch = standard.watch(
            _STANDARD_LEFT, loss_db=loss_db + device_db, lost_cause=NOT_ON_DEVICE
        )
        yield standard.rating(max(device_db - _DEVICE_TOLERANCE_DB, 0.0), _ON_DEVICE), watch
    else:
        yield None, standard.watch(_STANDARD_LEFT, maximum_w=standard.low_w)


def _parts(job: Job, layout: Layout) -> dict[str, str]:
    parts = {f"unit_{number}": "none" for number in range(1, len(SIDEARMS) + 1)}
    parts |= {role.name: "none" for role in SIDEARMS}
    for unit in layout.line:
        # The virtual bench has a coupler every 10 dB.
        parts[f"unit_{unit.number}"] = f"{10 * min(max(round(unit.coupling_db / 10), 1), 8)} dB"
        if layout.has_meter(job, unit):
            parts[unit.meter.name] = f"unit_{unit.number}"
    return parts | {
        "turned": "none",
        "attenuators": "in" if job.attenuated else "out",
        "reflectometer": "out" if layout.reflectometer is None else "in",
        "output": layout.output,
        "device_sidearm": "standard" if layout.output == "device" else "termination",
    }


def _diagram(job: Job, layout: Layout) -> Diagram:
    """Sidearms point up. A line that is too long for one row turns back, and they point down."""
    arms, nodes = list(_arms(job, layout)), list[Node]()
    for index, arm in enumerate(arms):
        column, row, step = (index, 2, -1) if index < _COLUMNS else (2 * _COLUMNS - 1 - index, 3, 1)
        nodes += [replace(node, column=column, row=row + step * n) for n, node in enumerate(arm)]
    runs = ([arm[0] for arm in arms], *arms)
    return Diagram(tuple(nodes), tuple((a.key, b.key) for run in runs for a, b in pairwise(run)))


def _arms(job: Job, layout: Layout) -> Iterator[list[Node]]:
    """Each part of the main line, from the source, followed by what is on its sidearm."""
    first = layout.line[0]
    yield [_node("source", "Source", Symbol.SOURCE, f"on unit {first.number}'s input")]
    for unit in layout.line:
        n, meter = unit.number, unit.meter.role.label
        label, part = f"Unit {n}\n{unit.coupling_db:g} dB", f"unit {n} ({unit.coupling_db:g} dB)"
        arm = [_node(f"unit_{n}", label, Symbol.COUPLER, IN_LINE, part)]
        if job.attenuated:
            name = "Attenuator 1" if n == 1 else "Isolator, att. 2"
            part = "attenuator 1" if n == 1 else "the isolator with attenuator 2 behind it"
            label = f"{name}\n{layout.attenuation_db(job, unit):g} dB"
            arm += [_node(f"attenuator_{n}", label, Symbol.ATTENUATOR, f"on {unit.sidearm}", part)]
        end = meter, Symbol.METER, _meter_place(job, unit), meter
        if not layout.has_meter(job, unit):
            end = "Termination", Symbol.LOAD, f"on {unit.sidearm}", "a termination"
        yield [*arm, _node(f"meter_{n}", *end)]
        if unit is first and layout.reflectometer is not None:
            after = f"{IN_LINE} after unit {n}"
            yield [_node("tuner_b", "Tuner B", Symbol.TUNER, after, "tuner B")]
            detector = _node("reverse_detector", "Reverse\ndetector", Symbol.METER, _ON_REVERSE)
            yield [_node("reverse", "Reverse\ncoupler", Symbol.COUPLER, after), detector]
            yield [_node("tuner_a", "Tuner A", Symbol.TUNER, after, "tuner A")]
    standard = _node("standard", *_OUTPUTS["standard"], _ON_DEVICE)
    if layout.output != "device":
        yield [_node("output", *_OUTPUTS[layout.output], ON_OUTPUT)]
    elif job.answer("device") == "coupler":
        yield [_node("output", "Coupler\nunder test", Symbol.COUPLER, ON_OUTPUT), standard]
        yield [_node("device_load", "Device's\nload", Symbol.LOAD, "on the through port")]
    else:
        yield [_node("output", "Attenuator\nunder test", Symbol.ATTENUATOR, ON_OUTPUT)]
        yield [standard]


def _node(key: str, label: str, symbol: Symbol, place: str, part: str = "") -> Node:
    return Node(key, label, symbol, 0, 0, part or f"the {' '.join(label.lower().split())}", place)
