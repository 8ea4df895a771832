"""The exact traffic of the other instruments that have no mock, and of a profile of format 1."""

import pytest

from core.errors import InstrumentError
from tests.support.transcript import NO_ERROR as OK


def test_keysight_3458a(bus):
    ok = 'ERRSTR? -> 0,"NO ERROR"'
    bus.expect(f"""END ALWAYS | ID? -> HP3458A | {ok}
        TRIG HOLD | DCV 10 | NRDGS 1,AUTO | TARM AUTO | {ok}
        OFORMAT ASCII | {ok} | MATH OFF | {ok}
        AZERO ON | {ok} | AZERO? -> 1 | FIXEDZ OFF | {ok} | FIXEDZ? -> 0
        NPLC 100 | {ok} | TRIG SGL -> -2.000000000E+00 | {ok}
        OFORMAT ASCII | MATH OFF | AZERO? -> 1 | FIXEDZ? -> 0
        NPLC 100 | {ok} | TRIG SGL -> -1.000000000E+00 | {ok}
        TRIG AUTO""")
    bridge = bus.make("keysight-3458a", cycles="100", resistance_ohm="100")
    bridge.zero()
    assert bridge.read_power(settled=True) == pytest.approx(30e-3)
    bridge.close()


def test_hp_11713a(bus):
    bus.expect("A8 | A5 | A4 | A2 | B1 | B3 | B6 | B7")
    attenuator = bus.make("hp-11713a", y_sections="10 20 40 40")
    assert (attenuator.step_db, attenuator.maximum_db) == (1, 121)
    with pytest.raises(InstrumentError, match="has not been set"):
        attenuator.read_attenuation()
    with pytest.raises(InstrumentError, match=r"no setting of 2\.5 dB"):
        attenuator.set_attenuation(2.5)
    attenuator.set_attenuation(56)
    assert attenuator.read_attenuation() == 56


def test_keysight_11713b(bus):
    bus.expect("""*IDN? -> Agilent Technologies,11713C,MY1,V1.0
        :ROUT:CLOS (@202) | :ROUT:CLOS? (@202) -> 1
        :ROUT:OPEN (@201) | :ROUT:CLOS? (@201) -> 0
        :ROUT:CLOS? (@201) -> 1 | :ROUT:CLOS? (@202) -> 1
        :ROUT:CLOS (@201) | :ROUT:CLOS? (@201) -> 0""")
    attenuator = bus.make("keysight-11713b", channel="B", x_sections="10, 20")
    attenuator.set_attenuation(20)
    assert attenuator.read_attenuation() == 30
    with pytest.raises(InstrumentError, match="did not move line 1"):
        attenuator.set_attenuation(10)


def test_rs_znb(bus):
    bus.expect(f"""*IDN? -> Rohde-Schwarz,ZNB20-2Port,1311601062,2.94 | {OK}
        CALC1:PAR:SDEF 'Wavebench','S22' | CALC1:PAR:SEL 'Wavebench' | FORM ASC
        INIT1:CONT OFF | {OK}
        CALC1:DATA:STIM? -> 1E9,2E9
        SENS1:SWE:TYPE LIN | SENS1:SWE:POIN 1 | SENS1:FREQ:STAR 1500000000.0 | {OK}
        CALC1:DATA:STIM? -> 1.5E9 | SENS1:CORR:STAT? -> 1
        INIT1:IMM | *OPC? -> 1 | CALC1:DATA? SDATA -> -0.5,0.25 | {OK}""")
    analyser = bus.make("rs-znb", port="2", off_sweep="retune")
    analyser.set_frequency(1.5e9)
    assert analyser.read_reflection() == -0.5 + 0.25j


def test_wavebench_attenuator(bus):
    bus.expect(f"""*IDN? -> Wavebench,WB-ATTENUATOR,SIMULATED-a,1.0 | {OK}
        ATT 12.5 | *OPC? -> 1 | {OK} | ATT? -> 12.5 | {OK} | ATT? -> 12.5 | {OK}""")
    attenuator = bus.make("wavebench-attenuator", step_db="0.5")
    attenuator.set_attenuation(12.5)
    assert attenuator.read_attenuation() == 12.5
    assert attenuator.simulated
    for impossible in (12.3, 70.5, -1):
        with pytest.raises(InstrumentError, match="no setting"):
            attenuator.set_attenuation(impossible)


def test_wavebench_bridge(bus):
    bus.expect(f"""*IDN? -> Wavebench,WB-BRIDGE,SIMULATED-b,1.0 | {OK}
        RES 140.0 | *OPC? -> 1 | {OK} | MEAS:RES? -> 161.2 | {OK}""")
    bridge = bus.make("wavebench-bridge")
    bridge.set_resistance(140)
    assert bridge.read_resistance() == 161.2
