"""A magic tee between a mismatched source and detector, with a lossy item on arm B."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from benchmarks.rough.parts import Dice, Sheet, Trial, down, reciprocal, solve, through, watts

_STROKE = np.exp(2j * np.pi * np.arange(360) / 360)


@dataclass(frozen=True)
class Hybrid:
    case: int
    joint: float = 0.04
    termination: float = 0.015
    """Its size where it slides, and its maximum where it is taken as perfect."""
    second: float = 0.0
    arm_b: float = 0.01
    source: float = 0.02
    detector: float = 0.02
    isolation_db: float = 70.0
    arm_d: float = 0.0003
    unbalance: float = 2e-5
    """What is left of the leak after a balance."""
    loss_db: float = 0.0
    scale_db: float = 0.05
    powers: bool = False

    def __call__(self, dice: Dice) -> Trial:
        half, slides, balances = math.sqrt(0.5), self.case in (2, 4), self.case > 2
        paths = {(0, 1): half, (0, 3): half, (1, 2): half, (2, 3): -half}
        leak = dice.up_to(0.02 if balances else down(self.isolation_db))
        tee = reciprocal(4, {**paths, (0, 2): leak, (1, 1): dice.up_to(self.arm_b)})
        ends = {0: dice.up_to(self.source), 2: dice.up_to(self.detector), 3: dice.up_to(self.arm_d)}
        residual = abs(dice.up_to(self.termination))

        def at_c(on_b: complex, on_d: complex) -> complex:
            return complex(solve([tee], [], ends | {1: on_b, 3: on_d})[2])

        if balances:
            # The null of case 3 is found with the termination on, and so cancels that too.
            on_b = 0j if slides else dice.sized(residual)
            for _ in range(4):
                now = at_c(on_b, ends[3])
                ends[3] -= now * 1e-7 / (at_c(on_b, ends[3] + 1e-7) - now)
            ends[3] += dice.sized(self.unbalance)
        # The output is a bilinear function of the reflection on arm B, fixed by three solutions.
        probes = np.array([0.0, 0.7, -0.7])
        seen = np.array([at_c(probe, ends[3]) for probe in probes])
        a, b, c = np.linalg.solve(np.column_stack([probes, np.ones(3), -probes * seen]), seen)

        def output(gamma: Any) -> Any:
            return np.abs((a * gamma + b) / (c * gamma + 1))

        loss_db = self.loss_db * dice.about_1(0.05)
        ahead = down(2 * loss_db * dice.between(0, 1))
        step = dice.sized(self.joint / ahead)

        def item(load: Any) -> Any:
            return ahead * through(step, load * down(2 * loss_db) / ahead)

        def read(amplitude: float) -> str:
            error_db = dice.between(-self.scale_db, self.scale_db)
            if self.powers:
                return watts(1e-3 * amplitude**2 * 10 ** (error_db / 10))
            return f"{100 + 20 * math.log10(amplitude) + error_db:.8f} dB"

        def stroke(size: float) -> Sheet:
            levels = output(item(size * _STROKE))
            least, most = sorted((read(levels.min()), read(levels.max())), key=_number)
            return {"minimum": least, "maximum": most}

        plate = 0.998 + dice.between(-0.001, 0.001)
        readings, truth = {"incident": read(output(-plate))}, {"reflection": self.joint}
        gamma: Sheet = {key: f"<= {getattr(self, key)}" for key in ("arm_b", "source", "detector")}
        limits = {"reading" if self.powers else "attenuator": f"{self.scale_db} dB", "short": 0.001}
        sheet: Sheet = {"method": "hybrid-mismatch", "case": self.case, "frequency": "10 GHz"}
        if slides:
            readings |= stroke(self.termination)
            truth["termination_reflection"] = self.termination
            if self.second:
                sheet["second_termination"] = stroke(self.second)
            else:
                sheet["larger"] = "joint" if self.joint > self.termination else "termination"
        else:
            readings["reflected"] = read(output(item(dice.sized(residual))))
            gamma["termination"] = f"<= {self.termination}"
        if self.case == 4:
            powers = output(self.termination * _STROKE) ** 2
            sheet["tuning"] = {"balance_flatness": float(np.ptp(powers) / powers.mean())}
        elif self.case == 3:
            sheet["tuning"] = {"balance_depth": f"{-20 * math.log10(self.unbalance)} dB"}
        else:
            sheet["isolation"], gamma["arm_d"] = f"{self.isolation_db} dB", f"<= {self.arm_d}"
        if self.loss_db:
            sheet["fitting_loss"], limits["fitting_loss"] = f"{self.loss_db} dB", "5 %"
        sheet["detector" if self.powers else "attenuator"] = readings
        truth |= {"return_loss": -20 * math.log10(self.joint), "vswr": 2 / (1 - self.joint) - 1}
        return sheet | {"gamma": gamma | {"short": 0.998}, "limits": limits}, truth


def _number(text: str) -> float:
    return float(text.split()[0])


BENCHES = {
    "case 1, good parts": Hybrid(1, termination=0.0005),
    "case 1, poor termination": Hybrid(1, termination=0.008),
    "case 1, 45 dB of isolation": Hybrid(1, termination=0.001, isolation_db=45, arm_d=0.004),
    "case 1, bare ends": Hybrid(1, joint=0.15, termination=0.001, source=0.33, detector=0.2),
    "case 1, item lost in the leak": Hybrid(1, joint=0.01, termination=0.001, isolation_db=45),
    "case 2, load on arm D": Hybrid(2, arm_d=0.01),
    "case 2, 40 dB of isolation": Hybrid(2, isolation_db=40),
    "case 2, larger termination": Hybrid(2, joint=0.02, termination=0.08, isolation_db=55),
    "case 2, close pair": Hybrid(2, joint=0.02, termination=0.016, isolation_db=44),
    "case 2, second termination": Hybrid(2, second=0.1, isolation_db=55, source=0.2),
    "case 3, shallow null": Hybrid(3, termination=0.0005, unbalance=2e-3),
    "case 3, poor termination": Hybrid(3, termination=0.004, powers=True),
    "case 3, lossy fitting": Hybrid(3, termination=0.004, loss_db=1.0),
    "case 4, bare source": Hybrid(4, source=0.33, detector=0.1),
    "case 4, rough balance": Hybrid(4, unbalance=1.5e-3, powers=True),
    "case 4, large reflections": Hybrid(4, joint=0.3, termination=0.2, source=0.2, arm_b=0.05),
    "case 4, tiny termination": Hybrid(4, joint=0.12, termination=0.004, source=0.2),
    "case 4, tiny joint": Hybrid(4, joint=0.004, termination=0.1, source=0.2),
    "case 4, lossy fitting": Hybrid(4, loss_db=0.5),
    "case 4, very lossy fitting": Hybrid(4, termination=0.12, second=0.2, loss_db=1.5),
}
