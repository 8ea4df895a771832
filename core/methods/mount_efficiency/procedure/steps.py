"""The order of the steps."""

from collections.abc import Iterator

from core.methods.mount_efficiency.procedure import alignment, readings
from core.methods.mount_efficiency.procedure.analyser import analyser_steps
from core.methods.mount_efficiency.procedure.forms import forms
from core.methods.mount_efficiency.procedure.point import Point
from core.methods.mount_efficiency.procedure.setup import read_setup
from core.procedure.item import item_step
from core.procedure.steps import Done, Step, Zero


def plan(done: Done) -> list[Step]:
    setup = read_setup(done)
    steps: list[Step] = [item_step("Barretter mount"), *forms(setup)]
    if setup.variant == "impedance":
        return [*steps, *analyser_steps(setup, done)]
    for index in range(len(setup.frequencies_hz)):
        point = Point(setup, index, done)
        connect, *rest = _one_frequency(point)
        zero = Zero(
            key=point.key("zero"),
            title="Zero the detectors" if setup.monitor else "Zero the detector",
            group=connect.group,
            instruction="RF is off. Let the readings settle, and zero.",
            help="The smallest reading is about a sixtieth of the short's, so an offset matters.",
            highlight=setup.meters,
            roles=setup.meters,
        )
        steps += [connect, zero, *rest]
    return steps


def _one_frequency(point: Point) -> Iterator[Step]:
    if point.setup.arm:
        yield from alignment.align_arm(point)
    yield from alignment.align_tx(point)
    if point.setup.fixed_short:
        yield from alignment.align_ty(point)
        yield from readings.read_fixed_short(point)
        yield alignment.connect_mount(point, "remount", point.group("Read"))
        yield from readings.read_mount(point)
    else:
        # With no Ty to tune, the mount can stay on from its null to its last reading.
        yield from readings.read_mount(point)
        yield from readings.read_sliding_short(point)
