import numpy as np
import pytest

from core.errors import InputError
from core.tuning.detection import ScaleWatcher, SwingWatcher
from core.tuning.history import History
from core.tuning.stroke import (
    fitted_stroke,
    free_stroke,
    marked_positions,
    shows_motion,
    swept_stroke,
)

HALF_MM = 20.0


def ripple(mm, flatness=0.01, phase=1.0):
    return 1 + flatness / 2 * np.cos(2 * np.pi * np.asarray(mm) / HALF_MM - phase)


def noise(count, size):
    return size * np.random.default_rng(0).standard_normal(count)


def test_the_fit_leaves_out_guide_loss_and_noise():
    mm = np.linspace(0, HALF_MM, 400)
    levels = 3 * (ripple(mm, 0.004) - 0.01 * (mm / HALF_MM - 0.5) + noise(400, 1e-3))
    stroke = fitted_stroke(mm, levels, HALF_MM)
    assert stroke.flatness == pytest.approx(0.004, abs=5e-4)
    assert np.angle(stroke.ripple.of_level) == pytest.approx(1.0, abs=0.15)
    assert free_stroke(levels).flatness > 0.01


@pytest.mark.parametrize(
    "disturbance", [np.linspace(0, 0.1, 9), 0.02 * (-1.0) ** np.arange(9)], ids=["drift", "jitter"]
)
def test_what_is_no_sinusoid_does_not_pass_for_flat(disturbance):
    assert fitted_stroke(marked_positions(HALF_MM), 1 + disturbance, HALF_MM).flatness > 0.01


@pytest.mark.parametrize(
    "mm",
    [[5.0] * 20, np.linspace(0, 19, 20), [*np.linspace(0, 5, 10), *np.linspace(15, 20, 10)]],
    ids=["still", "short", "gap"],
)
def test_less_than_a_whole_stroke_is_refused(mm):
    with pytest.raises(InputError, match="not a whole stroke"):
        fitted_stroke(mm, np.ones(20), HALF_MM)


@pytest.mark.parametrize("half_mm", [1.63, 9.99, 19.853, 190.0])
def test_the_marks_make_a_whole_stroke(half_mm):
    assert fitted_stroke(marked_positions(half_mm), np.ones(9), half_mm).flatness < 1e-12


@pytest.mark.parametrize("phase", np.arange(7))
def test_a_deep_minimum_is_found_between_readings(phase):
    joint, termination = 0.1, 0.097
    mm = np.linspace(0, 22, 90)
    wave = termination * np.exp(1j * (2 * np.pi * mm / HALF_MM + phase))
    stroke = fitted_stroke(mm, np.abs((joint + wave) / (1 + joint * wave)) ** 2, HALF_MM)
    assert stroke.minimum**0.5 == pytest.approx(0.003 / (1 - 0.0097), rel=0.005)
    assert stroke.maximum**0.5 == pytest.approx(0.197 / (1 + 0.0097), rel=1e-4)


def test_only_a_level_that_rises_and_falls_shows_motion():
    hiss = noise(300, 1e-4)
    assert shows_motion(ripple(np.linspace(0, HALF_MM, 300), 0.001) + hiss)
    assert not shows_motion(1 + hiss)
    assert not shows_motion(np.linspace(1, 1.01, 300) + hiss)
    assert not shows_motion(np.ones(300))
    assert not shows_motion((1.0004 + hiss).round(3))


def test_a_scale_gives_a_stroke_only_once_all_of_it_is_covered():
    watcher = ScaleWatcher(HALF_MM)
    assert not any(watcher.add(3.0, 1.0) for _ in range(50))
    strokes = [watcher.add(mm, float(ripple(mm))) for mm in np.arange(3, 23.5, 0.5)]
    assert not any(strokes[:-1])
    assert strokes[-1].flatness == pytest.approx(0.01)


def swings(*stretches):
    watcher, levels = SwingWatcher(), np.concatenate(stretches)
    levels += noise(len(levels), 2e-5)
    return [s.flatness for i, level in enumerate(levels) if (s := watcher.add(i / 100, level))]


@pytest.mark.parametrize("phase", [0.0, 1.0, 2.5, 4.0])
def test_a_stroke_is_picked_out_of_the_level_alone(phase):
    stroke = ripple(np.linspace(0, HALF_MM, 150), 0.02, phase)
    rest = np.full(100, stroke[0])
    assert swings(rest, stroke, rest, stroke[::-1], rest) == pytest.approx([0.02] * 2, rel=0.02)


def test_rest_and_a_touch_on_the_tuner_are_no_strokes():
    assert swings(np.ones(300), np.linspace(1, 1.05, 100), np.full(300, 1.05)) == []


def test_history_keeps_every_extreme_in_a_fixed_space():
    history = History()
    for i in range(36_000):
        history.add(i / 10, {1234: 9.0, 35_990: -7.0}.get(i, np.sin(i)))
    times, values = history.whole()
    assert len(values) <= 600
    assert (values.max(), times[values.argmax()], values.min()) == (9, 123.4, -7)
    assert np.all(np.diff(times) >= 0)
    times, values = history.recent()
    assert times[0] == pytest.approx(3580, abs=0.2)
    assert (values.min(), history.count) == (-7, 36_000)


@pytest.mark.parametrize("loss", [0.0, 0.004, -0.008])
@pytest.mark.parametrize("phase", np.linspace(0, 6, 7))
def test_a_swept_stroke_tells_a_small_ripple_from_the_guides_loss_at_any_pace(phase, loss):
    turns = np.pad(np.linspace(0, 1, 150) ** 2, 20, "edge")
    levels = 1 + 0.003 * np.cos(2 * np.pi * turns + phase) - loss * (turns - 0.5)
    assert swept_stroke(levels, backwards=False).flatness == pytest.approx(0.006, rel=0.01)
