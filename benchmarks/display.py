"""The live tuning display's speed at 1366x768, beside a bare pyqtgraph window of the same data.

Frames are timed from new data to the end of painting, the two windows taking turns. For latency a
detector gives 1,000 readings a second to the real runner, and each reading is timed from when it
was due to the end of the first frame that holds it.
"""

import argparse
import math
import statistics
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtWidgets import QApplication

from app.running.tuning.request import Feed, TuneRequest
from app.store.store import Store
from app.wizards.tune_view import TuneView
from core.procedure.goals import Null
from core.tuning.null import Depth
from tests.support.screen import on_a_screen, spin
from tests.support.tuning_rig import Rig, tune_step
from widgets.plot import close_plots
from widgets.theme import apply_theme

_SIZE = (1366, 768)
_RATIO, _LATENCY_MS, _FRAMES_PER_S, _RATE_HZ = 1.25, 50.0, 30.0, 1000
_SPIKE_DB = 77.0
_STEP = tune_step(Null(60), added_error=lambda db: 10 ** (-db / 20), other_error=0.005)


def _depth_db(time_s: float) -> float:
    return 40 + 15 * math.sin(time_s / 3) + 2 * math.sin(time_s * 997)


def _settle() -> None:
    # A scene asks for its repaint in one pass of the event loop, and is painted in the next.
    for _ in range(3):
        QApplication.processEvents()
    QApplication.sync()


def _frames(history_s: float, rate_hz: int, count: int) -> tuple[float, float, int]:
    """The median milliseconds of the view and of the bare window, and the points in a plot."""
    import pyqtgraph

    feed = Feed()
    for time_s in np.arange(0, history_s, 1 / rate_hz).tolist():
        feed.history.add(time_s, _depth_db(time_s))
    view, bare = TuneView(lambda reply: None), pyqtgraph.GraphicsLayoutWidget()
    curves = [bare.addPlot().plot() for _ in range(2)]
    view.show_request(TuneRequest(_STEP, feed))
    view.stop()
    costs = {view: [], bare: []}
    plots = view.plots.strip.view, view.plots.overview.view, bare
    paints = _PaintCount(view.meter, *(plot.viewport() for plot in plots))
    for window in (view, bare) * 2:
        window.resize(*_SIZE)
        window.show()
        spin(0.2)
        for _ in range(count // 2):
            for _ in range(25):
                time_s = feed.history.latest_s + 1 / _RATE_HZ
                feed.history.add(time_s, _depth_db(time_s))
            feed.update(alive=True, depth=Depth(feed.history.latest), best=57.0, previous=40.0)
            data = feed.history.recent(), feed.history.whole()
            began = time.perf_counter()
            if window is view:
                view.refresh()
            else:
                for curve, (x, y) in zip(curves, data, strict=True):
                    curve.setData(x, y)
            _settle()
            costs[window].append(1e3 * (time.perf_counter() - began))
        window.hide()
    if min(paints.counts.values()) < count:
        sys.exit(f"Of {count} frames, only {min(paints.counts.values())} were painted.")
    bare.close()
    bare.deleteLater()
    return statistics.median(costs[view]), statistics.median(costs[bare]), len(data[0][0])


class _PaintCount(QObject):
    """A frame that was never painted would look very fast."""

    def __init__(self, *widgets) -> None:
        super().__init__()
        self.counts = dict.fromkeys(widgets, 0)
        for widget in widgets:
            widget.installEventFilter(self)

    def eventFilter(self, watched, event) -> bool:
        if event.type() == QEvent.Type.Paint:
            self.counts[watched] += 1
        return False


class _Paints(QObject):
    """Notes when each frame of the strip chart is done, and how many readings it held."""

    def __init__(self, view: TuneView) -> None:
        super().__init__()
        self.frames: list[tuple[float, int]] = []
        self._view = view
        view.plots.strip.view.viewport().installEventFilter(self)

    def eventFilter(self, watched, event) -> bool:
        if event.type() == QEvent.Type.Paint:
            held = self._view._readings
            QTimer.singleShot(0, lambda: self.frames.append((time.perf_counter(), held)))
        return False


def _stream(store: Store, seconds: float) -> tuple[float, float, float, bool]:
    """Latency at the 95th percentile, frames and readings a second, and whether none was lost."""
    view = TuneView(lambda reply: None)
    view.resize(*_SIZE)
    view.show()
    rig = Rig(store, _STEP, 1e-4, pause_s=0.001)
    history, paints = rig.request.feed.history, _Paints(view)
    view.show_request(rig.request)
    spin(0.5)
    due: list[float] = []
    start = {}

    def level() -> float:
        if not start:
            start.update(time=time.perf_counter(), count=history.count)
            rig._pause_s = 0
        due.append(start["time"] + len(due) / _RATE_HZ)
        if (wait_s := due[-1] - time.perf_counter()) > 0:
            time.sleep(wait_s)
        return 10 ** (-(_SPIKE_DB if len(due) == 777 else _depth_db(len(due) / _RATE_HZ)) / 10)

    rig.level = level
    spin(seconds)
    rig.close()
    view.stop()
    frames = [(at, held - start["count"]) for at, held in paints.frames if held > start["count"]]
    painted, held = np.array(frames).T
    shown = int(held[-1])
    latencies = painted[np.searchsorted(held, np.arange(1, shown + 1))] - due[:shown]
    spike_kept = all(abs(x - _SPIKE_DB) < 1 for x in (rig.status.best, history.whole()[1].max()))
    complete = history.count - start["count"] == len(due) and spike_kept
    return (
        1e3 * float(np.percentile(latencies, 95)),
        len(set(held)) / seconds,
        len(due) / seconds,
        complete,
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true")
    quick = parser.parse_args().quick
    on_a_screen("benchmarks.display")
    application = QApplication([])
    apply_theme(application)
    count = 60 if quick else 400
    ours, bare, points = _frames(20, _RATE_HZ, count)
    hour, bare_hour, _ = _frames(3600, 50 if quick else _RATE_HZ, count)
    with tempfile.TemporaryDirectory() as folder, Store(Path(folder)) as store:
        latency, frames, readings, complete = _stream(store, 4 if quick else 20)
    close_plots()
    lines = [
        (
            f"Frame, {points} points: {ours:.1f} ms, {ours / bare:.2f} times the bare window's "
            f"{bare:.1f} ms (target {_RATIO})",
            ours <= _RATIO * bare,
        ),
        (
            f"Frame, an hour of history: {hour:.1f} ms, {hour / bare_hour:.2f} times the bare "
            f"window's {bare_hour:.1f} ms (target {_RATIO})",
            hour <= _RATIO * bare_hour,
        ),
        (
            f"Reading to pixel, 95th percentile: {latency:.0f} ms (target {_LATENCY_MS:g})",
            latency <= _LATENCY_MS,
        ),
        (f"Frames a second: {frames:.1f} (target {_FRAMES_PER_S:g})", frames >= _FRAMES_PER_S),
        (
            f"Readings a second: {readings:.0f} (target {_RATE_HZ}); "
            f"{'none' if complete else 'some'} missing from the statistics",
            complete and readings >= 0.98 * _RATE_HZ,
        ),
    ]
    for text, met in lines:
        print(f"{text}: {'met' if met else 'MISSED'}")
    return 0 if all(met for _, met in lines) else 1


if __name__ == "__main__":
    sys.exit(main())
