"""A read-only table of plain text that stays quick with any number of rows."""

from collections.abc import Callable, Sequence
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtWidgets import QHeaderView, QTableView

from widgets.controls import tooltip

_T = TypeVar("_T")
_Index = QModelIndex | QPersistentModelIndex
_Role = Qt.ItemDataRole
_TOP = QModelIndex()
_WIDEST_COLUMN = 260


class _Model(QAbstractTableModel):
    def __init__(self, columns: dict[str, Callable[[Any], str]]) -> None:
        super().__init__()
        self.headings, self.texts = list(columns), list(columns.values())
        self.rows: Sequence[Any] = ()

    def rowCount(self, parent: _Index = _TOP) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: _Index = _TOP) -> int:
        return 0 if parent.isValid() else len(self.headings)

    def data(self, index: _Index, role: int = _Role.DisplayRole) -> str | None:
        if role not in (_Role.DisplayRole, _Role.ToolTipRole):
            return None
        text = self.texts[index.column()](self.rows[index.row()])
        return tooltip(text) if role == _Role.ToolTipRole else " ".join(text.splitlines())

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole
    ) -> str | None:
        wanted = role == _Role.DisplayRole and orientation is Qt.Orientation.Horizontal
        return self.headings[section] if wanted else None


class TextTable(QTableView, Generic[_T]):
    """`columns` gives, for each heading, the text of a row. Column `wide` takes the spare room."""

    chosen = Signal()
    """The selected row has changed."""

    def __init__(self, name: str, columns: dict[str, Callable[[_T], str]], wide: str = "") -> None:
        super().__init__()
        self.setObjectName(name)
        self.setAccessibleName(name.capitalize())
        self._model = _Model(columns)
        self._model.setParent(self)
        self._wide = list(columns).index(wide) if wide else len(columns) - 1
        self.setModel(self._model)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setTabKeyNavigation(False)
        self.setAlternatingRowColors(True)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 10)
        header = self.horizontalHeader()
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        header.setHighlightSections(False)
        header.setMinimumSectionSize(70)
        header.setSectionResizeMode(self._wide, QHeaderView.ResizeMode.Stretch)
        self.selectionModel().selectionChanged.connect(self.chosen)

    @property
    def rows(self) -> Sequence[_T]:
        return self._model.rows

    @property
    def selected(self) -> _T | None:
        indexes = self.selectionModel().selectedRows()
        return self.rows[indexes[0].row()] if indexes else None

    def show_rows(self, rows: Sequence[_T], select: int | None = None) -> None:
        self._model.beginResetModel()
        self._model.rows = rows
        self._model.endResetModel()
        # Measured here: Qt would ask the model about every role of every cell.
        metrics, sample = self.fontMetrics(), rows[:200]
        for column, text in enumerate(self._model.texts):
            if column != self._wide:
                texts = {self._model.headings[column], *map(text, sample)}
                width = max(map(metrics.horizontalAdvance, texts)) + 20
                self.setColumnWidth(column, min(width, _WIDEST_COLUMN))
        if rows and select is not None:
            self.selectRow(select)
        else:
            self.chosen.emit()
