"""What all the served instruments share: a port, and the faults that can be put on them."""

import re
import struct
import threading
from collections.abc import Callable, Mapping

from core.errors import InstrumentError
from hardware.virtual.server.device import Device, Handler, Value
from hardware.virtual.server.faults import Fault, Trap
from hardware.virtual.server.port import Conversation, HangUpError, Port
from hardware.visa.drivers.driver import SIMULATED_MARK

NOT_A_NUMBER = 9.91e37
_OF_THE_LINK = (Fault.TIMEOUT, Fault.LATE, Fault.CLOSED, Fault.RESET, Fault.GARBAGE)
_OF_A_READING = (Fault.NOT_A_NUMBER, Fault.OVERLOAD)
_WRONG_BY = 0.5
"""A spoiled reading is this fraction of the true one: believable, and plain in a result."""


class ScpiInstrument(Device):
    """Listens from construction until `close`."""

    ending = "\n"

    def __init__(
        self,
        maker: str,
        model: str,
        serial: str,
        commands: Mapping[str, Handler],
        settings: Mapping[str, tuple[str, Value]] | None = None,
    ) -> None:
        identity = f"{maker},{model},{SIMULATED_MARK}-{serial},1.0"
        super().__init__(identity, {"*IDN?": self._identify, **commands}, settings)
        self.trap = Trap()
        self._lock = threading.Lock()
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

    def _reading(self, read: Callable[[], tuple[float, ...]]) -> str:
        """Every measured value goes out through this."""
        try:
            values = read()
        except InstrumentError as error:
            self.queue(-231, f"Data questionable;{error}")
            return f"{NOT_A_NUMBER:+.2E}"
        fault = self.trap.spring(_OF_A_READING)
        if fault is Fault.OVERLOAD:
            self.queue(-231, "Data questionable;Input Overload")
            values = tuple(value * _WRONG_BY for value in values)
        elif fault is Fault.NOT_A_NUMBER:
            values = (NOT_A_NUMBER,) * len(values)
        if "format" in self._settings and self.get("format") == "REAL":
            block = struct.pack(f">{len(values)}d", *values).decode("latin-1")
            return f"#2{len(block):02d}{block}"
        return ",".join(f"{value:+.16E}" for value in values)

    def _identify(self, _suffix: int, _text: str) -> str:
        if self.trap.spring((Fault.WRONG_INSTRUMENT,)):
            return f"Agilent Technologies,E3631A,{SIMULATED_MARK}-stranger,1.0"
        return self.identity

    def _converse(self) -> Conversation:
        held = ""

        def answer(line: str) -> str:
            nonlocal held
            if self.trap.holds(Fault.WRONG_INSTRUMENT) and line.upper() != "*IDN?":
                return ""  # The instrument meant is not there to obey.
            with self._lock:
                reply = self.obey(line)
            if not reply:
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
            return f"{earlier}{reply}{self.ending}"

        return answer
