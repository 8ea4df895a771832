import importlib
import json
import math
import re
import subprocess
import sys
import tomllib
import typing

import pytest

import core
from core import evaluate, read_worksheet
from core.methods.evaluate import DEFAULT_TRIALS, trials_for
from core.methods.registry import METHODS, NAMES
from core.worksheet.file import worksheet_text
from core.worksheet.table import Table
from tests.support.worksheets import EXAMPLES, SAMPLES, quick, sample

EXPECTED = json.loads((SAMPLES / "expected.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", EXPECTED)
def test_known_answers(name):
    results = quick(read_worksheet(SAMPLES / name)).results
    for key, (low, high) in EXPECTED[name].items():
        figure, part = key.split(".")
        assert low <= getattr(results[figure], part) <= high, key


@pytest.mark.parametrize("name", NAMES)
def test_each_example_is_complete_and_its_budget_adds_up(name):
    result = evaluate(read_worksheet(EXAMPLES / f"{name}.toml"), trials=20_000)
    assert (result.method, result.warnings, result.omitted) == (name, (), ())
    for figure in result.results.values():
        assert sum(line.limit for line in figure.budget) == pytest.approx(figure.limit)
        combined = math.hypot(*(line.standard_uncertainty for line in figure.budget))
        assert combined == pytest.approx(figure.standard_uncertainty)
        assert figure.monte_carlo.standard_uncertainty == pytest.approx(combined, rel=0.05)
        assert figure.stated_uncertainty < figure.limit


def test_format_1_stays_readable():
    result = quick(read_worksheet(SAMPLES.parent / "worksheet-1.toml"))
    assert result.headline.value == pytest.approx(0.9187418 * 0.9995, rel=1e-4)


def test_what_is_left_out_is_named():
    result = quick(sample("cascade-phases-unknown", {"gamma.load": None}))
    assert set(result.omitted) == {"gamma.load"} | {
        f"limits.{key}" for key in ("efficiency", "reading", "reflection")
    }
    assert all(any(field in warning for warning in result.warnings) for field in result.omitted)


def test_the_mismatch_model_is_noted():
    notes = " ".join(quick(sample("cascade-power")).notes)
    assert "(ring): the standard." in notes
    assert "(disk): the source match (ΓGE)." in notes


def test_simulated_readings_say_so():
    assert quick(sample("net-power", {"simulated": True})).warnings[0].startswith("SIMULATED")


@pytest.mark.parametrize("name", ["net-power-s-parameters", "cascade-power"])
def test_an_exported_worksheet_gives_the_same_result_without_its_files(name):
    worksheet = sample(name)
    assert quick(tomllib.loads(worksheet_text(worksheet))) == quick(worksheet)


def test_the_cost_of_a_run_grows_no_faster_than_its_points():
    counts = [trials_for(points) for points in (1, 20, 201, 2010)]
    assert counts[0] == DEFAULT_TRIALS
    assert counts == sorted(counts, reverse=True)


def test_the_supported_names_load_without_numpy():
    assert core.Result is core.result.Result
    code = "import sys; from core import *; sys.exit('numpy' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True, cwd=SAMPLES.parents[2])


def keys(model):
    for key, field in model.model_fields.items():
        yield key
        for kind in (field.annotation, *typing.get_args(field.annotation)):
            if isinstance(kind, type) and issubclass(kind, Table):
                yield from keys(kind)


@pytest.mark.parametrize("method", METHODS, ids=lambda method: method.key)
def test_the_manual_names_every_key(method):
    manual = (SAMPLES.parents[2] / "docs" / "worksheets.md").read_text(encoding="utf-8")
    named = set(re.findall(r"\w+", " ".join(re.findall(r"`([^`\n]+)`", manual))))
    model = importlib.import_module(f"core.methods.{method.key}.worksheet").Worksheet
    assert {key for key in keys(model) if not re.fullmatch(r"s\d\d", key)} <= named
