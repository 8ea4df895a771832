"""A laboratory's own profiles, and assignments that cannot work."""

from pathlib import Path

import pytest

from core.errors import InputError, InstrumentError
from core.procedure.roles import Role, RoleKind
from core.records.bench import Assignment, Served
from hardware.visa.catalogue import Catalogue
from hardware.visa.instruments import VisaInstruments
from tests.hardware.mocks import scpi
from tests.support.transcript import ADDRESS
from tests.support.transcript import NO_ERROR as OK

SAMPLE = (Path(__file__).parents[2] / "samples" / "profile-1.toml").read_text("utf-8")
SECOND = (Path(__file__).parents[2] / "samples" / "profile-2.toml").read_text("utf-8")
METER = Role("meter", RoleKind.POWER_METER, "Meter")


def assignment(**changes):
    usual = {"served": Served.VISA, "address": ADDRESS, "profile": "keysight-epm-1"}
    return Assignment(**usual | changes)


def test_a_laboratory_adds_a_meter_with_a_file(bus, tmp_path):
    (tmp_path / "pm-100.toml").write_text(SAMPLE, "utf-8-sig")
    bus.expect(f"""*IDN? -> Example,PM-100B,7,1.0 | {OK} | SENS2:UNIT DBM | {OK}
        SENS2:FREQ 9.3000 GHZ | {OK} | SENS2:FREQ 9.3000 GHZ | {OK}
        SENS2:AVER 8 | {OK} | MEAS2? -> 10.0 | {OK}""")
    meter = bus.make("pm-100", channel="B", folder=tmp_path)
    meter.set_frequency(9.3e9)
    assert meter.read_power(settled=True) == pytest.approx(0.01)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("format = 1", "format = 3", "Update Wavebench"),
        ("format = 1", "format = ", "line 1"),
        ('"power meter"', '"toaster"', "driver must be one of"),
        ('read = ["MEAS{n}?"]', "", "lacks read"),
        ("fast =", "quick =", "has quick"),
        ("{averages}", "{average}", "fields known there are: averages, n"),
        ("{averages}", "{averages.real}", "fields known"),
        ("{averages}", "{averages", "expected '}'"),
        ("{averages}", "{averages:q}", "format code"),
        ("SENS{n}:ZERO", "ZERO\\nOUTP ON", "one line of ASCII"),
        ('kind = "whole number"', 'kind = "text"', "number or a choice"),
        ('default = "8"', 'default = "800"', "from 1 to 256"),
        ('models = ["PM-100*"]', "", "models must list"),
        ("reading_timeout_s", "reading_timeout", "connection.reading_timeout"),
    ],
)
def test_a_broken_profile_is_explained_and_spoils_no_other(tmp_path, old, new, cause):
    (tmp_path / "rs-nrp.toml").write_text(SAMPLE.replace(old, new), "utf-8")
    usable, (problem,) = Catalogue(tmp_path).survey()
    assert "rs-nrp.toml" in problem
    assert cause in problem
    assert "keysight-epm-1" in usable
    assert "rs-nrp" not in usable


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"profile": "../epm"}, "no instrument profile"),
        ({"profile": "rs-sma-smb"}, "cannot serve as the power meter"),
        ({"profile": "keysight-x-series"}, "cannot serve as the power meter"),
        ({"channel": "B"}, "no channel B"),
        ({"address": ""}, "address is missing"),
        ({"options": {"averages": "4;:OUTP ON"}}, "whole number from 1 to 1024"),
        ({"options": {"settling_s": "nan"}}, "Settling"),
        ({"options": {"average": "4"}}, 'no option "average"'),
        ({"options": {"switch": "hp-11713a"}}, "both its driver and its address"),
        ({"profile": "keysight-3458a", "options": {"bridge": "432A"}}, "needs Vcomp"),
    ],
)
def test_an_assignment_that_cannot_work_is_refused(changes, cause):
    with pytest.raises(InputError, match=cause):
        VisaInstruments("@py", None).make(METER, assignment(**changes))


def test_a_power_meter_serves_as_a_null_detector_and_is_made_without_contact(bus):
    role = Role("null", RoleKind.NULL_DETECTOR, "Null detector")
    detector = VisaInstruments(bus.name, None).make(role, assignment())
    assert detector.identity == f"Keysight EPM, one channel at {ADDRESS}"
    assert bus.resources[ADDRESS].opened == 0


def test_a_library_that_is_not_there_is_explained():
    meter = VisaInstruments("@nonesuch", None).make(METER, assignment())
    with pytest.raises(InstrumentError, match='"@nonesuch" could not be loaded'):
        meter.open()


def test_a_profile_of_format_2_builds_on_a_built_in_one(rack, tmp_path):
    (tmp_path / "ours.toml").write_text(SECOND, "utf-8")
    mock = scpi.Meter("Example,PM-200,7,1.0", scpi.NRP)
    instruments = VisaInstruments("@py", tmp_path)
    meter = instruments.make(METER, assignment(profile="ours", address=rack.serve(mock).address))
    assert meter.read_power(settled=False) == 1e-3
    assert (meter.state.settings["Gamma correction"], meter.state.factor.applied) == ("off", True)
    instruments.close()


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"scpi-power-meter"', '"../ours"', "not a built-in profile"),
        ('expect = "OFF"', "", "needs expect"),
        ("SPD:STAT OFF", "SPD:STAT {off}", "fields known"),
        ("SPD:STAT OFF", "SPD:STAT OFF\\nOUTP ON", "one line of ASCII"),
        ("{ model =", "{ modle =", "depends on modle"),
        ("19200", "5", "connection.baud_rate"),
    ],
)
def test_a_broken_setting_is_explained(tmp_path, old, new, cause):
    (tmp_path / "ours.toml").write_text(SECOND.replace(old, new), "utf-8")
    (problem,) = Catalogue(tmp_path).survey()[1]
    assert cause in problem
