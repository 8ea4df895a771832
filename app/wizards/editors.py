"""The widget that takes the answer to each kind of field."""

from collections.abc import Mapping
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QCompleter, QWidget

from app.running.requests import FormRequest
from app.store.store import Store
from app.wizards.register import edit_entry
from core.procedure.fields import Choice, EarlierRun, Entry, Field, Pick, TouchstoneFile
from core.quantities.display import exact_text
from core.quantities.kinds import Kind
from core.records.calibration import equipment_warnings
from core.records.equipment import Equipment
from widgets.controls import ask_open_path, button, column, label, row
from widgets.forgiving import ChoiceBox
from widgets.quantity_field import QuantityField

_TABLES = "Tables (*.csv *.txt *.tsv *.dat *.xlsx);;All files (*)"


class Editor(QWidget):
    changed = Signal()

    def answer(self) -> str:
        raise NotImplementedError

    def file_text(self) -> str:
        return ""


class EntryEditor(Editor):
    def __init__(self, kind: Kind, answer: str) -> None:
        super().__init__()
        self.field = QuantityField(kind, answer)
        self.field.changed.connect(self.changed)
        self.setFocusProxy(self.field)
        self.setLayout(layout := row(self.field))
        self.field.table_pasted.connect(self._import_targets)
        importers = {Kind.FREQUENCIES: self._import_frequencies, Kind.TARGETS: self._choose_targets}
        if kind in importers:
            from_file = button("From a file…", importers[kind], name=f"import-{kind}")
            layout.addWidget(from_file, alignment=Qt.AlignmentFlag.AlignTop)

    def answer(self) -> str:
        return self.field.text()

    def _import_frequencies(self) -> None:
        from widgets.importing.table_dialog import TableImportDialog

        self.setFocus()
        dialog = TableImportDialog(self, frequencies_only=True)
        if dialog.exec():
            self.field.setText("; ".join(exact_text(hz, "Hz") for hz in dialog.frequencies_hz))
        dialog.deleteLater()

    def _choose_targets(self) -> None:
        self.setFocus()
        if path := ask_open_path(self, "Table of targets", _TABLES):
            self._import_targets(path)

    def _import_targets(self, source: Path | str) -> None:
        from widgets.importing.targets_dialog import import_targets

        if text := import_targets(self, source):
            self.field.setText(text)


class ChoiceEditor(Editor):
    def __init__(self, options: Mapping[str, str], answer: str, *, required: bool) -> None:
        super().__init__()
        self.box = ChoiceBox()
        self.box.setPlaceholderText("Choose…")
        self.box.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        if not required and "" not in options:
            self.box.addItem("None", "")
        for value, text in options.items():
            self.box.addItem(text, value)
        self.box.setCurrentIndex(self.box.findData(answer))
        self.box.currentIndexChanged.connect(self.changed)
        self.setFocusProxy(self.box)
        self._line = row()
        self._line.addWidget(self.box, 1)
        self._lines = column(self._line)
        self.setLayout(self._lines)

    def answer(self) -> str:
        return str(self.box.currentData() or "")


class PickEditor(ChoiceEditor):
    """An entry of the register, which can be added to on the spot."""

    added = Signal(object)
    edited = Signal(object)

    def __init__(self, field: Pick, entries: list[Equipment], answer: str, store: Store) -> None:
        super().__init__({e.id: _name(e) for e in entries}, answer, required=field.required)
        self._field, self._store = field, store
        self._entries = {entry.id: entry for entry in entries}
        if not entries:
            self.box.setPlaceholderText(f"No {field.kind} in the register yet")
        self._warning = label(look="warning", wrap=True)
        self._line.addWidget(button("Add…", self._add, name=f"add-{field.key}"))
        self._edit = button("Edit…", self._edit_entry, name=f"edit-{field.key}")
        self._line.addWidget(self._edit)
        self._lines.addWidget(self._warning)
        self.changed.connect(self._warn)
        self._warn()

    def offer(self, entry: Equipment) -> None:
        if entry.serves_as(self._field.kind) and entry.id not in self._entries:
            self._entries[entry.id] = entry
            self.box.addItem(_name(entry), entry.id)
            self.box.setPlaceholderText("Choose…")

    def _add(self) -> None:
        from app.pages.equipment.dialog import EquipmentDialog

        if saved := EquipmentDialog(self._store, self._field.kind, self).ask():
            self.added.emit(saved)
            self.box.setCurrentIndex(self.box.findData(saved.id))
        # Or the Enter that is meant for Next would open the dialog again.
        self.box.setFocus()

    def _edit_entry(self) -> None:
        entry = self._store.equipment.get(self.answer())
        if entry is not None and (saved := edit_entry(self._store, entry, self)) is not None:
            self._entries[saved.id] = saved
            self.box.setItemText(self.box.findData(saved.id), _name(saved))
            self._warn()
            self.edited.emit(saved)
        self.box.setFocus()

    def _warn(self) -> None:
        entry = self._entries.get(self.answer())
        self._edit.setEnabled(self._store.equipment.get(self.answer()) is not None)
        warnings = equipment_warnings(entry, datetime.now().astimezone().date()) if entry else ()
        self._warning.setText("⚠ " + " ".join(warnings))
        self._warning.setVisible(bool(warnings))


class FileEditor(Editor):
    def __init__(self, field: TouchstoneFile, name: str, text: str) -> None:
        super().__init__()
        self._field, self._name, self._text = field, name, text
        self._shown = label(name or "No file chosen")
        choose = button("Choose…", self._choose, name=f"choose-{field.key}")
        self.setFocusProxy(choose)
        self.setLayout(row(choose, self._shown, None))

    def answer(self) -> str:
        return self._name

    def file_text(self) -> str:
        return self._text

    def _choose(self) -> None:
        from widgets.importing.touchstone_dialog import TouchstoneDialog

        dialog = TouchstoneDialog(self, ports=self._field.ports)
        if dialog.exec():
            self._name, self._text = dialog.display_name(), dialog.text()
            self._shown.setText(self._name)
            self.changed.emit()
        dialog.deleteLater()


def editor_for(field: Field, request: FormRequest, store: Store) -> Editor:
    answer = request.answers.get(field.key, "")
    match field:
        case Entry():
            return _entry_editor(field, answer, store)
        case Choice():
            return ChoiceEditor(field.options, answer, required=field.required)
        case Pick():
            entries = (*request.virtual_equipment, *store.equipment.all())
            return PickEditor(field, [e for e in entries if e.serves_as(field.kind)], answer, store)
        case TouchstoneFile():
            return FileEditor(field, answer, request.files.get(field.key, ""))
    assert isinstance(field, EarlierRun)
    editor = ChoiceEditor(request.earlier_runs[field.key], answer, required=field.required)
    if not request.earlier_runs[field.key]:
        editor.box.setPlaceholderText("None has been made on this bench yet")
    return editor


def _entry_editor(field: Entry, answer: str, store: Store) -> EntryEditor:
    editor = EntryEditor(field.kind, answer)
    if field.limit_of is not None:
        editor.field.edit.setPlaceholderText(f"e.g. {field.limit_of[1]}")
    if field.key in ("customer", "technician"):
        known = store.customers.all() if field.key == "customer" else store.laboratory.load().people
        completer = QCompleter([each.name for each in known], editor)
        completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        completer.setFilterMode(Qt.MatchFlag.MatchContains)
        editor.field.edit.setCompleter(completer)
    return editor


def _name(entry: Equipment) -> str:
    return f"{entry.name}, serial {entry.serial}" if entry.serial else entry.name
