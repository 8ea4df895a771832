"""Serves the virtual benches of some methods: a port for each instrument, and one for the hands."""

import threading
from collections.abc import Mapping, Sequence
from typing import Self, cast

from core.errors import InputError
from core.procedure.roles import THERMOMETER, Role, RoleKind
from core.records.bench import Assignment, BenchSetup, Served
from hardware.checking.check import SET_UP
from hardware.roles import Attenuator
from hardware.virtual.bench import VirtualBench
from hardware.virtual.instruments import virtual_instrument
from hardware.virtual.server import dialects
from hardware.virtual.server.port import HOST, Port
from hardware.virtual.server.remote_hands import serve_hands
from hardware.virtual.server.scpi import ScpiInstrument


class _CheckBench(VirtualBench):
    def fit(self, slot: str, part: str) -> None:
        """Any role may be put on the generator."""
        with self._lock:
            self._parts[slot] = part


class Simulator:
    """Serves from construction until `close`. `methods` has each method's roles, by its key.

    Methods share the instrument of a role that they have in common. It is wired to the method
    whose cables and tuners were last asked for.
    """

    def __init__(self, methods: Mapping[str, Sequence[Role]], seed: int) -> None:
        self.benches = {key: VirtualBench(key, seed) for key in methods}
        self._check = _CheckBench(SET_UP, seed)
        self.roles: dict[str, Role] = {}
        self.instruments: dict[str, ScpiInstrument] = {}
        """By role. The two channels of a meter are one instrument."""
        self._assignments: dict[str, Assignment] = {}
        self._names = {key: {role.name for role in roles} for key, roles in methods.items()}
        self._active = next(iter(methods))
        self._seed = seed
        self._lock = threading.Lock()
        for roles in methods.values():
            self._serve([role for role in roles if role.name not in self.roles])
        self._serve([THERMOMETER])
        self._hands = Port(lambda: serve_hands(self._activate))
        self.hands_address = f"{HOST}:{self._hands.number}"

    def setup(self, name: str = "Simulator") -> BenchSetup:
        """The bench that uses this simulator."""
        return BenchSetup(
            name=name,
            roles={name: self._assignments[name] for name in self.roles},
            visa_library="@py",
            amplifier_gain_db=max(bench.kit().amplifier_gain_db for bench in self.benches.values()),
            simulator_address=self.hands_address,
        )

    def close(self) -> None:
        for instrument in set(self.instruments.values()):
            instrument.close()
        self._hands.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _serve(self, roles: list[Role]) -> None:
        self.roles.update({role.name: role for role in roles})
        at, no_wait = self._bench_of, {"settling_s": "0"}
        meters = [role for role in roles if role.kind is RoleKind.POWER_METER]
        for start in range(0, len(meters), 2):
            pair = meters[start : start + 2]
            meter = dialects.Meter(pair, at)
            for role, channel in zip(pair, "AB", strict=False):
                self._add(role, meter, f"keysight-epm-{len(pair)}", no_wait, channel)
        for role in roles:
            match role.kind:
                case RoleKind.SOURCE:
                    self._add(role, dialects.Generator(role, at), "keysight-mxg-psg", {})
                case RoleKind.NULL_DETECTOR:
                    self._add(role, dialects.Meter([role], at, nrp=True), "rs-nrp", no_wait)
                case RoleKind.ATTENUATOR:
                    virtual = cast(Attenuator, virtual_instrument(at(role), role))
                    span = {"step_db": f"{virtual.step_db}", "maximum_db": f"{virtual.maximum_db}"}
                    served = dialects.VariableAttenuator(role, at)
                    self._add(role, served, "wavebench-attenuator", span)
                case RoleKind.BRIDGE:
                    self._add(role, dialects.BolometerBridge(role, at), "wavebench-bridge", {})
                case RoleKind.ANALYSER:
                    analyser = dialects.NetworkAnalyser(role, at)
                    self._add(role, analyser, "keysight-pna", {"off_sweep": "retune"})
                case RoleKind.THERMOMETER:
                    self._add(role, dialects.Thermometer(role), "fluke-1620a", {})

    def _add(
        self,
        role: Role,
        instrument: ScpiInstrument,
        profile: str,
        options: dict[str, str],
        channel: str = "",
    ) -> None:
        self.instruments[role.name] = instrument
        self._assignments[role.name] = Assignment(
            served=Served.VISA,
            address=instrument.address,
            profile=profile,
            channel=channel,
            options=options,
        )

    def _bench_of(self, role: Role) -> VirtualBench:
        if self._active == SET_UP:
            return self._check
        key = next(key for key in (self._active, *self._names) if role.name in self._names[key])
        return self.benches[key]

    def _activate(self, method: str, starting: bool) -> VirtualBench:
        benches = {**self.benches, SET_UP: self._check}
        if method not in benches:
            raise InputError(
                "The simulator is serving another method. Stop it, and start wavebench simulate "
                "with this method or with none."
            )
        with self._lock:
            if method != self._active:
                benches[self._active].output_on = False
                self._active = method
            if method == SET_UP:
                return self._check
            if starting and self.benches[method].damaged:
                self.benches[method] = VirtualBench(method, self._seed)
        return self.benches[method]
