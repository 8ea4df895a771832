"""What a method asks of the equipment register, found by filling its forms with their defaults."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime

from core.errors import InputError
from core.methods.method import Method
from core.procedure.fields import Choice, Field, Pick, shown
from core.procedure.forms import require_fit
from core.procedure.steps import Ask
from core.records.attempt import Attempt
from core.records.equipment import Equipment, EquipmentKind


@dataclass(frozen=True)
class Need:
    kind: EquipmentKind
    uses: tuple[str, ...]
    """The label of each field that asks for one."""
    fit: int
    """How many entries could serve."""
    doubts: tuple[str, ...]
    """Why each of the others could not serve a traceable certificate."""

    @property
    def met(self) -> bool:
        return self.fit >= len(self.uses)


def equipment_needs(method: Method, register: Sequence[Equipment], today: date) -> list[Need]:
    """For the usual set-up. Other answers may call for more, or for less."""
    picks = _usual_picks(method)
    needs = []
    for kind in dict.fromkeys(pick.kind for pick in picks):
        alike = [pick for pick in picks if pick.kind is kind]
        entries = (entry for entry in register if entry.serves_as(kind) and not entry.simulated)
        doubts = [_doubt(alike[0], entry, today) for entry in entries]
        uses = tuple(pick.label for pick in alike)
        needs.append(Need(kind, uses, doubts.count(""), tuple(filter(None, doubts))))
    return needs


def _usual_picks(method: Method) -> list[Pick]:
    """As far as the first form that picks: what follows it rests on the entries themselves."""
    done: dict[str, Attempt] = {}
    while True:
        steps = method.procedure.plan(done)
        form = next((s for s in steps if isinstance(s, Ask) and s.key not in done), None)
        if form is None:
            return []
        answers = {field.key: _usual(field) for field in form.fields}
        fields = shown(form.fields, answers)
        if picks := [f for f in fields if isinstance(f, Pick) and (f.required or f.missed)]:
            return picks
        done[form.key] = Attempt(
            step=form.key,
            title=form.title,
            started=datetime.now().astimezone(),
            answers={field.key: answers[field.key] for field in fields},
        )


def _usual(field: Field) -> str:
    return field.default or (next(iter(field.options)) if isinstance(field, Choice) else "")


def _doubt(pick: Pick, entry: Equipment, today: date) -> str:
    try:
        require_fit(pick, entry)
    except InputError as error:
        return str(error)
    if not entry.certificate.strip():
        return f"{entry.name} has no certificate number."
    if entry.due is None:
        return f"{entry.name} has no due date."
    return f"{entry.name} is overdue." if entry.due < today else ""
