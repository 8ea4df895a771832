"""A profile's commands, filled in for one channel and spoken over a session."""

from collections.abc import Mapping, Sequence

from hardware.visa import replies
from hardware.visa.faults import RefusalError, SilenceError
from hardware.visa.options import Value
from hardware.visa.profile import Profile
from hardware.visa.session import Session

PROMPT_S = 1.5
"""Enough for a reply that needs no measurement."""


class FailedQueryError(RefusalError):
    """A query went unanswered, and the instrument has said why."""

    def __init__(self, causes: Mapping[str, int]) -> None:
        super().__init__(str(replies.reported(list(causes))))
        self.causes = causes


class Dialogue:
    def __init__(self, profile: Profile, options: Mapping[str, Value], channel: str) -> None:
        self.profile = profile
        self.fields = {**options, **profile.channels.get(channel, {})}
        declared = (each.set.format_map(self.fields) for each in profile.settings.values())
        self.whole_set_up = (*self.commands("setup"), *self.commands("optional_setup"), *declared)

    def timeout(self, profile_s: float) -> float:
        """The bench's own timeout replaces all of the profile's."""
        return float(self.fields["timeout_s"] or profile_s)

    def commands(self, name: str, **arguments: Value) -> tuple[str, ...]:
        templates = self.profile.commands.get(name, ())
        return tuple(template.format_map(self.fields | arguments) for template in templates)

    def send(self, session: Session, name: str, **arguments: Value) -> None:
        self._send_all(session, self.commands(name, **arguments))

    def ask(
        self, session: Session, name: str, lines: int = 1, explain: bool = True, **arguments: Value
    ) -> str:
        """The reply to the last command of a list."""
        *before, question = self.commands(name, **arguments)
        self._send_all(session, before)
        return self.query(session, question, lines) if explain else session.ask(question, lines)

    def query(self, session: Session, question: str, lines: int = 1) -> str:
        try:
            return session.ask(question, lines)
        except SilenceError:
            wait_s = min(self.timeout(PROMPT_S), PROMPT_S)
            if causes := replies.cause_of_silence(session, self.profile.errors, wait_s):
                raise FailedQueryError(causes) from None
            raise

    def _send_all(self, session: Session, commands: Sequence[str]) -> None:
        for command in commands:
            if "?" not in command:
                session.write(command)
            elif (reply := self.query(session, command)) not in ("1", "+1") and "OPC?" in command:
                raise replies.garbled(reply, 'the 1 that means "finished"')
