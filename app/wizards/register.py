"""From a message that names an entry of the register to that entry, and back to the step."""

from PySide6.QtWidgets import QWidget

from app.running.requests import FormRequest, Request
from app.store.store import Store
from core.procedure.steps import Done, Finding
from core.records.calibration import equipment_label
from core.records.equipment import Equipment


def entry_named(
    store: Store, done: Done, request: Request, findings: tuple[Finding, ...]
) -> Equipment | None:
    """Of those that this run has picked, the one that these findings are about."""
    if not findings:
        return None
    ids = [entry.id for form in done.values() for entry in form.equipment.values()]
    if isinstance(request, FormRequest):
        ids += request.answers.values()
    entries = filter(None, map(store.equipment.get, filter(None, ids)))
    named = [entry for entry in entries if any(entry.name in f.message for f in findings)]
    # Two sensors of one model often have one name, and only their serial numbers differ.
    exact = [e for e in named if any(equipment_label(e) in f.message for f in findings)]
    return max(exact or named, key=lambda entry: len(equipment_label(entry)), default=None)


def form_that_picked(done: Done, entry: Equipment) -> str:
    return next(key for key in done if any(e.id == entry.id for e in done[key].equipment.values()))


def edit_entry(store: Store, entry: Equipment, parent: QWidget, why: str = "") -> Equipment | None:
    """Gives the entry as it was saved, if it was. `why` is the message that the dialog covers."""
    from app.pages.equipment.dialog import EquipmentDialog

    return EquipmentDialog(store, entry.kind, parent, entry=entry, why=why).ask()
