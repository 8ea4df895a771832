"""The line between the runner's thread and its front end."""

import queue
from collections.abc import Callable

from app.running.events import Event, Listener
from app.running.requests import Automatic, Diversion, Reply, Request

_IDLE_S = 0.25

Operator = Callable[[Request], Reply | None]
"""Does what a request asks and gives the reply, or None where a person is needed."""


class DivertedError(Exception):
    """Unwinds a step at a redo, a halt, a pause or an abort."""

    def __init__(self, diversion: Diversion) -> None:
        super().__init__()
        self.diversion = diversion


class Channel:
    def __init__(self, listener: Listener) -> None:
        self.operator: Operator | None = None
        self._listener = listener
        self._request: Request | None = None
        self._replies: queue.SimpleQueue[tuple[Reply, Request | None]] = queue.SimpleQueue()
        self._automatic: Automatic | None = None

    def send(self, reply: Reply, to: Request | None = None) -> None:
        """From any thread. A reply to a request that has passed is dropped, so that a key pressed
        twice cannot confirm something that the technician has not seen."""
        self._replies.put((reply, to))

    def tell(self, event: Event) -> None:
        self._listener(event)

    def post(self, request: Request) -> None:
        self._request = request
        self._listener(request)
        if self._automatic is not None:
            self._operate(request)

    def poll(self, timeout_s: float = 0.0) -> Reply | None:
        """The next reply to the open request, if one comes in time. Raises at a diversion."""
        while True:
            try:
                reply, to = self._replies.get(timeout_s > 0, timeout_s or None)
            except queue.Empty:
                return None
            if isinstance(reply, Diversion):
                self._automatic = self._request = None
                raise DivertedError(reply)
            if isinstance(reply, Automatic) and to is None:
                if reply.seen is not None and reply.seen is not self._request:
                    continue
                self._automatic = reply
                if self._request is not None:
                    self._operate(self._request)
            elif to is not None and to is self._request:
                return reply

    def ask(self, request: Request, idle: Callable[[], object] | None = None) -> Reply:
        """Post a request and wait for its reply, calling `idle` a few times a second."""
        self.post(request)
        while (reply := self.poll(_IDLE_S)) is None:
            if idle is not None:
                idle()
        self.withdraw()
        return reply

    def withdraw(self) -> None:
        self._request = None

    def checkpoint(self) -> None:
        """Lets long work be cancelled. Any other reply stays where it is."""
        held = []
        try:
            for _ in range(self._replies.qsize()):
                reply, to = self._replies.get()
                if isinstance(reply, Diversion):
                    self._automatic = self._request = None
                    raise DivertedError(reply)
                held.append((reply, to))
        finally:
            for entry in held:
                self._replies.put(entry)

    def end_step(self) -> None:
        if self._automatic is not None and not self._automatic.to_the_end:
            self._automatic = None

    def _operate(self, request: Request) -> None:
        reply = self.operator(request) if self.operator else None
        if reply is None:
            self._automatic = None
        else:
            self.send(reply, request)
