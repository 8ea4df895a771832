"""One item's results over the years, with their uncertainty."""

from collections import defaultdict
from typing import Any

from PySide6.QtWidgets import QWidget

from app.store.catalogue import PastResult
from core.quantities.display import format_frequency, round_to_uncertainty
from widgets.controls import column, label, row
from widgets.forgiving import ChoiceBox
from widgets.plot import Plot
from widgets.text_table import TextTable
from widgets.theme import colours

_DAY_S = 86400.0
_MOST_DATES = 6


def stated(result: PastResult) -> str:
    return result.bound or str(round_to_uncertainty(result.value, result.uncertainty, result.unit))


class History(QWidget):
    def __init__(self) -> None:
        import pyqtgraph

        super().__init__()
        self._series: dict[str, list[PastResult]] = {}
        self._choice = ChoiceBox()
        self._choice.setObjectName("series")
        self._choice.setAccessibleName("Result to plot")
        self._choice.currentIndexChanged.connect(self._draw)
        self._table = TextTable[PastResult](
            "history", {"Date": lambda past: f"{past.started:%Y-%m-%d}", "Result": stated}
        )
        self._note = label(look="muted", wrap=True)
        self.plot = Plot()
        self.bars: Any = pyqtgraph.ErrorBarItem()
        self.plot.item.addItem(self.bars)
        self._points = self.plot.curve(width=0, symbol="o")
        self.plot.restyled.connect(self._draw)
        side = QWidget()
        side.setLayout(column(self._choice, self._table, self._note))
        side.setFixedWidth(340)
        self.setLayout(row(side, self.plot, margin=8))

    def show_results(self, results: list[PastResult], run_id: str) -> None:
        """Offers each frequency and level, starting with the first of the run `run_id`."""
        series = defaultdict(list)
        for past in sorted(results, key=lambda past: past.frequency_hz):
            series[_name(past)].append(past)
        self._choice.clear()
        self._series = series
        self._choice.addItems(list(series))
        own = next((past for past in results if past.run_id == run_id), None)
        if own:
            self._choice.setCurrentText(_name(own))
        self._draw()

    def _draw(self) -> None:
        import numpy

        results = self._series.get(self._choice.currentText(), [])
        self._table.show_rows(results[::-1])
        self.bars.setVisible(bool(results))
        if not results:
            self._points.setData([], [])
            self.plot.item.getAxis("bottom").setTicks([[]])
            self._note.setText("This item has no results yet.")
            return
        first = results[0]
        self._note.setText(
            "SIMULATED. " * first.simulated
            + "Runs with this model and serial number. Bars cover about 95 %."
        )
        days = numpy.array([(p.started - first.started).total_seconds() / _DAY_S for p in results])
        values = numpy.array([past.value for past in results])
        spreads = numpy.array([past.uncertainty for past in results])
        span = float(days[-1]) or 1.0
        self._points.setData(days, values)
        self.bars.setData(
            x=days, y=values, height=2 * spreads, beam=span / 70, pen=colours().accent
        )
        ticks: list[tuple[float, str]] = []
        for day, past in zip(days, results, strict=True):
            if not ticks or day - ticks[-1][0] >= span / _MOST_DATES:
                ticks.append((day, f"{past.started:%Y-%m-%d %H:%M}"[: 16 if span < 2 else 10]))
        self.plot.item.getAxis("bottom").setTicks([ticks])
        self.plot.item.setXRange(-0.12 * span, float(days[-1]) + 0.12 * span, padding=0)
        self.plot.item.setYRange(min(values - spreads), max(values + spreads), padding=0.15)
        self.plot.set_labels("", first.quantity + (f" ({first.unit})" if first.unit else ""))


def _name(past: PastResult) -> str:
    where = ", ".join(filter(None, (format_frequency(past.frequency_hz), past.label)))
    return f"{past.quantity} at {where}"
