from itertools import count

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QWidget

from app.cli.main import main
from app.pages.benches import page as page_module
from app.pages.benches.page import BenchesPage
from app.store.store import Store
from core.records.bench import Assignment, BenchSetup, Served
from hardware.checking import meters
from hardware.virtual.server.faults import Fault
from hardware.visa.recording import read_recording
from tests.support.simulator import simulator_of
from tests.support.transcript import ADDRESS, SECOND_ADDRESS, ScriptedLibrary
from widgets.background import finish_jobs
from widgets.forgiving import PressGate


class Technician:
    def __init__(self, qtbot, store):
        self.qtbot, self.store = qtbot, store
        self.page = BenchesPage(store)
        qtbot.addWidget(self.page)
        self.page.resize(1200, 690)
        self.page.show()

    def __getitem__(self, name):
        return self.page.findChild(QWidget, name)

    def click(self, name):
        assert self[name].isVisible()
        self.qtbot.mouseClick(self[name], Qt.MouseButton.LeftButton)

    def type(self, name, text):
        self.qtbot.keyClick(self[name], Qt.Key.Key_A, Qt.KeyboardModifier.ControlModifier)
        self.qtbot.keyClick(self[name], Qt.Key.Key_Delete)
        self.qtbot.keyClicks(self[name], text)

    def choose(self, name, text):
        box = self[name]
        steps = box.findText(text) - box.currentIndex()
        for _ in range(abs(steps)):
            self.qtbot.keyClick(box, Qt.Key.Key_Down if steps > 0 else Qt.Key.Key_Up)
        assert box.currentText() == text

    def pick(self, name, text):
        view = self[name]
        flags = Qt.MatchFlag.MatchStartsWith | Qt.MatchFlag.MatchRecursive
        item = view.findItems(text, flags)[0]
        view.scrollToItem(item)
        place = view.visualItemRect(item).center()
        self.qtbot.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=place)

    def diagnosis(self):
        self.qtbot.waitUntil(self["test"].isEnabled, timeout=20_000)
        return self["diagnosis"].text()

    def open(self, bench):
        self.store.benches.save(bench)
        self.page.hide()
        self.page.show()
        self.pick("benches", bench.name)


@pytest.fixture
def user(qtbot, home):
    with Store(home) as store:
        yield Technician(qtbot, store)
        finish_jobs()


def visa(profile, address=ADDRESS, **more):
    return Assignment(served=Served.VISA, profile=profile, address=address, **more)


def test_a_bench_is_made_and_saved(user, qtbot):
    user.click("new")
    user.type("name", "<b>X band</b>")
    user.type("gain", "43.5")
    user.type("level_limit", "-3")
    user.type("lowest_level", "-20")
    user.choose("library", "Built in (pyvisa-py)")
    user.pick("roles", "Reflected meter")
    user.choose("served_by", "Keysight EPM, two channels")
    user.type("address", ADDRESS)
    user.choose("channel", "B")
    user.type("option_averages", "64")
    user.pick("roles", "Forward meter")
    user.choose("served_by", "Virtual (simulated)")
    assert "SIMULATED" in user["cautions"].text()
    with qtbot.waitSignal(user.page.changed):
        user.click("save")
    assert user.store.benches.all() == [
        BenchSetup(
            name="<b>X band</b>",
            visa_library="@py",
            amplifier_gain_db=43.5,
            level_limit_dbm=-3,
            lowest_level_dbm=-20,
            roles={
                "reflected": visa("keysight-epm-2", channel="B", options={"averages": "64"}),
                "forward": Assignment(served=Served.VIRTUAL),
            },
        )
    ]
    assert not user.page.has_unsaved_changes


def test_built_in_benches_are_read_only_and_can_be_copied(user):
    assert not any(user[name].isEnabled() for name in ("name", "served_by", "save", "delete"))
    user.click("copy")
    user.click("save")
    (copy,) = user.store.benches.all()
    assert (copy.name, copy.otherwise) == ("Virtual bench copy", Served.VIRTUAL)


@pytest.mark.parametrize(
    ("field", "text", "cause"),
    [
        ("name", " ", "Give the bench a name"),
        ("name", "virtual BENCH", "already a bench"),
        ("gain", "4O", "amplifier's gain"),
        ("level_limit", "1 W", "level limit"),
    ],
)
def test_a_slip_is_explained_and_kept_for_correcting(user, field, text, cause):
    user.click("new")
    user.type(field, text)
    user.click("save")
    assert cause in user["outcome"].text()
    assert (user[field].text(), user.store.benches.all()) == (text, [])


def test_a_role_that_cannot_work_is_shown_on_saving(user):
    user.click("new")
    user.choose("served_by", "R&S SMA or SMB")
    user.type("address", "19")
    user.pick("roles", "Forward meter")
    user.click("save")
    assert 'RF source: "19" is not a VISA address' in user["outcome"].text()
    assert user["address"].currentText() == "19"


def test_changes_survive_looking_at_another_bench_until_discarded(user):
    user.open(BenchSetup(name="Rack", amplifier_gain_db=10))
    user.type("gain", "30")
    user.pick("benches", "Typed readings")
    user.page.refresh()
    user.pick("benches", "Rack (not saved)")
    assert user["gain"].text() == "30"
    user.click("discard")
    assert user["gain"].text() == "10"


def test_a_bench_is_renamed_and_deleted(user, monkeypatch):
    user.open(BenchSetup(name="Rack"))
    user.type("name", "Trolley")
    user.click("save")
    monkeypatch.setattr(page_module, "confirm", lambda *_: False)
    user.click("delete")
    assert [bench.name for bench in user.store.benches.all()] == ["Trolley"]
    monkeypatch.setattr(page_module, "confirm", lambda *_: True)
    user.click("delete")
    assert user.store.benches.all() == []


def test_it_searches_only_on_a_click(user, monkeypatch):
    bus = ScriptedLibrary(monkeypatch)
    user.click("new")
    user.choose("served_by", "R&S SMA or SMB")
    assert bus.searches == 0
    user.click("search")
    assert "Found 2" in user.diagnosis()
    assert (bus.searches, user["address"].currentText()) == (1, "")
    user.type("address", "GPIB0::1")
    assert user["address"].currentText() == "GPIB0::1"
    user.choose("address", SECOND_ADDRESS)
    user.click("save")
    assert user.store.benches.all()[0].roles["source"].address == SECOND_ADDRESS


def test_a_connection_test_gives_a_diagnosis_and_leaves_traffic(user, home, monkeypatch):
    with simulator_of("net-power") as simulator:
        user.open(simulator.setup())
        user.click("test")
        assert "N5183B" in user.diagnosis()
        assert "RF is off" in user.diagnosis()
        simulator.instruments["source"].inject(Fault.REFUSED)
        user.click("test")
        assert "refused the connection" in user.diagnosis()
    user["tabs"].setCurrentIndex(1)
    assert "→ OUTP:STAT?" in user["traffic"].toPlainText()
    assert "! refused the connection" in user["traffic"].toPlainText()
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(home / "log.json"), ""))
    user.click("save_traffic")
    assert "refused the connection" in read_recording(home / "log.json").calls[-1].outcome


def test_the_page_stays_usable_while_an_instrument_hangs(user):
    with simulator_of("net-power") as simulator:
        user.open(simulator.setup())
        simulator.instruments["source"].inject(Fault.TIMEOUT)
        user.click("test")
        assert "Testing" in user["diagnosis"].text()
        user.click("stop_waiting")
        assert user["test"].isEnabled()
        assert not user["diagnosis"].isVisible()


def test_risky_arrangements_and_broken_profiles_draw_a_caution(user, home):
    (home / "profiles").mkdir()
    (home / "profiles" / "ours.toml").write_text("format = ")
    meter = visa("keysight-epm-2")
    roles = {"source": visa("rs-sma-smb", SECOND_ADDRESS), "forward": meter, "reflected": meter}
    user.open(BenchSetup(name="Rack", roles=roles))
    for caution in ("ours.toml", "shares a GPIB bus", "read the same sensor"):
        assert caution in user["cautions"].text()


def test_a_gateways_bus_draws_the_caution_too(user):
    source, meter = (f"TCPIP0::127.0.0.1::gpib0,{number}::INSTR" for number in (19, 13))
    roles = {"source": visa("rs-sma-smb", source), "forward": visa("keysight-epm-1", meter)}
    user.open(BenchSetup(name="Rack", roles=roles))
    assert "shares a GPIB bus" in user["cautions"].text()


def test_a_serial_ports_settings_are_offered_only_for_one(user):
    user.click("new")
    user.pick("roles", "Thermometer")
    user.choose("served_by", "Fluke 1620A thermo-hygrometer")
    assert not user["option_line_baud_rate"].isVisible()
    user.type("address", "ASRL3::INSTR")
    user.choose("option_line_baud_rate", "19200")
    user.click("save")
    assert user.store.benches.all()[0].roles["thermometer"].options == {"line_baud_rate": "19200"}


@pytest.fixture
def checking(user, monkeypatch):
    """The dialog of a check of the simulator's bench, just started."""
    monkeypatch.setattr(meters, "_PAUSE_S", 0)
    monkeypatch.setattr(meters, "_OFF_S", 20)
    monkeypatch.setattr(PressGate, "clock", count(step=10).__next__)
    with simulator_of("hybrid-mismatch") as simulator:
        user.open(simulator.setup())
        assert "Never checked" in user["standing"].text()
        user.click("check")
        user.click("go")
        assert "Enter a frequency" in user["check_outcome"].text()
        user.type("frequency", "2 GHz")
        user.click("go")
        yield simulator
        user.page._session.shut_down()


def next_prompt(user):
    user.qtbot.waitUntil(
        lambda: user["go"].isEnabled() or user["close_check"].isVisible(), timeout=30_000
    )
    return user["go"].isVisible()


def test_a_bench_is_checked_and_its_pass_lasts_until_it_is_changed(
    user, checking, home, monkeypatch
):
    while next_prompt(user):
        assert user["prompt"].text().startswith("RF is off")
        user.click("go")
    assert user["prompt"].text().startswith("Passed (SIMULATED)")
    copy = home / "copy.txt"
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(copy), ""))
    user.click("save_report")
    assert "At 30 dB" in copy.read_text("utf-8")
    user.click("close_check")
    assert "Passed (SIMULATED)" in user["standing"].text()
    (report,) = (home / "checks").iterdir()
    assert main(["replay", str(report)]) == 0
    user.type("name", "Renamed")
    user.click("save")
    assert "Passed" in user["standing"].text()
    user.type("name", "Simulator")
    user.type("gain", "7")
    user.click("save")
    assert "Changed since its last check. It last passed on" in user["standing"].text()


def test_rf_off_stops_a_check_and_leaves_the_bench_unproved(user, checking):
    assert next_prompt(user)
    user.click("stop_check")
    user.qtbot.waitUntil(user["close_check"].isVisible, timeout=30_000)
    assert user["prompt"].text().startswith("Stopped")
    user.click("close_check")
    assert "Never checked" in user["standing"].text()
    assert user.page._session.bench.name == "Virtual bench"


def test_a_failed_check_is_remembered(user, checking):
    checking.instruments["hybrid_detector"].inject(Fault.FAILED_ZERO, lasting=True)
    while next_prompt(user):
        user.click("go")
    user.click("close_check")
    assert "Failed (SIMULATED)" in user["standing"].text()
