"""Split text into rows of cells, whatever separates them."""

import csv
import io
import itertools
import re
from collections.abc import Iterator
from typing import NamedTuple

from core.errors import InputError
from core.files.tables.headings import understand
from core.files.text import check_size, numbered_lines
from core.quantities.frequencies import MOST_POINTS
from core.quantities.numbers import NUMBER, respell

MOST_ROWS = MOST_POINTS + 1000
"""Leaves room for titles and comments."""
MOST_COLUMNS = 100
LONGEST_LINE = 5000

COMMENT = re.compile(
    r"#+(?![A-Z/0]+[!?]|N/A)|!+|//+|%+ (?=\w{2})|\*+ |(?=(?:BEGIN|END)(?: \w+)?\W*$)"
)
MARK = r"[*†‡§]|[⁰¹²³⁴-⁹ᵃ-ᵉ]+[)⁾]?|⁽|\([1-9a-e*]\)|\[[1-9a-e]\]|(?<= )[1-9]\)|[a-e]\)|(?-i:[a-c])"
"""Of a footnote."""
BLANKS = frozenset(
    (
        "",
        "-",
        "--",
        "---",
        "n/a",
        "na",
        "n.a.",
        "n.a",
        "none",
        "nan",
        "ref",
        "ref.",
        "reference",
        "(ref)",
    )
)
BARE = re.compile(rf"(?:± ?|\+/- ?)?({NUMBER})")
"""A number that needs its column's unit."""
REFERENCE = re.compile(r"\bref(?:erence|erenz|cf)?\b|\brcf\b", re.IGNORECASE)
_UNIT = r"(?:%|[kmgt]?hz|[kmg]z|db|°|deg|rad)"
_LEAD = r"(?:(?:vswr|swr|rl|[<>]=?|±|\+/-) ?(?=[-+.,0-9(<>]))?"
_VALUE = re.compile(
    rf"[*†‡]*{_LEAD}\(?{NUMBER} ?{_UNIT}?(?:[@∠:+±(-].*| [@∠+±(k-].*|[ij]|(?: ?(?:{MARK}))+)?",
    re.IGNORECASE,
)
WORD = re.compile(
    rf"(?:ref[a-z.:]*(?: (?:cf|cal|factor)[a-z.:]*)*(?!\S))|{_LEAD}\S+(?: ?[@∠] ?\S+| [@∠] \S+)?"
    rf"(?: {_UNIT}(?!\S))?(?: [(\[][^)\]]*[)\]]| (?:{MARK})+(?!\S))*",
    re.IGNORECASE,
)
_PLAIN = r"[-+]?+(?:[0-9]++(?:\.[0-9]*+|,[0-9]++)?+|\.[0-9]++)(?:[eE][-+]?[0-9]{1,3})?+"
is_plain = re.compile(_PLAIN).fullmatch
"""Whether a cell is one bare number. Most cells of a long file are, and need no more thought."""
_ALL_PLAIN = re.compile(rf"{_PLAIN}(?:\n{_PLAIN})*+")
_POINTED = r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_PAIR = re.compile(rf"[(\[](?![0-9]+,[0-9]+[)\]]) *({_POINTED}), *({_POINTED}) *[)\]]")
_END_COMMENT = re.compile(r'(?<=[0-9%]) +(?:!|#|//) ?[^\W\d][^,;\t|"/]*$')
_PHRASE = re.compile(r"\S+(?: \S+)*")
_RUN_TOGETHER = re.compile(r"\S+ [-+][0-9.,]+(?:[eE][-+]?[0-9]+)?(?: |$)")
"""In columns of fixed width, a sign may leave one space between two numbers."""
_STARTS_WITH_NUMBER = re.compile(r"""[\s,;|"'=]*[+-]?[.,]?[0-9]""")


class Row(NamedTuple):
    line: int
    cells: tuple[str, ...]
    is_plain: bool = False
    """Every cell is a bare number."""
    is_comment: bool = False
    has_values: bool = False
    is_figures: bool = False
    """It looks like a row of a table, as opposed to a title, a header or a footer."""
    is_unaligned: bool = False
    """A row of aligned text whose cells do not fit the columns, and no telling how they should."""

    @property
    def text(self) -> str:
        return " ".join(filter(None, self.cells))

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""


def is_value(cell: str) -> bool:
    """Whether a cell looks like a measured value, as opposed to a heading, a date or a remark."""
    if is_plain(cell):
        return True
    return bool(len(cell) < 100 and _VALUE.fullmatch(cell)) and not re.match(
        r"[0-9]+([-/.])(?:[0-9]{1,2}|[A-Za-z]{3})\1[0-9]+", cell
    )


def make_row(line: int, cells: list[str], *, is_comment: bool = False) -> Row:
    """Trim and respell the cells, and mark a comment, which may yet turn out to be the header."""
    cells = list(map(str.strip, cells))
    while cells and not cells[-1]:
        cells.pop()
    if len(cells) > MOST_COLUMNS:
        raise InputError(f"line {line}: There are more than {MOST_COLUMNS} columns. Remove some.")
    joined = "\n".join(cells)
    if not is_comment and _ALL_PLAIN.fullmatch(joined) and joined.count("\n") < len(cells):
        return Row(line, tuple(cells), True, False, True, True)
    cells = [cell if is_plain(cell) else _cleaned(cell) for cell in cells]
    if cells and (mark := COMMENT.match(cells[0])):
        cells[0], is_comment = cells[0][mark.end() :].strip(), True
    filled = [cell for cell in cells if cell]
    values = [is_value(cell) for cell in filled]
    words = sum(len(re.findall(r"[^\W\d_]{3,}", cell)) for cell in filled[1:2])
    is_figures = (
        not is_comment
        and any(values)
        # "3 Feb 2020" and "1 The uncertainty is" are text; "Band A, 1, 98.5" is not.
        and (not words or sum(values) > 1 if values[0] else sum(values) > 1)
        and not any(understand(cell).is_frequency for cell in filled[:1] if not values[0])
    )
    return Row(line, tuple(cells), False, is_comment, any(values), is_figures)


def _cleaned(cell: str) -> str:
    # Spreadsheets keep a cell as text when it is written '0.98 or ="0.98".
    return re.sub(r"""^'(?=[-+.0-9])|^="(.*)"$""", r"\1", " ".join(respell(cell).split()))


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
        if "[" in line or "(" in line:
            lines[index] = number, (line := _PAIR.sub(r"\1\n\2", line))
        if (
            ("!" in line or "#" in line or "/" in line)
            and (remark := _END_COMMENT.search(line))
            and _is_data(line)
        ):
            lines[index] = number, line[: remark.start()]
    declared = re.fullmatch(r'"?sep=(.)"?', lines[0][1].strip(" ")) if lines else None
    separator = (
        declared[1]
        if declared
        else _separator([respell(line).replace("\n", " ") for _, line in lines[:500]])
    )
    # A line end stands, for now, between the two numbers of a pair in brackets.
    if separator in ("", " ", '"'):
        spaced = [(n, respell(line).replace("\n", "  ").expandtabs()) for n, line in lines]
        rows = [row for section in _sections(spaced) for row in _aligned(section)]
    else:
        rows = _separated(lines[bool(declared) :], separator)
    return [row for row in rows if row.has_values or row.text.strip("-=_+:| ")]


def _separator(lines: list[str]) -> str:
    """Judged on the lines that are mostly figures, since a title may hold any punctuation."""
    data = [line.strip(" ") for line in lines if _is_data(line)] or lines
    data = [line for line in data if not _is_prose(line)] or data
    # Nor does a serial number on a line of its own count, or a footer that has figures in it.
    data = [line for line in data if _STARTS_WITH_NUMBER.match(line)] or data
    data = [line for line in data if not re.fullmatch("[0-9]+", line)] or data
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
    first = [line.strip(" ") for line in lines].index(data[0].strip(" ")) if data else 0
    heading = lines[first - 1] if first else ""
    if "." in joined and "," in heading and re.search(r",(?![0-9]{3}\b)", joined):
        return ","
    if "," not in joined or all(len(WORD.findall(line.strip())) > 1 for line in data):
        return ""
    # "8,2" is one number unless a heading or a decimal point shows two columns.
    two_headings = re.search(r",(?! ?[kmgt]?hz\W*$)", heading, re.IGNORECASE)
    return "," if two_headings or "." in joined else ""


def _is_data(line: str) -> bool:
    if _STARTS_WITH_NUMBER.match(line):
        return True
    return not COMMENT.match(line.lstrip()) and len(re.findall(r"[0-9][.,][0-9]", line)) > 1


def _is_prose(line: str) -> bool:
    """A title, a date or a footnote that happens to hold numbers."""
    if not re.search("[a-df-zA-DF-Z]", line):
        return False
    tokens = [token for token in re.split(r"[\s;|]+|,(?![0-9])", line) if token]
    words = [bool(re.search(r"[^\W\d_]{3}", t)) and not re.search("(?i)hz|deg", t) for t in tokens]
    if words[:1] == [True] and re.search(r"[^\W\d_]:|°C", line):
        return True
    return any(words[:2]) and not re.search(r"[0-9][.,][0-9].*[0-9][.,][0-9]|;|[0-9],[0-9]", line)


def _separated(lines: list[tuple[int, str]], separator: str) -> list[Row]:
    rows: list[Row] = []
    source = iter(lines)
    for number, line in source:
        line = line.replace("\n", separator)
        if '"' not in line or COMMENT.match(line.lstrip()):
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


def _sections(lines: list[tuple[int, str]]) -> Iterator[list[tuple[int, str]]]:
    """Each table of a report has columns of its own. Its section opens with the text above it."""
    start = end = 0
    for index, (_, line) in enumerate(lines):
        if _is_data(line) and not _is_prose(line):
            end = index + 1
        elif end > start and re.search(r"(?i)fre[qck]|hz|^\W*tab|^BEGIN", line):
            yield lines[start:end]
            start = end
    yield lines[start:]


def _aligned(lines: list[tuple[int, str]]) -> list[Row]:
    """Columns set off by spaces. A short row's cells are placed by where they stand."""
    is_data = [_is_data(line) and not _is_prose(line) for _, line in lines]
    data = [line for (_, line), wanted in zip(lines, is_data, strict=True) if wanted]
    by_phrase = all(
        (is_value(cell) and not _RUN_TOGETHER.match(cell)) or not re.search("[0-9]", cell)
        for line in data[:500]
        for cell in _PHRASE.findall(line)
    ) and any(len(_PHRASE.findall(line)) > 1 for line in data[:500])
    pattern = _PHRASE if by_phrase else WORD
    found = {line: list(pattern.finditer(line)) for line in data}
    # Remarks at the ends of a few rows make no column.
    width = max((_extent(cells) for cells in found.values()), default=1)
    full = [cells for cells in found.values() if len(cells) >= width]
    spans = [
        (min(cells[at].start() for cells in full), max(cells[at].end() for cells in full))
        for at in range(width if full else 0)
    ]
    return [_aligned_row(number, line, found.get(line), spans) for number, line in lines]


def _extent(cells: list[re.Match[str]]) -> int:
    return next((n for n in range(len(cells), 1, -1) if is_value(cells[n - 1][0])), 1)


def _aligned_row(
    number: int, line: str, found: list[re.Match[str]] | None, spans: list[tuple[int, int]]
) -> Row:
    is_data, mark = found is not None, COMMENT.match(line.lstrip())
    if found is None:
        line = line.replace(mark[0], " " * len(mark[0]), 1) if mark else line
        found = list(_PHRASE.finditer(line))
    cells = [cell[0] for cell in found]
    unaligned = not is_data and len(found) > len(spans)
    if len(found) < len(spans):
        homes = [
            [i for i, (start, end) in enumerate(spans) if cell.start() < end and start < cell.end()]
            for cell in found
        ]
        # The name of a group may stand over several columns.
        most = 1 if is_data or (cells == [line.strip()] and 0 in homes[0]) else len(spans)
        placed = {h[0]: cell for h, cell in zip(homes, cells, strict=True) if 0 < len(h) <= most}
        # Single spaces between cells say nothing about which one is missing.
        unaligned = len(placed) < len(found) or (len(found) > 1 and "  " not in line.strip())
        if not unaligned:
            cells = [placed.get(index, "") for index in range(len(spans))]
    row = make_row(number, cells, is_comment=bool(mark))
    return row._replace(is_unaligned=True) if unaligned else row
