"""Each method's own run, from the automatic operator to a verified certificate."""

import math
import re
from functools import cache
from pathlib import Path

import pytest

from app.certificate.dcc import write_dcc
from app.certificate.drafting import draft, run_of_worksheets
from app.certificate.export import export_run
from app.certificate.render import render
from app.certificate.report import Outcome
from app.certificate.statement import state
from app.certificate.verify import verify
from app.running.automatic import run_automatically
from core.methods.evaluate import evaluate
from core.methods.registry import NAMES
from core.methods.terms import terms_of
from core.quantities.parse import parse_power
from core.records.laboratory import Capability, Laboratory
from core.worksheet.file import read_worksheet
from core.worksheet.report import result_json
from resources import FOLDER
from tests.support.certificates import evaluated, pages
from tests.support.dcc import check_schema, check_sense, texts

WORKSHEETS = Path(__file__).parents[2] / "samples/worksheets"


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
        for changed in (change(attempt) if attempt.step.startswith("measure@") else (attempt,))
    ]
    found = outcomes(run.model_copy(update={"attempts": tuple(attempts)}), tmp_path)
    assert [name for name in found if found[name] is Outcome.FAILED] == ["Raw readings"]


def example(name, **changes):
    return read_worksheet(FOLDER / "examples" / f"{name}.toml") | changes


def stated(sheet, laboratory=None):
    record = draft(run_of_worksheets([evaluated(sheet)]), laboratory)
    return record, {key: results[0] for key, results in state(record).items()}


FAINT = {
    "method": "hybrid-mismatch",
    "case": 3,
    "frequency": "9.3 GHz",
    "attenuator": {"incident": "70 dB", "reflected": "10 dB"},
    "gamma": {"termination": "<= 0.002"},
    "limits": {"attenuator": "0.1 dB"},
}


def test_a_reflection_that_cannot_be_told_from_zero_is_stated_as_a_bound(tmp_path):
    results = result_json(evaluate(FAINT))["results"]
    low, high = results["reflection"]["stated_interval"]
    # 0.001 was read, and two errors of up to 0.002 each may lie beside it.
    assert (low, 0.003 < high < 0.005) == (0, True)
    assert results["vswr"]["stated_interval"] == pytest.approx([1, (1 + high) / (1 - high)])
    assert results["return_loss"]["stated_interval"] == [
        pytest.approx(-20 * math.log10(high)),
        None,
    ]
    record, figures = stated(FAINT)
    rendered = render(record)
    first = pages(rendered.pdf)[0]
    assert re.search(
        r"at most 0.004\d .* Return loss at least 4[78].\d dB .* VSWR at most 1.008", first
    )
    assert "±" not in first
    assert texts(rendered.dcc, "si:intervalMaxXMLList")[:2] == [figures["reflection"].number, "NaN"]
    (tmp_path / "a.pdf").write_bytes(rendered.pdf)
    assert verify(tmp_path / "a.pdf").passed
    check_schema(rendered.dcc)


@pytest.mark.parametrize(("watts", "percent"), [(0.0, 1.5), (0.1, 1.6)])
def test_a_wattmeter_has_the_best_capability_of_the_power_and_its_indication(watts, percent):
    sheet = example("cascade-power")
    power_w = evaluate(sheet, trials=0).results["load_power"].value
    sheet["wattmeter"] = {"indication": f"{power_w:.5g} W", "indicates": "absorbed"}
    best = Capability(relative=0.015, absolute=watts * power_w / 100, unit="W")
    record, figures = stated(sheet, Laboratory(best_capability={"cascade-power": best}))
    for key in ("wattmeter_error", "correction_factor"):
        assert percent / 100 <= round(float(figures[key].uncertainty), 6) <= (percent + 0.101) / 100
    assert f"Wattmeter's indication {power_w:.5g} W" in pages(render(record).pdf)[0]


def test_an_attenuator_has_an_attenuation_and_a_test_power():
    result = evaluate(example("cascade-coupling", device={"kind": "attenuator"}), trials=0)
    assert result.headline.label == "Attenuation"
    # What the standard reads behind the device, raised by the attenuation.
    output_w = parse_power(example("cascade-coupling")["standard"]["sidearm_power"])
    (tested,) = result.givens
    assert tested.value == pytest.approx(output_w * 10 ** (result.headline.value / 10), rel=0.06)


def test_a_unit_factor_says_for_which_load_it_holds():
    sheet = example("cascade-power")
    sheet["gamma"]["load"] = "0.05 @ -110"
    assert any("0.05 at -110°" in note for note in evaluate(sheet, trials=0).notes)


@pytest.mark.parametrize("path", sorted(WORKSHEETS.glob("*.toml")), ids=lambda path: path.stem)
def test_whatever_a_worksheet_omits_has_a_plain_name(path):
    sheet = {key: table for key, table in read_worksheet(path).items() if key != "limits"}
    result = evaluate(sheet, trials=0)
    assert set(result.omitted) <= terms_of(result.method).keys()
