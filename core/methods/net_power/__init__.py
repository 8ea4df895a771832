"""Net power: the power that a load takes, through a dual coupler (Kanda and Orr)."""

from core.methods.method import Method
from core.procedure.roles import SOURCE, Role, RoleKind

FORWARD = Role("forward", RoleKind.POWER_METER, "Forward meter")
"""Also the only meter, where one sensor is moved between the ports."""
REFLECTED = Role("reflected", RoleKind.POWER_METER, "Reflected meter")
CLOSING = Role("closing", RoleKind.POWER_METER, "Check meter")

METHOD = Method(
    key="net_power",
    title="Net power",
    measures="The power into an antenna or other load, and an amplifier's compression.",
    needs="A dual directional coupler, one or two sensors, a short and a termination.",
    source="M. Kanda and R. D. Orr, A Radio-Frequency Power Delivery System, NBS",
    names={"net-power": {}},
    roles=(SOURCE, FORWARD, REFLECTED, CLOSING),
)
