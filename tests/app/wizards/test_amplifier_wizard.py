"""Tables of targets and the amplifier's checks, by clicks and keys."""

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication, QComboBox, QLineEdit

from app.running.requests import TypeRequest
from core.procedure.points import Cell
from core.quantities.targets import parse_targets
from tests.support.amplifier import assert_true_amplifier
from tests.support.by_hand import ByHand
from tests.support.procedures import assert_unharmed
from widgets.importing.targets_dialog import TargetsDialog

BOTH = {"checks": "both", "frequencies": "2 GHz", "level_to": "forward"}


def table_entry(technician):
    technician.start("net_power")
    technician.run_until(lambda request: request.step.key == "setup")
    technician.fill({"targets": "table"})
    return technician.wizard.view.form.editors["target_table"].findChild(QLineEdit)


def test_pasted_targets_reach_a_plot_of_the_failing_check(technician):
    entry = table_entry(technician)
    QApplication.clipboard().setText("f (GHz)\tP (dBm)\r\n1,5\t20\r\n2,5\t31\r\n")
    technician.qtbot.keyClick(entry, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
    assert parse_targets(entry.text()) == pytest.approx({1.5e9: 0.1, 2.5e9: 10**0.1})
    answers = {"checks": "both", "saturation_least": "4.95 dB", "load_rating": "10 W"}
    assert technician.run_until(answers=answers) is None
    result = technician.wizard.result
    assert_true_amplifier(technician.wizard.run, technician.virtual)
    assert "fails at 1 point" in result.notice.text()
    assert list(result.trend.doubted.getData()[0]) == [2.5]
    assert set(result.trend.limits.getData()[1]) == {4.95, 7.1}
    box = technician.find(QComboBox, "quantity")
    technician.choose(box, box.findText("1 dB compression point"))
    assert [stated.figure.unit for stated in result.trend.table.rows] == ["W", "W"]


def test_a_file_with_two_columns_of_power_is_asked_about(technician, tmp_path):
    path = tmp_path / "chamber.csv"
    path.write_text("Freq (MHz),Generator (dBm),Forward (dBm)\n1000,-10,20\n1010,-9,30\n")
    entry, refused = table_entry(technician), []

    def choose():
        dialog = technician.window.findChild(TargetsDialog)
        try:
            technician.qtbot.waitUntil(lambda: bool(dialog.notice.text()), timeout=30_000)
            refused.append(not dialog.import_button.isEnabled())
            technician.choose(dialog.power.which, 2)
            technician.qtbot.waitUntil(dialog.import_button.isEnabled, timeout=30_000)
            dialog.import_button.click()
        finally:
            dialog.close()

    technician.will_pick(path)
    QTimer.singleShot(50, choose)
    technician.find(type(technician.wizard.view.buttons.primary), "import-targets").click()
    assert refused == [True]
    assert parse_targets(entry.text()) == pytest.approx({1e9: 0.1, 1.01e9: 1})


class Slipping(ByHand):
    """Types the lowered reading 12 % high, which is inside the bounds, and one line tenfold."""

    def slip(self, texts, again=False, with_unit=()):
        request = self.technician.request
        line, factor = {"saturation": (1, 1.12), "compression": (3, 10)}.get(
            request.step.key, (9, 1)
        )
        cell = Cell("forward", line=line)
        if cell in texts and not again and not request.findings:
            texts[cell] = f"{float(texts[cell]) * factor:.4g}"
        return texts


def test_typed_readings_find_the_amplifier_in_spite_of_slips(technician):
    hands = Slipping(technician, "net-power", BOTH, seed=3).start()
    request = hands.run_until(lambda r: isinstance(r, TypeRequest) and r.cells[0].line == 2)
    assert request.instruction.startswith("Raise the generator by 3 dB, to -")
    assert hands.run_until() is None
    assert_true_amplifier(technician.wizard.run, hands.bench.virtual)
    assert_unharmed(hands.bench.virtual)
    assert len(hands.objections) == 1
    assert "Check the decimal point" in hands.objections[0]
    assert len(hands.screens) <= 16


def test_a_line_can_be_waived_and_a_finished_point_corrected(technician):
    hands = ByHand(technician, "net-power", BOTH | {"checks": "saturation"}, seed=3).start()
    request = hands.run_until(lambda r: isinstance(r, TypeRequest) and r.step.key == "saturation")
    request = technician.key_in({"source": "0", "forward": "6 mW"})
    assert "If the amplifier can give no more" in request.findings[0].message
    technician.click("waive")
    technician.type(technician.find(QLineEdit, "reason"), "It gives no more")
    request = technician.act("confirm-waiver")
    assert request.instruction.startswith("Lower the generator by 5.1 dB, to -5.1 dBm")
    for _ in range(2):
        technician.key_in({"forward": "3 mW"})
    assert hands.run_until() is None
    (point,) = technician.wizard.run.points
    assert point.result.results["saturation_fall"].value == pytest.approx(3.0103, abs=1e-4)
    assert all(words in " ".join(point.result.warnings) for words in ("below the level", "fails"))
    technician.select_step("saturation")
    technician.wizard.review.grid.table.selectRow(1)
    technician.click("correct")
    technician.qtbot.waitUntil(lambda: technician.request is not None, timeout=30_000)
    technician.type(technician.wizard.view.buttons.correction, "Misread")
    technician.key_in({"forward 2": "2 mW"})
    assert hands.run_until() is None
    fall = technician.wizard.run.points[0].result.results["saturation_fall"]
    assert fall.value == pytest.approx(4.7712, abs=1e-4)
