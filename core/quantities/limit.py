"""How far a value may be out: a specification's limit, or a certificate's U with its k."""

import math
import re
from dataclasses import dataclass

from core.errors import InputError
from core.quantities import units
from core.quantities.numbers import quote, split_unit, tidy, to_decimal, to_float

_EXAMPLE = "0.09 % + 0.1 uW"
_COVERAGE = re.compile(
    r"[,;]? ?(?:at |with )?\(? ?k ?= ?([0-9]+(?:[.,][0-9]+)?)(?:[,;] (?:p ?= ?)?[0-9.]+ ?%)? ?\)?$",
    re.IGNORECASE,
)
_LEAD = re.compile(r"(?P<expanded>U ?[=:]? ?)?(?:±|\+/?-)? ?", re.IGNORECASE)


@dataclass(frozen=True)
class Limit:
    """A relative part plus an absolute part. `Limit()` is no error at all."""

    relative: float = 0.0
    """A fraction of the value."""
    absolute: float = 0.0
    unit: str = ""
    """Of the absolute part: "W", "dB", "ohm", "Hz", "m", or "" for a plain number."""
    coverage_factor: float | None = None
    """None for the half-width of a rectangular distribution; k for a normal one stated as U."""

    @property
    def is_rectangular(self) -> bool:
        return self.coverage_factor is None

    def half_width(self, value: float, unit: str | None = None) -> float:
        """The limit, or U, at `value`.

        Give the value's `unit` to have a limit in another unit refused. Decibels on a power or a
        plain power ratio are converted, by the wider, upward side.
        """
        absolute = self.absolute
        if absolute and unit is not None and unit != self.unit:
            if self.unit != "dB" or unit not in ("W", ""):
                stated = f"is in {self.unit}" if self.unit else "has no unit"
                wanted = f"in {unit}" if unit else "as a plain number"
                raise InputError(
                    f"The limit {stated}, which does not fit. Give it {wanted} or in %."
                )
            absolute = abs(value) * (10 ** (absolute / 10) - 1)
        return self.relative * abs(value) + absolute

    def standard_uncertainty(self, value: float, unit: str | None = None) -> float:
        """JCGM 100:2008, 4.3.3 and 4.3.7."""
        return self.half_width(value, unit) / (self.coverage_factor or math.sqrt(3))


def parse_limit(text: str | float) -> Limit:
    """Read "0.2 %", "0.1 dB", "0.09 % + 0.1 uW", "0.002" or "U = 0.011 (k = 2)"."""
    spelt = tidy(text, _EXAMPLE)
    coverage_factor = None
    if coverage := _COVERAGE.search(spelt):
        coverage_factor = to_float(to_decimal(coverage[1]))
        if not 1 <= coverage_factor <= 20:
            raise InputError(f"In {quote(text)}, k is not between 1 and 20. It is usually 2.")
        spelt = spelt[: coverage.start()].strip()
    if lead := _LEAD.match(spelt):
        if lead["expanded"] and coverage_factor is None:
            raise InputError(
                f'{quote(text)} lacks its coverage factor. Add it from the certificate: "(k = 2)".'
            )
        spelt = spelt[lead.end() :]
    if spelt.startswith("(") and spelt.endswith(")"):
        spelt = spelt[1:-1]
    terms = [_term(term.strip(), text) for term in re.split(r"(?<=[^eE])\+", spelt)]
    relative = [size for size, unit in terms if unit == "%"]
    absolute = [(size, unit) for size, unit in terms if unit != "%"]
    if len(relative) > 1 or len(absolute) > 1:
        raise InputError(
            f'{quote(text)} has two parts of one kind. Add them up, and write it like "{_EXAMPLE}".'
        )
    size, unit = absolute[0] if absolute else (0.0, "")
    if sum(relative) > 1 or size > (100 if unit == "dB" else 1e12):
        raise InputError(f"{quote(text)} is too wide for a limit. Check the number and the unit.")
    return Limit(sum(relative, 0.0), size, unit, coverage_factor)


def _term(term: str, text: object) -> tuple[float, str]:
    if not term:
        raise InputError(f'{quote(text)} is incomplete. Write it like "{_EXAMPLE}".')
    number, unit = split_unit(term, _EXAMPLE)
    if number < 0:
        raise InputError(f"{quote(text)} is negative. Give a limit without its sign.")
    unit = re.sub(r" ?(of )?(reading|rdg|value)$", "", unit, flags=re.IGNORECASE)
    lower = unit.lower()
    for name, scale in (
        ("", None if unit else 0),
        ("%", units.PARTS.get(lower)),
        ("dB", 0 if lower == "db" else None),
        ("W", units.watts(unit)),
        ("ohm", units.ohms(unit)),
        ("Hz", units.HERTZ.get(lower)),
        ("m", units.METRES.get(lower)),
    ):
        if scale is None:
            continue
        if unit == "MW":
            raise InputError(f"{quote(text)} is in megawatts. Write mW, or kW if that is meant.")
        return to_float(number, scale), name
    raise InputError(
        f'{quote(text)} is not a limit. Write it like "0.2 %", "0.1 dB", "{_EXAMPLE}" or '
        '"0.5 % (k = 2)".'
    )
