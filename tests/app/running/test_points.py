"""Points taken by instruments, and by a mixture of instruments and dials."""

import pytest

from app.running.requests import FailedRequest, LiveRequest, Retry, Submit, Trim, TypeRequest, Waive
from core.quantities.display import exact_text
from core.records.bench import Assignment, BenchSetup, Served
from tests.support.procedures import finish

BAND = {"frequencies": "1 GHz; 2 GHz; 3 GHz"}


@pytest.mark.parametrize(("reply", "waived"), [(Retry(), 0), (Waive("Known", onward=True), 2)])
def test_a_failed_point_is_taken_again_alone_or_waived_for_the_rest(reply, waived):
    held = []

    def intervene(event, bench):
        if isinstance(event, LiveRequest) and event.step.key == "short" and not held:
            read, virtual = bench.virtual.read_power, bench.virtual

            def spoilt(role, settled):
                loose = role == "reflected" and virtual.frequency_hz > 1e9
                loose = loose and virtual.parts()["port_4"] == "short" and held != [Retry]
                return read(role, settled=settled) * (0.3 if loose else 1)

            virtual.read_power = spoilt
        if isinstance(event, FailedRequest):
            assert event.findings[0].message.startswith("At 2 GHz: Reflected meter reads")
            held.append(type(reply))
            return reply
        return None

    run = finish("net-power", BAND, intervene).run
    assert (len(held), sum(bool(each.doubts) for each in run.accepted.values())) == (1, waived)
    assert sum(attempt.step == "short@1000000000" for attempt in run.attempts) == 1


def test_a_generator_is_trimmed_from_typed_meters():
    """The amplifier gives 2.5 dB less than the bench says."""
    typed = {"forward": Assignment(served=Served.TYPED)}
    setup, trims = BenchSetup(name="Mixed", otherwise=Served.VIRTUAL, roles=typed), []

    def intervene(event, bench):
        bench.virtual._level_error = 10**-0.25
        if not isinstance(event, TypeRequest):
            return None
        if event.findings:
            trims.append(event.may_trim)
            return Trim()
        shown = exact_text(bench.virtual.read_power("forward", settled=True), "W")
        return Submit({cell.key: shown for cell in event.cells})

    answers = BAND | {"forward_applies_factor": "no"}
    run = finish("net-power", answers, intervene, setup=setup).run
    assert trims == [True]
    assert [point.result.headline.value for point in run.points] == pytest.approx([1] * 3, rel=0.1)
