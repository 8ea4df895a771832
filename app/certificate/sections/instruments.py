"""Where the readings came from, how the instruments were set, and what the thermometer read."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from app.certificate.departures import role_labels
from core.records.attempt import Origin
from core.records.certificate import CertificateRecord
from core.records.instruments import InstrumentState, ambient_text
from core.records.provenance import relied_on
from core.records.run import Run
from core.records.wording import listed

_ORIGINS = {
    Origin.INSTRUMENT: "read from the instrument",
    Origin.TYPED: "typed by the technician",
    Origin.SIMULATED: "simulated",
}


def sources(record: CertificateRecord) -> dict[str, Any] | None:
    counts = Counter(
        (reading.role, reading.instrument, reading.origin)
        for attempt in relied_on(*record.runs)
        for reading in attempt.readings
    )
    if not counts:
        return None
    labels = role_labels(record.run)
    return {
        "head": ["Role", "Instrument", "Origin", "Readings"],
        "align": ["text", "text", "text", "number"],
        "rows": [
            [labels.get(role, role), _instrument(instrument, origin), _ORIGINS[origin], str(count)]
            for (role, instrument, origin), count in counts.items()
        ],
    }


def settings(run: Run) -> list[str]:
    """Of each instrument that was read back. A setting that moved has each of its values."""
    labels = role_labels(run)
    factors = {role: each for a in run.accepted.values() for role, each in a.factors.items()}
    lines = []
    for role, states in run.instruments.items():
        for identity in dict.fromkeys(state.identity for state in states):
            own = [state for state in states if state.identity == identity]
            factor = own[-1].factor or factors.get(role)
            words = ["; ".join(_values(own)), factor.sentence if factor else ""]
            if said := ". ".join(filter(None, words)):
                name = labels.get(role, role.capitalize())
                lines.append(f"{name} ({_named(identity)}): {said.rstrip('.')}.")
    return lines


def thermometer(run: Run) -> list[str]:
    """Whatever the first page states, which may have been typed."""
    failed = any(attempt.ambient_fault for attempt in run.accepted.values())
    if not (readings := run.ambient):
        return ["The bench's thermometer gave no reading."] * failed
    temperature, humidity = ambient_text(readings)
    names = listed(list(dict.fromkeys(_named(reading.instrument) for reading in readings)))
    air = temperature + f" and {humidity} relative humidity" * bool(humidity)
    when = (
        "during part of the measurement, and failed for the rest"
        if failed
        else "during the measurement"
    )
    return [f"The thermometer ({names}) read {air} {when}."]


def _values(states: list[InstrumentState]) -> Iterator[str]:
    for name in dict.fromkeys(name for state in states for name in state.settings):
        values = dict.fromkeys(state.settings[name] for state in states if name in state.settings)
        yield f"{name} {', then '.join(values)}"


def _instrument(name: str, origin: Origin) -> str:
    """A typed reading may have no more of a name than its origin."""
    return "—" if name.lower() == _ORIGINS[origin] else _named(name)


def _named(identity: str) -> str:
    """Without its address on the laboratory's network, which the record keeps."""
    return re.sub(r",(?=\S)", ", ", identity.rpartition(" at ")[0] or identity)
