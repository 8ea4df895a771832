"""The list of benches, beside the one being edited."""

from dataclasses import replace
from itertools import count

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeySequence, QShowEvent
from PySide6.QtWidgets import QListWidget, QWidget

from app.pages.benches import check_history
from app.pages.benches.bench_editor import BenchEditor
from app.pages.benches.check_dialog import CheckDialog
from app.pages.benches.draft import Draft, RoleError, all_roles
from app.pages.benches.fields import named
from app.session import Session
from app.store.store import Store
from core.errors import WavebenchError
from core.records.bench import TYPED_BENCH, VIRTUAL_BENCH, BenchSetup
from hardware.checking.check import checkable
from hardware.visa.catalogue import Catalogue
from hardware.visa.profile import Profile
from widgets.controls import Notice, button, column, confirm, label, row

_BUILT_IN = (VIRTUAL_BENCH, TYPED_BENCH)


class BenchesPage(QWidget):
    changed = Signal()
    """A bench was saved or deleted."""

    def __init__(self, store: Store, session: Session | None = None) -> None:
        super().__init__()
        self._session = session or Session(store)
        self._store = store
        self._profile_folder = store.folder / "profiles"
        self._profiles: dict[str, Profile] = {}
        self._problems: list[str] = []
        self._drafts: list[Draft] = []
        self._list = named(QListWidget(), "benches", "Benches")
        self._delete = button("Delete", self._delete_bench, name="delete")
        self._standing = named(Notice(), "standing", "Last check")
        self._check = button("Check this bench", self._check_bench, name="check")
        side = column(
            self._list,
            row(
                button("New", self._new, name="new"),
                button("Copy", self._copy, name="copy"),
                self._delete,
            ),
            self._standing,
            self._check,
        )
        self._editor = BenchEditor(self._profile_folder)
        self._cautions = Notice()
        self._cautions.setObjectName("cautions")
        self._notice = Notice()
        self._notice.setObjectName("outcome")
        self._state = label(look="muted")
        self._save = button("Save bench", self._save_bench, name="save", look="primary")
        self._save.setShortcut(QKeySequence.StandardKey.Save)
        self._discard = button("Discard changes", self._discard_changes, name="discard")
        foot = row(self._state, None, self._discard, self._save)
        main = column(self._editor, self._cautions, self._notice, foot)
        main.setStretch(0, 1)
        for each in (self._list, self._standing):
            each.setFixedWidth(200)
        body = row(side, main)
        body.setStretch(1, 1)
        body.setSpacing(16)
        self.setLayout(column(label("Benches", "title"), body, margin=16))
        self._list.currentRowChanged.connect(self._show_bench)
        self._editor.edited.connect(self._edited)
        self.refresh()

    @property
    def has_unsaved_changes(self) -> bool:
        return any(draft.unsaved for draft in self._drafts)

    def refresh(self) -> None:
        """Read the benches and the profiles again. Unsaved changes are kept."""
        self._profiles, self._problems = Catalogue(self._profile_folder).survey()
        selected = self._draft.base.name if self._drafts else ""
        try:
            saved = self._store.benches.all()
        except WavebenchError as error:
            saved = []
            self._problems.append(str(error))
        edited = {draft.base.name: draft for draft in self._drafts if draft.unsaved}
        self._drafts = [edited.pop(b.name, Draft.of(b)) for b in (*_BUILT_IN, *saved)]
        self._drafts += edited.values()
        self._list_benches(selected)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if not event.spontaneous():
            self.refresh()  # `wavebench simulate` saves its bench from another process.

    @property
    def _draft(self) -> Draft:
        return self._drafts[self._list.currentRow()]

    @property
    def _built_in(self) -> bool:
        return self._list.currentRow() < len(_BUILT_IN)

    def _list_benches(self, selected: str) -> None:
        names = [draft.base.name for draft in self._drafts]
        self._list.blockSignals(True)
        self._list.clear()
        self._list.addItems([_entry(draft) for draft in self._drafts])
        self._list.setCurrentRow(names.index(selected) if selected in names else 0)
        self._list.blockSignals(False)
        self._show_bench()

    def _show_bench(self) -> None:
        self._editor.show_draft(self._draft, self._profiles, editable=not self._built_in)
        self._edited()

    def _edited(self) -> None:
        draft = self._draft
        self._list.item(self._list.currentRow()).setText(_entry(draft))
        self._save.setEnabled(draft.unsaved)
        self._discard.setEnabled(draft.unsaved)
        self._delete.setEnabled(not self._built_in)
        if self._built_in:
            self._state.setText("This bench is built in. For one of your own, choose New or Copy.")
        else:
            self._state.setText("Not saved yet." if draft.unsaved else "Saved.")
        self._cautions.say("\n".join([*self._problems, *draft.cautions()][:4]), "warning")
        self._notice.say("")
        self._show_standing()

    def _show_standing(self) -> None:
        bench = self._draft.base
        has_instruments = self._draft.stored and bool(checkable(bench, all_roles()))
        self._check.setEnabled(has_instruments or self._draft.unsaved)
        try:
            self._standing.say(
                *check_history.standing(self._store, bench) if has_instruments else ("",)
            )
        except WavebenchError as error:
            self._standing.say(str(error), "bad")

    def _check_bench(self) -> None:
        if self._draft.unsaved:
            self._notice.say(
                "Save the bench first, so that what is checked is what is used.", "bad"
            )
            return
        dialog = CheckDialog(self, self._session, self._draft.base)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.finished.connect(self._show_standing)
        dialog.open()

    def _new(self) -> None:
        self._add(Draft.of(BenchSetup(name="New bench")), "New bench")

    def _copy(self) -> None:
        self._add(self._draft, f"{self._draft.name} copy")

    def _add(self, model: Draft, stem: str) -> None:
        taken = {name.casefold() for d in self._drafts for name in (d.name, d.base.name)}
        names = (f"{stem} {number}" if number > 1 else stem for number in count(1))
        name = next(name for name in names if name.casefold() not in taken)
        base = model.base.model_copy(update={"name": name})
        self._drafts.append(
            replace(model, base=base, stored=False, name=name, roles=dict(model.roles))
        )
        self._list_benches(name)
        self._editor.name_field.setFocus()
        self._editor.name_field.selectAll()

    def _save_bench(self) -> None:
        draft = self._draft
        others = [other.base.name for other in self._drafts if other is not draft]
        try:
            bench = draft.checked(others, self._profile_folder)
            self._store.benches.save(bench)
            if draft.stored and draft.base.name != bench.name:
                self._store.benches.delete(draft.base.name)
        except WavebenchError as error:
            if isinstance(error, RoleError):
                self._editor.select_role(error.role)
            self._notice.say(str(error), "bad")
            return
        self._drafts[self._list.currentRow()] = Draft.of(bench)
        self.refresh()
        self.changed.emit()

    def _discard_changes(self) -> None:
        if self._draft.stored:
            self._drafts[self._list.currentRow()] = Draft.of(self._draft.base)
            self._show_bench()
        else:
            self._forget()

    def _delete_bench(self) -> None:
        draft = self._draft
        question = f'Delete the bench "{draft.base.name}"? The records made on it are kept.'
        if not confirm(self, question, "Delete"):
            return
        try:
            if draft.stored:
                self._store.benches.delete(draft.base.name)
        except WavebenchError as error:
            self._notice.say(str(error), "bad")
            return
        self._forget()
        self.changed.emit()

    def _forget(self) -> None:
        place = self._list.currentRow()
        del self._drafts[place]
        self._list_benches(self._drafts[place - 1].base.name)


def _entry(draft: Draft) -> str:
    return f"{draft.name} (not saved)" if draft.unsaved else draft.name
