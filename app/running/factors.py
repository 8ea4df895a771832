"""Settles whether each meter applies its sensor's factor, so that it is applied exactly once."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from app.running.context import StepContext
from app.running.journal import Journal
from core.procedure.fields import Choice
from core.procedure.steps import Ask, Finding, Read, Step
from core.records.attempt import Attempt
from core.records.equipment import Equipment
from core.records.instruments import SensorFactor

_ANSWERS = {
    "no": "No: it is set to 100 %, or has no such setting",
    "yes": "Yes: at each frequency, from its sensor, a table or its dial",
}
_BY_TECHNICIAN, _BY_REGISTER = "the technician says so", "its entry in the register says so"


def question_key(role: str) -> str:
    return f"{role}_applies_factor"


class Factors:
    """The meter is asked, and the technician where the meter cannot be."""

    def __init__(self, context: StepContext, journal: Journal) -> None:
        self._context, self._bench, self._journal = context, context.bench, journal
        self._told: dict[str, SensorFactor] = {}
        """By role, what the meters of the form on the screen have said."""

    def with_questions(self, step: Ask) -> tuple[Ask, dict[str, str]]:
        """The form with a question for each meter that cannot say, and any earlier answers."""
        self._told = {role: self._ask_meter(step, role) for role in step.factors}
        unknown = [role for role, factor in self._told.items() if factor.applied is None]
        last = self._journal.forms.get(step.key)
        answers = {
            question_key(role): "yes" if factor.applied else "no"
            for role, factor in (last.factors if last else {}).items()
            if factor.because == _BY_TECHNICIAN
        }
        fields = list(step.fields)
        for role in unknown:
            # Beside the sensor that it is about, and shown only with it.
            pick = next((field for field in step.fields if field.key == step.factors[role]), None)
            place = fields.index(pick) + 1 if pick else len(fields)
            fields.insert(place, replace(self._question(role), when=pick.when if pick else None))
        return replace(step, fields=tuple(fields)), answers

    def settle(
        self, step: Ask, attempt: Attempt, answers: Mapping[str, str]
    ) -> tuple[Attempt, list[Finding]]:
        """The attempt with its factors, and with its copies of the entries made to agree."""
        factors, equipment, findings = {}, dict(attempt.equipment), []
        for role, pick in step.factors.items():
            entry, answer = equipment.get(pick), answers.get(question_key(role), "")
            if pick and entry is None:
                continue
            factor = self._told[role]
            # The meter may have been put right since the form came up.
            if factor.applied is not None and (now := self._ask_meter(step, role)).because:
                factor = now
            if factor.applied is None and answer in _ANSWERS:
                factor = SensorFactor(applied=answer == "yes", because=_BY_TECHNICIAN)
            elif factor.applied is None and entry is not None and entry.meter_applies_factor:
                factor = SensorFactor(applied=True, because=_BY_REGISTER)
            elif factor.applied is None:
                message = (
                    f"{self._label(role)}: Say whether it applies its sensor's calibration factor. "
                    "Look at its display, or its CAL FACTOR setting."
                )
                findings.append(Finding(message, field=question_key(role)))
                continue
            factors[role] = factor
            if entry is not None:
                equipment[pick] = as_used(entry, factor)
        return attempt.model_copy(update={"factors": factors, "equipment": equipment}), findings

    def changed(self, step: Read, plan: Sequence[Step]) -> list[Finding]:
        """Objects to the readings just taken, if a meter is no longer as its form found it."""
        findings = []
        for form in plan:
            if not isinstance(form, Ask) or (done := self._journal.done.get(form.key)) is None:
                continue
            for role in form.factors.keys() & set(step.roles):
                now, then = self._last_read(role), _applied(done, role, form.factors[role])
                if None not in (now.applied, then) and now.applied != then:
                    message = (
                        f'{self._label(role)} is not as it was at "{form.title}". {now.sentence} '
                        "Put its sensor and its sensor table back and retry, or confirm that form "
                        "again, which starts the readings afresh."
                    )
                    findings.append(Finding(message, redo=form.key))
                elif now.one_frequency and len(_frequencies(plan)) > 1:
                    message = (
                        f"{self._label(role)} applies one calibration factor, and this run has "
                        "several frequencies. Pause, set its factor to 100 % on the Benches page, "
                        "and resume."
                    )
                    findings.append(Finding(message))
        return findings

    def _ask_meter(self, step: Ask, role: str) -> SensorFactor:
        # A form that is corrected next week is about the meter as it was on the day.
        before = self._journal.done.get(step.key)
        then = before.factors.get(role) if before else None
        if then is None:
            return self._context.gauges.sensor_factor(role)
        if (now := self._last_read(role)).applied not in (None, then.applied):
            return now
        return SensorFactor() if _on_trust(then) else then

    def _last_read(self, role: str) -> SensorFactor:
        state = self._bench.states.get(role)
        return state.factor if state and state.factor else SensorFactor()

    def _question(self, role: str) -> Choice:
        return Choice(
            key=question_key(role),
            label=f"{self._label(role)} applies a factor",
            options=_ANSWERS,
            help="Does the meter itself correct its readings by its sensor's calibration factor?",
        )

    def _label(self, role: str) -> str:
        return self._bench.roles[role].label


def as_used(entry: Equipment, factor: SensorFactor) -> Equipment:
    """The run's copy of an entry. What a meter applies is a calibration factor, unless the entry
    expected it to apply one and names the kind."""
    if factor.applied and not entry.meter_applies_factor:
        entry = entry.model_copy(update={"factor_kind": "calibration-factor"})
    return entry.model_copy(update={"meter_applies_factor": bool(factor.applied)})


def meters_changed(before: Attempt, after: Attempt) -> bool:
    """Between two goes at a form. A statement that is put right changes no meter."""
    return any(
        then.applied != after.factors[role].applied and not _on_trust(then)
        for role, then in before.factors.items()
        if role in after.factors
    )


def _frequencies(plan: Sequence[Step]) -> set[float]:
    return {hz for step in plan if isinstance(step, Read) for hz in step.drive.frequencies_hz}


def _on_trust(factor: SensorFactor) -> bool:
    return factor.because in (_BY_TECHNICIAN, _BY_REGISTER)


def _applied(form: Attempt, role: str, pick: str) -> bool | None:
    if role in form.factors:
        return form.factors[role].applied
    # A form of version 1 went by the register alone.
    return form.equipment[pick].meter_applies_factor if pick in form.equipment else None
