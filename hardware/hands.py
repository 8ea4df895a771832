"""The cables and controls of a simulated bench, which stand in for the technician's hands."""

from typing import Protocol

from core.model import Model
from core.procedure.goals import Control
from core.records.equipment import Equipment


class Slot(Model):
    """A place where a part can be fitted, or a switch. It starts with its first part."""

    key: str
    label: str
    parts: dict[str, str]
    """The label of each part that fits, the wrong ones too."""
    switch: bool = False
    """It may be changed with RF on."""


class Kit(Model):
    """What a simulated bench declares of itself. None of it is hidden truth."""

    slots: tuple[Slot, ...]
    controls: tuple[Control, ...] = ()
    equipment: tuple[Equipment, ...] = ()
    """Offered beside the register; every entry is marked simulated."""
    answers: dict[str, str] = {}
    """Answers that suit this bench, by field, such as which equipment to pick."""
    files: dict[str, str] = {}
    """Touchstone text for file fields, by field."""
    amplifier_gain_db: float = 0.0


class Hands(Protocol):
    """Calls may block, since the bench may be in another process."""

    def kit(self) -> Kit: ...

    def parts(self) -> dict[str, str]:
        """The part now in each slot."""

    def fit(self, slot: str, part: str) -> None: ...

    def positions(self) -> dict[str, float]:
        """What each control's scale now reads."""

    def move(self, control: str, position: float) -> None: ...
