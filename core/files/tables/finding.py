"""Find the tables among a file's titles, comments and footers."""

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from core.errors import InputError
from core.files.tables.cells import Row, is_value, make_row, too_many_rows
from core.files.tables.header import DATA_UNIT, FREQUENCY_UNIT, Header, find_header, is_units
from core.files.tables.headings import HERTZ_UNITS, Quantity, understand
from core.files.tables.mending import mended, side_by_side
from core.files.tables.table import Table
from core.quantities.frequencies import MOST_POINTS

_MOST_TABLES = 200
_SAMPLE = 100
_HERTZ = re.compile(r"[(\[/ ,]*\b[kmg]?hz\b[)\]]?", re.IGNORECASE)
_NEW_PAGE = re.compile(r"(?i)\b(page|seite|cont\w*|band)\b")
_SETTINGS = re.compile(r"(?i)\bs[1-9][1-9]\b|\bk ?= ?[0-9.]+|(?<![0-9] )\b[kmg]?hz\b|\bdb\b")


@dataclass
class _Block:
    header: Header | None
    titles: list[Row]
    rows: list[Row] = field(default_factory=list)
    counted_in: str = "line"

    @property
    def is_table(self) -> bool:
        """As opposed to a serial number or a date among the titles."""
        if self.header is not None and self.header.score > 1:
            return True
        return any(
            len(row.cells) > 1 and all(map(is_value, filter(None, row.cells))) for row in self.rows
        )


def find_tables(sheets: dict[str, list[Row]], name: str) -> list[Table]:
    """Of each sheet, by its title. Tables that stand side by side are taken apart."""
    found = [(title, block) for title, rows in sheets.items() for block in _blocks(rows)]
    if not found:
        raise InputError("No rows of numbers were found. Check that it is the right file or sheet.")
    if len(found) > _MOST_TABLES:
        raise InputError(f"There are more than {_MOST_TABLES} tables. Export the one to be used.")
    chosen = [each for each in found if each[1].is_table]
    chosen = chosen or [max(found, key=lambda each: len(each[1].rows))]
    headers = {(t, line) for t, block in chosen if block.header for line in block.header.lines}
    words = (
        row.text
        for title, rows in sheets.items()
        for row in rows
        if not row.is_figures and (title, row.line) not in headers
    )
    context = "\n".join(itertools.islice(words, 2000))
    tables: list[Table] = []
    for title, block in chosen:
        label = f"{name}, sheet {title}" if len({t for t, _ in chosen}) > 1 else name
        if sum(t == title for t, _ in chosen) > 1:
            top = min(block.header.lines) if block.header else block.rows[0].line
            label += f", table at line {top}"
        tables += map(_with_stated_units, side_by_side(mended(_table(block, label, context))))
    return tables


def _blocks(rows: list[Row]) -> list[_Block]:
    rows, turned = _turned(rows)
    blocks: list[_Block] = []
    text: list[Row] = []
    for index, row in enumerate(rows):
        if not (row.is_figures or (not blocks and _is_under_frequency(row, text))):
            text.append(row)
            continue
        if text or not blocks:
            below = itertools.takewhile(lambda each: each.is_figures, rows[index + 1 : index + 30])
            _take_text(blocks, text, [row, *below])
            text = []
        blocks[-1].rows.append(row)
    if (
        not blocks
        and not turned
        and (numbered := [r for r in text if r.has_values and not r.is_comment])
    ):
        # No row looks like a table's, but the preview may yet make one of them.
        start = text.index(numbered[0])
        _take_text(blocks, text[:start], numbered[:30])
        text = text[start:]
    if blocks:
        _add_to(blocks[-1], text)
    return blocks + turned


def _take_text(blocks: list[_Block], text: list[Row], figures: list[Row]) -> None:
    """Open a block for the figures that follow `text`, unless they continue the last."""
    last = blocks[-1] if blocks else None
    header = find_header(text, figures)
    if last is not None and not last.is_table:
        # Its rows are titles: a serial number, a date. A single column may also just go on.
        if header is None and len(figures[0].cells) == len(last.rows[-1].cells) == 1:
            _add_to(last, text)
            return
        if header is not None or len(figures) > len(last.rows) or len(figures[0].cells) > 1:
            text = [*last.titles, *blocks.pop().rows, *text]
            header = header or find_header(text, figures)
        last = blocks[-1] if blocks else None
    if last is not None and last.is_table:
        header = _header_after(last, header, text, figures)
        if _goes_on(last, header, text, figures):
            _add_to(last, [row for row in text if not header or row.line not in header.lines])
            return
    top = min(header.lines) if header else figures[0].line
    titles = [row for row in text if row.line < top or row.is_comment]
    if last is not None:
        # A mistyped last row must be reported, not lost among the next table's titles.
        _add_to(last, [row for row in titles if row.has_values and not row.is_comment])
    strays = [
        r
        for r in text
        if r.line > top and not r.is_comment and header and r.line not in header.lines
    ]
    blocks.append(_Block(header, titles, strays))


def _header_after(
    last: _Block, header: Header | None, text: list[Row], figures: list[Row]
) -> Header | None:
    """Below a table, a row of units heads the same columns, and a remark heads none."""
    units = next((row for row in reversed(text) if is_units(row) and _HERTZ.search(row.text)), None)
    if units and last.header and (header is None or header.lines == {units.line}):
        old = last.header.headings
        stems = [re.sub(r"(?i)[(\[].*|%|\bdb\b", "", _HERTZ.sub("", heading)) for heading in old]
        new = [f"{stems[i]} {units.cell(i)}" if units.cell(i) else old[i] for i in range(len(old))]
        return replace(last.header, lines=frozenset([units.line]), headings=tuple(new))
    if header is not None and (header.misfit or len(header.headings) != len(figures[0].cells)):
        understood = sum(understand(heading).is_understood for heading in header.headings)
        return header if 2 * understood >= len(header.headings) and header.score > 1 else None
    return header


def _goes_on(last: _Block, header: Header | None, text: list[Row], figures: list[Row]) -> bool:
    """Whether the figures are the next page of a table, and not another one."""
    headings = last.header.headings if last.header else ()
    if header is not None and header.headings != headings:
        return False
    between = [row for row in text if not header or row.line not in header.lines]
    before = " ".join([*headings, *(row.text for row in last.titles[:_SAMPLE])])
    if not _settings(" ".join(row.text for row in between)) <= _settings(before):
        return False
    if header is None and _opens_another(last, headings, text):
        return False
    earlier = [row for row in (*last.rows[:_SAMPLE], last.rows[-1]) if row.is_figures]
    if len(figures[0].cells) > max(len(headings), *(len(row.cells) for row in earlier), 0):
        return False
    column = next((i for i, heading in enumerate(headings) if understand(heading).is_frequency), 0)
    return {row.cell(column) for row in earlier}.isdisjoint(row.cell(column) for row in figures)


def _settings(text: str) -> set[str]:
    """The words that would change how a table is read."""
    return set(_SETTINGS.findall(text.lower()))


def _opens_another(last: _Block, headings: tuple[str, ...], text: list[Row]) -> bool:
    """Whether text that is no header is yet the title of something else."""
    held = {None, Quantity.FREQUENCY, *(understand(heading).quantity for heading in headings)}
    words = [row for row in text if not row.has_values]
    for row in words:
        quantity = understand(row.text).quantity
        is_aside = row.is_comment and quantity is Quantity.OTHER
        if row.text.startswith("BEGIN") or (quantity not in held and not is_aside):
            return True
    # An empty line and a title open something new, unless they only open a new page.
    title = next((row for row in words if not row.is_comment), None)
    is_set_off = title is not None and title.line > last.rows[-1].line + 1 + text.index(title)
    return is_set_off and not any(_NEW_PAGE.search(row.text) for row in text)


def _add_to(block: _Block, text: list[Row]) -> None:
    for row in text:
        (block.titles if row.is_comment else block.rows).append(row)


def _is_under_frequency(row: Row, text: list[Row]) -> bool:
    """The first row of a list whose rows begin with a name."""
    cells = zip(text[-1].cells, row.cells, strict=False) if text and not row.is_comment else ()
    return any(understand(above).is_frequency and is_value(cell) for above, cell in cells)


def _turned(rows: list[Row]) -> tuple[list[Row], list[_Block]]:
    """The other rows, and the tables whose frequencies run across the page."""
    blocks: list[_Block] = []
    for index, row in enumerate(rows):
        if row.is_figures or len(row.cells) < 3 or not all(map(is_value, row.cells[1:])):
            continue
        if row.is_comment or not understand(row.cells[0]).is_frequency:
            continue
        group = [row, *itertools.takewhile(_is_named_series, rows[index + 1 : index + 20])]
        if len(group) > 1 and len(group[1].cells) == len(row.cells):
            header = Header(frozenset(r.line for r in group), tuple(r.cells[0] for r in group))
            columns = range(1, max(len(each.cells) for each in group))
            body = [make_row(at + 1, [each.cell(at) for each in group]) for at in columns]
            blocks.append(_Block(header, rows[max(index - 20, 0) : index], body, "column"))
    taken = {line for block in blocks if block.header for line in block.header.lines}
    return [row for row in rows if row.line not in taken] if taken else rows, blocks


def _is_named_series(row: Row) -> bool:
    return (
        not row.is_comment
        and not is_value(row.cells[0])
        and not understand(row.cells[0]).is_frequency
        and sum(map(is_value, row.cells)) > 1
    )


def _table(block: _Block, name: str, context: str) -> Table:
    if len(block.rows) > MOST_POINTS + 1:
        raise too_many_rows()
    header = block.header or Header(frozenset(), ())
    width = len(header.headings)
    if header.misfit or not width:
        width = max(width, *(len(row.cells) for row in block.rows if row.has_values))
    elif lengths := sorted(len(row.cells) for row in block.rows[:500] if row.is_figures):
        width = max(width, lengths[len(lengths) // 2])
    headings = header.headings + ("",) * (width - len(header.headings))
    rows, titles = tuple(block.rows), tuple(block.titles)
    return Table(name, headings, rows, titles, context, header.misfit, counted_in=block.counted_in)


def _with_stated_units(table: Table) -> Table:
    """Analysers give the units in lines of their own: "! FREQ UNIT Hz", "! DATA UNIT dB"."""
    stated = FREQUENCY_UNIT.findall(table.title) or FREQUENCY_UNIT.findall(table.context)
    hertz = stated[0] if len({unit.lower() for unit in stated}) == 1 else ""
    data = [unit for unit in DATA_UNIT.findall(table.title) if not _HERTZ.search(unit)]
    data = [unit for unit in data if understand(unit).units or understand(unit).part]
    return replace(table, headings=tuple(_headings_with(table, hertz, data)))


def _headings_with(table: Table, hertz: str, data: list[str]) -> Iterator[str]:
    bare = not any(table.headings)
    for index, (heading, said) in enumerate(zip(table.headings, table.said, strict=True)):
        unit = ""
        if said.quantity is Quantity.FREQUENCY or (bare and index == 0):
            unit = "" if said.unit_among(HERTZ_UNITS) else hertz
        elif len(data) == 1 and not (said.units or said.part or said.uncertainty):
            unit = data[0] if said.quantity or (bare and index == 1) else ""
        yield f"{heading} ({unit})".strip() if unit else heading
