"""The connection to one address, with the lock that keeps its exchanges whole.

There is no lock above these, so a command to the generator never queues behind a meter.
"""

import math
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from functools import partial
from weakref import WeakValueDictionary

from core.errors import InstrumentError
from hardware.visa.addresses import Address, Kind
from hardware.visa.faults import DroppedError, ExchangeError, NotListeningError, RefusalError
from hardware.visa.profile import Connection
from hardware.visa.prologix import PrologixWire
from hardware.visa.session import Session
from hardware.visa.traffic import FAILED, TRAFFIC
from hardware.visa.wire import Line, VisaWire, Wire

Opening = Callable[[Session], None]
"""The first words of an exchange. It may be called again, on a new connection."""

_PATIENCE_S = 0.1
"""How long RF OFF waits for its turn."""
_RELISTENING_S = 0.3
"""An instrument that serves one client may take this long to listen again after we hang up."""
_WRITABLE_WHILE_READ = (Kind.SOCKET, Kind.SERIAL, Kind.PROLOGIX)
_OPENS_TWICE = (Kind.SOCKET, Kind.VXI11, Kind.HISLIP, Kind.GPIB)


class Link:
    def __init__(self, address: Address, connect: Callable[[Line, float], Wire]) -> None:
        self.address = address
        self._connect = connect
        self._lock = threading.RLock()
        self._session: Session | None = None
        self._interruptible: Session | None = None
        self._cut_short = False
        self._spoiled = False
        self._close_wanted = False
        self._hung_up = -math.inf

    @property
    def connected(self) -> bool:
        return self._session is not None

    @contextmanager
    def exchange(
        self, connection: Connection, timeout_s: float, opening: Opening
    ) -> Iterator[Session]:
        """Sole use of the instrument, from the first command to the last reply."""
        self._lock.acquire()
        with self._turn(connection, timeout_s, opening, interruptible=True) as session:
            yield session

    @contextmanager
    def urgent_exchange(
        self, connection: Connection, timeout_s: float, opening: Opening, first: Sequence[str]
    ) -> Iterator[Session]:
        """As `exchange`, but one in progress is stopped short, and is not waited for.

        `first` goes down the busy connection, where that can be done, and the exchange itself
        has a second connection if the instrument grants one.
        """
        if not self._lock.acquire(blocking=False):
            if first:
                self._cut_short = True  # For an exchange that is still connecting.
                if busy := self._interruptible:
                    self._interrupt(busy, first)
            if not self._lock.acquire(timeout=_PATIENCE_S):
                if second := self._second_session(connection, timeout_s, opening):
                    with closing(second):
                        yield second
                    return
                self._lock.acquire()
        with self._turn(connection, timeout_s, opening, interruptible=False) as session:
            yield session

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

    @contextmanager
    def _turn(
        self, connection: Connection, timeout_s: float, opening: Opening, *, interruptible: bool
    ) -> Iterator[Session]:
        """Takes over the lock, which the caller has acquired."""
        try:
            session = self._opened(connection, timeout_s, opening, interruptible)
            yield session
            session.flush()
        except BaseException as error:
            if isinstance(error, RefusalError) and self._session:
                self._session.forget()
            else:
                # A reply may still be on its way. It must not reach the next question.
                self._disconnect(ours=not isinstance(error, DroppedError))
                self._spoiled = True
            if isinstance(error, ExchangeError | InstrumentError):
                TRAFFIC.add(self.address.text, FAILED, str(error))
            raise
        finally:
            self._interruptible, self._cut_short = None, False
            self._lock.release()
            if self._close_wanted:
                self.close()

    def _opened(
        self, connection: Connection, timeout_s: float, opening: Opening, interruptible: bool
    ) -> Session:
        if self._session and self._session.line != connection.line:
            self._disconnect()
        while True:
            fresh = self._session is None
            try:
                if self._session is None:
                    clear = self._spoiled and connection.device_clear
                    self._session = self._new_session(connection, timeout_s, clear=clear)
                    self._spoiled = False
                session = self._session
                if session.interrupted:
                    session.forget()
                session.timeout_s, session.ending = timeout_s, connection.ending
                session.interrupted = False
                self._interruptible = session if interruptible else None
                if interruptible and self._cut_short:
                    session.interrupted = True
                opening(session)
                self._hung_up = -math.inf
                return session
            except NotListeningError:
                if not fresh or time.monotonic() > self._hung_up + _RELISTENING_S:
                    raise
                self._disconnect(ours=False)
                time.sleep(0.03)

    def _new_session(self, connection: Connection, timeout_s: float, *, clear: bool) -> Session:
        wire = self._connect(connection, timeout_s)
        if clear:
            wire.device_clear(timeout_s)
        session = Session(self.address, connection.line, wire)
        session.timeout_s, session.ending = timeout_s, connection.ending
        return session

    def _interrupt(self, busy: Session, commands: Sequence[str]) -> None:
        def cut_in() -> None:
            with suppress(ExchangeError):
                busy.cut_in(commands)

        busy.interrupted = True
        if self.address.kind in _WRITABLE_WHILE_READ:
            # A vendor's library may hold a write back until the read has ended.
            thread = threading.Thread(target=cut_in, name="RF off, cutting in", daemon=True)
            thread.start()
            thread.join(_PATIENCE_S)

    def _second_session(
        self, connection: Connection, timeout_s: float, opening: Opening
    ) -> Session | None:
        if self.address.kind in _OPENS_TWICE:
            with suppress(ExchangeError), ExitStack() as undo:
                session = self._new_session(connection, timeout_s, clear=False)
                undo.callback(session.close)
                opening(session)
                undo.pop_all()
                return session
        return None

    def _disconnect(self, *, ours: bool = True) -> None:
        session, self._session = self._session, None
        if session:
            session.close()
            if ours:
                self._hung_up = time.monotonic()


def _wire(library: str, address: Address, line: Line, timeout_s: float) -> Wire:
    if address.kind is Kind.PROLOGIX:
        return PrologixWire(library, address, timeout_s)
    return VisaWire(library, address, line, timeout_s)


_links: WeakValueDictionary[tuple[str, str], Link] = WeakValueDictionary()
_finding = threading.Lock()


def link_to(library: str, address: Address) -> Link:
    """The program's one link to an address: a run and a connection test must share a lock."""
    with _finding:
        link = Link(address, partial(_wire, library, address))
        return _links.setdefault((library, address.text.casefold()), link)
