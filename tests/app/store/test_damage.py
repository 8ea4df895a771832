"""Losses and damage that SQLite itself does not notice."""

import shutil
from datetime import datetime, timedelta
from pathlib import Path

import pytest

from app.store.backup import back_up, mend, restore, restore_damaged
from app.store.certificates import Withdrawal
from app.store.database import FILE_NAME
from app.store.errors import DamagedCertificateError, DamagedStoreError, StoreError
from app.store.moving import export_record, import_record
from app.store.rotation import back_up_automatically, backup_is_due, surplus
from app.store.station import STATION_FILE
from app.store.store import Store
from core.errors import InputError
from core.records.laboratory import Laboratory
from tests.support.records import START, complete_run, issue, stored

SAMPLES = Path(__file__).parents[2] / "samples"
ENDED = Withdrawal(START, "The head", "Wrong item")


def issue_one(store, **fields):
    return issue(store, stored(store, complete_run(**fields)), issued=START)


def zero(path, marker, count=8):
    content = path.read_bytes()
    assert marker in content
    path.write_bytes(content.replace(marker, marker[:-count] + bytes(count)))


@pytest.mark.parametrize("lose", [lambda path: path.write_bytes(b""), Path.unlink])
def test_a_lost_database_is_noticed_and_no_number_is_used_again(store, home, lose):
    store.laboratory.save(Laboratory(name="Laboratory", station_prefix="RF1"))
    assert issue_one(store) == "RF1-2025-0001"
    store.close()
    lose(home / FILE_NAME)
    for _ in range(2):
        with pytest.raises(DamagedStoreError, match="issued up to RF1-2025-0001"):
            Store(home)
    restore_damaged(home, None)
    with Store(home) as afresh:
        assert issue_one(afresh) == "RF1-2025-0002"


def test_an_old_database_copied_in_by_hand_uses_no_number_again(store, home, tmp_path):
    back_up(store, old := tmp_path / "old.sqlite3")
    issue_one(store)
    store.close()
    shutil.copyfile(old, home / FILE_NAME)
    with Store(home) as again:
        assert issue_one(again) == "2025-0002"


def test_a_damaged_station_file_is_written_again(store, home):
    issue_one(store)
    before = (home / STATION_FILE).read_bytes()
    (home / STATION_FILE).write_bytes(bytes(40))
    Store(home).close()
    assert (home / STATION_FILE).read_bytes() == before


def test_a_damaged_pdf_is_not_given_out_spoils_no_backup_and_is_mended(store, home, tmp_path):
    number = issue_one(store, id="the-damaged-run")
    pdf = store.certificates.pdf(number)
    back_up(store, good := tmp_path / "good.sqlite3")
    before = good.read_bytes()
    store.close()
    zero(home / FILE_NAME, pdf)
    with Store(home) as damaged:
        for use in (
            lambda: damaged.certificates.pdf(number),
            lambda: export_record(damaged, "the-damaged-run", tmp_path / "run.wavebench"),
        ):
            with pytest.raises(DamagedCertificateError, match=number):
                use()
        with pytest.raises(StoreError, match=f"damaged in certificate {number}"):
            back_up(damaged, good)
        assert good.read_bytes() == before
        assert mend(damaged, tmp_path / "good-damaged.sqlite3") == ([], [number])
        assert mend(damaged, good) == ([number], [])
        assert damaged.certificates.pdf(number) == pdf


@pytest.mark.parametrize("marker", [b"%PDF 2025-0001", b'"instrument":"dial"', b"Our own layout"])
def test_a_backup_that_was_damaged_afterwards_is_refused(store, home, tmp_path, marker):
    issue_one(store)
    (home / "template").mkdir()
    (home / "template/certificate.typ").write_text("Our own layout")
    back_up(store, backup := tmp_path / "backup.sqlite3")
    zero(backup, marker)
    with pytest.raises(InputError, match="Nothing was changed"):
        restore(store, backup)


def test_damage_from_before_there_were_digests_is_noticed_too(home):
    home.mkdir()
    shutil.copyfile(SAMPLES / "database-1.sqlite3", home / FILE_NAME)
    content = (home / FILE_NAME).read_bytes()
    zero(home / FILE_NAME, content[(at := content.index(b"/EmbeddedFile") + 300) : at + 64], 64)
    with Store(home) as store, pytest.raises(DamagedCertificateError):
        store.certificates.pdf("SIM-RF1-2026-0001")


def test_profiles_and_the_template_travel_in_a_backup(store, home, tmp_path):
    files = {"profiles/meter.toml": b"name = 1", "template/fonts/a.otf": bytes(range(256))}
    for name, content in files.items():
        (home / name).parent.mkdir(parents=True)
        (home / name).write_bytes(content)
    back_up(store, backup := tmp_path / "backup.sqlite3")
    with Store(tmp_path / "other") as other:
        restore(other, backup)
        assert other.station.identity.id != store.station.identity.id
    assert {name: (tmp_path / "other" / name).read_bytes() for name in files} == files


def test_neither_an_old_backup_nor_another_station_revives_a_certificate(store, tmp_path):
    withdrawn, replaced = issue_one(store, id="one"), issue_one(store, id="two")
    back_up(store, backup := tmp_path / "backup.sqlite3")
    store.certificates.withdraw(withdrawn, ENDED)
    later = issue(store, stored(store, complete_run()), replaced, issued=START)
    restore(store, backup)
    with Store(tmp_path / "other") as other:
        for run_id in ("one", "two"):
            export_record(store, run_id, tmp_path / "run.wavebench")
            import_record(other, tmp_path / "run.wavebench")
        for station in (store, other):
            assert station.certificates.get(withdrawn).withdrawal == ENDED
            assert station.certificates.get(replaced).amended_by == later
            assert {run.standing for run in station.runs.search()} == {"withdrawn", "replaced"}


def test_a_backup_falls_due_with_the_first_work_and_with_each_certificate(store, tmp_path):
    assert not backup_is_due(store)
    run = stored(store, complete_run())
    for act in (
        lambda: None,
        lambda: issue(store, run, issued=START),
        lambda: store.certificates.withdraw("2025-0001", ENDED),
        lambda: store.station.choose_backup_folder(tmp_path / "share"),
    ):
        act()
        assert backup_is_due(store)
        made = back_up_automatically(store)
        assert not backup_is_due(store)
    assert made.parent == tmp_path / "share"
    store.station.choose_backup_folder(tmp_path / "unplugged" / "backups")
    with pytest.raises(StoreError, match="cannot be reached"):
        back_up_automatically(store)


def test_rotation_keeps_the_last_five_a_week_of_days_and_a_year_of_months():
    times = (
        datetime.fromisoformat("2027-06-30T18:00") - timedelta(hours=6 * n) for n in range(3000)
    )
    made = [Path(f"wavebench-0-{time:%Y%m%d-%H%M%S}.sqlite3") for time in times]
    kept = sorted(set(made) - set(surplus(made)), reverse=True)
    assert kept[:5] == made[:5]
    assert [path.stem[-15:-7] for path in kept[5:11]] == [
        *(f"202706{day}" for day in range(28, 23, -1)),
        "20270531",
    ]
    assert (len(kept), kept[-1].stem[-15:]) == (21, "20260731-180000")
