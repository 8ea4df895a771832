"""What docs/python-interface.md promises. Add to these lists, and never take from them."""

import inspect
from pathlib import Path

import pytest

import core

SAMPLES = Path(__file__).parent / "samples"
RESULT = "method variant frequency_hz results headline warnings omitted notes"
FIGURE = (
    "label value unit limit standard_uncertainty expanded_uncertainty coverage_factor "
    "degrees_of_freedom stated_uncertainty uses_monte_carlo monte_carlo budget"
)
MONTE_CARLO = "mean standard_uncertainty interval trials seed validates_gum"
BUDGET_LINE = "source limit standard_uncertainty distribution"


def test_the_names_and_arguments_stand():
    names = {"Figure", "InputError", "Result", "WavebenchError", "evaluate", "read_worksheet"}
    assert set(core.__all__) == names
    inspect.signature(core.read_worksheet).bind(path="")
    inspect.signature(core.evaluate).bind(worksheet={}, folder=None, trials=0, seed=1, progress=1)
    assert issubclass(core.InputError, core.WavebenchError)


def test_a_result_has_the_promised_fields():
    result = core.evaluate(core.read_worksheet(SAMPLES / "worksheet-1.toml"), trials=1000)
    figure = result.headline
    assert isinstance(result, core.Result)
    assert isinstance(figure, core.Figure)
    holders = result, figure, figure.monte_carlo, figure.budget[0]
    for holder, fields in zip(holders, (RESULT, FIGURE, MONTE_CARLO, BUDGET_LINE), strict=True):
        assert [field for field in fields.split() if not hasattr(holder, field)] == []


def test_bad_input_raises_the_input_error():
    with pytest.raises(core.InputError, match="method"):
        core.evaluate({})
