"""A chain of mismatched couplers that heat, read by meters that repeat their errors."""

import math
from dataclasses import dataclass

from benchmarks.rough.parts import (
    Dice,
    Matrix,
    Sheet,
    Trial,
    down,
    percent,
    polar,
    reciprocal,
    solve,
    taken,
    watts,
)


@dataclass(frozen=True)
class Cascade:
    stages: int = 2
    meters: int = 6
    reading: float = 0.001
    heating: float = 0.0
    """Of each coupling, at the power that puts 10 mW on its sidearm."""
    generator: float = 0.01
    standard: float = 0.02
    load: float = 0.03
    phases: bool = False
    """Whether the standard's and the load's reflections were measured."""
    connection: float = 0.0
    job: str = "load"
    """Or "wattmeter", "exchange" or "coupling"."""
    directivity_db: float = 30.0

    def __call__(self, dice: Dice) -> Trial:
        standard, load, other = (dice.up_to(size) for size in (self.standard, self.load, self.load))
        # Each coupler reflects nothing, so ΓGE is the first one's leak over its coupling.
        couplings = [down(20 * n + dice.between(-0.5, 0.5)) for n in range(1, self.stages + 1)]
        units = [_coupler(dice, k, dice.up_to(self.generator)) for k in couplings]
        heats = [dice.between(-self.heating, self.heating) for _ in units]
        errors = [[dice.about_1(self.reading) for _ in range(2)] for _ in range(self.meters)]
        on_output = load
        if self.job == "coupling":
            device = _coupler(
                dice, down(20 * self.stages + 10), dice.up_to(down(self.directivity_db))
            )
            inside = solve([device], [], {1: load, 2: standard})
            on_output = complex(inside[0])

        def sidearms(first: int, end: complex, incident_w: float) -> list[float]:
            """The powers that the units from `first` on show, for this power out of the last."""
            line = units[first:]
            links = [(3 * n + 1, 3 * n + 3) for n in range(len(line) - 1)]
            waves = solve(line, links, {0: dice.up_to(0.2), 3 * len(line) - 2: end})
            shown = [incident_w * abs(wave / waves[-2]) ** 2 for wave in waves[2::3]]
            return [p * (1 + heat * p / 0.01) for p, heat in zip(shown, heats[first:], strict=True)]

        efficiency = 0.97 * dice.about_1(0.001)

        def on_standard(incident_w: float) -> str:
            error = dice.about_1(0.0005) * dice.about_1(self.connection)
            return watts(incident_w * taken(1, standard) * efficiency * error)

        lows, highs, level_w = [sidearms(0, standard, 0.01)[0]], [], 0.01
        for n in range(self.stages):
            level_w = 100.0**n * dice.between(0.8, 1.0)
            end = other if self.job == "exchange" and n == self.stages - 1 else on_output
            high, *later = sidearms(n, end, level_w)
            highs.append(high)
            lows += later[:1]
        stages: list[Sheet] = [
            {
                "meter": f"M{n % self.meters}",
                "calibration": watts(low * errors[n % self.meters][0]),
                "measurement": watts(high * errors[n % self.meters][1]),
                "nonlinearity": percent(self.heating),
                "nonlinearity_at": watts(100.0**n),
            }
            for n, (low, high) in enumerate(zip(lows, highs, strict=True))
        ]

        def declared(value: complex, most: float) -> str:
            return polar(value + dice.up_to(0.003)) if self.phases else f"<= {most}"

        gamma = {"standard": declared(standard, self.standard), "generator": f"<= {self.generator}"}
        limits = {"reading": percent(self.reading), "standard_reading": "0.05 %"}
        limits |= {"connection": percent(self.connection), "reflection": "0.003"}
        sheet: Sheet = {"method": "cascade-power", "frequency": "3 GHz", "stage": stages}
        sheet |= {"standard": {"power": on_standard(0.01)}, "gamma": gamma, "limits": limits}
        if self.job == "coupling":
            coupled_w = level_w * abs(inside[2]) ** 2 * dice.about_1(self.connection)
            sheet["standard"]["sidearm_power"] = on_standard(coupled_w)
            gamma |= {"input": declared(on_output, self.load), "sidearm": "0"}
            sheet["device"] = {
                "load": f"<= {self.load}",
                "directivity": f"{self.directivity_db} dB",
            }
            return sheet | {"method": "cascade-coupling"}, {"coupling": 20.0 * self.stages + 10}
        sheet["standard"]["efficiency"], limits["efficiency"] = 0.97, "0.1 %"
        gamma["load"] = declared(load, self.load)
        if self.job == "exchange":
            gamma |= {
                "second_load": declared(other, self.load),
                "last_generator": gamma["generator"],
            }
        truth = {"load_power": level_w * taken(1, end)}
        truth["unit_factor"] = truth["load_power"] / highs[-1]
        if self.job == "wattmeter":
            shown = watts(1.03 * level_w * dice.about_1(self.connection))
            sheet["wattmeter"] = {
                "indication": shown,
                "indicates": "incident",
                "resolution": "1 uW",
            }
            truth |= {"wattmeter_error": 0.03, "incident_power": level_w}
        return sheet, truth


def _coupler(dice: Dice, coupling: float, leak: complex) -> Matrix:
    """Input, output and sidearm."""
    main, side = dice.sized(0.995 * math.sqrt(1 - coupling**2)), dice.sized(coupling)
    return reciprocal(3, {(0, 1): main, (0, 2): side, (1, 2): coupling * leak})


BENCHES = {
    "two units": Cascade(),
    "one meter for three stages": Cascade(3, meters=1, reading=0.005),
    "two meters for three stages": Cascade(3, meters=2, reading=0.005),
    "two meters for five stages": Cascade(5, meters=2, reading=0.005),
    "three meters for four stages": Cascade(4, meters=3, reading=0.005),
    "couplers that heat": Cascade(3, heating=0.01),
    "poor matches": Cascade(generator=0.1, standard=0.1, load=0.2),
    "poor matches, measured": Cascade(generator=0.1, standard=0.1, load=0.2, phases=True),
    "another load": Cascade(job="exchange", generator=0.05, load=0.15),
    "a wattmeter on worn connectors": Cascade(job="wattmeter", connection=0.005),
    "coupling, a poor load": Cascade(job="coupling", load=0.2, directivity_db=15),
    "coupling, a good load": Cascade(3, meters=2, job="coupling", connection=0.002),
    "coupling, a poor source": Cascade(1, job="coupling", generator=0.1, load=0.1, phases=True),
}
