"""What a bench remembers of its tuners: their travel, and where each tuning ended."""

from dataclasses import replace

from app.running.context import StepContext
from core.procedure.goals import Tuner
from core.procedure.steps import Tune
from core.tuning.search import Setting


def _name(step: Tune) -> str:
    # One tuner may serve several tunings, and a step's key changes with the frequency's place.
    assert step.tuner is not None
    return f"tuning/{step.tuner.key}/{step.title}/{step.drive.frequencies_hz[0]:.0f} Hz"


def recall_setting(step: Tune, context: StepContext) -> Setting | None:
    kept = context.recall(_name(step)) if step.tuner else None
    return (float(kept[0]), float(kept[1])) if kept else None


def remember_setting(step: Tune, context: StepContext, setting: Setting) -> None:
    context.remember(_name(step), list(setting))


def recall_travel(tuner: Tuner, context: StepContext) -> Tuner:
    """A procedure describes a typical tuner; this is the one on the bench."""
    kept = context.recall(f"travel/{tuner.key}")
    if not kept or context.bench.hands is not None:
        return tuner
    first, second = (
        control.model_copy(update={"high": float(high)})
        for control, high in zip(tuner.controls, kept, strict=True)
    )
    return replace(tuner, controls=(first, second))


def remember_travel(tuner: Tuner, context: StepContext, highs: Setting) -> None:
    context.remember(f"travel/{tuner.key}", list(highs))
