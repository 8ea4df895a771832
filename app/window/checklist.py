"""What stands between this station and a real certificate by one method."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

from app.store.store import Store
from core.methods.method import Method
from core.records.bench import BenchSetup, Served
from core.records.equipment import EquipmentKind
from core.records.run import RunStatus
from hardware.bench import is_simulated


@dataclass(frozen=True)
class Item:
    stage: str
    text: str
    met: bool
    remedy: str | EquipmentKind = ""
    """The page on which it is put right, or the kind of entry to add."""


def equipment_items(store: Store, method: Method) -> list[Item]:
    """Loads the method's procedure, so call it on a worker."""
    from core.methods.needs import equipment_needs

    items = []
    for need in equipment_needs(method, store.equipment.all(), datetime.now().astimezone().date()):
        text = f"{', '.join(need.uses)}."
        if not need.met:
            have = f"{need.fit} of {len(need.uses)}" if need.fit else "none"
            text = " ".join([text, f"The register has {have} ready.", *need.doubts[:2]])
        items.append(Item("Equipment", text, need.met, need.kind))
    return items


def has_been_run(store: Store, method: Method) -> bool:
    """Then the laboratory has what its own set-up needs, which may not be the usual one."""
    done = (RunStatus.COMPLETE, RunStatus.ISSUED)
    return any(store.runs.search("", method.key, status, 1, simulated=False) for status in done)


def laboratory_item(store: Store) -> Item:
    laboratory = store.laboratory.load()
    lacking = [
        words
        for words, given in (
            ("its name", laboratory.name.strip()),
            ("its address", laboratory.address.strip()),
            ("someone who authorises", laboratory.authorisers or not laboratory.people),
        )
        if not given
    ]
    text = f"A certificate needs {' and '.join(lacking)}." if lacking else laboratory.name
    return Item("Laboratory", text, not lacking, "laboratory")


def bench_items(store: Store, method: Method, bench: BenchSetup) -> Iterator[Item]:
    if is_simulated(bench, method.roles):
        yield Item(
            "Bench",
            f"“{bench.name}” is simulated. At the top, choose Typed readings to work instruments "
            "by hand, or a bench that you have set up for Wavebench to control.",
            False,
            "benches",
        )
    elif all(bench.assignment(role.name).served is Served.TYPED for role in method.roles):
        yield Item("Bench", f"“{bench.name}”: you work every instrument by hand.", True, "benches")
    else:
        from app.pages.benches.check_history import standing

        yield Item("Bench", f"“{bench.name}”", True, "benches")
        text, tone = standing(store, bench)
        yield Item("Bench check", text, tone == "good", "benches")
