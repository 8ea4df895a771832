"""The fields of a form. Their keys are unique within a procedure, and records keep them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from core.quantities.kinds import Kind
from core.records.equipment import EquipmentKind


@dataclass(frozen=True, kw_only=True)
class Field:
    key: str
    label: str
    default: str = ""
    required: bool = True
    help: str = ""
    when: tuple[str, tuple[str, ...]] | None = None
    """Shown only while an earlier field of the same form is shown and has one of these answers."""


@dataclass(frozen=True, kw_only=True)
class Entry(Field):
    kind: Kind = Kind.TEXT


@dataclass(frozen=True, kw_only=True)
class Choice(Field):
    options: Mapping[str, str]
    """The label of each answer. With no default, the technician must choose."""


@dataclass(frozen=True, kw_only=True)
class Pick(Field):
    """An entry of the register; `Attempt.equipment` gets a copy."""

    kind: EquipmentKind


@dataclass(frozen=True, kw_only=True)
class TouchstoneFile(Field):
    """The answer is the file's name; `Attempt.files` gets its cleaned text."""

    ports: int


@dataclass(frozen=True, kw_only=True)
class EarlierRun(Field):
    """A run of the same method in which `steps` were done; `Attempt.earlier` gets a copy."""

    steps: tuple[str, ...]


def frequencies_field(default: str) -> Entry:
    return Entry(
        key="frequencies",
        label="Frequencies",
        kind=Kind.FREQUENCIES,
        default=default,
        help='One, a list, or a range such as "8.5 to 12 GHz step 500 MHz".',
    )


def optional_pick(key: str, label: str, kind: EquipmentKind, gives: str) -> Pick:
    return Pick(key=key, label=label, kind=kind, required=False, help=f"Its entry gives {gives}.")


def shown(fields: Sequence[Field], answers: Mapping[str, str]) -> list[Field]:
    """The fields that these answers call for."""
    visible: dict[str, Field] = {}
    for field in fields:
        if field.when is None or (
            field.when[0] in visible and answers.get(field.when[0], "") in field.when[1]
        ):
            visible[field.key] = field
    return list(visible.values())


IMPERFECTIONS = (
    Entry(
        key="harmonics",
        label="Error from harmonics, at most",
        kind=Kind.LIMIT,
        required=False,
        help='Such as "0.05 %". A harmonic 30 dB down is 0.1 % of the power, and a sidearm may '
        "favour it several times over. If this is empty, the certificate says that a low-pass "
        "filter is taken to remove them.",
    ),
    Entry(
        key="connection",
        label="A connection repeats within",
        kind=Kind.LIMIT,
        required=False,
        help='Such as "0.002 dB". If this is empty, the certificate says that it is not included.',
    ),
)
"""Each has the key of its limit in a worksheet."""
