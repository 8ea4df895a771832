"""One result against frequency, or against level, with its uncertainty."""

from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from app.certificate.statement import Stated
from core.quantities.display import format_frequency
from widgets.controls import row
from widgets.plot import Plot
from widgets.text_table import TextTable


class Trend(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._table = TextTable[Stated](
            "points",
            {
                "Frequency": lambda s: format_frequency(s.point.result.frequency_hz),
                "Level": lambda s: s.point.label,
                "Result": lambda s: str(s.rounded),
            },
        )
        self._table.setFixedWidth(380)
        self._plot = Plot()
        self._bars = self._plot.curve("muted")
        self._values = self._plot.curve(width=0, symbol="o")
        self.setLayout(row(self._plot, self._table, margin=8))

    def show_results(self, results: Sequence[Stated]) -> None:
        self._table.show_rows(results)
        self._table.setColumnHidden(1, not any(s.point.label for s in results))
        figure = results[0].figure
        x = [s.point.result.frequency_hz / 1e9 for s in results]
        by_level = len(set(x)) == 1
        if by_level:
            x = [float(number) for number in range(len(results))]
        ticks = [[(at, s.point.label) for at, s in zip(x, results, strict=True)]]
        self._plot.item.getAxis("bottom").setTicks(ticks if by_level else None)
        quantity = f"{figure.label} ({figure.unit})" if figure.unit else figure.label
        self._plot.set_labels("Level" if by_level else "Frequency (GHz)", quantity)
        self._values.setData(x, [s.figure.value for s in results])
        ends = [s.figure.value + sign * float(s.uncertainty) for s in results for sign in (-1, 1)]
        self._bars.setData([at for at in x for _ in range(2)], ends, connect="pairs")
