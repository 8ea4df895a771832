import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from tests.support.waves import phasor, solve, watts
from tests.support.worksheets import line, quick, sample

seeds = st.integers(0, 2**32)
sizes = st.floats(0.005, 0.3)
TURNS = np.exp(1j * np.linspace(0, 2 * np.pi, 20_001))


def reflected(joint, termination):
    """The reflection of a lossless joint, with the termination at each of its positions."""
    through = np.sqrt(1 - abs(joint) ** 2)
    s = np.array([[joint, through], [through, -np.conjugate(joint)]])
    # The wave is a bilinear function of the load, which three solutions fix.
    loads = np.array([0.0, 0.5, -0.5])
    waves = np.array([solve({0: s}, [], {(0, 2): load}, (0, 1))[0, 1] for load in loads])
    a, b, c = np.linalg.solve(np.column_stack([loads, np.ones(3), -loads * waves]), waves)
    return (a * termination * TURNS + b) / (c * termination * TURNS + 1)


def setting(wave):
    return f"{80 + 20 * np.log10(abs(wave)):.9f} dB"


def extremes(waves, written=setting):
    return {"minimum": written(np.abs(waves).min()), "maximum": written(np.abs(waves).max())}


def worksheet(case, **tables):
    return {"method": "hybrid-mismatch", "case": case, "frequency": "4 GHz", **tables}


@given(sizes, sizes)
def test_recovers_the_planted_joint(joint, termination):
    assume(abs(joint - termination) > 1e-3)
    readings = extremes(reflected(joint, termination)) | {"incident": "80 dB"}
    larger = "joint" if joint > termination else "termination"
    results = quick(worksheet(2, attenuator=readings, larger=larger)).results
    assert results["reflection"].value == pytest.approx(joint)
    assert results["termination_reflection"].value == pytest.approx(termination)
    assert results["return_loss"].value == pytest.approx(-20 * np.log10(joint))
    assert results["vswr_db"].value == pytest.approx(20 * np.log10((1 + joint) / (1 - joint)))


@given(sizes, sizes, sizes)
def test_a_second_termination_settles_it_with_a_detector(joint, first, second):
    assume(min(abs(joint - first), abs(joint - second), abs(first - second)) > 1e-3)
    one, other = (
        extremes(reflected(joint, size), lambda wave: watts(1e-3 * wave**2))
        for size in (first, second)
    )
    sheet = worksheet(4, detector=one | {"incident": "1 mW"}, second_termination=other)
    assert quick(sheet).headline.value == pytest.approx(joint)


@given(seeds, sizes, sizes)
def test_case_4_bounds_a_real_hybrid(seed, joint, termination):
    assume(abs(joint - termination) > 3e-3)
    random = np.random.default_rng(seed)
    leak, arm_b = phasor(random, 0.01 * termination), phasor(random, 0.02)

    def detected(gamma):
        return leak + gamma / (1 - arm_b * gamma)

    balancing = np.abs(detected(termination * TURNS)) ** 2
    readings = extremes(detected(reflected(phasor(random, joint), termination)))
    sheet = worksheet(
        4,
        attenuator=readings | {"incident": setting(detected(-1))},
        larger="coupling" if joint > termination else "termination",
        tuning={"balance_flatness": float(np.ptp(balancing) / balancing.mean())},
        gamma={"arm_b": 0.02},
    )
    figure = quick(sheet).headline
    assert abs(figure.value - joint) <= figure.limit


@given(seeds, sizes)
def test_case_3_bounds_a_real_hybrid(seed, joint):
    random = np.random.default_rng(seed)
    leak, arm_b = phasor(random, 3e-4) - phasor(random, 1e-3), phasor(random, 0.02)
    gamma = random.choice(reflected(phasor(random, joint), 1e-3))
    incident, wave = (leak + g / (1 - arm_b * g) for g in (-1, gamma))
    sheet = worksheet(
        3,
        attenuator={"incident": setting(incident), "reflected": setting(wave)},
        tuning={"balance_depth": "70 dB"},
        gamma={"arm_b": 0.02, "termination": 1e-3},
    )
    figure = quick(sheet).headline
    assert abs(figure.value - joint) <= figure.limit


def test_the_attenuator_counts_twice():
    figure = quick(sample("paper-hybrid-26-dB")).results["return_loss"]
    assert figure.limit == pytest.approx(0.2)
    assert line(figure, "Attenuator, incident").standard_uncertainty == pytest.approx(0.1 / 3**0.5)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"tuning.balance_depth": "24 dB"}, "return loss of at least 18.6 dB"),
        ({"attenuator.reflected": "0 dB"}, "noise floor"),
    ],
)
def test_a_reflection_too_small_to_see_draws_a_warning(changes, words):
    assert any(words in w for w in quick(sample("paper-hybrid-26-dB", changes)).warnings)


def relative_limit(changes, source, result="reflection"):
    figure = quick(sample("paper-hybrid-26-dB", changes)).results[result]
    return line(figure, source).limit / figure.value


def test_half_of_the_sources_reflection_comes_back_to_arm_b():
    ends = {"gamma.source": "VSWR 1.5", "gamma.detector": 0}
    # 1/(1 − 0.1) from the plate's reading, and 0.1 × 0.05 from the joint's.
    assert relative_limit(ends, "Mismatch of the source") == pytest.approx(0.1173, abs=1e-3)
    assert "gamma.detector" in quick(sample("paper-hybrid-26-dB", {"gamma.source": 0.2})).omitted


def test_the_leak_is_twice_the_isolation_and_all_of_arm_ds_load():
    changes = {"isolation": "60 dB", "gamma.arm_d": 0.005}
    # Each adds to the joint's 0.0501, and to the plate's 1.
    assert relative_limit(changes, "Isolation of the hybrid") == pytest.approx(0.0420, abs=2e-4)
    assert relative_limit(changes, "Load on arm D") == pytest.approx(0.1048, abs=2e-4)
    assert {"isolation", "gamma.arm_d"} <= set(quick(sample("paper-hybrid-26-dB")).omitted)


def test_a_termination_is_seen_through_the_fittings_loss_twice():
    readings = extremes(reflected(0.035, 0.013 * 10 ** (-0.6 / 20))) | {"incident": "80 dB"}
    sheet = worksheet(4, attenuator=readings, larger="joint", fitting_loss="0.3 dB")
    results = quick(sheet).results
    assert results["termination_reflection"].value == pytest.approx(0.013)
    assert results["reflection"].value == pytest.approx(0.035)
