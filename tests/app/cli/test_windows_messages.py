"""What is said in the circumstances of Windows."""

import io
import sys

import pytest

from app.cli import window
from app.cli.main import main
from app.store.backup import restore_damaged
from app.store.database import FILE_NAME
from app.store.errors import StoreError
from resources import FOLDER


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "ascii"])
def test_a_legacy_code_page_gets_words_and_no_escapes(monkeypatch, encoding):
    pipe = io.TextIOWrapper(io.BytesIO(), encoding, write_through=True)
    monkeypatch.setattr(sys, "stdout", pipe)
    for example in (FOLDER / "examples").glob("*.toml"):
        assert main(["compute", str(example)]) == 0
    print("|Γ| ≤ 0.05, −3 dB, 50 Ω, η, b₃")
    text = pipe.buffer.getvalue().decode(encoding)
    assert "\\" not in text
    if encoding != "cp437":
        assert text.splitlines()[-1] == "|Gamma| <= 0.05, -3 dB, 50 ohm, eta, b3"


@pytest.mark.parametrize(
    ("platform", "remedy"), [("win32", "install Wavebench again"), ("linux", "run.py")]
)
def test_a_missing_qt_library_gets_this_system_s_advice(monkeypatch, capsys, platform, remedy):
    monkeypatch.setitem(sys.modules, "app.window.lifetime", None)
    monkeypatch.setattr(window.sys, "platform", platform)
    assert main([]) == 1
    message = capsys.readouterr().err
    assert remedy in message
    assert ("run.py" in message) == (platform == "linux")


def test_restoring_over_a_held_file_says_that_it_is_held(home, monkeypatch):
    def refuse(*_):
        error = PermissionError(13, "The process cannot access the file")
        error.winerror = 32
        raise error

    home.mkdir()
    if sys.platform != "win32":
        monkeypatch.setattr(type(home), "rename", refuse)
    with (home / FILE_NAME).open("wb"), pytest.raises(StoreError, match="Another program is hold"):
        restore_damaged(home, None)
