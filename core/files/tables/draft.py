"""The roles of a table's columns, while they are being worked out."""

import re
from dataclasses import replace

from core.files.tables.cells import BLANKS
from core.files.tables.columns import Role
from core.files.tables.headings import FACTOR_QUANTITIES, Heading, Part, Quantity
from core.files.tables.table import Table
from core.quantities.numbers import quote


class Draft:
    """Columns are known by their index."""

    def __init__(self, table: Table) -> None:
        self.table, self.said = table, list(table.said)
        self.roles: dict[int, Role] = {}
        self.doubts: dict[int, str] = {}
        self.filled = [
            index
            for index in range(len(self.said))
            if any(cell.lower() not in BLANKS for cell in table.cells(index))
        ]
        self.unnamed: set[int] = set()
        """Magnitudes and phases that nothing shows to be a reflection's."""
        self._take_coverage_factors()
        self.values = [i for i in self.filled if not (self.said[i].uncertainty or i in self.roles)]
        self._name_the_parts()

    def holding(self, *quantities: Quantity) -> list[int]:
        return [i for i in self.values if self.said[i].quantity in quantities]

    def given(self, *roles: Role) -> list[int]:
        return [index for index, role in self.roles.items() if role in roles]

    def take(self, role: Role, candidates: list[int], *, agree: bool = False) -> None:
        """The first that is understood, with a doubt if there is none or it has a rival."""
        if not candidates:
            return
        best, *others = sorted(candidates, key=lambda index: bool(self.said[index].unknown))
        name, self.roles[best] = self.table.column_name(best), role
        if others and not agree:
            rest = " or ".join(map(self.table.column_name, others[:3]))
            self.doubts[best] = f"Which is to be used, {name} or {rest}?"
        elif unknown := self.said[best].unknown:
            self.doubts[best] = f"{self.asking(best)} {quote(unknown)} is not understood."
        elif best in self.unnamed:
            self.doubts[best] = f"{self.asking(best)} It does not say what was measured."

    def asking(self, index: int) -> str:
        role = "factor" if self.roles[index] is Role.FACTOR else self.roles[index].lower()
        return f"Does {self.table.column_name(index)} hold the {role}?"

    def _take_coverage_factors(self) -> None:
        """A column headed k may as well be the calibration factor K. Its values tell."""
        for index in self.filled:
            said, numbers = self.said[index], self.table.numbers[index]
            after = index > 0 and self.said[index - 1].uncertainty and set(numbers) == {1}
            fits = bool(numbers) and (after or all(1.6 <= k <= 4.6 for k in numbers))
            is_k = re.fullmatch(r"(?i)k(\W?factor)?", self.table.headings[index]) and fits
            if is_k or (said.quantity is Quantity.COVERAGE_FACTOR and not said.uncertainty):
                self.roles[index] = Role.COVERAGE

    def _name_the_parts(self) -> None:
        """ "Phase" alone is the phase of what stands before it."""
        around = re.sub(r"[\W_]+", " ", f"{self.table.name} {self.table.title}".lower())
        reflects = re.search(r"\bs([1-9])\1\b|reflect|gamma|return loss|swr", around)
        transmits = re.search(r"\bs([1-9])(?!\1)[1-9]\b|transmi|insertion", around)
        is_named = bool(self.holding(Quantity.REFLECTION, *FACTOR_QUANTITIES))
        of_reflection = is_named or (reflects and not transmits and "impedance" not in around)
        before = Heading(
            Quantity.TRANSMISSION if transmits and not (reflects or is_named) else None
        )
        for index in self.values:
            said = self.said[index]
            if said.part and said.quantity is None:
                if before.quantity is Quantity.TRANSMISSION or "aside" in before.flags:
                    said = replace(said, quantity=before.quantity, flags=before.flags)
                else:
                    said = replace(said, quantity=Quantity.REFLECTION, port=before.port)
                    is_stray = said.part is Part.PHASE and (
                        before.unknown or "phased" in before.flags
                    )
                    if (
                        is_stray and before.quantity is not Quantity.REFLECTION
                    ) or not of_reflection:
                        self.unnamed.add(index)
                self.said[index] = said
            if self.table.numbers[index] and said.quantity is not Quantity.FREQUENCY:
                before = said
