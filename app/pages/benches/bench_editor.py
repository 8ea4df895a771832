"""Edits one bench: its name, its VISA library, its limits and its roles."""

from collections.abc import Mapping
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QGridLayout,
    QHeaderView,
    QLineEdit,
    QTabWidget,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from app.pages.benches.draft import Draft, role_groups
from app.pages.benches.fields import Choice, named
from app.pages.benches.role_editor import RoleEditor, served_text
from app.pages.benches.traffic_view import TrafficView
from core.procedure.roles import Role
from core.records.bench import TYPED_BENCH, Served
from hardware.visa.profile import Profile
from widgets.controls import card, column, label, row, tooltip

_LIBRARIES = {"Automatic": "", "Built in (pyvisa-py)": "@py", "The vendor's (IVI)": "@ivi"}


class BenchEditor(QWidget):
    edited = Signal()

    def __init__(self, profile_folder: Path) -> None:
        super().__init__()
        self._draft = Draft.of(TYPED_BENCH)
        self._editable = False
        self.name_field = named(QLineEdit(), "name", "Name")
        self._library = named(Choice(editable=True), "library", "VISA library")
        self._library.addItems(list(_LIBRARIES))
        self._gain = named(QLineEdit(), "gain", "Amplifier gain (dB)")
        self._limit = named(QLineEdit(placeholderText="None"), "level_limit", "Level limit (dBm)")
        self._lowest = named(QLineEdit(placeholderText="Any"), "lowest_level", "Lowest level (dBm)")
        self._tabs = named(QTabWidget(), "tabs", "Views")
        self._tree = named(QTreeWidget(), "roles", "Roles")
        self._role_editor = RoleEditor(profile_folder, lambda: self._draft.library)
        self._rows: list[tuple[QTreeWidgetItem, Role]] = []
        self._list_roles()
        roles = QWidget()
        halves = row(self._tree, card(column(self._role_editor)), margin=8)
        halves.setStretch(0, 2)
        halves.setStretch(1, 3)
        roles.setLayout(halves)
        self._tabs.addTab(roles, "Roles")
        self._tabs.addTab(TrafficView(), "Traffic log")
        self.setLayout(column(self._heading(), self._tabs))
        for line in (self.name_field, self._gain, self._limit, self._lowest):
            line.textEdited.connect(self._heading_edited)
        self._library.currentTextChanged.connect(self._heading_edited)
        self._tree.currentItemChanged.connect(self._show_role)
        self._role_editor.edited.connect(self._role_edited)

    def show_draft(self, draft: Draft, profiles: Mapping[str, Profile], *, editable: bool) -> None:
        self._draft, self._editable = draft, editable
        self._role_editor.profiles = profiles
        self.name_field.setText(draft.name)
        self._gain.setText(draft.gain)
        self._limit.setText(draft.limit)
        self._lowest.setText(draft.lowest)
        names = {library: name for name, library in _LIBRARIES.items()}
        self._library.blockSignals(True)
        self._library.setEditText(names.get(draft.library, draft.library))
        self._library.blockSignals(False)
        for field in (self.name_field, self._library, self._gain, self._limit, self._lowest):
            field.setEnabled(editable)
        self._describe_roles()
        self._show_role()

    def select_role(self, role: Role) -> None:
        self._tabs.setCurrentIndex(0)
        self._tree.setCurrentItem(next(item for item, each in self._rows if each == role))

    def _heading(self) -> QGridLayout:
        grid = QGridLayout()
        grid.setVerticalSpacing(2)
        fields: tuple[tuple[QWidget, int, str], ...] = (
            (self.name_field, 3, ""),
            (self._library, 3, "Choose one, or type the path of a VISA library."),
            (
                self._gain,
                2,
                "From the generator to the set-up's input, at its greatest. The RF guard's "
                "ceilings rely on it.",
            ),
            (self._limit, 2, "The generator is never set above this."),
            (self._lowest, 2, "The least that the generator can give. Ramps start no lower."),
        )
        for place, (field, stretch, explanation) in enumerate(fields):
            field.setToolTip(tooltip(explanation))
            grid.addWidget(label(field.accessibleName(), "muted"), 0, place)
            grid.addWidget(field, 1, place)
            grid.setColumnStretch(place, stretch)
        return grid

    def _list_roles(self) -> None:
        self._tree.setHeaderLabels(["Role", "Served by"])
        self._tree.setRootIsDecorated(False)
        self._tree.setItemsExpandable(False)
        self._tree.setIndentation(12)
        self._tree.header().setSectionResizeMode(0, QHeaderView.ResizeMode.ResizeToContents)
        for title, roles in role_groups().items():
            group = QTreeWidgetItem(self._tree, [title])
            group.setFlags(Qt.ItemFlag.ItemIsEnabled)
            group.setFirstColumnSpanned(True)
            font = group.font(0)
            font.setBold(True)
            group.setFont(0, font)
            self._rows += [(QTreeWidgetItem(group, [role.label]), role) for role in roles]
        self._tree.expandAll()
        self._tree.setCurrentItem(self._rows[0][0])

    def _describe_roles(self) -> None:
        for item, role in self._rows:
            assignment = self._draft.assignment(role)
            text = served_text(assignment, self._role_editor.profiles)
            brief = text if assignment.served is Served.VISA else assignment.served.capitalize()
            item.setText(1, f"{assignment.channel}: {brief}" if assignment.channel else brief)
            item.setToolTip(1, tooltip(f"{text} {assignment.address}"))

    def _show_role(self) -> None:
        current = self._tree.currentItem()
        role = next((role for item, role in self._rows if item is current), self._role_editor.role)
        addresses = [assignment.address for assignment in self._draft.roles.values()]
        self._role_editor.show_role(
            role, self._draft.assignment(role), addresses, editable=self._editable
        )

    def _heading_edited(self) -> None:
        library = self._library.currentText().strip()
        self._draft.name = self.name_field.text()
        self._draft.library = _LIBRARIES.get(library, library)
        self._draft.gain = self._gain.text()
        self._draft.limit = self._limit.text()
        self._draft.lowest = self._lowest.text()
        self.edited.emit()

    def _role_edited(self) -> None:
        self._draft.assign(self._role_editor.role, self._role_editor.assignment())
        self._describe_roles()
        self.edited.emit()
