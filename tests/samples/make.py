"""Makes the samples of the formats that are not yet released: `python -m tests.samples.make`.

Once a release has written a format, its samples stay as they are. Raise `VERSION` for the next.
"""

import json
import os
import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from app.certificate.issuing import Request, amend, issue, issued_record, withdraw
from app.certificate.render import template_data
from app.certificate.statement import state_all
from app.running.automatic import run_automatically
from app.running.requests import LiveRequest, Pause
from app.store.backup import back_up
from app.store.database import FILE_NAME
from app.store.moving import export_record
from app.store.schema import MIGRATIONS
from app.store.store import Store
from core.methods.registry import NAMES
from core.methods.to_register import entry_from_run
from core.records.bench import VIRTUAL_BENCH
from core.records.certificate import RECORD_VERSION, Specification
from core.records.laboratory import Capability, Customer, Laboratory, Person
from resources import FOLDER

VERSION = 2
SAMPLES = Path(__file__).parent
HEAD = Request("The head")
LABORATORY = Laboratory(
    name="Sample laboratory",
    people=(Person(name="The head", authorises=True),),
    station_prefix="RF1",
    coverage="k = 2",
    best_capability={"hybrid-mismatch": Capability(relative=0.01)},
)


def measured(store, name, seed=0, **answers):
    outcome = run_automatically(name, seed=seed, store=store, answers=answers, trials=4000)
    return outcome.require_complete().run


def registered(store, number, result, **ratings):
    record = issued_record(store, number)
    told = {"details": record.details, "laboratory": record.laboratory, "certificate": number}
    store.equipment.save(
        entry := entry_from_run(record.run, result, **told).model_copy(update=ratings)
    )
    return entry


def station(store):
    """A withdrawn certificate, an entry and a check standard from it, and a paused run."""
    store.benches.save(VIRTUAL_BENCH.model_copy(update={"name": "Sample bench"}))
    store.settings.put("sample", [1, "two"])
    store.customers.save(Customer(name="Radar Works", address="2 Antenna Lane"))
    store.passphrases.put("The head", "open sesame")
    (store.folder / "profiles").mkdir()
    (store.folder / "profiles/sample.toml").write_text("# A laboratory's own.\n", "utf-8")
    run = measured(store, "hybrid-mismatch", serial="1001", job_number="J-1")
    number = issue(store, run.id, HEAD).number
    registered(store, number, "reflection")
    store.check_standards.declare(run.id, "2 %")
    withdraw(store, number, HEAD, reason="A sample")

    def pause(event, _):
        return Pause() if isinstance(event, LiveRequest) and event.step.key == "through" else None

    run_automatically("net-power", store=store, intervene=pause)
    export_record(store, run.id, SAMPLES / f"moved-record-{VERSION}.wavebench")
    back_up(store, SAMPLES / f"backup-{VERSION}.sqlite3")


def certificates(store):
    """Of each method, of an amplifier, and of an amended sweep, judged as found and as left."""
    numbers = {name: issue(store, measured(store, name).id, HEAD).number for name in NAMES}
    numbers["amplifier"] = issue(store, measured(store, "net-power", checks="both").id, HEAD).number
    sweep = {"serial": "7", "frequencies": "9 GHz; 10 GHz"}
    found, left = (measured(store, "hybrid-mismatch", seed, **sweep) for seed in (1, 2))
    first = issued_record(store, issue(store, left.id, HEAD).number)
    request = Request(
        "The head",
        details=first.details.model_copy(update={"adjustment": "Flange lapped"}),
        specification=Specification(result="reflection", upper=0.05, rule="guard-band"),
        as_found=found.id,
    )
    numbers["amended"] = amend(store, first.number, request, reason="A sample").number
    (folder := SAMPLES / f"certificates-{VERSION}").mkdir(exist_ok=True)
    for name, number in numbers.items():
        (folder / f"{name}.pdf").write_bytes(store.certificates.pdf(number))
    record = issued_record(store, numbers["amended"])
    folder = SAMPLES / f"template-{VERSION}"
    shutil.copytree(
        FOLDER / "certificate", folder, ignore=shutil.ignore_patterns("stamp.*"), dirs_exist_ok=True
    )
    data = template_data(record, state_all(record), "0000-0000-0000-0000")
    (folder / "data.json").write_text(json.dumps(data, ensure_ascii=False) + "\n", "utf-8")


def main():
    if {len(MIGRATIONS), RECORD_VERSION} != {VERSION}:
        sys.exit(f"A format has moved on from version {VERSION}, whose samples must stay.")
    for make in (station, certificates):
        with TemporaryDirectory() as home:
            os.environ["WAVEBENCH_HOME"] = home
            with Store(Path(home)) as store:
                store.laboratory.save(LABORATORY)
                make(store)
            if make is station:
                shutil.copyfile(Path(home) / FILE_NAME, SAMPLES / f"database-{VERSION}.sqlite3")


if __name__ == "__main__":
    main()
