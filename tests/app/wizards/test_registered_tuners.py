"""From the Equipment dialog to the coach's screen, on a bench that is worked and read by hand."""

import re

import pytest
from PySide6.QtCore import Qt

from app.pages.equipment.dialog import EquipmentDialog
from app.running.tuning.request import TuneRequest
from core.procedure.goals import Extremes
from core.records.equipment import EquipmentKind
from core.records.mechanism import Mechanism, Scale
from tests.support.by_hand import ByHand
from tests.support.record_pages import click, fill, named, notice
from tests.support.typed_tuning import press_the_key, tune_view

PISTON_IN, SLIDE_TURNS, PITCH_MM = 1.375, 40.0, 1.0


def open_dialog(technician, kind, entry=None):
    dialog = EquipmentDialog(technician.store, kind, technician.window, entry=entry)
    dialog.show()
    return dialog


def describe(technician, dialog, **choices):
    for name, start in choices.items():
        box = named(dialog, name)
        technician.choose(box, box.findText(start, Qt.MatchFlag.MatchStartsWith))


def enter_the_parts(technician):
    """A piston whose scale is in inches and runs backwards, and a termination read in turns."""
    arm = open_dialog(technician, EquipmentKind.TUNER)
    describe(technician, arm, mechanism="Arm", line="WR-90", unit_1="in", falls_1="Reads less")
    describe(technician, arm, unit_2="dB")
    fill(arm, name="Piston", high_1=f"{PISTON_IN}", high_2="30 dB")
    click(arm, "save")
    load = open_dialog(technician, EquipmentKind.LOAD)
    describe(technician, load, mechanism="Slides", line="WR-90", unit_1="turns")
    fill(load, name="Slider", high_1=f"{SLIDE_TURNS}", pitch_1=f"{PITCH_MM} mm")
    fill(load, reflection="<= 0.018")
    click(load, "save")
    return arm.saved, load.saved


class Coached(ByHand):
    """Knows of the parts only what the screen says, and what their scales mean on the bench."""

    def __init__(self, *arguments, **more):
        super().__init__(*arguments, **more)
        self.settings, self.openings = [], []

    def tune(self, request):
        step, virtual, technician = request.step, self.bench.virtual, self.technician
        if isinstance(step.goal, Extremes):
            return super().tune(request)
        self.bench.follow(self.view.by_hand.text(), step.drive, step.drive.frequencies_hz[0])
        view, feed = tune_view(technician), request.feed
        if not self.settings and not self.openings:
            technician.click("coach")
        technician.qtbot.waitUntil(lambda: feed.status.manner.coached and feed.status.turn > 0)
        view.refresh()
        self.openings.append(feed.status.remembered)
        if not feed.status.remembered:
            for entry, text in zip(view.coach.entries, ("0.5", "30"), strict=False):
                technician.type(entry, text)
        self.settings.append(0)
        while not feed.status.reached:
            self.look(view)
            self.settings[-1] += not feed.status.under_way
            assert self.settings[-1] < 20
            inches, decibels = (float(entry.text()) for entry in view.coach.entries[:2])
            virtual.move("arm_d.piston", 25.4 * (PISTON_IN - inches))
            virtual.move("arm_d.attenuation", decibels)
            if mark := re.search(r"to ([\d.]+) turns", view.notice.text()):
                virtual.move("termination", PITCH_MM * float(mark[1]))
            technician.type(
                view.typed.entries[step.signal], f"{self.bench.show(step.signal).real:.3f}"
            )
            press_the_key(technician, request)
            assert not feed.status.refusal
        return self._end_tuning(request)

    def look(self, view):
        assert [name.text().lstrip("▲▼ ") for name in view.coach.names[:2]] == [
            "Piston (in)",
            "Attenuator (dB)",
        ]
        assert "GHz" in view.meter.face.caption


def test_entered_scales_reach_the_coach_and_it_learns_for_the_next_frequency(technician):
    arm, load = enter_the_parts(technician)
    scales = Scale(unit="in", low=0, high=PISTON_IN, falls=True), Scale(unit="dB", low=0, high=30)
    assert arm.mechanism == Mechanism(kind="arm", line="WR-90", scales=scales)
    answers = {"frequencies": "9.3 GHz; 9.35 GHz", "repeats": "1"}
    person = Coached(technician, "hybrid-mismatch", answers)
    person.answers |= {"tuner_arm_d": arm.id, "sliding_termination": load.id}
    person.start().run_until(lambda r: len(person.settings) == 2 and not isinstance(r, TuneRequest))
    assert person.openings == [False, True]
    assert person.settings[1] <= 4
    again = open_dialog(technician, EquipmentKind.TUNER, arm)
    assert "at 2 frequencies" in named(again, "learnt").text()
    click(again, "save")
    assert again.saved == arm


@pytest.mark.parametrize(
    ("choices", "texts", "words"),
    [
        ({}, {}, "Line: Choose"),
        ({"line": "Coax"}, {}, "Slide: Choose the unit"),
        (
            {"line": "Coax", "unit_1": "in"},
            {"high_1": "50 mm"},
            "highest reading: Give it in inches",
        ),
        ({"line": "Coax", "unit_1": "in"}, {"high_1": "150"}, "3.81 m long"),
        ({"line": "Coax", "unit_1": "mm"}, {"low_1": "50", "high_1": "0"}, "has no travel"),
        ({"line": "Coax", "unit_1": "turns"}, {"high_1": "50"}, "needs its pitch"),
    ],
)
def test_a_scale_that_cannot_be_is_refused(technician, choices, texts, words):
    dialog = open_dialog(technician, EquipmentKind.SLIDING_SHORT)
    describe(technician, dialog, mechanism="Slides", **choices)
    fill(dialog, name="Short", **texts)
    click(dialog, "save")
    assert (dialog.saved, words in notice(dialog)) == (None, True)
