"""What a certificate must have before it is issued (ISO/IEC 17025, 7.8.2 and 7.8.4)."""

import re
from collections.abc import Iterator
from datetime import timedelta

from app.certificate.readers import omitted_names
from app.certificate.revised import is_outdated
from app.certificate.statement import state
from core.methods.gaps import traceability_gaps
from core.records.certificate import DETAIL_NAMES, CertificateRecord, Details
from core.records.laboratory import Laboratory
from core.records.provenance import calibration_dates
from core.records.wording import day, listed, where

NEEDED = (
    *("description", "serial", "customer", "customer_address"),
    *("technician", "temperature", "humidity"),
)
_NUMBER = re.compile(r"\d+(?:[.,]\d+)?")
# Between the clocks of two stations.
_SKEW = timedelta(minutes=5)


def obstacles(record: CertificateRecord, *, same_run: bool = False) -> list[str]:
    """Each with its remedy. `same_run` is for an amendment, which keeps the old figures."""
    found = [
        *_lacking_details(record),
        *authoriser_faults(record.laboratory, record.authoriser),
        *_lacking_reasons(record),
        *_result_faults(record),
    ]
    if not same_run and any(map(is_outdated, record.runs)):
        which = "run" if is_outdated(record.run) else "as-found run"
        found.append(
            f"The {which} was calculated by an earlier release. Open it, and choose Recalculate."
        )
    if fault := clock_fault(record):
        found.append(f"{fault} Set this PC's clock right, or repeat a run that was dated wrongly.")
    return found


def blank_details(record: CertificateRecord) -> list[str]:
    """The keys of those that are needed. Practice needs only a description."""
    given = record.details.model_dump()
    # A worksheet may have the address on the customer's further lines.
    given["customer_address"] += given["customer"].partition("\n")[2]
    return [key for key in NEEDED[: 1 if record.simulated else None] if not given[key].strip()]


def senseless_details(details: Details) -> dict[str, str]:
    """By key. A span or a tolerance is a true record too, so only the numbers are judged."""
    found = {}
    if details.temperature.strip() and not _NUMBER.search(details.temperature):
        found["temperature"] = 'The temperature has no figure. Give it like "23.1 °C".'
    percents = [float(each.replace(",", ".")) for each in _NUMBER.findall(details.humidity)]
    if (text := details.humidity.strip()) and (text[0] in "-−" or max(percents or [101]) > 100):
        found["humidity"] = 'Give the relative humidity from 0 to 100, like "45 %".'
    return found


def laboratory_faults(record: CertificateRecord) -> Iterator[str]:
    laboratory = record.laboratory
    blank = ["name"] * (not laboratory.name.strip())
    blank += ["address"] * (not laboratory.address.strip() and not record.simulated)
    if blank:
        yield f"The laboratory has no {' or '.join(blank)}. Enter that on the Laboratory page."


def authoriser_faults(laboratory: Laboratory, name: str) -> Iterator[str]:
    if not name:
        yield "Nobody has authorised this. Name the person who does."
    elif (laboratory.people or laboratory.requires_passphrase) and (
        name not in laboratory.authorisers
    ):
        yield (
            f"{name} is not listed as authorising certificates. Choose someone who is, or change "
            "the people on the Laboratory page."
        )


def clock_fault(record: CertificateRecord) -> str:
    """Says so if the certificate is dated before what it reports."""
    times = [record.amendment.issued] if record.amendment else []
    days = []
    for run in record.runs:
        times += [run.started, run.finished or run.started]
        times += [reading.time for attempt in run.attempts for reading in attempt.readings]
        days += [] if run.attempts else list(calibration_dates(run) or ())
    last = max(times, key=lambda time: time.timestamp())
    dated = f"The certificate is dated {day(record.dated)} at {record.dated:%H:%M}, before"
    if last.timestamp() > (record.dated + _SKEW).timestamp():
        return f"{dated} work that it reports, of {day(last)} at {last:%H:%M}."
    if days and max(days) > record.dated.date():
        return f"{dated} its readings of {day(max(days))}."
    return ""


def _lacking_details(record: CertificateRecord) -> Iterator[str]:
    yield from laboratory_faults(record)
    if blank := blank_details(record):
        yield f"Fill in: {listed([DETAIL_NAMES[key] for key in blank])}."
    yield from senseless_details(record.details).values()
    if not record.simulated and any(calibration_dates(run) is None for run in record.runs):
        yield "The worksheet has no date. Add date to its [item] table, and open it again."
    if record.as_found is not None and not record.details.adjustment:
        yield "There are as-found results. Say what adjustment or repair followed them."


def _lacking_reasons(record: CertificateRecord) -> Iterator[str]:
    if unwaived := [key for key in record.omitted if key not in record.waivers]:
        yield (
            f"These were left out and counted as zero: {omitted_names(unwaived, record.run.method)}"
            ". Supply each by redoing its step, or give a reason for waiving it."
        )
    if not record.traceability_reason and (gaps := traceability_gaps(record)):
        yield f"Traceability is not shown. {gaps[0]} Put that right, or give a reason."


def _result_faults(record: CertificateRecord) -> Iterator[str]:
    statement = state(record)
    if record.specification is not None and record.specification.result not in statement:
        yield (
            f'The run has no result "{record.specification.result}" to judge. '
            f"Choose one of {', '.join(statement)}."
        )
    everything = (stated for results in statement.values() for stated in results)
    # A result of exactly nothing, such as no reflected power, has no relative uncertainty to show.
    if exact := [stated for stated in everything if stated.value and not stated.uncertainty]:
        yield (
            f"The uncertainty of “{exact[0].figure.label}” at {where(exact[0].point)} is zero, "
            "which no measurement achieves. Supply the limits that were left out."
        )
    before, run = record.as_found, record.run
    if before is not None and (
        before.points[0].result.method != run.points[0].result.method
        or before.simulated != run.simulated
        or before.started >= run.started
    ):
        yield "The as-found run must be an earlier one of the same kind. Choose another."
