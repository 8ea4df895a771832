"""The readings at one frequency, once the reflectometer is aligned (Engen, section 5)."""

from collections.abc import Iterator
from functools import partial

from core.methods.mount_efficiency import BRIDGE, DETECTOR_3, NULL_DETECTOR
from core.methods.mount_efficiency.procedure import reading_checks, wiring
from core.methods.mount_efficiency.procedure.alignment import (
    STALE_AFTER_S,
    arm_tunings,
    connect_slide,
)
from core.methods.mount_efficiency.procedure.costs import targets, tuning_cost
from core.methods.mount_efficiency.procedure.point import Point
from core.methods.mount_efficiency.procedure.tuning_checks import check_arm_null
from core.procedure.goals import Control, Extremes, Null, Tuner
from core.procedure.steps import Connect, Read, Step, Tune

_ARM = Tuner(
    "arm",
    "Auxiliary arm",
    (
        Control(key="arm.phase", label="Arm phase shifter", unit="°", low=0, high=400),
        Control(key="arm.attenuation", label="Arm attenuator", unit="dB", low=0, high=30),
    ),
)


def _aligned(point: Point) -> tuple[str, ...]:
    own = point.keys("tx", "ty") if point.setup.fixed_short else point.keys("tx")
    return (*arm_tunings(point), *own)


def read_fixed_short(point: Point) -> Iterator[Step]:
    setup, group = point.setup, point.group("Read")
    yield Connect(
        key=point.key("fit-short"),
        title="Connect the reference short",
        group=group,
        instruction="Take the sliding short off, and put the reference short on the test port.",
        help="Its flange must be clean and flat: any loss there goes straight into the result.",
        highlight=("port",),
        wiring=wiring.whole(setup, "short"),
    )
    yield Read(
        key=point.key("short"),
        title="Read the short",
        group=group,
        instruction="Let the readings settle, and take them. Touch no tuner from here on.",
        help="This is the scale against which the mount's reflections are measured.",
        highlight=("detector_3",),
        after=_aligned(point),
        drive=point.drive(),
        roles=setup.meters,
        repeats=setup.repeats,
        check=partial(reading_checks.check_short, point),
    )


def read_sliding_short(point: Point) -> Iterator[Step]:
    group = point.group("Read")
    yield connect_slide(point, group)
    yield Tune(
        key=point.key("extremes"),
        title="Read the short's extremes",
        group=group,
        instruction="Slide the short slowly through a whole stroke. Touch no tuner.",
        help="The greatest and least readings give the level that a perfectly tuned Ty would have "
        "given. Ty must stay as it was for the mount's readings.",
        highlight=("port", "detector_3"),
        after=_aligned(point),
        drive=point.drive(),
        goal=Extremes(point.slide),
        tuner=None,
        signal=DETECTOR_3.name,
        reference=point.setup.reference,
        check=partial(reading_checks.check_extremes, point),
    )


def read_mount(point: Point) -> Iterator[Step]:
    setup = point.setup
    r1, r2, r3 = setup.resistances_ohm
    read = partial(Read, group=point.group("Read"), highlight=("bridge", "detector_3"))
    yield read(
        key=point.key("r2"),
        title="Check the null at R2",
        instruction=f"With the mount at {r2:g} Ω, take the reading. Touch no tuner.",
        help="This is the null as it stands for the readings, and it is what enters the limit.",
        highlight=("bridge", "null_detector"),
        after=_aligned(point),
        drive=point.drive(r2),
        roles=(*setup.with_reference(NULL_DETECTOR.name), BRIDGE.name),
        check=partial(reading_checks.check_r2, point),
    )
    direct = [] if setup.arm else [("r1", r1)]
    for name, ohm in [*direct, ("r3", r3)] if "r3" in setup.readings else []:
        yield read(
            key=point.key(name),
            title=f"Read at {name.upper()}",
            instruction=f"With the mount at {ohm:g} Ω, let the readings settle and take them.",
            help="With Tx tuned, detector 3 shows only how the reflection has changed from R2.",
            after=_aligned(point),
            drive=point.drive(ohm),
            # RF heating can hold the element above any resistance that is lower than R2.
            roles=(*setup.meters, BRIDGE.name) if ohm < r2 else setup.meters,
            repeats=setup.repeats,
            check=partial(reading_checks.check_reading, point, name),
        )
    if setup.arm:
        yield from _read_with_arm(point)


def _read_with_arm(point: Point) -> Iterator[Step]:
    setup, group = point.setup, point.group("Read")
    r1, r2, r3 = setup.resistances_ohm
    yield Read(
        key=point.key("r1-scale"),
        title="Set R1 at low power",
        group=group,
        instruction=f"With the mount at {r1:g} Ω and the arm off, take the reading.",
        help="At full power the RF alone would heat the element past R1. This reading shows that "
        "the bridge holds R1, and sets 0 dB for the null that follows.",
        highlight=("bridge", "null_detector"),
        after=_aligned(point),
        drive=point.drive(r1, low=True),
        roles=(*setup.with_reference(NULL_DETECTOR.name), BRIDGE.name),
        check=partial(reading_checks.check_r1_scale, point),
    )
    yield Tune(
        key=point.key("arm"),
        title="Null R1 with the arm",
        group=group,
        instruction="Adjust the arm's phase shifter and attenuator in turn for the deepest null. "
        "Then leave them alone.",
        help="The arm then carries a copy of the reflection at R1, with the opposite sign. The "
        "copy holds at any power.",
        highlight=("phase", "attenuator", "null_detector"),
        after=_aligned(point),
        drive=point.drive(r1, arm=True, low=True),
        goal=Null(
            targets(setup)["auxiliary_null"], point.null_scale("r1-scale"), setup.null_floor_w
        ),
        tuner=_ARM,
        signal=NULL_DETECTOR.name,
        reference=setup.reference,
        stale_after_s=STALE_AFTER_S,
        check=check_arm_null,
        **tuning_cost(setup, "auxiliary_null"),
    )
    indirect = (
        "At R2 the mount adds nothing, so detector 3 shows the arm's copy of the reflection at "
        "R1, now at full power."
    )
    difference = "Detector 3 shows the vector difference between the reflections at R3 and R1."
    for name, title, ohm, why in (
        ("r1", "Read R1 indirectly", r2, indirect),
        ("difference", "Read the difference", r3, difference),
    ):
        if name in setup.readings:
            yield Read(
                key=point.key(name),
                title=title,
                group=group,
                instruction=f"With the arm still on and the mount at {ohm:g} Ω, let the readings "
                "settle and take them.",
                help=why,
                highlight=("bridge", "detector_3"),
                after=(*_aligned(point), point.key("arm")),
                drive=point.drive(ohm, arm=True),
                roles=(*setup.meters, BRIDGE.name) if ohm < r2 else setup.meters,
                repeats=setup.repeats,
                check=partial(reading_checks.check_reading, point, name),
            )
