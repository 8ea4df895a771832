"""Carries out a `Read` step: a live view, then settled readings at every frequency."""

from collections.abc import Mapping

from app.running.context import StepContext, Wanted
from app.running.events import Live, Working
from app.running.preparation import Preparation, retargeted
from app.running.requests import Accept, LiveRequest, SetTarget
from core.errors import InputError
from core.procedure.drive import Drive
from core.procedure.steps import Read, Shown
from core.quantities.display import format_frequency

_LIVE_PERIOD_S = 0.15


def run_reading(step: Read, context: StepContext, preparation: Preparation) -> None:
    drive, frequencies = step.drive, step.drive.frequencies_hz
    context.channel.tell(Working("Setting the level"))
    preparation.apply(step, drive, frequencies[0])
    if not any(map(context.gauges.is_typed, step.roles)):
        drive = _show_live(step, context, preparation)
    for index, frequency_hz in enumerate(frequencies):
        frequency = format_frequency(frequency_hz)
        if index:
            preparation.apply(step, drive, frequency_hz)
        for repeat in range(step.repeats):
            fraction = (index + repeat / step.repeats) / len(frequencies)
            context.channel.tell(Working(f"Reading at {frequency}", fraction))
            count = f", reading {repeat + 1} of {step.repeats}" if step.repeats > 1 else ""
            _read_once(step, context, f"Type what you read at {frequency}{count}.")
        context.watch()


def _read_once(step: Read, context: StepContext, prompt: str) -> None:
    typed = [Wanted(role) for role in step.roles if context.gauges.is_typed(role)]
    automatic = [role for role in step.roles if not context.gauges.is_typed(role)]
    if step.bracketed and typed and typed[0].role == step.roles[0]:
        first = context.bench.roles[step.roles[0]]
        typed.append(Wanted(first.name, "again", f"{first.label}, again"))
    if typed:
        context.type_in(step, f"{step.instruction}\n{prompt}", typed)
    if not step.bracketed:
        context.record(automatic)
        return
    for role in automatic:
        context.record([role])
    if step.roles[0] in automatic:
        context.record(step.roles[:1], "again")


def _show_live(step: Read, context: StepContext, preparation: Preparation) -> Drive:
    """Until the technician accepts; gives the drive as it has been adjusted."""
    drive, channel = step.drive, context.channel
    while True:
        target_w = drive.aim.target_w if step.adjustable and drive.aim else None
        channel.post(LiveRequest(step, target_w))
        reply = channel.poll()
        while not isinstance(reply, Accept | SetTarget):
            channel.tell(_live(step, context, context.sample(step.roles)))
            reply = channel.poll(_LIVE_PERIOD_S)
        channel.withdraw()
        if isinstance(reply, Accept):
            return drive
        drive = retargeted(drive, reply.power_w)
        channel.tell(Working("Setting the level"))
        preparation.apply(step, drive, drive.frequencies_hz[0])


def _live(step: Read, context: StepContext, sample: Mapping[str, float]) -> Live:
    context.watch(sample)
    roles = [context.bench.roles[name] for name in sample]
    readings = tuple(Shown(role.label, sample[role.name], role.unit) for role in roles)
    try:
        return Live(readings, step.live(sample) if step.live else ())
    except InputError as error:
        return Live(readings, problem=str(error))
