"""What the commands share in writing to a terminal."""

import codecs
import io
import sys
import time
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_QUIET_S = 1.0
_SPELLINGS = {
    **dict.fromkeys("−–—⁻", "-"),
    **dict.fromkeys("‘’′", "'"),
    **dict.fromkeys("“”″", '"'),
    **dict.fromkeys("·•", "*"),
    **dict.fromkeys("\N{MICRO SIGN}\N{GREEK SMALL LETTER MU}", "u"),
    **dict.fromkeys("\N{OHM SIGN}\N{GREEK CAPITAL LETTER OMEGA}", "ohm"),
    "±": "+/-",
    "×": "x",
    "≤": "<=",
    "≥": ">=",
    "≈": "~",
    "∠": "@",
    "°": "deg",
    "²": "^2",
    "∞": "inf",
    "√": "sqrt",
    "→": "->",
    "←": "<-",
    "✓": "OK",
    "✗": "X",
    "⚠": "!",
    "†": "+",
}


def spell_out_what_cannot_be_shown() -> None:
    """A pipe on Windows has a legacy code page, with no Γ and no minus sign."""
    codecs.register_error("spelled", _spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="spelled")


def _spell(error: UnicodeError) -> tuple[str | bytes, int]:
    if not isinstance(error, UnicodeEncodeError):
        return codecs.backslashreplace_errors(error)
    return "".join(map(_spelling, error.object[error.start : error.end])), error.end


def _spelling(character: str) -> str:
    if character in _SPELLINGS:
        return _SPELLINGS[character]
    match unicodedata.name(character, "").split():
        case ["GREEK", case, "LETTER", name]:
            return name.title() if case == "CAPITAL" else name.lower()
    plain = unicodedata.normalize("NFKC", character).replace("−", "-")
    # The letters of a name stay recoverable.
    return plain if plain.isascii() else character.encode("ascii", "backslashreplace").decode()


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
