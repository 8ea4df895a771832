"""The bench check passes a good bench, and catches each wrong state that it claims to."""

import time
from pathlib import Path

import pytest

from core.errors import CancelledError, InputError
from core.procedure.roles import SOURCE, THERMOMETER, Role, RoleKind
from core.records.bench import BenchSetup
from hardware.checking import meters
from hardware.checking.check import BenchCheck, Plan
from hardware.checking.report import Report, Verdict
from hardware.guard import RFState
from hardware.visa.recording import read_recording
from hardware.visa.replay import replay
from tests.hardware.mocks import native, scpi
from tests.hardware.mocks.rack import Rack
from tests.hardware.mocks.servers import Terminal, Vxi11

METER = Role("meter", RoleKind.POWER_METER, "Meter")
STEPS = Role("steps", RoleKind.ATTENUATOR, "Step attenuator")
VANE = Role("vane", RoleKind.ATTENUATOR, "Vane attenuator")
ANALYSER = Role("analyser", RoleKind.ANALYSER, "Analyser")
ROLES = (METER, STEPS, VANE, ANALYSER, THERMOMETER)


class Room:
    """Mocks joined by cables, and a technician who does as asked and reads their displays."""

    def __init__(self, rack):
        self.generator, self.meter, self.analyser = scpi.Generator(), scpi.Epm(), scpi.Analyser()
        self.steps, self.vane, self.thermometer = (
            scpi.SwitchDriver(),
            native.Flann625(),
            scpi.DewK(),
        )
        self.vane.value_db = self.vane.wanted_db = 0.0
        self.meter.power = lambda _: self.sensor(self.arriving_w)
        self.sensor = lambda watts: watts
        self.gain, self.display, self.loss_db = 0.9, 1.0, lambda: 0.0
        self.standards = {"short": -0.99 + 0.02j, "load": 0.01j}
        self.prompts, self.highest_w, self.pauses, self.stop_at = [], 0.0, 0, None
        self.roles = {
            SOURCE.name: rack.assign("keysight-mxg-psg", self.generator),
            METER.name: rack.assign("keysight-epm-2", self.meter),
            STEPS.name: rack.assign("keysight-11713b", self.steps),
            VANE.name: rack.assign("flann-625", self.vane, maximum_db="10"),
            ANALYSER.name: rack.assign("keysight-pna", self.analyser),
            THERMOMETER.name: rack.assign("fluke-1620a", self.thermometer),
        }

    @property
    def arriving_w(self):
        watts = self.generator.output_w * self.gain * 10 ** (-self.loss_db() / 10)
        self.highest_w = max(self.highest_w, watts)
        return watts

    def check(self, *roles):
        self.rf = []
        setup = BenchSetup(name="Rack", roles=self.roles, visa_library="@py", amplifier_gain_db=40)
        return BenchCheck(setup, Plan(roles, (), 1e9, 0.0), self, self.rf.append).run()

    def ask(self, prompt):
        self.prompts.append(prompt)
        text = prompt.text
        if self.stop_at and self.stop_at in text:
            raise CancelledError
        if prompt.action == "Connected":
            assert not self.generator.get("output"), "Hands were asked for with RF on"
        for name, reflection in self.standards.items():
            if name in text:
                self.analyser.reflection = reflection
        if "through" in text:
            self.loss_db = lambda: self.steps.loss_db if "Step" in text else self.vane_db()
        if "display" in text:
            return "23,1" if "Thermo" in text else f"{1e3 * self.display * self.meter.power(1)} mW"
        return ""

    def vane_db(self):
        return self.vane.value_db

    def wait(self, seconds):
        self.pauses += seconds == meters._PAUSE_S

    def working(self, text):
        pass

    def found(self, finding):
        pass


@pytest.fixture
def room(rack, monkeypatch):
    monkeypatch.setattr(meters, "_OFF_S", 20)  # For a busy computer.
    return Room(rack)


def failures(report):
    return [finding.test for finding in report.findings if finding.verdict is Verdict.FAILED]


def test_a_good_bench_passes_at_a_safe_level_and_its_report_replays(room, tmp_path):
    report = room.check(*ROLES)
    assert {finding.verdict for finding in report.findings} == {Verdict.PASSED}
    assert report.summary == "Passed: 18 tests passed."
    assert (room.highest_w, room.rf[-1]) == (pytest.approx(0.9e-3), RFState.OFF)
    for text in ("Section 4 (4 dB)", "Offset table: off", "→ OUTP:STAT OFF", "applies no"):
        assert text in report.text()
    path = tmp_path / "report.json"
    path.write_text(report.model_dump_json(), "utf-8")
    assert Report.model_validate_json(path.read_bytes()) == report
    assert all(each.same for each in replay(read_recording(path)))


def hidden_limit(room):
    room.generator.put("limit", -1.0)
    room.generator._commands["[SOURce:]POWer:USER:MAX?"] = lambda *_: "30"


def slow_sensor(room):
    room.sensor = lambda watts: watts * (1 + 0.2 * 0.1**room.pauses * (5e-5 < watts < 2e-4))


def drifting(room):
    room.sensor = lambda watts: watts * (1 + 0.004 * room.pauses)


def zero_that_does_not_take(room):
    room.sensor = lambda watts: watts + 2e-6
    room.meter._commands["CALibration#:ZERO:AUTO"] = lambda *_: None


WRONG = {
    "another channel's display": (lambda r: setattr(r, "display", 1.02), METER, "Front panel"),
    "a zero that does not take": (zero_that_does_not_take, METER, "Floor with RF off"),
    "a pad left on": (lambda r: setattr(r, "gain", 0.1), METER, "Level"),
    "the wrong sensor": (lambda r: setattr(r, "gain", 0.0), METER, "Level"),
    "a hidden offset": (lambda r: setattr(r, "sensor", lambda w: 2 * w), METER, "Level"),
    "a hidden level limit": (hidden_limit, METER, "10 dB step"),
    "compression": (lambda r: setattr(r, "sensor", lambda w: w - 150 * w**2), METER, "10 dB step"),
    "a slow sensor": (slow_sensor, METER, "Settling"),
    "drift": (drifting, METER, "Settling"),
    "a dead section": (lambda r: r.steps.sections.update({3: 0}), STEPS, "Section 3 (4 dB)"),
    "a weak section": (lambda r: r.steps.sections.update({1: 0.5}), STEPS, "Section 1 (1 dB)"),
    "a vane that slips": (
        lambda r: setattr(r, "vane_db", lambda: min(r.vane.value_db, 8)),
        VANE,
        "At 10 dB",
    ),
    "a lossy adapter": (lambda r: r.standards.update(short=-0.9), ANALYSER, "Short"),
    "a stale calibration": (lambda r: r.standards.update(load=0.08), ANALYSER, "Load"),
    "the other probe": (
        lambda r: r.thermometer.air.update({"1": (24.0, 40)}),
        THERMOMETER,
        "Front panel",
    ),
}


@pytest.mark.parametrize("name", WRONG)
def test_a_wrong_state_fails_its_own_test_and_no_other(room, name):
    spoil, role, test = WRONG[name]
    spoil(room)
    report = room.check(*([METER] if role.kind is RoleKind.ATTENUATOR else []), role)
    assert (failures(report), report.passed, room.generator.output_w) == ([test], False, 0)


def test_sections_that_are_entered_in_the_wrong_order_are_caught(room):
    room.roles[STEPS.name].options["x_sections"] = "2 1 4 4"
    assert failures(room.check(METER, STEPS)) == ["Section 1 (2 dB)", "Section 2 (1 dB)"]


@pytest.mark.parametrize("link", [Terminal, Vxi11])
def test_the_other_links_pass_and_fail_alike(link, monkeypatch):
    monkeypatch.setattr(meters, "_OFF_S", 20)
    with Rack(link) as rack:
        room = Room(rack)
        hidden_limit(room)
        assert failures(room.check(METER, ANALYSER, THERMOMETER)) == ["10 dB step"]


def test_an_average_that_cannot_be_restarted_is_caught(room):
    room.analyser.memory = 1.0
    report = room.check(ANALYSER)
    assert failures(report) == ["Short", "Load"]
    assert "previous item" in report.findings[1].detail


def test_an_amplifier_left_in_trips_low_on_the_ramp(room):
    room.gain = 1e4
    report = room.check(METER)
    assert "amplifier still in the path" in report.findings[1].detail
    assert (failures(report), room.generator.output_w) == (["Fault"], 0)
    assert room.highest_w < 5e-3


def test_an_output_that_stays_on_while_it_reads_back_off_is_caught(room, monkeypatch):
    monkeypatch.setattr(meters, "_OFF_S", 0.05)
    room.sensor = lambda watts: watts or (room.highest_w if room.pauses else 0.0)
    (finding,) = [f for f in room.check(METER).findings if f.verdict is Verdict.FAILED]
    assert "Do not trust this generator's RF OFF" in finding.detail


def test_a_slow_rf_off_is_caught(room, monkeypatch):
    monkeypatch.setattr(meters, "_OFF_S", 0.05)
    put = room.generator.put
    room.generator.put = lambda name, value, number=1: (
        time.sleep(0.06 * (name == "output" and not value)),
        put(name, value, number),
    )
    assert failures(room.check(METER)) == ["RF OFF, seen by Meter"]


def test_a_section_below_the_meters_floor_is_not_called_passed(room):
    room.roles[STEPS.name].options["x_sections"] = "1 2 4 40"
    room.steps.sections[4] = 40.0
    room.meter._commands["CALibration#:ZERO:AUTO"] = lambda *_: None
    room.sensor = lambda watts: watts + 5e-8
    assert room.check(METER, STEPS).findings[-1].verdict is Verdict.UNCHECKED


def test_stopping_with_rf_on_switches_off_and_proves_nothing(room):
    room.stop_at = "display"
    report = room.check(METER)
    assert (report.passed, report.summary[:7], room.generator.output_w) == (False, "Stopped", 0)


def test_a_generator_worked_by_hand_is_asked_for(room):
    del room.roles[SOURCE.name]
    room.generator = scpi.Generator("Acme,1,1,1", {k: scpi.SMB[k] for k in ("level", "output")})
    ask = room.ask

    def obey(prompt):
        if "generator" in prompt.text and prompt.action != "Connected":
            room.generator.put("output", "RF on" in prompt.text)
            room.generator.put("level", -10.0 * ("-10.0 dBm" in prompt.text))
        return ask(prompt)

    room.ask = obey
    assert room.check(METER).summary == "Passed: 5 tests passed, 1 not checked."
    assert room.rf[-1] is RFState.OFF


@pytest.mark.parametrize(
    ("limits", "level_dbm", "cause"),
    [
        ({}, 1, "0 dBm or less"),
        ({"level_limit_dbm": -7}, -6, "-7 dBm or less"),
        ({"lowest_level_dbm": -15}, -6, "-5 dBm or more"),
    ],
)
def test_a_level_that_is_not_safe_or_not_possible_is_refused(limits, level_dbm, cause):
    with pytest.raises(InputError, match=cause):
        BenchCheck(
            BenchSetup(name="Rack", **limits), Plan((METER,), (), 1e9, level_dbm), None, print
        )


def test_a_report_of_version_1_opens():
    sample = Path(__file__).parents[1] / "samples" / "traffic" / "bench-check-1.json"
    assert Report.model_validate_json(sample.read_bytes()).summary.startswith("Passed (SIMULATED)")
