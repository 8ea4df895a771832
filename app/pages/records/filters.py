"""The search box and the filters above the list of runs."""

from collections.abc import Callable
from datetime import datetime, timedelta
from functools import partial

from PySide6.QtCore import QSignalBlocker, QTimer, Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from app.store.catalogue import RunSummary
from app.store.store import Store
from core.methods.registry import METHODS
from core.records.calibration import equipment_label
from core.records.run import RunStatus
from widgets.controls import row
from widgets.forgiving import ChoiceBox

_TYPING_PAUSE_MS = 120


class Filters(QWidget):
    changed = Signal()

    def __init__(self, store: Store) -> None:
        super().__init__()
        self._store = store
        self._text = QLineEdit()
        self._text.setObjectName("search")
        self._text.setAccessibleName("Search")
        self._text.setPlaceholderText("Search item, serial, customer, job, certificate")
        self._text.setClearButtonEnabled(True)
        self._text.setMinimumWidth(240)
        self._text.setMaxLength(300)
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MS)
        self._pause.timeout.connect(self.changed)
        self._text.textChanged.connect(self._typed)
        self._text.returnPressed.connect(self._pause.stop)
        self._text.returnPressed.connect(self.changed)
        self._method = self._choice(
            "method", {"Any method": ""} | {m.title: m.key for m in METHODS}
        )
        self._status = self._choice(
            "status", {"Any status": ""} | {s.capitalize(): s.value for s in RunStatus}
        )
        self._days = self._choice(
            "period", {"Any date": 0, "Last 7 days": 7, "Last 30 days": 30, "Last 12 months": 365}
        )
        self._simulated = self._choice(
            "origin", {"Any origin": None, "Measured": False, "Simulated": True}
        )
        self._equipment = self._choice("relied on", {"Any equipment": ""})
        self._equipment.setToolTip(
            "Which certificates relied on this standard? Runs that used it through a chain of "
            "calibrations, or in a reused step, are listed too."
        )
        self._equipment.setFixedWidth(190)
        self._choices = (self._method, self._status, self._days, self._simulated, self._equipment)
        self.setLayout(row(self._text, *self._choices))
        self.setFocusProxy(self._text)

    @property
    def narrowed(self) -> bool:
        return bool(self._text.text().strip()) or any(c.currentIndex() for c in self._choices)

    def clear(self) -> None:
        with QSignalBlocker(self):
            self._text.clear()
            self._pause.stop()
            for choice in self._choices:
                choice.setCurrentIndex(0)

    def list_equipment(self) -> None:
        register, chosen = self._store.equipment, self._equipment.currentData()
        names = {entry.id: equipment_label(entry) for entry in register.all()}
        names |= {e.id: f"{equipment_label(e)}, not in the register" for e in register.absent()}
        with QSignalBlocker(self._equipment):
            self._equipment.clear()
            self._equipment.addItem("Any equipment", "")
            for key, name in names.items():
                self._equipment.addItem(f"Relied on {name}", key)
            self._equipment.setCurrentIndex(max(self._equipment.findData(chosen), 0))
        view = self._equipment.view()
        view.setMinimumWidth(min(view.sizeHintForColumn(0) + 30, 700))

    def search(self, limit: int | None) -> Callable[[], list[RunSummary]]:
        """The search as now set, for any thread to make."""
        status, days = self._status.currentData(), self._days.currentData()
        return partial(
            self._store.runs.search,
            self._text.text(),
            self._method.currentData(),
            RunStatus(status) if status else None,
            limit,
            since=datetime.now().astimezone() - timedelta(days) if days else None,
            simulated=self._simulated.currentData(),
            relying_on=self._equipment.currentData(),
        )

    def _typed(self) -> None:
        self._pause.start()

    def _choice(self, name: str, options: dict[str, object]) -> ChoiceBox:
        choice = ChoiceBox()
        choice.setObjectName(name)
        choice.setAccessibleName(name.capitalize())
        for text, value in options.items():
            choice.addItem(text, value)
        choice.currentIndexChanged.connect(self.changed)
        return choice
