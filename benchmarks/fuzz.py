"""Feed mutated values and files to every reader: only an InputError may come out, and promptly."""

import argparse
import io
import random
import re
import sys
import tempfile
import time
import traceback
import warnings
import zipfile
from collections import Counter
from collections.abc import Callable
from pathlib import Path

import numpy as np
import openpyxl

from core.errors import InputError
from core.files.tables.columns import ASPECTS, UNITS, Column, Mapping, Role
from core.files.tables.mapping import with_role
from core.files.tables.points import Choice, calibration_table, frequency_list, guess_choices
from core.files.tables.read import read_tables
from core.files.touchstone.read import parse_touchstone, read_touchstone
from core.methods.evaluate import evaluate
from core.quantities.kinds import Kind, understood
from core.quantities.limit import parse_limit
from core.quantities.reflection import parse_reflection
from core.worksheet.file import read_worksheet
from tests.support.foreign_dcc import certificate

SLOWEST_S = 3.0
EXAMPLES = Path(__file__).parents[1] / "resources" / "examples"
VALUES = [
    "9.87 mW",
    "-3,2 dBm",
    "1.2×10⁻³ W",
    "9 300 MHz",
    "200 Ω",
    "26 dB",
    "22.86 mm",
    "23 °C",
    "97 %",
    "1,234.5",
    "0.05 @ -110",
    "0.04+0.03j",
    "VSWR 1.10",
    "RL >= 26 dB",
    "<= 0.05",
    "0.09 % + 0.1 uW",
    "U = 0.011 (k = 2)",
    "31 March 2027",
    "2027-03-31",
    "8.2 GHz to 12.4 GHz step 100 MHz",
    "f (GHz)\n8,2\n9,3",
    "8.2, 9.3, 10 GHz",
]
TOUCHSTONES = (
    (".s1p", "! load\n# MHz S DB R 75\n100 -26.1 10\n200 -25,5 -40\n300 -24 -95\n"),
    (".s1p", "# GHz Z RI R 50\n1 1.5 0.1\n2 1 0\n"),
    (".s2p", "# GHz MA\n1 .1 0 .9 -10 .9 -10 .1 5\n2 .1 9 .9 -20 .9 -20 .1 7\n1 .9 .1 30 .2\n"),
    (".txt", "# Hz S RI\n" + "".join(f"{n}e9" + " .1 0 .2 0 .3 .1\n" * 3 for n in (2, 1))),
    (
        ".ts",
        "[Version] 2.0\n# GHz Y MA R 50\n[Number of Ports] 2\n[Two-Port Data Order] 21_12\n"
        "[Number of Frequencies] 1\n[Reference] 50\n75\n[Matrix Format] Lower\n[Network Data]\n"
        "1 .02 0 .01 90 .02 0\n[Noise Data]\n1 1 .1 9 5\n[End]\n",
    ),
)
TABLES = (
    'Sensor\nf (GHz),CF (%),U (%) k=2,Rho,Phase\nREF,99\n1,98.5,"0,6",.02,30\n2,97,1,.1,9\n',
    "sep=;\n# Freq;Efficiency;Limit;VSWR\nMHz;dB;dB;\n50;-0,01;0,02;1,05\n1.000;-0,1;0,03;1,1\n",
    "REF CF 99 %\nFrequency   CF       Re     Im\n   50 MHz   99.8 %   0.01   0.02\n1 GHz   98 %\n",
    "f/GHz\tRL\tAngle (rad)\n8.2\t26\t1.5\n9.3\t20\t-2\n\nChecked\n",
)
FILES = sorted(
    path
    for path in (Path(__file__).parents[1] / "tests" / "samples" / "files").iterdir()
    if path.suffix != ".toml"
)
PIECES = (
    *"0123456789,.;:-+eE \t\n\r\"'#![]()@<>=%|{}\\\x00\x1a\x0c\x85\u2028\ufeffµΩ−°²٣İß∠±",
    *(
        "nan",
        "inf",
        "-inf",
        "1e308",
        "1e-320",
        "1e9999",
        "1e-9999",
        "0",
        "-1",
        "1",
        "1,234",
        "true",
    ),
    *("dB", "dBm", "GHz", "MW", "k=2", " to ", " step ", "REF", "[End]", "# Hz", "[]", "{}", '""'),
    *("9" * 30, "9" * 5000, " " * 3000, "1," * 2000, "[" * 2000, "1 " * 2000, "ref " * 1000),
)


def mutated(text: str, dice: random.Random) -> str:
    for _ in range(dice.choice((1, 1, 1, 2, 3, 8))):
        start = dice.randint(0, len(text))
        end = start + dice.choice((0, 0, 1, 1, 3, 20))
        move = dice.random()
        if move < 0.4 and (numbers := list(re.finditer(r"[0-9][0-9.]*", text))):
            start, end = dice.choice(numbers).span()
            scaled = f"{dice.choice((-1, 1, 1, 1)) * 10 ** dice.uniform(-12, 12):.4g}"
            text = text[:start] + dice.choice((scaled, "0", "1", dice.choice(PIECES))) + text[end:]
        elif move < 0.7:
            text = text[:start] + dice.choice(("", dice.choice(PIECES))) + text[end:]
        elif move < 0.95:
            lines = text.split("\n")
            lines[dice.randrange(len(lines))] = dice.choice(("", dice.choice(lines)))
            text = "\n".join(lines)
        else:
            text = text[:start]
    return text


def encoded(text: str, dice: random.Random) -> bytes:
    encoding = dice.choice(("utf-8",) * 8 + ("utf-8-sig", "utf-16", "utf-16-be", "cp1252"))
    data = bytearray(text.encode(encoding, errors="replace"))
    if data and dice.random() < 0.05:
        data[dice.randrange(len(data))] = dice.randrange(256)
    return bytes(data)


def workbook(dice: random.Random) -> bytes:
    """A workbook with one of its XML parts mutated."""
    book, saved, changed = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    for row in (["f (GHz)", "CF", "Rho"], [8.2, 0.985, "0,02"], [9, "=B2", 0.03]):
        book.worksheets[0].append(row if dice.random() < 0.7 else [])
    book.save(saved)
    with zipfile.ZipFile(saved) as source, zipfile.ZipFile(changed, "w") as target:
        victim = dice.choice([*source.namelist(), *["xl/worksheets/sheet1.xml"] * 10])
        for name in source.namelist():
            text = source.read(name).decode()
            target.writestr(name, mutated(text, dice) if name == victim else text)
    return changed.getvalue()


def try_value(path: Path, dice: random.Random) -> None:
    text = mutated(dice.choice(VALUES), dice)
    path.write_bytes(text.encode())
    refusals = []
    for kind in Kind:
        try:
            understood(kind, text)
        except InputError as error:
            refusals.append(error)
    if len(refusals) == len(Kind) - 1:
        raise refusals[0]


def try_touchstone(path: Path, dice: random.Random) -> None:
    suffix, text = dice.choice(TOUCHSTONES)
    path.write_bytes(encoded(mutated(text, dice), dice))
    path.with_suffix(suffix).write_bytes(path.read_bytes())
    network = read_touchstone(path.with_suffix(suffix))
    assert np.array_equal(parse_touchstone(network.text(), "stored").s, network.s)
    middle = float(network.frequencies_hz.mean())
    network.warnings_at(middle)
    assert np.isfinite(network.at(middle)).all()


def try_table(path: Path, dice: random.Random) -> None:
    as_workbook = dice.random() < 0.03
    sample = dice.choice(FILES).read_text(encoding="utf-8")
    text = dice.choice((dice.choice(TABLES), sample, sample, certificate()))
    path.write_bytes(workbook(dice) if as_workbook else encoded(mutated(text, dice), dice))
    first, *others = guess_choices(read_tables(path))
    table, mapping = first.table, first.mapping
    if dice.random() < 0.5:
        mapping = Mapping(tuple(each.settled(*ASPECTS) for each in mapping.columns))
    if dice.random() < 0.3:
        columns, role = list(mapping.columns), dice.choice(list(Role))
        chosen = Column(role, dice.choice(UNITS.get(role, ("",))), "k = 2")
        columns[dice.randrange(len(columns))] = chosen
        mapping = Mapping(tuple(columns), dice.choice((None, ".", ",")))
        mapping = with_role(table, mapping, dice.randrange(len(columns)), dice.choice(list(Role)))
    if dice.random() < 0.2:
        frequency_list(table, mapping)
        return
    for point in calibration_table([Choice(table, mapping), *others]).points:
        try:
            parse_reflection(point.reflection or 0)
            parse_limit(point.factor_limit or 0)
        except InputError as error:
            raise AssertionError("A point was imported that cannot be used.") from error


def try_worksheet(path: Path, dice: random.Random) -> None:
    text = dice.choice(sorted(EXAMPLES.glob("*.toml"))).read_text(encoding="utf-8")
    path.write_bytes(encoded(mutated(re.sub(r"(?m)^#.*\n", "", text), dice), dice))
    evaluate(read_worksheet(path), trials=0)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="15 seconds instead of ten minutes")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    targets: tuple[Callable[[Path, random.Random], None], ...]
    targets = (try_value, try_touchstone, try_table, try_worksheet)
    tally: Counter[tuple[str, str]] = Counter()
    faults: set[str] = set()
    warnings.simplefilter("error")
    deadline = time.monotonic() + (15 if options.quick else 600)
    with tempfile.TemporaryDirectory() as folder:
        for network in EXAMPLES.glob("*.s?p"):
            Path(folder, network.name).write_bytes(network.read_bytes())
        path = Path(folder, "case")
        while time.monotonic() < deadline:
            case = tally.total()
            target, outcome, fault = targets[case % len(targets)], "read", ""
            start = time.process_time()
            try:
                target(path, random.Random(f"{options.seed} {case}"))
            except InputError:
                outcome = "refused"
            except Exception as error:  # noqa: BLE001 - finding these is the purpose
                place = traceback.extract_tb(error.__traceback__)[-1]
                fault = f"{type(error).__name__} at {Path(place.filename).name}:{place.lineno}"
            if time.process_time() - start > SLOWEST_S and case >= 10 * len(targets):
                fault = fault or f"{target.__name__} took over {SLOWEST_S:g} s"
            tally[target.__name__, "faults" if fault else outcome] += 1
            if fault and fault not in faults:
                faults.add(fault)
                shown = re.sub(rb"(?s)(.{1,4}?)\1{20,}", rb"\1\1\1...", path.read_bytes())
                print(f"case {case}: {fault}\n  {shown[:1500]!r}", flush=True)
    for name in (target.__name__ for target in targets):
        counts = ", ".join(f"{tally[name, each]} {each}" for each in ("read", "refused", "faults"))
        print(f"{name.removeprefix('try_'):10} {counts} (target 0 faults, and some read)")
    return int(bool(faults) or not all(tally[target.__name__, "read"] for target in targets))


if __name__ == "__main__":
    sys.exit(main())
