"""Worksheets as TOML files."""

import datetime
import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from core.errors import InputError
from core.files.text import read_text
from core.quantities.numbers import respell
from core.worksheet.table import as_choice
from core.worksheet.touchstone import with_files_inlined

_LARGEST_BYTES = 10_000_000
_DEEPEST = 8
_PIECE = re.compile(
    # A Windows path, whose backslashes TOML would take for escapes.
    r'(?P<path>\bfile *= *"[^"\\\n]*\\(?![\\"]|u[0-9a-fA-F]{4})[^"\n]*")'
    # Comments and strings stay as they are.
    r'|#.*|"""(?s:\\.|[^\\])*?"""|"(?:\\.|[^"\\\n])*"'
    r"|'{3}(?s:.)*?'{3}|'[^'\n]*'"
    r'|[“”„](?P<double>[^“”"\n]*)[“”"]'
    r"|[‘’‚](?P<single>[^‘’'\n]*)[‘’']"
    r"|(?P<word>\b(?i:true|false)\b)|(?P<other>[^\x00-\x7f])"
)


def read_worksheet(path: Path | str) -> dict[str, Any]:
    """A worksheet that refers to no other file. `evaluate` checks its keys and values."""
    path = Path(path)
    text = read_text(path, _LARGEST_BYTES)
    try:
        worksheet = _plain(_parse(text), _DEEPEST)
        for key in ("method", "variant"):
            if isinstance(worksheet.get(key), str):
                worksheet[key] = as_choice(worksheet[key])
        return with_files_inlined(worksheet, path.parent)
    except InputError as error:
        raise in_file(path, error) from None


def worksheet_text(worksheet: Mapping[str, Any]) -> str:
    import tomli_w

    return tomli_w.dumps(worksheet)


def in_file(path: Path, error: InputError) -> InputError:
    """The error with the file's name before each of its problems."""
    return InputError("\n".join(f"{path.name}: {line}" for line in str(error).splitlines()))


def _parse(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(_PIECE.sub(_as_typed, text))
    except (ValueError, RecursionError) as error:
        place = re.search(r"at line (\d+)", str(error))
        line = (
            f" The line is: {text.split(chr(10))[int(place[1]) - 1].strip()[:80]}" if place else ""
        )
        raise InputError(
            f"This is not valid TOML: {error}. Give each key once, and put any value with a unit "
            f'or a decimal comma in straight quotes, like power = "9.87 mW".{line}'
        ) from None


def _as_typed(piece: re.Match[str]) -> str:
    """Undo what a word processor, a mail program or a web page does to a worksheet's syntax."""
    if piece["path"]:
        return piece[0].replace("\\", "/")
    if piece["double"] is not None:
        return f'"{piece["double"]}"'
    if piece["single"] is not None:
        return f"'{piece['single']}'"
    if piece["other"]:
        return " " if piece[0].isspace() else respell(piece[0])
    return piece[0].lower() if piece["word"] else piece[0]


def _plain(value: Any, depth: int) -> Any:
    """TOML's dates become text, so that a record can hold the worksheet as JSON.

    Keys go into lower case, unless two would then be one: that is left for `evaluate` to refuse.
    """
    if depth == 0:
        raise InputError("Its tables are nested too deeply for a worksheet. Check the file.")
    if isinstance(value, dict):
        lower = [key.lower() for key in value]
        keys = lower if len(set(lower)) == len(value) else value
        return {k: _plain(v, depth - 1) for k, v in zip(keys, value.values(), strict=True)}
    if isinstance(value, list):
        return [_plain(inner, depth - 1) for inner in value]
    return value.isoformat() if isinstance(value, datetime.date | datetime.time) else value
