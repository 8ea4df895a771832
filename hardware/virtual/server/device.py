"""An instrument that speaks SCPI: its grammar, its settings and its error queue.

Headers are written as manuals write them: `[SENSe#:]AVERage[:STATe]`, with # for a number.
"""

import math
import re
from collections import deque
from collections.abc import Callable, Mapping
from functools import cache

from core.errors import InstrumentError

Handler = Callable[[int, str], str | None]
"""Takes the header's number (1 where it has none) and the parameters."""
Value = bool | float | str

_MULTIPLIERS = {"": 1, "DB": 1, "DBM": 1, "PCT": 1, "HZ": 1, "KHZ": 1e3, "MHZ": 1e6, "GHZ": 1e9}


class CommandError(Exception):
    """Goes into the error queue, as its number and its text. A query is then not answered."""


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


def accept(_number: int, _text: str) -> None:
    """For a command that makes no difference to a virtual instrument."""


class Device:
    """`settings` gives each one's name, header and first value; words list their choices, as in
    "BUS|IMMediate", of which the first is the first value."""

    def __init__(
        self,
        identity: str,
        commands: Mapping[str, Handler],
        settings: Mapping[str, tuple[str, Value]] | None = None,
    ) -> None:
        self.identity = identity
        self.errors: deque[str] = deque(maxlen=30)
        self._settings = dict(settings or {})
        self._values: dict[tuple[str, int], Value] = {}
        self._commands: dict[str, Handler] = {
            "*IDN?": lambda *_: self.identity,
            "*OPC?": lambda *_: "1",
            "*WAI": accept,
            "*CLS": lambda *_: self.errors.clear(),
            "SYSTem:ERRor[:NEXT]?": lambda *_: self.next_error(),
        }
        for name in self._settings:
            self._offer(name)
        self._commands.update(commands)
        self._known: dict[str, tuple[Handler, int]] = {}

    def get(self, name: str, number: int = 1) -> Value:
        first = self._settings[name][1]
        first = _short(first.partition("|")[0]) if isinstance(first, str) else first
        return self._values.get((name, number), first)

    def number(self, name: str, number: int = 1) -> float:
        return float(self.get(name, number))

    def put(self, name: str, value: Value, number: int = 1) -> None:
        self._values[name, number] = value

    def queue(self, code: int, text: str) -> None:
        self.errors.append(f'{code:+d},"{text}"')

    def next_error(self) -> str:
        return self.errors.popleft() if self.errors else '+0,"No error"'

    def obey(self, line: str) -> str:
        """The reply to a line of commands, or ""."""
        replies = [self._execute(part.strip()) for part in line.split(";") if part.strip()]
        return ";".join(filter(None, replies))

    def _execute(self, command: str) -> str | None:
        header, _, text = command.partition(" ")
        try:
            handler, number = self._find(header.upper().removeprefix(":"))
            return handler(number, text.strip())
        except CommandError as error:
            self.queue(*error.args)
        except InstrumentError as error:
            self.queue(-200, f"Execution error;{error}")
        return None

    def _find(self, header: str) -> tuple[Handler, int]:
        if header not in self._known:
            for notation, handler in reversed(self._commands.items()):
                if found := _pattern(notation).fullmatch(header):
                    self._known[header] = handler, int(next(filter(None, found.groups()), 1))
                    break
            else:
                raise CommandError(-113, "Undefined header")
        return self._known[header]

    def _offer(self, name: str) -> None:
        header, first = self._settings[name]

        def change(number: int, text: str) -> None:
            if not isinstance(first, str):
                self.put(name, switch(text) if isinstance(first, bool) else parameter(text), number)
                return
            word = text.upper().partition(",")[0]
            chosen = [each for each in first.split("|") if word in (each.upper(), _short(each))]
            if not chosen:
                raise CommandError(-224, "Illegal parameter value")
            self.put(name, _short(chosen[0]), number)

        def tell(number: int, _text: str) -> str:
            value = self.get(name, number)
            return (
                f"{value:+.8E}"
                if isinstance(value, float)
                else f"{value:d}"
                if isinstance(value, int)
                else value
            )

        self._commands |= {header: change, f"{header}?": tell}


def _short(word: str) -> str:
    return re.sub("[a-z]", "", word)


@cache
def _pattern(notation: str) -> re.Pattern[str]:
    marks = {"[": "(?:", "]": ")?", "#": "([0-9]{1,3})?", "*": r"\*", "?": r"\?"}

    def translate(found: re.Match[str]) -> str:
        return marks.get(found[0]) or f"(?:{found[0].upper()})?"

    return re.compile(re.sub(r"[a-z]+|[][#*?]", translate, notation))
