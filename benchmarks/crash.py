"""Kills runs of every method at random moments, and resumes each to a certificate."""

import argparse
import random
import sys
import tempfile
from collections import Counter
from pathlib import Path

from app.store.store import Store
from core.errors import WavebenchError
from core.methods.registry import NAMES
from tests.support.crash import begin, check_and_resume, run_and_kill

_KILLED_AGAIN = 0.25
"""The chance that a run is killed once more while it resumes."""


def _stage(folder: Path, run_id: str) -> str:
    with Store(folder) as store:
        return str(store.runs.load(run_id).status)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="10 kills instead of 200")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    wanted, chance = 10 if arguments.quick else 200, random.Random(arguments.seed)
    stages: Counter[str] = Counter()
    runs = readings = failures = 0
    with tempfile.TemporaryDirectory() as directory:
        folder = Path(directory)
        lengths = {name: run_and_kill(folder, name, begin(folder, name, 0))[1] for name in NAMES}
        while stages.total() < wanted and failures < wanted:
            name, seed = NAMES[runs % len(NAMES)], chance.randrange(1_000_000)
            run_id, acknowledged = begin(folder, name, seed), []
            runs += 1
            try:
                is_fresh = True
                while stages.total() < wanted:
                    moment = chance.uniform(0, lengths[name])
                    taken, ended = run_and_kill(folder, name, run_id, after_s=moment)
                    acknowledged += taken
                    if ended:
                        # The machine is quicker than it was, and this was no kill.
                        lengths[name] = 1.1 * ended if is_fresh else lengths[name]
                        break
                    is_fresh = False
                    stages[_stage(folder, run_id)] += 1
                    if chance.random() >= _KILLED_AGAIN:
                        break
                check_and_resume(folder, name, run_id, acknowledged)
            except (AssertionError, WavebenchError) as error:
                failures += 1
                print(f"FAILED: {name}, seed {seed}: {error}")
            readings += len(acknowledged)
    left = ", ".join(f"{count} {stage}" for stage, count in stages.most_common())
    print(f"{stages.total()} kills in {runs} runs, which they left: {left}")
    print(f"{readings} readings had been acknowledged")
    print(f"Runs that lost a reading or did not resume to a certificate: {failures} (target 0)")
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
