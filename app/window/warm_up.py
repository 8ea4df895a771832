"""Loads, behind the open window, what would otherwise stall it at a first click.

PySide builds its classes when they are first used, and crashes if two threads do that at once. So
whatever imports Qt loads on the GUI thread, a piece at a time, and only the rest on a worker.
"""

import gc
import importlib
import logging
from collections.abc import Iterator

from PySide6.QtCore import QObject, QTimer

from widgets.background import run_in_background

_log = logging.getLogger(__name__)
_BETWEEN_MS = 15
FREE_OF_QT = ("app.running.runner", "GTC", "multiprocessing")
_WITH_QT = (
    "PySide6.QtCore",
    "PySide6.QtGui",
    "PySide6.QtWidgets",
    "pyqtgraph",
    "app.wizards.page",
    "app.wizards.tune_view",
    "app.wizards.result_view",
    "app.pages.records.page",
)


def warm_up(owner: QObject) -> None:
    def load(_: object) -> None:
        for name in FREE_OF_QT:
            importlib.import_module(name)

    run_in_background(owner, load, lambda _: _load_next(owner, iter(_WITH_QT)), _log.error)


def _load_next(owner: QObject, names: Iterator[str]) -> None:
    name = next(names, None)
    if name is None:
        # These objects stay for good, and going through them would stall every full collection.
        gc.freeze()
        return
    module = importlib.import_module(name)
    if name.startswith("PySide6"):
        # pyqtgraph asks for every class at once.
        for attribute in dir(module):
            getattr(module, attribute)
    QTimer.singleShot(_BETWEEN_MS, owner, lambda: _load_next(owner, names))
