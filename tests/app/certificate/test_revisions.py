"""Certificates as the first release issued them, held against today's calculation."""

import json
import re
from functools import cache
from pathlib import Path

import pytest
from pypdf import PdfReader

from app.certificate.affected import affected_certificates
from app.certificate.issuing import Request, issue
from app.certificate.recompute import recompute
from app.certificate.report import Outcome
from app.certificate.revised import recalculate
from app.certificate.verify import verify
from app.store.store import Store
from core.errors import InputError
from core.methods import revisions
from core.methods.revisions import Correction
from core.records.certificate import CertificateRecord
from core.records.laboratory import Laboratory
from core.records.run import RunStatus
from tests.support.records import START, stored

RELEASED = Path(__file__).parents[2] / "samples/certificates-1"
REASON = "The flanges were forgotten."


@cache
def released_json(name):
    return PdfReader(RELEASED / f"{name}.pdf").attachments["record.json"][0]


def released(name, *edits):
    record = json.loads(released_json(name))
    for edit in edits:
        edit(record)
    return CertificateRecord.model_validate(record)


def checks(*edits):
    return {check.name: check for check in recompute(released("cascade-power", *edits), float)}


def failed(*edits):
    return [name for name, check in checks(*edits).items() if check.outcome is Outcome.FAILED]


def result(record):
    return record["run"]["points"][0]["result"]


def headline(record):
    return result(record)["results"]["load_power"]


def sheet(record):
    return record["run"]["points"][0]["worksheet"]


@pytest.mark.parametrize("path", sorted(RELEASED.glob("*.pdf")), ids=lambda path: path.stem)
def test_an_honest_certificate_of_the_first_release_never_fails(path):
    report = verify(path)
    assert [check for check in report.checks if check.outcome is Outcome.FAILED] == []
    established = {check.name for check in report.checks if check.outcome is Outcome.ESTABLISHED}
    assert established >= {"Integrity", "Raw readings", "Printed results", "Digital certificate"}


def test_a_replaced_sensor_moves_the_value_by_its_efficiency():
    """The new sensor's efficiency is 0.94 of the old one's, and the bench's truth was 1.076 W."""
    report = verify(RELEASED / "net-power-sensor-replaced.pdf")
    (found,) = [check for check in report.checks if check.name == "Results"]
    assert found.outcome is Outcome.NOT_ESTABLISHED
    assert "efficiency of the later sensor" in found.words
    today = re.search(r"was \(999 ± 20\) mW, and today is \((\S+) ± (\S+)\) W", found.words)
    assert float(today[1]) == pytest.approx(0.999 / 0.94, abs=0.003)
    assert abs(float(today[1]) - 1.076) < float(today[2])


@pytest.fixture
def corrected(monkeypatch):
    """A further correction, by which a rebuilt worksheet gains a limit of 3 %."""
    from core.methods.cascade import procedure

    revision, original = revisions.REVISION + 1, procedure.worksheets

    def worksheets(done):
        sheets = original(done)
        for _, each in sheets:
            each["limits"]["other"] = [{"source": "Flanges", "limit": "3 %"}]
        return sheets

    more = Correction(revision, lambda sheet: sheet["method"] == "cascade-power", REASON)
    monkeypatch.setattr(revisions, "CORRECTIONS", (*revisions.CORRECTIONS, more))
    monkeypatch.setattr(revisions, "REVISION", revision)
    monkeypatch.setattr(procedure, "worksheets", worksheets)


def test_a_corrected_figure_is_not_established_and_todays_is_given(corrected):
    found = checks()
    assert found["Raw readings"].outcome is Outcome.ESTABLISHED
    assert found["Results"].outcome is Outcome.NOT_ESTABLISHED
    assert REASON in found["Results"].words
    # 95 % of a rectangle of ±3 W is ±2.85 W, and the rest of the budget is small beside it.
    today = float(found["Results"].words.split("today is (")[1].split("± ")[1].split(")")[0])
    assert 2.85 <= today <= 3.5


def raise_a_reading(record):
    taken = [each for step in record["run"]["attempts"] for each in step["readings"]]
    taken[-1]["value"] *= 1.001


def shrink(*names):
    return lambda r: headline(r).update({name: headline(r)[name] / 2 for name in names})


def halve_the_whole_budget(record):
    shrink("expanded_uncertainty", "standard_uncertainty", "limit")(record)
    headline(record)["monte_carlo"] = None
    for line in headline(record)["budget"]:
        line.update(limit=line["limit"] / 2, standard_uncertainty=line["standard_uncertainty"] / 2)


def narrow_monte_carlo(record):
    value = headline(record)["value"]
    narrow = {"validates_gum": False, "interval": [value - 0.01, value + 0.01]}
    headline(record)["monte_carlo"].update(narrow)


@pytest.mark.parametrize(
    ("edit", "check"),
    [
        (raise_a_reading, "Raw readings"),
        (lambda r: sheet(r)["limits"].update(efficiency="0.01 %"), "Raw readings"),
        (lambda r: sheet(r)["gamma"].pop("load"), "Raw readings"),
        (lambda r: headline(r).update(value=headline(r)["value"] + 0.001), "Results"),
        (shrink("expanded_uncertainty"), "Results"),
        (shrink("expanded_uncertainty", "standard_uncertainty"), "Results"),
        (shrink("limit"), "Results"),
        (narrow_monte_carlo, "Results"),
        (halve_the_whole_budget, "Results"),
        (lambda r: sheet(r).pop("method"), "Results"),
        (lambda r: result(r).update(revision=2), "Results"),
        (lambda r: result(r).update(conditions=["Only a later revision states these."]), "Results"),
        (lambda r: (r.update(version=2), r["run"].update(software="1.1.0")), "Results"),
        (lambda r: r.update(version=2, software="1.1.0"), "Results"),
    ],
)
def test_a_correction_excuses_no_alteration(corrected, edit, check):
    assert check in failed(edit)


def test_a_newer_revision_is_not_called_a_forgery():
    def newer(record):
        record.update(version=2, software="9.0.0")
        record["run"].update(software="9.0.0")
        result(record).update(revision=99)

    with pytest.raises(InputError, match="newer Wavebench"):
        checks(newer, shrink("limit"))


def test_the_affected_certificates_are_listed_with_old_and_new_u(corrected, home):
    with Store(home) as store:
        record = released("cascade-power")
        run = stored(store, record.run.model_copy(update={"status": RunStatus.COMPLETE}))

        def build(number):
            return record.model_copy(update={"number": number}).model_dump_json(), b""

        first = store.certificates.issue(run.id, build).number
        in_force = store.certificates.issue(run.id, build, first).number
        (affected,) = affected_certificates(store)
    assert (affected.number, affected.reasons[-1]) == (in_force, REASON)
    # The certificate printed its laboratory's best capability, which is 1.5 % of 100 W.
    assert float(affected.old.uncertainty) == pytest.approx(1.55, abs=0.051)
    assert 2.85 <= affected.new.uncertainty <= 3.5


def test_an_outdated_run_is_recalculated_before_it_is_issued(corrected, home):
    with Store(home) as store:
        store.laboratory.save(Laboratory(name="Laboratory"))
        old = released("cascade-power").run
        moved = {"status": RunStatus.COMPLETE, "started": START, "finished": START}
        run = stored(store, old.model_copy(update=moved))
        with pytest.raises(InputError, match="Recalculate"):
            issue(store, run.id, Request("The head"))
        assert recalculate(store, run) == run.id
        fresh = store.runs.load(run.id)
        assert (fresh.attempts, fresh.finished) == (old.attempts, START)
        assert 2.85 <= fresh.points[0].result.headline.stated_uncertainty <= 3.5
        store.certificates.issue(run.id, lambda _: ("{}", b""))
        copy = store.runs.load(recalculate(store, fresh))
        assert (copy.status, copy.attempts) == (RunStatus.COMPLETE, old.attempts)
        assert store.runs.load(run.id).status is RunStatus.ISSUED
