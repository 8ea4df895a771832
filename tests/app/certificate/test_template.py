import json
from io import BytesIO
from pathlib import Path

import pytest
from pypdf import PdfReader

from app.certificate.opened import open_certificate
from app.certificate.render import render, template_data
from app.certificate.statement import state_all
from app.certificate.typeset import template_folder
from core.errors import InputError
from core.records.certificate import CertificateRecord
from tests.support.certificates import made_up_run, pages, record, sweep, tuned
from tests.support.records import figure, point

PLAIN = """#let certificate(data) = {
  set page(footer: [#data.number #data.fingerprint], foreground: none, background: none)
  show "SIMULATED": none
  show pdf.attach: none
  [Our own layout: #data.result.figures.first().text]
  page(flipped: true)[Annex]
}"""

SAMPLES = Path(__file__).parents[2] / "samples"


def override(text, name="certificate.typ"):
    template_folder().mkdir(parents=True, exist_ok=True)
    (template_folder() / name).write_text(text, encoding="utf-8")


def test_a_template_changes_the_layout_but_cannot_remove_the_mark_or_the_record():
    override(PLAIN)
    pdf = render(record(made_up_run(seed=1))).pdf
    first, annex = pages(pdf)
    assert "Our own layout: 0.9731 ± 0.0042" in first
    assert "SIMULATED" in first
    assert "SIMULATED" in annex
    assert "record.json" in PdfReader(BytesIO(pdf)).attachments


def test_the_built_in_layout_can_be_extended():
    override(
        '#import "built-in.typ" as original\n'
        '#let certificate(data) = original.certificate(data + (title: "Kalibrierschein"))'
    )
    assert "Kalibrierschein" in pages(render(record()).pdf)[0]


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        (PLAIN.replace("#data.result.figures.first().text", ""), "does not print the result"),
        (PLAIN.replace("#data.fingerprint", ""), "data.fingerprint on page 1"),
        (PLAIN.replace("data.number", "data.numbre"), "certificate.typ:2"),
        ('#import "@local/absent:0.1.0"\n' + PLAIN, "imports a Typst package"),
    ],
)
def test_a_faulty_template_is_refused_with_its_fault(text, complaint):
    override(text)
    with pytest.raises(InputError, match=complaint):
        render(record())


def test_a_template_reads_nothing_outside_its_folder(home):
    override(f"#read({json.dumps('../outside.txt')})\n{PLAIN}")
    (home / "outside.txt").write_text("private")
    with pytest.raises(InputError, match="has an error"):
        render(record())


@pytest.mark.parametrize("names", [("certificate.typ",), ("parts.typ", "plot.typ")])
@pytest.mark.parametrize("version", [1, 2])
def test_copies_of_a_release_s_template_still_work(names, version):
    for name in names:
        override((SAMPLES / f"template-{version}" / name).read_text("utf-8"), name)
    bounded = figure(0.998).model_copy(update={"most": 1.0})
    run = made_up_run((*sweep(2), point(frequency_hz=9e9, efficiency=bounded)), more=[tuned()])
    text = " ".join(pages(render(record(run, as_found=made_up_run(day=-1))).pdf))
    assert "≥ 0.9940" in text
    assert "Results as found" in text


def shape(data, path=""):
    """Each key's path, with the kind of its value."""
    if isinstance(data, dict):
        return {each for key in data for each in shape(data[key], f"{path}.{key}")}
    if isinstance(data, list):
        return {each for entry in data for each in shape(entry, f"{path}[]")}
    return {(path, isinstance(data, str))}


def test_a_template_is_still_given_every_key_of_the_second_release():
    opened = open_certificate(SAMPLES / "certificates-2/amended.pdf")
    made = CertificateRecord.model_validate_json(opened.attachments["record.json"][0])
    today = json.loads(json.dumps(template_data(made, state_all(made), "")))
    then = shape(json.loads((SAMPLES / "template-2/data.json").read_bytes()))
    assert (".tables[].rows[][]", True) in then
    assert then <= shape(today)
