"""The virtual amplifier's true figures, from its own law and the waves in the coupler."""

import math

from scipy.optimize import brentq

from hardware.virtual.setup import State

_PARTS = {"port_1": "forward", "port_2": "reflected", "port_3": "source", "port_4": "load"}


def incident_w(virtual, hz, drive_w):
    state = State(hz, 1.0, _PARTS | {"cables": "new"}, {}, {})
    per_watt = virtual.setup.solve(state).truth["incident_power"]
    return per_watt * virtual.setup.amplifier.output_w(hz, drive_w)


def true_compression_w(virtual, hz):
    """Against the gain for a vanishing signal, which no bench can read."""
    wanted = 10**-0.1 * incident_w(virtual, hz, 1e-9) / 1e-9
    drive_w = brentq(lambda drive_w: incident_w(virtual, hz, drive_w) / drive_w - wanted, 0.1, 100)
    return incident_w(virtual, hz, drive_w)


def true_fall_db(virtual, point):
    """From the drive that the generator's upper setting really gave."""
    hz, upper = point.result.frequency_hz, point.worksheet["saturation"]["generator"][0]
    drive_w = 10 ** (float(upper.split()[0]) / 10) * virtual._level_error
    ratio = incident_w(virtual, hz, drive_w) / incident_w(virtual, hz, drive_w / 10**0.51)
    return 10 * math.log10(ratio)


def truths(virtual, point):
    found = {"compression_power": true_compression_w(virtual, point.result.frequency_hz)}
    if "saturation" in point.worksheet:
        found["saturation_fall"] = true_fall_db(virtual, point)
    return {key: value for key, value in found.items() if key in point.result.results}


def assert_true_amplifier(run, virtual):
    for point in run.points:
        found = truths(virtual, point)
        assert len(found) == sum(key in point.worksheet for key in ("saturation", "compression"))
        for key, truth in found.items():
            figure = point.result.results[key]
            assert abs(figure.value - truth) < 1.5 * figure.expanded_uncertainty < 0.09 * truth
