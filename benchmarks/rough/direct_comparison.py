"""A splitter or coupler with every mismatch and leak, and the meters that take turns on it."""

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
    watts,
)
from core import evaluate


@dataclass(frozen=True)
class Direct:
    coupler: bool = False
    phases: bool = True
    exact_sizes: bool = False
    """Without phases, the magnitudes are known rather than their maxima."""
    adapter: bool = False
    relative: bool = False
    stored: bool = False
    mount: bool = False
    """The standard's efficiency is given, and not its calibration factor."""
    connections: int = 1
    ports: float = 0.06
    sensors: float = 0.15
    analyser: float = 0.006
    reading: float = 0.002
    factor: float = 0.005
    connection: float = 0.001

    def __call__(self, dice: Dice) -> Trial:
        # A meter is out by the same part at like levels, and the source is levelled.
        meters = {name: dice.about_1(self.reading) for name in ("standard", "sensor", "monitor")}
        table, factor, efficiency = self._compare(dice, meters)
        limits = {"reading": percent(self.reading), "reflection": self.analyser}
        limits["connection"] = percent(self.connection)
        sheet = {"method": "direct-comparison", "frequency": "12 GHz", "limits": limits}
        if self.relative:
            reference, there, _ = self._compare(dice, meters, repeats_exactly=True)
            return sheet | table | {"reference": reference}, {"relative_factor": factor / there}
        if self.stored:
            gamma = table["gamma"]
            own = {"generator": gamma["generator"], "standard": gamma.pop("standard")}
            found = evaluate(sheet | {"standard": table.pop("standard"), "gamma": own}, trials=0)
            limit = f"{2 * found.headline.standard_uncertainty:.6g} (k = 2)"
            table["feed_through"] = {"factor": found.headline.value, "limit": limit}
        known = {"efficiency": efficiency} if self.phases or self.exact_sizes else {}
        return sheet | table, {"calibration_factor": factor, **known}

    def _splitter(self, dice: Dice) -> Matrix:
        paths = {(n, n): dice.up_to(self.ports) for n in range(3)}
        if self.coupler:
            paths |= {(0, 1): dice.sized(0.93), (0, 2): dice.sized(down(20))}
            return reciprocal(3, paths | {(1, 2): dice.up_to(down(20 + 26))})
        paths = {(i, j): each + 0.24 * bool(i) for (i, j), each in paths.items()}
        arms = {(0, n): 0.48 * dice.about_1(0.02) for n in (1, 2)}
        return reciprocal(3, paths | arms | {(1, 2): 0.24})

    def _compare(
        self, dice: Dice, meters: dict[str, float], repeats_exactly: bool = False
    ) -> tuple[Sheet, float, float]:
        splitter, ends = self._splitter(dice), {0: dice.up_to(0.4), 2: dice.up_to(0.15)}
        draw = dice.sized if self.exact_sizes else dice.up_to
        a11, a22, a21 = draw(0.04), draw(0.04), dice.sized(0.95)
        adapter = reciprocal(2, {(0, 0): a11, (1, 1): a22, (0, 1): a21})

        def stated(value: complex, most: float) -> object:
            if self.phases:
                return polar(value + dice.up_to(self.analyser))
            if self.exact_sizes:
                return abs(abs(value) + dice.between(-self.analyser, self.analyser))
            return f"<= {most}"

        def wave(load: complex, adapted: bool = False) -> complex:
            """Onto the load, over the wave into the monitor."""
            if adapted:
                waves = solve([splitter, adapter], [(1, 3)], ends | {4: load})
            else:
                waves = solve([splitter], [], ends | {1: load})
            return complex(waves[4 if adapted else 1] / waves[2])

        table: Sheet = {"gamma": {}}
        monitor_w = 1e-3 / abs(wave(0)) ** 2
        for part in ("standard", "sensor"):
            gamma, efficiency = draw(self.sensors), dice.between(0.9, 0.97)
            factor = efficiency * (1 - abs(gamma) ** 2)
            power_w = factor * monitor_w * abs(wave(gamma, self.adapter and part == "sensor")) ** 2
            scatter = 0.0 if repeats_exactly else self.connection
            powers = [
                power_w * meters[part] * dice.about_1(scatter) for _ in range(self.connections)
            ]
            table[part] = {"power": [*map(watts, powers)]}
            table[part]["monitor"] = watts(monitor_w * meters["monitor"])
            table["gamma"][part] = stated(gamma, self.sensors)
            if part == "standard":
                key, true = (
                    ("efficiency", efficiency) if self.mount else ("calibration_factor", factor)
                )
                table[part] |= {
                    key: true * dice.about_1(self.factor),
                    "limit": percent(self.factor),
                }
            if self.stored:
                meters["monitor"] = dice.about_1(self.reading)
        # The source match as the test port shows it, from the waves onto two loads.
        source = (1 - wave(0) / wave(0.5)) / 0.5
        table["gamma"]["generator"] = stated(source, self.ports + down(26))
        if self.adapter:
            s21 = a21 * dice.about_1(0.004) ** 0.5
            table["adapter"] = {
                "s11": stated(a11, 0.04),
                "s22": stated(a22, 0.04),
                "limit": "0.4 %",
            }
            table["adapter"]["s21"] = polar(s21) if self.phases else abs(s21)
        return table, factor, efficiency


BENCHES = {
    "splitter, corrected": Direct(),
    "coupler, corrected": Direct(coupler=True),
    "poor parts, corrected": Direct(ports=0.2, sensors=0.3, analyser=0.02),
    "magnitudes": Direct(phases=False, exact_sizes=True),
    "data sheets": Direct(coupler=True, phases=False),
    "a mount as the standard": Direct(mount=True, sensors=0.3, factor=0.002),
    "adapter": Direct(adapter=True),
    "adapter, magnitudes": Direct(adapter=True, phases=False, exact_sizes=True),
    "relative": Direct(relative=True),
    "relative, magnitudes": Direct(relative=True, phases=False, exact_sizes=True),
    "stored feed-through": Direct(stored=True, coupler=True),
    "stored feed-through, magnitudes": Direct(stored=True, phases=False, exact_sizes=True),
    "worn connectors, five times": Direct(connections=5, connection=0.01),
}
