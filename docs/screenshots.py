"""Retakes the manual's pictures from the real window: `python -m docs.screenshots`."""

import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QApplication, QPushButton

from app.running.requests import HandsRequest
from app.running.results import new_run
from app.running.tuning.request import TuneRequest
from app.store.store import Store
from app.window.lifetime import dispose
from app.window.main_window import MainWindow
from core.methods.registry import find_method
from core.records.bench import VIRTUAL_BENCH
from tests.support.screen import on_a_screen, spin
from widgets.theme import apply_theme

_IMAGES = Path(__file__).parent / "images"
_SEED = 3
_PATIENCE_S = 60.0


def _until(condition: Callable[[], object]) -> None:
    deadline = time.monotonic() + _PATIENCE_S
    while not condition():
        if time.monotonic() > deadline:
            sys.exit("The wizard did not get to the step that is wanted.")
        spin(0.02)


class _Photographer:
    def __init__(self, window: MainWindow) -> None:
        self._window = window
        run = new_run(find_method("mount-efficiency"), VIRTUAL_BENCH, _SEED)
        window.session.store.runs.create(run)
        window.pages["home"].open_run.emit(run.id)
        _until(lambda: window.wizard.view.request)

    def click(self, name: str) -> None:
        next(b for b in self._window.findChildren(QPushButton, name) if b.isVisible()).click()

    def reach(self, key: str, kind: type) -> None:
        view = self._window.wizard.view
        while not (isinstance(request := view.request, kind) and request.step.key == key):
            self.click("auto")
            _until(lambda request=request: view.request not in (None, request))
            spin(0.3)

    def coach(self, most: int, pause_s: float) -> None:
        request = self._window.wizard.view.request
        self.click("coach")
        for _ in range(most):
            spin(pause_s)
            before = request.feed.status.turn
            self.click("next")
            _until(lambda before=before: request.feed.status.turn != before)
            if request.feed.status.meets(request.step.goal):
                break

    def shoot(self, name: str) -> None:
        spin(1)
        self._window.grab().save(str(_IMAGES / f"{name}.png"))


def main() -> None:
    on_a_screen("docs.screenshots")
    apply_theme(QApplication([]))
    _IMAGES.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder, Store(Path(folder)) as store:
        window = MainWindow(store)
        window.resize(1366, 700)
        window.show()
        photographer = _Photographer(window)
        photographer.reach("mount-1", HandsRequest)
        photographer.shoot("wizard")
        photographer.reach("tx-1", TuneRequest)
        photographer.coach(8, 2.5)
        photographer.click("coach")
        photographer.shoot("tuning")
        photographer.reach("ty-1", TuneRequest)
        photographer.coach(4, 1.0)
        photographer.shoot("coach")
        dispose(window)


if __name__ == "__main__":
    main()
