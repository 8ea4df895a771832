"""The powers at the load while RF is on: quickly for levelling, and in full for the eye."""

from core.errors import InputError
from core.methods.evaluate import evaluate
from core.methods.net_power.procedure.sheets import Sheets
from core.procedure.drive import Sample
from core.procedure.steps import Shown

_SHOWN = {
    "net_power": "Net power",
    "incident_power": "Incident power",
    "reflected_power": "Reflected power",
    "vswr": "VSWR",
}


def net_power(sheets: Sheets, sample: Sample, frequency_hz: float) -> float:
    """Kanda and Orr's eq. 8, for an ideal coupler: near enough to set a level by."""
    job = sheets.job
    forward_w, reflected_w = _indications(sheets, sample, frequency_hz)
    forward_w /= job.forward.efficiency(frequency_hz)
    reflected_w /= job.reflected.efficiency(frequency_hz)
    if job.calibration == "file":
        s = abs(job.network.at(frequency_hz)) ** 2
        forward, reflected, generator, load = job.ports
        return float(
            forward_w * s[load, generator] / s[forward, generator]
            - reflected_w / s[reflected, load]
        )
    short, through = (
        sheets.calibration_mean(step, port, frequency_hz)
        / sheets.calibration_mean(step, "forward", frequency_hz)
        for step, port in (("short", "reflected"), ("through", "output"))
    )
    return through * (forward_w - reflected_w / short)


def shown(sheets: Sheets, sample: Sample) -> tuple[Shown, ...]:
    frequency_hz = sheets.job.frequencies_hz[0]
    forward_w, reflected_w = _indications(sheets, sample, frequency_hz)
    if forward_w < sheets.job.forward.low_w:
        raise InputError("The forward meter is below its range. Check that RF is on.")
    results = evaluate(sheets.sheet(frequency_hz, [forward_w], [reflected_w]), trials=0).results
    figures = ((label, results[name]) for name, label in _SHOWN.items() if name in results)
    return tuple(Shown(label, f.value, f.unit, f.expanded_uncertainty) for label, f in figures)


def _indications(sheets: Sheets, sample: Sample, frequency_hz: float) -> tuple[float, float]:
    job = sheets.job
    forward_w = sample[job.forward.name]
    if job.one_sensor:
        return forward_w, sheets.reflected_with(forward_w, frequency_hz)
    return forward_w, sample[job.reflected.name]
