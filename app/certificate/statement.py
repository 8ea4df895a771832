"""The results as a certificate states them. The PDF, the DCC and `verify` all start here."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from operator import itemgetter

from app.certificate.conformity import Verdict, decide
from core.quantities.display import Rounded
from core.records.certificate import CertificateRecord, DecisionRule, Specification
from core.records.run import Point
from core.result import Figure, Result
from core.uncertainty.claims import Claim, claims


@dataclass(frozen=True, kw_only=True)
class Stated(Claim):
    """One result at one point, rounded once."""

    index: int
    point: Point
    verdict: Verdict | None
    specification: Specification | None = None
    """What the verdict is by."""


AS_FOUND = "as_found_"
Statement = dict[str, list[Stated]]
"""By the result's key, headline first; each list is in the order of the run's points."""


def state(record: CertificateRecord) -> Statement:
    statement: Statement = {}
    for index, point in enumerate(record.run.points):
        floor = _floor(record, point.result)
        for key, claim in claims(point.result, record.laboratory.coverage, floor).items():
            by = _specification(record, key, claim.figure)
            verdict = decide(claim, by) if by else None
            stated = Stated(
                **vars(claim), index=index, point=point, verdict=verdict, specification=by
            )
            statement.setdefault(key, []).append(stated)
    if record.version == 1:
        return statement
    return {key: _in_one_unit(results) for key, results in statement.items()}


def _in_one_unit(results: list[Stated]) -> list[Stated]:
    """999 mW beside 1.001 W becomes 0.999 W. Results that lie decades apart keep their own."""
    sizes = [abs(stated.figure.value) for stated in results]
    if max(sizes) > 10 * min(sizes):
        return results
    unit, power = max(
        ((s.rounded.unit, s.rounded.power_of_ten) for s in results), key=itemgetter(1)
    )

    def rescaled(stated: Stated) -> Stated:
        value, spread = (f"{each.scaleb(-power):f}" for each in (stated.value, stated.uncertainty))
        return replace(stated, rounded=Rounded(value, spread, unit, power))

    return [s if s.rounded.power_of_ten == power else rescaled(s) for s in results]


def specifications(results: Iterable[Stated]) -> list[Specification]:
    return list(dict.fromkeys(stated.specification for stated in results if stated.specification))


def _specification(record: CertificateRecord, key: str, figure: Figure) -> Specification | None:
    """The certificate's own, or else the bounds that the result came with."""
    if record.specification is not None and record.specification.result == key:
        return record.specification
    if figure.tolerance is None:
        return None
    lower, upper = figure.tolerance
    return Specification(
        result=key, lower=lower, upper=upper, rule=DecisionRule.SIMPLE, reference="the laboratory's"
    )


def state_all(record: CertificateRecord) -> Statement:
    """With any as-found results, each under its key with `AS_FOUND` before it."""
    found = state(record.before) if record.before else {}
    return state(record) | {AS_FOUND + key: results for key, results in found.items()}


def parts(everything: Statement) -> tuple[Statement, Statement]:
    """What `state_all` joined: the run's own results, and those as found."""
    own = {key: results for key, results in everything.items() if not key.startswith(AS_FOUND)}
    return own, {
        key.removeprefix(AS_FOUND): everything[key] for key in everything if key not in own
    }


def _floor(record: CertificateRecord, result: Result) -> tuple[str, float]:
    """The best capability is of the quantity that the method measures, in that one's unit."""
    key = next(iter(result.results))
    capability = record.laboratory.best_capability.get(result.method)
    if capability is None:
        return "", 0.0
    # Version 1 took it for the headline's, whatever that was.
    if record.version > 1:
        candidates = (result.headline.follows or key, *result.results)
        fitting = (
            each
            for each in candidates
            if each in result.results and capability.unit in (None, result.results[each].unit)
        )
        key = next(fitting, "")
    return key, capability.at(result.results[key].value) if key else 0.0
