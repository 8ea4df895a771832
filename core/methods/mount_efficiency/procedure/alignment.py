"""Aligning the reflectometer at one frequency (Engen, section 4)."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from core.methods.mount_efficiency import DETECTOR_3, DETECTOR_4, NULL_DETECTOR
from core.methods.mount_efficiency.procedure import tuning_checks, wiring
from core.methods.mount_efficiency.procedure.costs import targets, tuning_cost
from core.methods.mount_efficiency.procedure.point import Point
from core.procedure.goals import Flatness, Null
from core.procedure.steps import Connect, Read, Step, Tune
from core.tuning.tuners import standard_tuner

STALE_AFTER_S = 4 * 3600.0
"""Tuners drift with the room's temperature."""
_SLIDE = "Slide the short through a whole stroke after each adjustment."


def arm_tunings(point: Point) -> tuple[str, ...]:
    """The keys of the steps that isolate the auxiliary arm."""
    if not point.setup.arm:
        return ()
    return point.keys("tv", "tu", "tz") if point.setup.monitor else point.keys("tv", "tz")


def align_arm(point: Point) -> Iterator[Step]:
    setup, group = point.setup, point.group("Align the arm")
    depth_db, flatness = targets(setup)["tv"], targets(setup)["tu"]
    yield Connect(
        key=point.key("open"),
        title="Open the line at X",
        group=group,
        instruction="Take out Ty, coupler P and Tx. Put the sliding short on coupler "
        f"{'Q' if setup.monitor else 'R'}, and the null detector at X, on coupler S.",
        help="The auxiliary arm is aligned first and on its own, so that its signal will not "
        "depend on what the mount reflects. Turn the arm's attenuator down for a strong signal.",
        highlight=("port", "null_detector"),
        wiring=wiring.opened(setup),
    )
    tune = partial(Tune, group=group, drive=point.drive(arm=True), stale_after_s=STALE_AFTER_S)
    yield tune(
        key=point.key("tv"),
        title="Tune Tv for a null",
        instruction=f"Adjust Tv until the null detector at X is {depth_db:g} dB below detector 3.",
        help="This stops the arm's signal from travelling back towards the mount. Put the screw in "
        "a little, move the carriage for the least signal, then adjust the two in turn.",
        highlight=("tv", "null_detector"),
        goal=Null(depth_db, floor_w=setup.null_floor_w),
        tuner=standard_tuner("tv", "Tv"),
        signal=NULL_DETECTOR.name,
        reference=DETECTOR_3.name,
        check=tuning_checks.check_tv,
        **tuning_cost(setup, "tv"),
    )
    if setup.monitor:
        yield tune(
            key=point.key("tu"),
            title="Tune Tu for a flat ratio",
            instruction=f"Adjust Tu until detector 3 over detector 4 stays constant. {_SLIDE}",
            help="The arm's signal then keeps step with detector 4, whatever the load reflects.",
            highlight=("tu", "port"),
            goal=Flatness(flatness, point.slide),
            tuner=standard_tuner("tu", "Tu"),
            signal=DETECTOR_3.name,
            reference=DETECTOR_4.name,
            **tuning_cost(setup, "tu"),
        )
    watched = DETECTOR_4 if setup.monitor else DETECTOR_3
    tz = tune(
        key=point.key("tz"),
        title="Tune Tz for a flat level",
        instruction=f"Adjust Tz until {watched.label.lower()} stays constant. {_SLIDE}",
        help="This matches the source, so that the forward power does not change with the load.",
        highlight=("tz", "port"),
        after=point.keys("tu") if setup.monitor else (),
        goal=Flatness(flatness, point.slide),
        tuner=standard_tuner("tz", "Tz"),
        signal=watched.name,
    )
    # Beside detector 4, Tz is a convenience. Without it, Tz does Tu's work and has its error.
    yield tz if setup.monitor else replace(tz, **tuning_cost(setup, "tu"))


def align_tx(point: Point) -> Iterator[Step]:
    setup, group = point.setup, point.group("Align the test port")
    put_back = (
        "Put Ty, coupler P and Tx back, join P to X, and return the null detector to detector 3's "
        "arm. Put the sliding short on the test port."
    )
    yield Connect(
        key=point.key("close"),
        title="Put P back, with a short" if setup.arm else "Connect the sliding short",
        group=group,
        instruction=put_back if setup.arm else "Put the sliding short on the test port.",
        help="A short shows what a total reflection reads, and the null is counted from there. "
        "Leave the tuners that you have already set as they are.",
        highlight=("ty", "p", "tx", "port", "null_detector") if setup.arm else ("port",),
        wiring=wiring.whole(setup, "sliding_short"),
    )
    yield Read(
        key=point.key("scale"),
        title="Read the short's level",
        group=group,
        instruction="Leave the short anywhere on its slide, and take the reading.",
        help="This sets 0 dB on the null display, and shows that the line is whole.",
        highlight=("detector_3", "null_detector"),
        drive=point.drive(),
        roles=setup.with_reference(DETECTOR_3.name, NULL_DETECTOR.name),
        check=partial(tuning_checks.check_scale, point),
    )
    yield connect_mount(point, "mount", group)
    r2 = setup.resistances_ohm[1]
    yield Tune(
        key=point.key("tx"),
        title="Tune Tx for a null",
        group=group,
        instruction=f"With the mount at {r2:g} Ω, adjust Tx for the deepest null.",
        help="This makes the mount at R2 the reflectometer's zero, so the mount need not be "
        "matched. Put the screw in a little, move the carriage for the least signal, then adjust "
        "the two in turn. A null that wanders means a drifting frequency or a loose flange.",
        highlight=("tx", "null_detector"),
        drive=point.drive(r2),
        goal=Null(targets(setup)["tx"], point.null_scale("scale"), setup.null_floor_w),
        tuner=standard_tuner("tx", "Tx"),
        signal=NULL_DETECTOR.name,
        reference=setup.reference,
        stale_after_s=STALE_AFTER_S,
        check=tuning_checks.check_tx,
        **tuning_cost(setup, "tx"),
    )


def align_ty(point: Point) -> Iterator[Step]:
    setup, group = point.setup, point.group("Align the test port")
    yield connect_slide(point, group)
    watched = "detector 3 over detector 4" if setup.monitor else "detector 3"
    yield Tune(
        key=point.key("ty"),
        title="Tune Ty for a flat ratio",
        group=group,
        instruction=f"Adjust Ty until {watched} stays constant. {_SLIDE}",
        help="A short then reads the same at every phase, so one fixed short can set the scale. "
        "A slow, steady fall as the short is drawn out is the guide's loss. Do not touch Tx.",
        highlight=("ty", "port"),
        after=(*arm_tunings(point), point.key("tx")),
        drive=point.drive(),
        goal=Flatness(targets(setup)["ty"], point.slide),
        tuner=standard_tuner("ty", "Ty"),
        signal=DETECTOR_3.name,
        reference=setup.reference,
        stale_after_s=STALE_AFTER_S,
        check=partial(tuning_checks.check_stroke, point, "ty"),
        **tuning_cost(setup, "ty"),
    )


def connect_mount(point: Point, name: str, group: str) -> Connect:
    return Connect(
        key=point.key(name),
        title="Connect the mount",
        group=group,
        instruction="Take the short off. Put the mount on the test port, and connect its bridge.",
        help="Align the flanges and tighten the screws evenly, the same way up each time. The "
        "element should have been biased long enough to have stopped drifting.",
        highlight=("port", "bridge"),
        wiring=wiring.whole(point.setup, "mount"),
    )


def connect_slide(point: Point, group: str) -> Connect:
    return Connect(
        key=point.key("slide"),
        title="Connect the sliding short",
        group=group,
        instruction="Take the mount off, and put the sliding short on the test port.",
        help="Take care not to move Tx. Keep the mount on its bridge, so that it stays warm.",
        highlight=("port",),
        wiring=wiring.whole(point.setup, "sliding_short"),
    )
