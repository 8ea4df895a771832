import socket
from contextlib import suppress

import pytest

from core.errors import InputError, InstrumentError
from core.methods.registry import METHODS
from hardware.virtual.server.remote_hands import RemoteHands
from hardware.virtual.server.simulator import Simulator
from hardware.visa.catalogue import Catalogue
from hardware.visa.options import parse_options
from hardware.visa.settings import matches
from tests.support.simulator import drivers, simulator_of


@pytest.fixture
def simulator():
    with Simulator({method.key: method.roles for method in METHODS}, 1) as simulator:
        yield simulator


def ask(address, *lines):
    """The reply to the last line, over a bare socket."""
    port = int(address.split("::")[2] if "::" in address else address.split(":")[1])
    with socket.create_connection(("127.0.0.1", port), 5) as client, client.makefile("rb") as file:
        client.sendall("".join(f"{line}\n" for line in lines).encode("latin-1"))
        return file.readline().decode().strip()


def test_every_role_is_served_and_says_that_it_is_simulated(simulator):
    with drivers(simulator) as bench:
        assert set(bench) == {role.name for method in METHODS for role in method.roles} | {
            "thermometer"
        }
        for instrument in bench.values():
            assert not instrument.simulated
            instrument.open()
            assert instrument.simulated
            assert "TCPIP0::127.0.0.1::" in instrument.identity


def test_every_setting_starts_wrong_and_spoils_a_number_until_a_driver_rights_it(simulator):
    virtual, source = simulator.benches["net_power"], simulator.instruments["source"].address
    RemoteHands(simulator.hands_address, "net_power").parts()
    assert float(ask(source, "FREQ:MODE CW;FREQ:REF:STAT 0;FREQ:MULT 1;FREQ 1 GHZ;FREQ?")) == 1e9
    assert virtual.frequency_hz == 900e6
    left_alone = {"limit_on", "limit", "table", "automatic", "frequency", "averages", "averaging"}
    served = {
        name: simulator.instruments[name] for name in ("forward", "null_detector", "analyser")
    }
    before = {name: {s: each.get(s) for s in each._settings} for name, each in served.items()}
    with drivers(simulator) as bench:
        bench["source"].set_frequency(1e9)
        bench["source"].set_level(-60)
        for name, each in served.items():
            bench[name].sample()
            assert {s for s, value in before[name].items() if each.get(s) == value} <= left_alone
    assert (virtual.frequency_hz, virtual.level_dbm) == (1e9, -60)


def test_no_setting_that_a_profile_puts_right_starts_right(simulator):
    for role, assignment in simulator.setup().roles.items():
        profile = Catalogue(None).get(assignment.profile)
        options = parse_options(profile.all_options, assignment.options)
        fields = {**options, **profile.channels.get(assignment.channel or "A", {})}
        for name, setting in profile.settings.items():
            # An E4419B knows its rate as its speed.
            if setting.expect and name != "rate":
                reply = simulator.instruments[role].obey(setting.ask.format_map(fields))
                assert reply, (role, name)
                assert not matches(reply, setting.expect, fields), (role, name)


def test_long_forms_and_compound_commands_are_understood(simulator):
    address = simulator.instruments["source"].address
    assert (
        float(ask(address, ":SOURce:FREQuency:MODE CW;:SOURce:FREQuency:CW 9.3 GHz;:FREQ?"))
        == 9.3e9
    )


@pytest.mark.parametrize(
    ("command", "code"),
    [("FLY", "-113"), ("POW loud", "-104"), ("POW 1E999", "-104"), ("POW 999", "-222")],
)
def test_a_bad_command_is_queued_and_changes_nothing(simulator, command, code):
    address = simulator.instruments["source"].address
    before = ask(address, "POW?")
    assert ask(address, command, "SYST:ERR?").startswith(code)
    assert ask(address, "POW?") == before


def test_remote_hands_work_the_served_bench(simulator):
    bench = simulator.benches["mount_efficiency"]
    hands = RemoteHands(simulator.hands_address, "mount_efficiency")
    kit = hands.kit()
    assert kit == bench.kit()
    slot, control = kit.slots[0], kit.controls[0]
    hands.fit(slot.key, list(slot.parts)[-1])
    hands.move(control.key, control.high)
    assert hands.parts()[slot.key] == bench.parts()[slot.key] == list(slot.parts)[-1]
    assert hands.positions()[control.key] == bench.positions()[control.key] == control.high
    with pytest.raises(InputError, match="no part"):
        hands.fit(slot.key, "Γ")


def test_the_source_follows_the_method_in_use_and_leaves_no_rf_behind(simulator):
    with drivers(simulator) as bench:
        RemoteHands(simulator.hands_address, "net_power").parts()
        bench["source"].set_output(True)
        assert [key for key, each in simulator.benches.items() if each.output_on] == ["net_power"]
        RemoteHands(simulator.hands_address, "hybrid").parts()
        assert not any(each.output_on for each in simulator.benches.values())


def test_remote_hands_explain_a_simulator_that_is_wrong_or_gone():
    with simulator_of("net-power") as simulator:
        with pytest.raises(InputError, match="serving another method"):
            RemoteHands(simulator.hands_address, "hybrid").kit()
        # Wine gives a reset as the end of the stream.
        with suppress(ConnectionError):
            assert not ask(simulator.hands_address, "not a request")
        hands = RemoteHands(simulator.hands_address, "net_power")
        assert hands.parts()
    with pytest.raises(InstrumentError, match="Start wavebench simulate"):
        hands.parts()
    with pytest.raises(InputError, match="not a simulator's address"):
        RemoteHands("127.0.0.1", "hybrid")


def test_a_burnt_bench_is_replaced_when_the_next_run_starts(simulator):
    hands = RemoteHands(simulator.hands_address, "net_power")
    simulator.benches["net_power"].damaged.add("forward")
    hands.parts()
    assert simulator.benches["net_power"].damaged
    hands.kit()
    assert not simulator.benches["net_power"].damaged
