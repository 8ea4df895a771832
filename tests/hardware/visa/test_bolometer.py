import pytest

from core.errors import InstrumentError
from tests.hardware.mocks.scpi import Voltmeter


def test_a_432a_gives_the_service_guides_power(rack):
    mock = Voltmeter("34465A")
    mock.volts = 0.0
    bridge = rack.make("keysight-3446xa", mock, bridge="432A", vcomp_v="4.8")
    bridge.zero()
    mock.volts = 0.085
    # (2 × 4.8 × 0.085 − 0.085²) / 800 = 0.808775 / 800.
    assert bridge.read_power(settled=True) == pytest.approx(1.01097e-3, abs=5e-9)
    mock.volts = 50
    with pytest.raises(InstrumentError, match="overload"):
        bridge.read_power(settled=False)


def test_a_432a_takes_vcomp_from_a_second_voltmeter(rack):
    first, second = Voltmeter("34401A"), Voltmeter("34401A")
    first.volts, second.volts = 0.0002, 5
    address = rack.serve(second).address
    bridge = rack.make("keysight-34401a", first, bridge="432A", vcomp_address=address)
    bridge.zero()
    first.volts = 0.1002
    # Vrf falls from 4.9998 V to 4.8998 V, and half of it is across the element.
    assert bridge.read_power(settled=True) == pytest.approx((2.4999**2 - 2.4499**2) / 200)


@pytest.mark.parametrize(
    ("options", "volts", "cause"),
    [({}, 0.003, "not balanced"), ({"bridge": "432A", "vcomp_v": "5"}, 0.0005, "400 µV")],
)
def test_a_bridge_that_is_not_ready_fails_its_zero(rack, options, volts, cause):
    mock = Voltmeter("34401A")
    mock.volts = volts
    bridge = rack.make("keysight-34401a", mock, **options)
    with pytest.raises(InstrumentError, match=cause):
        bridge.zero()
    with pytest.raises(InstrumentError, match="Zero it first"):
        bridge.read_power(settled=True)
