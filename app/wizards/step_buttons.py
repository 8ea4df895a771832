"""The replies that the open request takes, as a row of buttons."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QWidget

from app.running.requests import (
    FailedRequest,
    FormRequest,
    HandsRequest,
    LiveRequest,
    Reconnect,
    Redo,
    Reply,
    Request,
    SetTarget,
    TypeRequest,
    Waive,
)
from core.errors import InputError
from core.procedure.goals import Extremes
from core.procedure.steps import Read, Tune, Zero, waivable
from core.quantities.display import format_quantity
from core.quantities.kinds import Kind
from core.quantities.parse import parse_power
from widgets.controls import button, column, label, row
from widgets.quantity_field import QuantityField


class StepButtons(QWidget):
    """A reason is asked for in line, since a dialog would cover RF OFF while RF is on."""

    def __init__(self, go_on: Callable[[], None], reply: Callable[[Reply], None]) -> None:
        super().__init__()
        self.titles: Mapping[str, str] = {}
        """Of the steps, by key."""
        self._reply = reply
        self._cure = ""
        self.primary = button("", go_on, name="next", look="primary")
        self.primary.setMinimumSize(170, 36)
        self.diagram = button("Show the diagram", lambda: None, name="diagram")
        self.diagram.setCheckable(True)
        self._reconnect = button("Check connections", lambda: reply(Reconnect()), name="reconnect")
        self._redo = button("", lambda: reply(Redo(self._cure)), name="redo-cure")
        self._waive = button("Waive…", self._ask_reason, name="waive")
        self._reason = QLineEdit(placeholderText="The certificate shows this reason")
        self._reason.setObjectName("reason")
        self._waiver = QWidget()
        confirm = button("Go on with this reason", self._send_waiver, name="confirm-waiver")
        self._waiver.setLayout(row(label("Why is this acceptable?"), self._reason, confirm))
        self._target = QuantityField(Kind.POWER)
        self._target.edit.setObjectName("target")
        self._target.reading.setWordWrap(False)
        self._levelling = QWidget()
        level = button("Set the level", self._send_target, name="set-target")
        self._levelling.setLayout(line := row(label("Target"), self._target, level, None))
        for index in (0, 2):
            if (item := line.itemAt(index)) is not None and (widget := item.widget()) is not None:
                widget.setFixedHeight(self._target.edit.sizeHint().height() + 2)
                line.setAlignment(widget, Qt.AlignmentFlag.AlignTop)
        others = self._reconnect, self._redo, self._waive
        buttons = row(self.diagram, None, *others, self.primary)
        self.setLayout(column(self._levelling, self._waiver, buttons))
        self.offer(None)

    def offer(self, request: Request | None) -> None:
        failed = request if isinstance(request, FailedRequest) else None
        plain = FormRequest | TypeRequest | HandsRequest | LiveRequest | FailedRequest
        tuning = request.step if request and not isinstance(request, plain) else None
        has_target = isinstance(tuning, Tune) and not isinstance(tuning.goal, Extremes)
        self.primary.setEnabled(request is not None)
        self.primary.setText(f"{_action(request)}  ⏎")
        self.diagram.hide()
        self.diagram.setChecked(False)
        self.diagram.setVisible(tuning is not None)
        findings = request.findings if isinstance(request, FormRequest | FailedRequest) else ()
        self._waive.setVisible(has_target or waivable(findings))
        self._reconnect.setVisible(
            failed is not None and isinstance(failed.step, Read | Tune | Zero)
        )
        cures = [f.redo for f in failed.findings if f.redo in self.titles] if failed else []
        self._cure = next(iter(cures), "")
        self._redo.setText(f"Redo: {self.titles.get(self._cure, '').replace('&', '&&')}")
        self._redo.setVisible(bool(cures))
        self._waiver.hide()
        target_w = request.target_w if isinstance(request, LiveRequest) else None
        self._levelling.setVisible(target_w is not None)
        if target_w is not None:
            self._target.setText(format_quantity(target_w, "W", 5))

    def take_enter(self) -> bool:
        """Enter in one of this row's own entries belongs to that entry."""
        if self._reason.hasFocus():
            self._send_waiver()
        elif self._target.edit.hasFocus():
            self._send_target()
        else:
            return False
        return True

    def _ask_reason(self) -> None:
        self._reason.clear()
        self._waiver.show()
        self._reason.setFocus()

    def _send_waiver(self) -> None:
        if reason := self._reason.text().strip():
            self._reply(Waive(reason))
        else:
            self._reason.setFocus()

    def _send_target(self) -> None:
        try:
            self._reply(SetTarget(parse_power(self._target.text())))
        except InputError:
            # The entry is already saying what is wrong with it.
            self._target.setFocus()


def _action(request: Request | None) -> str:
    match request:
        case HandsRequest():
            return request.confirmation
        case LiveRequest() | TypeRequest():
            return "Record"
        case FailedRequest():
            return "Try again"
    return "Next"
