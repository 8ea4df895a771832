"""The Laboratory page: what certificates say of the laboratory. It saves as it is filled in."""

import re
from collections.abc import Callable, Mapping

from PySide6.QtCore import QTimer
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QFormLayout,
    QFrame,
    QLayout,
    QLineEdit,
    QPlainTextEdit,
    QScrollArea,
    QWidget,
)

from app.pages.laboratory.backups import BackupsField
from app.pages.laboratory.capabilities import CapabilitiesField
from app.pages.laboratory.lists import CustomersField, PeopleField
from app.pages.laboratory.logo import LogoField
from app.store.errors import StoreError
from app.store.store import Store
from core.errors import InputError
from core.records.laboratory import PREFIX_PATTERN, Customer
from widgets.controls import Notice, card, column, label, row
from widgets.forgiving import ChoiceBox

_TYPING_PAUSE_MS = 600


class LaboratoryPage(QWidget):
    def __init__(self, store: Store) -> None:
        super().__init__()
        self._store = store
        self._unsaved = False
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MS)
        self._pause.timeout.connect(self._save)
        self._name, self._place = self._line("name"), self._line("place of work")
        self._place.setPlaceholderText("Only if the bench is not at this address")
        self._country = self._line("country")
        self._country.setPlaceholderText("Two letters, e.g. GB: for digital certificates")
        self._address, self._traceability = self._lines("address"), self._lines("traceability")
        self._traceability.setPlaceholderText("Your own statement of traceability")
        self._prefix = self._line("prefix")
        self._prefix.setPlaceholderText("e.g. RF1: a different one at each station")
        self._paper, self._first = ChoiceBox(), self._line("first number")
        self._paper.addItem("A4", "a4")
        self._paper.addItem("US Letter", "us-letter")
        self._coverage = ChoiceBox()
        self._coverage.setObjectName("coverage")
        self._coverage.addItem("k = 2 (95.45 %), as accredited laboratories state", "k = 2")
        self._coverage.addItem("95 % (k = 1.96)", "95 %")
        self._coverage.setToolTip("Either factor is larger where there are few degrees of freedom.")
        self._first.setToolTip("To continue a series that was begun elsewhere.")
        self._year = QCheckBox("Include the year, and start afresh each year")
        self._logo, self._best = LogoField(), CapabilitiesField()
        self._people, self._customers = PeopleField(store.passphrases), CustomersField()
        self._listed: list[Customer] = []
        self._backups = BackupsField(store)
        self._next, self._state, self._notice = label(), label(look="muted"), Notice()
        self._next.setObjectName("next number")
        for signal in (
            *(
                self._paper.currentIndexChanged,
                self._coverage.currentIndexChanged,
                self._year.toggled,
            ),
            *(
                self._logo.changed,
                self._people.changed,
                self._best.changed,
                self._customers.changed,
            ),
        ):
            signal.connect(self._edited)
        self._logo.failed.connect(self._complain)
        self._backups.failed.connect(self._complain)
        self._lay_out()
        self.refresh()

    def refresh(self) -> None:
        if self._unsaved:
            return
        try:
            laboratory = self._store.laboratory.load()
            self._next.setText(self._store.certificates.next_number())
            self._customers.show_customers(self._store.customers.all())
            self._people.show_people(laboratory)
            self._backups.refresh()
        except StoreError as error:
            self._complain(str(error))
            return
        self._name.setText(laboratory.name)
        self._address.setPlainText(laboratory.address)
        self._country.setText(laboratory.country)
        self._place.setText(laboratory.place_of_work)
        self._traceability.setPlainText(laboratory.traceability)
        self._logo.show_logo(laboratory.logo)
        self._listed = self._customers.customers
        self._coverage.setCurrentIndex(self._coverage.findData(laboratory.coverage))
        self._paper.setCurrentIndex(self._paper.findData(laboratory.paper))
        self._prefix.setText(laboratory.station_prefix)
        self._year.setChecked(laboratory.year_in_number)
        self._first.setText(str(laboratory.first_number))
        self._best.show_capabilities(laboratory.best_capability)
        self._pause.stop()
        self._unsaved = False
        self._state.setText("Changes are saved as you make them. A draft needs none of this.")

    def hideEvent(self, event: QHideEvent) -> None:
        if self._unsaved:
            self._save()
        super().hideEvent(event)

    def _lay_out(self) -> None:
        identity = {
            "&Name": self._name,
            "&Address": self._address,
            "&Country": self._country,
            "Place of &work": self._place,
            "Lo&go": self._logo,
            "&Traceability": self._traceability,
        }
        numbering = {
            "&Paper": self._paper,
            "Co&verage": self._coverage,
            "&Station prefix": self._prefix,
            "": self._year,
            "&First number": self._first,
            "Next certificate": self._next,
        }
        advice = "No certificate states a smaller expanded uncertainty. Blank means no such floor."
        best = column(label(advice, "muted", wrap=True), self._best)
        left = column(
            _card("Letterhead", _form(identity)),
            _card("People", row(self._people)),
            _card("Customers", row(self._customers)),
            None,
        )
        right = column(
            _card("Certificates", _form(numbering)),
            _card("Best capability", best),
            _card("Automatic backup", row(self._backups)),
            None,
        )
        columns = row()
        columns.addLayout(left, 1)
        columns.addLayout(right, 1)
        content = QWidget()
        content.setLayout(columns)
        scroll = QScrollArea(widgetResizable=True)
        scroll.setFrameShape(QFrame.Shape.NoFrame)
        scroll.setWidget(content)
        heading = row(label("Laboratory", "title"), None, self._state)
        self.setLayout(column(heading, scroll, self._notice, margin=16))
        self.setFocusProxy(self._name)

    def _line(self, name: str) -> QLineEdit:
        edit = QLineEdit()
        edit.setObjectName(name)
        edit.textEdited.connect(self._edited)
        return edit

    def _lines(self, name: str) -> QPlainTextEdit:
        edit = QPlainTextEdit(tabChangesFocus=True)
        edit.setObjectName(name)
        edit.setFixedHeight(4 * edit.fontMetrics().lineSpacing() + 12)
        edit.textChanged.connect(self._edited)
        return edit

    def _edited(self) -> None:
        self._unsaved = True
        self._pause.start()

    def _save(self) -> None:
        """A field that is wrong keeps its old value, and does not hold up the others."""
        self._pause.stop()
        changes: dict[str, object] = {
            "name": self._name.text().strip(),
            "address": self._address.toPlainText().strip(),
            "place_of_work": self._place.text().strip(),
            "traceability": self._traceability.toPlainText().strip(),
            "logo": self._logo.logo,
            "people": self._people.people,
            "paper": self._paper.currentData(),
            "year_in_number": self._year.isChecked(),
            "coverage": self._coverage.currentData(),
            "requires_passphrase": self._people.required.isChecked(),
        }
        checked: dict[str, Callable[[], object]] = {
            "country": self._checked_country,
            "first_number": self._checked_first,
            "station_prefix": self._checked_prefix,
            "best_capability": self._best.capabilities,
        }
        problems = []
        for key, read in checked.items():
            try:
                changes[key] = read()
            except InputError as error:
                problems.append(f"Not saved. {error}")
        try:
            self._store.laboratory.save(self._store.laboratory.load().model_copy(update=changes))
            self._store.customers.replace(self._listed, self._customers.customers)
            self._listed = self._customers.customers
            self._next.setText(self._store.certificates.next_number())
        except StoreError as error:
            problems.append(str(error))
        self._unsaved = bool(problems)
        self._complain("\n".join(problems))
        self._state.setText("" if problems else "✓ Saved")

    def _checked_country(self) -> str:
        country = self._country.text().strip().upper()
        if not re.fullmatch("([A-Z]{2})?", country):
            raise InputError("The country is its two-letter code, such as GB, DE or US.")
        return country

    def _checked_first(self) -> int:
        if not re.fullmatch("0*[1-9][0-9]{0,7}", text := self._first.text().strip() or "1"):
            raise InputError("The first number is a whole number, from 1 up to eight digits.")
        return int(text)

    def _checked_prefix(self) -> str:
        prefix = self._prefix.text().strip().rstrip("-")
        if not re.fullmatch(PREFIX_PATTERN, prefix):
            raise InputError(
                "The station prefix becomes part of file names. Use up to 16 of A to Z, digits, "
                "hyphens, points and underscores, starting with a letter or a digit."
            )
        if prefix.upper().partition("-")[0] == "SIM":
            raise InputError("SIM is kept for simulated runs. Choose another station prefix.")
        return prefix

    def _complain(self, message: str) -> None:
        self._notice.say(message, "bad")


def _form(fields: Mapping[str, QWidget]) -> QFormLayout:
    form = QFormLayout()
    for title, field in fields.items():
        form.addRow(title, field)
    return form


def _card(title: str, content: QLayout) -> QFrame:
    return card(column(label(title, "heading"), content))
