"""A quantity in D-SI, as columns with the headings and cells that a table would have."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from core.errors import InputError
from core.files.tables.headings import understand

_UNITS = {
    r"\one": "linear",
    r"\watt\watt\tothe{-1}": "linear",
    r"\watt\per\watt": "linear",
    r"\percent": "%",
    r"\decibel": "dB",
    r"\deci\bel": "dB",
    r"\degree": "deg",
    r"\radian": "rad",
    r"\hertz": "Hz",
    r"\second\tothe{-1}": "Hz",
    r"\kilo\hertz": "kHz",
    r"\mega\hertz": "MHz",
    r"\giga\hertz": "GHz",
}
_PARTS = {
    "value": "",
    "valueReal": "real",
    "valueImag": "imaginary",
    "valueMagnitude": "magnitude",
    "valuePhase": "phase",
}
_FORMS = ("real", "complex", "constant", "realListXMLList", "complexListXMLList")


@dataclass(frozen=True)
class Series:
    heading: str
    cells: list[str]


def name_of(element: Element | None) -> str:
    """In a language that is understood, or else in English."""
    contents = [] if element is None else element.findall("name/content")
    contents.sort(key=lambda c: (not understand(c.text or "").is_understood, c.get("lang") != "en"))
    return " ".join((contents[0].text or "").split()) if contents else ""


def series_of(quantity: Element, above: Sequence[Element]) -> list[Series]:
    """Its values, each followed by its uncertainty. `above` are what holds it, nearest first."""
    # A hybrid gives the same values in several units.
    holder = quantity.find("hybrid")
    holder = quantity if holder is None else holder
    numbers = [e for e in holder if e.tag in _FORMS][:1] or [
        element for path in ("real", "complex") for element in holder.iterfind(f"list//{path}")
    ]
    if not numbers:
        return []
    name = name_of(quantity) or numbers[0].findtext("label", "")
    name = name or re.sub(r"\b[a-z]+_", "", quantity.get("refType", ""))
    if understand(name).quantity is None:
        names = (outer for outer in map(name_of, above) if understand(outer).quantity)
        name = f"{next(names, '')} {name}".strip()
    common = holder.findtext("list//listUnit", "")
    found = []
    for tag, part in _PARTS.items():
        cells = [cell for number in numbers for cell in _listed(number, tag)]
        unit_tag = "unitPhase" if part == "phase" else "unit"
        units = [_unit(u) for number in numbers for u in _listed(number, unit_tag) or [common]]
        if cells and all(unit.endswith("Hz") for unit in units):
            cells = [f"{c} {u}" for c, u in zip(cells, _for_each(units, cells), strict=True)]
            found.append(Series("Frequency" if re.search("(?i)fre[qk]|^$", name) else name, cells))
        elif cells:
            found.append(
                Series(
                    f"{name} {part} ({' or '.join(dict.fromkeys(units))})".replace("  ", " "), cells
                )
            )
            if len(set(units)) > 1:
                raise InputError(
                    f"The unit of {name} changes from point to point. Type its values."
                )
        if cells and part not in ("real", "phase"):
            found += _uncertainty(quantity, numbers, cells)
    return found


def _uncertainty(quantity: Element, numbers: list[Element], values: list[str]) -> list[Series]:
    cells = [cell for number in numbers for cell in _stated(number) or [""]]
    if any(cells):
        return [Series("±", _for_each(cells, values))]
    for relative in quantity.iterfind("relativeUncertainty/*"):
        unit = "".join(map(_unit, _listed(relative, "unit")[:1]))
        return [
            Series(f"Relative uncertainty ({unit})", _for_each(_listed(relative, "value"), values))
        ]
    return []


def _stated(number: Element) -> list[str]:
    if standard := _listed(number, ".//valueStandardMU") or _listed(number, ".//standardUnc"):
        return [f"{each} (k = 1)" for each in standard]
    if expanded := _listed(number, ".//valueExpandedMU") or _listed(number, ".//uncertainty"):
        factors = _listed(number, ".//coverageFactor")
        if not factors:
            return expanded
        expanded = expanded * len(factors) if len(expanded) == 1 else expanded
        return [
            f"{u} (k = {k})" for u, k in zip(expanded, _for_each(factors, expanded), strict=True)
        ]
    entries = [e for e in number.iter() if e.tag in ("covariance", "covarianceXMLList")]
    if len(entries) != 4:
        return []
    # The first variance is the magnitude's. Of the real and the imaginary part, the larger serves.
    is_polar = bool(_listed(number, "valueMagnitude"))
    first, last = (_listed(entry, "value") for entry in (entries[0], entries[0 if is_polar else 3]))
    try:
        pairs = zip(map(float, first), map(float, last), strict=True)
        return [f"{math.sqrt(max(pair)):.6g} (k = 1)" for pair in pairs]
    except ValueError:
        raise InputError("A covariance is not valid. Ask for a corrected certificate.") from None


def _listed(element: Element, path: str) -> list[str]:
    return (element.findtext(path) or element.findtext(f"{path}XMLList") or "").split()


def _for_each(cells: list[str], values: list[str]) -> list[str]:
    """D-SI lets one entry stand for a whole list."""
    if len(cells) not in (1, len(values)):
        raise InputError(
            f"A list of {len(values)} values has {len(cells)} units or uncertainties. Ask the "
            "laboratory for a corrected certificate."
        )
    return cells * len(values) if len(cells) == 1 else cells


def _unit(unit: str) -> str:
    return _UNITS.get(unit, f"unit {unit or 'missing'}".replace("\\", " "))
