import pytest
from PySide6.QtCore import Qt

from app.pages.records.control_chart import ControlChart
from app.pages.records.history import History
from app.pages.records.page import RecordsPage
from app.store.store import Store
from core.records.equipment import Equipment
from tests.support.record_pages import (
    answer_files,
    cells,
    choose,
    click,
    click_text,
    fill,
    in_next_dialog,
    named,
    notice,
)
from tests.support.records import complete_run, issue, new_run, point, stored

SHORT = Equipment(id="short", kind="short", name="Short")


def show(qtbot, store):
    qtbot.addWidget(page := RecordsPage(store))
    page.show()
    page.refresh()
    qtbot.waitUntil(lambda: bool(named(page, "count").text()))
    return page


@pytest.fixture
def page(qtbot, store):
    stored(store, new_run(0, id="paused", method="hybrid", seed=1))
    stored(store, complete_run(1, id="older", points=(point(0.96),), equipment=[SHORT]))
    issue(store, stored(store, complete_run(400, {"customer": "<b>Acme</b>"}, id="newer")))
    return show(qtbot, store)


def wait_for_list(qtbot, page, *ids):
    qtbot.waitUntil(lambda: tuple(run.id for run in named(page, "runs").rows) == ids)


def wait_for_notice(qtbot, page, text):
    qtbot.waitUntil(lambda: text in notice(page))


def test_search_filter_open_and_repeat(qtbot, page):
    table = named(page, "runs")
    assert [row[3:5] for row in cells(table)] == [
        ["<b>Acme</b>", "Issued"],
        ["", "Complete"],
        ["", "Unfinished, SIMULATED"],
    ]
    qtbot.waitUntil(lambda: bool(named(page, "results").rows))
    # (0.97 − 0.96)/√(0.004² + 0.004²)
    assert cells(named(page, "results")) == [
        ["9.3 GHz", "Efficiency", "0.9700 ± 0.0040", "0.9600 ± 0.0040 on 2025-03-05", "+1.77  ⚠"]
    ]
    fill(page, search="acme")
    wait_for_list(qtbot, page, "newer")
    with qtbot.waitSignal(page.repeat_run, check_params_cb=lambda run: run == "newer"):
        click(page, "repeat")
    fill(page, search="")
    qtbot.keyClicks(named(page, "status"), "Unf")
    wait_for_list(qtbot, page, "paused")
    assert not named(page, "pdf").isEnabled()
    with qtbot.waitSignal(page.open_run, check_params_cb=lambda run: run == "paused"):
        qtbot.keyClick(table, Qt.Key.Key_Return)
    with qtbot.waitSignal(page.verify_requested):
        click(page, "verify")


def test_reliance_is_found_even_where_the_register_lacks_the_entry(qtbot, page):
    qtbot.keyClick(named(page, "relied on"), Qt.Key.Key_Down)
    assert named(page, "relied on").currentText() == "Relied on Short, not in the register"
    wait_for_list(qtbot, page, "older")


def test_history_is_plotted_with_its_uncertainty(qtbot, page):
    named(page, "details").setCurrentIndex(1)
    qtbot.waitUntil(lambda: bool(named(page, "history").rows))
    bars = page.findChild(History).bars.opts
    assert [list(bars[key]) for key in ("x", "y", "height")] == [
        [0, 399],
        [0.96, 0.97],
        [0.008] * 2,
    ]
    named(page, "runs").selectRow(2)
    qtbot.waitUntil(lambda: not named(page, "history").rows)


def test_a_check_standard_is_charted_and_warns_while_it_is_outside(qtbot, store, page):
    named(page, "runs").selectRow(1)
    named(page, "details").setCurrentIndex(3)
    chart, warning = page.findChild(ControlChart), named(page, "check warning")
    qtbot.waitUntil(lambda: chart.controls.isEnabled() and named(page, "set-limits").width() > 0)
    fill(page, tolerance="3 mW")
    click(page, "set-limits")
    wait_for_notice(qtbot, page, "does not fit")
    fill(page, tolerance="0.5 %")
    click(page, "set-limits")
    qtbot.waitUntil(lambda: "was 0.9700, outside 0.9600 ± 0.0048" in warning.text())
    qtbot.waitUntil(lambda: chart.standard is not None)
    assert [line.value() for line in chart.history.lines] == pytest.approx([0.9552, 0.96, 0.9648])
    assert list(chart.history.marked.getData()[1]) == [0.97]
    stored(store, complete_run(401, points=(point(0.961),)))
    page.refresh()
    qtbot.waitUntil(warning.isHidden)
    qtbot.waitUntil(lambda: len(named(chart, "history").rows) == 3)
    qtbot.waitUntil(chart.controls.isEnabled)
    in_next_dialog(lambda box: click_text(box, "Forget the limits"))
    click(page, "retire")
    qtbot.waitUntil(lambda: not store.check_standards.all())


def test_steps_and_raw_readings_can_be_audited(qtbot, page):
    named(page, "details").setCurrentIndex(2)
    steps = named(page, "steps")
    qtbot.waitUntil(lambda: len(steps.rows) == 2)
    qtbot.keyClick(steps, Qt.Key.Key_Down)
    ((_, *shown),) = cells(named(page, "readings"))
    assert shown == ["meter", "9.3 GHz", "1 mW", "typed: dial"]


def test_pdf_and_export_of_what_is_listed(qtbot, page, tmp_path, monkeypatch):
    answer_files(monkeypatch, path := tmp_path / "out")
    click(page, "pdf")
    wait_for_notice(qtbot, page, "Saved certificate")
    assert path.read_bytes().startswith(b"%PDF")
    fill(page, search="x486")
    choose(page, "export", "Results")
    wait_for_notice(qtbot, page, "Exported 2 runs")
    assert len(path.read_bytes().splitlines()) == 3
    choose(page, "export", "Factor")
    wait_for_notice(qtbot, page, "Saved the factor table")
    assert "9300000000,0.9700,0.0040,2.00" in path.read_text("utf-8-sig")
    answer_files(monkeypatch, tmp_path / "nowhere" / "out")
    choose(page, "export", "Raw")
    wait_for_notice(qtbot, page, "folder does not exist")


def test_a_record_moves_to_another_station(qtbot, page, tmp_path, monkeypatch):
    answer_files(monkeypatch, tmp_path / "run.wavebench")
    click(page, "move")
    wait_for_notice(qtbot, page, "Saved")
    with Store(tmp_path / "other") as other:
        there = show(qtbot, other)
        assert named(there, "count").text() == "No runs yet."
        click(there, "import")
        wait_for_list(qtbot, there, "newer")


def test_backup_and_restore(qtbot, store, page, tmp_path, monkeypatch):
    answer_files(monkeypatch, tmp_path / "backup.sqlite3")
    choose(page, "backup", "Back up")
    wait_for_notice(qtbot, page, "Backed up")
    stored(store, new_run(id="later"))
    page.set_run_active(True)
    choose(page, "backup", "Restore")
    assert "in progress" in notice(page)
    page.set_run_active(False)
    in_next_dialog(lambda box: click_text(box, "Restore"))
    with qtbot.waitSignal(page.restored):
        choose(page, "backup", "Restore")
    assert store.runs.summary("later") is None
    wait_for_list(qtbot, page, "newer", "older", "paused")


def test_a_mount_goes_to_the_register_and_its_next_calibration_updates_it(qtbot, store, page):
    def review(dialog):
        in_next_dialog(lambda entry: click(entry, "save"))
        click(dialog, "review")

    for row, factor in ((1, 0.96), (0, 0.97)):
        named(page, "runs").selectRow(row)
        in_next_dialog(review)
        click(page, "register")
        (standard,) = store.equipment.all()
        assert [point.factor for point in standard.points] == [factor]
    (certificate,) = store.certificates.for_run("newer")
    assert [(link.run_id, link.certificate) for link in standard.chain] == [
        ("newer", certificate.number)
    ]
