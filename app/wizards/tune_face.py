"""What the tuning meter says, for each goal and state."""

import math
from dataclasses import replace

from app.running.tuning.request import Status, TuneRequest
from core.procedure.goals import Flatness, Null
from core.procedure.steps import Tune
from core.quantities.display import format_frequency
from core.tuning.enough import is_enough, share_of_limit
from widgets.tuning.meter import Bar, Face

_SAME_DB = 0.3
_SAME_FLATNESS = 0.05
_NO_SIGNAL, _BLANK = "✗ No signal", "– – –"


def face_of(request: TuneRequest, status: Status, level_db: float | None) -> Face:
    """`level_db` is the latest reading, which is what a search for extremes has to watch."""
    step, goal = request.step, request.step.goal
    if isinstance(goal, Null):
        face = _null_face(step, goal, status)
    elif isinstance(goal, Flatness):
        face = _flatness_face(step, goal, status)
    else:
        face = _extremes_face(status, level_db)
    if request.typed and status.alive is None:
        face = replace(face, figure=_BLANK, verdict="Waiting for a typed reading")
    if not isinstance(goal, Null) and status.mark_mm is not None and status.alive is not False:
        where, (number, count) = goal.slide.reading(status.mark_mm), status.marks
        if status.under_way:
            caption = f"{goal.slide.label}, {f'mark {number} of {count}' if count else 'far end'}"
            face = replace(face, caption=caption, figure=f"→ {where}", colour="accent")
        face = replace(face, verdict=f"{goal.slide.label} to {where}")
    if status.settling_s is not None:
        face = replace(face, verdict=f"Steady: taking it in {status.settling_s} s")
    at = format_frequency(step.drive.frequencies_hz[0])
    return replace(face, caption=f"{at}  ·  {face.caption}")


def _percent(fraction: float) -> str:
    percent = 100 * fraction
    places = 1 if percent >= 10 else 2 if percent >= 0.1 else 3 if percent >= 0.01 else 4
    return f"{percent:.{places}f} %"


def _null_face(step: Tune, goal: Null, status: Status) -> Face:
    now = status.depth.decibels if status.depth else None
    top = 10 * math.ceil(max(goal.target_db + 15, (status.best or 0) + 2) / 10)
    bar = Bar(
        None if now is None else now / top,
        goal.target_db / top,
        None if status.best is None else status.best / top,
        f"target {goal.target_db:g} dB",
        ("0 dB", f"{top} dB"),
    )
    facts = [] if status.best is None else [f"◆ Best so far: {status.best:.1f} dB"]
    if status.depth is None:
        return Face("Null depth", "…", "Reading", "muted", bar=bar)
    if now is None:
        if not step.reference:
            facts += ["Or a null below the detector's noise:", "move a control slightly to tell."]
        return Face("Null depth", "no signal", _NO_SIGNAL, "bad", tuple(facts), bar)
    change = 0.0 if status.previous is None else now - status.previous
    facts.append(_trend(change, _SAME_DB, f"by {abs(change):.1f} dB"))
    met = status.meets(goal)
    return Face(
        "Null depth: deeper than" if status.depth.at_floor else "Null depth",
        f"{'>' if status.depth.at_floor else ''}{now:.1f} dB",
        "✓ Target met" if met else f"{goal.target_db - now:.1f} dB to go",
        "good" if met else "text",
        (*facts, *_cost(step, now, met=met)),
        bar,
    )


def _flatness_face(step: Tune, goal: Flatness, status: Status) -> Face:
    def place(flatness: float) -> float:
        return math.log(max(flatness, 1e-9)) / math.log(goal.target / 10)

    stroke, caption = status.stroke, "Variation over the stroke"
    bar = Bar(
        place(stroke.flatness) if stroke and status.alive else None,
        place(goal.target),
        None if status.best is None else place(status.best),
        f"target {100 * goal.target:g} %",
        ("100 %", f"{10 * goal.target:g} %"),
    )
    if status.alive is False:
        return Face(caption, "no signal", _NO_SIGNAL, "bad", bar=bar)
    if stroke is None or status.best is None:
        figure = _percent(stroke.flatness) if stroke else _BLANK
        return Face(caption, figure, _sliding(status), "muted", bar=bar)
    facts = [f"◆ Best so far: {_percent(status.best)}"]
    if status.previous is not None:
        gain = (status.previous - stroke.flatness) / max(status.previous, 1e-12)
        than = f"than the stroke before ({_percent(status.previous)})"
        facts.append(_trend(gain, _SAME_FLATNESS, than))
    met, within = status.meets(goal), stroke.flatness <= goal.target
    verdict = "✓ Target met" if met else "Not flat enough yet"
    if not status.counts and (within or status.under_way or status.settings is not None):
        verdict = _sliding(status)
    colour = "good" if met else "text" if status.counts or status.settings is None else "muted"
    facts += _cost(step, stroke.flatness, met=met)
    return Face(caption, _percent(stroke.flatness), verdict, colour, tuple(facts), bar)


def _extremes_face(status: Status, level_db: float | None) -> Face:
    if status.alive is False:
        return Face("Level", "no signal", _NO_SIGNAL, "bad")
    figure = _BLANK if level_db is None else f"{level_db:.3f} dB".replace("-", "−")
    stroke = status.stroke
    if stroke is None:
        return Face("Level", figure, _sliding(status))
    facts = tuple(
        f"{name}: {10 * math.log10(level):.3f} dB".replace("-", "−")
        for name, level in (("Greatest", stroke.maximum), ("Least", stroke.minimum))
    )
    if status.counts:
        return Face("Level", figure, "✓ Whole stroke seen", "good", facts)
    return Face("Level", figure, _sliding(status), "text", facts)


def _sliding(status: Status) -> str:
    if status.under_way:
        return "● Recording the stroke"
    if status.stroke is not None and status.settings is None:
        return "Record a whole stroke to confirm"
    return "Slide a whole stroke"


def _trend(gain: float, same: float, detail: str) -> str:
    if abs(gain) < same:
        return "= No change"
    return f"▲ Better {detail}" if gain > 0 else f"▼ Worse {detail}"


def _cost(step: Tune, figure: float, *, met: bool) -> list[str]:
    if step.added_error is None:
        return []
    added = step.added_error(figure)
    lines = [f"Adds {_percent(added) if added < 1 else 'over 100 %'} to the result's limit"]
    if is_enough(added, step.other_error):
        advice = "Stop here" if met else "You could waive"
        lines.append(f"{advice}: more would gain under 5 %")
    elif step.other_error:
        share = share_of_limit(added, step.other_error)
        lines.append(f"More tuning could cut the limit by {100 * share:.0f} %")
    return lines
