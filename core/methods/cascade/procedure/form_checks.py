"""What can be found wrong before any RF is switched on."""

from collections.abc import Iterator

from core.errors import InputError
from core.methods.cascade.procedure import planner
from core.methods.cascade.procedure.job import (
    COUPLING,
    EQUIPMENT,
    LINEARITY,
    SETUP,
    SUBJECT,
    WATTMETER_JOB,
    Job,
)
from core.methods.cascade.worksheet import Limits
from core.procedure.meters import equipment_findings
from core.procedure.steps import Done, Finding, Severity
from core.quantities.display import watts
from core.quantities.parse import parse_decibels
from core.quantities.reflection import parse_reflection
from core.records.attempt import Attempt
from core.records.calibration import equipment_label


def check_setup(attempt: Attempt) -> Iterator[Finding]:
    job = Job({SETUP: attempt})
    try:
        if not job.levels_w:
            raise InputError('Give at least one power, like "10 W; 100 W".')
    except InputError as error:
        yield Finding(str(error), field="levels")
    if not 0 < job.stability <= 0.1:
        yield Finding('Give more than 0 and at most 10 %, like "0.2 %".', field="stability")


def check_subject(done: Done, attempt: Attempt) -> Iterator[Finding]:
    job = Job({**done, SUBJECT: attempt})
    yield from typed_reflections(job, "item_reflection", "sidearm_reflection")
    yield from limit_findings(job, "typed_limit", "reflection")
    yield from equipment_findings(attempt.equipment, job.frequencies_hz)
    for field in filter(job.answer, ("nominal", "directivity")):
        if parse_decibels(job.answer(field)) <= 0:
            yield Finding('Give it as a loss, like "40 dB".', field=field)


def typed_reflections(job: Job, *fields: str) -> Iterator[Finding]:
    for field in filter(job.answer, fields):
        reflection = parse_reflection(job.answer(field))
        if reflection.magnitude >= 1:
            yield Finding("That would reflect all the power. Check the figure.", field=field)
        elif reflection.has_phase and len(job.frequencies_hz) > 1:
            yield Finding(
                "A phase holds at one frequency only. For several, give the greatest magnitude, "
                'like "<= 0.05".',
                field=field,
            )


def limit_findings(job: Job, field: str, key: str) -> Iterator[Finding]:
    """Whether a worksheet takes the field's answer as its limit `key`."""
    try:
        if job.answer(field):
            Limits.parse({key: job.answer(field)})
    except InputError as error:
        yield Finding(str(error).removeprefix(f"{key}: "), field=field)


def check_equipment(done: Done, attempt: Attempt) -> list[Finding]:
    job = Job({**{k: done[k] for k in (SETUP, SUBJECT) if k in done}, EQUIPMENT: attempt})
    findings = [
        *equipment_findings(attempt.equipment, job.frequencies_hz),
        *typed_reflections(job, "last_generator"),
        *limit_findings(job, "typed_limit", "reflection"),
        *(
            f
            for key in ("isolation", "harmonics", "connection")
            for f in limit_findings(job, key, key)
        ),
    ]
    for field in filter(job.answer, ("attenuator_step", "attenuator_most")):
        if parse_decibels(job.answer(field)) <= 0:
            findings.append(Finding("This must be above 0 dB.", field=field))
    if any(finding.severity is not Severity.WARNING for finding in findings):
        return findings
    try:
        return [*findings, *_plan(job)]
    except planner.PlanError as error:
        return [Finding(str(error), field=job.coupler_field(error.unit))]


def _plan(job: Job) -> Iterator[Finding]:
    if job.kind == LINEARITY:
        if job.comparison_levels_w[-1] < job.levels_w[0] / 2:
            top = watts(job.comparison_levels_w[-1])
            yield Finding(f"The ranges and ratings end the comparison at {top}.", Severity.WARNING)
        return
    for unit in job.units:
        if not unit.coupler.nonlinearity:
            yield Finding(
                f"The register does not say how the coupling of {equipment_label(unit.coupler)} "
                "changes with power, so the result will leave that out. Add it under Equipment, "
                "or compare two units for linearity and send that run to the register.",
                Severity.WARNING,
                job.coupler_field(unit.number),
            )
    if job.kind != COUPLING:
        job.standard.efficiency(job.frequencies_hz[0])
    for level_w in job.levels_w:
        planner.require_in_range(job.chain.stages[-1], level_w)
    most_w = job.most_w(job.final_line, job.final_load)
    if job.levels_w[-1] > most_w:
        subject = " and the wattmeter" * (job.kind == WATTMETER_JOB)
        yield Finding(
            f"With a safe margin, the ratings of the last unit, the load{subject} allow "
            f"{watts(most_w)}, and {watts(job.levels_w[-1])} is wanted. Lower the power, or use "
            "parts rated for it.",
            redo=SETUP,
        )
    if job.kind == COUPLING:
        yield from _device(job)
    try:
        chains = [job.chain, *filter(None, [job.second_chain])]
    except InputError as error:
        yield Finding(f"Second chain: {error}", field="second_units")
        return
    for transfer in (transfer for chain in chains for transfer in chain.transfers):
        if transfer.overlap_db < planner.MARGIN_DB:
            yield Finding(
                f"The transfer to unit {transfer.stage.unit.number} has only "
                f"{transfer.overlap_db:.1f} dB of overlap, so a meter may go out of range.",
                Severity.WARNING,
            )


def _device(job: Job) -> Iterator[Finding]:
    loss, standard = planner.from_db(parse_decibels(job.answer("nominal"))), job.standard
    if not standard.low_w <= job.levels_w[0] / loss <= standard.high_w:
        yield Finding(
            f"Through the device the standard would get {watts(job.levels_w[0] / loss)}, out of "
            f"its range. Choose a power from {watts(standard.low_w * loss)} to "
            f"{watts(standard.high_w * loss)}.",
            field="standard",
            redo=SETUP,
        )
