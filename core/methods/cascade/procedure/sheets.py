"""From raw readings to a worksheet for each level and frequency."""

from collections.abc import Sequence
from typing import Any

from core.methods.cascade import WATTMETER
from core.methods.cascade.procedure.generator import data_bound, generator_entry
from core.methods.cascade.procedure.job import COUPLING, LINEARITY, WATTMETER_JOB, Chain, Job
from core.methods.cascade.procedure.tuning import tuned_key
from core.procedure.meters import greatest_reflection, reflection_entry
from core.procedure.steps import Done
from core.procedure.sweep import Sweep, given, percent_text, power_texts
from core.quantities.display import exact_text, watts
from core.quantities.reflection import Reflection, ReflectionKind, parse_reflection
from core.records.calibration import calibration_at

_Table = dict[str, Any]


def worksheets(done: Done) -> list[tuple[str, _Table]]:
    job = Job(done)
    sheets = Sheets(job)
    if job.kind == LINEARITY:
        return [
            (watts(level_w), sheets.comparison(index, frequency_hz))
            for index, level_w in list(enumerate(job.comparison_levels_w))[1:]
            for frequency_hz in job.frequencies_hz
        ]
    return [
        (watts(level_w) if job.kind == WATTMETER_JOB else "", sheets.finished(index, frequency_hz))
        for index, level_w in enumerate(job.levels_w)
        for frequency_hz in job.frequencies_hz
    ]


def level_key(index: int) -> str:
    return f"measure_{index + 1}"


def transfer_name(index: int) -> str:
    return f"transfer_{index}" if index else "standard"


def transfer_keys(job: Job, chain: Chain, index: int) -> list[str]:
    """One step sweeps a transfer, unless the tuners are in the line."""
    if job.tuned(chain.prefix) and index < 2:
        return [tuned_key(chain, transfer_name(index), i) for i in range(len(job.frequencies_hz))]
    return [chain.prefix + transfer_name(index)]


class Sheets:
    """Builds worksheets from the steps done so far."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self._sweeps: dict[tuple[str, int], Sweep] = {}

    def transfer(self, chain: Chain, index: int) -> Sweep:
        if (chain.prefix, index) not in self._sweeps:
            attempts = (self.job.done[key] for key in transfer_keys(self.job, chain, index))
            self._sweeps[chain.prefix, index] = Sweep(*attempts)
        return self._sweeps[chain.prefix, index]

    def level(self, index: int) -> Sweep:
        if ("level", index) not in self._sweeps:
            self._sweeps["level", index] = Sweep(self.job.done[level_key(index)])
        return self._sweeps["level", index]

    def comparison(self, index: int, frequency_hz: float) -> _Table:
        table: _Table = {}
        drifts = []
        for name, unit in zip(("first", "second"), self.job.units, strict=True):
            table[f"{name}_limit"] = unit.meter.equipment.reading_limit
            for key, sweep in ((f"{name}_reference", self.level(0)), (name, self.level(index))):
                table[key] = power_texts(sweep.repeats(unit.meter.name, frequency_hz))
                drifts.append(sweep.spread(self.job.units[0].meter.name, frequency_hz))
        return {
            "method": "cascade-power",
            "frequency": exact_text(frequency_hz, "Hz"),
            "linearity": given(**table),
            "limits": given(
                drift=percent_text(max(drifts) / 2), harmonics=self.job.answer("harmonics")
            ),
        }

    def finished(self, index: int, frequency_hz: float) -> _Table:
        job, sweep = self.job, self.level(index)
        last = job.chain.stages[-1].unit.meter.name
        sheet = self.sheet(frequency_hz, sweep.repeats(last, frequency_hz))
        drift = self._drift(frequency_hz)
        if job.kind == COUPLING:
            readings = sweep.repeats(job.standard.name, frequency_hz)
            sheet["standard"]["sidearm_power"] = power_texts(readings)
        elif job.kind == WATTMETER_JOB:
            sheet["wattmeter"] = {
                "indication": power_texts(sweep.repeats(WATTMETER.name, frequency_hz)),
                "indicates": job.answer("indicates"),
                "resolution": job.answer("resolution"),
            }
        if job.kind in (COUPLING, WATTMETER_JOB):
            drift = max(drift, sweep.spread(last, frequency_hz) / 2)
        sheet["limits"]["drift"] = percent_text(drift)
        return sheet

    def sheet(self, frequency_hz: float, last_w: Sequence[float]) -> _Table:
        """For these readings of the last unit, without what is read together with them."""
        job, chain, standard = self.job, self.job.chain, self.job.standard.equipment
        sheet: _Table = {
            "method": "cascade-coupling" if job.kind == COUPLING else "cascade-power",
            "variant": "attenuators" if job.attenuated else "couplers",
            "frequency": exact_text(frequency_hz, "Hz"),
            "standard": {"power": self._standard(chain, frequency_hz)},
            "stage": self._stages(chain, frequency_hz, last_w),
            "gamma": given(
                standard=reflection_entry(standard, frequency_hz),
                generator=generator_entry(job, chain, frequency_hz),
                **self._loads(frequency_hz),
            ),
            "limits": given(
                standard_reading=standard.reading_limit,
                **{key: job.answer(key) for key in ("isolation", "harmonics", "connection")},
                drift=percent_text(self._drift(frequency_hz)),
            ),
        }
        if not all(unit.coupler.nonlinearity for unit in job.units):
            sheet["missing"] = ["limits.linearity"]
        if job.kind == COUPLING:
            load = job.picked.get("device_load")
            sheet["device"] = given(
                kind=job.answer("device"),
                load=load and reflection_entry(load, frequency_hz),
                directivity=job.answer("directivity"),
            )
        else:
            data = calibration_at(standard, frequency_hz)
            sheet["standard"][data.factor_kind.replace("-", "_")] = data.factor
            sheet["limits"] |= given(efficiency=data.factor_limit)
        if second := job.second_chain:
            sheet["second_chain"] = given(
                power=self._standard(second, frequency_hz),
                stage=self._stages(second, frequency_hz, last_w),
                generator=generator_entry(job, second, frequency_hz),
            )
        return sheet

    def _standard(self, chain: Chain, frequency_hz: float) -> str | list[str]:
        return power_texts(self.transfer(chain, 0).repeats(self.job.standard.name, frequency_hz))

    def _stages(self, chain: Chain, frequency_hz: float, last_w: Sequence[float]) -> list[_Table]:
        tables = []
        for index, stage in enumerate(chain.stages):
            meter, higher_w = stage.unit.meter, last_w
            if index + 1 < len(chain.stages):
                higher_w = self.transfer(chain, index + 1).repeats(meter.name, frequency_hz)
            coupler = stage.unit.coupler
            lower_w = self.transfer(chain, index).repeats(meter.name, frequency_hz)
            tables.append(
                given(
                    calibration=power_texts(lower_w),
                    measurement=power_texts(higher_w),
                    limit=meter.equipment.reading_limit,
                    meter=meter.role.label.lower(),
                    coupler=f"coupler {stage.unit.number}",
                    nonlinearity=coupler.nonlinearity,
                    nonlinearity_at=(at_w := coupler.nonlinearity_at_w) and exact_text(at_w, "W"),
                )
            )
        return tables

    def _loads(self, frequency_hz: float) -> _Table:
        job = self.job
        if job.kind == COUPLING:
            return {
                "input": self._device_input(frequency_hz),
                "sidearm": self._typed("sidearm_reflection"),
            }
        if job.kind == WATTMETER_JOB:
            return {"load": self._typed("item_reflection")}
        loads: _Table = {"load": reflection_entry(job.picked["load"], frequency_hz)}
        if job.exchanges_load:
            loads["second_load"] = reflection_entry(job.picked["second_load"], frequency_hz)
            if job.answer("last_generator"):
                loads["last_generator"] = self._typed("last_generator")
            elif len(job.chain.stages) == 1:
                loads["last_generator"] = generator_entry(job, job.chain, frequency_hz)
            else:
                loads["last_generator"] = data_bound(job.final_line, frequency_hz)
        return loads

    def _typed(self, field: str) -> str | dict[str, str]:
        text, limit = self.job.answer(field), self.job.answer("typed_limit")
        is_maximum = parse_reflection(text).kind is ReflectionKind.DISK
        return text if is_maximum else {"value": text, "limit": limit}

    def _device_input(self, frequency_hz: float) -> str | dict[str, str]:
        """A data sheet's maximum is for a perfect load. A measured value is with this one."""
        typed, load = self._typed("item_reflection"), self.job.picked.get("device_load")
        if isinstance(typed, dict) or load is None:
            return typed
        most = parse_reflection(typed).magnitude + (greatest_reflection(load, frequency_hz) or 0.0)
        return Reflection.disk(min(most, 0.99)).text()

    def _drift(self, frequency_hz: float) -> float:
        """Half the most that the level was seen to move within a transfer."""
        chain = self.job.chain
        holders = [self.job.standard, *(stage.unit.meter for stage in chain.stages[:-1])]
        spreads = (
            self.transfer(chain, index).spread(meter.name, frequency_hz)
            for index, meter in enumerate(holders)
        )
        return max(spreads) / 2
