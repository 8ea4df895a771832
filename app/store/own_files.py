"""The laboratory's profiles and template, which travel inside a backup."""

from pathlib import Path, PurePosixPath
from sqlite3 import Connection

from app.atomic_file import write_atomically
from app.store.digests import sha256
from core.errors import InputError

_FOLDERS = ("profiles", "template")


def pack_files(folder: Path, copy: Connection) -> None:
    for path in (found for name in _FOLDERS for found in sorted((folder / name).rglob("*"))):
        if path.is_file():
            try:
                content = path.read_bytes()
            except OSError as error:
                raise InputError(
                    f"{path} could not be read ({error.strerror}), so no backup was made. Close "
                    "the program that holds it, or check its permissions."
                ) from error
            entry = (path.relative_to(folder).as_posix(), sha256(content), content)
            copy.execute("INSERT OR REPLACE INTO files VALUES (?, ?, ?)", entry)


def take_files(copy: Connection) -> dict[str, bytes] | None:
    """Take them out of a copy that is to become the database. None if any is damaged."""
    files = {}
    for name, digest, content in copy.execute("SELECT path, sha256, content FROM files").fetchall():
        first, *rest = PurePosixPath(name).parts or ("",)
        inside = first in _FOLDERS and rest and ".." not in rest and not {"\\", ":"} & set(name)
        if not inside or sha256(content) != digest:
            return None
        files[name] = content
    copy.execute("DELETE FROM files")
    return files


def write_files(folder: Path, files: dict[str, bytes], *, overwrite: bool) -> None:
    for name, content in files.items():
        path = folder / name
        if overwrite or not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            write_atomically(path, content)
