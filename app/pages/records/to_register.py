"""Sends a run's result to the equipment register."""

from PySide6.QtWidgets import QDialog, QFormLayout, QWidget

from app.certificate.drafting import draft
from app.certificate.issuing import issued_record
from app.pages.equipment.dialog import EquipmentDialog
from app.store.run_rows import folded
from app.store.store import Store
from core.errors import InputError, WavebenchError
from core.methods.to_register import can_take, entry_from_run, offers, usable_results
from core.records.calibration import equipment_label
from core.records.equipment import Equipment
from core.records.run import Run
from widgets.controls import Notice, button, column, label, row
from widgets.forgiving import ChoiceBox


class ToRegisterDialog(QDialog):
    """Asks which result and which entry, then shows the entry for review. Sets `saved`."""

    def __init__(self, store: Store, run: Run, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Send to the register")
        self.saved: Equipment | None = None
        self._store, self._run, self._number = store, run, ""
        self._offers = offers(run)
        if not self._offers:
            raise InputError("This run has no result that the register can hold.")
        if issued := store.certificates.for_run(run.id):
            self._number = issued[-1].number
            if not issued[-1].in_force:
                raise InputError(
                    f"Certificate {self._number} is {issued[-1].standing}, so nothing may rest on "
                    "it. Send the run that replaces it."
                )
        record = (
            issued_record(store, self._number) if issued else draft(run, store.laboratory.load())
        )
        self._details, self._laboratory = record.details, record.laboratory
        self._result, self._target, self._notice = ChoiceBox(), ChoiceBox(), Notice()
        self._result.setObjectName("result")
        self._target.setObjectName("target")
        self._target.setMaximumWidth(480)
        for name, text in usable_results(run).items():
            self._result.addItem(text, name)
        self._list_entries()
        self._result.currentIndexChanged.connect(self._list_entries)
        if not self._number and not run.simulated:
            self._notice.say(
                "This run has no certificate yet, and wizards will warn of that. It is better to "
                "issue one first.",
                "warning",
            )
        form = QFormLayout()
        form.addRow("&Result", self._result)
        form.addRow("&Into", self._target)
        explanation = label(
            "The wizards can then pick it. Its uncertainty goes along, and their certificates "
            "show the chain back to this run. In an existing entry it replaces the old values.",
            wrap=True,
        )
        go_on = button("Review the entry…", self._review, name="review", look="primary")
        buttons = row(None, button("Cancel", self.reject), go_on)
        self.setLayout(column(explanation, form, self._notice, buttons, margin=16))
        go_on.setDefault(True)
        self.setMinimumWidth(520)

    def _list_entries(self) -> None:
        offer = self._offers[self._result.currentData()]
        item = (folded(self._details.model), folded(self._details.serial))
        self._target.clear()
        self._target.addItem("A new entry", "")
        for entry in self._store.equipment.all():
            if can_take(entry, offer) and entry.simulated == self._run.simulated:
                self._target.addItem(equipment_label(entry), entry.id)
                if (
                    offer.of_item
                    and entry.serial
                    and (folded(entry.model), folded(entry.serial)) == item
                ):
                    self._target.setCurrentIndex(self._target.count() - 1)

    def _review(self) -> None:
        try:
            entry = entry_from_run(
                self._run,
                self._result.currentData(),
                details=self._details,
                laboratory=self._laboratory,
                certificate=self._number,
                onto=self._store.equipment.get(self._target.currentData()),
            )
        except WavebenchError as error:
            self._notice.say(str(error), "bad")
            return
        self.saved = EquipmentDialog(self._store, entry.kind, self, entry=entry).ask()
        if self.saved:
            self.accept()
