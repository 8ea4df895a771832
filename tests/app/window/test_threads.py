"""What must never happen on a worker, and what must not be loaded before the window opens."""

import gc
import subprocess
import sys
import threading
import weakref

from PySide6.QtCore import QObject

from app.window.warm_up import FREE_OF_QT
from widgets.interpreter import favour_this_thread


def loaded_by(*modules):
    script = f"import sys, {', '.join(modules)}; print(*sys.modules)"
    return set(subprocess.check_output([sys.executable, "-c", script], text=True).split())


def test_what_a_worker_imports_has_no_qt():
    assert "PySide6" not in loaded_by(*FREE_OF_QT)


def test_the_window_opens_without_the_slow_libraries():
    assert not {"numpy", "pyqtgraph", "GTC", "pyvisa", "typst"} & loaded_by("app.window.lifetime")


def test_a_cycle_is_collected_on_the_gui_thread_however_much_a_worker_allocates(qtbot):
    gc.enable()
    favour_this_thread(owner := QObject())
    threads, kept = [], []
    cycle = QObject()
    cycle.itself = cycle
    weakref.finalize(cycle, lambda: threads.append(threading.current_thread()))
    del cycle
    worker = threading.Thread(target=lambda: kept.extend([] for _ in range(50_000)))
    worker.start()
    worker.join()
    qtbot.waitUntil(lambda: bool(threads))
    assert threads == [threading.main_thread()]
    owner.deleteLater()
