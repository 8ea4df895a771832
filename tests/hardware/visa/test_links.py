"""First contact over each kind of link."""

import json
import threading
import time

import pytest
import pyvisa

from app.cli.main import main
from core.errors import InputError, InstrumentError
from hardware.visa import probe
from hardware.visa.addresses import parse_address
from hardware.visa.drivers import meter as meter_driver
from tests.hardware.mocks import native, scpi
from tests.hardware.mocks.servers import Hislip, OneClientSocket, Prologix, Terminal, Vxi11

UNZEROED = (-230, "Data corrupt or stale;Please zero and Cal")


def probed(capsys, address, *words):
    status = main(["probe", address, "--library", "@py", "--json", *words])
    out, err = capsys.readouterr()
    return json.loads(out) if status == 0 else (status, err)


def test_a_query_that_fails_gives_its_cause_without_the_long_wait(any_rack, monkeypatch):
    monkeypatch.setattr(meter_driver, "PROMPT_S", 0.7)
    mock = scpi.Epm()
    meter = any_rack.make("keysight-epm-2", mock, timeout_s="", averages="1")
    mock.failure = UNZEROED
    with pytest.raises(InstrumentError, match=r"Please zero and Cal.*Zero the sensor") as caught:
        meter.read_power(settled=True)
    assert "cable" not in str(caught.value)
    assert not meter._slow  # It never came to the long timeout.
    mock.failure = None
    assert meter.read_power(settled=False) == 1e-3


def test_a_meter_that_is_merely_slow_is_given_its_time(rack, monkeypatch):
    monkeypatch.setattr(meter_driver, "PROMPT_S", 0.01)
    mock = scpi.Epm()
    powers = iter([5e-3, 1e-3])
    mock.power = lambda _: time.sleep(0.3) or next(powers)
    meter = rack.make("keysight-epm-2", mock, timeout_s="", averages="1")
    meter.open()
    # Whichever reply comes late is thrown away, and the question is put again.
    assert meter.read_power(settled=True) in (5e-3, 1e-3)
    assert next(powers, None) is None


@pytest.mark.parametrize("points", [512, 1024])
def test_a_trace_that_exactly_fills_its_chunks_arrives(any_rack, points):
    mock = scpi.Analyser(points=points)
    analyser = any_rack.make("keysight-pna", mock)
    analyser.set_frequency(1e9)
    assert analyser.read_reflection() == pytest.approx(mock.reflection)
    assert len(mock.obey("CALC1:DATA? SDATA") + "\n") % 20480 == 0


def test_hislip_leaves_the_json_clean(rack, capsys):
    result = probed(capsys, rack.serve(scpi.Epm(), Hislip).address)
    assert result["reading"] == {"value": 1e-3, "unit": "W"}
    assert (result["settings"]["Offset table"], result["factor_applied"]) == ("off", False)


def test_a_serial_port_is_set_as_the_bench_says(rack, capsys):
    mock = scpi.Epm()
    mock.serial, mock.ending = (19200, 2, True), "\r"
    address = rack.serve(mock, Terminal).address
    with pytest.raises(InstrumentError, match=r"did not answer.*baud rate"):
        rack.make("keysight-epm-2", address, timeout_s="0.05").open()
    line = {
        "baud_rate": "19200",
        "stop_bits": "2",
        "flow_control": "XON/XOFF",
        "reply_ending": "CR",
    }
    words = [
        word for name, value in line.items() for word in (f"--{name.replace('_', '-')}", value)
    ]
    assert probed(capsys, address, *words)["reading"]["value"] == 1e-3
    options = {f"line_{name}": value for name, value in line.items()}
    assert rack.make("keysight-epm-2", address, **options).read_power(settled=True) == 1e-3


@pytest.mark.parametrize(
    ("make", "link", "profile"),
    [
        (lambda: scpi.Voltmeter("34401A"), Terminal, "keysight-34401a"),
        (scpi.DewK, None, "fluke-1620a"),
        (native.Flann625, None, "flann-625"),
    ],
)
def test_probe_finds_an_instrument_with_ways_of_its_own(rack, monkeypatch, make, link, profile):
    dialects = probe._dialects

    def hurried(*arguments):
        return [(c.model_copy(update={"timeout_s": 0.4}), ask) for c, ask in dialects(*arguments)]

    monkeypatch.setattr(probe, "_dialects", hurried)
    monkeypatch.setattr(probe, "_OLD_DIALECT_TIMEOUT_S", 0.4)
    assert probe.probe_address("@py", None, rack.serve(make(), link).address).profile == profile


def test_instruments_share_a_prologix_adapter_and_rf_off_passes_a_slow_one(rack):
    epm, mxg, vna = scpi.Epm(), scpi.Generator(), native.Hp8753()
    adapter = rack.serve({13: epm, 19: mxg, 16: vna}, Prologix)
    meter, source, analyser = (
        rack.make(profile, adapter.address.replace("INTFC", f"{number}::INSTR"))
        for profile, number in (("keysight-epm-2", 13), ("keysight-mxg-psg", 19), ("hp-8753", 16))
    )
    analyser.set_frequency(1e9)
    assert analyser.read_reflection() == pytest.approx(vna.reflection)
    source.set_output(True)
    asked, readings = threading.Event(), []
    epm.reading_s, epm.power = 1.0, lambda _: asked.set() or 1e-3
    reader = threading.Thread(target=lambda: readings.append(meter.read_power(settled=True)))
    reader.start()
    assert asked.wait(20)
    source.set_output(False)
    reader.join()
    assert (readings, mxg.output_w, adapter.connections) == ([1e-3], 0, 1)
    with pytest.raises(InstrumentError, match="needs its GPIB address"):
        rack.make("keysight-epm-2", adapter.address).open()


def test_a_bare_prologix_address_reaches_the_instrument_that_it_is_set_to(rack, capsys):
    address = rack.serve({13: scpi.Epm()}, Prologix).address
    assert probed(capsys, address)["reading"]["value"] == 1e-3


def test_a_one_client_instrument_is_waited_for_after_we_hang_up(rack):
    meter = rack.make("keysight-epm-2", rack.serve(scpi.Epm(), OneClientSocket).address)
    for _ in range(3):
        assert meter.read_power(settled=False) == 1e-3
        meter.close()


def test_a_vxi11_link_that_goes_silent_did_not_answer(rack):
    server = rack.serve(scpi.Epm(), Vxi11)
    meter = rack.make("keysight-epm-2", server.address, timeout_s="0.3")
    meter.open()
    server.silent = True
    with pytest.raises(InstrumentError, match="did not answer"):
        meter.read_power(settled=False)


@pytest.mark.parametrize(
    ("address", "error", "cause"),
    [
        ("TCPIP0::127.0.0.1::5025::SOCKET", Exception("could not connect: -1073807339"), "refused"),
        ("GPIB0::13::INSTR", ValueError("Please install linux-gpib"), "NI-488.2"),
        ("RSNRP::0x0095::104015::INSTR", pyvisa.VisaIOError(-1073807342), "NRP Toolkit"),
        ("USB0::0x0957::0x2B18::MY5::INSTR", ValueError("No device found."), "WinUSB"),
    ],
)
def test_a_connection_that_cannot_be_made_gets_a_sentence(
    capsys, monkeypatch, address, error, cause
):
    def refuse(*_, **__):
        raise error

    monkeypatch.setattr(pyvisa.ResourceManager, "open_resource", refuse)
    status, message = probed(capsys, address)
    assert (status, cause in message, "1073807" in message) == (1, True, False)


@pytest.mark.parametrize(
    ("one", "other", "shared"),
    [
        ("GPIB::19", "GPIB0::13::INSTR", True),
        ("GPIB1::19::INSTR", "GPIB0::13::INSTR", False),
        ("TCPIP0::gate::gpib0,19::INSTR", "TCPIP::GATE::gpib0,13::INSTR", True),
        ("TCPIP0::gate::gpib0,19::INSTR", "TCPIP0::other::gpib0,13::INSTR", False),
        ("PRLGX-TCPIP0::gate::1234::19::INSTR", "prlgx-tcpip::gate::13::instr", True),
        ("PRLGX-ASRL::COM3::19::INSTR", "PRLGX-ASRL0::3::INTFC", True),
    ],
)
def test_a_gpib_bus_is_known_however_it_is_reached(one, other, shared):
    assert (parse_address(one).bus == parse_address(other).bus != "") is shared


def test_the_spellings_of_an_address_are_one():
    assert parse_address(" gpib::13 ") == parse_address("GPIB0::13::instr")


@pytest.mark.parametrize(
    "text",
    [
        *("13", "COM3", "GPIB0::31", "GPIB0::INTFC", "TCPIP::a::5025", "TCPIP::a::x::SOCKET"),
        *("GPIB::", "RSNRP::95::INSTR", "PRLGX-TCPIP0::a::1234::31::INSTR", "PRLGX-TCPIP0::a"),
    ],
)
def test_what_is_no_address_is_refused(text):
    with pytest.raises(InputError, match="not a VISA address"):
        parse_address(text)
