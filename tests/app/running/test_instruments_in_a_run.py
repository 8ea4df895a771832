"""What a run keeps of its instruments, and who applies a sensor's factor."""

import pytest

from app.running import witness
from app.running.automatic import run_automatically
from app.running.events import Remark
from app.running.requests import (
    FailedRequest,
    FormRequest,
    HandsRequest,
    LiveRequest,
    Redo,
    Retry,
    Submit,
    TypeRequest,
)
from app.store.store import Store
from core.procedure.meters import Meter
from core.quantities.display import exact_text
from core.records.bench import Assignment, BenchSetup, Served
from core.records.instruments import ambient_text
from core.records.run import RunStatus
from hardware.visa.drivers.meter import HpPowerMeter
from tests.hardware.mocks import native, scpi
from tests.hardware.mocks.rack import Rack
from tests.support.procedures import assert_true, finish, run

BAND = {"frequencies": "1 GHz; 2 GHz; 3 GHz"}
EFFICIENCY, REFLECTION = 0.8, 0.2
FACTOR = EFFICIENCY * (1 - REFLECTION**2)


@pytest.fixture
def rack():
    with Rack() as rack:
        yield rack


def bench_with(**roles):
    return BenchSetup(name="Mixed", otherwise=Served.VIRTUAL, roles=roles, visa_library="@py")


class Forward:
    """An EPM with the virtual forward sensor on it, and that sensor's factor in its table."""

    def __init__(self, rack, table):
        self.mock = scpi.Epm("E4418B", table=table)
        self.setup = bench_with(forward=rack.assign("keysight-epm-1", self.mock))

    def __call__(self, event, bench):
        entry = next(e for e in bench.virtual.kit().equipment if e.id.endswith("forward"))
        factor = entry.points[0].factor
        self.mock.power = lambda _: bench.virtual.read_power("forward", settled=True)
        self.mock.correction = lambda _: 1 / factor if self.mock.table else 1


def error_of(outcome):
    return outcome.run.points[-1].result.headline.value / outcome.bench.virtual.truth()["net_power"]


# With a file, nothing cancels the forward sensor's efficiency.
FILE = {"calibration": "file"}


def test_the_factor_is_applied_once_whoever_applies_it(rack):
    errors = []
    for table in (None, "HP8481A"):
        forward = Forward(rack, table)
        outcome = finish("net-power", FILE, forward, setup=forward.setup, trials=0)
        form = outcome.run.accepted["equipment"]
        assert form.factors["forward"].applied is bool(table)
        errors.append(error_of(outcome))
    assert form.equipment["forward_sensor"].points[0].factor < 0.99
    assert errors[1] == pytest.approx(errors[0], abs=2e-3)


@pytest.mark.parametrize(
    ("ticked", "table", "divisor"),
    [(False, None, EFFICIENCY), (True, None, EFFICIENCY), (False, "HP8481A", EFFICIENCY / FACTOR)],
)
def test_the_meter_outranks_the_register(rack, home, ticked, table, divisor):
    """A meter that applies a calibration factor shows the incident power."""
    forward, remarks = Forward(rack, table), []

    def intervene(event, bench):
        if isinstance(event, FormRequest) and event.step.key == "equipment":
            kit = next(
                e for e in event.virtual_equipment if e.id == event.answers["forward_sensor"]
            )
            row = {"factor": EFFICIENCY, "reflection": f"{REFLECTION}"}
            points = (kit.points[0].model_copy(update=row),)
            own = {"id": "own", "points": points, "meter_applies_factor": ticked}
            store.equipment.save(kit.model_copy(update=own))
        if isinstance(event, Remark):
            remarks.append(event.text)
        if isinstance(event, LiveRequest) and not remarks:
            forward.mock.failure = None if forward.mock.failure else (-230, "Data stale")
        if isinstance(event, FailedRequest) and event.fault:
            forward.mock.failure, remarks[:] = None, ["held"]
            return Retry()
        return forward(event, bench)

    forward.setup.roles["forward"].options["timeout_s"] = "0.5"
    with Store(home) as store:
        answers = {"forward_sensor": "own"}
        made = run("net-power", answers, intervene, setup=forward.setup, store=store).run
        assert store.equipment.get("own").meter_applies_factor is ticked
    used = Meter(None, made.accepted["equipment"].equipment["forward_sensor"])
    assert used.efficiency(2.4e9) == pytest.approx(divisor)
    # A retry looks for changes in the register, and the run's own copy is none.
    assert remarks == ["held"]


@pytest.mark.parametrize("put_back", [True, False])
def test_a_sensor_table_that_is_chosen_during_a_run_stops_it(rack, put_back):
    forward, held = Forward(rack, None), []

    def intervene(event, bench):
        if isinstance(event, LiveRequest) and event.step.key == "through" and not held:
            forward.mock.table = "HP8481A"
        if isinstance(event, FailedRequest):
            held.append(event.findings[0])
            forward.mock.table = None if put_back else "HP8481A"
            return Retry() if put_back else Redo(held[0].redo)
        return forward(event, bench)

    outcome = finish("net-power", {}, intervene, setup=forward.setup, trials=0)
    (finding,) = held
    assert "Forward meter is not as it was" in finding.message
    shorts = [each for each in outcome.run.attempts if each.step.startswith("short@")]
    assert len(shorts) == 2 - put_back
    assert_true(outcome)
    assert len(outcome.run.instruments["forward"]) == 2


def test_a_form_that_is_corrected_later_keeps_the_meter_as_it_was(rack, home):
    forward, asked = Forward(rack, "HP8481A"), []

    def reopen(event, bench):
        if not asked:
            asked.append(event)
            return Redo("equipment")
        return None

    with Store(home) as store:
        options = {"setup": forward.setup, "store": store, "trials": 0}
        first = finish("net-power", {}, forward, **options).run
        forward.mock.table = None
        store.runs.set_status(first.id, RunStatus.UNFINISHED)
        again = run_automatically("net-power", resume=first.id, intervene=reopen, **options).run
    assert len(again.attempts) == len(first.attempts) + 1
    assert again.points[0].worksheet == first.points[0].worksheet


def test_where_a_meter_cannot_say_the_technician_is_asked_with_no_default():
    setup = bench_with(forward=Assignment(served=Served.TYPED))
    request = run("net-power", setup=setup).stopped_at
    assert [finding.field for finding in request.findings] == ["forward_applies_factor"]
    assert not request.answers.get("forward_applies_factor")

    def dial(event, bench):
        if not isinstance(event, TypeRequest):
            return None
        entry = next(e for e in bench.virtual.kit().equipment if e.id.endswith("forward"))
        shown_w = bench.virtual.read_power("forward", settled=True) / entry.points[0].factor
        return Submit({cell.key: exact_text(shown_w, "W") for cell in event.cells})

    said = FILE | {"forward_applies_factor": "yes"}
    outcome = finish("net-power", said, dial, setup=setup, trials=0)
    assert error_of(outcome) == pytest.approx(error_of(finish("net-power", FILE)), abs=2e-3)
    assert "technician" in outcome.run.accepted["equipment"].factors["forward"].sentence


def test_the_settings_are_kept_once_and_the_air_with_each_point(rack, monkeypatch):
    monkeypatch.setattr(witness, "_AIR_LASTS_S", 0)
    forward, thermometer, remarks = Forward(rack, None), scpi.DewK(), []
    roles = {"thermometer": rack.assign("fluke-1620a", thermometer), **forward.setup.roles}
    airs = {"short": (22.5, 40), "through": (0, 0), "measure": (24.0, 44)}

    def intervene(event, bench):
        if isinstance(event, LiveRequest):
            thermometer.air["1"] = airs.get(event.step.key, (23, 42))
        if isinstance(event, Remark):
            remarks.append(event.text)
        return forward(event, bench)

    made = finish("net-power", BAND, intervene, setup=bench_with(**roles), trials=0).run
    assert ambient_text(made.ambient) == ("22.5 °C to 24.0 °C", "40 % to 44 %")
    assert len(made.ambient) >= 6
    (remark,) = remarks
    assert "has a sensor" in remark
    unrecorded = {a.step.partition("@")[0] for a in made.accepted.values() if a.ambient_fault}
    assert unrecorded == {"through"}
    assert sum("forward" in attempt.instruments for attempt in made.attempts) == 1
    assert made.instruments["forward"][0].settings["Offset table"] == "off"


def test_the_technician_is_sent_once_to_the_settings_that_cannot_be_read(rack):
    mock, asked = scpi.Meter("Acme,PM1,1,1", scpi.NRP), []
    forward = rack.assign("scpi-power-meter", mock, stated_factor="The meter applies none")

    def intervene(event, bench):
        mock.power = lambda _: bench.virtual.read_power("forward", settled=True)
        if isinstance(event, HandsRequest) and "cannot read" in event.instruction:
            asked.append((event.step.key, "Offset tables" in event.instruction))

    finish("net-power", {}, intervene, setup=bench_with(forward=forward), trials=0)
    assert [named for _, named in asked] == [True]


@pytest.mark.parametrize("answers", [{}, BAND])
def test_a_factor_that_is_fixed_serves_one_frequency_only(rack, monkeypatch, answers):
    monkeypatch.setattr(HpPowerMeter, "zero", lambda self: None)  # It needs GPIB's serial poll.
    mock = native.HpMeter("438A")

    def intervene(event, bench):
        mock.power = lambda: bench.virtual.read_power("forward", settled=True)

    setup = bench_with(forward=rack.assign("hp-438a", mock, calibration_factor="98"))
    request = run("net-power", answers, intervene, setup=setup).stopped_at
    assert bool(request and "several frequencies" in request.findings[0].message) == bool(answers)
