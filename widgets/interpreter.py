"""Sets the interpreter up for a window that has workers beside it."""

import gc
import sys

from PySide6.QtCore import QObject, QTimer

_COLLECT_MS = 250
_SWITCH_S = 0.0002


def favour_this_thread(owner: QObject) -> None:
    """From now on, cycles are collected only between this thread's events, while `owner` lives.

    The collector otherwise runs wherever something is allocated. A widget that it destroys on a
    worker crashes the process, and one that it destroys inside another's destructor deadlocks.
    """
    # Many Qt calls give up the interpreter's lock, and wait this long to get it from a busy worker.
    sys.setswitchinterval(_SWITCH_S)
    gc.disable()
    timer = QTimer(owner, interval=_COLLECT_MS)
    timer.timeout.connect(_collect)
    timer.start()


def _collect() -> None:
    pairs = zip(gc.get_count(), gc.get_threshold(), strict=True)
    due = [generation for generation, (count, most) in enumerate(pairs) if count > most]
    if due:
        gc.collect(due[-1])
