import itertools
import pickle
import re
from pathlib import Path

import numpy as np
import pytest

from core.errors import InputError
from core.files.touchstone.assemble import assemble
from core.files.touchstone.read import parse_touchstone, read_touchstone
from tests.support.touchstone import file_text, planted, rows

F = [8.2e9, 8.3e9, 8.4e9, 8.5e9]
S = planted(2, F)
CLEAN = file_text(F, S)
ROWS = rows(F, S)
OPTIONS = "# GHz S RI R 50"
OUTSIDE = Path(__file__).parents[4] / "shared" / "outside" / "touchstone"


def lines(*parts):
    return "\n".join(parts) + "\n"


def version_2(order, s=S, count=4):
    head = ("[Version] 2.0", OPTIONS, "[Number of Ports] 2", f"[Number of Frequencies] {count}")
    order = f"[Two-Port Data Order] {order}" if order else ""
    return lines(*head, order, "[Network Data]", *rows(F, s), "[End]")


SPELLINGS = {
    "options in another order": lines("# MHz MA S R 50", *rows(F, S, "MA", 1e6)),
    "no S": lines("#hz db r 50.0", *rows(F, S, "DB", 1)),
    "R=50": CLEAN.replace("R 50", "R=50 ohm"),
    "simulator's comments": lines("! Gamma is next", OPTIONS, "! Port impedance 50", *ROWS),
    "comments after data": CLEAN.replace("\n", " ! 1 2 3\n"),
    "decimal commas": CLEAN.replace(".", ","),
    "commas between": CLEAN.replace(" ", ","),
    "semicolons": CLEAN.replace(" ", ";").replace(".", ","),
    "tabs and old line ends": CLEAN.replace(" ", "\t").replace("\n", "\r"),
    "typographic minus": CLEAN.replace("-", "\u2212").replace(" ", "\u00a0"),
    "Fortran exponents": CLEAN.replace("e", "D"),
    "no last line end": CLEAN.rstrip(),
    "descending": lines(OPTIONS, *reversed(ROWS)),
    "overlapping segments": lines(OPTIONS, ROWS[0], ROWS[2], ROWS[1], ROWS[2], ROWS[3]),
    "noise block": CLEAN + "8.2 0.9 0.1 130 0.11\n8.6 0.9 0.1 130 0.11\n",
    "21_12": version_2("21_12"),
    "S21_S12": version_2("S21_S12"),
    "S12_S21": version_2("S12_S21", S.transpose(0, 2, 1)),
    "version 2 noise": version_2("21_12").replace("[End]", "[Noise Data]\n8.2 1 .1 9 5\n[End]"),
    "information": version_2("21_12").replace(
        "[Network", "[Begin Information]\n[Any] thing\n1 2\n[End Information]\n[Network"
    ),
}


@pytest.mark.parametrize("name", ["part.S2P", "part.txt"])
@pytest.mark.parametrize("spelling", SPELLINGS)
def test_an_ordinary_file_reads_as_the_clean_one(spelling, name):
    network = parse_touchstone(SPELLINGS[spelling], name)
    assert network.frequencies_hz.tolist() == F
    np.testing.assert_allclose(network.s, S, atol=1e-10)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_encodings(tmp_path, encoding):
    (tmp_path / "a.s2p").write_bytes(f"! 23 °C\r\n{CLEAN}".encode(encoding))
    np.testing.assert_allclose(read_touchstone(tmp_path / "a.s2p").s, S, atol=1e-10)


@pytest.mark.parametrize("ports", [1, 2, 3, 4])
def test_stored_text_reads_back_exactly_under_any_name(ports):
    text = file_text(F, planted(ports, F), "DB").replace("R 50", "R 75")
    network = parse_touchstone(text, "unnamed")
    again = parse_touchstone(network.text(), "other.s9p")
    assert np.array_equal(again.s, network.s)
    assert again.frequencies_hz.tolist() == F
    assert "75 Ω" in again.warnings[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no data"),
        (OPTIONS, "no data"),
        (lines(*ROWS), "line 1.*option line"),
        (CLEAN.replace("RI", "XY"), 'line 1: "xy"'),
        (CLEAN.replace("RI", "RI MA"), "line 1"),
        (CLEAN.replace("R 50", "R 0"), "line 1.*impedance"),
        (CLEAN.replace(ROWS[1].split()[3], "NaN"), 'line 3: "nan"'),
        (CLEAN.replace(ROWS[1].split()[3], "9.91e37"), "line 3.*too large"),
        (CLEAN.replace(ROWS[1].split()[3], ""), "line 3.*9 numbers"),
        (CLEAN[:-30], "line 5.*cut off"),
        (CLEAN[:-5], "line 5.*cut off"),
        (lines(OPTIONS, *ROWS[:0:-1], " ".join(ROWS[0].split()[:5])), "line 5.*cut off"),
        (CLEAN + ROWS[0].replace("8.2", "8.5", 1), "line 6.*repeated from line 5"),
        (CLEAN + "# MHz S RI R 50", "line 6.*second option line"),
        (lines(OPTIONS, *rows(F, S, unit_hz=1)), "line 2: In GHz.*in Hz"),
        (file_text(F, S, "DB").replace("DB", "MA"), "line 2.*negative"),
        (file_text(F[:3], planted(1, F[:3])), "line 2.*2-port"),
        (file_text(F, planted(4, F)), "line 3.*2-port"),
        (version_2(""), "whether S21 or S12"),
        (version_2("21_12", count=5), "announces 5"),
        (version_2("21_12") + ROWS[0], "after"),
    ],
)
def test_a_bad_file_is_refused_by_its_line(text, message):
    with pytest.raises(InputError, match=rf"^a\.s2p.*{message}"):
        parse_touchstone(text, "a.s2p")


def test_a_pickle_is_not_loaded(tmp_path):
    class MakesFolder:
        def __reduce__(self):
            return Path.mkdir, (tmp_path / "made",)

    for protocol in (0, 4):
        (tmp_path / "a.s2p").write_bytes(pickle.dumps(MakesFolder(), protocol))
        with pytest.raises(InputError):
            read_touchstone(tmp_path / "a.s2p")
    assert not (tmp_path / "made").exists()


def test_too_many_points(monkeypatch):
    monkeypatch.setattr("core.files.touchstone.scan.MOST_POINTS", 3)
    with pytest.raises(InputError, match="more than 3 points"):
        parse_touchstone(CLEAN, "a.s2p")


@pytest.mark.parametrize(
    ("text", "reflection"),
    [
        ("# GHz S RI R 75\n1 0 0\n", 0.2),
        ("# GHz S RI R 75\n1 1 0\n", 1),
        ("# GHz S RI R 1\n1 0.2 0\n", 0.2),
        ("# GHz Z RI R 50\n1 1.5 0\n", 0.2),
        ("# GHz Y RI R 50\n1 1.5 0\n", -0.2),
        ("[Version] 2.0\n# GHz Z RI R 50\n[Number of Ports] 1\n[Network Data]\n1 75 0\n", 0.2),
        ("# GHz S DB R 50\n1 -inf 0\n", 0),
    ],
)
def test_other_references_and_parameters(text, reflection):
    assert parse_touchstone(text, "a.s1p").at(1e9)[0, 0] == pytest.approx(reflection, abs=1e-9)


def test_a_75_ohm_bench_keeps_its_reference():
    network = parse_touchstone("# GHz S RI R 75\n1 0.1 0\n", "a.s1p", reference_ohm=75)
    assert (network.at(1e9)[0, 0], network.warnings) == (0.1, ())


def test_a_junction_of_50_and_75_ohm_lines_is_a_through_at_50_ohm():
    through = 0.96**0.5
    text = version_2("21_12", np.array([[[0.2, through], [through, -0.2]]] * 4))
    network = parse_touchstone(text.replace("[Network", "[Reference] 50\n75\n[Network"), "a.ts")
    np.testing.assert_allclose(network.at(F[0]), [[0, 1], [1, 0]], atol=1e-10)


@pytest.mark.parametrize(("half", "order"), [("Lower", "124356"), ("Upper", "123456")])
def test_half_matrices(half, order):
    data = " ".join(f"0.{digit} 0" for digit in order)
    text = f"[Version] 2.0\n{OPTIONS}\n[Number of Ports] 3\n[Matrix Format] {half}\n1 {data}\n"
    expected = [[0.1, 0.2, 0.3], [0.2, 0.4, 0.5], [0.3, 0.5, 0.6]]
    assert parse_touchstone(text, "a.ts").s[0].real.tolist() == expected


def test_interpolation_follows_a_delay_round_the_circle():
    network = parse_touchstone(file_text(F, planted(2, F, 1.1e-9)), "a.s2p")
    for frequency in (8.225e9, 8.35e9, 8.49e9):
        expected = planted(2, [frequency], 1.1e-9)[0]
        np.testing.assert_allclose(network.at(frequency), expected, atol=1e-10)
        assert network.warnings_at(frequency) == ()


def test_sparse_points_warn_between_them_only():
    network = parse_touchstone("# GHz S MA\n1 0.5 170\n2 0.5 -70\n", "a.s1p")
    assert re.search(r"sparse.*S11 turns by 120°", network.warnings_at(1.5e9)[0])
    assert network.warnings_at(2e9) == ()
    assert network.sparse_intervals() == 1


@pytest.mark.parametrize("frequency", [8.1999e9, 8.5001e9])
def test_a_frequency_outside_the_file_is_refused(frequency):
    with pytest.raises(InputError, match=r"outside the file.*8\.2 GHz to 8\.5 GHz"):
        parse_touchstone(CLEAN, "a.s2p").at(frequency)


def test_gain_warns_and_is_refused_where_it_is_used():
    network = parse_touchstone("# GHz S MA\n1 1.01 0\n2 2 0\n", "a.s1p")
    assert "gain of 6.02 dB at 2 GHz" in network.warnings[0]
    assert network.at(1e9)[0, 0] == 1.01
    with pytest.raises(InputError, match="passive"):
        network.at(2e9)


def two_port_set(pairs):
    return [
        (parse_touchstone(file_text(F, planted(4, F)[:, at][:, :, at]), f"{a}{b}.s2p"), (a, b))
        for a, b in pairs
        for at in [[a - 1, b - 1]]
    ]


def test_a_coupler_from_two_port_files_on_different_points():
    measured = two_port_set([(1, 2), (3, 1), (1, 4), (2, 3), (4, 2)])
    other = [8.25e9, 8.45e9, 8.6e9]
    last = parse_touchstone(file_text(other, planted(4, other)[:, 2:, 2:]), "34.s2p")
    coupler = assemble([*measured, (last, (3, 4))], "coupler")
    assert coupler.frequencies_hz.tolist() == F[1:]
    np.testing.assert_allclose(coupler.s, planted(4, F[1:]), atol=1e-10)


def test_a_missing_doubled_or_reversed_pair_is_noticed():
    measured = two_port_set(itertools.combinations(range(1, 5), 2))
    with pytest.raises(InputError, match="ports 3–4"):
        assemble(measured[:-1], "coupler")
    with pytest.raises(InputError, match="both set"):
        assemble([*measured, measured[0]], "coupler")
    turned = assemble([(measured[0][0], (2, 1)), *measured[1:]], "coupler")
    assert "reflection of port 1" in turned.warnings[0]


@pytest.mark.skipif(not OUTSIDE.is_dir(), reason="the analysers' files are not in the repository")
@pytest.mark.parametrize(
    ("name", "frequency", "element", "decibels", "degrees"),
    [
        ("agilent_E5071B_75ohm.s4p", 500e6, (2, 0), -92.78039, 139.4612),
        ("edges_ambient_load.s1p", 40e6, (0, 0), -34.99082, -60.5611),
        ("minicircuits_EP2C_splitter.S3P", 10e6, (0, 1), -3.732846, -0.7123462),
        ("minicircuits_ZX10Q_hybrid_thinned.s4p", 14e6, (3, 0), -52.17936, 102.6546),
        ("nxp_BFU520_noise.s2p", 400e6, (1, 0), 23.83126, 120.57),
        ("rs_ZVZ429_mismatch.s1p", 40e9, (0, 0), -20.54334, 79.27256),
        ("skrf_bom.s2p", 1e9, (1, 0), 3.0103, 135),
    ],
)
def test_real_files_give_the_figures_printed_in_them(name, frequency, element, decibels, degrees):
    network = read_touchstone(OUTSIDE / name, reference_ohm=None)
    value = network.s[network.frequencies_hz.tolist().index(frequency)][element]
    assert 20 * np.log10(abs(value)) == pytest.approx(decibels, abs=1e-3)
    assert np.angle(value, deg=True) == pytest.approx(degrees, abs=1e-2)
