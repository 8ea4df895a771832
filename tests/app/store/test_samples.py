"""Files as each released version wrote them. They are never made again."""

import shutil
from pathlib import Path

import pytest

from app.certificate.issuing import issued_record
from app.certificate.report import Outcome
from app.certificate.verify import verify
from app.running.automatic import run_automatically
from app.store.backup import restore
from app.store.database import FILE_NAME
from app.store.errors import DamagedStoreError
from app.store.moving import import_record
from app.store.schema import MIGRATIONS
from app.store.store import Store
from core.records.run import RunStatus

SAMPLES = Path(__file__).parents[2] / "samples"
VERSIONS = range(1, len(MIGRATIONS) + 1)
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


@pytest.mark.parametrize("version", VERSIONS)
def test_a_moved_record_is_imported(store, version):
    import_record(store, SAMPLES / f"moved-record-{version}.wavebench")
    check_issued_run(store)
    assert store.certificates.get(NUMBER).standing == ("withdrawn" if version > 1 else "in force")


def test_a_backup_of_version_2_brings_its_files_customers_and_passphrases(store, home):
    restore(store, SAMPLES / "backup-2.sqlite3")
    assert (home / "profiles/sample.toml").read_bytes().startswith(b"#")
    assert store.customers.get("Radar Works").address == "2 Antenna Lane"
    store.passphrases.check("The head", "open sesame")
    (standard,) = store.check_standards.all()
    assert standard.limits[0].half_width == pytest.approx(0.02 * standard.limits[0].centre)
    assert [link.method for link in store.equipment.all()[0].chain[:2]] == ["hybrid", ""]


@pytest.mark.parametrize("name", [path.stem for path in sorted(SAMPLES.glob("certificates-2/*"))])
def test_a_certificate_of_version_2_verifies_from_its_readings(name):
    report = verify(SAMPLES / f"certificates-2/{name}.pdf")
    assert report.passed, (report, "If version 2 is unreleased: python -m tests.samples.make")
    assert {c.name: c.outcome for c in report.checks}["Raw readings"] is Outcome.ESTABLISHED


def test_a_station_file_keeps_the_numbers_of_a_lost_database(tmp_path):
    shutil.copyfile(SAMPLES / "station-1.json", tmp_path / "station.json")
    with pytest.raises(DamagedStoreError, match=NUMBER):
        Store(tmp_path)
