"""run.py, with the programs that it would start recorded instead."""

import os
import sys
from pathlib import Path

import pytest

import run


@pytest.fixture
def started(tmp_path, monkeypatch):
    commands = []

    def call(command, **_):
        commands.append(" ".join(command))
        if "venv" in command:
            Path(run.PYTHON).parent.mkdir(parents=True, exist_ok=True)
            Path(run.PYTHON).touch()
        return 0

    (tmp_path / "pyproject.toml").write_text("first")
    monkeypatch.setattr(run, "ROOT", tmp_path)
    monkeypatch.setattr(run, "ENVIRONMENT", tmp_path / ".venv")
    monkeypatch.setattr(run, "PYTHON", str(tmp_path / ".venv" / "bin" / "python"))
    monkeypatch.setattr(run, "loads", lambda _: True)
    monkeypatch.setattr(run.subprocess, "call", call)
    monkeypatch.setattr(run.os, "execv", lambda *_: None)
    return commands


def installs(commands):
    return sum("pip install" in command for command in commands)


def test_it_installs_once_and_passes_the_arguments_on(started):
    for _ in range(2):
        assert run.main(["demo", "net-power", "--json"]) == 0
    assert installs(started) == 1
    assert started[-1].endswith("-m app demo net-power --json")


def test_it_installs_again_for_the_tests_or_for_new_requirements(started):
    for command in ("demo", "test", "demo", "bench"):
        run.main([command])
    assert installs(started) == 2
    (run.ROOT / "pyproject.toml").write_text("second")
    run.main(["demo"])
    assert installs(started) == 3


@pytest.mark.parametrize("check", ["ruff check", "ruff format", "mypy", "importlinter", "pytest"])
def test_any_failed_check_fails_the_test_command(started, monkeypatch, check):
    run.install("[test]")
    monkeypatch.setattr(
        run.subprocess, "call", lambda words, **_: int(check in " ".join(words[1:]))
    )
    assert run.main(["test"]) == 1


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can lack a display or libraries")
class TestOnLinux:
    def test_without_a_display_it_points_to_demo(self, started, monkeypatch):
        for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
            monkeypatch.delenv(name, raising=False)
        with pytest.raises(SystemExit, match="demo mount-efficiency"):
            run.main([])
        assert started == []

    def test_root_gets_a_missing_library_and_others_are_told_its_name(self, started, monkeypatch):
        monkeypatch.setattr(run, "loads", lambda name: name != "libEGL.so.1")
        monkeypatch.setattr(run.shutil, "which", lambda name: name)
        monkeypatch.setattr(os, "geteuid", lambda: 1000)
        with pytest.raises(SystemExit, match="apt-get install libegl1"):
            run.install_qt_libraries()
        assert started == []
        monkeypatch.setattr(os, "geteuid", lambda: 0)
        run.install_qt_libraries()
        assert started[-1] == "apt-get install -qq -y libegl1"
