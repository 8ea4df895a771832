"""A finished run: its sweep, each point's results and budget, its remarks, and the certificate."""

import textwrap
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QTabWidget, QWidget

from app.atomic_file import write_atomically
from app.certificate import review
from app.certificate.conformity import Verdict
from app.certificate.drafting import details_of
from app.certificate.factor_table import export_factors, file_name
from app.certificate.issuing import stated_record
from app.certificate.previous import Compared, Place, compare
from app.certificate.readers import for_operator, other_warnings
from app.certificate.revised import is_outdated, recalculate
from app.certificate.statement import Stated, Statement, state
from app.pages.certificate.naming import choice
from app.pages.certificate.panel import CertificatePanel
from app.pages.certificate.review_view import ReviewView
from app.store.store import Store
from app.wizards.trend import Trend
from core.errors import WavebenchError
from core.methods.registry import find_method
from core.procedure.doubts import doubtful
from core.quantities.display import format_quantity
from core.records.run import Run
from core.records.wording import counted, day, listed, where
from core.result import Figure
from core.worksheet.report import given_text
from widgets.background import Job, Progress, run_in_background
from widgets.budget import BudgetTable
from widgets.controls import Notice, ask_save_path, button, column, label, row, tooltip
from widgets.text_table import TextTable

_SWEEP, _POINT, _REMARKS = range(3)
_FOUND_BY = 4
_LONGEST_NOTICE = 230
_Comparison = tuple[dict[Place, Compared], review.Review]
_TERMS = (
    "U is the expanded uncertainty, which covers about 95 %, and k is its coverage factor. "
    "“Formula” is the GUM's law of propagation (JCGM 100). “Simulation” is Monte Carlo (JCGM 101), "
    "which is used where the two disagree. “At most” and “at least” give a bound, where a result "
    "cannot be told from the limit of what is possible. Eₙ, the normalised error, is the change "
    "since the item's previous result over the two uncertainties combined: within ±1, they agree."
)


class ResultView(QWidget):
    repeat = Signal(bool)

    def __init__(self, store: Store) -> None:
        super().__init__()
        self._store = store
        self._run: Run | None = None
        self._statement: Statement = {}
        self._doubts: dict[int, tuple[str, ...]] = {}
        self._compared: dict[Place, Compared] = {}
        self._from_other_runs: review.Review = {}
        self._own: tuple[review.Review, review.Review] = {}, {}
        self._job: Job | None = None
        self._comparing: Job | None = None
        self._name, self.headline = label(look="heading", wrap=True), label(look="figure")
        self.notice = Notice()
        self.trend, self._remarks = Trend(), ReviewView()
        self.certificate = CertificatePanel(store)
        self.certificate.issued.connect(self._restate)
        self.tabs = QTabWidget()
        self.tabs.addTab(self.trend, "All points")
        self.tabs.addTab(self._point_tab(), "Result and budget")
        self.tabs.addTab(self._remarks, "Remarks")
        self.tabs.addTab(self.certificate, "Certificate")
        exports = QWidget()
        exports.setLayout(
            row(
                button("Export table…", self._export_table, name="export-table"),
                button("Export worksheet…", self._export, name="export-worksheet"),
            )
        )
        self.tabs.setCornerWidget(exports)
        self.tabs.currentChanged.connect(self._show_notice)
        self.trend.table.chosen.connect(self._follow_sweep)
        self.trend.table.activated.connect(lambda: self.tabs.setCurrentIndex(_POINT))
        self._repeat = button("Repeat this run", lambda: self.repeat.emit(False), name="repeat")
        self._next_item = button("", lambda: self.repeat.emit(True), name="next-item")
        self._recalculate = button("Recalculate", self._calculate_again, name="recalculate")
        self._recalculate.setToolTip(
            "From the same readings. An issued run stays, and gets a copy."
        )
        self.to_certificate = button(
            "Certificate  ⏎", self._show_certificate, name="to-certificate", look="primary"
        )
        heading = column(self._name, self.headline)
        heading.setSpacing(0)
        top = row(heading, self._recalculate, self._repeat, self._next_item, self.to_certificate)
        top.setStretch(0, 1)
        self.setLayout(layout := column(top, self.notice, self.tabs))
        layout.setStretch(2, 1)

    def show_run(self, run: Run) -> None:
        if self._job is not None:
            self._job.cancel()
        self._run, self._doubts = run, doubtful(run)
        several = len(run.points) > 1
        self._points.clear()
        self._points.addItems(
            [where(point) + "  ⚠" * (n in self._doubts) for n, point in enumerate(run.points)]
        )
        self._points.setVisible(several)
        self._repeat.setVisible(bool(run.attempts))
        batch = find_method(run.method).batch
        self._next_item.setVisible(bool(batch and run.attempts and batch.follows(run)))
        self._next_item.setText(batch.label if batch else "")
        self._recalculate.setVisible(is_outdated(run))
        self._recalculate.setEnabled(True)
        self.tabs.setTabVisible(_SWEEP, several)
        self._restate()
        self.tabs.setCurrentIndex(_SWEEP if several else _POINT)
        self.certificate.show_run(run)

    def _point_tab(self) -> QWidget:
        self._points = choice("point")
        self._points.setAccessibleName("Point")
        self._points.activated.connect(self.trend.select_point)
        self._figures = TextTable[Stated](
            "results",
            {
                "Quantity": lambda s: s.figure.label,
                "Value ± uncertainty U": lambda s: f"{s}: {s.verdict}" if s.verdict else str(s),
                "k": lambda s: "" if s.side else f"{s.coverage_factor:.2f}",
                "Worst case": lambda s: "" if s.side else _limit(s.figure),
                "U is found by": _found_by,
                "Previous": lambda s: str(c.before) if (c := self._beside(s)) else "",
                "Eₙ": lambda s: c.error_text if (c := self._beside(s)) else "",
            },
            wide="Quantity",
        )
        self._figures.horizontalHeader().setToolTip(tooltip(_TERMS))
        self._figures.chosen.connect(self._show_budget)
        self._budget, self._budget_title = BudgetTable(), label(look="heading", wrap=True)
        between = row(self._budget_title, self._points)
        between.setStretch(0, 1)
        page = QWidget()
        page.setLayout(layout := column(self._figures, between, self._budget, margin=8))
        layout.setStretch(0, 2)
        layout.setStretch(2, 3)
        return page

    def _restate(self) -> None:
        """An issued run is shown as its certificate states it, whatever the settings are now."""
        run, store = self._run, self._store
        assert run is not None
        record = stated_record(store, run)
        self._statement = statement = state(record)
        self._own = review.concerns(record), review.background(record.run)
        self._show_compared(({}, {}))
        self.trend.show_statement(statement, self._doubts)

        def work(_: Progress) -> _Comparison:
            compared = compare(store, run.id, statement)
            return compared, review.from_other_runs(store, run, compared)

        if self._comparing is not None:
            self._comparing.cancel()
        self._comparing = run_in_background(self, work, self._compared_now, self._complain)

    def _compared_now(self, found: _Comparison) -> None:
        self._show_compared(found)
        if self._compared:
            self._figures.show_rows(self._figures.rows, select=self._figures.currentIndex().row())
        if self._from_other_runs:
            self._show_notice()

    def _show_compared(self, found: _Comparison) -> None:
        self._compared, self._from_other_runs = found
        concerns = self._from_other_runs | self._own[0]
        days = sorted({each.started.date() for each in self._compared.values()})
        previous = {"Previous results": [f"Of {listed([*map(day, days)])}."]} if days else {}
        self._remarks.show_review(concerns, self._own[1] | previous)
        count = sum(map(len, concerns.values()))
        self.tabs.setTabText(_REMARKS, f"Remarks  ⚠ {count}" if count else "Remarks")
        self._figures.setColumnHidden(_FOUND_BY, bool(self._compared))
        for section in (_FOUND_BY + 1, _FOUND_BY + 2):
            self._figures.setColumnHidden(section, not self._compared)

    def _beside(self, stated: Stated) -> Compared | None:
        return self._compared.get((stated.figure.label, stated.index))

    def _complain(self, message: str) -> None:
        self.notice.say(message, "bad")

    def _show_certificate(self) -> None:
        self.tabs.setCurrentWidget(self.certificate)

    def _follow_sweep(self) -> None:
        if self._run is None or (chosen := self.trend.table.selected) is None:
            return
        self._points.setCurrentIndex(chosen.index)
        rows = [s for stated in self._statement.values() for s in stated if s.index == chosen.index]
        mark = "SIMULATED: " if self._run.simulated else ""
        givens = (f"{each.label.lower()} {given_text(each)}" for each in chosen.point.result.givens)
        name = f"{mark}{chosen.figure.label} at {where(chosen.point)}"
        self._name.setText(", ".join((name, *givens)) if chosen is rows[0] else name)
        self.headline.setText(str(chosen))
        self._figures.show_rows(rows, select=0)
        line = self._figures.verticalHeader().defaultSectionSize()
        head = self._figures.horizontalHeader().sizeHint().height() + 6
        self._figures.setMinimumHeight(head + line * min(len(rows), 2))
        self._figures.setMaximumHeight(head + line * len(rows))
        self._show_notice()

    def _show_notice(self) -> None:
        """The gravest thing about the run or the point. The Remarks tab has it all."""
        run, chosen = self._run, self.trend.table.selected
        if run is None or chosen is None or self.tabs.currentIndex() >= _REMARKS:
            self.notice.say("")
            return
        result, words = chosen.point.result, []
        if is_outdated(run):
            words.append("An earlier release calculated this, and has been corrected since.")
        if review.CHECKS in self._from_other_runs:
            words.append("A check standard is outside its limits.")
        if moved := {index for (_, index), each in self._compared.items() if each.disagrees}:
            at = f" at {counted(len(moved), 'point')}" * (len(run.points) > 1)
            words.append(f"This disagrees with the item's previous result{at}.")
        for results in self._statement.values() if len(run.points) > 1 else ():
            if failed := sum(stated.verdict is Verdict.FAIL for stated in results):
                words.append(f"{results[0].figure.label}: fails at {counted(failed, 'point')}.")
        if self._doubts and len(run.points) > 1:
            verb = "is" if len(self._doubts) == 1 else "are"
            words.append(f"{len(self._doubts)} of the {len(run.points)} points {verb} doubtful.")
        words += self._doubts.get(chosen.index, ())
        if result.omitted:
            words.append(f"The uncertainty lacks {counted(len(result.omitted), 'limit')}.")
        words += [for_operator(warning, run.method) for warning in other_warnings(result)]
        text = textwrap.shorten(" ".join(words), _LONGEST_NOTICE, placeholder=" …")
        self.notice.say(text and f"{text} See Remarks.", "warning")

    def _show_budget(self) -> None:
        if (stated := self._figures.selected) is not None:
            self._budget_title.setText(f"Budget: {stated.figure.label}")
            self._budget.show_figure(stated.figure)

    def _calculate_again(self) -> None:
        run, store = self._run, self._store
        assert run is not None

        def work(progress: Progress) -> Run:
            return store.runs.load(recalculate(store, run, progress))

        def done(fresh: Run) -> None:
            self.show_run(fresh)
            copy = " This is a copy of the issued run: issue it to replace that certificate."
            self.notice.say("Recalculated." + copy * (fresh.id != run.id), "good")

        def failed(message: str) -> None:
            self._recalculate.setEnabled(True)
            self.notice.say(message, "bad")

        self._recalculate.setEnabled(False)
        self._job = run_in_background(self, work, done, failed)
        self._job.progressed.connect(self._show_progress)

    def _show_progress(self, fraction: float) -> None:
        self.notice.say(f"Recalculating… {100 * fraction:.0f} %")

    def _export_table(self) -> None:
        run, store = self._run, self._store
        assert run is not None
        name = file_name(details_of(run).serial)
        if path := ask_save_path(self, "Export the results as a table", name, "CSV (*.csv)"):
            run_in_background(
                self,
                lambda _: export_factors(store, run.id, path),
                lambda _: self.notice.say(f"The table is in {path}.", "good"),
                self._complain,
            )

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
            self.notice.say(str(error), "bad")
        else:
            self.notice.say(f"The worksheet for {where(point)} is in {path}.", "good")


def _limit(figure: Figure) -> str:
    return f"± {format_quantity(figure.limit, figure.unit, 2, zeros=True)}"


def _found_by(stated: Stated) -> str:
    if stated.floored:
        return "Best capability"
    if stated.figure.monte_carlo is None:
        return "Formula"
    return "Simulation" if stated.figure.uses_monte_carlo else "Formula, confirmed"
