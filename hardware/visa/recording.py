"""A saved traffic log: each call made to a driver, with its messages and its outcome."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Literal

from pydantic import ValidationError

from core.errors import InputError
from core.model import Model
from core.procedure.roles import RoleKind
from core.records.bench import Assignment
from core.version import VERSION
from hardware.visa.traffic import CALLED, Call, Caller, Message

Argument = bool | int | float


class RecordedDriver(Model):
    kind: RoleKind
    assignment: Assignment


class RecordedCall(Model):
    driver: int | None = None
    """Its place in `drivers`. None for messages outside any call, such as those of closing."""
    name: str = ""
    arguments: tuple[Argument, ...] = ()
    keywords: dict[str, Argument] = {}
    outcome: str = ""
    messages: tuple[tuple[float, str, str, str], ...]
    """Seconds since the epoch, the address, the direction and the text."""


class Recording(Model):
    format: Literal["wavebench-traffic"] = "wavebench-traffic"
    version: Literal[1] = 1
    software: str = VERSION
    earlier: dict[str, dict[str, str]] = {}
    """By address, the last reply to each query from before the log begins."""
    drivers: tuple[RecordedDriver, ...]
    calls: tuple[RecordedCall, ...]


class _Holder(Model, extra="ignore"):
    """A bench check's report."""

    traffic: Recording


def record(
    messages: Sequence[Message], earlier: Mapping[str, dict[str, str]] | None = None
) -> Recording:
    callers: dict[Caller, int] = {}
    groups: dict[Call | int, list[Message]] = {}
    for message in messages:
        groups.setdefault(message.call or message.number, []).append(message)
    calls = []
    for call, group in groups.items():
        lines = tuple(
            (round(m.time_s, 3), m.address, m.direction, m.whole)
            for m in group
            if m.direction != CALLED
        )
        # One that has not ended, or whose start is no longer held, cannot be made again.
        if isinstance(call, int) or call.outcome is None or group[0].direction != CALLED:
            calls.append(RecordedCall(messages=lines))
            continue
        calls.append(
            RecordedCall(
                driver=callers.setdefault(call.caller, len(callers)),
                name=call.name,
                arguments=call.arguments,
                keywords=call.keywords,
                outcome=call.outcome,
                messages=lines,
            )
        )
    drivers = tuple(RecordedDriver(kind=c.kind, assignment=c.assignment) for c in callers)
    return Recording(earlier=dict(earlier or {}), drivers=drivers, calls=tuple(calls))


def read_recording(path: Path) -> Recording:
    """From a saved traffic log, or a bench check's report."""
    try:
        text = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path} cannot be read ({error.strerror}). Check its name.") from None
    try:
        try:
            return _Holder.model_validate_json(text).traffic
        except ValidationError:
            return Recording.model_validate_json(text)
    except ValidationError as error:
        if any(each["loc"] == ("version",) for each in error.errors()):
            raise InputError(f"{path} is from a newer Wavebench. Update Wavebench.") from None
        raise InputError(
            f"{path} is not a saved traffic log or a bench check's report, or it is damaged. "
            "Save it again from the Benches page."
        ) from None
