"""The standard and the sensor take turns on the test port, and each turn sweeps the band."""

from functools import partial

from core.methods.direct_comparison import MONITOR
from core.methods.direct_comparison.procedure import checks
from core.methods.direct_comparison.procedure.forms import DESCRIPTION, forms
from core.methods.direct_comparison.procedure.job import Job
from core.methods.direct_comparison.procedure.wiring import wiring
from core.procedure.drive import Aim, Drive
from core.procedure.forms import answered
from core.procedure.item import item_step
from core.procedure.meters import Meter
from core.procedure.reflections import analyser_steps
from core.procedure.steps import Connect, Done, Read, Step, zeroed


def plan(done: Done) -> list[Step]:
    job = Job(done)
    steps: list[Step] = [item_step(DESCRIPTION), *forms(job)]
    if not answered(steps, done):
        return steps
    for meter in job.compared:
        steps += analyser_steps(job, meter.name)
    for connection in job.connections:
        for meter in job.compared:
            steps += _turn(job, meter, connection)
    return steps


def _turn(job: Job, meter: Meter, connection: int) -> list[Step]:
    name, key = meter.name, f"{meter.name}_{connection}"
    group = f"Connection {connection}" if len(job.connections) > 1 else "Comparison"
    again = f"The {name} must be connected afresh, turned from where it was last time."
    connect = Connect(
        key=f"connect_{key}",
        title=f"Connect the {name}",
        group=group,
        instruction=again * (connection > 1),
        help="The monitor carries the comparison, so its connector must not be disturbed. Clean "
        "the connectors, and use a torque wrench.",
        wiring=wiring(job, meter, connection),
    )
    is_last = (meter, connection) == (job.compared[-1], job.connections[-1])
    read = Read(
        key=key,
        title=f"Read the {name}",
        group=group,
        instruction="Wait until the readings are steady, then record them.",
        help="The level is set so that the monitor always reads the same, which cancels its "
        "non-linearity. It is read before and after, which shows a drifting source.",
        highlight=("monitor", "test_port"),
        drive=Drive(job.frequencies_hz, job.level_w, Aim((MONITOR.name,), job.monitor_w)),
        roles=(MONITOR.name, name),
        bracketed=True,
        expected=partial(checks.expected, job, meter, connection),
        check=partial(checks.result, job) if is_last else None,
    )
    why = "A sensor that has just been handled is warm, and its zero moves as it cools."
    return zeroed([connect, read], read.roles, why, f"zero_{key}")
