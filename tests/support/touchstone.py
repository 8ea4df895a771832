"""Planted networks, and a plain writer of Touchstone 1 that shares no code with the reader."""

import cmath
import math

import numpy as np


def planted(ports, frequencies_hz, delay_s=1e-10):
    """A passive network in which every element differs, each behind its own delay."""
    order = np.arange(1, ports * ports + 1).reshape(ports, ports)
    sizes = 0.9 * order / order.max() / math.sqrt(ports)
    turns = np.asarray(frequencies_hz)[:, None, None] * delay_s * (1 + order / 50)
    return sizes * np.exp(-2j * np.pi * turns)


def rows(frequencies_hz, s, form="RI", unit_hz=1e9):
    """The text of each frequency's row, without its last line end."""

    def pair(value):
        if form == "RI":
            return f"{value.real:.12e} {value.imag:.12e}"
        size = 20 * math.log10(abs(value)) if form == "DB" else abs(value)
        return f"{size:.12e} {math.degrees(cmath.phase(value)):.12e}"

    def lines(matrix):
        return [matrix.T.ravel()] if len(matrix) == 2 else matrix

    return [
        f"{frequency / unit_hz:.10g} " + "\n".join(" ".join(map(pair, n)) for n in lines(matrix))
        for frequency, matrix in zip(frequencies_hz, s, strict=True)
    ]


def file_text(frequencies_hz, s, form="RI"):
    return "\n".join([f"# GHz S {form} R 50", *rows(frequencies_hz, s, form), ""])
