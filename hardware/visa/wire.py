"""Bytes to and from one instrument, and the ways round pyvisa-py's faults."""

import importlib
import logging
import select
import socket
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, Literal, Protocol

from pydantic import Field

from core.model import Model
from hardware.visa.addresses import Address, Kind
from hardware.visa.faults import ExchangeError, SilenceError, dropped, in_plain_words
from hardware.visa.library import resource_manager

_LONGEST_REPLY = 8_000_000
"""Bytes. Holds a sweep of 100,001 complex points, and ends an endless stream."""
_CLOSING_S = 0.3


class Line(Model):
    """What is fixed when a connection is opened. All but the ending are for a serial port."""

    reply_ending: Literal["\n", "\r"] = "\n"
    """A reply that ends with both is read by either."""
    baud_rate: int = Field(9600, ge=110, le=4_000_000)
    data_bits: Literal[7, 8] = 8
    parity: Literal["none", "even", "odd"] = "none"
    stop_bits: Literal[1, 2] = 1
    flow_control: Literal["none", "XON/XOFF", "RTS/CTS", "DTR/DSR"] = "none"


class Wire(Protocol):
    """Each call raises `ExchangeError`, but for the last two, which do what they can."""

    def write(self, message: bytes, timeout_s: float | None) -> None:
        """With no timeout it changes nothing, so it may be called during another's `read`."""

    def read(self, timeout_s: float, command: str, lines: int = 1) -> bytes: ...

    def serial_poll(self, timeout_s: float) -> int: ...

    def device_clear(self, timeout_s: float) -> None: ...

    def close(self) -> None: ...


class VisaWire:
    def __init__(self, library: str, address: Address, line: Line, timeout_s: float) -> None:
        from pyvisa.resources import MessageBasedResource

        self._kind = address.kind
        self._timeout_s = timeout_s
        manager: Any = resource_manager(library)
        if address.kind is Kind.HISLIP:
            _quieten_hislip()
        if address.kind is Kind.SOCKET and sys.platform == "win32":
            importlib.import_module("pyvisa_py.tcpip").TCPIPSocketSession._connect = _connect
        # pyvisa knows no class for R&S's own kind of address.
        known: dict[str, Any] = {"resource_pyclass": MessageBasedResource}
        self._resource: Any
        with in_plain_words(self._kind, timeout_s):
            self._resource = manager.open_resource(
                address.text,
                open_timeout=round(timeout_s * 1000),
                **(known if address.kind is Kind.NRP_Z else {}),
            )
            try:
                self._resource.read_termination = line.reply_ending
                self._resource.timeout = timeout_s * 1000
                if address.kind is Kind.SERIAL:
                    self._set_serial_port(line)
            except BaseException:
                self.close()
                raise

    def write(self, message: bytes, timeout_s: float | None) -> None:
        with self._calling(timeout_s):
            self._resource.write_raw(message)

    def read(self, timeout_s: float, command: str, lines: int = 1) -> bytes:
        # Over VXI-11, pyvisa-py misses the end of a reply that exactly fills its last chunk.
        chunk = _LONGEST_REPLY if self._kind is Kind.VXI11 else None
        with self._calling(timeout_s, command):
            return b"".join(
                self._resource.read_bytes(_LONGEST_REPLY, chunk, break_on_termchar=True)
                for _ in range(lines)
            )

    def read_byte(self, timeout_s: float) -> bytes:
        with self._calling(timeout_s):
            return bytes(self._resource.read_bytes(1))

    def serial_poll(self, timeout_s: float) -> int:
        with self._calling(timeout_s):
            return int(self._resource.read_stb())

    def device_clear(self, timeout_s: float) -> None:
        # On a socket, clear() sends nothing, and never returns once the peer has closed.
        # USB and serial backends may lack it; the identity check then catches a stale reply.
        if self._kind is not Kind.SOCKET:
            with suppress(ExchangeError), self._calling(timeout_s):
                self._resource.clear()

    def close(self) -> None:
        if self._kind is not Kind.VXI11:
            self._close()
            return
        # It waits 5 s for an instrument that has gone silent to say goodbye.
        closing = threading.Thread(target=self._close, name="closing a link", daemon=True)
        closing.start()
        closing.join(_CLOSING_S)

    def _close(self) -> None:
        with suppress(ExchangeError), self._calling(None):
            self._resource.close()

    def _set_serial_port(self, line: Line) -> None:
        from pyvisa.constants import ControlFlow, Parity, StopBits

        self._resource.baud_rate = line.baud_rate
        self._resource.data_bits = line.data_bits
        self._resource.parity = Parity[line.parity]
        self._resource.stop_bits = StopBits.two if line.stop_bits == 2 else StopBits.one
        self._resource.flow_control = ControlFlow[line.flow_control.lower().replace("/", "_")]

    @contextmanager
    def _calling(self, timeout_s: float | None, command: str = "") -> Iterator[None]:
        try:
            with in_plain_words(self._kind, timeout_s or self._timeout_s, command):
                # Setting it reprograms a serial port, which may be in the middle of a byte.
                if timeout_s and (timeout_s != self._timeout_s or self._kind is not Kind.SERIAL):
                    self._resource.timeout = timeout_s * 1000
                    self._timeout_s = timeout_s
                yield
        except SilenceError:
            if self._kind is Kind.SOCKET and self._peer_has_closed():
                raise dropped() from None
            raise

    def _peer_has_closed(self) -> bool:
        """pyvisa-py takes that for a timeout, so its socket is looked at."""
        try:
            raw = self._resource.visalib.sessions[self._resource.session].interface
            return bool(select.select([raw], [], [], 0)[0]) and not raw.recv(1, socket.MSG_PEEK)
        except (AttributeError, KeyError):
            return False  # A vendor's library, which says so by itself.
        except OSError:
            return True


def _connect(session: Any) -> object:
    """On Windows pyvisa-py misses a refusal, and so spends on it the time meant for retrying."""
    from pyvisa.constants import StatusCode

    session.interface = connection = socket.socket()
    connection.settimeout(session.open_timeout / 1000 if session.open_timeout else 10.0)
    try:
        connection.connect((session.parsed.host_address, int(session.parsed.port)))
    except TimeoutError:
        return StatusCode.error_timeout
    except OSError:
        connection.close()
        raise
    connection.settimeout(None)
    return StatusCode.success


def _quieten_hislip() -> None:
    """pyvisa-py prints a notice as it connects, which would spoil the output of a command."""
    hislip = importlib.import_module("pyvisa_py.protocols.hislip")
    vars(hislip)["print"] = logging.getLogger(__name__).debug
