"""What a linearity run shows of one coupler's change with power (Bramall, section 6)."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from core.records.run import Run


def power_coefficient(number: int, run: "Run") -> dict[str, Any]:
    """The register's fields for the coupler of this unit, from the highest level compared.

    The run shows only how the two units differ. So all of that, with its limit, is put down to
    this one, together with what the register allows the other.
    """
    from core.methods.cascade.procedure.job import Job
    from core.quantities.limit import parse_limit

    job = Job(run.accepted)
    reference_w, *_, top_w = job.levels_w
    figures = (point.result.headline for point in run.points[-len(job.frequencies_hz) :])
    change = max(abs(f.value) + f.limit for f in figures) * top_w / (top_w - reference_w)
    other = job.units[2 - number].coupler
    if other.nonlinearity_at_w:
        allowed = parse_limit(other.nonlinearity).half_width(1.0, "")
        change += allowed * top_w / other.nonlinearity_at_w
    return {"nonlinearity": f"{100 * change:.3g} %", "nonlinearity_at_w": float(f"{top_w:.4g}")}
