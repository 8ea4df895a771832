"""What a column's heading says, word by word. A word that is not known is reported, not skipped."""

import re
import unicodedata
from dataclasses import dataclass
from enum import Enum, IntEnum, auto
from functools import lru_cache
from typing import Any


class Quantity(Enum):
    FREQUENCY = auto()
    EFFICIENCY = auto()
    CALIBRATION_FACTOR = auto()
    CORRECTION = auto()
    FACTOR = auto()
    """Of no stated kind."""
    COVERAGE_FACTOR = auto()
    REFLECTION = auto()
    TRANSMISSION = auto()
    OTHER = auto()
    """Known, and of no use here: a temperature, a row number, last year's value."""


class Part(Enum):
    MAGNITUDE = auto()
    PHASE = auto()
    REAL = auto()
    IMAGINARY = auto()


class Uncertainty(IntEnum):
    """Kinds of uncertainty. Of several for one value, the highest is the one to take."""

    COMPONENT = 1
    LIMIT = 2
    COMBINED = 3
    STANDARD = 4
    PLAIN = 5
    EXPANDED = 6
    ATTACHED = 7
    """Written "±", and so of the column before it and in the same unit."""


FACTOR_QUANTITIES = (
    Quantity.EFFICIENCY,
    Quantity.CALIBRATION_FACTOR,
    Quantity.CORRECTION,
    Quantity.FACTOR,
)
HERTZ_UNITS = ("GHz", "MHz", "kHz", "Hz")


@dataclass(frozen=True)
class Heading:
    quantity: Quantity | None = None
    part: Part | None = None
    uncertainty: Uncertainty | None = None
    units: tuple[str, ...] = ()
    coverage: str = ""
    """Such as "k = 2"."""
    port: str = ""
    flags: frozenset[str] = frozenset()
    unknown: str = ""
    """The words that are not understood, or that contradict the others."""

    @property
    def names_something(self) -> bool:
        return bool(self.quantity or self.part or self.uncertainty)

    @property
    def is_understood(self) -> bool:
        return self.names_something and not self.unknown

    @property
    def is_frequency(self) -> bool:
        return self.quantity is Quantity.FREQUENCY and not (self.unknown or self.uncertainty)

    def unit_among(self, choices: tuple[str, ...]) -> str:
        return next((unit for unit in self.units if unit in choices), "")


_UNCERTAINTY = r"(?:unc(?:ert\w*|rt|ty)?|(?:mess)?unsicherheit\w*|incert\w*|onzekerheid|mu|u)"
_K = r"(?:k|coverage factor(?: k)?|erweiterungsfaktor(?: k)?) ?(?:[=:≈]|of|is)? ?"
_STATED_K = re.compile(
    r"(?<![a-z])(?:k ?[=:≈] ?|^k |coverage factor\W{0,3}(?:k\W{0,3}|of |is )?)"
    r"([1-9](?:[.,][0-9]+)?)(?![0-9])|(?<![0-9.,])([123]) ?(?:σ|sigma)"
)
# Phrases come before the words that they hold. Each is matched as whole words, in lower case.
_WORDS: tuple[tuple[str, dict[str, Any]], ...] = (
    (r"(?:9[0-9]|68)(?:[.,][0-9]+)? ?%(?: (?:conf\w*|c ?l|level|coverage|prob\w*|interval))*", {}),
    (
        r"(?:at|@|re|ref|rel\w* to|norm\w* to) ?[-+]?[0-9.,]+ ?(?:[kmg]hz|[mu]?w|dbm|° ?c|ohms?)",
        {},
    ),
    (r"(?:power|thermistor) (?:sensor|mount|head)|50 ?ohms?", {}),
    (rf"{_K}[1-9](?:[.,][0-9]+)?|[123] ?(?:σ|sigma)", {"flag": "k"}),
    (r"coverage(?: factor)?(?: k)?|erweiterungsfaktor", {"quantity": Quantity.COVERAGE_FACTOR}),
    (
        rf"(?:std|standard) ?(?:err(?:or)?|dev(?:iation)?)|stdev|sd|sdom|sem|σ|sigma|repeatability"
        rf"|(?:{_UNCERTAINTY} )?type? [ab](?: {_UNCERTAINTY})?|u ?[abds]|udc|upm|uad|mgtb|mgs[nc]"
        rf"|agtb|ags[nc]|(?:mismatch|linearity|drift|random|systematic) {_UNCERTAINTY}",
        {"uncertainty": Uncertainty.COMPONENT},
    ),
    (
        rf"(?:combined )?(?:std|standard) ?{_UNCERTAINTY}|incertitude type",
        {"uncertainty": Uncertainty.STANDARD},
    ),
    (rf"combined(?: {_UNCERTAINTY})?|u ?c", {"uncertainty": Uncertainty.COMBINED}),
    (
        r"expanded|exp|erw(?:eiterte)?|elargie|expandida|u ?(?:e|g|tot(?:al)?|exp|95)"
        rf"|(?:total|overall) {_UNCERTAINTY}",
        {"uncertainty": Uncertainty.EXPANDED},
    ),
    # NIST's summaries: the magnitude and the angle of gamma, total.
    (r"mgt", {"uncertainty": Uncertainty.EXPANDED, "quantity": Quantity.REFLECTION}),
    (r"agt", {"uncertainty": Uncertainty.EXPANDED, "part": Part.PHASE}),
    (_UNCERTAINTY, {"uncertainty": Uncertainty.PLAIN}),
    (r"±", {"uncertainty": Uncertainty.ATTACHED}),
    (
        r"(?:worst case )?limits?(?: of error)?|tolerance|worst case",
        {"uncertainty": Uncertainty.LIMIT, "flag": "rectangular"},
    ),
    (r"accuracy|error|err", {"uncertainty": Uncertainty.LIMIT}),
    (r"(?:1|inverse|reciprocal)(?: of)? (?:k|cf|cal\w* factor)", {"quantity": Quantity.CORRECTION}),
    (
        r"[ck]al(?:ib(?:r\w*?)?)? ?(?:fa[ck](?:t(?:or)?)?s?|coeff\w*)|k ?fa[ck]tor|kf|kb"
        r"|(?:facteur|coefficient) d etalonnage|fa[ct]tore? d[ei] (?:calibra\w+|taratura)",
        {"quantity": Quantity.CALIBRATION_FACTOR},
    ),
    (r"cf|k", {"quantity": Quantity.CALIBRATION_FACTOR, "flag": "symbol"}),
    (
        r"(?:corr(?:ection)?|korrektur|korrektions) ?(?:fa[ck]tor)?|facteur de correction"
        r"|offset(?= db)",
        {"quantity": Quantity.CORRECTION},
    ),
    (
        r"efficiency|efficacite|eficiencia|efficienza|effizienz|wirkungsgrad|rendement|effic|eff"
        r"|(?:eta|η) ?(?:eff|e)?",
        {"quantity": Quantity.EFFICIENCY},
    ),
    (r"[vi]?swr|standing wave ratio|tos|ros", {"quantity": Quantity.REFLECTION, "unit": "VSWR"}),
    (
        r"ret(?:urn)? ?loss|r ?l|ruckflussdampfung",
        {"quantity": Quantity.REFLECTION, "flag": "return loss"},
    ),
    (
        r"refle[ckx]\w*(?: fa[ck]tor)?|refl|gamma|gam|γ|rho|ρ|vrc|s([1-9])\1",
        {"quantity": Quantity.REFLECTION},
    ),
    (
        r"s[1-9][1-9]|transmission|insertion loss|il|attenuation|gain|coupling|isolation"
        r"|directivity",
        {"quantity": Quantity.TRANSMISSION},
    ),
    (r"fa[ck]tor|facteur", {"quantity": Quantity.FACTOR}),
    (
        r"(?:fre[qckg]\w*?|frq|f)[0-9]?|stimulus|频率|周波数|частота",
        {"quantity": Quantity.FREQUENCY},
    ),
    (
        r"temp\w*|(?:deg\w* ?|° ?)[cf]|humidity|rh|power|level|dbm|[mu]w|date|time|no|nr|n|index"
        r"|points?|pnt|step|remarks?|comments?|notes?|serial|status|delay|dof|linearity"
        r"|degrees of freedom|ambient|conditions",
        {"quantity": Quantity.OTHER},
    ),
    (r"impedance|resistance|reactance|ohms?", {"quantity": Quantity.OTHER, "flag": "phased"}),
    (
        r"prev\w*|old|last|former|nominal|deviation|dev|diff\w*|drift|change|lower|upper",
        {"flag": "aside"},
    ),
    (r"(?:log ?mag\w*?|mlog)[0-9]?", {"part": Part.MAGNITUDE, "unit": "dB"}),
    (r"(?:lin ?mag\w*?|mlin)[0-9]?", {"part": Part.MAGNITUDE, "unit": "linear"}),
    (r"magnitude|magn?|ampl\w*|modul\w+|betrag", {"part": Part.MAGNITUDE}),
    (r"phase[0-9]?|phas?|ph|angle|ang|arg\w*|winkel|fase|phi|φ|θ|∠", {"part": Part.PHASE}),
    (r"real(?:teil|[0-9])?|re", {"part": Part.REAL}),
    (r"imag\w*|im", {"part": Part.IMAGINARY}),
    *((unit.lower(), {"unit": unit}) for unit in HERTZ_UNITS),
    (r"percentage points?|% ?points?", {"unit": "percentage points"}),
    (r"%|per ?cent(?:age)?|pct|prozent", {"unit": "%"}),
    (r"db|decibels?", {"unit": "dB"}),
    (r"deg(?:rees?)?|°|grad", {"unit": "degrees"}),
    (r"rad(?:ians?)?", {"unit": "radians"}),
    (r"milliunits?", {"unit": "milliunits"}),
    (r"fraction|ratio|lin(?:ear)?|w w|v v|unitless|dimensionless", {"unit": "linear"}),
    (r"rel(?:ative)?", {"flag": "relative"}),
    (r"abs(?:olute?)?", {"flag": "absolute"}),
    (r"max(?:imum)?|min(?:imum)?|spec\w*|[<>]=?", {"flag": "bound"}),
    (r"unwrapped", {"flag": "unwrapped"}),
    (
        r"of|the|in|for|de[rs]?|du|values?|wert|meas(?:ured|urement)?|mean|average|avg|data|result"
        r"|sensor|mount|dut|uut|input|test|rf|effective|effektiver?|voltage|complex|part|units?"
        r"|coeff?(?:icient)?|(?:trace|trc|tr|ch|channel) ?[0-9]+|port 1",
        {},
    ),
)
_PATTERNS = [
    (re.compile(rf"(?:(?<![^\W])|(?=\W))(?:{words})(?:(?![^\W])|(?<=\W))"), meaning)
    for words, meaning in _WORDS
]
_RESPELLINGS = (
    (r"[¹³⁴-⁹ᵃ-ᵉ*†‡]|[(\[][1-9][)\]]", " "),  # footnote marks
    (r"^((?:[^(]|\([^)]*\))*) [1-9a-e]\)$", r"\1"),
    (r"\+/?-", "±"),
    (r"\bmU\b", " milliunits "),
    (r"(?i)(?<=mag|swr|eal) ?\(u\)", " "),  # how an analyser writes "no unit"
    (r"(?i)s ?[\[(_]?([1-9]),? ?([1-9])(?![0-9])[\])]?", r" s\1\2 "),
    (r"(?<=[a-z]{2})(?=[A-Z])|(?i:(?<=[fq])(?=[kmg]?hz\b))", " "),
    (r"(?i)\bu(?=(?:cf|k|rho|gamma|γ|ρ|eta|η|eff|rel)\b)", "u "),
)


@lru_cache(maxsize=4096)
def understand(heading: str) -> Heading:
    words = _words(heading)
    found: dict[str, list[Any]] = {
        key: [] for key in ("quantity", "part", "uncertainty", "unit", "flag")
    }
    rest = words
    for pattern, meaning in _PATTERNS:
        rest, count = pattern.subn(" ", rest)
        for key, value in meaning.items() if count else ():
            found[key].append(value)
    quantities, parts = list(dict.fromkeys(found["quantity"])), list(dict.fromkeys(found["part"]))
    units, flags, kinds = tuple(found["unit"]), set(found["flag"]), found["uncertainty"]
    if len(quantities) > 1 and Quantity.FACTOR in quantities:
        quantities.remove(Quantity.FACTOR)
    coverage = coverage_named(words) or coverage_named(re.sub(r"\bk ?(?=[123]\b)", "k=", words))
    if "k" in flags and not kinds and not re.search("[=:≈σ]|sigma|coverage", words):
        rest = words  # K2 is a feed-through mount's factor
    elif "k" in flags and not quantities and not kinds:
        kinds = [Uncertainty.PLAIN]
    if Uncertainty.ATTACHED in kinds and (len(kinds) > 1 or quantities):
        kinds = [kind for kind in kinds if kind is not Uncertainty.ATTACHED] or [Uncertainty.PLAIN]
    # The more specific word decides: "standard uncertainty, u".
    kind = next((d for d in kinds if d is not Uncertainty.PLAIN), kinds[0] if kinds else None)
    is_angle = bool({"degrees", "radians"} & set(units)) and Quantity.OTHER not in quantities
    if is_angle and parts in ([], [Part.MAGNITUDE]):
        parts = [Part.PHASE]
    if not (quantities or parts or kinds) and set(units) & set(HERTZ_UNITS):
        quantities = [Quantity.FREQUENCY]
    if re.search(r"\bu\b", heading) and kind is Uncertainty.PLAIN:
        flags.add("small u")
    is_muddled = len(quantities) > 1 or len(parts) > 1 or len(set(units) & set(HERTZ_UNITS)) > 1
    is_muddled |= bool(parts) and bool(quantities) and quantities[0] in _HAVE_NO_PARTS
    if (
        "bound" in flags
        and quantities
        and not kinds
        and not _can_bound(quantities[0], flags, words)
    ):
        is_muddled, flags = True, flags - {"bound"}
    port = re.search(r"\bs([1-9])\1\b", words)
    return Heading(
        Quantity.OTHER if "aside" in flags else quantities[0] if quantities else None,
        parts[0] if parts else None,
        kind,
        units,
        coverage,
        port[1] if port else "",
        frozenset(flags),
        words if is_muddled else " ".join(re.findall(r"\w+", rest)),
    )


_HAVE_NO_PARTS = (Quantity.FREQUENCY, *FACTOR_QUANTITIES)


def _can_bound(quantity: Quantity, flags: set[str], words: str) -> bool:
    """The greatest reflection is of use. The least one is not, nor a bound of a factor."""
    if quantity is Quantity.REFLECTION:
        return "return loss" in flags or not re.search(r"\bmin", words)
    return quantity not in FACTOR_QUANTITIES


def coverage_named(text: str) -> str:
    """The one coverage factor that a text states, or ""."""
    text = text.lower()
    lines = text.splitlines()
    stated = {
        float((k[1] or k[2]).replace(",", ".")) for line in lines for k in _STATED_K.finditer(line)
    }
    if re.search("standard uncertaint", text) and not re.search("expand|multipl|times", text):
        stated.add(1.0)
    return f"k = {stated.pop():g}" if len(stated) == 1 else ""


def are_one_heading(first: str, second: str, *, eager: bool) -> bool:
    """Whether two words with only a space between them head one column, as "Cal factor" does.

    If `eager`, so does "Reflection phase", which may also be two.
    """
    one, two, both = understand(first), understand(second), understand(f"{first} {second}")
    if second.lower().startswith("in "):
        return True
    if not two.names_something and not two.unknown:
        return not re.match("(?i)effective|measured|mean|rel", second)
    if two.is_understood and not (second[0].isalpha() or second[0] in "|±∠"):
        return True  # "(GHz)", "(k=2)"
    if not both.is_understood:
        return False
    return (
        not one.is_understood
        or two.quantity is Quantity.FACTOR
        or not two.is_understood
        or (eager and one.quantity is not None and not one.part and two.part is not None)
        or (one.uncertainty is not None and second.lower().startswith("k="))
        or bool(re.fullmatch(r"(?i)(exp|comb|tot)\w*\.? u\w*\b.*", f"{first} {second}"))
    )


def _words(heading: str) -> str:
    """ "CalFactor_pct" and "FreqGHz" as separate words, without accents or punctuation."""
    text = heading[:300]
    for pattern, replacement in _RESPELLINGS:
        text = re.sub(pattern, replacement, text)
    text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    text = re.sub(
        r"(?<![0-9])[.,]|[.,](?![0-9])|[_/()\[\]{}|'\"]|-(?![0-9])|:(?! ?[0-9])", " ", text
    )
    return " ".join(text.lower().split())
