"""Turns a result measured here into an entry of the register, so that other methods can use it."""

import uuid
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from core.errors import InputError
from core.quantities.display import exact_text, format_quantity
from core.quantities.parse import parse_date
from core.records.attempt import Attempt
from core.records.calibration import SUBSTITUTION_LIMIT
from core.records.calibration_rows import rows_kept, rows_updated
from core.records.certificate import Details, omitted_limits
from core.records.equipment import CalibrationPoint, Equipment, EquipmentKind, Link
from core.records.laboratory import Capability, Laboratory
from core.records.run import Point, Run, RunStatus

USABLE_RESULTS = {
    "mount_efficiency": {"efficiency": "The mount's efficiency"},
    "hybrid": {
        "reflection": "The item's reflection",
        "termination_reflection": "The termination's reflection",
    },
}
"""By method, the results that the register can hold."""

_EDITED = Link(name="Values changed by hand in the register")


def usable_results(run: Run) -> dict[str, str]:
    return {
        name: label
        for name, label in USABLE_RESULTS.get(run.method, {}).items()
        if run.points and all(name in point.result.results for point in run.points)
    }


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
    _check(run, result, onto)
    is_factor, of_item = result == "efficiency", result != "termination_reflection"
    name = (details.description or details.model) if of_item else ""
    entry = onto or Equipment(
        id=uuid.uuid4().hex,
        kind=EquipmentKind.STANDARD if is_factor else EquipmentKind.LOAD,
        name=name or ("Mount" if is_factor else "Load" if of_item else "Termination"),
        **(details.model_dump(include={"maker", "model", "serial"}) if of_item else {}),
    )
    measured = [_row(point, result, laboratory) for point in run.points]
    # Only the impedance variant measures a mount's reflection; the others are told it.
    was_told = is_factor and run.points[0].result.variant != "impedance"
    if was_told and any(point.reflection for point in entry.points):
        blank = {"reflection": "", "reflection_limit": ""}
        measured = [row.model_copy(update=blank) for row in measured]
    kept = rows_kept(entry.points, measured)
    link = Link(name=entry.name, serial=entry.serial, certificate=certificate, run_id=run.id)
    chain = [link, *_links(run.accepted), *(entry.chain if kept else ())]
    changes: dict[str, Any] = {
        "points": rows_updated(entry.points, measured),
        "chain": tuple(dict.fromkeys(chain)),
        "simulated": run.simulated or entry.simulated,
    }
    # A reflection does not renew the certificate behind a factor that stays.
    if is_factor or all(point.factor is None for point in kept):
        changes |= {"certificate": certificate, "due": None, "factor_kind": "efficiency"}
        with suppress(InputError):
            changes["due"] = parse_date(details.due) if of_item else None
    if is_factor:
        changes["substitution_limit"] = entry.substitution_limit or SUBSTITUTION_LIMIT
    return entry.model_copy(update=changes)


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


def _check(run: Run, result: str, onto: Equipment | None) -> None:
    if result not in usable_results(run):
        raise InputError(
            "This run has no result for the register. Choose a complete run of mount efficiency "
            "or hybrid mismatch."
        )
    if (omitted := omitted_limits(run)) and run.status is not RunStatus.ISSUED:
        raise InputError(
            f"The run's uncertainty leaves out: {'; '.join(omitted)}. Supply what is missing, or "
            "waive it and issue the certificate, before other runs rest on it."
        )
    seen: set[float] = set()
    for point in run.points:
        if (hertz := point.result.frequency_hz) in seen:
            raise InputError(
                f"The run has several results at {format_quantity(hertz, 'Hz')}, and the register "
                "holds one. Type the one to use under Equipment."
            )
        seen.add(hertz)
    if onto and run.simulated and not onto.simulated:
        raise InputError(f"A simulated result cannot go into {onto.name}. Make a new entry.")
    if onto and onto.meter_applies_factor and result == "efficiency":
        raise InputError(
            f"The meter of {onto.name} applies a factor of its own, so this one would not be "
            "used. Clear that setting under Equipment, or make a new entry."
        )


def _row(point: Point, result: str, laboratory: Laboratory) -> CalibrationPoint:
    figure, hertz = point.result.results[result], point.result.frequency_hz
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
    if result != "efficiency":
        return CalibrationPoint(
            frequency_hz=hertz, reflection=exact_text(value), reflection_limit=limit
        )
    reflection = point.worksheet.get("gamma", {}).get("r2", "")
    reflection_limit = point.worksheet.get("limits", {}).get("reflection", "")
    if isinstance(reflection, Mapping):
        reflection_limit = reflection.get("limit", reflection_limit)
        reflection = reflection["value"]
    return CalibrationPoint(
        frequency_hz=hertz,
        factor=value,
        factor_limit=limit,
        reflection=str(reflection),
        reflection_limit=str(reflection_limit) if reflection != "" else "",
    )


def _links(accepted: Mapping[str, Attempt]) -> list[Link]:
    """The run's own equipment, each followed by what it rests on."""
    links = []
    for attempt in accepted.values():
        for entry in attempt.equipment.values():
            own = Link(name=entry.name, serial=entry.serial, certificate=entry.certificate)
            is_first_link = entry.chain and entry.chain[0].model_copy(update={"run_id": ""}) == own
            links += [*([] if is_first_link else [own]), *entry.chain]
        for reused in attempt.earlier.values():
            links += _links(reused)
    return links
