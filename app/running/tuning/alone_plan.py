"""The short procedure of live tuning on its own: a form, a connection, a level, and the tuning."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from core.errors import InputError
from core.procedure.drive import Drive
from core.procedure.fields import Choice, Entry, Field, optional_pick
from core.procedure.goals import Flatness, Goal, Null, Slide
from core.procedure.readings import attempt_at
from core.procedure.roles import Role
from core.procedure.steps import Ask, Connect, Done, Finding, Read, Step, Tune, Zero
from core.procedure.wiring import Diagram, Node, Rating, Symbol, Watch, Wiring
from core.quantities.kinds import Kind
from core.quantities.parse import (
    parse_decibels,
    parse_fraction,
    parse_frequency,
    parse_length,
    parse_power,
)
from core.records.attempt import Attempt
from core.records.equipment import EquipmentKind
from core.tuning.tuners import picked_tuner, require_stroke, slide_scale, standard_tuner, tuner_pick

FORM, TUNE = "what", "tune"
_SCALE, _NONE = "scale", "none"
_NULL, _FLATNESS = ("goal", ("null",)), ("goal", ("flatness",))
_PRACTICE = {
    "signal": "null_detector",
    "reference": "detector_4",
    "frequency": "10 GHz",
    "level": "10 mW",
    "weakest": "100 mW",
    "range": "20 mW",
    "stroke": "19.9 mm",
}
"""Answers that suit the virtual reflectometer, on which a simulated bench practises."""
_PRACTICE_PARTS = {"layout": "whole", "arm": "absent", "monitor": "fitted", "detectors": "right"}


@dataclass(frozen=True)
class AlonePlan:
    """A `Procedure` that has no result."""

    detectors: tuple[Role, ...]
    simulated: bool

    def plan(self, done: Done) -> list[Step]:
        fields = self._fields()
        form = Ask(
            key=FORM,
            title="Live tuning",
            instruction="Choose what to watch. RF stays off until you confirm the connections.",
            fields=fields,
            check=_check_form,
        )
        if FORM not in done:
            return [form]
        return [form, *self._steps(done[FORM].answers, done)]

    def worksheets(self, done: Done) -> list[tuple[str, dict[str, Any]]]:
        return []

    def _fields(self) -> tuple[Field, ...]:
        usual = _PRACTICE if self.simulated else {}
        names = {role.name: role.label for role in self.detectors}

        def entry(key: str, label: str, kind: Kind, default: str = "", **more: Any) -> Entry:
            return Entry(key=key, label=label, kind=kind, default=usual.get(key, default), **more)

        goals = {"null": "A null", "flatness": "Flatness as a short slides"}
        return (
            Choice(key="goal", label="Tune for", options=goals, default="null"),
            Choice(key="signal", label="Detector", options=names, default=usual.get("signal", "")),
            Choice(
                key="reference",
                label="Reference detector",
                options={_NONE: "None", **names},
                default=usual.get("reference", _NONE),
            ),
            entry("frequency", "Frequency", Kind.FREQUENCY),
            entry("level", "Power into the set-up", Kind.POWER),
            entry(
                "weakest",
                "Most that the set-up stands",
                Kind.POWER,
                help="The power into the set-up that would damage its weakest part.",
            ),
            entry(
                "range",
                "Top of the detectors' range",
                Kind.POWER,
                help="RF goes off if either detector reads more.",
            ),
            entry("depth", "Target depth", Kind.DECIBELS, "60 dB", when=_NULL),
            entry("flatness", "Target flatness", Kind.FRACTION, "0.5 %", when=_FLATNESS),
            entry("stroke", "Half a guide wavelength", Kind.LENGTH, when=_FLATNESS),
            optional_pick(
                "sliding_short",
                "Sliding short",
                EquipmentKind.SLIDING_SHORT,
                "its scale",
                _FLATNESS,
            ),
            tuner_pick("tuner", "Tuner"),
        )

    def _steps(self, answers: Mapping[str, str], done: Done) -> Iterator[Step]:
        roles = _roles(answers)
        drive = Drive((parse_frequency(answers["frequency"]),), parse_power(answers["level"]))
        is_null = answers["goal"] == "null"
        yield self._connect(answers, "short" if is_null else "sliding_short")
        yield Zero(key="zero", title="Zero", instruction="Zero the detectors.", roles=roles)
        goal: Goal
        if is_null:
            yield Read(
                key=_SCALE,
                title="Read the short's level",
                instruction="The null's depth is counted from this reading.",
                drive=drive,
                roles=roles,
                check=_check_scale,
            )
            yield self._connect(answers, "load")
            scale = attempt_at(done, _SCALE, drive.frequencies_hz[0])
            powers = [reading.value for reading in scale.readings] if scale else [1.0]
            full_scale = powers[0] / powers[1] if len(powers) > 1 else powers[0]
            goal = Null(parse_decibels(answers["depth"]), full_scale)
        else:
            goal = Flatness(parse_fraction(answers["flatness"]), _slide(done[FORM]))
        key = "alone" if not self.simulated else "tx" if is_null else "ty"
        yield Tune(
            key=TUNE,
            title="Tune for a null" if is_null else "Tune for flatness",
            instruction="Adjust the tuner for the deepest null."
            if is_null
            else "Adjust the tuner, and slide the short through a whole stroke after each touch.",
            drive=drive,
            goal=goal,
            tuner=picked_tuner(standard_tuner(key, "Tuner"), done[FORM].equipment.get("tuner")),
            signal=roles[0],
            reference="".join(roles[1:]),
        )

    def _connect(self, answers: Mapping[str, str], part: str) -> Connect:
        name = part.replace("_", " ")
        labels = {role.name: role.label for role in self.detectors}
        roles = _roles(answers)
        nodes = (
            Node("source", "Source", Symbol.SOURCE, 0, 1),
            Node("set-up", "Couplers", Symbol.COUPLER, 1, 1),
            Node("tuner", "Tuner", Symbol.TUNER, 2, 1),
            Node("port", name.capitalize(), Symbol.LOAD if part == "load" else Symbol.SHORT, 3, 1),
            *(Node(role, labels[role], Symbol.METER, 1, 2 - 2 * i) for i, role in enumerate(roles)),
        )
        links = (("source", "set-up"), ("set-up", "tuner"), ("tuner", "port"))
        return Connect(
            key=f"connect-{part}",
            title=f"Connect the {name}",
            instruction=f"Put the {name} on the test port.",
            highlight=("port",),
            wiring=Wiring(
                Diagram(nodes, (*links, *(("set-up", role) for role in roles))),
                parts={**_PRACTICE_PARTS, "test_port": part} if self.simulated else {},
                ratings=(Rating("the set-up's weakest part", parse_power(answers["weakest"]), 0),),
                watches=tuple(Watch(role, parse_power(answers["range"])) for role in roles),
            ),
        )


def _roles(answers: Mapping[str, str]) -> tuple[str, ...]:
    return tuple(role for role in (answers["signal"], answers["reference"]) if role != _NONE)


def _slide(form: Attempt) -> Slide:
    names, stroke_mm = (
        ("sliding_short", "Sliding short"),
        1e3 * parse_length(form.answers["stroke"]),
    )
    return Slide(*names, stroke_mm, slide_scale(*names, form.equipment.get("sliding_short")))


def _check_form(attempt: Attempt) -> Iterator[Finding]:
    answers = attempt.answers
    if answers["signal"] == answers["reference"]:
        yield Finding("A detector cannot be its own reference. Choose another.", field="reference")
    parsers = {"level": parse_power, "weakest": parse_power, "range": parse_power}
    others = {"depth": parse_decibels, "flatness": parse_fraction, "stroke": parse_length}
    for key, parse in (*parsers.items(), *others.items()):
        if key in answers and parse(answers[key]) <= 0:
            yield Finding(f'"{answers[key]}" is too small. Give more than zero.', field=key)
    if "sliding_short" in attempt.equipment:
        try:
            require_stroke(_slide(attempt), parse_frequency(answers["frequency"]))
        except InputError as error:
            yield Finding(f"Sliding short: {error}", field="sliding_short")


def _check_scale(attempt: Attempt) -> Iterator[Finding]:
    if min(reading.value for reading in attempt.readings) <= 0:
        yield Finding("A detector shows no power. Check the source, the short and the cables.")
