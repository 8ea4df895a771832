"""What the register and other people's files bring into a budget, through the window."""

from pathlib import Path

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QPushButton

from app.running.requests import HandsRequest
from app.running.tuning.request import TuneRequest
from core.methods.net_power.procedure.job import PORTS
from core.procedure.steps import Connect
from tests.support.certificates import pages
from tests.support.record_pages import click, in_next_dialog, named
from tests.support.register import register
from tests.support.typed_tuning import tune_view

FILES = Path(__file__).parents[2] / "samples" / "files"


def limit_of(result, source):
    (line,) = [line for line in result.headline.budget if source in line.source]
    return line.limit


def test_a_coupler_from_three_files_reaches_a_certificate(technician, monkeypatch, tmp_path):
    """20 dB sidearms and a main line of 0.95: 1 mW and 0.04 mW are 86.24 mW net."""
    qtbot, store = technician.qtbot, technician.store
    paths = [str(FILES / f"coupler-{name}.s2p") for name in ("thru", "cpl", "iso")]
    monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: (paths, ""))

    def open_them(dialog):
        click(dialog, "open")
        qtbot.waitUntil(lambda: not dialog.is_busy(), timeout=30_000)
        for row, port in enumerate("234"):
            qtbot.keyClick(dialog.port_table.cellWidget(row, 1), "1")
            qtbot.keyClick(dialog.port_table.cellWidget(row, 2), port)
        for box in dialog.assumptions.values():
            qtbot.keyClick(box, Qt.Key.Key_Space)
        qtbot.waitUntil(dialog.import_button.isEnabled, timeout=30_000)
        click(dialog, "import")

    def dials(request):
        if request.step.key == "measure":
            return {"forward": "1 mW", "reflected": "0.04 mW"}
        power_w = request.step.drive.level_w
        return {"forward": f"{power_w * 1e-2:.6g} W", "reflected": f"{power_w * 4e-4:.6g} W"}

    answers = {
        "frequencies": "1 GHz",
        "target": "86 mW",
        "calibration": "file",
        "coupler": register(store, "Dual", "coupler", coupling_db=20, insertion_loss_db=0.45),
        "forward_sensor": register(store, "Sensor A", "sensor", factor=1),
        "reflected_sensor": register(store, "Sensor B", "sensor", factor=1),
    }
    technician.use_bench("Typed readings")
    technician.start("net_power")
    technician.run_until(lambda request: request.step.key == "system", answers)
    in_next_dialog(open_them)
    click(technician.window, "choose-coupler_file")
    ports = dict(zip(PORTS, "3412", strict=True))
    assert technician.run_until(answers=ports, typed=dials) is None
    result = technician.wizard.run.points[0].result
    assert result.headline.value == pytest.approx(86.24e-3, abs=2e-5)
    text = " ".join(" ".join(pages(technician.save_pdf(tmp_path / "net.pdf").read_bytes())).split())
    assert "assumed to be symmetric" in text
    assert "assumed to be isolated" in text


def test_the_hybrid_draws_its_pads_and_offers_to_measure_arm_b(technician):
    def connecting(request):
        return isinstance(request, HandsRequest) and isinstance(request.step, Connect)

    technician.start("hybrid")
    request = technician.run_until(connecting, {"case": "1", "pads": "source", "match": "measured"})
    boxes = [node.label for node in request.step.wiring.diagram.nodes]
    assert [box for box in boxes if "pad or isolator" in box] == ["Arm A\npad or isolator"]
    assert "the pad or isolator" in request.instruction
    stroke = technician.run_until(lambda request: isinstance(request, TuneRequest))
    assert stroke.step.title.startswith("Slide the short")
    assert tune_view(technician).isVisible()
    assert technician.run_until() is None
    technician.assert_true_result()
    gamma = technician.wizard.run.points[0].worksheet["gamma"]
    assert ("limit" in gamma["arm_b"], "source" in gamma) == (True, False)


def test_a_linearity_run_gives_the_cascade_a_couplers_change_with_power(technician):
    qtbot, store = technician.qtbot, technician.store
    run = technician.run_to_result("cascade", {"job": "linearity", "level_count": "2"})
    second = run.accepted["equipment"].equipment["compared_2"]
    bare = {"id": "bare", "serial": "2", "nonlinearity": "", "nonlinearity_at_w": None}
    store.equipment.save(second.model_copy(update=bare))

    def send(dialog):
        for name, key in (("result", "nonlinearity_2"), ("target", "bare")):
            technician.choose(box := named(dialog, name), box.findData(key))
        in_next_dialog(lambda entry: click(entry, "save"))
        click(dialog, "review")

    technician.click("page-records")
    qtbot.waitUntil(technician.find(QPushButton, "register").isEnabled)
    in_next_dialog(send)
    click(technician.window, "register")
    saved = store.equipment.get("bare")
    found = run.points[-1].result.headline
    # What the run showed with its limit, and the 0.5 % that the other coupler may have.
    percent = 100 * (abs(found.value) + found.limit) + 0.5
    assert float(saved.nonlinearity.removesuffix("%")) == pytest.approx(percent, rel=0.05)
    technician.click("page-home")
    result = technician.run_to_result("cascade", {"coupler_2": "bare"}).points[0].result
    at_100_w = percent * 100 / saved.nonlinearity_at_w
    assert limit_of(result, "Linearity") == pytest.approx(at_100_w, rel=0.07)
    assert not result.omitted
