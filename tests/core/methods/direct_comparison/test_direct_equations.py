"""Direct comparison's equations, against EA-4/02 and the wave solver's worksheets."""

import json
import math
from pathlib import Path

import pytest

from core import InputError, evaluate, read_worksheet
from core.worksheet.file import worksheet_text
from tests.support.worksheets import SAMPLES, changed, line, quick, sample

KNOWN = json.loads((SAMPLES / "expected.json").read_text(encoding="utf-8"))
COUPLER = sample("direct-coupler")


def known(name):
    return pytest.approx(sum(KNOWN[f"{name}.toml"]["calibration_factor.value"]) / 2, rel=2e-6)


def test_ea_4_02_s6_from_its_readings():
    result = evaluate(sample("relative-factor"), trials=50_000)
    factor = result.results["relative_factor"]
    assert (round(factor.value, 4), round(factor.standard_uncertainty, 4)) == (0.9330, 0.0162)
    assert factor.degrees_of_freedom == pytest.approx(308, rel=0.02)
    assert round(factor.expanded_uncertainty, 3) == 0.032
    published = {
        "Standard's factor": 0.00537,
        "Ageing of the standard": 0.00113,
        "Mismatch of the standard": 0.00924,
        "Mismatch of the sensor": 0.01108,
        "Mismatch of the sensor at the reference": 0.00053,
        "Repeatability, connections": 0.00459,
    }
    for source, size in published.items():
        assert line(factor, source).standard_uncertainty == pytest.approx(size, rel=0.01), source
    assert not result.warnings


def test_a_feed_through_calibrated_first_gives_the_same_factor():
    first = quick(changed(COUPLER, {"sensor": None, "gamma.sensor": None}))
    stored = {"feed_through.factor": first.results["feed_through_factor"].value}
    later = quick(changed(COUPLER, {"standard": None, "gamma.standard": None, **stored}))
    assert later.headline.value == known("direct-coupler")


def test_a_standard_may_be_known_by_its_efficiency():
    efficiency = 0.984681383 / (1 - 0.053032845**2)
    changes = {"standard.calibration_factor": None, "standard.efficiency": efficiency}
    assert quick(changed(COUPLER, changes)).headline.value == known("direct-coupler")


def test_a_maximum_gives_no_efficiency_and_a_residual_says_what_it_is():
    assert list(quick(changed(COUPLER, {"gamma.sensor": "<= 0.11"})).results) == [
        "calibration_factor"
    ]
    residual = quick(changed(COUPLER, {"residual": True}))
    assert list(residual.results) == ["residual_factor"]
    assert "applied a calibration factor of its own" in residual.notes[0]


def test_the_monitor_cancels_at_like_levels_only():
    def monitor(power):
        changes = {"sensor.monitor": f"{power} mW", "sensor.power": f"{8 * power} mW"}
        figure = quick(changed(COUPLER, {**changes, "limits.reading": "1 %"})).headline
        return line(figure, "Monitor's reading").standard_uncertainty / figure.value

    assert monitor(0.2) < 1e-9
    assert monitor(0.1) == pytest.approx(0.01 * math.sqrt(2 / 3))


def test_repeated_connections_take_the_place_of_the_limit():
    once = changed(COUPLER, {"limits.connection": "0.1 %"})
    thrice = changed(once, {"sensor.power": ["1.524 mW", "1.525 mW", "1.526 mW"]})
    for sheet, count in ((once, 2), (thrice, 1)):
        figure = quick(sheet).headline
        found = line(figure, "Repeatability of the connections")
        assert found.limit == pytest.approx(count * 1e-3 * figure.value, rel=1e-3)
    scatter = line(figure, "Repeatability, connections").standard_uncertainty
    assert scatter / figure.value == pytest.approx(0.001 / 1.525 / math.sqrt(3))


def test_files_are_read_at_the_frequency_of_their_table(tmp_path: Path):
    (tmp_path / "x.s1p").write_text("# GHz S MA R 50\n0.05 0.01 0\n18 0.12 0\n")
    (tmp_path / "a.s2p").write_text(
        "# GHz S MA R 50\n0.05 0 0 0.99 0 0.99 0 0 0\n18 0 0 0.98 0 0.98 0 0 0\n"
    )
    adapter = {"file": "a.s2p", "ports": {"input": 1, "output": 2}}
    files = {"gamma.sensor": {"file": "x.s1p"}, "adapter": adapter}
    sheet = sample("relative-factor", files | {f"reference.{k}": v for k, v in files.items()})
    (tmp_path / "sheet.toml").write_text(worksheet_text(sheet), encoding="utf-8")
    read = read_worksheet(tmp_path / "sheet.toml")
    assert read["reference"]["gamma"]["sensor"]["value"] == "0.01+0j"
    assert quick(read).headline.value == pytest.approx(0.9330 * (0.99 / 0.98) ** 2, abs=1e-4)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"standard": None}, "standard: This key is missing"),
        ({"standard.efficiency": 0.98}, "calibration_factor: This does not belong"),
        ({"standard.calibration_factor": 98.5}, 'write "98.5 %"'),
        ({"feed_through.factor": 0.1}, "standard: This does not belong"),
        ({"sensor.power": "1.5 W"}, "sensor.power: It gives a factor of 880"),
        ({"sensor.monitor": ["1 mW", "1 mW"]}, "sensor.monitor: Give one reading for each"),
        ({"adapter.s21": "<= 0.98"}, "adapter.s21: Give its value"),
        ({"reference.factor": 1}, "reference.standard: This key is missing"),
        ({"gamma.generator.s32": 0.006}, "gamma.generator.s32: Its phase is needed"),
    ],
)
def test_bad_input_is_named(changes, message):
    with pytest.raises(InputError, match=message):
        quick(changed(COUPLER, changes))
