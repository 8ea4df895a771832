"""A virtual kit holds nothing that a laboratory could not type into the dialog."""

import pytest
from PySide6.QtWidgets import QComboBox

from app.pages.equipment.dialog import EquipmentDialog
from app.pages.equipment.fields import CALIBRATION, FORMS, IDENTITY
from app.pages.equipment.point_table import PointTable
from core.methods.registry import METHODS
from core.records.equipment import METERS, CalibrationPoint, Equipment
from hardware.virtual.bench import VirtualBench
from tests.support.procedures import finish
from tests.support.record_pages import click, named, notice


def typed_in(qtbot, store, entry):
    # Scales are saved as their editor reads them back from its fields.
    blank = Equipment(id=f"my-{entry.id}", kind=entry.kind, name="", mechanism=entry.mechanism)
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
    for entry in VirtualBench(method.key, 1).kit().equipment:
        saved = typed_in(qtbot, store, entry)
        assert saved.model_copy(update={"id": entry.id, "simulated": True}) == entry


@pytest.mark.parametrize(
    ("name", "answers"),
    [
        ("cascade-power", {}),
        ("mount-efficiency", {"variant": "impedance"}),
        ("net-power", {}),
        ("hybrid-mismatch", {"case": "1"}),
    ],
)
def test_it_gives_the_same_budget(qtbot, store, name, answers):
    virtual = finish(name, answers).run
    picked = {key: e for form in virtual.accepted.values() for key, e in form.equipment.items()}
    own = {key: typed_in(qtbot, store, entry).id for key, entry in picked.items()}
    typed = finish(name, answers | own, store=store).run
    assert not any(e.simulated for form in typed.accepted.values() for e in form.equipment.values())
    assert typed.points[0].result.results == virtual.points[0].result.results
    if answers.get("variant") == "impedance":
        # Without the analyser's limit it would be 0.00014.
        assert typed.points[0].result.headline.expanded_uncertainty == pytest.approx(
            0.0027, abs=2e-4
        )
