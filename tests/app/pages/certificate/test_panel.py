import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QFileDialog, QLabel, QWidget

from app.certificate.export import export_points
from app.certificate.issuing import Request, issue, issued_record
from app.pages.certificate.issue_dialog import IssueDialog
from app.pages.certificate.panel import CertificatePanel
from app.pages.certificate.verify_dialog import VerifyDialog
from app.store.store import Store
from tests.support.certificates import (
    LABORATORY,
    altered,
    evaluated,
    made_up_run,
    pages,
    signing_key,
)
from tests.support.dcc import texts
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
    for name in ("save-pdf", "save-dcc", "issue", "amend"):
        assert not panel.findChild(QWidget, name).isEnabled()


def test_a_refusal_keeps_the_dialog_and_what_was_typed(qtbot, panel, store, user):
    panel.show_run(stored(store, made_up_run()))
    dialog = user.open(panel, "issue")
    user.type(dialog, "customer", "<b>Works</b>")
    qtbot.keyClick(dialog.findChild(QWidget, "customer"), Qt.Key.Key_Return)
    assert "Issuing" not in dialog.notice.text()
    user.click(dialog, "confirm")
    user.wait(lambda: "Nobody has authorised" in dialog.notice.text())
    assert dialog.findChild(QWidget, "customer").text() == "<b>Works</b>"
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
    user.type(dialog, "reason", "Misread")
    with qtbot.waitSignal(panel.issued, timeout=PATIENCE_MS):
        user.click(dialog, "confirm")
    assert f"replaces {old}" in pages(user.save(panel, "save-pdf", tmp_path / "new.pdf"))[0]
    qtbot.keyClick(panel.findChild(QWidget, "certificates"), Qt.Key.Key_Up)
    assert user.save(panel, "save-pdf", tmp_path / "old.pdf") == store.certificates.pdf(old)
    assert not panel.findChild(QWidget, "amend").isEnabled()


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
