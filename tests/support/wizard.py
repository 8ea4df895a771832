"""Drives the real window through clicks and keys. Use the `technician` fixture."""

import os
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest
from PySide6.QtCore import QObject, Qt, qInstallMessageHandler
from PySide6.QtWidgets import QApplication, QComboBox, QFileDialog, QLineEdit, QPushButton
from pytestqt.qt_compat import qt_api
from pytestqt.qtbot import QtBot

from app.running.factors import question_key
from app.running.requests import FailedRequest, FormRequest, Request, TypeRequest
from app.running.tuning.request import TuneRequest
from app.store.store import Store
from app.window.lifetime import dispose
from app.window.main_window import MainWindow
from app.wizards.editors import ChoiceEditor
from tests.support.procedures import assert_unharmed
from tests.support.typed_tuning import type_readings
from widgets.forgiving import PressGate
from widgets.interpreter import favour_this_thread
from widgets.theme import apply_theme

TIMEOUT_MS = 30_000


@contextmanager
def at_a_new_station(qtbot, monkeypatch, folder, size=(1024, 540)):
    """Someone at the real main window. The size is the least that every step must fit."""
    if not (application := QApplication.instance()).styleSheet():
        apply_theme(application)
    with Store(folder) as store:
        window = MainWindow(store)
        window.resize(*size)
        with qtbot.waitActive(window):
            window.show()
        try:
            yield Technician(qtbot, monkeypatch, window)
        finally:
            dispose(window)


@contextmanager
def outside_a_test():
    """The `technician` fixture for a benchmark. It needs no display."""
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    qt_api.set_qt_api("pyside6")
    qInstallMessageHandler(lambda _, __, text: "propagateSizeHints" in text or print(text))
    application = QApplication.instance() or QApplication([])
    favour_this_thread(owner := QObject(application))
    with tempfile.TemporaryDirectory() as folder, pytest.MonkeyPatch.context() as monkeypatch:
        monkeypatch.setenv("WAVEBENCH_HOME", folder)
        with at_a_new_station(QtBot(None), monkeypatch, Path(folder)) as technician:
            yield technician
    owner.deleteLater()


class Technician:
    def __init__(self, qtbot, monkeypatch, window):
        self.qtbot, self.window = qtbot, window
        self.store = window.session.store
        self.virtual = None
        """The virtual bench of the run that was started last."""
        self._monkeypatch, self._size = monkeypatch, window.size()
        self.clock_s = 0.0
        """What the guard against doubled presses takes for the time."""
        monkeypatch.setattr(PressGate, "clock", lambda: self.clock_s)

    def read_the_screen(self):
        """Let it be drawn, and take a second over it."""
        QApplication.processEvents()
        self.clock_s += 1

    @property
    def wizard(self):
        return self.window.wizard

    @property
    def request(self) -> Request | None:
        return self.wizard.view.request

    @property
    def finished(self):
        result = self.wizard.result
        return result is not None and result.isVisible() and not self.window.session.active

    def find(self, kind, name):
        shown = [w for w in self.window.findChildren(kind, name) if w.isVisible()]
        assert shown, f"no {name} is showing"
        return shown[0]

    def click(self, name):
        self.read_the_screen()
        button = self.find(QPushButton, name)
        assert button.isEnabled(), f"{name} is disabled"
        self.qtbot.mouseClick(button, Qt.MouseButton.LeftButton)

    def press(self, key):
        self.read_the_screen()
        self.qtbot.keyClick(self.window.focusWidget() or self.window, key)

    def type(self, edit, text):
        edit.setFocus()
        edit.selectAll()
        self.qtbot.keyClick(edit, Qt.Key.Key_Delete)
        self.qtbot.keyClicks(edit, text)

    def choose(self, box, index):
        """With the arrow keys."""
        assert index >= 0, "that is not one of the choices"
        box.setFocus()
        while (now := box.currentIndex()) != index:
            self.qtbot.keyClick(box, Qt.Key.Key_Down if now < index else Qt.Key.Key_Up)
            assert box.currentIndex() != now

    def use_bench(self, name):
        box = self.find(QComboBox, "bench")
        self.window.bar.list_benches()
        self.choose(box, box.findText(name))

    def start(self, method):
        self.click(f"start-{method}")
        self.qtbot.waitUntil(lambda: self.window.current != "home", timeout=TIMEOUT_MS)
        if self.window.current == "before":
            self.click("start-run")
        request = self.wait()
        self.virtual = self.wizard.panel and self.wizard.panel.hands
        return request

    def wait(self, after=None):
        """For the next request, or for the result, which gives None."""

        def ready():
            return self.finished or self.request not in (None, after)

        self.qtbot.waitUntil(ready, timeout=TIMEOUT_MS)
        assert self.window.size() == self._size, "the window has grown"
        if self.request is not None:
            self._require_room()
        return self.request

    def _require_room(self):
        view = self.wizard.view
        needed = (
            view.layout().minimumSize().width(),
            view.layout().minimumHeightForWidth(view.width()),
        )
        assert needed[0] <= view.width(), (self.request.step.title, needed, view.size())
        assert needed[1] <= view.height(), (self.request.step.title, needed, view.size())
        assert not self.window.room.scrolls

    def fill(self, answers):
        """Those of the answers that the form has fields for. No meter here applies a factor."""
        editors = self.wizard.view.form.editors
        answers = {key: "no" for key in editors if key.endswith(question_key(""))} | dict(answers)
        for key, editor in editors.items():
            if key not in answers:
                continue
            if isinstance(editor, ChoiceEditor):
                self.choose(editor.box, editor.box.findData(answers[key]))
            else:
                self.type(editor.findChild(QLineEdit), answers[key])

    def tick(self):
        for box in self.wizard.view.vows.boxes:
            self.read_the_screen()
            self.qtbot.keyClick(box, Qt.Key.Key_Space)

    def act(self, name="next"):
        """Tick any vows, click a button that answers the request, and wait for the next."""
        request = self.request
        if name == "next":
            self.tick()
        if not (name == "next" and getattr(request, "rf_off", False)):
            self.click(name)
        return self.wait(request)

    def key_in(self, texts):
        """Type into the grid, with Enter after each cell. `texts` is by role, or by cell; a cell
        that it leaves out, or that was not asked for again, keeps what it has."""
        request, entries = self.request, dict(self.wizard.view.grid.entries)
        for cell, entry in entries.items():
            text = texts.get(cell.key, texts.get(cell.role))
            if text is not None and not (request.again and entry.text()):
                self.type(entry, text)
                last = entry
        self.qtbot.keyClick(last, Qt.Key.Key_Return)
        return self.wait(request)

    def run_until(self, stop=lambda request: False, answers=None, typed=None):
        """Go step by step: forms from `answers`, typed readings from `typed(request)`, and the
        rest by the automatic operator or, with no virtual bench, by confirming it."""
        request = self.wait()
        while request is not None and not stop(request):
            findings = getattr(request, "findings", ())
            assert not findings, (request.step.title, findings)
            assert not isinstance(request, FailedRequest)
            if isinstance(request, TypeRequest):
                request = self.key_in(typed(request))
            elif isinstance(request, FormRequest):
                self.fill(answers or {})
                request = self.act()
            else:
                if isinstance(request, TuneRequest) and request.typed:
                    type_readings(self, request, typed(request))
                request = self.act("auto" if self.wizard.panel else "next")
        return request

    def run_to_result(self, method, answers=None):
        """Fill the forms by keys, let the operator do the rest, and give the finished run."""
        self.start(method)
        request = self.run_until(lambda r: not isinstance(r, FormRequest), answers)
        if request is not None:
            self.click("auto-all")
            self.qtbot.waitUntil(
                lambda: self.finished or bool(getattr(self.request, "findings", ())),
                timeout=TIMEOUT_MS,
            )
        assert self.finished, (self.request.step, self.request.findings)
        return self.wizard.run

    def assert_true_result(self):
        """The last point's headline holds the virtual bench's truth, and nothing was harmed."""
        name, figure = next(iter(self.wizard.run.points[-1].result.results.items()))
        assert abs(figure.value - self.virtual.truth()[name]) <= figure.limit
        assert_unharmed(self.virtual)
        return name

    def select_step(self, key):
        if not self.wizard.sidebar.isVisible():
            self.click("steps")
        steps = self.wizard.sidebar.steps
        steps.scrollToItem(steps.item_of(key))
        centre = steps.visualItemRect(steps.item_of(key)).center()
        self.qtbot.mouseClick(steps.viewport(), Qt.MouseButton.LeftButton, pos=centre)

    def will_pick(self, path):
        """What the next file chooser returns."""
        for name in ("getSaveFileName", "getOpenFileName"):
            self._monkeypatch.setattr(QFileDialog, name, lambda *_: (str(path), ""))

    def save_pdf(self, path):
        self.click("to-certificate")
        self.will_pick(path)
        with self.qtbot.waitSignal(self.wizard.result.certificate.saved, timeout=TIMEOUT_MS):
            self.click("save-pdf")
        return path
