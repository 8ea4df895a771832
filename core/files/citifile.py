"""CITIfile, as network analysers and data-based calibration kits save it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from core.errors import InputError
from core.files.text import numbered_lines
from core.files.touchstone.header import Header, Options
from core.files.touchstone.scan import Scan, numbers_in
from core.quantities.frequencies import MOST_POINTS
from core.quantities.numbers import quote

_FORMS = {"RI": "ri", "MAGANGLE": "ma", "DBANGLE": "db"}
_ENDS = {"BEGIN": "END", "VAR_LIST_BEGIN": "VAR_LIST_END", "SEG_LIST_BEGIN": "SEG_LIST_END"}
_TERM = re.compile(r"S(?:\[?([0-9]),?([0-9])\]?)?")
_Block = list[tuple[int, list[float]]]


@dataclass
class _Package:
    name: str = ""
    points: int | None = None
    frequencies_hz: list[float] = field(default_factory=list)
    arrays: list[tuple[str, str]] = field(default_factory=list)
    """The name and form of each block of data, in order."""
    blocks: list[_Block] = field(default_factory=list)
    coverage_factor: float | None = None


def is_citifile(text: str) -> bool:
    return bool(re.search(r"(?im)^\s*CITIFILE\b", text[:5000]))


def scan_citifile(text: str) -> list[tuple[str, Scan]]:
    """Each network with its label. Without a whole matrix, each reflection is a network."""
    packages = _packages(text)
    found = [
        (f"{f'package {number} ' * (len(packages) > 1)}{label}".strip(), scan)
        for number, package in enumerate(packages, start=1)
        for label, scan in _networks(package)
    ]
    if not found:
        held = ", ".join(name for package in packages for name, _ in package.arrays[:6])
        raise InputError(
            f"This CITIfile holds {held or 'no data'}, and no reflection. Export S11, or all the "
            "S-parameters."
        )
    return found


def _packages(text: str) -> list[_Package]:
    packages = [_Package()]
    lines = ((number, line.strip().upper()) for number, line in numbered_lines(text))
    for number, line in lines:
        package, words = packages[-1], line.replace(", ", ",").split() or [""]
        if words[0] == "CITIFILE" and package.arrays:
            packages.append(_Package())
        elif words[0] == "NAME":
            package.name = " ".join(words[1:])
        elif words[0] == "VAR":
            if len(words) != 4 or "FREQ" not in words[1] or not re.fullmatch("[0-9]+", words[3]):
                raise InputError(
                    f"line {number}: {quote(line)} is not a sweep of frequency. Export one alone."
                )
            package.points = int(words[3][:12])
        elif words[0] == "DATA" and len(words) == 3:
            package.arrays.append((words[1], words[2]))
        elif stated := re.search(r"COVERAGEFACTOR\s+([1-9](?:\.[0-9]+)?)$", line):
            package.coverage_factor = float(stated[1])
        elif line == "BEGIN":
            package.blocks.append(_block(lines, line, number))
        elif line in _ENDS:
            for at, values in _block(lines, line, number):
                package.frequencies_hz += values if line[0] == "V" else _segment(at, values)
                if len(package.frequencies_hz) > MOST_POINTS:
                    raise InputError(f"The file has more than {MOST_POINTS} points. Export fewer.")
    return packages


def _block(lines: Iterator[tuple[int, str]], opening: str, start: int) -> _Block:
    block: _Block = []
    for number, line in lines:
        if line == _ENDS[opening]:
            return block
        if line and line[0] not in "#!":
            block.append((number, numbers_in(line.removeprefix("SEG").replace(",", " "), number)))
    raise InputError(f"line {start}: {opening} has no end, so the file is cut off. Copy it again.")


def _segment(line: int, values: list[float]) -> list[float]:
    if len(values) != 3 or not 1 <= values[2] <= MOST_POINTS or max(map(abs, values)) > 1e15:
        raise InputError(f"line {line}: A segment is a start, a stop and a count. Correct it.")
    return [float(hertz) for hertz in np.linspace(values[0], values[1], int(values[2]))]


def _networks(package: _Package) -> Iterator[tuple[str, Scan]]:
    terms = {
        (int(term[1] or 1), int(term[2] or 1)): name
        for name, _ in package.arrays
        if (term := _TERM.fullmatch(name))
    }
    if not terms:
        return
    if not package.frequencies_hz:
        raise InputError("The CITIfile lists no frequencies. Save it with them, or as Touchstone.")
    counts = {package.points, len(package.frequencies_hz), *map(len, package.blocks)}
    if len(dict(package.arrays)) != len(package.blocks) or len(counts) > 1:
        raise InputError(
            "The CITIfile does not hold the data that it announces. It is cut off or was edited: "
            "copy or save it again."
        )
    ports = sorted({port for term in terms for port in term})
    if len(terms) == len(ports) ** 2:
        yield "", _scan(package, terms, ports)
        return
    for port in ports:
        if (port, port) in terms:
            scan = _scan(package, terms, [port])
            scan.notes.append(f"Only S{port}{port} is taken.")
            yield f"S{port}{port}", scan


def _scan(package: _Package, terms: dict[tuple[int, int], str], ports: list[int]) -> Scan:
    forms = dict(package.arrays)
    blocks = dict(zip(forms, package.blocks, strict=True))
    names = [terms[out, into] for out in ports for into in ports]
    form = forms[names[0]]
    if form not in _FORMS or any(forms[name] != form for name in names):
        raise InputError(f"Data in the form {quote(form)} is not read. Save it all as RI.")
    impedances = [name for port in ports if forms.get(name := f"PORTZ[{port}]") == "RI"]
    for line, values in (row for name in names + impedances for row in blocks[name]):
        if len(values) != 2:
            raise InputError(f"line {line}: The row is not a pair of numbers. Correct it.")
    scan = Scan(Header(Options("hz", "s", _FORMS[form]), ports=len(ports), s21_first=False))
    for index, hertz in enumerate(package.frequencies_hz):
        scan.lines.append(blocks[names[0]][index][0])
        scan.numbers.extend([hertz, *(v for name in names for v in blocks[name][index][1])])
        scan.impedances.blocks.append([v for name in impedances for v in blocks[name][index][1]])
    if "RAW" in package.name:
        scan.notes.append("It is named as raw data, which the analyser has not corrected.")
    if len(ports) == 1 and (stated := blocks.get(f"U[{ports[0]},{ports[0]}]")):
        if package.coverage_factor and all(values for _, values in stated):
            scan.uncertainties = [values[0] / package.coverage_factor for _, values in stated]
        else:
            scan.notes.append("Its uncertainties are not used, since it gives no coverage factor.")
    return scan
