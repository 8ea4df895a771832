"""Which part of the manual explains what is on the screen."""

from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from app.running.requests import FailedRequest
from core.procedure.steps import Ask, Read, Tune

if TYPE_CHECKING:
    from app.wizards.page import WizardPage

WALK_THROUGH = "docs/first-calibration.md"
GLOSSARY = "docs/glossary.md"
BY_MODULE = {
    "app.pages.benches.check_dialog": "docs/benches.md#check-this-bench",
    "app.pages.benches": "docs/benches.md#the-benches-page",
    "app.pages.certificate.issue_dialog": "docs/certificates.md#draft-issue-replace-withdraw",
    "app.pages.certificate.withdraw_dialog": "docs/certificates.md#draft-issue-replace-withdraw",
    "app.pages.certificate.verify_dialog": "docs/certificates.md#verify",
    "app.pages.certificate": "docs/certificates.md",
    "app.pages.equipment": "docs/records.md#equipment-register",
    "app.pages.laboratory": "docs/records.md#laboratory",
    "app.pages.records.to_register": "docs/records.md#chaining-the-methods",
    "app.pages.records": "docs/records.md#finding-and-using-runs",
    "app.wizards.live_tuning": "docs/tuning.md",
    "widgets.importing.touchstone_dialog": "docs/input.md#networks",
    "widgets.importing": "docs/input.md#tables",
}
"""By where a page's or a dialog's class is defined. The first that fits counts."""
IN_A_RUN = {
    "result": "docs/wizards.md#the-result",
    "failed": "docs/wizards.md#when-a-check-fails",
    "reading": "docs/wizards.md#reading",
    "tuning": "docs/tuning.md",
}


def method_page(method: str) -> str:
    return f"docs/methods/{method.replace('_', '-')}.md"


def topic_of(widget: QWidget) -> str:
    """Empty where the manual has nothing on it in particular."""
    module = type(widget).__module__
    return next((topic for start, topic in BY_MODULE.items() if module.startswith(start)), "")


def topic_in(wizard: "WizardPage") -> tuple[str, str]:
    """The topic, and the present step's own explanation."""
    if wizard.result is not None and wizard.result.isVisible():
        certificate = wizard.result.certificate
        return topic_of(certificate) if certificate.isVisible() else IN_A_RUN["result"], ""
    step, request = wizard.step, wizard.view.request
    if step is None or wizard.run is None:
        return "docs/wizards.md", ""
    note = f"{step.title}. {step.help}" if step.help else ""
    if isinstance(step, Ask):
        return method_page(wizard.run.method), note
    if isinstance(request, FailedRequest) or getattr(request, "findings", None):
        return IN_A_RUN["failed"], note
    if isinstance(step, Read | Tune):
        return IN_A_RUN["reading" if isinstance(step, Read) else "tuning"], note
    return f"{method_page(wizard.run.method)}#steps", note
