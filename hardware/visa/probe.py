"""Identifies an instrument and takes one reading, without switching RF on."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from core.errors import InstrumentError
from core.procedure.roles import Role
from core.records.bench import Assignment, Served
from core.records.instruments import InstrumentState
from hardware.visa.addresses import Kind, parse_address
from hardware.visa.catalogue import Catalogue
from hardware.visa.drivers.driver import Driver, Sample
from hardware.visa.drivers.switch import SwitchedDetector
from hardware.visa.faults import ExchangeError, SilenceError, blamed_on
from hardware.visa.instruments import VisaInstruments
from hardware.visa.link import Link, link_to
from hardware.visa.options import line_of, line_options, parse_options
from hardware.visa.profile import Connection, Profile
from hardware.visa.replies import garbled
from hardware.visa.session import Session
from hardware.visa.traffic import printable
from hardware.visa.wire import Line

_OLD_DIALECT_TIMEOUT_S = 1.5
_ENDINGS = {"ending", "reply_ending"}


@dataclass(frozen=True)
class Probed:
    identity: str
    profile: str
    title: str
    simulated: bool
    sample: Sample | None
    """None for an instrument that only listens."""
    state: InstrumentState

    @property
    def reading_text(self) -> str:
        if self.sample is None:
            return "none: this instrument only listens, so nothing shows that it is there."
        text = f"{self.sample.value:.6g} {self.sample.unit}".strip()
        if self.simulated:
            text += " (SIMULATED)"
        return f"{text}. {self.sample.remark}".strip()


def probe_assignment(
    library: str, profile_folder: Path | None, role: Role, assignment: Assignment
) -> Probed:
    """Try an instrument as a bench has it set up."""
    instruments = VisaInstruments(library, profile_folder)
    try:
        instrument = instruments.make(role, assignment)
        assert isinstance(instrument, Driver | SwitchedDetector)
        sample = instrument.sample()
    finally:
        instruments.close()
    title = Catalogue(profile_folder).get(assignment.profile).title
    driver = instrument if isinstance(instrument, Driver) else instrument.detector
    return Probed(driver.reply, assignment.profile, title, driver.simulated, sample, driver.state)


def probe_address(
    library: str,
    profile_folder: Path | None,
    address: str,
    channel: str = "",
    profile: str = "",
    line: Mapping[str, str] | None = None,
) -> Probed:
    """Try whatever is at an address, with the profile that recognises it unless one is named.

    `line` has any of the options that set a serial port or the reply ending.
    """
    catalogue, options = Catalogue(profile_folder), dict(line or {})
    parse_options(line_options(Connection()), options)
    link = link_to(library, parse_address(address))
    try:
        name = profile or _recognise(link, options, catalogue)
        role = Role("probed", catalogue.get(name).serves[0], "The instrument")
        assignment = Assignment(
            served=Served.VISA, address=address, profile=name, channel=channel, options=options
        )
        return probe_assignment(library, profile_folder, role, assignment)
    finally:
        link.close()


def _recognise(link: Link, line: Mapping[str, str], catalogue: Catalogue) -> str:
    profiles, problems = catalogue.survey()
    with blamed_on(f"The instrument at {link.address}"):
        identity = _identity(link, line, profiles)
    if suited := [n for n, each in profiles.items() if each.fit(identity) and not each.generic]:
        return max(suited, key=lambda name: (name in catalogue.own, profiles[name].fit(identity)))
    raise InstrumentError(
        f'The instrument at {link.address} says that it is "{printable(identity, 100)}", which '
        "no profile recognises. Check the address, try the profile scpi-generator or "
        "scpi-power-meter, or add a profile for this model."
        + "".join(f" {problem}" for problem in problems)
    )


def _identity(link: Link, line: Mapping[str, str], profiles: dict[str, Profile]) -> str:
    """Ask in each dialect until one is answered."""
    failures: list[ExchangeError] = []
    for connection, commands in _dialects(link, line, profiles):

        def ask(session: Session, commands: tuple[str, ...] = commands) -> None:
            for command in commands[:-1]:
                session.write(command)
            session.identity = session.ask(commands[-1])

        try:
            timeout_s = _OLD_DIALECT_TIMEOUT_S if failures else connection.timeout_s
            with link.exchange(connection, timeout_s, ask) as session:
                reply, session.identity = session.identity, ""
                if reply.isascii() and reply.isprintable() and re.search("[A-Za-z]{2}", reply):
                    return reply
                # A meter that doesn't know the question may send its reading instead.
                failures.append(garbled(reply, "its identity"))
        except SilenceError as error:
            failures.append(error)
    raise failures[0]


def _dialects(
    link: Link, line: Mapping[str, str], profiles: dict[str, Profile]
) -> list[tuple[Connection, tuple[str, ...]]]:
    serial = link.address.kind is Kind.SERIAL
    ways: dict[tuple[Connection, tuple[str, ...]], None] = {}
    for profile in (None, *profiles.values()):
        own = profile.connection if profile else Connection()
        commands = profile.commands if profile else {"identify": ("*IDN?",)}
        if not commands.get("identify"):
            continue
        fields = own.model_dump(include={*Line.model_fields, "ending"} if serial else _ENDINGS)
        # No device clear: it would preset a 438A.
        connection = Connection(**fields | line_of(line), device_clear=False)
        greeting = commands.get("connect_serial", ()) if serial else ()
        ways[connection, (*greeting, *commands["identify"])] = None
    # Those that send nothing but the question go first.
    return sorted(ways, key=lambda way: len(way[1]))
