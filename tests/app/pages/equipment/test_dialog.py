from datetime import date

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QKeySequence

from app.pages.equipment.dialog import EquipmentDialog
from core.quantities.reflection import parse_reflection
from core.records.calibration import calibration_at
from core.records.equipment import CalibrationPoint, Equipment, EquipmentKind, Link
from tests.support.record_pages import click, fill, in_next_dialog, named, notice


@pytest.fixture
def open_dialog(qtbot, store):
    def opened(kind, entry=None):
        qtbot.addWidget(dialog := EquipmentDialog(store, EquipmentKind(kind), entry=entry))
        dialog.show()
        return dialog

    return opened


def accept_import(qtbot, *paths):
    def act(dialog):
        if paths:
            dialog.load(*paths)
        qtbot.waitUntil(dialog.import_button.isEnabled, timeout=30_000)
        click(dialog, "import")

    in_next_dialog(act)


def paste(qtbot, table, text):
    QGuiApplication.clipboard().setText(text)
    qtbot.keySequence(table, QKeySequence(QKeySequence.StandardKey.Paste))


def test_a_sensor_with_one_value_must_say_what_its_factor_is(qtbot, store, open_dialog):
    dialog = open_dialog("sensor")
    fill(dialog, name="=1+1", due="31 March 2027", damage_w="300 mW", factor="100,4 %")
    click(dialog, "save")
    assert (dialog.saved, "efficiency or a calibration factor" in notice(dialog)) == (None, True)
    qtbot.keyClicks(named(dialog, "factor_kind"), "C")
    click(dialog, "save")
    assert store.equipment.all() == [dialog.saved]
    assert dialog.saved.model_dump(exclude={"id"}, exclude_defaults=True) == {
        "kind": "sensor",
        "name": "=1+1",
        "due": date(2027, 3, 31),
        "damage_w": 0.3,
        "factor_kind": "calibration-factor",
        "points": ({"factor": 1.004},),
    }


def test_only_the_kinds_own_fields_show(open_dialog):
    short, coupler = open_dialog("short"), open_dialog("coupler")
    assert named(coupler, "coupling_db").isVisible()
    assert not named(short, "factor_kind").isVisible()
    assert not short.findChildren(type(named(coupler, "coupling_db")), "coupling_db")


@pytest.mark.parametrize(
    ("texts", "message"),
    [
        ({"max_power_w": "10"}, "Highest power: "),
        ({"reflection": "1.1"}, "Reflection: "),
        ({"damage_w": "1 W", "max_power_w": "2 W"}, "below the working range"),
        ({"reflection_limit": "2"}, "too wide"),
        ({"name": ""}, "no name"),
        ({"name": "taken"}, "has taken already"),
    ],
)
def test_a_fault_is_named_and_selected_and_nothing_is_saved(store, open_dialog, texts, message):
    store.equipment.save(Equipment(id="1", kind="load", name="Taken"))
    dialog = open_dialog("load")
    fill(dialog, **{"name": "Load"} | texts)
    click(dialog, "save")
    assert message in notice(dialog)
    assert (dialog.isVisible(), len(store.equipment.all())) == (True, 1)
    key, text = next(iter(texts.items()))
    assert (dialog.focusWidget().objectName(), dialog.focusWidget().selectedText()) == (key, text)


def test_escape_asks_only_once_something_has_changed(qtbot, open_dialog, monkeypatch):
    asked = []
    monkeypatch.setattr("widgets.forgiving.confirm", lambda *words: asked.append(words))
    entry = Equipment(id="1", kind="load", name="Load")
    qtbot.keyClick(untouched := open_dialog("load", entry), Qt.Key.Key_Escape)
    assert (untouched.isVisible(), asked) == (False, [])
    dialog = open_dialog("load", entry)
    paste(qtbot, named(dialog, "points"), "10 GHz\t0,05")
    qtbot.keyClick(dialog, Qt.Key.Key_Escape)
    assert (dialog.isVisible(), len(asked)) == (True, 1)


def test_typing_replaces_a_prefilled_field(qtbot, open_dialog):
    dialog = open_dialog("load", Equipment(id="1", kind="load", name="Load", damage_w=5))
    qtbot.waitUntil(dialog.isActiveWindow)
    qtbot.mouseClick(edit := named(dialog, "damage_w"), Qt.MouseButton.LeftButton)
    qtbot.keyClicks(edit, "2 W")
    assert edit.text() == "2 W"


def test_saving_unchanged_changes_nothing(open_dialog):
    entry = Equipment(
        id="1",
        kind="standard",
        name="Mount",
        min_power_w=1e-4 / 3,
        meter_applies_factor=True,
        points=(
            CalibrationPoint(reflection="VSWR <= 1.2"),
            CalibrationPoint(frequency_hz=28e9 / 3, factor=2.9 / 3, factor_limit="0.004 (k = 2)"),
        ),
        chain=(Link(name="Mount", run_id="a"),),
        simulated=True,
    )
    dialog = open_dialog("standard", entry)
    click(dialog, "save")
    assert dialog.saved == entry


def test_pasted_cells_fill_the_table_and_a_bad_one_is_pointed_out(qtbot, open_dialog):
    dialog = open_dialog("load")
    fill(dialog, name="Load")
    named(dialog, "by table").click()
    table = named(dialog, "points")
    paste(qtbot, table, "10 GHz\t0,05\r\n8 GHz\tbad\r\n")
    click(dialog, "save")
    assert "Row 2, reflection" in notice(dialog)
    paste(qtbot, table, "0.03")
    qtbot.keyClick(table, Qt.Key.Key_Return)
    assert dialog.saved is None
    click(dialog, "save")
    assert float(calibration_at(dialog.saved, 9e9).reflection) == pytest.approx(0.04)


def test_a_table_and_a_touchstone_file_each_bring_their_own_columns(qtbot, open_dialog, tmp_path):
    dialog = open_dialog("sensor")
    fill(dialog, name="Sensor", factor="0.5", reflection="0.5")
    QGuiApplication.clipboard().setText("Frequency (GHz)\tCal factor (%)\n8\t98.0\n10\t96.0\n")
    accept_import(qtbot)
    click(dialog, "paste")
    (path := tmp_path / "sensor.s1p").write_text("# GHz S MA R 50\n8.5 0.1 80\n9.5 0.1 100\n")
    accept_import(qtbot, path)
    click(dialog, "import s1p")
    click(dialog, "save")
    found = calibration_at(dialog.saved, 9e9)
    assert (found.factor, found.factor_kind) == (pytest.approx(0.97), "calibration-factor")
    assert parse_reflection(found.reflection).value == pytest.approx(0.1j)
