"""A finished step, with what was read or answered at it."""

from collections.abc import Callable, Mapping

from PySide6.QtWidgets import QWidget

from app.running.requests import Correct, Diversion
from app.wizards.grid.view import ReadingGrid
from core.procedure.fields import Choice
from core.procedure.goals import Extremes
from core.procedure.progress import attempts_of
from core.procedure.roles import Role
from core.procedure.steps import Ask, Done, Read, Step, Tune
from core.quantities.display import format_quantity
from core.records.attempt import Attempt
from widgets.controls import Notice, button, column, label, row
from widgets.text_table import TextTable


class ReviewView(QWidget):
    def __init__(self, divert: Callable[[Diversion], None], back: Callable[[], None]) -> None:
        super().__init__()
        self.grid = ReadingGrid(divert)
        self.table = TextTable[tuple[str, str]](
            "what was recorded", {"": lambda entry: entry[0], "Recorded": lambda entry: entry[1]}
        )
        self._key = ""
        self._title, self._when, self._notice = label(look="title"), label(look="muted"), Notice()
        self._correct = button(
            "Correct a typed value…", lambda: divert(Correct(self._key)), name="correct"
        )
        self.back = button("Back  ⏎", back, name="back", look="primary")
        self.back.setMinimumSize(170, 36)
        buttons = row(None, self._correct, self.back)
        heading = row(self._title, None, self._when)
        self.setLayout(column(heading, self.grid, self.table, self._notice, buttons))

    def show_step(self, step: Step, done: Done, roles: Mapping[str, Role], *, locked: bool) -> None:
        attempts, self._key = attempts_of(step, done), step.key
        typed = {r.role for attempt in attempts for r in attempt.readings if r.typed}
        self._title.setText(step.title)
        self._when.setText(f"Done {attempts[-1].started:%Y-%m-%d %H:%M}")
        self.grid.setVisible(isinstance(step, Read))
        self.table.setVisible(not isinstance(step, Read))
        self._correct.setVisible(bool(typed) and not locked and not isinstance(step, Read))
        remarks: list[str] = []
        if isinstance(step, Read):
            self.grid.locked = locked
            self.grid.show_step(step, done, roles, typed)
        else:
            (attempt,) = attempts
            self.table.show_rows(_recorded(step, attempt, roles))
            remarks += [*attempt.findings, attempt.waiver and f"Kept: {attempt.waiver}"]
            remarks += [attempt.correction and f"Corrected: {attempt.correction}"]
        self._notice.say("\n".join(filter(None, remarks)), "warning")


def _recorded(step: Step, attempt: Attempt, roles: Mapping[str, Role]) -> list[tuple[str, str]]:
    rows = []
    for field in step.fields if isinstance(step, Ask) else ():
        if answer := attempt.answers.get(field.key):
            if field.key in attempt.equipment:
                answer = attempt.equipment[field.key].name
            rows.append(
                (
                    field.label,
                    field.options.get(answer, answer) if isinstance(field, Choice) else answer,
                )
            )
    extremes = isinstance(step, Tune) and isinstance(step.goal, Extremes)
    if (tuning := attempt.tuning) is not None and tuning.depth_db is not None:
        rows.append(("Null depth", f"{'over ' * tuning.at_noise_floor}{tuning.depth_db:.1f} dB"))
    elif tuning is not None and tuning.flatness is not None and not extremes:
        rows.append(("Flatness", f"{100 * tuning.flatness:.3g} %"))
    for reading in attempt.readings:
        name = ", ".join(filter(None, (roles[reading.role].label, reading.tag)))
        rows.append((name, format_quantity(reading.value, reading.unit)))
    return rows or [("Confirmed", "Nothing is read at this step.")]
