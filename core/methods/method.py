"""What the rest of the program knows of a method."""

import importlib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Protocol, cast

from core.procedure.roles import Role

if TYPE_CHECKING:
    from core.procedure.steps import Done, Step


class Procedure(Protocol):
    """The `procedure` module of a method's folder. Both functions are pure and quick."""

    def plan(self, done: "Done") -> "list[Step]":
        """Every step, past and future, as far as the accepted attempts settle them."""

    def worksheets(self, done: "Done") -> list[tuple[str, dict[str, Any]]]:
        """The label and worksheet of each point of a finished run, from its raw readings."""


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

    @property
    def procedure(self) -> Procedure:
        return cast(Procedure, importlib.import_module(f"core.methods.{self.key}.procedure"))
