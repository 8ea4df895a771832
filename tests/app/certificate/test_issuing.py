import hashlib
from dataclasses import replace

import pytest

from app.certificate.issuing import Request, amend, issue, issued_record
from app.store.errors import StoreError
from app.store.store import Store
from core.errors import InputError
from core.records.certificate import Specification
from core.records.laboratory import Capability, Laboratory
from core.records.run import RunStatus
from tests.support.certificates import LABORATORY, made_up_run, pages, signing_key
from tests.support.records import figure, point, stored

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
    assert "gamma.load" in omitted
    assert "limits.reading" not in omitted
    assert store.certificates.for_run(run.id) == []


@pytest.mark.parametrize(
    ("run", "asked", "complaint"),
    [
        (made_up_run(), Request("A visitor"), "not listed as authorising"),
        (made_up_run(item={"description": ""}), HEAD, "no description"),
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
    assert "counted as zero: gamma.load. Reason given: Below 0.001." in text_of(store, number)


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
