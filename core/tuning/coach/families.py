"""What a tuner might be, from its description: circuits, each with the ways it might be fitted."""

import itertools
import math
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from core.errors import InputError
from core.procedure.goals import Control, Tuner
from core.procedure.guide import COAXIAL, half_wavelength_mm
from core.records.mechanism import TunerKind
from core.tuning.coach import circuits
from core.tuning.coach.circuits import ANY, GAIN, RATE, Circuit
from core.tuning.stroke import Floats

Indices = NDArray[np.intp]
_MID_BAND = 0.76
"""A wavelength in free space over that in a waveguide, in the middle of its band."""
_MISTAKEN = 0.02
"""The odds on each thing that the register says being wrong."""
_ASSUMED = 0.1
"""The same, for a tuner that is only taken to be typical."""


@dataclass(frozen=True)
class Rows:
    """Arrays that have one row for each guess."""

    def __getitem__(self, rows: Indices | slice) -> Self:
        return type(self)(*(column[rows] for column in vars(self).values()))

    def __add__(self, other: Self) -> Self:
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return type(self)(*map(np.concatenate, pairs))


@dataclass(frozen=True)
class Priors(Rows):
    centres: Floats
    roots: Floats
    """The constants are the centres plus this matrix times standard normal deviates."""
    is_free: NDArray[np.bool_]
    """Marks the angles of which nothing is known."""
    directions: Floats
    """−1 for a control whose scale runs against the circuit's."""
    facing: Floats
    views: Indices
    """Which way of reading a stroke holds on this bench, or −1 where that is not known."""
    log_odds: Floats


@dataclass(frozen=True)
class Family:
    circuit: Circuit
    priors: Priors
    spans: Floats
    """What the circuit is given for each control's whole travel: radians, or 1."""

    def controls(self, directions: Floats, settings: Floats) -> Floats:
        """From fractions of the travel. The control's index is last in those, and first here."""
        controls = directions * self.spans * (settings - 0.5) + self._middles
        return controls.transpose(2, 0, 1)

    def likeness(self, settings: Floats, others: Floats) -> Floats:
        """The correlation between departures from the circuit, at two sets of settings."""
        apart = (settings[..., None, :] - others) ** 2
        correlation: Floats = np.exp(apart @ (-0.5 / self.reaches**2))
        return correlation

    @cached_property
    def reaches(self) -> Floats:
        """The part of each control's travel over which the wave keeps its character."""
        return np.where(self.circuit.turns_phase, np.minimum(1.5 / self.spans, 0.25), 0.25)

    @cached_property
    def periods(self) -> Floats:
        """The part of each control's travel after which the wave repeats, or 0 if it does not."""
        return (
            np.where(self.spans > math.tau, math.tau / self.spans, 0.0) * self.circuit.turns_phase
        )

    @cached_property
    def _middles(self) -> Floats:
        return np.where(self.circuit.turns_phase, 0.0, 0.5)


def is_arm(tuner: Tuner) -> bool:
    return tuner.kind is TunerKind.ARM or tuner.controls[1].unit == "dB"


def candidates(tuner: Tuner, frequency_hz: float) -> dict[Circuit, float]:
    """The odds on each circuit that its controls allow."""
    count, second = len(tuner.controls), tuner.controls[1]
    kinds: dict[TunerKind, tuple[Circuit, ...]]
    if is_arm(tuner):
        kinds = {
            tuner.kind: circuits.arms(second.high - second.low if second.unit == "dB" else None)
        }
    else:
        kinds = {
            TunerKind.SCREWS: (circuits.screws(count),),
            TunerKind.STUBS: circuits.stubs(count),
        }
        if count == 2:
            kinds[TunerKind.SLIDE_SCREW] = (circuits.SLIDE_SCREW,)
            kinds |= {TunerKind.E_H: circuits.PLUNGERS, TunerKind.SLUGS: circuits.SLUGS}
    doubt = _MISTAKEN if tuner.entry or is_arm(tuner) else _ASSUMED
    if tuner.kind not in kinds:
        doubt = 1.0
    radians = [_radians(control, tuner.line, frequency_hz) for control in tuner.controls]
    odds = {
        circuit: (1.0 if kind is tuner.kind else doubt / 2)
        * (1.0 if kind is tuner.kind and tuner.entry else _suits(circuit, radians))
        / len(alike)
        for kind, alike in kinds.items()
        for circuit in alike
    }
    if is_arm(tuner):
        # A piston sends the wave back through the attenuator, and a phase shifter sends it on.
        odds[kinds[tuner.kind][tuner.controls[0].unit == "°"]] *= _ASSUMED
    return odds | {circuits.unfamiliar(count): doubt / 2}


def family(
    circuit: Circuit, tuner: Tuner, frequency_hz: float, size: float, *, looks_back: bool
) -> Family:
    """`size` is the first reading's. `looks_back` is for a wave that meets the tuner from the
    load's side, as a sliding short's does."""
    spans, rates = _rates(circuit, tuner, frequency_hz)
    centre, spread = np.array([(each.centre, each.spread) for each in circuit.constants]).T
    gains = [((math.log(5 * size), 1.5), 0.15), ((0.0, spread[GAIN]), 0.85)]
    doubt = _MISTAKEN if tuner.entry else _ASSUMED
    stated = [-1.0 if control.falls else 1.0 for control in tuner.controls]
    directions = [
        (signs, 1.0 if list(signs) == stated else doubt)
        for signs in itertools.product((1.0, -1.0), repeat=len(stated))
    ]
    # Nothing stops a tuner from being fitted the other way round.
    turned = 0.2 if tuner.entry else 0.5
    facings = [(-1.0 if looks_back else 1.0, 1 - turned), (1.0 if looks_back else -1.0, turned)]
    rows = [
        (*(value for value, _ in row), math.prod(share for _, share in row))
        for row in itertools.product(gains[: 2 - is_arm(tuner)], rates, directions, facings)
    ]
    gain, rate, direction, facing, shares = map(np.array, zip(*rows, strict=True))
    centres, spreads = np.tile(centre, (len(rows), 1)), np.tile(spread, (len(rows), 1))
    centres[:, GAIN], spreads[:, GAIN] = gain.T
    centres[:, RATE], spreads[:, RATE] = rate.T
    roots, views = spreads[:, None] * np.eye(len(centre)), np.full(len(rows), -1)
    log_odds = np.log(shares / shares.sum())
    priors = Priors(centres, roots, spreads == ANY, direction, facing, views, log_odds)
    return Family(circuit, priors, spans)


def _suits(circuit: Circuit, radians: list[float | None]) -> float:
    """A control that turns the phase travels about half a wavelength, and a probe does not."""
    pairs = zip(radians, circuit.turns_phase, strict=True)
    return math.prod(1.0 if span is None or (span > 5) == turns else 0.02 for span, turns in pairs)


def _radians(control: Control, line: str, frequency_hz: float) -> float | None:
    """The phase that its whole travel would turn, there and back."""
    travel = control.high - control.low
    if control.unit == "°":
        return math.radians(travel)
    if control.mm_per_unit is None:
        return None
    try:
        turn_mm = half_wavelength_mm(line, frequency_hz)
    except InputError:
        turn_mm = half_wavelength_mm(COAXIAL, frequency_hz) / _MID_BAND
    return math.tau * travel * control.mm_per_unit / turn_mm


def _rates(
    circuit: Circuit, tuner: Tuner, frequency_hz: float
) -> tuple[Floats, list[tuple[tuple[float, float], float]]]:
    """The controls' spans, and the centre, spread and odds of each prior on their common error."""
    stated = [
        _radians(control, tuner.line, frequency_hz) if turns else 1.0
        for control, turns in zip(tuner.controls, circuit.turns_phase, strict=True)
    ]
    spans = np.array([radians or 1.4 * math.tau for radians in stated])
    if None in stated:
        return spans, [((0.0, 0.3), 1.0)]
    if tuner.line or tuner.controls[0].unit == "°":
        return spans, [((0.0, 0.003), 1.0), ((0.0, 0.25), _MISTAKEN)]
    return spans, [((0.0, 0.13), 0.7), ((-math.log(_MID_BAND), 0.003), 0.3)]
