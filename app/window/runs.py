"""Starting, resuming, repeating and opening runs in the wizard."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from app.running.benches import find_bench
from app.running.requests import Diversion
from app.running.results import new_run
from app.session import Session
from app.window.dialogs import show_problem
from core.errors import InputError
from core.methods.registry import find_method
from core.records.run import Point, Run, RunStatus
from hardware.bench import is_simulated
from widgets.background import Progress, run_in_background
from widgets.controls import ask_open_path

if TYPE_CHECKING:
    from app.wizards.page import WizardPage


class RunOpener(QObject):
    """`wizard` brings the wizard to the front, for the run that is given."""

    def __init__(
        self, window: QWidget, session: Session, wizard: Callable[[Run], "WizardPage"]
    ) -> None:
        super().__init__(window)
        self._window, self._session, self._wizard = window, session, wizard
        self._runs = session.store.runs
        self._complain = partial(show_problem, window)

    def start(self, method: str, like: Run | None = None, *, next_item: bool = False) -> None:
        """A run that is `like` another has its answers and, if simulated, its virtual bench."""
        self._require_idle()
        # The bench may have been changed since it was chosen, as `wavebench simulate` does.
        self._session.use_bench(find_bench(self._session.store, self._session.bench.name))
        run = new_run(find_method(method), self._session.bench, like.seed if like else None)
        self._runs.create(run)
        template, batch = like.accepted if like else {}, find_method(method).batch
        self._wizard(run).start(
            run, template=batch.template(template) if batch and next_item else template
        )

    def repeat(self, run_id: str, next_item: bool = False) -> None:
        def start_like(run: Run) -> None:
            self._require_idle()
            if not run.attempts:
                raise InputError("That run has no set-up to repeat. Start its method from Home.")
            self._session.use_bench(find_bench(self._session.store, run.bench))
            self.start(run.method, run, next_item=next_item)

        self._load(run_id, start_like)

    def open(self, run_id: str, first: Diversion | None = None) -> None:
        self._load(run_id, partial(self._open, first=first))

    def open_worksheet(self) -> None:
        self._require_idle()
        path = ask_open_path(self._window, "Open a worksheet", "Worksheet (*.toml);;All files (*)")
        if path is not None:
            run_in_background(self, partial(self._compute, path), self._open, self._complain)

    def _load(self, run_id: str, then: Callable[[Run], None]) -> None:
        run_in_background(self, lambda _: self._runs.load(run_id), then, self._complain)

    def _open(self, run: Run, first: Diversion | None = None) -> None:
        self._require_idle()
        if run.status in (RunStatus.ABORTED, RunStatus.FAILED):
            raise InputError(
                f"That run is marked {run.status} and has no result. Its readings are on the "
                "Records page, from where it can be repeated."
            )
        if run.status is not RunStatus.UNFINISHED and first is None:
            self._wizard(run).show_finished(run.id)
            return
        setup = find_bench(self._session.store, run.bench)
        if is_simulated(setup, find_method(run.method).roles) and run.seed is None:
            raise InputError(
                f'The bench "{setup.name}" has had a virtual role since this run began. Give the '
                "role its instrument again on the Benches page, then resume."
            )
        self._session.use_bench(setup)
        self._wizard(run).start(run, first=first)

    def _compute(self, path: Path, progress: Progress) -> Run:
        from app.certificate.drafting import run_of_worksheets
        from core.methods.evaluate import evaluate
        from core.worksheet.file import in_file, read_worksheet

        sheet = read_worksheet(path)
        try:
            result = evaluate(sheet, progress=progress)
        except InputError as error:
            raise in_file(path, error) from error
        run = run_of_worksheets([Point(worksheet=sheet, result=result)])
        self._runs.create(run)
        return run

    def _require_idle(self) -> None:
        if self._session.active:
            raise InputError("The bench is in use. Pause the run, or stop live tuning, first.")
