"""Identifies an instrument and takes one reading, without switching RF on."""

import re
from dataclasses import dataclass
from pathlib import Path

from core.errors import InstrumentError
from core.procedure.roles import Role
from core.records.bench import Assignment, Served
from hardware.visa.catalogue import Catalogue
from hardware.visa.drivers.driver import Driver, Sample
from hardware.visa.drivers.switch import SwitchedDetector
from hardware.visa.faults import ExchangeError, SilenceError, blamed_on
from hardware.visa.instruments import VisaInstruments
from hardware.visa.library import full_address
from hardware.visa.link import Link, link_to
from hardware.visa.profile import Connection, Profile
from hardware.visa.replies import garbled
from hardware.visa.traffic import printable

_OLD_DIALECT_TIMEOUT_S = 1.5


@dataclass(frozen=True)
class Probed:
    identity: str
    profile: str
    title: str
    simulated: bool
    sample: Sample | None
    """None for an instrument that only listens."""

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
        if isinstance(instrument, SwitchedDetector):
            instrument.open()
            instrument = instrument.detector
        assert isinstance(instrument, Driver)
        sample = instrument.sample()
    finally:
        instruments.close()
    title = Catalogue(profile_folder).get(assignment.profile).title
    return Probed(instrument.reply, assignment.profile, title, instrument.simulated, sample)


def probe_address(
    library: str, profile_folder: Path | None, address: str, channel: str = "", profile: str = ""
) -> Probed:
    """Try whatever is at an address, with the profile that recognises it unless one is named."""
    catalogue = Catalogue(profile_folder)
    link = link_to(library, full_address(address))
    try:
        name = profile or _recognise(link, *catalogue.survey())
        role = Role("probed", catalogue.get(name).serves[0], "The instrument")
        assignment = Assignment(served=Served.VISA, address=address, profile=name, channel=channel)
        return probe_assignment(library, profile_folder, role, assignment)
    finally:
        link.close()


def _recognise(link: Link, profiles: dict[str, Profile], problems: list[str]) -> str:
    with blamed_on(f"The instrument at {link.address}"):
        identity = _identity(link, profiles)
    for name, profile in profiles.items():
        if profile.recognises(identity):
            return name
    raise InstrumentError(
        f'The instrument at {link.address} says that it is "{printable(identity, 100)}", which '
        "no profile recognises. Check the address, or add a profile for this model."
        + "".join(f" {problem}" for problem in problems)
    )


def _identity(link: Link, profiles: dict[str, Profile]) -> str:
    """Ask in each dialect until one is answered. No device clear: it would preset a 438A."""
    connection = Connection(device_clear=False)
    dialects = dict.fromkeys(
        [("*IDN?",), *(profile.commands.get("identify", ()) for profile in profiles.values())]
    )
    failures: list[ExchangeError] = []
    for *before, question in filter(None, dialects):
        try:
            timeout_s = _OLD_DIALECT_TIMEOUT_S if failures else connection.timeout_s
            with link.exchange(connection, timeout_s) as session:
                for command in before:
                    session.write(command)
                reply = session.ask(question)
                if reply.isascii() and reply.isprintable() and re.search("[A-Za-z]{2}", reply):
                    return reply
                # A meter that doesn't know the question may send its reading instead.
                failures.append(garbled(reply, "its identity"))
        except SilenceError as error:
            failures.append(error)
    raise failures[0]
