"""A whole sweep: one result against frequency, or against level, with doubtful points marked."""

from collections.abc import Mapping, Sequence

from PySide6.QtWidgets import QWidget

from app.certificate.sections.plots import drawn
from app.certificate.statement import Stated
from core.quantities.display import format_frequency
from widgets.controls import row
from widgets.plot import Plot
from widgets.text_table import TextTable


class Trend(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._doubts: Mapping[int, Sequence[str]] = {}
        self.table = TextTable[Stated](
            "points",
            {
                "Frequency": lambda s: format_frequency(s.point.result.frequency_hz),
                "Level": lambda s: s.point.label,
                "Result": str,
                "Check": lambda s: "⚠ Doubtful" if s.index in self._doubts else "",
            },
        )
        self.table.setFixedWidth(400)
        self._plot = Plot()
        self._bars = self._plot.curve("muted")
        self._values = self._plot.curve(width=0, symbol="o")
        self.doubted = self._plot.curve("bad", width=0, symbol="x")
        self.doubted.setSymbolSize(14)
        self.setLayout(row(self._plot, self.table, margin=8))

    def show_results(self, results: Sequence[Stated], doubts: Mapping[int, Sequence[str]]) -> None:
        """Starts at the first doubtful point."""
        self._doubts = doubts
        first = next((row for row, stated in enumerate(results) if stated.index in doubts), 0)
        self.table.show_rows(results, select=first)
        self.table.setColumnHidden(1, not any(s.point.label for s in results))
        self.table.setColumnHidden(3, not doubts)
        figure = results[0].figure
        x = [s.point.result.frequency_hz / 1e9 for s in results]
        by_level = len(set(x)) == 1
        if by_level:
            x = [float(number) for number in range(len(results))]
        ticks = [[(at, s.point.label) for at, s in zip(x, results, strict=True)]]
        self._plot.item.getAxis("bottom").setTicks(ticks if by_level else None)
        quantity = f"{figure.label} ({figure.unit})" if figure.unit else figure.label
        self._plot.set_labels("Level" if by_level else "Frequency (GHz)", quantity)
        bars = [drawn(stated) for stated in results]
        for curve, wanted in ((self._values, False), (self.doubted, True)):
            rows = [n for n, stated in enumerate(results) if (stated.index in doubts) is wanted]
            curve.setData([x[n] for n in rows], [bars[n][1] for n in rows])
        ends = [end for low, _, high in bars for end in (low, high)]
        self._bars.setData([at for at in x for _ in range(2)], ends, connect="pairs")
