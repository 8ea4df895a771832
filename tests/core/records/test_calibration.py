import cmath
import math
from datetime import date

import pytest

from core.errors import InputError
from core.quantities.limit import parse_limit
from core.quantities.reflection import ReflectionKind, parse_reflection
from core.records.calibration import calibration_at, equipment_warnings
from core.records.equipment import CalibrationPoint, Equipment, Link
from core.records.equipment_check import check_equipment


def row(gigahertz, **fields):
    return CalibrationPoint(frequency_hz=gigahertz and gigahertz * 1e9, **fields)


def entry(*points, **fields):
    return Equipment(**{"id": "1", "kind": "standard", "name": "Mount"} | fields, points=points)


def reflection_between(low, high):
    found = calibration_at(entry(row(8, reflection=low), row(10, reflection=high)), 9e9)
    return parse_reflection(found.reflection), found.warnings


def test_a_factor_is_interpolated_and_takes_the_wider_limit():
    standard = entry(
        row(10, factor=0.94, factor_limit="0.9 % (k = 2)"),
        row(8, factor=0.98, factor_limit="0.8 %"),
    )
    found = calibration_at(standard, 8.5e9)
    assert found.factor == pytest.approx(0.97)
    # 0.8/√3 = 0.46 is more than 0.9/2.
    assert found.factor_limit == "0.8 %"
    assert calibration_at(standard, 10e9 + 1e-3).factor == 0.94


def test_an_unknown_limit_on_one_side_stays_unknown():
    standard = entry(row(8, factor=0.98, factor_limit="1 %"), row(10, factor=0.94))
    assert calibration_at(standard, 9e9).factor_limit == ""


@pytest.mark.parametrize(
    ("standard", "message"),
    [
        (entry(row(8, factor=0.9), row(9, factor=0.9)), "from 8 GHz to 9 GHz, and is not extra"),
        (entry(row(9.4, reflection="0.1")), "only at 9.4 GHz"),
        (entry(row(None, factor=0.9), max_frequency_hz=9e9), "ends at 9 GHz"),
        (entry(min_frequency_hz=12e9), "starts at 12 GHz"),
    ],
)
def test_nothing_is_extrapolated(standard, message):
    with pytest.raises(InputError, match=message):
        calibration_at(standard, 9.3e9)


def test_a_row_without_a_frequency_fills_the_gaps():
    general = row(None, factor_limit="1 %", reflection="<= 0.05")
    found = calibration_at(entry(general, row(8, factor=0.9), row(10, factor=0.8)), 9e9)
    assert (found.factor, found.factor_limit) == (pytest.approx(0.85), "1 %")
    assert found.reflection == "<= 0.05"
    assert calibration_at(entry(), 9e9).factor is None


def test_a_factor_that_the_meter_applied_is_not_applied_again_but_stays_uncertain():
    sensor = entry(row(None, factor=0.8, factor_limit="0.008 (k = 2)"), meter_applies_factor=True)
    found = calibration_at(sensor, 9e9)
    assert found.factor == 1
    assert parse_limit(found.factor_limit).standard_uncertainty(1) == pytest.approx(0.005)


def test_phase_is_interpolated_the_short_way_round_without_shrinking():
    found, warnings = reflection_between("0.1 @ 160", "0.1 @ -150")
    assert found.value == pytest.approx(cmath.rect(0.1, math.radians(185)))
    assert not warnings


def test_a_sparse_table_gives_up_the_phase_and_says_so():
    found, (warning,) = reflection_between("0.1 @ 0", "0.08 @ 170")
    assert (found.kind, found.magnitude) == (ReflectionKind.RING, 0.1)
    assert "too sparse" in warning


@pytest.mark.parametrize(
    ("low", "high", "kind", "size"),
    [
        ("0.1", "0.2 @ 5", ReflectionKind.RING, 0.15),
        ("<= 0.1", "<= 0.2", ReflectionKind.DISK, 0.2),
        ("0.1", "<= 0.2", ReflectionKind.RING, 0.2),
    ],
)
def test_magnitudes_gain_no_phase(low, high, kind, size):
    found, _ = reflection_between(low, high)
    assert (found.kind, found.magnitude) == (kind, pytest.approx(size))


def test_warnings():
    standard = entry(due=date(2025, 3, 1), serial="7")
    assert equipment_warnings(standard, date(2025, 3, 1)) == []
    assert "Mount (serial 7) is overdue" in equipment_warnings(standard, date(2025, 3, 2))[0]
    uncertified = entry(chain=(Link(name="Mount", run_id="a"),))
    assert "no certificate" in equipment_warnings(uncertified, date(2025, 3, 1))[0]


@pytest.mark.parametrize(
    ("faulty", "message"),
    [
        (entry(name=" "), "no name"),
        (entry(min_power_w=1.0, max_power_w=0.01), "lowest power"),
        (entry(max_power_w=1.0, damage_w=0.1), "damage level"),
        (entry(coupling_db=-20), "Give it as 20 dB"),
        (entry(reading_limit="0.1"), "Limit of a reading"),
        (entry(row(9, factor=97)), "At 9 GHz: a factor of 97"),
        (entry(row(9), row(9)), "two rows"),
        (entry(row(None, factor=0.9), row(9, factor=0.8)), "both for all frequencies and"),
        (entry(row(None, reflection="1.2")), "VSWR"),
        (entry(row(9, factor_limit="1.2")), 'add "%"'),
        (entry(row(9, factor_limit="1 mW")), "does not fit"),
    ],
)
def test_faulty_entries_are_refused(faulty, message):
    with pytest.raises(InputError, match=message):
        check_equipment(faulty)


@pytest.mark.parametrize(
    ("more", "percent"),
    [
        ({}, 0.1),
        ({"drift_limit": "0.3 %"}, 0.2),
        ({"substitution_limit": "0.3 %", "meter_applies_factor": True}, 0.2),
        # Sent from a mount's run before there was such a field: Engen's 0.5 % stands in.
        ({"certificate": "7", "chain": [{"name": "M", "certificate": "7", "run_id": "a"}]}, 0.3055),
        ({"certificate": "8", "chain": [{"name": "M", "certificate": "7", "run_id": "a"}]}, 0.1),
    ],
)
def test_drift_and_substitution_error_join_the_factors_uncertainty(more, percent):
    point = CalibrationPoint(factor=1.0, factor_limit="0.2 % (k = 2)")
    entry = Equipment(id="1", kind="standard", name="Mount", points=(point,), **more)
    limit = parse_limit(calibration_at(entry, 9e9).factor_limit)
    assert limit.standard_uncertainty(100.0) == pytest.approx(percent, rel=1e-3)
