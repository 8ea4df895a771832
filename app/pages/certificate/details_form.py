"""The item, the customer and the conditions, as a certificate will state them."""

from collections.abc import Sequence

from PySide6.QtWidgets import QFormLayout, QGroupBox, QLineEdit, QPlainTextEdit, QWidget

from app.certificate.requirements import NEEDED
from app.pages.certificate.naming import choice, entry, named
from app.store.catalogue import RunSummary
from core.records.certificate import DETAIL_NAMES, CertificateRecord, Details
from core.records.laboratory import Customer
from widgets.controls import column, label, row
from widgets.forgiving import ChoiceBox

_ITEM = ("description", "maker", "model", "serial", "condition", "adjustment", "due")
_HINTS = {
    "serial": "or another mark that identifies it",
    "adjustment": "what was done, or “None”",
    "due": "only if the customer asked for a date",
    "temperature": "e.g. 23.1 °C",
    "humidity": "e.g. 45 %",
}


class DetailsForm(QWidget):
    def __init__(
        self,
        record: CertificateRecord,
        customers: Sequence[Customer],
        earlier: Sequence[RunSummary],
    ) -> None:
        super().__init__()
        self._addresses = {customer.name: customer.address for customer in customers}
        lists = {
            "customer": list(self._addresses),
            "technician": [person.name for person in record.laboratory.people],
        }
        self._address = named(QPlainTextEdit(tabChangesFocus=True), "customer_address")
        self._address.setFixedHeight(3 * self.fontMetrics().lineSpacing() + 14)
        self._fields: dict[str, QLineEdit | ChoiceBox] = {}
        boxes = QGroupBox("Item"), QGroupBox("Customer and conditions")
        item, others = (QFormLayout(box) for box in boxes)
        needed = NEEDED[: 1 if record.simulated else None]
        given = record.details.model_dump()
        name, _, address = given["customer"].partition("\n")
        given["customer"] = name
        self._address.setPlainText(given["customer_address"] or address)
        for key, words in DETAIL_NAMES.items():
            field: QWidget = self._address
            if key in lists:
                field = self._fields[key] = box = choice(key, lists[key], editable=True)
                box.setEditText(given[key])
            elif key != "customer_address":
                field = self._fields[key] = entry(key, given[key], _HINTS.get(key, ""))
            (item if key in _ITEM else others).addRow(words + " *" * (key in needed), field)
        customer = self._fields["customer"]
        assert isinstance(customer, ChoiceBox)
        customer.currentTextChanged.connect(self._fill_address)
        self._customer = name
        self.as_found = self._as_found_box(record, earlier)
        item.addRow("As-found results", self.as_found)
        columns = row()
        for each in boxes:
            columns.addWidget(each, 1)
        self.setLayout(column(columns, label("* Needed for issuing.", "muted"), None, margin=8))

    def details(self) -> Details:
        texts = {
            key: field.text() if isinstance(field, QLineEdit) else field.currentText()
            for key, field in self._fields.items()
        }
        return Details(**texts, customer_address=self._address.toPlainText())

    def focus(self, key: str) -> None:
        self._fields.get(key, self._address).setFocus()

    def _fill_address(self, name: str) -> None:
        """One customer's address must not stay under another's name."""
        listed = self._address.toPlainText() == self._addresses.get(self._customer)
        if name in self._addresses or listed:
            self._address.setPlainText(self._addresses.get(name, ""))
        self._customer = name

    @staticmethod
    def _as_found_box(record: CertificateRecord, earlier: Sequence[RunSummary]) -> ChoiceBox:
        box = choice("as-found")
        box.setToolTip(
            "If the item was adjusted or repaired, choose the run that was made before that. "
            "Both are then printed, as found and as left."
        )
        box.addItem("None: only this run", "")
        runs = {each.id: each.started for each in earlier}
        if record.as_found is not None:
            runs.setdefault(record.as_found.id, record.as_found.started)
        for run_id, started in runs.items():
            box.addItem(f"The run of {started:%Y-%m-%d %H:%M}", run_id)
        box.setCurrentIndex(box.findData(record.as_found.id if record.as_found else ""))
        box.setEnabled(bool(runs))
        return box
