"""Mock instruments on real links, with the real drivers connected through pyvisa-py."""

from core.procedure.roles import Role
from core.records.bench import Assignment, Served
from hardware.visa.catalogue import Catalogue
from hardware.visa.instruments import VisaInstruments
from tests.hardware.mocks.servers import Socket

_CATALOGUE = Catalogue(None)


class Rack:
    def __init__(self, link=Socket):
        self.link = link
        self.servers = []
        self._instruments = VisaInstruments("@py", None)

    def serve(self, mock, link=None):
        self.servers.append((link or self.link)(mock))
        return self.servers[-1]

    def assign(self, profile, at, channel="", **options):
        """`at` is a mock or an address. The timeout is long, for a busy computer."""
        options = {"timeout_s": "20", **options}
        if "settling_s" in _CATALOGUE.get(profile).all_options:
            options.setdefault("settling_s", "0")
        address = at if isinstance(at, str) else self.serve(at).address
        return Assignment(
            served=Served.VISA, address=address, profile=profile, channel=channel, options=options
        )

    def make(self, profile, at, channel="", **options):
        role = Role("role", _CATALOGUE.get(profile).serves[0], "Role")
        return self._instruments.make(role, self.assign(profile, at, channel, **options))

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._instruments.close()
        for server in self.servers:
            server.close()
