import zipfile

import pytest

from app.store.moving import export_record, import_record
from app.store.store import Store
from core.errors import InputError
from core.records.attempt import AttemptStatus
from core.records.laboratory import Laboratory
from tests.support.records import START, attempt, complete_run, issue, point, reading, stored


@pytest.fixture
def other(tmp_path):
    with Store(tmp_path / "other") as opened:
        yield opened


@pytest.fixture
def file(tmp_path):
    return tmp_path / "run.wavebench"


def move(run, source, target, file):
    export_record(source, run.id, file)
    return import_record(target, file)[1]


def redo(store, run, value):
    attempt_id = store.runs.begin_attempt(run.id, attempt(status=AttemptStatus.OPEN))
    store.runs.add_readings(attempt_id, [reading(value)])
    store.runs.end_attempt(attempt_id, attempt(), by="B")
    store.runs.finish(run.id, [point(value)])


def test_a_record_arrives_whole_and_only_once(store, other, file):
    store.laboratory.save(Laboratory(station_prefix="A"))
    run = stored(store, complete_run(seed=3))
    second = issue(store, run, issue(store, run), item={"serial": "7007"})
    assert move(run, store, other, file)
    assert other.runs.load(run.id) == store.runs.load(run.id)
    assert other.runs.search("7007", simulated=True) == store.runs.search()
    assert other.certificates.for_run(run.id) == store.certificates.for_run(run.id)
    assert other.certificates.pdf(second) == store.certificates.pdf(second)
    assert not move(run, store, other, file)


def test_a_run_comes_back_with_the_work_done_elsewhere(store, other, file):
    run = stored(store, complete_run())
    move(run, store, other, file)
    redo(other, run, 0.5)
    issue(other, run)
    assert move(run, other, store, file)
    assert store.runs.load(run.id) == other.runs.load(run.id)


def test_work_done_at_both_stations_is_not_merged(store, other, file):
    run = stored(store, complete_run())
    move(run, store, other, file)
    redo(other, run, 0.5)
    redo(store, run, 0.6)
    with pytest.raises(InputError, match="work that the file lacks"):
        move(run, other, store, file)
    assert store.runs.load(run.id).points == (point(0.6),)


def test_numbers_never_clash(store, other, file):
    first, second = stored(store, complete_run()), stored(store, complete_run())
    for run in (first, second):
        issue(store, run, issued=START)
    move(first, store, other, file)
    assert issue(other, stored(other, complete_run()), issued=START) == "2025-0002"
    with pytest.raises(InputError, match="its own prefix"):
        move(second, store, other, file)
    assert other.runs.summary(second.id) is None


@pytest.mark.parametrize(
    ("member", "old", "new", "message"),
    [
        ("run.json", b"0.97", b"0.99", "altered"),
        ("run.json", b'"issued"', b'"complete"', "altered"),
        ("run.json", b'"bench"', b'"desk"', "damaged"),
        ("contents.json", b'"version": 2', b'"version": 3', "newer"),
    ],
)
def test_an_altered_or_newer_file_is_refused(store, other, file, member, old, new, message):
    run = stored(store, complete_run())
    issue(store, run)
    export_record(store, run.id, file)
    with zipfile.ZipFile(file) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(file, "w") as archive:
        for name, data in members.items():
            archive.writestr(name, data.replace(old, new) if name == member else data)
    with pytest.raises(InputError, match=message):
        import_record(other, file)
    assert other.runs.search() == []


def test_a_flipped_byte_anywhere_is_refused_or_harmless(store, other, file):
    run = stored(store, complete_run())
    export_record(store, run.id, file)
    data = file.read_bytes()
    refused = 0
    for index in range(0, len(data), 3):
        file.write_bytes(data[:index] + bytes([data[index] ^ 0x55]) + data[index + 1 :])
        try:
            import_record(other, file)
        except InputError:
            refused += 1
        else:
            assert other.runs.load(run.id) == run
    assert refused > len(data) / 6
