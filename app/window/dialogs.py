"""Help, the About box, and the message for an unexpected error."""

import platform

from PySide6.QtCore import Qt, qVersion
from PySide6.QtWidgets import QMessageBox, QWidget

from app.log import log_path
from app.window.top_bar import RF_OFF_KEY
from core.procedure.steps import Step
from core.version import VERSION

_KEYS = (
    f"Keys: Enter goes on, {RF_OFF_KEY} switches RF off, F1 shows this help. On a simulated bench, "
    "F5 does the step for you and F6 does the rest."
)
_PAGES = {
    "home": "Choose the bench at the top, then start a method. The virtual bench needs no "
    "equipment and is safe to practise on. With Typed readings you work real instruments by hand "
    "and type what they show.",
    "run": "The result is stated with an expanded uncertainty U that covers about 95 %, found by "
    "formula (the GUM) or, where that fails its check, by simulation (Monte Carlo). “At most” or "
    "“at least” is a bound, for a result too near the limit of what is possible. The budget shows "
    "what contributes most: a reflection of “known size, any phase” is a ring, and one “up to a "
    "size” a disk. Read the Remarks, then save or issue the certificate on its tab. Until it is "
    "issued, any step can be selected and redone.",
    "records": "Every run is kept here with all its readings. Search by item, customer, job or "
    "certificate number; reopen a run, repeat it, or export it.",
    "equipment": "Enter each standard, sensor, coupler and short once, with the data from its "
    "certificate. The wizards pick from this register and warn when an entry is overdue.",
    "benches": "A bench says what serves each role: an instrument at an address, readings typed "
    "by you, or a virtual instrument. One virtual role marks a whole run SIMULATED.",
    "laboratory": "These details head every certificate. A draft needs none of them; issuing "
    "needs the laboratory's name and address, and someone to authorise. Choose a folder on another "
    "disk for the automatic backups.",
    "tuning": "Watch a null or a sliding short's flatness on the bench in use, outside any wizard. "
    "Nothing is recorded.",
}


def _show(parent: QWidget, title: str, text: str, more: str, details: str = "") -> QMessageBox:
    """Not modal, so that RF OFF stays within reach."""
    box = QMessageBox(parent)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.setWindowModality(Qt.WindowModality.NonModal)
    box.setWindowTitle(title)
    box.setTextFormat(Qt.TextFormat.PlainText)
    # The informative text of a message box cannot be made plain, so it is not used.
    box.setText(f"{text}\n\n{more}".strip())
    box.setDetailedText(details)
    box.show()
    return box


def show_help(parent: QWidget, page: str, step: Step | None) -> None:
    parts = (step.title, step.instruction, step.help) if step else (_PAGES[page],)
    _show(parent, "Wavebench help", "\n\n".join(filter(None, parts)), _KEYS)


def show_about(parent: QWidget) -> None:
    box = _show(
        parent,
        "About Wavebench",
        f"Wavebench {VERSION}\nA workstation for RF and microwave calibration benches.",
        "It has been tested on simulated benches only, never on real instruments. It is no "
        "substitute for a hardware interlock.\n\n"
        f"MIT licence. Python {platform.python_version()}, Qt {qVersion()} (LGPL).\n"
        f"Log file: {log_path()}",
    )
    box.setIconPixmap(parent.windowIcon().pixmap(64))


def show_unexpected(parent: QWidget, error: BaseException, trace: str) -> None:
    box = _show(
        parent,
        "Wavebench: unexpected error",
        "Something went wrong in the program. RF has been told to go off: check the RF state at "
        "the top of the window before you touch anything.",
        f"Every reading taken so far is saved. If the window misbehaves, restart Wavebench and "
        f"resume from Home. Please report this with the log file, {log_path()}.\n\n"
        f"{type(error).__name__}: {error}",
        trace,
    )
    box.setIcon(QMessageBox.Icon.Critical)


def show_problem(parent: QWidget, message: str) -> None:
    _show(parent, "Wavebench", message, "").setIcon(QMessageBox.Icon.Warning)
