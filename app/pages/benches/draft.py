"""A bench while it is being edited, and the checks that it must pass to be saved."""

from contextlib import suppress
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path

from core.errors import InputError
from core.methods.registry import METHODS
from core.procedure.roles import SOURCE, THERMOMETER, Role, RoleKind
from core.records.bench import Assignment, BenchSetup, Served
from hardware.visa.addresses import parse_address
from hardware.visa.instruments import VisaInstruments
from hardware.visa.options import Option

_GAIN = Option(label="The amplifier's gain (dB)", default="0", minimum=-100, maximum=150)
_LIMIT = Option(label="The level limit (dBm)", minimum=-150, maximum=60)
_LOWEST = Option(label="The lowest level (dBm)", minimum=-150, maximum=60)
_LONGEST_NAME = 60


def role_groups() -> dict[str, list[Role]]:
    """The roles under the title of their method, with the source first."""
    groups = {m.title: [role for role in m.roles if role != SOURCE] for m in METHODS}
    return {"Every method": [SOURCE, THERMOMETER], **groups}


def all_roles() -> list[Role]:
    return list(dict.fromkeys(role for roles in role_groups().values() for role in roles))


class RoleError(InputError):
    def __init__(self, message: str, role: Role) -> None:
        super().__init__(message)
        self.role = role


@dataclass
class Draft:
    """Holds text as typed, so that a slip costs nothing."""

    base: BenchSetup
    stored: bool
    name: str
    library: str
    gain: str
    limit: str
    lowest: str
    roles: dict[str, Assignment]

    @classmethod
    def of(cls, bench: BenchSetup, *, stored: bool = True) -> "Draft":
        gain, limit, lowest = (
            "" if value is None else f"{value:.10g}"
            for value in (bench.amplifier_gain_db, bench.level_limit_dbm, bench.lowest_level_dbm)
        )
        roles = dict(bench.roles)
        return cls(bench, stored, bench.name, bench.visa_library, gain, limit, lowest, roles)

    @property
    def unsaved(self) -> bool:
        return self != Draft.of(self.base)

    def assignment(self, role: Role) -> Assignment:
        return self.roles.get(role.name, self.base.unlisted(role.name))

    def assign(self, role: Role, assignment: Assignment) -> None:
        self.roles[role.name] = assignment
        if role.name not in self.base.roles and assignment == self.base.assignment(role.name):
            del self.roles[role.name]

    def checked(self, other_names: list[str], profile_folder: Path) -> BenchSetup:
        name = " ".join(self.name.split())
        if not 0 < len(name) <= _LONGEST_NAME:
            raise InputError(f"Give the bench a name, of up to {_LONGEST_NAME} characters.")
        if name.casefold() in map(str.casefold, other_names):
            raise InputError(f'There is already a bench called "{name}". Choose another name.')
        limit = float(_LIMIT.parse(self.limit)) if self.limit.strip() else None
        lowest = float(_LOWEST.parse(self.lowest)) if self.lowest.strip() else None
        if limit is not None and lowest is not None and lowest > limit:
            raise InputError("The lowest level is above the level limit. Correct one of them.")
        instruments = VisaInstruments(self.library, profile_folder)
        for role in all_roles():
            try:
                if self.assignment(role).served is Served.VISA:
                    instruments.make(role, self.assignment(role))
            except InputError as error:
                raise RoleError(f"{role.label}: {error}", role) from None
        changes = {
            "name": name,
            "roles": dict(self.roles),
            "visa_library": self.library,
            "amplifier_gain_db": float(_GAIN.parse(self.gain)),
            "level_limit_dbm": limit,
            "lowest_level_dbm": lowest,
        }
        return self.base.model_copy(update=changes)

    def cautions(self) -> list[str]:
        """What is allowed, but must not come as a surprise."""
        found = []
        groups = role_groups().values()
        assignments = {role: self.assignment(role) for role in all_roles()}
        if self.base.simulator_address:
            found.append("This bench needs wavebench simulate running. Its runs are SIMULATED.")
        elif any(each.served is Served.VIRTUAL for each in assignments.values()):
            found.append("A run that uses even one virtual role is marked SIMULATED.")
        real = {role: each for role, each in assignments.items() if each.served is Served.VISA}
        bus = _gpib_bus(real[SOURCE].address) if SOURCE in real else ""
        others = [
            address
            for role, each in real.items()
            if role != SOURCE
            for address in (each.address, *(v for k, v in each.options.items() if "address" in k))
        ]
        if bus and bus in map(_gpib_bus, others):
            found.append(
                "The source shares a GPIB bus, where an instrument that hangs can hold up RF OFF "
                "until its timeout. Give the source an interface of its own."
            )
        for roles in groups:
            meters = [role for role in roles if role in real and role.kind is RoleKind.POWER_METER]
            found += [
                f"{one.label} and {other.label} read the same sensor."
                for one, other in combinations(meters, 2)
                if real[one].address and _sensor(real[one]) == _sensor(real[other])
            ]
        return found


def _gpib_bus(address: str) -> str:
    # Parsing loads pyvisa, which is slow, and most addresses cannot be on a bus.
    if any(word in address.upper() for word in ("PIB", "PRLGX")):
        with suppress(InputError):
            return parse_address(address).bus
    return ""


def _sensor(assignment: Assignment) -> tuple[str | None, ...]:
    switch = (assignment.options.get(name) for name in ("switch_address", "switch_position"))
    return (assignment.address.upper(), assignment.channel or "A", *switch)
