import hashlib
from dataclasses import replace
from datetime import date, timedelta

import pytest

from app.certificate.copies import dcc_copy
from app.certificate.drafting import run_of_worksheets
from app.certificate.issuing import Request, amend, issue, issued_record, withdraw
from app.certificate.render import render
from app.certificate.report import Outcome
from app.certificate.requirements import obstacles
from app.certificate.verify import verify
from app.cli.main import main
from app.store.errors import StoreError
from app.store.store import Store
from core.errors import InputError
from core.records.certificate import Specification
from core.records.equipment import Link
from core.records.laboratory import Capability, Laboratory, Person
from core.records.run import RunStatus
from tests.support.certificates import (
    EFFICIENCY,
    LABORATORY,
    SHORT,
    WORKSHEET,
    evaluated,
    made_up_run,
    pages,
    record,
    signing_key,
)
from tests.support.dcc import check_schema
from tests.support.records import START, attempt, figure, point, stored

HEAD = Request(authoriser="The head")


@pytest.fixture
def store(home):
    with Store(home) as opened:
        opened.laboratory.save(LABORATORY.model_copy(update={"year_in_number": False}))
        yield opened


def omitting(*names):
    made = point()
    result = made.result.model_copy(update={"omitted": names})
    return made_up_run((made.model_copy(update={"result": result}),))


def text_of(store, number):
    return " ".join(pages(store.certificates.pdf(number)))


def test_issuing_numbers_the_certificate_and_seals_the_run(store):
    run = stored(store, made_up_run())
    assert issue(store, run.id, HEAD).number == "MSL-0001"
    assert "DRAFT" not in text_of(store, "MSL-0001")
    assert issued_record(store, "MSL-0001").run.attempts == run.attempts
    assert store.runs.load(run.id).status is RunStatus.ISSUED
    with pytest.raises(StoreError, match="amend"):
        issue(store, run.id, HEAD)


def test_every_obstacle_is_named_at_once(store):
    store.laboratory.save(Laboratory())
    run = stored(store, omitting("limits.reading", "gamma.load"))
    with pytest.raises(InputError) as caught:
        issue(store, run.id, Request(" ", waivers={"limits.reading": "Small", "gamma.load": " "}))
    _, name, authoriser, omitted = str(caught.value).splitlines()
    assert "no name" in name
    assert "Nobody has authorised" in authoriser
    assert "the load" in omitted
    assert "reading" not in omitted
    assert store.certificates.for_run(run.id) == []


@pytest.mark.parametrize(
    ("run", "asked", "complaint"),
    [
        (made_up_run(), Request("A visitor"), "not listed as authorising"),
        (made_up_run(item={"description": ""}), HEAD, "Fill in: Item"),
        (made_up_run(item={"humidity": "450"}), HEAD, "humidity from 0 to 100"),
        (made_up_run(item={"temperature": "warm"}), HEAD, "has no figure"),
        (made_up_run((point(efficiency=figure(0.97, 0.0)),)), HEAD, "is zero"),
        (
            made_up_run(),
            replace(HEAD, specification=Specification(result="x", upper=2, rule="guard-band")),
            'no result "x"',
        ),
    ],
)
def test_other_obstacles(store, run, asked, complaint):
    with pytest.raises(InputError, match=complaint):
        issue(store, stored(store, run).id, asked)


def test_a_waived_limit_is_printed_with_its_reason(store):
    run = stored(store, omitting("gamma.load"))
    number = issue(store, run.id, replace(HEAD, waivers={"gamma.load": "Below 0.001"})).number
    assert "of the load. Reason given: Below 0.001." in text_of(store, number)
    assert "gamma" not in text_of(store, number)


def test_practice_and_failure_use_up_no_real_number(store, tmp_path):
    practice = issue(store, stored(store, made_up_run(seed=1)).id, HEAD).number
    assert practice == "SIM-MSL-0001"
    assert "Practice Certificate" in text_of(store, practice)
    run = stored(store, made_up_run())
    key, _ = signing_key(tmp_path)
    with pytest.raises(InputError, match="password is wrong"):
        issue(store, run.id, replace(HEAD, key_file=key, password="open"))
    assert issue(store, run.id, HEAD).number == "MSL-0001"


def test_the_password_is_kept_nowhere(store, tmp_path, home):
    asked = replace(HEAD, key_file=signing_key(tmp_path)[0], password="sesame")
    number = issue(store, stored(store, made_up_run()).id, asked).number
    assert "signed electronically by Test key" in text_of(store, number)
    assert "sesame" not in repr(asked) + store.certificates.record(number)
    assert not any(b"sesame" in path.read_bytes() for path in home.rglob("*") if path.is_file())


def test_an_expired_key_is_refused(store, tmp_path):
    asked = replace(HEAD, key_file=signing_key(tmp_path, days=-1)[0], password="sesame")
    with pytest.raises(InputError, match="valid only from"):
        issue(store, stored(store, made_up_run()).id, asked)


def test_an_amendment_cites_the_old_certificate_and_leaves_it_alone(store):
    old = issue(store, stored(store, made_up_run()).id, HEAD).number
    before = store.certificates.pdf(old)
    details = issued_record(store, old).details.model_copy(update={"serial": "1010"})
    with pytest.raises(InputError, match="Nothing differs"):
        amend(store, old, HEAD, reason="Typing slip")
    with pytest.raises(InputError, match="say why"):
        amend(store, old, replace(HEAD, details=details), reason=" ")
    new = amend(store, old, replace(HEAD, details=details), reason="Typing slip").number
    assert new == "MSL-0002"
    for words in ("replaces MSL-0001", "Serial number was “1001” and is “1010”.", "Typing slip"):
        assert words in text_of(store, new)
    assert store.certificates.pdf(old) == before
    assert issued_record(store, new).amendment.sha256 == hashlib.sha256(before).hexdigest()


def test_a_second_amendment_keeps_the_first_and_owns_to_a_new_uncertainty(store):
    first = issue(store, stored(store, made_up_run()).id, HEAD).number
    details = issued_record(store, first).details.model_copy(update={"customer": "Another"})
    second = amend(store, first, replace(HEAD, details=details), reason="Sold").number
    floor = {"best_capability": {"mount-efficiency": Capability(absolute=0.01)}}
    store.laboratory.save(store.laboratory.load().model_copy(update=floor))
    third = issued_record(store, amend(store, second, HEAD, reason="Audit").number)
    assert third.details.customer == "Another"
    assert ["best capability" in change for change in third.amendment.changes] == [True]


@pytest.mark.parametrize(
    ("key", "name"),
    [
        *(("serial", "Serial number"), ("customer", "Customer"), ("technician", "Measured by")),
        *(("customer_address", "Customer's address"), ("temperature", "Temperature")),
        ("humidity", "Relative humidity"),
    ],
)
def test_a_real_certificate_needs_its_details_and_practice_does_not(key, name):
    def found(**fields):
        return obstacles(record(made_up_run(item={key: ""}, **fields), authoriser="The head"))

    assert (found(), found(seed=1)) == ([f"Fill in: {name}."], [])


def test_a_real_certificate_needs_the_laboratory_s_address():
    nowhere = LABORATORY.model_copy(update={"address": ""})
    (found,) = obstacles(record(laboratory=nowhere, authoriser="The head"))
    assert "no address" in found


@pytest.mark.parametrize(
    ("change", "gap"),
    [
        ({"certificate": ""}, "has no calibration certificate"),
        ({"due": None}, "has no date"),
        ({"due": date(2025, 3, 3)}, "fell due on 3 March 2025"),
        ({"chain": (Link(name="Old mount", run_id="r"),)}, "has no certificate: Old mount"),
    ],
)
def test_one_uncertified_entry_ends_the_claim_of_traceability(store, change, gap):
    store.laboratory.save(LABORATORY.model_copy(update={"traceability": "All is traceable."}))
    sensor = SHORT.model_copy(update={"id": "sensor", "name": "Sensor"} | change)
    run = stored(store, made_up_run(more=[attempt("kit", equipment={"sensor": sensor})]))
    with pytest.raises(InputError, match=gap):
        issue(store, run.id, HEAD)
    number = issue(store, run.id, replace(HEAD, traceability_reason="Checked here")).number
    text = text_of(store, number)
    assert gap in text
    assert "Reason given: Checked here." in text
    assert "traceable" not in text


def test_traceability_is_claimed_until_a_certificate_behind_it_is_withdrawn(store):
    first = issue(store, stored(store, made_up_run()).id, HEAD)
    assert "The results are traceable" in text_of(store, first.number)
    link = Link(name="Mount", certificate=first.number, run_id=first.run_id)
    mount = SHORT.model_copy(update={"id": "mount", "chain": (link,)})
    run = stored(store, made_up_run(more=[attempt("kit", equipment={"mount": mount})]))
    withdraw(store, first.number, HEAD, reason="Wrong mount")
    with pytest.raises(InputError, match="MSL-0001, which is no longer in force"):
        issue(store, run.id, HEAD)


def test_a_clock_that_was_set_back_is_refused_and_fails_verification(store, tmp_path):
    with pytest.raises(InputError, match=r"before work that it reports.*clock"):
        issue(store, stored(store, made_up_run(day=36_500)).id, HEAD)
    early = record(number="A-1", dated=START - timedelta(days=900))
    (tmp_path / "a.pdf").write_bytes(render(early).pdf)
    outcomes = {check.name: check.outcome for check in verify(tmp_path / "a.pdf").checks}
    assert outcomes["Dates"] is Outcome.FAILED


def test_a_required_passphrase_is_the_authoriser_s_own_and_is_kept_only_hashed(store, home):
    people = (*LABORATORY.people, Person(name="The deputy", authorises=True))
    store.laboratory.save(
        LABORATORY.model_copy(update={"people": people, "requires_passphrase": True})
    )
    run = stored(store, made_up_run())
    with pytest.raises(InputError, match="no passphrase yet"):
        issue(store, run.id, HEAD)
    store.passphrases.put("The head", "open sesame")
    store.passphrases.put("The deputy", "shut sesame")
    with pytest.raises(InputError, match="not the passphrase of The head"):
        issue(store, run.id, replace(HEAD, passphrase="shut sesame"))
    number = issue(store, run.id, replace(HEAD, passphrase="open sesame")).number
    with pytest.raises(InputError, match="not the passphrase"):
        withdraw(store, number, HEAD, reason="Mischief")
    assert "salt" not in store.certificates.record(number)
    assert not any(b"sesame" in path.read_bytes() for path in home.rglob("*") if path.is_file())


def test_verifying_at_the_issuing_station_tells_replaced_and_withdrawn(store, tmp_path, capsys):
    def verified(number):
        (tmp_path / "a.pdf").write_bytes(store.certificates.pdf(number))
        return main(["verify", str(tmp_path / "a.pdf")]), capsys.readouterr().err

    def measured():
        return stored(store, run_of_worksheets([evaluated()])).id

    details = record().details
    asked = replace(HEAD, details=details, traceability_reason="Trial")
    asked = replace(asked, waivers=dict.fromkeys(evaluated().result.omitted, "Small"))
    old = issue(store, measured(), asked).number
    assert verified(old) == (0, "")
    new = amend(store, old, asked, reason="Loose flange", run_id=measured()).number
    assert "The measurement was repeated" in text_of(store, new)
    status, said = verified(old)
    assert (status, f"replaced by {new}" in said) == (1, True)
    withdraw(store, new, HEAD, reason="Wrong item")
    status, said = verified(new)
    assert (status, "withdrawn" in said, "Wrong item" in said) == (1, True, True)
    with pytest.raises(StoreError, match="withdrawn already"):
        withdraw(store, new, HEAD, reason="Again")


def test_as_found_and_as_left_are_both_printed_judged_and_verified(store, tmp_path):
    def measured(short, day):
        sheet = WORKSHEET | {"short": {"power": short, "reflection": 1.0}}
        run = made_up_run((evaluated(sheet),), day=day, seed=1)
        return stored(store, run.model_copy(update={"attempts": ()})).id

    # A short that reads 21 % high lowers the efficiency by a factor of 1.1.
    found, left = measured("11.26261767 mW", 0), measured(WORKSHEET["short"]["power"], 1)
    asked = replace(
        HEAD,
        details=record().details,
        as_found=found,
        waivers=dict.fromkeys(evaluated().result.omitted, "Small"),
        specification=Specification(result="efficiency", lower=0.9, rule="guard-band"),
    )
    with pytest.raises(InputError, match="what adjustment"):
        issue(store, left, asked)
    details = asked.details.model_copy(update={"adjustment": "New element", "job_number": "J-77"})
    number = issue(store, left, replace(asked, details=details)).number
    for words in (
        *(f"{EFFICIENCY:.4f} ±", f"{EFFICIENCY / 1.1:.4f} ±", "Results as found", "New element"),
        *("as found, fail; as left, pass", "Job number J-77", "2 Antenna Lane"),
    ):
        assert words in text_of(store, number)
    (tmp_path / "a.pdf").write_bytes(store.certificates.pdf(number))
    report = verify(tmp_path / "a.pdf")
    assert report.passed
    assert "Results, as found" in [check.name for check in report.checks]
    check_schema(dcc_copy(store, store.runs.load(left), number))
