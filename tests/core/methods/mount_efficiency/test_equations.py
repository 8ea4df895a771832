import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from tests.support.waves import absorbed, in_disk, phasor, solve, watts, written
from tests.support.worksheets import line, quick, sample

seeds = st.integers(0, 2**32)
USUAL, SYMMETRIC, ONE_SIDED = (140, 200, 260), (160, 200, 250), (230, 200, 270)


def lossless(random, most):
    gamma = in_disk(random, most)
    through = np.sqrt(1 - abs(gamma) ** 2)
    return np.array([[gamma, through], [through, -gamma.conjugate()]])


class Mount:
    """A loss between two discontinuities, ended by the element."""

    def __init__(self, seed, resistances):
        self.random = random = np.random.default_rng(seed)
        self.resistances = resistances
        loss = phasor(random, random.uniform(0.93, 0.999)) * np.array([[0, 1], [1, 0]])
        parts = {"in": lossless(random, 0.12), "loss": loss, "out": lossless(random, 0.1)}
        joints = [(("in", 2), ("loss", 1)), (("loss", 2), ("out", 1))]
        solved = [
            solve(parts, joints, {("out", 2): (r - 200) / (r + 200)}, ("in", 1))
            for r in resistances
        ]
        self.gammas = [waves["in", 1] for waves in solved]
        self.efficiency = abs(solved[1]["out", 2]) ** 2 / absorbed(1, self.gammas[1])

    def worksheet(self, variant, **tables):
        sheet = {"method": "mount-efficiency", "variant": variant, "frequency": "9 GHz"}
        return sheet | {"resistances": list(self.resistances), **tables}

    def reflectometer(self, delta=0.0, ripple=0.0):
        """b3/b4, for a Tx null that is out by `delta` and a Ty that is out by `ripple`."""
        centre = self.gammas[1] + phasor(self.random, delta) * absorbed(1, self.gammas[1])
        bend, gain = phasor(self.random, ripple), phasor(self.random, 0.1)

        def response(gamma):
            w = (gamma - centre) / (1 - gamma * centre.conjugate())
            return gain * w / (1 + bend * w)

        return response

    def detector(self, response, indirect=False):
        w1, w2, w3 = map(response, self.gammas)
        waves = {"r1": w1 - w2 if indirect else w1, "r3": w3, "difference": w3 - w1}
        return {key: watts(abs(w) ** 2) for key, w in waves.items()} | {"r1_indirect": indirect}


def stroke(response, size=1.0):
    return np.abs(response(size * np.exp(1j * np.linspace(0, 2 * np.pi, 4000)))) ** 2


@given(seeds, st.sampled_from([USUAL, SYMMETRIC, ONE_SIDED]))
def test_impedance_recovers_the_planted_efficiency(seed, resistances):
    mount = Mount(seed, resistances)
    gamma = dict(zip(("r1", "r2", "r3"), map(written, mount.gammas), strict=True))
    results = quick(mount.worksheet("impedance", gamma=gamma)).results
    assert results["efficiency"].value == pytest.approx(mount.efficiency, rel=1e-9)
    assert results["calibration_factor"].value == pytest.approx(
        mount.efficiency * absorbed(1, mount.gammas[1])
    )


VARIANTS = [
    ("exact", USUAL),
    ("exact", SYMMETRIC),
    ("collinear", USUAL),
    ("collinear", ONE_SIDED),
    ("symmetric", SYMMETRIC),
]


@pytest.mark.parametrize(("variant", "resistances"), VARIANTS)
@given(seed=seeds)
def test_a_sliding_short_recovers_it_with_a_rough_ty(variant, resistances, seed):
    mount = Mount(seed, resistances)
    response = mount.reflectometer(ripple=0.05)
    levels = stroke(response)
    short = {"maximum": watts(levels.max()), "minimum": watts(levels.min()), "reflection": 1}
    sheet = mount.worksheet(variant, detector=mount.detector(response), sliding_short=short)
    figure = quick(sheet).headline
    assert abs(figure.value - mount.efficiency) <= figure.limit + 1e-7
    assert figure.limit < (1e-12 if variant == "exact" else 5e-4)


@pytest.mark.parametrize(("variant", "resistances"), VARIANTS)
@given(seed=seeds, depth=st.floats(40, 90), ripple=st.floats(0, 0.005), indirect=st.booleans())
@example(seed=186, depth=40, ripple=0, indirect=True)
def test_section_8_bounds_imperfect_tuning(variant, resistances, seed, depth, ripple, indirect):
    mount = Mount(seed, resistances)
    response = mount.reflectometer(10 ** (-depth / 20), ripple)
    levels, short = stroke(response, 0.998), abs(response(phasor(mount.random, 0.999)))
    tuning = {"ty": float(np.ptp(levels) / levels.mean()), "sliding_short": 0.998}
    tuning["tx"] = float(20 * np.log10(short / abs(response(mount.gammas[1]))))
    sheet = mount.worksheet(
        variant,
        detector=mount.detector(response, indirect),
        short={"power": watts(short**2), "reflection": 0.999},
        gamma={"r2": abs(mount.gammas[1])},
        tuning=tuning,
        limits={"short": 0},
    )
    figure = quick(sheet).headline
    assert abs(figure.value - mount.efficiency) <= figure.limit


def test_the_terms_have_the_papers_sizes():
    tuning = {"tv": "60 dB", "tu": "1 %", "ty": "0.4 %", "auxiliary_null": "60 dB"}
    limits = {"resistance": "0.02 %", "lead_resistance": "0.1 ohm"}
    changes = {"tuning": tuning, "limits": limits, "gamma.r2": 0.2, "short.reflection": 0.999}
    figure = quick(sample("mount-exact", changes)).headline
    expected = {
        "Tuner Tv": 0.015,
        "Tuner Tu": 0.02,
        "Tuner Ty": 0.14,
        "Auxiliary nulls": 0.1 * (60 / 340) / (60 / 340 + 60 / 460),
        "Reference short": 0.14,
        "Resistances": 0.02 * (140 / 120 + 1 + 260 / 120),
        "Lead resistance": 0.05,
    }
    found = {source: 100 * line(figure, source).limit / figure.value for source in expected}
    assert found == pytest.approx(expected, rel=0.16)


def test_a_null_counts_as_no_deeper_than_the_noise_floor():
    deep, at_floor = (
        quick(sample("mount-exact", {"tuning.tx": tx} | floor))
        for tx, floor in (("90 dB", {"detector.noise_floor": "9.308 nW"}), ("60 dB", {}))
    )
    assert deep.headline.limit == pytest.approx(at_floor.headline.limit, rel=1e-3)
    assert any("noise floor" in warning for warning in deep.warnings)


def test_an_efficiency_above_1_within_its_limit_draws_a_warning():
    result = quick(sample("mount-collinear", {"short.power": "9.4 mW", "limits.reading": "1 %"}))
    assert result.headline.value > 1
    assert any("above 1" in warning for warning in result.warnings)


def test_a_triangle_that_closes_within_the_limits_is_accepted():
    changes = {"detector.difference": "0.75 mW", "limits.reading": "1 %"}
    assert quick(sample("mount-exact", changes)).headline.value == pytest.approx(0.914, abs=1e-3)


def relative(changes, source, result="efficiency"):
    figure = quick(sample("mount-exact", changes)).results[result]
    found = line(figure, source)
    return found.standard_uncertainty / figure.value, found.limit / figure.value


def test_one_residual_is_one_wave_in_all_the_readings():
    changes = {"detector.r1_indirect": True, "tuning": {"tx": "60 dB", "auxiliary_null": "60 dB"}}
    # Tx is left in m3 alone, which is 0.1193 of the short's. The null moves m1 and d together,
    # which leaves m3/d of it. Each has an unknown phase.
    assert relative(changes, "Tuner Tx")[0] == pytest.approx(1e-3 / 0.1193 / 2**0.5, rel=0.01)
    assert relative(changes, "Auxiliary nulls")[0] == pytest.approx(4.22e-4 / 2**0.5, rel=0.01)


def test_the_joint_and_a_measured_magnitude_need_limits():
    omitted = quick(sample("mount-exact", {"gamma.r2": 0.2})).omitted
    assert {"limits.joint", "limits.reflection"} <= set(omitted)
    joint = relative({"limits.joint": "0.02 dB"}, "Joint to the short")
    assert joint[1] == pytest.approx(0.0046, rel=0.01)
    changes = {"gamma.r2": 0.2, "limits.reflection": 0.01}
    factor = relative(changes, "Reflection at R2", "calibration_factor")
    assert factor[1] == pytest.approx((0.21**2 - 0.2**2) / 0.96)
