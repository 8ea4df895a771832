"""A strip chart's memory: any number of readings in a fixed space, with no extreme lost."""

import threading
from collections import deque

import numpy as np

from core.tuning.stroke import Floats

_BUCKETS = 300
RECENT_S = 20.0
_Bucket = list[float]
"""Its number, then the time and value of its least reading, then those of its greatest."""


class History:
    """One thread adds readings while another draws. Each view has at most 600 points."""

    def __init__(self) -> None:
        self.count = 0
        self.latest: float | None = None
        self.latest_s = 0.0
        self._recent: deque[_Bucket] = deque(maxlen=_BUCKETS)
        self._whole: deque[_Bucket] = deque()
        self._whole_width_s = RECENT_S / _BUCKETS / 64
        self._lock = threading.Lock()

    def add(self, time_s: float, value: float) -> None:
        """`time_s` counts from the start of the tuning."""
        with self._lock:
            self.count += 1
            self.latest_s, self.latest = time_s, value
            _absorb(self._recent, time_s // (RECENT_S / _BUCKETS), time_s, value)
            _absorb(self._whole, time_s // self._whole_width_s, time_s, value)
            while len(self._whole) > _BUCKETS:
                self._coarsen()

    def recent(self) -> tuple[Floats, Floats]:
        """The times and values of the last 20 s."""
        with self._lock:
            table = np.array(self._recent)
        return _points(table[table[:, 0] > table[-1, 0] - _BUCKETS] if len(table) else table)

    def whole(self) -> tuple[Floats, Floats]:
        with self._lock:
            table = np.array(self._whole)
        return _points(table)

    def _coarsen(self) -> None:
        self._whole_width_s *= 2
        finer, self._whole = self._whole, deque()
        for number, *extremes in finer:
            _absorb(self._whole, number // 2, *extremes[:2])
            _absorb(self._whole, number // 2, *extremes[2:])


def _absorb(buckets: deque[_Bucket], number: float, time_s: float, value: float) -> None:
    if not buckets or buckets[-1][0] != number:
        buckets.append([number, time_s, value, time_s, value])
    elif value < (last := buckets[-1])[2]:
        last[1:3] = time_s, value
    elif value > last[4]:
        last[3:5] = time_s, value


def _points(table: Floats) -> tuple[Floats, Floats]:
    if not len(table):
        return np.empty(0), np.empty(0)
    pairs = table[:, 1:].reshape(-1, 2, 2)
    in_order = np.where((pairs[:, 0, 0] <= pairs[:, 1, 0])[:, None, None], pairs, pairs[:, ::-1])
    return in_order[..., 0].ravel(), in_order[..., 1].ravel()
