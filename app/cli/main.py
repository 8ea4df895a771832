"""Parses the command line and turns errors into a sentence and an exit status."""

import argparse
import importlib
import sys
from collections.abc import Sequence

from app.cli.terminal import spell_out_what_cannot_be_shown
from core.errors import InputError, WavebenchError
from core.version import VERSION

# Each command is the module of its name, with `add_arguments(parser)` and `run(arguments)`.
# Only the one asked for is imported, which keeps every start quick.
_COMMANDS = {
    "compute": "evaluate worksheets of readings taken anywhere",
    "demo": "run a method on the virtual bench with the automatic operator",
    "verify": "recompute a certificate from its attached record",
    "read": "show what the importer takes from a table, a one-port file or a certificate",
    "records": "list the station's runs, export them or back them up",
    "probe": "identify an instrument and take one reading",
    "replay": "run the drivers against a saved traffic log",
    "simulate": "serve the virtual instruments as SCPI on loopback",
}


def main(argv: Sequence[str] | None = None) -> int:
    """Run `wavebench`. Returns 0, 1 for a failed check or an instrument fault, 2 for bad input."""
    words = list(sys.argv[1:] if argv is None else argv)
    spell_out_what_cannot_be_shown()
    parser = argparse.ArgumentParser(
        prog="wavebench",
        description="A workstation for RF calibration benches. With no command, opens the window.",
    )
    parser.add_argument("--version", action="version", version=f"Wavebench {VERSION}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")
    for name, summary in _COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=f"{summary.capitalize()}.")
        if words[:1] == [name]:
            importlib.import_module(f"app.cli.{name}").add_arguments(command)
    arguments = parser.parse_args(words)
    try:
        module = importlib.import_module(f"app.cli.{arguments.command or 'window'}")
        return int(module.run(arguments))
    except WavebenchError as error:
        print(error, file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except BrokenPipeError:
        # Whatever read the output has had enough, as `head` does.
        return 1
    except OSError as error:
        print(
            f"A file could not be used ({error}). If a disk or the temporary folder is full, free "
            "some space, and try again.",
            file=sys.stderr,
        )
        return 1
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        return 1
