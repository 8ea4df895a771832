import json

import pytest

from app.cli.main import main
from tests.support.worksheets import EXAMPLES, SAMPLES

PAPER = str(SAMPLES / "paper-cascade-100-W.toml")


def test_one_worksheet_prints_one_object(capsys):
    assert main(["compute", PAPER, "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    power = printed["results"]["load_power"]
    assert (printed["method"], printed["warnings"], power["unit"]) == ("cascade-power", [], "W")
    figures = ("value", "limit", "standard_uncertainty", "expanded_uncertainty", "coverage_factor")
    assert [power[key] for key in figures] == pytest.approx(
        [100, 0.853, 0.214, 0.42, 1.96], rel=0.005
    )
    assert power["monte_carlo"]["interval"] == pytest.approx([99.59, 100.41], abs=0.01)
    standard = next(line for line in power["budget"] if line["source"] == "Standard's efficiency")
    assert (standard["limit"], standard["standard_uncertainty"]) == pytest.approx(
        (0.2, 0.115), rel=0.005
    )


def test_several_print_a_list_and_a_pattern_is_expanded(capsys):
    assert main(["compute", PAPER, str(EXAMPLES / "c*.toml"), "--json", "--trials", "0"]) == 0
    methods = [result["method"] for result in json.loads(capsys.readouterr().out)]
    assert methods == ["cascade-power", "cascade-coupling", "cascade-power"]


def test_the_text_has_the_result_the_budget_and_the_warnings(capsys):
    assert main(["compute", PAPER, str(SAMPLES / "cascade-phases-unknown.toml")]) == 0
    printed = capsys.readouterr().out
    for words in (
        "(100.00 ± 0.42) W",
        "Standard's efficiency",
        "does not validate",
        "limits.reading",
    ):
        assert words in printed


def test_bad_input_names_every_bad_file_and_prints_no_result(tmp_path, capsys):
    text = (SAMPLES / "mount-exact.toml").read_text(encoding="utf-8")
    (tmp_path / "bad.toml").write_text(text.replace("difference", "diference"))
    assert main(["compute", PAPER, str(tmp_path / "bad.toml"), str(tmp_path / "absent.toml")]) == 2
    printed = capsys.readouterr()
    assert not printed.out
    assert (
        'bad.toml: detector.diference: There is no such key. Did you mean "difference"?'
        in printed.err
    )
    assert "absent.toml does not exist" in printed.err


def test_the_pdf_states_the_result(tmp_path):
    from pypdf import PdfReader

    pdf, dcc = tmp_path / "out.pdf", tmp_path / "out.xml"
    assert main(["compute", PAPER, "--pdf", str(pdf), "--dcc", str(dcc)]) == 0
    assert "100.00" in "".join(page.extract_text() for page in PdfReader(pdf).pages)
    assert "digitalCalibrationCertificate" in dcc.read_text(encoding="utf-8")
