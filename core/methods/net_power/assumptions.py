"""What Kanda and Orr's derivation takes as perfect."""

from core.methods.net_power.worksheet import Worksheet
from core.worksheet.assumption import CONNECTIONS, HARMONICS, Assumption


def _calibrates(sheet: Worksheet) -> bool:
    return sheet.variant == "self-calibration"


ASSUMPTIONS = (
    Assumption(
        what="The meters are linear",
        keys=("limits.forward_reading", "limits.linearity"),
        line="forward reading",
    ),
    Assumption(
        what="The sensors have the efficiency of their certificates",
        keys=("limits.forward_sensor", "limits.sensor_mismatch"),
        line="ensor's efficiency",
    ),
    Assumption(
        what="The sensors are matched", keys=("gamma.forward_meter",), line="Meters' reflections"
    ),
    Assumption(
        what="The coupler is ideal",
        keys=("system.s23",),
        line="mismatch and directivity",
        when=_calibrates,
    ),
    Assumption(
        what="The coupler's file is exact",
        keys=("limits.transmission",),
        line="Coupler's transmission",
        when=lambda sheet: not _calibrates(sheet),
    ),
    Assumption(
        what="The short reflects everything",
        keys=("limits.short",),
        line="Short's reflection",
        condition="The short's reflection is taken as exact.",
        when=_calibrates,
    ),
    Assumption(
        what="The sensors that calibrated are those that measure",
        keys=("replaced.forward.reading", "replaced.reflected.reading"),
        line="Earlier",
        when=lambda sheet: sheet.replaced is not None,
    ),
    Assumption(
        what="The coupler is the one that was calibrated",
        check="another coupler",
        when=_calibrates,
    ),
    Assumption(
        what="The coupler and its cables have not changed since",
        keys=("limits.ageing",),
        line="Ageing",
        condition="The coupler and its cables are taken as unchanged since their calibration.",
    ),
    Assumption(
        what="The coupler does not change with power",
        keys=("limits.nonlinearity",),
        line="Linearity of the coupler",
        condition="The coupler is taken to be the same at every power.",
    ),
    Assumption(
        what="The two readings of a pair are simultaneous",
        keys=("limits.drift",),
        line="Drift",
        check="source is drifting",
        condition="The two readings of each pair are taken as simultaneous.",
    ),
    Assumption(
        what="The generator's steps are exact",
        keys=("limits.generator",),
        line="Generator's steps",
        when=lambda sheet: bool(sheet.saturation or sheet.compression),
    ),
    HARMONICS,
    CONNECTIONS,
)
