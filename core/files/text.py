"""The one way from a file's bytes to text, whatever saved it."""

import codecs
import re
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from core.errors import InputError

LARGEST_FILE_BYTES = 100_000_000

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1a\x1c-\x1f]")
_SAVE_AGAIN = "Save it again as plain text in UTF-8."


def read_bytes(path: Path | str, limit_bytes: int = LARGEST_FILE_BYTES) -> bytes:
    """The content of an ordinary file. Messages name the file."""
    path = Path(path)
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            raise InputError(f"{path.name or path} is a folder or a device. Choose a file.")
        if status.st_size > limit_bytes:
            raise InputError(f"{path.name}: {_too_large(limit_bytes)}")
        return path.read_bytes()
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError(f"{path} does not exist. Check the name and the folder.") from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or "its name is not valid"
        raise InputError(
            f"{path} cannot be read ({cause}). Close it in other programs, and check its name "
            "and permissions."
        ) from None


def read_text(path: Path | str, limit_bytes: int = LARGEST_FILE_BYTES) -> str:
    """The decoded text of a file, with "\\n" line ends. Messages name the file."""
    data = read_bytes(path, limit_bytes)
    with naming(Path(path).name):
        return decode(data)


@contextmanager
def naming(name: str) -> Iterator[None]:
    """Begin the message of any InputError with a file's name."""
    try:
        yield
    except InputError as error:
        joint = ", " if re.match(r"(line|column|point) [0-9]", str(error)) else ": "
        raise InputError(f"{name}{joint}{error}") from None


def decode(data: bytes) -> str:
    """UTF-8, UTF-16 or UTF-32, with or without a mark, or else a Western code page."""
    check_size(data)
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None) or _wide(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding is not None:
            raise InputError(
                f"The file is damaged or cut off: it is not valid {encoding.upper()}. {_SAVE_AGAIN}"
            ) from None
        text = _from_code_page(data)
    # DOS ends a file with Ctrl-Z, and instruments pad theirs to a block with NULs.
    text = text.replace("\ufeff", "").rstrip("\x00\x1a")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if _CONTROL.search(text):
        raise InputError(f"The file is not plain text. {_SAVE_AGAIN}")
    return text


def check_size(content: str | bytes) -> None:
    """Hold pasted or stored content to the limit for a file."""
    if len(content) > LARGEST_FILE_BYTES:
        raise InputError(_too_large(LARGEST_FILE_BYTES))


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """Each line that is not empty, numbered as an editor does, without a copy of the whole."""
    text = text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    number, position = 1, 0
    for line in re.finditer(r"[^\n]+", text):
        number += line.start() - position
        position = line.end()
        yield number, line[0]


def _wide(data: bytes) -> str | None:
    """Unmarked UTF-16 or UTF-32 shows in where the zero bytes of its ASCII characters fall."""
    head = data[:4096].rstrip(b"\0")
    zeros = [part.count(0) > len(part) / 2 for part in (head[start::4] for start in range(4))]
    return {
        (False, True, True, True): "utf-32-le",
        (True, True, True, False): "utf-32-be",
        (False, True, False, True): "utf-16-le",
        (True, False, True, False): "utf-16-be",
    }.get((zeros[0], zeros[1], zeros[2], zeros[3]))


def _from_code_page(data: bytes) -> str:
    """Windows-1252, unless the bench's own symbols show that it is another.

    The micro and degree signs have the same bytes in Windows-1250 to -1258, so a value reads the
    same in all of them. Where a code page is mistaken, a value gains a letter and is refused.
    """
    if re.search(rb"[0-9] ?(\xe6W|\xf8C)", data):
        return data.decode("cp850")
    if re.search(rb"[0-9] ?(\x83\xcaW|\x83\xb6|\x81\x8e)", data):
        return data.decode("cp932", errors="replace")
    if re.search(rb"[0-9] ?(\xecW|\xd9(?![A-Za-z\xc0-\xff]))", data):
        return data.decode("cp1253", errors="replace")
    return data.decode("cp1252", errors="replace")


def _too_large(limit_bytes: int) -> str:
    return (
        f"The file is larger than {limit_bytes / 1e6:g} MB, the most that is read. Check that it "
        "is the right file, or export fewer points."
    )
