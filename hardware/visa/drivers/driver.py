"""What every driver does: check who is there, set it up, and mind its error queue."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass

from core.records.instruments import InstrumentState
from hardware.visa import replies
from hardware.visa.addresses import Kind
from hardware.visa.drivers.dialogue import Dialogue
from hardware.visa.drivers.set_up import set_up, still_set
from hardware.visa.faults import ExchangeError, blamed_on
from hardware.visa.link import Link
from hardware.visa.options import Value, line_of
from hardware.visa.profile import Profile
from hardware.visa.session import Session
from hardware.visa.settings import BY_HAND
from hardware.visa.traffic import printable

SIMULATED_MARK = "SIMULATED"
"""In the identity reply of every instrument that `wavebench simulate` serves."""


@dataclass(frozen=True)
class Binding:
    """One channel of one instrument, as a bench assigns it."""

    label: str
    link: Link
    profile: Profile
    channel: str
    options: Mapping[str, Value]


@dataclass(frozen=True)
class Sample:
    """One reading, taken to show that an instrument works."""

    value: float
    unit: str
    remark: str = ""


class Driver:
    def __init__(self, binding: Binding) -> None:
        self._label = binding.label
        self._link = binding.link
        self._profile = profile = binding.profile
        self._channel = binding.channel
        self._options = binding.options
        self._connection = profile.connection.model_copy(update=line_of(binding.options))
        self._say = Dialogue(profile, binding.options, binding.channel)
        self._found: Mapping[str, str] = {}
        """Its last reply for each declared setting."""
        self.reply = ""
        """Its answer when first asked who it is."""

    @property
    def identity(self) -> str:
        channel = f", channel {self._channel}" if len(self._profile.channels) > 1 else ""
        return f"{self.reply or self._profile.title}{channel} at {self._link.address}"

    @property
    def simulated(self) -> bool:
        return SIMULATED_MARK in self.reply.upper()

    @property
    def state(self) -> InstrumentState:
        declared = self._profile.settings
        settings = {declared[n].label: declared[n].shown(v) for n, v in self._found.items()}
        for name, option in self._profile.options.items():
            settings.setdefault(option.label, str(self._options[name]))
        return InstrumentState(identity=self.identity, settings=settings)

    @property
    def left_to_the_eye(self) -> list[str]:
        declared = self._profile.settings
        return [declared[name].label for name, value in self._found.items() if value == BY_HAND]

    def open(self) -> None:
        with self._ready():
            pass

    def close(self) -> None:
        self._link.close()

    def sample(self) -> Sample | None:
        """Never switches RF on, or moves anything in its path."""
        raise NotImplementedError

    @contextmanager
    def _exchange(self) -> Iterator[Session]:
        """An exchange with the right instrument."""
        timeout_s = self._say.timeout(self._connection.timeout_s)
        with (
            self._blamed(),
            self._link.exchange(self._connection, timeout_s, self._opening) as session,
        ):
            yield session

    @contextmanager
    def _ready(self, *, verify: bool = False) -> Iterator[Session]:
        """The same, set up again if it has been reconnected or, with `verify`, meddled with."""
        with self._exchange() as session:
            self._set_up(session, verify=verify)
            yield session

    @contextmanager
    def _blamed(self) -> Iterator[None]:
        with blamed_on(f"{self._label} at {self._link.address}"):
            yield

    def _opening(self, session: Session) -> None:
        self._greet(session)
        self._identify(session)

    def _greet(self, session: Session) -> None:
        if not session.identity:
            if self._link.address.kind is Kind.SERIAL:
                self._say.send(session, "connect_serial")
            self._say.send(session, "connect")

    def _identify(self, session: Session) -> None:
        if not self._profile.commands.get("identify"):
            return
        reply = session.identity or self._say.ask(session, "identify", explain=False)
        if not (reply.isascii() and reply.isprintable() and reply):
            raise replies.garbled(reply, "its identity")
        if not self._profile.fit(reply):
            raise ExchangeError(
                f'is the wrong instrument: it says that it is "{printable(reply, 100)}", and the '
                f'profile is "{self._profile.title}". Correct the address or the profile on the '
                "Benches page, or connect the right instrument and retry."
            )
        if self.reply not in ("", reply):
            raise ExchangeError(
                f'is the wrong instrument: it was "{self.reply}", and is now "{reply}". '
                "Connect the first one again and retry."
            )
        self.reply = session.identity = reply

    def _set_up(self, session: Session, *, verify: bool) -> bool:
        """Whether it had to be done."""
        wanted = self._say.whole_set_up
        needed = session.settings.get(self._slot("setup")) != wanted or (
            verify and not still_set(session, self._say, session.found[self._channel])
        )
        if needed:
            self._forget(session)
            session.found[self._channel] = set_up(session, self._say, self._check)
            session.settings[self._slot("setup")] = wanted
            session.farewell[self._channel] = self._say.commands("release")
        self._found = session.found[self._channel]
        return needed

    def _forget(self, session: Session, setting: str = "") -> None:
        for slot in [slot for slot in session.settings if slot.startswith(self._slot(setting))]:
            del session.settings[slot]

    def _ensure(self, session: Session, setting: str, name: str, **arguments: Value) -> None:
        """Send a setting's commands, unless they are the last that this channel had for it."""
        commands = self._say.commands(name, **arguments)
        if commands and session.settings.get(self._slot(setting)) != commands:
            self._say.send(session, name, **arguments)
            self._check(session)
            session.settings[self._slot(setting)] = commands

    def _slot(self, setting: str) -> str:
        return f"{self._channel}/{setting}"

    def _check(self, session: Session) -> None:
        if found := replies.read_errors(session, self._profile.errors):
            raise replies.reported(list(found))


def frequency_arguments(frequency_hz: float) -> dict[str, Value]:
    # Twelve digits keep a hertz at 100 GHz, and drop the tail that binary arithmetic leaves.
    rounded = float(f"{frequency_hz:.12g}")
    return {"frequency_hz": rounded, "frequency_ghz": rounded / 1e9}
