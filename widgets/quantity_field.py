"""An entry that says how it was understood, or what is wrong with it."""

from PySide6.QtCore import QEvent, QObject, Signal
from PySide6.QtGui import QContextMenuEvent, QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QLineEdit, QWidget

from core.errors import InputError
from core.quantities.display import exact_text
from core.quantities.frequencies import parse_frequencies
from core.quantities.kinds import Kind, understood
from widgets.controls import column, label, set_look

_EXAMPLES = {
    Kind.POWER: "9.87 mW or -3.2 dBm",
    Kind.FREQUENCY: "9.3 GHz",
    Kind.FREQUENCIES: "9.3 GHz; 10 GHz  or  8.2 GHz to 12.4 GHz step 100 MHz",
    Kind.TARGETS: "80 MHz 10 W; 200 MHz 38.5 dBm",
    Kind.RESISTANCE: "200 Ω",
    Kind.DECIBELS: "26.3 dB",
    Kind.LENGTH: "22.86 mm",
    Kind.TEMPERATURE: "23.0 °C",
    Kind.FRACTION: "45 % or 0.45",
    Kind.REFLECTION: "0.05, 0.05 @ -110 or VSWR 1.10",
    Kind.LIMIT: "0.2 % or 0.5 % (k = 2)",
    Kind.DATE: "2027-03-31",
}
_LISTS = (Kind.FREQUENCIES, Kind.TARGETS)
# Qt cuts an entry off at 32,767 characters without a word, which a long list can pass.
_LONGEST_ENTRY = 10_000_000


class QuantityField(QWidget):
    """A line edit, `edit`, above a line of plain text, `reading`. An empty entry says nothing."""

    changed = Signal()
    table_pasted = Signal(str)
    """Into a field of targets, which leaves it to its owner to read the table."""

    def __init__(self, kind: Kind, text: str = "", parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.kind = kind
        self.edit = _ListEdit() if kind in _LISTS else QLineEdit()
        if isinstance(self.edit, _ListEdit):
            self.edit.pasted.connect(self._paste)
        self.edit.setMaxLength(_LONGEST_ENTRY)
        self.edit.setPlaceholderText(f"e.g. {_EXAMPLES[kind]}" if kind in _EXAMPLES else "")
        self.reading = label(look="muted", wrap=True)
        self.reading.setIndent(3)
        font = self.reading.font()
        font.setPointSizeF(font.pointSizeF() * 0.9)
        self.reading.setFont(font)
        self._problem = ""
        self._just_entered = False
        layout = column(self.edit, self.reading)
        layout.setSpacing(1)
        layout.addStretch(0)
        self.setLayout(layout)
        self.reading.setVisible(kind is not Kind.TEXT)
        self.setFocusProxy(self.edit)
        self.edit.installEventFilter(self)
        self.edit.textChanged.connect(self._understand)
        self.setText(text)

    def text(self) -> str:
        return self.edit.text().strip()

    def setText(self, text: str) -> None:
        self.edit.setText(_on_one_line(text) if self.kind is Kind.FREQUENCIES else text)
        self.edit.setCursorPosition(0)

    def is_valid(self) -> bool:
        """True once something is entered and understood."""
        return bool(self.text()) and not self._problem

    def problem(self) -> str:
        """The cause and the remedy; "" for an entry that is understood or empty."""
        return self._problem

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.FocusOut and self._problem:
            set_look(self.reading, "bad")
        elif event.type() == QEvent.Type.FocusIn and not self.edit.isModified():
            self._just_entered = True
            self.edit.selectAll()
        elif event.type() == QEvent.Type.MouseButtonRelease and self._just_entered:
            # A first click into a prefilled entry selects it, so that typing replaces it.
            self._just_entered = False
            if not self.edit.isModified() and not self.edit.hasSelectedText():
                self.edit.selectAll()
        return False

    def _paste(self, text: str) -> None:
        if self.kind is Kind.FREQUENCIES:
            self.edit.insert(_on_one_line(text))
        elif "\n" in text.strip() or "\t" in text:
            self.table_pasted.emit(text)
        else:
            self.edit.insert(text.strip())

    def _understand(self) -> None:
        try:
            said = f"= {understood(self.kind, self.text())}" if self.text() else ""
            self._problem = ""
        except InputError as error:
            self._problem = str(error)
            said = f"✗ {error}"
        self.reading.setText(said.replace("= |Γ|", "|Γ|").replace("= U =", "U ="))
        # Half a value is not yet a mistake, so it turns red only when the field is left.
        set_look(self.reading, "bad" if self._problem and not self.edit.hasFocus() else "muted")
        self.edit.setAccessibleDescription(said)
        self.changed.emit()


class _ListEdit(QLineEdit):
    """Keeps the rows of a pasted column apart, where a line edit would show them run together."""

    pasted = Signal(str)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Paste):
            self._paste_list()
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = self.createStandardContextMenu()
        for action in menu.actions():
            if action.objectName() == "edit-paste":
                action.triggered.disconnect()
                action.triggered.connect(self._paste_list)
        menu.exec(event.globalPos())
        menu.deleteLater()

    def _paste_list(self) -> None:
        if not self.isReadOnly():
            self.pasted.emit(QGuiApplication.clipboard().text())


def _on_one_line(text: str) -> str:
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    if len(lines) < 2:
        return "".join(lines)
    try:
        return "; ".join(exact_text(value, "Hz") for value in parse_frequencies(text))
    except InputError:
        # Left as it came, for the technician to add the unit or correct the row.
        return "; ".join(lines)
