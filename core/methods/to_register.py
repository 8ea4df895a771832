"""Turns a result measured here into an entry of the register, so that other methods can use it."""

import cmath
import math
import uuid
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from core.errors import InputError
from core.methods.gaps import gaps_in
from core.methods.method import Registrable
from core.methods.registry import METHODS, find_method
from core.quantities.display import exact_text, format_quantity
from core.quantities.parse import parse_date
from core.records.calibration_rows import rows_kept, rows_updated
from core.records.certificate import Details, omitted_limits
from core.records.equipment import METERS, CalibrationPoint, Equipment, EquipmentKind, Link
from core.records.laboratory import Capability, Laboratory
from core.records.provenance import links_behind
from core.records.run import Point, Run, RunStatus
from core.worksheet.generator import read_generator

USABLE_RESULTS = {method.key for method in METHODS if method.to_register}
"""The methods that offer any."""

_NO_TABLE = (EquipmentKind.TUNER, EquipmentKind.BRIDGE, EquipmentKind.ANALYSER)
_EDITED = Link(name="Values changed by hand in the register")


def usable_results(run: Run) -> dict[str, str]:
    return {key: offer.label for key, offer in offers(run).items()}


def offers(run: Run) -> dict[str, Registrable]:
    """Those of this run that its method offers to the register."""
    return {
        offer.key or offer.result: offer
        for offer in find_method(run.method).to_register
        if run.points
        and all(offer.result in point.result.results for point in run.points)
        and (run.attempts or not callable(offer.gives))
    }


def can_take(entry: Equipment, offer: Registrable) -> bool:
    """Whether this kind of entry has a place for the result."""
    if callable(offer.gives) or EquipmentKind.FEED_THROUGH in (entry.kind, offer.kind):
        return entry.kind is offer.kind
    return entry.kind in METERS if offer.gives != "reflection" else entry.kind not in _NO_TABLE


def entry_from_run(
    run: Run,
    result: str,
    *,
    details: Details,
    laboratory: Laboratory,
    certificate: str = "",
    onto: Equipment | None = None,
) -> Equipment:
    """A new entry, or `onto` with this result in the place of its old values of that kind."""
    offer = _checked(run, result, onto)
    name = (details.description or details.model) if offer.of_item else ""
    entry = onto or Equipment(
        id=uuid.uuid4().hex,
        kind=offer.kind,
        name=name or offer.name,
        **(details.model_dump(include={"maker", "model", "serial"}) if offer.of_item else {}),
    )
    link = Link(
        name=entry.name,
        serial=entry.serial,
        certificate=certificate,
        run_id=run.id,
        method=run.method,
        traceable=run.simulated or not any(gaps_in(run)),
    )
    changes: dict[str, Any] = {"simulated": run.simulated or entry.simulated}
    if callable(offer.gives):
        chain = tuple(dict.fromkeys([link, *links_behind(run), *entry.chain]))
        return entry.model_copy(update=changes | offer.gives(run) | {"chain": chain})
    is_factor = offer.gives != "reflection"
    measured = [_row(point, offer, laboratory) for point in run.points]
    was_told = is_factor and not offer.measures_reflection(run)
    if was_told and any(point.reflection for point in entry.points):
        blank = {"reflection": "", "reflection_limit": ""}
        measured = [row.model_copy(update=blank) for row in measured]
    kept = rows_kept(entry.points, measured)
    links = [link, *links_behind(run), *(entry.chain if kept else ())]
    changes |= {
        "points": rows_updated(entry.points, measured),
        "chain": tuple(dict.fromkeys(links)),
    }
    # A reflection does not renew the certificate behind a factor that stays.
    if is_factor or all(point.factor is None for point in kept):
        changes |= {"certificate": certificate, "due": None}
        with suppress(InputError):
            changes["due"] = parse_date(details.due) if offer.of_item else None
    if is_factor:
        changes |= {"factor_kind": offer.gives, "substitution_limit": offer.substitution_limit}
    return entry.model_copy(update=changes | offer.ratings(run))


def chain_after_editing(entry: Equipment, points: tuple[CalibrationPoint, ...]) -> tuple[Link, ...]:
    """The chain holds while its values do. Adding others changes nothing."""
    before, after = _values(entry.points), _values(points)
    if before <= after:
        return entry.chain
    if entry.chain and any(name in ("factor", "reflection") for _, name, _ in before & after):
        return tuple(dict.fromkeys((_EDITED, *entry.chain)))
    return ()


def _values(points: tuple[CalibrationPoint, ...]) -> set[tuple[float | None, str, object]]:
    return {
        (point.frequency_hz, name, value)
        for point in points
        for name, value in point.model_dump(exclude={"frequency_hz"}, exclude_defaults=True).items()
    }


def _checked(run: Run, result: str, onto: Equipment | None) -> Registrable:
    if (offer := offers(run).get(result)) is None:
        raise InputError(
            "This run has no result for the register. Choose a complete run that measured a "
            "sensor, a reflection or the linearity of two units."
        )
    if onto and not can_take(onto, offer):
        raise InputError(f"{onto.name} has no place for this result. Choose another entry.")
    if (omitted := omitted_limits(run)) and run.status is not RunStatus.ISSUED:
        raise InputError(
            f"The run's uncertainty leaves out: {'; '.join(omitted)}. Supply what is missing, or "
            "waive it and issue the certificate, before other runs rest on it."
        )
    seen: set[float] = set()
    for point in () if callable(offer.gives) else run.points:
        if (hertz := point.result.frequency_hz) in seen:
            raise InputError(
                f"The run has several results at {format_quantity(hertz, 'Hz')}, and the register "
                "holds one. Type the one to use under Equipment."
            )
        seen.add(hertz)
    if onto and run.simulated and not onto.simulated:
        raise InputError(f"A simulated result cannot go into {onto.name}. Make a new entry.")
    own_factor = offer.gives != "reflection" and offer.kind is not EquipmentKind.FEED_THROUGH
    if onto and onto.meter_applies_factor and own_factor:
        raise InputError(
            f"The meter of {onto.name} applies a factor of its own, so this one would not be "
            "used. Clear that setting under Equipment, or make a new entry."
        )
    return offer


def _row(point: Point, offer: Registrable, laboratory: Laboratory) -> CalibrationPoint:
    figure, hertz = point.result.results[offer.result], point.result.frequency_hz
    stated = figure.stated_uncertainty
    standard = ((figure.uses_monte_carlo and figure.monte_carlo) or figure).standard_uncertainty
    if figure is point.result.headline:
        floor = laboratory.best_capability.get(point.result.method, Capability()).at(figure.value)
        if floor > stated:
            stated, standard = floor, max(standard, floor / 2)
    # With this k, U gives back the run's own standard uncertainty, whatever its distribution.
    coverage = min(max(stated / standard, 1.0), 20.0) if standard else 2.0
    limit = f"{max(stated, standard):.4g} (k = {coverage:.4g})"
    value = float(f"{figure.value:.7g}")
    if offer.gives == "reflection":
        return CalibrationPoint(
            frequency_hz=hertz, reflection=exact_text(value), reflection_limit=limit
        )
    text, radius = item_reflection(point)
    return CalibrationPoint(
        frequency_hz=hertz,
        factor=value,
        factor_limit=limit,
        reflection=text,
        reflection_limit=radius,
    )


def item_reflection(point: Point) -> tuple[str, str]:
    """The reflection that goes with a point's factor, and its limit; blank where not known."""
    offered = find_method(point.result.method).to_register
    offer = next((o for o in offered if o.result in point.result.results), None)
    key = (offer or offered[0]).reflection if offered else ""
    if (given := point.worksheet.get("gamma", {}).get(key)) is None:
        return "", ""
    table = given if isinstance(given, Mapping) else {"value": given}
    limit = str(table.get("limit", point.worksheet.get("limits", {}).get("reflection", "")))
    if not (found := read_generator(given).reflection).has_phase:
        return str(table["value"]), limit
    return f"{found.magnitude:.5g} @ {math.degrees(cmath.phase(found.value)):.5g}", limit
