from datetime import date

import pytest

from core.errors import InputError
from core.methods.gaps import gaps_in
from core.methods.to_register import chain_after_editing, entry_from_run
from core.quantities.limit import parse_limit
from core.records.calibration import calibration_at
from core.records.certificate import Details
from core.records.equipment import CalibrationPoint, Equipment, Link
from core.records.laboratory import Capability, Laboratory
from core.records.run import RunStatus
from core.result import MonteCarlo
from tests.support.records import complete_run, figure, point

DETAILS = Details(description="Mount", model="X486", serial="1001", due="2027-03-31")
SHORT = Equipment(
    id="short", kind="short", name="Short", serial="9", certificate="NMI 77", due=date(2026, 1, 1)
)


def send(run, result="efficiency", **options):
    defaults = {"details": DETAILS, "laboratory": Laboratory(), "certificate": "A-1"}
    return entry_from_run(run, result, **defaults | options)


def reflection_run(**fields):
    measured = point(method="hybrid-mismatch", reflection=figure(0.03, 0.001))
    return complete_run(method="hybrid", points=(measured,), **fields)


def test_a_mount_becomes_a_standard_with_its_uncertainty_and_chain():
    sheet = {"gamma": {"r2": {"value": "0.04 @ 10", "limit": "0.003"}}}
    run = complete_run(equipment=[SHORT], points=(point(0.97, worksheet=sheet),))
    standard = send(run)
    found = calibration_at(standard, 9.3e9)
    assert (found.factor, found.factor_kind) == (0.97, "efficiency")
    assert parse_limit(standard.points[0].factor_limit).standard_uncertainty(0.97) == pytest.approx(
        0.002
    )
    # With 0.5 % for the substitution error: √(0.002² + 0.00485²/3).
    assert parse_limit(found.factor_limit).standard_uncertainty(0.97) == pytest.approx(
        0.003441, rel=1e-3
    )
    assert (found.reflection, found.reflection_limit) == ("0.04 @ 10", "0.003")
    assert (standard.kind, standard.certificate, standard.due) == (
        "standard",
        "A-1",
        date(2027, 3, 31),
    )
    assert standard.chain == (
        Link(
            name="Mount", serial="1001", certificate="A-1", run_id=run.id, method="mount_efficiency"
        ),
        Link(name="Short", serial="9", certificate="NMI 77", used_in=run.id),
    )
    assert not standard.simulated
    next_run = complete_run(equipment=[standard.model_copy(update={"name": "Renamed"})])
    assert [(k.certificate, k.used_in) for k in send(next_run, certificate="A-2").chain] == [
        ("A-2", ""),
        ("A-1", next_run.id),
        ("NMI 77", run.id),
    ]


def test_a_gap_in_traceability_passes_down_the_chain():
    overdue = SHORT.model_copy(update={"due": date(2025, 1, 1)})
    mount = send(complete_run(equipment=[overdue]))
    sensor = send(complete_run(equipment=[mount]), certificate="A-2")
    assert list(gaps_in(complete_run(equipment=[sensor]))) == [
        f"Mount (serial 1001) rests on certificate {number}, which is not traceable."
        for number in ("A-2", "A-1")
    ]
    sound = send(complete_run(equipment=[SHORT, Equipment(id="t", kind="tuner", name="Tuner")]))
    assert not list(gaps_in(complete_run(equipment=[sound])))


def test_the_uncertainty_is_the_one_that_the_certificate_states():
    check = MonteCarlo(
        mean=0.97,
        standard_uncertainty=0.005,
        interval=(0.962, 0.975),
        trials=10**6,
        seed=1,
        validates_gum=False,
    )
    skewed = figure(0.97).model_copy(update={"monte_carlo": check})
    run = complete_run(points=(point(efficiency=skewed),))
    assert send(run).points[0].factor_limit == "0.008 (k = 1.6)"
    modest = Laboratory(best_capability={"mount-efficiency": Capability(absolute=0.012)})
    assert send(run, laboratory=modest).points[0].factor_limit == "0.012 (k = 2)"


def test_a_reflection_joins_an_entry_without_renewing_its_factor():
    rows = (CalibrationPoint(factor=0.9, factor_limit="1 %", reflection="<= 0.2"),)
    sensor = Equipment(
        id="s",
        kind="sensor",
        name="Sensor",
        certificate="Old",
        points=rows,
        chain=(Link(name="N"),),
    )
    updated = send(reflection_run(), "reflection", onto=sensor)
    found = calibration_at(updated, 9.3e9)
    assert (found.factor, found.reflection, found.reflection_limit) == (
        0.9,
        "0.03",
        "0.001 (k = 2)",
    )
    assert (updated.id, updated.certificate) == ("s", "Old")
    assert [link.name for link in updated.chain] == ["Sensor", "N"]


def test_a_reflection_that_was_only_typed_does_not_replace_the_entrys_own():
    rows = (CalibrationPoint(factor=0.9, reflection="0.02 @ 5"),)
    standard = Equipment(id="s", kind="standard", name="Mount", points=rows)
    run = complete_run(points=(point(0.97, worksheet={"gamma": {"r2": "<= 0.08"}}),))
    found = calibration_at(send(run, onto=standard), 9.3e9)
    assert (found.factor, found.reflection) == (0.97, "0.02 @ 5")


def test_simulated_data_stay_marked_and_out_of_real_entries():
    assert send(complete_run(seed=1)).simulated
    with pytest.raises(InputError, match="simulated result"):
        send(reflection_run(seed=1), "reflection", onto=SHORT)


def test_what_cannot_be_sent():
    with pytest.raises(InputError, match="no result for the register"):
        send(reflection_run())
    with pytest.raises(InputError, match=r"several results at 9\.3 GHz"):
        send(complete_run(points=(point(), point())))
    applies = {"kind": "sensor", "meter_applies_factor": True}
    with pytest.raises(InputError, match="factor of its own"):
        send(complete_run(), onto=SHORT.model_copy(update=applies))
    with pytest.raises(InputError, match="no place for this result"):
        send(complete_run(), onto=SHORT)
    lacking = point().result.model_copy(update={"omitted": ("limits.reading",)})
    run = complete_run(points=(point().model_copy(update={"result": lacking}),))
    with pytest.raises(InputError, match=r"leaves out: limits\.reading"):
        send(run)
    assert send(run.model_copy(update={"status": RunStatus.ISSUED})).points


def test_the_chain_does_not_vouch_for_values_typed_over_it():
    standard = send(complete_run(points=(point(0.97, 9e9), point(0.96, 10e9))))
    first, second = standard.points
    added = first.model_copy(update={"reflection": "0.05"})
    assert chain_after_editing(standard, (added, second)) == standard.chain
    changed = first.model_copy(update={"factor": 0.99})
    edited, *rest = chain_after_editing(standard, (changed, second))
    assert ("by hand" in edited.name, tuple(rest)) == (True, standard.chain)
    assert chain_after_editing(standard, (changed,)) == ()
