"""A whole sweep: one result against frequency, or against level, with doubtful points marked."""

from collections.abc import Mapping, Sequence

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from app.certificate.conformity import Verdict
from app.certificate.sections.plots import drawn, limits
from app.certificate.statement import Stated, Statement
from app.pages.certificate.naming import choice
from core.quantities.display import format_frequency
from widgets.controls import column, row
from widgets.plot import Plot
from widgets.text_table import TextTable


class Trend(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._results: list[list[Stated]] = []
        self._doubts: Mapping[int, Sequence[str]] = {}
        self.quantity = choice("quantity")
        self.quantity.setAccessibleName("Result that is plotted")
        self.quantity.activated.connect(self._choose)
        self.table = TextTable[Stated](
            "points",
            {
                "Frequency": lambda s: format_frequency(s.point.result.frequency_hz),
                "Level": lambda s: s.point.label,
                "Result": str,
                "Check": self._check,
            },
        )
        self.table.setFixedWidth(400)
        self._plot = Plot()
        self._bars = self._plot.curve("muted")
        self.limits = self._plot.curve("warning")
        self._values = self._plot.curve(width=0, symbol="o")
        self.doubted = self._plot.curve("bad", width=0, symbol="x")
        self.doubted.setSymbolSize(14)
        self.setLayout(row(self._plot, column(self.quantity, self.table), margin=8))

    def show_statement(self, statement: Statement, doubts: Mapping[int, Sequence[str]]) -> None:
        """Starts at a result that fails, or else at the headline; and at its first marked point."""
        self._results, self._doubts = list(statement.values()), doubts
        self.quantity.clear()
        self.quantity.addItems([results[0].figure.label for results in self._results])
        failing = (n for n, results in enumerate(self._results) if any(map(_fails, results)))
        self._show(next(failing, 0), None)

    def select_point(self, index: int) -> None:
        shown = self.quantity.currentIndex()
        self._show(shown if any(s.index == index for s in self._results[shown]) else 0, index)

    def showEvent(self, event: QShowEvent) -> None:
        self.table.scrollTo(self.table.currentIndex(), TextTable.ScrollHint.PositionAtCenter)

    def _choose(self, number: int) -> None:
        self._show(number, self.table.selected.index if self.table.selected else None)

    def _check(self, stated: Stated) -> str:
        verdict = f"{'✗ ' * _fails(stated)}{(stated.verdict or '').capitalize()}"
        return ", ".join(filter(None, (verdict, "⚠ Doubtful" * (stated.index in self._doubts))))

    def _marked(self, stated: Stated) -> bool:
        return stated.index in self._doubts or _fails(stated)

    def _show(self, number: int, index: int | None) -> None:
        results = self._results[number]
        self.quantity.setCurrentIndex(number)
        ranks = [(s.index != index, not _fails(s), not self._marked(s)) for s in results]
        self.table.show_rows(results, select=ranks.index(min(ranks)))
        self.table.setColumnHidden(1, not any(s.point.label for s in results))
        self.table.setColumnHidden(3, not any(map(self._check, results)))
        figure = results[0].figure
        x = [s.point.result.frequency_hz / 1e9 for s in results]
        by_level = len({s.point.result.frequency_hz for s in self._results[0]}) == 1
        if by_level:
            x = [float(number) for number in range(len(results))]
        ticks = [[(at, s.point.label) for at, s in zip(x, results, strict=True)]]
        self._plot.item.getAxis("bottom").setTicks(ticks if by_level else None)
        quantity = f"{figure.label} ({figure.unit})" if figure.unit else figure.label
        self._plot.set_labels("Level" if by_level else "Frequency (GHz)", quantity)
        bars = [drawn(stated) for stated in results]
        for curve, wanted in ((self._values, False), (self.doubted, True)):
            rows = [n for n, stated in enumerate(results) if self._marked(stated) is wanted]
            curve.setData([x[n] for n in rows], [bars[n][1] for n in rows])
        ends = [end for low, _, high in bars for end in (low, high)]
        self._bars.setData([at for at in x for _ in range(2)], ends, connect="pairs")
        heights = [bound for bound, _ in limits(results) for _ in range(2)]
        self.limits.setData([min(x), max(x)] * (len(heights) // 2), heights, connect="pairs")


def _fails(stated: Stated) -> bool:
    return stated.verdict is Verdict.FAIL
