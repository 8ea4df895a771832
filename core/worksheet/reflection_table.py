"""A worksheet's reflection from a table, such as an analyser's CSV export."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from core.errors import InputError
from core.files.formats import holds_network
from core.files.tables.columns import FACTORS, Column, Role
from core.files.tables.points import calibration_table, guess_choices
from core.files.tables.read import read_tables
from core.files.text import read_bytes
from core.records.calibration import calibration_at
from core.records.equipment import Equipment, EquipmentKind


def reflection_from_table(
    path: Path, frequency_hz: float, limit: object
) -> tuple[dict[str, Any], list[str]] | None:
    """The reflection's keys and the warnings, or None if the file holds a network instead.

    Only questions about the reflection stand in the way. `limit` takes the place of the file's.
    """
    if holds_network(
        read_bytes(path)[:40_000].replace(b"\0", b"").decode("ascii", "ignore"), path.name
    ):
        return None
    unwanted = {*FACTORS, Role.CHECK, Role.FACTOR_LIMIT}
    unwanted |= set() if limit is None else {Role.REFLECTION_LIMIT}
    choices = []
    for choice in guess_choices(read_tables(path)):
        columns = tuple(Column() if c.role in unwanted else c for c in choice.mapping.columns)
        used = choice.used and any(c.role not in (Role.IGNORED, Role.FREQUENCY) for c in columns)
        choices.append(replace(choice, mapping=replace(choice.mapping, columns=columns), used=used))
    if not any(choice.used for choice in choices):
        raise InputError(f"{path.name} holds no reflection. Name a file that does, such as S11.")
    table = calibration_table(choices)
    if table.origin and table.origin.remarks:
        raise InputError(f"{path.name}: {table.origin.remarks[0]} Name an issued certificate.")
    part = Equipment(id="", kind=EquipmentKind.LOAD, name=path.name, points=table.points)
    found = calibration_at(part, frequency_hz)
    limit = found.reflection_limit or None if limit is None else limit
    keys = {"value": found.reflection} | ({} if limit is None else {"limit": limit})
    return keys, [*(f"{path.name}: {warning}" for warning in table.warnings), *found.warnings]
