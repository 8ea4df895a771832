"""Each method's assumptions, held against its worksheet, wizard, virtual bench and manual."""

import copy
import importlib
from functools import cache
from pathlib import Path

import pytest

from app.store.store import Store
from core import InputError
from core.methods.registry import METHODS
from hardware.virtual.bench import VirtualBench
from tests.support.procedures import Slip, finish, refusal, run
from tests.support.worksheets import quick, sample

MANUAL = Path(__file__).parents[3] / "docs" / "methods"
COUPLERS = {"coupler_2": "virtual-cascade-30", "target": "1 kW"}
RUNS = {
    "cascade": [
        ("cascade-coupling", {}),
        ("cascade-power", {"arrangement": "moved"}),
        ("cascade-power", {"arrangement": "attenuators", **COUPLERS}),
    ],
    "mount_efficiency": [("mount-efficiency", {}), ("mount-efficiency", {"variant": "impedance"})],
    "net_power": [("net-power", {}), ("net-power", {"calibration": "file", "checks": "both"})],
    "direct_comparison": [
        ("direct-comparison", {"adapter": "yes"}),
        ("direct-comparison", {"job": "stored"}),
    ],
    "hybrid": [
        ("hybrid-mismatch", {"case": "1"}),
        ("hybrid-mismatch", {"case": "4", "item_kind": "fitting", "larger": "coupling"}),
    ],
}
"""Between them, these runs make every assumption of a method that is a term."""
each_method = pytest.mark.parametrize("method", METHODS, ids=lambda method: method.key)


def module(method, name):
    return importlib.import_module(f"core.methods.{method.key}.{name}")


@cache
def worksheets(key):
    sheets = [finish(name, answers).run.points[0].worksheet for name, answers in RUNS[key]]
    if key == "net_power":
        earlier = {"reflection": "<= 0.03", "reading": "0.5 %", "efficiency": "1 %"}
        sheets.append(sheets[0] | {"replaced": {"forward": earlier}})
    return sheets


def made(method, assumption):
    """The virtual runs' worksheets that make the assumption, each as written and as parsed."""
    parse = module(method, "worksheet").Worksheet.parse
    pairs = [(sheet, parse(sheet)) for sheet in worksheets(method.key)]
    return [(sheet, parsed) for sheet, parsed in pairs if assumption.when(parsed)]


def without(table, path):
    for each in table if isinstance(table, list) else [table]:
        if len(path) > 1:
            without(each.get(path[0], {}), path[1:])
        else:
            each.pop(path[0], None)
            each.pop(f"{path[0]}_at", None)


@each_method
def test_each_is_a_term_a_check_or_a_condition_and_the_manual_lists_it(method):
    page = next(MANUAL.glob(f"{method.key.replace('_', '-')}.md")).read_text(encoding="utf-8")
    table = page.partition("## Assumptions")[2].partition("\n## ")[0]
    rows = {row.split(" | ")[0][2:]: row for row in table.splitlines() if row.startswith("| ")}
    assumptions = module(method, "assumptions").ASSUMPTIONS
    assert list(rows)[1:] == [assumption.what for assumption in assumptions]
    for assumption in assumptions:
        ends = {
            "term": assumption.keys,
            "check": assumption.check,
            "condition": assumption.condition,
        }
        listed = rows[assumption.what].split(" | ")[1].lower()
        assert any(ends.values())
        assert {end for end in ends if end in listed} == {end for end in ends if ends[end]}


@each_method
def test_the_wizard_sizes_each_term_on_the_virtual_bench(method):
    for assumption in module(method, "assumptions").ASSUMPTIONS:
        if assumption.keys:
            sized = [
                sheet for sheet, parsed in made(method, assumption) if assumption.is_sized(parsed)
            ]
            assert sized, assumption.what
            for result in map(quick, sized):
                lines = [line for figure in result.results.values() for line in figure.budget]
                assert any(assumption.line in line.source for line in lines), assumption.what
                assert assumption.condition not in result.conditions
                assert not result.omitted


@each_method
def test_what_nobody_gave_is_never_a_silent_zero(method):
    refused = []
    for assumption in module(method, "assumptions").ASSUMPTIONS:
        for sheet, _ in made(method, assumption) if assumption.keys or assumption.condition else ():
            bare = copy.deepcopy(sheet)
            for key in assumption.keys:
                without(bare, key.split("."))
            try:
                result = quick(bare)
            except InputError as error:
                refused.append(str(error))
                continue
            assert result.omitted or assumption.condition in result.conditions, assumption.what
    assert all("key is missing" in message for message in refused)


def objection(name, changes):
    try:
        return " ".join(quick(sample(name, changes)).warnings)
    except InputError as error:
        return str(error)


def drifting(name, step):
    slip = Slip(step, {"source_stability": "drifting"}, mend=False)
    run(name, {}, slip)
    return slip.message


def another_coupler(folder):
    with Store(folder) as store:
        finish("net-power", store=store, seed=5)
        return refusal("net-power", {"calibration": "saved"}, store=store, seed=6)[1]


def monitor_set_otherwise(folder):
    kit = VirtualBench("direct_comparison", 0).kit()
    (entry,) = [each for each in kit.equipment if each.id == kit.answers["feed_through"]]
    with Store(folder) as store:
        store.equipment.save(entry.model_copy(update={"id": "own", "meter_applies_factor": True}))
        answers = {"job": "stored", "feed_through": "own"}
        return refusal("direct-comparison", answers, store=store)[1]


SECOND = {"power": "7 mW", "stage": [{"calibration": "2 uW", "measurement": "9.3 mW"}]}
PROVOCATIONS = {
    ("cascade", "source is drifting"): lambda _: drifting("cascade-power", "connect_standard"),
    ("cascade", "two chains differ"): lambda _: objection(
        "cascade-power", {"second_chain": SECOND, "limits.reading": "0.1 %"}
    ),
    ("mount_efficiency", "holds for a barretter only"): lambda _: objection(
        "mount-exact", {"element": "thermistor"}
    ),
    ("mount_efficiency", "form no triangle"): lambda _: objection(
        "mount-exact", {"detector.difference": "0.8 mW"}
    ),
    ("net_power", "another coupler"): another_coupler,
    ("net_power", "source is drifting"): lambda _: drifting("net-power", "connect_short"),
    ("direct_comparison", "source is drifting"): lambda _: drifting(
        "direct-comparison", "connect_standard_1"
    ),
    ("direct_comparison", "may be applying a factor"): lambda _: objection(
        "direct-coupler", {"sensor.power": "1.75 mW"}
    ),
    ("direct_comparison", "not set as it was"): monitor_set_otherwise,
    ("hybrid", "neither of the two"): lambda _: objection(
        "hybrid-coupling-larger",
        {"case": 4, "termination_alone": {"minimum": "55 dB", "maximum": "55 dB"}},
    ),
    ("hybrid", "no common value"): lambda _: objection(
        "hybrid-mismatch", {"second_termination.maximum": "29 dB"}
    ),
}


@each_method
def test_each_check_objects_when_its_assumption_fails(method, tmp_path):
    for assumption in module(method, "assumptions").ASSUMPTIONS:
        if assumption.check:
            assert assumption.check in PROVOCATIONS[method.key, assumption.check](tmp_path)
