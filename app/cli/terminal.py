"""What the commands share in writing to a terminal."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_QUIET_S = 1.0


def printable(text: str) -> str:
    """Text from elsewhere must not send control codes to the terminal."""
    return "".join(character if character.isprintable() else " " for character in text)


@contextmanager
def progress_shown(doing: str) -> Iterator[Callable[[float], None]]:
    """On standard error, if that is a terminal and the work takes over a second."""
    start, shown = time.monotonic(), ""

    def show(fraction: float) -> None:
        nonlocal shown
        line = f"{doing}… {100 * fraction:3.0f} %"
        if line != shown and sys.stderr.isatty() and time.monotonic() - start >= _QUIET_S:
            shown = line
            print(f"\r{line}", end="", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        if shown:
            print(f"\r{' ' * len(shown)}\r", end="", file=sys.stderr, flush=True)
