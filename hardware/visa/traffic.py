"""The most recent messages to and from every instrument, for diagnosis."""

import threading
import time
from collections import deque
from dataclasses import dataclass

SENT = "→"
RECEIVED = "←"
FAILED = "!"

_LONGEST_TEXT = 200


@dataclass(frozen=True)
class Message:
    number: int
    time_s: float
    """Since the epoch."""
    address: str
    direction: str
    text: str

    def __str__(self) -> str:
        clock = time.strftime("%H:%M:%S", time.localtime(self.time_s))
        milliseconds = int(self.time_s % 1 * 1000)
        return f"{clock}.{milliseconds:03d}  {self.address}  {self.direction} {self.text}"


def printable(text: str, longest: int = _LONGEST_TEXT) -> str:
    """An instrument's bytes, made safe for one line of a screen or a terminal."""
    shown = text[:longest].encode("unicode_escape").decode("ascii")
    return shown + "…" if len(text) > longest else shown


class TrafficLog:
    """Bounded, because live tuning can run for hours."""

    def __init__(self, capacity: int) -> None:
        self.capacity = capacity
        self._messages: deque[Message] = deque(maxlen=capacity)
        self._count = 0
        self._lock = threading.Lock()

    def add(self, address: str, direction: str, text: str) -> None:
        shown = text if direction == FAILED else printable(text)
        with self._lock:
            self._count += 1
            self._messages.append(Message(self._count, time.time(), address, direction, shown))

    def since(self, number: int = 0) -> list[Message]:
        """The messages still held that came after the one with this number."""
        with self._lock:
            return [message for message in self._messages if message.number > number]


TRAFFIC = TrafficLog(2000)
