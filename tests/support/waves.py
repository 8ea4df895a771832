"""A wave-by-wave solver for planted truths. It knows none of the methods' equations."""

import numpy as np

from core.quantities.reflection import Reflection


def phasor(random, size=1.0):
    return size * np.exp(2j * np.pi * random.random())


def in_disk(random, radius):
    return phasor(random, radius * np.sqrt(random.random()))


def passive(s):
    return s / max(1.0, np.linalg.norm(s, 2) * 1.001)


def solve(parts, joints, loads, source):
    """The wave out of each (part, port). `loads` are reflections; `source` sends in a wave of 1."""
    ports = [(name, port + 1) for name, s in parts.items() for port in range(len(s))]
    row = {port: index for index, port in enumerate(ports)}
    whole = np.zeros((len(ports), len(ports)), complex)
    for name, s in parts.items():
        start = row[name, 1]
        whole[start : start + len(s), start : start + len(s)] = s
    back = np.zeros_like(whole)
    for one, other in joints:
        back[row[one], row[other]] = back[row[other], row[one]] = 1
    for port, gamma in loads.items():
        back[row[port], row[port]] = gamma
    waves = np.linalg.solve(np.eye(len(ports)) - whole @ back, whole[:, row[source]])
    return dict(zip(ports, waves, strict=True))


def absorbed(wave, gamma):
    return abs(wave) ** 2 * (1 - abs(gamma) ** 2)


def watts(power):
    return f"{float(power)!r} W"


def written(gamma):
    return Reflection.known(gamma).text()
