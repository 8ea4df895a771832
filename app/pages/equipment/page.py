"""The Equipment page: the register that the wizards pick from."""

import uuid
from datetime import datetime, timedelta
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QMenu, QPushButton, QSplitter, QWidget

from app.pages.equipment.details import EntryDetails
from app.pages.equipment.dialog import EquipmentDialog
from app.pages.equipment.fields import KIND_NAMES
from app.store.errors import StoreError
from app.store.run_rows import folded
from app.store.store import Store
from core.quantities.display import format_quantity
from core.records.calibration import equipment_label
from core.records.equipment import GENERAL_KINDS, Equipment, EquipmentKind
from widgets.controls import Notice, button, column, confirm, label, row
from widgets.text_table import TextTable

_SOON = timedelta(days=30)
_EMPTY = (
    "The register is empty. Add each standard, instrument and part of the bench once, "
    "and the wizards pick from it. The virtual bench brings its own."
)


class EquipmentPage(QWidget):
    def __init__(self, store: Store) -> None:
        super().__init__()
        self._store = store
        self._entries: list[Equipment] = []
        self._notice, self._details = Notice(), EntryDetails(store)
        self._search = QLineEdit(placeholderText="Search the register", clearButtonEnabled=True)
        self._search.setObjectName("search")
        self._search.setAccessibleName("Search")
        self._search.setFixedWidth(280)
        self._table = TextTable[Equipment](
            "equipment",
            {
                "Kind": lambda entry: KIND_NAMES[entry.kind],
                "Name": lambda entry: "SIMULATED: " * entry.simulated + entry.name,
                "Model": lambda entry: f"{entry.maker} {entry.model}".strip(),
                "Serial number": lambda entry: entry.serial,
                "Range": _range,
                "Certificate": lambda entry: entry.certificate,
                "Due": _due,
            },
            wide="Name",
        )
        add = QPushButton("&Add")
        add.setObjectName("add")
        add.setProperty("look", "primary")
        kinds = QMenu(add)
        for kind, name in KIND_NAMES.items():
            kinds.addAction(f"{name}…", partial(self._open_dialog, kind, None))
        add.setMenu(kinds)
        self._on_selected = (
            button("E&dit…", self._edit, name="edit"),
            button("Add a &similar one…", self._add_similar, name="similar"),
            button("Dele&te", self._delete, name="delete"),
        )
        self._refile = QPushButton("Change &kind")
        self._refile.setObjectName("kind")
        self._narrower = QMenu(self._refile)
        self._refile.setMenu(self._narrower)
        upper = QWidget()
        upper.setLayout(column(self._table, row(add, *self._on_selected, self._refile, None)))
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=10)
        splitter.addWidget(upper)
        splitter.addWidget(self._details)
        splitter.setSizes([3500, 2300])
        layout = column(
            row(label("Equipment", "title"), None, self._search), self._notice, margin=16
        )
        layout.addWidget(splitter, 1)
        self.setLayout(layout)
        self._search.textChanged.connect(self._filter)
        self._table.chosen.connect(self._show_selected)
        self._table.activated.connect(self._edit)
        self._details.failed.connect(self._complain)
        self.setFocusProxy(self._table)
        self._show_selected()

    def refresh(self) -> None:
        try:
            self._entries = self._store.equipment.all()
        except StoreError as error:
            self._complain(str(error))
            return
        self._entries.sort(key=lambda entry: list(EquipmentKind).index(entry.kind))
        today = datetime.now().astimezone().date()
        overdue = [equipment_label(e) for e in self._entries if e.due and e.due < today]
        if overdue:
            more = f"; and {len(overdue) - 3} more" if len(overdue) > 3 else ""
            self._notice.say(f"Overdue for calibration: {'; '.join(overdue[:3])}{more}.", "warning")
        else:
            self._notice.say("" if self._entries else _EMPTY)
        self._filter()

    def _filter(self) -> None:
        words, selected = folded(self._search.text()).split(), self._table.selected
        listed = [entry for entry in self._entries if all(w in _words(entry) for w in words)]
        self._table.show_rows(listed, 0)
        if selected:
            self._select(selected.id)

    def _select(self, equipment_id: str) -> None:
        for index, entry in enumerate(self._table.rows):
            if entry.id == equipment_id:
                self._table.selectRow(index)

    def _show_selected(self) -> None:
        for each in self._on_selected:
            each.setEnabled(self._table.selected is not None)
        self._details.show_entry(entry := self._table.selected)
        self._narrower.clear()
        for kind, general in GENERAL_KINDS.items():
            if entry and entry.kind is general:
                refiled = entry.model_copy(update={"kind": kind})
                self._narrower.addAction(
                    f"{KIND_NAMES[kind]}…", partial(self._open_dialog, kind, refiled)
                )
        self._refile.setVisible(not self._narrower.isEmpty())

    def _open_dialog(self, kind: EquipmentKind, entry: Equipment | None) -> None:
        if saved := EquipmentDialog(self._store, kind, self, entry=entry).ask():
            self._search.clear()
            self.refresh()
            self._select(saved.id)

    def _edit(self) -> None:
        if entry := self._table.selected:
            self._open_dialog(entry.kind, entry)

    def _add_similar(self) -> None:
        """The model's ratings carry over; one specimen's calibration does not."""
        if entry := self._table.selected:
            own = {"id", "serial", "certificate", "due", "points", "chain", "simulated"}
            similar = Equipment(id=uuid.uuid4().hex, **entry.model_dump(exclude=own))
            self._open_dialog(entry.kind, similar)

    def _delete(self) -> None:
        entry = self._table.selected
        if entry is None or not confirm(
            self,
            f"Delete {equipment_label(entry)} from the register? Runs keep their own copy of its "
            "data, and Records can still list those that relied on it.",
            "Delete",
        ):
            return
        try:
            self._store.equipment.delete(entry.id)
        except StoreError as error:
            self._complain(str(error))
        else:
            self.refresh()

    def _complain(self, message: str) -> None:
        self._notice.say(message, "bad")


def _words(entry: Equipment) -> str:
    texts = (entry.name, entry.maker, entry.model, entry.serial, entry.certificate)
    return folded(" ".join((KIND_NAMES[entry.kind], *texts)))


def _range(entry: Equipment) -> str:
    spans = (
        _span(entry.min_frequency_hz, entry.max_frequency_hz, "Hz"),
        _span(entry.min_power_w, entry.max_power_w, "W"),
    )
    return ", ".join(filter(None, spans))


def _span(low: float | None, high: float | None, unit: str) -> str:
    if low is None:
        return "" if high is None else f"≤ {format_quantity(high, unit, 4)}"
    if high is None:
        return f"≥ {format_quantity(low, unit, 4)}"
    return f"{format_quantity(low, unit, 4)} – {format_quantity(high, unit, 4)}"


def _due(entry: Equipment) -> str:
    if entry.due is None:
        return ""
    left = entry.due - datetime.now().astimezone().date()
    return f"{entry.due}" + (" ⚠ overdue" if left.days < 0 else ", soon" if left <= _SOON else "")
