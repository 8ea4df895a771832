"""What happened at a typed point, as the authoriser, the auditor and the customer each read it."""

import re

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit

from app.certificate.copies import pdf_copy
from app.pages.certificate.issue_dialog import IssueDialog
from app.pages.records.audit_trail import AuditTrail
from app.running.requests import TypeRequest
from tests.support.by_hand import ByHand
from tests.support.certificates import pages
from tests.support.record_pages import cells, named

ANSWERS = {"frequencies": "1 GHz; 2 GHz; 3 GHz", "job_number": "J-2077", "humidity": "45"}


def keep_a_low_power(hand):
    technician = hand.technician
    request = hand.run_until(
        lambda r: isinstance(r, TypeRequest) and r.point.key == "measure@2000000000"
    )
    hand.bench.follow(request.instruction, request.step.drive, 2e9)
    technician.key_in({role: f"{float(hand.dial(role)) * 0.75:.4g}" for role in request.step.roles})
    technician.click("waive")
    technician.type(technician.find(QLineEdit, "reason"), "Amplifier at its limit")
    technician.act("confirm-waiver")
    hand.run_until()


def correct_a_reading(technician):
    technician.select_step("through")
    grid = technician.wizard.review.grid
    old = float(grid.model.text(0, 3).split()[0])
    grid.table.selectRow(0)
    technician.click("correct")
    technician.qtbot.waitUntil(lambda: technician.request is not None, timeout=30_000)
    technician.type(technician.find(QLineEdit, "cell-reflected"), new := f"{old * 1.02:.3g}")
    technician.press(Qt.Key.Key_Return)
    technician.qtbot.keyClicks(technician.window.focusWidget(), "Misread")
    technician.press(Qt.Key.Key_Return)
    technician.qtbot.waitUntil(lambda: technician.finished, timeout=30_000)
    return rf"Reflected meter: {old:g} .?W was corrected to {float(new):g} .?W"


def test_a_kept_doubt_and_a_correction_reach_each_reader_with_both_values(technician, qtbot):
    keep_a_low_power(ByHand(technician, "net-power", ANSWERS).start())
    correction, doubt = correct_a_reading(technician), r"net power is 7[45]\d mW where 1 W is"
    run = technician.wizard.run

    technician.click("to-certificate")
    technician.click("issue")
    qtbot.waitUntil(lambda: bool(technician.window.findChildren(IssueDialog)), timeout=30_000)
    dialog = technician.window.findChild(IssueDialog)
    named(dialog, "stages").setCurrentIndex(2)
    reviewed = named(dialog, "review").toPlainText()
    dialog.reject()

    qtbot.addWidget(trail := AuditTrail())
    trail.show_run(run)
    steps, audited = named(trail, "steps"), ""
    for number, (*_, outcome) in enumerate(cells(steps)):
        steps.selectRow(number)
        if outcome in ("Accepted, corrects", "Accepted, doubtful, waived"):
            audited += named(trail, "notes").toPlainText()

    printed = " ".join(pages(pdf_copy(technician.store, run, "")))
    for text in (reviewed, audited, printed):
        for wanted in (correction, doubt, "Misread", "Amplifier at its limit"):
            assert re.search(wanted, text), (wanted, text)
    advice = "Check the readings"
    assert (advice in reviewed, advice in audited, advice in printed) == (True, True, False)
    assert re.search("Job number J-2077 .* Relative humidity 45 %", printed)
