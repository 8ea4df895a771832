"""Keeps the PC awake while real RF may be on: asleep, it could neither watch nor switch off."""

import ctypes
import logging
import shutil
import subprocess
import sys
import threading

from PySide6.QtCore import QObject

from app.session import Session
from core.procedure.roles import SOURCE
from core.records.bench import Served
from hardware.guard import RFState

_log = logging.getLogger(__name__)
_CONTINUOUS, _SYSTEM, _DISPLAY = 0x80000000, 0x1, 0x2
# Each holds for as long as `cat` has its input, so the hold cannot outlive Wavebench.
_HOLDERS = (
    ("caffeinate", "-di", "cat"),
    ("systemd-inhibit", "--what=idle:sleep", "--who=Wavebench", "--why=RF is on", "cat"),
)


class KeepAwake(QObject):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session
        self._awake = False
        self._holder: subprocess.Popen[bytes] | None = None
        session.changed.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        real = self._session.bench.assignment(SOURCE.name).served is not Served.VIRTUAL
        awake = self._session.rf is RFState.ALARM or (real and self._session.rf is RFState.ON)
        if awake != self._awake:
            self._awake = awake
            self._hold(awake)

    def _hold(self, awake: bool) -> None:
        if sys.platform == "win32":
            # A PC with Modern Standby sleeps as soon as its display does.
            state = _CONTINUOUS | (_SYSTEM | _DISPLAY) * awake
            if not ctypes.windll.kernel32.SetThreadExecutionState(ctypes.c_uint(state)):
                _log.warning("Windows refused to change whether this PC may sleep")
        elif self._holder is not None:
            threading.Thread(target=_release, args=(self._holder,), daemon=True).start()
            self._holder = None
        elif awake:
            if command := next((each for each in _HOLDERS if shutil.which(each[0])), None):
                pipe = subprocess.PIPE
                self._holder = subprocess.Popen(command, stdin=pipe, stderr=pipe)
            else:
                _log.warning("Nothing here can keep this PC awake while RF is on")


def _release(holder: "subprocess.Popen[bytes]") -> None:
    complaint = holder.communicate()[1].decode(errors="replace").strip()
    if holder.returncode:
        _log.warning("This PC was not kept awake while RF was on: %s", complaint)
