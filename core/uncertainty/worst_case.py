"""The worst-case limit: how far each source, and all of them at once, can move each output."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from core.uncertainty.inputs import Error, Repeats, nominal
from core.uncertainty.maths import Number
from core.uncertainty.trace import Trace

_STEP = 1e-4
_REFINEMENTS = 2

_Complex = NDArray[np.complex128]
_Real = NDArray[np.float64]


@dataclass(frozen=True)
class WorstCase:
    by_source: dict[str, float]
    together: float
    """With every error at its worst at once: this has the cross terms that their sum lacks."""


def worst_cases(traced: Trace) -> dict[str, WorstCase]:
    """Slopes only choose the sign or phase of each error. The equation itself gives the effect."""
    if not traced.errors:
        return {name: WorstCase({}, 0.0) for name in traced.values}
    search = _Search(traced)
    sources, by_source, together = search.sources, search.by_source(), search.together()
    return {
        name: WorstCase(dict(zip(sources, by_source[i].tolist(), strict=True)), float(together[i]))
        for i, name in enumerate(traced.values)
    }


class _Search:
    """A point has one row for each error, in units of its limit. Further axes are the cases."""

    def __init__(self, traced: Trace) -> None:
        self._traced = traced
        errors = traced.errors
        self._rows = {error: row for row, error in enumerate(errors)}
        self.sources = list(dict.fromkeys(error.source for error in errors))
        identity = np.eye(len(errors), dtype=np.complex128)
        is_complex = [error.shape.is_complex for error in errors]
        self._steps = np.hstack([identity, 1j * identity[:, is_complex]])
        self._slopes = self._slopes_at(np.zeros((len(errors), 1), dtype=np.complex128))[..., 0]

    def by_source(self) -> _Real:
        """Indexed by output and source."""
        member = np.array([[e.source == s for s in self.sources] for e in self._traced.errors])
        worst = _direction(self._slopes).T[:, :, None] * member[:, None, :]
        changes = self._changes(np.stack([worst, -worst], axis=-1))
        return np.asarray(np.abs(np.einsum("oosk->osk", changes)).max(axis=-1))

    def together(self) -> _Real:
        """Indexed by output. An error that is counted twice moves as one here."""
        roots = np.array([id(error.root) for error in self._traced.errors])
        same = (roots[:, None] == roots).astype(np.float64)
        signs = np.array([1.0, -1.0])
        slopes = self._slopes.T[:, :, None] * signs
        visited = []
        for refinement in range(_REFINEMENTS + 1):
            visited.append(_direction(np.einsum("ij,jok->iok", same, slopes)))
            if refinement < _REFINEMENTS:
                slopes = np.einsum("oiok->iok", self._slopes_at(visited[-1])) * signs
        changes = self._changes(np.concatenate(visited, axis=-1))
        return np.asarray(np.abs(np.einsum("ook->ok", changes)).max(axis=-1))

    def _slopes_at(self, points: _Complex) -> _Complex:
        """Indexed by output, error and case. A complex slope points the way up."""
        steps = np.hstack([np.zeros((len(points), 1)), _STEP * self._steps])
        flat = points.reshape(len(points), 1, -1)
        changes = self._changes(flat + steps[:, :, None])
        rises = np.nan_to_num(changes[:, 1:] - changes[:, :1], posinf=0.0, neginf=0.0)
        slopes = np.einsum("is,osc->oic", self._steps, rises)
        return np.asarray(slopes.reshape(len(changes), *points.shape))

    def _changes(self, points: _Complex) -> _Real:
        """Indexed by output and case."""
        flat = points.reshape(len(points), -1)

        def x(term: Error | Repeats) -> Number:
            if isinstance(term, Repeats):
                return nominal(term)
            row = flat[self._rows[term]]
            return row if term.shape.is_complex else row.real

        outputs = self._traced.equation(x)
        changes = np.empty((len(outputs), flat.shape[1]))
        for row, (name, value) in enumerate(self._traced.values.items()):
            changes[row] = outputs[name] - value
        return changes.reshape(len(outputs), *points.shape[1:])


def _direction(slopes: _Complex) -> _Complex:
    """Where there is no slope, any end of the range is as good as another."""
    size = np.abs(slopes)
    return np.divide(slopes, size, out=np.ones_like(slopes), where=size > 0)
