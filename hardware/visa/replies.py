"""Turns replies into numbers, and refuses everything that only looks like one."""

import re

from hardware.visa.faults import ExchangeError, RefusalError
from hardware.visa.profile import Errors
from hardware.visa.session import Session
from hardware.visa.traffic import printable

# The 437B sometimes doubles its plus sign.
_NUMBER = re.compile(r"(?:\+\+?|-)?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]{1,3})?")
_QUEUE_ENTRY = re.compile(r'([+-]?[0-9]{1,9})\s*(?:,\s*(?:"([ -~]*)"|([ !#-~]*)))?')
_STATUS_MESSAGE = re.compile(r"([0-9]{2})([0-9]{2})[0-9A-Z]{10,}")
_MARKER = 9e37
"""SCPI's infinity is 9.9E37 and its not-a-number 9.91E37; older HP instruments go higher."""
_LONGEST_QUEUE = 32
_EVENTS = {
    32: (-100, "a command error"),
    16: (-200, "an execution error"),
    8: (-300, "a device error"),
    4: (-400, "a query error"),
}
"""The error bits of IEEE 488.2's event register, with the SCPI code of each class."""

_REMEDIES = {
    "overload": "Lower the power or add attenuation, and check the sensor before you retry.",
    "zero and cal": "Zero the sensor, and calibrate it on the meter's reference, then retry.",
    "please cal": "Calibrate the sensor on the meter's reference, then retry.",
    "please zero": "Zero the sensor with RF off, then retry.",
    "drifted": "Zero the sensor with RF off, then retry.",
    "zero": "Make sure that no RF reaches the sensor and let it settle, then retry.",
    "no sensor": "Connect the sensor, then retry.",
    "hardware missing": "Check that a sensor is connected to this channel, then retry.",
    "out of range": "Choose a value within the instrument's range.",
    "undefined header": "Check that the profile chosen on the Benches page suits this model.",
}


def garbled(reply: str, expected: str) -> ExchangeError:
    return ExchangeError(
        f'sent "{printable(reply, 60)}" where {expected} was due. Check its cable, and that no '
        "other program is using it, then retry."
    )


def numbers(reply: str) -> list[float]:
    """Every value of a comma-separated reply, markers included."""
    fields = [field.strip() for field in reply.split(",")]
    if not all(_NUMBER.fullmatch(field) for field in fields):
        raise garbled(reply, "a number")
    return [float(field.lstrip("+")) for field in fields]


def measured(value: float) -> float:
    if abs(value) >= _MARKER:
        raise RefusalError(
            f"sent {value:.3G}, its marker for an overload or no valid reading. Check the level "
            "at its input and the message on its display, then retry."
        )
    return value


def number(reply: str) -> float:
    values = numbers(reply)
    if len(values) != 1:
        raise garbled(reply, "one number")
    return measured(values[0])


def boolean(reply: str) -> bool:
    word = reply.upper().lstrip("+")
    if word not in ("0", "1", "OFF", "ON"):
        raise garbled(reply, "0 or 1")
    return word in ("1", "ON")


def read_errors(
    session: Session, errors: Errors | None, *, strictly: bool = False
) -> dict[str, int]:
    """Empty the instrument's error queue. Gives the code of each error by its description."""
    found: dict[str, int] = {}
    if errors is None:
        return found
    for _ in range(_LONGEST_QUEUE):
        reply = session.ask(errors.query)
        if errors.style == "status message":
            if not (status := _STATUS_MESSAGE.fullmatch(reply)):
                raise garbled(reply, "its status message")
            codes = [int(code) for code in status.groups() if int(code)]
            return {_described(code, "", errors): code for code in codes}
        if not (entry := _QUEUE_ENTRY.fullmatch(reply)) or (strictly and "," not in reply):
            raise garbled(reply, "an entry of its error queue")
        code = int(entry[1])
        if errors.style == "event register":
            events = [event for bit, event in _EVENTS.items() if code & bit]
            return {errors.codes.get(str(number), text): number for number, text in events}
        if code == 0:
            break
        description = _described(code, entry[2] or entry[3] or "", errors)
        if errors.style == "code" and description in found:
            break  # A condition that lasts is reported for as long as it is asked for.
        found[description] = code
    return found


def cause_of_silence(session: Session, errors: Errors | None, timeout_s: float) -> dict[str, int]:
    """A query that fails is not answered, and its cause waits in the error queue."""
    if errors is None or errors.style not in ("queue", "event register"):
        return {}
    try:
        with session.waiting(timeout_s):
            # A late reply comes first. Only one that is an error's code and text is in turn.
            found = read_errors(session, errors, strictly=errors.style == "queue")
    except ExchangeError:
        return {}
    # The -400s say only that the query was abandoned.
    return {text: code for text, code in found.items() if not -500 < code <= -400}


def _described(code: int, text: str, errors: Errors) -> str:
    meaning = printable(text, 120) or errors.codes.get(str(code), "see its manual")
    return f"error {code} ({meaning})"


def reported(descriptions: list[str]) -> RefusalError:
    text = " and ".join(descriptions[:3])
    remedy = next(
        (remedy for word, remedy in _REMEDIES.items() if word in text.lower()),
        "Put right the cause, then retry.",
    )
    return RefusalError(f"reported {text}. {remedy}")
