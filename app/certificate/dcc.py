"""Writes a Digital Calibration Certificate in PTB's schema 3.3.0."""

from datetime import date
from xml.etree.ElementTree import Element, indent, tostring

from app.certificate.dcc_results import add_results
from app.certificate.sections import front, instruments, method, traceability, uncertainty
from app.certificate.statement import AS_FOUND, Statement, parts, state_all
from app.certificate.xml_tree import NAMESPACES, add, add_identifications, add_named, add_text
from core.errors import InputError
from core.methods.registry import find_method
from core.quantities.parse import parse_date, parse_fraction, parse_temperature
from core.records.certificate import CertificateRecord
from core.records.provenance import calibration_dates, equipment_used
from core.records.wording import NOT_RECORDED

# The schema demands a country. ISO 3166 leaves this code free, and it is widely read as unknown.
_UNKNOWN_COUNTRY = "ZZ"


def identifier(record: CertificateRecord) -> str:
    return record.number or f"DRAFT-{record.run.id}"


def write_dcc(record: CertificateRecord, everything: Statement | None = None) -> bytes:
    """The same rounded results and statements as the pages give."""
    everything = everything or state_all(record)
    statement, found = parts(everything)
    prefixes = {f"xmlns:{prefix}": name for prefix, name in NAMESPACES.items()}
    root = Element("dcc:digitalCalibrationCertificate", prefixes, schemaVersion="3.3.0")
    administration = add(root, "administrativeData")
    software = add_named(administration, "dccSoftware/software", "Wavebench")
    add(software, "release", record.software)
    _add_core(administration, record)
    _add_item(administration, record)
    _add_people(administration, record)
    _add_statements(administration, record, everything)
    marks = ["SIMULATED"] * record.simulated + ["DRAFT"] * record.draft
    measurements = add(root, "measurementResults")
    runs = [(record, statement, "As left" if record.before else "", "")]
    if record.before is not None:
        runs.insert(0, (record.before, found, "As found", AS_FOUND))
    for part, results, state_name, prefix in runs:
        name = ": ".join(filter(None, (*marks, state_name, front.subject(record))))
        measurement = add_named(measurements, "measurementResult", name)
        _add_method(measurement, part)
        _add_equipment(measurement, part)
        if not prefix:
            _add_conditions(measurement, record)
        add_results(measurement, part, results, prefix)
    indent(root)
    return bytes(tostring(root, encoding="utf-8", xml_declaration=True)) + b"\n"


def _add_core(parent: Element, record: CertificateRecord) -> None:
    core = add(parent, "coreData")
    add(core, "countryCodeISO3166_1", record.laboratory.country or _UNKNOWN_COUNTRY)
    add(core, "usedLangCodeISO639_1", "en")
    add(core, "mandatoryLangCodeISO639_1", "en")
    add(core, "uniqueIdentifier", identifier(record))
    numbers = {"Run": record.run.id, "Job number": record.details.job_number}
    add_identifications(
        core, [("calibrationLaboratory", text, name) for name, text in numbers.items()]
    )
    days = [day for run in record.runs for day in calibration_dates(run) or [record.dated.date()]]
    first, last = min(days), max(days)
    add(core, "beginPerformanceDate", first.isoformat())
    add(core, "endPerformanceDate", last.isoformat())
    elsewhere = record.laboratory.place_of_work or record.simulated
    add(core, "performanceLocation", "other" if elsewhere else "laboratory")
    if not record.draft:
        add(core, "issueDate", record.dated.date().isoformat())
    if (old := record.amendment) is not None:
        change = add(core, "reportAmendedSubstituted")
        add(change, "typeOfChange", "amended")
        add(change, "replacedUniqueIdentifier", old.number)
        previous = add(core, "previousReport")
        add_text(previous, "referral", "The PDF of the replaced certificate")
        add(previous, "referralID", old.number)
        add(previous, "procedure", "SHA256")
        add(previous, "value", old.sha256)


def _add_item(parent: Element, record: CertificateRecord) -> None:
    details = record.details
    item = add_named(parent, "items/item", details.description or NOT_RECORDED)
    if details.condition:
        add_text(item, "description", f"Condition: {details.condition}")
    if details.maker:
        add_named(item, "manufacturer", details.maker)
    if details.model:
        add(item, "model", details.model)
    add_identifications(item, [("manufacturer", details.serial or NOT_RECORDED, "Serial number")])


def _add_people(parent: Element, record: CertificateRecord) -> None:
    laboratory, details = record.laboratory, record.details
    contact = add_named(parent, "calibrationLaboratory/contact", laboratory.name or NOT_RECORDED)
    add_text(contact, "location/further", laboratory.address or NOT_RECORDED)
    people = add(parent, "respPersons")
    technician = add(people, "respPerson")
    add_named(technician, "person", details.technician or NOT_RECORDED)
    add(technician, "role", "Measured by")
    if record.authoriser:
        authoriser = add(people, "respPerson")
        add_named(authoriser, "person", record.authoriser)
        add(authoriser, "role", "Authorised by")
        add(authoriser, "mainSigner", "true")
    name, _, address = f"{details.customer}\n{details.customer_address}".strip().partition("\n")
    customer = add_named(parent, "customer", name or NOT_RECORDED)
    add_text(customer, "location/further", address or NOT_RECORDED)


def _add_statements(parent: Element, record: CertificateRecord, everything: Statement) -> None:
    statements = add(parent, "statements")

    def declare(name: str, *paragraphs: str) -> Element:
        entry = add_named(statements, "statement", name)
        add_text(entry, "declaration", *paragraphs)
        return entry

    if record.simulated:
        add(declare("SIMULATED", "Not a measurement of any real item."), "valid", "false")
    if record.draft:
        add(declare("DRAFT", "Not issued, and not authorised."), "valid", "false")
    if (old := record.amendment) is not None:
        declare(f"Amendment of {old.number}", *old.changes, f"Why: {old.reason}")
    declare("Scope", front.small_print(record))
    bounded = any(stated.side for results in everything.values() for stated in results)
    open_end = ["In a coverage interval, NaN stands for an end that has no bound."] * bounded
    declare("Uncertainty", *uncertainty.paragraphs(record, everything), *open_end)
    if record.details.adjustment:
        declare("Adjustment or repair", record.details.adjustment)
    declare("Traceability", traceability.statement(record))
    if (conformity := front.conformity(record, everything)) is not None:
        declare("Conformity", *conformity.values())
    if read_back := instruments.settings(record.run) + instruments.thermometer(record.run):
        declare("Settings and conditions, as read back", *read_back)
    if record.laboratory.place_of_work:
        declare("Place of work", record.laboratory.place_of_work)
    if calibration_dates(record.run) is None:
        declare("Dates", "The worksheet has no date; the performance dates are of its evaluation.")
    if record.details.due:
        entry = declare("Next calibration, at the customer's request", record.details.due)
        if (due := _date(record.details.due)) is not None:
            entry.set("refType", "basic_recalibration")
            add(entry, "date", due.isoformat())


def _add_method(parent: Element, record: CertificateRecord) -> None:
    card, section = find_method(record.run.method), method.method(record)
    used = add_named(parent, "usedMethods/usedMethod", card.title)
    facts = (f"{name}: {value}" for name, value in section["facts"])
    add_text(
        used, "description", *facts, *section["notes"], *section["deviations"], *section["remarks"]
    )
    add(used, "reference", card.source)


def _add_equipment(parent: Element, record: CertificateRecord) -> None:
    used = equipment_used(record.run)
    if not used:
        return
    listing = add(parent, "measuringEquipments")
    for entry in used:
        element = add_named(listing, "measuringEquipment", entry.name)
        remarks = [f"Calibration due {entry.due.isoformat()}."] if entry.due else []
        remarks += traceability.chain(entry)
        if remarks:
            add_text(element, "description", *remarks)
        if entry.maker.strip():
            add_named(element, "manufacturer", entry.maker)
        if entry.model.strip():
            add(element, "model", entry.model)
        numbers = [("manufacturer", entry.serial, "Serial number")]
        add_identifications(element, [*numbers, ("other", entry.certificate, "Certificate")])


def _add_conditions(parent: Element, record: CertificateRecord) -> None:
    temperature, humidity = front.temperature(record.details), front.humidity(record.details)
    if not (temperature or humidity):
        return
    conditions = add(parent, "influenceConditions")
    for name, text, parse, offset, unit in (
        ("Temperature", temperature, parse_temperature, 273.15, r"\kelvin"),
        ("Relative humidity", humidity, parse_fraction, 0.0, r"\one"),
    ):
        if not text:
            continue
        quantity = add(add_named(conditions, "influenceCondition", name), "data/quantity")
        try:
            value = parse(text) + offset
        except InputError:
            # Such as "22 to 24 °C", which is a true record but not one number.
            add_text(quantity, "noQuantity", text)
        else:
            real = add(quantity, "si:real")
            add(real, "si:value", f"{value:.10g}")
            add(real, "si:unit", unit)


def _date(text: str) -> date | None:
    try:
        return parse_date(text)
    except InputError:
        return None
