from datetime import UTC, datetime

import pytest

from app.certificate.dcc import write_dcc
from core.records.certificate import Amendment, Details, Specification
from core.records.laboratory import Laboratory
from tests.support.certificates import made_up_run, record, sweep, tuned
from tests.support.dcc import check_schema, check_sense, texts
from tests.support.records import figure, point

DATED = datetime(2025, 3, 6, 12, tzinfo=UTC)
AWKWARD = '<b>&amp; "#read" 株式会社 ]]> =1+1'


def records():
    amended = Amendment(number="A-1", issued=DATED, sha256="ab" * 32, changes=("X.",), reason="Y")
    yield record(laboratory=Laboratory(), details=Details())
    yield record(
        made_up_run(sweep(3), {"due": "2026-03-04"}, [tuned(waiver="Worn")], seed=1),
        number="A-2",
        dated=DATED,
        authoriser="The head",
        amendment=amended,
        specification=Specification(result="efficiency", lower=0.967, upper=1, rule="guard-band"),
    )
    typed = dict.fromkeys(Details.model_fields, f" {AWKWARD}\n")
    yield record(made_up_run(item=typed), Laboratory(name=AWKWARD, place_of_work=AWKWARD))


@pytest.mark.parametrize("check", [check_schema, check_sense])
def test_blank_full_and_awkward_records(check):
    for made in records():
        check(write_dcc(made))


def test_an_amended_practice_certificate_says_all_of_that():
    xml = write_dcc(list(records())[1])
    assert texts(xml, "dcc:uniqueIdentifier") == ["A-2"]
    assert texts(xml, "dcc:replacedUniqueIdentifier") == ["A-1"]
    assert texts(xml, "dcc:beginPerformanceDate") == ["2025-03-04"]
    assert texts(xml, "dcc:issueDate") == ["2025-03-06"]
    assert texts(xml, "dcc:conformityXMLList") == [
        "conditionalPass conditionalPass conditionalPass"
    ]
    assert texts(xml, "dcc:statement/dcc:name/dcc:content")[0] == "SIMULATED"
    assert texts(xml, "dcc:valid") == ["false"]
    assert texts(xml, "si:real/si:value") == ["296.25", "0.45"]
    assert texts(xml, "si:valueXMLList")[0] == "8200000000 8221000000 8242000000"


def test_a_draft_is_marked_and_has_no_date_of_issue():
    xml = write_dcc(record())
    assert texts(xml, "dcc:uniqueIdentifier")[0].startswith("DRAFT-")
    assert texts(xml, "dcc:statement/dcc:name/dcc:content")[0] == "DRAFT"
    assert texts(xml, "dcc:issueDate") == []


@pytest.mark.parametrize(
    ("made", "value", "uncertainty", "unit"),
    [
        (figure(0.00812345, 0.000123, "Power", "W"), "0.00812", "0.00012", r"\watt"),
        (figure(1.23456e6, 12345, "Power", "W"), "1235000", "12000", r"\watt"),
        (figure(26.031, 0.117, "Loss", "dB"), "26.03", "0.12", r"\decibel"),
        (figure(-0.0123, 0.0042, "Error"), "-0.0123", "0.0042", r"\one"),
    ],
)
def test_results_are_rounded_as_printed_but_carry_no_prefix(made, value, uncertainty, unit):
    xml = write_dcc(record(made_up_run((point(result=made),))))
    assert texts(xml, "si:valueXMLList")[1] == value
    assert texts(xml, "si:unitXMLList")[1] == unit
    assert texts(xml, "si:valueExpandedMUXMLList") == [uncertainty]


def test_text_stays_text():
    xml = write_dcc(list(records())[2])
    assert texts(xml, "dcc:customer/dcc:name/dcc:content") == [AWKWARD]
    assert texts(xml, "dcc:item/dcc:model") == [AWKWARD]
