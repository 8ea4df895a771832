"""The rows of each sheet of an xlsx workbook."""

import io
import re
import warnings
import zipfile
from decimal import Decimal
from typing import Any

from core.errors import InputError
from core.files.tables.cells import (
    LONGEST_LINE,
    MOST_COLUMNS,
    MOST_ROWS,
    Row,
    make_row,
    too_many_rows,
)
from core.files.text import LARGEST_FILE_BYTES

_UNSAVED_FORMULA = "(formula not yet calculated)"


def workbook_rows(data: bytes) -> dict[str, list[Row]]:
    """By the name of each visible sheet. Formulas give the values saved with them."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(part.file_size for part in archive.infolist()) > LARGEST_FILE_BYTES:
                raise InputError("The workbook unpacks to over 100 MB. Save the table alone.")
            has_formulas = _survey(archive)
        with warnings.catch_warnings():
            # About styles and extensions, which do not touch the values.
            warnings.filterwarnings("ignore", module="openpyxl")
            return _sheets(data, has_formulas)
    except InputError:
        raise
    except Exception as error:
        # openpyxl reports a damaged file with whatever its zip and XML layers happen to raise.
        raise InputError(
            "The file is damaged or is not an xlsx workbook. Save it again as xlsx or CSV."
        ) from error


def _survey(archive: zipfile.ZipFile) -> bool:
    """Whether there are formulas. Too many rows are refused here, long before openpyxl could."""
    has_formulas = False
    for part in archive.namelist():
        if "worksheets/" in part and part.endswith(".xml"):
            xml = archive.read(part)
            if sum(b"v>" in row or b"is>" in row for row in xml.split(b"row>")) > MOST_ROWS:
                raise too_many_rows()
            has_formulas |= bool(re.search(rb"[<:]f[ />]", xml))
    return has_formulas


def _sheets(data: bytes, has_formulas: bool) -> dict[str, list[Row]]:
    from openpyxl import load_workbook

    values: Any = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    formulas: Any = load_workbook(io.BytesIO(data), read_only=True) if has_formulas else values
    try:
        return {
            sheet.title: _rows(sheet, formulas[sheet.title])
            for sheet in values.worksheets
            if sheet.sheet_state == "visible"
        }
    finally:
        values.close()
        formulas.close()


def _rows(sheet: Any, formulas: Any) -> list[Row]:
    rows: list[Row] = []
    # Some programs record the wrong extent, which would cut the table short.
    sheet.reset_dimensions()
    formulas.reset_dimensions()
    as_written = formulas.iter_rows(values_only=True)
    for number, cells in enumerate(sheet.iter_rows(), start=1):
        written = [cell.value for cell in cells] if formulas is sheet else next(as_written)
        if len(rows) > MOST_ROWS or number > 2**20:
            raise too_many_rows()
        # One stray cell far down a sheet brings a million empty rows.
        if not cells:
            continue
        if any(value is not None for value in written[MOST_COLUMNS:]):
            raise InputError(f"line {number}: There are over {MOST_COLUMNS} columns. Remove some.")
        texts = [_text(*pair) for pair in zip(cells[:MOST_COLUMNS], written, strict=False)]
        if (row := make_row(number, texts)).text:
            rows.append(row)
    return rows


def _text(cell: Any, written: object) -> str:
    value = cell.value
    if value is None:
        # A formula whose result is an empty text is saved as a string.
        return "" if written is None or cell.data_type == "str" else _UNSAVED_FORMULA
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)[:LONGEST_LINE]
    number, unit = Decimal(f"{value:.15g}"), ""
    style = cell.number_format or ""
    if "%" in re.sub(r'"[^"]*"|\\.', "", style):
        number, unit = number.scaleb(2), " %"
    elif shown := re.search(r"[kMG]?Hz|dB|%", style.replace("\\", "")):
        unit = f" {shown[0]}"
    # A fourth decimal keeps 1.234 from ever being taken for a grouped 1234.
    return re.sub(r"^(-?[1-9][0-9]{0,2}\.[0-9]{3})$", r"\g<1>0", f"{number:f}") + unit
