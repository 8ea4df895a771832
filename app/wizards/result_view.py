"""A finished run: its results, their budgets, their trend, and the certificate."""

from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QTabWidget, QWidget

from app.atomic_file import write_atomically
from app.certificate.drafting import draft
from app.certificate.statement import Stated, Statement, state
from app.pages.certificate.panel import CertificatePanel
from app.store.store import Store
from app.wizards.trend import Trend
from core.errors import WavebenchError
from core.quantities.display import format_frequency, format_quantity
from core.records.run import Point, Run
from core.result import Figure
from widgets.budget import BudgetTable
from widgets.controls import Notice, ask_save_path, button, column, label, row
from widgets.text_table import TextTable

_MOST_WARNINGS = 3


class ResultView(QWidget):
    repeat = Signal()

    def __init__(self, store: Store) -> None:
        super().__init__()
        self._store = store
        self._run: Run | None = None
        self._statement: Statement = {}
        self._name = label(look="heading")
        self.headline = label(look="figure")
        self._points = QComboBox()
        self._points.setObjectName("point")
        self._points.setAccessibleName("Point")
        self._points.activated.connect(self._show_point)
        self._notice = Notice()
        self._figures = TextTable[Stated](
            "results",
            {
                "Quantity": lambda s: s.figure.label,
                "Value ± expanded uncertainty": lambda s: str(s.rounded),
                "k": lambda s: f"{s.coverage_factor:.2f}",
                "Worst-case limit": lambda s: format_quantity(
                    s.figure.limit, s.figure.unit, 2, zeros=True
                ),
                "Monte Carlo check": lambda s: _check(s.figure),
            },
            wide="Quantity",
        )
        self._figures.chosen.connect(self._show_budget)
        self._budget, self._budget_title = BudgetTable(), label(look="heading")
        summary = QWidget()
        summary.setLayout(column(self._figures, self._budget_title, self._budget, margin=8))
        self._trend = Trend()
        self.certificate = CertificatePanel(store)
        self.tabs = QTabWidget()
        self.tabs.addTab(summary, "Result and budget")
        self.tabs.addTab(self._trend, "All points")
        self.tabs.addTab(self.certificate, "Certificate")
        self._repeat = button("Repeat this run", self.repeat.emit, name="repeat")
        export = button("Export worksheet…", self._export, name="export-worksheet")
        self.to_certificate = button(
            "Certificate  ⏎", self._show_certificate, name="to-certificate", look="primary"
        )
        heading = column(self._name, self.headline)
        heading.setSpacing(0)
        top = row(heading, None, self._points, export, self._repeat, self.to_certificate)
        self.setLayout(layout := column(top, self._notice, self.tabs))
        layout.setStretch(2, 1)

    def show_run(self, run: Run) -> None:
        self._run = run
        self._statement = state(draft(run, self._store.laboratory.load()))
        several = len(run.points) > 1
        self._points.clear()
        self._points.addItems([_where(point) for point in run.points])
        self._points.setVisible(several)
        self._repeat.setVisible(bool(run.attempts))
        self.tabs.setTabVisible(1, several)
        self.tabs.setCurrentIndex(0)
        if several:
            self._trend.show_results(next(iter(self._statement.values())))
        self._show_point(0)
        self.certificate.show_run(run)

    def _show_certificate(self) -> None:
        self.tabs.setCurrentWidget(self.certificate)

    def _show_point(self, index: int) -> None:
        assert self._run is not None
        point = self._run.points[index]
        rows = [s for stated in self._statement.values() for s in stated if s.index == index]
        mark = "SIMULATED: " if self._run.simulated else ""
        self._name.setText(f"{mark}{rows[0].figure.label} at {_where(point)}")
        self.headline.setText(str(rows[0].rounded))
        self._figures.show_rows(rows, select=0)
        lines = self._figures.verticalHeader().defaultSectionSize() * min(len(rows), 6)
        self._figures.setFixedHeight(lines + self._figures.horizontalHeader().height() + 6)
        warnings = list(point.result.warnings)
        if len(warnings) > _MOST_WARNINGS:
            warnings[_MOST_WARNINGS:] = ["The certificate lists more."]
        self._notice.say("\n".join(warnings), "warning")

    def _show_budget(self) -> None:
        if (stated := self._figures.selected) is not None:
            self._budget_title.setText(f"Budget: {stated.figure.label}")
            self._budget.show_figure(stated.figure)

    def _export(self) -> None:
        from core.worksheet.file import worksheet_text

        assert self._run is not None
        point = self._run.points[self._points.currentIndex()]
        name = f"{point.result.method}.toml"
        path: Path | None = ask_save_path(self, "Export worksheet", name, "Worksheet (*.toml)")
        if path is None:
            return
        sheet = {"simulated": True, **point.worksheet} if self._run.simulated else point.worksheet
        try:
            write_atomically(path, worksheet_text(sheet).encode())
        except WavebenchError as error:
            self._notice.say(str(error), "bad")
        else:
            self._notice.say(f"The worksheet for {_where(point)} is in {path}.", "good")


def _where(point: Point) -> str:
    frequency = format_frequency(point.result.frequency_hz)
    return f"{frequency}, {point.label}" if point.label else frequency


def _check(figure: Figure) -> str:
    if figure.monte_carlo is None:
        return "Not run"
    return "Differs from the GUM, and is used" if figure.uses_monte_carlo else "Agrees with the GUM"
