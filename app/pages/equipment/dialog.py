"""Adds or changes one entry of the register."""

import uuid
from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QCheckBox, QLineEdit, QScrollArea, QWidget

from app.pages.equipment.calibration_editor import CalibrationEditor
from app.pages.equipment.field_grid import FieldGrid
from app.pages.equipment.fields import FORMS, IDENTITY
from app.pages.equipment.mechanism_editor import MechanismEditor
from app.pages.equipment.point_table import PointTable
from app.running.tuning.memory import learnt_of
from app.store.store import Store
from core.errors import WavebenchError
from core.methods.to_register import chain_after_editing
from core.records.calibration import equipment_label
from core.records.calibration_rows import rows_kept
from core.records.certified import certified, check_origin
from core.records.equipment import Equipment, EquipmentKind
from core.records.equipment_check import EntryError, check_equipment
from core.records.origin import Origin
from widgets.controls import Notice, Tone, button, card, column, label, row, scrolled
from widgets.forgiving import ChoiceBox, FormDialog

if TYPE_CHECKING:
    from core.files.tables.points import CalibrationTable


class EquipmentDialog(FormDialog):
    """Starts blank, or from `entry`. Once accepted, `saved` is the entry as the register has it."""

    def __init__(
        self,
        store: Store,
        kind: EquipmentKind,
        parent: QWidget | None = None,
        *,
        entry: Equipment | None = None,
        why: str = "",
    ) -> None:
        super().__init__(parent)
        self.saved: Equipment | None = None
        self._store = store
        self._is_new = entry is None
        self._entry = entry = entry or Equipment(id=uuid.uuid4().hex, kind=kind, name="")
        form = FORMS[kind]
        self.setWindowTitle(f"{form.name} in the register")
        self._identity = FieldGrid(IDENTITY, entry)
        self._ratings = FieldGrid(form.ratings, entry)
        self._calibration = CalibrationEditor(entry, self._admit) if form.calibration else None
        self._notice = Notice()
        self._notice.say(why, "warning")

        is_tuner = kind is EquipmentKind.TUNER
        self._mechanism = (
            MechanismEditor(entry.mechanism, is_tuner=is_tuner) if form.moves else None
        )
        slide = [self._mechanism] if form.moves and not is_tuner else []
        self._scroll = scroll = _scrolled(self._identity, *slide, self._ratings)
        heading = row(label(form.name, "heading"), None)
        heading.addWidget(mark := label("SIMULATED", "simulated"))
        self._simulated = mark
        mark.setHidden(not entry.simulated)
        sides = row()
        sides.addWidget(card(column(heading, scroll)), 4)
        if is_tuner:
            head = label("Controls, counted from the source", "heading")
            learnt = label(learnt_of(store.settings, entry), "muted", wrap=True)
            learnt.setObjectName("learnt")
            sides.addWidget(card(column(head, _scrolled(self._mechanism), learnt)), 4)
        if self._calibration:
            self._calibration.said.connect(self._say)
            self._calibration.certified.connect(self._take_certificate)
            title = row(label("Calibration", "heading"), label(form.note, "muted", wrap=True))
            title.setStretch(1, 1)
            sides.addWidget(card(column(title, self._calibration)), 6)
        save = button("Save", self.accept, name="save", look="primary")
        hint = label("Only the name is required. A wizard says what else it needs.", "muted")
        layout = column(sides, self._notice, margin=12)
        layout.addLayout(row(hint, None, button("Cancel", self.reject, name="cancel"), save))
        layout.setStretch(0, 1)
        self.setLayout(layout)
        save.setDefault(True)
        room = self.screen().availableSize()
        width = 1200 if self._calibration else 1000 if is_tuner else 640
        self.resize(min(width, room.width()), min(640, room.height() - 40))
        next(iter(self._identity.editors.values())).setFocus()
        self._opened_with = self._contents()

    def ask(self) -> Equipment | None:
        """Shows it until it is closed, and disposes of it. Gives the entry, if that was saved."""
        self.exec()
        self.deleteLater()
        return self.saved

    def has_entries(self) -> bool:
        return self._contents() != self._opened_with

    def accept(self) -> None:
        try:
            entry = self._edited()
            check_equipment(entry)
            self._refuse_twin(entry)
            self._store.equipment.save(entry)
        except WavebenchError as error:
            self._say(str(error), "bad")
            if isinstance(error, EntryError):
                self._point_out(error.field)
            return
        self.saved = entry
        super().accept()

    def _contents(self) -> list[object]:
        """An import or a paste changes them too, without a key being pressed in any field."""
        return [
            *(edit.text() for edit in self.findChildren(QLineEdit)),
            *(box.currentIndex() for box in self.findChildren(ChoiceBox)),
            *(box.isChecked() for box in self.findChildren(QCheckBox)),
            *(table.texts() for table in self.findChildren(PointTable)),
        ]

    def _point_out(self, field: str) -> None:
        """So that typing replaces it."""
        if (editor := self.findChild(QWidget, field)) is None:
            return
        editor.setFocus()
        if isinstance(editor, QLineEdit):
            editor.selectAll()
        if self._scroll.isAncestorOf(editor):
            # The notice has just taken some of the room.
            QTimer.singleShot(0, self, lambda: self._scroll.ensureWidgetVisible(editor))

    def _edited(self) -> Equipment:
        values = self._identity.values() | self._ratings.values()
        values |= self._calibration.values() if self._calibration else {}
        values |= {"mechanism": self._mechanism.value()} if self._mechanism else {}
        entry = self._entry.model_copy(update=values)
        return entry.model_copy(update={"chain": chain_after_editing(self._entry, entry.points)})

    def _as_typed(self) -> Equipment:
        return self._entry.model_copy(update=self._identity.values())

    def _admit(self, origin: Origin) -> None:
        check_origin(origin, self._as_typed(), is_new=self._is_new)

    def _take_certificate(self, imported: "CalibrationTable") -> None:
        assert self._calibration is not None
        assert imported.origin is not None
        points = tuple(self._calibration.points())
        entry = certified(self._as_typed(), imported.origin, rows_kept(points, imported.points))
        # Its chain holds for these values, and `_edited` sees any later change to them.
        self._entry = entry.model_copy(update={"points": points})
        for field in IDENTITY:
            self._identity.show_value(field.key, getattr(entry, field.key))
        self._simulated.setHidden(not entry.simulated)

    def _refuse_twin(self, entry: Equipment) -> None:
        name = equipment_label(entry)
        for other in self._store.equipment.all():
            rival = other.serves_as(entry.kind) or entry.serves_as(other.kind)
            if (
                rival
                and other.id != entry.id
                and equipment_label(other).casefold() == name.casefold()
            ):
                raise EntryError(
                    "name",
                    f"The register has {name} already, and a wizard could not tell them apart. "
                    "Give this one another name, or its serial number.",
                )

    def _say(self, message: str, tone: Tone) -> None:
        self._notice.say(message, tone)


def _scrolled(*parts: QWidget | None) -> QScrollArea:
    details = QWidget()
    details.setLayout(column(*parts, None))
    return scrolled(details)
