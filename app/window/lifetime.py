"""Runs the window, and sees that RF goes off however the program ends."""

import logging
import signal
import sys
import threading
import traceback
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QCoreApplication, QEvent, QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QApplication, QMessageBox

from app.log import start_log
from app.pages.records.recovery import open_store
from app.store.lock import SingleCopyLock
from app.window import dialogs
from app.window.awake import KeepAwake
from app.window.console import outlasting_the_console
from app.window.main_window import MainWindow
from app.window.warm_up import warm_up
from core.errors import WavebenchError
from widgets.background import finish_jobs
from widgets.plot import close_plots
from widgets.theme import apply_theme

_log = logging.getLogger(__name__)
_SIGNAL_POLL_MS = 250
_WARM_UP_MS = 150


class ErrorCatcher(QObject):
    """Stands in for `sys.excepthook`, from any thread."""

    _caught = Signal(object)

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window = window
        self._last = ""
        self._caught.connect(self._report)

    def catch(
        self, kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        self._caught.emit(error)

    def _report(self, error: BaseException) -> None:
        if isinstance(error, WavebenchError):
            dialogs.show_problem(self._window, str(error))
            return
        self._window.session.rf_off()
        _log.error("Unexpected error", exc_info=error)
        trace = "".join(traceback.format_exception(error))
        # An error in painting or in a timer comes again many times a second.
        if trace != self._last:
            self._last = trace
            dialogs.show_unexpected(self._window, error, trace)


class _Leaver(QObject):
    """Ends the program from any thread. RF goes off at once, even if the window is busy."""

    _asked = Signal()

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._session = window.session
        self._asked.connect(self._exit)

    def leave(self) -> None:
        self._session.halt()
        self._asked.emit()

    def _exit(self) -> None:
        QCoreApplication.exit(0)


def run_window(folder: Path) -> int:
    application = QApplication(sys.argv[:1])
    application.setApplicationName("Wavebench")
    apply_theme(application)
    application.styleHints().colorSchemeChanged.connect(lambda: apply_theme(application))
    try:
        lock = SingleCopyLock(folder)
    except WavebenchError as error:
        print(error, file=sys.stderr)
        box = QMessageBox(QMessageBox.Icon.Warning, "Wavebench", str(error))
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.exec()
        return 1
    with lock:
        start_log()
        store = open_store(folder)
        if store is None:
            return 1
        with store:
            window = MainWindow(store)
            _catch_errors_and_signals(window)
            KeepAwake(window.session)
            # When the user logs off, Windows ends the program without letting `exec` return.
            application.aboutToQuit.connect(window.session.shut_down)
            window.show()
            QTimer.singleShot(_WARM_UP_MS, window, lambda: warm_up(window))
            with outlasting_the_console(_Leaver(window).leave):
                try:
                    return application.exec()
                finally:
                    dispose(window)


def dispose(window: MainWindow) -> None:
    """RF off, threads ended and plots destroyed, in that order."""
    window.session.shut_down()
    finish_jobs()
    close_plots()
    window.deleteLater()
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def _catch_errors_and_signals(window: MainWindow) -> None:
    catcher = ErrorCatcher(window)
    sys.excepthook = catcher.catch
    threading.excepthook = lambda caught: catcher.catch(
        caught.exc_type, caught.exc_value or caught.exc_type(), caught.exc_traceback
    )
    for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), lambda *_: QCoreApplication.exit(0))
    # Python runs a signal's handler only when it next executes something.
    wake = QTimer(window, interval=_SIGNAL_POLL_MS)
    wake.timeout.connect(lambda: None)
    wake.start()
