"""The connection to one address, with the lock that keeps its exchanges whole.

There is no lock above these, so a command to the generator never queues behind a meter.
"""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, cast
from weakref import WeakValueDictionary

from core.errors import InstrumentError
from hardware.visa.faults import ExchangeError, in_plain_words
from hardware.visa.library import resource_manager
from hardware.visa.profile import Connection
from hardware.visa.traffic import FAILED, RECEIVED, SENT, TRAFFIC

if TYPE_CHECKING:
    from pyvisa.resources import MessageBasedResource

_LONGEST_REPLY = 8_000_000
"""Bytes. Holds a sweep of 100,001 complex points, and ends an endless stream."""


class Session:
    """One opening of a resource. It is thrown away after any fault, with all that it knows."""

    def __init__(self, address: str, resource: "MessageBasedResource") -> None:
        self.identity = ""
        self.settings: dict[str, tuple[str, ...]] = {}
        """The commands last sent for each setting. Shared by the roles at this address."""
        self.farewell: dict[str, Sequence[str]] = {}
        self.timeout_s = 1.0
        self.ending = "\n"
        self._address = address
        self._resource = resource
        self._unsent = ""
        self._last = ""

    def write(self, command: str) -> None:
        TRAFFIC.add(self._address, SENT, command)
        self._last = command
        self._unsent += command + self.ending
        # On a socket, a second small write waits up to 200 ms for the first to be acknowledged
        # (Nagle's algorithm), so commands gather until a reply is due.
        if not _is_socket(self._address):
            self.flush()

    def flush(self) -> None:
        message, self._unsent = self._unsent, ""
        if message:
            with self._calling():
                self._resource.write_raw(message.encode("ascii"))

    def ask(self, command: str) -> str:
        self.write(command)
        self.flush()
        with self._calling():
            raw = self._resource.read_bytes(_LONGEST_REPLY, break_on_termchar=True)
        reply = raw.decode("latin-1").strip()
        TRAFFIC.add(self._address, RECEIVED, reply)
        return reply

    def serial_poll(self) -> int:
        self.flush()
        with self._calling():
            return int(self._resource.read_stb())

    def device_clear(self) -> None:
        # On a socket, clear() sends nothing, and never returns once the peer has closed.
        # USB and serial backends may lack it; the identity check then catches a stale reply.
        if not _is_socket(self._address):
            with suppress(ExchangeError), self._calling():
                self._resource.clear()

    def close(self) -> None:
        with suppress(ExchangeError), in_plain_words(self.timeout_s, ""):
            self._resource.close()

    @contextmanager
    def _calling(self) -> Iterator[None]:
        with in_plain_words(self.timeout_s, self._last):
            self._resource.timeout = self.timeout_s * 1000
            yield


class Link:
    def __init__(self, library: str, address: str) -> None:
        self.address = address
        self._library = library
        self._lock = threading.RLock()
        self._session: Session | None = None
        self._spoiled = False
        self._close_wanted = False

    @property
    def connected(self) -> bool:
        return self._session is not None

    @contextmanager
    def exchange(self, connection: Connection, timeout_s: float) -> Iterator[Session]:
        """Sole use of the instrument, from the first command to the last reply."""
        try:
            with self._lock:
                try:
                    session = self._session or self._connect(connection, timeout_s)
                    session.timeout_s, session.ending = timeout_s, connection.ending
                    yield session
                    session.flush()
                except BaseException as error:
                    # A reply may still be on its way. It must not reach the next question.
                    self._disconnect()
                    self._spoiled = True
                    if isinstance(error, ExchangeError | InstrumentError):
                        TRAFFIC.add(self.address, FAILED, str(error))
                    raise
        finally:
            if self._close_wanted:
                self.close()

    def close(self) -> None:
        """Never waits: an exchange in progress closes the link when it ends."""
        self._close_wanted = True
        if not self._lock.acquire(blocking=False):
            return
        try:
            self._close_wanted = False
            if session := self._session:
                # Only a courtesy to the front panel; a dead instrument must not stop a close.
                with suppress(ExchangeError):
                    for commands in session.farewell.values():
                        for command in commands:
                            session.write(command)
                    session.flush()
            self._disconnect()
        finally:
            self._lock.release()

    def _connect(self, connection: Connection, timeout_s: float) -> Session:
        manager = resource_manager(self._library)
        with in_plain_words(timeout_s, ""):
            resource = manager.open_resource(
                self.address, open_timeout=round(timeout_s * 1000), read_termination="\n"
            )
        session = Session(self.address, cast("MessageBasedResource", resource))
        self._session = session
        if self._spoiled and connection.device_clear:
            session.device_clear()
        self._spoiled = False
        return session

    def _disconnect(self) -> None:
        session, self._session = self._session, None
        if session:
            session.close()


def _is_socket(address: str) -> bool:
    return address.endswith("::SOCKET")


_links: WeakValueDictionary[tuple[str, str], Link] = WeakValueDictionary()
_finding = threading.Lock()


def link_to(library: str, address: str) -> Link:
    """The program's one link to a full address: a run and a connection test must share a lock."""
    with _finding:
        return _links.setdefault((library, address.casefold()), Link(library, address))
