"""Brings an instrument from whatever state it was left in to the one that its profile declares."""

from collections.abc import Callable, Mapping

from hardware.visa import replies
from hardware.visa.drivers.dialogue import Dialogue, FailedQueryError
from hardware.visa.faults import RefusalError
from hardware.visa.profile import model_of
from hardware.visa.session import Session
from hardware.visa.settings import ABSENT, BY_HAND, UNREAD, Setting, each_of, matches

_HARDWARE_MISSING = -241
_MAY_BE_LACKING_S = 0.8
"""A query that the model lacks is never answered, and one that it has is answered at once."""


def set_up(session: Session, say: Dialogue, check: Callable[[Session], None]) -> dict[str, str]:
    """Gives the instrument's reply for each declared setting that applies to it."""
    errors = say.profile.errors
    # Whatever is queued already is from before; the traffic log keeps it.
    replies.read_errors(session, errors)
    if say.commands("setup"):
        say.send(session, "setup")
        check(session)
    if say.commands("optional_setup"):
        say.send(session, "optional_setup")
        if not _lacks(refused := replies.read_errors(session, errors)):
            raise replies.reported(list(refused))
    found: dict[str, str] = {}
    for name, setting in say.profile.settings.items():
        if setting.holds({**say.fields, "model": model_of(session.identity), **found}):
            found[name] = _settle(session, say, setting, check)
    return found


def still_set(session: Session, say: Dialogue, found: Mapping[str, str]) -> bool:
    """Whether each setting reads as it did. A hand on the front panel may have changed one, so
    those that cannot be asked for are sent again."""
    for name, value in found.items():
        setting = say.profile.settings[name]
        if value in (ABSENT, BY_HAND):
            continue
        if value == UNREAD or not setting.ask:
            session.write(setting.set.format_map(say.fields))
        elif _read(session, say, setting) != value:
            return False
    return True


def read_from_status(status: str, say: Dialogue) -> dict[str, str]:
    """The settings that are single characters of a meter's status message."""
    found = {}
    for name, setting in say.profile.settings.items():
        if setting.character:
            found[name] = reply = status[setting.character - 1 : setting.character]
            if not reply:
                raise replies.garbled(status, "its status message")
            if not matches(reply, setting.expect, say.fields):
                raise _not_ready(setting, _misread(setting, reply, say))
    return found


def _settle(
    session: Session, say: Dialogue, setting: Setting, check: Callable[[Session], None]
) -> str:
    refused: Mapping[str, int] = {}
    if setting.set:
        session.write(setting.set.format_map(say.fields))
        if not (setting.ask or setting.optional):
            check(session)
            return UNREAD
        refused = replies.read_errors(session, say.profile.errors)
        if refused and setting.optional and _lacks(refused):
            return ABSENT
    elif not setting.ask:
        return BY_HAND
    doubtful = setting.optional and not setting.set
    with session.waiting(say.timeout(_MAY_BE_LACKING_S) if doubtful else session.timeout_s):
        reply = _read(session, say, setting) if setting.ask else None
    if reply is None:
        if setting.set and not refused:
            return UNREAD
        if setting.optional and not refused:
            return ABSENT
        problem = "cannot be set" if setting.set else "cannot be read"
    elif not setting.expect or matches(reply, setting.expect, say.fields):
        return reply  # Even if it would not be set, it is right.
    else:
        problem = _misread(setting, reply, say)
    said = f", and it reported {' and '.join(refused)}" if refused else ""
    raise _not_ready(setting, problem + said)


def _misread(setting: Setting, reply: str, say: Dialogue) -> str:
    wanted = each_of(setting.expect)[0].format_map(say.fields).strip("*,")
    return f'reads "{reply}" where {wanted} is needed'


def _not_ready(setting: Setting, problem: str) -> RefusalError:
    return RefusalError(f'is not ready: its setting "{setting.label}" {problem}. {setting.remedy}')


def _read(session: Session, say: Dialogue, setting: Setting) -> str | None:
    """None where the instrument says that it has no such query."""
    try:
        reply = say.query(session, setting.ask.format_map(say.fields))
    except FailedQueryError as error:
        if _lacks(error.causes):
            return None
        raise
    if not (reply.isascii() and reply.isprintable() and 0 < len(reply) < 100):
        raise replies.garbled(reply, f'its setting "{setting.label}"')
    return reply


def _lacks(errors: Mapping[str, int]) -> bool:
    """Whether these say no more than that the model, or its sensor, has no such feature."""
    return all(-200 < code <= -100 or code == _HARDWARE_MISSING for code in errors.values())
