"""What a block from a spreadsheet comes to: which point and which meter each of its cells is of."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import dropwhile, takewhile, zip_longest

from app.wizards.grid.units import with_unit
from core.errors import InputError
from core.procedure.points import Cell, Point
from core.quantities.numbers import quote, respell
from core.quantities.parse import parse_frequency

_NUMBER = re.compile(r"[-+]?[.,]?\d")
_UNIT = re.compile(r"(?<![A-Za-z])([fpnumk]?W|(?i:dBm?|ohm))(?![A-Za-z])")
_FREQUENCY = re.compile(r"(?i)freq|hz\b|^f$")
_SHORT_FORMS = {"fwd": "forward", "rev": "reflected", "reverse": "reflected", "std": "standard"}
_OF_ANY_METER = {"meter", "power", "sensor"}


def is_block(text: str) -> bool:
    return any(sign in text.strip() for sign in "\t\n;")


def pasted(
    text: str,
    rows: Mapping[int, Point],
    finished: Collection[Point],
    columns: Mapping[Cell, str],
    start: Cell,
) -> Iterator[tuple[int, Cell, str]]:
    """Each text with its row and column. `rows` are those still open, and `columns` has the labels.

    Headings and a first column of frequencies outrank the order, and a heading gives its unit.
    """
    separator = "\t" if "\t" in text else ";"
    lines = [
        [respell(cell).strip() for cell in line.split(separator)]
        for line in text.strip("\r\n").splitlines()
    ]
    above = list(takewhile(lambda line: not any(map(_NUMBER.match, line)), lines))
    lines = lines[len(above) :]
    if not lines:
        raise InputError("What was copied holds no number. Copy the readings.")
    width = max(n + 1 for line in lines for n, cell in enumerate(line) if cell)
    headings = [" ".join(words).strip() for words in zip_longest(*above, fillvalue="")]
    headings = (headings + [""] * width)[:width]
    free = list(dropwhile(lambda cell: cell != start, columns))
    if width > 1 and _has_frequencies(lines, headings[0], [*rows.values()], width > len(free)):
        placed = _by_frequency(lines, dict(rows), finished)
        headings = headings[1:]
    elif any(map(any, lines[len(rows) :])):
        raise InputError(
            f"The block has {len(lines)} rows, and only {len(rows)} can be typed from here. Copy "
            "fewer rows, or copy their frequencies with them."
        )
    else:
        placed = dict(zip(rows, lines, strict=False))
    cells = _by_heading(headings, columns, free)
    for number, line in placed.items():
        for cell, heading, value in zip(cells, headings, line, strict=False):
            unit = _UNIT.search(heading)
            yield number, cell, with_unit(value, unit[1] if unit else "")


def _has_frequencies(
    lines: Sequence[Sequence[str]], heading: str, points: Sequence[Point], too_wide: bool
) -> bool:
    if _FREQUENCY.search(heading) or _FREQUENCY.search(lines[0][0]):
        return True
    # A reading of 10 mW at 10 GHz is no frequency, so one bare number proves nothing.
    if too_wide:
        return any(_names(line[0], point) for line in lines for point in points)
    return len(lines) > 1 and all(map(_names, (line[0] for line in lines), points))


def _by_frequency(
    lines: Sequence[list[str]], rows: dict[int, Point], finished: Collection[Point]
) -> dict[int, list[str]]:
    """A frequency that is wholly finished keeps what it has."""
    placed, left = {}, {point.frequency_hz for point in rows.values()}
    for name, *values in filter(any, lines):
        number = next((number for number, point in rows.items() if _names(name, point)), None)
        if number is not None:
            placed[number] = values
            del rows[number]
        elif not any(p.frequency_hz not in left and _names(name, p) for p in finished):
            raise InputError(
                f"The block has a row for {quote(name)}, and no row of that frequency can be typed "
                "from here. Check the frequency, or leave that row out."
            )
    return placed


def _by_heading(
    headings: Sequence[str], columns: Mapping[Cell, str], free: Sequence[Cell]
) -> list[Cell]:
    """Columns whose headings name no meter take the places that are left, in order."""
    named: dict[int, Cell] = {}
    for number, heading in enumerate(headings):
        meant = [cell for cell, label in columns.items() if _means(heading, label)]
        if len({cell.role for cell in meant}) == 1:
            meant = [cell for cell in meant if cell not in named.values()]
            if not meant:
                raise InputError(f"The block has a column too many for {quote(heading)}.")
            named[number] = meant[-1 if "again" in heading.lower() else 0]
    rest = [cell for cell in free if cell not in named.values()]
    if len(headings) > len(named) + len(rest):
        raise InputError(
            f"The block has {len(headings)} columns, and only {len(named) + len(rest)} can be "
            "typed from here. Copy just the readings, with or without their frequencies."
        )
    return [named.get(number) or rest.pop(0) for number in range(len(headings))]


def _means(heading: str, label: str) -> bool:
    """It holds the label, or the start of a word that is the label's own."""
    words = [_SHORT_FORMS.get(word, word) for word in re.findall(r"[a-z]+|\d+", heading.lower())]
    own = set(re.findall("[a-z]{3,}", label.lower())) - _OF_ANY_METER
    return f" {label.lower()} " in f" {' '.join(words)} " or any(
        each.startswith(word) for word in words if len(word) > 2 for each in own
    )


def _names(text: str, point: Point) -> bool:
    for unit in ("", "GHz", "MHz", "kHz", "Hz"):
        for number in (text, text.replace(",", "."), text.replace(",", "")):
            try:
                if abs(parse_frequency(f"{number} {unit}") / point.frequency_hz - 1) < 1e-9:
                    return True
            except InputError:
                continue
    return False
