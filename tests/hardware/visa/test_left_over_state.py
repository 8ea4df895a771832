"""Each profile against a mock that the last user left with every setting wrong."""

from pathlib import Path

import pytest

from core.errors import InstrumentError
from hardware.visa.catalogue import Catalogue
from hardware.visa.probe import probe_address
from tests.hardware.mocks import native, scpi

GENERATORS = {
    "keysight-mxg-psg": scpi.Generator,
    "keysight-esg": lambda: scpi.Generator("Hewlett-Packard, ESG-D4000B, GB3, B.03.86", scpi.ESG),
    "rs-sma-smb": lambda: scpi.Generator("Rohde&Schwarz,SMB100A,1406.6000k03/18,3.1", scpi.SMB),
    "rs-smf": lambda: scpi.Generator("Rohde&Schwarz,SMF100A,1167.0000k02/10,2.05", scpi.SMB),
    "anritsu-mg369x": scpi.Anritsu,
}
METERS = {
    "keysight-epm-1": lambda: scpi.Epm("N1913A"),
    "keysight-epm-2": lambda: scpi.Epm("E4419B"),
    "keysight-u2000": lambda: scpi.Meter("Agilent Technologies,U2001A,MY5,A1.03.05", scpi.U2000),
    "rs-nrp": lambda: scpi.Meter("ROHDE&SCHWARZ,NRP18T,101234,02.30", scpi.NRP),
    "rs-nrx": lambda: scpi.Meter("Rohde&Schwarz,NRX,1424.7005k02/102854,02.40", scpi.NRP),
    "anritsu-ml243xa": native.Ml2438,
}
DETECTORS = {
    "keysight-x-series": lambda: scpi.SpectrumAnalyser("Agilent Technologies,N9020A,MY1,A.14"),
    "rs-fsv-fsw": lambda: scpi.SpectrumAnalyser("Rohde&Schwarz,FSV-13,1321/10,3.40"),
}
VOLTMETERS = {
    f"keysight-{name}": lambda model=model: scpi.Voltmeter(model)
    for name, model in {
        "34401a": "34401A",
        "34410a": "34410A",
        "34420a": "34420A",
        "3446xa": "34465A",
    }.items()
}
ANALYSERS = {
    "keysight-pna": scpi.Analyser,
    "rs-znb": lambda: scpi.Analyser("Rohde-Schwarz,ZNB20-2Port,1311601062,2.94"),
    "rs-zva-zna": lambda: scpi.Analyser("Rohde&Schwarz,ZVA67-4Port,1145111052100151,3.60"),
    "hp-8753": native.Hp8753,
}
MOCKS = GENERATORS | METERS | DETECTORS | VOLTMETERS | ANALYSERS


def switched_on(rack, profile, mock, level_dbm=0.0, **options):
    source = rack.make(profile, mock, **options)
    source.set_frequency(1e9)
    source.set_level(level_dbm)
    source.set_output(True)
    return source


@pytest.mark.parametrize("profile", GENERATORS)
def test_a_generator_gives_the_frequency_and_level_asked_for(any_rack, profile):
    mock = GENERATORS[profile]()
    source = switched_on(any_rack, profile, mock)
    assert (mock.output_hz, mock.output_w, mock.unknown) == (1e9, pytest.approx(1e-3), [])
    source.set_output(False)
    assert (mock.output_w, source.output_is_on()) == (0, False)


@pytest.mark.parametrize("profile", ["keysight-mxg-psg", "rs-sma-smb"])
def test_a_level_above_the_generators_own_limit_is_refused(any_rack, profile):
    mock = GENERATORS[profile]()
    mock.put("limit", -10.0)
    with pytest.raises(InstrumentError, match=r"level limit at -10\.00 dBm.*0\.00 dBm is needed"):
        switched_on(any_rack, profile, mock)
    assert (mock.get("limit"), mock.output_w) == (-10, 0)


def test_a_limit_that_is_not_in_force_refuses_nothing(rack):
    mock = scpi.Generator()
    mock.put("limit", -10.0)
    mock.put("limit_on", False)
    switched_on(rack, "keysight-mxg-psg", mock)
    assert mock.output_w == pytest.approx(1e-3)


def test_a_bench_with_a_frequency_multiplier_keeps_it(rack):
    mock = scpi.Generator()
    switched_on(rack, "keysight-mxg-psg", mock, multiplier="4")
    assert mock.output_hz == 250e6


@pytest.mark.parametrize("profile", METERS)
def test_a_meter_reads_the_power_at_its_sensor(any_rack, profile):
    mock = METERS[profile]()
    address = any_rack.serve(mock).address
    for number, channel in enumerate(Catalogue(None).get(profile).channels or "A", 1):
        meter = any_rack.make(profile, address, channel)
        meter.set_frequency(1e9)
        assert meter.read_power(settled=False) == meter.read_power(settled=True) == number * 1e-3
    meter.zero()
    assert mock.unknown == []


@pytest.mark.parametrize("profile", DETECTORS)
def test_a_spectrum_analyser_reads_the_carrier(any_rack, profile):
    mock = DETECTORS[profile]()
    detector = any_rack.make(profile, mock, repeats="2")
    detector.set_frequency(1e9)
    assert (detector.read_power(settled=True), mock.unknown) == (pytest.approx(1e-9), [])


@pytest.mark.parametrize("profile", VOLTMETERS)
def test_a_voltmeter_gives_the_substituted_power(any_rack, profile):
    mock = VOLTMETERS[profile]()
    bridge = any_rack.make(profile, mock)
    bridge.zero()
    mock.volts = 2.0
    # (6.25 − 4) V² over 200 Ω.
    assert (bridge.read_power(settled=True), mock.unknown) == (pytest.approx(11.25e-3), [])
    assert bridge.sensor_factor().applied is False


@pytest.mark.parametrize("profile", ANALYSERS)
def test_an_analysers_average_holds_nothing_of_the_previous_item(any_rack, profile):
    mock = ANALYSERS[profile]()
    analyser = any_rack.make(profile, mock)
    analyser.set_frequency(1.001e9)
    for mock.reflection in (0.04 - 0.03j, -0.98 + 0.1j):
        assert analyser.read_reflection() == pytest.approx(mock.reflection)
    assert mock.unknown == []
    assert mock.sweeps == int(analyser.state.settings["Sweeps averaged"]) > 1


def test_averaging_that_is_switched_on_during_a_run_is_noticed(rack):
    mock = scpi.Analyser()
    mock.put("averaging", False)
    analyser = rack.make("keysight-pna", mock)
    analyser.set_frequency(1e9)
    analyser.read_reflection()
    mock.put("averaging", True)
    mock.put("count", 8.0)
    mock.reflection = 0.5j
    assert (analyser.read_reflection(), mock.sweeps) == (pytest.approx(0.5j), 8)


@pytest.mark.parametrize(
    ("setting", "value", "hertz", "cause"),
    [
        ("corrected", False, 1e9, "correction off"),
        ("count", 1000.0, 1e9, "average 1000 sweeps"),
        ("count", 2.0, 1.0005e9, r"no point at 1\.0005 GHz"),
    ],
)
def test_an_analyser_that_is_not_fit_gives_no_reading(rack, setting, value, hertz, cause):
    mock = scpi.Analyser()
    mock.put(setting, value)
    analyser = rack.make("keysight-pna", mock)
    analyser.set_frequency(hertz)
    with pytest.raises(InstrumentError, match=cause):
        analyser.read_reflection()


def test_a_setting_that_stays_wrong_is_refused_by_name(any_rack):
    mock = scpi.Epm()
    mock.stuck.add("offset_table")
    meter = any_rack.make("keysight-epm-2", mock)
    with pytest.raises(InstrumentError, match='"Offset table" reads "1" where OFF is needed'):
        meter.read_power(settled=True)
    mock.stuck.clear()
    assert meter.read_power(settled=True) == 1e-3
    assert meter.state.settings["Offset table"] == "off"


def test_what_a_hand_changes_during_a_run_is_put_back(rack):
    epm, mxg = scpi.Epm(), scpi.Generator()
    meter, source = rack.make("keysight-epm-2", epm), switched_on(rack, "keysight-mxg-psg", mxg)
    meter.set_frequency(1e9)
    meter.read_power(settled=True)
    epm.put("offset", True)
    assert meter.read_power(settled=True) == 1e-3
    epm.put("frequency", 50e6)
    meter.read_power(settled=True)
    assert epm.get("frequency") == 1e9
    mxg.put("offset_hz", 100e6)
    source.set_frequency(2e9)
    assert mxg.output_hz == 2e9


@pytest.mark.parametrize(
    ("sensor", "table", "applied"),
    [
        ("A", None, False),
        ("A", "DEFAULT", False),
        ("A", "HP8481A", True),
        ("E4412A", None, True),
        ("N8481A", None, True),
    ],
)
def test_an_epm_says_truly_whether_it_applies_its_sensors_factor(any_rack, sensor, table, applied):
    meter = any_rack.make("keysight-epm-2", scpi.Epm(sensor=sensor, table=table))
    assert meter.sensor_factor().applied is applied
    assert meter.read_power(settled=True) == pytest.approx(1e-3 / 0.95 if applied else 1e-3)
    assert meter.state.factor.applied is applied


def test_a_change_of_sensor_changes_the_answer(rack):
    mock = scpi.Epm(sensor="N8481A")
    meter = rack.make("keysight-epm-2", mock)
    assert meter.sensor_factor().applied
    mock.sensor = "A"
    assert meter.sensor_factor().applied is False


@pytest.mark.parametrize(
    ("stated", "applied"),
    [("", None), ("The meter applies it", True), ("The meter applies none", False)],
)
def test_where_the_meter_cannot_say_only_the_bench_can(rack, stated, applied):
    meter = rack.make("scpi-power-meter", METERS["rs-nrp"](), stated_factor=stated)
    assert meter.sensor_factor().applied is applied


def test_the_plain_profiles_work_an_instrument_that_knows_only_the_standard(rack):
    settings = {name: scpi.SMB[name] for name in ("frequency", "level", "output", "mode")}
    generator = scpi.Generator("Acme,SG1,1,1", settings)
    source = switched_on(rack, "scpi-generator", generator)
    assert (generator.output_hz, generator.output_w) == (1e9, pytest.approx(1e-3))
    assert source.state.settings["Level offset (dB)"] == "not on this instrument"
    assert source.left_to_the_eye == ["Modulation", "Level limit (dBm)"]
    lacking = ("offset_table", "s_parameters", "gamma", "buffer")
    meter = scpi.Meter("Acme,PM1,1,1", {k: v for k, v in scpi.NRP.items() if k not in lacking})
    assert rack.make("scpi-power-meter", meter).read_power(settled=True) == 1e-3
    with pytest.raises(InstrumentError, match=r"no profile recognises.*scpi-generator"):
        probe_address("@py", None, rack.serve(generator).address)


@pytest.mark.parametrize("model", ["437B", "438A"])
def test_an_hp_meter_is_put_right_before_each_recorded_reading(any_rack, model):
    mock = native.HpMeter(model)
    meter = any_rack.make(f"hp-{model.lower()}", mock)
    meter.set_frequency(1e9)
    for _ in range(2):
        assert (meter.read_power(settled=True), mock.unknown) == (1e-3, [])
        mock.wrong |= {"offset", "relative"}


@pytest.mark.parametrize(
    ("name", "label"),
    [("held", "range"), ("offset", "Offset"), ("relative", "Relative"), ("duty", "Duty")],
)
def test_a_437b_is_read_back_from_its_status(rack, name, label):
    mock = native.HpMeter("437B")
    mock.stuck.add(name)
    meter = rack.make("hp-437b", mock)
    with pytest.raises(InstrumentError, match=f"not ready.*{label}"):
        meter.read_power(settled=True)
    mock.stuck.clear()
    assert (meter.read_power(settled=True), meter.state.settings["Offset"]) == (1e-3, "off")


def test_an_anritsu_meter_that_cannot_zero_says_so(rack):
    mock = native.Ml2438()
    mock.rf_present = True
    with pytest.raises(InstrumentError, match=r"could not zero.*no RF reaches the sensor"):
        rack.make("anritsu-ml243xa", mock).zero()


def test_a_flann_attenuator_is_waited_for(any_rack):
    mock = native.Flann625()
    any_rack.make("flann-625", mock).set_attenuation(20.5)
    assert (mock.value_db, mock.unknown) == (20.5, [])


def test_a_flann_attenuator_that_jams_says_so(rack):
    mock = native.Flann625()
    mock.jammed = True
    with pytest.raises(InstrumentError, match=r"is at 50 dB, not the 20\.5 dB"):
        rack.make("flann-625", mock, timeout_s="1").set_attenuation(20.5)


def test_the_thermometer_reads_in_celsius_and_refuses_an_empty_channel(any_rack):
    mock = scpi.DewK()
    address = any_rack.serve(mock).address
    assert (any_rack.make("fluke-1620a", address).read_air(), mock.unknown) == ((23.125, 41.5), [])
    with pytest.raises(InstrumentError, match="has a sensor"):
        any_rack.make("fluke-1620a", address, "B").read_air()


@pytest.mark.parametrize("profile", MOCKS)
def test_each_model_is_recognised(rack, profile):
    probed = probe_address("@py", None, rack.serve(MOCKS[profile]()).address)
    usable = Catalogue(None).survey()[0]
    suited = [
        name for name, each in usable.items() if each.fit(probed.identity) and not each.generic
    ]
    assert suited == [probed.profile] == [profile]


def test_every_profile_is_tried():
    tests = "".join(file.read_text("utf-8") for file in Path(__file__).parent.glob("test_*.py"))
    profiles, problems = Catalogue(None).survey()
    assert not problems
    assert [name for name in profiles.keys() - MOCKS if f'"{name}"' not in tests] == []


def test_a_query_that_the_model_lacks_is_no_fault(any_rack):
    mock = scpi.Generator(settings=scpi.ESG)
    source = switched_on(any_rack, "keysight-mxg-psg", mock, timeout_s="1")
    assert mock.output_w == pytest.approx(1e-3)
    assert source.state.settings["Level limit (dBm)"] == "not on this instrument"
