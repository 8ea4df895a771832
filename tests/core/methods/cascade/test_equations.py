import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.waves import absorbed, in_disk, passive, phasor, solve, watts, written
from tests.support.worksheets import changed, line, quick, sample

seeds = st.integers(0, 2**32)


def coupler(random, coupling):
    """Ports: 1 input, 2 output, 3 sidearm."""
    s = np.diag([in_disk(random, 0.1) for _ in range(3)])
    s[0, 1] = s[1, 0] = phasor(random, 0.9)
    s[0, 2] = s[2, 0] = phasor(random, coupling)
    s[1, 2] = s[2, 1] = in_disk(random, coupling / 10)
    return passive(s)


class Bench:
    def __init__(self, seed, count):
        self.random = random = np.random.default_rng(seed)
        self.units = [coupler(random, 0.3 ** (n + 1)) for n in range(count)]
        self.meters = [in_disk(random, 0.1) for _ in range(count)]
        self.standard, self.load, self.second_load = (in_disk(random, 0.3) for _ in range(3))

    def read(self, first, load):
        """The sidearms and the power absorbed at the output, from unit `first` on, at any level."""
        present = range(first, len(self.units))
        loads = {(n, 3): self.meters[n] for n in present}
        loads |= {(first, 1): in_disk(self.random, 0.3), (present[-1], 2): load}
        joints = [((n, 2), (n + 1, 1)) for n in present[:-1]]
        waves = solve({n: self.units[n] for n in present}, joints, loads, (first, 1))
        level = 0.01 * 10**first * (1 + self.random.random())
        sidearms = {n: level * absorbed(waves[n, 3], self.meters[n]) for n in present}
        return sidearms, level * absorbed(waves[present[-1], 2], load)

    def generator(self, first):
        """The S-parameters of unit `first`, with the later ones in its main arm."""
        present = range(first, len(self.units))
        ports = {1: (first, 1), 2: (present[-1], 2), 3: (first, 3)}
        joints = [((n, 2), (n + 1, 1)) for n in present[:-1]]
        loads = {(n, 3): self.meters[n] for n in present[1:]}
        parts = {n: self.units[n] for n in present}
        return {
            f"s{out}{into}": written(solve(parts, joints, loads, ports[into])[ports[out]])
            for out, into in ((2, 1), (2, 2), (3, 1), (3, 2))
        }

    def worksheet(self, load, last_load, first=0):
        sidearms, standard = self.read(first, self.standard)
        stages = []
        for n in range(first, len(self.units)):
            calibration = sidearms[n]
            sidearms, power = self.read(n, load if n < len(self.units) - 1 else last_load)
            stages.append({"calibration": watts(calibration), "measurement": watts(sidearms[n])})
        gamma = {"standard": written(self.standard), "generator": self.generator(first)}
        sheet = {"method": "cascade-power", "frequency": "9 GHz", "stage": stages, "gamma": gamma}
        return sheet | {"standard": {"power": watts(0.97 * standard), "efficiency": 0.97}}, power


@given(seeds, st.integers(1, 6))
def test_recovers_the_planted_power(seed, count):
    bench = Bench(seed, count)
    sheet, power = bench.worksheet(bench.load, bench.load)
    sheet["gamma"]["load"] = written(bench.load)
    assert quick(sheet).headline.value == pytest.approx(power, rel=1e-9)
    factor = 0.97 * (1 - abs(bench.standard) ** 2)
    by_factor = changed(sheet, {"standard.efficiency": None, "standard.calibration_factor": factor})
    assert quick(by_factor).headline.value == pytest.approx(power, rel=1e-9)


@given(seeds, st.integers(2, 4))
def test_recovers_the_power_into_an_exchanged_load(seed, count):
    bench = Bench(seed, count)
    sheet, power = bench.worksheet(bench.load, bench.second_load)
    sheet["gamma"] |= {"load": written(bench.load), "second_load": written(bench.second_load)}
    sheet["gamma"]["last_generator"] = bench.generator(count - 1)
    assert quick(sheet).headline.value == pytest.approx(power, rel=1e-9)


@given(seeds)
def test_magnitudes_alone_bound_the_truth(seed):
    bench = Bench(seed, 2)
    sheet, power = bench.worksheet(bench.load, bench.load)
    sheet["gamma"] = {
        "standard": abs(bench.standard),
        "load": abs(bench.load),
        "generator": "<= 0.35",
    }
    figure = quick(sheet).headline
    assert abs(figure.value - power) <= figure.limit


@given(seeds)
def test_recovers_the_planted_coupling(seed):
    bench = Bench(seed, 3)
    device = coupler(bench.random, 0.4)
    waves = solve({0: device}, [], {(0, 3): bench.standard}, (0, 1))
    sheet, power = bench.worksheet(waves[0, 1], waves[0, 1])
    output = power / (1 - abs(waves[0, 1]) ** 2) * absorbed(waves[0, 3], bench.standard)
    sheet = changed(
        sheet, {"method": "cascade-coupling", "standard.sidearm_power": watts(0.97 * output)}
    )
    terms = {
        f"s{i}{j}": written(device[i - 1, j - 1]) for i, j in itertools.product((1, 3), (1, 3))
    }
    for gamma in ({"input": terms}, {"input": written(waves[0, 1]), "sidearm": terms["s33"]}):
        found = quick(sheet | {"gamma": sheet["gamma"] | gamma}).headline
        assert found.value == pytest.approx(-20 * math.log10(abs(device[2, 0])), abs=1e-9)


def two_chains():
    bench = Bench(5, 3)
    sheet, _ = bench.worksheet(bench.load, bench.load)
    other, _ = bench.worksheet(bench.load, bench.load, first=1)
    sheet["gamma"]["load"] = written(bench.load)
    sheet["limits"] = {"reading": "0.1 %", "efficiency": "1 %"}
    second = {"power": other["standard"]["power"], "stage": other["stage"]}
    return sheet | {"second_chain": second | {"generator": other["gamma"]["generator"]}}


def test_two_sound_chains_agree_whatever_the_standard():
    difference = quick(two_chains()).results["chain_difference"]
    assert difference.value == pytest.approx(0, abs=1e-9)
    assert difference.limit == pytest.approx(10 * 0.001, rel=0.01)


def test_chains_that_disagree_draw_a_warning():
    result = quick(changed(two_chains(), {"second_chain.power": "1 mW"}))
    assert any("two chains differ" in warning for warning in result.warnings)


@pytest.mark.parametrize(("indicates", "true"), [("absorbed", 99.0), ("incident", 100.0)])
def test_a_wattmeters_error_is_the_headline(indicates, true):
    wattmeter = {"indication": "102 W", "indicates": indicates, "resolution": "1 W"}
    result = quick(sample("paper-cascade-100-W", {"gamma.load": 0.1, "wattmeter": wattmeter}))
    assert result.headline is result.results["wattmeter_error"]
    assert result.headline.value == pytest.approx(102 / true - 1)
    assert line(result.headline, "Wattmeter's resolution").limit == pytest.approx(0.5 / true)


def test_linearity_needs_no_standard():
    pairs = {"first_reference": "1 mW", "second_reference": "0.1 mW", "first": "10 mW"}
    sheet = {"method": "cascade-power", "frequency": "1 GHz", "limits": {"reading": "0.1 %"}}
    result = quick(sheet | {"linearity": pairs | {"second": "1.02 mW"}})
    assert result.results["nonlinearity"].value == pytest.approx(0.02)
    assert result.headline.limit == pytest.approx(1.02 * 0.004, rel=0.01)
    assert not result.omitted


def test_the_attenuator_variant_counts_the_isolation():
    sheet = sample("paper-cascade-1-MW", {"variant": "attenuators"})
    assert quick(sheet).omitted == ("limits.isolation",)
    figure = quick(changed(sheet, {"limits.isolation": "0.1 %"})).headline
    assert line(figure, "Isolation of attenuator 2").limit == pytest.approx(1000)


def test_a_meter_can_have_a_limit_of_its_own():
    other = [{"source": "Harmonics", "limit": "0.3 %"}]
    figure = quick(
        sample("paper-cascade-100-W", {"stage.1.limit": "1 %", "limits.other": other})
    ).headline
    assert line(figure, "Stage 1 readings").limit == pytest.approx(0.28, rel=0.01)
    assert line(figure, "Stage 2 readings").limit == pytest.approx(100 * (1.01 / 0.99 - 1))
    assert line(figure, "Harmonics").limit == pytest.approx(0.3)


@pytest.mark.parametrize(
    ("meters", "third_low", "variance"),
    [("abcd", "0.1 mW", 8), ("abab", "0.1 mW", 16), ("aaaa", "0.1 mW", 32), ("abab", "1 mW", 14)],
)
def test_a_meter_repeats_its_error_at_like_levels(meters, third_low, variance):
    changes = {f"stage.{n}.meter": name for n, name in enumerate(meters)}
    changes |= {"stage.2.calibration": third_low}
    changes["limits"] = {"reading": "0.3 %", "standard_reading": 0, "efficiency": 0}
    figure = quick(sample("paper-cascade-1-MW", changes)).headline
    assert figure.standard_uncertainty / figure.value == pytest.approx(
        0.003 * (variance / 3) ** 0.5
    )


def test_a_couplers_change_is_in_proportion_to_its_power():
    changes = {"stage.1.nonlinearity": "0.5 %", "stage.1.nonlinearity_at": "50 W"}
    result = quick(sample("paper-cascade-100-W", changes))
    # It was calibrated at 1 W, and measures 100 W.
    assert line(result.headline, "Linearity of the units").limit == pytest.approx(0.99)
    assert result.omitted == ("limits.linearity",)


def test_a_couplers_load_reaches_its_sidearm_through_the_directivity():
    device = {"load": 0.1, "directivity": "20 dB"}
    figure = quick(sample("cascade-coupling", {"device": device})).headline
    found = line(figure, "Device's load, through its directivity")
    assert found.limit == pytest.approx(0.0873, abs=1e-4)
    assert {"device.load", "device.directivity"} <= set(quick(sample("cascade-coupling")).omitted)
    bare = quick(sample("cascade-coupling", {"device.kind": "attenuator"}))
    assert not any(key.startswith("device") for key in bare.omitted)
