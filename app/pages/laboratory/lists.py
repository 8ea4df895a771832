"""The laboratory's people and customers, as tables that are edited in place."""

from collections.abc import Iterable, Sequence

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QCheckBox, QHeaderView, QTableWidget, QTableWidgetItem, QWidget

from app.pages.laboratory.passphrases import PassphraseDialog
from app.store.passphrases import Passphrases
from core.records.laboratory import Customer, Laboratory, Person
from widgets.controls import button, column, label, row

_Check = Qt.CheckState
_Row = Sequence[str | bool]


class _Rows(QWidget):
    """A text is a cell to type in, and a truth value one to tick. A row needs its first cell."""

    changed = Signal()

    def __init__(self, name: str, one: str, blank: dict[str, str | bool]) -> None:
        super().__init__()
        self._blank = list(blank.values())
        self._rows: list[list[QTableWidgetItem]] = []
        self._table = table = QTableWidget(0, len(blank))
        table.setObjectName(name)
        table.setAccessibleName(name.capitalize())
        table.setHorizontalHeaderLabels(list(blank))
        table.verticalHeader().hide()
        table.setTabKeyNavigation(False)
        table.setFixedHeight(130)
        for section in (0, 1):
            table.horizontalHeader().setSectionResizeMode(section, QHeaderView.ResizeMode.Stretch)
        table.itemChanged.connect(self.changed)
        add = button("Add", self._add, name=f"add {one}")
        remove = button("Remove", self._remove, name=f"remove {one}")
        self.setLayout(row(table, column(add, remove, None)))

    def texts(self) -> list[tuple[str, str, bool]]:
        """The two texts of each row, and whether its last cell is ticked."""
        return [
            (first.text().strip(), second.text().strip(), last.checkState() is _Check.Checked)
            for first, second, last in ((*items[:2], items[-1]) for items in self._rows)
            if first.text().strip()
        ]

    def show_rows(self, rows: Iterable[_Row]) -> None:
        self._rows.clear()
        self._table.setRowCount(0)
        for cells in rows:
            self._append(cells)

    def _append(self, cells: _Row) -> None:
        self._rows.append([_item(cell) for cell in cells])
        with QSignalBlocker(self):
            self._table.setRowCount(len(self._rows))
            for section, item in enumerate(self._rows[-1]):
                self._table.setItem(len(self._rows) - 1, section, item)

    def _add(self) -> None:
        self._append(self._blank)
        self._table.setCurrentItem(self._rows[-1][0])
        self._table.editItem(self._rows[-1][0])

    def _remove(self) -> None:
        if (index := self._table.currentRow()) >= 0:
            del self._rows[index]
            self._table.removeRow(index)
            self.changed.emit()


def _item(cell: str | bool) -> QTableWidgetItem:
    if isinstance(cell, str):
        return QTableWidgetItem(cell)
    item = QTableWidgetItem()
    item.setFlags(item.flags() & ~Qt.ItemFlag.ItemIsEditable)
    item.setCheckState(_Check.Checked if cell else _Check.Unchecked)
    return item


class CustomersField(_Rows):
    def __init__(self) -> None:
        super().__init__("customers", "customer", {"Name": "", "Address, with ; between lines": ""})

    @property
    def customers(self) -> list[Customer]:
        return [
            Customer(name=name, address="\n".join(line.strip() for line in address.split(";")))
            for name, address, _ in self.texts()
        ]

    def show_customers(self, customers: Iterable[Customer]) -> None:
        self.show_rows((each.name, "; ".join(each.address.splitlines())) for each in customers)


class PeopleField(QWidget):
    """Where passphrases are required, only someone who has one may change any of this."""

    changed = Signal()

    def __init__(self, passphrases: Passphrases) -> None:
        super().__init__()
        self._passphrases = passphrases
        self._rows = _Rows("people", "person", {"Name": "", "Position": "", "Authorises": False})
        self.required = QCheckBox("Authorisers must give their own passphrase")
        self.required.setObjectName("require passphrase")
        self._set = button("Set a passphrase…", self._ask_new, name="set passphrase")
        self._unlock = button("Unlock…", self._ask_to_unlock, name="unlock")
        self._state = label(look="muted", wrap=True)
        for signal in (self._rows.changed, self.required.toggled):
            signal.connect(self.changed)
            signal.connect(self._show_state)
        buttons = row(self._state, self._set, self._unlock)
        buttons.setStretch(0, 1)
        self.setLayout(column(self._rows, self.required, buttons))

    @property
    def people(self) -> tuple[Person, ...]:
        return tuple(
            Person(name=name, title=title, authorises=authorises)
            for name, title, authorises in self._rows.texts()
        )

    def show_people(self, laboratory: Laboratory) -> None:
        self._rows.show_rows((p.name, p.title, p.authorises) for p in laboratory.people)
        self.required.setChecked(laboratory.requires_passphrase)
        self._lock(laboratory.requires_passphrase and bool(self._authorisers(holding=True)))

    def _authorisers(self, *, holding: bool | None = None) -> list[str]:
        holders = self._passphrases.holders()
        names = (person.name for person in self.people if person.authorises)
        return [name for name in names if holding in (None, name in holders)]

    def _lock(self, locked: bool) -> None:
        for widget in (self._rows, self.required):
            widget.setEnabled(not locked)
        self._set.setVisible(not locked)
        self._unlock.setVisible(locked)
        self._show_state()

    def _show_state(self) -> None:
        lacking = self._authorisers(holding=False) if self.required.isChecked() else []
        self._state.setText(f"No passphrase yet: {', '.join(lacking)}." if lacking else "")
        self._set.setEnabled(bool(self._authorisers()))

    def _ask_new(self) -> None:
        self._ask(self._authorisers(), new=True)

    def _ask_to_unlock(self) -> None:
        self._ask(self._authorisers(holding=True), new=False)

    def _ask(self, names: list[str], *, new: bool) -> None:
        dialog = PassphraseDialog(self._passphrases, names, self, new=new)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.accepted.connect(lambda: self._lock(False))
        dialog.open()
