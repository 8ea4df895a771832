"""Switches a bench's generator off outside any run, and goes on until that is read back."""

import logging
import threading
from collections.abc import Callable
from dataclasses import dataclass

from app.running.benches import switch_off
from core.errors import InstrumentError, WavebenchError
from core.procedure.roles import SOURCE
from core.records.bench import BenchSetup
from hardware.guard import UNCONFIRMED

_log = logging.getLogger(__name__)
_TRY_AGAIN_S = 0.5
TRYING = "RF off is not confirmed, and Wavebench keeps trying."


@dataclass(frozen=True)
class Tried:
    by: "SwitchingOff"
    failure: str = ""


class SwitchingOff(threading.Thread):
    """`tell` is called on this thread after each try. It always makes one."""

    def __init__(self, setup: BenchSetup, tell: Callable[[Tried], None]) -> None:
        super().__init__(name="RF off", daemon=True)
        self.setup, self._tell = setup, tell
        self.stopped, self.tried = threading.Event(), threading.Event()

    def reaches(self, setup: BenchSetup) -> bool:
        """Whether that bench may have the same generator, however its address is spelt."""
        ours, theirs = (each.assignment(SOURCE.name) for each in (self.setup, setup))
        return self.setup.name == setup.name or ours.served is theirs.served

    def run(self) -> None:
        while True:
            failure, again = self._try()
            self.tried.set()
            self._tell(Tried(self, failure))
            if not again or self.stopped.wait(_TRY_AGAIN_S):
                return

    def _try(self) -> tuple[str, bool]:
        """Why it failed, if it did, and whether it is worth another try."""
        try:
            switch_off(self.setup)
        except InstrumentError as error:
            return TRYING + str(error).removeprefix(UNCONFIRMED), True
        except Exception as error:  # noqa: BLE001 - the alarm must be raised whatever it was
            if not isinstance(error, WavebenchError):
                _log.exception("RF could not be switched off")
            return f"RF off is not confirmed. {error}", False
        return "", False
