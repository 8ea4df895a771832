"""Import S-parameters from one Touchstone file, or from a set of two-port files."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import (
    QCheckBox,
    QFileDialog,
    QHeaderView,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from core.errors import InputError
from widgets.background import Progress
from widgets.controls import button, column, label, row
from widgets.forgiving import ChoiceBox
from widgets.importing.dialog import ImportDialog
from widgets.importing.network_plot import NetworkPlot

if TYPE_CHECKING:
    from core.files.touchstone.network import Touchstone

_KINDS = "S-parameters (*.s?p *.S?P *.ts *.TS *.cti *.citi *.sdatcv);;All files (*)"
_ASSUMPTIONS = {
    "symmetric": "S&ymmetric: assume that it is the same from either end",
    "isolated": "&Isolated: assume no leakage between the remaining ports",
}
_HEADINGS = ("File", "Part's port on analyser port 1", "Part's port on analyser port 2")


class TouchstoneDialog(ImportDialog):
    """Once accepted, `display_name()` and `text()` give what a run stores, and `network` the data.

    `ports` is how many the part has, where that is known. `frequencies_hz` are those it will be
    used at, so that a file which does not serve them is found out now.
    """

    def __init__(
        self,
        parent: QWidget | None = None,
        *,
        ports: int | None = None,
        frequencies_hz: Sequence[float] = (),
        reference_ohm: float = 50.0,
    ) -> None:
        super().__init__("Import S-parameters", parent)
        self.network: Touchstone | None = None
        self._ports, self._frequencies_hz = ports, tuple(frequencies_hz)
        self._reference_ohm = reference_ohm
        self._files: list[Touchstone] = []
        self._port_boxes: list[tuple[ChoiceBox, ChoiceBox]] = []
        self._text = ""
        self._names = label("No file yet", "muted", wrap=True)
        self.port_table = QTableWidget(0, len(_HEADINGS))
        self.port_table.setHorizontalHeaderLabels(_HEADINGS)
        self.port_table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.port_table.verticalHeader().hide()
        self.port_table.verticalHeader().setDefaultSectionSize(26)
        self.port_table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.port_table.setTabKeyNavigation(False)
        self.assumptions = {key: QCheckBox(text) for key, text in _ASSUMPTIONS.items()}
        for box in self.assumptions.values():
            box.toggled.connect(self._combine)
        self.plot = NetworkPlot()
        top = row(button("&Open files…", self._choose, name="open"), self._names)
        top.setStretchFactor(self._names, 1)
        layout = column(
            top,
            self.port_table,
            row(*self.assumptions.values(), None),
            self.plot,
            self.notice_area,
            self.buttons,
            margin=12,
        )
        layout.setStretchFactor(self.plot, 1)
        self.setLayout(layout)
        self._list_files([])
        several = ", or all the two-port files of one part together" if (ports or 3) > 2 else ""
        self.notice.say(f"Open a Touchstone, CITIfile or sdatcv file{several}.")

    def display_name(self) -> str:
        return self.network.name if self.network else ""

    def text(self) -> str:
        """Clean Touchstone text, for `parse_touchstone`."""
        return self._text

    def has_entries(self) -> bool:
        return any(box.currentIndex() for pair in self._port_boxes for box in pair)

    def load(self, *paths: Path) -> None:
        def work(progress: Progress) -> "list[Touchstone]":
            from core.files.networks import read_network

            files: list[Touchstone] = []
            for path in paths:
                progress(len(files) / len(paths))
                files.append(read_network(path, reference_ohm=reference_ohm))
            return files

        reference_ohm = self._reference_ohm
        self._list_files([])
        self._names.setText(paths[0].name if len(paths) == 1 else f"{len(paths)} files")
        self.notice.say("Reading…")
        self._start(work, self._list_files)

    def _choose(self) -> None:
        paths, _ = QFileDialog.getOpenFileNames(self, self.windowTitle(), "", _KINDS)
        if paths:
            self.load(*map(Path, paths))

    def _list_files(self, files: "list[Touchstone]") -> None:
        self._files, self._port_boxes = [], []
        several = files if len(files) > 1 else []
        self.port_table.setRowCount(len(several))
        self.port_table.setVisible(bool(several))
        self.port_table.setFixedHeight(34 + 26 * min(len(several), 4))
        for box in self.assumptions.values():
            box.setChecked(False)
            box.setVisible(bool(several))
        self._files = files
        for index, file in enumerate(several):
            self.port_table.setItem(index, 0, QTableWidgetItem(file.name))
            first, second = _ports_in_name(file.name, self._ports or 4)
            self._port_boxes.append((self._box(index, 1, first), self._box(index, 2, second)))
        self._combine()

    def _box(self, index: int, side: int, port: int) -> ChoiceBox:
        box = ChoiceBox()
        box.addItems(["Choose…", *(str(number + 1) for number in range(self._ports or 4))])
        box.setCurrentIndex(port)
        box.setAccessibleName(f"{self._files[index].name}: {_HEADINGS[side]}")
        box.currentIndexChanged.connect(self._combine)
        self.port_table.setCellWidget(index, side, box)
        return box

    def _combine(self) -> None:
        self.network, self._text = None, ""
        self.plot.show_network(None)
        if self._files:
            pairs = [(a.currentIndex(), b.currentIndex()) for a, b in self._port_boxes]
            assumed = {key: box.isChecked() for key, box in self.assumptions.items()}
            choices = self._files, pairs, self._ports, assumed
            used_at = self._frequencies_hz
            self._start(lambda _: _checked(_combined(*choices), used_at), self._show)

    def _show(self, outcome: "tuple[Touchstone, str, list[str]]") -> None:
        self.network, self._text, warnings = outcome
        network = self.network
        self.plot.show_network(network)
        count = len(network.frequencies_hz)
        summary = (
            f"{network.ports}-port, {count} point{'s' if count > 1 else ''}, {network.span}, "
            f"referred to {network.reference_ohm:g} Ω."
        )
        self._ready(summary + (" Check the ports above." if self._port_boxes else ""), warnings)


def _ports_in_name(name: str, ports: int) -> tuple[int, int]:
    """From "coupler_1-3.s2p", "p1p3.s2p" or "13.s2p"; zeros where the name does not say."""
    found = re.search(r"(?<![0-9])([1-9])(?:[-_ ]|to|p|port)*([1-9])$", Path(name).stem.lower())
    first, second = (int(found[1]), int(found[2])) if found else (0, 0)
    return (first, second) if first != second and max(first, second) <= ports else (0, 0)


def _combined(
    files: "list[Touchstone]",
    pairs: list[tuple[int, int]],
    ports: int | None,
    assumed: dict[str, bool],
) -> "Touchstone":
    from core.files.touchstone.assemble import UnmeasuredError, assemble

    if pairs:
        name = f"{files[0].name} and {len(files) - 1} more"
        ports = ports or max(3, *map(max, pairs))
        measurements = list(zip(files, pairs, strict=True))
        try:
            return assemble(measurements, name, ports=ports, **assumed)
        except UnmeasuredError as error:
            ticks = " and ".join(f'"{key.capitalize()}"' for key in error.assumptions)
            offer = f" Or tick {ticks} above: the result will state what was assumed."
            raise InputError(f"{error}{offer if ticks else ''}") from None
    if ports not in (None, files[0].ports):
        several = ", or all the part's two-port files together" if (ports or 0) > 2 else ""
        raise InputError(
            f"{files[0].name} is a {files[0].ports}-port file. Open a {ports}-port file{several}."
        )
    return files[0]


def _checked(
    network: "Touchstone", frequencies_hz: tuple[float, ...]
) -> "tuple[Touchstone, str, list[str]]":
    warnings = list(network.warnings)
    for frequency_hz in frequencies_hz:
        network.at(frequency_hz)
        warnings += network.sparseness_at(frequency_hz)
    if not frequencies_hz and (gaps := network.sparse_intervals()):
        warnings.append(
            f"The points are too sparse to interpolate in {gaps} of the gaps between them. "
            "A result at a frequency in such a gap will carry a warning."
        )
    return network, network.text(), [w.removeprefix(f"{network.name}: ") for w in warnings]
