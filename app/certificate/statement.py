"""The results as a certificate states them. The PDF, the DCC and `verify` all start here."""

from dataclasses import dataclass
from decimal import ROUND_CEILING, Context, Decimal

from app.certificate.conformity import Verdict, decide
from core.quantities.display import Rounded, round_to_uncertainty
from core.records.certificate import CertificateRecord
from core.records.run import Point
from core.result import Figure


@dataclass(frozen=True)
class Stated:
    """One result at one point, rounded once."""

    index: int
    point: Point
    figure: Figure
    rounded: Rounded
    floored: bool
    """U was raised to the laboratory's best capability."""
    verdict: Verdict | None

    @property
    def value(self) -> Decimal:
        """Without a prefix, in the figure's unit."""
        return Decimal(self.rounded.value).scaleb(self.rounded.power_of_ten)

    @property
    def uncertainty(self) -> Decimal:
        return Decimal(self.rounded.uncertainty).scaleb(self.rounded.power_of_ten)

    @property
    def coverage_factor(self) -> float:
        """Where Monte Carlo gives U, the factor that it amounts to."""
        check = self.figure.monte_carlo
        if check is None or check.validates_gum or not check.standard_uncertainty:
            return self.figure.coverage_factor
        return max(1.0, self.figure.stated_uncertainty / check.standard_uncertainty)


Statement = dict[str, list[Stated]]
"""By the result's key, headline first; each list is in the order of the run's points."""


def state(record: CertificateRecord) -> Statement:
    statement: Statement = {}
    specification = record.specification
    for index, point in enumerate(record.run.points):
        capability = record.laboratory.best_capability.get(point.result.method)
        for key, figure in point.result.results.items():
            is_headline = figure is point.result.headline
            floor = capability.at(figure.value) if capability and is_headline else 0.0
            rounded, floored = _round(figure, floor)
            stated = Stated(index, point, figure, rounded, floored, None)
            if specification is not None and specification.result == key:
                verdict = decide(stated.value, stated.uncertainty, specification)
                stated = Stated(index, point, figure, rounded, floored, verdict)
            statement.setdefault(key, []).append(stated)
    return statement


def _round(figure: Figure, floor: float) -> tuple[Rounded, bool]:
    rounded = round_to_uncertainty(figure.value, figure.stated_uncertainty, figure.unit)
    # Twelve digits drop the binary dust that would otherwise be rounded up.
    least = Decimal(f"{floor:.12g}")
    if Decimal(rounded.uncertainty).scaleb(rounded.power_of_ten) >= least:
        return rounded, False
    raised = Context(prec=2, rounding=ROUND_CEILING).plus(least)
    return round_to_uncertainty(figure.value, float(raised), figure.unit), True
