"""From raw readings to a worksheet at each frequency."""

import math
from collections.abc import Sequence
from statistics import fmean
from typing import Any

from core.methods.net_power.procedure.job import EQUIPMENT, Job
from core.procedure.meters import Meter, greatest_reflection, reflection_entry
from core.procedure.steps import Done
from core.procedure.sweep import Sweep, given, percent_text, power_texts
from core.quantities.display import exact_text
from core.quantities.limit import parse_limit
from core.quantities.parse import parse_decibels
from core.quantities.reflection import Reflection, parse_reflection
from core.records.calibration import calibration_at
from core.records.equipment import Equipment

_Table = dict[str, Any]


def worksheets(done: Done) -> list[tuple[str, _Table]]:
    sheets = Sheets(Job(done))
    return [("", sheets.finished(frequency_hz)) for frequency_hz in sheets.job.frequencies_hz]


class Sheets:
    """Builds worksheets from the steps done so far."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self._sweeps: dict[str, Sweep] = {}

    def sweep(self, step: str) -> Sweep:
        if step not in self._sweeps:
            attempts = self.job.calibrated if step in self.job.calibration_steps else self.job.done
            self._sweeps[step] = Sweep(attempts[step])
        return self._sweeps[step]

    def calibration_mean(self, step: str, port: str, frequency_hz: float) -> float:
        """The power absorbed at "forward", "reflected" or "output" in "short" or "through"."""
        meter = self.job.calibrating(self.job.forward if port == "forward" else self.job.reflected)
        indicated_w = self.sweep(self._key(step, port)).mean(meter.name, frequency_hz)
        return indicated_w / meter.efficiency(frequency_hz)

    def reflected_with(self, forward_w: float, frequency_hz: float) -> float:
        """With one sensor: the reflected reading, scaled to the level now on port 1."""
        before_w, reflected_w = (
            self.sweep(step).mean(self.job.forward.name, frequency_hz)
            for step in ("load_forward", "load_reflected")
        )
        return reflected_w * forward_w / before_w

    def finished(self, frequency_hz: float) -> _Table:
        job, sweep = self.job, self.sweep("measure")
        forward = sweep.repeats(job.forward.name, frequency_hz)
        if job.one_sensor:
            forward = [fmean(forward)]
            reflected = [self.reflected_with(forward[0], frequency_hz)]
        else:
            reflected = sweep.repeats(job.reflected.name, frequency_hz)
        sheet = self.sheet(frequency_hz, forward, reflected)
        if job.closes:
            sheet["check"] = self._check(frequency_hz)
        drift = max(
            self.sweep(step).spread(job.forward.name, frequency_hz) / 2
            for step in ("measure", *(() if job.calibration == "file" else job.calibration_steps))
        )
        sheet["limits"]["drift"] = percent_text(max(drift, job.stability * job.one_sensor))
        return sheet

    def sheet(
        self, frequency_hz: float, forward_w: Sequence[float], reflected_w: Sequence[float]
    ) -> _Table:
        """For these indications with the load on port 4."""
        job = self.job
        sheet: _Table = {
            "method": "net-power",
            "variant": "s-parameters" if job.calibration == "file" else "self-calibration",
            "meter": "single-channel" if job.one_sensor else "dual-channel",
            "frequency": exact_text(frequency_hz, "Hz"),
            "measurement": {
                "forward": _absorbed(job.forward, forward_w, frequency_hz),
                "reflected": self._reflected(reflected_w, frequency_hz),
                "noise_floor": _absorbed(job.reflected, [job.reflected.low_w], frequency_hz),
            },
            "gamma": given(
                forward_meter=reflection_entry(job.forward.equipment, frequency_hz),
                reflected_meter=reflection_entry(job.reflected.equipment, frequency_hz),
            ),
            "limits": given(
                forward_reading=job.forward.equipment.reading_limit,
                reflected_reading=job.reflected.equipment.reading_limit,
                forward_sensor=calibration_at(job.forward.equipment, frequency_hz).factor_limit,
                reflected_sensor=calibration_at(job.reflected.equipment, frequency_hz).factor_limit,
                nonlinearity=self._nonlinearity(fmean(forward_w)),
                **{key: job.answer(key) for key in ("ageing", "harmonics", "connection")},
            ),
        }
        if job.calibration == "saved" and not job.answer("ageing"):
            sheet["missing"] = ["limits.ageing"]
        if job.one_sensor:
            sheet["limits"]["drift"] = percent_text(job.stability)
        if job.calibration == "file":
            self._add_file(sheet, frequency_hz)
        else:
            self._add_self_calibration(sheet, frequency_hz)
        return sheet

    def _add_file(self, sheet: _Table, frequency_hz: float) -> None:
        job = self.job
        s, ports = job.network.at(frequency_hz), list(enumerate(job.ports, 1))
        sheet["system"] = {
            f"s{i}{j}": Reflection.known(s[row, column]).text()
            for i, row in ports
            for j, column in ports
        }
        for key in ("transmission", "reflection", "leakage"):
            sheet["limits"][key] = job.answer(f"{key}_limit")

    def _add_self_calibration(self, sheet: _Table, frequency_hz: float) -> None:
        job = self.job
        for step, other in (("short", "reflected"), ("through", "output")):
            sheet[step] = {
                port: self._read(self._key(step, port), job.calibrating(meter), frequency_hz)
                for port, meter in (("forward", job.forward), (other, job.reflected))
            }
        replaced = {
            meter.name: _earlier(job.calibrating(meter).equipment, frequency_hz)
            for meter in (job.forward, job.reflected)
            if job.is_replaced(meter, frequency_hz)
        }
        sheet |= given(replaced=replaced)
        used = job.calibrated[EQUIPMENT].equipment
        short = calibration_at(used["short"], frequency_hz)
        if short.reflection:
            sheet["short"]["reflection"] = min(parse_reflection(short.reflection).magnitude, 1.0)
        sheet["limits"] |= given(short=short.reflection_limit)
        sheet["gamma"] |= given(termination=reflection_entry(used["termination"], frequency_hz))

        coupling, directivity_db = math.sqrt(job.coupling), job.coupler.directivity_db
        match = _at_most(greatest_reflection(job.coupler, frequency_hz))
        leak = _at_most(None if directivity_db is None else coupling * 10 ** (-directivity_db / 20))
        sheet["system"] = given(
            s11=match,
            s22=match,
            s44=match,
            s13=coupling,
            s24=coupling,
            s14=leak,
            s23=leak,
            s12=_at_most(10 ** (-parse_decibels(job.answer("isolation")) / 20)),
            s34=math.sqrt(job.transmission),
        )

    def _nonlinearity(self, forward_w: float) -> str:
        """The register's figure, in proportion to the power that this reading stands for."""
        coupler = self.job.coupler
        if not coupler.nonlinearity_at_w:
            return ""
        limit, line_w = parse_limit(coupler.nonlinearity), forward_w / self.job.coupling
        share = f"{100 * limit.half_width(1.0, '') * line_w / coupler.nonlinearity_at_w:.4g} %"
        return share if limit.is_rectangular else f"{share} (k = {limit.coverage_factor:g})"

    def _check(self, frequency_hz: float) -> _Table:
        job = self.job
        meter, sweep = job.closing, self.sweep("closing")
        back = self.sweep("closing_reflected") if job.one_sensor else sweep
        limit = ""
        data = calibration_at(meter.equipment, frequency_hz)
        if meter.equipment.reading_limit and data.factor_limit:
            power_w, factor = sweep.mean(meter.name, frequency_hz), data.factor or 1.0
            limit = percent_text(
                parse_limit(meter.equipment.reading_limit).half_width(power_w, "W") / power_w
                + parse_limit(data.factor_limit).half_width(factor, "") / factor
            )
        return given(
            forward=self._read("closing", job.forward, frequency_hz),
            reflected=self._reflected([back.mean(job.reflected.name, frequency_hz)], frequency_hz),
            power=self._read("closing", meter, frequency_hz),
            limit=limit,
        )

    def _key(self, step: str, port: str) -> str:
        return f"{step}_{port}" if self.job.one_sensor else step

    def _read(self, step: str, meter: Meter, frequency_hz: float) -> str | list[str]:
        readings = self.sweep(step).repeats(meter.name, frequency_hz)
        # Repeats in a worksheet count as read together, which one sensor's cannot have been.
        return _absorbed(
            meter, [fmean(readings)] if self.job.one_sensor else readings, frequency_hz
        )

    def _reflected(self, readings_w: Sequence[float], frequency_hz: float) -> str | list[str]:
        """A good load may reflect less than the meter can show: the worksheet gets its floor."""
        meter = self.job.reflected
        return _absorbed(meter, [max(p, meter.low_w) for p in readings_w], frequency_hz)


def _absorbed(meter: Meter, indications_w: Sequence[float], frequency_hz: float) -> str | list[str]:
    efficiency = meter.efficiency(frequency_hz)
    return power_texts(power_w / efficiency for power_w in indications_w)


def _earlier(sensor: Equipment, frequency_hz: float) -> _Table:
    return given(
        reflection=reflection_entry(sensor, frequency_hz),
        reading=sensor.reading_limit,
        efficiency=calibration_at(sensor, frequency_hz).factor_limit,
    )


def _at_most(size: float | None) -> str:
    return "" if size is None else Reflection.disk(size).text()
