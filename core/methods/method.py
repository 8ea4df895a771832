"""What the rest of the program knows of a method."""

import importlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, Protocol, cast

from core.procedure.roles import Role
from core.records.equipment import EquipmentKind

if TYPE_CHECKING:
    from core.procedure.steps import Done, Step
    from core.records.run import Run

Fields = Callable[["Run"], dict[str, Any]]


class Procedure(Protocol):
    """The `procedure` module of a method's folder. Both functions are pure and quick."""

    def plan(self, done: "Done") -> "list[Step]":
        """Every step, past and future, as far as the accepted attempts settle them."""

    def worksheets(self, done: "Done") -> list[tuple[str, dict[str, Any]]]:
        """The label and worksheet of each point of a finished run, from its raw readings."""


@dataclass(frozen=True, kw_only=True)
class Registrable:
    """A result that can go into the equipment register."""

    result: str
    label: str
    gives: Literal["efficiency", "calibration-factor", "reflection"] | Fields
    """A column of the entry's table, or a function that gives other fields of it."""
    kind: EquipmentKind
    name: str
    """Of a new entry, where the item's description does not serve."""
    key: str = ""
    """Tells two uses of one result apart."""
    of_item: bool = True
    substitution_limit: str = "0 %"
    """With an efficiency: how far the effective efficiency may differ from it."""
    reflection: str = ""
    """With a factor: the key, in the worksheet's `gamma`, of the item's reflection."""
    measures_reflection: Callable[["Run"], bool] = lambda run: False
    """Whether the run measured that reflection. One that it was told replaces none."""
    ratings: Fields = lambda run: {}
    """Other fields of the entry that the run knows."""


@dataclass(frozen=True)
class Batch:
    """How a finished run leads to the next item's, with the same set-up."""

    label: str
    of_item: tuple[str, ...]
    """The method's own fields whose answers hold for one item only."""
    follows: Callable[["Run"], bool] = lambda run: True
    """Whether this run's job is one that comes in batches."""

    def template(self, done: "Done") -> "Done":
        """The attempts whose answers fill the next run's forms."""
        own = {"serial", "condition", "due", *self.of_item}
        return {
            key: form.model_copy(
                update={
                    "answers": {k: text for k, text in form.answers.items() if k not in own},
                    "files": {k: text for k, text in form.files.items() if k not in own},
                }
            )
            for key, form in done.items()
        }


@dataclass(frozen=True)
class Method:
    """A method's card. Its equations and procedure are slow to import, so they load on demand."""

    key: str
    """The name of its folder here and of its virtual set-up."""
    title: str
    measures: str
    needs: str
    source: str
    """The paper, as a certificate cites it."""
    names: Mapping[str, Mapping[str, str]]
    """Its `method` names in worksheets and `demo`, each with the answers that choose that job."""
    roles: tuple[Role, ...]
    to_register: tuple[Registrable, ...] = ()
    batch: Batch | None = None

    @property
    def procedure(self) -> Procedure:
        return cast(Procedure, importlib.import_module(f"core.methods.{self.key}.procedure"))
