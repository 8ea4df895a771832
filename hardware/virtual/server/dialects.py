"""Virtual instruments that speak as real ones do.

The commands are written out here, not taken from the profiles, so that a profile's slip shows.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import cast

from core.errors import InstrumentError
from core.procedure.roles import Role
from hardware.roles import Analyser, Attenuator, Bridge, PowerMeter, Source
from hardware.virtual.bench import VirtualBench
from hardware.virtual.instruments import virtual_instrument
from hardware.virtual.server.faults import Fault
from hardware.virtual.server.scpi import (
    CommandError,
    Handler,
    ScpiInstrument,
    accept,
    parameter,
    switch,
)

BenchOf = Callable[[Role], VirtualBench]
"""The bench on which a role is at present."""

_KEYSIGHT = "Keysight Technologies"
_FREQUENCY_HZ = (9e3, 110e9)
_LEVEL_DBM = (-150.0, 40.0)


class Generator(ScpiInstrument):
    def __init__(self, role: Role, bench_of: BenchOf) -> None:
        def source() -> Source:
            return cast(Source, virtual_instrument(bench_of(role), role))

        frequency = r"(SOUR:)?FREQ(:CW|:FIX)?"
        level = r"(SOUR:)?POW(:LEV)?(:IMM)?(:AMPL)?"
        commands: dict[str, Handler] = {
            frequency: lambda _, text: source().set_frequency(parameter(text, *_FREQUENCY_HZ)),
            frequency + r"\?": lambda *_: self._reading(lambda: (bench_of(role).frequency_hz,)),
            level: lambda _, text: source().set_level(parameter(text, *_LEVEL_DBM)),
            level + r"\?": lambda *_: self._reading(lambda: (bench_of(role).level_dbm,)),
            r"OUTP(:STAT)?": lambda _, text: source().set_output(switch(text)),
            r"OUTP(:STAT)?\?": lambda *_: str(int(source().output_is_on())),
            r"\*RST": lambda *_: source().set_output(False),
            r"(SOUR:)?(FREQ:MODE|POW:(MODE|OFFS|REF:STAT))|OUTP:MOD(:STAT)?|UNIT:POW": accept,
        }
        super().__init__(_KEYSIGHT, "N5183B", role.name, commands)


@dataclass
class _Channel:
    role: Role
    averages: float = 16
    in_watts: bool = False
    continuous: bool = True


class Meter(ScpiInstrument):
    """An EPM of one or two channels, or an NRP. Like them, it starts in dBm and running free."""

    def __init__(self, roles: Sequence[Role], bench_of: BenchOf, *, nrp: bool = False) -> None:
        self._channels = [_Channel(role) for role in roles]
        self._bench_of = bench_of
        commands: dict[str, Handler] = {
            r"(SENS:)?AVER:COUN": self._average,
            r"UNIT:POW": self._unit,
            r"INIT:CONT": self._run_free,
            r"READ\?": self._read,
            r"(FETC|MEAS)\?": self._fetch,
            r"CAL:ZERO:AUTO": self._zero,
            r"(SENS:)?(FREQ|AVER:STAT|AVER:COUN:AUTO|CORR:DCYC:STAT)": accept,
            r"INIT(:IMM)?|TRIG:(SOUR|DEL:AUTO)|\*RST": accept,
        }
        if nrp:
            commands[r"(SENS:)?(FUNC|AVER:TCON|CORR:OFFS:STAT)"] = accept
            super().__init__("ROHDE&SCHWARZ", "NRP18S", roles[0].name, commands)
        else:
            commands[r"CONF|(SENS:)?CORR:GAIN:STAT|CALC:GAIN:STAT"] = accept
            model = "E4419B" if len(roles) == 2 else "E4418B"
            super().__init__(_KEYSIGHT, model, roles[0].name, commands)

    def _channel(self, number: int) -> _Channel:
        if not 1 <= number <= len(self._channels):
            raise CommandError(-241, "Hardware missing")
        return self._channels[number - 1]

    def _sensor(self, window: int, text: str) -> _Channel:
        return self._channel(2 if "(@2)" in text else 1 if "(@1)" in text else window)

    def _meter(self, channel: _Channel) -> PowerMeter:
        return cast(PowerMeter, virtual_instrument(self._bench_of(channel.role), channel.role))

    def _average(self, number: int, text: str) -> None:
        self._channel(number).averages = parameter(text, 1, 1024)

    def _unit(self, number: int, text: str) -> None:
        self._channel(number).in_watts = text.upper() == "W"

    def _run_free(self, number: int, text: str) -> None:
        self._channel(number).continuous = switch(text)

    def _read(self, window: int, text: str) -> str:
        if self._sensor(window, text).continuous:
            raise CommandError(-213, "Init ignored")
        return self._fetch(window, text)

    def _fetch(self, window: int, text: str) -> str:
        channel, in_watts = self._sensor(window, text), self._channel(window).in_watts

        def read() -> tuple[float]:
            power_w = self._meter(channel).read_power(settled=channel.averages > 1)
            if not in_watts and power_w <= 0:
                raise InstrumentError("Upper window log error")
            return (power_w if in_watts else 10 * math.log10(power_w / 1e-3),)

        return self._reading(read)

    def _zero(self, number: int, _text: str) -> None:
        failed = CommandError(-231, "Data questionable;ZERO ERROR")
        if self.trap.spring((Fault.FAILED_ZERO,)):
            raise failed
        try:
            self._meter(self._channel(number)).zero()
        except InstrumentError:
            raise failed from None


class NetworkAnalyser(ScpiInstrument):
    """A calibrated PNA with a sweep of one point."""

    def __init__(self, role: Role, bench_of: BenchOf) -> None:
        def analyser() -> Analyser:
            return cast(Analyser, virtual_instrument(bench_of(role), role))

        def read() -> tuple[float, float]:
            reflection = analyser().read_reflection()
            return reflection.real, reflection.imag

        commands: dict[str, Handler] = {
            r"SENS:FREQ:CENT": lambda _, text: analyser().set_frequency(
                parameter(text, *_FREQUENCY_HZ)
            ),
            r"CALC:X\?": lambda *_: f"{bench_of(role).frequency_hz:+.11E}",
            r"SENS:CORR:STAT\?": lambda *_: "1",
            r"CALC:DATA\?": lambda *_: self._reading(read),
            r"CALC:PAR:(MNUM|MOD:EXT)|FORM|SENS:(SWE:(TYPE|POIN|MODE)|FREQ:SPAN)": accept,
        }
        super().__init__(_KEYSIGHT, "N5222B", role.name, commands)


class VariableAttenuator(ScpiInstrument):
    def __init__(self, role: Role, bench_of: BenchOf) -> None:
        def attenuator() -> Attenuator:
            return cast(Attenuator, virtual_instrument(bench_of(role), role))

        commands: dict[str, Handler] = {
            r"ATT": lambda _, text: attenuator().set_attenuation(parameter(text)),
            r"ATT\?": lambda *_: self._reading(lambda: (attenuator().read_attenuation(),)),
        }
        super().__init__("Wavebench", "WB-ATTENUATOR", role.name, commands)


class BolometerBridge(ScpiInstrument):
    def __init__(self, role: Role, bench_of: BenchOf) -> None:
        def bridge() -> Bridge:
            return cast(Bridge, virtual_instrument(bench_of(role), role))

        commands: dict[str, Handler] = {
            r"RES": lambda _, text: bridge().set_resistance(parameter(text, 1, 10_000)),
            r"MEAS:RES\?": lambda *_: self._reading(lambda: (bridge().read_resistance(),)),
        }
        super().__init__("Wavebench", "WB-BRIDGE", role.name, commands)
