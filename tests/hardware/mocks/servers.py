"""Serves a mock instrument over each kind of link, on loopback or a pseudo-terminal.

A mock has `obey(line)`, which gives its reply or "", and `ending`.
"""

import os
import re
import select
import socket
import struct
import threading
import time
from contextlib import suppress

import pytest

HOST = "127.0.0.1"


class _Server:
    def __init__(self):
        self.silent = False
        """As if its cable had been pulled."""
        self.connections = 0
        self._stopping = False
        self._clients, self._threads = [], []
        self._closing = threading.Lock()
        """Wine 8's server can die if one thread closes a socket that another is using."""
        self._listener = socket.create_server((HOST, 0))
        self.port = self._listener.getsockname()[1]
        self._spawn(self._accept)

    def close(self):
        self._stopping = True
        for each in (self._listener, *self._clients):
            with self._closing, suppress(OSError):
                each.shutdown(socket.SHUT_RDWR)
        for thread in self._threads:
            thread.join(10)
        self._listener.close()

    def _spawn(self, work, *arguments):
        def quietly():
            with suppress(OSError, EOFError, ValueError):
                work(*arguments)

        thread = threading.Thread(target=quietly, daemon=True)
        thread.start()
        self._threads.append(thread)

    def _accept(self):
        while not self._stopping:
            self._spawn(self._serve_and_close, self._next_client())

    def _next_client(self):
        while not select.select([self._listener], [], [], 0.2)[0]:
            if self._stopping:
                raise EOFError
        client, _ = self._listener.accept()
        client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._clients.append(client)
        self.connections += 1
        return client

    def _serve_and_close(self, client):
        try:
            self._serve(client)
        finally:
            with self._closing:
                client.close()


def _lines(receive):
    rest = b""
    while data := receive(4096):
        *lines, rest = re.split(rb"[\r\n]", rest + data)
        yield from (line.decode("latin-1") for line in lines if line)


def _answer(mock, line):
    return (reply + mock.ending).encode("latin-1") if (reply := mock.obey(line)) else b""


def _exactly(client, count):
    data = b""
    while len(data) < count:
        if not (more := client.recv(count - len(data))):
            raise EOFError
        data += more
    return data


class Socket(_Server):
    def __init__(self, mock):
        self._mock = mock
        super().__init__()
        self.address = f"TCPIP0::{HOST}::{self.port}::SOCKET"

    def _serve(self, client):
        for line in _lines(client.recv):
            if not self.silent:
                client.sendall(_answer(self._mock, line))


class OneClientSocket(Socket):
    """Refuses others while it has a client, and for 50 ms after."""

    def _accept(self):
        while not self._stopping:
            client = self._next_client()
            self._listener.close()
            with suppress(OSError):
                self._serve_and_close(client)
            time.sleep(0.05)
            if not self._stopping:
                self._listener = socket.create_server((HOST, self.port))


class Terminal:
    """A serial port. It understands nothing unless the port is set as `mock.serial` says."""

    def __init__(self, mock):
        termios = pytest.importorskip("termios", reason="Windows has no pseudo-terminals")
        self.silent = False
        self._mock, self._termios, self._stopping = mock, termios, False
        self._master, self._slave = os.openpty()
        self.address = f"ASRL{os.ttyname(self._slave)}::INSTR"
        mock.on_serial = True
        self._thread = threading.Thread(target=self._serve, daemon=True)
        self._thread.start()

    def close(self):
        self._stopping = True
        os.close(self._slave)
        self._thread.join(10)
        os.close(self._master)

    def _port_suits(self):
        termios = self._termios
        inputs, _, control, _, speed, *_ = termios.tcgetattr(self._master)
        baud_rate, stop_bits, xon = getattr(self._mock, "serial", (9600, 1, False))
        return (speed, bool(control & termios.CSTOPB), bool(inputs & termios.IXON)) == (
            getattr(termios, f"B{baud_rate}"),
            stop_bits == 2,
            xon,
        )

    def _receive(self, count):
        while not select.select([self._master], [], [], 0.2)[0]:
            if self._stopping:
                return b""
        return os.read(self._master, count)

    def _serve(self):
        with suppress(OSError):
            for line in _lines(self._receive):
                if not self.silent and self._port_suits():
                    reply = _answer(self._mock, line)
                    while reply:
                        reply = reply[os.write(self._master, reply) :]


class Vxi11(_Server):
    """The core channel of VXI-11, on a port of its own so that no port mapper is needed."""

    def __init__(self, mock):
        self._mock = mock
        super().__init__()
        self.address = f"TCPIP0::{HOST},{self.port}::inst0::INSTR"

    def _serve(self, client):
        output = b""
        while True:
            (size,) = struct.unpack(">I", _exactly(client, 4))
            call = _exactly(client, size & 0x7FFFFFFF)
            if self.silent:
                continue
            (procedure,), body = struct.unpack(">I", call[20:24]), call[40:]
            result = struct.pack(">I", 0)
            if procedure == 10:  # create_link
                result = struct.pack(">4I", 0, 1, 0, 16384)
            elif procedure == 11:  # device_write
                (length,) = struct.unpack(">I", body[16:20])
                line = body[20 : 20 + length].decode("latin-1").strip()
                output, result = _answer(self._mock, line), struct.pack(">2I", 0, length)
            elif procedure == 12:  # device_read
                _, count, timeout_ms, _, flags, character = struct.unpack(">6I", body[:24])
                if output:
                    end = output.find(bytes([character])) + 1 if flags & 0x80 else 0
                    count = min(count, end or count)
                    data, output = output[:count], output[count:]
                    reason = (0 if output else 4) | (2 if count == end else 0) or 1
                    result = (
                        struct.pack(">3I", 0, reason, len(data)) + data + b"\0" * (-len(data) % 4)
                    )
                else:
                    time.sleep(timeout_ms / 1000)
                    result = struct.pack(">3I", 15, 0, 0)
            elif procedure == 15:  # device_clear
                output = b""
            reply = call[:4] + struct.pack(">5I", 1, 0, 0, 0, 0) + result
            client.sendall(struct.pack(">I", 0x80000000 | len(reply)) + reply)


class Hislip(_Server):
    """HiSLIP (IVI-6.1), from an instrument that prefers overlapped mode."""

    _HEADER = struct.Struct(">2sBBIQ")

    def __init__(self, mock):
        self._mock = mock
        super().__init__()
        self.address = f"TCPIP0::{HOST}::hislip0,{self.port}::INSTR"

    def _serve(self, client):
        def send(kind, control, parameter, payload=b""):
            client.sendall(
                self._HEADER.pack(b"HS", kind, control, parameter, len(payload)) + payload
            )

        while True:
            _, kind, _, parameter, size = self._HEADER.unpack(_exactly(client, 16))
            payload = _exactly(client, size)
            if kind == 0:  # Initialize
                send(1, 1, 0x0100_0001)
            elif kind in (17, 15):  # AsyncInitialize, AsyncMaximumMessageSize
                send(kind + 1, 0, 0, payload)
            elif kind == 7 and (reply := _answer(self._mock, payload.decode().strip())):  # DataEnd
                send(7, 0, parameter, reply)


class Prologix(_Server):
    """An Ethernet adapter with instruments on its bus. It serves one client."""

    def __init__(self, mocks):
        self._mocks = mocks
        self._addressed = next(iter(mocks))
        self._outputs = {}
        super().__init__()
        self.address = f"PRLGX-TCPIP0::{HOST}::{self.port}::INTFC"

    def _accept(self):
        while not self._stopping:
            self._serve_and_close(self._next_client())

    def _serve(self, client):
        for line in _lines(client.recv):
            word, _, rest = line.partition(" ")
            if word == "++addr":
                self._addressed = int(rest)
            elif word == "++read":
                ready, reply = self._outputs.get(self._addressed, (0, b""))
                if time.monotonic() >= ready:
                    client.sendall(reply)
                    self._outputs.pop(self._addressed, None)
            elif not word.startswith("++"):
                mock = self._mocks[self._addressed]
                # A plus sign that is not escaped is dropped.
                reply = _answer(mock, re.sub(r"\x1b(.)|\+", lambda found: found[1] or "", line))
                late_s = getattr(mock, "reading_s", 0) if word.startswith("READ") else 0
                self._outputs[self._addressed] = time.monotonic() + late_s, reply


LINKS = {"socket": Socket, "serial": Terminal, "VXI-11": Vxi11}
