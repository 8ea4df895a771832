import base64
import re
from datetime import date
from io import BytesIO

import pytest
import typst
from pypdf import PdfReader

from app.certificate.render import render
from core.errors import InputError
from core.records.attempt import AttemptStatus
from core.records.certificate import CertificateRecord, Specification
from core.records.instruments import Ambient, InstrumentState, SensorFactor
from core.records.laboratory import Capability, Laboratory, Logo
from core.result import BudgetLine, Given
from core.version import VERSION
from tests.support.certificates import (
    LABORATORY,
    SHORT,
    efficiency,
    made_up_run,
    pages,
    record,
    sweep,
    troubled,
    tuned,
)
from tests.support.records import START, attempt, figure, point, reading

ISSUED = {"number": "MSL-2025-0007", "authoriser": "The head"}


def text_of(made):
    return " ".join(pages(render(made).pdf))


def test_an_issued_certificate_shows_all_that_it_must():
    waived = tuned("ty", 55.0, waiver="The tuner is worn", findings=("The null is shallow.",))
    shown = pages(render(record(made_up_run(more=[tuned(), waived]), **ISSUED)).pdf)
    for number, page in enumerate(shown, 1):
        assert "MSL-2025-0007" in page
        assert f"Page {number} of {len(shown)}" in page
    text = " ".join(shown)
    for words in (
        *("Calibration Certificate", "Microwave Standards Laboratory", "Waveguide Road"),
        *("Example Radar Works", "Barretter mount", "Example Instruments", "X486", "1001"),
        *("Good; flange clean", "only to the item", "Engen", "4 March 2025", "23.1 °C", "45 %"),
        *("0.9731 ± 0.0042", "k = 2.00", "about 95 %", "Worst-case limit of error 0.0062"),
        *("Tuning of Ty U-shaped 0.00288 0.00166 64.0 %", "S-17 EXT-204 31 January 2026", "NAT-9"),
        *("68.0 dB", "55.0 dB (waived)", "The null is shallow. Reason given: The tuner is worn."),
        *("1 waived check", "The technician", "The head, Head of laboratory"),
        f"Wavebench {VERSION}",
    ):
        assert words in text
    assert "End of certificate" in shown[-1]
    for words in ("DRAFT", "SIMULATED", "Next calibration", "Conformity", "OVERDUE"):
        assert words not in text


def test_the_file_is_pdf_a_3_with_the_record_and_dcc_associated():
    made = record()
    rendered = render(made)
    reader = PdfReader(BytesIO(rendered.pdf), strict=True)
    metadata = reader.root_object["/Metadata"].get_data()
    assert b"<pdfaid:part>3<" in metadata
    assert b"<pdfaid:conformance>B<" in metadata
    assert {"/ID", "/Root"} <= set(reader.trailer)
    associated = {entry["/UF"]: entry["/AFRelationship"] for entry in reader.root_object["/AF"]}
    assert associated["record.json"] == "/Source"
    assert reader.attachments["dcc.xml"] == [rendered.dcc]
    assert CertificateRecord.model_validate_json(reader.attachments["record.json"][0]) == made


def test_a_draft_needs_nothing_configured_and_is_marked_on_every_page():
    shown = pages(render(record(laboratory=Laboratory())).pdf)
    assert all("DRAFT · not issued" in page for page in shown)


@pytest.mark.parametrize("fields", [{}, ISSUED])
def test_a_simulated_run_is_marked_on_every_page(fields):
    shown = pages(render(record(made_up_run(seed=3), **fields)).pdf)
    assert all("SIMULATED · not a measurement" in page for page in shown)
    assert "traceable to nothing" in " ".join(shown)


def test_letter_paper_and_a_logo():
    png = typst.compile(b"#set page(width: 90pt, height: 9pt, fill: blue)", format="png")
    logo = Logo(format="png", encoded=base64.b64encode(png).decode())
    made = record(laboratory=Laboratory(paper="us-letter", logo=logo))
    first = PdfReader(BytesIO(render(made).pdf)).pages[0]
    assert (first.mediabox.width, first.mediabox.height) == (612, 792)
    assert any(entry["/Subtype"] == "/Image" for entry in first["/Resources"]["/XObject"].values())


def test_a_crowded_first_page_gives_up_its_plot_before_its_signatures():
    first = {}
    for lines in (1, 12):
        run = made_up_run(sweep(3), item={"customer": "\n".join(["Radar Works"] * lines)})
        first[lines] = pages(render(record(run)).pdf)[0]
        assert "Authorised by" in first[lines]
    assert "Figure 1" in first[1]
    assert "Figure 1" not in first[12]


def test_a_damaged_logo_is_named():
    with pytest.raises(InputError, match="logo"):
        render(record(laboratory=Laboratory(logo=Logo(format="png", encoded="AAAA"))))


@pytest.mark.parametrize(
    "typed",
    [
        '#read("x") <b>=1+1</b> $x^2$ *a* _b_ @c \\ // -- ...',
        "Łódź Ærø İstanbul Ελληνικά Россия Việt",
    ],
)
def test_text_comes_out_as_typed(typed):
    run = made_up_run(item={"customer": typed}, more=[tuned(waiver=typed)])
    assert text_of(record(run, Laboratory(name=typed))).count(typed) == 3


def test_a_long_word_stays_on_the_page():
    first = PdfReader(BytesIO(render(record(made_up_run(item={"serial": "W" * 200}))).pdf)).pages[0]
    lines = [line.count("W") for line in first.extract_text().splitlines() if "WWWW" in line]
    assert sum(lines) == 200
    assert max(lines) < 45


@pytest.mark.parametrize(("character", "named"), [("\U0010fffd", "U.10FFFD"), ("\x07", "U.0007")])
def test_a_character_that_cannot_be_shown_is_named(character, named):
    with pytest.raises(InputError, match=named) as caught:
        render(record(made_up_run(item={"customer": f"Radar {character} Works"})))
    assert "Radar" in str(caught.value)


def test_a_sweep_has_every_result_but_one_budget_and_the_poorest_tuning():
    tunings = [tuned(f"tx{n}", 70.0 - n) for n in range(9)]
    tolerance = Specification(result="efficiency", lower=0.9, rule="guard-band")
    shown = pages(
        render(record(made_up_run(sweep(201), more=tunings), specification=tolerance)).pdf
    )
    text = " ".join(shown)
    assert len(shown) <= 8
    assert text.count(" ± 0.0") == 402
    assert "8.200 GHz 0.9700 ± 0.0040 2.00 0.0060 pass 0.9600 ± 0.0050" in text
    assert text.count("Budget of") == 1
    for words in ("at 12.4 GHz, where it is least", "against frequency", "pass at all 201 points"):
        assert words in text
    assert "Null with Tx (poorest of 9) 9.3 GHz Null depth ≥ 60 dB 62.0 dB" in text


def test_levels_at_one_frequency_are_plotted_against_level():
    points = tuple(
        point(load_power=figure(watts, watts / 100, "Load power", "W")).model_copy(
            update={"label": f"{watts} W"}
        )
        for watts in (10, 100, 2000)
    )
    text = text_of(record(made_up_run(points)))
    assert "Load power against level" in text
    assert "(2.000 ± 0.020) kW" in text


def test_monte_carlo_and_the_best_capability_are_declared_where_used():
    run = made_up_run((point(efficiency=efficiency(0.97, 0.004, (0.964, 0.972))),))
    text = text_of(record(run))
    assert "0.9700 ± 0.0060" in text
    assert "disagrees with the GUM result" in text
    floor = {"best_capability": {"mount-efficiency": Capability(absolute=0.008)}}
    text = text_of(record(run, LABORATORY.model_copy(update=floor)))
    assert "0.9700 ± 0.0080" in text
    assert "declared best capability" in text


def test_reused_equipment_is_listed_and_superseded_steps_are_not():
    def holding(name, **fields):
        entry = SHORT.model_copy(update={"id": name, "name": name, "due": date(2025, 3, 3)})
        return attempt(name, equipment={"part": entry}, **fields)

    more = [
        attempt("reuse", earlier={"calibration": {"old": holding("Reused coupler")}}),
        holding("Discarded sensor", status=AttemptStatus.SUPERSEDED),
    ]
    text = text_of(record(made_up_run(item={"due": "2026-03-04"}, more=more)))
    assert "Reused coupler S-17 EXT-204 3 March 2025 (OVERDUE)" in text
    assert "Discarded sensor" not in text
    assert "1 superseded step" in text
    assert "4 March 2026, at the customer's request" in text


def test_doubts_and_corrections_are_printed_without_the_operator_s_hints():
    hint = attempt("kit", findings=("Nothing is picked. Come back to this form.",))
    made = sweep(3)
    warned = {
        "warnings": ("detector.r1: It is at the noise floor. Raise the power.",),
        "conditions": ("The flange is flat.",),
    }
    made = (
        made[0].model_copy(update={"result": made[0].result.model_copy(update=warned)}),
        *made[1:],
    )
    text = text_of(record(made_up_run(made, more=[*troubled(), hint])))
    for words in (
        *("The ratio is 3 dB from its neighbours. Reason given: Seen twice.", "doubt at 1 point"),
        *("10 mW was corrected to 1 mW", "It is at the noise floor.", "The flange is flat."),
    ):
        assert words in text
    assert re.findall(r"([\d.]+) GHz [\d.]+ ± [\d.]+ 2.00§", text) == ["8.221"]
    for words in ("Look at", "Come back", "Raise the", "detector.r1"):
        assert words not in text


def test_typed_work_has_no_two_point_plot_and_is_called_typed_once():
    few = tuned().tuning.model_copy(update={"trace": ((0.0, 1.0), (1.0, 60.0))})
    typed = reading().model_copy(update={"instrument": "Typed by the technician", "role": "dial"})
    step = tuned().model_copy(update={"tuning": few, "readings": (typed,)})
    text = text_of(record(made_up_run(more=[step])))
    assert "Null depth / dB" not in text
    assert "dial — typed by the technician" in text


@pytest.mark.parametrize("remarks", range(6, 20, 3))
def test_the_last_page_is_never_nearly_empty(remarks):
    made = point(efficiency=efficiency())
    notes = tuple(f"Note {'abcdefghijklmnopqrstuvwxyz'[n]}." for n in range(remarks))
    made = made.model_copy(update={"result": made.result.model_copy(update={"notes": notes})})
    assert "Standards and traceability" in pages(render(record(made_up_run((made,)))).pdf)[-1]


def witnessed(step, averaging, air, **fields):
    state = InstrumentState(
        identity="Maker,E4418B at GPIB0::13::INSTR",
        settings={"Averaging": averaging},
        factor=SensorFactor(),
    )
    ambient = air and Ambient(
        time=START, temperature_c=air[0], humidity_percent=air[1], instrument="1620A"
    )
    return attempt(step, instruments={"meter": state}, ambient=ambient, **fields)


def test_settings_and_the_thermometer_reach_the_pages_and_the_dcc():
    more = [witnessed("a", "4", (22.5, 40)), witnessed("b", "16", (24.0, 44))]
    more.append(witnessed("c", "16", None, ambient_fault="It did not answer. Check its cable."))
    made = render(record(made_up_run(item={"temperature": ""}, more=more)))
    first, *rest = pages(made.pdf)
    assert "Temperature 22.5 °C to 24.0 °C Relative humidity 45 %" in first
    for text in (" ".join(rest), made.dcc.decode()):
        assert "Meter (Maker, E4418B): Averaging 4, then 16. Nothing says whether" in text
        assert "24.0 °C and 40 % to 44 % relative humidity during part of" in text
        assert "cable" not in text


def test_indications_keep_their_last_zero():
    def indicated(hertz, watts):
        made = point(frequency_hz=hertz)
        given = (Given(label="Indication", value=watts, unit="W"),)
        return made.model_copy(update={"result": made.result.model_copy(update={"givens": given})})

    points = (indicated(1e9, 30.4), indicated(2e9, 30.39), indicated(3e9, 101.2))
    assert re.search("30.40 W .* 30.39 W .* 101.2 W", text_of(record(made_up_run(points))))


def test_a_term_below_the_last_digit_is_not_printed_as_zero():
    tiny = BudgetLine(source="Noise", limit=2e-6, standard_uncertainty=1e-6, distribution="type A")
    made = efficiency().model_copy(update={"budget": (*efficiency().budget, tiny)})
    text = text_of(record(made_up_run((point(efficiency=made),))))
    assert "Noise type A < 0.00001 < 0.00001" in text
