"""Follows the walk-through at a new station, by clicks and keys, on Typed readings."""

from datetime import UTC, datetime

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication, QComboBox, QLineEdit, QPlainTextEdit, QWidget

from app.pages.certificate.issue_dialog import IssueDialog
from app.pages.equipment.field_grid import FieldGrid
from app.pages.equipment.fields import FORMS, FREQUENCY
from app.running.requests import FormRequest
from core.procedure.fields import Pick
from core.records.equipment import CalibrationPoint
from tests.support.by_hand import ByHand
from tests.support.wizard import TIMEOUT_MS
from widgets.quantity_field import QuantityField

LABORATORY = {"name": "Example laboratory", "address": "1 Example Street"}
DETAILS = {
    "serial": "1042",
    "customer": "Example customer",
    "technician": "Example technician",
    "temperature": "23.1",
    "humidity": "45 %",
}


class Newcomer(ByHand):
    """Enters the virtual bench's equipment as if it were real. `see(name, widget)` is called at
    each sight that the walk-through shows."""

    def __init__(self, technician, name, answers=None, seed=0, see=lambda name, widget: None):
        super().__init__(technician, name, DETAILS | (answers or {}), seed)
        self.see, self._ids = see, {}
        for entry in self.bench.kit.equipment:
            technician.store.equipment.delete(entry.id)

    def enter_laboratory(self):
        technician = self.technician
        technician.click("page-laboratory")
        technician.type(technician.find(QLineEdit, "name"), LABORATORY["name"])
        technician.type(technician.find(QPlainTextEdit, "address"), LABORATORY["address"])
        technician.type(technician.find(QLineEdit, "prefix"), "RF1")
        self._until(lambda: technician.store.laboratory.load().station_prefix)
        self.see("laboratory", technician.window)
        technician.click("page-home")

    def answer(self, request):
        """Equipment is added from the form that asks for it."""
        if isinstance(request, FormRequest) and not request.findings:
            picks = [field.key for field in request.step.fields if isinstance(field, Pick)]
            self.technician.fill({k: v for k, v in self.answers.items() if k not in picks})
            kit = {entry.id: entry for entry in self.bench.kit.equipment}
            for key in picks:
                entry = kit.get(self.answers.pop(key, ""))
                if entry and self.view.form.editors[key].isVisible():
                    if entry.id not in self._ids:
                        self._add(key, entry)
                    self.answers[key] = self._ids[entry.id]
        return super().answer(request)

    def issue(self):
        technician = self.technician
        technician.click("to-certificate")
        technician.click("issue")
        self._until(lambda: technician.window.findChild(IssueDialog))
        dialog = technician.window.findChild(IssueDialog)
        technician.type(dialog.findChild(QPlainTextEdit, "customer_address"), "2 Example Road")
        for _ in range(2):
            technician.click("next")
        authoriser = dialog.findChild(QWidget, "authoriser")
        technician.type(authoriser.lineEdit(), "Example authoriser")
        self.see("review", dialog)
        technician.click("confirm")
        self._until(lambda: technician.store.certificates.recent(1) or "✗" in dialog.notice.text())
        issued = technician.store.certificates.recent(1)
        assert issued, dialog.notice.text()
        return issued[0]

    def _add(self, key, entry):
        def fill():
            dialog = QApplication.activeModalWidget()
            try:
                self._fill(dialog, entry)
                self.see(f"entry-{entry.kind}", dialog)
                save = dialog.findChild(QWidget, "save")
                self.technician.qtbot.mouseClick(save, Qt.MouseButton.LeftButton)
                self._ids[entry.id] = dialog.saved.id
            finally:
                dialog.done(0)

        QTimer.singleShot(0, lambda: self._when_modal(fill))
        self.technician.click(f"add-{key}")
        self.technician.window.activateWindow()

    def _when_modal(self, then):
        if QApplication.activeModalWidget():
            then()
        else:
            QTimer.singleShot(10, lambda: self._when_modal(then))

    def _fill(self, dialog, entry):
        number = len(self._ids) + 1
        real = {
            "name": entry.name.removeprefix("Virtual ").capitalize(),
            "maker": "",
            "serial": f"{200 + number}",
            "certificate": f"EXAMPLE-{number}",
            "due": f"{datetime.now(UTC).year + 1}-06-30",
        }
        general = next((p for p in entry.points if p.frequency_hz is None), CalibrationPoint())
        values = dict(entry) | dict(general) | real
        for grid in dialog.findChildren(FieldGrid):
            for field, editor in grid.editors.items():
                if isinstance(editor, QuantityField) and (text := field.text(values[field.key])):
                    self.technician.type(editor.edit, _on_a_keyboard(text))
                elif values[field.key] and not isinstance(editor, QuantityField):
                    self.technician.choose(editor, editor.findData(values[field.key]))
        kind = dialog.findChild(QComboBox, "factor_kind")
        if kind is not None and kind.isVisible():
            self.technician.choose(kind, kind.findData(entry.factor_kind))
        if listed := [point for point in entry.points if point.frequency_hz is not None]:
            fields = (FREQUENCY, *FORMS[entry.kind].calibration)
            rows = ("\t".join(f.text(getattr(point, f.key)) for f in fields) for point in listed)
            QApplication.clipboard().setText("\n".join(rows))
            self.technician.click("paste")

    def _until(self, condition):
        self.technician.qtbot.waitUntil(lambda: bool(condition()), timeout=TIMEOUT_MS)


def _on_a_keyboard(text):
    return text.replace("µ", "u").replace("Ω", "ohm").replace("−", "-").replace("′", "'")
