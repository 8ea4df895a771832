"""The most recent messages to and from every instrument, and the calls that caused them."""

import re
import threading
import time
from collections import defaultdict, deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import wraps
from typing import Any

from core.errors import InstrumentError
from core.procedure.roles import RoleKind
from core.records.bench import Assignment

SENT = "→"
RECEIVED = "←"
FAILED = "!"
CALLED = "·"
SERIAL_POLL = "(serial poll)"

_LACKING = re.compile(r"-(1[0-9][0-9]|241),")
_LONGEST_TEXT = 200
_MOST_CHARACTERS = 20_000_000


@dataclass(frozen=True, eq=False)
class Caller:
    """One driver, as a bench made it."""

    kind: RoleKind
    assignment: Assignment


@dataclass(eq=False)
class Call:
    """What a driver was asked to do, and what came of it."""

    caller: Caller
    name: str
    arguments: tuple[Any, ...]
    keywords: dict[str, Any]
    outcome: str | None = None
    """None until it has ended."""


@dataclass(frozen=True)
class Message:
    number: int
    time_s: float
    """Since the epoch."""
    address: str
    direction: str
    whole: str
    call: Call | None = None

    @property
    def text(self) -> str:
        return self.whole if self.direction == FAILED else printable(self.whole)

    def __str__(self) -> str:
        clock = time.strftime("%H:%M:%S", time.localtime(self.time_s))
        milliseconds = int(self.time_s % 1 * 1000)
        return f"{clock}.{milliseconds:03d}  {self.address}  {self.direction} {self.text}"


def printable(text: str, longest: int = _LONGEST_TEXT) -> str:
    """An instrument's bytes, made safe for one line of a screen or a terminal."""
    shown = text[:longest].encode("unicode_escape").decode("ascii")
    return shown + "…" if len(text) > longest else shown


class Replies:
    """The last reply to each query. That a command is unknown is kept with that command, since
    the error queue's answer depends on what came before."""

    def __init__(self) -> None:
        self.last: dict[str, str] = {}
        self._before = self._query = ""

    def hear(self, direction: str, text: str) -> None:
        if direction == SENT:
            self._before, self._query = self._query, text
        elif direction == RECEIVED and self._query:
            lacking = self._before and _LACKING.match(text)
            self.last[self._pair if lacking else self._query] = text
            self._query = ""

    def to(self, command: str) -> str | None:
        """For a replay, which has been sent this."""
        self.hear(SENT, command)
        return self.last.get(self._pair, self.last.get(command))

    @property
    def _pair(self) -> str:
        return f"{self._before}\n{self._query}"


class TrafficLog:
    """Bounded, because live tuning can run for hours."""

    def __init__(self, capacity: int) -> None:
        self.capacity = capacity
        self._messages: deque[Message] = deque()
        self._count = self._characters = 0
        self._earlier: dict[str, Replies] = defaultdict(Replies)
        self._keepers: list[list[Message]] = []
        self._thread = threading.local()
        self._lock = threading.Lock()

    def add(self, address: str, direction: str, text: str) -> None:
        call = getattr(self._thread, "call", None)
        with self._lock:
            last = self._messages[-1] if self._messages else None
            if direction == FAILED and last and (last.address, last.whole) == (address, text):
                return  # One fault, heard of first by the session and then by its link.
            self._count += 1
            message = Message(self._count, time.time(), address, direction, text, call)
            for messages in (self._messages, *self._keepers):
                messages.append(message)
            self._characters += len(text)
            while len(self._messages) > self.capacity or self._characters > _MOST_CHARACTERS:
                self._retire(self._messages.popleft())

    def since(self, number: int = 0) -> list[Message]:
        """The messages still held that came after the one with this number."""
        with self._lock:
            return [message for message in self._messages if message.number > number]

    def earlier(self) -> dict[str, dict[str, str]]:
        """By address, the last reply to each query that is no longer held, such as an identity."""
        with self._lock:
            return {address: dict(each.last) for address, each in self._earlier.items()}

    @contextmanager
    def keeping(self) -> Iterator[list[Message]]:
        """Gives a list that gathers every message until the block ends."""
        kept: list[Message] = []
        with self._lock:
            self._keepers.append(kept)
        try:
            yield kept
        finally:
            with self._lock:
                self._keepers = [each for each in self._keepers if each is not kept]

    def noting(self, caller: Caller, method: Callable[..., Any]) -> Callable[..., Any]:
        """A driver's method, made to leave in the log what a replay needs to call it again."""

        @wraps(method)
        def noted(*arguments: Any, **keywords: Any) -> Any:
            if getattr(self._thread, "call", None):
                return method(*arguments, **keywords)
            self._thread.call = call = Call(caller, method.__name__, arguments, keywords)
            try:
                self.add(caller.assignment.address, CALLED, call.name.replace("_", " "))
                result = method(*arguments, **keywords)
                call.outcome = outcome_text(result)
                return result
            except InstrumentError as error:
                call.outcome = outcome_text(error)
                raise
            finally:
                self._thread.call = None

        return noted

    def _retire(self, message: Message) -> None:
        self._characters -= len(message.whole)
        if len(message.whole) <= _LONGEST_TEXT:
            self._earlier[message.address].hear(message.direction, message.whole)


def outcome_text(result: object) -> str:
    if isinstance(result, InstrumentError):
        return f"Fault: {result}"
    if isinstance(result, float | complex):
        return f"{result:.10g}"
    return "Done" if result is None else str(result)


TRAFFIC = TrafficLog(5000)
