"""Hybrid mismatch: the small reflection of a waveguide joint (Pomeroy)."""

from core.methods.method import Method, Registrable
from core.procedure.roles import SOURCE, Role, RoleKind
from core.records.equipment import EquipmentKind

INDICATOR = Role("hybrid_indicator", RoleKind.NULL_DETECTOR, "Indicator")
ATTENUATOR = Role(
    "hybrid_attenuator", RoleKind.ATTENUATOR, "Attenuator", INDICATOR.name, indicator_w=1e-8
)
DETECTOR = Role("hybrid_detector", RoleKind.POWER_METER, "Calibrated detector")

METHOD = Method(
    key="hybrid",
    title="Hybrid mismatch",
    measures="The small reflection of a waveguide joint or fitting.",
    needs="A hybrid junction, a calibrated attenuator, a shorting plate and a termination.",
    source="A. F. Pomeroy, Precision Measurement of Impedance Mismatches in Waveguide",
    names={"hybrid-mismatch": {}},
    roles=(SOURCE, ATTENUATOR, INDICATOR, DETECTOR),
    to_register=(
        Registrable(
            result="reflection",
            label="The item's reflection",
            gives="reflection",
            kind=EquipmentKind.LOAD,
            name="Load",
        ),
        Registrable(
            result="termination_reflection",
            label="The termination's reflection",
            gives="reflection",
            kind=EquipmentKind.LOAD,
            name="Termination",
            of_item=False,
        ),
    ),
)
