from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication

from core.quantities.kinds import Kind
from core.quantities.parse import parse_frequencies
from widgets.quantity_field import QuantityField


def field_of(qtbot, kind):
    field = QuantityField(kind)
    qtbot.addWidget(field)
    return field


def test_it_says_how_typing_was_understood(qtbot):
    field = field_of(qtbot, Kind.POWER)
    assert (field.is_valid(), field.problem(), field.reading.text()) == (False, "", "")
    with qtbot.waitSignal(field.changed):
        qtbot.keyClicks(field.edit, "0,31mw")
    assert field.is_valid()
    assert field.reading.text() == "= 310 µW (-5.09 dBm)"


def test_a_problem_is_shown_as_plain_text(qtbot):
    field = field_of(qtbot, Kind.POWER)
    qtbot.keyClicks(field.edit, "<b>1 W")
    assert not field.is_valid()
    assert field.reading.text().startswith('✗ "<b>1 W"')
    assert field.reading.textFormat() == Qt.TextFormat.PlainText


def test_a_long_pasted_column_arrives_whole(qtbot):
    field = field_of(qtbot, Kind.FREQUENCIES)
    column = "".join(f"{megahertz},5\r\n" for megahertz in range(8000, 12000))
    QGuiApplication.clipboard().setText("Frequency (MHz)\r\n" + column)
    qtbot.keyClick(field.edit, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
    assert parse_frequencies(field.text()) == tuple((n + 0.5) * 1e6 for n in range(8000, 12000))


def test_a_pasted_column_without_a_unit_waits_for_one(qtbot):
    field = field_of(qtbot, Kind.FREQUENCIES)
    QGuiApplication.clipboard().setText("8,2\n9,3\n")
    qtbot.keyClick(field.edit, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
    assert "no unit" in field.problem()
    qtbot.keyClicks(field.edit, " GHz")
    assert field.reading.text() == "= 2 frequencies: 8.2 GHz; 9.3 GHz"
