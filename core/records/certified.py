"""Gives an entry of the register the identity and traceability of an imported certificate."""

from collections.abc import Sequence
from typing import Any

from core.errors import InputError
from core.records.equipment import CalibrationPoint, Equipment, Link
from core.records.origin import Origin


def check_origin(origin: Origin, entry: Equipment, *, is_new: bool) -> None:
    """Raises InputError if the certificate's results must not go into this entry."""
    if origin.simulated and not (entry.simulated or is_new):
        raise InputError(f"A simulated certificate cannot go into {entry.name}. Make a new entry.")
    if origin.draft and not origin.simulated:
        raise InputError(
            "This certificate is a draft, which nobody vouches for. Import it once it is issued."
        )
    serials = {"".join(filter(str.isalnum, s)).casefold() for s in (origin.serial, entry.serial)}
    if len(serials - {""}) > 1:
        raise InputError(
            f"The certificate is for serial number {origin.serial}, and this entry is "
            f"{entry.serial}. Import the right certificate, or correct the serial number."
        )


def certified(entry: Equipment, origin: Origin, kept: Sequence[CalibrationPoint]) -> Equipment:
    """`kept` are the older values that stay beside the certificate's."""
    number = "" if origin.draft else origin.number
    name = entry.name or origin.item or origin.model
    by = f", calibrated by {origin.laboratory}" if origin.laboratory else ""
    own = Link(
        name=f"{name or 'The item'}{by}",
        serial=origin.serial,
        certificate=number,
        traceable=origin.traceable,
    )
    chain = (own, *origin.standards, *(entry.chain if kept else ()))
    changes: dict[str, Any] = {
        "name": name,
        **{
            key: getattr(entry, key) or getattr(origin, key) for key in ("maker", "model", "serial")
        },
        "chain": tuple(dict.fromkeys(chain)),
        "simulated": entry.simulated or origin.simulated,
    }
    # A reflection does not renew the certificate behind a factor that stays.
    if all(point.factor is None for point in kept):
        changes |= {"certificate": number, "due": origin.due}
    return entry.model_copy(update=changes)
