import re
import subprocess
import sys
from pathlib import Path

import pytest

from app.cli.main import main
from app.store.store import Store
from core.records.bench import BenchSetup
from hardware.virtual.server.remote_hands import RemoteHands


def test_it_serves_another_process_and_saves_a_bench_beside_the_laboratorys(home, capsys):
    own = BenchSetup(name="Simulator")
    with Store(home) as store:
        store.benches.save(own)
    command = [sys.executable, "-m", "app", "simulate", "net-power", "--fault", "closing=overload"]
    root = Path(__file__).parents[3]
    with subprocess.Popen(command, cwd=root, stdout=subprocess.PIPE, text=True) as server:
        try:
            printed = ""
            while "Ctrl+C" not in printed and (line := server.stdout.readline()):
                printed += line
            addresses = dict(re.findall(r"(\w+) +(TCPIP0::127\.0\.0\.1::\d+::SOCKET)", printed))
            with Store(home) as store:
                kept, saved = store.benches.all()
            assert (kept, saved.name) == (own, "Simulator 2")
            assert {role: each.address for role, each in saved.roles.items()} == addresses
            assert RemoteHands(saved.simulator_address, "net_power").parts()
            assert main(["probe", addresses["forward"], "--library", "@py"]) == 0
            assert main(["probe", addresses["closing"], "--library", "@py"]) == 1
            assert "Overload" in capsys.readouterr().err
        finally:
            server.terminate()
    assert server.returncode == 0 or sys.platform == "win32"


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["net"], "no method"),
        (["--seed", "-1"], "--seed"),
        (["net-power", "--fault", "source=fire"], "ROLE=FAULT"),
    ],
)
def test_bad_input_gives_status_2(capsys, words, cause):
    assert main(["simulate", *words]) == 2
    assert cause in capsys.readouterr().err
