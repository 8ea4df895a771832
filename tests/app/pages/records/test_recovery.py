from app.pages.records.recovery import open_store
from app.store.backup import back_up
from app.store.database import FILE_NAME
from app.window.home import HomePage
from tests.support.record_pages import answer_files, click_text, in_next_dialog
from tests.support.records import complete_run, issue, stored


def test_a_damaged_database_is_left_alone_or_restored(store, home, tmp_path, monkeypatch):
    stored(store, complete_run(id="kept"))
    back_up(store, backup := tmp_path / "backup.sqlite3")
    store.close()
    (home / FILE_NAME).write_bytes(b"ruined" * 99)
    in_next_dialog(lambda box: click_text(box, "Quit"))
    assert open_store(home) is None
    assert (home / FILE_NAME).read_bytes() == b"ruined" * 99
    answer_files(monkeypatch, backup)
    in_next_dialog(lambda box: click_text(box, "Restore a backup…"))
    with open_store(home) as restored:
        assert restored.runs.load("kept").points


def test_an_emptied_database_is_recovered_from_the_automatic_backup(qtbot, store, home):
    stored(store, complete_run(id="kept"))
    qtbot.addWidget(page := HomePage(store))
    with qtbot.waitSignal(page.backup.troubled, timeout=30_000) as said:
        page.backup.look()
    assert said.args == [""]
    number = issue(store, stored(store, complete_run()))
    store.close()
    (home / FILE_NAME).write_bytes(b"")
    in_next_dialog(lambda box: click_text(box, "Restore the newest backup"))
    with open_store(home) as restored:
        assert restored.runs.load("kept").points
        qtbot.addWidget(page := HomePage(restored))
        page.refresh()
        assert number in page.trouble.text()
