"""The readings of a sweep against frequency, drawn as they come."""

from app.wizards.grid.model import GridModel
from core.procedure.readings import Taken
from core.quantities.decibels import to_dbm
from widgets.plot import Plot

_COLOURS = ("accent", "warning", "good")


class SweepPlot(Plot):
    def __init__(self) -> None:
        super().__init__()
        self.setMinimumHeight(110)
        self._legend = self.item.addLegend(offset=(-4, 2), colCount=len(_COLOURS))
        self._curves = [self.curve(colour, width=0, symbol="o") for colour in _COLOURS]

    def show_step(self, model: GridModel) -> None:
        """The roles that have the first one's unit; or, of stairs, what each point comes to."""
        unit = model.roles[model.step.roles[0]].unit
        self._roles = [role for role in model.step.roles if model.roles[role].unit == unit]
        self._model, self._roles = model, [] if model.step.stairs else self._roles
        self._values: list[tuple[list[float], list[float]]] = [([], []) for _ in self._curves]
        self._unit = unit
        self._legend.clear()
        for role, curve in zip(self._roles, self._curves, strict=False):
            self._legend.addItem(curve, model.roles[role].label)
        self.set_labels("Frequency (GHz)", {"W": "dBm", "": "|Γ|"}.get(unit, unit))
        frequencies_hz = model.step.drive.frequencies_hz
        self.item.setXRange(min(frequencies_hz) / 1e9, max(frequencies_hz) / 1e9)
        for attempt in filter(None, map(model.attempt, model.step.points)):
            self._note(Taken(attempt))
        self._draw()

    def add(self, taken: Taken) -> None:
        self._note(taken)
        self._draw()

    def _note(self, taken: Taken) -> None:
        points = self._model.step.points if self._model.step.stairs else ()
        point = next((each for each in points if each.frequency_hz == taken.frequency_hz), None)
        if point and (outcome := self._model.outcome(point)):
            shown, amiss = outcome
            self._values[bool(amiss)][0].append(taken.frequency_hz / 1e9)
            self._values[bool(amiss)][1].append(shown.value)
            self.set_labels("Frequency (GHz)", shown.unit)
        for role, (x, y) in zip(self._roles, self._values, strict=False):
            value = taken.mean(role) if self._unit else abs(taken.reflection(role))
            # A reading in the noise has no level in decibels; the grid shows it as it is.
            if self._unit != "W" or value > 0:
                x.append(taken.frequency_hz / 1e9)
                y.append(to_dbm(value) if self._unit == "W" else value)

    def _draw(self) -> None:
        for curve, (x, y) in zip(self._curves, self._values, strict=True):
            curve.setData(x, y)
