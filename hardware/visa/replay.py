"""Makes a recording's calls again, with today's drivers and the instruments' recorded replies.

A query is answered as it was during that call or, failing that, as it was last answered before.
So a driver may be corrected, and its commands change, without spoiling the recording.
"""

import inspect
from collections import defaultdict, deque
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from core.errors import InputError, InstrumentError
from core.procedure.roles import Role
from hardware.roles import Instrument
from hardware.visa.addresses import Address, parse_address
from hardware.visa.faults import SILENT, ExchangeError, SilenceError
from hardware.visa.instruments import CALLS, VisaInstruments
from hardware.visa.link import Link
from hardware.visa.recording import RecordedCall, RecordedDriver, Recording
from hardware.visa.traffic import FAILED, SENT, SERIAL_POLL, Replies, outcome_text


@dataclass(frozen=True)
class Replayed:
    address: str
    call: str
    recorded: str
    replayed: str

    @property
    def same(self) -> bool:
        return self.recorded == self.replayed


class _Script:
    """Stands in for the wire to one address."""

    def __init__(self) -> None:
        self.usual = Replies()
        self.due: dict[str, deque[tuple[str, str]]] = defaultdict(deque)
        """By command, what followed it each time in this call. "" is the connecting."""
        self._reply: str | None = None

    def write(self, message: bytes, timeout_s: float | None) -> None:
        for command in ("", *message.decode().splitlines()):
            direction, text = self.due[command].popleft() if self.due[command] else ("", "")
            usual = self.usual.to(command) if command else None
            if direction == FAILED:
                raise (SilenceError if text.startswith(SILENT) else ExchangeError)(text)
            self._reply = text if direction else usual

    def read(self, timeout_s: float, command: str, lines: int = 1) -> bytes:
        if self._reply is None:
            raise SilenceError(f'{SILENT} "{command}" anywhere in the recording.')
        return self._reply.encode("latin-1", "replace")

    def serial_poll(self, timeout_s: float) -> int:
        self.write(SERIAL_POLL.encode(), timeout_s)
        status = self.read(timeout_s, SERIAL_POLL)
        return int(status) if status.isdigit() else 0

    def device_clear(self, timeout_s: float) -> None:
        """Whatever it did shows in the replies."""

    def close(self) -> None:
        """There is nothing to release."""


def replay(recording: Recording, profile_folder: Path | None = None) -> list[Replayed]:
    """Touches no instrument."""
    scripts: dict[str, _Script] = defaultdict(_Script)
    links: dict[str, Link] = {}

    def link_for(_library: str, address: Address) -> Link:
        return links.setdefault(address.text, Link(address, lambda *_: scripts[address.text]))

    instruments = VisaInstruments("", profile_folder, link_for)
    drivers = dict(enumerate(_made(instruments, each) for each in recording.drivers))
    # Until a query has been asked in the recording, its first answer there stands for it.
    for call in reversed(recording.calls):
        _remember(scripts, call)
    for address, replies in recording.earlier.items():
        scripts[address].usual.last |= replies
    outcomes, used = [], set()
    for call in recording.calls:
        if call.driver is not None:
            for script in scripts.values():
                script.due.clear()
            if driver := drivers.get(call.driver):
                assignment = recording.drivers[call.driver].assignment
                address = parse_address(assignment.address).text
                # Its connection has to be as new, or as long established, as it was then.
                if _first_query(call, address) in instruments.identity_queries(assignment):
                    links[address].close()
                elif call.driver not in used and address in recording.earlier:
                    with suppress(InstrumentError):
                        driver.open()
                used.add(call.driver)
            for address, command, direction, text in _answers(call):
                scripts[address].due[command].append((direction, text))
            replayed = _make(call, driver)
            address = recording.drivers[call.driver].assignment.address
            outcomes.append(Replayed(address, _described(call), call.outcome, replayed))
        _remember(scripts, call)
    return outcomes


def _first_query(call: RecordedCall, address: str) -> str:
    return next((asked for at, asked, _, _ in _answers(call) if at == address), "")


def _made(instruments: VisaInstruments, driver: RecordedDriver) -> Instrument:
    assignment = driver.assignment
    if "settling_s" in instruments.options_of(assignment):
        options = assignment.options | {"settling_s": "0"}
        assignment = assignment.model_copy(update={"options": options})
    return instruments.make(Role("replayed", driver.kind, "The instrument"), assignment)


def _answers(call: RecordedCall) -> list[tuple[str, str, str, str]]:
    """The address, the command, and the direction and text of what followed it."""
    found = []
    for address in dict.fromkeys(message[1] for message in call.messages):
        lines = [(way, text) for _, at, way, text in call.messages if at == address]
        for (way, command), (next_way, text) in pairwise([(SENT, ""), *lines]):
            if way == SENT and next_way != SENT:
                found.append((address, command, next_way, text))
    return found


def _remember(scripts: dict[str, _Script], call: RecordedCall) -> None:
    for _, address, direction, text in call.messages:
        scripts[address].usual.hear(direction, text)


def _make(call: RecordedCall, instrument: Instrument | None) -> str:
    method = getattr(instrument, call.name, None) if call.name in CALLS else None
    try:
        inspect.signature(method).bind(*call.arguments, **call.keywords)  # type: ignore[arg-type]
    except TypeError:
        raise InputError(
            f'The recording has a call, "{_described(call)}", that its instrument does not take. '
            "Save it again from the Benches page."
        ) from None
    assert method is not None
    try:
        return outcome_text(method(*call.arguments, **call.keywords))
    except InstrumentError as error:
        return outcome_text(error)


def _described(call: RecordedCall) -> str:
    words = [*map(str, call.arguments), *(f"{k}={v}" for k, v in call.keywords.items())]
    return f"{call.name}({', '.join(words)})"
