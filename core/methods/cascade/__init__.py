"""Cascade coupler: carrying a milliwatt standard up to high power (Bramall)."""

from functools import partial

from core.methods.cascade.coefficient import power_coefficient
from core.methods.method import Method, Registrable
from core.procedure.roles import SOURCE, Role, RoleKind
from core.records.equipment import EquipmentKind

STANDARD = Role("standard", RoleKind.POWER_METER, "Power standard")
SIDEARMS = tuple(Role(f"sidearm_{n}", RoleKind.POWER_METER, f"Meter {n}") for n in range(1, 7))
"""One for each unit, or the first two moved along."""
ATTENUATORS = tuple(Role(f"attenuator_{n}", RoleKind.ATTENUATOR, f"Attenuator {n}") for n in (1, 2))
WATTMETER = Role("wattmeter", RoleKind.POWER_METER, "Wattmeter")
REVERSE = Role("reverse_detector", RoleKind.NULL_DETECTOR, "Reverse detector")

METHOD = Method(
    key="cascade",
    title="Cascade coupler",
    measures="High power, a wattmeter's error, coupling or linearity, from a 10 mW standard.",
    needs="A power standard, couplers with sidearm meters, and a high-power load.",
    source="K. E. Bramall, J. Res. NBS 75C, nos. 3 and 4 (1971)",
    names={"cascade-power": {"job": "unit"}, "cascade-coupling": {"job": "coupling"}},
    roles=(SOURCE, STANDARD, *SIDEARMS, *ATTENUATORS, WATTMETER, REVERSE),
    to_register=tuple(
        Registrable(
            result="nonlinearity",
            key=f"nonlinearity_{number}",
            label=f"The change with power of unit {number}'s coupler",
            gives=partial(power_coefficient, number),
            kind=EquipmentKind.COUPLER,
            name="Coupler",
            of_item=False,
        )
        for number in (2, 1)
    ),
)
