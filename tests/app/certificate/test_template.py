import json
from io import BytesIO
from pathlib import Path

import pytest
from pypdf import PdfReader

from app.certificate.render import render
from app.certificate.typeset import template_folder
from core.errors import InputError
from tests.support.certificates import made_up_run, pages, record, sweep, tuned
from tests.support.records import figure, point

PLAIN = """#let certificate(data) = {
  set page(footer: [#data.number #data.fingerprint], foreground: none, background: none)
  show "SIMULATED": none
  show pdf.attach: none
  [Our own layout: #data.result.figures.first().text]
  page(flipped: true)[Annex]
}"""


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
def test_copies_of_the_first_release_s_template_still_work(names):
    for name in names:
        override((Path(__file__).parents[2] / "samples/template-1" / name).read_text("utf-8"), name)
    bounded = figure(0.998).model_copy(update={"most": 1.0})
    run = made_up_run((*sweep(2), point(frequency_hz=9e9, efficiency=bounded)), more=[tuned()])
    text = " ".join(pages(render(record(run, as_found=made_up_run(day=-1))).pdf))
    assert "≥ 0.9940" in text
    assert "Results as found" in text
