"""The steps, in order."""

from dataclasses import replace

from core.methods.cascade import WATTMETER
from core.methods.cascade.procedure import forms
from core.methods.cascade.procedure.diagram import changes
from core.methods.cascade.procedure.generator import generator_form
from core.methods.cascade.procedure.job import (
    COUPLING,
    EQUIPMENT,
    LINEARITY,
    SETUP,
    UNIT,
    WATTMETER_JOB,
    Job,
)
from core.methods.cascade.procedure.measuring import comparing_steps, measuring_steps
from core.methods.cascade.procedure.transfers import chain_steps
from core.procedure.item import ITEM, item_step
from core.procedure.steps import Connect, Done, Step, Zero
from core.procedure.wiring import Diagram

_ITEMS = {
    UNIT: "Coupler and meter unit",
    WATTMETER_JOB: "Wattmeter",
    COUPLING: "Coupler or attenuator",
    LINEARITY: "Two coupler and meter units",
}


def plan(done: Done) -> list[Step]:
    job = Job(done)
    # The job comes first, because it settles what the item is.
    steps: list[Step] = [forms.setup_form(), item_step(_ITEMS.get(job.kind, _ITEMS[UNIT]))]
    if SETUP not in done:
        return steps
    if job.kind in (WATTMETER_JOB, COUPLING):
        steps.append(forms.subject_form(job))
    steps.append(forms.equipment_form(job))
    if EQUIPMENT not in done or not _all_done(steps, done):
        return steps
    if job.kind == LINEARITY:
        return [*steps, forms.plan_form(job), *_finished(job, comparing_steps(job))]
    chains = [job.chain, *filter(None, [job.second_chain])]
    steps += [generator_form(job, chain) for chain in chains]
    if not _all_done(steps, done):
        return [*steps, forms.plan_form(job)]
    work = [step for chain in chains for step in chain_steps(job, chain)]
    return [*steps, forms.plan_form(job), *_finished(job, work + measuring_steps(job))]


def _all_done(forms: list[Step], done: Done) -> bool:
    """Nothing rests on the item's form."""
    return all(form.key in done for form in forms if form.key != ITEM)


def _finished(job: Job, work: list[Step]) -> list[Step]:
    """Adds the zeroing, and highlights at each connection what differs from the one before."""
    steps: list[Step] = []
    before: Diagram | None = None
    meters: dict[str, None] = {}
    for step in work:
        if isinstance(step, Connect):
            picture = step.wiring.diagram
            meters |= dict.fromkeys(watch.role for watch in step.wiring.watches)
            step = replace(step, highlight=changes(before, picture))
            before = picture
        steps.append(step)
    zero = Zero(
        key="zero",
        title="Zero the meters",
        group=work[0].group,
        instruction="RF is off. Let the meters reach room temperature, then zero them.",
        help="Each meter is first read near the bottom of its range, where an offset counts most.",
        roles=(*meters, *[WATTMETER.name] * (job.kind == WATTMETER_JOB)),
    )
    return [steps[0], zero, *steps[1:]]
