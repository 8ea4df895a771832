"""Engen's procedure (sections 4 and 5). A reflectometer is aligned anew at each frequency."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from core.methods.mount_efficiency import BRIDGE
from core.methods.mount_efficiency.costs import tuning_cost
from core.methods.mount_efficiency.procedure import checks
from core.methods.mount_efficiency.procedure.forms import forms
from core.methods.mount_efficiency.procedure.job import FORWARD, NULL, REFLECTED, Job, JobAt
from core.methods.mount_efficiency.procedure.sheets import typical
from core.methods.mount_efficiency.procedure.wiring import ON_ANALYSER, wiring
from core.procedure.drive import Drive, Switch
from core.procedure.forms import answered
from core.procedure.goals import Extremes, Flatness, Null
from core.procedure.item import item_step
from core.procedure.roles import ANALYSER
from core.procedure.steps import Connect, Done, Read, Step, Tune, zeroed
from core.quantities.display import format_frequency
from core.quantities.parse import parse_number

_STALE_AFTER_S = 4 * 3600.0
"""Tuners drift with the room's temperature."""
_SLIDE = "Slide the short through a whole stroke after each adjustment."
_NULLING = (
    "Put the screw in a little, move the carriage for the least signal, then adjust the two in "
    "turn."
)
_SEATING = (
    "Align the flanges and tighten the screws evenly, the same way up each time. The element "
    "should have been biased long enough to have stopped drifting."
)
_WHY = {
    "open": "The auxiliary arm is aligned first and on its own, so that its signal will not depend "
    "on what the mount reflects. Turn the arm's attenuator down for a strong signal.",
    "zero": "The smallest reading is about a sixtieth of the short's, so an offset matters.",
    "tv": f"This stops the arm's signal from travelling back towards the mount. {_NULLING}",
    "tu": "The arm's signal then keeps step with detector 4, whatever the load reflects.",
    "tz": "This matches the source, so that the forward power does not change with the load.",
    "close": "A short shows what a total reflection reads, and the null is counted from there. "
    "Leave the tuners that you have already set as they are.",
    "scale": "This sets 0 dB on the null display, and shows that the line is whole.",
    "mount": _SEATING,
    "tx": "This makes the mount at R2 the reflectometer's zero, so the mount need not be matched. "
    f"{_NULLING} A null that wanders means a drifting frequency or a loose flange.",
    "slide": "Take care not to move Tx. Keep the mount on its bridge, so that it stays warm.",
    "ty": "A short then reads the same at every phase, so one fixed short can set the scale. A "
    "slow, steady fall as the short is drawn out is the guide's loss. Do not touch Tx.",
    "fit-short": "Its flange must be clean and flat: any loss there goes straight into the result.",
    "short": "This is the scale against which the mount's reflections are measured.",
    "remount": _SEATING,
    "r2": "This is the null as it stands for the readings, and it is what enters the limit.",
    "direct": "With Tx tuned, detector 3 shows only how the reflection has changed from R2.",
    "r1-scale": "At full power the RF alone would heat the element past R1. This reading shows "
    "that the bridge holds R1, and sets 0 dB for the null that follows.",
    "arm": "The arm then carries a copy of the reflection at R1, with the opposite sign. The copy "
    "holds at any power.",
    "r1": "At R2 the mount adds nothing, so detector 3 shows the arm's copy of the reflection at "
    "R1, now at full power.",
    "difference": "Detector 3 shows the vector difference between the reflections at R3 and R1.",
    "extremes": "The greatest and least readings give the level that a perfectly tuned Ty would "
    "have given. Ty must stay as it was for the mount's readings.",
}


def plan(done: Done) -> list[Step]:
    job = Job(done)
    steps: list[Step] = [item_step("Barretter mount"), *forms(job)]
    if not answered(steps, done):
        return steps
    if job.analyser:
        return [*steps, *_with_analyser(job)]
    for each in job.at_each_frequency():
        stages = {"Align the arm": _align_arm} if job.arm else {}
        stages |= {"Align the test port": _align_test_port, "Read": _measure}
        work = [
            replace(step, group=f"{stage}, {format_frequency(each.hz)}")
            for stage, its_steps in stages.items()
            for step in its_steps(each)
        ]
        steps += zeroed(work, job.with_reference(REFLECTED), _WHY["zero"], each.key("zero"))
    return steps


def _align_arm(job: JobAt) -> Iterator[Step]:
    drive, depth_db = _drive(job, arm=True), job.targets["tv"]
    flat, level = Flatness(job.targets["tu"], job.slide(job.hz)), job.reference or REFLECTED
    advice = "Tuner Ty, coupler P and tuner Tx stay out until the arm is aligned."
    yield _connect(job, "open", "Open the line at point X", "sliding_short", advice)
    yield _tune(
        job,
        "tv",
        "Tune Tv for a null",
        f"Adjust tuner Tv until the null detector is {depth_db:g} dB below detector 3.",
        (NULL, REFLECTED),
        drive=drive,
        goal=Null(depth_db, floor_w=job.null_floor_w),
    )
    if job.monitor:
        what = f"Adjust tuner Tu until detector 3 over detector 4 stays constant. {_SLIDE}"
        roles = REFLECTED, FORWARD
        yield _tune(job, "tu", "Tune Tu for a flat ratio", what, roles, drive=drive, goal=flat)
    what = f"Adjust tuner Tz until detector {4 if job.monitor else 3} stays constant. {_SLIDE}"
    yield _tune(job, "tz", "Tune Tz for a flat level", what, (level, ""), drive=drive, goal=flat)


def _align_test_port(job: JobAt) -> Iterator[Step]:
    title = "Close the line, with a short" if job.arm else "Connect the sliding short"
    yield _connect(job, "close", title, "sliding_short")
    what = "Leave the short anywhere on its slide, and take the reading."
    yield _read(job, "scale", "Read the short's level", what, (REFLECTED, NULL), _drive(job))
    yield _connect(job, "mount", "Connect the mount", "mount")
    yield _tune(
        job,
        "tx",
        "Tune Tx for a null",
        f"With the mount at {job.ohms['r2']:g} Ω, adjust tuner Tx for the deepest null.",
        (NULL, job.reference),
        drive=_drive(job, "r2"),
        goal=_null(job, "tx", "scale"),
    )
    if job.fixed_short:
        yield _connect(job, "slide", "Connect the sliding short", "sliding_short")
        yield _tune(
            job,
            "ty",
            "Tune Ty for a flat ratio",
            f"Adjust tuner Ty until detector 3{' over detector 4' * job.monitor} stays constant. "
            f"{_SLIDE}",
            (REFLECTED, job.reference),
            drive=_drive(job),
            goal=Flatness(job.targets["ty"], job.slide(job.hz)),
        )


def _measure(job: JobAt) -> Iterator[Step]:
    """With no Ty to tune, the mount can stay on from its null to its last reading."""
    if job.fixed_short:
        yield _connect(job, "fit-short", "Connect the reference short", "short")
        what = "Let the readings settle, and take them. Touch no tuner from here on."
        yield _read(job, "short", "Read the short", what, (REFLECTED,), _drive(job))
        yield _connect(job, "remount", "Connect the mount", "mount")
    what = f"With the mount at {job.ohms['r2']:g} Ω, take the reading. Touch no tuner."
    yield _read(job, "r2", "Check the null at R2", what, (NULL,), _drive(job, "r2"))
    for name in ("r3",) if job.arm else ("r1", "r3"):
        yield from _read_mount(job, name, f"Read at {name.upper()}", name, arm=False)
    if job.arm:
        what = f"With the mount at {job.ohms['r1']:g} Ω and the arm off, take the reading."
        drive = _drive(job, "r1", low=True)
        yield _read(job, "r1-scale", "Set R1 at low power", what, (NULL,), drive)
        yield _tune(
            job,
            "arm",
            "Null R1 with the arm",
            "Adjust the arm's phase shifter and attenuator in turn for the deepest null. Then "
            "leave them alone.",
            (NULL, job.reference),
            drive=_drive(job, "r1", arm=True, low=True),
            goal=_null(job, "auxiliary_null", "r1-scale"),
        )
        yield from _read_mount(job, "r1", "Read R1 indirectly", "r2", arm=True)
        yield from _read_mount(job, "difference", "Read the difference", "r3", arm=True)
    if not job.fixed_short:
        yield _connect(job, "slide", "Connect the sliding short", "sliding_short")
        yield _tune(
            job,
            "extremes",
            "Read the short's extremes",
            "Slide the short slowly through a whole stroke. Touch no tuner.",
            (REFLECTED, job.reference),
            drive=_drive(job),
            goal=Extremes(job.slide(job.hz)),
        )


def _with_analyser(job: Job) -> Iterator[Step]:
    """Eq. 1 as it stands: one connection, and a sweep at each resistance."""
    yield Connect(
        key="mount",
        title="Connect the mount",
        group="Read",
        instruction="The analyser must first be calibrated at that port, and set to 0.1 mW or "
        "less. The mount needs its lead to the bridge.",
        help="The result rests on small differences between reflections, so leave the flange and "
        "the cable alone until all three are read. The analyser's own output is not under the RF "
        "guard: switch it off by hand before you touch a connector.",
        wiring=ON_ANALYSER,
    )
    for name in ("r2", "r1", "r3"):
        ohm, held = job.ohms[name], job.ohms[name] < job.ohms["r2"]
        yield Read(
            key=name,
            title=f"Read at {name.upper()}",
            group="Read",
            instruction=f"With the mount at {ohm:g} Ω, read its reflection with the phase.",
            help="Let the bridge settle first. Averaging on the analyser helps.",
            highlight=(BRIDGE.name, ANALYSER.name),
            drive=Drive(job.frequencies_hz, 0.0, resistances_ohm={BRIDGE.name: ohm}),
            roles=(ANALYSER.name, BRIDGE.name) if held else (ANALYSER.name,),
            expected=partial(checks.expected_of_analyser, job, ohm if held else None),
            check=partial(checks.reflection, job, name),
        )


def _connect(job: JobAt, name: str, title: str, on_port: str, advice: str = "") -> Connect:
    return Connect(
        key=job.key(name),
        title=title,
        instruction="The mount needs its lead to the bridge." if on_port == "mount" else advice,
        help=_WHY[name],
        wiring=wiring(job, on_port, opened=name == "open"),
    )


def _tune(
    job: JobAt, name: str, title: str, what: str, roles: tuple[str, str], **more: Any
) -> Tune:
    # Beside detector 4, Tz is a convenience. Without it, Tz does Tu's work and has its error.
    term = {"arm": "auxiliary_null", "tz": "" if job.monitor else "tu"}.get(name, name)
    if term in job.targets:
        more["added_error"], more["other_error"] = tuning_cost(typical(job), term)
    adjusted = {"arm": ("phase", "attenuator"), "extremes": ()}.get(name, (name,))
    return Tune(
        key=job.key(name),
        title=title,
        instruction=what,
        help=_WHY[name],
        highlight=(*adjusted, NULL if roles[0] == NULL else "port"),
        after=_relied_on(job, name),
        tuner=job.tuner(name) if adjusted else None,
        signal=roles[0],
        reference=roles[1],
        stale_after_s=_STALE_AFTER_S if adjusted else None,
        check=partial(checks.null if roles[0] == NULL else checks.stroke, job, name),
        **more,
    )


def _read_mount(job: JobAt, name: str, title: str, at: str, *, arm: bool) -> Iterator[Read]:
    """Only if the variant has a use for it."""
    if name in job.readings:
        state = f"{'the arm still on and ' * arm}the mount at {job.ohms[at]:g} Ω"
        what = f"With {state}, let the readings settle and take them."
        read = _read(job, name, title, what, (REFLECTED,), _drive(job, at, arm=arm))
        after = (*read.after, job.key("arm")) if arm else read.after
        yield replace(read, help=_WHY[name if arm else "direct"], after=after)


def _read(
    job: JobAt, name: str, title: str, what: str, detectors: tuple[str, ...], drive: Drive
) -> Read:
    ohm, counts = drive.resistances_ohm.get(BRIDGE.name), NULL not in detectors
    # RF heating can hold the element above any resistance that is lower than R2.
    held = ohm is not None and (ohm < job.ohms["r2"] or not counts)
    return Read(
        key=job.key(name),
        title=title,
        instruction=what,
        help=_WHY.get(name, ""),
        highlight=(*drive.resistances_ohm, *detectors),
        after=_relied_on(job, name),
        drive=drive,
        roles=(BRIDGE.name,) * held + job.with_reference(*detectors),
        repeats=round(parse_number(job.answer("repeats"))) if counts else 1,
        expected=partial(checks.expected, job, name, ohm if held else None),
        check=partial(checks.reading, job, name),
    )


def _relied_on(job: JobAt, name: str) -> tuple[str, ...]:
    """The tunings whose redoing spoils this step."""
    arm = ["tv", *["tu"] * job.monitor, "tz"] * job.arm
    early = {"tv": [], "tu": [], "tz": arm[1:-1], "scale": [], "tx": [], "ty": [*arm, "tx"]}
    return tuple(map(job.key, early.get(name, [*arm, "tx", *["ty"] * job.fixed_short])))


def _null(job: JobAt, target: str, scale: str) -> Null:
    """0 dB is the null detector's level at the step `scale`, once that is read."""
    full_scale = job.level(scale, NULL) if job.did(scale) else 1.0
    return Null(job.targets[target], full_scale, job.null_floor_w)


def _drive(job: JobAt, at: str = "", *, arm: bool = False, low: bool = False) -> Drive:
    position = "on" if arm else "off"
    switch = Switch("arm_switch", position, f"Turn the auxiliary arm's switch {position.upper()}.")
    ohms = {BRIDGE.name: job.ohms[at]} if at else {}
    level_w, switches = job.level_w(low=low), (switch,) * job.arm
    return Drive((job.hz,), level_w, None, ohms, switches, unmonitored=not job.monitor)
