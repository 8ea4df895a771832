"""S-parameters from a file in any of the analysers' formats, told apart by what it holds."""

from pathlib import Path

from core.errors import InputError
from core.files.citifile import is_citifile, scan_citifile
from core.files.formats import refuse_unread
from core.files.sdatcv import is_sdatcv, scan_sdatcv
from core.files.text import decode, naming, read_bytes
from core.files.touchstone.network import Touchstone
from core.files.touchstone.read import network_from, parse_touchstone


def read_network(path: Path, *, reference_ohm: float | None = 50.0) -> Touchstone:
    """The one network of a Touchstone, CITIfile or sdatcv file."""
    data = read_bytes(path)
    with naming(path.name):
        refuse_unread(data, path.name)
        text = decode(data)
    first, *others = parse_networks(text, path.name, reference_ohm=reference_ohm)
    if others:
        raise InputError(
            f"{path.name} holds {len(others) + 1} separate traces. Export the one that is wanted."
        )
    return first


def parse_networks(text: str, name: str, *, reference_ohm: float | None = 50.0) -> list[Touchstone]:
    if not is_citifile(text) and not is_sdatcv(text):
        return [parse_touchstone(text, name, reference_ohm=reference_ohm)]
    with naming(name):
        scans = scan_citifile(text) if is_citifile(text) else [("", scan_sdatcv(text))]
        return [
            network_from(scan, f"{name}, {label}" if len(scans) > 1 else name, reference_ohm)
            for label, scan in scans
        ]
