"""Keeps the reports of bench checks in the data folder, and says when a bench last passed."""

import hashlib
from datetime import datetime
from pathlib import Path

from app.store.store import Store
from core.errors import InputError
from core.model import Model
from core.records.bench import BenchSetup
from hardware.checking.report import Report, Verdict
from widgets.controls import Tone

_KEY = "bench checks"


class _Entry(Model):
    bench: str
    fingerprint: str
    time: datetime
    passed: bool
    summary: str


def keep(store: Store, setup: BenchSetup, report: Report) -> Path:
    """A check that was stopped with nothing wrong leaves the bench's standing as it was."""
    if report.passed or report.count(Verdict.FAILED):
        entry = _Entry(
            bench=setup.name,
            fingerprint=_fingerprint(setup),
            time=report.time,
            passed=report.passed,
            summary=report.summary,
        )
        store.settings.put(_KEY, [*store.settings.get(_KEY, []), entry.model_dump(mode="json")])
    path = store.folder / "checks" / f"check-{report.time:%Y%m%d-%H%M%S}.json"
    write(path, report.model_dump_json())
    return path


def write(path: Path, text: str) -> None:
    try:
        path.parent.mkdir(exist_ok=True)
        path.write_text(text, "utf-8")
    except OSError as error:
        raise InputError(
            f"{path} could not be written ({error.strerror}). Save it somewhere else."
        ) from None


def standing(store: Store, setup: BenchSetup) -> tuple[str, Tone]:
    """A pass holds for the bench as it was then, whatever it has since been called."""
    entries = [_Entry.model_validate(each) for each in store.settings.get(_KEY, [])]
    same = [each for each in entries if each.fingerprint == _fingerprint(setup)]
    named = [each for each in entries if each.bench == setup.name or each in same]
    passed = next((each for each in reversed(named) if each.passed), None)
    before = f" It last passed on {_when(passed)}." if passed else ""
    if not same:
        return (f"Changed since its last check.{before}" if named else "Never checked."), "warning"
    if same[-1].passed:
        return f"Checked on {_when(same[-1])}. {same[-1].summary}", "good"
    return f"Checked on {_when(same[-1])}. {same[-1].summary}{before}", "bad"


def _when(entry: _Entry) -> str:
    return f"{entry.time:%Y-%m-%d at %H:%M}"


def _fingerprint(setup: BenchSetup) -> str:
    text = setup.model_dump_json(exclude={"name"}, exclude_defaults=True)
    return hashlib.sha256(text.encode()).hexdigest()[:16]
