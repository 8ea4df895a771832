import json
from functools import cache
from io import BytesIO

import pytest
from pypdf import PdfReader
from pypdf.annotations import FreeText

from app.certificate.binding import bind
from app.certificate.drafting import draft, run_of_worksheets
from app.certificate.render import render
from app.certificate.report import Outcome
from app.certificate.signature import SigningKey
from app.certificate.verify import verify
from core.errors import InputError
from core.records.certificate import CertificateRecord
from tests.support.certificates import altered, evaluated, replace_attachment, signing_key


@cache
def genuine():
    return draft(run_of_worksheets([evaluated()])).model_copy(update={"number": "A-1"})


@cache
def rendered():
    return render(genuine())


@pytest.fixture
def path(tmp_path):
    (tmp_path / "a.pdf").write_bytes(rendered().pdf)
    return tmp_path / "a.pdf"


def named(outcome, path, trust=()):
    return {check.name for check in verify(path, trust).checks if check.outcome is outcome}


def failed(path, trust=()):
    return named(Outcome.FAILED, path, trust)


def editing(edit):
    def change(content):
        record = json.loads(content)
        edit(record)
        return json.dumps(record).encode()

    return change


def sheet(record):
    return record["run"]["points"][0]["worksheet"]


def headline(record):
    return record["run"]["points"][0]["result"]["results"]["efficiency"]


def test_a_genuine_certificate_passes_and_no_more_is_claimed(path):
    assert verify(path).passed
    assert named(Outcome.NOT_ESTABLISHED, path) == {
        "Raw readings",
        "Signature",
        "Standing",
        "Measurement",
    }


def test_saving_it_again_unchanged_does_no_harm(path):
    altered(path, lambda writer: writer.add_metadata({"/Keywords": "filed"}))
    assert failed(path) == set()


@pytest.mark.parametrize(
    ("edit", "also"),
    [
        (lambda r: r["details"].update(serial="1002"), set()),
        (lambda r: sheet(r)["short"].update(power="9.31 mW"), {"Results"}),
        (lambda r: sheet(r).update(method="none"), {"Results"}),
        (
            lambda r: headline(r).update(value=0.99),
            {"Results", "Printed results", "Digital certificate"},
        ),
        (lambda r: r.update(number="A-2"), {"Printed results", "Digital certificate"}),
        (lambda r: r["run"].update(points=[]), {"Record"}),
        (lambda r: r.pop("run"), {"Record"}),
    ],
)
def test_an_altered_record_fails(path, edit, also):
    altered(path, lambda writer: replace_attachment(writer, "record.json", editing(edit)))
    assert failed(path) == {"Integrity", *also}


@pytest.mark.parametrize(
    "edit",
    [
        lambda r: headline(r).update(value=headline(r)["value"] + 1e-5),
        lambda r: headline(r).update(expanded_uncertainty=0.001),
        lambda r: headline(r).update(limit=0.001),
        lambda r: headline(r)["monte_carlo"].update(validates_gum=False, interval=[0.9, 1.0]),
        lambda r: headline(r).update(budget=[]),
        lambda r: r["run"]["points"][0]["result"].update(frequency_hz=9.4e9),
        lambda r: r["run"]["points"][0]["result"].update(omitted=[]),
    ],
)
def test_a_certificate_made_afresh_from_false_results_fails(path, edit):
    forged = CertificateRecord.model_validate_json(editing(edit)(rendered().record_json))
    path.write_bytes(render(forged).pdf)
    assert failed(path) == {"Results"}


def test_other_pages_fail_even_with_fresh_digests(path):
    forged = editing(lambda r: headline(r).update(value=0.99))(rendered().record_json)
    pages = render(CertificateRecord.model_validate_json(forged)).pdf
    files = {"record.json": rendered().record_json, "dcc.xml": rendered().dcc}
    path.write_bytes(bind(pages, files, None, genuine().dated))
    assert "Printed results" in failed(path)


def paint_over(writer):
    stream = writer.pages[0]["/Contents"]
    stream.set_data(stream.get_data() + b"\n1 g 50 400 300 40 re f")


@pytest.mark.parametrize(
    "edit",
    [
        paint_over,
        lambda writer: writer.remove_page(1),
        lambda writer: writer.add_annotation(0, FreeText(text="0.99", rect=(50, 400, 200, 430))),
        lambda writer: writer.add_attachment("record.json", b"{}"),
        lambda writer: replace_attachment(writer, "seal.json", lambda _: b""),
    ],
)
def test_an_altered_page_or_attachment_fails(path, edit):
    altered(path, edit)
    assert "Integrity" in failed(path)


@pytest.mark.parametrize("change", [(b">0.9", b">0.8"), (b"\\one", b"\\watt"), (b"</", b"<")])
def test_an_altered_dcc_fails(path, change):
    altered(path, lambda w: replace_attachment(w, "dcc.xml", lambda xml: xml.replace(*change)))
    assert failed(path) == {"Integrity", "Digital certificate"}


def test_a_newer_record_is_not_called_a_forgery(path):
    newer = editing(lambda r: r.update(version=3))
    altered(path, lambda writer: replace_attachment(writer, "record.json", newer))
    with pytest.raises(InputError, match="newer Wavebench"):
        verify(path)


@pytest.fixture
def signer(path, tmp_path):
    key, certificate = signing_key(tmp_path)
    pdf = render(genuine().model_copy(update={"signed_by": "Test key"})).pdf
    path.write_bytes(SigningKey(key, "sesame").sign(pdf))
    return certificate


def test_a_signer_is_established_only_by_a_trusted_certificate(path, signer, tmp_path):
    (field,) = PdfReader(BytesIO(path.read_bytes())).get_fields().values()
    assert field["/V"]["/SubFilter"] == "/ETSI.CAdES.detached"
    assert "Signature" in named(Outcome.ESTABLISHED, path)
    assert "Signer" in named(Outcome.NOT_ESTABLISHED, path)
    assert {"Integrity", "Signer"} <= named(Outcome.ESTABLISHED, path, [signer])
    assert failed(path, [signing_key(tmp_path, "Stranger")[1]]) == {"Signer"}
    with pytest.raises(InputError, match=r"not an X\.509"):
        verify(path, [path])


@pytest.mark.parametrize(
    "change",
    [
        lambda pdf: pdf.replace(b"Typst", b"Tipst"),
        lambda pdf: pdf + b"% appended\n",
        lambda pdf: pdf[: pdf.index(b"%%EOF") + 6],
    ],
)
def test_a_signed_file_that_is_changed_extended_or_stripped_fails(path, signer, change):
    path.write_bytes(change(path.read_bytes()))
    assert failed(path) == {"Signature"}


def test_an_unsigned_file_fails_where_a_signer_is_expected(path, tmp_path):
    assert failed(path, [signing_key(tmp_path)[1]]) == {"Signature"}
