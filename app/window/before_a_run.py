"""Takes the place of Home to show what a method still lacks, with the way to each remedy."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame, QGridLayout, QScrollArea, QWidget

from app.session import Session
from app.window import checklist
from app.window.checklist import Item
from app.window.topics import WALK_THROUGH
from core.methods.method import Method
from core.methods.registry import METHODS
from core.records.equipment import EquipmentKind
from hardware.bench import is_simulated
from widgets.background import Job, run_in_background
from widgets.controls import Notice, button, card, column, label, row
from widgets.forgiving import ChoiceBox, PressGate

_LACKING = (
    "You can start all the same, and add equipment from the wizard. What is still missing at the "
    "end has to be supplied, or waived with a reason, before a certificate is issued."
)
_READY = "Nothing here is lacking. The wizard checks the entries against your frequencies."


class BeforeARun(QWidget):
    start = Signal(str)
    go = Signal(str)
    read = Signal(str)
    left = Signal()
    needed = Signal()
    """`look_first` has found that something is lacking."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._job: Job | None = None
        self._gate = PressGate()
        self.items: list[Item] = []
        self.methods = ChoiceBox()
        self.methods.setAccessibleName("Method")
        self.methods.addItems([method.title for method in METHODS])
        self.methods.activated.connect(self.refresh)
        self._measures, self._verdict = label(look="muted", wrap=True), Notice()
        self._scroll = QScrollArea(widgetResizable=True)
        self._scroll.setFrameShape(QFrame.Shape.NoFrame)
        self._start = button("Start", self._begin, name="start-run", look="primary")
        self._start.setAutoDefault(True)
        walk = button("Read the walk-through", partial(self.read.emit, WALK_THROUGH), name="walk")
        top = row(label("Before a real calibration by", "title"), self.methods, None, walk)
        bottom = row(button("Back", self.left.emit, name="back-home"), None, self._start)
        self.setLayout(column(top, self._measures, self._scroll, self._verdict, bottom, margin=14))

    @property
    def method(self) -> Method:
        return METHODS[self.methods.currentIndex()]

    def look_first(self, method: Method) -> None:
        """Start at once where the bench is simulated or nothing is lacking."""

        def decide() -> None:
            known = checklist.has_been_run(self._session.store, method)
            if all(item.met or (known and item.stage == "Equipment") for item in self.items):
                self.start.emit(method.key)
            else:
                self._gate.shown()
                self.needed.emit()
                self._start.setFocus()

        if self._session.active or is_simulated(self._session.bench, method.roles):
            self.start.emit(method.key)
        else:
            self.methods.setCurrentIndex(METHODS.index(method))
            self._look(decide)

    def refresh(self) -> None:
        self._look(lambda: None)

    def _look(self, then: Callable[[], None]) -> None:
        store, method = self._session.store, self.method

        def show(equipment: list[Item]) -> None:
            bench = checklist.bench_items(store, method, self._session.bench)
            self.items = [checklist.laboratory_item(store), *equipment, *bench]
            self._show()
            then()

        def failed(message: str) -> None:
            self._verdict.say(message, "bad")
            self.needed.emit()

        if self._job is not None:
            self._job.cancel()
        self._job = run_in_background(
            self, lambda _: checklist.equipment_items(store, method), show, failed
        )

    def _show(self) -> None:
        self._measures.setText(f"{self.method.measures} The equipment is that of its usual set-up.")
        grid = QGridLayout()
        grid.setColumnStretch(2, 1)
        grid.setHorizontalSpacing(12)
        grid.setVerticalSpacing(4)
        stages = list(dict.fromkeys(item.stage for item in self.items))
        for line, item in enumerate(self.items):
            if not line or item.stage != self.items[line - 1].stage:
                heading = f"{stages.index(item.stage) + 1}  {item.stage}"
                grid.addWidget(label(heading, "heading"), line, 0)
            grid.addWidget(label(*(("✓", "good") if item.met else ("⚠", "warning"))), line, 1)
            grid.addWidget(label(item.text, wrap=True), line, 2)
            if isinstance(item.remedy, EquipmentKind):
                text, act = f"Add {item.remedy}…", partial(self._add, item.remedy)
            else:
                text, act = f"Open {item.remedy.title()}", partial(self.go.emit, item.remedy)
            grid.addWidget(button(text, act, name=f"mend-{item.remedy}"), line, 3)
        content = QWidget()
        content.setLayout(column(card(grid), None))
        self._scroll.setWidget(content)
        ready = all(item.met for item in self.items)
        self._verdict.say(*((_READY, "good") if ready else (_LACKING, "info")))
        practice = is_simulated(self._session.bench, self.method.roles)
        self._start.setText(
            "Start a practice run" if practice else "Start" if ready else "Start all the same"
        )

    def _begin(self) -> None:
        if self._gate.admits():
            self.start.emit(self.method.key)

    def _add(self, kind: EquipmentKind) -> None:
        from app.pages.equipment.dialog import EquipmentDialog

        EquipmentDialog(self._session.store, kind, self).ask()
        self.refresh()
