"""One item's results over the years, with their uncertainty."""

from typing import Any

from PySide6.QtWidgets import QWidget

from core.quantities.display import round_to_uncertainty
from core.records.control import CheckStandard, ControlLimits, PastResult
from core.records.wording import counted
from widgets.controls import column, label, row
from widgets.forgiving import ChoiceBox
from widgets.plot import Plot
from widgets.text_table import TextTable
from widgets.theme import colours

_DAY_S = 86400.0
_MOST_DATES = 5
_BASES = {"scatter": "the scatter of", "uncertainty": "the U of", "tolerance": "your tolerance and"}


class History(QWidget):
    """With a check standard's limits, it is a control chart."""

    def __init__(self) -> None:
        import pyqtgraph

        super().__init__()
        self._series: list[list[PastResult]] = []
        self._standard: CheckStandard | None = None
        self._outside: set[PastResult] = set()
        self._choice = ChoiceBox()
        self._choice.setObjectName("series")
        self._choice.setAccessibleName("Result to plot")
        self._choice.currentIndexChanged.connect(self._draw)
        self._table = TextTable[PastResult](
            "history", {"Date": lambda past: f"{past.started:%Y-%m-%d}", "Result": self._stated}
        )
        self._table.horizontalHeader().hide()
        self._table.setMinimumHeight(30)
        self._note = label(look="muted", wrap=True)
        self.plot = Plot()
        self.bars: Any = pyqtgraph.ErrorBarItem()
        self.plot.item.addItem(self.bars)
        self._points = self.plot.curve(width=0, symbol="o")
        self.marked = self.plot.curve("bad", width=0, symbol="x")
        self.marked.setSymbolSize(16)
        self.lines = [self.plot.line(colour) for colour in ("bad", "muted", "bad")]
        self.plot.restyled.connect(self._draw)
        side = QWidget()
        side.setLayout(column(self._choice, self._table, self._note))
        side.setFixedWidth(340)
        self.setLayout(row(side, self.plot, margin=8))

    def show_results(
        self, results: list[PastResult], run_id: str, standard: CheckStandard | None = None
    ) -> None:
        """Offers each frequency and level, starting with the run's own: one outside, if any is."""
        series: dict[object, list[PastResult]] = {}
        for past in sorted(results, key=lambda past: past.frequency_hz):
            series.setdefault((past.quantity, past.spot), []).append(past)
        self._choice.clear()
        self._series, self._standard = list(series.values()), standard
        self._outside = {past for past, _ in standard.outside(results)} if standard else set()
        self._choice.addItems(
            [
                f"{each[0].quantity} at {each[0].where}" + "  ⚠" * bool(self._outside & set(each))
                for each in self._series
            ]
        )
        if own := [past for past in results if past.run_id == run_id]:
            first = next((past for past in own if past in self._outside), own[0])
            self._choice.setCurrentIndex(list(series).index((first.quantity, first.spot)))
        self._draw()

    def _stated(self, past: PastResult) -> str:
        text = past.bound or str(round_to_uncertainty(past.value, past.uncertainty, past.unit))
        return text + "  ⚠ Outside" * (past in self._outside)

    def _draw(self) -> None:
        import numpy

        index = self._choice.currentIndex()
        results = self._series[index] if index >= 0 else []
        self._table.show_rows(results[::-1])
        limits = None
        if results and self._standard:
            limits = self._standard.limits_by_spot().get(results[0].spot)
        heights = [limits.centre + n * limits.half_width for n in (-1, 0, 1)] if limits else []
        for line in self.lines:
            line.setVisible(bool(heights))
        for line, height in zip(self.lines, heights, strict=False):
            line.setValue(height)
        # Most of U is common to all the runs, and would hide limits that come from their scatter.
        self.bars.setVisible(bool(results) and not heights)
        if not results:
            for curve in (self._points, self.marked):
                curve.setData([], [])
            self.plot.item.getAxis("bottom").setTicks([[]])
            self._note.setText("This item has no results yet.")
            return
        first = results[0]
        self._note.setText("SIMULATED. " * first.simulated + self._explained(limits, first.unit))
        days = numpy.array([(p.started - first.started).total_seconds() / _DAY_S for p in results])
        values = numpy.array([past.value for past in results])
        spreads = numpy.array([0.0 if heights else past.uncertainty for past in results])
        outside = numpy.array([past in self._outside for past in results])
        span = float(days[-1]) or 1.0
        self._points.setData(days[~outside], values[~outside])
        self.marked.setData(days[outside], values[outside])
        self.bars.setData(
            x=days, y=values, height=2 * spreads, beam=span / 70, pen=colours().accent
        )
        ticks: list[tuple[float, str]] = []
        for day, past in zip(days, results, strict=True):
            if not ticks or day - ticks[-1][0] >= span / _MOST_DATES:
                ticks.append((day, f"{past.started:%Y-%m-%d %H:%M}"[: 16 if span < 2 else 10]))
        self.plot.item.getAxis("bottom").setTicks([ticks])
        self.plot.item.setXRange(-0.12 * span, float(days[-1]) + 0.12 * span, padding=0)
        ends = [*(values - spreads), *(values + spreads), *heights]
        self.plot.item.setYRange(min(ends), max(ends), padding=0.15)
        self.plot.set_labels("", first.unit)

    def _explained(self, limits: ControlLimits | None, unit: str) -> str:
        if self._standard is None:
            return "Same model and serial number. Bars cover about 95 %."
        if limits is None:
            return "This point is newer than the limits, and has none."
        allowed = round_to_uncertainty(limits.centre, limits.half_width, unit)
        return f"Limits {allowed}, from {_BASES[limits.basis]} {counted(limits.count, 'run')}."
