"""Chooses what serves one role, and tries the connection."""

from collections.abc import Callable, Mapping
from itertools import pairwise
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFormLayout, QWidget

from app.pages.benches.fields import Choice, named
from app.pages.benches.option_form import OptionForm
from core.procedure.roles import SOURCE, THERMOMETER, Role
from core.records.bench import Assignment, Served
from hardware.visa.library import search
from hardware.visa.probe import Probed, probe_assignment
from hardware.visa.profile import Profile
from widgets.background import Job, run_in_background
from widgets.controls import Notice, button, column, label, row, scrolled

_T = TypeVar("_T")
_PLAIN = {Served.TYPED: "Typed by the technician", Served.VIRTUAL: "Virtual (simulated)"}
_EXPLAINED = {
    Served.TYPED: "The wizard asks the technician to set it, and to type what it shows.",
    Served.VIRTUAL: "The virtual bench plays this role. Any run that uses it is marked SIMULATED.",
}
_NO_THERMOMETER = "The technician types the temperature and the humidity for the certificate."


def served_text(assignment: Assignment, profiles: Mapping[str, Profile]) -> str:
    if assignment.served in _PLAIN:
        return _PLAIN[assignment.served]
    profile = profiles.get(assignment.profile)
    return profile.title if profile else f"{assignment.profile} (no such profile)"


class RoleEditor(QWidget):
    edited = Signal()

    def __init__(self, profile_folder: Path, library: Callable[[], str]) -> None:
        super().__init__()
        self.role = SOURCE
        self.profiles: Mapping[str, Profile] = {}
        self._profile_folder = profile_folder
        self._library = library
        self._found: list[str] = []
        self._offered: list[Assignment] = []
        self._job: Job | None = None
        self._loading = False

        self._title = label(look="heading")
        self._served = named(Choice(), "served_by", "Served by")
        self._address = named(Choice(editable=True), "address", "Address")
        if line := self._address.lineEdit():
            line.setPlaceholderText("Such as GPIB0::13::INSTR")
        self._channel = named(Choice(), "channel", "Channel")
        self._options = OptionForm()
        self._explanation = label(look="muted", wrap=True)
        self._search = button("Search for addresses", self._start_search, name="search")
        self._test = button("Test connection", self._start_test, name="test")
        self._cancel = button("Stop waiting", self._stop, name="stop_waiting")
        self._notice = Notice()
        self._notice.setObjectName("diagnosis")
        self._show_waiting("")
        self._lay_out()
        self._served.currentIndexChanged.connect(self._served_changed)
        self._address.currentTextChanged.connect(self._changed)
        self._channel.currentIndexChanged.connect(self._changed)
        self._options.edited.connect(self._changed)

    def show_role(
        self, role: Role, assignment: Assignment, addresses: list[str], *, editable: bool
    ) -> None:
        self._stop()
        self._loading = True
        self.role = role
        kind = "" if role.kind in role.label.lower() else f" ({role.kind})"
        self._title.setText(role.label + kind)
        plain = [Served.TYPED] if role == THERMOMETER else list(_PLAIN)
        self._offered = [Assignment(served=served) for served in plain] + [
            Assignment(served=Served.VISA, profile=name)
            for name, profile in sorted(self.profiles.items(), key=lambda item: item[1].title)
            if role.kind in profile.serves
        ]
        chosen = Assignment(served=assignment.served, profile=assignment.profile)
        if chosen not in self._offered:
            self._offered.append(chosen)
        self._served.clear()
        self._served.addItems([served_text(each, self.profiles) for each in self._offered])
        self._served.setCurrentIndex(self._offered.index(chosen))
        self._served.setEnabled(editable)
        self._offer_addresses(addresses, assignment.address)
        self._show_profile(assignment)
        self._loading = False

    def assignment(self) -> Assignment:
        chosen = self._offered[self._served.currentIndex()]
        if chosen.served is not Served.VISA:
            return chosen
        details = {
            "address": self._address.currentText().strip(),
            "channel": self._channel.currentText(),
            "options": self._options.values(),
        }
        return chosen.model_copy(update=details)

    def _lay_out(self) -> None:
        self._form = QFormLayout()
        for text, field in (
            ("Served by", self._served),
            ("Address", self._address),
            ("Channel", self._channel),
        ):
            self._form.addRow(label(text), field)
        fields = QWidget()
        fields.setLayout(column(self._form, self._options, self._explanation, None))
        buttons = row(self._test, self._search, self._cancel, None)
        self.setLayout(column(self._title, scrolled(fields), self._notice, buttons))

    def _show_profile(self, assignment: Assignment) -> None:
        real = assignment.served is Served.VISA
        profile = self.profiles.get(assignment.profile)
        channels = list(profile.channels) if profile and len(profile.channels) > 1 else []
        self._channel.clear()
        self._channel.addItems(channels)
        self._channel.setCurrentText(assignment.channel)
        self._options.show_options(profile.all_options if profile else {}, assignment.options)
        self._options.show_address(self._address.currentText())
        self._form.setRowVisible(self._address, real)
        self._form.setRowVisible(self._channel, bool(channels))
        explained = _EXPLAINED.get(assignment.served, "")
        self._explanation.setText(_NO_THERMOMETER if self.role == THERMOMETER else explained)
        self._explanation.setVisible(not real)
        self._test.setVisible(real)
        self._search.setVisible(real)
        order = [self._channel, *self._options.fields(), self._test, self._search, self._cancel]
        for one, following in pairwise(order):
            QWidget.setTabOrder(one, following)

    def _offer_addresses(self, addresses: list[str], current: str) -> None:
        self._address.blockSignals(True)
        self._address.clear()
        self._address.addItems(sorted({*addresses, *self._found} - {""}))
        self._address.setEditText(current)
        self._address.blockSignals(False)

    def _served_changed(self) -> None:
        if not self._loading:
            self._loading = True
            self._show_profile(self._offered[self._served.currentIndex()])
            self._loading = False
            self._changed()

    def _changed(self) -> None:
        if not self._loading:
            self._options.show_address(self._address.currentText())
            self._stop()  # A diagnosis is of the settings that it was made with.
            self.edited.emit()

    def _start_test(self) -> None:
        arguments = (self._library(), self._profile_folder, self.role, self.assignment())
        self._start("Testing the connection…", lambda: probe_assignment(*arguments), self._tested)

    def _tested(self, probed: Probed) -> None:
        if probed.sample is None:
            self._notice.say(f"The address was opened. Reading: {probed.reading_text}", "warning")
        else:
            text = f"Connected to {probed.identity}.\nReading: {probed.reading_text}"
            factor = f" {probed.state.factor.sentence}" if probed.state.factor else ""
            self._notice.say(text + factor, "good")
            settings = [f"{name}: {value}" for name, value in probed.state.settings.items()]
            self._explanation.setText("\n".join(["Its settings now:", *settings]))
            self._explanation.setVisible(bool(settings))

    def _start_search(self) -> None:
        library = self._library()
        self._start("Searching…", lambda: search(library), self._searched)

    def _searched(self, found: list[str]) -> None:
        self._found = found
        offered = [self._address.itemText(index) for index in range(self._address.count())]
        self._offer_addresses(offered, self._address.currentText())
        missed = "A search misses some instruments; their addresses can still be typed."
        if found:
            self._notice.say(f"Found {len(found)}: open the Address list to choose. {missed}")
        else:
            self._notice.say(f"Nothing was found. {missed}", "warning")

    def _start(self, message: str, work: Callable[[], _T], done: Callable[[_T], None]) -> None:
        def finished(result: _T) -> None:
            self._stop()
            done(result)

        def failed(reason: str) -> None:
            self._stop()
            self._notice.say(reason, "bad")

        self._job = run_in_background(self, lambda _: work(), finished, failed)
        self._show_waiting(message)

    def _stop(self) -> None:
        if self._job:
            self._job.cancel()
            self._job = None
        if self._test.isVisibleTo(self):
            self._explanation.hide()
        self._show_waiting("")

    def _show_waiting(self, message: str) -> None:
        self._notice.say(message)
        had_focus = self._cancel.hasFocus()
        if message:
            self._cancel.show()
            self._cancel.setFocus()
        self._test.setEnabled(not message)
        self._search.setEnabled(not message)
        if not message:
            if had_focus:
                self._test.setFocus()
            self._cancel.hide()
