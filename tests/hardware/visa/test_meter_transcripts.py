"""The exact traffic of the meters that have no mock, and of a profile of format 1."""

import pytest

from core.errors import InstrumentError
from tests.support.transcript import ADDRESS, SECOND_ADDRESS
from tests.support.transcript import NO_ERROR as OK


def epm_opening(model, n, identify=True):
    identity = f"*IDN? -> Agilent Technologies,{model},MY4000,A2.09.01\n" if identify else ""
    return f"""{identity}{OK}
        CONF{n} DEF,DEF,(@{n}) | INIT{n}:CONT OFF | TRIG{n}:SOUR IMM | {OK}
        SENS{n}:CORR:GAIN2:STAT OFF | SENS{n}:CORR:DCYC:STAT OFF | CALC{n}:GAIN:STAT OFF
        SENS{n}:AVER:STAT ON | {OK}"""


def epm_fast(n):
    return f"SENS{n}:AVER:COUN 1 | TRIG{n}:DEL:AUTO OFF | {OK}"


def epm_read(n, reply):
    return f"UNIT{n}:POW W | READ{n}? DEF,DEF,(@{n}) -> {reply}"


def test_keysight_epm_1(bus):
    bus.expect(f"""{epm_opening("E4418B", 1)}
        CAL1:ZERO:AUTO ONCE | *OPC? -> +1 | {OK}
        SENS1:FREQ 9300000000.0 | {OK} | SENS1:FREQ 9300000000.0 | {OK}
        SENS1:AVER:COUN 64 | TRIG1:DEL:AUTO ON | {OK}
        {epm_read(1, "+9.87000000E-003")} | {OK}
        {epm_fast(1)}
        {epm_read(1, "-2.10000000E-009")} | {OK}
        {epm_read(1, "+1.00000000E-006")} | {OK}
        INIT1:CONT ON""")
    meter = bus.make("keysight-epm-1", averages="64")
    meter.open()
    meter.zero()
    meter.set_frequency(9.3e9)
    assert meter.read_power(settled=True) == 9.87e-3
    assert meter.read_power(settled=False) == -2.1e-9
    assert meter.read_power(settled=False) == 1e-6
    meter.close()
    assert meter.identity == f"Agilent Technologies,E4418B,MY4000,A2.09.01 at {ADDRESS}"
    assert not meter.simulated


def test_rs_nrp_z(bus):
    bus.expect(f"""*IDN? -> ROHDE&SCHWARZ,NRP-Z51,104015,V4.1 | {OK}
        INIT:CONT OFF | SENS:FUNC "POW:AVG" | SENS:AVER:COUN:AUTO OFF | SENS:AVER:STAT ON
        SENS:AVER:TCON REP | {OK} | TRIG:SOUR IMM | {OK}
        SENS:CORR:OFFS:STAT OFF | {OK} | SENS:CORR:OFFS:STAT? -> 1
        SENS:CORR:SPD:STAT OFF | {OK} | SENS:CORR:SPD:STAT? -> 1
        SENS:CORR:DCYC:STAT OFF | {OK} | SENS:SGAM:CORR:STAT OFF | {OK}
        SENS:AVER:COUN 1 | {OK}
        INIT:IMM | STAT:OPER:COND? -> 16 | STAT:OPER:COND? -> 0
        FETC? -> 3.11E-04,0.0,0.0 | {OK}""")
    assert bus.make("rs-nrp-z").read_power(settled=False) == 311e-6


HP_437B = """*IDN? -> HEWLETT-PACKARD,437B,,2.0 | ERR? -> 0
    RA | ERR? -> 0 | OF0 | ERR? -> 0 | DC0 | ERR? -> 0 | RL0 | ERR? -> 0"""


def test_hp_437b(bus):
    again = "RA | OF0 | DC0 | RL0"
    bus.expect(f"""{HP_437B}
        CS | ZE | poll -> 0 | poll -> 2 | LN | TR2 -> +0.0010E-06 | TR3 | ERR? -> 0
        FR009.3000GZ | ERR? -> 0
        {again} | FR009.3000GZ | ERR? -> 0 | FM32EN | ERR? -> 0
        LN | TR2 -> ++3.6440E-03 | TR3 | ERR? -> 0 | SM -> 000000110017000A0002000000
        {again} | FR009.3000GZ | ERR? -> 0 | FM32EN | ERR? -> 0
        LN | TR2 -> +9.0200E+40 | TR3 | ERR? -> 11 | ERR? -> 11""")
    meter = bus.make("hp-437b")
    meter.zero()
    meter.set_frequency(9.3e9)
    assert meter.read_power(settled=True) == 3.644e-3
    with pytest.raises(InstrumentError, match=r"error 11 \(input overload\). Lower the power"):
        meter.read_power(settled=True)


def test_a_437b_that_cannot_zero_says_so(bus):
    bus.expect(f"""{HP_437B}
        CS | ZE | poll -> 8 | LN | TR2 -> +9.0100E+40 | TR3 | ERR? -> 1 | ERR? -> 0""")
    with pytest.raises(InstrumentError, match="cannot zero"):
        bus.make("hp-437b").zero()


def hp_438a_opening(status):
    return f"""TR3 | ?ID -> HP438A,VER5.00 | {status}
        BEKB97.9EN | {status} | BEOS0EN | {status} | BERA | {status} | RL0 | {status}"""


def test_hp_438a(bus):
    ok, drifted = "SM -> 000001111117170B0002000", "SM -> 160001111117170B0002000"
    again = "BEKB97.9EN | BEOS0EN | BERA | RL0"
    bus.expect(f"""{hp_438a_opening(drifted)}
        BP | CSBEZE | poll -> 2 | BP | LN | TR2 -> +0.0000E-06 | TR3 | {ok}
        {again} | BEFM5EN | {ok}
        BP | LN | TR2 -> +1.0000E-03 | TR3 | {ok}
        {again} | BEFM5EN | {ok} | BP | LN | TR2 -> silence
        {hp_438a_opening(ok)}
        BEFM5EN | {ok}
        BP | LN | TR2 -> +9.0000E+40 | TR3 | SM -> 320001111117170B0002000""")
    meter = bus.make("hp-438a", channel="B", calibration_factor="97.9")
    meter.zero()
    meter.set_frequency(9.3e9)
    assert meter.read_power(settled=True) == 1e-3
    with pytest.raises(InstrumentError, match="did not answer"):
        meter.read_power(settled=True)
    # The script has no device clear, which would preset the meter.
    with pytest.raises(InstrumentError, match="no sensor on channel B"):
        meter.read_power(settled=True)
    assert bus.resources[ADDRESS].endings == {"\r\n"}
    assert meter.state.factor.applied


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        ("9.91E37", "marker"),
        ("-9.9E+37", "marker"),
        ("1E999", "marker"),
        ("-3.2", "cannot be a power"),
        ("1,5E-3", "where a number was due"),
    ],
)
def test_a_number_that_is_no_power_is_refused(bus, reply, cause):
    bus.expect(f"{epm_opening('E4418B', 1)} | {epm_fast(1)} | {epm_read(1, reply)} | {OK}")
    with pytest.raises(InstrumentError, match=cause):
        bus.make("keysight-epm-1").read_power(settled=False)


@pytest.mark.parametrize("reply", ["", "nan", "inf", "1_0", "1.0E-3 W", "1.0.0", "1.0E", "\xb2"])
def test_what_python_would_take_for_a_number_is_still_garbage(bus, reply):
    bus.expect(f"{epm_opening('E4418B', 1)} | {epm_fast(1)} | {epm_read(1, reply)}")
    with pytest.raises(InstrumentError, match="where a number was due"):
        bus.make("keysight-epm-1").read_power(settled=False)


def test_after_a_timeout_the_meter_is_cleared_and_given_every_setting_again(bus):
    settings = f"SENS1:FREQ 1000000000.0 | {OK} | {epm_fast(1)}"
    bus.expect(f"""{epm_opening("E4418B", 1)} | {settings} | {epm_read(1, "silence")} | {OK}
        clear | {epm_opening("E4418B", 1)} | {settings} | {epm_read(1, "1E-3")} | {OK}""")
    meter = bus.make("keysight-epm-1")
    meter.set_frequency(1e9)
    with pytest.raises(InstrumentError):
        meter.read_power(settled=False)
    assert meter.read_power(settled=False) == 1e-3


def test_another_meter_of_the_same_model_is_the_wrong_instrument(bus):
    bus.expect(f"""{epm_opening("E4418B", 1)} | INIT1:CONT ON
        *IDN? -> Agilent Technologies,E4418B,MY9999,A2.09.01""")
    meter = bus.make("keysight-epm-1")
    meter.open()
    meter.close()
    with pytest.raises(InstrumentError, match=r"wrong instrument.*MY4000.*MY9999"):
        meter.read_power(settled=True)


def test_two_roles_share_a_sensor_through_a_switch(bus):
    bus.expect("A9 | B9", SECOND_ADDRESS)
    bus.expect(f"""{epm_opening("E4418B", 1)} | {epm_fast(1)}
        {epm_read(1, "1E-3")} | {OK} | {epm_read(1, "1E-3")} | {OK}
        {epm_read(1, "2E-6")} | {OK} | CAL1:ZERO:AUTO ONCE | *OPC? -> 1 | {OK}""")
    switch = {"switch": "hp-11713a", "switch_address": SECOND_ADDRESS}
    forward = bus.make("keysight-epm-1", switch_position="S9 A", **switch)
    reflected = bus.make("keysight-epm-1", switch_position="S9 B", **switch)
    readings = [meter.read_power(settled=False) for meter in (forward, forward, reflected)]
    assert readings == [1e-3, 1e-3, 2e-6]
    reflected.zero()
    assert "through S9 B" in reflected.identity


@pytest.mark.parametrize("entry", ['+0,"No er', '+0,"\xff\x00"', "+1.0E-03", ""])
def test_a_reading_counts_only_if_the_error_queue_is_legibly_empty(bus, entry):
    bus.expect(f"""{epm_opening("E4418B", 1)} | {epm_fast(1)}
        {epm_read(1, "1E-3")} | SYST:ERR? -> {entry}""")
    with pytest.raises(InstrumentError, match="an entry of its error queue"):
        bus.make("keysight-epm-1").read_power(settled=False)
