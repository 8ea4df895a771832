"""Mending a table in the preview, through clicks and keys."""

from pathlib import Path

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QPushButton

from core.files.tables.remembered import Remembered
from core.quantities.limit import parse_limit
from core.quantities.reflection import parse_reflection
from widgets.importing.table_dialog import TableImportDialog

SAMPLES = Path(__file__).parents[2] / "samples"
HOLDS, UNIT, STATED_AS = range(3)


class Hands:
    def __init__(self, qtbot, path, remembered):
        self.qtbot, self.dialog = qtbot, TableImportDialog(remembered=remembered)
        qtbot.addWidget(self.dialog)
        self.dialog.show()
        self.dialog.load(path)
        self.wait()

    def wait(self):
        self.qtbot.waitUntil(lambda: not self.dialog.is_busy(), timeout=30_000)

    def click(self, name):
        widget = self.dialog.findChild(QPushButton, name)
        assert widget.isVisible()
        self.qtbot.mouseClick(widget, Qt.MouseButton.LeftButton)
        self.wait()

    def choose(self, column, row, text):
        """With the arrow keys, and so by way of every choice between."""
        box = self.dialog.preview.cellWidget(row, column - 1)
        while (step := box.findText(text) - box.currentIndex()) != 0:
            self.qtbot.keyClick(box, Qt.Key.Key_Down if step > 0 else Qt.Key.Key_Up)
        self.wait()

    def key(self, widget, key):
        self.qtbot.keyClick(widget, key)
        self.wait()

    @property
    def points(self):
        is_ready = self.dialog.import_button.isEnabled()
        return self.dialog.calibration.points if is_ready else None

    @property
    def factors(self):
        return self.points and [point.factor for point in self.points]

    @property
    def reflections(self):
        return self.points and [point.reflection for point in self.points]


@pytest.fixture
def preview(qtbot, tmp_path):
    def opened(content, remembered=None):
        path = SAMPLES / "files" / content
        if "\n" in content:
            (path := tmp_path / "table.csv").write_text(content, encoding="utf-8")
        return Hands(qtbot, path, Remembered(remembered or tmp_path / "layouts.json"))

    return opened


def test_a_correction_factor_is_turned_over_once_confirmed(preview):
    hands = preview("correction-factor.csv")
    assert (hands.points, hands.dialog.preview.cellWidget(HOLDS, 1).currentText()[-1]) == (
        None,
        "?",
    )
    hands.click("confirm")
    assert hands.factors == pytest.approx([0.980392, 0.975610], abs=1e-6)
    hands.choose(2, HOLDS, "Calibration factor")
    assert hands.factors == [1.02, 1.025]


def test_a_multipliers_absolute_uncertainty_is_turned_over_with_it(preview):
    hands = preview("f/GHz,Correction factor,U (k=2)\n1,1.25,0.025\n")
    hands.click("confirm")
    assert parse_limit(hands.points[0].factor_limit).absolute == pytest.approx(0.016)


@pytest.mark.parametrize(("unit", "expected"), [("dB", 1.049542), ("dB of loss", 0.952796)])
def test_positive_decibels_are_as_answered(preview, unit, expected):
    hands = preview("db-factor-median-zero.csv")
    assert hands.points is None
    hands.choose(2, UNIT, unit)
    assert hands.factors[-1] == pytest.approx(expected, abs=1e-6)


def test_one_of_a_group_of_columns_is_chosen(preview):
    hands = preview("coupler-sheet.csv")
    assert hands.dialog.preview.columnCount() == 5
    hands.click("confirm")
    assert hands.reflections == ["RL 32 dB", "RL 29 dB"]
    hands.choose(4, HOLDS, "Reflection")
    assert hands.reflections == ["RL 33 dB", "RL 30 dB"]


def test_pairs_without_headings_become_a_reflection(preview):
    hands = preview("bracket-pairs.dat")
    hands.click("confirm")
    expected = [parse_reflection(text).value for text in ("0.05 @ -110", "0.10 @ 45")]
    assert [parse_reflection(r).value for r in hands.reflections] == pytest.approx(expected)


def test_the_phase_follows_its_magnitude_to_another_port(preview):
    hands = preview("f/GHz,S11 mag,S11 deg,S22 mag,S22 deg\n1,0.05,10,0.07,20\n")
    hands.choose(4, HOLDS, "Reflection")
    hands.click("confirm")
    assert hands.reflections == ["0.07 @ 20"]


def test_k_is_asked_once_for_all_the_tables(preview):
    hands = preview("two-table-report.asc")
    hands.choose(3, STATED_AS, "k = 1")
    point = hands.points[0]
    assert (point.factor_limit, point.reflection_limit) == ("0.0030 (k = 1)", "0.0040 (k = 1)")


def test_one_of_two_tables_is_chosen(preview):
    hands = preview("As found\nf/GHz,CF\n1,0.985\nAs left\nf/GHz,CF\n1,0.965\n")
    assert "Which table" in hands.dialog.notice.text()
    hands.key(hands.dialog.used, Qt.Key.Key_Space)
    assert hands.factors == [0.965]


def test_another_file_is_joined_by_frequency(preview, monkeypatch):
    hands = preview("footer-conditions.csv")
    path = SAMPLES / "files" / "port-impedance-comment.s1p"
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(path), ""))
    hands.click("add")
    assert (hands.factors, hands.reflections) == ([0.985, 0.979], ["0.2+0.0j"] * 2)


def test_rows_are_left_out(preview):
    hands = preview("f/GHz,CF\n1,0.985\n2,O.979\n3,0.97\n")
    hands.click("leave out")
    assert hands.factors == [0.985, 0.97]
    hands.dialog.preview.setCurrentCell(3, 0)
    hands.key(hands.dialog.preview, Qt.Key.Key_Space)
    assert (hands.factors, "without lines 2, 3" in hands.dialog.notice.text()) == ([0.97], True)


def test_answers_are_remembered_for_the_same_layout_only(preview):
    hands = preview("f,Factor,U\n1,0.985,0.009\n")
    hands.choose(2, HOLDS, "Efficiency")
    hands.click("confirm")
    hands.click("import")
    hands = preview("f,Factor,U\n2,0.97,0.008\n")
    assert (hands.factors, hands.dialog.calibration.factor_kind) == ([0.97], "efficiency")
    assert "last file of this layout" in hands.dialog.notice.text()
    assert preview("f,Factor,U\n2000,0.97,0.008\n").points is None
    assert preview("k = 1\nf,Factor,U\n2,0.97,0.008\n").points is None


def test_stored_answers_of_version_1_are_read(preview):
    hands = preview("correction-factor.csv", SAMPLES / "import-layouts-1.json")
    assert hands.factors == pytest.approx([0.980392, 0.975610], abs=1e-6)
