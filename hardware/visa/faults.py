"""Failures of the connection, put in words that a technician can act on."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

from core.errors import InstrumentError, WavebenchError
from hardware.visa.addresses import Kind

SILENT = "did not answer"
_CHECK = "Check that it is switched on, and its cable and address"
_ADVICE = {
    Kind.SERIAL: "Check that it is switched on, its cable and port, and that the baud rate, stop "
    "bits, flow control and reply ending match its own",
    Kind.USB: f"{_CHECK}. Without a vendor's VISA, it needs the WinUSB driver on Windows, and a "
    "udev rule on Linux. Put that right",
}
_NEEDS = {
    Kind.GPIB: "is on GPIB, for which this computer has no driver. Install the VISA library of "
    "the interface's maker (NI-VISA with NI-488.2, or Keysight IO Libraries), or linux-gpib on "
    "Linux, and restart Wavebench. A LAN gateway or a Prologix adapter needs neither.",
    Kind.NRP_Z: "is an NRP-Z sensor, which only Rohde & Schwarz's own software can reach. Install "
    "R&S VISA and the NRP Toolkit, choose the vendor's VISA library, and restart Wavebench.",
}
_REFUSED = (
    "Check the address and the port, that the instrument has finished starting and that no "
    "other program is connected to it, then retry."
)


class ExchangeError(Exception):
    """What an instrument did wrong, worded to follow its name: "did not answer…"."""


class SilenceError(ExchangeError):
    """No reply came in time."""


class DroppedError(ExchangeError):
    """The instrument ended the connection."""


class NotListeningError(DroppedError):
    """It would not start one."""


class RefusalError(ExchangeError):
    """It answered in turn, but not as wanted. The connection is sound, and is kept."""


@contextmanager
def blamed_on(name: str) -> Iterator[None]:
    """Complete the sentence of any `ExchangeError` with the instrument's name."""
    try:
        yield
    except ExchangeError as error:
        raise InstrumentError(f"{name} {error}") from error


def silence(kind: Kind, timeout_s: float, command: str) -> SilenceError:
    asked = f' "{command}"' if command else ""
    return SilenceError(
        f"{SILENT}{asked} within {timeout_s:g} s. {_ADVICE.get(kind, _CHECK)}, then retry."
    )


def dropped() -> DroppedError:
    return DroppedError(
        "closed the connection. Check its cable, and that it has not restarted, then retry."
    )


@contextmanager
def in_plain_words(kind: Kind, timeout_s: float, command: str = "") -> Iterator[None]:
    """Wraps calls into pyvisa, whose backends raise OSError, ValueError and bare Exception."""
    start = time.monotonic()
    try:
        yield
    except (WavebenchError, ExchangeError):
        raise
    except Exception as error:
        from pyvisa.constants import StatusCode

        code = getattr(error, "error_code", None)
        # pyvisa-py calls a VXI-11 link that has gone silent an I/O error.
        late = code == StatusCode.error_io and time.monotonic() - start >= timeout_s
        if late or code == StatusCode.error_timeout or isinstance(error, TimeoutError):
            raise silence(kind, timeout_s, command) from error
        raise _translated(error, kind) from error


def _translated(error: Exception, kind: Kind) -> ExchangeError:
    from pyvisa.constants import StatusCode

    code, check = getattr(error, "error_code", None), _ADVICE.get(kind, _CHECK)
    reason = " ".join(str(error).split()).rstrip(".") or type(error).__name__
    if isinstance(error, ConnectionRefusedError):
        return NotListeningError(f"refused the connection. {_REFUSED}")
    if reason.endswith((str(int(StatusCode.error_timeout)), "error_timeout")):
        # pyvisa-py gives a connection's timeout as a bare number.
        return NotListeningError(f"refused the connection, or is not on the network. {_REFUSED}")
    if isinstance(error, ConnectionError) or code == StatusCode.error_connection_lost:
        return dropped()
    unsupported = code == StatusCode.error_invalid_resource_name or isinstance(
        error, ValueError | NameError
    )
    if kind in _NEEDS and unsupported:
        return ExchangeError(_NEEDS[kind])
    if code in (StatusCode.error_resource_not_found, StatusCode.error_no_listeners):
        return NotListeningError(f"was not found. {check}, then retry.")
    if code in (StatusCode.error_resource_locked, StatusCode.error_resource_busy):
        return NotListeningError("is in use by another program. Close that program, then retry.")
    return ExchangeError(f"could not be reached ({reason}). {check}, then retry.")
