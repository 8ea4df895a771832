"""A bench check from start to end: each instrument in turn, on the generator's own output."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from core.errors import CancelledError, InputError, InstrumentError
from core.procedure.roles import SOURCE, Role, RoleKind
from core.records.bench import BenchSetup, Served
from core.records.instruments import InstrumentState
from hardware.bench import Bench
from hardware.checking.meters import Proved, check_meter
from hardware.checking.others import check_analyser, check_attenuator, check_thermometer
from hardware.checking.report import Report, Verdict
from hardware.checking.rig import Prompt, Rig, Technician
from hardware.guard import RFGuard, RFState
from hardware.roles import Remote, eye_check
from hardware.visa.recording import record
from hardware.visa.traffic import TRAFFIC

SET_UP = "bench_check"
"""The name by which a simulator knows these connections."""
HIGHEST_DBM = 0.0
"""No sensor, mount or analyser is harmed by a milliwatt."""
_METERS = (RoleKind.POWER_METER, RoleKind.NULL_DETECTOR)
_ORDER = (RoleKind.SOURCE, *_METERS, RoleKind.ATTENUATOR, RoleKind.ANALYSER, RoleKind.THERMOMETER)


@dataclass(frozen=True)
class Plan:
    roles: tuple[Role, ...]
    left_out: tuple[Role, ...]
    frequency_hz: float
    level_dbm: float
    """At the generator's output."""


def checkable(setup: BenchSetup, roles: Sequence[Role]) -> list[Role]:
    """Those that instruments serve, in the order of the check. One role stands for its twins."""
    found: dict[str, Role] = {}
    for role in sorted((r for r in roles if r.kind in _ORDER), key=lambda r: _ORDER.index(r.kind)):
        if (assignment := setup.assignment(role.name)).served is Served.VISA:
            found.setdefault(assignment.model_dump_json(), role)
    return list(found.values())


def highest_level_dbm(setup: BenchSetup) -> float:
    return HIGHEST_DBM if setup.level_limit_dbm is None else min(HIGHEST_DBM, setup.level_limit_dbm)


def require_possible(setup: BenchSetup, plan: Plan) -> None:
    lowest_dbm = -40 if setup.lowest_level_dbm is None else max(-40, setup.lowest_level_dbm + 10)
    if not plan.roles and setup.assignment(SOURCE.name).served is not Served.VISA:
        raise InputError("Tick at least one instrument.")
    if plan.level_dbm > highest_level_dbm(setup) + 1e-9:
        raise InputError(f"Choose a level of {highest_level_dbm(setup):g} dBm or less.")
    if plan.level_dbm < lowest_dbm - 1e-9:
        raise InputError(
            f"Choose a level of {lowest_dbm:g} dBm or more, since the check goes 10 dB below it."
        )
    if setup.assignment(SOURCE.name).served is Served.VIRTUAL and any(
        role.kind in (*_METERS, RoleKind.ATTENUATOR) for role in plan.roles
    ):
        raise InputError("A virtual source cannot feed a real meter. Choose another RF source.")


class BenchCheck:
    """`run` blocks. The guard's `halt` may be called from any thread."""

    def __init__(
        self,
        setup: BenchSetup,
        plan: Plan,
        technician: Technician,
        on_rf: Callable[[RFState], None],
        profile_folder: Path | None = None,
    ) -> None:
        require_possible(setup, plan)
        self._plan = plan
        direct = setup.model_copy(update={"amplifier_gain_db": 0.0})
        source = [SOURCE] if setup.assignment(SOURCE.name).served is Served.VISA else []
        roles = list(dict.fromkeys((*source, *plan.roles)))
        self._bench = Bench(direct, SET_UP, roles, profile_folder=profile_folder)
        self.guard = RFGuard(self._bench.source, direct, {r.name: r.label for r in roles}, on_rf)
        self._rig = Rig(self._bench, self.guard, technician, plan.frequency_hz, plan.level_dbm)
        self._instruments: dict[Role, Remote] = {}
        self._proved: list[Proved] = []

    def run(self) -> Report:
        started, finished = datetime.now().astimezone(), False
        with TRAFFIC.keeping() as messages:
            try:
                with suppress(CancelledError):
                    finished = self._check_all()
            finally:
                self._leave()
        states: dict[str, InstrumentState] = {
            role.label: each.state for role, each in self._instruments.items()
        }
        return Report(
            bench=self._bench.setup.name,
            time=started,
            frequency_hz=self._plan.frequency_hz,
            level_dbm=self._plan.level_dbm,
            simulated=any(each.simulated for each in self._instruments.values()),
            finished=finished,
            findings=tuple(self._rig.findings),
            instruments=states,
            traffic=record(messages),
        )

    def _check_all(self) -> bool:
        rig = self._rig
        for role in self._bench.roles.values():
            rig.technician.working(f"Setting up {role.label}")
            try:
                self._check(role)
                if self.guard.state is RFState.ON:
                    rig.off()
            except InstrumentError as error:
                rig.note(role, "Fault", Verdict.FAILED, str(error))
                if role == SOURCE or self.guard.state is RFState.ALARM:
                    return False
                if self.guard.state is RFState.ON:
                    with suppress(InstrumentError):  # The next role's own attempt reports it.
                        rig.off()
        for role in self._plan.left_out:
            rig.note(role, "All", Verdict.UNCHECKED, "It was left out.")
        if self._bench.source and not any(f.test.startswith("RF OFF") for f in rig.findings):
            rig.note(SOURCE, "Level and RF OFF", Verdict.UNCHECKED, "No meter saw its output.")
        return True

    def _check(self, role: Role) -> None:
        rig = self._rig
        if not self.guard.by_hand:
            rig.off()
        self._open(role)
        direct = "Take any amplifier out of the path, and connect"
        if role.kind in _METERS:
            text = f'{direct} the sensor of "{role.label}" straight to the generator\'s output.'
            if not rig.connect(text, {"attenuator": "", "meter": role.name}, role):
                rig.note(role, "All", Verdict.UNCHECKED, "It was left out.")
            elif proved := check_meter(rig, role):
                self._proved.append(proved)
        elif role.kind is RoleKind.ATTENUATOR:
            if not self._proved:
                rig.note(role, "All", Verdict.UNCHECKED, "It needs a meter that has passed.")
                return
            meter = min(self._proved, key=lambda each: each.floor_w)
            text = (
                f'{direct} the generator\'s output through "{role.label}" to the sensor of '
                f'"{meter.role.label}".'
            )
            if rig.connect(text, {"attenuator": role.name, "meter": meter.role.name}, meter.role):
                check_attenuator(rig, role, meter)
            else:
                rig.note(role, "All", Verdict.UNCHECKED, "It was left out.")
        elif role.kind is RoleKind.ANALYSER:
            check_analyser(rig, role)
        elif role.kind is RoleKind.THERMOMETER:
            check_thermometer(rig, role)

    def _open(self, role: Role) -> None:
        instrument = self._bench.instrument(role.name)
        assert isinstance(instrument, Remote)
        self._instruments[role] = instrument
        if unread := instrument.left_to_the_eye:
            text = eye_check(role.label, instrument)
            seen = self._rig.technician.ask(Prompt(text, "They are right", "I cannot tell"))
            verdict = Verdict.UNCHECKED if seen is None else Verdict.PASSED
            self._rig.note(role, "Settings, by eye", verdict, f"{'; '.join(unread)}.")

    def _leave(self) -> None:
        """Every way out passes here. Where RF off cannot be confirmed, the alarm stays raised."""
        try:
            if not self.guard.by_hand:
                with suppress(InstrumentError):
                    self.guard.off()
            elif self.guard.state is RFState.ON:
                self.guard.report(RFState.ALARM)
        finally:
            self._bench.close()
