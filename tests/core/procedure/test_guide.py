import pytest

from core.errors import InputError
from core.procedure.guide import COAXIAL, half_wavelength_mm, overmoded


@pytest.mark.parametrize(
    ("guide", "cutoff_ghz"),
    [("WR-284", 2.078), ("WR-137", 4.301), ("WR-90", 6.557), ("WR-28", 21.077), ("WR-10", 59.014)],
)
def test_the_cut_offs_are_those_of_the_standard_tables(guide, cutoff_ghz):
    with pytest.raises(InputError, match="cut-off"):
        half_wavelength_mm(guide, 0.9995e9 * cutoff_ghz)
    assert half_wavelength_mm(guide, 1.0005e9 * cutoff_ghz) > 0
    assert not overmoded(guide, 1.99e9 * cutoff_ghz)
    assert "second mode" in overmoded(guide, 2.01e9 * cutoff_ghz)


def test_the_wavelength_is_longer_in_guide_than_in_air_line():
    assert half_wavelength_mm("WR-90", 10e9) == pytest.approx(39.707 / 2, abs=1e-3)
    assert half_wavelength_mm(COAXIAL, 10e9) == pytest.approx(29.979 / 2, abs=1e-3)


def test_an_unknown_size_is_refused():
    with pytest.raises(InputError, match="WR-90"):
        half_wavelength_mm("WR-91", 10e9)
