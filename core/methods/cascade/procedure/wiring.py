"""What the guard protects and watches in a layout."""

from collections.abc import Iterator

from core.methods.cascade import ATTENUATORS, SIDEARMS
from core.methods.cascade.procedure.diagram import diagram
from core.methods.cascade.procedure.job import LINEARITY, Job
from core.methods.cascade.procedure.layout import Layout
from core.methods.cascade.procedure.planner import Unit
from core.procedure.meters import ratings
from core.procedure.wiring import Rating, Watch, Wiring
from core.quantities.parse import parse_decibels

NO_STANDARD = "The standard is probably not on the output: the load or the short may be there."
NOT_ON_DEVICE = (
    "The standard is probably not on the device's low-power port, or the device is turned round "
    "or far from its nominal figure."
)
_STANDARD_LEFT = "The standard has probably been left on the output. Fit the load in its place."
_DEVICE_TOLERANCE_DB = 3.0


def wiring(job: Job, layout: Layout) -> Wiring:
    rated, watches = job.ratings(layout.line, layout.output), []
    for rating, watch in _meters(job, layout):
        rated += filter(None, [rating])
        watches.append(watch)
    if layout.output in ("tuning_load", "sliding_short"):
        rated += ratings([job.picked[f"{layout.reflectometer}{layout.output}"]])
    attenuated = layout.line if job.attenuated else ()
    return Wiring(
        diagram=diagram(job, layout),
        parts=_parts(job, layout),
        attenuations_db={
            ATTENUATORS[unit.number - 1].name: layout.attenuation_db(job, unit)
            for unit in attenuated
        },
        ratings=tuple(rated),
        watches=tuple(watches),
    )


def lost_sidearm(unit: Unit) -> str:
    return (
        f"{unit.meter.role.label} is probably not on the sidearm of unit {unit.number}, or that "
        "coupler is turned round, so that forward and reflected are swapped."
    )


def _meters(job: Job, layout: Layout) -> Iterator[tuple[Rating | None, Watch]]:
    """Those that should be off the line are watched too, and trip at the foot of their range."""
    fitted = {unit.meter.name: unit for unit in layout.line if layout.has_meter(job, unit)}
    for meter in job.meters:
        left = (
            f"A coupler has probably not been removed, and {meter.role.label} is still on its "
            "sidearm."
        )
        unit = fitted.get(meter.name)
        if unit is None:
            yield None, meter.watch(left, maximum_w=meter.low_w)
            continue
        loss_db = unit.coupling_db + layout.attenuation_db(job, unit)
        cause = f"{left} If not, two meters may be swapped."
        if job.attenuated:
            cause = f"Attenuator {unit.number} is probably not at its setting."
        lost = f"{lost_sidearm(unit)} If not, check the source."
        watch = meter.watch(cause, loss_db=loss_db + layout.loss_db(unit), lost_cause=lost)
        yield meter.rating(loss_db), watch
    if layout.reflectometer is not None:
        detector = job.reverse(layout.reflectometer)
        loss_db = parse_decibels(job.answer(f"{layout.reflectometer}reverse_coupling"))
        cause = "The sliding short may have been left on, or the reverse coupler turned round."
        yield detector.rating(loss_db), detector.watch(cause)
    if job.kind != LINEARITY:
        yield _standard(job, layout)


def _standard(job: Job, layout: Layout) -> tuple[Rating | None, Watch]:
    standard = job.standard
    if layout.output == "standard":
        cause = "A meter may be on the wrong sidearm, so that the level is set too high."
        watch = standard.watch(cause, loss_db=layout.loss_db(), lost_cause=NO_STANDARD)
        return standard.rating(0.0), watch
    if layout.output == "device":
        nominal_db = parse_decibels(job.answer("nominal"))
        watch = standard.watch(
            "The standard has probably been left on the output. Move it to the device.",
            loss_db=nominal_db + layout.loss_db(),
            lost_cause=NOT_ON_DEVICE,
        )
        return standard.rating(max(nominal_db - _DEVICE_TOLERANCE_DB, 0.0)), watch
    return None, standard.watch(_STANDARD_LEFT, maximum_w=standard.low_w)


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
