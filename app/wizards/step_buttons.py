"""The replies that the open request takes, as a row of buttons."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from app.running.requests import (
    Accept,
    FailedRequest,
    FormRequest,
    HandsRequest,
    LiveRequest,
    PointRequest,
    Reconnect,
    Redo,
    Reply,
    Request,
    SetTarget,
    Trim,
    TypeRequest,
    Waive,
)
from core.errors import InputError
from core.procedure.goals import Extremes
from core.procedure.steps import Finding, Read, Tune, Zero, waivable
from core.quantities.display import format_quantity
from core.quantities.kinds import Kind
from core.quantities.parse import parse_power
from core.records.equipment import Equipment
from widgets.controls import button, column, label, row
from widgets.quantity_field import QuantityField

_LONGEST_NAME = 24


class StepButtons(QWidget):
    """A reason is asked for in line, since a dialog would cover RF OFF while RF is on."""

    def __init__(
        self,
        go_on: Callable[[], None],
        reply: Callable[[Reply], None],
        open_entry: Callable[[Equipment], None],
    ) -> None:
        super().__init__()
        self.titles: Mapping[str, str] = {}
        """Of the steps, by key."""
        self._reply, self._open_entry = reply, open_entry
        self._cure = ""
        self._entry: Equipment | None = None
        self.primary = button("", go_on, name="next", look="primary")
        self.primary.setMinimumSize(130, 36)
        self.diagram = button("Diagram", lambda: None, name="diagram")
        self.diagram.setCheckable(True)
        self._reconnect = button("Reconnect…", lambda: reply(Reconnect()), name="reconnect")
        self._reconnect.setToolTip("Go over the connections, and take their readings again")
        self._redo = button("", lambda: reply(Redo(self._cure)), name="redo-cure")
        self._open = button("", self._open_named_entry, name="open-entry")
        self._trim = button("Trim the level", lambda: reply(Trim()), name="trim")
        self._leave = button("Leave it as it was", lambda: reply(Accept()), name="leave-as-is")
        self._waive = button("Waive…", self._ask_reason, name="waive")
        self._reason = QLineEdit(placeholderText="The certificate shows this reason")
        self._reason.setObjectName("reason")
        self._onward = QCheckBox("Later points too")
        self._onward.setObjectName("onward")
        self._waiver = QWidget()
        confirm = button("Go on", self._send_waiver, name="confirm-waiver")
        why = label("Why is this acceptable?")
        self._waiver.setLayout(row(why, self._reason, self._onward, confirm))
        self.correction = QLineEdit(placeholderText="The record keeps this, and both values")
        self.correction.setObjectName("correction")
        self._correcting = QWidget()
        self._correcting.setLayout(row(label("Why is it being changed?"), self.correction))
        self._levelling = self._target_row()
        others = self._open, self._reconnect, self._redo, self._trim, self._leave, self._waive
        buttons = row(self.diagram, None, *others, self.primary)
        self.setLayout(column(self._levelling, self._correcting, self._waiver, buttons))
        self.offer(None)

    def offer(self, request: Request | None, entry: Equipment | None = None) -> None:
        """`entry` is the one of the register that the request's findings are about."""
        step, findings = request.step if request else None, findings_of(request)
        typed = request if isinstance(request, TypeRequest) else None
        correcting = typed is not None and typed.correcting
        tuning = request is not None and is_tuning(request)
        has_target = tuning and isinstance(step, Tune) and not isinstance(step.goal, Extremes)
        self.primary.setEnabled(request is not None)
        self.primary.setVisible(not (isinstance(request, HandsRequest) and request.rf_off))
        self.name_action(_action(request))
        self.diagram.hide()
        self.diagram.setChecked(False)
        self.diagram.setVisible(tuning or (isinstance(step, Read) and not findings))
        self._waive.setVisible(has_target or waivable(findings))
        self._onward.setChecked(False)
        several = isinstance(step, Read) and len(step.points) > 1
        self._onward.setVisible(several and isinstance(request, FailedRequest))
        at_the_bench = bool(findings) and not correcting and not isinstance(request, FormRequest)
        self._reconnect.setVisible(at_the_bench and isinstance(step, Read | Tune | Zero))
        cures = [f.redo for f in findings if f.redo in self.titles and not correcting]
        self._cure, self._entry = next(iter(cures), ""), entry
        self._redo.setText(f"Redo: {_short(self.titles.get(self._cure, ''))}")
        self._redo.setVisible(bool(cures))
        self._open.setText(f"Open {_short(entry.name)}…" if entry else "")
        self._open.setVisible(entry is not None)
        self._trim.setVisible(typed is not None and typed.may_trim)
        self._leave.setVisible(correcting)
        self._correcting.setVisible(correcting)
        if typed and correcting and not (findings or typed.again):
            self.correction.clear()
        self._waiver.hide()
        target_w = request.target_w if isinstance(request, LiveRequest) else None
        self._levelling.setVisible(target_w is not None)
        if target_w is not None:
            self._target.setText(format_quantity(target_w, "W", 5))

    def name_action(self, action: str) -> None:
        self.primary.setText(f"{action}  ⏎")

    def take_enter(self) -> bool:
        """Enter in one of this row's own entries belongs to that entry."""
        if self._reason.hasFocus():
            self._send_waiver()
        elif self._target.edit.hasFocus():
            self._send_target()
        else:
            return False
        return True

    def _target_row(self) -> QWidget:
        self._target = QuantityField(Kind.POWER)
        self._target.edit.setObjectName("target")
        self._target.reading.setWordWrap(False)
        name, level = label("Target"), button("Set the level", self._send_target, name="set-target")
        levelling = QWidget()
        levelling.setLayout(line := row(name, self._target, level, None))
        for widget in (name, level):
            widget.setFixedHeight(self._target.edit.sizeHint().height() + 2)
            line.setAlignment(widget, Qt.AlignmentFlag.AlignTop)
        return levelling

    def _open_named_entry(self) -> None:
        if self._entry is not None:
            self._open_entry(self._entry)

    def _ask_reason(self) -> None:
        self._reason.clear()
        self._waiver.show()
        self._reason.setFocus()

    def _send_waiver(self) -> None:
        if reason := self._reason.text().strip():
            self._reply(Waive(reason, self._onward.isChecked()))
        else:
            self._reason.setFocus()

    def _send_target(self) -> None:
        try:
            self._reply(SetTarget(parse_power(self._target.text())))
        except InputError:
            # The entry is already saying what is wrong with it.
            self._target.setFocus()


def findings_of(request: Request | None) -> tuple[Finding, ...]:
    return (
        request.findings if isinstance(request, FormRequest | TypeRequest | FailedRequest) else ()
    )


def is_tuning(request: Request) -> bool:
    return not isinstance(request, FormRequest | HandsRequest | PointRequest | FailedRequest)


def _short(name: str) -> str:
    cut = name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…"
    return cut.replace("&", "&&")


def _action(request: Request | None) -> str:
    match request:
        case HandsRequest():
            return request.confirmation
        case TypeRequest(correcting=True):
            return "Correct it"
        case PointRequest():
            return "Record"
        case FailedRequest():
            return "Try again"
    return "Next"
