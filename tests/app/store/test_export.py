import csv
import json

import pytest

from app.store.export import export_json, export_readings, export_results
from core.records.run import Run
from tests.support.records import complete_run, issue, new_run, point, stored


def table(export, store, path):
    export(store, store.runs.search(), path)
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_results_are_unrounded_and_marked(store, tmp_path):
    run = stored(store, complete_run(1, points=(point(-0.123456789012), point(0.9, 1e10)), seed=1))
    number = issue(store, run)
    stored(store, new_run())
    first, second, unfinished = table(export_results, store, tmp_path / "a.csv")
    assert (first["value"], first["uncertainty_95"]) == ("-0.123456789012", "0.004")
    assert (first["simulated"], first["certificate"]) == ("SIMULATED", number)
    assert float(second["frequency_hz"]) == 1e10
    assert (unfinished["status"], unfinished["value"]) == ("unfinished", "")


@pytest.mark.parametrize("export", [export_results, export_readings])
def test_text_stays_text(store, tmp_path, export):
    item = {
        "description": "=1+1",
        "maker": "@SUM(A1)",
        "model": "-2+3",
        "customer": '株式会社,"\nx',
    }
    stored(store, complete_run(item=item))
    (row,) = table(export, store, tmp_path / "a.csv")
    assert [row[name] for name in item] == ["'=1+1", "'@SUM(A1)", "'-2+3", item["customer"]]


def test_superseded_readings_are_exported_as_such(store, tmp_path):
    store.runs.supersede(stored(store, complete_run()).id, ["read"], "A")
    (row,) = table(export_readings, store, tmp_path / "a.csv")
    assert (row["step_status"], row["value"], row["origin"]) == ("superseded", "0.001", "typed")


def test_json_holds_whole_runs(store, tmp_path):
    runs = [stored(store, complete_run(day, {"customer": "=Ω"})) for day in (1, 0)]
    export_json(store, store.runs.search(), tmp_path / "a.json")
    found = json.loads((tmp_path / "a.json").read_bytes())
    assert [Run.model_validate(entry["run"]) for entry in found["runs"]] == runs
    assert found["runs"][0]["item"]["customer"] == "=Ω"
