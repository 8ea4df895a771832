"""What the set-up forms have settled."""

from collections.abc import Mapping
from dataclasses import dataclass

from core.methods.hybrid import ATTENUATOR, DETECTOR
from core.methods.hybrid.procedure.fields import METHOD_FIELDS, equipment_fields
from core.procedure.answers import answers_of
from core.procedure.fields import Field
from core.procedure.meters import greatest_reflection
from core.procedure.steps import Done
from core.quantities import parse
from core.records.calibration import Calibration, calibration_at
from core.records.equipment import Equipment

METHOD, EQUIPMENT = "method", "equipment"


@dataclass(frozen=True)
class Setup:
    case: int
    item: str
    """"joint" or "fitting"."""
    larger: str
    """"coupling", "termination" or "unknown"; empty where the termination does not slide."""
    attenuator: bool
    """Readings are an attenuator's settings, rather than a detector's powers."""
    guide: str
    frequencies_hz: tuple[float, ...]
    level_w: float
    repeats: int
    equipment_fields: tuple[Field, ...]
    answers: Mapping[str, str]
    """Of the equipment form."""
    equipment: Mapping[str, Equipment]

    @property
    def slides(self) -> bool:
        return self.case in (2, 4)

    @property
    def balances(self) -> bool:
        return self.case in (3, 4)

    @property
    def second(self) -> bool:
        return self.larger == "unknown"

    @property
    def signal(self) -> str:
        return ATTENUATOR.name if self.attenuator else DETECTOR.name

    @property
    def hybrid(self) -> str:
        """The field in which the hybrid is picked."""
        return "hybrid" if self.balances else "balanced_hybrid"

    @property
    def on_c(self) -> str:
        """The field in which what is read on arm C is picked."""
        return "attenuator" if self.attenuator else "detector"

    @property
    def measures_match(self) -> bool:
        return self.answers["match"] == "measured"

    def padded(self, end: str) -> bool:
        """Whether the "source" or the "detector" is behind a pad or an isolator."""
        return self.answers["pads"] in ("both", end)

    @property
    def pads_db(self) -> float:
        pads = (self.equipment.get(f"{end}_pad") for end in ("source", "detector"))
        return sum(pad.insertion_loss_db or 0.0 for pad in pads if pad)

    def key(self, name: str, index: int) -> str:
        """Of the step that serves a frequency. With nothing to retune, one step sweeps them all."""
        strokes = ("extremes", "second", "match")
        swept = name == "scale" or (not self.balances and name not in strokes)
        return name if swept else f"{name}-{index + 1}"

    def level(self, reading: float) -> float:
        """A reading as a power. A setting of A dB stands for 10^(A/10)."""
        return 10 ** (reading / 10) if self.attenuator else reading

    def declared(self, field: str, frequency_hz: float) -> Calibration | None:
        entry = self.equipment.get(field)
        return calibration_at(entry, frequency_hz) if entry else None

    def most_reflection(self, field: str, index: int) -> float:
        """What the register lets a termination reflect, or 0 where it does not say."""
        entry = self.equipment.get(field)
        return (entry and greatest_reflection(entry, self.frequencies_hz[index])) or 0.0


def read_setup(done: Done) -> Setup:
    method = answers_of(METHOD_FIELDS, done.get(METHOD))
    case, attenuator = int(method["case"]), method["readout"] == "attenuator"
    fields = equipment_fields(case, attenuator=attenuator, fitting=method["item_kind"] == "fitting")
    answers = answers_of(fields, done.get(EQUIPMENT))
    if EQUIPMENT in done and "pads" not in done[EQUIPMENT].answers:
        # The form of a version 1 record did not ask, and its diagram drew none.
        answers["pads"] = "none"
    return Setup(
        case=case,
        item=method["item_kind"],
        larger=answers.get("larger", ""),
        attenuator=attenuator,
        guide=method["guide"],
        frequencies_hz=parse.parse_frequencies(method["frequencies"]),
        level_w=parse.parse_power(method["power"]),
        repeats=round(parse.parse_number(method["repeats"])),
        equipment_fields=fields,
        answers=answers,
        equipment=done[EQUIPMENT].equipment if EQUIPMENT in done else {},
    )
