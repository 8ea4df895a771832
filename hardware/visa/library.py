"""The VISA library. pyvisa is slow to import, so it loads on first use."""

import threading
from typing import TYPE_CHECKING

from core.errors import InstrumentError

if TYPE_CHECKING:
    from pyvisa import ResourceManager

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
