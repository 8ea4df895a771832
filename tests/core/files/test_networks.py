from pathlib import Path

import numpy as np
import pytest

from core.errors import InputError
from core.files.networks import parse_networks, read_network
from core.files.touchstone.assemble import UnmeasuredError, assemble
from core.files.touchstone.network import Touchstone

FILES = Path(__file__).parents[2] / "samples" / "files"
CITI = (FILES / "load.cti").read_text()
SDATCV = (FILES / "load.sdatcv").read_text()
LOAD = [0.04 + 0.03j, -0.02 + 0.01j]


def parsed(text, name="a"):
    (network,) = parse_networks(text, name)
    return network


def test_impedances_that_change_with_frequency_are_honoured():
    """A matched port is a load of the port's own impedance, whichever waves are meant."""
    rows = "1 0 0\n! Gamma ! 0 21\n! Port Impedance 100 0\n2 0 0\n! Port Impedance 40 -10\n"
    network = parsed("!Data is not renormalized\n# GHz S MA\n" + rows)
    np.testing.assert_allclose(network.s.ravel(), [1 / 3, (-10 - 10j) / (90 - 10j)])
    assert "40 to 100 Ω" in network.warnings[0]


@pytest.mark.parametrize("comment", ["25 0 100 0", "25 0\n!   100 0", "25 0 0 0\n! 0 0 100 0"])
def test_a_wire_between_unlike_ports_is_a_plain_through_on_the_bench(comment):
    network = parsed(f"# GHz S RI R 50\n1 .6 0 .8 0 .8 0 -.6 0\n! Port Impedance {comment}\n")
    np.testing.assert_allclose(network.s[0], [[0, 1], [1, 0]], atol=1e-12)


def test_an_impedance_in_the_heading_holds_for_every_row():
    network = parsed("! Port impedance: 75 Ohm\n# GHz S RI\n1 0 0\n2 0 0\n")
    np.testing.assert_allclose(network.s.ravel(), [0.2, 0.2])
    assert "not understood" in parsed("! Port impedance is 75\n# GHz S RI\n1 0 0\n").warnings[0]


@pytest.mark.parametrize("comment", ["Z0 = 75 Ohm", "Reference impedance: 75"])
def test_a_comment_that_contradicts_the_option_line_is_noted(comment):
    network = parsed(f"! {comment}\n# GHz S RI R 50\n1 0 0\n")
    assert (network.s.item(), "speaks of 75 Ω" in network.warnings[0]) == (0, True)
    assert parsed(network.text()).warnings == network.warnings
    assert "speaks" not in parsed(f"! {comment}\n# GHz S RI R 75\n1 0 0\n").warnings[-1]


def test_a_missing_reference_is_noted():
    assert "missing after R" in parsed("# GHz S RI R\n1 0 0\n").warnings[0]


@pytest.mark.parametrize(
    "text",
    [
        CITI,
        CITI.lower(),
        CITI.replace("VAR_LIST_BEGIN\n3e9\n4e9\nVAR_", "SEG_LIST_BEGIN\nSEG 3e9 4e9 2\nSEG_"),
        CITI.replace("S[1,1]", "S[2,2]"),
        CITI.replace("RI\n", "RI\nDATA S[2,1] RI\n") + "BEGIN\n.9,0\n.8,0\nEND\n",
        SDATCV,
        SDATCV.replace("Ports", "% exported\nPorts"),
    ],
)
def test_citifile_and_sdatcv(text):
    network = parsed(text)
    assert network.frequencies_hz.tolist() == [3e9, 4e9]
    np.testing.assert_allclose(network.s.ravel(), LOAD)


def test_two_ports_keep_their_directions():
    names = ["S[1,1]", "S[2,1]", "S[1,2]", "S[2,2]"]
    citi = "CITIFILE A.01.00\nVAR Freq MAG 1\n" + "".join(f"DATA {n} MAGANGLE\n" for n in names)
    citi += "VAR_LIST_BEGIN\n1e9\nVAR_LIST_END\n" + "".join(f"BEGIN\n.{n},0\nEND\n" for n in "1234")
    sdatcv = "SDATCV\nPorts\n1\t2\nZr[1]re\tZr[1]im\tZr[2]re\tZr[2]im\n50\t0\t50\t0\nFreq\t"
    sdatcv += "\t".join(f"{n}re\t{n}im" for n in names) + "\n1e9\t.1\t0\t.2\t0\t.3\t0\t.4\t0\n"
    for text in (citi, sdatcv):
        np.testing.assert_allclose(parsed(text).s[0], [[0.1, 0.3], [0.2, 0.4]])


def test_a_calibration_kits_uncertainty_is_divided_by_its_coverage_factor():
    text = CITI.replace("RI\n", "RI\nDATA U[1,1] MAG\n#PNA COVERAGEFACTOR 2\n")
    assert parsed(text + "BEGIN\n.004\n.006\nEND\n").uncertainty.tolist() == [0.002, 0.003]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("# GHz S RI\n1 0 0\n! Port Impedance 0 300\n", "line 2: The port impedance"),
        ("# GHz RI\n1 0 0\n!Port Impedance 60 0\n2 0 0\n!Port Impedance 70 0\n3 0 0\n", "each"),
        (CITI.replace("S[1,1]", "S[2,1]"), r"S\[2,1\], and no reflection"),
        (CITI.replace("-0.02,0.01\n", ""), "does not hold the data"),
        (CITI[: CITI.rindex("END")], "cut off"),
        (CITI.replace("FREQ", "POWER"), "not a sweep of frequency"),
        (SDATCV[:-8], "line 8"),
    ],
)
def test_a_bad_network_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        parsed(text)


@pytest.mark.parametrize(
    ("name", "content", "called"),
    [
        ("a.sdatb", b"\x00\x01", "METAS"),
        ("a.txt", b"VAR n=1\nBEGIN ACDATA\n# GHz S RI R 50\n% F n11x n11y\n1 0 0\nEND\n", "MDIF"),
        ("a.xls", b"<html><table>", "web page"),
        ("a", b"%PDF-1.7", "PDF"),
    ],
)
def test_a_format_that_is_not_read_is_named(tmp_path, name, content, called):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=f"{called}.*not read"):
        read_network(tmp_path / name)


def test_a_symmetric_coupler_is_completed_whatever_its_port_numbers():
    """The main line is 3 to 1; port 4 couples to 3, and port 2 to 1."""
    main, coupled, leak = 0.9j, 0.1, 0.002j
    truth = np.array(
        [
            [0, coupled, main, leak],
            [coupled, 0, leak, 0],
            [main, leak, 0, coupled],
            [leak, 0, coupled, 0],
        ]
    )
    files = [
        (Touchstone("a", np.array([1e9]), truth[np.ix_([2, b - 1], [2, b - 1])][None]), (3, b))
        for b in (4, 1, 2)
    ]
    coupler = assemble(files, "coupler", symmetric=True, isolated=True)
    np.testing.assert_allclose(coupler.s[0], truth)
    assert ["symmetric" in coupler.warnings[0], "2–4" in coupler.warnings[1]] == [True, True]
    with pytest.raises(UnmeasuredError) as refusal:
        assemble(files, "coupler", isolated=True)
    assert refusal.value.assumptions == ("symmetric", "isolated")
    with pytest.raises(UnmeasuredError) as refusal:
        assemble(files[::2], "no main line", symmetric=True, isolated=True)
    assert refusal.value.assumptions == ()
