"""The list of methods."""

from core.errors import InputError
from core.methods import cascade, direct_comparison, hybrid, mount_efficiency, net_power
from core.methods.method import Method

METHODS = (
    cascade.METHOD,
    mount_efficiency.METHOD,
    net_power.METHOD,
    hybrid.METHOD,
    direct_comparison.METHOD,
)
NAMES = tuple(name for method in METHODS for name in method.names)


def find_method(name: str) -> Method:
    """The method with this key, or with this name in a worksheet."""
    for method in METHODS:
        if name == method.key or name in method.names:
            return method
    raise InputError(f'There is no method "{name}". Use one of {", ".join(NAMES)}.')
