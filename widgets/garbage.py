"""Keeps Python's cycle collector on the GUI thread.

It otherwise runs on whichever thread happens to allocate, and a widget that is destroyed on a
worker crashes the process.
"""

import gc

from PySide6.QtCore import QObject, QTimer

_PERIOD_MS = 250


def collect_on_this_thread(owner: QObject) -> None:
    """For as long as `owner` lives."""
    gc.disable()
    timer = QTimer(owner, interval=_PERIOD_MS)
    timer.timeout.connect(_collect)
    timer.destroyed.connect(gc.enable)
    timer.start()


def _collect() -> None:
    pairs = zip(gc.get_count(), gc.get_threshold(), strict=True)
    due = [generation for generation, (count, most) in enumerate(pairs) if count > most]
    if due:
        gc.collect(due[-1])
