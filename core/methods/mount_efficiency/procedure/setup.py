"""What the set-up forms have settled."""

from collections.abc import Mapping
from dataclasses import dataclass

from core.methods.mount_efficiency import DETECTOR_3, DETECTOR_4
from core.methods.mount_efficiency.procedure import fields
from core.procedure.answers import answers_of
from core.procedure.fields import Field
from core.procedure.steps import Done
from core.quantities import parse
from core.records.equipment import Equipment

METHOD, EQUIPMENT, LEVELS = "method", "equipment", "levels"


@dataclass(frozen=True)
class Setup:
    variant: str
    arm: bool
    monitor: bool
    """Coupler Q and detector 4 are fitted."""
    fixed_short: bool
    """Ty is tuned and a reference short is read, rather than a sliding short's extremes."""
    resistances_ohm: tuple[float, float, float]
    guide: str
    frequencies_hz: tuple[float, ...]
    repeats: int
    equipment_fields: tuple[Field, ...]
    level_fields: tuple[Field, ...]
    answers: Mapping[str, str]
    """Of the equipment and levels forms."""
    equipment: Mapping[str, Equipment]

    @property
    def reference(self) -> str:
        """The role that levels are ratios to, if any."""
        return DETECTOR_4.name if self.monitor else ""

    @property
    def meters(self) -> tuple[str, ...]:
        return self.with_reference(DETECTOR_3.name)

    def with_reference(self, *roles: str) -> tuple[str, ...]:
        return (*roles, DETECTOR_4.name) if self.monitor else roles

    def decibels(self, key: str) -> float:
        return parse.parse_decibels(self.answers[key])

    def mount_power_w(self, *, low: bool = False) -> float:
        return parse.parse_power(self.answers["power" if self.arm and not low else "low_power"])

    def level_w(self, *, low: bool = False) -> float:
        """At the source."""
        return self.mount_power_w(low=low) * 10 ** (self.decibels("loss") / 10)

    @property
    def null_floor_w(self) -> float:
        detector = self.equipment.get("null_detector")
        return (detector and detector.min_power_w) or 0.0

    @property
    def readings(self) -> tuple[str, ...]:
        """The worksheet's keys for the readings of the mount."""
        return {"collinear": ("r1", "r3"), "symmetric": ("difference",)}.get(
            self.variant, ("r1", "r3", "difference")
        )


def read_setup(done: Done) -> Setup:
    method = answers_of(fields.METHOD_FIELDS, done.get(METHOD))
    arm = method.get("arm") != "absent"
    monitor = method.get("reference") != "source"
    fixed_short = method.get("full_reflection") != "sliding"
    equipment = fields.equipment_fields(
        analyser=method["variant"] == "impedance", monitor=monitor, fixed_short=fixed_short
    )
    levels = fields.level_fields(arm=arm, monitor=monitor, fixed_short=fixed_short)
    r1, r2, r3 = (parse.parse_resistance(method[key]) for key in ("r1", "r2", "r3"))
    return Setup(
        variant=method["variant"],
        arm=arm,
        monitor=monitor,
        fixed_short=fixed_short,
        resistances_ohm=(r1, r2, r3),
        guide=method.get("guide", ""),
        frequencies_hz=parse.parse_frequencies(method["frequencies"]),
        repeats=round(parse.parse_number(method.get("repeats", "1"))),
        equipment_fields=equipment,
        level_fields=levels,
        answers=answers_of(equipment, done.get(EQUIPMENT)) | answers_of(levels, done.get(LEVELS)),
        equipment=done[EQUIPMENT].equipment if EQUIPMENT in done else {},
    )
