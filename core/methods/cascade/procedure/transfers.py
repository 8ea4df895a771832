"""The steps that carry the standard's calibration up a chain."""

from collections.abc import Sequence
from functools import partial

from core.methods.cascade.procedure import checks
from core.methods.cascade.procedure.job import COUPLING, WATTMETER_JOB, Chain, Job
from core.methods.cascade.procedure.layout import Layout, at_transfer
from core.methods.cascade.procedure.planner import Unit
from core.methods.cascade.procedure.sheets import transfer_keys
from core.methods.cascade.procedure.tuning import tuned_key, tuning_steps
from core.methods.cascade.procedure.wiring import wiring
from core.procedure.drive import Aim, Drive
from core.procedure.steps import Connect, Read, Step
from core.quantities.display import format_frequency, watts

_STANDARD_HELP = (
    "The standard and the first unit are read together, which calibrates that unit with all the "
    "later ones as part of its main arm. Disturb no joint after it from here on, except the output."
)
_TRANSFER_HELP = (
    "One meter is near the top of its range and the other near the bottom. Reading them together "
    "passes the calibration on, with no mismatch error as long as the load stays connected. What "
    "lies between the source and the calibrated unit may be changed freely."
)
_ATTENUATOR_HELP = (
    " An attenuator may move only while the other unit holds the calibration: touch none but the "
    "one that is named."
)


def chain_steps(job: Job, chain: Chain) -> list[Step]:
    group = "Second chain" if chain.prefix else "Calibration"
    assemble = assembly(job, at_transfer(job, chain, 0))
    count, steps = len(chain.transfers), list[Step]()
    if not job.tuned(chain.prefix):
        for index in range(count):
            steps += _transfer(job, chain, index, group, assemble)
        return steps
    # The tuners come out with the first unit, and only then can the frequencies be swept.
    for position, frequency_hz in enumerate(job.frequencies_hz):
        heading = f"{group}, {format_frequency(frequency_hz)}"
        steps += tuning_steps(job, chain, position, heading, "" if position else assemble)
        for index in range(min(count, 2)):
            steps += _transfer(job, chain, index, heading, "Take the short off.", position)
    for index in range(2, count):
        steps += _transfer(job, chain, index, group, "")
    return steps


def assembly(job: Job, layout: Layout) -> str:
    """How to build the line from nothing."""
    text = f"Connect the source to {_named(layout.line)}"
    if layout.reflectometer is not None:
        text += (
            f", with tuner B, the reverse coupler and tuner A after unit {layout.line[0].number}"
        )
    if job.attenuated:
        return f"{text}. Fit each sidearm's attenuator and meter, with an isolator on unit 2."
    return f"{text}, and fit the sidearms as the diagram shows."


def rearrangement(job: Job, before: Layout, after: Layout) -> str:
    """What to do to the line between two layouts, apart from its output."""
    sentences = []
    removed = [unit for unit in before.line if unit.number < after.line[0].number]
    tuners = before.reflectometer is not None and after.reflectometer is None
    if removed:
        sentences.append(
            f"Take {_named(removed)} out of the line{' with the tuners' * tuners}, and connect "
            f"the source to unit {after.line[0].number}."
        )
    elif tuners:
        sentences.append("Take the tuners and the reverse coupler out, and join the two units.")
    fitted = {unit.number for unit in before.line if before.has_meter(job, unit)}
    for unit in after.line:
        if after.has_meter(job, unit) and unit.number not in fitted:
            sentences.append(f"Move {unit.meter.role.label} to the sidearm of unit {unit.number}.")
        if (setting_db := after.attenuation_db(job, unit)) != before.attenuation_db(job, unit):
            sentences.append(f"Only attenuator {unit.number} changes, to {setting_db:g} dB.")
    return " ".join(sentences)


def _named(units: Sequence[Unit]) -> str:
    *others, last = (str(unit.number) for unit in units)
    return f"units {', '.join(others)} and {last} in that order" if others else f"unit {last}"


def _fit_load(job: Job) -> str:
    if job.kind == COUPLING:
        if job.answer("device") == "coupler":
            return (
                "Take the standard off, and connect the coupler under test with its load on "
                "its output. Fit the standard to its sidearm."
            )
        return "Put the attenuator under test between the chain's output and the standard."
    load = "wattmeter" if job.kind == WATTMETER_JOB else "high-power load"
    return f"Take the standard off the output, and connect the {load} in its place."


def _transfer(
    job: Job, chain: Chain, index: int, group: str, first: str, position: int | None = None
) -> tuple[Connect, Read]:
    """At every frequency, or at the one in this `position`, for which the tuners are set."""
    transfer, layout = chain.transfers[index], at_transfer(job, chain, index)
    key, unit = transfer_keys(job, chain, index)[position or 0], transfer.stage.unit
    if index:
        giver = chain.stages[index - 1]
        holder, holder_w = giver.unit.meter, transfer.level_w / giver.factor
        titles = f"Prepare transfer {index}", f"Transfer to unit {unit.number}"
        instruction = rearrangement(job, at_transfer(job, chain, index - 1), layout)
        if index == 1:
            titles, instruction = ("Exchange the standard", titles[1]), _fit_load(job)
        highlight = f"meter_{giver.unit.number}"
    else:
        holder, holder_w, highlight = job.standard, transfer.level_w, "output"
        titles = "Fit the standard", "Read the standard"
        instruction = f"{first} Fit the power standard to the output."
    after: tuple[str, ...] = ()
    if position is not None:
        after = (tuned_key(chain, "flatness", position),)
    if job.attenuated and index > 1:
        # Going back resets an attenuator, which never returns to quite the same loss.
        after += tuple(transfer_keys(job, chain, index - 1))
    why = (_TRANSFER_HELP if index else _STANDARD_HELP) + _ATTENUATOR_HELP * job.attenuated
    frequencies_hz = job.frequencies_hz if position is None else (job.frequencies_hz[position],)
    return Connect(
        key=f"connect_{key}",
        title=titles[0],
        group=group,
        instruction=instruction,
        help=why,
        wiring=wiring(job, layout),
    ), Read(
        key=key,
        title=titles[1],
        group=group,
        instruction=f"With about {watts(transfer.level_w)} at the output, wait until both meters "
        "are steady, then record them.",
        help=why,
        highlight=(highlight, f"meter_{unit.number}"),
        after=after,
        drive=Drive(
            frequencies_hz, layout.input_w(transfer.level_w), Aim((holder.name,), holder_w)
        ),
        roles=(holder.name, unit.meter.name),
        repeats=job.repeats,
        bracketed=job.bracketed,
        check=partial(checks.transfer, job, chain, index),
    )


def final_instruction(job: Job, layout: Layout) -> str:
    """From the last transfer of the last chain to the measurement."""
    chain = job.second_chain or job.chain
    before = at_transfer(job, chain, len(chain.transfers) - 1)
    sentences = [rearrangement(job, before, layout)]
    if job.exchanges_load:
        sentences.append("Connect the other load to the output.")
    elif before.output == "standard":
        sentences.append(_fit_load(job))
    return " ".join(filter(None, sentences)) or "Change nothing, and check the connections."
