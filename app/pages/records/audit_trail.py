"""Every attempt of a run and its raw readings, superseded ones included."""

from PySide6.QtWidgets import QPlainTextEdit, QWidget

from app.certificate.departures import corrected, reading_text, role_labels
from core.procedure.doubts import doubtful
from core.quantities.display import format_frequency
from core.records.attempt import Attempt, AttemptStatus, Reading
from core.records.calibration import equipment_label
from core.records.instruments import ambient_text
from core.records.run import Run
from widgets.controls import column, row
from widgets.text_table import TextTable


class AuditTrail(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._labels: dict[str, str] = {}
        self._changes: dict[int, list[tuple[Reading, Reading]]] = {}
        self._doubts: dict[float, dict[str, None]] = {}
        self._attempts = TextTable[Attempt](
            "steps",
            {
                "Begun": lambda attempt: f"{attempt.started.astimezone():%Y-%m-%d %H:%M}",
                "Step": _step,
                "Outcome": self._outcome,
            },
            wide="Step",
        )
        self._readings = TextTable[Reading](
            "readings",
            {
                "Time": lambda reading: f"{reading.time.astimezone():%H:%M:%S}",
                "Role": self._role,
                "Frequency": lambda reading: format_frequency(reading.frequency_hz),
                "Reading": reading_text,
                "From": _source,
            },
        )
        self._readings.setMinimumHeight(50)
        self._notes = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self._notes.setObjectName("notes")
        self._notes.setAccessibleName("Entries and findings")
        self._notes.setMinimumHeight(30)
        self._attempts.chosen.connect(self._show_attempt)
        layout = row(margin=8)
        layout.addWidget(self._attempts, 1)
        layout.addLayout(column(self._notes, self._readings), 1)
        self.setLayout(layout)

    def show_run(self, run: Run | None) -> None:
        self._labels = role_labels(run) if run else {}
        self._changes = {id(attempt): pairs for attempt, pairs in corrected(run)} if run else {}
        self._doubts = {}
        for index, texts in doubtful(run).items() if run else ():
            assert run is not None
            hertz = run.points[index].result.frequency_hz
            self._doubts.setdefault(hertz, {}).update(dict.fromkeys(texts))
        self._attempts.show_rows(run.attempts if run else (), select=0)

    def _show_attempt(self) -> None:
        attempt = self._attempts.selected
        readings = attempt.readings if attempt else ()
        notes = "\n".join(filter(None, self._noted(attempt))) if attempt else ""
        self._readings.show_rows(readings)
        self._notes.setPlainText(notes)
        self._notes.setVisible(bool(notes))
        self._readings.setVisible(bool(readings) or not notes)

    def _role(self, reading: Reading) -> str:
        return ", ".join(filter(None, (self._labels.get(reading.role, reading.role), reading.tag)))

    def _noted(self, attempt: Attempt) -> list[str]:
        picked = {key: equipment_label(entry) for key, entry in attempt.equipment.items()}
        air = ", ".join(filter(None, ambient_text([attempt.ambient] if attempt.ambient else [])))
        return [
            *(
                f"{self._role(new)}: {reading_text(old)} was corrected to {reading_text(new)}."
                for old, new in self._changes.get(id(attempt), ())
            ),
            attempt.correction and f"Corrected because: {attempt.correction}",
            *dict.fromkeys((*attempt.doubts, *attempt.findings)),
            attempt.waiver and f"Waived because: {attempt.waiver}",
            *(f"The result is doubtful. {text}" for text in self._result_doubts(attempt)),
            *(f"{key}: {text}" for key, text in (attempt.answers | picked).items() if text),
            *(
                f"{self._labels.get(role, role)}: {state.identity}. "
                + "; ".join(f"{name} {value}" for name, value in state.settings.items())
                for role, state in attempt.instruments.items()
            ),
            air and f"Thermometer: {air}",
            attempt.ambient_fault,
        ]

    def _result_doubts(self, attempt: Attempt) -> list[str]:
        """Any reading at a doubtful result's frequency may be the cause, unless one is known."""
        if attempt.status is not AttemptStatus.ACCEPTED or attempt.doubts:
            return []
        hertz = dict.fromkeys(reading.frequency_hz for reading in attempt.readings)
        return [text for each in hertz for text in self._doubts.get(each, ())]

    def _outcome(self, attempt: Attempt) -> str:
        if attempt.status is AttemptStatus.SUPERSEDED and attempt.superseded_by:
            return f"Superseded by {attempt.superseded_by}"
        if attempt.status is AttemptStatus.OPEN:
            return "Not ended"
        marks = {
            "corrects": attempt.correction,
            "doubtful": attempt.doubts,
            "waived": attempt.waiver,
            "result doubtful": self._result_doubts(attempt),
        }
        return ", ".join([attempt.status.capitalize(), *(word for word in marks if marks[word])])


def _step(attempt: Attempt) -> str:
    hertz = {reading.frequency_hz for reading in attempt.readings}
    return f"{attempt.title}, {format_frequency(*hertz)}" if len(hertz) == 1 else attempt.title


def _source(reading: Reading) -> str:
    told = reading.instrument.lower().startswith(reading.origin)
    return reading.instrument if told else f"{reading.origin}: {reading.instrument}"
