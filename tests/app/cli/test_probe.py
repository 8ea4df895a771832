import json
import threading

import pytest

from app.cli import probe
from app.cli.main import main
from core.methods.registry import METHODS
from hardware.virtual.server.faults import Fault
from hardware.virtual.server.simulator import Simulator
from hardware.visa.traffic import SENT, TRAFFIC
from tests.support.simulator import simulator_of
from tests.support.transcript import ADDRESS, ScriptedLibrary


def run(capsys, address, *words, library="@py"):
    status = main(["probe", address, "--library", library, *words])
    return status, *capsys.readouterr()


@pytest.fixture
def simulator():
    with simulator_of("net-power") as simulator:
        yield simulator


def test_every_served_instrument_is_recognised_and_rf_stays_off(capsys):
    with Simulator({method.key: method.roles for method in METHODS}, 1) as simulator:
        start = max((message.number for message in TRAFFIC.since()), default=0)
        for assignment in simulator.setup().roles.values():
            status, out, err = run(capsys, assignment.address, "--json")
            assert (status, err) == (0, "")
            result = json.loads(out)
            assert result["profile"] == assignment.profile
            assert result["simulated"]
            assert set(result["reading"]) == {"value", "unit"}
    sent = [message.text for message in TRAFFIC.since(start) if message.direction == SENT]
    assert {command for command in sent if "OUTP" in command} == {"OUTP:STAT?"}


def test_the_channel_asked_for_is_read(capsys, simulator, monkeypatch):
    planted = {"forward": 1e-3, "reflected": 2e-5}
    bench = simulator.benches["net_power"]
    monkeypatch.setattr(bench, "read_power", lambda role, settled: planted[role])
    address = simulator.instruments["forward"].address
    result = json.loads(run(capsys, address, "--channel", "B", "--json")[1])
    assert result["reading"] == {"value": 2e-5, "unit": "W"}
    assert "0.001 W (SIMULATED)" in run(capsys, address)[1]


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        (Fault.REFUSED, "refused"),
        (Fault.RESET, "closed"),
        (Fault.NOT_A_NUMBER, "marker"),
        (Fault.OVERLOAD, "Overload"),
    ],
)
def test_a_fault_gives_status_1_and_a_sentence(capsys, simulator, fault, cause):
    served = simulator.instruments["forward"]
    served.inject(fault, lasting=True)
    status, out, err = run(capsys, served.address, "--json")
    assert (status, out) == (1, "")
    assert cause in err


def test_an_unknown_instrument_is_named(capsys, simulator):
    served = simulator.instruments["forward"]
    served.inject(Fault.WRONG_INSTRUMENT)
    status, _, err = run(capsys, served.address)
    assert status == 1
    assert "E3631A" in err


@pytest.mark.parametrize("reply", ["silence", "\xfe\xff"])
def test_each_dialect_is_tried_before_giving_up(capsys, monkeypatch, reply):
    bus = ScriptedLibrary(monkeypatch)
    questions = ("*IDN?", "IDENTITY?", "*IDN?", "TR3 | ?ID", "END ALWAYS | ID?")
    bus.expect(" | ".join(f"{question} -> {reply}" for question in questions))
    status, _, err = run(capsys, ADDRESS, library=bus.name)
    assert status == 1
    assert ('did not answer "*IDN?"' if reply == "silence" else "its identity was due") in err
    bus.finish()


def test_a_438a_is_found_although_it_answers_with_a_reading(capsys, monkeypatch):
    bus = ScriptedLibrary(monkeypatch)
    identity, ok = "TR3 | ?ID -> HP438A,VER5.00", "SM -> 000000111117170A0002000"
    bus.expect(f"""*IDN? -> +1.0000E-03 | IDENTITY? -> +1.0000E-03 | *IDN? -> +1.0000E-03
        {identity} | {identity} | {ok} | AEKB100.0EN | {ok} | AEOS0EN | {ok} | AERA | {ok}
        RL0 | {ok} | AEFM5EN | {ok}
        AP | LN | TR2 -> +1.0020E-03 | TR3 | {ok}""")
    result = json.loads(run(capsys, ADDRESS, "--json", library=bus.name)[1])
    assert (result["profile"], result["reading"]["value"]) == ("hp-438a", 1.002e-3)
    assert bus.resources[ADDRESS].endings == {"\n", "\r", "\r\n"}


def test_a_library_that_never_returns_is_left_at_the_deadline(capsys, monkeypatch):
    assert probe._DEADLINE_S < 30
    release = threading.Event()
    monkeypatch.setattr(probe, "_DEADLINE_S", 0.05)
    monkeypatch.setattr(probe, "probe_address", lambda *_: release.wait(30))
    status, _, err = run(capsys, ADDRESS)
    release.set()
    assert status == 1
    assert "gave no reading" in err


def test_bad_input_gives_status_2(capsys, simulator):
    assert run(capsys, "my meter")[0] == 2
    assert run(capsys, simulator.instruments["source"].address, "--channel", "B")[0] == 2
