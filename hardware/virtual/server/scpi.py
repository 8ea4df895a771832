"""What all the served instruments share: SCPI's grammar, the error queue and the faults."""

import math
import re
import threading
from collections import deque
from collections.abc import Callable

from core.errors import InstrumentError
from hardware.virtual.server.faults import Fault, Trap
from hardware.virtual.server.port import Conversation, HangUpError, Port
from hardware.visa.drivers.driver import SIMULATED_MARK

Handler = Callable[[int, str], str | None]
"""Takes the header's numeric suffix (1 where it has none) and the parameters."""

NOT_A_NUMBER = 9.91e37
_OF_THE_LINK = (Fault.TIMEOUT, Fault.LATE, Fault.CLOSED, Fault.RESET, Fault.GARBAGE)
_OF_A_READING = (Fault.NOT_A_NUMBER, Fault.OVERLOAD)
_WRONG_BY = 0.5
"""A spoiled reading is this fraction of the true one: believable, and plain in a result."""
_MULTIPLIERS = {"": 1.0, "DB": 1.0, "DBM": 1.0, "HZ": 1.0, "KHZ": 1e3, "MHZ": 1e6, "GHZ": 1e9}


class CommandError(Exception):
    """Goes into the error queue, as its number and its text."""


def parameter(text: str, low: float = -math.inf, high: float = math.inf) -> float:
    found = re.fullmatch(r"([-+.0-9]+(?:E[-+]?[0-9]+)?)\s*([A-Z]*)", text.upper())
    try:
        value = float(found[1]) * _MULTIPLIERS[found[2]] if found else math.nan
    except (ValueError, KeyError):
        value = math.nan
    if not math.isfinite(value):
        raise CommandError(-104, "Data type error")
    if not low <= value <= high:
        raise CommandError(-222, "Data out of range")
    return value


def switch(text: str) -> bool:
    if text.upper() not in ("ON", "OFF", "1", "0"):
        raise CommandError(-224, "Illegal parameter value")
    return text.upper() in ("ON", "1")


def accept(_suffix: int, _text: str) -> None:
    """For a setting that makes no difference to a virtual instrument."""


class ScpiInstrument:
    """Listens from construction until `close`."""

    def __init__(self, maker: str, model: str, serial: str, commands: dict[str, Handler]) -> None:
        self.trap = Trap()
        self._identity = f"{maker},{model},{SIMULATED_MARK}-{serial},1.0"
        self._errors: deque[str] = deque(maxlen=30)
        self._lock = threading.Lock()
        common: dict[str, Handler] = {
            r"\*IDN\?": self._identify,
            r"\*OPC\?": lambda *_: "1",
            r"\*WAI": accept,
            r"\*CLS": lambda *_: self._errors.clear(),
            r"SYST:ERR(:NEXT)?\?": lambda *_: self._next_error(),
        }
        self._commands = [(re.compile(k), handler) for k, handler in (common | commands).items()]
        self._port = Port(self._converse)
        self.address = f"TCPIP0::127.0.0.1::{self._port.number}::SOCKET"

    def inject(self, fault: Fault, skip: int = 0, *, lasting: bool = False) -> None:
        """Strike once after `skip` chances, or at every chance until `heal`.

        A refusal and a wrong instrument begin at once, and always last.
        """
        at_once = fault in (Fault.REFUSED, Fault.WRONG_INSTRUMENT)
        self.trap.set(fault, 0 if at_once else skip, lasting=lasting or at_once)
        if fault is Fault.REFUSED:
            self._port.refuse()
        elif at_once:
            self._port.drop_clients()

    def heal(self) -> None:
        self.trap.set(None)
        self._port.listen()

    def close(self) -> None:
        self._port.close()

    def _queue(self, code: int, text: str) -> None:
        self._errors.append(f'{code:+d},"{text}"')

    def _reading(self, read: Callable[[], tuple[float, ...]]) -> str:
        """Every measured value goes out through this."""
        try:
            values = read()
        except InstrumentError as error:
            self._queue(-231, f"Data questionable;{error}")
            return f"{NOT_A_NUMBER:+.2E}"
        fault = self.trap.spring(_OF_A_READING)
        if fault is Fault.OVERLOAD:
            self._queue(-231, "Data questionable;Input Overload")
            values = tuple(value * _WRONG_BY for value in values)
        elif fault is Fault.NOT_A_NUMBER:
            values = (NOT_A_NUMBER,) * len(values)
        return ",".join(f"{value:+.16E}" for value in values)

    def _identify(self, _suffix: int, _text: str) -> str:
        if self.trap.spring((Fault.WRONG_INSTRUMENT,)):
            return f"Agilent Technologies,E3631A,{SIMULATED_MARK}-stranger,1.0"
        return self._identity

    def _next_error(self) -> str:
        return self._errors.popleft() if self._errors else '+0,"No error"'

    def _converse(self) -> Conversation:
        held = ""

        def answer(line: str) -> str:
            nonlocal held
            if self.trap.holds(Fault.WRONG_INSTRUMENT) and line.upper() != "*IDN?":
                return ""  # The instrument meant is not there to obey.
            with self._lock:
                replies = [self._execute(part.strip()) for part in line.split(";") if part.strip()]
            if not (reply := ";".join(filter(None, replies))):
                return ""
            match self.trap.spring(_OF_THE_LINK):
                case Fault.TIMEOUT:
                    return ""
                case Fault.LATE:
                    is_reading = re.fullmatch(r"[-+][0-9.]+E[-+][0-9]+", reply)
                    held += f"{float(reply) * _WRONG_BY:+.8E}\n" if is_reading else f"{reply}\n"
                    return ""
                case Fault.CLOSED | Fault.RESET as fault:
                    raise HangUpError(abruptly=fault is Fault.RESET)
                case Fault.GARBAGE:
                    reply = f"{reply[:4]}\xff\x00#{reply[4:9]}"
            earlier, held = held, ""
            return f"{earlier}{reply}\n"

        return answer

    def _execute(self, command: str) -> str | None:
        header, _, text = command.partition(" ")
        short, suffix = _short_form(header)
        try:
            for pattern, handler in self._commands:
                if pattern.fullmatch(short):
                    return handler(suffix, text.strip())
            raise CommandError(-113, "Undefined header")
        except CommandError as error:
            self._queue(*error.args)
        except InstrumentError as error:
            self._queue(-200, f"Execution error;{error}")
        return None


def _short_form(header: str) -> tuple[str, int]:
    """SCPI-99 6.2.1: four letters, or three if the fourth is a vowel. Also the first suffix."""
    first = re.match(r":?[A-Za-z]+([0-9]{1,3})", header)

    def shorten(found: re.Match[str]) -> str:
        word = found[1]
        return word if len(word) <= 4 else word[:3] if word[3] in "AEIOU" else word[:4]

    short = re.sub(r"([A-Z]+)[0-9]*", shorten, header.upper().removeprefix(":"))
    return short, int(first[1]) if first else 1
