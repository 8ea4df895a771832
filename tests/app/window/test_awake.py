"""The PC is kept awake for as long as real RF may be on."""

import ctypes
import sys

import pytest

from app.session import Session
from app.store.store import Store
from app.window import awake
from core.records.bench import TYPED_BENCH, VIRTUAL_BENCH
from hardware.guard import RFState

HOLDER = """
import pathlib, sys
(held := pathlib.Path(sys.argv[1])).touch()
sys.stdin.read()
held.unlink()
"""


@pytest.fixture
def is_held(tmp_path, monkeypatch):
    def on_windows():
        ask = ctypes.windll.kernel32.SetThreadExecutionState
        state = ask(ctypes.c_uint(0x80000000))
        ask(state)
        return state & 3 == 3

    held = tmp_path / "held"
    monkeypatch.setattr(awake, "_HOLDERS", [(sys.executable, "-c", HOLDER, str(held))])
    return on_windows if sys.platform == "win32" else held.exists


def test_it_holds_from_real_rf_on_until_that_is_confirmed_off(qtbot, home, is_held):
    with Store(home) as store:
        session = Session(store)
        awake.KeepAwake(session)
        for bench, state, wanted in (
            (TYPED_BENCH, RFState.ON, True),
            (VIRTUAL_BENCH, RFState.ON, False),
            (TYPED_BENCH, RFState.ALARM, True),
            (TYPED_BENCH, RFState.OFF, False),
        ):
            session.use_bench(bench)
            session._show(bench, state)
            qtbot.waitUntil(lambda wanted=wanted: is_held() == wanted, timeout=30_000)
