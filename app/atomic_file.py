"""Writes a file whole or not at all."""

import errno
import os
import sys
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from core.errors import InputError

_REMEDIES = {
    errno.ENOSPC: "the disk is full. Free some space, or choose another disk",
    errno.ENOENT: "its folder does not exist. Make the folder, or choose another",
    errno.ENOTDIR: "its folder does not exist. Make the folder, or choose another",
    errno.EROFS: "the disk is read-only. Choose another folder",
    errno.EACCES: "it is open in another program, or the folder is read-only. "
    "Close it there, or choose another folder",
}


def write_atomically(path: Path, data: bytes) -> None:
    """Give `path` this content. On failure, raise InputError and leave the old file as it was."""
    with replacing(path) as scratch:
        scratch.write_bytes(data)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A scratch file to write, which takes the place of `path` if the block ends normally."""
    # Beside the target, because a rename is atomic only within one file system.
    scratch = path.parent / f".{uuid.uuid4().hex}.part"
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder. Give the name of a file.")
        scratch.touch(exist_ok=False)
        yield scratch
        with scratch.open("rb+") as file:
            os.fsync(file.fileno())
        scratch.replace(path)
        _flush_folder(path.parent)
    except OSError as error:
        cause = _REMEDIES.get(error.errno or 0, f"{error.strerror or error}. Choose another place")
        raise InputError(f"{path} could not be written: {cause}.") from error
    finally:
        with suppress(OSError):
            scratch.unlink()


def _flush_folder(folder: Path) -> None:
    """Make the rename outlast a power cut. Windows, and some shares, cannot open a folder."""
    if sys.platform != "win32":
        with suppress(OSError):
            descriptor = os.open(folder, os.O_RDONLY)
            try:
                os.fsync(descriptor)
            finally:
                os.close(descriptor)
