"""How long the Records page takes to open and to search, with 50,000 runs."""

import argparse
import os
import random
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

from PySide6.QtCore import QEventLoop, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox, QLineEdit, QTableView

from app.pages.records.page import RecordsPage
from app.store.certificates import IssuedCertificate, insert_certificate
from app.store.run_rows import index_run, insert_run
from app.store.store import Store
from core.methods.registry import METHODS
from core.records.equipment import Equipment, EquipmentKind
from tests.support.records import complete_run, point
from widgets.theme import apply_theme

_TARGET_S = 0.2
_STANDARDS = [
    Equipment(id=f"s{n}", kind=EquipmentKind.STANDARD, name=f"Standard {n}") for n in range(20)
]


def _fill(folder: Path, count: int) -> None:
    """In one transaction, with one point a run and a stand-in for each certificate's files."""
    chance = random.Random(1)
    with Store(folder) as store, store.database.writing() as connection:
        for index in range(count):
            item = {
                "serial": f"{chance.randrange(count // 5):06}",
                "customer": "Oldest customer" if index == 0 else f"Customer {index % 300}",
            }
            run = complete_run(
                index / 20,
                item,
                [chance.choice(_STANDARDS)],
                (point(chance.uniform(0.9, 0.99)),),
                method=chance.choice(METHODS).key,
            )
            insert_run(connection, run)
            if index % 10:
                issued = IssuedCertificate(f"RF1-{index:06}", run.id, run.started)
                insert_certificate(connection, issued, "{}", bytes(4000))
                index_run(connection, run.id, {})


def _until_listed(page: RecordsPage, act: Callable[[], object]) -> None:
    """Waits for the new list, and paints it."""
    loop, model = QEventLoop(), page.findChild(QTableView, "runs").model()
    model.modelReset.connect(loop.quit)
    act()
    loop.exec()
    model.modelReset.disconnect(loop.quit)
    page.repaint()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="5,000 runs")
    count = 5_000 if parser.parse_args().quick else 50_000
    apply_theme(application := QApplication([]))
    # Qt loads its fonts for the first widget, which in the program is the main window.
    QLineEdit("warm").grab()
    figures = {}

    def measure(name: str, work: Callable[[], object]) -> None:
        start, start_cpu = time.perf_counter(), time.process_time()
        work()
        figures[name] = (time.perf_counter() - start, time.process_time() - start_cpu)

    with tempfile.TemporaryDirectory() as folder:
        _fill(Path(folder), count)
        opened = []

        def open_page() -> None:
            store = Store(Path(folder))
            page = RecordsPage(store)
            page.resize(1200, 690)
            page.show()
            _until_listed(page, page.refresh)
            opened.extend((store, page))

        def search(text: str) -> None:
            box = page.findChild(QLineEdit, "search")
            box.setText(text)
            QTest.keyClick(box, Qt.Key.Key_Return)

        measure("open the database and the page", open_page)
        store, page = opened
        for text in ("customer 17", "oldest", "RF1-000123", "nothing like this", ""):
            measure(f'search "{text}"', partial(_until_listed, page, partial(search, text)))
        for name in ("method", "status", "relied on"):
            choice = page.findChild(QComboBox, name)
            narrow = partial(choice.setCurrentIndex, 1)
            measure(f"filter by {name}", partial(_until_listed, page, narrow))
            _until_listed(page, partial(choice.setCurrentIndex, 0))
        measure("an item's history", lambda: store.runs.history(store.runs.search()[0].id))
        page.close()
        store.close()
    application.shutdown()
    print(f"Records with {count:,} runs; the target for each is {_TARGET_S} s")
    for name, (wall, cpu) in figures.items():
        print(f"  {name:34}{wall:7.3f} s ({cpu:.3f} s of CPU){'  MISSED' * (wall > _TARGET_S)}")
    return int(any(wall > _TARGET_S for wall, _ in figures.values()))


if __name__ == "__main__":
    sys.exit(main())
