"""Where a run stands in its plan, and what redoing or resuming sets aside."""

from collections.abc import Mapping, Sequence
from datetime import datetime

from core.procedure.steps import Ask, Connect, Done, Read, Step, Tune, Zero


def pending(plan: Sequence[Step], done: Done) -> list[Step]:
    return [step for step in plan if step.key not in done]


def connection_for(plan: Sequence[Step], step: Step) -> Connect | None:
    """The step that states the wiring at `step`."""
    latest = None
    for candidate in plan:
        if isinstance(candidate, Connect):
            latest = candidate
        if candidate.key == step.key:
            break
    return latest


def with_dependents(plan: Sequence[Step], key: str) -> set[str]:
    """The step and every step that relies on it.

    A reading relies on its connection: one that passed its check with the wrong part fitted must
    not outlive the correction.
    """
    keys, connection = {key}, ""
    for step in plan:
        if isinstance(step, Connect):
            connection = step.key
        if keys.intersection(step.after) or (isinstance(step, Read) and connection == key):
            keys.add(step.key)
    return keys


def governed(plan: Sequence[Step], done: Done, form: Ask) -> set[str]:
    """The accepted steps that a changed answer to `form` invalidates."""
    if not form.governs:
        return set()
    position = [step.key for step in plan].index(form.key)
    return set(done) - {step.key for step in plan[: position + 1]}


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
        elif step.key not in done and isinstance(step, Read | Tune):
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
