"""From raw readings to a worksheet at each frequency."""

import math

from core.methods.hybrid.procedure.job import Job
from core.procedure.sheets import Table, at_most, given, texts
from core.procedure.steps import Done
from core.quantities.display import exact_text
from core.quantities.limit import parse_limit
from core.quantities.reflection import parse_reflection
from core.records.calibration import calibration_at


def worksheets(done: Done) -> list[tuple[str, Table]]:
    job = Job(done)
    return [("", sheet(job, hz, job.larger)) for hz in job.frequencies_hz]


def is_complete(job: Job, hz: float, larger: str) -> bool:
    names = ["incident", "extremes" if job.slides else "reflected"]
    names += ["second"] * (larger == "unknown") + ["balance"] * job.balances
    return job.has_all(hz, *names, *["match"] * job.measures_match)


def sheet(job: Job, hz: float, larger: str) -> Table:
    """With this answer to which reflects more."""
    unit, entry = "dB" if job.attenuator else "W", job.picked.get(job.on_c)

    def extremes(name: str) -> Table:
        least, greatest = job.extremes(name, hz)
        return {"minimum": texts([least], unit), "maximum": texts([greatest], unit)}

    readings: Table = {"incident": texts(job.readings("incident", hz), unit)}
    if job.slides:
        readings |= extremes("extremes")
    else:
        readings["reflected"] = texts(job.readings("reflected", hz), unit)
    if entry and entry.min_power_w and not job.attenuator:
        readings["noise_floor"] = exact_text(entry.min_power_w, "W")
    match = _match(job, hz)
    missing = [f"gamma.{key}" for key, gamma in match.items() if not gamma]
    missing += ["fitting_loss"] * (job.loss_db is None)
    plate = calibration_at(job.picked["plate"], hz) if "plate" in job.picked else None
    return given(
        method="hybrid-mismatch",
        case=job.case,
        frequency=exact_text(hz, "Hz"),
        guide=job.answer("guide"),
        missing=missing or None,
        fitting_loss=job.answer("fitting_loss"),
        larger="" if larger in ("unknown", "balance") else larger,
        **{job.on_c: readings},
        second_termination=extremes("second") if larger == "unknown" else None,
        termination_alone=extremes("balance") if larger == "balance" else None,
        **_leak(job, hz),
        gamma=given(
            **match,
            arm_d=job.reflection("arm_d", hz),
            termination=job.reflection("matched_termination", hz),
            short=plate
            and plate.reflection
            and min(parse_reflection(plate.reflection).magnitude, 1),
        ),
        limits=given(
            **{"attenuator" if job.attenuator else "reading": entry and entry.reading_limit},
            indicator=job.answer("stability"),
            short=plate and plate.reflection_limit,
            fitting_loss=job.answer("fitting_limit"),
        ),
    )


def _leak(job: Job, hz: float) -> Table:
    """What the balance reached, or without one, the hybrid's own isolation."""
    if job.balances:
        tuning = job.tuning(job.key("balance", hz))
        depth = tuning.depth_db and texts([tuning.depth_db], "dB")
        return {"tuning": given(balance_flatness=tuning.flatness, balance_depth=depth)}
    hybrid = job.picked.get(job.hybrid)
    # A version 1 entry gave the isolation as its directivity.
    isolation_db = (hybrid.isolation_db or hybrid.directivity_db) if hybrid else None
    return {"isolation": texts([isolation_db], "dB") if isolation_db else None}


def _match(job: Job, hz: float) -> Table:
    """Looking back into arm B; blank where a part of it is not known."""
    if job.measures_match:
        return {"arm_b": _measured_match(job, hz)}
    ends = {"source": job.answer("source_reflection"), "detector": job.reflection(job.on_c, hz)}
    return {"arm_b": job.reflection(job.hybrid, hz)} | {
        end: _behind_pad(job, f"{end}_pad", gamma, hz) if job.padded(end) else gamma
        for end, gamma in ends.items()
    }


def _behind_pad(job: Job, field: str, gamma: str | dict[str, str], hz: float) -> str:
    if (own := job.most_reflection(field, hz)) is None:
        return ""
    pad, text = job.picked[field], gamma["value"] if isinstance(gamma, dict) else gamma
    loss_db, behind = pad.insertion_loss_db or 0.0, parse_reflection(text or 1).magnitude
    behind *= 10 ** (-(loss_db + (pad.isolation_db or loss_db)) / 20)
    most = own + behind / (1 - min(own * behind, 0.5))
    return at_most(most) if most < 1 else ""


def _measured_match(job: Job, hz: float) -> dict[str, str]:
    """A short of magnitude ρ makes the amplitude ripple by ρ times the match of arm B."""
    least, greatest = job.amplitudes("match", hz)
    ripple = (greatest - least) / (greatest + least)
    entry, mark = job.picked.get(job.on_c), job.answer("stability")
    reading_w = 1.0 if job.attenuator else job.extremes("match", hz)[0]
    # Each of the two readings moves the ripple by a quarter of its own relative error.
    errors = [
        parse_limit(text or 0).standard_uncertainty(value, unit) / value / 4
        for text, value, unit in ((entry and entry.reading_limit, reading_w, "W"), (mark, 1.0, ""))
    ]
    limit = f"{2 * math.sqrt(2) * math.hypot(*errors):.3g} (k = 2)"
    size = ripple / min(job.most_reflection("sliding_short", hz) or 1.0, 1.0)
    return {"value": f"{size:.6g}", "limit": limit}
