import sqlite3
from contextlib import closing

import pytest

from app.store.backup import back_up, restore, restore_damaged
from app.store.database import FILE_NAME
from app.store.errors import StoreError
from app.store.store import Store
from core.errors import CancelledError, InputError
from tests.support.records import START, complete_run, issue, stored


@pytest.fixture
def backup(store, tmp_path):
    issue(store, stored(store, complete_run(id="old")), issued=START)
    path = tmp_path / "100% ä #1.sqlite3"
    back_up(store, path)
    issue(store, stored(store, complete_run(1, id="new")), issued=START)
    return path


def ids(store):
    return [summary.id for summary in store.runs.search()]


def test_restoring_keeps_what_it_replaces_and_reuses_no_number(store, backup):
    store.settings.put("rf may be on", True)
    before = backup.read_bytes()
    kept = restore(store, backup)
    assert ids(store) == ["old"]
    assert store.settings.get("rf may be on")
    assert issue(store, stored(store, complete_run()), issued=START) == "2025-0003"
    assert backup.read_bytes() == before
    restore(store, kept)
    assert ids(store) == ["new", "old"]


def zero_a_page(data):
    return data[:8192] + bytes(4096) + data[12288:]


@pytest.mark.parametrize(
    "spoil", [lambda _: b"", lambda _: b"text" * 99, lambda data: data[:9000], zero_a_page]
)
def test_a_damaged_backup_changes_nothing(store, backup, spoil):
    backup.write_bytes(spoil(backup.read_bytes()))
    with pytest.raises(InputError, match="Nothing was changed"):
        restore(store, backup)
    assert ids(store) == ["new", "old"]


def test_a_newer_backup_changes_nothing(store, backup):
    with closing(sqlite3.connect(backup)) as connection:
        connection.execute("PRAGMA user_version = 99")
    with pytest.raises(StoreError, match="newer"):
        restore(store, backup)
    assert ids(store) == ["new", "old"]


def test_a_cancelled_backup_leaves_the_last_one(store, backup):
    def cancel(_):
        raise CancelledError

    before = backup.read_bytes()
    with pytest.raises(CancelledError):
        back_up(store, backup, cancel)
    assert backup.read_bytes() == before
    assert [path.name for path in backup.parent.iterdir() if path.is_file()] == [backup.name]


def test_a_damaged_database_does_not_overwrite_a_good_backup_but_is_cured_by_it(store, backup):
    store.close()
    live = store.database.path
    live.write_bytes(zero_a_page(live.read_bytes()))
    with Store(store.folder) as damaged:
        with pytest.raises(StoreError, match="no backup was made"):
            back_up(damaged, backup)
        restore(damaged, backup)
        assert damaged.runs.load("old").points


def test_the_database_is_not_backed_up_onto_itself(store):
    with pytest.raises(InputError, match="own database"):
        back_up(store, store.database.path)


def test_a_database_that_will_not_open_is_set_aside(store, backup, home):
    store.close()
    for source, expected in ((backup, ["old"]), (None, [])):
        (home / FILE_NAME).write_bytes(b"ruined" * 999)
        assert restore_damaged(home, source).read_bytes() == b"ruined" * 999
        with Store(home) as restored:
            assert ids(restored) == expected
