import pytest
from pydantic import ValidationError

from app.certificate.conformity import decide
from app.certificate.statement import state
from core.records.certificate import Specification
from core.records.laboratory import Capability, Laboratory
from core.records.wording import condensed
from tests.support.certificates import efficiency, made_up_run, record
from tests.support.records import figure, point


def headline(made, **capability):
    laboratory = Laboratory(best_capability={"mount-efficiency": Capability(**capability)})
    return state(record(made_up_run((point(efficiency=made),)), laboratory))["efficiency"][0]


@pytest.mark.parametrize(
    ("capability", "text", "floored"),
    [
        ({}, "0.9731 ± 0.0042", False),
        ({"absolute": 0.003}, "0.9731 ± 0.0042", False),
        ({"absolute": 0.005}, "0.9731 ± 0.0050", True),
        # Rounding to the nearest would state 0.0054, which is below the capability.
        ({"absolute": 0.00541}, "0.9731 ± 0.0055", True),
        ({"relative": 0.02}, "0.973 ± 0.020", True),
    ],
)
def test_u_is_never_stated_below_the_best_capability(capability, text, floored):
    stated = headline(efficiency(), **capability)
    assert (str(stated.rounded), stated.floored) == (text, floored)


def test_rounding_down_does_not_pass_below_the_capability():
    assert (
        headline(efficiency(uncertainty=0.00424), absolute=0.00422).rounded.uncertainty == "0.0043"
    )


def test_monte_carlo_takes_the_place_of_a_gum_result_that_it_contradicts():
    stated = headline(efficiency(0.97, 0.004, interval=(0.964, 0.972)))
    assert str(stated.rounded) == "0.9700 ± 0.0060"
    assert stated.coverage_factor == pytest.approx(3.0)


def test_a_prefix_is_taken_off_again_for_comparing():
    stated = headline(figure(1234.56, 12.3, "Load power", "W"))
    assert str(stated.rounded) == "(1.235 ± 0.012) kW"
    assert (stated.value, stated.uncertainty) == (1235, 12)


@pytest.mark.parametrize(
    ("value", "guarded", "simple"),
    [
        ("0.889", "fail", "fail"),
        ("0.890", "conditional fail", "fail"),
        ("0.899", "conditional fail", "fail"),
        ("0.900", "conditional pass", "pass"),
        ("0.909", "conditional pass", "pass"),
        ("0.910", "pass", "pass"),
        ("0.960", "pass", "pass"),
        ("0.970", "conditional pass", "pass"),
        ("0.980", "conditional fail", "fail"),
        ("0.981", "fail", "fail"),
    ],
)
def test_decision_rules_at_every_boundary(value, guarded, simple):
    for rule, verdict in (("guard-band", guarded), ("simple-acceptance", simple)):
        tolerance = Specification(result="x", lower=0.9, upper=0.97, rule=rule)
        assert decide(headline(figure(float(value), 0.010)), tolerance) == verdict


@pytest.mark.parametrize("limits", [{}, {"lower": 1.0, "upper": 1.0}])
def test_a_specification_needs_limits_in_order(limits):
    with pytest.raises(ValidationError, match="limit"):
        Specification(result="x", rule="guard-band", **limits)


def test_a_sweep_gives_each_kind_of_remark_once():
    places = [f"{n} GHz" for n in range(1, 11)]
    remarks = [("Ring model.", place) for place in places]
    remarks += [(f"Ty is flat to 0.{n} %.", place) for n, place in enumerate(places)]
    remarks += [("Near cut-off.", "1 GHz")]
    assert condensed(remarks, 10) == [
        "Ring model.",
        "At 1 GHz: Ty is flat to 0.0 %. (And 9 others like it, each given in the record.)",
        "At 1 GHz: Near cut-off.",
    ]


def test_k_is_2_or_student_s_t_where_the_laboratory_asks_for_it():
    def factor(degrees, coverage):
        made = figure(0.97, 0.00392).model_copy(
            update={
                "standard_uncertainty": 0.002,
                "coverage_factor": 1.96,
                "degrees_of_freedom": degrees,
            }
        )
        made = record(made_up_run((point(efficiency=made),)), Laboratory(coverage=coverage))
        stated = state(made)["efficiency"][0]
        return round(stated.coverage_factor, 2), stated.rounded.uncertainty

    # EA-4/02, table E.1.
    assert factor(None, "k = 2") == (2.0, "0.0040")
    assert factor(4, "k = 2") == (2.87, "0.0057")
    assert factor(None, "95 %") == (1.96, "0.0039")


@pytest.mark.parametrize(
    ("value", "text", "interval"),
    [
        (0.990, "0.9900 ± 0.0040", (0.986, 0.994)),
        (0.99849, "at least 0.9944", (0.99449, 1.0)),
        (1.005, "at least 0.9960", (0.996, 1.0)),
    ],
)
def test_no_interval_reaches_past_what_is_possible(value, text, interval):
    stated = headline(figure(value).model_copy(update={"most": 1.0}))
    assert (str(stated), stated.interval) == (text, pytest.approx(interval))


@pytest.mark.parametrize("rule", ["guard-band", "simple-acceptance"])
@pytest.mark.parametrize(
    ("limits", "verdict"),
    [
        ({"lower": 0.0, "upper": 0.005}, "pass"),
        ({"upper": 0.003}, "undecided"),
        ({"lower": 0.006}, "fail"),
    ],
)
def test_a_bound_is_judged_as_a_bound(rule, limits, verdict):
    stated = headline(figure(0.001).model_copy(update={"least": 0.0}))
    assert decide(stated, Specification(result="x", rule=rule, **limits)) == verdict


@pytest.mark.parametrize(
    ("other_w", "first"), [(1.001, "(0.999 ± 0.020) W"), (100.0, "(999 ± 20) mW")]
)
def test_like_results_share_a_unit(other_w, first):
    points = tuple(point(power=figure(watts, 0.02, "Power", "W")) for watts in (0.999, other_w))
    assert str(state(record(made_up_run(points)))["power"][0]) == first
