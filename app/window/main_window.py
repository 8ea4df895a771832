"""The main window: the top bar over one page at a time. Pages are built when first shown."""

from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, cast

from PySide6.QtCore import QByteArray, QSize, Qt, QUrl
from PySide6.QtGui import QCloseEvent, QDesktopServices, QIcon, QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QApplication,
    QMainWindow,
    QMenu,
    QWidget,
)

from app.log import log_path
from app.running.requests import Pause
from app.session import Session
from app.store.errors import StoreError
from app.store.store import Store
from app.window import dialogs, topics
from app.window.before_a_run import BeforeARun
from app.window.home import HomePage
from app.window.pages import PageRoom
from app.window.runs import RunOpener
from app.window.top_bar import RF_OFF_KEY, TopBar
from core.methods.registry import find_method
from core.records.bench import VIRTUAL_BENCH
from core.records.run import Run
from hardware.guard import RFState
from resources import FOLDER
from widgets.controls import column, confirm
from widgets.interpreter import favour_this_thread

if TYPE_CHECKING:
    from app.pages.benches.page import BenchesPage
    from app.pages.records.page import RecordsPage
    from app.wizards.page import WizardPage

_PAGES = {
    "home": "Home",
    "run": "Run",
    "records": "Records",
    "equipment": "Equipment",
    "benches": "Benches",
    "laboratory": "Laboratory",
    "tuning": "Live tuning",
}
_GEOMETRY = "window geometry"
_FRAME = QSize(0, 32)
"""The title bar, which is not yet known when the window is first sized."""
_CLOSING = "Wavebench will quit as soon as RF is off. The run is kept, to be resumed from Home."
_PRACTICE = (
    "You are on the virtual bench: nothing is connected, nothing can be harmed, and every result "
    "is marked SIMULATED. Start a method. Enter goes on, F5 does a step for you, and F6 finishes "
    "the run. For real work, choose another bench at the top."
)


class MainWindow(QMainWindow):
    def __init__(self, store: Store) -> None:
        super().__init__()
        self.setWindowTitle("Wavebench")
        self.setWindowIcon(QIcon(str(FOLDER / "icon.svg")))
        favour_this_thread(self)
        self.session = Session(store)
        self.pages: dict[str, QWidget] = {}
        self.current = "home"
        self._store = store
        self._closing = False
        self._run_simulated = False
        self._preparing = False
        self._runs = RunOpener(self, self.session, self._show_wizard)
        self.room = PageRoom()
        self.bar = TopBar(self.session, _PAGES, self.go, self._help_menu())
        self.bar.tabs["run"].hide()
        self.setCentralWidget(centre := QWidget())
        centre.setLayout(layout := column(self.bar, self.room))
        layout.setSpacing(0)
        layout.setStretch(1, 1)
        for number, key in enumerate(_PAGES, 1):
            self.bar.tabs[key].setShortcut(f"Ctrl+{number}")
        self._add_keys(self)
        cast(QApplication, QApplication.instance()).focusChanged.connect(self._cover_dialog)
        self.session.changed.connect(self._session_changed)
        self.resize(QSize(1340, 690).boundedTo(self.screen().availableSize() - _FRAME))
        self.restoreGeometry(QByteArray.fromBase64(store.settings.get(_GEOMETRY, "").encode()))
        self.go("home")
        self._session_changed()
        self.session.secure_after_crash()

    @property
    def wizard(self) -> "WizardPage":
        return cast("WizardPage", self._page("run"))

    @property
    def before(self) -> BeforeARun:
        return cast(BeforeARun, self._page("before"))

    def go(self, key: str) -> None:
        if key == "home":
            # Whoever left the list of what is lacking, to put something right, comes back to it.
            self._preparing &= self.current != "before"
            key = "before" if self._preparing else key
        self._preparing |= key == "before"
        page = self._page(key)
        if refresh := getattr(page, "refresh", None):
            refresh()
        self.current = key
        self.room.show_page(page)
        tab = "home" if key == "before" else key
        self.bar.show_page(tab, self._run_simulated if key == "run" else None)

    def closeEvent(self, event: QCloseEvent) -> None:
        if self.session.active:
            # The window stays until the runner has RF off; it then closes by itself.
            event.ignore()
            if event.spontaneous() and "run" in self.pages and not self.wizard.may_leave("Quit"):
                return
            self._closing = True
            self.bar.notice.say(_CLOSING, "warning")
            if not self.session.source_is_manual:
                self.session.rf_off()
            elif self.session.rf is not RFState.OFF and self.bar.tabs["run"].isVisible():
                self.go("run")
            self.session.send(Pause())
            return
        self._closing = False
        self.bar.notice.say("")
        question = "RF off has not been confirmed, so RF may still be on. Close all the same?"
        if self.session.rf is RFState.ALARM and not confirm(self, question, "Close"):
            event.ignore()
            return
        benches = cast("BenchesPage | None", self.pages.get("benches"))
        question = "A bench has changes that are not saved. Close, and lose them?"
        if benches and benches.has_unsaved_changes and not confirm(self, question, "Close"):
            event.ignore()
            self.go("benches")
            return
        event.accept()
        geometry = bytes(self.saveGeometry().toBase64().data()).decode()
        # A full disk must not keep the window open for the sake of its position.
        with suppress(StoreError):
            self._store.settings.put(_GEOMETRY, geometry)

    def _page(self, key: str) -> QWidget:
        if key not in self.pages:
            self.pages[key] = self._build(key)
            self.pages[key].setParent(self.room.widget())
        return self.pages[key]

    def _build(self, key: str) -> QWidget:
        match key:
            case "home":
                home = HomePage(self._store)
                home.start.connect(lambda method: self.before.look_first(find_method(method)))
                home.prepare.connect(partial(self.go, "before"))
                home.walk_through.connect(partial(self._read, topics.WALK_THROUGH))
                home.open_run.connect(self._open)
                home.open_worksheet.connect(self._runs.open_worksheet)
                home.verify.connect(self._verify)
                return home
            case "before":
                before = BeforeARun(self.session)
                before.start.connect(self._runs.start)
                before.go.connect(self.go)
                before.read.connect(self._read)
                before.left.connect(partial(self.go, "home"))
                before.needed.connect(partial(self.go, "before"))
                return before
            case "run":
                from app.wizards.page import WizardPage

                wizard = WizardPage(self.session)
                wizard.left.connect(self._leave_wizard)
                wizard.reopen.connect(self._runs.open)
                wizard.repeat.connect(self._runs.repeat)
                return wizard
            case "records":
                from app.pages.records.page import RecordsPage

                records = RecordsPage(self._store)
                records.open_run.connect(self._open)
                records.repeat_run.connect(self._runs.repeat)
                records.verify_requested.connect(self._verify)
                records.restored.connect(self.bar.list_benches)
                records.set_run_active(self.session.active)
                return records
            case "equipment":
                from app.pages.equipment.page import EquipmentPage

                return EquipmentPage(self._store)
            case "benches":
                from app.pages.benches.page import BenchesPage

                benches = BenchesPage(self._store, self.session)
                benches.changed.connect(self.bar.list_benches)
                return benches
            case "laboratory":
                from app.pages.laboratory.page import LaboratoryPage

                return LaboratoryPage(self._store)
        from app.wizards.live_tuning import LiveTuningPage

        return LiveTuningPage(self.session)

    def _open(self, run_id: str) -> None:
        running = self.wizard.run if self.session.active and "run" in self.pages else None
        if running is not None and running.id == run_id:
            self.go("run")
        else:
            self._runs.open(run_id)

    def _show_wizard(self, run: Run) -> "WizardPage":
        self._run_simulated, self._preparing = run.simulated, False
        self.bar.tabs["run"].show()
        self.go("run")
        return self.wizard

    def _leave_wizard(self) -> None:
        self.bar.tabs["run"].hide()
        self.go("home")

    def _session_changed(self) -> None:
        practising = self.session.bench == VIRTUAL_BENCH
        cast(HomePage, self.pages["home"]).notice.say(_PRACTICE if practising else "")
        if self.current == "before":
            self.before.refresh()
        if "records" in self.pages:
            cast("RecordsPage", self.pages["records"]).set_run_active(self.session.active)
        if self._closing and not self.session.active:
            self.close()

    def _verify(self) -> None:
        from app.pages.certificate.verify_dialog import VerifyDialog

        dialog = VerifyDialog(self)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.open()

    def _help_menu(self) -> QMenu:
        menu = QMenu(self)
        menu.addAction("Help for this step or page\tF1", partial(self._help, self))
        for title, topic in (
            ("Walk-through: a first real calibration", topics.WALK_THROUGH),
            ("Glossary", topics.GLOSSARY),
        ):
            menu.addAction(title, partial(self._read, topic))
        menu.addAction("What a real calibration still needs…", partial(self.go, "before"))
        menu.addSeparator()
        log = QUrl.fromLocalFile(log_path())
        menu.addAction("Open the log file", lambda: QDesktopServices.openUrl(log))
        menu.addAction("About Wavebench", lambda: dialogs.show_about(self))
        return menu

    def _help(self, window: QWidget) -> None:
        topic, note = topics.topic_of(window), ""
        if not topic and self.current == "run":
            topic, note = topics.topic_in(self.wizard)
        topic = topic or topics.topic_of(self.pages[self.current]) or topics.WALK_THROUGH
        self._read(topic, note, window)

    def _read(self, topic: str, note: str = "", over: QWidget | None = None) -> None:
        from app.window.manual_window import ManualWindow

        ManualWindow.over(over or self).show_topic(topic, note)

    def _add_keys(self, window: QWidget) -> None:
        QShortcut(QKeySequence("F1"), window).activated.connect(partial(self._help, window))
        shortcut = QShortcut(window)
        shortcut.setObjectName("rf-off-key")
        shortcut.setKey(RF_OFF_KEY)
        shortcut.activated.connect(self.session.rf_off)

    def _cover_dialog(self, _: QWidget | None, focused: QWidget | None) -> None:
        """A dialog blocks the main window's keys, so each one gets RF OFF and F1 of its own."""
        if focused is not None:
            window = focused.window()
            direct = Qt.FindChildOption.FindDirectChildrenOnly
            if window.findChild(QShortcut, "rf-off-key", direct) is None:
                self._add_keys(window)
