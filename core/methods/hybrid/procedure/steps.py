"""The steps. Cases 1 and 2 sweep inside each connection; 3 and 4 balance anew at each frequency."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from core.methods.hybrid import DETECTOR
from core.methods.hybrid.procedure import checks
from core.methods.hybrid.procedure.balance import balance, drive, slide
from core.methods.hybrid.procedure.forms import forms
from core.methods.hybrid.procedure.record import Record
from core.methods.hybrid.procedure.setup import Setup, read_setup
from core.methods.hybrid.procedure.wiring import wiring
from core.procedure.goals import Extremes
from core.procedure.item import item_step
from core.procedure.steps import Connect, Done, Read, Step, Tune, Zero
from core.quantities.display import format_frequency


def plan(done: Done) -> list[Step]:
    setup = read_setup(done)
    record, band = Record(setup, done), range(len(setup.frequencies_hz))
    measuring: list[Step] = []
    if setup.balances:
        measuring += _scale(record, band)
        for index in band:
            group = f"At {_hertz(setup, index)}"
            measuring += [*balance(record, index, group), *_measure(record, [index], group)]
    else:
        measuring += _measure(record, band, "Measure")
    if not setup.attenuator:
        zero = Zero(
            key="zero",
            title="Zero the detector",
            group=measuring[0].group,
            instruction="RF is off. Let the reading settle, and zero.",
            help="A small reflection gives a very small reading, so an offset matters.",
            highlight=("detector",),
            roles=(DETECTOR.name,),
        )
        measuring.insert(1, zero)
    return [item_step("Waveguide joint"), *forms(setup), *measuring]


def _scale(record: Record, band: Sequence[int]) -> Iterator[Step]:
    setup, group = record.setup, "Scale"
    yield Connect(
        key="connect",
        title="Build the bench",
        group=group,
        instruction="Connect the hybrid as drawn, with the shorting plate on the first guide. "
        "Turn arm D's attenuator fully in, so that it absorbs.",
        help="The first guide stays on the hybrid from now on: the balance cancels its flange too.",
        highlight=("plate", "balance"),
        wiring=wiring(setup, "short", balancing=False),
    )
    yield Read(
        key="scale",
        title="Read the plate's level",
        group=group,
        instruction=_how_to_read(setup),
        help="This sets 0 dB for balancing. The plate is read again, for the result, afterwards.",
        highlight=_readout(setup),
        drive=drive(setup, band),
        roles=(setup.signal,),
        check=partial(checks.check_plate, record, "scale", band),
    )


def _measure(record: Record, band: Sequence[int], group: str) -> Iterator[Step]:
    setup, first = record.setup, band[0]
    after = (setup.key("balance", first),) if setup.balances else ()
    read = partial(
        Read,
        group=group,
        instruction=_how_to_read(setup),
        highlight=_readout(setup),
        after=after,
        drive=drive(setup, band),
        roles=(setup.signal,),
        repeats=setup.repeats,
    )
    if setup.measures_match:
        yield from _match(record, band, group, after)
    yield Connect(
        key=setup.key("plate", first),
        title="Fit the shorting plate",
        group=group,
        instruction=f"Draw the {'short' if setup.measures_match else 'termination'} out, and put "
        "the shorting plate in its place. Leave arm D as it is."
        if setup.balances or setup.measures_match
        else "Connect the hybrid as drawn, with the shorting plate on arm B.",
        help="The plate reflects everything, so its reading stands for the incident wave. Its "
        "face must be clean, and the screws evenly tight.",
        highlight=("plate",),
        wiring=wiring(setup, "short"),
    )
    yield read(
        key=setup.key("incident", first),
        title="Read the incident level",
        help="From here to the last reading, the source's level must stay the same.",
        check=partial(checks.check_plate, record, "incident", band),
    )
    yield Connect(
        key=setup.key("fit", first),
        title=f"Connect the {setup.item}",
        group=group,
        instruction="Take the plate off. "
        + ("Make the joint" if setup.item == "joint" else "Connect the fitting, then a guide")
        + ", and put the termination in the guide beyond it.",
        help="Assemble it as it will be used: its flanges are part of what is measured.",
        highlight=("item", "second_guide", "termination"),
        wiring=wiring(setup, "item"),
    )
    if not setup.slides:
        yield read(
            key=setup.key("reflected", first),
            title="Read the reflection",
            help=f"With a perfect termination, all that comes back is the {setup.item}'s.",
            check=partial(checks.check_reflected, record, band),
        )
        return
    yield from (_stroke(record, "extremes", index, group, after) for index in band)
    if setup.second:
        yield Connect(
            key=setup.key("exchange", first),
            title="Exchange the termination",
            group=group,
            instruction=f"Put the second termination in place of the first. Leave the "
            f"{setup.item} as it is.",
            help="Each termination gives two reflections. The one that both give is the item's.",
            highlight=("termination",),
            wiring=wiring(setup, "item", second=True),
        )
        yield from (_stroke(record, "second", index, group, after) for index in band)


def _match(
    record: Record, band: Sequence[int], group: str, after: tuple[str, ...]
) -> Iterator[Step]:
    setup = record.setup
    why = (
        "What arm B reflects goes back to the short and returns, so the level ripples as the short "
        "slides. The ripple is the match of arm B, with the source and the detector as they are."
    )
    yield Connect(
        key=setup.key("slide", band[0]),
        title="Fit the sliding short",
        group=group,
        instruction="Draw the termination out, and put the sliding short in the first guide. "
        "Leave arm D as it is."
        if setup.balances
        else "Connect the hybrid as drawn, with the sliding short on arm B.",
        help=why,
        highlight=("plate",),
        wiring=wiring(setup, "sliding_short"),
    )
    for index in band:
        yield Tune(
            key=setup.key("match", index),
            title="Slide the short" + f", {_hertz(setup, index)}" * (not setup.balances),
            group=group,
            instruction="Slide the short slowly through a whole stroke. The flatter the level, "
            "the better the match of arm B.",
            help=why,
            highlight=("plate", *_readout(setup)),
            after=after,
            drive=drive(setup, [index]),
            goal=Extremes(replace(slide(setup, index), key="sliding_short", label="Sliding short")),
            tuner=None,
            signal=setup.signal,
            check=partial(checks.check_match, record, index),
        )


def _stroke(record: Record, name: str, index: int, group: str, after: tuple[str, ...]) -> Tune:
    setup = record.setup
    title = "Slide again" if name == "second" else "Slide the termination"
    return Tune(
        key=setup.key(name, index),
        title=title if setup.balances else f"{title}, {_hertz(setup, index)}",
        group=group,
        instruction="Slide the termination slowly through a whole stroke, to find the least and "
        "the greatest reading.",
        help=f"The termination's reflection adds to the {setup.item}'s at one position, and takes "
        "away from it a quarter of a wavelength further on.",
        highlight=("termination", *_readout(setup)),
        after=after,
        drive=drive(setup, [index]),
        goal=Extremes(slide(setup, index)),
        tuner=None,
        signal=setup.signal,
        check=partial(checks.check_stroke, record, name, index),
    )


def _how_to_read(setup: Setup) -> str:
    if setup.attenuator:
        return "With the indicator brought to its mark, take the attenuator's setting."
    return "Let the detector settle, and take the reading."


def _readout(setup: Setup) -> tuple[str, ...]:
    return ("attenuator", "detector") if setup.attenuator else ("detector",)


def _hertz(setup: Setup, index: int) -> str:
    return format_frequency(setup.frequencies_hz[index])
