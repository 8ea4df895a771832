"""The Records page: find a run, look into it, and act on it."""

from collections.abc import Callable
from typing import Literal

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QHideEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QMenu, QPushButton, QSplitter, QWidget

from app.certificate.affected import Affected
from app.pages.records.affected_dialog import AffectedDialog
from app.pages.records.check_warning import CheckWarning
from app.pages.records.details import RunDetails
from app.pages.records.file_tasks import FileTasks
from app.pages.records.filters import Filters
from app.pages.records.run_table import run_table
from app.store.catalogue import RunSummary
from app.store.store import Store
from core.errors import WavebenchError
from core.methods.to_register import USABLE_RESULTS
from core.records.run import RunStatus
from widgets.background import Job, run_in_background
from widgets.controls import Notice, button, column, label, row

_MOST_LISTED = 500
_CHART_HEIGHT = 250


class RecordsPage(QWidget):
    open_run = Signal(str)
    repeat_run = Signal(str)
    verify_requested = Signal()
    restored = Signal()
    """A backup has replaced the records, so whatever was read from them is out of date."""

    def __init__(self, store: Store) -> None:
        super().__init__()
        self._store = store
        self._search_job: Job | None = None
        self._wanted = ""
        self._run_active = False
        self._notice, self._count = Notice(), label(look="muted")
        self._count.setObjectName("count")
        self._checks = CheckWarning(store)
        self._tasks = FileTasks(store, self._notice)
        self._filters, self._table, self._details = (
            Filters(store),
            run_table("runs"),
            RunDetails(store),
        )
        self._open = self._run_button("&Open", "open", lambda run: self.open_run.emit(run.id))
        self._open.setProperty("look", "primary")
        self._repeat = self._run_button(
            "Re&peat with this set-up", "repeat", lambda run: self.repeat_run.emit(run.id)
        )
        self._pdf = self._run_button(
            "Save PD&F…", "pdf", lambda run: self._tasks.save_pdf(run.certificates[-1])
        )
        self._register = self._run_button("Send to the re&gister…", "register", self._to_register)
        self._move = self._run_button(
            "Save for &another station…", "move", self._tasks.export_record
        )
        self._lay_out()
        self._filters.changed.connect(self._search)
        self._table.chosen.connect(self._show_selected)
        self._table.activated.connect(self._open.click)
        self._details.failed.connect(self._complain)
        self._details.currentChanged.connect(self._make_room)
        self._details.limits_changed.connect(self._show_limits)
        self._tasks.imported.connect(self._show_imported)
        self._tasks.restored.connect(self._show_restored)
        self._tasks.affected.connect(self._show_affected)
        QShortcut(QKeySequence.StandardKey.Find, self).activated.connect(self._filters.setFocus)
        self.setFocusProxy(self._filters)
        self._show_selected()

    def refresh(self) -> None:
        try:
            self._filters.list_equipment()
        except WavebenchError as error:
            self._complain(str(error))
        self._checks.refresh()
        self._search()

    def set_run_active(self, active: bool) -> None:
        """A backup cannot be restored under a run that is being measured."""
        self._run_active = active

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():
            self._notice.say("")
        super().hideEvent(event)

    def _lay_out(self) -> None:
        exports = {
            "Factor table of the selected run as CSV…": self._export_factors,
            "Results of the listed runs as CSV…": lambda: self._export("results"),
            "Raw readings of the listed runs as CSV…": lambda: self._export("readings"),
            "The listed runs, complete, as JSON…": lambda: self._export("json"),
        }
        backups = {
            "Back up…": self._tasks.back_up,
            "Restore a backup…": self._restore,
            "Mend certificates from a backup…": self._tasks.mend,
        }
        heading = row(
            label("Records", "title"),
            None,
            button("&Verify a certificate…", self.verify_requested.emit, name="verify"),
            button("Affected by &corrections…", self._tasks.find_affected, name="find-affected"),
            button("&Import a record…", self._tasks.import_record, name="import"),
            _menu_button("E&xport", "export", exports),
            _menu_button("Bac&kup", "backup", backups),
        )
        actions = row(
            self._open, self._repeat, self._pdf, self._register, self._move, None, self._count
        )
        upper = QWidget()
        upper.setLayout(column(self._table, actions))
        self._splitter = splitter = QSplitter(
            Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=10
        )
        splitter.addWidget(upper)
        splitter.addWidget(self._details)
        splitter.setSizes([3200, 2700])
        layout = column(heading, self._checks, self._notice, self._tasks, self._filters, margin=16)
        layout.addWidget(splitter, 1)
        self.setLayout(layout)

    def _run_button(self, text: str, name: str, act: Callable[[RunSummary], object]) -> QPushButton:
        return button(text, lambda: (run := self._table.selected) and act(run), name=name)

    def _search(self) -> None:
        if self._search_job:
            self._search_job.cancel()
        find = self._filters.search(_MOST_LISTED + 1)
        self._search_job = run_in_background(self, lambda _: find(), self._list, self._complain)

    def _list(self, runs: list[RunSummary]) -> None:
        selected = self._table.selected
        wanted, self._wanted = self._wanted or (selected.id if selected else ""), ""
        listed = runs[:_MOST_LISTED]
        ids = [run.id for run in listed]
        self._table.show_rows(listed, ids.index(wanted) if wanted in ids else 0)
        if len(runs) > _MOST_LISTED:
            self._count.setText(f"The newest {_MOST_LISTED}. Search for older ones.")
        elif runs:
            self._count.setText(f"{len(runs)} runs" if len(runs) > 1 else "1 run")
        else:
            self._count.setText("No run matches." if self._filters.narrowed else "No runs yet.")

    def _show_selected(self) -> None:
        run = self._table.selected
        for each in (self._open, self._repeat, self._move):
            each.setEnabled(run is not None)
        self._open.setText("C&ontinue" if run and run.status is RunStatus.UNFINISHED else "&Open")
        self._pdf.setEnabled(bool(run and run.certificates))
        has_results = run is not None and run.status in (RunStatus.COMPLETE, RunStatus.ISSUED)
        self._register.setEnabled(bool(has_results and run and run.method in USABLE_RESULTS))
        self._details.show_run(run.id if run else "")

    def _to_register(self, run: RunSummary) -> None:
        from app.pages.records.to_register import ToRegisterDialog

        try:
            dialog = ToRegisterDialog(self._store, self._store.runs.load(run.id), self)
        except WavebenchError as error:
            self._complain(str(error))
            return
        dialog.exec()
        if dialog.saved:
            self._notice.say(f"{dialog.saved.name} is in the register.", "good")
            self.refresh()
        dialog.deleteLater()

    def _export(self, kind: Literal["results", "readings", "json"]) -> None:
        self._tasks.export(kind, self._filters.search(None))

    def _export_factors(self) -> None:
        run = self._table.selected
        if run is None or run.status not in (RunStatus.COMPLETE, RunStatus.ISSUED):
            self._complain("A factor table needs results. Select a finished run.")
        else:
            self._tasks.export_factors(run)

    def _make_room(self) -> None:
        """On a small screen, a chart takes what it needs from the list."""
        upper, lower = self._splitter.sizes()
        if self._details.currentIndex() and lower < _CHART_HEIGHT:
            self._splitter.setSizes([max(upper + lower - _CHART_HEIGHT, 1), _CHART_HEIGHT])

    def _show_limits(self) -> None:
        self._notice.say("")
        self._checks.refresh()

    def _restore(self) -> None:
        if self._run_active:
            self._complain("A run is in progress. Pause or finish it before restoring a backup.")
        else:
            self._tasks.restore()

    def _show_affected(self, affected: list[Affected]) -> None:
        dialog = AffectedDialog(affected, self)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.open_run.connect(self.open_run)
        dialog.open()

    def _show_imported(self, run_id: str) -> None:
        self._wanted = run_id
        self._filters.clear()
        self.refresh()

    def _show_restored(self) -> None:
        self._table.show_rows(())
        self.refresh()
        self.restored.emit()

    def _complain(self, message: str) -> None:
        self._notice.say(message, "bad")


def _menu_button(text: str, name: str, actions: dict[str, Callable[[], None]]) -> QPushButton:
    widget = QPushButton(text)
    widget.setObjectName(name)
    menu = QMenu(widget)
    for title, act in actions.items():
        menu.addAction(title, act)
    widget.setMenu(menu)
    return widget
