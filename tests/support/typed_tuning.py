"""Works a tuning step through the `technician` fixture's keys."""

from PySide6.QtCore import Qt

from app.wizards.tune_view import TuneView
from core.procedure.goals import Extremes


def tune_view(technician):
    return next(view for view in technician.window.findChildren(TuneView) if view.isVisible())


def press_the_key(technician, request):
    """Enter, and then the wait until its outcome is on the screen."""
    view, turn = tune_view(technician), request.feed.status.turn
    technician.press(Qt.Key.Key_Return)
    technician.qtbot.waitUntil(lambda: request.feed.status.turn != turn, timeout=30_000)
    view.refresh()


def type_readings(technician, request, readings):
    """Each reading is its texts, by role. A stroke's greatest comes before its least, and
    extremes that enter the result are typed twice."""
    twice = isinstance(request.step.goal, Extremes)
    for texts in (texts for texts in readings for _ in range(1 + twice)):
        for role, text in texts.items():
            technician.type(tune_view(technician).typed.entries[role], text)
        press_the_key(technician, request)
    assert not request.feed.status.refusal, request.feed.status.refusal
