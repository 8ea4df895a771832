import datetime
import zipfile
from dataclasses import replace

import openpyxl
import pytest

from core.errors import InputError
from core.files.tables.columns import Column, Mapping, Role
from core.files.tables.mapping import guess_mapping
from core.files.tables.points import (
    Choice,
    calibration_questions,
    calibration_table,
    frequency_list,
    guess_choices,
)
from core.files.tables.read import parse_tables, read_tables
from core.quantities.limit import Limit, parse_limit
from core.quantities.reflection import Reflection, parse_reflection

TRUTH = [(50e6, 0.998, 0.012), (1e9, 0.985, 0.02), (12.4e9, 0.9625, 0.051)]
CLEAN = "Frequency (GHz),Cal factor (%),Rho\n0.05,99.8,0.012\n1,98.5,0.02\n12.4,96.25,0.051\n"
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")
HEAD, *BODY = CLEAN.splitlines(keepends=True)

SPELLINGS = {
    "clean": CLEAN,
    "semicolons and decimal commas": SEMICOLONS,
    "declared separator": "sep=;\n" + SEMICOLONS,
    "tabs": CLEAN.replace(",", "\t"),
    "tabs and decimal commas": SEMICOLONS.replace(";", "\t"),
    "padding tabs": "f/GHz\t\tCF\tRho\n0.05\t\t99.8\t0.012\n1\t\t\t98.5\t0.02\n12.4\t96.25\t0.051",
    "bars": "|f/GHz|CF|Rho|\n|---|---|---|\n|.05|99.8|.012|\n|1|98.5|.02|\n|12.4|96.25|.051|\n",
    "spaces after commas": CLEAN.replace(",", ", "),
    "quoted": "".join('"' + line.replace(";", '","') + '"\n' for line in SEMICOLONS.splitlines()),
    "wrapped heading": CLEAN.replace("Frequency (GHz)", '"Frequency\n(GHz)"'),
    "titles": "Sensor 8481A, serial 1234\nDate,2026-03-01\nTemperature,23.1\n\n" + CLEAN,
    "comments": "# exported\n" + HEAD + BODY[0] + "! 2,50,0.3\n" + "".join(BODY[1:]),
    "header in a comment": "# " + CLEAN,
    "empty rows and columns": "\n,,,\n".join("," + line + "," for line in CLEAN.splitlines()),
    "footer": CLEAN + "\nChecked by the laboratory\nTemperature:,23.1\n",
    "repeated header": HEAD + BODY[0] + HEAD + "".join(BODY[1:]),
    "descending": HEAD + "".join(reversed(BODY)),
    "units in cells": "Freq,CF,Rho\n50 MHz,99.8%,.012\n1GHz,98.5 %,.02\n12.4 ghz,0.9625,.051\n",
    "units row": "Freq,Cal Factor,Rho\nMHz,%,\n50,99.8,.012\n1000,98.5,.02\n12400,96.25,.051\n",
    "fractions": "freq_hz,cal_factor,gamma\n5e7,.998,.012\n1E9,.985,.02\n1.24e10,.9625,.051\n",
    "grouped, point": 'f (MHz),CF,Rho\n50,99.8,0.012\n"1,000",98.5,0.02\n"12,400",96.25,0.051\n',
    "grouped, comma": "f (MHz);CF;Rho\n50;99,8;0,012\n1.000;98,5;0,02\n12.400;96,25;0,051\n",
    "other order": "Rho,CF,FreqGHz\n0.012,99.8,0.05\n0.02,98.5,1\n0.051,96.25,12.4\n",
    "single spaces": "Freq (GHz) CF (%) Rho\n0.05 99.8 0.012\n1 98.5 0.02\n12.4 96.25 0.051\n",
    "aligned": (
        "POWER SENSOR DATA\n\n"
        "Frequency   Cal factor   Reflection\n"
        "---------   ----------   ----------\n"
        "   50 MHz       99,8 %        0,012\n"
        "1 000 MHz       98,5 %        0,02\n"
        " 12,4 GHz      96,25 %        0,051\n"
    ),
    "stacked header": "Freq,Cal,Refl\nGHz,Factor,Coeff\n" + "".join(BODY),
    "comments after data": HEAD + "".join(row.replace("\n", " ! checked\n") for row in BODY),
    "reference row": HEAD + "REF,99.1,\n" + "".join(BODY),
    "reference title": "REF CF 99.1%\n" + CLEAN,
    "reference footer": CLEAN + "Reference cal factor,99.1\n",
}


def read(text, mapping=None):
    tables = parse_tables(text, "t.csv")
    return calibration_table([Choice(tables[0], mapping)] if mapping else guess_choices(tables))


def parse_table(text):
    (table,) = parse_tables(text)
    return table


def read_file(path):
    return calibration_table(guess_choices(read_tables(path)))


def figures(table):
    return [
        (p.frequency_hz, p.factor, parse_reflection(p.reflection).magnitude) for p in table.points
    ]


@pytest.mark.parametrize("name", SPELLINGS)
def test_an_ordinary_table_reads_as_the_clean_one(name):
    table = read(SPELLINGS[name])
    assert figures(table) == TRUTH
    assert table.factor_kind == "calibration-factor"
    assert table.reference_factor == (0.991 if name.startswith("reference") else None)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encodings(tmp_path, encoding):
    path = tmp_path / "table.CSV"
    path.write_bytes(("Prüfung bei 23 °C\n" + SEMICOLONS).replace("\n", "\r\n").encode(encoding))
    assert figures(read_file(path)) == TRUTH


@pytest.mark.parametrize(
    ("headings", "cells", "expected"),
    [
        ("|Γ|,Phase (deg)", "0.05,-90", -0.05j),
        ("Rho,Angle (rad)", "0.05,3.14159265", -0.05),
        ("S11 (dB),S11 phase", "-20,90", 0.1j),
        ("VSWR,Phase", "1.5,180", -0.2),
        ("Re(S11),Im(S11)", "0.04,-0.03", 0.04 - 0.03j),
        ("Reflection,Remark", "0.05 @ 90,good", 0.05j),
    ],
)
def test_reflection_with_phase(headings, cells, expected):
    table = read(f"f/GHz,{headings}\n9,{cells}\n")
    assert parse_reflection(table.points[0].reflection).value == pytest.approx(expected, abs=1e-8)
    assert table.factor_kind is None


def test_efficiency_in_decibels():
    table = read("f/GHz,Effective efficiency (dB),Return loss\n9,-0.1,20\n")
    assert figures(table) == [(9e9, pytest.approx(0.977237), pytest.approx(0.1))]
    assert table.factor_kind == "efficiency"


def test_each_uncertainty_goes_with_its_own_column():
    (point,) = read(
        "Uncertainties for k = 2\n"
        "f/GHz,Efficiency,Unc (%),Cal factor,Unc (%),Rho,Limit,Phase,Unc\n"
        "9,0.97,0.4,0.96,0.7,0.1,0.005,30,3\n"
    ).points
    assert point.factor == 0.97
    assert parse_limit(point.factor_limit) == Limit(0.004, coverage_factor=2)
    assert parse_limit(point.reflection_limit) == Limit(absolute=0.005)


def test_a_column_of_maxima_gives_disks():
    (point,) = read("f/GHz,Max VSWR\n9,1.5\n").points
    assert parse_reflection(point.reflection) == Reflection.disk(0.2)


def test_a_table_cut_off_within_a_factor_draws_warnings():
    assert read(CLEAN[: CLEAN.index("6.25")]).warnings == (
        "The factor in line 4 is far from the rest. Check for a slip.",
        "No reflection is given in line 4.",
    )


def test_a_gap_in_aligned_text_does_not_shift_the_row():
    table = read("f/GHz   CF     Rho\n8.2     0.98   0.05\n9.0            0.60\n")
    assert figures(table) == [(8.2e9, 0.98, 0.05), (9e9, None, 0.6)]
    assert table.warnings == ("No factor is given in line 3.",)


@pytest.mark.parametrize(
    ("text", "question"),
    [
        ("Frequency,CF\n8.2,98\n", "unit of column 1"),
        ("f/GHz,Factor\n8.2,98\n", "efficiency or a calibration factor"),
        ("f/GHz,CF (dB)\n8.2,0.1\n", "unit of column 2"),
        ("f/GHz,CF,Uncertainty (%)\n8.2,98,1\n", "coverage factor"),
        ("f/GHz,CF,U (k=2)\n8.2,98,0.2\n", "unit of column 3"),
        ("f/MHz;CF\n8,200;98\n", "8,200 in line 2"),
        ("f/MHz;CF\n500;99\n1.000;98\n", "1.000 in line 3"),
        ("f/GHz,CF,Rho,U (%) k=2\n8.2,98,0.1,1\n", "of the factor or of the reflection"),
        ("Rho,U (%) k=2,CF,f/GHz\n0.1,1,98,8.2\n", "of the factor or of the reflection"),
        ("8.2,98\n9.3,97\n", "Which column holds the frequency"),
        ("f/GHz,Rho,VSWR\n8.2,0.1,1.5\n", "Which is to be used"),
    ],
)
def test_it_asks_where_it_cannot_tell(text, question):
    assert question in " ".join(calibration_questions(guess_choices(parse_tables(text))))
    with pytest.raises(InputError, match=question):
        read(text)


def test_an_answer_overrides_the_guess():
    columns = (Column(Role.FREQUENCY, "GHz"), Column(Role.EFFICIENCY, "dB of loss"))
    (point,) = read("8,200;0,100\n", Mapping(columns, ",")).points
    assert (point.frequency_hz, point.factor) == (8.2e9, pytest.approx(0.977237))
    table = parse_table("f/MHz;CF\n8,200;98\n")
    grouped = replace(guess_mapping(table), decimal_mark=".")
    assert frequency_list(table, grouped).frequencies_hz == (8.2e9,)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "No rows of numbers"),
        (CLEAN.replace("98.5", "9B.5"), "line 3, column 2"),
        (CLEAN.replace("98.5", "inf"), "line 3, column 2"),
        (CLEAN.replace("98.5", "9.8e1.5"), "line 3, column 2"),
        ("f/GHz,Return loss (dB)\n8,30\n9,2.8e-1.5e-9\n", "line 3, column 2"),
        (CLEAN.replace("98.5", "0.985"), "line 3, column 2.*not between"),
        (CLEAN.replace("\n1,", "\n,"), "line 3: The frequency is missing"),
        (CLEAN.replace("\n1,", "\nl,"), "line 3, column 1"),
        (CLEAN.replace("12.4", "l2.4"), "line 4, column 1"),
        (CLEAN.replace("0.05,", "O.O5,"), "line 2, column 1"),
        (CLEAN.replace("12.4", "1"), "line 4.*repeated from line 3"),
        (CLEAN.replace(".", ","), "semicolons"),
        (CLEAN.replace("98.5", '"98.5'), "line 3.*never closed"),
        (CLEAN + "f/MHz,CF,Rho\n50,95,0.1\n", "other values than .* at 50 MHz"),
        ("f/GHz,Efficiency\n9,1.02\n", "line 2.*100 %"),
        ("f/GHz CF Rho\n8.2 0.98 0.05\n9.0 0.60\n", "line 3: A cell is missing"),
        ("f/GHz,Rho,Phase\n9,,30\n10,0.1,40\n", "line 2: Half"),
        ("f/GHz,Rho,Phase\n9,0.1,30\n10,J0,40\n", "line 3"),
    ],
)
def test_a_bad_table_is_refused_by_its_line(text, message):
    with pytest.raises(InputError, match=rf"^t\.csv.*{message}"):
        read(text)


@pytest.mark.parametrize(
    "text",
    [
        "Frequency (GHz)\n9.3\n8.2\n",
        "Frequency, GHz\n9,3\n8,2\n",
        "MHz\n9300\n\n8200\n9300\n",
        "9,3 GHz\n8200 MHz\n",
        "No.,Frequency/GHz,Remark\n1,9.3,first\n2,8.2,\n",
    ],
)
def test_frequency_lists_keep_their_order(text):
    assert frequency_list(parse_table(text)).frequencies_hz == (9.3e9, 8.2e9)


def test_too_many_rows():
    with pytest.raises(InputError, match="more than 200000 rows"):
        parse_table("1\n" * 300_000)


@pytest.fixture
def book():
    book = openpyxl.Workbook()
    book.active.append(["Temperature", 23])
    sheet = book.create_sheet("Data")
    sheet.append(["Sensor data", datetime.date(2026, 3, 1)])
    sheet.append([])
    sheet.append(["Frequency (GHz)", "Cal factor (%)", "Rho"])
    for frequency, factor, reflection in TRUTH:
        sheet.append([frequency / 1e9, factor, str(reflection).replace(".", ",")])
        sheet.cell(sheet.max_row, 2).number_format = "0.0%"
    return book


def test_workbook_with_a_cover_sheet_and_percent_cells(book, tmp_path):
    book.save(tmp_path / "a.xlsx")
    assert figures(read_file(tmp_path / "a.xlsx")) == TRUTH


@pytest.mark.parametrize("value", ["=B4*0.99", "#DIV/0!", datetime.date(2026, 2, 8)])
def test_a_workbook_cell_without_a_number_is_not_skipped(book, tmp_path, value):
    book["Data"]["A5"] = value
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(InputError, match="line 5, column 1"):
        read_file(tmp_path / "a.xlsx")


def test_damaged_and_old_workbooks(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.xlsx", "w") as archive:
        archive.writestr("content.xml", "<a/>")
    (tmp_path / "a.xls").write_bytes(b"\xd0\xcf\x11\xe0" + bytes(100))
    for name in ("a.xlsx", "a.xls"):
        with pytest.raises(InputError, match="xlsx or CSV"):
            read_tables(tmp_path / name)
