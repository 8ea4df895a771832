"""The VISA library and its addresses. pyvisa is slow to import, so it loads on first use."""

import threading
from typing import TYPE_CHECKING

from core.errors import InputError, InstrumentError

if TYPE_CHECKING:
    from pyvisa import ResourceManager

_EXAMPLES = "GPIB0::13::INSTR, TCPIP0::HOST::INSTR or TCPIP0::HOST::5025::SOCKET"
_loading = threading.Lock()


def resource_manager(library: str) -> "ResourceManager":
    """Never close it: pyvisa shares one among all its users, the RF guard included."""
    import pyvisa

    try:
        with _loading:
            return pyvisa.ResourceManager(library)
    except Exception as error:  # Each backend raises its own kinds.
        reason = " ".join(str(error).split()).rstrip(".:")
        raise InstrumentError(
            f'The VISA library "{library or "automatic"}" could not be loaded ({reason}). '
            "Install it, or choose the built-in pyvisa-py (@py)."
        ) from error


def search(library: str) -> list[str]:
    """The addresses that the library can find. Broadcasts on the network: only when asked to."""
    manager = resource_manager(library)
    try:
        return sorted(manager.list_resources())
    except Exception as error:
        raise InstrumentError(
            f"The search failed ({error}). Enter the instrument's address by hand."
        ) from error


def full_address(address: str) -> str:
    """The one spelling of an address, so that two roles on one instrument share its lock."""
    from pyvisa import rname

    text = address.strip()
    if not text:
        raise InputError(f"The address is missing. Enter one such as {_EXAMPLES}.")
    refusal = InputError(f'"{text}" is not a VISA address. Enter one such as {_EXAMPLES}.')
    head, separator, last = text.rpartition("::")
    if last.upper() in ("INSTR", "SOCKET"):
        text = head + separator + last.upper()
    try:
        parsed = rname.parse_resource_name(text)
    except (ValueError, IndexError):
        raise refusal from None
    if isinstance(parsed, rname.TCPIPSocket):
        valid = parsed.port.isdecimal() and 0 < int(parsed.port) < 65536
    elif isinstance(parsed, rname.GPIBInstr):
        valid = parsed.primary_address.isdecimal() and int(parsed.primary_address) <= 30
    elif isinstance(parsed, rname.TCPIPInstr):
        valid = not parsed.lan_device_name.isdecimal()  # A port needs ::SOCKET after it.
    else:
        valid = parsed.resource_class == "INSTR"
    if not valid or not text.isprintable() or " " in text:
        raise refusal
    return str(parsed)
