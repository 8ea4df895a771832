"""The standard tuners, as procedures and virtual set-ups both describe them."""

from core.procedure.goals import Control, Tuner, TunerKind

CARRIAGE_TRAVEL_MM = 35.0
"""Over half a guide wavelength at the bottom of the WR-90 band."""
SCREW_TRAVEL_MM = 8.0


def standard_tuner(key: str, label: str) -> Tuner:
    """A slide-screw tuner, whose controls have the keys `KEY.position` and `KEY.depth`."""
    controls = ("position", CARRIAGE_TRAVEL_MM), ("depth", SCREW_TRAVEL_MM)
    return _tuner(key, label, TunerKind.SLIDE_SCREW, *controls)


def e_h_tuner(key: str, label: str) -> Tuner:
    """An E-H tuner. Its keys are the same: `KEY.position` is the E plunger, `KEY.depth` the H."""
    controls = ("E plunger", CARRIAGE_TRAVEL_MM), ("H plunger", CARRIAGE_TRAVEL_MM)
    return _tuner(key, label, TunerKind.E_H, *controls)


def _tuner(
    key: str, label: str, kind: TunerKind, first: tuple[str, float], second: tuple[str, float]
) -> Tuner:
    one, other = (
        Control(key=f"{key}.{part}", label=f"{label} {name}", unit="mm", low=0.0, high=travel)
        for part, (name, travel) in (("position", first), ("depth", second))
    )
    return Tuner(key, label, (one, other), kind)
