"""A table as it stands in a file, before anything is made of its columns."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import zip_longest

from core.errors import InputError
from core.files.tables.cells import Row, is_value
from core.files.tables.headings import Heading, understand
from core.quantities.numbers import NUMBER, quote, to_decimal
from core.records.origin import Origin


@dataclass(frozen=True, eq=False)
class Table:
    name: str
    """The file's, with the sheet or the place where a file has several."""
    headings: tuple[str, ...]
    """One for each column; "" where there is none."""
    rows: tuple[Row, ...]
    """Everything below the header but comments."""
    titles: tuple[Row, ...] = ()
    """What stands above the header, and the comments."""
    context: str = ""
    """All the text around the file's tables, where a coverage factor may be stated."""
    misfit: str = ""
    """Why the headings cannot be trusted to stand over their columns, if so."""
    notes: tuple[str, ...] = ()
    """What was noticed in reading, to be shown if the table is used."""
    counted_in: str = "line"
    """What `Row.line` counts: "line", "column" or "point"."""
    origin: Origin | None = None
    """The certificate that the table is from."""

    @property
    def file(self) -> str:
        return re.split(r", (?:sheet|table|columns) ", self.name)[0]

    @cached_property
    def said(self) -> tuple[Heading, ...]:
        return tuple(map(understand, self.headings))

    @cached_property
    def title(self) -> str:
        return "\n".join(row.text for row in self.titles[:500])

    @cached_property
    def figures(self) -> list[Row]:
        """The rows of numbers, without footers and remarks."""
        rows = [row for row in self.rows if row.is_figures]
        return rows or [row for row in self.rows if row.has_values]

    @cached_property
    def numbers(self) -> list[list[float]]:
        """Roughly, for judging what each column can hold. `values` does the reading."""
        return [_numbers(self.cells(index)) for index in range(len(self.headings))]

    @cached_property
    def _columns(self) -> list[tuple[str, ...]]:
        return list(zip_longest(*(row.cells for row in self.figures), fillvalue=""))

    def cells(self, index: int) -> tuple[str, ...]:
        """Of the rows of numbers."""
        return self._columns[index] if index < len(self._columns) else ()

    def column_name(self, index: int) -> str:
        heading = self.headings[index]
        word = "row" if self.counted_in == "column" else "column"
        return f"{word} {index + 1}" + (f" ({quote(heading)})" if heading else "")

    def place(self, *lines: int) -> str:
        listed = ", ".join(map(str, lines[:5])) + (" and more" if len(lines) > 5 else "")
        return f"{self.counted_in}{'s' if len(lines) > 1 else ''} {listed}"


def _numbers(cells: Sequence[str]) -> list[float]:
    with suppress(ValueError):
        if math.isfinite(sum(plain := list(map(float, cells)))) and max(map(abs, plain)) < 1e30:
            return plain
    numbers = []
    for cell in filter(None, cells):
        try:
            numbers.append(float(cell.replace(",", ".")))
        except ValueError:
            if is_value(cell) and (found := re.search(NUMBER, cell)):
                with suppress(InputError):
                    numbers.append(float(to_decimal(found[0], "," if "," in found[0] else ".")))
    return [number for number in numbers if abs(number) < 1e30]
