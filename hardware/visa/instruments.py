"""Makes the driver that a bench's assignment asks for."""

from collections.abc import Callable, Collection
from dataclasses import replace
from pathlib import Path

from core.errors import InputError
from core.procedure.roles import Role
from core.records.bench import Assignment, Served
from hardware.roles import Instrument, PowerMeter
from hardware.visa.addresses import Address, parse_address
from hardware.visa.catalogue import Catalogue
from hardware.visa.drivers.analyser import HpAnalyser, VisaAnalyser
from hardware.visa.drivers.bolometer import Bolometer, Voltmeter
from hardware.visa.drivers.driver import Binding, Driver
from hardware.visa.drivers.meter import HpPowerMeter, NrpZSensor, VisaDetector, VisaPowerMeter
from hardware.visa.drivers.settable import VisaAttenuator, VisaBridge
from hardware.visa.drivers.source import VisaSource
from hardware.visa.drivers.switch import (
    SensorSwitch,
    StepAttenuator,
    SwitchedDetector,
    SwitchedPowerMeter,
)
from hardware.visa.drivers.thermometer import VisaThermometer
from hardware.visa.link import Link, link_to
from hardware.visa.options import parse_options
from hardware.visa.traffic import TRAFFIC, Caller

_DRIVERS: dict[str, Callable[[Binding], Driver]] = {
    "source": VisaSource,
    "power meter": VisaPowerMeter,
    "HP power meter": HpPowerMeter,
    "NRP-Z sensor": NrpZSensor,
    "detector": VisaDetector,
    "switch driver": StepAttenuator,
    "attenuator": VisaAttenuator,
    "bridge": VisaBridge,
    "network analyser": VisaAnalyser,
    "HP network analyser": HpAnalyser,
    "thermometer": VisaThermometer,
}
_NOUNS = {
    "source": "generator",
    "HP power meter": "power meter",
    "bolometer": "voltmeter",
    "HP network analyser": "network analyser",
}
CALLS = (
    *("open", "sample", "set_frequency", "set_level", "set_output", "output_is_on", "zero"),
    *("read_power", "sensor_factor", "set_attenuation", "read_attenuation", "insert", "read_air"),
    *("set_resistance", "read_resistance", "read_reflection", "nearest_frequency"),
)
"""The methods whose calls the traffic log notes, and that a replay may make."""


class VisaInstruments:
    """The VISA instruments of one bench. `library` is pyvisa's: "", "@py", "@ivi" or a path."""

    def __init__(
        self,
        library: str,
        profile_folder: Path | None,
        link_for: Callable[[str, Address], Link] = link_to,
    ) -> None:
        self._library = library
        self._link_for = link_for
        self._catalogue = Catalogue(profile_folder)
        self._links: set[Link] = set()

    def make(self, role: Role, assignment: Assignment) -> Instrument:
        """Talks to nothing. Raises `InputError` for an assignment that cannot work."""
        binding = self._bind(assignment)
        if role.kind not in binding.profile.serves:
            raise InputError(
                f'"{binding.profile.title}" cannot serve as the {role.kind}. '
                "Choose another instrument."
            )
        instrument = self._switched(self._driver(binding), binding)
        caller = Caller(role.kind, assignment)
        for name in CALLS:
            if method := getattr(instrument, name, None):
                setattr(instrument, name, TRAFFIC.noting(caller, method))
        return instrument

    def options_of(self, assignment: Assignment) -> Collection[str]:
        return self._catalogue.get(assignment.profile).all_options

    def identity_queries(self, assignment: Assignment) -> Collection[str]:
        return self._catalogue.get(assignment.profile).commands.get("identify", ())

    def close(self) -> None:
        """Disconnects, and leaves RF as it is. An instrument that is used again reconnects."""
        for link in tuple(self._links):
            link.close()

    def _bind(self, assignment: Assignment) -> Binding:
        profile = self._catalogue.get(assignment.profile)
        channels = list(profile.channels) or ["A"]
        channel = assignment.channel or channels[0]
        if channel not in channels:
            raise InputError(
                f'"{profile.title}" has no channel {channel}. Use {" or ".join(channels)}.'
            )
        options = parse_options(profile.all_options, assignment.options)
        label = f"The {_NOUNS.get(profile.driver, profile.driver)}"
        return Binding(label, self._link(assignment.address), profile, channel, options)

    def _link(self, address: str) -> Link:
        link = self._link_for(self._library, parse_address(address))
        self._links.add(link)
        return link

    def _driver(self, binding: Binding) -> Driver:
        if binding.profile.driver != "bolometer":
            return _DRIVERS[binding.profile.driver](binding)
        if not (address := str(binding.options["vcomp_address"])):
            return Bolometer(binding, None)
        second = replace(binding, label="The Vcomp voltmeter", link=self._link(address))
        if second.link is binding.link:
            raise InputError("Vcomp needs a voltmeter of its own. Give a different address.")
        return Bolometer(binding, Voltmeter(second))

    def _switched(self, driver: Driver, binding: Binding) -> Instrument:
        options = binding.options
        if not isinstance(driver, VisaDetector):
            return driver
        if (options["switch"] == "none") != (not options["switch_address"]):
            raise InputError(
                "A switch needs both its driver and its address. Give both or neither."
            )
        if options["switch"] == "none":
            return driver
        switch = Assignment(
            served=Served.VISA,
            profile=str(options["switch"]),
            address=str(options["switch_address"]),
            options={"timeout_s": str(options["timeout_s"])},
        )
        kind = SwitchedPowerMeter if isinstance(driver, PowerMeter) else SwitchedDetector
        return kind(
            driver,
            SensorSwitch(self._bind(switch)),
            str(options["switch_position"]),
        )
