"""`wavebench simulate`: serve the virtual bench as SCPI instruments on loopback."""

import argparse
import signal
import sys
import time
from contextlib import suppress
from itertools import count

from app.home import data_folder
from app.store.errors import StoreError
from app.store.store import Store
from core.errors import InputError
from core.methods.registry import METHODS, NAMES, find_method
from hardware.virtual.server.faults import Fault
from hardware.virtual.server.simulator import Simulator


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "method", nargs="?", metavar="METHOD", help=f"{', '.join(NAMES)} (default: all)"
    )
    parser.add_argument("--seed", type=int, default=1, metavar="N", help="fixes the hidden truth")
    parser.add_argument(
        "--fault",
        action="append",
        default=[],
        metavar="ROLE=FAULT",
        help=f"make a role's instrument fail throughout: {', '.join(Fault)}",
    )


def run(arguments: argparse.Namespace) -> int:
    if arguments.seed < 0:
        raise InputError(f"--seed cannot be {arguments.seed}. Use a whole number, 0 or more.")
    methods = [find_method(arguments.method)] if arguments.method else METHODS
    with Simulator({method.key: method.roles for method in methods}, arguments.seed) as simulator:
        for text in arguments.fault:
            _inject(simulator, text)
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        with suppress(KeyboardInterrupt):
            print(_listing(simulator, _save_bench(simulator)), flush=True)
            while True:
                time.sleep(1)  # Ctrl+C ends a sleep on Windows too, but not a wait on an event.
    return 0


def _inject(simulator: Simulator, text: str) -> None:
    role, _, fault = text.partition("=")
    if role not in simulator.roles or fault not in list(Fault):
        raise InputError(
            f'--fault cannot be "{text}". Use ROLE=FAULT, with a role from '
            f"{', '.join(simulator.roles)} and a fault from {', '.join(Fault)}."
        )
    simulator.instruments[role].inject(Fault(fault), lasting=True)


def _save_bench(simulator: Simulator) -> str:
    """Replaces an earlier simulator's bench, and never one of the laboratory's own."""
    try:
        with Store(data_folder()) as store:
            taken = {b.name.casefold() for b in store.benches.all() if not b.simulator_address}
            names = (f"Simulator {number}" if number > 1 else "Simulator" for number in count(1))
            name = next(name for name in names if name.casefold() not in taken)
            store.benches.save(simulator.setup(name))
    except StoreError as error:
        print(f"No bench was saved for the simulator. {error}", file=sys.stderr)
        return ""
    return name


def _listing(simulator: Simulator, bench_name: str) -> str:
    roles = simulator.setup().roles
    width = max(map(len, roles))
    lines = ["SIMULATED instruments, on this computer only:"]
    for name, assignment in roles.items():
        channel = f", channel {assignment.channel}" if assignment.channel else ""
        lines.append(f"  {name:{width}}  {assignment.address}  {assignment.profile}{channel}")
    lines.append(f"Cables and tuners: {simulator.hands_address}")
    if bench_name:
        lines.append(f'In the window, choose the bench "{bench_name}".')
    return "\n".join([*lines, "Ctrl+C stops the simulator."])
