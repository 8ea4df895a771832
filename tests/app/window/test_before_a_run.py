"""What a method still lacks is shown before its run begins."""

from datetime import date

import pytest

from core.methods.needs import equipment_needs
from core.methods.registry import METHODS, find_method
from core.records.bench import Assignment, BenchSetup, Served
from core.records.equipment import Equipment
from core.records.laboratory import Laboratory
from tests.support.register import register

IN_DATE = {"certificate": "C-1", "due": date(2999, 1, 1)}
NET_POWER = {"c": "coupler", "f": "sensor", "r": "sensor", "s": "short", "t": "load"}


def lacking(technician):
    def shown():
        return technician.window.current == "before" and technician.window.before.items

    technician.qtbot.waitUntil(lambda: bool(shown()), timeout=30_000)
    return [f"{item.stage}: {item.text}" for item in technician.window.before.items if not item.met]


def equip(store):
    store.laboratory.save(Laboratory(name="RF laboratory", address="1 Guide Street"))
    for key, kind in NET_POWER.items():
        own = {"coupler": {"coupling_db": 20.0}, "short": {"reflection": "0.99"}}.get(kind, {})
        register(store, key, kind, **IN_DATE | own)


@pytest.mark.parametrize("method", METHODS, ids=lambda method: method.key)
def test_every_method_lacks_equipment_at_a_new_station(method):
    needs = equipment_needs(method, [], date(2026, 1, 1))
    assert needs
    assert not any(need.met for need in needs)


def test_only_real_entries_with_a_certificate_in_date_count():
    ranged = {"min_power_w": 1e-6, "max_power_w": 0.1}
    sensors = [
        Equipment(id=name, name=name, kind="sensor", **IN_DATE | ranged | fields)
        for name, fields in {
            "Good": {},
            "Late": {"due": date(2025, 12, 31)},
            "Bare": {"certificate": " "},
            "Vague": {"max_power_w": None},
            "Virtual": {"simulated": True},
        }.items()
    ]
    needs = equipment_needs(find_method("net-power"), sensors, date(2026, 1, 1))
    (need,) = (need for need in needs if need.kind == "sensor")
    assert (len(need.uses), need.fit) == (2, 1)
    assert need.doubts[:2] == ("Late is overdue.", "Bare has no certificate number.")
    assert "Vague has no power range" in need.doubts[2]


def test_start_shows_what_is_lacking_and_the_way_leads_back(technician):
    technician.use_bench("Typed readings")
    technician.click("start-net_power")
    assert {text.split(":")[0] for text in lacking(technician)} == {"Laboratory", "Equipment"}
    assert not technician.store.runs.search()
    assert not technician.window.room.scrolls
    technician.click("mend-laboratory")
    assert technician.window.current == "laboratory"
    equip(technician.store)
    technician.click("page-home")
    technician.qtbot.waitUntil(lambda: not lacking(technician))
    technician.click("start-run")
    assert technician.wait().step.key == "item"


def test_a_station_that_is_ready_starts_at_once(technician):
    equip(technician.store)
    technician.use_bench("Typed readings")
    technician.click("start-net_power")
    assert technician.wait().step.key == "item"


def test_a_bench_of_instruments_must_have_been_checked(technician):
    equip(technician.store)
    meter = Assignment(served=Served.VISA, address="TCPIP::127.0.0.1::1::SOCKET")
    technician.store.benches.save(BenchSetup(name="Rack", roles={"forward": meter}))
    technician.use_bench("Rack")
    technician.click("start-net_power")
    assert lacking(technician) == ["Bench check: Never checked."]


def test_a_first_start_offers_the_path_and_says_that_the_bench_is_simulated(technician):
    technician.click("prepare")
    assert any("is simulated" in text for text in lacking(technician))
    technician.use_bench("Typed readings")
    technician.qtbot.waitUntil(lambda: not any("simulated" in t for t in lacking(technician)))
    technician.click("back-home")
    assert technician.window.current == "home"
