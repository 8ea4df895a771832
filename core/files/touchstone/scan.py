"""From the lines of a Touchstone file to whole rows of numbers, one for each frequency."""

import itertools
import math
import re
from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field

from core.errors import InputError
from core.files.text import numbered_lines
from core.files.touchstone.header import MOST_PORTS, Header
from core.files.touchstone.impedances import PortImpedances
from core.files.touchstone.network import NOTE_MARK
from core.quantities.frequencies import MOST_POINTS
from core.quantities.numbers import quote, respell

_LONGEST_LINE = 100_000
_KEYWORD = re.compile(r"\[([^\]]*)\](.*)")
_NOT_NUMERIC = re.compile(r"[^0-9e+\-.\s]")
_NUMBER = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:e[+-]?[0-9]+)?|-inf")
_NOISE_COLUMNS = 5


@dataclass
class Scan:
    """A file's numbers, in the file's own order and units."""

    header: Header = field(default_factory=Header)
    numbers: "array[float]" = field(default_factory=lambda: array("d"))
    lines: list[int] = field(default_factory=list)
    """The line on which each row begins."""
    notes: list[str] = field(default_factory=list)
    columns_say_s12_first: bool = False
    says_not_renormalised: bool = False
    impedances: PortImpedances = field(default_factory=PortImpedances)
    uncertainties: list[float] = field(default_factory=list)
    """For each row of a one-port, where the format has them: see `Touchstone.uncertainty`."""


def scan(text: str, ports_by_name: int | None) -> Scan:
    """Raises InputError, beginning "line N:" where one line is to blame."""
    found = Scan()
    data = _data_lines(text, found)
    opening = list(itertools.islice(data, MOST_PORTS**2))
    if not opening:
        raise InputError("The file holds no data. Save it again from the network analyser.")
    header = found.header
    ports = header.ports = header.ports or ports_by_name or _ports_by_layout(opening)
    width = 1 + (2 * ports**2 if header.matrix == "full" else ports * (ports + 1))
    may_hold_noise = ports == 2 and len(opening[0][1]) == width
    filled = noise_lines = 0
    endings: list[str] = []
    data = itertools.chain(opening, data)
    for number, words in data:
        values = _floats(words, number)
        if may_hold_noise and len(values) == _NOISE_COLUMNS and not filled:
            # Noise data begins where the frequency of a rising sweep falls back.
            rising = found.numbers[0] <= found.numbers[-width]
            if noise_lines or (rising and values[0] <= found.numbers[-width]):
                noise_lines += 1
                continue
        # Only a row's first line has the frequency beside its pairs, and so an odd count.
        misplaced = header.version == 1 and len(values) % 2 == bool(filled)
        if noise_lines or filled + len(values) > width or misplaced:
            if not filled and len(values) < width and next(data, None) is None and found.lines:
                raise _cut_off(number)
            raise InputError(
                f"line {found.lines[-1] if filled else number}: The row does not have the {width} "
                f"numbers of a {ports}-port file. Check for a missing or extra number, a cut-off "
                "file, or an extension that names the wrong number of ports."
            )
        if not filled:
            found.lines.append(number)
            if len(found.lines) > MOST_POINTS:
                raise InputError(f"The file has more than {MOST_POINTS} points. Export fewer.")
        found.numbers.extend(values)
        filled = (filled + len(values)) % width
        if not filled:
            endings = [*endings[-8:], words[-1]]
    if filled:
        raise _cut_off(found.lines[-1])
    if header.points not in (None, len(found.lines)):
        raise InputError(
            f"The file announces {header.points} frequencies and holds {len(found.lines)}. "
            "It is cut off or was edited: copy or save it again."
        )
    if noise_lines:
        found.notes.append("Its noise parameters are not used.")
    elif respell(text[-100:]).lower().replace(",", ".").endswith(endings[-1]):
        _check_last_number(endings, found)
    return found


def numbers_in(line: str, number: int) -> list[float]:
    """Raises InputError, naming line `number`, for anything else on it."""
    return _floats(_words(line.lower()), number)


def _data_lines(text: str, found: Scan) -> Iterator[tuple[int, list[str]]]:
    """Yield the words of each line of network data, and take in every other line on the way."""
    header, section, started = found.header, "", False
    for number, whole in numbered_lines(text):
        try:
            if len(whole) > _LONGEST_LINE:
                raise InputError("The line is far too long. Check that this is a Touchstone file.")
            line, _, comment = whole.partition("!")
            if comment:
                found.impedances.take(comment, number)
            if comment and not started:
                _take_comment(comment, found)
            line = (line if line.isascii() else respell(line)).strip().lower()
            if keyword := _KEYWORD.fullmatch(line):
                name = " ".join(re.sub("[-_]", " ", keyword[1]).split())
                if section == "begin information" and name != "end information":
                    continue
                section = name
                if name == "noise data":
                    found.notes.append("Its noise parameters are not used.")
                elif name not in ("network data", "end", "begin information", "end information"):
                    if started:
                        raise InputError("A keyword follows the data. Keep one sweep in each file.")
                    header.take_keyword(name, keyword[2].strip())
            elif not line.strip(",; \t") or section in ("begin information", "noise data"):
                continue
            elif section == "end":
                raise InputError("There is more after [End]. Keep one sweep in each file.")
            elif line.startswith("#"):
                header.take_options(line)
            elif section == "reference" and len(header.reference_ohm or ()) < (header.ports or 0):
                header.take_keyword("reference", line)
            elif header.options is None:
                raise InputError(
                    f'{quote(whole)} comes before any option line such as "# GHz S MA R 50". '
                    'Add the option line, begin comments with "!", or choose a Touchstone file.'
                )
            else:
                started = True
                yield number, _words(line)
        except InputError as error:
            raise InputError(f"line {number}: {error}") from None


def _take_comment(comment: str, found: Scan) -> None:
    comment = comment.strip()[:1000]
    if comment.startswith(NOTE_MARK):
        found.notes.append(comment.removeprefix(NOTE_MARK).strip())
    elif "not renormalized" in comment.lower():
        found.says_not_renormalised = True
    elif "".join(dict.fromkeys(re.findall("s[12][12]", comment.lower()))) == "s11s12s21s22":
        found.columns_say_s12_first = True


def _words(line: str) -> list[str]:
    if "," in line:
        separates = "." in line or re.search(r",\s|,$|,[+-]|,[0-9]*,", line)
        line = line.replace(",", " " if separates else ".")
    return line.replace(";", " ").split()


def _floats(words: list[str], number: int) -> list[float]:
    # float() alone would take "nan" and "1_0".
    if not _NOT_NUMERIC.search("".join(words)):
        try:
            return [float(word) for word in words]
        except ValueError:
            pass
    for word in words:
        if not _NUMBER.fullmatch(word.replace("d", "e")):
            raise InputError(
                f"line {number}: {quote(word)} is not a number. Correct or remove that point, or "
                "save the file again if it is cut off."
            )
    return [float(word.replace("d", "e")) for word in words]


def _ports_by_layout(opening: list[tuple[int, list[str]]]) -> int:
    rest = itertools.takewhile(lambda count: count % 2 == 0, (len(w) for _, w in opening[1:]))
    count = len(opening[0][1]) + sum(rest)
    ports = math.isqrt(count // 2)
    if count != 1 + 2 * ports**2 or not 1 <= ports <= MOST_PORTS:
        raise InputError(
            f"line {opening[0][0]}: A row of {count} numbers fits no number of ports. Check the "
            "row, and give the file an extension such as .s2p."
        )
    return ports


def _check_last_number(endings: list[str], found: Scan) -> None:
    """With no line end after it, the last number may have lost its tail: -1.25e-03 to -1.2."""
    *before, last = (len(re.sub(r"^[+-]?[0-9]*", "", word)) for word in endings)
    if not before or last >= min(before):
        return
    if min(before) == max(before) > 4:
        raise _cut_off(found.lines[-1])
    if min(before) > 2:
        found.notes.append(
            f"The last number, {endings[-1]}, is shorter than those above it. If the file was "
            "cut off, copy it again."
        )


def _cut_off(line: int) -> InputError:
    return InputError(
        f"line {line}: The last row is incomplete, so the file is cut off. Copy or save it again."
    )
