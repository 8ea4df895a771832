"""Pomeroy's procedure. Cases 1 and 2 sweep inside each connection; 3 and 4 balance anew at each
frequency."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

from core.methods.hybrid.procedure import checks
from core.methods.hybrid.procedure.forms import forms
from core.methods.hybrid.procedure.job import Job
from core.methods.hybrid.procedure.wiring import ALONE, ITEM, PLATE, SECOND, SLIDING_SHORT, wiring
from core.procedure.forms import answered
from core.procedure.goals import Extremes, Flatness, Null
from core.procedure.item import item_step
from core.procedure.steps import Connect, Done, Read, Step, Tune, zeroed
from core.quantities.display import format_frequency
from core.quantities.reflection import parse_reflection

_WHY = {
    "connect": "The first guide now stays on the hybrid: the balance cancels its flange too.",
    "scale": "This sets 0 dB for balancing. The plate is read again, for the result, afterwards.",
    "guide": "With no joint in the way, all that reaches arm C is the hybrid's own leak and the "
    "termination's reflection.",
    "null": "Arm D then cancels the hybrid's leak. The piston sets the phase of its signal.",
    "flatness": "Only the termination's reflection is then left, and sliding turns its phase "
    "alone. Start with the attenuator well in: a large signal from arm D also looks flat.",
    "slide": "What arm B reflects goes back to the short and returns, so the level ripples as the "
    "short slides. The ripple is the match of arm B, with the source and the detector as they are.",
    "plate": "The plate reflects everything, so its reading stands for the incident wave. Its face "
    "must be clean, and the screws evenly tight.",
    "incident": "From here to the last reading, the source's level must stay the same.",
    "fit": "A joint is the pair of flanges ahead of the termination's guide. A fitting's flanges "
    "are part of what is measured too.",
    "reflected": "With a perfect termination, all that comes back is the item's.",
    "extremes": "The termination's reflection adds to the item's at one position, and takes away "
    "from it a quarter of a wavelength further on.",
    "exchange": "Each termination gives two reflections. The one that both give is the item's.",
}
_WHY |= {"match": _WHY["slide"], "second": _WHY["extremes"]}
_STALE_AFTER_S = 4 * 3600.0


def plan(done: Done) -> list[Step]:
    job = Job(done)
    steps: list[Step] = [item_step("Waveguide joint"), *forms(job)]
    if not answered(steps, done):
        return steps
    work = list(_balanced(job) if job.balances else _measure(_Stage(job, job.frequencies_hz)))
    why = "A small reflection gives a very small reading, so an offset matters."
    return steps + (work if job.attenuator else zeroed(work, [job.signal], why))


def _balanced(job: Job) -> Iterator[Step]:
    scale = _Stage(job, job.frequencies_hz, "Scale")
    absorb = "Turn arm D's attenuator fully in, so that it absorbs."
    yield scale.connect("connect", "Build the bench", PLATE, absorb)
    yield scale.read("scale", "Read the plate's level", repeats=1)
    for hz in job.frequencies_hz:
        stage = _Stage(job, (hz,), f"At {format_frequency(hz)}", (job.key("balance", hz),))
        yield stage.connect("guide", "Terminate the first guide", ALONE)
        yield _balance(stage, hz)
        yield from _measure(stage)


def _measure(stage: "_Stage") -> Iterator[Step]:
    job = stage.job
    leave = "Leave arm D as it is." * job.balances
    if job.measures_match:
        yield stage.connect("slide", "Fit the sliding short", SLIDING_SHORT, leave)
        yield from stage.strokes("match", "Slide the short", "sliding_short")
    yield stage.connect("plate", "Fit the shorting plate", PLATE, leave)
    yield stage.read("incident", "Read with the plate", job.repeats)
    assemble = f"Assemble the {job.item} as it will be used. {leave}"
    yield stage.connect("fit", f"Connect the {job.item}", ITEM, assemble)
    if not job.slides:
        check = partial(checks.reflected, job)
        yield stage.read("reflected", "Read the reflection", job.repeats, check=check)
        return
    yield from stage.strokes("extremes", "Slide the termination", "termination")
    if job.larger == "unknown":
        keep = f"The {job.item} must stay as it was for the first termination."
        yield stage.connect("exchange", "Exchange the termination", SECOND, keep)
        yield from stage.strokes("second", "Slide again", "termination")


def _balance(stage: "_Stage", hz: float) -> Tune:
    job, detector = stage.job, stage.job.picked.get("detector")
    goal: Null | Flatness
    if job.slides:
        goal = Flatness(job.fraction("flatness"), job.slide("termination", hz))
        aim = "until the level stays constant as the termination slides"
    else:
        floor_w = (detector and detector.min_power_w) or 0.0
        goal = Null(job.decibels("depth"), job.plate_level(hz) or 1.0, floor_w)
        aim = "for the least reading that you can reach"
    return Tune(
        key=job.key("balance", hz),
        title="Balance arm D",
        group=stage.group,
        instruction=f"Adjust arm D's piston and attenuator in turn {aim}.",
        help=_WHY["flatness" if job.slides else "null"],
        highlight=("balance", "piston", *["termination"] * job.slides),
        # Reading the scale again turns arm D's attenuator fully in.
        after=("scale",),
        drive=job.drive(hz),
        goal=goal,
        tuner=job.arm_d,
        signal=job.signal,
        added_error=partial(_added_error, job, hz),
        stale_after_s=_STALE_AFTER_S,
        check=partial(checks.flatness if job.slides else checks.null, job, hz),
    )


def _added_error(job: Job, hz: float, reached: float) -> float:
    """What is left of the leak, to first order, over the reflection expected."""
    expected = parse_reflection(job.answer("expected")).magnitude
    if not job.slides:
        return 10 ** (-reached / 20) / expected
    return reached / 4 * (job.most_reflection(job.termination, hz) or expected) / expected


@dataclass(frozen=True)
class _Stage:
    """Makes the steps that serve these frequencies."""

    job: Job
    band: tuple[float, ...]
    group: str = "Measure"
    after: tuple[str, ...] = ()

    def connect(self, name: str, title: str, on_b: str, advice: str = "") -> Connect:
        wired = wiring(self.job, on_b, balancing=name != "connect")
        return Connect(**self._named(name, title), instruction=advice.strip(), wiring=wired)

    def read(self, name: str, title: str, repeats: int, **more: Any) -> Read:
        job = self.job
        return Read(
            **self._named(name, title),
            instruction="With the indicator brought to its mark, take the attenuator's setting."
            if job.attenuator
            else "Let the detector settle, and take the reading.",
            highlight=(job.on_c, "detector"),
            after=self.after,
            drive=job.drive(*self.band),
            roles=(job.signal,),
            expected=partial(checks.expected, job, name),
            repeats=repeats,
            **more,
        )

    def strokes(self, name: str, title: str, part: str) -> Iterator[Tune]:
        job = self.job
        for hz in self.band:
            slide = job.slide(part, hz, second=name == "second")
            at = f", {format_frequency(hz)}" * (not job.balances)
            yield Tune(
                **self._named(name, title + at, hz),
                instruction=f"Move the {slide.label.lower()} slowly through a whole stroke, to "
                "find the least and the greatest reading.",
                highlight=("plate" if name == "match" else part, job.on_c, "detector"),
                after=self.after,
                drive=job.drive(hz),
                goal=Extremes(slide),
                tuner=None,
                signal=job.signal,
                check=partial(checks.stroke, job, name, hz),
            )

    def _named(self, name: str, title: str, hz: float = 0.0) -> dict[str, Any]:
        key = self.job.key(name, hz or self.band[0])
        return {"key": key, "title": title, "group": self.group, "help": _WHY[name]}
