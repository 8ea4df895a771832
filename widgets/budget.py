"""An uncertainty budget as a table, with a bar for each source's share."""

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import QStyledItemDelegate, QStyleOptionViewItem

from core.quantities.display import format_quantity
from core.result import BudgetLine, Figure
from widgets.controls import tooltip
from widgets.text_table import TextTable
from widgets.theme import colours

_BAR_COLUMN = 4
_TEXT_PX = 52
_PLAIN = {
    "rectangular": "within limits",
    "normal": "bell-shaped",
    "type A": "from repeats",
    "U-shaped": "any phase",
    "ring": "known size, any phase",
    "disk": "up to a size, any phase",
}
_TERMS = (
    "Contribution is the standard uncertainty that a source adds, and Share its part of the "
    "variance. Spread is its distribution: "
    + "; ".join(f"“{plain}” is {term}" for term, plain in _PLAIN.items())
    + "."
)


class BudgetTable(TextTable[BudgetLine]):
    def __init__(self) -> None:
        self._unit, self._variance = "", 0.0
        super().__init__(
            "budget",
            {
                "Source": lambda line: line.source,
                "Spread": _spread,
                "Limit": lambda line: format_quantity(line.limit, self._unit, 2, zeros=True),
                "Contribution": lambda line: format_quantity(
                    line.standard_uncertainty, self._unit, 2, zeros=True
                ),
                "Share": self._share,
            },
            wide="Source",
        )
        self.setItemDelegateForColumn(_BAR_COLUMN, _Bar(self))
        self.horizontalHeader().setToolTip(tooltip(_TERMS))

    def show_figure(self, figure: Figure) -> None:
        self._unit = figure.unit
        self._variance = sum(line.standard_uncertainty**2 for line in figure.budget)
        self.show_rows(sorted(figure.budget, key=lambda line: -line.standard_uncertainty))
        self.setColumnWidth(_BAR_COLUMN, 150)

    def _share(self, line: BudgetLine) -> str:
        share = line.standard_uncertainty**2 / self._variance if self._variance else 0.0
        return f"{100 * share:.1f} %"


def _spread(line: BudgetLine) -> str:
    return ", ".join(_PLAIN.get(word, word) for word in line.distribution.split(", "))


class _Bar(QStyledItemDelegate):
    def paint(
        self,
        painter: QPainter,
        option: QStyleOptionViewItem,
        index: QModelIndex | QPersistentModelIndex,
    ) -> None:
        percent = float(index.data().removesuffix(" %"))
        room = option.rect.adjusted(6 + _TEXT_PX + 8, 6, -6, -6)
        room.setWidth(max(1, round(room.width() * percent / 100)))
        painter.fillRect(room, QColor(colours().accent))
        text = option.rect.adjusted(0, 0, 6 + _TEXT_PX - option.rect.width(), 0)
        painter.setPen(QColor(colours().text))
        alignment = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        painter.drawText(text, alignment, index.data())
