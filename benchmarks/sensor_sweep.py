"""One sensor at 41 frequencies against a stored feed-through: its screens, and the software's time.

The real window drives the simulator's instruments through VISA. Each takes as long as an EPM
meter or a generator might, timed from a command's arrival to its reply. Whatever else the clock
shows is put down to the software.
"""

import argparse
import sys
import time
from collections import Counter

from app.running.requests import FormRequest
from hardware.virtual.server.scpi import ScpiInstrument
from tests.support.simulator import simulator_of
from tests.support.wizard import outside_a_test

_MOST_SCREENS, _MOST_ADDED = 8, 0.1
_COMMAND_S, _RETUNE_S, _SAMPLE_S, _ZERO_S = 0.002, 0.02, 0.05, 10.0


def _slow_down(instrument: ScpiInstrument, spent: Counter[str]) -> None:
    obey = instrument.obey

    def slowly(line: str) -> str:
        kind, seconds = "commands", _COMMAND_S
        if line.startswith("READ"):
            averages = instrument.number("averages", int(line[4]))
            kind, seconds = "recording" if averages > 1 else "levelling", averages * _SAMPLE_S
        elif "ZERO" in line:
            kind, seconds = "zeroing", _ZERO_S
        elif "N5183B" in instrument.identity and "?" not in line:
            kind, seconds = "setting the source", _RETUNE_S
        started = time.perf_counter()
        time.sleep(seconds)
        reply = obey(line)
        spent[kind] += time.perf_counter() - started
        return reply

    instrument.obey = slowly


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="11 frequencies")
    step_mhz = 1600 if parser.parse_args().quick else 400
    answers = {"job": "stored", "frequencies": f"2 to 18 GHz step {step_mhz} MHz"}
    spent, screens = Counter[str](), set()
    with simulator_of("direct-comparison") as simulator, outside_a_test() as technician:
        technician.store.benches.save(setup := simulator.setup())
        technician.use_bench(setup.name)
        for instrument in set(simulator.instruments.values()):
            _slow_down(instrument, spent)
        request = technician.start("direct_comparison")
        while isinstance(request, FormRequest):
            screens.add(request.step.key)
            technician.fill(answers)
            request = technician.act()
        spent.clear()
        started, worked = time.perf_counter(), time.process_time()
        while request is not None:
            screens.add(request.step.key)
            technician.click("auto")
            while not technician.finished and technician.request in (None, request):
                technician.qtbot.wait(20)
            request = technician.request
            assert not getattr(request, "findings", ()), request.findings
        whole_s, cpu_s = time.perf_counter() - started, time.process_time() - worked
        points = len(technician.wizard.run.points)
    own_s, shown = spent.total(), len(screens) + 1
    print(
        f"{points} frequencies: {shown} screens with the result (target: at most {_MOST_SCREENS})"
    )
    print(f"Instruments: {own_s:.1f} s; " + ", ".join(f"{k} {s:.1f} s" for k, s in spent.items()))
    print(
        f"From the connection to the result: {whole_s:.1f} s, with {cpu_s:.1f} s of CPU time. The "
        f"software adds {whole_s / own_s - 1:.1%} (target: under {_MOST_ADDED:.0%})"
    )
    return 0 if shown <= _MOST_SCREENS and whole_s < own_s * (1 + _MOST_ADDED) else 1


if __name__ == "__main__":
    sys.exit(main())
