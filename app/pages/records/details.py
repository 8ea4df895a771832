"""The tabs under the list: what the selected run holds. Only the tab in view is filled."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QTabWidget, QWidget

from app.certificate.issuing import stated_record
from app.certificate.previous import Compared, compare
from app.certificate.statement import Stated, state
from app.pages.records.audit_trail import AuditTrail
from app.pages.records.control_chart import ControlChart
from app.pages.records.history import History
from app.store.store import Store
from core.records.wording import where
from widgets.background import Job, run_in_background
from widgets.controls import column, row
from widgets.text_table import TextTable

_T = TypeVar("_T")
_Row = tuple[Stated, Compared | None]
_RESULTS, _HISTORY, _TRAIL, _CHART = range(4)
_REST_MS = 80


class RunDetails(QTabWidget):
    failed = Signal(str)
    limits_changed = Signal()

    def __init__(self, store: Store) -> None:
        super().__init__()
        self.setObjectName("details")
        self._store = store
        self._run_id = ""
        self._job: Job | None = None
        self._results = TextTable[_Row](
            "results",
            {
                "Point": lambda each: where(each[0].point),
                "Quantity": lambda each: each[0].figure.label,
                "Result ± U": lambda each: str(each[0]),
                "Item's previous result": lambda each: each[1].previous_text if each[1] else "",
                "Normalised error": lambda each: each[1].error_text if each[1] else "",
            },
        )
        # These two are made on demand, because the first plot loads pyqtgraph.
        self._history: History | None = None
        self._chart: ControlChart | None = None
        self._boxes = {_HISTORY: column(), _CHART: column()}
        history, chart, corner = QWidget(), QWidget(), QWidget()
        history.setLayout(self._boxes[_HISTORY])
        chart.setLayout(self._boxes[_CHART])
        self._corner = row()
        corner.setLayout(self._corner)
        self.setCornerWidget(corner)
        self._trail = AuditTrail()
        self.addTab(self._results, "Re&sults")
        self.addTab(history, "Item's histor&y")
        self.addTab(self._trail, "S&teps and readings")
        self.addTab(chart, "Contro&l chart")
        self.currentChanged.connect(self._fill)
        self._rest = QTimer(self, singleShot=True, interval=_REST_MS)
        self._rest.timeout.connect(self._fill)

    def show_run(self, run_id: str) -> None:
        """A run is loaded only once the selection has come to rest on it."""
        self._run_id = run_id
        if self._job:
            self._job.cancel()
        self._results.show_rows([])
        self.cornerWidget().setEnabled(False)
        self._rest.start()

    def _fill(self) -> None:
        store, run_id, tab = self._store, self._run_id, self.currentIndex()
        self._rest.stop()
        if self._job:
            self._job.cancel()
        if tab == _RESULTS:
            self._results.show_rows([])
            self._load(lambda: _rows(store, run_id), self._results.show_rows)
        elif tab == _HISTORY:
            history = self._made_history()
            history.show_results([], run_id)
            self._load(
                lambda: store.runs.history(run_id),
                lambda results: history.show_results(results, run_id),
            )
        elif tab == _TRAIL:
            self._trail.show_run(None)
            self._load(lambda: store.runs.load(run_id), self._trail.show_run)
        else:
            self._made_chart().show_run(run_id)
        self.cornerWidget().setVisible(tab == _CHART)
        self.cornerWidget().setEnabled(True)

    def _load(self, work: Callable[[], _T], show: Callable[[_T], object]) -> None:
        if self._run_id:
            self._job = run_in_background(self, lambda _: work(), show, self.failed.emit)

    def _made_history(self) -> History:
        if self._history is None:
            self._history = History()
            self._boxes[_HISTORY].addWidget(self._history)
        return self._history

    def _made_chart(self) -> ControlChart:
        if self._chart is None:
            self._chart = ControlChart(self._store)
            self._chart.failed.connect(self.failed)
            self._chart.changed.connect(self.limits_changed)
            self._boxes[_CHART].addWidget(self._chart)
            self._corner.addWidget(self._chart.controls)
        return self._chart


def _rows(store: Store, run_id: str) -> list[_Row]:
    run = store.runs.load(run_id)
    statement = state(stated_record(store, run)) if run.points else {}
    compared = compare(store, run_id, statement)
    return [
        (stated, compared.get((stated.figure.label, stated.index)))
        for results in statement.values()
        for stated in results
    ]
