"""The ways in which a served instrument can be made to fail."""

import threading
from collections.abc import Container
from enum import StrEnum


class Fault(StrEnum):
    TIMEOUT = "timeout"
    """A command is carried out, but never answered."""
    LATE = "late"
    """A reply is held back until the next one is due, and a reading in it is wrong."""
    CLOSED = "closed"
    RESET = "reset"
    """Closed without the usual farewell, as when an instrument restarts."""
    REFUSED = "refused"
    GARBAGE = "garbage"
    NOT_A_NUMBER = "not-a-number"
    OVERLOAD = "overload"
    """A plausible, wrong reading, with the error in the queue."""
    FAILED_ZERO = "failed-zero"
    WRONG_INSTRUMENT = "wrong-instrument"


class Trap:
    """Holds one instrument's fault until the moment for it comes."""

    def __init__(self) -> None:
        self.sprung = 0
        """How many times it has struck since it was set."""
        self.last: Fault | None = None
        """The fault that struck last."""
        self._fault: Fault | None = None
        self._skip = 0
        self._lasting = False
        self._lock = threading.Lock()

    def set(self, fault: Fault | None, skip: int = 0, *, lasting: bool = False) -> None:
        with self._lock:
            self._fault, self._skip, self._lasting, self.sprung = fault, skip, lasting, 0

    def holds(self, fault: Fault) -> bool:
        return self._fault is fault

    def spring(self, possible: Container[Fault]) -> Fault | None:
        """The fault that strikes now, at a moment when these could."""
        with self._lock:
            fault = self._fault
            if fault is None or fault not in possible:
                return None
            if self._skip:
                self._skip -= 1
                return None
            self.last = fault
            self.sprung += 1
            if not self._lasting:
                self._fault = None
            return fault
