"""A simulator's cables and tuners, worked from another process: one line of JSON each way."""

import json
import re
import socket
import threading
import weakref
from collections.abc import Callable
from typing import Literal, TypeVar

from pydantic import TypeAdapter, ValidationError

from core.errors import InputError, InstrumentError
from core.model import Model
from hardware.hands import Hands, Kit
from hardware.virtual.server.port import HOST, Conversation, HangUpError

_TIMEOUT_S = 5.0
_LONGEST_REPLY = 16_000_000
_T = TypeVar("_T")
_KIT, _NOTHING = TypeAdapter(Kit), TypeAdapter[None](None)
_PARTS, _POSITIONS = TypeAdapter(dict[str, str]), TypeAdapter(dict[str, float])


class _Request(Model):
    format: Literal[1] = 1
    method: str
    call: Literal["kit", "parts", "positions", "fit", "move"]
    target: str = ""
    part: str = ""
    position: float = 0.0


def serve_hands(hands_of: Callable[[str, bool], Hands]) -> Conversation:
    """The simulator's end. `hands_of` takes the method, and whether a run is starting."""

    def answer(line: str) -> str:
        try:
            request = _Request.model_validate_json(line.encode("latin-1"))
        except ValidationError:
            raise HangUpError(abruptly=True) from None
        try:
            hands = hands_of(request.method, request.call == "kit")
            return json.dumps({"result": _carry_out(hands, request)}) + "\n"
        except InputError as error:
            return json.dumps({"refusal": str(error)}) + "\n"

    return answer


def _carry_out(hands: Hands, request: _Request) -> object:
    match request.call:
        case "kit":
            return hands.kit().model_dump(mode="json")
        case "parts":
            return hands.parts()
        case "positions":
            return hands.positions()
        case "fit":
            hands.fit(request.target, request.part)
        case "move":
            hands.move(request.target, request.position)
    return None


class RemoteHands:
    """The `Hands` of one method's bench in `wavebench simulate`. Connects when first used."""

    def __init__(self, address: str, method: str) -> None:
        found = re.fullmatch(r"(?:127\.0\.0\.1|localhost):([0-9]{1,5})", address.strip())
        if not found or not 0 < int(found[1]) < 65536:
            raise InputError(
                f'"{address}" is not a simulator\'s address. Use the one that wavebench simulate '
                "prints, such as 127.0.0.1:50123."
            )
        self._port = int(found[1])
        self._method = method
        self._lock = threading.Lock()
        self._connections: list[socket.socket] = []
        self._kit: Kit | None = None
        # `Hands` has no close, so most holders will just let go of this.
        weakref.finalize(self, _disconnect, self._connections)

    def kit(self) -> Kit:
        self._kit = self._kit or self._call(_Request(method=self._method, call="kit"), _KIT)
        return self._kit

    def parts(self) -> dict[str, str]:
        return self._call(_Request(method=self._method, call="parts"), _PARTS)

    def fit(self, slot: str, part: str) -> None:
        self._call(_Request(method=self._method, call="fit", target=slot, part=part), _NOTHING)

    def positions(self) -> dict[str, float]:
        return self._call(_Request(method=self._method, call="positions"), _POSITIONS)

    def move(self, control: str, position: float) -> None:
        request = _Request(method=self._method, call="move", target=control, position=position)
        self._call(request, _NOTHING)

    def close(self) -> None:
        with self._lock:
            _disconnect(self._connections)

    def _call(self, request: _Request, result: TypeAdapter[_T]) -> _T:
        with self._lock:
            try:
                if not self._connections:
                    address = (HOST, self._port)
                    self._connections.append(socket.create_connection(address, _TIMEOUT_S))
                self._connections[0].sendall(request.model_dump_json().encode() + b"\n")
                with self._connections[0].makefile("rb") as lines:
                    reply = json.loads(lines.readline(_LONGEST_REPLY))
                if "refusal" not in reply:
                    return result.validate_json(json.dumps(reply["result"]))
            except (OSError, ValueError, KeyError, TypeError) as error:
                _disconnect(self._connections)
                raise InstrumentError(
                    f"The simulator at {HOST}:{self._port} does not answer. Start wavebench "
                    "simulate, and choose its bench again."
                ) from error
        raise InputError(reply["refusal"])


def _disconnect(connections: list[socket.socket]) -> None:
    while connections:
        connections.pop().close()
