"""Lists the issued certificates that a correction of the calculation affects."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QDialog, QWidget

from app.certificate.affected import Affected
from app.certificate.readers import omitted_names
from core.records.wording import counted, where
from widgets.controls import button, column, label, row
from widgets.text_table import TextTable


class AffectedDialog(QDialog):
    open_run = Signal(str)

    def __init__(self, affected: list[Affected], parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Certificates affected by a correction")
        self._table = TextTable[Affected](
            "affected",
            {
                "Certificate": lambda each: each.number,
                "Customer": lambda each: each.customer,
                "Item": lambda each: each.item,
                "Most changed at": lambda each: where(each.old.point),
                "As issued": lambda each: str(each.old),
                "Today": lambda each: str(each.new),
            },
            wide="Item",
        )
        self._why = label(wrap=True)
        self._table.chosen.connect(self._explain)
        self._table.activated.connect(self._open)
        words = (
            f"Today's calculation changes {counted(len(affected), 'certificate')} in force. To "
            "replace one, open its run, choose Recalculate, and issue the copy in its place."
        )
        go = button("Open the run", self._open, name="open-affected", look="primary")
        foot = row(None, button("Close", self.reject), go)
        self.setLayout(column(label(words, wrap=True), self._table, self._why, foot, margin=14))
        self.resize(960, 480)
        self._table.show_rows(affected, select=0)

    def _explain(self) -> None:
        if (each := self._table.selected) is None:
            return
        words = [f"{each.old.figure.label}, at {counted(each.points, 'point')}.", *each.reasons]
        if each.lacking:
            names = omitted_names(list(each.lacking), each.old.point.result.method)
            words.append(f"Today's figure still lacks {names}.")
        self._why.setText(" ".join(words))

    def _open(self) -> None:
        if (each := self._table.selected) is not None:
            self.accept()
            self.open_run.emit(each.run_id)
