"""Find a table's headings in the text above its first row of numbers."""

import math
import re
from dataclasses import dataclass
from statistics import median

from core.files.tables.cells import WORD, Row, is_value, make_row
from core.files.tables.headings import Quantity, are_one_heading, understand

FREQUENCY_UNIT = re.compile(
    r"(?:fre[qck]\w*(?: values)?:? (?:are |is )?in|\b(?:f|x|freq\w*)[ _]?units?\W*"
    r"|^[(\[]|units? freq\w*) ?([kmg]?hz)\b",
    re.IGNORECASE | re.MULTILINE,
)
DATA_UNIT = re.compile(r"(?im)^(?:data |y ?)?(?:units?|format)[:= ]+(\S.*)$")
_STATES_UNIT = re.compile(r"(?i)(?:data|f|x|y|freq\w*)[ _]?units?\W*\w+$|unit: ?\w+$")
_CAPTION = re.compile(r"(?:tab\w*\.? ?[0-9]+ ?[:.]|(?:columns?|fields?|format) ?:) ?", re.I)
_UNIT_WORDS = re.compile(
    r"\([^()0-9]{1,7}\)|\[[^\[\]0-9]{1,7}\]|° ?c|deg ?c|[-%°/()\[\] ,]"
    r"|\b(?:in|[kmg]?hz|dbm?|[mu]?w|deg\w*|rad|lin\w*|mag\w*|phase|k ?= ?[0-9.,]+)\b",
    re.IGNORECASE,
)
_LOOK_BACK = 12


@dataclass(frozen=True)
class Header:
    lines: frozenset[int]
    headings: tuple[str, ...]
    misfit: str = ""

    @property
    def score(self) -> int:
        return _score(self.headings)


def find_header(above: list[Row], figures: list[Row]) -> Header | None:
    """`above` is the text since the last row of numbers; `figures`, the first rows below it."""
    width = max(len(row.cells) for row in figures)
    near = [_recut(row, figures) for row in above[-_LOOK_BACK:] if not _STATES_UNIT.match(row.text)]
    wanted = min(2, sum(map(bool, figures[0].cells)))
    candidates = [
        index
        for index, row in enumerate(near)
        if (not row.has_values or _heads_frequency(row))
        and sum(map(bool, row.cells))
        >= (1 if _heads_frequency(row) and index == len(near) - 1 else wanted)
    ]
    if not candidates:
        return None

    def merit(index: int) -> tuple[bool, int, bool, int]:
        row = near[index]
        fits = not row.is_unaligned and not row.has_values and _heads_frequency(row)
        return fits and len(row.cells) == width, _score(row.cells), not row.is_comment, index

    top = max(candidates, key=merit)
    if near[top].is_comment and not _score(near[top].cells):
        return None
    stack = [near[top]]
    for row in near[top + 1 :]:
        if not row.has_values and _continues(stack, row, below=True):
            stack.append(row)
    for row in reversed(near[max(top - 2, 0) : top]):
        if (
            row.has_values
            or row.line < stack[0].line - 2
            or not _continues(stack, row, below=False)
        ):
            break
        stack.insert(0, row)
    headings, misfit = _joined(stack), ""
    beyond = sum(
        # Analysers pad a trace of single numbers with a column of zeros.
        is_value(cell) and not re.fullmatch(r"[-+]?0[.,]?0*([eE][-+0]+)?", cell)
        for cell in (row.cell(len(headings)) for row in figures)
    )
    if near[top].is_unaligned:
        misfit = "The spacing does not show which heading belongs to which column."
    elif len(headings) > width and any(
        is_value(cell) and not heading
        for cell, heading in zip(figures[0].cells, headings, strict=False)
    ):
        misfit = "Some numbers have no heading, and some headings no numbers."
    elif 2 * beyond > len(figures):
        misfit = (
            "The rows have more numbers than the header has headings. If commas both separate "
            "cells and mark decimals, save the file with semicolons."
        )
    return Header(frozenset(row.line for row in stack), headings, misfit)


def is_units(row: Row) -> bool:
    return not row.is_unaligned and not _UNIT_WORDS.sub("", row.text)


def _heads_frequency(row: Row) -> bool:
    return any(understand(cell).is_frequency for cell in row.cells)


def _score(headings: tuple[str, ...]) -> int:
    said = [understand(heading) for heading in headings]
    named = {
        (each.quantity, each.part, bool(each.uncertainty)) for each in said if each.names_something
    }
    return len(named) + any(each.quantity is Quantity.FREQUENCY for each in said)


def _recut(row: Row, figures: list[Row]) -> Row:
    """A header that is punctuated otherwise than its rows, cut into a heading for each column."""
    width = max(len(each.cells) for each in figures)
    caption = _CAPTION.match(row.text)
    if not row.cells or (row.has_values and not caption):
        return row
    if not caption and not row.is_unaligned and len(row.cells) == width:
        return row
    text = " ".join(row.cells)[caption.end() if caption else 0 :]
    own = [text] if len(row.cells) == 1 else [_CAPTION.sub("", row.cells[0]), *row.cells[1:]]
    listed = [cell.strip() for cell in re.split("[,;]", text)]
    cuts = [own] if (caption and not row.is_unaligned) or len(own) > 2 else []
    if row.is_unaligned or len(row.cells) == 1 or caption:
        words = WORD.findall(text)
        cuts += [listed, _phrases(words), _phrases(words, eager=True), words]
    elif len(row.cells) < width and all(own):
        # Two headings with one space between them, as a tab may leave.
        cut = _phrases(WORD.findall(text))
        cuts += [cut] if _understood(tuple(cut)) > _understood(row.cells) + 1 else []
    elif len(row.cells) > width and all(own):
        cuts.append(_phrases(own))  # "Frequency, GHz, Cal factor, %"
    attached = [i for i in range(width) if figures[0].cell(i).startswith(("±", "+/-"))]
    for cut in [*cuts, *([own] * bool(attached) * row.is_unaligned)]:
        if len(cut) + len(attached) == width:
            for index in attached:
                cut = [*cut[:index], "±", *cut[index:]]
        if len(cut) == width and any(understand(cell).is_frequency for cell in cut):
            return make_row(
                row.line, [cell.rstrip(",;") for cell in cut], is_comment=row.is_comment
            )
    if caption and (spelt := _nist_headings(listed if len(listed) > 1 else own, figures)):
        return make_row(row.line, spelt)
    return row


def _phrases(words: list[str], *, eager: bool = False) -> list[str]:
    phrases = words[:1]
    for word in words[1:]:
        if are_one_heading(phrases[-1], word, eager=eager) or (
            understand(word).is_frequency and understand(phrases[-1]).is_frequency
        ):
            phrases[-1] += f" {word}"
        else:
            phrases.append(word)
    return phrases


def _nist_headings(named: list[str], figures: list[Row]) -> list[str] | None:
    """NIST's reports may name only the values: "TABLE 2: Freq GHz, Efficiency, Cal Factor".

    Each of the two is followed by the components of its uncertainty, and then by their expanded
    total. The numbers must bear that out.
    """
    named = [name for name in named if not re.fullmatch(r"(?i)(u[a-z]? ?)+", name)]
    if len(named) == 2:
        named.append("Phase")
    size, odd = divmod(len(figures[0].cells) - 1, 2)
    rows = [row for row in figures if row.is_plain and len(row.cells) == 2 * size + 1]
    if len(named) != 3 or odd or size not in (4, 5) or not rows:
        return None
    ratios = [
        2 * math.hypot(*numbers[2:size]) / (numbers[size] or math.inf)
        for numbers in ([float(cell.replace(",", ".")) for cell in row.cells] for row in rows)
    ]
    if not 0.7 < median(ratios) < 1.5:
        return None
    after = [*["Type B", "Type A", "Repeatability"][: size - 2], "Expanded uncertainty"]
    return [named[0], named[1], *after, named[2], *after]


def _continues(stack: list[Row], row: Row, *, below: bool) -> bool:
    """Whether a neighbouring row is part of the header: units, a second line, or group names."""
    if row.is_unaligned or not row.cells:
        return False
    if is_units(row if below else stack[0]):
        return below or len(row.cells) > 1 or len(stack[0].cells) == 1
    if row.is_comment != stack[0].is_comment:
        return False
    before, after = _joined(stack), _joined([*stack, row] if below else [row, *stack])
    if len(row.cells) > 1 and _understood(after) > _understood(before):
        return True
    # A group's name, or the names under it, leave the frequency's column empty.
    frequency = next((i for i, each in enumerate(before) if understand(each).is_frequency), 0)
    filled = [cell for cell in row.cells if cell]
    if row.cell(frequency) and not understand(row.cell(frequency)).is_frequency:
        return False
    if len(filled) > 1:
        return True
    repeats = len(set(before)) < len(before)
    return len(row.cells) > 1 and (repeats or understand(filled[0]).is_understood)


def _understood(headings: tuple[str, ...]) -> int:
    return sum(
        each.is_understood and each.quantity is not Quantity.FACTOR
        for each in map(understand, headings)
    )


def _joined(stack: list[Row]) -> tuple[str, ...]:
    """A group's name stands once, over the first of its columns."""
    width = max(len(row.cells) for row in stack)
    headings = [stack[-1].cell(index) for index in range(width)]
    for row in reversed(stack[:-1]):
        group, lower = "", list(headings)
        for index, below in enumerate(lower):
            own = understand(below).quantity
            if row.cell(index):
                is_group = below and not understand(row.cell(index)).is_frequency
                group = row.cell(index) if is_group else ""
                headings[index] = f"{row.cell(index)} {below}".strip()
            elif group and below and (own is None or lower.count(below) > 1 or _sets_apart(group)):
                headings[index] = f"{group} {below}" if own is not Quantity.FREQUENCY else below
    return tuple(headings)


def _sets_apart(group: str) -> bool:
    return "aside" in understand(group).flags
