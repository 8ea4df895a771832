"""The tabs under the list: what the selected run holds. Only the tab in view is filled."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QTabWidget, QWidget

from app.pages.records.audit_trail import AuditTrail
from app.pages.records.history import History, stated
from app.store.catalogue import PastResult
from app.store.errors import StoreError
from app.store.store import Store
from core.quantities.display import format_frequency
from widgets.background import Job, run_in_background
from widgets.controls import column
from widgets.text_table import TextTable


class RunDetails(QTabWidget):
    failed = Signal(str)

    def __init__(self, store: Store) -> None:
        super().__init__()
        self.setObjectName("details")
        self._store = store
        self._run_id = ""
        self._job: Job | None = None
        self._results = TextTable[PastResult](
            "results",
            {
                "Frequency": lambda result: format_frequency(result.frequency_hz),
                "Quantity": lambda result: ", ".join(filter(None, (result.quantity, result.label))),
                "Result as calculated, for about 95 %": stated,
            },
        )
        self._history: History | None = None
        self._history_tab, self._history_box = QWidget(), column()
        self._history_tab.setLayout(self._history_box)
        self._trail = AuditTrail()
        self.addTab(self._results, "Re&sults")
        self.addTab(self._history_tab, "Item's histor&y")
        self.addTab(self._trail, "S&teps and readings")
        self.currentChanged.connect(self._fill)

    def show_run(self, run_id: str) -> None:
        self._run_id = run_id
        self._fill()

    def _fill(self) -> None:
        runs, run_id = self._store.runs, self._run_id
        if self._job:
            self._job.cancel()
        try:
            if self.currentWidget() is self._results:
                self._results.show_rows(runs.results(run_id))
            elif self.currentWidget() is self._history_tab:
                # Made on demand, because the first plot loads pyqtgraph.
                if self._history is None:
                    self._history = History()
                    self._history_box.addWidget(self._history)
                self._history.show_results(runs.history(run_id) if run_id else [], run_id)
            else:
                self._trail.show_run(None)
                if run_id:
                    self._job = run_in_background(
                        self, lambda _: runs.load(run_id), self._trail.show_run, self.failed.emit
                    )
        except StoreError as error:
            self.failed.emit(str(error))
