"""Live tuning outside any wizard. It goes through the runner and its guard, and keeps no record."""

import tempfile
import uuid
from pathlib import Path

from app.running.benches import open_bench
from app.running.events import Event, Listener, Passed
from app.running.journal import now
from app.running.requests import Pause
from app.running.runner import Runner
from app.running.tuning.alone_plan import FORM, TUNE, AlonePlan
from app.store.store import Store
from core.methods import mount_efficiency
from core.methods.registry import METHODS
from core.procedure.roles import SOURCE, Role, RoleKind
from core.records.attempt import Attempt
from core.records.bench import BenchSetup, Served
from core.records.run import Run
from core.version import VERSION

_PRACTICE = mount_efficiency.METHOD
"""The method whose virtual set-up has tuners and a sliding short."""


def live_detectors(setup: BenchSetup) -> tuple[Role, ...]:
    """The bench's detectors that can be read without typing."""
    found = {}
    for method in METHODS:
        for role in method.roles:
            served = setup.assignment(role.name).served
            simulated = served is Served.VIRTUAL or bool(setup.simulator_address)
            usable = served is not Served.TYPED and (method is _PRACTICE or not simulated)
            if usable and role.kind in (RoleKind.POWER_METER, RoleKind.NULL_DETECTOR):
                found[role.name] = role
    return tuple(found.values())


class AloneRunner(Runner):
    """Its readings go to a scratch store. What a bench remembers, such as that RF may be on, goes
    to the station's own."""

    def __init__(self, store: Store, setup: BenchSetup, listener: Listener) -> None:
        detectors = live_detectors(setup)
        bench = open_bench(setup, _PRACTICE.key, (SOURCE, *detectors))
        self._folder = tempfile.TemporaryDirectory(prefix="wavebench-")
        self._scratch = scratch = Store(Path(self._folder.name))
        scratch.settings, scratch.equipment = store.settings, store.equipment
        run = Run(
            id=uuid.uuid4().hex,
            method=_PRACTICE.key,
            bench=setup.name,
            software=VERSION,
            started=now(),
        )
        scratch.runs.create(run)
        kept = f"bench/{setup.name}/live tuning"

        def hear(event: Event) -> None:
            if isinstance(event, Passed) and event.step.key == FORM:
                store.settings.put(kept, scratch.runs.load(run.id).accepted[FORM].answers)
            elif isinstance(event, Passed) and event.step.key == TUNE:
                self.send(Pause())
            listener(event)

        last = Attempt(step=FORM, title="", started=now(), answers=store.settings.get(kept, {}))
        plan = AlonePlan(detectors, simulated=bench.hands is not None)
        super().__init__(scratch, run, plan, bench, hear, template={FORM: last})

    def execute(self) -> None:
        try:
            super().execute()
        finally:
            self._scratch.close()
            self._folder.cleanup()
