import os
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

from app.store import schema
from app.store.database import FILE_NAME
from app.store.errors import DamagedStoreError, StoreError
from app.store.lock import SingleCopyLock
from app.store.store import Store
from core.records.attempt import AttemptStatus
from core.records.run import RunStatus
from tests.support.records import START, attempt, complete_run, issue, new_run, reading, stored


@pytest.fixture
def database(home):
    with Store(home) as store:
        stored(store, complete_run(id="kept"))
    return home / FILE_NAME


def execute(path, statement):
    with closing(sqlite3.connect(path, isolation_level=None)) as connection:
        return connection.execute(statement).fetchall()


def limit_pages(store, pages):
    with store.database.writing() as connection:
        connection.execute(f"PRAGMA max_page_count = {pages}")


def test_a_full_disk_loses_nothing_and_the_store_works_again_afterwards(store):
    run, complete = stored(store, new_run()), stored(store, complete_run())
    attempt_id = store.runs.begin_attempt(run.id, attempt(status=AttemptStatus.OPEN))
    store.runs.add_readings(attempt_id, [reading(1.0)])
    limit_pages(store, 1)
    with pytest.raises(StoreError, match=r"is full.*Free some space"):
        store.runs.add_readings(attempt_id, [reading(2.0)] * 500)
    with pytest.raises(StoreError, match="is full"):
        store.certificates.issue(complete.id, lambda _: ("", bytes(100_000)), issued=START)
    assert store.runs.load(complete.id).status is RunStatus.COMPLETE
    limit_pages(store, 1_000_000)
    store.runs.add_readings(attempt_id, [reading(3.0)])
    assert store.runs.load(run.id).attempts[0].values("meter") == [1.0, 3.0]
    assert issue(store, complete, issued=START) == "2025-0001"


def test_a_folder_that_cannot_be_made_is_named(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(StoreError, match=r"cannot write in .*WAVEBENCH_HOME"):
        Store(tmp_path / "file" / "home")


def test_a_database_that_has_become_read_only_is_named(store):
    with store.database.writing() as connection:
        connection.execute("PRAGMA query_only = ON")
    with pytest.raises(StoreError, match="cannot write in"):
        store.settings.put("key", 1)


def test_a_read_only_folder_is_named(database):
    database.parent.chmod(0o500)
    try:
        if os.access(database.parent, os.W_OK):
            pytest.skip("this user may write anywhere")
        with pytest.raises(StoreError, match="cannot write in"):
            Store(database.parent)
    finally:
        database.parent.chmod(0o700)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda path: execute(path, "PRAGMA user_version = 99"), "newer Wavebench"),
        (lambda path: execute(path, "PRAGMA application_id = 5"), "another program"),
        (lambda path: path.write_bytes(b"Dear customer," * 500), "damaged"),
        (lambda path: path.write_bytes(path.read_bytes()[:9000]), "damaged"),
    ],
)
def test_a_newer_foreign_or_damaged_database_is_refused_untouched(database, spoil, message):
    spoil(database)
    before = database.read_bytes()
    with pytest.raises(StoreError, match=message):
        Store(database.parent)
    assert database.read_bytes() == before


@pytest.mark.parametrize("body", ["{", '{"id": 3}'])
def test_a_garbled_entry_is_reported_as_damage(database, body):
    execute(database, f"UPDATE runs SET body = '{body}', item = '{body}'")
    execute(database, f"INSERT INTO documents VALUES ('settings', 'key', '{body}}}}}')")
    with Store(database.parent) as store:
        for read in (
            lambda: store.runs.load("kept"),
            store.runs.search,
            lambda: store.settings.get("key"),
        ):
            with pytest.raises(DamagedStoreError, match="Restore"):
                read()


def test_a_migration_keeps_a_copy_and_is_all_or_nothing(database, monkeypatch):
    first = schema.MIGRATIONS
    monkeypatch.setattr(schema, "MIGRATIONS", (*first, ("CREATE TABLE extra (a)", "NONSENSE")))
    with pytest.raises(StoreError):
        Store(database.parent)
    assert execute(database, "PRAGMA user_version") == [(len(first),)]
    monkeypatch.setattr(schema, "MIGRATIONS", (*first, ("CREATE TABLE extra (a)",)))
    with Store(database.parent) as store:
        assert store.runs.load("kept").points
    assert execute(database, "SELECT * FROM extra") == []
    (copy,) = database.parent.glob("*.version-*.sqlite3")
    assert execute(copy, "PRAGMA user_version") == [(len(first),)]


def test_a_second_window_is_refused_until_the_first_is_killed(home, request):
    holder = (
        "import sys, pathlib; from app.store.lock import SingleCopyLock;"
        "lock = SingleCopyLock(pathlib.Path(sys.argv[1])); print(flush=True); sys.stdin.read()"
    )
    with subprocess.Popen(
        [sys.executable, "-c", holder, home],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        cwd=request.config.rootpath,
    ) as first:
        first.stdout.readline()
        with pytest.raises(StoreError, match="already open"):
            SingleCopyLock(home)
        with Store(home) as command:
            command.settings.put("beside", [1])
            assert command.settings.get("beside") == [1]
        first.kill()
    with SingleCopyLock(home), pytest.raises(StoreError, match="already open"):
        SingleCopyLock(home)
    SingleCopyLock(home).release()
