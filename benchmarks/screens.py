"""How many screens a run takes on Typed readings, in the real window at 1024x540.

A screen is one step's page. The prompt that switches a manual source off belongs to the connection
that it guards, and is counted among the confirmations.
"""

import argparse
import sys

from app.running.requests import TypeRequest
from tests.support.by_hand import ByHand, band
from tests.support.wizard import outside_a_test

_JOBS = {
    "net-power": ({}, lambda _: 20),
    "cascade-power": ({}, lambda _: 20),
    "cascade-coupling": ({}, lambda _: 20),
    "hybrid-mismatch": ({"case": "4"}, lambda count: 10 + 6 * count),
    "mount-efficiency": ({}, lambda _: None),
    "direct-comparison": ({"job": "stored", "sensor_reflection": "register"}, lambda _: 8),
}


def _screens(name: str, count: int) -> bool:
    answers, target = _JOBS[name]
    with outside_a_test() as technician:
        hand = ByHand(technician, name, answers | band(name, count)).start()
        hand.run_until()
    screens, most = len(hand.screens), target(count)
    print(
        f"{name:<18}{count:>3} frequencies: {screens:>3} screens, {hand.confirmations:>3} "
        f"confirmations, {hand.cells_typed:>3} values typed, {hand.second_looks} of them twice"
        + f" (target: at most {most} screens)"
        * bool(most),
        flush=True,
    )
    return screens <= (most or screens)


class _Typo(ByHand):
    """Types one value a thousand times too large, and then mends the cell that is objected to."""

    armed = False

    def to_type(self, request, entries):
        named = [cell for cell in entries if cell.key in {f.field for f in request.findings}]
        return named or super().to_type(request, entries)

    def slip(self, texts, again=False, with_unit=()):
        if not self.armed:
            return texts
        self.armed, cell = False, next(iter(texts))
        return texts | {cell: f"{1e3 * float(texts[cell]):g}"}


def _values_typed(upset: str) -> int:
    """In a net-power run that is upset at the third of its five frequencies."""

    def third(request):
        return (
            isinstance(request, TypeRequest)
            and request.step.key == "measure"
            and request.point == request.step.points[2]
        )

    with outside_a_test() as technician:
        hand = _Typo(technician, "net-power", band("net-power", 5)).start()
        request = hand.run_until(third)
        hand.armed = upset == "typo"
        if upset == "close":
            hand.close_and_resume(request)
        hand.run_until()
    return hand.cells_typed


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="1 and 3 frequencies, not 1, 3 and 9")
    counts = (1, 3) if parser.parse_args().quick else (1, 3, 9)
    met = [_screens(name, count) for name in _JOBS for count in counts]
    clean, typo, closed = map(_values_typed, ("", "typo", "close"))
    print(f"Values typed again after a typo: {typo - clean} (target: 1)")
    print(f"After closing and resuming: {closed - clean} (target: at most one point, which has 3)")
    return 0 if all(met) and typo - clean <= 1 and closed - clean <= 3 else 1


if __name__ == "__main__":
    sys.exit(main())
