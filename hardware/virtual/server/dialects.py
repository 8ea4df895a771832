"""Virtual instruments that speak as real ones do, and are found as a careless user left them.

The commands are written out here, not taken from the profiles, so that a profile's slip shows.
"""

import cmath
import math
from collections.abc import Callable, Sequence
from typing import cast

from core.errors import InstrumentError
from core.procedure.roles import Role
from hardware.roles import Analyser, Attenuator, Bridge, PowerMeter, Source
from hardware.virtual.bench import VirtualBench
from hardware.virtual.instruments import virtual_instrument
from hardware.virtual.server.device import CommandError, Handler, Value, accept, parameter, switch
from hardware.virtual.server.faults import Fault
from hardware.virtual.server.scpi import ScpiInstrument

BenchOf = Callable[[Role], VirtualBench]
"""The bench on which a role is at present."""
Settings = dict[str, tuple[str, Value]]

_KEYSIGHT = "Keysight Technologies"
_FREQUENCY_HZ = (9e3, 110e9)
_LEVEL_DBM = (-150.0, 40.0)
_FORMAT = ("FORMat[:READings][:DATA]", "REAL|ASCii")

_GENERATOR: Settings = {
    "frequency_mode": ("[SOURce:]FREQuency:MODE", "LIST|CW|FIXed"),
    "multiplier": ("[SOURce:]FREQuency:MULTiplier", 2.0),
    "frequency_offset": ("[SOURce:]FREQuency:OFFSet", 100e6),
    "frequency_reference": ("[SOURce:]FREQuency:REFerence:STATe", True),
    "unit": ("UNIT:POWer", "DBUV|DBM"),
    "level_mode": ("[SOURce:]POWer:MODE", "LIST|FIXed"),
    "level_offset": ("[SOURce:]POWer[:LEVel][:IMMediate]:OFFSet", 3.0),
    "level_reference": ("[SOURce:]POWer:REFerence:STATe", True),
    "levelling": ("[SOURce:]POWer:ALC[:STATe]", False),
    "attenuator": ("[SOURce:]POWer:ATTenuation:AUTO", False),
    "flatness": ("[SOURce:]CORRection[:STATe]", True),
    "modulation": ("OUTPut:MODulation[:STATe]", True),
    "limit_on": ("[SOURce:]POWer:USER:ENABle", True),
    "limit": ("[SOURce:]POWer:USER:MAX", _LEVEL_DBM[1]),
}
_LOSSES_DB: dict[tuple[str, Value], float] = {
    ("level_mode", "LIST"): 20.0,
    ("level_reference", True): 5.0,
    ("levelling", False): 1.3,
    ("attenuator", False): 10.0,
    ("flatness", True): 0.7,
    ("modulation", True): 3.0,
}
"""What each takes from the output, unseen in the level that is read back."""


class Generator(ScpiInstrument):
    def __init__(self, role: Role, bench_of: BenchOf) -> None:
        self._role, self._bench_of = role, bench_of
        self._unseen_db = 0.0
        frequency = "[SOURce:]FREQuency[:CW][:FIXed]"
        level = "[SOURce:]POWer[:LEVel][:IMMediate][:AMPLitude]"
        commands: dict[str, Handler] = {
            frequency: self._tune,
            f"{frequency}?": lambda *_: self._reading(lambda: (self._shown_hz(),)),
            level: self._level,
            f"{level}?": lambda *_: self._reading(
                lambda: (bench_of(role).level_dbm + self._unseen_db + self._display_db(),)
            ),
            "OUTPut[:STATe]": lambda _, text: self._source().set_output(switch(text)),
            "OUTPut[:STATe]?": lambda *_: str(int(self._source().output_is_on())),
            "*RST": lambda *_: self._source().set_output(False),
        }
        super().__init__(_KEYSIGHT, "N5183B", role.name, commands, _GENERATOR)

    def _source(self) -> Source:
        return cast(Source, virtual_instrument(self._bench_of(self._role), self._role))

    def _display_hz(self) -> float:
        return self.number("frequency_offset") - 1e9 * self.number("frequency_reference")

    def _display_db(self) -> float:
        return self.number("level_offset") + 107 * (self.get("unit") == "DBUV")

    def _shown_hz(self) -> float:
        output_hz = self._bench_of(self._role).frequency_hz
        return output_hz * self.number("multiplier") + self._display_hz()

    def _tune(self, _number: int, text: str) -> None:
        output_hz = (parameter(text) - self._display_hz()) / self.number("multiplier")
        output_hz = parameter(repr(output_hz), *_FREQUENCY_HZ)
        if self.get("frequency_mode") != "LIST":
            self._source().set_frequency(output_hz)

    def _level(self, _number: int, text: str) -> None:
        wanted_dbm = parameter(repr(parameter(text) - self._display_db()), *_LEVEL_DBM)
        most_dbm = self.number("limit") if self.get("limit_on") else math.inf
        lost_db = sum(db for (name, value), db in _LOSSES_DB.items() if self.get(name) == value)
        output_dbm = min(wanted_dbm, most_dbm) - lost_db
        self._unseen_db = wanted_dbm - output_dbm
        self._source().set_level(output_dbm)


_METER: Settings = {
    "format": _FORMAT,
    "unit": ("UNIT#:POWer", "DBM|W"),
    "continuous": ("INITiate#:CONTinuous", True),
    "trigger": ("TRIGger#:SOURce", "BUS|IMMediate|HOLD"),
    "delay": ("TRIGger#:DELay:AUTO", False),
    "frequency": ("[SENSe#:]FREQuency", 50e6),
    "averaging": ("[SENSe#:]AVERage[:STATe]", False),
    "averages": ("[SENSe#:]AVERage:COUNt", 16.0),
    "automatic": ("[SENSe#:]AVERage:COUNt:AUTO", True),
    "duty_cycle": ("[SENSe#:]CORRection:DCYCle:STATe", True),
}
_EPM: Settings = {
    "speed": ("[SENSe#:]SPEed", 40.0),
    "offset": ("[SENSe#:]CORRection:GAIN2:STATe", True),
    "offset_table": ("[SENSe#:]CORRection:CSET2:STATe", True),
    "table": ("[SENSe#:]CORRection:CSET1:STATe", False),
    "factor": ("[SENSe#:]CORRection:CFACtor", 93.0),
    "display_offset": ("CALCulate#:GAIN:STATe", True),
    "relative": ("CALCulate#:RELative:STATe", True),
    "range": ("[SENSe#:]POWer:AC:RANGe:AUTO", False),
}
_NRP: Settings = {
    "filter": ("[SENSe#:]AVERage:TCONtrol", "MOVing|REPeat"),
    "buffer": ("[SENSe#:]BUFFer:STATe", True),
    "offset": ("[SENSe#:]CORRection:OFFSet:STATe", True),
    "offset_table": ("[SENSe#:]CORRection:FDOTable:STATe", True),
    "s_parameters": ("[SENSe#:]CORRection:SPDevice:STATe", True),
    "gamma": ("[SENSe#:]SGAMma:CORRection:STATe", True),
}
_GAINS = {
    "duty_cycle": 2.0,
    "offset": 10.0,
    "offset_table": 1.12,
    "display_offset": 0.5,
    "relative": 800.0,
    "s_parameters": 1.26,
    "gamma": 1.02,
}
"""What each multiplies a reading by while it is on."""
_ON_A_HELD_RANGE = 0.9


class Meter(ScpiInstrument):
    """An EPM of one or two channels with 8480 sensors, or an NRP sensor."""

    def __init__(self, roles: Sequence[Role], bench_of: BenchOf, *, nrp: bool = False) -> None:
        self._roles = roles
        self._bench_of = bench_of
        commands: dict[str, Handler] = {
            "READ#?": self._read,
            "FETCh#?": self._fetch,
            "MEASure#?": self._fetch,
            "CALibration#:ZERO:AUTO": self._zero,
            "INITiate#[:IMMediate]": accept,
            "*RST": accept,
        }
        if nrp:
            commands["[SENSe#:]FUNCtion"] = accept
            super().__init__("ROHDE&SCHWARZ", "NRP18S", roles[0].name, commands, _METER | _NRP)
        else:
            commands["CONFigure#"] = accept
            commands["SERVice:SENSor#:TYPE?"] = lambda *_: "A"
            model = "E4419B" if len(roles) == 2 else "E4418B"
            super().__init__(_KEYSIGHT, model, roles[0].name, commands, _METER | _EPM)

    def _sensor(self, window: int, text: str) -> int:
        number = 2 if "(@2)" in text else 1 if "(@1)" in text else window
        if not 1 <= number <= len(self._roles):
            raise CommandError(-241, "Hardware missing")
        return number

    def _meter(self, sensor: int) -> PowerMeter:
        role = self._roles[sensor - 1]
        return cast(PowerMeter, virtual_instrument(self._bench_of(role), role))

    def _read(self, window: int, text: str) -> str:
        if self.get("continuous", self._sensor(window, text)):
            raise CommandError(-213, "Init ignored")
        if self.get("trigger", self._sensor(window, text)) != "IMM":
            raise CommandError(-214, "Trigger deadlock")
        return self._fetch(window, text)

    def _fetch(self, window: int, text: str) -> str:
        sensor, in_watts = self._sensor(window, text), self.get("unit", window) == "W"
        gain = math.prod(
            g for n, g in _GAINS.items() if n in self._settings and self.get(n, sensor)
        )
        if "factor" in self._settings:
            gain *= 100 / self.number("factor", sensor)
            gain *= 1.0 if self.get("range", sensor) else _ON_A_HELD_RANGE
        settled = bool(self.get("averaging", sensor)) and self.number("averages", sensor) > 1

        def read() -> tuple[float]:
            power_w = gain * self._meter(sensor).read_power(settled=settled)
            if not in_watts and power_w <= 0:
                raise InstrumentError("Upper window log error")
            return (power_w if in_watts else 10 * math.log10(power_w / 1e-3),)

        return self._reading(read)

    def _zero(self, number: int, _text: str) -> None:
        failed = CommandError(-231, "Data questionable;ZERO ERROR")
        if self.trap.spring((Fault.FAILED_ZERO,)):
            raise failed
        try:
            self._meter(self._sensor(number, "")).zero()
        except InstrumentError:
            raise failed from None


_ANALYSER: Settings = {
    "format": _FORMAT,
    "trigger": ("TRIGger[:SEQuence]:SOURce", "EXTernal|IMMediate"),
    "averaging": ("SENSe#:AVERage[:STATe]", True),
    "averages": ("SENSe#:AVERage:COUNt", 2.0),
    "smoothing": ("CALCulate#:SMOothing[:STATe]", True),
    "math": ("CALCulate#:MATH:FUNCtion", "DIVide|NORMal"),
    "delay": ("CALCulate#:CORRection:EDELay:TIME", 1e-11),
    "extension": ("SENSe#:CORRection:EXTension[:STATe]", True),
    "fixture": ("CALCulate#:FSIMulator:STATe", True),
}


class NetworkAnalyser(ScpiInstrument):
    """A calibrated PNA with a sweep of one point. Its average holds the last user's short."""

    def __init__(self, role: Role, bench_of: BenchOf) -> None:
        self._role, self._bench_of = role, bench_of
        self._sweeps = [-1 + 0j]
        commands: dict[str, Handler] = {
            "SENSe#:FREQuency:CENTer": lambda _, text: self._analyser().set_frequency(
                parameter(text, *_FREQUENCY_HZ)
            ),
            "SENSe#:CORRection[:STATe]?": lambda *_: "1",
            "SENSe#:AVERage:CLEar": lambda *_: self._sweeps.clear(),
            "SENSe#:SWEep:MODE": self._sweep,
            "CALCulate#:X?": lambda *_: f"{bench_of(role).frequency_hz:+.11E}",
            "CALCulate#:DATA?": lambda *_: self._reading(self._trace),
            "CALCulate#:PARameter:MNUMber": accept,
            "CALCulate#:PARameter:MODify:EXTended": accept,
            "SENSe#:SWEep:TYPE": accept,
            "SENSe#:SWEep:POINts": accept,
            "SENSe#:FREQuency:SPAN": accept,
        }
        super().__init__(_KEYSIGHT, "N5222B", role.name, commands, _ANALYSER)

    def _analyser(self) -> Analyser:
        return cast(Analyser, virtual_instrument(self._bench_of(self._role), self._role))

    def _sweep(self, _number: int, _text: str) -> None:
        if self.get("trigger") == "IMM":
            kept = max(1, round(self.number("averages"))) if self.get("averaging") else 1
            self._sweeps[:] = [*self._sweeps, self._analyser().read_reflection()][-kept:]

    def _trace(self) -> tuple[float, float]:
        value = sum(self._sweeps) / max(1, len(self._sweeps))
        turns = self.number("delay") * self._bench_of(self._role).frequency_hz
        value *= cmath.exp(1j * (math.tau * turns + self.number("extension")))
        value *= (0.9 if self.get("fixture") else 1) * (-1 if self.get("math") == "DIV" else 1)
        return value.real, value.imag


class VariableAttenuator(ScpiInstrument):
    def __init__(self, role: Role, bench_of: BenchOf) -> None:
        def attenuator() -> Attenuator:
            return cast(Attenuator, virtual_instrument(bench_of(role), role))

        commands: dict[str, Handler] = {
            "ATTenuation": lambda _, text: attenuator().set_attenuation(parameter(text)),
            "ATTenuation?": lambda *_: self._reading(lambda: (attenuator().read_attenuation(),)),
        }
        super().__init__("Wavebench", "WB-ATTENUATOR", role.name, commands)


class BolometerBridge(ScpiInstrument):
    def __init__(self, role: Role, bench_of: BenchOf) -> None:
        def bridge() -> Bridge:
            return cast(Bridge, virtual_instrument(bench_of(role), role))

        commands: dict[str, Handler] = {
            "RESistance": lambda _, text: bridge().set_resistance(parameter(text, 1, 10_000)),
            "MEASure:RESistance?": lambda *_: self._reading(lambda: (bridge().read_resistance(),)),
        }
        super().__init__("Wavebench", "WB-BRIDGE", role.name, commands)


class Thermometer(ScpiInstrument):
    """A 1620A, left in Fahrenheit, in a room that warms and dries a little as it is read."""

    ending = "\r\n"

    def __init__(self, role: Role) -> None:
        self._readings = 0
        settings: Settings = {
            "unit": ("UNIT:TEMPerature", "F|C"),
            "stamps": ("FORMat:TDSTamp:STATe", True),
        }
        super().__init__("FLUKE", "1620A", role.name, {"FETCh?": self._fetch}, settings)

    def _fetch(self, _number: int, channel: str) -> str:
        self._readings += 1
        warming = 1 - math.exp(-self._readings / 20)
        celsius, humidity, unit = 22.8 + 0.4 * warming, 43 - 2 * warming, self.get("unit")
        shown = celsius if unit == "C" else 32 + 1.8 * celsius
        if self.get("stamps"):
            return f"1,{channel},{shown:.3f},{unit},{humidity:.2f},%,2000,1,1,0,0,0"
        return f"{shown:.3f},{humidity:.2f}"
