"""The points that an import would give."""

from collections.abc import Sequence

from PySide6.QtWidgets import QHeaderView, QTableWidget

from core.files.tables.points import CalibrationTable
from core.quantities.display import format_frequency, format_quantity
from widgets.importing.paste_table import PasteTable

_HEADINGS = ("Frequency", "Factor", "Its uncertainty", "Reflection", "Its uncertainty")
_ROWS_SHOWN = 200


class Understood(PasteTable):
    """Each `show_` method gives a summary in words."""

    def __init__(self) -> None:
        super().__init__(_HEADINGS, rows=0)
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setTabKeyNavigation(False)
        self.setAccessibleName("As understood")
        self.setWordWrap(False)
        self.verticalHeader().hide()
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
        self.horizontalHeader().setStretchLastSection(True)

    def show_frequencies(self, frequencies_hz: Sequence[float]) -> str:
        self._show([[format_frequency(hertz)] for hertz in frequencies_hz[:_ROWS_SHOWN]])
        return _summary(frequencies_hz, "")

    def show_calibration(self, calibration: CalibrationTable) -> str:
        self._show(
            [
                [
                    format_frequency(point.frequency_hz or 0.0),
                    "" if point.factor is None else format_quantity(point.factor),
                    *(point.factor_limit, point.reflection, point.reflection_limit),
                ]
                for point in calibration.points[:_ROWS_SHOWN]
            ]
        )
        what = f" of {(calibration.factor_kind or 'reflection').replace('-', ' ')}"
        summary = _summary([point.frequency_hz or 0.0 for point in calibration.points], what)
        return f"{calibration.origin.summary} {summary}" if calibration.origin else summary

    def _show(self, rows: list[list[str]]) -> None:
        self.set_texts(rows)
        for index in range(len(_HEADINGS)):
            self.setColumnHidden(index, not any(any(row[index : index + 1]) for row in rows))
        self.resizeColumnsToContents()


def _summary(frequencies_hz: Sequence[float], what: str) -> str:
    count, low, high = len(frequencies_hz), min(frequencies_hz), max(frequencies_hz)
    if count == 1:
        return f"1 point{what}, at {format_frequency(low)}."
    shown = f" The first {_ROWS_SHOWN} are shown." if count > _ROWS_SHOWN else ""
    return f"{count} points{what}, {format_frequency(low)} to {format_frequency(high)}.{shown}"
