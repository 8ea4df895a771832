"""Hybrid mismatch: the small reflection of a waveguide joint (Pomeroy)."""

from core.methods.method import Method
from core.procedure.roles import SOURCE

METHOD = Method(
    key="hybrid",
    title="Hybrid mismatch",
    measures="The small reflection of a waveguide joint or fitting.",
    needs="A hybrid junction, a calibrated attenuator, a shorting plate and a termination.",
    source="A. F. Pomeroy, Precision Measurement of Impedance Mismatches in Waveguide",
    names={"hybrid-mismatch": {}},
    roles=(SOURCE,),
)
