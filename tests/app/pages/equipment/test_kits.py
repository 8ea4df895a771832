"""A virtual kit holds nothing that a laboratory could not type into the dialog."""

import pytest
from PySide6.QtWidgets import QComboBox

from app.pages.equipment.dialog import EquipmentDialog
from app.pages.equipment.fields import CALIBRATION, FORMS, IDENTITY
from app.pages.equipment.point_table import PointTable
from core.methods.registry import METHODS
from core.records.equipment import METERS, CalibrationPoint, Equipment
from hardware.virtual.bench import VirtualBench
from tests.support.record_pages import click, named, notice


def typed_in(qtbot, store, entry):
    # Scales are saved as their editor reads them back from its fields.
    blank = Equipment(id=entry.id, kind=entry.kind, name="", mechanism=entry.mechanism)
    qtbot.addWidget(dialog := EquipmentDialog(store, entry.kind, entry=blank))
    point = next((p for p in entry.points if p.frequency_hz is None), CalibrationPoint())
    form = FORMS[entry.kind]
    for field in (*IDENTITY, *form.ratings, *form.calibration):
        text = field.text(getattr(point if field in CALIBRATION else entry, field.key))
        if isinstance(editor := named(dialog, field.key), QComboBox):
            editor.setCurrentIndex(editor.findData(text))
        else:
            editor.setText(text)
    if listed := [p for p in entry.points if p.frequency_hz is not None]:
        named(dialog, "by table").setChecked(True)
        dialog.findChild(PointTable).show_points(listed)
    if entry.kind in METERS:
        box = named(dialog, "factor_kind")
        box.setCurrentIndex(box.findData(entry.factor_kind))
    click(dialog, "save")
    assert dialog.saved, notice(dialog)
    return dialog.saved


@pytest.mark.parametrize("method", METHODS, ids=lambda method: method.key)
def test_a_kit_entered_through_the_dialog_is_the_same_kit(qtbot, store, method):
    """A budget reads nothing of the equipment but these entries, so it is the same too."""
    for entry in VirtualBench(method.key, 1).kit().equipment:
        saved = typed_in(qtbot, store, entry)
        assert saved.model_copy(update={"id": entry.id, "simulated": True}) == entry
