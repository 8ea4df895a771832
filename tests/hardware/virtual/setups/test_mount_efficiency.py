import numpy as np
import pytest

from hardware.virtual.bench import VirtualBench
from hardware.virtual.setups.mount_efficiency import kit
from hardware.virtual.setups.mount_efficiency.mount import draw_mount


@pytest.mark.parametrize("seed", range(5))
def test_the_mounts_power_balance_agrees_with_engens_equation_1(seed):
    mount = draw_mount(np.random.default_rng(seed))
    g1, g2, g3 = (mount.reflection(9.3e9, ohm) for ohm in (140, 200, 260))
    k = 2 * 200 * 120 / 60**2
    with_leads = k * abs((g3 - g2) * (g1 - g2) / (g3 - g1)) / (1 - abs(g2) ** 2)
    assert mount.efficiency(200) == pytest.approx(with_leads * (1 - mount.lead_ohm / 200), rel=1e-9)
    assert abs(g2) <= kit.MOUNT_REFLECTION_LIMIT


def _with_mount(level_dbm):
    bench = VirtualBench("mount_efficiency", 3)
    bench.fit("test_port", "mount")
    bench.settings["bridge"] = 140.0
    bench.level_dbm, bench.output_on = level_dbm, True
    return bench, bench.solve().resistances_ohm["bridge"]


def test_rf_alone_heats_the_barretter_and_too_much_burns_it_out():
    assert _with_mount(4)[1] == 140
    bench, heated_ohm = _with_mount(11.5)
    assert 165 < heated_ohm < 195
    assert not bench.damaged
    assert _with_mount(19)[0].damaged == {"mount"}
