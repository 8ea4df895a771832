"""The fields of a form. Their keys are unique within a procedure, and records keep them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from core.errors import InputError
from core.quantities import parse
from core.quantities.kinds import Kind, understood
from core.quantities.limit import parse_limit
from core.quantities.reflection import parse_reflection
from core.records.equipment import EquipmentKind

When = tuple[str, tuple[str, ...]] | None
_SIZES: dict[Kind, Callable[[str], float]] = {
    Kind.POWER: parse.parse_power,
    Kind.RESISTANCE: parse.parse_resistance,
    Kind.DECIBELS: parse.parse_decibels,
    Kind.LENGTH: parse.parse_length,
    Kind.NUMBER: parse.parse_number,
    Kind.FRACTION: parse.parse_fraction,
    Kind.REFLECTION: lambda text: parse_reflection(text).magnitude,
}


@dataclass(frozen=True, kw_only=True)
class Field:
    key: str
    label: str
    default: str = ""
    required: bool = True
    help: str = ""
    when: When = None
    """Shown only while an earlier field of the same form is shown and has one of these answers."""


@dataclass(frozen=True, kw_only=True)
class Entry(Field):
    kind: Kind = Kind.TEXT
    within: tuple[str, str] | None = None
    """The least and the greatest answer, as they would be typed; of a reflection, the magnitude."""
    limit_of: tuple[str, str] | None = None
    """For a limit: the unit of what it limits ("" for a ratio), and an example."""

    def require_valid(self, text: str) -> None:
        understood(self.kind, text)
        if self.within is not None:
            low, high = self.within
            size = _SIZES[self.kind]
            if self.kind is Kind.POWER:
                # Far too much is most likely "MW" for "mW", which this says.
                parse.parse_power(text, maximum_w=1e3 * size(high))
            if not size(low) <= size(text) <= size(high):
                raise InputError(f"Give a value from {low} to {high}.")
        if self.limit_of is not None:
            try:
                if (
                    parse_limit(text).half_width(1.0, self.limit_of[0]) >= 1
                    and not self.limit_of[0]
                ):
                    raise InputError("That is 100 % or more.")
            except InputError as error:
                raise InputError(f'{error} It should read like "{self.limit_of[1]}".') from None


@dataclass(frozen=True, kw_only=True)
class Choice(Field):
    options: Mapping[str, str]
    """The label of each answer. With no default, the technician must choose."""


@dataclass(frozen=True, kw_only=True)
class Pick(Field):
    """An entry of the register; `Attempt.equipment` gets a copy."""

    kind: EquipmentKind
    missed: bool = True
    """Whether the result lacks a limit if an optional one is not picked."""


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


def repeats_field(default: int, when: When = None) -> Choice:
    return Choice(
        key="repeats",
        label="Repeats of each reading",
        options={str(number): str(number) for number in range(1, 31)},
        default=str(default),
        help="With two or more, their scatter enters the uncertainty and shows up a drift.",
        when=when,
    )


def optional_pick(key: str, label: str, kind: EquipmentKind, gives: str, when: When = None) -> Pick:
    why = f"Its entry gives {gives}."
    return Pick(key=key, label=label, kind=kind, required=False, help=why, when=when)


def optional_limit(
    key: str, label: str, example: str, why: str = "", *, unit: str = "", when: When = None
) -> Entry:
    return Entry(
        key=key,
        label=label,
        kind=Kind.LIMIT,
        required=False,
        help=why,
        limit_of=(unit, example),
        when=when,
    )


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
    optional_limit(
        "harmonics",
        "Error from harmonics, at most",
        "0.05 %",
        "A harmonic 30 dB down is 0.1 % of the power, and a sidearm may favour it several times "
        "over. If this is empty, the certificate says that a filter is taken to remove them.",
    ),
    optional_limit(
        "connection",
        "A connection repeats within",
        "0.002 dB",
        "If this is empty, the certificate says that it is not included.",
    ),
)
"""Each has the key of its limit in a worksheet."""
