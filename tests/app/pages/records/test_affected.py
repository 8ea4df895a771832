"""The first release's certificates in Records, held against today's corrections."""

from pathlib import Path

from pypdf import PdfReader

from app.pages.records.affected_dialog import AffectedDialog
from app.pages.records.page import RecordsPage
from core.records.certificate import CertificateRecord
from core.records.run import RunStatus
from tests.support.record_pages import cells, click, named
from tests.support.records import stored

RELEASED = Path(__file__).parents[3] / "samples" / "certificates-1"


def issued(store, name):
    text = PdfReader(RELEASED / f"{name}.pdf").attachments["record.json"][0]
    record = CertificateRecord.model_validate_json(text)
    run = stored(store, record.run.model_copy(update={"status": RunStatus.COMPLETE}))

    def build(number):
        return record.model_copy(update={"number": number}).model_dump_json(), b""

    store.certificates.issue(run.id, build)
    return run.id


def test_only_those_that_change_are_listed_with_old_and_new_u(qtbot, store):
    issued(store, "mount-impedance")
    moved = issued(store, "cascade-meters-moved")
    qtbot.addWidget(page := RecordsPage(store))
    page.show()
    click(page, "find-affected")
    qtbot.waitUntil(lambda: page.findChild(AffectedDialog) is not None, timeout=30_000)
    ((*_, old, new),) = cells(named(page, "affected"))
    assert old == "(5.000 ± 0.026) kW"
    # Meter 1 served twice, so its errors add where they were taken in quadrature.
    assert new.startswith("(5.000 ± ")
    assert 0.026 < float(new.split()[2].rstrip(")")) < 0.026 * 2**0.5
    with qtbot.waitSignal(page.open_run, check_params_cb=lambda run: run == moved):
        click(page, "open-affected")
