"""The check of each reading step, which names the slip that is most likely."""

from collections.abc import Iterator

from core.methods.cascade import WATTMETER
from core.methods.cascade.procedure.job import COUPLING, UNIT, Chain, Job
from core.methods.cascade.procedure.planner import Stage, from_db, to_db
from core.methods.cascade.procedure.sheets import Sheets, transfer_keys
from core.methods.cascade.procedure.wiring import NO_STANDARD, NOT_ON_DEVICE, lost_sidearm
from core.methods.evaluate import evaluate
from core.procedure.meters import Meter
from core.procedure.steps import Finding, Severity
from core.procedure.sweep import Sweep, at, first, unsteady
from core.quantities.parse import parse_decibels
from core.records.attempt import Attempt

# Each of two couplings may be a decibel or two from its nominal figure.
_TOLERANCE_DB = 4.0
_RANGE = "Check the level, and the couplings in the register: the plan rests on them."
_SWAPPED = "Two meters or two couplers may be swapped, or a coupler has not been removed."


def transfer(job: Job, chain: Chain, index: int, attempt: Attempt) -> list[Finding]:
    sweep, stage = Sweep(attempt), chain.stages[index]
    if index:
        findings = compared(job, chain.stages[index - 1], stage, attempt)
    else:
        roles = (stage.unit.meter.name, job.standard.name)
        findings = first(
            _unexpected(sweep, roles, 1 / stage.factor, lost_sidearm(stage.unit), NO_STANDARD),
            _sound(job, sweep, job.standard, stage.unit.meter),
        )
    if findings or not chain.prefix or index < len(chain.stages) - 1:
        return findings
    return first(_agreement(Job({**job.done, attempt.step: attempt}), chain))


def compared(job: Job, holder: Stage, other: Stage, attempt: Attempt) -> list[Finding]:
    sweep, meters = Sweep(attempt), (holder.unit.meter, other.unit.meter)
    low, high = lost_sidearm(other.unit), f"{_SWAPPED} {lost_sidearm(holder.unit)}"
    if job.attenuated:
        low, high = (f"An attenuator may not be at its setting. If it is: {c}" for c in (low, high))
    roles = (meters[1].name, meters[0].name)
    return first(
        _unexpected(sweep, roles, holder.factor / other.factor, low, high),
        _sound(job, sweep, *meters),
    )


def measurement(job: Job, attempt: Attempt) -> list[Finding]:
    sweep, stage = Sweep(attempt), job.chain.stages[-1]
    meter = stage.unit.meter
    if job.kind == UNIT:
        # Nothing is read against this meter, so a drift does no harm.
        return first(meter.out_of_range(sweep, _RANGE))
    if job.kind == COUPLING:
        expected = stage.factor * from_db(-parse_decibels(job.answer("nominal")))
        high = "The device may be far from its nominal figure, or the standard on the wrong port."
        roles = (job.standard.name, meter.name)
        return first(
            _unexpected(sweep, roles, expected, NOT_ON_DEVICE, high, Severity.WAIVABLE),
            _sound(job, sweep, meter, job.standard),
        )
    cause = (
        "The wattmeter may be on the wrong range, turned round or not connected, or its reading "
        "may have the wrong unit."
    )
    roles = (WATTMETER.name, meter.name)
    return first(
        _unexpected(sweep, roles, stage.factor, cause, cause, Severity.WAIVABLE),
        _sound(job, sweep, meter),
    )


def _agreement(job: Job, second: Chain) -> Iterator[Finding]:
    keys = (key for index in range(len(second.stages)) for key in transfer_keys(job, second, index))
    if not all(key in job.done for key in keys):
        return
    sheets, last = Sheets(job), len(job.chain.stages) - 1
    meter = job.chain.stages[last].unit.meter
    for frequency_hz in job.frequencies_hz:
        last_w = sheets.transfer(job.chain, last).mean(meter.name, frequency_hz)
        results = evaluate(sheets.sheet(frequency_hz, [last_w]), trials=0).results
        difference = results["chain_difference"]
        if abs(difference.value) > difference.limit:
            yield Finding(
                f"The two chains differ by {100 * difference.value:.2f} % {at(frequency_hz)}, "
                f"beyond their joint limit of {100 * difference.limit:.2f} %. A meter or coupler "
                "may be non-linear, a joint loose, or the source rich in harmonics. Find which, "
                "and redo the transfers.",
                Severity.WAIVABLE,
            )


def _sound(job: Job, sweep: Sweep, *meters: Meter) -> Iterator[Finding]:
    for meter in meters:
        yield from meter.out_of_range(sweep, _RANGE)
    yield from unsteady(sweep, meters[0].name, job.stability)


def _unexpected(
    sweep: Sweep,
    roles: tuple[str, str],
    expected: float,
    too_low: str,
    too_high: str,
    severity: Severity = Severity.STOP,
) -> Iterator[Finding]:
    """Where the first role's reading over the second's is far from what the register implies."""
    for frequency_hz, found in sweep.ratios(*roles):
        error_db = to_db(found / expected)
        if abs(error_db) > _TOLERANCE_DB:
            size = f"{abs(error_db):.0f} dB" if abs(error_db) < 60 else "more than 60 dB"
            yield Finding(
                f"The ratio of the readings is {size} from the one expected {at(frequency_hz)}. "
                f"{too_low if error_db < 0 else too_high} Put that right, and read again.",
                severity,
            )
