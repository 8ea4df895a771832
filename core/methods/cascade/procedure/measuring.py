"""The steps of the job itself, once the last unit holds the calibration."""

from functools import cache, partial

from core.errors import InputError
from core.methods.cascade import WATTMETER
from core.methods.cascade.procedure import checks
from core.methods.cascade.procedure.job import COUPLING, UNIT, Job
from core.methods.cascade.procedure.layout import Layout, at_measurement
from core.methods.cascade.procedure.planner import coupler_stages
from core.methods.cascade.procedure.sheets import Sheets, level_key, transfer_keys
from core.methods.cascade.procedure.transfers import assembly, final_instruction
from core.methods.cascade.procedure.wiring import wiring
from core.methods.evaluate import evaluate
from core.procedure.drive import Aim, Drive, Sample
from core.procedure.steps import Connect, Read, Shown, Step
from core.quantities.display import watts

_GROUP = "Measurement"


def measuring_steps(job: Job) -> list[Step]:
    layout, stage = at_measurement(job), job.chain.stages[-1]
    meter, sheets = stage.unit.meter, Sheets(job)
    why = (
        f"Unit {stage.unit.number} now holds the calibration, whatever feeds it. Anything before "
        "it that would be overloaded must go."
    )
    connect = Connect(
        key="connect_measure",
        title="Prepare for full power",
        group=_GROUP,
        instruction=final_instruction(job, layout),
        help=why,
        wiring=wiring(job, layout),
    )
    last = len(job.chain.stages) - 1
    rests_on_settings = job.attenuated or layout.reflectometer is not None
    read = partial(
        Read,
        group=_GROUP,
        help=why,
        after=tuple(transfer_keys(job, job.chain, last)) if rests_on_settings else (),
        highlight=(f"meter_{stage.unit.number}", "standard" if job.kind == COUPLING else "output"),
        repeats=job.repeats,
        bracketed=job.bracketed and job.kind != UNIT,
        check=partial(checks.measurement, job),
    )

    @cache
    def factor(frequency_hz: float) -> float:
        sheet = sheets.sheet(frequency_hz, [meter.high_w])
        return evaluate(sheet, trials=0).results["unit_factor"].value

    def load_power(sample: Sample, frequency_hz: float) -> float:
        return sample[meter.name] * factor(frequency_hz)

    steps: list[Step] = [connect]
    for index, level_w in enumerate(job.levels_w):
        aim = Aim((meter.name,), level_w, load_power, "load power")
        about = f"{meter.role.label} should read about {watts(level_w / stage.factor)}."
        if job.kind == COUPLING:
            aim = Aim((meter.name,), level_w / stage.factor)
        drive = Drive(job.frequencies_hz, layout.input_w(level_w), aim)
        at_level = partial(read, key=level_key(index), drive=drive)
        if job.kind == UNIT:
            step = at_level(
                title="Monitor the power",
                instruction=f"Watch the load's power, or set another, then record it. At "
                f"{watts(level_w)}, {about}",
                roles=(meter.name,),
                live=partial(_shown, sheets),
                adjustable=True,
            )
        elif job.kind == COUPLING:
            step = at_level(
                title="Read through the device",
                instruction=f"Wait until both meters are steady, then record them. {about}",
                roles=(meter.name, job.standard.name),
            )
        else:
            step = at_level(
                title=f"Wattmeter at {watts(level_w)}",
                instruction=f"Let the wattmeter settle, then record both. {about}",
                roles=(meter.name, WATTMETER.name),
                live=partial(_shown, sheets),
            )
        steps.append(step)
    return steps


def comparing_steps(job: Job) -> list[Step]:
    first, second = coupler_stages(job.units)
    layout = Layout(job.units, (first, second), job.load)
    why = (
        "Two linear units keep the same ratio at every level. The comparison shows only their "
        "difference, so use units of different makes. The lowest level is the reference."
    )
    steps: list[Step] = [
        Connect(
            key="connect_measure",
            title="Connect both units",
            group=_GROUP,
            instruction=f"{assembly(job, layout)} Connect the high-power load to the output.",
            help=why,
            wiring=wiring(job, layout),
        )
    ]
    for index, level_w in enumerate(job.comparison_levels_w):
        aim = Aim((first.unit.meter.name,), level_w / first.factor)
        steps.append(
            Read(
                key=level_key(index),
                title=f"Compare at {watts(level_w)}",
                group=_GROUP,
                instruction="Let the couplers reach their temperature, then record both meters.",
                help=why,
                highlight=("meter_1", "meter_2"),
                drive=Drive(job.frequencies_hz, layout.input_w(level_w), aim),
                roles=(first.unit.meter.name, second.unit.meter.name),
                repeats=job.repeats,
                bracketed=job.bracketed,
                check=partial(checks.compared, job, first, second),
            )
        )
    return steps


def _shown(sheets: Sheets, sample: Sample) -> tuple[Shown, ...]:
    job = sheets.job
    meter = job.chain.stages[-1].unit.meter
    if not meter.low_w <= sample[meter.name] <= meter.high_w:
        raise InputError(f"{meter.role.label} is out of its range. Set a power that it covers.")
    sheet = sheets.sheet(job.frequencies_hz[0], [sample[meter.name]])
    power = evaluate(sheet, trials=0).results["load_power"]
    return (Shown("Load power", power.value, "W", power.expanded_uncertainty),)
