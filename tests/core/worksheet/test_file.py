import json
import shutil

import pytest

from core import InputError, read_worksheet
from core.quantities.reflection import parse_reflection
from core.worksheet.file import worksheet_text
from tests.support.worksheets import EXAMPLES, SAMPLES, quick, sample

PORTS = {"forward": 2, "reflected": 3, "generator": 1, "load": 4}


@pytest.fixture
def saved(tmp_path):
    def save(name, changes):
        path = tmp_path / "sheet.toml"
        path.write_text(worksheet_text(sample(name, changes)), encoding="utf-8")
        return path

    shutil.copy(SAMPLES / "coupler.s4p", tmp_path)
    (tmp_path / "load.s1p").write_text("# GHz S MA R 75\n9.2 0.1 10\n9.4 0.1 30\n")
    return save


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_any_encoding_and_line_end(tmp_path, encoding):
    text = (EXAMPLES / "cascade-power.toml").read_text(encoding="utf-8").replace("uW", "µW")
    path = tmp_path / "sheet.toml"
    path.write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert quick(read_worksheet(path)) == quick(sample("cascade-power"))


def test_a_reflection_comes_from_a_file_with_its_limit(saved):
    changes = {"gamma.load": {"file": "load.s1p", "limit": 0.002}, "impedance": "75 ohm"}
    load = read_worksheet(saved("cascade-power", changes))["gamma"]["load"]
    assert parse_reflection(load["value"]).value == pytest.approx(
        parse_reflection("0.1 @ 20").value
    )
    assert load["limit"] == 0.002


def test_a_doubt_about_a_file_stays_with_the_worksheet(saved):
    worksheet = read_worksheet(saved("cascade-power", {"gamma.load": {"file": "load.s1p"}}))
    assert any("converted" in warning for warning in quick(worksheet).warnings)


def test_a_generator_comes_from_a_units_file(saved, tmp_path):
    rows = "9.3 0 0 0.9 0 0.1 0\n0.9 0 0.05 0 0.002 0\n0.1 0 0.002 0 0 0\n"
    (tmp_path / "unit.s3p").write_text(f"# GHz S RI R 50\n{rows}")
    unit = {"file": "unit.s3p", "ports": {"input": 1, "output": 2, "sidearm": 3}}
    found = quick(read_worksheet(saved("cascade-power", {"gamma.generator": unit})))
    typed = quick(sample("cascade-power", {"gamma.generator": "0.032 @ 0"}))
    assert found.headline.value == pytest.approx(typed.headline.value, rel=1e-12)


def test_a_coupler_comes_from_two_port_files(saved, tmp_path):
    whole = sample("net-power-s-parameters")
    files = []
    for a, b in ("12", "13", "14", "23", "24", "34"):
        terms = (
            parse_reflection(whole["system"][f"s{t}"]).value for t in (a + a, b + a, a + b, b + b)
        )
        row = " ".join(f"{term.real!r} {term.imag!r}" for term in terms)
        (tmp_path / f"{a}{b}.s2p").write_text(f"# GHz S RI R 50\n2.4 {row}\n")
        files.append({"file": f"{a}{b}.s2p", "ports": [int(a), int(b)]})
    system = {"files": files, "ports": dict(zip(PORTS, (1, 2, 3, 4), strict=True))}
    found = quick(read_worksheet(saved("net-power-s-parameters", {"system": system})))
    assert found.headline.value == pytest.approx(quick(whole).headline.value)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"system": {"file": "coupler.s4p"}}, "system.ports: .* name each one"),
        ({"system": {"file": "coupler.s4p", "ports": PORTS | {"load": 1}}}, "system.ports: "),
        ({"system": {"file": "absent.s4p", "ports": PORTS}}, "system: .* does not exist"),
        ({"gamma.load": {"file": "coupler.s4p"}}, "gamma.load: .* one-port"),
        ({"gamma.load": {"file": "load.s1p"}}, "gamma.load: load.s1p: .* outside the file"),
    ],
)
def test_an_error_names_the_file_and_the_field(saved, changes, message):
    with pytest.raises(InputError, match=f"^sheet.toml: {message}"):
        read_worksheet(saved("net-power-s-parameters", changes))


def test_swapped_meter_ports_are_refused(saved):
    system = {"file": "coupler.s4p", "ports": PORTS | {"forward": 3, "reflected": 2}}
    with pytest.raises(InputError, match="port mapping"):
        quick(read_worksheet(saved("net-power-s-parameters", {"system": system})))


def test_bad_toml_shows_its_line(tmp_path):
    (tmp_path / "sheet.toml").write_text('method = "net-power"\nfrequency = 2.4 GHz\n')
    with pytest.raises(InputError, match=r"^sheet.toml: .*line 2.*frequency = 2.4 GHz"):
        read_worksheet(tmp_path / "sheet.toml")


def test_a_toml_date_becomes_text(tmp_path):
    (tmp_path / "sheet.toml").write_text("[item]\ndue = 2028-03-31\n")
    assert json.dumps(read_worksheet(tmp_path / "sheet.toml")) == '{"item": {"due": "2028-03-31"}}'


def test_a_coupler_from_three_files_needs_its_assumptions_stated(tmp_path):
    path = (
        shutil.copytree(SAMPLES.parent / "files", tmp_path / "files") / "coupler-three-files.toml"
    )
    with pytest.raises(InputError, match="symmetric = true and isolated = true"):
        read_worksheet(path)
    path.write_text(
        path.read_text().replace("files =", "symmetric = true\nisolated = true\nfiles =")
    )
    result = quick(read_worksheet(path))
    powers = [result.results[f"{name}_power"].value for name in ("net", "incident", "reflected")]
    assert powers == pytest.approx([86.241e-3, 90.241e-3, 4.000e-3], abs=1e-6)
    assert all(f"assumed to be {word}" in " ".join(result.warnings) for word in ("sym", "iso"))


def test_a_files_own_uncertainty_is_the_reflections_limit(saved, tmp_path):
    shutil.copy(SAMPLES.parent / "files" / "load.sdatcv", tmp_path)
    path = saved("cascade-power", {"gamma.load": {"file": "load.sdatcv"}, "frequency": "3 GHz"})
    load = read_worksheet(path)["gamma"]["load"]
    assert parse_reflection(load["value"]).value == pytest.approx(0.04 + 0.03j)
    assert load["limit"] == "0.002 (k = 1)"


@pytest.mark.parametrize(
    ("typed", "mangled"),
    [
        (" = ", "\u00a0=\u202f"),
        ("\n[", "\n\u200b["),
        ('"exact"', '"EXACT"'),
        ('"exact"', "“exact”"),
        ('"mount-efficiency"', '"Mount Efficiency"'),
        ("frequency =", "Frequency ="),
    ],
)
def test_what_an_editor_or_a_habit_changes_means_the_same(tmp_path, typed, mangled):
    text = (SAMPLES / "mount-exact.toml").read_text(encoding="utf-8")
    assert typed in text
    (tmp_path / "sheet.toml").write_text(text.replace(typed, mangled), encoding="utf-8")
    assert read_worksheet(tmp_path / "sheet.toml") == read_worksheet(SAMPLES / "mount-exact.toml")


def test_a_choice_in_capitals_is_understood_without_a_file():
    changed = sample("net-power-self-calibration", {"meter": "Dual Channel"})
    assert quick(changed) == quick(changed | {"meter": "dual-channel"})


def test_a_windows_path_needs_no_doubled_backslash(saved, tmp_path):
    (tmp_path / "data").mkdir()
    shutil.copy(tmp_path / "load.s1p", tmp_path / "data" / "term.s1p")
    path = saved("cascade-power", {"gamma.load": {"file": "data/term.s1p"}})
    expected = read_worksheet(path)
    path.write_text(path.read_text(encoding="utf-8").replace("data/", "data\\"), encoding="utf-8")
    assert read_worksheet(path) == expected


def test_a_reflection_comes_from_an_analysers_table(saved):
    def load(name):
        path = SAMPLES.parent / "files" / name
        changes = {"gamma.load": {"file": str(path)}, "frequency": "4 GHz"}
        return read_worksheet(saved("cascade-power", changes))["gamma"]["load"]["value"]

    assert parse_reflection(load("s11-deg.csv")).value == pytest.approx(0.1 * 1j**0.5)
    assert parse_reflection(load("two-traces.csv")).has_phase is False
    with pytest.raises(InputError, match=r"gamma\.load: .* holds no reflection"):
        load("s21-as-reflection.csv")
