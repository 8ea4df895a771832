"""The exact traffic of each power meter and spectrum analyser."""

import pytest

from core.errors import InstrumentError
from hardware.roles import PowerMeter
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
        SENS1:FREQ 9300000000.0 | {OK}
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


def test_keysight_epm_2(bus):
    bus.expect(f"""{epm_opening("N1914A", 1)}
        {epm_fast(1)} | {epm_read(1, "+1.0E-003")} | {OK}
        {epm_opening("N1914A", 2, identify=False)}
        {epm_fast(2)} | {epm_read(2, "+2.0E-003")} | {OK}
        {epm_read(1, "+3.0E-003")} | {OK}""")
    a, b = (bus.make("keysight-epm-2", channel=channel) for channel in "AB")
    assert [meter.read_power(settled=False) for meter in (a, b, a)] == [1e-3, 2e-3, 3e-3]
    assert bus.resources[ADDRESS].opened == 1
    assert "channel B" in b.identity


def test_keysight_u2000(bus):
    bus.expect(f"""*IDN? -> Agilent Technologies,U2001A,MY5000,A1.03.05
        SYST:ERR? -> -410,"Query INTERRUPTED" | {OK}
        INIT:CONT OFF | TRIG:SOUR IMM | {OK}
        SENS:CORR:GAIN2:STAT OFF | SENS:CORR:DCYC:STAT OFF | CALC:GAIN:STAT OFF
        SENS:AVER:STAT ON | SYST:ERR? -> -113,"Undefined header" | {OK}
        CAL:ZERO:TYPE EXT | CAL:ZERO:AUTO ONCE | *OPC? -> 1 | {OK}
        SENS:FREQ 50000000.0 | {OK}
        SENS:AVER:COUN 16 | TRIG:DEL:AUTO ON | {OK}
        UNIT:POW W | READ? -> +1.00120000E-03 | {OK}""")
    meter = bus.make("keysight-u2000")
    meter.zero()
    meter.set_frequency(50e6)
    assert meter.read_power(settled=True) == 1.0012e-3


def test_rs_nrp(bus):
    ok = 'SYST:ERR? -> 0,"No error"'
    bus.expect(f"""*IDN? -> ROHDE&SCHWARZ,NRP18T,101234,02.30 | {ok}
        INIT:CONT OFF | SENS:FUNC "POW:AVG" | SENS:AVER:COUN:AUTO OFF | SENS:AVER:STAT ON
        SENS:AVER:TCON REP | {ok}
        TRIG:SOUR IMM | SENS:CORR:OFFS:STAT OFF | SENS:CORR:DCYC:STAT OFF | {ok}
        CAL1:ZERO:AUTO ONCE | *OPC? -> 1 | {ok}
        SENS:FREQ 10000000000.0 | {ok}
        SENS:AVER:COUN 16 | TRIG:DEL:AUTO ON | {ok}
        UNIT:POW W | INIT:IMM | *OPC? -> 1 | FETC? -> 3.110000E-04,0.0,0.0 | {ok}""")
    meter = bus.make("rs-nrp")
    meter.zero()
    meter.set_frequency(1e10)
    assert meter.read_power(settled=True) == 311e-6


HP_437B = "*IDN? -> HEWLETT-PACKARD,437B,,2.0 | ERR? -> 0 | RA | OF0 | DC0 | RL0 | ERR? -> 0"


def test_hp_437b(bus):
    bus.expect(f"""{HP_437B}
        CS | ZE | poll -> 0 | poll -> 2 | LN | TR2 -> +0.0010E-06 | TR3 | ERR? -> 0
        FR009.3000GZ | ERR? -> 0
        FM32EN | ERR? -> 0
        LN | TR2 -> ++3.6440E-03 | TR3 | ERR? -> 0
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
        BEKB97.9EN | BEOS0EN | BERA | RL0 | {status}"""


def test_hp_438a(bus):
    ok, drifted = "SM -> 000001111117170B0002000", "SM -> 160001111117170B0002000"
    bus.expect(f"""{hp_438a_opening(drifted)}
        BP | CSBEZE | poll -> 2 | BP | LN | TR2 -> +0.0000E-06 | TR3 | {ok}
        BEFM5EN | {ok}
        BP | LN | TR2 -> +1.0000E-03 | TR3 | {ok}
        BP | LN | TR2 -> silence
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


def spectrum_analyser(bus, profile, identity, marker):
    sweep = "INIT:IMM | *OPC? -> 1 | CALC:MARK1:Y? ->"
    bus.expect(f"""*IDN? -> {identity} | {OK}
        INIT:CONT OFF | FREQ:SPAN 0 | BAND:RES 1000 | SWE:TIME 0.02 | {marker} | {OK}
        UNIT:POW DBM | CALC:MARK1:X 0.01 | DISP:WIND:TRAC:Y:RLEV:OFFS 0 | {OK}
        FREQ:CENT 9300000000.0 | {OK}
        {sweep} -9.0E+01 | {OK}
        {sweep} -6.0E+01 | {OK} | {sweep} -7.0E+01 | {OK}""")
    detector = bus.make(profile, repeats="2")
    detector.set_frequency(9.3e9)
    assert detector.read_power(settled=False) == pytest.approx(1e-12, abs=1e-20)
    # The mean of 1 nW and 0.1 nW, not of their decibels.
    assert detector.read_power(settled=True) == pytest.approx(0.55e-9, abs=1e-20)
    assert not isinstance(detector, PowerMeter)


def test_keysight_x_series(bus):
    identity = "Agilent Technologies,N9020A,MY1,A.14"
    spectrum_analyser(bus, "keysight-x-series", identity, "CALC:MARK1:MODE POS")


def test_rs_fsv_fsw(bus):
    spectrum_analyser(bus, "rs-fsv-fsw", "Rohde&Schwarz,FSV-13,1321/10,3.40", "CALC:MARK1 ON")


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
    bus.expect(f"""{epm_opening("E4418B", 1)} | {settings} | {epm_read(1, "silence")}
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
