"""Split text into rows of cells, whatever separates them."""

import csv
import io
import itertools
import re
from collections import Counter
from dataclasses import dataclass

from core.errors import InputError
from core.files.text import check_size, numbered_lines
from core.quantities.frequencies import MOST_POINTS
from core.quantities.numbers import NUMBER, respell

MOST_ROWS = MOST_POINTS + 1000
"""Leaves room for titles and comments."""
MOST_COLUMNS = 100
LONGEST_LINE = 5000

COMMENT = re.compile(r"(#+(?![A-Z/0]+[!?]|N/A)|!+|//+|%+ (?=\w{2})|\*+ )")
_UNIT = r"(?:%|[kmgt]?hz|db|°|deg|rad)"
_LEAD = r"(?:(?:vswr|swr|rl|<=?|±|\+/-) ?)?"
_VALUE = re.compile(rf"{_LEAD}\(?{NUMBER} ?{_UNIT}?(?:[@∠:+(-].*| [@∠+(k-].*|[ij])?", re.IGNORECASE)
_WORD = re.compile(
    rf"(?:ref[a-z.:]*(?: (?:cf|cal|factor)[a-z.:]*)*(?!\S))|{_LEAD}\S+(?: ?[@∠] ?\S+| [@∠] \S+)?"
    rf"(?: {_UNIT}(?!\S))?(?: [(\[][^)\]]*[)\]])*",
    re.IGNORECASE,
)
_END_COMMENT = re.compile(r'(?<=[0-9%]) +(?:!|#|//) ?[^\W\d][^,;\t|"/]*$')
_PHRASE = re.compile(r"\S+(?: \S+)*")


@dataclass(frozen=True, slots=True)
class Row:
    line: int
    cells: tuple[str, ...]
    is_comment: bool = False
    is_unaligned: bool = False
    """A row of aligned text with too few cells, and no telling which are missing."""

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""


def is_value(cell: str) -> bool:
    """Whether a cell looks like a measured value, as opposed to a heading, a date or a remark."""
    return bool(len(cell) < 100 and _VALUE.fullmatch(cell)) and not re.match(
        r"[0-9]+([-/.])[0-9]{1,2}\1[0-9]+", cell
    )


def make_row(line: int, cells: list[str]) -> Row:
    """Trim and respell the cells, and mark a comment, which may yet turn out to be the header."""
    cells = [" ".join(respell(cell).split()) for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    if len(cells) > MOST_COLUMNS:
        raise InputError(f"line {line}: There are more than {MOST_COLUMNS} columns. Remove some.")
    # Spreadsheets keep a cell as text when it is written '0.98 or ="0.98".
    cells = [re.sub(r"""^'(?=[-+.0-9])|^="(.*)"$""", r"\1", cell) for cell in cells]
    mark = COMMENT.match(cells[0]) if cells else None
    if mark:
        cells[0] = cells[0][mark.end() :].strip()
    return Row(line, tuple(cells), is_comment=bool(mark))


def too_many_rows() -> InputError:
    return InputError(f"There are more than {MOST_POINTS} rows. Export fewer points.")


def split_rows(text: str) -> list[Row]:
    """The rows that are not empty."""
    check_size(text)
    lines = list(itertools.islice((n for n in numbered_lines(text) if n[1].strip()), MOST_ROWS + 1))
    if len(lines) > MOST_ROWS:
        raise too_many_rows()
    for index, (number, line) in enumerate(lines):
        if len(line) > LONGEST_LINE:
            raise InputError(f"line {number}: The line is far too long. Check that it is a table.")
        if (remark := _END_COMMENT.search(line)) and _is_data(line):
            lines[index] = number, line[: remark.start()]
    declared = re.fullmatch(r'"?sep=(.)"?', lines[0][1].strip(" ")) if lines else None
    separator = declared[1] if declared else _separator([respell(line) for _, line in lines[:500]])
    if separator in ("", " ", '"'):
        rows = _aligned([(number, respell(line).expandtabs()) for number, line in lines])
    else:
        rows = _separated(lines[bool(declared) :], separator)
    return [row for row in rows if any(cell.strip("-=_+:| ") for cell in row.cells)]


def _separator(lines: list[str]) -> str:
    """Judged on the lines that are mostly figures, since a title may hold any punctuation."""
    data = [line.strip(" ") for line in lines if _is_data(line)] or lines
    for separator in "\t;|":
        if 2 * sum(separator in line.strip("\t") for line in data) > len(data):
            # Tabs that only pad columns into line come in runs of differing length.
            padded = len({line.rstrip().count("\t") for line in data}) > 1 and (
                len({len(re.split("\t+", line.strip())) for line in data}) == 1
            )
            return "" if separator == "\t" and padded and "\t\t" in "".join(data) else separator
    joined = "\n".join(data)
    if re.search(r'(?<![0-9\s]),|,(?![0-9])|"|,[0-9]+,(?![0-9]{3}\b)|\.[0-9]+,[0-9]*[.,]', joined):
        return ","
    if "," not in joined or all(len(_WORD.findall(line.strip())) > 1 for line in data):
        return ""
    # "8,2" is one number unless a heading or a decimal point shows two columns.
    first = next((index for index, line in enumerate(lines) if _is_data(line)), 0)
    heading = lines[first - 1] if first else ""
    two_headings = re.search(r",(?! ?[kmgt]?hz\W*$)", heading, re.IGNORECASE)
    return "," if two_headings or "." in joined else ""


def _is_data(line: str) -> bool:
    if COMMENT.match(line.lstrip()):
        return False
    return bool(re.match(r"""[\s,;|"'=]*[+-]?\.?[0-9]""", line)) or (
        len(re.findall(r"[0-9][.,][0-9]", line)) > 1
    )


def _separated(lines: list[tuple[int, str]], separator: str) -> list[Row]:
    rows: list[Row] = []
    source = iter(lines)
    for number, line in source:
        if COMMENT.match(line.lstrip()) or '"' not in line:
            rows.append(make_row(number, line.split(separator)))
            continue
        # A quoted cell may run over several lines, as a wrapped heading does.
        while _inside_quotes(line, separator):
            following = next(source, None)
            if following is None or len(line) > LONGEST_LINE:
                raise InputError(f"line {number}: A quotation mark is never closed. Remove it.")
            line += " " + following[1]
        reader = csv.reader(io.StringIO(line), delimiter=separator, skipinitialspace=True)
        rows.append(make_row(number, next(reader)))
    return rows


def _inside_quotes(line: str, separator: str) -> bool:
    start = rf'(?:^|(?<={re.escape(separator)})) *"'
    return bool(re.search(start, re.sub(rf'{start}(?:[^"]|"")*+"', "x", line)))


def _aligned(lines: list[tuple[int, str]]) -> list[Row]:
    """Columns set off by spaces. A short row's cells are placed by where they stand."""
    data = [line for _, line in lines if _is_data(line)]
    by_phrase = all(
        is_value(cell) or not re.search("[0-9]", cell)
        for line in data[:500]
        for cell in _PHRASE.findall(line)
    ) and any(len(_PHRASE.findall(line)) > 1 for line in data[:500])
    pattern = _PHRASE if by_phrase else _WORD
    counts = Counter(len(pattern.findall(line)) for line in data)
    width = max(counts, default=1)
    spans = [(LONGEST_LINE * 8, 0)] * width
    for line in data:
        if len(cells := list(pattern.finditer(line))) == width:
            spans = [
                (min(start, cell.start()), max(end, cell.end()))
                for (start, end), cell in zip(spans, cells, strict=True)
            ]
    return [_aligned_row(number, line, pattern, spans) for number, line in lines]


def _aligned_row(
    number: int, line: str, pattern: re.Pattern[str], spans: list[tuple[int, int]]
) -> Row:
    is_data = _is_data(line)
    mark = COMMENT.match(line.lstrip())
    if mark:
        line = line.replace(mark[0], " " * len(mark[0]), 1)
    choices = [list(each.finditer(line)) for each in ([pattern] if is_data else [_PHRASE, _WORD])]
    found = next((cells for cells in choices if len(cells) == len(spans)), choices[0])
    cells, unaligned = [cell[0] for cell in found], False
    if len(found) < len(spans):
        homes = [
            [i for i, (start, end) in enumerate(spans) if cell.start() < end and start < cell.end()]
            for cell in found
        ]
        placed = {home[0]: cell for home, cell in zip(homes, cells, strict=True) if len(home) == 1}
        # Single spaces between cells say nothing about which one is missing.
        unaligned = len(placed) < len(found) or (len(found) > 1 and "  " not in line.strip())
        if not unaligned:
            cells = [placed.get(index, "") for index in range(len(spans))]
    return Row(number, make_row(number, cells).cells, bool(mark), unaligned)
