"""Records going to files and coming from them, in the background, with progress and the outcome."""

from collections.abc import Callable
from datetime import datetime
from pathlib import Path
from typing import Literal, TypeVar

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QDialog, QProgressBar, QWidget

from app.atomic_file import write_atomically
from app.certificate.affected import Affected, affected_certificates
from app.certificate.factor_table import export_factors, file_name
from app.certificate.standing import standing_words
from app.pages.records.recovery import BACKUP_FILES, ask_backup
from app.store import backup, export, moving
from app.store.catalogue import RunSummary
from app.store.record_file import SUFFIX
from app.store.store import Store
from widgets.background import Job, Progress, run_in_background
from widgets.controls import Notice, ask_open_path, ask_save_path, button, confirm, label, row

_T = TypeVar("_T")
_RECORD_FILES = f"Wavebench record (*{SUFFIX})"
_EXPORTS = {
    "results": (export.export_results, "results.csv", "CSV (*.csv)"),
    "readings": (export.export_readings, "readings.csv", "CSV (*.csv)"),
    "json": (export.export_json, "runs.json", "JSON (*.json)"),
}


class _Hold(QDialog):
    """Keeps the rest of the window still, and cannot be dismissed."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Wavebench")
        self.setModal(True)
        self.setLayout(row(label("Checking and restoring the backup…"), margin=24))

    def reject(self) -> None:
        return


class FileTasks(QWidget):
    """One task at a time. The widget is its progress bar, and shows only while one runs."""

    imported = Signal(str)
    restored = Signal()
    affected = Signal(object)

    def __init__(self, store: Store, notice: Notice) -> None:
        super().__init__()
        self._store, self._notice = store, notice
        self._job: Job | None = None
        self._hold: _Hold | None = None
        self._bar = QProgressBar()
        self._cancel = button("Cancel", self._stop, name="cancel")
        self.setLayout(row(self._bar, self._cancel))
        self.hide()

    def export(
        self, kind: Literal["results", "readings", "json"], find: Callable[[], list[RunSummary]]
    ) -> None:
        write, name, files = _EXPORTS[kind]

        def work(path: Path, progress: Progress) -> str:
            runs = find()
            write(self._store, runs, path, progress)
            return f"Exported {len(runs):,} {'run' if len(runs) == 1 else 'runs'} to {path}."

        self._save("Export the listed runs", name, files, work)

    def export_factors(self, run: RunSummary) -> None:
        def work(path: Path, _: Progress) -> str:
            export_factors(self._store, run.id, path)
            return f"Saved the factor table as {path}."

        self._save("Save the factor table", file_name(run.serial), "CSV (*.csv)", work)

    def save_pdf(self, number: str) -> None:
        def work(path: Path, _: Progress) -> str:
            write_atomically(path, self._store.certificates.pdf(number))
            held = self._store.certificates.get(number)
            standing = standing_words(held) if held else ""
            return f"Saved certificate {number} as {path}. {standing}"

        self._save("Save the certificate", f"{number}.pdf", "PDF (*.pdf)", work)

    def export_record(self, run: RunSummary) -> None:
        def work(path: Path, _: Progress) -> str:
            moving.export_record(self._store, run.id, path)
            return f'Saved {path}. At the other station, choose "Import a record".'

        name = run.certificates[-1] if run.certificates else f"run-{run.started:%Y%m%d-%H%M}"
        self._save("Save for another station", name + SUFFIX, _RECORD_FILES, work)

    def import_record(self) -> None:
        def done(outcome: tuple[str, bool]) -> None:
            run_id, is_new = outcome
            self._succeed("Imported the record." if is_new else "That record is here already.")
            self.imported.emit(run_id)

        if self._idle() and (path := ask_open_path(self, "Import a record", _RECORD_FILES)):
            self._start(lambda _: moving.import_record(self._store, path), done, cancellable=False)

    def back_up(self) -> None:
        def work(path: Path, progress: Progress) -> str:
            backup.back_up(self._store, path, progress)
            return f"Backed up to {path}, and checked. Keep it on another disk."

        name = f"wavebench-{datetime.now().astimezone():%Y-%m-%d}.sqlite3"
        self._save("Back up", name, BACKUP_FILES, work)

    def restore(self) -> None:
        def done(kept: Path) -> None:
            self._succeed(f"Restored the backup. The records that it replaced are in {kept}.")
            self.restored.emit()

        question = (
            "The backup will replace this station's runs, certificates, equipment, benches, "
            "laboratory details, profiles and template. A copy of the present ones is kept in the "
            "data folder."
        )
        path = self._ask_backup("Restore a backup")
        if path and confirm(self, question, "Restore"):
            # No run may begin until the records have been exchanged.
            self._hold = _Hold(self)
            self._hold.show()
            self._start(
                lambda step: backup.restore(self._store, path, step), done, cancellable=False
            )

    def mend(self) -> None:
        def done(outcome: tuple[list[str], list[str]]) -> None:
            mended, left = (", ".join(numbers) for numbers in outcome)
            words = f"Mended {mended}. " if mended else ""
            if left:
                self._fail(f"{words}That backup has no sound copy of {left}. Try another.")
            else:
                self._succeed(f"{words}No certificate is damaged.")

        if path := self._ask_backup("Mend certificates from a backup"):
            self._start(lambda step: backup.mend(self._store, path, step), done, cancellable=False)

    def find_affected(self) -> None:
        def done(found: list[Affected]) -> None:
            self._succeed("" if found else "No correction affects a certificate that is in force.")
            if found:
                self.affected.emit(found)

        if self._idle():
            self._start(lambda progress: affected_certificates(self._store, progress), done)

    def _ask_backup(self, title: str) -> Path | None:
        store = self._store
        return (
            ask_backup(self, title, store.station.identity.backups(store.folder))
            if self._idle()
            else None
        )

    def _idle(self) -> bool:
        if self._job:
            self._notice.say("Another task is under way. Wait for it, or cancel it.", "warning")
        return self._job is None

    def _save(
        self, title: str, name: str, files: str, work: Callable[[Path, Progress], str]
    ) -> None:
        if self._idle() and (path := ask_save_path(self, title, name, files)):
            self._start(lambda progress: work(path, progress), self._succeed)

    def _start(
        self,
        work: Callable[[Progress], _T],
        done: Callable[[_T], None],
        *,
        cancellable: bool = True,
    ) -> None:
        self._notice.say("")
        self._bar.setRange(0, 0)
        self._cancel.setVisible(cancellable)
        self.show()
        self._job = run_in_background(self, work, done, self._fail)
        self._job.progressed.connect(self._advance)

    def _advance(self, fraction: float) -> None:
        self._bar.setRange(0, 100)
        self._bar.setValue(round(100 * fraction))

    def _stop(self) -> None:
        if self._job:
            self._job.cancel()
        self._end()

    def _succeed(self, message: str) -> None:
        self._end()
        self._notice.say(message, "good")

    def _fail(self, message: str) -> None:
        self._end()
        self._notice.say(message, "bad")

    def _end(self) -> None:
        self._job = None
        if self._hold:
            self._hold.accept()
            self._hold.deleteLater()
            self._hold = None
        self.hide()
