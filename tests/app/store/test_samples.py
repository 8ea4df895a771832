"""Files as each released version wrote them. They are never made again."""

import shutil
from pathlib import Path

import pytest

from app.certificate.issuing import issued_record
from app.running.automatic import run_automatically
from app.store.backup import restore
from app.store.database import FILE_NAME
from app.store.moving import import_record
from app.store.store import Store
from core.records.run import RunStatus

SAMPLES = Path(__file__).parents[2] / "samples"
VERSIONS = [int(path.stem[-1]) for path in sorted(SAMPLES.glob("database-*.sqlite3"))]
NUMBER = "SIM-RF1-2026-0001"


def check_issued_run(store):
    (summary,) = store.runs.search("1001", status=RunStatus.ISSUED)
    run = store.runs.load(summary.id)
    assert (summary.certificates, run.simulated) == ((NUMBER,), True)
    certified = issued_record(store, NUMBER).run
    assert (run.attempts, run.points) == (certified.attempts, certified.points)
    assert store.certificates.pdf(NUMBER).startswith(b"%PDF")


def check_station(store):
    check_issued_run(store)
    assert store.laboratory.load().best_capability["hybrid-mismatch"].relative == 0.01
    assert [entry.chain[0].certificate for entry in store.equipment.all()] == [NUMBER]
    assert [bench.name for bench in store.benches.all()] == ["Sample bench"]
    assert store.settings.get("sample") == [1, "two"]


@pytest.mark.parametrize("version", VERSIONS)
def test_a_database_opens_and_its_paused_run_goes_on(tmp_path, version):
    shutil.copyfile(SAMPLES / f"database-{version}.sqlite3", tmp_path / FILE_NAME)
    with Store(tmp_path) as store:
        check_station(store)
        (paused,) = store.runs.search(status=RunStatus.UNFINISHED)
        outcome = run_automatically("net-power", store=store, resume=paused.id, trials=10_000)
        assert outcome.require_complete().run.status is RunStatus.COMPLETE


@pytest.mark.parametrize("version", VERSIONS)
def test_a_backup_is_restored(store, version):
    restore(store, SAMPLES / f"backup-{version}.sqlite3")
    check_station(store)


def test_a_moved_record_is_imported(store):
    import_record(store, SAMPLES / "moved-record-1.wavebench")
    check_issued_run(store)
