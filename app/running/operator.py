"""The automatic operator: the technician's part, played on a simulated bench."""

from app.running.requests import (
    Accept,
    Automatic,
    FailedRequest,
    FormRequest,
    HandsRequest,
    LiveRequest,
    Reply,
    Request,
    Submit,
    TypeRequest,
)
from hardware.hands import Hands


def operate(hands: Hands, request: Request) -> Reply | None:
    """Do what is asked. A failed check, a refused form and a real dial are left to a person."""
    match request:
        case FormRequest():
            return None if request.findings else Submit(request.answers, request.files)
        case HandsRequest(rf_off=True):
            return None
        case HandsRequest() | LiveRequest():
            for slot, part in request.parts.items():
                hands.fit(slot, part)
            return Accept()
        case TypeRequest() | FailedRequest():
            return None
    # A tuning step does its own searching, from the readings alone.
    return Automatic()
