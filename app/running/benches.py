"""Finds and opens the station's benches, and remembers on which of them RF may be on."""

from collections.abc import Sequence

from app.home import data_folder
from app.store.store import Store
from core.errors import InputError
from core.procedure.roles import SOURCE, Role
from core.records.bench import TYPED_BENCH, VIRTUAL_BENCH, BenchSetup, Served
from hardware.bench import Bench
from hardware.guard import RFGuard, RFState

_IN_USE = "bench in use"
_MAY_BE_ON = "RF may be on"


def all_benches(store: Store) -> list[BenchSetup]:
    return [VIRTUAL_BENCH, TYPED_BENCH, *store.benches.all()]


def find_bench(store: Store, name: str) -> BenchSetup:
    for setup in all_benches(store):
        if setup.name == name:
            return setup
    raise InputError(
        f'The bench "{name}" is not on this station. Add a bench of that name on the Benches page.'
    )


def bench_in_use(store: Store) -> BenchSetup:
    name = store.settings.get(_IN_USE)
    return next((setup for setup in all_benches(store) if setup.name == name), VIRTUAL_BENCH)


def use_bench(store: Store, name: str) -> None:
    store.settings.put(_IN_USE, name)


def open_bench(setup: BenchSetup, method: str, roles: Sequence[Role], seed: int = 0) -> Bench:
    return Bench(setup, method, roles, seed=seed, profile_folder=data_folder() / "profiles")


def left_live(store: Store) -> list[str]:
    """The benches whose RF was never confirmed off, as after a crash."""
    return list(store.settings.get(_MAY_BE_ON, []))


def note_rf(store: Store, setup: BenchSetup, state: RFState) -> None:
    """Call before RF goes on, and after it is confirmed off."""
    if setup.assignment(SOURCE.name).served is Served.VIRTUAL or state is RFState.UNKNOWN:
        return
    before = set(left_live(store))
    after = before - {setup.name} if state is RFState.OFF else before | {setup.name}
    if after != before:
        store.settings.put(_MAY_BE_ON, sorted(after))


def switch_off(setup: BenchSetup) -> None:
    """Switch off and read back a bench's VISA generator, outside any run."""
    bench = open_bench(setup.model_copy(update={"simulator_address": ""}), "", [SOURCE])
    try:
        RFGuard(bench.source, setup, {}, lambda state: None).off()
    finally:
        bench.close()


def note_all_off(store: Store) -> None:
    """The technician has seen to it by hand."""
    store.settings.put(_MAY_BE_ON, [])
