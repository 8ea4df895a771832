"""Where a run stands in its plan, and what redoing or resuming sets aside."""

import math
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime

from core.procedure.points import Point
from core.procedure.readings import attempt_at
from core.procedure.steps import Ask, Connect, Done, Read, Step, Tune, Zero
from core.records.attempt import Attempt


def attempts_of(step: Step, done: Done) -> list[Attempt]:
    """The accepted ones."""
    if not isinstance(step, Read):
        return [done[step.key]] if step.key in done else []
    found = (attempt_at(done, point.name, point.frequency_hz) for point in step.points)
    return [attempt for attempt in found if attempt is not None]


def points_left(step: Read, done: Done) -> list[Point]:
    return [point for point in step.points if point.key not in done and point.name not in done]


def is_done(step: Step, done: Done) -> bool:
    return not points_left(step, done) if isinstance(step, Read) else step.key in done


def pending(plan: Sequence[Step], done: Done) -> list[Step]:
    return [step for step in plan if not is_done(step, done)]


def stored_under(steps: Iterable[Step]) -> set[str]:
    """Every key that an attempt at one of these steps can have."""
    keys = set()
    for step in steps:
        points = step.points if isinstance(step, Read) else ()
        keys |= {step.key, *(key for point in points for key in (point.key, point.name))}
    return keys


def step_of(plan: Sequence[Step], key: str) -> Step | None:
    """The step that has this key, or a point with it."""
    return next((step for step in plan if key in stored_under([step])), None)


def highest_level(plan: Sequence[Step], connect: Connect, *, by_hand: bool) -> float:
    """The most that the steps under a connection may put into the set-up."""
    levels = [0.0]
    for step in plan[[each.key for each in plan].index(connect.key) + 1 :]:
        if isinstance(step, Connect):
            break
        if isinstance(step, Read):
            levels += (
                [math.inf]
                if step.stairs or (step.adjustable and not by_hand)
                else [point.level_w for point in step.points]
            )
        elif isinstance(step, Tune):
            levels.append(step.drive.level_w)
    return max(levels)


def connection_for(plan: Sequence[Step], step: Step) -> Connect | None:
    """The step that states the wiring at `step`."""
    latest = None
    for candidate in plan:
        if isinstance(candidate, Connect):
            latest = candidate
        if candidate.key == step.key:
            break
    return latest


def with_dependents(plan: Sequence[Step], key: str) -> list[Step]:
    """The step and every step that relies on it.

    A reading relies on its connection: one that passed its check with the wrong part fitted must
    not outlive the correction.
    """
    keys, connection = {key}, ""
    for step in plan:
        if isinstance(step, Connect):
            connection = step.key
        measures = isinstance(step, Read) or (isinstance(step, Tune) and step.tuner is None)
        if keys.intersection(step.after) or (measures and connection == key):
            keys.add(step.key)
    return [step for step in plan if step.key in keys]


def governed(plan: Sequence[Step], done: Done, form: Ask) -> set[str]:
    """The accepted steps that a changed answer to `form` invalidates."""
    if not form.governs:
        return set()
    position = [step.key for step in plan].index(form.key)
    return set(done) - stored_under(plan[: position + 1])


def disturbed(plan: Sequence[Step], step: Step, last_moved: Mapping[str, str]) -> Tune | None:
    """The first tuning that `step` relies on whose tuner another step has moved since.

    `last_moved` gives the key of the step that last moved each tuner.
    """
    for tuning in _tunings_behind(plan, [step]):
        assert tuning.tuner is not None
        retuned_now = isinstance(step, Tune) and step.tuner == tuning.tuner
        if not retuned_now and last_moved.get(tuning.tuner.key, tuning.key) != tuning.key:
            return tuning
    return None


def stale(plan: Sequence[Step], done: Done, now: datetime, *, zeros_lost: bool) -> list[Step]:
    """The zeroing and tunings that the rest of a resumed run may no longer rely on."""
    remaining = pending(plan, done)

    def expired(step: Zero | Tune) -> bool:
        ended = done[step.key].ended
        if ended is None or step.stale_after_s is None:
            return False
        return (now - ended).total_seconds() > step.stale_after_s

    latest_zero: dict[str, Zero] = {}
    relied_on: dict[str, Zero] = {}
    for step in plan:
        if isinstance(step, Zero):
            latest_zero.update(dict.fromkeys(step.roles, step))
        elif isinstance(step, Read | Tune) and not is_done(step, done):
            relied_on.update({zero.key: zero for zero in latest_zero.values()})
    zeros = [z for z in relied_on.values() if z.key in done and (zeros_lost or expired(z))]
    tunings = [t for t in _tunings_behind(plan, remaining) if t.key in done and expired(t)]
    return [*zeros, *tunings]


def _tunings_behind(plan: Sequence[Step], steps: Sequence[Step]) -> list[Tune]:
    """Of the tunings that these steps rely on, the last of each tuner, in the plan's order."""
    needed = {key for step in steps for key in step.after}
    latest: dict[str, Tune] = {}
    for step in reversed(plan):
        if step.key in needed:
            needed.update(step.after)
            if isinstance(step, Tune) and step.tuner is not None:
                latest.setdefault(step.tuner.key, step)
    return list(reversed(latest.values()))
