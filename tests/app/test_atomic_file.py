import errno
import os

import pytest

from app.atomic_file import write_atomically
from core.errors import InputError


def test_a_failed_write_leaves_the_old_file_and_no_litter(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    path = tmp_path / "certificate.pdf"
    write_atomically(path, b"first")
    write_atomically(path, b"second")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="disk is full"):
        write_atomically(path, b"third")
    assert [(file, file.read_bytes()) for file in tmp_path.iterdir()] == [(path, b"second")]


def test_a_missing_folder_and_a_folder_are_named(tmp_path):
    with pytest.raises(InputError, match="folder does not exist"):
        write_atomically(tmp_path / "nowhere" / "a.pdf", b"")
    with pytest.raises(InputError, match="is a folder"):
        write_atomically(tmp_path, b"")
