"""`wavebench replay`: run today's drivers against a saved traffic log."""

import argparse
from pathlib import Path

from app.home import data_folder
from core.errors import InputError
from hardware.visa.recording import read_recording
from hardware.visa.replay import replay
from hardware.visa.traffic import printable


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a traffic log or a check's report")
    parser.add_argument("--all", action="store_true", help="list the calls that agree, too")


def run(arguments: argparse.Namespace) -> int:
    outcomes = replay(read_recording(arguments.file), data_folder() / "profiles")
    if not outcomes:
        raise InputError(
            f"{arguments.file} holds no call to an instrument. Save the log after using one."
        )
    for each in outcomes:
        if arguments.all or not each.same:
            print(f"{printable(each.address)}  {each.call}\n  recorded  {_line(each.recorded)}")
        if not each.same:
            print(f"  replayed  {_line(each.replayed)}")
    differing = sum(not each.same for each in outcomes)
    print(f"{len(outcomes)} calls replayed; {differing or 'none'} came out differently.")
    return int(bool(differing))


def _line(text: str) -> str:
    return "".join(character if character.isprintable() else " " for character in text)
