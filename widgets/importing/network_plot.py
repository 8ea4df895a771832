"""The magnitude and phase of one S-parameter at a time."""

from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from widgets.controls import column, label, row
from widgets.forgiving import ChoiceBox
from widgets.plot import Plot

if TYPE_CHECKING:
    from core.files.touchstone.network import Touchstone

_MOST_MARKERS = 60
_FLOOR = 1e-10


class NetworkPlot(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._network: Touchstone | None = None
        self.parameter = ChoiceBox()
        self.parameter.setSizeAdjustPolicy(ChoiceBox.SizeAdjustPolicy.AdjustToContents)
        self.parameter.activated.connect(self._draw)
        caption = label("&Show")
        caption.setBuddy(self.parameter)
        plots = Plot("Frequency (GHz)", "Magnitude (dB)"), Plot("Frequency (GHz)", "Phase (°)")
        plots[1].item.setYRange(-180, 180)
        plots[1].item.getAxis("left").setTicks([[(at, str(at)) for at in range(-180, 181, 90)]])
        self.magnitude, self.phase = (plot.curve() for plot in plots)
        self._markers = [plot.curve(width=0, symbol="o") for plot in plots]
        layout = column(row(caption, self.parameter, None), row(*plots))
        layout.setStretch(1, 1)
        self.setLayout(layout)

    def show_network(self, network: "Touchstone | None") -> None:
        self._network = network
        self.parameter.clear()
        ports = range(1, network.ports + 1) if network else range(0)
        comma = "," if len(ports) > 9 else ""
        self.parameter.addItems([f"S{out}{comma}{into}" for out in ports for into in ports])
        self._draw()

    def _draw(self) -> None:
        import numpy as np

        for curve in (self.magnitude, self.phase, *self._markers):
            curve.setData([], [])
        if self._network is None:
            return
        out, into = divmod(self.parameter.currentIndex(), self._network.ports)
        values, gigahertz = self._network.s[:, out, into], self._network.frequencies_hz / 1e9
        # Rounded, so that a flat trace is not scaled up to show its last bits.
        decibels = np.round(20 * np.log10(np.maximum(np.abs(values), _FLOOR)), 6)
        traces = decibels, np.angle(values, deg=True)
        for curve, markers, trace in zip(
            (self.magnitude, self.phase), self._markers, traces, strict=True
        ):
            curve.setData(gigahertz, trace)
            if len(trace) <= _MOST_MARKERS:
                markers.setData(gigahertz, trace)
