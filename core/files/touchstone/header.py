"""The option line and the version 2 keywords (Touchstone File Format Specification 2.1)."""

import re
from dataclasses import dataclass, field

from core.errors import InputError
from core.quantities.numbers import quote
from core.quantities.units import HERTZ

MOST_PORTS = 32

_EXAMPLE = '"# GHz S MA R 50"'
_OPTIONS = {
    **dict.fromkeys(HERTZ, "unit"),
    **dict.fromkeys("syzgh", "parameter"),
    **dict.fromkeys(("ma", "db", "ri"), "form"),
}


@dataclass(frozen=True)
class Options:
    unit: str = "ghz"
    parameter: str = "s"
    form: str = "ma"
    reference_ohm: tuple[complex, ...] = (50.0,)
    defaults_used: tuple[str, ...] = field(default=(), compare=False)


@dataclass
class Header:
    """What the lines read so far have said about the data."""

    options: Options | None = None
    version: int = 1
    ports: int | None = None
    points: int | None = None
    s21_first: bool | None = None
    matrix: str = "full"
    reference_ohm: list[complex] | None = None

    def take_options(self, line: str) -> None:
        options = _parse_options(line)
        if self.options not in (None, options):
            raise InputError(
                "A second option line contradicts the first, as if two files were joined. "
                "Keep one sweep in each file."
            )
        self.options = options

    def take_keyword(self, keyword: str, value: str) -> None:
        match keyword:
            case "version":
                if not re.fullmatch(r"[12]([.,][0-9])?", value):
                    raise InputError(f"Version {quote(value)} is unknown. Save as Touchstone 2.")
                self.version = int(value[0])
            case "number of ports":
                self.ports = _count(value, MOST_PORTS)
            case "number of frequencies":
                self.points = _count(value, 10**9)
            case "two port data order" | "two port order":
                order = re.sub(r"[s_,\-\s]", "", value)
                if order not in ("2112", "1221"):
                    raise InputError(f"The order {quote(value)} is unknown. Write 21_12 or 12_21.")
                self.s21_first = order == "2112"
            case "matrix format":
                if value not in ("full", "lower", "upper"):
                    raise InputError(
                        f"The matrix format {quote(value)} is unknown. Write Full, Lower or Upper."
                    )
                self.matrix = value
            case "reference":
                self.reference_ohm = [*(self.reference_ohm or ()), *map(_ohms, value.split())]
            case "number of noise frequencies":
                pass
            case "mixed mode order":
                raise InputError("The data is mixed-mode. Export single-ended S-parameters.")
            case _:
                raise InputError(
                    f"The keyword {quote(keyword)} is unknown. Correct it, or export the file "
                    "again as Touchstone 1."
                )


def _parse_options(line: str) -> Options:
    """The words may come in any order, and any may be left out."""
    found: dict[str, str] = {}
    ohms: list[complex] = []
    spaced = " ".join(re.sub(r"[;#=]|,(?![0-9])|(?<![0-9]),|ohms?\b", " ", line).split())
    for word in re.sub(r"\br(?=[ (0-9]|$)", " ", spaced).split():
        if word in _OPTIONS and found.setdefault(_OPTIONS[word], word) == word:
            continue
        if not word.lstrip("(")[:1].isdigit():
            raise InputError(
                f"{quote(word)} does not belong in the option line. Write it like {_EXAMPLE}, "
                'and begin comments with "!".'
            )
        ohms.append(_ohms(word))
    if found.get("parameter") in ("g", "h"):
        raise InputError("The file holds G- or H-parameters. Export S-parameters.")
    defaults = {"unit": "frequencies in GHz", "form": "magnitude and angle"}
    if not ohms and re.search(r"\br\b", spaced):
        defaults["reference"] = "50 Ω for the impedance missing after R"
    return Options(
        found.get("unit", "ghz"),
        found.get("parameter", "s"),
        found.get("form", "ma"),
        tuple(ohms) or (50.0,),
        tuple(meaning for option, meaning in defaults.items() if option not in found),
    )


def _ohms(word: str) -> complex:
    """scikit-rf writes a reference as Python does a complex number: (50+0j)."""
    number = r"[0-9]{1,9}([.,][0-9]{0,30})?(e[+-]?[0-9]{1,3})?"
    if re.fullmatch(rf"\+?{number}([+-]{number}j)?", word.strip("()")):
        value = complex(word.strip("()").replace(",", "."))
        if value.real >= 0.01 and abs(value) <= 1e5:
            return value
    raise InputError(f"{quote(word)} is not a reference impedance. Give it in ohms, like 50.")


def _count(value: str, most: int) -> int:
    if not re.fullmatch("[0-9]{1,9}", value) or not 1 <= int(value) <= most:
        raise InputError(f"{quote(value)} is not a count from 1 to {most}. Correct the keyword.")
    return int(value)
