"""A bench in use: the instrument, if any, that serves each role of one method."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, cast

from core.errors import InputError
from core.procedure.roles import SOURCE, THERMOMETER, Role
from core.records.bench import BenchSetup, Served
from core.records.instruments import InstrumentState
from hardware.hands import Hands
from hardware.roles import Instrument, Remote, Source, Thermometer

if TYPE_CHECKING:
    from hardware.virtual.bench import VirtualBench
    from hardware.visa.instruments import VisaInstruments


def is_simulated(setup: BenchSetup, roles: Sequence[Role]) -> bool:
    """One virtual role is enough."""
    virtual = any(setup.assignment(role.name).served is Served.VIRTUAL for role in roles)
    return virtual or bool(setup.simulator_address)


class Bench:
    """Makes no contact with an instrument until it is first needed."""

    def __init__(
        self,
        setup: BenchSetup,
        method: str,
        roles: Sequence[Role],
        *,
        seed: int = 0,
        profile_folder: Path | None = None,
    ) -> None:
        self.setup = setup
        self.roles = {role.name: role for role in roles}
        self.virtual: VirtualBench | None = None
        self.hands: Hands | None = None
        """The cables and controls, where the bench is simulated."""
        self._visa: VisaInstruments | None = None
        self._instruments: dict[str, Instrument] = {}
        self._opened: set[str] = set()
        self._remote: dict[str, Remote] = {}
        self._profile_folder = profile_folder
        for role in roles:
            served = setup.assignment(role.name).served
            if served is Served.VIRTUAL:
                self._instruments[role.name] = self._make_virtual(method, role, seed)
            elif served is Served.VISA:
                self._instruments[role.name] = self._make_visa(role)
        if setup.simulator_address:
            from hardware.virtual.server.remote_hands import RemoteHands

            self.hands = RemoteHands(setup.simulator_address, method)

    @property
    def source(self) -> Source | None:
        """For the guard alone; it need not be open to be switched off."""
        source = self._instruments.get(SOURCE.name)
        assert source is None or isinstance(source, Source)
        return source

    def is_typed(self, role: str) -> bool:
        return role not in self._instruments

    def instrument(self, role: str) -> Instrument:
        instrument = self._instruments[role]
        if role not in self._opened:
            instrument.open()
            self._opened.add(role)
            if isinstance(instrument, Remote):
                self._remote[role] = instrument
        return instrument

    @property
    def states(self) -> dict[str, InstrumentState]:
        """Of the instruments that have been opened, as last read back. Talks to none."""
        return {role: instrument.state for role, instrument in self._remote.items()}

    def thermometer(self) -> Thermometer | None:
        """The bench's, if it has one. Made only now, so that a fault in it stops nothing else."""
        if self.setup.assignment(THERMOMETER.name).served is not Served.VISA:
            return None
        if THERMOMETER.name not in self._instruments:
            self._instruments[THERMOMETER.name] = self._make_visa(THERMOMETER)
        return cast(Thermometer, self.instrument(THERMOMETER.name))

    def close(self) -> None:
        """Release the instruments. They open again if they are asked for."""
        for instrument in self._instruments.values():
            instrument.close()
        self._opened.clear()
        if self._visa is not None:
            self._visa.close()

    def _make_virtual(self, method: str, role: Role, seed: int) -> Instrument:
        from hardware.virtual.bench import VirtualBench
        from hardware.virtual.instruments import virtual_instrument

        if self.virtual is None:
            self.hands = self.virtual = VirtualBench(method, seed)
        return virtual_instrument(self.virtual, role)

    def _make_visa(self, role: Role) -> Instrument:
        from hardware.visa.instruments import VisaInstruments

        if self._visa is None:
            self._visa = VisaInstruments(self.setup.visa_library, self._profile_folder)
        try:
            return self._visa.make(role, self.setup.assignment(role.name))
        except InputError as error:
            raise InputError(f'{role.label}, on the bench "{self.setup.name}": {error}') from error
