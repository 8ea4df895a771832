"""A saved bench: what serves each role."""

from enum import StrEnum

from core.model import Model

THERMOMETER_ROLE = "thermometer"


class Served(StrEnum):
    VISA = "visa"
    TYPED = "typed"
    VIRTUAL = "virtual"


class Assignment(Model):
    """What serves one role."""

    served: Served
    address: str = ""
    profile: str = ""
    channel: str = ""
    options: dict[str, str] = {}
    """Settings that the profile asks for, as typed, such as a bridge's resistance."""


class BenchSetup(Model):
    """A named bench. Roles that are not listed are served as `otherwise` says."""

    name: str
    roles: dict[str, Assignment] = {}
    otherwise: Served = Served.TYPED
    visa_library: str = ""
    amplifier_gain_db: float = 0.0
    """From the generator's output to the input of the set-up, at its greatest."""
    level_limit_dbm: float | None = None
    """The generator is never set above this."""
    lowest_level_dbm: float | None = None
    """The least that the generator can give, where that is above the foot of the guard's ramp."""
    simulator_address: str = ""
    """Where `wavebench simulate` serves its cables and tuners, on a bench that uses it."""

    def assignment(self, role: str) -> Assignment:
        return self.roles.get(role, self.unlisted(role))

    def unlisted(self, role: str) -> Assignment:
        # There is no virtual thermometer: the conditions of a run are measured or typed.
        return Assignment(served=Served.TYPED if role == THERMOMETER_ROLE else self.otherwise)


VIRTUAL_BENCH = BenchSetup(name="Virtual bench", otherwise=Served.VIRTUAL)
TYPED_BENCH = BenchSetup(name="Typed readings", otherwise=Served.TYPED)
