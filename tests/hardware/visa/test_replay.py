import json
from contextlib import suppress
from pathlib import Path

import pytest

from app.cli.main import main
from core.errors import InstrumentError
from hardware.visa.recording import read_recording, record
from hardware.visa.replay import replay
from hardware.visa.traffic import TRAFFIC, TrafficLog
from tests.hardware.mocks import scpi

SAMPLES = Path(__file__).parents[2] / "samples" / "traffic"
RECORDINGS = sorted(SAMPLES.glob("*.json"))


@pytest.mark.parametrize("path", RECORDINGS, ids=lambda path: path.stem)
def test_a_saved_log_comes_out_as_recorded(path):
    outcomes = replay(read_recording(path))
    assert outcomes
    assert [each for each in outcomes if not each.same] == []


@pytest.fixture
def saved(rack, tmp_path):
    epm = scpi.Epm()
    with TRAFFIC.keeping() as messages:
        meter = rack.make("keysight-epm-2", epm, "B", timeout_s="0.5")
        analyser = rack.make("keysight-pna", scpi.Analyser(points=201))
        meter.set_frequency(1e9)
        meter.read_power(settled=True)
        epm.failure = (-230, "Data corrupt or stale")
        with suppress(InstrumentError):
            meter.read_power(settled=False)
        analyser.set_frequency(1.1e9)
        analyser.read_reflection()
    path = tmp_path / "traffic.json"
    path.write_text(record(messages).model_dump_json(), "utf-8")
    return path


def test_readings_and_faults_are_replayed_without_an_instrument(saved, rack, capsys):
    connections = [server.connections for server in rack.servers]
    assert main(["replay", str(saved), "--all"]) == 0
    out = capsys.readouterr().out
    for text in (
        "recorded  0.002",
        "Data corrupt or stale",
        "0.04-0.03j",
        "5 calls replayed; none",
    ):
        assert text in out
    assert [server.connections for server in rack.servers] == connections

    saved.write_text(saved.read_text("utf-8").replace("+2.00000000E-03", "9.91E37"), "utf-8")
    assert main(["replay", str(saved)]) == 1
    assert "replayed  Fault: " in capsys.readouterr().out


def test_a_log_that_has_lost_its_start_still_replays(rack, monkeypatch):
    meter = rack.make("keysight-epm-2", scpi.Epm())
    monkeypatch.setattr(TRAFFIC, "capacity", 40)
    for _ in range(20):
        meter.read_power(settled=False)
    outcomes = replay(record(TRAFFIC.since(), TRAFFIC.earlier()))
    assert {each.replayed for each in outcomes} == {"0.001"}


@pytest.mark.parametrize("capacity", [25, 150, 5000])
def test_a_model_that_lacks_commands_replays_from_anywhere(rack, monkeypatch, capacity):
    monkeypatch.setattr(TRAFFIC, "capacity", capacity)
    start = max((message.number for message in TRAFFIC.since()), default=0)
    mock = scpi.Epm("E4419B")
    for header in [header for header in mock._commands if "MRAT" in header or "TYPE" in header]:
        del mock._commands[header]
    address = rack.serve(mock).address
    for _ in range(2):
        meters = [rack.make("keysight-epm-2", address, each, timeout_s="0.2") for each in "AB"]
        for meter in meters * 2:
            meter.sample()
        mock.queue(-231, "Input overload")
        with suppress(InstrumentError):
            meter.read_power(settled=False)
        meter.close()
    outcomes = replay(record(TRAFFIC.since(start), TRAFFIC.earlier()))
    assert "overload" in outcomes[-1].replayed
    assert [each for each in outcomes if not each.same] == []


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"version": 2}, "newer Wavebench"),
        ({"calls": "none"}, "not a saved traffic log"),
        ({"calls": []}, "holds no call"),
        ({"calls": [{"driver": 0, "name": "__init__", "messages": []}]}, "does not take"),
    ],
)
def test_a_file_that_cannot_be_replayed_is_explained(tmp_path, capsys, change, cause):
    path = tmp_path / "traffic.json"
    path.write_text(
        json.dumps(json.loads((SAMPLES / "traffic-1.json").read_text("utf-8")) | change)
    )
    assert main(["replay", str(path)]) == 2
    assert cause in capsys.readouterr().err


def test_the_traffic_log_is_bounded_and_printable():
    log = TrafficLog(3)
    for number in range(5):
        log.add("GPIB0::13::INSTR", "←", f"{number}\x1b\n" + "9" * 1000)
    assert [message.text[:7] for message in log.since()] == [rf"{n}\x1b\n" for n in (2, 3, 4)]
    assert all(len(message.text) < 250 for message in log.since())
    assert [message.number for message in log.since(4)] == [5]
