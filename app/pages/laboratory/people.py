"""Who works in the laboratory, and who may authorise a certificate."""

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem, QWidget

from core.records.laboratory import Person
from widgets.controls import button, column, row

_Check = Qt.CheckState


class PeopleField(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._rows: list[tuple[QTableWidgetItem, ...]] = []
        self._table = table = QTableWidget(0, 3)
        table.setObjectName("people")
        table.setAccessibleName("People")
        table.setHorizontalHeaderLabels(["Name", "Position", "Authorises"])
        table.verticalHeader().hide()
        table.setTabKeyNavigation(False)
        table.setMinimumHeight(110)
        for section in (0, 1):
            table.horizontalHeader().setSectionResizeMode(section, QHeaderView.ResizeMode.Stretch)
        table.itemChanged.connect(self.changed)
        add = button("Add", self._add, name="add person")
        remove = button("Remove", self._remove, name="remove person")
        self.setLayout(row(table, column(add, remove, None)))

    @property
    def people(self) -> tuple[Person, ...]:
        return tuple(
            Person(
                name=name.text().strip(),
                title=title.text().strip(),
                authorises=authorises.checkState() is _Check.Checked,
            )
            for name, title, authorises in self._rows
            if name.text().strip()
        )

    def show_people(self, people: tuple[Person, ...]) -> None:
        self._rows.clear()
        self._table.setRowCount(0)
        for person in people:
            self._append(person)

    def _append(self, person: Person) -> None:
        authorises = QTableWidgetItem()
        authorises.setFlags(authorises.flags() & ~Qt.ItemFlag.ItemIsEditable)
        authorises.setCheckState(_Check.Checked if person.authorises else _Check.Unchecked)
        self._rows.append(
            (QTableWidgetItem(person.name), QTableWidgetItem(person.title), authorises)
        )
        with QSignalBlocker(self):
            self._table.setRowCount(len(self._rows))
            for section, item in enumerate(self._rows[-1]):
                self._table.setItem(len(self._rows) - 1, section, item)

    def _add(self) -> None:
        self._append(Person(name=""))
        self._table.setCurrentItem(self._rows[-1][0])
        self._table.editItem(self._rows[-1][0])

    def _remove(self) -> None:
        if (index := self._table.currentRow()) >= 0:
            del self._rows[index]
            self._table.removeRow(index)
            self.changed.emit()
