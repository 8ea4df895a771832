"""What a column can hold, and what its heading says that it holds."""

import re
from dataclasses import dataclass
from enum import StrEnum

from core.quantities.numbers import DecimalMark


class Role(StrEnum):
    IGNORED = "Not used"
    FREQUENCY = "Frequency"
    EFFICIENCY = "Efficiency"
    CALIBRATION_FACTOR = "Calibration factor"
    FACTOR = "Factor: which kind?"
    FACTOR_LIMIT = "Factor's uncertainty"
    REFLECTION = "Reflection"
    PHASE = "Reflection's phase"
    REAL = "Reflection, real"
    IMAGINARY = "Reflection, imaginary"
    REFLECTION_LIMIT = "Reflection's uncertainty"
    LIMIT = "Uncertainty: of what?"


FACTORS = (Role.EFFICIENCY, Role.CALIBRATION_FACTOR, Role.FACTOR)
LIMITS = (Role.FACTOR_LIMIT, Role.REFLECTION_LIMIT, Role.LIMIT)
UNSETTLED = (Role.FACTOR, Role.LIMIT)
"""Roles that stand for a question."""
UNITS: dict[Role, tuple[str, ...]] = {
    Role.FREQUENCY: ("GHz", "MHz", "kHz", "Hz"),
    **dict.fromkeys(FACTORS, ("%", "fraction", "dB", "dB of loss")),
    Role.FACTOR_LIMIT: ("%", "percentage points", "fraction", "dB"),
    Role.REFLECTION: ("magnitude", "VSWR", "dB"),
    Role.PHASE: ("degrees", "radians"),
    Role.REFLECTION_LIMIT: ("magnitude", "%"),
}
RECTANGULAR = "limit"


@dataclass(frozen=True)
class Column:
    role: Role = Role.IGNORED
    unit: str = ""
    """One of `UNITS[role]`, for the cells that name none; "" where it is not known."""
    coverage: str = ""
    """For an uncertainty: "k = 2" and the like, or `RECTANGULAR`; "" where it is not known."""


@dataclass(frozen=True)
class Mapping:
    columns: tuple[Column, ...]
    decimal_mark: DecimalMark | None = None
    """Settles numbers such as 1,234."""

    def find(self, *roles: Role) -> int | None:
        return next((i for i, column in enumerate(self.columns) if column.role in roles), None)


_ROLES = (
    (
        Role.FACTOR_LIMIT,
        r"\bunc(?!orr|al)|unsicher|incert|limit|toler|accuracy|error|±|\+/-|^u\b|^uc\b",
    ),
    (Role.PHASE, r"phase|angle|\bang\b|\barg\b|winkel|∠|\bphi\b|φ|θ"),
    (Role.REAL, r"\breal\b|\bre\b"),
    (Role.IMAGINARY, r"\bimag|\bim\b"),
    (Role.REFLECTION, r"refl|réfl|gamma|γ|\brho\b|ρ|swr|\bs ?11\b|return ?loss|\brl\b|\bmag"),
    (Role.EFFICIENCY, r"effici|\beff\b|\beta\b|η|wirkungsgrad"),
    (Role.CALIBRATION_FACTOR, r"\b[ck]al\w*\.? ?fa[ck]t|\bcf\b|\bkb\b|^k\b(?! ?=)|étalonnage"),
    (Role.FACTOR, r"(?<!coverage )fa[ck]tor|correction"),
    (Role.FREQUENCY, r"fr[eé][qck]|^f\b|^\W*[kmg]?hz\W*$"),
)


def roles_named(heading: str) -> list[Role]:
    """Every role that a heading's words point to, the most specific first."""
    words = _words(heading)
    found = [role for role, pattern in _ROLES if re.search(pattern, words)]
    return found or ([Role.PHASE] if re.search(r"\bdeg|°(?! ?[cf])", words) else [])


def unit_named(heading: str, role: Role) -> str:
    words = _words(heading)
    # "95 % confidence" is not the unit.
    words = re.sub(r"[0-9] ?%", "", words)
    if role is Role.FREQUENCY:
        return next((u for u in UNITS[role] if re.search(rf"\b{u.lower()}\b", words)), "")
    for unit, pattern in (
        ("VSWR", r"swr"),
        ("dB", r"\bdb\b|return ?loss|\brl\b"),
        ("%", r"%|per ?cent|\bpct\b"),
        ("radians", r"\brad"),
        ("degrees", r"deg|°|\bgrad\b"),
        ("fraction", r"fraction|ratio\b|\blin|w/w"),
    ):
        if unit in UNITS.get(role, ()) and re.search(pattern, words):
            return unit
    return ""


def coverage_named(text: str) -> str:
    stated = {
        k.replace(",", ".") for k in re.findall(r"\bk ?= ?([0-9](?:[.,][0-9]+)?)", text.lower())
    }
    return f"k = {float(stated.pop()):g}" if len(stated) == 1 else ""


def _words(heading: str) -> str:
    """ "CalFactor_pct" and "FreqGHz" as separate words."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=f)(?=[MG]Hz)", " ", heading[:300])
    return " ".join(spaced.replace("_", " ").lower().split())
