"""Direct comparison: a power sensor's calibration factor, from a standard's."""

from functools import partial
from typing import TYPE_CHECKING, Any

from core.methods.method import Batch, Method, Registrable
from core.procedure.roles import ANALYSER, SOURCE, Role, RoleKind
from core.records.equipment import EquipmentKind

if TYPE_CHECKING:
    from core.records.run import Run

STANDARD = Role("standard", RoleKind.POWER_METER, "Power standard")
SENSOR = Role("sensor", RoleKind.POWER_METER, "Sensor under test")
MONITOR = Role("monitor", RoleKind.POWER_METER, "Monitor")


def _ratings(run: "Run") -> dict[str, Any]:
    """A feed-through standard has the losses of its splitter and the range of its monitor."""
    if (form := run.accepted.get("equipment")) is None:
        return {}
    of_monitor = {"min_power_w", "max_power_w", "damage_w", "reading_limit"}
    losses = form.equipment["splitter"].model_dump(include={"coupling_db", "insertion_loss_db"})
    setting = {"meter_applies_factor": bool(form.factors[MONITOR.name].applied)}
    return losses | form.equipment["monitor"].model_dump(include=of_monitor) | setting


_of_sensor = partial(
    Registrable,
    gives="calibration-factor",
    kind=EquipmentKind.SENSOR,
    name="Power sensor",
    reflection="sensor",
    measures_reflection=lambda run: any(
        form.answers.get("sensor_reflection") in ("file", "analyser")
        for form in run.accepted.values()
    ),
)

METHOD = Method(
    key="direct_comparison",
    title="Direct comparison",
    measures="The calibration factor of a power sensor, over a band.",
    needs="A power standard, and a splitter or coupler with a monitor.",
    source="Direct comparison at a levelled test port, as in EA-4/02 M, example S6",
    names={"direct-comparison": {}},
    roles=(SOURCE, STANDARD, SENSOR, MONITOR, ANALYSER),
    to_register=(
        _of_sensor(result="calibration_factor", label="The sensor's calibration factor"),
        _of_sensor(result="relative_factor", label="The sensor's factor, relative to 50 MHz"),
        Registrable(
            result="feed_through_factor",
            label="The feed-through standard's factor",
            gives="calibration-factor",
            kind=EquipmentKind.FEED_THROUGH,
            name="Feed-through standard",
            reflection="generator",
            measures_reflection=lambda run: True,
            ratings=_ratings,
        ),
    ),
    batch=Batch(
        "Next sensor",
        ("sensor_entry", "sensor_file", "sensor_value"),
        lambda run: "sensor" in run.points[0].worksheet,
    ),
)
