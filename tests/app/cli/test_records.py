import errno
import json
import shutil
from pathlib import Path

import pytest

from app.cli.main import main
from app.store.database import FILE_NAME
from app.store.store import Store
from tests.support.records import START, complete_run, issue, new_run, stored


@pytest.fixture
def station(home):
    with Store(home) as store:
        issue(
            store,
            stored(store, complete_run(1, {"job_number": "J-\x1b7"}, id="done")),
            issued=START,
        )
        stored(store, new_run(id="paused", method="hybrid", seed=1))


def listed(capsys, *options):
    assert main(["records", "--json", *options]) == 0
    runs = json.loads(capsys.readouterr().out)
    return [(run["id"], run["method"], run["status"], run["certificates"]) for run in runs]


def test_a_new_station_lists_nothing(capsys):
    assert listed(capsys) == []


def test_runs_are_listed_and_filtered(station, capsys):
    done = ("done", "mount-efficiency", "issued", ["2025-0001"])
    assert listed(capsys) == [done, ("paused", "hybrid-mismatch", "unfinished", [])]
    for options in (("--method", "mount-efficiency"), ("--status", "issued"), ("--search", "j-")):
        assert listed(capsys, *options) == [done]
    assert main(["records"]) == 0
    assert "unfinished, SIMULATED" in capsys.readouterr().out


def test_every_export_and_a_backup(station, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    options = "--results a --readings b --export c --pdf 2025-0001 d --record done e --backup f"
    assert main(["records", *options.split()]) == 0
    marks = (b"0.97", b"dial", b"wavebench-runs", b"%PDF 2025-0001", b"PK", b"SQLite format")
    for name, mark in zip("abcdef", marks, strict=True):
        assert mark in Path(name).read_bytes()


def test_bad_input_exits_with_2(station, home, capsys):
    for options in (
        ("--pdf", "9", "a"),
        ("--record", "9", "a"),
        ("--results", f"{home}/{FILE_NAME}"),
    ):
        assert main(["records", *options]) == 2
    assert len(listed(capsys)) == 2


def test_an_emptied_database_exits_with_1(station, home, capsys):
    (home / FILE_NAME).write_bytes(b"")
    assert main(["records"]) == 1
    assert "it is empty" in capsys.readouterr().err


def test_a_full_temporary_folder_is_a_sentence(tmp_path, capsys, monkeypatch, request):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(shutil, "copyfile", full)
    sheet = request.config.rootpath / "resources/examples/hybrid-mismatch.toml"
    assert main(["compute", str(sheet), "--trials", "0", "--pdf", str(tmp_path / "a.pdf")]) == 1
    assert "temporary folder is full" in capsys.readouterr().err
