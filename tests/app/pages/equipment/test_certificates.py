"""A digital certificate as an entry of the register."""

import shutil
from datetime import date
from pathlib import Path

import pytest

from app.certificate.dcc import write_dcc
from app.importing import read_file
from app.pages.equipment.dialog import EquipmentDialog
from app.seal import DCC_NAME
from core.errors import InputError
from core.records.equipment import CalibrationPoint, Equipment, EquipmentKind
from tests.support.certificates import altered, record, replace_attachment
from tests.support.foreign_dcc import certificate
from tests.support.record_pages import click, fill, in_next_dialog, notice

SIMULATED_PDF = Path(__file__).parents[3] / "samples" / "certificates-1" / "mount-efficiency.pdf"
OLD = Equipment(
    id="old",
    kind=EquipmentKind.STANDARD,
    name="Bench standard",
    certificate="OLD-1",
    points=(CalibrationPoint(frequency_hz=1e9, factor=0.9),),
)


@pytest.fixture
def imported(qtbot, store, tmp_path):
    def run(source, entry=None):
        path = source if isinstance(source, Path) else tmp_path / "certificate.xml"
        if path is not source:
            path.write_bytes(source)

        def act(preview):
            preview.load(path)
            qtbot.waitUntil(lambda: not preview.is_busy(), timeout=60_000)
            click(preview, "import")

        qtbot.addWidget(dialog := EquipmentDialog(store, EquipmentKind.STANDARD, entry=entry))
        dialog.show()
        in_next_dialog(act)
        click(dialog, "import table")
        return dialog

    return run


def saved(dialog):
    click(dialog, "save")
    return dialog.saved


def test_another_laboratorys_certificate_brings_its_traceability(imported):
    entry = saved(imported(certificate().encode()))
    assert (entry.name, entry.model, entry.serial) == ("Power sensor", "PS-18", "1234")
    assert (entry.certificate, entry.due, entry.simulated) == ("C-7", date(2028, 3, 1), False)
    assert [link.certificate for link in entry.chain] == ["C-7", "P-1"]
    assert (entry.factor_kind, entry.points[0].factor) == ("calibration-factor", 0.985)


def test_an_issued_certificate_of_wavebench_renews_an_entry(imported):
    entry = saved(imported(write_dcc(record(number="MSL-0042")), OLD))
    assert (entry.name, entry.certificate, entry.simulated) == ("Bench standard", "MSL-0042", False)
    assert [(p.factor, p.factor_limit[:6]) for p in entry.points] == [(0.9731, "0.0042")]


def test_a_simulated_pdf_makes_a_simulated_entry(imported):
    entry = saved(imported(SIMULATED_PDF))
    assert (entry.simulated, entry.certificate) == (True, "SIM-MSL-2026-0003")
    assert len(entry.chain) > 1


@pytest.mark.parametrize(
    ("source", "entry", "message"),
    [
        (lambda: write_dcc(record()), OLD, "is a draft"),
        (lambda: certificate().replace("C-7", "SIMULATED 7").encode(), OLD, "simulated"),
        (lambda: certificate().encode(), OLD.model_copy(update={"serial": "99"}), "serial number"),
    ],
)
def test_a_certificate_that_does_not_vouch_for_the_entry_changes_nothing(
    imported, source, entry, message
):
    dialog = imported(source(), entry)
    assert message in notice(dialog)
    assert saved(dialog) == entry


def test_a_value_added_by_hand_keeps_the_chain(imported):
    dialog = imported(certificate().encode())
    fill(dialog, reflection="0.03")
    assert [link.certificate for link in saved(dialog).chain] == ["C-7", "P-1"]


def test_an_altered_pdf_is_refused(tmp_path):
    path = Path(shutil.copy(SIMULATED_PDF, tmp_path))

    def unmarked(content):
        return content.replace(b"SIMULATED", b"Measured")

    altered(path, lambda writer: replace_attachment(writer, DCC_NAME, unmarked))
    with pytest.raises(InputError, match="does not verify"):
        read_file(path)
