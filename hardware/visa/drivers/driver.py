"""What every driver does: check who is there, set it up, and mind its error queue."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass

from hardware.visa import replies
from hardware.visa.faults import ExchangeError, blamed_on
from hardware.visa.link import Link, Session
from hardware.visa.options import Value
from hardware.visa.profile import Profile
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
        self._profile = binding.profile
        self._channel = binding.channel
        self._options = binding.options
        self._fields = {**binding.options, **binding.profile.channels.get(binding.channel, {})}
        self.reply = ""
        """Its answer when first asked who it is."""

    @property
    def identity(self) -> str:
        channel = f", channel {self._channel}" if len(self._profile.channels) > 1 else ""
        return f"{self.reply or self._profile.title}{channel} at {self._link.address}"

    @property
    def simulated(self) -> bool:
        return SIMULATED_MARK in self.reply.upper()

    def open(self) -> None:
        with self._ready():
            pass

    def close(self) -> None:
        self._link.close()

    def sample(self) -> Sample | None:
        """Never switches RF on, or moves anything in its path."""
        raise NotImplementedError

    @contextmanager
    def _exchange(self, timeout_s: float | None = None) -> Iterator[Session]:
        connection = self._profile.connection
        with (
            blamed_on(f"{self._label} at {self._link.address}"),
            self._link.exchange(
                connection, timeout_s or self._timeout(connection.timeout_s)
            ) as session,
        ):
            yield session

    @contextmanager
    def _ready(self) -> Iterator[Session]:
        """An exchange with the right instrument, set up again if it has been reconnected."""
        with self._exchange() as session:
            self._identify(session)
            self._set_up(session)
            yield session

    def _timeout(self, profile_s: float) -> float:
        return float(self._options["timeout_s"] or profile_s)

    def _identify(self, session: Session) -> None:
        if not self._profile.commands.get("identify"):
            return
        session.identity = reply = session.identity or self._ask(session, "identify")
        if not (reply.isascii() and reply.isprintable() and reply):
            raise replies.garbled(reply, "its identity")
        if not self._profile.recognises(reply):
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
        self.reply = reply

    def _set_up(self, session: Session) -> None:
        commands = self._commands("setup") + self._commands("optional_setup")
        if session.settings.get(self._slot("setup")) == commands:
            return
        # Whatever is queued already is from before this connection; the traffic log keeps it.
        replies.read_errors(session, self._profile.errors)
        self._send(session, "setup")
        self._check(session)
        if self._commands("optional_setup"):
            self._send(session, "optional_setup")
            found = replies.read_errors(session, self._profile.errors)
            # A model that lacks the feature, or the hardware for it, cannot have it switched on.
            if real := [t for t, code in found.items() if not (-200 < code < -99 or code == -241)]:
                raise replies.reported(real)
        for slot in [slot for slot in session.settings if slot.startswith(self._slot(""))]:
            del session.settings[slot]
        session.settings[self._slot("setup")] = commands
        session.farewell[self._channel] = self._commands("release")

    def _ensure(self, session: Session, setting: str, name: str, **arguments: Value) -> None:
        """Send a setting's commands, unless they are the last that this channel had for it."""
        commands = self._commands(name, **arguments)
        if commands and session.settings.get(self._slot(setting)) != commands:
            self._send(session, name, **arguments)
            self._check(session)
            session.settings[self._slot(setting)] = commands

    def _slot(self, setting: str) -> str:
        return f"{self._channel}/{setting}"

    def _commands(self, name: str, **arguments: Value) -> tuple[str, ...]:
        templates = self._profile.commands.get(name, ())
        return tuple(template.format_map(self._fields | arguments) for template in templates)

    def _send(self, session: Session, name: str, **arguments: Value) -> None:
        _send_all(session, self._commands(name, **arguments))

    def _ask(self, session: Session, name: str, **arguments: Value) -> str:
        """The reply to the last command of a list."""
        *before, question = self._commands(name, **arguments)
        _send_all(session, tuple(before))
        return session.ask(question)

    def _check(self, session: Session) -> None:
        if found := replies.read_errors(session, self._profile.errors):
            raise replies.reported(list(found))


def _send_all(session: Session, commands: tuple[str, ...]) -> None:
    for command in commands:
        if "?" not in command:
            session.write(command)
        elif (reply := session.ask(command)) not in ("1", "+1") and command.endswith("*OPC?"):
            raise replies.garbled(reply, 'the 1 that means "finished"')


def frequency_arguments(frequency_hz: float) -> dict[str, Value]:
    # Twelve digits keep a hertz at 100 GHz, and drop the tail that binary arithmetic leaves.
    rounded = float(f"{frequency_hz:.12g}")
    return {"frequency_hz": rounded, "frequency_ghz": rounded / 1e9}
