"""GPIB through a Prologix adapter, over its socket or its serial port.

pyvisa-py's own support gives up on a reply after 50 ms, and hangs if the adapter disconnects.
"""

import re
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from hardware.visa.addresses import Address, Kind
from hardware.visa.faults import DroppedError, ExchangeError, SilenceError, silence
from hardware.visa.wire import Line, VisaWire

_TURN_S = 0.4
"""How long the adapter waits for a reply before the bus is free again, as for RF OFF."""
_MARGIN_S = 0.15
_SET_UP = (
    f"++mode 1\n++auto 0\n++eos 3\n++eoi 1\n++eot_enable 0\n++read_tmo_ms {_TURN_S * 1000:.0f}\n"
).encode()
_SPECIAL = re.compile(rb"[\x1b\r\n+]")


class _Adapter:
    """One connection, which the instruments on its bus share."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.wire: VisaWire | None = None
        self.users: set[PrologixWire] = set()
        self.addressed: int | None = None


_adapters: dict[tuple[str, str], _Adapter] = {}


class PrologixWire:
    def __init__(self, library: str, address: Address, timeout_s: float) -> None:
        assert address.adapter is not None
        self._gpib = address.gpib
        self._adapter = adapter = _adapters.setdefault((library, address.bus), _Adapter())
        with adapter.lock:
            if any((user._gpib is None) != (self._gpib is None) for user in adapter.users):
                raise ExchangeError(
                    "shares its Prologix adapter, so each instrument there needs its GPIB "
                    "address. Write it in place of INTFC, as in …::13::INSTR."
                )
            self._wire = adapter.wire or VisaWire(
                library, address.adapter, Line(baud_rate=115_200), timeout_s
            )
            adapter.users.add(self)
            if adapter.wire is None:
                adapter.wire, adapter.addressed = self._wire, None
                with self._shared():
                    self._wire.write(_SET_UP, timeout_s)

    def write(self, message: bytes, timeout_s: float | None) -> None:
        # The adapter takes an unescaped line ending as the end, and marks that with EOI.
        self._send(_SPECIAL.sub(b"\x1b\\g<0>", message.rstrip(b"\r\n")) + b"\n", timeout_s)

    def read(self, timeout_s: float, command: str, lines: int = 1) -> bytes:
        deadline = time.monotonic() + timeout_s
        while True:
            with self._turn() as addressing:
                self._wire.write(addressing + b"++read eoi\n", timeout_s)
                first = b""
                with suppress(SilenceError):
                    first = self._wire.read_byte(_TURN_S + _MARGIN_S)
                if first:
                    return first + self._wire.read(timeout_s, command, lines - (first == b"\n"))
            if time.monotonic() > deadline:
                raise silence(Kind.PROLOGIX, timeout_s, command)
            time.sleep(0.001)  # A lock is not fair: let whoever waits for the bus have it.

    def serial_poll(self, timeout_s: float) -> int:
        with self._turn() as addressing:
            self._wire.write(addressing + b"++spoll\n", timeout_s)
            reply = self._wire.read(timeout_s, "a serial poll").strip()
            if not reply.isdigit():
                raise ExchangeError("gave no status byte. Check its GPIB cable, then retry.")
            return int(reply)

    def device_clear(self, timeout_s: float) -> None:
        with suppress(ExchangeError):
            self._send(b"++clr\n", timeout_s)

    def close(self) -> None:
        with self._adapter.lock:
            self._adapter.users.discard(self)
            if not self._adapter.users:
                self._disconnect()

    def _send(self, message: bytes, timeout_s: float | None) -> None:
        with self._turn() as addressing:
            self._wire.write(addressing + message, timeout_s)

    @contextmanager
    def _turn(self) -> Iterator[bytes]:
        """Sole use of the adapter. Gives the command, if any, that must go to it first."""
        adapter = self._adapter
        with adapter.lock:
            if adapter.wire is not self._wire:
                raise DroppedError("lost its Prologix adapter. Check the adapter, then retry.")
            moved = self._gpib not in (None, adapter.addressed)
            adapter.addressed = self._gpib
            with self._shared():
                yield f"++addr {self._gpib}\n".encode() if moved else b""

    @contextmanager
    def _shared(self) -> Iterator[None]:
        try:
            yield
        except ExchangeError:
            # Half a reply may be left, which must not reach another instrument's reader.
            self._disconnect()
            raise

    def _disconnect(self) -> None:
        if self._adapter.wire is self._wire:
            self._adapter.wire = None
            self._adapter.users.clear()
            self._wire.close()
