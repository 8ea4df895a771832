import itertools
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QDialog, QFileDialog, QPushButton

from core.files.touchstone.read import parse_touchstone
from tests.support.touchstone import file_text, planted
from widgets.importing.paste_table import PasteTable
from widgets.importing.table_dialog import TableImportDialog
from widgets.importing.touchstone_dialog import TouchstoneDialog
from widgets.plot import close_plots

F = [8.2e9, 8.3e9, 8.4e9]


@pytest.fixture(autouse=True)
def no_plot_is_left():
    yield
    close_plots()


def shown(qtbot, widget):
    qtbot.addWidget(widget)
    widget.show()
    return widget


def click(qtbot, dialog, name):
    qtbot.mouseClick(dialog.findChild(QPushButton, name), Qt.MouseButton.LeftButton)
    qtbot.waitUntil(lambda: not dialog.is_busy(), timeout=30_000)


def press(qtbot, dialog, widget, key):
    qtbot.keyClick(widget, key)
    qtbot.waitUntil(lambda: not dialog.is_busy(), timeout=30_000)


def paste(qtbot, table, text):
    QGuiApplication.clipboard().setText(text)
    qtbot.keyClick(table, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)


def test_a_pasted_column_fills_down_and_keeps_its_gaps(qtbot):
    table = shown(qtbot, PasteTable(["Frequency", "Factor"]))
    paste(qtbot, table, "Frequency\r\n8,2 GHz\r\n9 GHz\r\n10 GHz\r\n")
    table.setCurrentCell(0, 1)
    paste(qtbot, table, "0,98\n\n0,97\n")
    assert table.texts() == [("8,2 GHz", "0,98"), ("9 GHz", ""), ("10 GHz", "0,97")]
    qtbot.keyClick(table, Qt.Key.Key_Delete)
    table.selectAll()
    qtbot.keyClick(table, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    assert QGuiApplication.clipboard().text() == "8,2 GHz\t\n9 GHz\t\n10 GHz\t0,97\n"


def test_a_block_that_is_too_wide_is_not_clipped(qtbot):
    table = shown(qtbot, PasteTable(["Frequency", "Factor"]))
    with qtbot.waitSignal(table.refused) as refusal:
        paste(qtbot, table, "1\t2\t3\n")
    assert "3 columns" in refusal.args[0]
    assert table.texts() == [("", "")]


def test_the_table_dialog_asks_and_then_imports(qtbot, tmp_path, monkeypatch):
    path = tmp_path / "sensor.csv"
    path.write_text("Frequency;Factor\n8,2;98,5\n9,3;97\n")
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(path), ""))
    dialog = shown(qtbot, TableImportDialog())
    click(qtbot, dialog, "open")
    assert "unit of column 1" in dialog.notice.text()
    press(qtbot, dialog, dialog.preview.cellWidget(1, 0), Qt.Key.Key_G)
    assert "efficiency or a calibration factor" in dialog.notice.text()
    assert not dialog.import_button.isEnabled()
    press(qtbot, dialog, dialog.preview.cellWidget(0, 1), Qt.Key.Key_E)
    assert dialog.understood.texts()[0][:2] == ("8.2 GHz", "0.985")
    click(qtbot, dialog, "import")
    assert dialog.result() == QDialog.DialogCode.Accepted
    assert dialog.calibration.factor_kind == "efficiency"
    assert [(p.frequency_hz, p.factor) for p in dialog.calibration.points] == [
        (8.2e9, 0.985),
        (9.3e9, 0.97),
    ]


def test_a_bad_paste_withdraws_the_good_one(qtbot):
    dialog = shown(qtbot, TableImportDialog(frequencies_only=True))
    QGuiApplication.clipboard().setText("MHz\n9300\n8200\n")
    click(qtbot, dialog, "paste")
    assert dialog.frequencies_hz == (9.3e9, 8.2e9)
    QGuiApplication.clipboard().setText("MHz\n9300\n82O0\n")
    click(qtbot, dialog, "paste")
    assert "line 3" in dialog.notice.text()
    assert (dialog.frequencies_hz, dialog.import_button.isEnabled()) == ((), False)


def open_files(qtbot, monkeypatch, dialog, folder, networks):
    for name, s in networks.items():
        (folder / name).write_text(file_text(F, s))
    paths = [str(folder / name) for name in networks]
    monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: (paths, ""))
    click(qtbot, dialog, "open")


def test_a_coupler_from_six_files_is_mapped_plotted_and_stored(qtbot, tmp_path, monkeypatch):
    s = planted(4, F)
    pairs = [list(pair) for pair in itertools.combinations(range(4), 2)]
    names = ["first.s2p", *(f"coupler_{a + 1}-{b + 1}.s2p" for a, b in pairs[1:])]
    files = {name: s[:, at][:, :, at] for name, at in zip(names, pairs, strict=True)}
    dialog = shown(qtbot, TouchstoneDialog(ports=4))
    open_files(qtbot, monkeypatch, dialog, tmp_path, files)
    assert "first.s2p needs two different ports" in dialog.notice.text()
    for side in (1, 2, 2):
        press(qtbot, dialog, dialog.port_table.cellWidget(0, side), Qt.Key.Key_Down)
    press(qtbot, dialog, dialog.plot.parameter, Qt.Key.Key_Down)
    np.testing.assert_allclose(dialog.plot.phase.getData()[1], np.angle(s[:, 0, 1], deg=True))
    click(qtbot, dialog, "import")
    assert dialog.result() == QDialog.DialogCode.Accepted
    stored = parse_touchstone(dialog.text(), dialog.display_name())
    np.testing.assert_allclose(stored.s, s, atol=1e-10)


def test_a_coupler_from_three_files_waits_for_its_assumptions(qtbot):
    dialog = shown(qtbot, TouchstoneDialog(ports=4))
    files = Path(__file__).parents[2] / "samples" / "files"
    dialog.load(*(files / f"coupler-{name}.s2p" for name in ("thru", "cpl", "iso")))
    qtbot.waitUntil(lambda: not dialog.is_busy(), timeout=30_000)
    for row, port in enumerate("234"):
        press(qtbot, dialog, dialog.port_table.cellWidget(row, 1), "1")
        press(qtbot, dialog, dialog.port_table.cellWidget(row, 2), port)
    press(qtbot, dialog, dialog.assumptions["isolated"], Qt.Key.Key_Space)
    assert ('"Symmetric"' in dialog.notice.text(), dialog.import_button.isEnabled()) == (
        True,
        False,
    )
    press(qtbot, dialog, dialog.assumptions["symmetric"], Qt.Key.Key_Space)
    stored = parse_touchstone(dialog.text(), dialog.display_name())
    np.testing.assert_allclose(abs(stored.s[0, 1]), [0.95, 0, 0.001, 0.1])
    assert "assumed to be symmetric" in stored.warnings[0]


@pytest.mark.parametrize(
    ("wanted", "message"),
    [({"ports": 4}, "Open a 4-port file"), ({"frequencies_hz": [9.3e9]}, "outside the file")],
)
def test_a_file_that_will_not_serve_is_refused(qtbot, tmp_path, monkeypatch, wanted, message):
    dialog = shown(qtbot, TouchstoneDialog(**wanted))
    open_files(qtbot, monkeypatch, dialog, tmp_path, {"load.s1p": planted(1, F)})
    assert message in dialog.notice.text()
    assert (dialog.text(), dialog.import_button.isEnabled()) == ("", False)
