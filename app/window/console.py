"""Windows ends a program as soon as its handler of "the console was closed" returns."""

import ctypes
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_CLOSE, _LOG_OFF, _SHUT_DOWN = 2, 5, 6


@contextmanager
def outlasting_the_console(leave: Callable[[], None]) -> Iterator[None]:
    """Closing the console calls `leave`, on a thread of its own, and waits for this block to end.

    Windows allows five seconds. Enter after setting any handler of signals: the last is first.
    """
    if sys.platform != "win32":
        yield
    else:
        left = threading.Event()

        def closed(event: int) -> bool:
            if event not in (_CLOSE, _LOG_OFF, _SHUT_DOWN):
                return False
            leave()
            return left.wait()

        handler = ctypes.WINFUNCTYPE(ctypes.c_int, ctypes.c_uint)(closed)
        ctypes.windll.kernel32.SetConsoleCtrlHandler(handler, True)
        try:
            yield
        finally:
            left.set()
            ctypes.windll.kernel32.SetConsoleCtrlHandler(handler, False)
