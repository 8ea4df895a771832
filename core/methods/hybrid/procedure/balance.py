"""Balancing arm D at one frequency: for a null in case 3, and a flat level in case 4."""

from collections.abc import Iterator, Sequence
from functools import partial

from core.methods.hybrid.procedure.checks import check_balance
from core.methods.hybrid.procedure.record import Record
from core.methods.hybrid.procedure.setup import Setup
from core.methods.hybrid.procedure.wiring import wiring
from core.procedure.drive import Drive
from core.procedure.goals import Control, Flatness, Null, Slide, Tuner
from core.procedure.guide import half_wavelength_mm
from core.procedure.steps import Connect, Step, Tune
from core.quantities.parse import parse_decibels, parse_fraction
from core.quantities.reflection import parse_reflection

_ARM_D = Tuner(
    "arm_d",
    "Arm D",
    (
        Control(key="arm_d.piston", label="Arm D piston", unit="mm", low=0, high=35),
        Control(key="arm_d.attenuation", label="Arm D attenuator", unit="dB", low=0, high=30),
    ),
)
_STALE_AFTER_S = 4 * 3600.0


def drive(setup: Setup, band: Sequence[int]) -> Drive:
    return Drive(tuple(setup.frequencies_hz[index] for index in band), setup.level_w)


def slide(setup: Setup, index: int) -> Slide:
    stroke_mm = half_wavelength_mm(setup.guide, setup.frequencies_hz[index])
    return Slide("termination", "Termination", stroke_mm)


def balance(record: Record, index: int, group: str) -> Iterator[Step]:
    setup = record.setup
    which = "first termination" if setup.second else "termination"
    yield Connect(
        key=setup.key("guide", index),
        title="Terminate the first guide",
        group=group,
        instruction=f"Take the {setup.item if index else 'plate'} off, and put the {which} inside "
        "the first guide.",
        help="With no joint in the way, all that reaches arm C is the hybrid's own leak and the "
        "termination's reflection.",
        highlight=("termination",),
        wiring=wiring(setup, "guide"),
    )
    goal: Null | Flatness
    if setup.slides:
        goal = Flatness(parse_fraction(setup.answers["flatness"]), slide(setup, index))
        aim = "until the level stays constant as the termination slides"
        why = (
            "Only the termination's reflection is then left, and sliding turns its phase alone. "
            "Start with the attenuator well in: a large signal from arm D also looks flat."
        )
    else:
        detector = setup.equipment.get("detector")
        floor_w = (detector and detector.min_power_w) or 0.0
        goal = Null(parse_decibels(setup.answers["depth"]), record.plate_level(index), floor_w)
        aim = "for the deepest null"
        why = "Arm D then cancels the hybrid's leak. The piston sets the phase of its signal."
    yield Tune(
        key=setup.key("balance", index),
        title="Balance arm D",
        group=group,
        instruction=f"Adjust arm D's piston and attenuator in turn {aim}.",
        help=why,
        highlight=("balance", "piston", "termination") if setup.slides else ("balance", "piston"),
        # Reading the scale again turns arm D's attenuator fully in.
        after=("scale",),
        drive=drive(setup, [index]),
        goal=goal,
        tuner=_ARM_D,
        signal=setup.signal,
        added_error=partial(_added_error, setup, index),
        stale_after_s=_STALE_AFTER_S,
        check=partial(check_balance, record, index),
    )


def _added_error(setup: Setup, index: int, reached: float) -> float:
    """What is left of the leak, to first order, over the reflection expected."""
    expected = parse_reflection(setup.answers["expected"]).magnitude
    if not setup.slides:
        return 10 ** (-reached / 20) / expected
    return (
        reached / 4 * (setup.most_reflection("sliding_termination", index) or expected) / expected
    )
