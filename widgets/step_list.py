"""The steps of a run under their headings, each with its state."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from core.procedure.progress import attempts_of, is_done
from core.procedure.steps import Done, Step
from widgets.controls import tooltip
from widgets.theme import colours

_KEY = Qt.ItemDataRole.UserRole
_MOST_REMARKS = 4


class StepList(QListWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Steps")
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setTextElideMode(Qt.TextElideMode.ElideRight)
        self.setStyleSheet("QListWidget::item { padding: 2px; }")
        self._rows: dict[str, QListWidgetItem] = {}
        self._states: dict[str, tuple[str, str, str]] = {}

    def show_steps(self, plan: Sequence[Step], done: Done, present: Step | None) -> None:
        if list(self._rows) != [step.key for step in plan]:
            self._rebuild(plan)
        for step in plan:
            attempts = attempts_of(step, done)
            remarks = (text for each in attempts for text in (*each.findings, each.waiver))
            note = " ".join(list(dict.fromkeys(filter(None, remarks)))[:_MOST_REMARKS])
            sign = "○" if not is_done(step, done) else "⚠" if note else "✓"
            state = "▶" if present and step.key == present.key else sign, step.title, note
            if self._states.get(step.key) != state:
                self._states[step.key] = state
                _dress(self._rows[step.key], *state)
        self.setCurrentRow(-1)
        if present is not None:
            self.scrollToItem(self._rows[present.key], self.ScrollHint.PositionAtCenter)

    def selected_key(self) -> str:
        items = self.selectedItems()
        return str(items[0].data(_KEY)) if items else ""

    def item_of(self, key: str) -> QListWidgetItem:
        return self._rows[key]

    def _rebuild(self, plan: Sequence[Step]) -> None:
        self._rows, self._states, group = {}, {}, ""
        self.clear()
        for step in plan:
            if step.group and step.group != group:
                group = step.group
                heading = QListWidgetItem(group, self)
                heading.setFlags(Qt.ItemFlag.NoItemFlags)
                _set_bold(heading, True)
            self._rows[step.key] = row = QListWidgetItem(self)
            row.setData(_KEY, step.key)


def _dress(row: QListWidgetItem, sign: str, title: str, note: str) -> None:
    row.setText(f" {sign}  {title}")
    row.setToolTip(tooltip(f"{title}. {note}" if note else title))
    tint = QColor(colours().accent)
    tint.setAlpha(50 if sign == "▶" else 0)
    row.setBackground(tint)
    _set_bold(row, sign == "▶")


def _set_bold(row: QListWidgetItem, bold: bool) -> None:
    font = row.font()
    font.setBold(bold)
    row.setFont(font)
