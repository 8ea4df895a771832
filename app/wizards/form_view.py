"""A form of a procedure, or the typed readings of a tuning that are being corrected."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFormLayout, QFrame, QScrollArea, QWidget

from app.running.requests import FormRequest, Submit, TypeRequest
from app.store.store import Store
from app.wizards.editors import Editor, EntryEditor, PickEditor, editor_for
from core.procedure.fields import Entry, Field, shown
from core.procedure.roles import Role
from core.procedure.steps import Finding, Ladder
from core.records.equipment import Equipment
from widgets.controls import column, label
from widgets.ladder import LadderView

_WIDEST_PX = 860


class FormView(QScrollArea):
    entry_edited = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.editors: dict[str, Editor] = {}
        self._fields: Sequence[Field] = ()
        self._form = QFormLayout()
        self._saved: Submit | None = None

    @property
    def has_entries(self) -> bool:
        """Which leaving would lose."""
        return not self.isHidden() and self.submission() != self._saved

    def show_form(self, request: FormRequest, store: Store) -> None:
        editors = {field.key: editor_for(field, request, store) for field in request.step.fields}
        for editor in editors.values():
            if isinstance(editor, PickEditor):
                editor.added.connect(self._offer)
                editor.edited.connect(self.entry_edited)
        self._build(request.step.fields, editors, request.findings, request.step.ladder)

    def show_cells(self, request: TypeRequest, roles: Mapping[str, Role]) -> None:
        fields = [
            Entry(key=cell.key, label=", ".join(filter(None, (roles[cell.role].label, cell.tag))))
            for cell in request.cells
        ]
        editors: dict[str, Editor] = {
            f.key: EntryEditor(f.kind, request.answers.get(f.key, "")) for f in fields
        }
        self._build(fields, editors, request.findings, None)

    def submission(self) -> Submit:
        answers = {key: editor.answer() for key, editor in self.editors.items()}
        files = {key: text for key, e in self.editors.items() if (text := e.file_text())}
        return Submit(answers, files)

    def focus_on(self, findings: Sequence[Finding]) -> bool:
        """Go to the first field that was objected to, or else the first of all."""
        keys = [finding.field for finding in findings if finding.field in self.editors]
        for key in keys or list(self.editors):
            # As if by Tab, which selects the text: typing then replaces it.
            self.editors[key].setFocus(Qt.FocusReason.TabFocusReason)
            self.ensureWidgetVisible(self.editors[key])
            return True
        return False

    def _build(
        self,
        fields: Sequence[Field],
        editors: dict[str, Editor],
        findings: Sequence[Finding],
        ladder: Ladder | None,
    ) -> None:
        self._fields, self.editors = fields, editors
        sheet = QWidget()
        sheet.setMaximumWidth(_WIDEST_PX)
        self._form = QFormLayout()
        self._form.setHorizontalSpacing(14)
        self._form.setVerticalSpacing(8)
        self._form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        sheet.setLayout(layout := column(self._form, None, margin=2))
        if ladder is not None:
            layout.insertWidget(0, LadderView(ladder))
        refused = {finding.field for finding in findings}
        for field in fields:
            editor = editors[field.key]
            editor.setObjectName(field.key)
            if (entry := editor.focusProxy()) is not None:
                (entry.focusProxy() or entry).setAccessibleName(field.label)
            editor.changed.connect(self._reveal)
            wrong = field.key in refused
            name = label(f"✗ {field.label}" if wrong else field.label, "bad" if wrong else "")
            name.setFixedHeight(26)
            lines = column(editor)
            lines.setSpacing(1)
            if field.help:
                lines.addWidget(label(field.help, "muted", wrap=True))
            self._form.addRow(name, lines)
        self._reveal()
        self.setWidget(sheet)
        if not findings:
            self._saved = self.submission()

    def _reveal(self) -> None:
        visible = {field.key for field in shown(self._fields, self.submission().answers)}
        for index, field in enumerate(self._fields):
            if self._form.isRowVisible(index) != (field.key in visible):
                self._form.setRowVisible(index, field.key in visible)

    def _offer(self, entry: Equipment) -> None:
        for editor in self.editors.values():
            if isinstance(editor, PickEditor):
                editor.offer(entry)
