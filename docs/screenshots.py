"""Retakes the manual's pictures from the real window: `python -m docs.screenshots`."""

import json
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest
from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QColor, QImage, QPainter
from PySide6.QtPdf import QPdfDocument
from PySide6.QtWidgets import QApplication, QLineEdit, QWidget
from pytestqt.qt_compat import qt_api
from pytestqt.qtbot import QtBot

from app.certificate.copies import pdf_copy
from app.certificate.issuing import Request, issue
from app.running.requests import HandsRequest, TypeRequest
from app.running.results import new_run
from app.running.tuning.request import TuneRequest
from core.methods.registry import find_method
from core.records.bench import VIRTUAL_BENCH
from core.records.laboratory import NEW_LABORATORY
from tests.support.first_calibration import DETAILS, LABORATORY, Newcomer
from tests.support.screen import spin
from tests.support.simulator import simulator_of
from tests.support.wizard import TIMEOUT_MS, at_a_new_station

_IMAGES = Path(__file__).parent / "images"
_SEED = 3
_PAGE = QSize(620, 877)
_OF_THE_NEWCOMER = ("laboratory", "entry-sensor", "review")


def shoot(name, widget):
    """Without the top bar, but for the README: a pictured "RF is off" must not pass for real."""
    spin(1)
    top = widget.bar.height() if hasattr(widget, "bar") and name != "tuning" else 0
    widget.grab(widget.rect().adjusted(0, top, 0, 0)).save(str(_IMAGES / f"{name}.png"))


@contextmanager
def station(size):
    with (
        tempfile.TemporaryDirectory() as folder,
        pytest.MonkeyPatch.context() as patch,
        at_a_new_station(QtBot(None), patch, Path(folder), size) as technician,
    ):
        yield technician


def until(technician, condition):
    technician.qtbot.waitUntil(lambda: bool(condition()), timeout=TIMEOUT_MS)


def walk_through(technician):
    def see(name, widget):
        if name in _OF_THE_NEWCOMER:
            shoot(name, widget)

    window, answers = technician.window, {"frequencies": "1 to 3 GHz step 500 MHz"}
    newcomer = Newcomer(technician, "net-power", answers, _SEED, see)
    technician.click("start-net_power")
    until(technician, lambda: window.current == "before")
    shoot("before", window)
    technician.click("back-home")
    newcomer.enter_laboratory()
    newcomer.start().run_until(lambda r: isinstance(r, HandsRequest) and r.parts)
    shoot("connect", window)
    newcomer.run_until(lambda r: isinstance(r, TypeRequest) and r.point.frequency_hz == 2.5e9)
    shoot("grid", window)
    newcomer.run_until()
    shoot("result", window)
    newcomer.issue()


def bench(technician):
    with simulator_of("net-power") as simulator:
        technician.store.benches.save(simulator.setup())
        technician.use_bench("Simulator")
        technician.click("page-benches")
        benches = technician.find(QWidget, "benches")
        benches.setCurrentRow(benches.count() - 1)
        shoot("bench", technician.window)
        technician.click("check")
        technician.type(technician.find(QLineEdit, "frequency"), "2 GHz")
        dialog = technician.find(QWidget, "frequency").window()
        shoot("bench-check", dialog)
        dialog.reject()


def tuning(technician):
    def reach(key, kind):
        technician.run_until(lambda request: isinstance(request, kind) and request.step.key == key)

    def coach(most, pause_s):
        request = technician.request
        technician.click("coach")
        for _ in range(most):
            spin(pause_s)
            before = request.feed.status.turn
            technician.click("next")
            until(technician, lambda before=before: request.feed.status.turn != before)
            if request.feed.status.meets(request.step.goal):
                break

    window = technician.window
    run = new_run(find_method("mount-efficiency"), VIRTUAL_BENCH, _SEED)
    technician.store.runs.create(run)
    window.pages["home"].open_run.emit(run.id)
    reach("mount-1", HandsRequest)
    shoot("wizard", window)
    reach("tx-1", TuneRequest)
    coach(8, 2.5)
    technician.click("coach")
    shoot("tuning", window)
    reach("ty-1", TuneRequest)
    coach(4, 1.0)
    shoot("coach", window)


def certificate(technician):
    """The first two pages of a practice certificate, side by side."""
    store = technician.store
    store.laboratory.save(NEW_LABORATORY.model_copy(update=LABORATORY))
    item = {"maker": "Example maker", "model": "X-band", "condition": "Good"}
    run = technician.run_to_result("mount_efficiency", DETAILS | item)
    number = issue(store, run.id, Request("Example authoriser")).number
    image = QImage(2 * _PAGE.width() + 30, _PAGE.height() + 20, QImage.Format.Format_RGB32)
    image.fill(QColor("#c9d0da"))
    with tempfile.TemporaryDirectory() as folder, QPainter(image) as painter:
        (path := Path(folder) / "certificate.pdf").write_bytes(pdf_copy(store, run, number))
        document = QPdfDocument()
        document.load(str(path))
        for page in range(2):
            left = 10 + page * (_PAGE.width() + 10)
            painter.fillRect(left, 10, _PAGE.width(), _PAGE.height(), Qt.GlobalColor.white)
            painter.drawImage(left, 10, document.render(page, _PAGE))
        document.close()
    image.save(str(_IMAGES / "certificate.png"))


def main():
    qt_api.set_qt_api("pyside6")
    with tempfile.TemporaryDirectory() as folder:
        screen = {"name": "bench", "x": 0, "y": 0, "width": 1366, "height": 768, "logicalDpi": 96}
        (path := Path(folder) / "screen.json").write_text(json.dumps({"screens": [screen]}))
        QApplication(["screenshots", "-platform", f"offscreen:configfile={path}"])
    for take in (walk_through, bench, tuning, certificate):
        with station((1366, 700) if take is tuning else (1100, 600)) as technician:
            take(technician)


if __name__ == "__main__":
    main()
