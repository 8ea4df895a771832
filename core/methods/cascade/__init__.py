"""Cascade coupler: carrying a milliwatt standard up to high power (Bramall)."""

from core.methods.method import Method
from core.procedure.roles import SOURCE

METHOD = Method(
    key="cascade",
    title="Cascade coupler",
    measures="High power, a wattmeter's error, coupling or linearity, from a 10 mW standard.",
    needs="A power standard, couplers with sidearm meters, and a high-power load.",
    source="K. E. Bramall, J. Res. NBS 75C, nos. 3 and 4 (1971)",
    names={"cascade-power": {}, "cascade-coupling": {}},
    roles=(SOURCE,),
)
