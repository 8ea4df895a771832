"""Targets and the amplifier's checks, against laws with known answers and the virtual bench."""

import csv
import math

import pytest

from app.certificate.export import export_run
from app.certificate.factor_table import export_factors
from app.certificate.report import Outcome
from app.certificate.verify import verify
from app.running.events import PointTaken, Stored
from app.running.requests import FailedRequest, Pause, Redo, Submit, Waive
from app.store.store import Store
from core import InputError
from core.procedure.doubts import doubtful
from core.records.attempt import AttemptStatus
from core.records.bench import VIRTUAL_BENCH
from tests.support.amplifier import assert_true_amplifier, incident_w
from tests.support.certificates import pages
from tests.support.procedures import finish, refusal, run
from tests.support.simulator import simulator_of, with_timeout
from tests.support.worksheets import quick, sample

NAME = "net-power"
BOTH = {"checks": "both", "frequencies": "1.2 GHz; 1.5 GHz"}
ONE_DB = 10**-0.1
# Output against drive, in watts at unit gain, and the output at 1 dB in closed form.
LAWS = {
    "hard limiter": (lambda x: min(x, 1.0), 1.0),
    "third order": (lambda x: x * (1 - 0.1 * x) ** 2, ONE_DB * 10 * (1 - math.sqrt(ONE_DB))),
    "Rapp, p = 1": (lambda x: x / (1 + x), 1 - ONE_DB),
    "Rapp, p = 3": (lambda x: x / (1 + x**3) ** (1 / 3), (1 - ONE_DB**3) ** (1 / 3)),
}


def with_stairs(table, law, drives_db, **more):
    """The result, and the incident power for a watt of the law's. The meter reads a thousandth."""
    sheet = sample("net-power-self-calibration", {"limits.generator": "0.03 dB"})
    sheet[table] = {
        "generator": [f"{db} dBm" for db in drives_db],
        "forward": [f"{law(10 ** (db / 10)):.9g} mW" for db in drives_db],
        **more,
    }
    result = quick(sheet)
    number, unit = sheet["measurement"]["forward"].split()
    read_mw = float(number) * {"mW": 1, "uW": 1e-3}[unit]
    return result, result.results["incident_power"].value / read_mw


@pytest.mark.parametrize(("law", "truth"), LAWS.values(), ids=LAWS)
def test_the_compression_point_is_found_whatever_the_knee(law, truth):
    drives_db = [*(n / 2 + 0.13 for n in range(6, -20, -1)), -33, -36]
    result, scale = with_stairs("compression", law, drives_db)
    figure = result.results["compression_power"]
    assert figure.value == pytest.approx(truth * scale, rel=0.003)
    assert not any("compression" in warning for warning in result.warnings)


def test_an_error_of_the_generator_moves_the_point_as_the_law_says():
    """For x/(1 + x) the output is 1 − 10^(−c/10), whose slope at c = 1 dB is known."""
    law = LAWS["Rapp, p = 1"][0]
    result, scale = with_stairs("compression", law, [-36, -33, -6.5, -6.1, -5.7])
    budget = {line.source: line for line in result.results["compression_power"].budget}
    slope = ONE_DB * math.log(10) / 10 * scale
    found = budget["Generator's steps"].standard_uncertainty
    assert found == pytest.approx(slope * 0.03 / math.sqrt(3), rel=0.02)


def test_a_coarse_or_a_short_search_says_so():
    law, truth = LAWS["Rapp, p = 1"]
    coarse, scale = with_stairs("compression", law, [-36, -33, -10, -7, -4])
    figure = coarse.results["compression_power"]
    bend = next(line for line in figure.budget if line.source.startswith("Interpolation"))
    assert abs(figure.value - truth * scale) == pytest.approx(bend.limit, rel=0.4)
    assert "3.0 dB apart" in " ".join(coarse.warnings)
    short, _ = with_stairs("compression", law, [-15, -12, -9])
    assert "compression_power" not in short.results
    assert short.results["compression_above"].value == pytest.approx(law(10**-0.9) * scale)
    assert all(words in " ".join(short.warnings) for words in ("not reached", "Start lower"))


@pytest.mark.parametrize(("top_db", "fall_db", "fails"), [(-1, 5.1, 0), (1.9, 3.2, 0), (2.1, 3, 1)])
def test_a_limiter_fails_the_check_once_it_clips_by_two_decibels(top_db, fall_db, fails):
    bounds = {"least": "3.1 dB", "most": "7.1 dB"}
    result, _ = with_stairs("saturation", LAWS["hard limiter"][0], [top_db, top_db - 5.1], **bounds)
    assert result.results["saturation_fall"].value == pytest.approx(fall_db)
    assert sum("It fails" in warning for warning in result.warnings) == fails


@pytest.mark.parametrize(
    ("table", "drives_db", "more", "cause"),
    [
        ("saturation", [-5, 0], {"least": 3, "most": 7}, "higher one first"),
        ("saturation", [0, -5], {"least": 7, "most": 3}, "below"),
        ("saturation", [0, -5], {"most": 7}, "least"),
        ("compression", [-9, -9, 0], {}, "three different"),
        ("compression", [-9, -5, 0], {"forward": ["1 mW", "2 mW"]}, "each setting"),
    ],
)
def test_a_bad_worksheet_is_refused(table, drives_db, more, cause):
    with pytest.raises(InputError, match=cause):
        with_stairs(table, LAWS["hard limiter"][0], drives_db, **more)


@pytest.mark.parametrize(
    "variant", [{}, {"sensors": "one", "closing": "yes"}, {"calibration": "file"}], ids=str
)
def test_both_checks_find_the_virtual_amplifier(variant):
    outcome = finish(NAME, BOTH | variant, seed=len(variant))
    assert_true_amplifier(outcome.run, outcome.bench.virtual)
    assert not any(point.result.omitted for point in outcome.run.points)


@pytest.mark.parametrize(
    ("level_to", "name"), [("net", "net_power"), ("forward", "incident_power")]
)
def test_each_frequency_is_levelled_to_its_own_target(level_to, name):
    """Through gain ripple, and at 1.35 W well into compression. A jump is no cause for doubt."""
    wanted = [0.2, 0.2, 1.35, 0.2, 0.2]
    table = "; ".join(f"{1 + n / 10} GHz {power_w} W" for n, power_w in enumerate(wanted))
    answers = {"targets": "table", "target_table": table, "level_to": level_to}
    true_w = []

    def note(event, bench):
        if isinstance(event, PointTaken) and event.attempt.step.startswith("measure"):
            true_w.append(bench.virtual.truth()[name])

    made = finish(NAME, answers | {"load_rating": "20 W"}, note, seed=2).run
    assert true_w == pytest.approx(wanted, rel=0.03)
    assert [p.result.results[name].value for p in made.points] == pytest.approx(wanted, rel=0.006)
    assert [p.result.givens[0].value for p in made.points] == wanted
    assert not doubtful(made)


def test_a_target_beyond_saturation_is_kept_as_reached_and_burns_nothing():
    told = []

    def waive(event, bench):
        if isinstance(event, FailedRequest):
            told.append(event.findings[0].message)
            return Waive("It gives no more", onward=True)
        return None

    answers = {"frequencies": "1 GHz; 2 GHz", "target": "8 W", "load_rating": "200 W"}
    outcome = finish(NAME, answers | {"level_to": "forward"}, waive)
    assert len(told) == 1
    assert "of the 8 W wanted, since the amplifier saturates" in told[0]
    assert list(doubtful(outcome.run)) == [0, 1]
    most_w = incident_w(outcome.bench.virtual, 2e9, 1e4)
    assert 0.75 * most_w < outcome.run.points[1].result.results["incident_power"].value < most_w


@pytest.mark.parametrize(
    ("answers", "limit_dbm", "most_w"),
    [({"compression_most": "0.5 W"}, None, 0.505), ({}, -3, 0.5)],
)
def test_the_search_stops_at_the_top_power_and_at_the_level_limit(answers, limit_dbm, most_w):
    reached = []

    def note(event, bench):
        if isinstance(event, Stored):
            reached.append((bench.virtual.level_dbm, bench.virtual.solve().truth["incident_power"]))

    setup = VIRTUAL_BENCH.model_copy(update={"level_limit_dbm": limit_dbm})
    answers = answers | {"checks": "compression", "target": "0.1 W"}
    (point,) = finish(NAME, answers, note, setup=setup).run.points
    assert max(dbm for dbm, _ in reached) <= (limit_dbm or math.inf)
    top_w = max(power_w for _, power_w in reached)
    assert 0.55 * most_w < top_w < 1.02 * most_w
    assert point.result.results["compression_above"].value == pytest.approx(top_w, rel=0.03)
    assert "compression_power" not in point.result.results


@pytest.mark.parametrize(
    ("answers", "step", "cause"),
    [
        ({"targets": "between", "target_table": "1 GHz 1 W; 2 GHz 1 W"}, "setup", "outside the"),
        ({"targets": "table", "target_table": "1 GHz 1 W; 2 GHz 9 W"}, "setup", "at 2 GHz is more"),
        (
            {"targets": "table", "target_table": "1 GHz 1 W; 2 GHz 9 uW"},
            "equipment",
            "least target",
        ),
        (BOTH | {"saturation_least": ""}, "amplifier", "Fill this in"),
        (BOTH | {"saturation_least": "8 dB"}, "amplifier", "not below the greatest"),
        (BOTH | {"saturation_most": "4 dB"}, "amplifier", "linear amplifier would fail"),
        (BOTH | {"saturation_above": "8 dB"}, "amplifier", "more than the load can take"),
        (BOTH | {"compression_most": "6 W"}, "amplifier", "more than the load can take"),
        (BOTH | {"compression_start": "1 W"}, "amplifier", "too little room"),
        (
            BOTH | {"compression_start": "0.8 W", "compression_most": "8 W", "load_rating": "20 W"},
            "compression",
            "Start lower",
        ),
    ],
)
def test_a_bad_set_up_is_refused(answers, step, cause):
    stopped_at, message = refusal(NAME, answers)
    assert stopped_at == step
    assert cause in message


@pytest.fixture
def store(tmp_path):
    with Store(tmp_path / "station") as opened:
        yield opened


def test_a_run_paused_within_a_point_keeps_the_others_and_takes_that_one_again(store):
    lines = []

    def pause(event, bench):
        if isinstance(event, PointTaken):
            lines[:] = [0] * event.attempt.step.startswith("compression")
        elif isinstance(event, Stored) and lines:
            lines.append(event)
        return Pause() if len(lines) == 8 else None

    paused = run(NAME, BOTH, pause, store=store, seed=4)
    assert not paused.bench.virtual.output_on
    outcome = finish(NAME, store=store, resume=paused.run.id)
    assert_true_amplifier(outcome.run, outcome.bench.virtual)
    goes = [(a.step, a.status) for a in outcome.run.attempts if a.step.startswith("compression")]
    assert goes == [
        ("compression@1200000000", AttemptStatus.ACCEPTED),
        ("compression@1500000000", AttemptStatus.OPEN),
        ("compression@1500000000", AttemptStatus.ACCEPTED),
    ]


def test_new_bounds_judge_the_readings_already_taken(store):
    def tighten(event, bench):
        if isinstance(event, PointTaken) and event.attempt.step == "compression@1200000000":
            return Redo("amplifier")
        if (
            getattr(event, "answers", {}).get("saturation_least")
            and bench.virtual.frequency_hz < 9e9
        ):
            return Submit({**event.answers, "saturation_least": "5.05 dB"})
        return None

    made = finish(NAME, BOTH, tighten).run
    assert sum(a.step.startswith("saturation") for a in made.attempts) == 2
    assert all("It fails" in " ".join(point.result.warnings) for point in made.points)


def test_over_visa_to_a_certificate_that_verifies_and_a_table(store, tmp_path):
    answers = {
        "targets": "between",
        "frequencies": "1 to 1.02 GHz step 1 %",
        "target_table": "1 GHz 0.3 W; 1.02 GHz 1.4 W",
        "checks": "both",
        "saturation_least": "4.9 dB",
        "load_rating": "10 W",
    }
    with simulator_of(NAME, 5) as simulator:
        setup = with_timeout(simulator.setup(), 30)
        made = run(NAME, answers, setup=setup, store=store, trials=2000).require_complete().run
    (virtual,) = simulator.benches.values()
    assert_true_amplifier(made, virtual)
    assert (virtual.output_on, virtual.damaged) == (False, set())
    export_run(made, pdf=tmp_path / "a.pdf")
    found = {check.name: check.outcome for check in verify(tmp_path / "a.pdf").checks}
    assert Outcome.FAILED not in found.values()
    assert found["Raw readings"] is Outcome.ESTABLISHED
    text = " ".join(" ".join(pages((tmp_path / "a.pdf").read_bytes())).split())
    assert "saturation check: fail at 1 and pass at 2 of the 3 points" in text
    assert "1 dB compression point against frequency" in text
    assert "Fall in the saturation check against frequency" in text
    export_factors(store, made.id, tmp_path / "a.csv")
    rows = list(csv.DictReader((tmp_path / "a.csv").read_text("utf-8-sig").splitlines()))
    assert [row["Fall in the saturation check conformity"] for row in rows] == ["pass"] * 2 + [
        "fail"
    ]
    targets = [float(row["Net target (W)"]) for row in rows]
    assert targets == pytest.approx([0.3, 0.3 * (1.4 / 0.3) ** 0.50248, 1.4], rel=1e-4)
    assert all(1 < float(row["1 dB compression point (W)"]) < 2.2 for row in rows)
