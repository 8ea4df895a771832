"""A certificate's results as tables, with what it says of the item and its traceability."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from xml.etree.ElementTree import Element, ParseError, fromstring

from core.errors import InputError
from core.files.dcc.quantities import Series, name_of, series_of
from core.files.tables.cells import MOST_COLUMNS, MOST_ROWS, make_row, too_many_rows
from core.files.tables.headings import Quantity, understand
from core.files.tables.table import Table
from core.records.equipment import Link
from core.records.origin import Origin

_OWN_RESULTS = ("efficiency", "calibration_factor", "relative_factor", "reflection")
"""Of Wavebench's results, those that describe the item as the register does."""
_CONDITIONS = "influenceConditions/influenceCondition/data/quantity"
_DEEPEST = 8


def dcc_tables(text: str, name: str) -> list[Table]:
    root = _parsed(text)
    is_own = name_of(root.find("administrativeData/dccSoftware/software")) == "Wavebench"
    origin = _origin(root, is_own)
    tables: list[Table] = []
    for measurement in root.iterfind("measurementResults/measurementResult"):
        for result in measurement.iterfind("results/result"):
            if is_own and result.get("id") not in _OWN_RESULTS:
                continue
            # A certificate may give a list for each quantity, or a list for each frequency.
            grids: dict[tuple[str, ...], list[tuple[str, ...]]] = {}
            for data in result.iterfind("data"):
                for series in _lists(data, [result], _frequency(measurement, _CONDITIONS), is_own):
                    grids.setdefault(tuple(each.heading for each in series), []).extend(
                        _rows(series)
                    )
            label = f"{name}, table {len(tables) + 1}: {name_of(result) or name_of(measurement)}"
            notes = tuple(_notes(result))
            for headings, grid in grids.items():
                if len(grid) > MOST_ROWS:
                    raise too_many_rows()
                rows = tuple(make_row(n, list(cells)) for n, cells in enumerate(grid, start=1))
                tables.append(
                    Table(label, headings, rows, notes=notes, counted_in="point", origin=origin)
                )
    if not tables:
        raise InputError(
            "This certificate gives no efficiency, calibration factor or reflection against "
            "frequency. Check that it is the right one."
        )
    return tables


def _parsed(text: str) -> Element:
    """Without namespaces, which differ between versions of the schema."""
    if "<!ENTITY" in text:
        raise InputError(
            "This XML defines entities, which no certificate needs. Ask for the original."
        )
    try:
        root = fromstring(text.strip())
    except ParseError as error:
        raise InputError(f"This XML is damaged or cut off ({error}). Copy it again.") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    if root.tag != "digitalCalibrationCertificate":
        raise InputError(
            "This is XML other than a Digital Calibration Certificate, a format that is not read. "
            "Export the table as CSV or xlsx."
        )
    return root


def _lists(
    parent: Element, above: list[Element], frequency: list[Series], is_own: bool
) -> Iterator[list[Series]]:
    """The quantities of each list, after the frequency that holds for them."""
    found: list[Series] = []
    for quantity in parent.iterfind("quantity"):
        series = series_of(quantity, [parent, *above])
        if _is_frequency(series):
            frequency = series[:1]
        elif not is_own or quantity.get("refType") == "basic_measuredValue":
            found += series
            frequency = _frequency(quantity, _CONDITIONS) or frequency
    frequency = _frequency(parent, "quantity") or _frequency(parent, _CONDITIONS) or frequency
    if found and frequency:
        yield [*frequency, *found][:MOST_COLUMNS]
    for inner in parent.iterfind("list") if len(above) < _DEEPEST else ():
        yield from _lists(inner, [parent, *above], frequency, is_own)


def _frequency(parent: Element, path: str) -> list[Series]:
    found = (series_of(quantity, []) for quantity in parent.iterfind(path))
    return next((series[:1] for series in found if _is_frequency(series)), [])


def _is_frequency(series: list[Series]) -> bool:
    return bool(series) and understand(series[0].heading).quantity is Quantity.FREQUENCY


def _rows(series: list[Series]) -> Iterator[tuple[str, ...]]:
    count = len(series[0].cells)
    columns = []
    for each in series:
        is_condition = understand(each.heading).quantity in (None, Quantity.OTHER)
        columns.append(each.cells * count if is_condition and len(each.cells) == 1 else each.cells)
        if len(columns[-1]) != count:
            raise InputError(
                f"It gives {count} frequencies, but {len(each.cells)} values of {each.heading}. "
                "Ask the laboratory for a corrected certificate."
            )
    return zip(*columns, strict=True)


def _notes(result: Element) -> Iterator[str]:
    if any(element.tag.startswith("coverageInterval") for element in result.iter()):
        yield "It states coverage intervals. The standard uncertainty given with them is used."
    if any("false" in (e.text or "") for e in result.iter() if e.tag in ("valid", "validXMLList")):
        yield "It marks some of these results as not valid. Read it, and leave out those points."
    if any("doubtful" in (element.text or "") for element in result.iterfind(".//noQuantity/*")):
        yield "It marks some of these results as doubtful. Read it before they are relied on."


def _origin(root: Element, is_own: bool) -> Origin:
    about = root.find("administrativeData")
    about = Element("") if about is None else about
    number = _text(about, "coreData/uniqueIdentifier")
    statements = about.findall("statements/statement")
    marked = [*statements, *root.iterfind("measurementResults/measurementResult")]
    marks = "\n".join([number, *map(name_of, marked)])
    is_issued = number and not (is_own and about.find("coreData/issueDate") is None)
    due = None
    for statement in statements:
        if "recalibration" in statement.get("refType", "").lower():
            with suppress(ValueError):
                due = date.fromisoformat(_text(statement, "date")[:10])
    items = about.findall("items/item")
    item = items[0] if len(items) == 1 else Element("")
    return Origin(
        number=number,
        laboratory=_known(name_of(about.find("calibrationLaboratory/contact"))),
        item=_known(name_of(item)),
        maker=name_of(item.find("manufacturer")),
        model=_text(item, "model"),
        serial=_known(_identification(item, "seri")),
        due=due,
        standards=tuple(
            Link(
                name=name_of(each),
                serial=_identification(each, "seri"),
                certificate=_text(each, "certificate/referralID")
                or _identification(each, "certif"),
            )
            for each in root.iter("measuringEquipment")
        ),
        simulated=bool(re.search(r"(?im)^(simulated\b|sim-)", marks)),
        draft=not is_issued or bool(re.search(r"(?im)^(simulated: )?(draft|entwurf)\b", marks)),
    )


def _identification(element: Element, kind: str) -> str:
    for each in element.iterfind("identifications/identification"):
        if kind in f"{each.get('refType', '')} {name_of(each)}".lower():
            return _text(each, "value")
    return ""


def _text(element: Element, path: str) -> str:
    return " ".join(element.findtext(path, "").split())


def _known(text: str) -> str:
    return "" if text.lower() == "not recorded" else text
