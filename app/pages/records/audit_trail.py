"""Every attempt of a run and its raw readings, superseded ones included."""

from PySide6.QtWidgets import QWidget

from core.quantities.display import format_frequency, format_quantity
from core.records.attempt import Attempt, AttemptStatus, Reading
from core.records.calibration import equipment_label
from core.records.run import Run
from widgets.controls import row
from widgets.text_table import TextTable


class AuditTrail(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._attempts = TextTable[Attempt](
            "steps",
            {
                "Begun": lambda attempt: f"{attempt.started.astimezone():%Y-%m-%d %H:%M}",
                "Step": lambda attempt: attempt.title,
                "Outcome": _outcome,
                "Entries and findings": _notes,
            },
        )
        self._readings = TextTable[Reading](
            "readings",
            {
                "Time": lambda reading: f"{reading.time.astimezone():%H:%M:%S}",
                "Role": lambda reading: f"{reading.role} {reading.tag}".strip(),
                "Frequency": lambda reading: format_frequency(reading.frequency_hz),
                "Reading": _value,
                "From": lambda reading: f"{reading.origin}: {reading.instrument}",
            },
        )
        self._attempts.chosen.connect(self._show_readings)
        layout = row(margin=8)
        layout.addWidget(self._attempts, 6)
        layout.addWidget(self._readings, 5)
        self.setLayout(layout)

    def show_run(self, run: Run | None) -> None:
        self._attempts.show_rows(run.attempts if run else (), select=0)

    def _show_readings(self) -> None:
        attempt = self._attempts.selected
        self._readings.show_rows(attempt.readings if attempt else ())


def _outcome(attempt: Attempt) -> str:
    if attempt.status is AttemptStatus.SUPERSEDED and attempt.superseded_by:
        return f"Superseded by {attempt.superseded_by}"
    if attempt.status is AttemptStatus.OPEN:
        return "Not ended"
    return attempt.status.capitalize() + ", waived" * bool(attempt.waiver)


def _notes(attempt: Attempt) -> str:
    entries = attempt.answers | {key: equipment_label(e) for key, e in attempt.equipment.items()}
    notes = [*attempt.findings, attempt.waiver and f"Waiver: {attempt.waiver}"]
    return "; ".join(filter(None, notes + [f"{k}: {text}" for k, text in entries.items() if text]))


def _value(reading: Reading) -> str:
    if reading.imaginary:
        return f"{reading.value:.6g}{reading.imaginary:+.6g}j"
    return format_quantity(reading.value, reading.unit, 8)
