"""What the forms settled."""

from dataclasses import dataclass
from functools import cached_property

from core.methods.direct_comparison import MONITOR, SENSOR, STANDARD
from core.procedure.generator import GENERATOR
from core.procedure.job import BaseJob
from core.procedure.meters import Meter
from core.quantities.parse import parse_frequencies
from core.records.equipment import Equipment, EquipmentKind

SETUP, EQUIPMENT, REFLECTIONS = "setup", "equipment", "reflections"
DIRECT, STORED, FEED_THROUGH = "direct", "stored", "feed-through"
"""The jobs: a sensor against a standard or a stored feed-through, or the making of one."""
REFERENCE_HZ = 50e6


@dataclass(frozen=True)
class Job(BaseJob):
    FORMS = (SETUP, EQUIPMENT, GENERATOR, REFLECTIONS)

    @property
    def kind(self) -> str:
        return self.answer("job")

    @property
    def relative(self) -> bool:
        return self.answer("factor") == "relative"

    @property
    def adapted(self) -> bool:
        return self.answer("adapter") == "yes"

    @property
    def connections(self) -> range:
        return range(1, int(self.answer("connections")) + 1)

    @cached_property
    def frequencies_hz(self) -> tuple[float, ...]:
        """All that are read. The reference comes first, and has no result of its own."""
        wanted = parse_frequencies(self.answer("frequencies"))
        return tuple(dict.fromkeys((REFERENCE_HZ, *wanted))) if self.relative else wanted

    @property
    def splitter(self) -> Equipment:
        return self.picked["feed_through" if self.kind == STORED else "splitter"]

    @cached_property
    def monitor(self) -> Meter:
        return Meter(MONITOR, self.picked["feed_through" if self.kind == STORED else "monitor"])

    @cached_property
    def compared(self) -> tuple[Meter, ...]:
        """What goes on the test port, in turn. The sensor need not be in the register."""
        meters = [Meter(STANDARD, self.picked["standard"])] if self.kind != STORED else []
        if self.kind != FEED_THROUGH:
            sensor = Equipment(
                id="",
                kind=EquipmentKind.SENSOR,
                name="the sensor",
                max_power_w=self.power_w("sensor_rating"),
                reading_limit=self.answer("sensor_reading"),
            )
            meters.append(Meter(SENSOR, sensor))
        return tuple(meters)

    @property
    def level_w(self) -> float:
        """At the splitter's input."""
        return self.power_w("level") * 10 ** ((self.splitter.insertion_loss_db or 0.0) / 10)

    @property
    def monitor_w(self) -> float:
        return self.level_w / 10 ** ((self.splitter.coupling_db or 0.0) / 10)

    def ratio(self, meter: str, connection: int, frequency_hz: float) -> float:
        """What a meter on the test port indicated, over the monitor."""
        taken = self.taken(f"{meter}_{connection}", frequency_hz)
        return taken.mean(meter) / taken.mean(MONITOR.name)
