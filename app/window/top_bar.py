"""What is always in view: the pages, the bench in use, the RF state and RF OFF."""

from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMenu, QPushButton, QSizePolicy, QWidget

from app.running.benches import all_benches, find_bench
from app.session import Session
from core.methods.registry import METHODS
from hardware.bench import is_simulated
from hardware.guard import RFState
from widgets.controls import Notice, button, column, label, row, set_look
from widgets.forgiving import ChoiceBox, PressGate

RF_OFF_KEY = "F12"
_RF = {
    RFState.UNKNOWN: ("RF unchecked", "rf-unknown"),
    RFState.OFF: ("○ RF is off", "rf-off"),
    RFState.ON: ("● RF IS ON", "rf-on"),
    RFState.ALARM: ("⚠ RF MAY BE ON", "rf-on"),
}
_ROLES = [role for method in METHODS for role in method.roles]


class _BenchBox(ChoiceBox):
    def __init__(self, refresh: Callable[[], None]) -> None:
        super().__init__()
        self.setObjectName("bench")
        self._refresh = refresh

    def showPopup(self) -> None:
        # `wavebench simulate` adds its bench from another process.
        self._refresh()
        super().showPopup()


class TopBar(QWidget):
    def __init__(
        self, session: Session, pages: Mapping[str, str], go: Callable[[str], None], menu: QMenu
    ) -> None:
        super().__init__()
        self._session = session
        self._run_simulated: bool | None = None
        self.tabs = {
            key: button(title, partial(go, key), name=f"page-{key}", look="page")
            for key, title in pages.items()
        }
        for tab in self.tabs.values():
            tab.setCheckable(True)
            # In a narrow window the tabs give way, and never RF OFF or the RF state.
            tab.setMinimumWidth(40)
        help_button = QPushButton("Help")
        help_button.setProperty("look", "page")
        help_button.setMenu(menu)
        self.simulated = label("SIMULATED", "simulated")
        self.simulated.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.benches = _BenchBox(self.list_benches)
        self.benches.setAccessibleName("Bench in use")
        self.benches.setToolTip("The bench in use")
        self.benches.setFixedWidth(140)
        self.benches.activated.connect(self._choose_bench)
        self.rf_state = label()
        self.rf_state.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Preferred)
        stop = button(f"RF OFF ({RF_OFF_KEY})", session.rf_off, name="rf-off", look="stop")
        stop.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Preferred)
        stop.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.alarm, self._alarm_text = QWidget(), label(look="alarm", wrap=True)
        by_hand = button("It is off now", self._confirm_off, name="off-by-hand")
        by_hand.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        by_hand.setMinimumHeight(44)
        self.alarm.setLayout(alarm := row(self._alarm_text, by_hand))
        alarm.setStretch(0, 1)
        tabs = row(*self.tabs.values(), help_button)
        tabs.setSpacing(0)
        bench = column(self.simulated, self.benches)
        bench.setSpacing(1)
        bar = row(tabs, None, bench, self.rf_state, stop)
        bar.setSpacing(6)
        self.notice = Notice()
        self._gate = PressGate()
        self.setLayout(layout := column(bar, self.alarm, self.notice))
        layout.setContentsMargins(8, 4, 8, 0)
        session.changed.connect(self._show_state)
        self.list_benches()

    def show_page(self, key: str, run_simulated: bool | None) -> None:
        """`run_simulated` is given where the page shows a run, whose mark outranks the bench's."""
        for each, tab in self.tabs.items():
            tab.setChecked(each == key)
        self._run_simulated = run_simulated
        self._show_state()

    def list_benches(self) -> None:
        setups = all_benches(self._session.store)
        self.benches.clear()
        self.benches.addItems([setup.name for setup in setups])
        if not self._session.active:
            name = self._session.bench.name
            self._session.use_bench(next((s for s in setups if s.name == name), setups[0]))
        self._show_state()

    def _confirm_off(self) -> None:
        if self._gate.admits():
            self._session.confirm_off_by_hand()

    def _choose_bench(self) -> None:
        self._session.use_bench(find_bench(self._session.store, self.benches.currentText()))

    def _show_state(self) -> None:
        session = self._session
        text, look = _RF[session.rf]
        self.rf_state.setText(text)
        set_look(self.rf_state, look)
        self.benches.setCurrentText(session.bench.name)
        self.benches.setEnabled(not session.active)
        simulated = self._run_simulated
        self.simulated.setVisible(
            is_simulated(session.bench, _ROLES) if simulated is None else simulated
        )
        self._alarm_text.setText(
            "RF MAY BE ON. Touch no connector, and switch the source off by hand. "
            + session.alarm_cause
        )
        if self.alarm.isHidden():
            self._gate.shown()
        self.alarm.setVisible(session.rf is RFState.ALARM)
