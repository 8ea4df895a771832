"""One opening of a connection: commands and replies as text, and what has been set through it."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from hardware.visa.addresses import Address, Kind
from hardware.visa.faults import ExchangeError, RefusalError
from hardware.visa.traffic import FAILED, RECEIVED, SENT, SERIAL_POLL, TRAFFIC
from hardware.visa.wire import Wire


class Session:
    """It is thrown away, with all that it knows, after any fault that could leave a reply due."""

    def __init__(self, address: Address, line: object, wire: Wire) -> None:
        self.line = line
        self.identity = ""
        self.settings: dict[str, tuple[str, ...]] = {}
        """The commands last sent for each setting. Shared by the roles at this address."""
        self.found: dict[str, dict[str, str]] = {}
        """By channel, the instrument's reply for each declared setting."""
        self.farewell: dict[str, Sequence[str]] = {}
        self.timeout_s = 1.0
        self.ending = "\n"
        self.interrupted = False
        """Set by `cut_in`. The exchange in progress may send nothing more."""
        self._address = address
        self._wire = wire
        self._unsent = ""
        self._writing = threading.Lock()

    def write(self, command: str) -> None:
        TRAFFIC.add(self._address.text, SENT, command)
        self._unsent += command + self.ending
        # On a socket, a second small write waits up to 200 ms for the first to be acknowledged
        # (Nagle's algorithm), so commands gather until a reply is due.
        if self._address.kind is not Kind.SOCKET:
            self.flush()

    def flush(self) -> None:
        message, self._unsent = self._unsent, ""
        if message:
            with self._writing, self._logged():
                if self.interrupted:
                    raise RefusalError("was interrupted by RF OFF. Retry when you are ready.")
                self._wire.write(message.encode("ascii"), self.timeout_s)

    def ask(self, command: str, lines: int = 1) -> str:
        self.write(command)
        self.flush()
        with self._logged():
            reply = self._wire.read(self.timeout_s, command, lines).decode("latin-1").strip()
        TRAFFIC.add(self._address.text, RECEIVED, reply)
        return reply

    def serial_poll(self) -> int:
        self.flush()
        TRAFFIC.add(self._address.text, SENT, SERIAL_POLL)
        with self._logged():
            status = self._wire.serial_poll(self.timeout_s)
        TRAFFIC.add(self._address.text, RECEIVED, str(status))
        return status

    def cut_in(self, commands: Sequence[str]) -> None:
        """From another thread: send these after whatever has been sent, without a turn."""
        with self._writing, self._logged():
            for command in commands:
                TRAFFIC.add(self._address.text, SENT, command)
                self._wire.write((command + self.ending).encode("ascii"), None)

    @contextmanager
    def waiting(self, timeout_s: float) -> Iterator[None]:
        usual_s, self.timeout_s = self.timeout_s, timeout_s
        try:
            yield
        finally:
            self.timeout_s = usual_s

    def forget(self) -> None:
        """After a refusal the instrument is identified and set up again, as if it were new."""
        self.identity = self._unsent = ""
        self.settings.clear()

    def close(self) -> None:
        self._wire.close()

    @contextmanager
    def _logged(self) -> Iterator[None]:
        try:
            yield
        except ExchangeError as error:
            TRAFFIC.add(self._address.text, FAILED, str(error))
            raise
