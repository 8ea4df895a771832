"""A VISA library whose instruments follow a script, to the letter.

A script has one message a line, or several with " | " between: "COMMAND", or "QUERY -> REPLY".
"poll -> N" is a serial poll, "clear" a device clear, and the reply "silence" a timeout.
"""

from collections import deque
from itertools import count

import pytest
import pyvisa

from core.procedure.roles import Role
from core.records.bench import Assignment, Served
from hardware.visa.catalogue import Catalogue
from hardware.visa.instruments import VisaInstruments

ADDRESS = "GPIB0::13::INSTR"
SECOND_ADDRESS = "GPIB0::28::INSTR"
NO_ERROR = 'SYST:ERR? -> +0,"No error"'


class ScriptedResource:
    def __init__(self):
        self.script = deque()
        self.endings = set()
        self.opened = 0
        self.timeout = None
        self._reply = None

    def expect(self, script):
        for line in script.strip().splitlines():
            self.script.extend(message.strip() for message in line.split(" | "))

    def _take(self, sent):
        expected, arrow, reply = (self.script.popleft() if self.script else "").partition(" ->")
        if sent != expected:
            pytest.fail(f"{sent!r} was sent where {expected or 'nothing'!r} was expected")
        return reply.strip() if arrow else None

    def write_raw(self, message):
        if self._reply is not None:
            pytest.fail(f"{message!r} was sent with the reply {self._reply!r} unread")
        command = message.decode().rstrip("\r\n")
        self.endings.add(message.decode().removeprefix(command))
        self._reply = self._take(command)

    def read_bytes(self, size, chunk_size, break_on_termchar):
        reply, self._reply = self._reply, None
        if reply is None:
            pytest.fail("A reply was awaited to a command that has none")
        if reply == "silence":
            raise pyvisa.VisaIOError(pyvisa.constants.StatusCode.error_timeout)
        return reply.encode("latin-1") + b"\r\n"

    def read_stb(self):
        return int(self._take("poll"))

    def clear(self):
        self._take("clear")

    def close(self):
        self._reply = None


class ScriptedLibrary:
    def __init__(self, monkeypatch):
        self.resources = {ADDRESS: ScriptedResource(), SECOND_ADDRESS: ScriptedResource()}
        self.searches = 0
        self.folder = None
        monkeypatch.setattr(pyvisa, "ResourceManager", lambda library: self)
        # A library name of its own, so that no link is shared with another test.
        self.name = f"script {next(_numbers)}"

    def open_resource(self, address, **_):
        self.resources[address].opened += 1
        return self.resources[address]

    def list_resources(self):
        self.searches += 1
        return tuple(self.resources)

    def expect(self, script, address=ADDRESS):
        self.resources[address].expect(script)

    def make(self, profile, *, channel="", folder=None, **options):
        folder = folder or self.folder
        data = Catalogue(folder).get(profile)
        if "settling_s" in data.all_options:
            options.setdefault("settling_s", "0")
        assignment = Assignment(
            served=Served.VISA, address=ADDRESS, profile=profile, channel=channel, options=options
        )
        role = Role("role", data.serves[0], "Role")
        return VisaInstruments(self.name, folder).make(role, assignment)

    def finish(self):
        assert [list(resource.script) for resource in self.resources.values()] == [[], []]


_numbers = count()
