"""Instrument addresses: their one spelling, and the kind of connection that each names."""

import re
from dataclasses import dataclass
from enum import Enum, auto

from core.errors import InputError

_EXAMPLES = "GPIB0::13::INSTR, TCPIP0::HOST::INSTR, TCPIP0::HOST::5025::SOCKET or ASRL3::INSTR"
_NRP_Z = re.compile(r"RSNRP::(0x[0-9a-f]{1,4})::([0-9]+)(?:::INSTR)?", re.IGNORECASE)
_PROLOGIX = re.compile(
    r"PRLGX-(?:TCPIP[0-9]*::(?P<host>[^:]+)(?:::(?P<port>[0-9]{3,5}))?"
    r"|ASRL(?:[0-9]*::)?(?:COM)?(?P<device>[^:]+))"
    r"::(?:INTFC|(?P<gpib>[0-9]{1,2})::INSTR)",
    re.IGNORECASE,
)
# The names that Keysight's, Tektronix's and ICS's gateways give their buses, as in gpib0,19.
_GATEWAY = re.compile(r"((?:gpib|hpib)[0-9]*),", re.IGNORECASE)


class Kind(Enum):
    SOCKET = auto()
    SERIAL = auto()
    VXI11 = auto()
    HISLIP = auto()
    GPIB = auto()
    USB = auto()
    PROLOGIX = auto()
    NRP_Z = auto()
    OTHER = auto()


@dataclass(frozen=True)
class Address:
    text: str
    kind: Kind
    bus: str = ""
    """The GPIB bus that it is on, however that is reached."""
    adapter: "Address | None" = None
    """The socket or serial port of its Prologix adapter."""
    gpib: int | None = None
    """Behind that adapter; None for whichever instrument the adapter is set to."""

    def __str__(self) -> str:
        return self.text


def parse_address(typed: str) -> Address:
    """Two spellings of one address give equal results, so that two roles share its lock."""
    text = typed.strip()
    if not text:
        raise InputError(f"The address is missing. Enter one such as {_EXAMPLES}.")
    address = None
    if text.isprintable() and " " not in text:
        if sensor := _NRP_Z.fullmatch(text):
            address = Address(f"RSNRP::{sensor[1].lower()}::{sensor[2]}::INSTR", Kind.NRP_Z)
        else:
            address = _prologix(text) if text.upper().startswith("PRLGX") else _standard(text)
    if address is None:
        raise InputError(f'"{text}" is not a VISA address. Enter one such as {_EXAMPLES}.')
    return address


def _prologix(text: str) -> Address | None:
    if not (found := _PROLOGIX.fullmatch(text)):
        return None
    if found["host"]:
        place = f"TCPIP0::{found['host']}::{found['port'] or 1234}"
        adapter = _standard(f"{place}::SOCKET")
    else:
        place = f"ASRL::{found['device']}"
        adapter = _standard(f"ASRL{found['device']}::INSTR")
    gpib = int(found["gpib"]) if found["gpib"] else None
    if adapter is None or (gpib or 0) > 30:
        return None
    ending = "INTFC" if gpib is None else f"{gpib}::INSTR"
    return Address(f"PRLGX-{place}::{ending}", Kind.PROLOGIX, place.casefold(), adapter, gpib)


def _standard(text: str) -> Address | None:
    from pyvisa import rname

    head, separator, last = text.rpartition("::")
    if last.upper() in ("INSTR", "SOCKET"):
        text = head + separator + last.upper()
    try:
        parsed = rname.parse_resource_name(text)
    except (ValueError, IndexError):
        return None
    text = str(parsed)
    if isinstance(parsed, rname.TCPIPSocket):
        valid = parsed.port.isdecimal() and 0 < int(parsed.port) < 65536
        return Address(text, Kind.SOCKET) if valid else None
    if isinstance(parsed, rname.GPIBInstr):
        valid = parsed.primary_address.isdecimal() and int(parsed.primary_address) <= 30
        return Address(text, Kind.GPIB, f"gpib{parsed.board}") if valid else None
    if isinstance(parsed, rname.TCPIPInstr):
        device = parsed.lan_device_name.lower()
        if device.isdecimal():  # A port needs ::SOCKET after it.
            return None
        gateway = _GATEWAY.match(device)
        bus = f"{parsed.host_address.casefold()} {gateway[1]}" if gateway else ""
        return Address(text, Kind.HISLIP if device.startswith("hislip") else Kind.VXI11, bus)
    kinds = {rname.ASRLInstr: Kind.SERIAL, rname.USBInstr: Kind.USB}
    kind = next((kind for type_, kind in kinds.items() if isinstance(parsed, type_)), Kind.OTHER)
    return Address(text, kind) if parsed.resource_class == "INSTR" else None
