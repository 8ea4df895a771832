"""Runs slow work off the GUI thread, with progress and cancelling."""

import threading
from collections.abc import Callable
from typing import Any, TypeVar

from PySide6.QtCore import QCoreApplication, QObject, Signal, Slot
from shiboken6 import isValid

from core.errors import CancelledError, WavebenchError

_T = TypeVar("_T")
Progress = Callable[[float], None]
"""Takes the fraction done, and raises `CancelledError` once the job is cancelled."""

_running: set["Job"] = set()


class Job(QObject):
    """Work on a thread of its own. Callbacks run on the GUI thread, while `owner` lives."""

    progressed = Signal(float)
    _ended = Signal(object, object)

    def __init__(
        self,
        owner: QObject,
        work: Callable[[Progress], Any],
        done: Callable[[Any], object],
        failed: Callable[[str], object],
    ) -> None:
        super().__init__()
        self._owner, self._work, self._done, self._failed = owner, work, done, failed
        self._cancelled = threading.Event()
        self._thread = threading.Thread(target=self._run, name="background job", daemon=True)
        self._ended.connect(self._deliver)

    def cancel(self) -> None:
        """Neither callback will be called; the work stops at its next report of progress."""
        self._cancelled.set()

    def _progress(self, fraction: float) -> None:
        if self._cancelled.is_set():
            raise CancelledError
        self.progressed.emit(fraction)

    def _run(self) -> None:
        try:
            result = self._work(self._progress)
        except Exception as error:  # noqa: BLE001 - raised again on the GUI thread
            self._ended.emit(None, error)
        else:
            self._ended.emit(result, None)

    @Slot(object, object)
    def _deliver(self, result: object, error: Exception | None) -> None:
        self._thread.join()
        _running.discard(self)
        unexpected = not isinstance(error, WavebenchError | CancelledError | None)
        if not self._cancelled.is_set() and isValid(self._owner):
            if error is None:
                self._done(result)
            else:
                self._failed(
                    f"An unexpected error stopped it: {error}" if unexpected else str(error)
                )
        if error is not None and unexpected:
            raise error


def run_in_background(
    owner: QObject,
    work: Callable[[Progress], _T],
    done: Callable[[_T], object],
    failed: Callable[[str], object],
) -> Job:
    """Call `work(progress)`, then `done(result)`, or `failed(message)` for any error."""
    job = Job(owner, work, done, failed)
    _running.add(job)
    job._thread.start()
    return job


def finish_jobs(timeout_s: float = 10.0) -> None:
    """Cancel whatever still runs and wait for it, so that no thread outlives the application."""
    for job in list(_running):
        job.cancel()
    for job in list(_running):
        job._thread.join(timeout_s)
        QCoreApplication.sendPostedEvents(job)
