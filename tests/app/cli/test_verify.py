import json
import shutil
from pathlib import Path

import pytest
from pypdf import PdfWriter

from app.cli.main import main
from core.records.certificate import CertificateRecord
from tests.support.certificates import altered, replace_attachment

SAMPLES = Path(__file__).parents[2] / "samples"
SAMPLE = SAMPLES / "certificate-1.pdf"


def test_a_record_of_version_1_still_loads():
    record = CertificateRecord.model_validate_json((SAMPLES / "record-1.json").read_bytes())
    assert record.simulated
    assert record.amendment.number == "SIM-MSL-0001"
    assert record.specification.rule == "guard-band"
    assert any(attempt.readings for attempt in record.run.attempts)


def test_a_certificate_of_version_1_still_verifies(capsys):
    assert main(["verify", str(SAMPLE)]) == 0
    printed, errors = capsys.readouterr()
    established, doubted = printed.split("Not established:")
    assert established.startswith("SIMULATED. Certificate SIM-MSL-0002")
    assert "Raw readings" in established
    assert "not signed" in doubted
    assert errors == ""


def test_an_altered_certificate_exits_with_1(tmp_path, capsys):
    path = Path(shutil.copy(SAMPLE, tmp_path))

    def renamed(record):
        return record.replace(b"Microwave Standards", b"\\u001b[2JOther")

    altered(path, lambda writer: replace_attachment(writer, "record.json", renamed))
    assert main(["verify", str(path)]) == 1
    printed, errors = capsys.readouterr()
    assert "record.json has been altered" in " ".join(printed.split())
    assert "\x1b" not in printed
    assert "FAILED" in errors
    assert main(["verify", str(path), "--json"]) == 1
    assert json.loads(capsys.readouterr().out)["passed"] is False


def blank_pdf(path):
    writer = PdfWriter()
    writer.add_blank_page(100, 100)
    writer.write(path)


@pytest.mark.parametrize(
    ("make", "complaint"),
    [
        (lambda path: None, "could not be read"),
        (Path.mkdir, "could not be read"),
        (Path.touch, "is not a PDF"),
        (lambda path: path.write_bytes(SAMPLE.read_bytes()[:5000]), "is not a PDF"),
        (blank_pdf, "has no record.json"),
    ],
)
def test_what_is_no_certificate_exits_with_2(tmp_path, capsys, make, complaint):
    make(tmp_path / "a.pdf")
    assert main(["verify", str(tmp_path / "a.pdf")]) == 2
    errors = capsys.readouterr().err
    assert "a.pdf" in errors
    assert complaint in errors
