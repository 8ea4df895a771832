import json
import subprocess
import sys

import pytest
from pypdf import PdfReader

from app.cli.main import main
from core.methods.registry import NAMES


@pytest.mark.parametrize("name", NAMES)
def test_each_method_reaches_a_marked_pdf_with_the_truth_inside_its_limit(name, tmp_path, capsys):
    pdf = tmp_path / "demo.pdf"
    assert main(["demo", name, "--seed", "7", "--json", "--pdf", str(pdf)]) == 0
    report = json.loads(capsys.readouterr().out)
    key, figure = next(iter(report["results"].items()))
    assert report["method"] == name
    assert 0 < abs(figure["value"] - report["truth"][key]) <= figure["limit"]
    assert all("SIMULATED" in page.extract_text() for page in PdfReader(pdf).pages)


def test_a_seed_repeats_a_run_and_another_gives_another(capsys):
    def printed(seed):
        main(["demo", "net-power", "--seed", seed])
        return capsys.readouterr().out.split("\n", 1)[1]

    assert printed("1") == printed("1") != printed("2")


def test_it_loads_no_qt_and_stores_nothing(home, tmp_path):
    script = (
        "import sys; from app.cli.main import main\n"
        "status = main(['demo', 'net-power', '--pdf', sys.argv[1]])\n"
        "sys.exit(status or 'PySide6' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script, tmp_path / "demo.pdf"], check=True)
    assert not list(home.glob("*.sqlite3"))
