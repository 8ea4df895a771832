"""Shows the traffic log while it is in sight."""

from PySide6.QtCore import QTimer
from PySide6.QtGui import QFontDatabase, QGuiApplication, QHideEvent, QShowEvent
from PySide6.QtWidgets import QCheckBox, QPlainTextEdit, QWidget

from app.pages.benches.check_history import write
from app.pages.benches.fields import named
from core.errors import InputError
from hardware.visa.recording import record
from hardware.visa.traffic import CALLED, FAILED, RECEIVED, SENT, TRAFFIC
from widgets.controls import Notice, ask_save_path, button, column, label, row


class TrafficView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._shown = 0
        self._text = named(QPlainTextEdit(readOnly=True), "traffic", "Traffic log")
        self._text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self._text.setMaximumBlockCount(TRAFFIC.capacity)
        self._text.setPlaceholderText("Nothing has been sent to an instrument yet.")
        self._hold = QCheckBox("Hold")
        self._timer = QTimer(self, interval=300)
        self._timer.timeout.connect(self._catch_up)
        key = f"{SENT} sent    {RECEIVED} received    {FAILED} fault"
        self._notice = named(Notice(), "traffic_outcome", "Outcome")
        tools = row(
            label(key, "muted"),
            None,
            self._hold,
            button("Copy", self._copy, name="copy_traffic"),
            button("Save…", self._save, name="save_traffic"),
            button("Clear", self._text.clear, name="clear_traffic"),
        )
        self.setLayout(column(self._text, self._notice, tools, margin=8))

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._catch_up()
        self._timer.start()

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        self._timer.stop()

    def _catch_up(self) -> None:
        if not self._hold.isChecked() and (messages := TRAFFIC.since(self._shown)):
            self._shown = messages[-1].number
            if lines := [str(each) for each in messages if each.direction != CALLED]:
                self._text.appendPlainText("\n".join(lines))

    def _save(self) -> None:
        if path := ask_save_path(self, "Save the traffic log", "traffic.json", "Log (*.json)"):
            try:
                write(path, record(TRAFFIC.since(), TRAFFIC.earlier()).model_dump_json())
            except InputError as error:
                self._notice.say(str(error), "bad")
            else:
                self._notice.say(f"Saved as {path}. Send it with a report of the fault.", "good")

    def _copy(self) -> None:
        QGuiApplication.clipboard().setText(self._text.toPlainText())
