"""A dual coupler with every leak and mismatch, whose sensors may have been replaced."""

from dataclasses import dataclass

from benchmarks.rough.parts import (
    Dice,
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

# The solver drives its first port, so the paper's ports 3, 1, 2 and 4 come in that order.
_ORDER = "3124"
_MAIN = {"s13": 0.1, "s24": 0.1, "s34": 0.95}


@dataclass(frozen=True)
class NetPower:
    measured: bool = False
    """The coupler's S-parameters are given, in place of a short and a through."""
    load: float = 0.2
    load_known: bool = False
    single: bool = False
    replaced: bool = False
    directivity_db: float = 40.0
    isolation_db: float = 80.0
    ports: float = 0.03
    sensors: float = 0.03
    reading: float = 0.003
    efficiency: float = 0.005
    ageing: float = 0.0
    exact_sizes: bool = False
    """The magnitudes are known, rather than their maxima."""

    def __call__(self, dice: Dice) -> Trial:
        draw, form = (dice.sized, "") if self.exact_sizes else (dice.up_to, "<= ")
        leak = 0.1 * down(self.directivity_db)
        small = {"s14": leak, "s23": leak, "s12": down(self.isolation_db)}
        small |= dict.fromkeys(("s11", "s22", "s44"), self.ports)
        s = {key: dice.sized(size) for key, size in _MAIN.items()}
        s |= {key: draw(size) for key, size in small.items()}
        coupler = reciprocal(4, {(_ORDER.index(k[1]), _ORDER.index(k[2])): s[k] for k in s})
        source = dice.up_to(0.1)

        def sensors() -> list[tuple[complex, float]]:
            pair = [(draw(self.sensors), dice.about_1(self.efficiency)) for _ in range(2)]
            return [pair[0], pair[0]] if self.single else pair

        def read(wave: complex, sensor: tuple[complex, float], change: float = 1.0) -> str:
            return watts(taken(wave, sensor[0]) * sensor[1] * change * dice.about_1(self.reading))

        then = sensors()
        first, second = sensors() if self.replaced else then
        load = dice.sized(self.load)
        waves = solve([coupler], [], {0: source, 1: first[0], 2: second[0], 3: load})
        incident = abs(waves[3]) ** 2
        truth = {"net_power": taken(waves[3], load), "incident_power": incident}
        truth |= {"reflected_power": incident * self.load**2, "load_reflection": self.load}
        gamma: Sheet = dict.fromkeys(("forward_meter", "reflected_meter"), f"{form}{self.sensors}")
        limits: Sheet = {"instrumentation": percent(self.reading), "linearity": "0 %"}
        limits |= {"sensor_mismatch": percent(self.efficiency), "ageing": percent(self.ageing)}
        sheet: Sheet = {
            "method": "net-power",
            "frequency": "2 GHz",
            "gamma": gamma,
            "limits": limits,
        }
        sheet["meter"] = "single-channel" if self.single else "dual-channel"
        sheet["measurement"] = {
            "forward": read(waves[1], first, dice.about_1(self.ageing)),
            "reflected": read(waves[2], second, dice.about_1(self.ageing)),
        }
        if self.measured:
            limits |= {"transmission": "0.5 %", "leakage": 1e-4, "reflection": 0.004}
            system = {key: polar(s[key] * dice.about_1(0.005) ** 0.5) for key in _MAIN}
            system |= {k: polar(s[k] + dice.up_to(0.004 if k[1] == k[2] else 1e-4)) for k in small}
            if self.load_known:
                known = {"forward_meter": first[0], "reflected_meter": second[0], "load": load}
                gamma |= {key: polar(value + dice.up_to(0.004)) for key, value in known.items()}
            return sheet | {"variant": "s-parameters", "system": system}, truth
        short = dice.sized(0.99 + dice.between(-0.002, 0.002))
        waves = solve([coupler], [], {0: source, 1: then[0][0], 2: then[1][0], 3: short})
        sheet["short"] = {"forward": read(waves[1], then[0]), "reflected": read(waves[2], then[1])}
        waves = solve([coupler], [], {0: source, 1: then[0][0], 2: draw(0.02), 3: then[1][0]})
        sheet["through"] = {"forward": read(waves[1], then[0]), "output": read(waves[3], then[1])}
        sheet["short"]["reflection"], limits["short"], gamma["termination"] = (
            0.99,
            0.002,
            f"{form}0.02",
        )
        if self.replaced:
            earlier = {"reflection": gamma["forward_meter"], "reading": percent(self.reading)}
            earlier["efficiency"] = percent(self.efficiency)
            sheet["replaced"] = {"forward": earlier, "reflected": earlier}
        system = {key: f"{form}{size:.8f}" for key, size in small.items()}
        return sheet | {"variant": "self-calibration", "system": system | _MAIN}, truth


BENCHES = {
    "self-calibrated": NetPower(),
    "the paper's magnitudes": NetPower(load=0.05, ports=0.05, sensors=0.05, exact_sizes=True),
    "one sensor": NetPower(single=True, efficiency=0.02),
    "poor sensors": NetPower(sensors=0.15, ports=0.1, efficiency=0.02),
    "poor directivity": NetPower(directivity_db=25, load=0.3),
    "a reflective load": NetPower(load=0.7, directivity_db=30, exact_sizes=True),
    "a matched load": NetPower(load=0.02, directivity_db=30),
    "a single four-port coupler": NetPower(isolation_db=0.5, sensors=0.05, exact_sizes=True),
    "replaced sensors": NetPower(replaced=True, efficiency=0.02, ports=0.1, sensors=0.1),
    "one sensor, replaced": NetPower(replaced=True, single=True, efficiency=0.02),
    "an old calibration": NetPower(ageing=0.03, load=0.5),
    "measured coupler": NetPower(measured=True),
    "measured coupler, poor parts": NetPower(True, 0.5, directivity_db=25, ports=0.1, sensors=0.1),
    "measured coupler and load": NetPower(True, 0.4, True, directivity_db=25, ports=0.1),
    "measured four-port coupler": NetPower(True, isolation_db=0.5, sensors=0.05, exact_sizes=True),
}
