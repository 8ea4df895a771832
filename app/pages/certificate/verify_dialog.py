"""Verifies a certificate's PDF, and lists what was and was not established."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QFrame, QGridLayout, QProgressBar, QScrollArea, QWidget

from app.certificate.report import Outcome, Report
from widgets.background import Job, Progress, run_in_background
from widgets.controls import Notice, ask_open_path, button, column, label, row

_LOOKS = {
    Outcome.FAILED: ("✗ Failed", "bad"),
    Outcome.ESTABLISHED: ("✓ Established", "good"),
    Outcome.NOT_ESTABLISHED: ("? Not established", "warning"),
}
_INVITATION = "Choose a certificate's PDF. Its results are recomputed from the readings inside it."


class VerifyDialog(QDialog):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Verify a certificate")
        self.report: Report | None = None
        self._path: Path | None = None
        self._trust: list[Path] = []
        self._job: Job | None = None
        self.notice = Notice()
        self._subject = label(_INVITATION, "heading", wrap=True)
        self._files = label(look="muted", wrap=True)
        self._progress = QProgressBar()
        self._stop = button("Stop", self._stopped, name="stop")
        self._checks = QScrollArea(widgetResizable=True)
        self._checks.setFrameShape(QFrame.Shape.NoFrame)
        choose = button("Choose PDF…", self._choose_pdf, name="choose-pdf", look="primary")
        trust = button("Trust a signer…", self._choose_trust, name="choose-trust")
        trust.setToolTip("Require a signature under an X.509 certificate that you trust")
        self.setLayout(
            column(
                *(self._subject, self._files, self.notice, row(self._progress, self._stop)),
                *(self._checks, row(choose, trust, None, button("Close", self.reject))),
                margin=14,
            )
        )
        choose.setDefault(True)
        self._end_job()
        self.finished.connect(self._end_job)
        self.resize(860, 490)

    def verify(self, path: Path) -> None:
        self._end_job()
        self._path, self.report = path, None
        self._name_files()
        self._subject.setText("Recomputing…")
        self.notice.say("")
        self._checks.setWidget(QWidget())
        trust = list(self._trust)

        def work(progress: Progress) -> Report:
            from app.certificate.verify import verify

            return verify(path, trust, progress)

        self._progress.setRange(0, 0)
        self._progress.show()
        self._stop.show()
        self._job = run_in_background(self, work, self._show_report, self._failed)
        self._job.progressed.connect(self._show_progress)

    def _choose_pdf(self) -> None:
        if path := ask_open_path(self, "Verify a certificate", "PDF (*.pdf)"):
            self.verify(path)

    def _choose_trust(self) -> None:
        kinds = "X.509 certificates (*.pem *.crt *.cer *.der)"
        if path := ask_open_path(self, "A signer's or an authority's certificate", kinds):
            self._trust = [path]
            self._name_files()
            if self._path is not None:
                self.verify(self._path)

    def _name_files(self) -> None:
        names = [self._path.name] if self._path else []
        self._files.setText(" · ".join(names + [f"trusting {path.name}" for path in self._trust]))

    def _show_progress(self, fraction: float) -> None:
        self._progress.setRange(0, 100)
        self._progress.setValue(round(100 * fraction))

    def _end_job(self) -> None:
        if self._job is not None:
            self._job.cancel()
            self._job = None
        self._progress.hide()
        self._stop.hide()

    def _stopped(self) -> None:
        self._failed("Stopped. Nothing was established.")

    def _failed(self, message: str) -> None:
        self._end_job()
        self._subject.setText(_INVITATION)
        self.notice.say(message, "bad")

    def _show_report(self, report: Report) -> None:
        self._end_job()
        self.report = report
        self._subject.setText(report.subject)
        self.notice.say(
            report.verdict, "bad" if not report.passed else "warning" if report.revised else "good"
        )
        page = QWidget()
        grid = QGridLayout(page)
        grid.setHorizontalSpacing(16)
        grid.setVerticalSpacing(10)
        ordered = sorted(report.checks, key=lambda check: list(_LOOKS).index(check.outcome))
        for line, check in enumerate(ordered):
            cells = (
                label(*_LOOKS[check.outcome]),
                label(check.name),
                label(check.words, wrap=True),
            )
            for position, cell in enumerate(cells):
                cell.setAlignment(Qt.AlignmentFlag.AlignTop)
                cell.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
                grid.addWidget(cell, line, position)
        grid.setColumnStretch(2, 1)
        grid.setRowStretch(len(ordered), 1)
        self._checks.setWidget(page)
