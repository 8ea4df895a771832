"""The simulator, and the real drivers connected to it through pyvisa-py."""

from contextlib import contextmanager

from core.methods.registry import find_method
from core.records.bench import BenchSetup
from hardware.virtual.server.simulator import Simulator
from hardware.visa.instruments import VisaInstruments


def simulator_of(name, seed=1):
    method = find_method(name)
    return Simulator({method.key: method.roles}, seed)


def with_timeout(setup: BenchSetup, timeout_s: float) -> BenchSetup:
    roles = {
        role: each.model_copy(update={"options": each.options | {"timeout_s": str(timeout_s)}})
        for role, each in setup.roles.items()
    }
    return setup.model_copy(update={"roles": roles})


@contextmanager
def drivers(simulator, timeout_s=5.0):
    setup = with_timeout(simulator.setup(), timeout_s)
    instruments = VisaInstruments(setup.visa_library, None)
    try:
        yield {
            name: instruments.make(role, setup.roles[name])
            for name, role in simulator.roles.items()
        }
    finally:
        instruments.close()
