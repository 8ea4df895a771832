"""Failures of the connection, put in words that a technician can act on."""

from collections.abc import Iterator
from contextlib import contextmanager

from core.errors import InstrumentError, WavebenchError

_CHECK = "Check that it is switched on, and its cable and address"


class ExchangeError(Exception):
    """What an instrument did wrong, worded to follow its name: "did not answer…"."""


class SilenceError(ExchangeError):
    """No reply came in time."""


@contextmanager
def blamed_on(name: str) -> Iterator[None]:
    """Complete the sentence of any `ExchangeError` with the instrument's name."""
    try:
        yield
    except ExchangeError as error:
        raise InstrumentError(f"{name} {error}") from error


@contextmanager
def in_plain_words(timeout_s: float, command: str) -> Iterator[None]:
    """Wraps calls into pyvisa, whose backends raise OSError, ValueError and bare Exception."""
    try:
        yield
    except WavebenchError:
        raise
    except Exception as error:
        raise _translated(error, timeout_s, command) from error


def _translated(error: Exception, timeout_s: float, command: str) -> ExchangeError:
    from pyvisa.constants import StatusCode

    code = getattr(error, "error_code", None)
    if code == StatusCode.error_timeout or isinstance(error, TimeoutError):
        # pyvisa-py reports a socket closed by the instrument as a timeout too.
        asked = f' "{command}"' if command else ""
        return SilenceError(
            f"did not answer{asked} within {timeout_s:g} s, or closed the connection. "
            f"{_CHECK}, then retry."
        )
    if isinstance(error, ConnectionRefusedError):
        return ExchangeError(
            "refused the connection. Check the address and the port, that the instrument has "
            "finished starting and that no other program is connected to it, then retry."
        )
    if isinstance(error, ConnectionError) or code == StatusCode.error_connection_lost:
        return ExchangeError(
            "closed the connection. Check its cable, and that it has not restarted, then retry."
        )
    if code in (StatusCode.error_resource_not_found, StatusCode.error_no_listeners):
        return ExchangeError(f"was not found. {_CHECK}, then retry.")
    if code in (StatusCode.error_resource_locked, StatusCode.error_resource_busy):
        return ExchangeError("is in use by another program. Close that program, then retry.")
    reason = " ".join(str(error).split()).rstrip(".") or type(error).__name__
    return ExchangeError(
        f"could not be reached ({reason}). {_CHECK}, and that the VISA library supports this "
        "interface, then retry."
    )
