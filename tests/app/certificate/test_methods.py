"""Each method's own run, from the automatic operator to a verified certificate."""

from functools import cache

import pytest

from app.certificate.dcc import write_dcc
from app.certificate.drafting import draft
from app.certificate.export import export_run
from app.certificate.report import Outcome
from app.certificate.verify import verify
from app.running.automatic import run_automatically
from core.methods.registry import NAMES
from tests.support.dcc import check_schema, check_sense


@cache
def finished(name):
    return run_automatically(name, trials=4000).require_complete().run


def outcomes(run, folder):
    export_run(run, pdf=folder / "a.pdf")
    return {check.name: check.outcome for check in verify(folder / "a.pdf").checks}


@pytest.mark.parametrize("name", NAMES)
def test_the_certificate_verifies_from_its_raw_readings(name, tmp_path):
    found = outcomes(finished(name), tmp_path)
    assert Outcome.FAILED not in found.values()
    assert found["Raw readings"] is Outcome.ESTABLISHED


@pytest.mark.parametrize("check", [check_schema, check_sense])
@pytest.mark.parametrize("name", NAMES)
def test_the_dcc_is_valid(name, check):
    check(write_dcc(draft(finished(name))))


def raised(attempt):
    readings = (each.model_copy(update={"value": each.value * 1.001}) for each in attempt.readings)
    return (attempt.model_copy(update={"readings": tuple(readings)}),)


@pytest.mark.parametrize("change", [raised, lambda attempt: ()])
def test_results_that_do_not_follow_from_the_readings_fail(change, tmp_path):
    run = finished("net-power")
    attempts = [
        changed
        for attempt in run.attempts
        for changed in (change(attempt) if attempt.step == "measure" else (attempt,))
    ]
    found = outcomes(run.model_copy(update={"attempts": tuple(attempts)}), tmp_path)
    assert [name for name in found if found[name] is Outcome.FAILED] == ["Raw readings"]
