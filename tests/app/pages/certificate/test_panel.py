import errno
import shutil

import pytest
from PySide6.QtCore import Qt
from PySide6.QtPrintSupport import QPrintDialog
from PySide6.QtWidgets import QDialog, QFileDialog, QLabel, QWidget

from app.certificate.export import export_points
from app.certificate.issuing import Request, issue, issued_record
from app.pages.certificate import printing
from app.pages.certificate.issue_dialog import IssueDialog
from app.pages.certificate.panel import CertificatePanel
from app.pages.certificate.verify_dialog import VerifyDialog
from app.pages.certificate.withdraw_dialog import WithdrawDialog
from app.pages.records.run_table import run_table
from app.store.store import Store
from app.window.home import HomePage
from core.records.laboratory import Customer
from tests.support.certificates import (
    LABORATORY,
    altered,
    evaluated,
    made_up_run,
    pages,
    signing_key,
    sweep,
    troubled,
)
from tests.support.dcc import texts
from tests.support.record_pages import cells
from tests.support.records import new_run, stored
from widgets.background import finish_jobs

PATIENCE_MS = 30_000


@pytest.fixture
def store(home):
    with Store(home) as opened:
        yield opened
        finish_jobs()


@pytest.fixture
def panel(qtbot, store):
    widget = CertificatePanel(store)
    qtbot.addWidget(widget)
    widget.resize(1000, 600)
    widget.show()
    return widget


@pytest.fixture
def user(qtbot, monkeypatch):
    class User:
        def click(self, parent, name):
            qtbot.mouseClick(parent.findChild(QWidget, name), Qt.MouseButton.LeftButton)

        def type(self, parent, name, text):
            field = parent.findChild(QWidget, name)
            qtbot.keyClick(field, Qt.Key.Key_A, Qt.KeyboardModifier.ControlModifier)
            qtbot.keyClicks(field, text)

        def tick(self, parent, name):
            qtbot.keyClick(parent.findChild(QWidget, name), Qt.Key.Key_Space)

        def choose(self, parent, name, path):
            for chooser in ("getSaveFileName", "getOpenFileName"):
                monkeypatch.setattr(QFileDialog, chooser, lambda *_: (str(path), ""))
            self.click(parent, name)

        def save(self, panel, name, path):
            with qtbot.waitSignal(panel.saved, timeout=PATIENCE_MS):
                self.choose(panel, name, path)
            return path.read_bytes()

        def open(self, panel, name):
            self.click(panel, name)
            self.wait(lambda: panel.findChild(IssueDialog) is not None)
            return panel.findChild(IssueDialog)

        def authorise(self, dialog):
            while (
                dialog.findChild(QWidget, "next") and dialog.findChild(QWidget, "next").isVisible()
            ):
                self.click(dialog, "next")
                assert not dialog.notice.text()
            person = dialog.findChild(QWidget, "authoriser")
            assert person.currentText() == ""
            qtbot.keyClick(person, Qt.Key.Key_Down)

        def wait(self, condition):
            qtbot.waitUntil(condition, timeout=PATIENCE_MS)

    return User()


def test_a_draft_is_previewed_and_saved_with_nothing_configured(panel, user, tmp_path):
    panel.show_run(made_up_run())
    user.wait(lambda: panel.preview.page_count > 0)
    shown = pages(user.save(panel, "save-pdf", tmp_path / "a.pdf"))
    assert len(shown) == panel.preview.page_count
    assert "0.9731 ± 0.0042" in shown[0]
    assert texts(user.save(panel, "save-dcc", tmp_path / "a.xml"), "si:valueXMLList")[1] == "0.9731"
    user.choose(panel, "save-pdf", tmp_path / "absent" / "a.pdf")
    user.wait(lambda: "folder does not exist" in panel.notice.text())


def test_an_unfinished_run_offers_nothing(panel):
    panel.show_run(new_run())
    for name in ("save-pdf", "save-dcc", "print", "issue", "amend", "withdraw"):
        assert not panel.findChild(QWidget, name).isEnabled()


def test_a_refusal_keeps_the_dialog_and_what_was_typed(qtbot, panel, store, user):
    panel.show_run(stored(store, made_up_run()))
    dialog = user.open(panel, "issue")
    user.type(dialog, "customer", "<b>Works</b>")
    qtbot.keyClick(dialog.findChild(QWidget, "customer"), Qt.Key.Key_Return)
    assert "Issuing" not in dialog.notice.text()
    for name in ("next", "next", "confirm"):
        user.click(dialog, name)
    user.wait(lambda: "Nobody has authorised" in dialog.notice.text())
    assert dialog.findChild(QWidget, "customer").currentText() == "<b>Works</b>"
    user.click(dialog, "cancel")
    assert dialog.result() == QDialog.DialogCode.Rejected


def test_issuing_with_conformity_and_a_signature(qtbot, panel, store, user, tmp_path):
    store.laboratory.save(LABORATORY)
    panel.show_run(stored(store, made_up_run()))
    dialog = user.open(panel, "issue")
    user.tick(dialog, "conformity")
    verdict = dialog.findChild(QWidget, "conformity").verdict
    user.type(dialog, "lower", "high")
    assert verdict.text().startswith("Lower limit:")
    user.type(dialog, "lower", "97 %")
    assert verdict.text() == "Conformity: conditional pass."
    user.tick(dialog, "sign")
    user.choose(dialog, "choose-key", signing_key(tmp_path)[0])
    user.type(dialog, "password", "sesame")
    user.authorise(dialog)
    with qtbot.waitSignal(panel.issued, timeout=PATIENCE_MS) as signal:
        user.click(dialog, "confirm")
    (number,) = signal.args
    record = issued_record(store, number)
    assert (record.specification.lower, record.signed_by) == (0.97, "Test key")
    assert user.save(panel, "save-pdf", tmp_path / "a.pdf") == store.certificates.pdf(number)
    assert texts(user.save(panel, "save-dcc", tmp_path / "a.xml"), "dcc:uniqueIdentifier") == [
        number
    ]
    assert not panel.findChild(QWidget, "issue").isEnabled()


def test_amending_lists_both_certificates(qtbot, panel, store, user, tmp_path):
    store.laboratory.save(LABORATORY)
    run = stored(store, made_up_run())
    old = issue(store, run.id, Request("The head")).number
    panel.show_run(run)
    dialog = user.open(panel, "amend")
    user.type(dialog, "serial", "1010")
    user.authorise(dialog)
    user.type(dialog, "reason", "Misread")
    with qtbot.waitSignal(panel.issued, timeout=PATIENCE_MS):
        user.click(dialog, "confirm")
    assert f"replaces {old}" in pages(user.save(panel, "save-pdf", tmp_path / "new.pdf"))[0]
    qtbot.keyClick(panel.findChild(QWidget, "certificates"), Qt.Key.Key_Up)
    assert user.save(panel, "save-pdf", tmp_path / "old.pdf") == store.certificates.pdf(old)
    assert not panel.findChild(QWidget, "amend").isEnabled()
    assert any("been replaced by" in label.text() for label in panel.findChildren(QLabel))


def test_a_blank_detail_stops_the_way_and_a_listed_customer_brings_the_address(
    qtbot, panel, store, user
):
    store.laboratory.save(LABORATORY)
    store.customers.save(Customer(name="Listed Works", address="9 Horn Street"))
    panel.show_run(stored(store, made_up_run(item={"customer": "", "customer_address": ""})))
    dialog = user.open(panel, "issue")
    user.click(dialog, "next")
    assert "Customer and Customer's address" in dialog.notice.text()
    qtbot.keyClick(dialog.findChild(QWidget, "customer"), Qt.Key.Key_Down)
    assert dialog.findChild(QWidget, "customer_address").toPlainText() == "9 Horn Street"
    user.authorise(dialog)


def test_the_authoriser_sees_doubts_waivers_and_corrections(panel, store, user):
    store.laboratory.save(LABORATORY)
    panel.show_run(stored(store, made_up_run(sweep(3), more=troubled())))
    dialog = user.open(panel, "issue")
    user.authorise(dialog)
    review = dialog.findChild(QWidget, "review").toPlainText()
    for words in (
        *("Doubtful points\nAt 8.221 GHz", "Look at the <b>flange</b>.", "Seen twice"),
        "10 mW was corrected to 1 mW. Reason given: Slip of the finger.",
    ):
        assert words in review


def test_a_repeated_run_replaces_a_certificate_and_gives_as_found_results(
    qtbot, panel, store, user
):
    store.laboratory.save(LABORATORY)
    old = issue(store, stored(store, made_up_run()).id, Request("The head")).number
    panel.show_run(stored(store, made_up_run(day=1)))
    dialog = user.open(panel, "issue")
    user.type(dialog, "adjustment", "Element replaced")
    qtbot.keyClick(dialog.findChild(QWidget, "as-found"), Qt.Key.Key_Down)
    user.authorise(dialog)
    qtbot.keyClick(dialog.findChild(QWidget, "replaces"), Qt.Key.Key_Down)
    user.type(dialog, "reason", "The element failed")
    user.wait(dialog.findChild(QWidget, "confirm").isEnabled)
    with qtbot.waitSignal(panel.issued, timeout=PATIENCE_MS) as signal:
        user.click(dialog, "confirm")
    assert store.certificates.get(old).amended_by == signal.args[0]
    assert issued_record(store, signal.args[0]).as_found is not None


def test_withdrawing_shows_on_the_panel_at_home_and_in_records(qtbot, panel, store, user):
    store.laboratory.save(LABORATORY)
    run = stored(store, made_up_run())
    issue(store, run.id, Request("The head"))
    panel.show_run(run)
    user.click(panel, "withdraw")
    dialog = panel.findChild(WithdrawDialog)
    user.authorise(dialog)
    user.click(dialog, "confirm")
    user.wait(lambda: "Give the reason" in dialog.notice.text())
    user.type(dialog, "reason", "Wrong item")
    with qtbot.waitSignal(dialog.accepted, timeout=PATIENCE_MS):
        user.click(dialog, "confirm")
    assert any("withdrawn on" in label.text() for label in panel.findChildren(QLabel))
    qtbot.addWidget(home := HomePage(store))
    qtbot.addWidget(runs := run_table("runs"))
    home.refresh()
    runs.show_rows(store.runs.search())
    assert "✗ Withdrawn" in cells(home.certificates)[0]
    assert "Withdrawn" in cells(runs)[0]


def test_a_full_temporary_folder_is_named_and_the_dialog_goes_on(panel, store, user, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    store.laboratory.save(LABORATORY)
    panel.show_run(stored(store, made_up_run()))
    dialog = user.open(panel, "issue")
    user.authorise(dialog)
    monkeypatch.setattr(shutil, "copyfile", full)
    user.click(dialog, "confirm")
    user.wait(lambda: "temporary folder is full" in dialog.notice.text())
    assert dialog.findChild(QWidget, "confirm").isEnabled()
    assert store.certificates.recent(1) == []


def test_every_page_is_printed(panel, user, tmp_path, monkeypatch):
    def choose_a_file(dialog):
        dialog.printer().setOutputFileName(str(tmp_path / "printed.pdf"))
        return 1

    monkeypatch.setattr(QPrintDialog, "exec", choose_a_file)
    monkeypatch.setattr(printing, "_DPI", 30)
    panel.show_run(made_up_run())
    user.click(panel, "print")
    user.wait(lambda: "Sent" in panel.notice.text() and panel.preview.page_count > 0)
    assert len(pages((tmp_path / "printed.pdf").read_bytes())) == panel.preview.page_count


def test_verifying_in_the_window(qtbot, user, tmp_path):
    dialog = VerifyDialog()
    qtbot.addWidget(dialog)
    dialog.show()
    path = tmp_path / "a.pdf"
    user.choose(dialog, "choose-pdf", path)
    user.wait(lambda: "could not be read" in dialog.notice.text())
    export_points([evaluated()], pdf=path)
    user.choose(dialog, "choose-pdf", path)
    user.wait(lambda: "No check failed" in dialog.notice.text())
    assert any("not signed" in label.text() for label in dialog.findChildren(QLabel))
    altered(path, lambda writer: writer.remove_page(1))
    user.choose(dialog, "choose-pdf", path)
    user.wait(lambda: "FAILED" in dialog.notice.text())
