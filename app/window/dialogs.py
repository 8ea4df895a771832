"""The About box, and the messages for a problem and for an unexpected error."""

import platform

from PySide6.QtCore import Qt, qVersion
from PySide6.QtWidgets import QMessageBox, QWidget

from app.log import log_path
from core.version import VERSION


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
