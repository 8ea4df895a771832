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
    measured_in: tuple[str, ...] = ()
    """The variants that measure that reflection. The others are told it."""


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

    @property
    def procedure(self) -> Procedure:
        return cast(Procedure, importlib.import_module(f"core.methods.{self.key}.procedure"))
