"""Every attempt of a run and its raw readings, superseded ones included."""

from PySide6.QtWidgets import QWidget

from app.certificate.departures import corrected, reading_text
from core.quantities.display import format_frequency
from core.records.attempt import Attempt, AttemptStatus, Reading
from core.records.calibration import equipment_label
from core.records.run import Run
from widgets.controls import row
from widgets.text_table import TextTable


class AuditTrail(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._changes: dict[int, str] = {}
        self._attempts = TextTable[Attempt](
            "steps",
            {
                "Begun": lambda attempt: f"{attempt.started.astimezone():%Y-%m-%d %H:%M}",
                "Step": _step,
                "Outcome": _outcome,
                "Entries and findings": self._notes,
            },
        )
        self._readings = TextTable[Reading](
            "readings",
            {
                "Time": lambda reading: f"{reading.time.astimezone():%H:%M:%S}",
                "Role": lambda reading: f"{reading.role} {reading.tag}".strip(),
                "Frequency": lambda reading: format_frequency(reading.frequency_hz),
                "Reading": reading_text,
                "From": lambda reading: f"{reading.origin}: {reading.instrument}",
            },
        )
        self._attempts.chosen.connect(self._show_readings)
        layout = row(margin=8)
        layout.addWidget(self._attempts, 6)
        layout.addWidget(self._readings, 5)
        self.setLayout(layout)

    def show_run(self, run: Run | None) -> None:
        self._changes = {id(attempt): words for attempt, words in corrected(run)} if run else {}
        self._attempts.show_rows(run.attempts if run else (), select=0)

    def _show_readings(self) -> None:
        attempt = self._attempts.selected
        self._readings.show_rows(attempt.readings if attempt else ())

    def _notes(self, attempt: Attempt) -> str:
        picked = {key: equipment_label(entry) for key, entry in attempt.equipment.items()}
        entries = [f"{key}: {text}" for key, text in (attempt.answers | picked).items() if text]
        changes = self._changes.get(id(attempt))
        notes = [changes and f"{changes}, because: {attempt.correction}", *attempt.findings]
        return "; ".join(
            filter(None, (*notes, attempt.waiver and f"Waiver: {attempt.waiver}", *entries))
        )


def _step(attempt: Attempt) -> str:
    hertz = {reading.frequency_hz for reading in attempt.readings}
    return f"{attempt.title}, {format_frequency(*hertz)}" if len(hertz) == 1 else attempt.title


def _outcome(attempt: Attempt) -> str:
    if attempt.status is AttemptStatus.SUPERSEDED and attempt.superseded_by:
        return f"Superseded by {attempt.superseded_by}"
    if attempt.status is AttemptStatus.OPEN:
        return "Not ended"
    marks = {"corrects": attempt.correction, "doubtful": attempt.doubts, "waived": attempt.waiver}
    return ", ".join([attempt.status.capitalize(), *(word for word in marks if marks[word])])
