"""The exact traffic of a generator, with a profile of format 1."""

import pytest

from core.errors import InstrumentError
from tests.support.transcript import NO_ERROR as OK

MXG = "*IDN? -> Agilent Technologies, N5183B, MY53050001, B.01.86"
MXG_SETUP = f"""{OK} | SOUR:FREQ:MODE CW | {OK}
    UNIT:POW DBM | SOUR:POW:MODE FIX | SOUR:POW:OFFS 0 | SOUR:POW:REF:STAT OFF | OUTP:MOD OFF
    {OK}"""
FREQUENCY = f"SOUR:FREQ 9300000000.0 | *OPC? -> 1 | SOUR:FREQ? -> +9.3000000000000E+09 | {OK}"
LEVEL = f"SOUR:POW -12.35 | *OPC? -> 1 | SOUR:POW? -> -1.23500000E+001 | {OK}"


def work(bus, profile, opening):
    bus.expect(f"""{opening}
        {FREQUENCY} | {LEVEL}
        {FREQUENCY} | {LEVEL} | OUTP:STAT ON | *OPC? -> 1 | OUTP:STAT? -> 1 | {OK}
        OUTP:STAT? -> 1
        OUTP:STAT OFF | OUTP:STAT? -> 0
        OUTP:STAT? -> 0""")
    source = bus.make(profile)
    source.open()
    source.set_frequency(9.3e9)
    source.set_level(-12.348)
    source.set_output(True)
    assert source.output_is_on()
    source.set_output(False)
    assert not source.output_is_on()
    source.close()


def test_keysight_mxg_psg(bus):
    work(bus, "keysight-mxg-psg", f"{MXG} | {MXG_SETUP}")


def test_rf_off_is_the_first_thing_said_on_a_new_connection(bus):
    bus.expect(f"OUTP:STAT OFF | {MXG} | OUTP:STAT? -> 0")
    bus.make("keysight-mxg-psg").set_output(False)


def test_the_wrong_instrument_cannot_confirm_rf_off(bus):
    bus.expect("OUTP:STAT OFF | *IDN? -> HEWLETT-PACKARD,E3631A,0,2.1")
    with pytest.raises(InstrumentError, match="wrong instrument"):
        bus.make("keysight-mxg-psg").set_output(False)


def test_rf_that_stays_on_is_an_error(bus):
    bus.expect(f"OUTP:STAT OFF | {MXG} | OUTP:STAT? -> 1")
    with pytest.raises(InstrumentError, match="still on"):
        bus.make("keysight-mxg-psg").set_output(False)


def test_a_clipped_level_is_an_error(bus):
    bus.expect(f"{MXG} | {MXG_SETUP} | SOUR:POW -60.00 | *OPC? -> 1 | SOUR:POW? -> -20")
    with pytest.raises(InstrumentError, match=r"-20\.00 dBm, not the -60\.00 dBm"):
        bus.make("keysight-mxg-psg").set_level(-60)


def test_a_clipped_frequency_is_an_error(bus):
    bus.expect(f"""{MXG} | {MXG_SETUP}
        SOUR:FREQ 9300000000.0 | *OPC? -> 1 | SOUR:FREQ? -> 6E9 | {OK}""")
    with pytest.raises(InstrumentError, match=r"6 GHz, not the 9\.3 GHz"):
        bus.make("keysight-mxg-psg").set_frequency(9.3e9)
