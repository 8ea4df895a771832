"""A line-by-line TCP server on loopback, which can fail as a network does."""

import os
import re
import socket
import struct
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress

HOST = "127.0.0.1"
_LONGEST_LINE = 65536

Conversation = Callable[[str], str]
"""Takes one line, and gives what to send back, if anything. One is made for each connection."""


class HangUpError(Exception):
    """Raised by a conversation to end its connection."""

    def __init__(self, *, abruptly: bool) -> None:
        super().__init__()
        self.abruptly = abruptly


class Port:
    def __init__(self, converse: Callable[[], Conversation]) -> None:
        self._converse = converse
        self._lock = threading.Lock()
        self._clients: dict[socket.socket, threading.Thread] = {}
        self._listener = _bound(0)
        self.number: int = self._listener.getsockname()[1]
        self._acceptor: threading.Thread | None = None
        self._stopping = False
        self.listen()

    def listen(self) -> None:
        if self._acceptor is None:
            self._stopping = False
            self._listener.listen()
            self._acceptor = threading.Thread(target=self._accept, name="simulator", daemon=True)
            self._acceptor.start()

    def refuse(self) -> None:
        """Refuse connections until `listen`, and keep the number from other programs."""
        self.close()
        self._listener = _bound(self.number)

    def drop_clients(self) -> None:
        with self._lock:
            clients = dict(self._clients)
        for client, thread in clients.items():
            with self._lock, suppress(OSError):
                _reset_on_close(client)
                # This wakes its thread, which closes it. Windows wakes it only for both halves.
                client.shutdown(socket.SHUT_RD if os.name == "posix" else socket.SHUT_RDWR)
            thread.join(5)

    def close(self) -> None:
        if acceptor := self._acceptor:
            self._stopping = True
            # Closing a socket does not wake a thread that waits on it on every system.
            with suppress(OSError), socket.create_connection((HOST, self.number), timeout=5):
                acceptor.join(5)
            self._acceptor = None
        self._listener.close()
        self.drop_clients()

    def _accept(self) -> None:
        while True:
            try:
                client, _ = self._listener.accept()
            except ConnectionError:
                continue
            if self._stopping:
                _reset_on_close(client)
                client.close()
                return
            thread = threading.Thread(
                target=self._serve, args=(client,), name="simulator client", daemon=True
            )
            with self._lock:
                self._clients[client] = thread
                thread.start()

    def _serve(self, client: socket.socket) -> None:
        answer = self._converse()
        try:
            with suppress(OSError):
                client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                for line in _lines(client):
                    if reply := answer(line.decode("latin-1").strip()):
                        client.sendall(reply.encode("latin-1", "replace"))
        except HangUpError as hang_up:
            if hang_up.abruptly:
                _reset_on_close(client)
        finally:
            with self._lock:
                client.close()
                del self._clients[client]


def _lines(client: socket.socket) -> Iterator[bytes]:
    """Ended by CR, LF or both."""
    rest = b""
    while len(rest) < _LONGEST_LINE and (received := client.recv(_LONGEST_LINE)):
        *lines, rest = re.split(rb"[\r\n]", rest + received)
        yield from filter(None, lines)


def _bound(number: int) -> socket.socket:
    listener = socket.socket()
    if os.name == "posix":  # On Windows this option would let another program share the port.
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    listener.bind((HOST, number))
    return listener


def _reset_on_close(client: socket.socket) -> None:
    linger = struct.pack("hh" if os.name == "nt" else "ii", 1, 0)
    client.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, linger)
