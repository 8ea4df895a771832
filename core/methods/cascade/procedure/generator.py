"""ΓGE, the equivalent generator reflection of a chain's first unit: its form, and its value."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from core.methods.cascade.procedure.form_checks import limit_findings, typed_reflections
from core.methods.cascade.procedure.forms import GROUP
from core.methods.cascade.procedure.job import Chain, Job
from core.methods.cascade.procedure.planner import Unit, from_db
from core.methods.cascade.procedure.tuning import tuned_bound
from core.procedure.fields import Choice, Entry, Field, Pick, TouchstoneFile
from core.procedure.guide import LINES, half_wavelength_mm, overmoded
from core.procedure.imported import file_warnings, imported
from core.procedure.meters import equipment_findings, greatest_reflection
from core.procedure.steps import Ask, Done, Finding, Severity
from core.quantities.kinds import Kind
from core.quantities.reflection import Reflection
from core.records.attempt import Attempt
from core.records.equipment import EquipmentKind

_PORTS = {"port_input": "Input", "port_output": "Output", "port_sidearm": "Unit 1's sidearm"}
# The file's main arm is the whole chain's, so only a gross difference shows a wrong port.
_COUPLING_AGREES = 2.0


def generator_form(job: Job, chain: Chain) -> Ask:
    prefix = chain.prefix

    def field(make: type[Field], key: str, *choices: str, **details: Any) -> Field:
        return make(key=prefix + key, when=(f"{prefix}generator", choices), **details)

    tuned = partial(field, Pick)
    numbers = {str(number): f"Port {number} of the file" for number in (1, 2, 3)}
    return Ask(
        key=f"{prefix}generator",
        title="Second chain's ΓGE" if prefix else "Source match, ΓGE",
        group=GROUP,
        instruction="Say how the match at the output of the whole chain is known. It is needed "
        "now, before the chain is taken apart.",
        help="The standard and the load reflect differently, so they take different powers from "
        "the same chain. ΓGE = S22 − S21·S32/S31 of the first unit, with all later units in its "
        "main arm, says how much. This is the only mismatch in the method.",
        check=partial(_check, job.done, chain),
        fields=(
            Choice(
                key=f"{prefix}generator",
                label="ΓGE",
                default="data",
                options={
                    "data": "Bound it from the couplers' data",
                    "typed": "Type it",
                    "file": "From a one-port file of ΓGE",
                    "s-parameters": "From a three-port file of the chain",
                    "tuned": "Tune it out with a reflectometer",
                },
            ),
            field(Entry, "generator_value", "typed", label="Value", kind=Kind.REFLECTION),
            field(TouchstoneFile, "generator_file", "file", label="Touchstone file", ports=1),
            field(TouchstoneFile, "chain_file", "s-parameters", label="Touchstone file", ports=3),
            *(
                field(Choice, key, "s-parameters", label=label, options=numbers)
                for key, label in _PORTS.items()
            ),
            field(
                Entry,
                "generator_limit",
                "typed",
                "file",
                "s-parameters",
                label="Its limit",
                kind=Kind.LIMIT,
                required=False,
                help='Needed for a measured value, like "0.005", but not for a maximum.',
            ),
            field(Choice, "guide", "tuned", label="Guide", options={g: g for g in LINES}),
            field(
                Entry,
                "reverse_coupling",
                "tuned",
                label="Reverse coupler's coupling",
                kind=Kind.DECIBELS,
                default="20 dB",
            ),
            tuned("reverse_detector", "tuned", label="Reverse detector", kind=EquipmentKind.SENSOR),
            tuned(
                "sliding_short", "tuned", label="Sliding short", kind=EquipmentKind.SLIDING_SHORT
            ),
            tuned("tuning_load", "tuned", label="Matched load", kind=EquipmentKind.LOAD),
        ),
    )


def generator_entry(job: Job, chain: Chain, frequency_hz: float) -> object:
    """As a worksheet holds it; blank where it is not known."""
    prefix = chain.prefix
    choice, limit = job.answer(f"{prefix}generator"), job.answer(f"{prefix}generator_limit")
    if choice == "data":
        return data_bound(chain.units, frequency_hz)
    if choice == "tuned":
        return Reflection.disk(tuned_bound(job, chain, frequency_hz)).text()
    form, entry = job.done[f"{prefix}generator"], {}
    if choice == "s-parameters":
        s, ports = imported(form, f"{prefix}chain_file").at(frequency_hz), _ports(job, prefix)
        for i, j in ((2, 1), (2, 2), (3, 1), (3, 2)):
            entry[f"s{i}{j}"] = Reflection.known(s[ports[i - 1], ports[j - 1]]).text()
    elif choice == "file":
        s = imported(form, f"{prefix}generator_file").at(frequency_hz)
        entry["value"] = Reflection.known(s[0, 0]).text()
    else:
        entry["value"] = job.answer(f"{prefix}generator_value")
    return {**entry, "limit": limit} if limit else entry.get("value", entry)


def data_bound(units: Sequence[Unit], frequency_hz: float) -> str:
    """The greatest ΓGE that the couplers' reflections and the first one's directivity allow."""
    reflections = [greatest_reflection(unit.coupler, frequency_hz) for unit in units]
    known = [reflection for reflection in reflections if reflection is not None]
    directivity_db = units[0].coupler.directivity_db
    if directivity_db is None or len(known) < len(units):
        return ""
    bound = known[0] + from_db(-directivity_db / 2)
    for reflection in known[1:]:
        bound = min(reflection + bound / (1 - reflection * bound), 0.99)
    return Reflection.disk(bound).text()


def _ports(job: Job, prefix: str) -> list[int]:
    return [int(job.answer(prefix + key)) - 1 for key in _PORTS]


def _check(done: Done, chain: Chain, attempt: Attempt) -> Iterator[Finding]:
    job, prefix = Job({**done, attempt.step: attempt}), chain.prefix
    choice = job.answer(f"{prefix}generator")
    yield from typed_reflections(job, f"{prefix}generator_value")
    yield from limit_findings(job, f"{prefix}generator_limit", "reflection")
    if choice == "data" and not all(data_bound(chain.units, f) for f in job.frequencies_hz):
        yield Finding(
            "The register lacks a coupler's reflection, or the first one's directivity. Add it "
            "under Equipment, or give ΓGE another way.",
            field=f"{prefix}generator",
        )
    elif choice == "file":
        yield from file_warnings(attempt, f"{prefix}generator_file", job.frequencies_hz)
    elif choice == "s-parameters":
        yield from _check_ports(job, chain, attempt)
        yield from file_warnings(attempt, f"{prefix}chain_file", job.frequencies_hz)
    elif choice == "tuned":
        yield from _check_tuning(job, chain, attempt)


def _check_ports(job: Job, chain: Chain, attempt: Attempt) -> Iterator[Finding]:
    prefix, ports = chain.prefix, _ports(job, chain.prefix)
    s = imported(attempt, f"{prefix}chain_file").at(job.frequencies_hz[0])
    coupling = abs(s[ports[2], ports[0]]) ** 2 * from_db(chain.units[0].coupling_db)
    if len(set(ports)) < len(ports) or not 1 / _COUPLING_AGREES < coupling < _COUPLING_AGREES:
        yield Finding(
            f"With these ports the file does not show the first unit's coupling of "
            f"{chain.units[0].coupling_db:g} dB. Check which port is which.",
            field=f"{prefix}port_input",
        )


def _check_tuning(job: Job, chain: Chain, attempt: Attempt) -> Iterator[Finding]:
    prefix, guide = chain.prefix, job.answer(f"{chain.prefix}guide")
    half_wavelength_mm(guide, min(job.frequencies_hz))
    if warning := overmoded(guide, max(job.frequencies_hz)):
        yield Finding(warning, Severity.WARNING, f"{prefix}guide")
    yield from equipment_findings(attempt.equipment, job.frequencies_hz)
    for field in (f"{prefix}sliding_short", f"{prefix}tuning_load"):
        if not greatest_reflection(job.picked[field], job.frequencies_hz[0]):
            yield Finding("The register gives no reflection. Add it under Equipment.", field=field)
    if len(chain.units) == 1 and (len(job.frequencies_hz) > 1 or prefix):
        yield Finding(
            "In a chain of one unit the tuners stay in the line and become part of that unit, at "
            "one frequency and for one chain. Give ΓGE another way.",
            field=f"{prefix}generator",
        )
