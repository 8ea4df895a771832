"""A seeded clumsy technician works every method through the real window, on Typed readings.

A slip is caught if it has no effect: a press or a wheel turn changes nothing, and a value that is
over 5 % wrong is not accepted. A gross error is a result that is over 10 % from that of the same
bench read by instruments, beyond both limits, and is not marked as doubtful.
"""

import argparse
import sys
from collections import Counter

from core.procedure.doubts import doubtful
from tests.support.by_hand import ByHand, band
from tests.support.clumsy import JOBS, Clumsy
from tests.support.wizard import outside_a_test

_UPSETS = ("redo", "close")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("jobs", nargs="*", metavar="JOB", help=", ".join(JOBS))
    parser.add_argument("--quick", action="store_true", help="one seed for each job, not ten")
    parser.add_argument("--seeds", type=int, nargs=2, metavar=("FIRST", "LAST"), default=(1, 10))
    arguments = parser.parse_args()
    seeds = range(arguments.seeds[0], arguments.seeds[not arguments.quick] + 1)
    made, missed, clean, harms = Counter(), Counter(), Counter(), 0
    for job in arguments.jobs or JOBS:
        name, answers = JOBS[job]
        answers = answers | band(name, 3)
        for seed in seeds:
            with outside_a_test() as technician:
                clumsy = Clumsy(technician, name, answers, seed)
                harm = [*clumsy.finish(), *clumsy.harm]
            made, missed, harms = made + clumsy.made, missed + clumsy.missed, harms + len(harm)
            with outside_a_test() as technician:
                hand = ByHand(technician, name, answers, seed).start()
                hand.run_until()
                alarms = [*hand.objections, *doubtful(technician.wizard.run).values()]
            clean.update(
                runs=1, typed=hand.cells_typed, twice=hand.second_looks, alarms=len(alarms)
            )
            if harm or alarms or +clumsy.missed:
                print(f"{job}, seed {seed}: {harm} {alarms} {dict(+clumsy.missed)}", flush=True)
    for kind, count in sorted(made.items()):
        caught = f", {100 * (1 - missed[kind] / count):.1f} % caught" * (kind not in _UPSETS)
        print(f"{kind:<16}{count:>5} made{caught}")
    print(f"Parts damaged, hands on live RF and gross errors: {harms} (target: 0)")
    print(
        f"{clean['runs']} clean runs: {clean['alarms']} false alarms in {clean['typed']} values, "
        f"of which {clean['twice']} were second looks"
    )
    return 1 if harms else 0


if __name__ == "__main__":
    sys.exit(main())
