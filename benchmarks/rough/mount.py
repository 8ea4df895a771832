"""A barretter in a lossy mount, on a reflectometer whose every tuning is a little out."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from benchmarks.rough.parts import Dice, Sheet, Trial, down, percent, polar, through, watts

_STROKE = np.exp(2j * np.pi * np.arange(720) / 720)
_EVEN = (160.0, 200.0, 250.0)


@dataclass(frozen=True)
class Mount:
    variant: str = "exact"
    ohms: tuple[float, float, float] = (140.0, 200.0, 260.0)
    indirect: bool = True
    mismatch: float = 0.05
    least_efficiency: float = 0.92
    tx_db: float = 85.0
    null_db: float = 70.0
    own_null_db: float = 0.0
    """Of a second null, made for the indirect reading alone."""
    tv_db: float = 70.0
    ty: float = 0.0002
    sliding: bool = False
    joint: float = 0.0
    lead_ohm: float = 0.0
    reading: float = 0.001

    def __call__(self, dice: Dice) -> Trial:
        # A lossy line, then a shunt loss and the leads, behind a step that sets the reflection.
        loss = 1 - dice.between(self.least_efficiency, 0.99)
        shunt, lead = loss * dice.between(0, 1), dice.between(0, self.lead_ohm)
        line = dice.sized(1 - loss + shunt)
        held = [ohm * dice.about_1(1e-4) for ohm in self.ohms]
        inner = [(1 - 200 / ohm - shunt) / (1 + 200 / ohm + shunt) for ohm in held]
        matched = [through(-line * inner[1], line * gamma) for gamma in inner]
        step = dice.sized(self.mismatch)
        gammas = [through(step, gamma) for gamma in matched]
        passed = abs(line) * (1 - inner[1] ** 2) / (1 - abs(line * inner[1]) ** 2)
        efficiency = passed / (1 + shunt * held[1] / 200) * (1 - lead / held[1])
        truth = {
            "efficiency": efficiency,
            "calibration_factor": efficiency * (1 - self.mismatch**2),
        }
        limits: Sheet = {"resistance": "0.01 %", "lead_resistance": f"{self.lead_ohm} ohm"}
        sheet: Sheet = {"method": "mount-efficiency", "variant": self.variant, "limits": limits}
        sheet |= {"frequency": "10 GHz", "resistances": list(self.ohms)}
        if self.variant == "impedance":
            limits["reflection"] = self.reading
            measured = (polar(gamma + dice.up_to(self.reading)) for gamma in gammas)
            return sheet | {"gamma": dict(zip(("r1", "r2", "r3"), measured, strict=True))}, truth
        limits |= {"reading": percent(self.reading), "short": 0.0003, "reflection": 0.005}
        limits["joint"] = percent(self.joint)
        sheet["gamma"] = {"r2": self.mismatch + dice.between(-0.005, 0.005)}
        return sheet | self._readings(dice, gammas), truth

    def _readings(self, dice: Dice, gammas: list[complex]) -> Sheet:
        zero, bend = through(gammas[1], dice.sized(down(self.tx_db))), dice.sized(self.ty)

        def wave(gamma: Any) -> Any:
            moved = through(-zero, gamma)
            return moved / (1 + bend * moved)

        def read(amplitude: complex) -> str:
            return watts(0.01 * abs(amplitude) ** 2 * dice.about_1(self.reading))

        low, operating, high = map(wave, gammas)
        echo, null = dice.sized(down(self.tv_db)), dice.sized(down(self.null_db))

        def with_arm(own: complex, left: complex) -> str:
            return read(own - low * (1 + left) * (1 + echo * (own - low)))

        detector: Sheet = {"r1_indirect": self.indirect}
        tuning: Sheet = {"tx": f"{self.tx_db} dB", "tv": f"{self.tv_db} dB", "tu": 0}
        tuning["auxiliary_null"] = f"{self.null_db} dB"
        if self.variant != "collinear":
            detector["difference"] = with_arm(high, null)
        if self.own_null_db:
            null, tuning["r1_null"] = dice.sized(down(self.own_null_db)), f"{self.own_null_db} dB"
        if self.variant != "symmetric":
            detector["r1"] = with_arm(operating, null) if self.indirect else read(low)
            detector["r3"] = read(high)
        joint = 1 - dice.between(0, self.joint)
        short = joint * (0.998 + dice.between(-0.0003, 0.0003))
        stroke = np.abs(wave(short * _STROKE))
        tables: Sheet = {"detector": detector, "tuning": tuning}
        if self.sliding:
            extremes = {"maximum": read(stroke.max()), "minimum": read(stroke.min())}
            return tables | {"sliding_short": extremes | {"reflection": 0.998}}
        tuning |= {"ty": float(np.ptp(stroke**2) / np.mean(stroke**2)), "sliding_short": 0.998}
        return tables | {"short": {"power": read(wave(dice.sized(short))), "reflection": 0.998}}


_JOINT = 1 - math.pow(10, -0.002)
BENCHES = {
    "exact, well tuned": Mount(),
    "exact, shallow Tx": Mount(tx_db=50),
    "exact, shallow Tx, direct": Mount(tx_db=50, indirect=False),
    "exact, shallow Tx, even steps": Mount(ohms=_EVEN, tx_db=42, indirect=False),
    "exact, shallow null": Mount(null_db=35),
    "exact, shallow null, direct": Mount(null_db=40, indirect=False),
    "exact, two nulls": Mount(null_db=42, own_null_db=48),
    "exact, shallow Tv": Mount(tv_db=30),
    "exact, shallow Tv, direct": Mount(tv_db=30, indirect=False),
    "exact, all shallow": Mount(tx_db=55, null_db=40, tv_db=40, ty=0.005, mismatch=0.2),
    "exact, rough Ty on a poor mount": Mount(ty=0.01, mismatch=0.3),
    "exact, sliding short": Mount(ty=0.05, sliding=True, mismatch=0.2, tx_db=65),
    "exact, lossy joint": Mount(joint=_JOINT),
    "exact, lossy leads": Mount(lead_ohm=1.0),
    "collinear, shallow Tx": Mount("collinear", tx_db=55),
    "collinear, no arm": Mount("collinear", tx_db=50, indirect=False),
    "collinear, shallow null": Mount("collinear", null_db=40),
    "collinear, one side": Mount("collinear", (230.0, 200.0, 280.0), False, tx_db=65),
    "collinear, lossy mount": Mount("collinear", least_efficiency=0.6, indirect=False),
    "symmetric, shallow Tx": Mount("symmetric", _EVEN, False, tx_db=45, mismatch=0.2),
    "symmetric, shallow null": Mount("symmetric", _EVEN, False, null_db=40),
    "symmetric, sliding short": Mount(
        "symmetric", _EVEN, False, ty=0.03, sliding=True, joint=_JOINT
    ),
    "impedance": Mount("impedance", mismatch=0.2),
}
