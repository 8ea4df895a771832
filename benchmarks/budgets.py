"""Whether each budget holds on benches that were built apart from it, result by result."""

import argparse
import sys

from benchmarks.rough.judge import BENCHES, LEAST_COVERED, MOST_PADDING, judge
from core import InputError

_DRAWS, _QUICK_DRAWS = 500, 20


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="?", default="", help="only benches with this in the name")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--draws", type=int, default=_DRAWS)
    parser.add_argument("--quick", action="store_true", help="too few draws to judge U by")
    arguments = parser.parse_args()
    draws = _QUICK_DRAWS if arguments.quick else arguments.draws
    print(
        f"{draws} draws each. Targets: {LEAST_COVERED:.0%} inside U, all inside the limit, and U "
        f"at most {MOST_PADDING} times the need.\n"
    )
    names, held = [name for name in BENCHES if arguments.words in name], 0
    for name in names:
        try:
            verdicts = judge(BENCHES[name], draws, arguments.seed)
        except InputError as error:
            print(f"MISSED {name}: refused: {error}")
            continue
        missed = [
            k for k, v in verdicts.items() if not (v.bounded == 1 if arguments.quick else v.holds)
        ]
        held += not missed
        cells = (
            f"{key}{' MISSED' * (key in missed)} {v.covered:.1%}, {v.bounded:.1%}, {v.padding:.2f}"
            for key, v in verdicts.items()
        )
        print(f"{'MISSED' if missed else 'met   '} {name}: {'; '.join(cells)}", flush=True)
    print(f"\n{held} of {len(names)} benches hold")
    return int(held < len(names))


if __name__ == "__main__":
    sys.exit(main())
