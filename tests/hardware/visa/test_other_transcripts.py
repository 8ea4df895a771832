"""The exact traffic of the voltmeters, switch drivers and network analysers."""

from pathlib import Path

import pytest

from core.errors import InstrumentError
from hardware.visa.catalogue import Catalogue
from tests.support.transcript import NO_ERROR as OK
from tests.support.transcript import SECOND_ADDRESS


def voltmeter_opening(identity="HEWLETT-PACKARD,34401A,0,11-5-2", impedance="INP:IMP:AUTO ON"):
    return f"""*IDN? -> {identity} | {OK}
        CONF:VOLT:DC 10 | VOLT:DC:ZERO:AUTO ON | {impedance} | {OK}
        VOLT:DC:NPLC 10 | {OK}"""


def test_keysight_34401a(bus):
    bus.expect(f"""{voltmeter_opening()}
        READ? -> +2.50000000E+00 | {OK}
        READ? -> +2.00000000E+00 | {OK}
        VOLT:DC:NPLC 1 | {OK} | READ? -> +9.90000000E+37 | {OK}""")
    bridge = bus.make("keysight-34401a")
    with pytest.raises(InstrumentError, match="Zero it first"):
        bridge.read_power(settled=True)
    bridge.zero()
    # (6.25 − 4) V² over 200 Ω.
    assert bridge.read_power(settled=True) == pytest.approx(11.25e-3)
    with pytest.raises(InstrumentError, match="overload"):
        bridge.read_power(settled=False)


def test_keysight_3446xa(bus):
    opening = voltmeter_opening("Keysight Technologies,34465A,MY1,A.03", "VOLT:DC:IMP:AUTO ON")
    bus.expect(f"{opening} | READ? -> +0.0E+00 | {OK} | READ? -> +8.5E-02 | {OK}")
    bridge = bus.make("keysight-3446xa", bridge="432A", vcomp_v="4.8")
    bridge.zero()
    # (2 × 4.8 × 0.085 − 0.085²) / 800 = 0.808775 / 800.
    assert bridge.read_power(settled=True) == pytest.approx(1.01097e-3, abs=5e-9)


def test_keysight_3458a(bus):
    ok = 'ERRSTR? -> 0,"NO ERROR"'
    bus.expect(f"""END ALWAYS | ID? -> HP3458A | {ok}
        TRIG HOLD | DCV 10 | AZERO ON | NRDGS 1,AUTO | TARM AUTO | {ok}
        OFORMAT ASCII | MATH OFF | FIXEDZ OFF | {ok}
        NPLC 100 | {ok}
        TRIG SGL -> -2.000000000E+00 | {ok}
        TRIG SGL -> -1.000000000E+00 | {ok}
        TRIG AUTO""")
    bridge = bus.make("keysight-3458a", cycles="100", resistance_ohm="100")
    bridge.zero()
    assert bridge.read_power(settled=True) == pytest.approx(30e-3)
    bridge.close()


def test_a_432a_takes_vcomp_from_a_second_voltmeter(bus):
    bus.expect(f"{voltmeter_opening()} | READ? -> 0.0002 | {OK} | READ? -> 0.1002 | {OK}")
    bus.expect(f"{voltmeter_opening()} | READ? -> 5 | {OK}", SECOND_ADDRESS)
    bridge = bus.make("keysight-34401a", bridge="432A", vcomp_address=SECOND_ADDRESS)
    bridge.zero()
    # Vrf falls from 4.9998 V to 4.8998 V, and half of it is across the element.
    assert bridge.read_power(settled=True) == pytest.approx((2.4999**2 - 2.4499**2) / 200)


@pytest.mark.parametrize(
    ("options", "volts", "cause"),
    [({}, "0.003", "not balanced"), ({"bridge": "432A", "vcomp_v": "5"}, "0.0005", "400 µV")],
)
def test_a_bridge_that_is_not_ready_fails_its_zero(bus, options, volts, cause):
    bus.expect(f"{voltmeter_opening()} | READ? -> {volts} | {OK}")
    bridge = bus.make("keysight-34401a", **options)
    with pytest.raises(InstrumentError, match=cause):
        bridge.zero()
    with pytest.raises(InstrumentError, match="Zero it first"):
        bridge.read_power(settled=True)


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


PNA = f"""*IDN? -> Keysight Technologies,N5222B,MY1,A.13 | {OK}
    CALC1:PAR:MNUM 1 | CALC1:PAR:MOD:EXT 'S11' | FORM ASC,0 | {OK}
    CALC1:X? -> +9.2E+009,+9.3E+009"""


def test_keysight_pna(bus):
    bus.expect(f"""{PNA} | SENS1:CORR:STAT? -> 1
        SENS1:SWE:MODE SING | *OPC? -> +1 | CALC1:DATA? SDATA -> 0.1,0.2,+4.0E-02,-3.0E-02 | {OK}
        CALC1:X? -> +9.2E+009,+9.3E+009""")
    analyser = bus.make("keysight-pna")
    analyser.set_frequency(9.3e9)
    assert analyser.read_reflection() == 0.04 - 0.03j
    analyser.set_frequency(9.25e9)
    with pytest.raises(InstrumentError, match=r"no point at 9\.25 GHz"):
        analyser.read_reflection()


def test_an_uncalibrated_analyser_gives_no_reading(bus):
    bus.expect(f"{PNA} | SENS1:CORR:STAT? -> 0")
    analyser = bus.make("keysight-pna")
    analyser.set_frequency(9.3e9)
    with pytest.raises(InstrumentError, match="correction off"):
        analyser.read_reflection()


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
    bus.expect(f"""*IDN? -> Wavebench,WB-ATTENUATOR,SIMULATED-a,1.0 | {OK} | {OK}
        ATT 12.5 | *OPC? -> 1 | {OK} | ATT? -> 12.5 | {OK}""")
    attenuator = bus.make("wavebench-attenuator", step_db="0.5")
    attenuator.set_attenuation(12.5)
    assert attenuator.read_attenuation() == 12.5
    assert attenuator.simulated
    for impossible in (12.3, 70.5, -1):
        with pytest.raises(InstrumentError, match="no setting"):
            attenuator.set_attenuation(impossible)


def test_wavebench_bridge(bus):
    bus.expect(f"""*IDN? -> Wavebench,WB-BRIDGE,SIMULATED-b,1.0 | {OK} | {OK}
        RES 140.0 | *OPC? -> 1 | {OK} | MEAS:RES? -> 161.2 | {OK}""")
    bridge = bus.make("wavebench-bridge")
    bridge.set_resistance(140)
    assert bridge.read_resistance() == 161.2


def test_every_profile_has_a_transcript():
    tests = "".join(
        file.read_text("utf-8") for file in Path(__file__).parent.glob("*_transcripts.py")
    )
    profiles, problems = Catalogue(None).survey()
    assert not problems
    assert [name for name in profiles if f"def test_{name.replace('-', '_')}(" not in tests] == []
