"""`wavebench probe`: identify an instrument and take one reading."""

import argparse
import json
import queue
import threading

from app.home import data_folder
from core.errors import InstrumentError
from hardware.visa.options import LINE_PREFIX, line_options
from hardware.visa.probe import Probed, probe_address
from hardware.visa.wire import Line

_DEADLINE_S = 25.0


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("resource", metavar="RESOURCE", help="such as GPIB0::13::INSTR")
    parser.add_argument("--channel", type=str.upper, choices=("A", "B"), default="")
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    parser.add_argument("--profile", default="", help="use this profile, whatever else would fit")
    parser.add_argument(
        "--library", default="", help="@py, @ivi or a VISA library's path (default: automatic)"
    )
    for name, option in line_options(Line()).items():
        flag = "--" + name.removeprefix(LINE_PREFIX).replace("_", "-")
        parser.add_argument(
            flag,
            dest=name,
            choices=option.choices,
            help="default: the profile's",
        )


def run(arguments: argparse.Namespace) -> int:
    probed = _within_deadline(arguments)
    sample, factor = probed.sample, probed.state.factor
    if arguments.json:
        result = {
            "identity": probed.identity,
            "profile": probed.profile,
            "reading": sample and {"value": sample.value, "unit": sample.unit},
            "simulated": probed.simulated,
            "settings": probed.state.settings,
            "factor_applied": factor and factor.applied,
        }
        print(json.dumps(result))
        return 0
    print(f"Identity  {probed.identity or 'none'}")
    print(f"Profile   {probed.profile} ({probed.title})")
    print(f"Reading   {probed.reading_text}")
    if factor:
        print(f"Factor    {factor.sentence}")
    for label, value in probed.state.settings.items():
        print(f"  {label}: {value}")
    return 0


def _within_deadline(arguments: argparse.Namespace) -> Probed:
    """A VISA library can outstay its own timeouts, as in a name lookup or a trickle of bytes."""
    outcome: queue.SimpleQueue[Probed | Exception] = queue.SimpleQueue()

    def probe() -> None:
        try:
            outcome.put(
                probe_address(
                    arguments.library,
                    data_folder() / "profiles",
                    arguments.resource,
                    arguments.channel,
                    arguments.profile,
                    {k: v for k, v in vars(arguments).items() if k.startswith(LINE_PREFIX) and v},
                )
            )
        except Exception as error:  # noqa: BLE001 (raised again below)
            outcome.put(error)

    threading.Thread(target=probe, name="probe", daemon=True).start()
    try:
        result = outcome.get(timeout=_DEADLINE_S)
    except queue.Empty:
        raise InstrumentError(
            f"The instrument at {arguments.resource} gave no reading within {_DEADLINE_S:g} s. "
            "Check that it is switched on, and its cable and address, then retry."
        ) from None
    if isinstance(result, Exception):
        raise result
    return result
