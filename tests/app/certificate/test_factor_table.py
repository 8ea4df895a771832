import csv
import json

import pytest

from app.certificate.factor_table import export_factors
from app.cli.main import main
from app.store.store import Store
from core.errors import InputError
from tests.support.certificates import sweep, troubled
from tests.support.records import complete_run, figure, issue, new_run, point, stored


@pytest.fixture
def store(home):
    with Store(home) as opened:
        yield opened


def rows(store, run, path):
    export_factors(store, run.id, path)
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


def test_the_importer_reads_back_what_the_certificate_states(store, tmp_path, capsys):
    sheet = {"gamma": {"r2": {"value": "0.04 @ -110", "limit": "0.003"}}}
    points = (point(0.973124, 9e9, worksheet=sheet), point(0.96, 10e9, worksheet=sheet))
    issue(store, run := stored(store, complete_run(points=points)))
    assert main(["records", "--factors", run.id, str(path := tmp_path / "factors.csv")]) == 0
    capsys.readouterr()
    assert main(["read", str(path), "--json"]) == 0
    first, _ = json.loads(capsys.readouterr().out)["points"]
    keys = ("frequency_hz", "efficiency", "standard_uncertainty", "reflection", "phase_deg")
    assert [first[key] for key in keys] == pytest.approx([9e9, 0.9731, 0.002, 0.04, -110])


def test_rows_own_to_practice_drafts_doubts_and_bounds(store, tmp_path):
    near_one = figure(0.999).model_copy(update={"most": 1.0})
    run = complete_run(item={"serial": "=1+1"}, points=(*sweep(2), point(efficiency=near_one)))
    run = run.model_copy(update={"attempts": (*run.attempts, *troubled()), "seed": 1})
    found = rows(store, stored(store, run), tmp_path / "a.csv")
    assert [row["Remarks"].removeprefix("SIMULATED; DRAFT") for row in found] == [
        "",
        "; doubtful",
        "; Efficiency is at least 0.9950",
    ]
    assert (found[0]["Calibration factor"], found[0]["Serial number"]) == ("0.9600", "'=1+1")


def test_an_unfinished_run_has_no_table(store, tmp_path):
    with pytest.raises(InputError, match="Finish it first"):
        rows(store, stored(store, new_run()), tmp_path / "a.csv")
