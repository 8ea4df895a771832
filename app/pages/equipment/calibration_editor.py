"""The part of the dialog that holds an entry's factor and reflection."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QCheckBox, QRadioButton, QWidget

from app.pages.equipment.field_grid import FieldGrid
from app.pages.equipment.fields import CALIBRATION, FORMS
from app.pages.equipment.importing import from_table, from_touchstone
from app.pages.equipment.point_table import PointTable
from core.errors import InputError
from core.records.calibration_rows import rows_kept, rows_updated
from core.records.equipment import METERS, CalibrationPoint, Equipment, EquipmentKind
from core.records.equipment_check import EntryError
from core.records.origin import Origin
from widgets.controls import button, column, label, row
from widgets.forgiving import ChoiceBox

if TYPE_CHECKING:
    from core.files.tables.points import CalibrationTable


class CalibrationEditor(QWidget):
    said = Signal(str, str)
    """A message and its tone."""

    certified = Signal(object)
    """A digital certificate has been imported, as this `CalibrationTable`."""

    def __init__(self, entry: Equipment, admit: Callable[[Origin], None]) -> None:
        """`admit` raises InputError for a certificate that must not go into the entry."""
        super().__init__()
        self._admit = admit
        self._is_meter = entry.kind in METERS
        general = next((p for p in entry.points if p.frequency_hz is None), CalibrationPoint())
        listed = [point for point in entry.points if point.frequency_hz is not None]
        self._kind = ChoiceBox()
        self._kind.setPlaceholderText("Choose, as its certificate says")
        self._kind.setObjectName("factor_kind")
        self._kind.addItem("Effective efficiency (absorbed power)", "efficiency")
        self._kind.addItem("Calibration factor (incident power)", "calibration-factor")
        if entry.meter_applies_factor or any(point.factor for point in entry.points):
            self._kind.setCurrentIndex(self._kind.findData(entry.factor_kind))
        self._applied = QCheckBox("The meter applies the factor itself, so Wavebench must not")
        self._applied.setObjectName("meter_applies_factor")
        self._applied.setChecked(entry.meter_applies_factor)
        kind_label = label("Kind of factor")
        kind_label.setBuddy(self._kind)
        meter = QWidget()
        meter.setLayout(column(row(kind_label, self._kind, None), self._applied))

        if entry.kind is EquipmentKind.FEED_THROUGH:
            self._kind.setCurrentIndex(self._kind.findData("calibration-factor"))
            self._applied.setText("The monitor's meter is to apply its own sensor's factor")
            self._kind.hide()
            kind_label.hide()

        self._single = QRadioButton("&One value for all frequencies")
        self._by_table = QRadioButton("&Table against frequency")
        self._by_table.setObjectName("by table")
        self._general = FieldGrid(FORMS[entry.kind].calibration, general)
        self._note = label("For all frequencies, where the table has none:", "muted")
        self._table = PointTable(entry.kind)
        self._table.show_points(listed)
        self._table.table_pasted.connect(self._take_pasted)
        self._table.refused.connect(self._complain)
        self._filler = QWidget()
        imports = row(
            button(
                "Import a table or certificate…",
                partial(self._take, from_table),
                name="import table",
            ),
            button("Import Touchstone…", partial(self._take, from_touchstone), name="import s1p"),
            button("Paste", self._paste, name="paste"),
            None,
        )
        layout = column(meter, row(self._single, self._by_table, None))
        layout.addWidget(self._table, 1)
        layout.addWidget(self._note)
        layout.addWidget(self._general)
        layout.addWidget(self._filler, 1)
        layout.addLayout(imports)
        self.setLayout(layout)
        meter.setVisible(self._is_meter)
        (self._by_table if listed else self._single).setChecked(True)
        self._by_table.toggled.connect(self._show_mode)
        self._show_mode()

    def values(self) -> dict[str, object]:
        """Raises InputError."""
        points = self.points()
        if self._single.isChecked() and any(point.frequency_hz for point in points):
            self._by_table.setChecked(True)
            raise InputError("The table still has rows. Select and delete them, or keep the table.")
        values: dict[str, object] = {"points": tuple(points)}
        if self._is_meter:
            values["meter_applies_factor"] = self._applied.isChecked()
            if self._kind.currentIndex() >= 0:
                values["factor_kind"] = self._kind.currentData()
            elif self._applied.isChecked() or any(point.factor is not None for point in points):
                raise EntryError(
                    "factor_kind",
                    "Say whether the factor is an efficiency or a calibration factor. They differ "
                    "by the power that is reflected.",
                )
        return values

    def points(self) -> list[CalibrationPoint]:
        general = CalibrationPoint.model_validate(self._general.values())
        listed = sorted(self._table.points(), key=lambda point: point.frequency_hz or 0)
        return listed if general == CalibrationPoint() else [general, *listed]

    def _show_mode(self) -> None:
        by_table = self._by_table.isChecked()
        self._table.setVisible(by_table)
        self._note.setVisible(by_table)
        self._filler.setVisible(not by_table)

    def _paste(self) -> None:
        self._by_table.setChecked(True)
        try:
            self._table.paste_text(QGuiApplication.clipboard().text())
        except InputError as error:
            self._complain(str(error))

    def _complain(self, message: str) -> None:
        self.said.emit(message, "bad")

    def _take_pasted(self, text: str) -> None:
        self._take(partial(from_table, text=text))

    def _take(self, ask: "Callable[[QWidget], CalibrationTable | None]") -> None:
        try:
            general = CalibrationPoint.model_validate(self._general.values())
            listed = self._table.points()
            if (imported := ask(self)) is None:
                return
            if imported.factor_kind and not self._is_meter:
                raise InputError(
                    'Only a standard or a sensor has a factor. Mark that column "Not used".'
                )
            if imported.origin:
                self._admit(imported.origin)
            self._table.check_room(rows := rows_updated(listed, imported.points))
        except InputError as error:
            self._complain(str(error))
            return
        self._table.show_points(rows)
        kept = next(iter(rows_kept([general], imported.points)), CalibrationPoint())
        for field in CALIBRATION:
            if not getattr(kept, field.key):
                self._general.show_value(field.key, getattr(kept, field.key))
        if imported.factor_kind:
            self._kind.setCurrentIndex(self._kind.findData(imported.factor_kind))
        self._by_table.setChecked(True)
        if imported.origin:
            self.certified.emit(imported)
        message = " ".join([f"Rows imported: {len(imported.points)}.", *imported.warnings])
        self.said.emit(message, "warning" if imported.warnings else "good")
