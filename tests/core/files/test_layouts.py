"""Awkward but ordinary tables. Most hold one sensor or one load, so that a misread shows."""

import cmath
import math
import re

import pytest

from core.errors import InputError
from core.files.tables.points import calibration_questions, calibration_table, guess_choices
from core.files.tables.read import parse_tables
from core.quantities.limit import parse_limit
from core.quantities.reflection import parse_reflection

LOAD = [cmath.rect(0.05, math.radians(-110)), cmath.rect(0.1, math.radians(45))]
ANALYSERS = {
    "two traces in a block": """!CSV A.01.01
BEGIN CH1_DATA
Freq(Hz),S21 Log Mag(dB),S21 Phase(°),S11 Log Mag(dB),S11 Phase(°)
3000000000,-0.2,10,-26.0206,-110
4000000000,-0.3,20,-20,45
END""",
    "the phase in a block of its own": """BEGIN CH1_DATA
Freq(Hz),S11 Lin Mag(U)
3e9,0.05
4e9,0.1
END

BEGIN CH2_DATA
Freq(Hz),S11 Phase(°)
3e9,-110
4e9,45
END""",
    "decimal commas and exponents": """# Version 1.00
freq[Hz];db:Trc1_S11;ang:Trc1_S11;
3,0E+009;-2,60206E+001;-1,1E+002;
4,0E+009;-2,0E+001;4,5E+001;""",
    "the trace named in a comment": "!PARAMETER: S11\nPNT,FREQ1.GHZ,LOGMAG1,PHASE1\n"
    "1,3,-26.0206,-110\n2,4,-20,45",
    "groups": ",S21,,S11,\nf/GHz,Mag,Phase,Mag,Phase\n3,.9,10,.05,-110\n4,.9,20,.1,45",
    "pairs": "f/GHz,Re(S11),Im(S11)\n3,(-0.017101,-0.0469846)\n4,(0.0707107, 0.0707107)",
    "signs that touch": "f/GHz   Gamma  Arg\n    3  0.0500 -110.00\n    4  0.1000   45.00",
    "the same thrice": "f/GHz,VSWR,Rho,RL (dB),Phase\n3,1.11,0.05,26.0,-110\n4,1.22,0.1,20.0,45",
    "nested JSON": '[{"freq_ghz": 3, "s11": {"mag": 0.05, "deg": -110}},'
    '{"freq_ghz": 4, "s11": {"mag": 0.1, "deg": 45}}]',
}
SENSORS = {
    "groups": """,Calibration factor,,Reflection,,
Frequency (GHz),Value,U (k=2),Magnitude,Phase (deg),U (deg)
1,0.985,0.009,0.02,30,5
2,0.979,0.010,0.03,40,5""",
    "footnotes": """Freq (GHz),Cal factor¹,U 2)
1*,0.985 a),0.009
2,0.979†,0.010 (1)

1) Relative to 50 MHz
2) The standard uncertainty multiplied by a coverage factor k = 2.""",
    "footers": """Freq (GHz),CF,U (k = 2)
1,0.985,0.009
2,0.979,0.010
Mean,0.982,0.01
Reference frequency,50 MHz
2026-03-01,Checked
23 °C,45 % RH""",
    "pages": """REPORT No. 2026-0113          Page 1 of 2
Model 8481A   23.0 °C  45.5 %

  Frequency    Cal Factor    Uncertainty
    (MHz)
   1000.0        0.985          0.009

REPORT No. 2026-0113          Page 2 of 2

  Frequency    Cal Factor    Uncertainty
    (MHz)
   2000.0        0.979          0.010

1 Uncertainties are for a coverage factor of 2.
3 March 2026""",
    "plus or minus, per cent": "f/GHz;CF (%) ± U (k=2)\n1;98,5 ± 0,9\n2;97,9 +/- 1,0",
    "plus or minus, bracketed": "f/GHz,CF\n1,(98.5 ± 0.9) %\n2,(97.9 ± 1.0) %\nk = 2",
    "plus or minus, spaced": "k=2\nf/GHz Cal factor Rho\n1 0.985 ± 0.009 .02\n2 0.979 ± 0.01 .03",
    "concise": "Standard uncertainties\nf/GHz,CF\n1,0.9850(45)\n2,0.9790(50)",
    "a column of k": "f/GHz,K,U,k\n1,0.985,0.009,2.00\n2,0.979,0.0105,2.10",
    "standard and expanded": "f/GHz,CF,Std unc,Expanded U\n1,.985,.0045,.009\n2,.979,.005,.01",
    "two units": "f/GHz,CF (dB),CF,U(CF) k=2\n1,-0.066,0.985,0.009\n2,-0.092,0.979,0.01",
    "last year's beside it": "f/GHz,Previous CF,CF,U k=2\n1,.981,.985,.009\n2,.97,.979,.01",
    "the factor with an uncertainty": "f/GHz,Eff,CF,U(CF) k=2\n1,.99,.985,.009\n2,.98,.979,.01",
    "across the page": "f/GHz,1,2\nCF,0.985,0.979\nU (k=2),0.009,0.010",
    "a unit that changes": "f (MHz),CF,U k=2\n1000,0.985,0.009\nGHz\n2,0.979,0.01",
    "units in a later column": "f,CF,U k=2,Unit\n1000,0.985,0.009,MHz\n2,0.979,0.01,GHz",
    "another table below": "f/GHz,CF,U k=2\n1,.985,.009\n2,.979,.01\nLevel,Linearity,U\n10,.99,.01",
    "a footer with commas": "700083\nf/GHz  CF     U k=2\n1      0.985  0.009\n"
    "2      0.979  0.010\nAmbient: 23.0 °C, 45.5 % RH",
    "units below a comment": "# f,CF,U k=2,Temp\n(GHz),,,(°C)\n1,.985,.009,23\n2,.979,.01,23",
    "right to left": "U (k=2),Rho,U (k=2),CF,f/GHz\n.004,.02,.009,.985,1\n.005,.03,.01,.979,2",
    "German": "Frequenz in GHz;Kalibrierfaktor;Erweiterte Messunsicherheit (k=2)\n"
    "1,000;0,985;0,009\n2,000;0,979;0,010",
    "pasted from a PDF": "Frequency (GHz) Calibration factor Expanded uncertainty (k=2)\n"
    "1 0.985 0.009\n2 0.979 0.010",
    "JSON columns": '{"frequency_unit": "GHz", "k": 2, "frequency": [1, 2],'
    '"cal_factor": [0.985, 0.979], "uncertainty": [0.009, 0.01]}',
}


def read(text):
    return calibration_table(guess_choices(parse_tables(text, "t.csv")))


@pytest.mark.parametrize("name", ANALYSERS)
def test_an_analysers_export(name):
    points = read(ANALYSERS[name]).points
    assert [point.frequency_hz for point in points] == [3e9, 4e9]
    assert [parse_reflection(p.reflection).value for p in points] == pytest.approx(LOAD, abs=1e-6)


@pytest.mark.parametrize("name", SENSORS)
def test_a_sensors_certificate(name):
    table = read(SENSORS[name])
    assert [(p.frequency_hz, p.factor) for p in table.points] == [(1e9, 0.985), (2e9, 0.979)]
    standard = [parse_limit(p.factor_limit).standard_uncertainty(p.factor) for p in table.points]
    assert standard == pytest.approx([0.0045, 0.005])
    assert (table.factor_kind, table.reference_factor) == ("calibration-factor", None)


@pytest.mark.parametrize(
    ("text", "question"),
    [
        ("f/GHz,CF,|Γ|²\n1,0.98,0.0004", "not understood"),
        ("f/GHz,CF,Power reflection coefficient\n1,0.98,0.0004", "not understood"),
        ("f/GHz,CF,Source VSWR\n1,0.98,1.2", '"source" is not understood'),
        ("f/GHz,Rho,Flange angle (deg)\n1,0.02,90", '"flange" is not understood'),
        ("f/GHz,1/K\n1,1.02", "multiply"),
        ("CF = correction factor\nf/GHz,CF\n1,1.02", "multiply"),
        ("f/GHz,Cal factor\n1,1.02\nThe reading must be multiplied by the factor.", "multiply"),
        ("Power = indication x cal factor\nf/GHz,Cal factor\n1,1.02", "multiply"),
        ("f/GHz,Offset (dB)\n1,0.07", "multiply"),
        ("f/GHz,Minimum cal factor (%)\n1,96", "not understood"),
        ("f/GHz,CF,Min VSWR\n1,0.98,1.02", "not understood"),
        ("f/GHz,K2,Rho\n1,0.98,0.02", "efficiency or a calibration factor"),
        ("f/GHz,Magnitude (dB)\n1,-20", "does not say what was measured"),
        ("! Trace: S21\nf/GHz,Magnitude (dB)\n1,-20", "Which column holds the efficiency"),
        ("f/GHz,S11 (dB),S22 (dB)\n1,-20,-20", "Which is to be used"),
        (",As found,As left\nf/GHz,CF,CF\n1,0.985,0.985", "Which is to be used"),
        ("f/GHz,Rho\n1,0.02\n# second trace\n1,0.03", "Which column holds the frequency"),
        ("f/GHz,Reflection\n1,1.02", "unit of column 2"),
        ("f (Hz),CF\n1,0.98\n18,0.95", "unit of column 1"),
        ("k = 2\nf/GHz,CF,Uc\n1,0.98,0.004", "coverage factor"),
        ("f/MHz;CF;SWR\n1.000;98,5;1.012", "decimal mark"),
        ("f/GHz,CF\n1,0.985\n\nLinearität\n10,0.998", "Which column holds the frequency"),
        (
            "TABLE 1: Freq GHz, Gamma\n1 .02 .001 .001 .001 .9 30 1 1 1 4",
            "more numbers|spacing|Which",
        ),
    ],
)
def test_what_is_not_plain_is_asked(text, question):
    assert re.search(question, " ".join(calibration_questions(guess_choices(parse_tables(text)))))


@pytest.mark.parametrize(
    "heading",
    [
        "Std dev",
        "Mismatch uncertainty",
        "Cal factor drift",
        "T (K)",
        "S21 phase (deg)",
        "Temp (deg)",
    ],
)
def test_another_quantity_is_reported_as_unused(heading):
    table = read(f"f/GHz,CF,Rho,{heading}\n1,0.985,0.02,0.004\n")
    assert table.points == read("f/GHz,CF,Rho\n1,0.985,0.02\n").points
    assert heading in table.warnings[0]


@pytest.mark.parametrize(
    ("columns", "cells", "expected"),
    [
        ("Return loss (dB),U (dB) k=1", "20,0.0864275", 0.001),
        ("VSWR,U(VSWR) k=1", "1.5,0.03125", 0.01),
        ("Re(Γ),U(Re) k=1,Im(Γ),U(Im) k=1", "0.04,0.002,0.03,0.003", 0.003),
    ],
)
def test_a_reflections_uncertainty_becomes_that_of_its_magnitude(columns, cells, expected):
    (point,) = read(f"f/GHz,{columns}\n1,{cells}\n").points
    assert parse_limit(point.reflection_limit).absolute == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("heading", ["Relative cal factor (%)", "CF (%) rel. to 50 MHz"])
def test_a_relative_factor_is_not_taken_without_a_word(heading):
    assert "are relative" in read(f"f/GHz,{heading}\n1,98.5\n").warnings[0]


def test_efficiency_factor_and_reflection_must_agree():
    head = "f/GHz,Efficiency,Cal factor,Rho\n"
    assert read(head + "1,0.9800,0.9408,0.2\n").warnings == ()
    assert "gives 0.9409" in read(head + "1,0.9801,0.9432,0.2\n").warnings[0]
    with pytest.raises(InputError, match=r"K = η.*gives 0\.9032"):
        read(head + "1,0.9408,0.9801,0.2\n")
    with pytest.raises(InputError, match="K = η"):
        read("f/GHz,Efficiency,Rho\n1,0.9801,0.2\n\nf/GHz,Cal factor\n1,0.9799\n")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("A\nf/GHz,CF\n1,0.985\nB\nf/GHz,CF\n1,0.965\n", "Which table is to be used"),
        ("f/GHz,S11 (dB)\n1,-0.02\n2,0.01\n", "line 3.*above 0 dB"),
        ("f/GHz,VSWR max\n0.01-2,1.10\n", "is a band"),
        ("f/GHz,CF\n1,0.985\nl2,0.97\nf/GHz,Rho\n1,0.02\n", "line 3, column 1"),
        ('<?xml version="1.0"?>\n<table/>', "XML other than.*not read"),
    ],
)
def test_what_cannot_be_right_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        read(text)
