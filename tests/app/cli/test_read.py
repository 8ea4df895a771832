"""Ordinary files, each with the result that its maker meant."""

import json
import re
from pathlib import Path

import pytest

from app.cli.main import main

FILES = Path(__file__).parents[2] / "samples" / "files"
KEYS = {
    "f": "frequency_hz",
    "K": "calibration_factor",
    "eta": "efficiency",
    "u": "standard_uncertainty",
    "rho": "reflection",
    "phase": "phase_deg",
    "u_rho": "reflection_uncertainty",
}
TWO_FACTORS = {"f": [1e9, 2e9], "K": [0.985, 0.979]}
TRACE = {"f": [3e9, 4e9], "rho": [0.05, 0.1]}
LOAD = {"f": [3e9, 4e9], "rho": [0.05, 0.0223607], "phase": [36.8699, 153.4349]}
MOUNT = {"f": [1e9, 2e9], "eta": [0.981, 0.976], "rho": [0.021, 0.033], "phase": [-95.1, 120.4]}
READ = {
    "port-impedance-comment.s1p": ({"f": [1e9, 2e9], "rho": [0.2, 0.2], "phase": [0, 0]}, "75 Ω"),
    "temperature-as-phase.csv": (TWO_FACTORS | {"rho": [0.02, 0.03]}, "column 4"),
    "unit-column.csv": ({"f": [50e6, 500e6, 1e9, 2e9], "K": [1, 0.992, 0.985, 0.979]}, ""),
    "expanded-u-ignored.csv": (TWO_FACTORS | {"u": [0.0044325, 0.004895]}, "Std error"),
    "mixed-marks-vswr.csv": (TWO_FACTORS | {"rho": [0.005964, 0.017199]}, ""),
    "ref-in-uncertainty.csv": (
        {"f": [50e6, 1e9], "K": [1, 0.985], "u": [None, 0.0044325]},
        "line 2",
    ),
    "footer-conditions.csv": (TWO_FACTORS, "Ambient temperature"),
    "side-by-side.csv": ({"f": [1e9, 2e9, 3e9, 4e9], "K": [0.985, 0.979, 0.97, 0.964]}, "joined"),
    "meter-units.txt": ({"f": [50e6, 2e9], "K": [1, 0.985]}, "reference factor, 100 %"),
    "two-traces.csv": (TRACE, "line 8 is not used"),
    "load.sdatcv": (LOAD | {"u_rho": [0.002, 0.002]}, "real and the imaginary"),
    "load.cti": (LOAD, ""),
    "sensor.json": (TWO_FACTORS | {"rho": [0.02, 0.03]}, ""),
    "complex-reference.s1p": ({"f": [100e6], "rho": [0.05], "phase": [36.8699]}, ""),
    "bare-r.s1p": ({"f": [1e9], "rho": [0.05], "phase": [36.8699]}, "missing after R"),
    "s11-deg.csv": (TRACE | {"phase": [-110, 45]}, ""),
    "units-in-comments.csv": (TRACE | {"f": [100e6, 200e6]}, ""),
}
READ_WITH_K = {
    "two-table-report.asc": MOUNT | {"u": [0.0015, 0.0016], "u_rho": [0.002, 0.002]},
    "plus-minus.csv": TWO_FACTORS | {"u": [0.0045, 0.005], "rho": [0.02, 0.031]},
    "gam-utot.eff": MOUNT | {"u": [0.00315, 0.00365]},
}
# The answers to these are given in tests/widgets/importing.
ASKED = {
    "correction-factor.csv": "multiply the meter's indication",
    "s21-as-reflection.csv": "transmission",
    "db-factor-median-zero.csv": "a gain or a loss",
    "coupler-sheet.csv": r"Which is to be used.*In.*Out.*Cpl",
    "bracket-pairs.dat": "hold the reflection",
    "coupler-thru.s2p": "S11.*S22",
}
NIST = Path(__file__).parents[4] / "shared" / "outside" / "nist-reports"


def read(capsys, path, *options):
    assert main(["read", str(path), "--json", *options]) == 0
    return json.loads(capsys.readouterr().out)


def refusal(capsys, path):
    assert main(["read", str(path), "--json"]) == 2
    output = capsys.readouterr()
    assert (output.out, output.err.startswith(path.name)) == ("", True)
    return output.err


def assert_points(points, expected):
    for short, key in KEYS.items():
        wanted = expected.get(short, [None] * len(points))
        tolerance = 1e-4 if short == "phase" else 1e-6
        assert [point[key] for point in points] == pytest.approx(wanted, abs=tolerance), key


def assert_only_k_is_asked(capsys, path):
    question = refusal(capsys, path)
    assert (question.count("?"), "coverage factor k" in question) == (1, True)


@pytest.mark.parametrize("name", READ)
def test_a_file_is_read_without_a_question(capsys, name):
    found, (expected, warning) = read(capsys, FILES / name), READ[name]
    assert_points(found["points"], expected)
    assert warning in " ".join(found["warnings"]) if warning else not found["warnings"]


@pytest.mark.parametrize("name", READ_WITH_K)
def test_a_file_is_read_once_k_is_given(capsys, name):
    assert_only_k_is_asked(capsys, FILES / name)
    assert_points(read(capsys, FILES / name, "--k", "2")["points"], READ_WITH_K[name])


@pytest.mark.parametrize("name", ASKED)
def test_a_question_is_exit_status_2(capsys, name):
    assert re.search(ASKED[name], refusal(capsys, FILES / name))


def test_a_stated_k_is_not_overruled(capsys):
    found = read(capsys, FILES / "ref-in-uncertainty.csv", "--k", "1")
    assert found["points"][1]["standard_uncertainty"] == pytest.approx(0.0044325)


def test_the_plain_output_is_a_table(capsys):
    assert main(["read", str(FILES / "footer-conditions.csv")]) == 0
    lines = [line.split() for line in capsys.readouterr().out.splitlines()]
    assert lines[:2] == [["Frequency", "Calibration", "factor"], ["1", "GHz", "0.985"]]
    assert lines[-1][0] == "Warning:"


@pytest.mark.skipif(not NIST.is_dir(), reason="NIST's reports are not in the repository")
@pytest.mark.parametrize(
    ("name", "count", "last"),
    [
        ("700083.ASC", 7, (1e9, 0.9933, 0.0029, 0.0102, 143.24, 0.0036)),
        ("700196.asc", 23, (12.4e9, 0.9815, 0.0108, 0.1673, -9.42, 0.0047)),
        ("CTNP13_sm_112907.txt", 86, (18e9, 0.9533, 0.00517, 0.0404, -109.45, 0.00746)),
    ],
)
def test_real_reports_give_the_figures_printed_in_them(capsys, name, count, last):
    assert_only_k_is_asked(capsys, NIST / name)
    points = read(capsys, NIST / name, "--k", "2")["points"]
    f, eta, expanded, rho, phase, expanded_rho = last
    expected = {"f": [f], "eta": [eta], "rho": [rho], "phase": [phase]}
    assert_points(points[-1:], expected | {"u": [expanded / 2], "u_rho": [expanded_rho / 2]})
    assert len(points) == count
