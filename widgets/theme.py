"""Colours and the style sheet, for the system's light or dark theme."""

from dataclasses import dataclass

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication


@dataclass(frozen=True)
class Colours:
    window: str
    surface: str
    text: str
    muted: str
    line: str
    accent: str
    on_accent: str
    accent_tint: str
    good: str
    good_tint: str
    warning: str
    warning_tint: str
    bad: str
    bad_tint: str


_LIGHT = Colours(
    *("#f2f4f7", "#ffffff", "#17202b", "#566273", "#c9d0da"),
    *("#175cb8", "#ffffff", "#e1ecfb"),
    *("#17703a", "#e2f4e8", "#8a5300", "#fff1d1", "#b3261e", "#fde6e4"),
)
_DARK = Colours(
    *("#1a1e24", "#242a32", "#e8ecf1", "#a3aebc", "#434d5a"),
    *("#74b0ff", "#0d1826", "#213855"),
    *("#6fd394", "#1b3827", "#f2bd5c", "#433515", "#ff8f86", "#4a2220"),
)

_STYLE = """
QLabel[look="title"] {{ font-size: 17pt; font-weight: 600; }}
QLabel[look="heading"] {{ font-size: 12pt; font-weight: 600; }}
QLabel[look="instruction"] {{ font-size: 13pt; }}
QLabel[look="figure"] {{ font-size: 20pt; font-weight: 600; }}
QLabel[look="muted"] {{ color: {c.muted}; }}
QLabel[look="good"] {{ color: {c.good}; }}
QLabel[look="warning"] {{ color: {c.warning}; }}
QLabel[look="bad"] {{ color: {c.bad}; }}
QLabel[notice] {{ padding: 7px 10px; border-radius: 4px; border-left: 4px solid {c.accent};
    background: {c.accent_tint}; }}
QLabel[notice="good"] {{ border-color: {c.good}; background: {c.good_tint}; }}
QLabel[notice="warning"] {{ border-color: {c.warning}; background: {c.warning_tint}; }}
QLabel[notice="bad"] {{ border-color: {c.bad}; background: {c.bad_tint}; }}
QFrame[look="card"] {{ background: {c.surface}; border: 1px solid {c.line}; border-radius: 6px; }}
QPushButton {{ padding: 5px 12px; background: {c.surface}; border: 1px solid {c.line};
    border-radius: 4px; }}
QPushButton:hover, QPushButton:checked {{ background: {c.accent_tint}; }}
QPushButton[look="primary"] {{ background: {c.accent}; color: {c.on_accent}; font-weight: 600;
    border-color: {c.accent}; }}
QPushButton:focus {{ border: 2px solid {c.text}; padding: 4px 11px; }}
QPushButton:disabled {{ background: {c.window}; color: {c.muted}; border-color: {c.line}; }}
QPushButton[look="page"] {{ border: none; border-bottom: 3px solid transparent; border-radius: 0;
    background: transparent; padding: 8px 6px; }}
QPushButton[look="page"]:focus {{ text-decoration: underline; }}
QPushButton[look="page"]:checked {{ border-color: {c.accent}; color: {c.accent}; }}
QLineEdit {{ border: 1px solid {c.line}; border-radius: 3px; padding: 2px; }}
QLineEdit:focus {{ border-color: {c.accent}; }}
QAbstractSpinBox QLineEdit, QComboBox QLineEdit {{ border: none; padding: 0; }}
QCheckBox::indicator:unchecked, QRadioButton::indicator:unchecked {{ width: 12px; height: 12px;
    border: 1px solid {c.muted}; background: {c.surface}; }}
QCheckBox[look="vow"]::indicator {{ width: 22px; height: 22px; border: 2px solid {c.warning};
    background: {c.warning_tint}; }}
QCheckBox[look="vow"]::indicator:focus {{ border-color: {c.text}; }}
QCheckBox[look="vow"]::indicator:checked {{ border-color: {c.good}; background: {c.good}; }}
QRadioButton::indicator:unchecked {{ border-radius: 7px; }}
QPushButton[look="stop"] {{ background: #c62016; color: white; border-color: #8c1710;
    font-size: 12pt; font-weight: 700; padding: 7px 8px; }}
QLabel[look="alarm"] {{ background: #c62016; color: white; font-size: 15pt; font-weight: 700;
    padding: 10px; }}
QLabel[look^="rf-"] {{ font-size: 11pt; font-weight: 700; padding: 6px 5px; border-radius: 4px;
    qproperty-alignment: AlignCenter; color: {c.muted}; }}
QLabel[look="rf-off"] {{ background: {c.good_tint}; color: {c.good}; }}
QLabel[look="rf-on"] {{ background: #ffc400; color: black; }}
QLabel[look="simulated"] {{ background: {c.warning_tint}; color: {c.warning}; font-weight: 700;
    border: 1px solid {c.warning}; border-radius: 4px; padding: 0 8px; }}
"""


def colours() -> Colours:
    """The colours in force. Custom painting asks at each paint, and so follows a change."""
    return _DARK if QGuiApplication.palette().window().color().lightness() < 128 else _LIGHT


def apply_theme(application: QApplication, *, dark: bool | None = None) -> None:
    """Style the application as the system asks, unless `dark` says otherwise."""
    if dark is None:
        dark = application.styleHints().colorScheme() == Qt.ColorScheme.Dark
    c = _DARK if dark else _LIGHT
    palette = QPalette(QColor(c.surface), QColor(c.window))
    role = QPalette.ColorRole
    for roles, colour in (
        ((role.Base, role.ToolTipBase), c.surface),
        ((role.AlternateBase,), c.window),
        ((role.Text, role.WindowText, role.ButtonText, role.ToolTipText), c.text),
        ((role.PlaceholderText,), c.muted),
        ((role.Highlight, role.Link, role.Accent), c.accent),
        ((role.HighlightedText,), c.on_accent),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.Text, role.WindowText, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(c.muted))
    application.setStyle("Fusion")
    application.setPalette(palette)
    font = application.font()
    font.setPointSizeF(max(font.pointSizeF(), 10.0))
    application.setFont(font)
    application.setStyleSheet(_STYLE.format(c=c))
