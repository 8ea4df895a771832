import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core import InputError, evaluate
from core.methods.registry import NAMES
from tests.support.worksheets import SAMPLES, changed, quick, sample

CASCADE, MOUNT, NET, HYBRID = "cascade-power", "mount-exact", "net-power", "hybrid-coupling-larger"
SAME_AGAIN = {"minimum": "24.05 dB", "maximum": "32.70 dB"}


@pytest.mark.parametrize(
    ("name", "changes", "message"),
    [
        (CASCADE, {"gamma.load": 1.2}, "gamma.load: .* above 1"),
        (CASCADE, {"gamma.standard": 1}, "gamma.standard: .* reflects everything"),
        (CASCADE, {"gamma.load": {"value": 0.9, "limit": 0.2}}, "gamma.load: .* reaches 1"),
        (CASCADE, {"gamma.load": {"value": 0.1, "limt": 0.2}}, 'gamma.load.limt: .*"limit"'),
        (CASCADE, {"gamma.generator": {"s21": 0.9}}, "gamma.generator.s22: .* missing"),
        (CASCADE, {"standard.power": "0 mW"}, "standard.power: .* not above zero"),
        (CASCADE, {"standard.power": 10}, "standard.power: .* no unit"),
        (CASCADE, {"standard.power": "10 MW"}, "standard.power: .* megawatts"),
        (CASCADE, {"standard.power": []}, "standard.power: .* empty"),
        (CASCADE, {"standard.efficiency": float("nan")}, "standard.efficiency: "),
        (CASCADE, {"standard.efficiency": 95.9}, "standard.efficiency: .* %"),
        (CASCADE, {"standard.efficiency": None}, "standard.efficiency: .* missing"),
        (CASCADE, {"standard.calibration_factor": 0.9}, "standard.efficiency: .* given too"),
        (CASCADE, {"stage.1.calibration": "-1 mW"}, r"stage\[2\].calibration: "),
        (CASCADE, {"stage.1.calibration": "1 nW"}, r"stage\[2\].calibration: .* own limit"),
        (CASCADE, {"stage": []}, "stage: There is no stage"),
        (CASCADE, {"limits.readings": "1 %"}, 'limits.readings: .* "reading"'),
        (CASCADE, {"limits.reading": 0.1}, "limits.reading: .* no unit"),
        (CASCADE, {"limits": "1 %"}, "limits: .* table"),
        (CASCADE, {"frequency": None}, "frequency: .* missing"),
        (CASCADE, {"method": "cascade-pwr"}, 'method: .* "cascade-power"'),
        (CASCADE, {"format": 2, "method": "fifth"}, "format: .* newer Wavebench"),
        (CASCADE, {"gamma.load": {"file": "load.s1p"}}, "gamma.load: .* no folder"),
        (MOUNT, {"element": "thermistor"}, "element: .* barretter only"),
        (MOUNT, {"variant": "exakt"}, "variant: .* 'exact'"),
        (MOUNT, {"resistances": [200, 200, 260]}, "resistances: .* equal"),
        (MOUNT, {"resistances": [140, 200]}, "resistances: .* three"),
        (MOUNT, {"variant": "symmetric"}, "resistances: .* 160, 200 and 250"),
        (MOUNT, {"detector.difference": "0.8 mW"}, "detector.difference: .* no triangle"),
        (MOUNT, {"detector.difference": "1 uW"}, "detector.difference: .* no triangle"),
        (MOUNT, {"detector.r3": None}, "detector.r3: .* missing"),
        (MOUNT, {"short.power": "7 mW"}, "detector: .* above 1"),
        (MOUNT, {"short": None}, "short: .* missing"),
        ("mount-roughly-tuned", {"short.power": "9 mW"}, "short: .* alternatives"),
        ("mount-roughly-tuned", {"sliding_short.minimum": "9 mW"}, "sliding_short.minimum: "),
        ("mount-impedance", {"gamma.r1": 0.07}, "gamma.r1: .* phase"),
        (NET, {"measurement.reflected": "80 mW"}, "measurement.reflected: .* above the incident"),
        (NET, {"through": {"forward": "9 mW", "output": "0.1 mW"}}, "through: .* swapped"),
        (NET, {"through": None}, "through: .* missing"),
        ("net-power-s-parameters", {"system.s13": 0.1}, "system.s13: .* phase"),
        (HYBRID, {"larger": None}, "larger: .* do not say"),
        (HYBRID, {"attenuator.minimum": "40 dB"}, "attenuator.minimum: .* above the maximum"),
        (HYBRID, {"attenuator.maximum": "61 dB"}, "attenuator.maximum: .* not below the incident"),
        (HYBRID, {"case": 1}, "attenuator.reflected: .* missing"),
        (HYBRID, {"case": 5}, "case: "),
        ("paper-hybrid-26-dB", {"attenuator.reflected": "61 dB"}, "attenuator.reflected: "),
        (
            "hybrid-mismatch",
            {"second_termination": SAME_AGAIN},
            "second_termination: .* not settle",
        ),
        (
            "hybrid-mismatch",
            {"second_termination.maximum": "45 dB"},
            "second_termination: .* common",
        ),
        ("hybrid-mismatch", {"larger": "coupling"}, "larger: .* opposite"),
    ],
)
def test_the_message_names_the_field_and_the_cause(name, changes, message):
    with pytest.raises(InputError, match=f"^{message}"):
        quick(sample(name, changes))


def test_every_wrong_field_is_named_at_once():
    with pytest.raises(InputError, match=r"(?s)standard.power: .*\ngamma.load: "):
        quick(sample(CASCADE, {"standard.power": 1, "gamma.load": 2}))


def fields(table, prefix=""):
    for key, value in table.items() if isinstance(table, dict) else enumerate(table):
        if isinstance(table, dict):
            yield f"{prefix}{key}"
        if isinstance(value, dict | list):
            yield from fields(value, f"{prefix}{key}.")


SHEETS = [
    sample(name) for name in (*NAMES, *(path.stem for path in sorted(SAMPLES.glob("*.toml"))))
]
HOSTILE = [
    *(None, True, 0, 1, -1, 0.999999, 1e-300, 1e300, float("inf"), "", "x", [], {}, [[1]], [{}]),
    *("1e-29 W", "4 kW", "0 dB", "-299 dB", "299 dB", "99 %", "200 %", "<= 1", "0 @ 0", "1 @ 0"),
    *(["1 mW", "1 kW"], ["1 dB", "50 dB"], {"value": 0.5, "limit": 0.49}, {"file": 1}),
]


@settings(max_examples=300)
@given(st.data())
def test_any_value_gives_a_finite_result_or_an_input_error(data):
    sheet = data.draw(st.sampled_from(SHEETS))
    for _ in range(data.draw(st.integers(1, 2))):
        field = data.draw(st.sampled_from(list(fields(sheet))))
        sheet = changed(sheet, {field: data.draw(st.sampled_from(HOSTILE))})
    try:
        result = evaluate(sheet, trials=1000)
    except InputError:
        return
    json.dumps(result.model_dump(), allow_nan=False)
