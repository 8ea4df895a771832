from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QApplication, QPushButton

from app.running.tuning.request import Feed, Manner, RestartCoach, Take, TuneRequest
from app.wizards.tune_view import TuneView
from core.procedure.goals import Control, Extremes, Flatness, Null
from core.tuning.coach.coach import Advice
from core.tuning.null import Depth
from core.tuning.stroke import free_stroke
from tests.support.tuner_bench import TunerBench
from tests.support.tuning_rig import ROLES, SLIDE, tune_step
from widgets.forgiving import PressGate
from widgets.plot import close_plots

FLAT, ROOM = Flatness(0.005, SLIDE), (740, 330)


@pytest.fixture
def show(qtbot, monkeypatch):
    sent = []
    view = TuneView(sent.append)
    view.sent, view.clock_s = sent, 0.0
    monkeypatch.setattr(PressGate, "clock", lambda: view.clock_s)
    view.resize(*ROOM)
    with qtbot.waitActive(view):
        view.show()

    def show(goal, step=None, typed=(), **status):
        step, view.feed = tune_step(goal, **step or {}), Feed()
        view.feed.update(tuner=step.tuner, **status)
        view.show_request(TuneRequest(step, view.feed, typed))
        assert not view.grab().isNull()
        return view

    yield show
    view.stop()
    close_plots()
    view.deleteLater()


def answer(view, **status):
    """As the runner does, once it has dealt with a reply."""
    view.feed.update(turn=view.feed.status.turn + 1, **status)
    view.refresh()


def press(view, after_s=1.0):
    view.clock_s += after_s
    return view.take_enter()


def coached(qtbot, view, **status):
    click(qtbot, view, "coach")
    assert view.sent.pop() == Manner(coached=True)
    answer(view, manner=Manner(coached=True), action="Take reading", **status)


def click(qtbot, view, name):
    button = view.findChild(QPushButton, name)
    assert button.isVisible()
    qtbot.mouseClick(button, Qt.MouseButton.LeftButton)


@pytest.mark.parametrize(
    ("depth", "figure", "verdict"),
    [
        (Depth(52.34), "52.3 dB", "7.7 dB to go"),
        (Depth(81.0, at_floor=True), ">81.0 dB", "✓ Target met"),
        (Depth(None), "no signal", "✗ No signal"),
    ],
)
def test_the_meter_says_in_words_how_a_null_stands(show, depth, figure, verdict):
    face = show(Null(60), depth=depth).meter.face
    assert (face.figure, face.verdict) == (figure, verdict)
    assert "10 GHz" in face.caption


@pytest.mark.parametrize(("depth_db", "last"), [(60, "cut the limit by 9 %"), (80, "Stop here")])
def test_it_shows_the_error_added_and_when_to_stop(show, depth_db, last):
    cost = {"added_error": lambda db: 10 ** (-db / 20), "other_error": 0.01}
    facts = show(Null(60), cost, depth=Depth(depth_db), best=85.0, previous=70.0).meter.face.facts
    assert "85.0 dB" in facts[0]
    assert ("Better" if depth_db > 70 else "Worse") in facts[1]
    assert ("0.10 %" if depth_db == 60 else "0.010 %") in facts[2]
    assert last in facts[3]


def test_readings_reach_the_chart_whose_range_follows(show, qtbot):
    view = show(Null(60))
    for i in range(500):
        view.feed.history.add(i / 1000, 95.0 if i == 123 else 20.0)
    qtbot.waitUntil(lambda: len(view.plots.strip.trace.getData()[1]) > 0)
    assert np.max(view.plots.strip.trace.getData()[1]) == 95
    low, high = view.plots.strip.item.viewRange()[1]
    assert low < 20 < 95 < high


def test_a_flat_stroke_is_not_met_until_it_is_recorded(show):
    seen = {"strokes": (free_stroke([1.001, 0.999]),), "best": 0.002, "previous": 0.01}
    view = show(FLAT, alive=True, action="Start stroke", **seen)
    assert (view.meter.face.figure, view.meter.face.colour) == ("0.20 %", "text")
    assert "Record a whole stroke" in view.meter.face.verdict
    assert "Better than the stroke before" in view.meter.face.facts[1]
    assert (view.action, press(view), view.sent) == ("Start stroke", True, [Take(0)])
    answer(view, counts=True)
    assert (view.meter.face.verdict, view.action, press(view)) == ("✓ Target met", "Next", False)


def test_the_last_strokes_lie_over_the_target_band_and_an_empty_plot_says_why(show):
    chart = (view := show(FLAT)).plots.overview
    assert chart.waiting.isVisible()
    assert "stroke of the sliding short" in chart.waiting.text()
    wave = np.sin(np.linspace(0, 2 * np.pi, 41))
    answer(view, strokes=tuple(free_stroke(1 + size * wave) for size in (0.3, 0.1, 0.02, 0.002)))
    heights = [curve.getData()[1].max() for curve in (chart.trace, *chart.earlier)]
    assert heights == pytest.approx([0.2, 2, 10, 30])
    assert (chart.band.rect().top(), chart.band.rect().bottom()) == (-0.25, 0.25)
    assert not chart.waiting.isVisible()
    assert 0.25 < chart.item.viewRange()[1][1] < 2


def test_a_free_stroke_is_drawn_without_the_waits_at_its_ends(show):
    wave = np.pad(np.sin(np.linspace(0, 2 * np.pi, 41)), (100, 20))
    view = show(FLAT, strokes=(free_stroke(1 + 0.01 * wave),))
    x, y = view.plots.overview.trace.getData()
    assert (x[y.argmax()], x[y.argmin()]) == pytest.approx((25, 75), abs=3)


def test_extremes_have_no_coach(show):
    view = show(Extremes(SLIDE), alive=True, strokes=(free_stroke([0.1, 0.001]),), counts=True)
    assert view.meter.face.facts == ("Greatest: −10.000 dB", "Least: −30.000 dB")
    assert not view.findChild(QPushButton, "coach").isVisible()


def test_a_mark_is_shown_large_in_the_slides_own_unit(show):
    scale = Control(key="slide", label="Short", unit="in", low=0.5, high=3)
    goal = Flatness(0.005, replace(SLIDE, scale=scale))
    view = show(goal, alive=True, under_way=True, mark_mm=12.7, marks=(2, 3))
    assert view.meter.face.figure == "→ 1 in"


def test_the_coach_takes_entries_and_advises_in_large_figures(show, qtbot):
    view = show(Null(60), depth=Depth(20.0))
    coached(qtbot, view)
    position, depth, _ = view.coach.entries
    assert position.hasFocus()
    qtbot.keyClicks(position, "12.35")
    view.coach.travels[0].setText("50")
    for text, sent in (
        ("", []),
        ("3 in", []),
        ("2.5 mm", [RestartCoach((50, 8)), Take(2, (12.35, 2.5))]),
    ):
        depth.setText(text)
        assert (press(view), view.sent) == (True, sent)
    answer(view)
    answer(view, advice=Advice((7.0, 3.234), (2, 3)))
    QApplication.processEvents()
    assert (position.text(), depth.text()) == ("7.00", "3.234")
    assert [name.text() for name in view.coach.names[:2]] == ["▼ Position (mm)", "▲ Depth (mm)"]
    assert depth.font().pixelSize() >= 36


def test_a_doubled_or_held_key_takes_one_reading_and_does_not_end_the_step(show, qtbot):
    view = show(Null(60), depth=Depth(20.0))
    coached(qtbot, view, advice=Advice((7.0, 1.2), (1, 1)))
    assert all(press(view, after_s) for after_s in (1.0, 0.1, 5.0))
    answer(view, depth=Depth(65.0), reached=True)
    assert all(press(view, 0.3) for _ in range(20))
    assert view.sent == [Take(1, (7.0, 1.2))]
    assert not press(view)


def test_typed_readings_need_their_unit_once_and_the_wheel_leaves_it(show, qtbot):
    view = show(Null(60), typed=ROLES[1:3], action="Take reading")
    signal, reference = view.typed.entries.values()
    signal.setText("12 nW")
    assert (press(view, 0), reference.hasFocus()) == (True, True)
    reference.setText("1.5")
    press(view, 0)
    assert ("Choose its unit" in view.notice.text(), view.sent) == (True, [])
    reference.setText("1.5 mW")
    press(view, 0)
    answer(view)
    assert signal.hasFocus()
    still = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase
    wheel = QWheelEvent(QPointF(5, 5), QPointF(5, 5), QPoint(), QPoint(0, -120), *still, False)
    QApplication.sendEvent(view.typed.units["signal"], wheel)
    signal.setText("0.3")
    reference.setText("1.4")
    assert [press(view, 0), press(view, 0)] == [True, True]
    assert [take.typed for take in view.sent] == [
        {"signal": 12e-9, "reference": 1.5e-3},
        {"signal": 0.3e-9, "reference": 1.4e-3},
    ]


@pytest.mark.parametrize("typed", [(), ROLES[1:3]], ids=["live", "typed"])
def test_the_fullest_screen_fits(show, qtbot, typed):
    view = show(FLAT, {"tuner": TunerBench("three stubs", 0).tuner}, typed)
    coached(qtbot, view, advice=Advice((1.2345,) * 3, (4,) * 3, lost=True), refusal="word " * 35)
    QApplication.processEvents()
    assert view.layout().minimumSize().width() <= ROOM[0]
    assert view.layout().totalMinimumHeightForWidth(ROOM[0]) <= ROOM[1]
