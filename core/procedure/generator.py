"""The source match ΓGE behind a monitor: its form, and its entry in a worksheet.

`couplers` begins with the one that the monitor is on, and any others are in its main arm. `prefix`
begins every key, and the job's `FORMS` must hold the form's key, which is `prefix + "generator"`.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any, TypeVar

from core.procedure.fields import Choice, Entry, Field, TouchstoneFile, When, optional_limit
from core.procedure.forms import form
from core.procedure.imported import file_warnings, imported
from core.procedure.job import BaseJob
from core.procedure.meters import greatest_reflection
from core.procedure.sheets import at_most
from core.procedure.steps import Ask, Finding
from core.quantities.kinds import Kind
from core.quantities.limit import parse_limit
from core.quantities.reflection import Reflection, ReflectionKind, parse_reflection
from core.records.calibration import equipment_label
from core.records.equipment import Equipment

_Job = TypeVar("_Job", bound=BaseJob)
GENERATOR = "generator"
_WAYS = {
    "data": "Bound it from the register's data",
    "typed": "Type it",
    "file": "From a one-port file of it",
    "s-parameters": "From a three-port file",
}
_FILES = {"file": "generator_file", "s-parameters": "chain_file"}
_PORTS = {"port_input": "Input", "port_output": "Output", "port_sidearm": "Monitored sidearm"}
# The file's main arm may hold further parts, so only a gross difference shows a wrong port.
_COUPLING_AGREES = 2.0


def generator_form(
    job: _Job,
    couplers: Sequence[Equipment],
    prefix: str = "",
    *,
    ways: Mapping[str, tuple[str, Iterable[Field]]] | None = None,
    check: Callable[[_Job], Iterable[Finding]] = lambda job: (),
    **step: Any,
) -> Ask:
    """`ways` are the method's own: by answer, its label and the fields that it calls for."""
    key, own = prefix + GENERATOR, ways or {}

    def under(field: Field, *answers: str) -> Field:
        return replace(field, key=prefix + field.key, when=(key, answers))

    options = _WAYS | {way: label for way, (label, _) in own.items()}
    numbers = {str(number): f"Port {number} of the file" for number in (1, 2, 3)}
    limit = optional_limit("generator_limit", "Its limit", "0.005", "A maximum needs none.")
    fields = [
        Choice(key=key, label="Source match", default="data", options=options),
        under(reflection_field("generator_value", "Its reflection"), "typed"),
        under(TouchstoneFile(key="generator_file", label="Touchstone file", ports=1), "file"),
        under(TouchstoneFile(key="chain_file", label="Touchstone file", ports=3), "s-parameters"),
        *(
            under(Choice(key=k, label=v, options=numbers), "s-parameters")
            for k, v in _PORTS.items()
        ),
        under(limit, "typed", *_FILES),
        *(under(field, way) for way, (_, more) in own.items() for field in more),
    ]
    return form(
        job, fields, lambda job: chain(_check(job, couplers, prefix), check(job)), key=key, **step
    )


def generator_entry(
    job: BaseJob, couplers: Sequence[Equipment], frequency_hz: float, prefix: str = ""
) -> str | dict[str, str]:
    """Blank where it is not known. A way of the method's own is the method's to look up."""
    way, limit = job.answer(prefix + GENERATOR), job.answer(f"{prefix}generator_limit")
    if way == "data":
        return data_bound(couplers, frequency_hz)
    entry = {"value": job.answer(f"{prefix}generator_value")}
    if way in _FILES:
        s = imported(job.done[prefix + GENERATOR], prefix + _FILES[way]).at(frequency_hz)
        places = {"value": (0, 0)}
        if way == "s-parameters":
            ports = _ports(job, prefix)
            places = {f"s{i}{j}": (ports[i - 1], ports[j - 1]) for i in (2, 3) for j in (1, 2)}
        entry = {name: Reflection.known(s[place]).text() for name, place in places.items()}
    return {**entry, "limit": limit} if limit else entry.get("value", entry)


def data_bound(couplers: Sequence[Equipment], frequency_hz: float) -> str:
    """The greatest ΓGE that the couplers' reflections and the first one's directivity allow."""
    reflections = [greatest_reflection(coupler, frequency_hz) for coupler in couplers]
    known = [reflection for reflection in reflections if reflection is not None]
    directivity_db = couplers[0].directivity_db
    if directivity_db is None or len(known) < len(couplers):
        return ""
    bound = known[0] + 10 ** (-directivity_db / 20)
    for reflection in known[1:]:
        bound = min(reflection + bound / (1 - reflection * bound), 0.99)
    return at_most(bound)


def reflection_field(key: str, label: str, when: When = None) -> Entry:
    why = 'Measured, or a maximum such as "VSWR <= 1.05".'
    return Entry(
        key=key, label=label, kind=Kind.REFLECTION, within=("0", "0.99"), help=why, when=when
    )


def check_reflections(job: BaseJob, keys: Iterable[str], limit_key: str) -> Iterator[Finding]:
    """Of typed reflections, and of the limit that goes with them."""
    for key in filter(job.answer, keys):
        reflection = parse_reflection(job.answer(key))
        if reflection.has_phase and len(job.frequencies_hz) > 1:
            yield Finding(
                "A phase holds at one frequency only. For several, give the greatest magnitude, "
                'like "<= 0.05".',
                field=key,
            )
        elif reflection.kind is not ReflectionKind.DISK and not job.answer(limit_key):
            yield Finding(
                'A measured reflection needs its limit. Write a maximum like "<= 0.05".',
                field=limit_key,
            )
    limit = parse_limit(job.answer(limit_key) or 0)
    if limit.unit or limit.half_width(1.0) >= 1:
        yield Finding('Give a plain number below 1, like "0.005".', field=limit_key)


def _ports(job: BaseJob, prefix: str) -> list[int]:
    return [int(job.answer(prefix + key)) - 1 for key in _PORTS]


def _check(job: BaseJob, couplers: Sequence[Equipment], prefix: str) -> Iterator[Finding]:
    key, first = prefix + GENERATOR, couplers[0]
    way, frequencies_hz = job.answer(key), job.frequencies_hz
    yield from check_reflections(job, [f"{key}_value"], f"{key}_limit")
    if way == "data":
        bare = [c for c in couplers for f in frequencies_hz if greatest_reflection(c, f) is None]
        if bare or first.directivity_db is None:
            yield Finding(
                f"The register gives no {'reflection' if bare else 'directivity'} for "
                f"{equipment_label([*bare, first][0])}. Add it to that entry, or give the source "
                "match another way.",
                field=key,
            )
    if way == "s-parameters":
        s = imported(job.done[key], prefix + _FILES[way]).at(frequencies_hz[0])
        ports, coupling_db = _ports(job, prefix), first.coupling_db or 0.0
        share = abs(s[ports[2], ports[0]]) ** 2 * 10 ** (coupling_db / 10)
        if len(set(ports)) < len(ports) or not 1 / _COUPLING_AGREES < share < _COUPLING_AGREES:
            yield Finding(
                f"With these ports the file does not show the {coupling_db:g} dB coupling of "
                f"{equipment_label(first)}. Check which port is which.",
                field=f"{prefix}port_input",
            )
    if way in _FILES:
        yield from file_warnings(job.done[key], prefix + _FILES[way], frequencies_hz)
