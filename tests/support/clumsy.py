"""A seeded clumsy technician, who makes ordinary slips and then does as the screen says."""

import random
from collections import Counter

from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QApplication, QComboBox

from app.running.requests import FormRequest, HandsRequest
from app.running.tuning.retuned import final_readings
from core.procedure.doubts import doubtful
from core.procedure.progress import is_done, step_of
from core.procedure.steps import Ask
from tests.support.by_hand import ByHand

GROSS = 0.1
"""Of a result, beyond its worst-case limit."""
MATTERS = 0.05
"""Of a reading. A dropped last digit changes less, and no check could tell."""
JOBS = {
    "net-power": ("net-power", {}),
    "cascade-power": ("cascade-power", {}),
    "cascade-wattmeter": ("cascade-power", {"job": "wattmeter"}),
    "cascade-coupling": ("cascade-coupling", {}),
    "hybrid-1": ("hybrid-mismatch", {"case": "1"}),
    "hybrid-2": ("hybrid-mismatch", {"case": "2"}),
    "hybrid-3": ("hybrid-mismatch", {"case": "3"}),
    "hybrid-4": ("hybrid-mismatch", {"case": "4"}),
    "mount-tuned": ("mount-efficiency", {}),
    "mount-impedance": ("mount-efficiency", {"variant": "impedance"}),
    "direct": ("direct-comparison", {"generator": "typed", "sensor_reflection": "analyser"}),
    "direct-stored": ("direct-comparison", {"job": "stored", "sensor_reflection": "register"}),
}


class Clumsy(ByHand):
    """`made` and `missed` count each kind of slip. A slip is missed if it had its effect."""

    def __init__(self, technician, name, answers=None, seed=0, rate=0.15):
        super().__init__(technician, name, answers, seed)
        self.made, self.missed = Counter(), Counter()
        self._random, self._rate = random.Random(seed), rate
        self._upsets = {"redo": 2, "close": 1}
        self._slipped, self._unit_slip = [], None

    @property
    def harm(self):
        virtual = self.bench.virtual
        return [*virtual.damaged, *virtual.touched_while_live, *["RF left on"] * virtual.output_on]

    def finish(self):
        """Gives the results that are grossly wrong and not marked as doubtful."""
        self.start()
        assert self.run_until() is None
        run = self.technician.wizard.run
        kept = {(a.step, r.role, f"{r.value:.9g}") for a, r in self.counting(run)}
        for kind, readings in self._slipped:
            self.missed[kind] += bool(readings & kept)
        marked = doubtful(run)
        return [
            (point.result.frequency_hz, name, figure.value, right.result.results[name].value)
            for index, (point, right) in enumerate(zip(run.points, self.clean.points, strict=True))
            for name, figure in point.result.results.items()
            if index not in marked and _gross(figure, right.result.results[name])
        ]

    def counting(self, run):
        """The readings that the results rest on. A tuning also keeps those that it passed over."""
        plan = self.bench.method.procedure.plan(run.accepted)
        for key, attempt in run.accepted.items():
            tuned = attempt.tuning and final_readings(step_of(plan, key), attempt)
            yield from ((attempt, reading) for reading in tuned or attempt.readings)

    def answer(self, request):
        upset = self._random.choice(list(self._upsets))
        if self._upsets[upset] and not isinstance(request, FormRequest) and self._chance(0.5):
            self._upsets[upset] -= 1
            self.made[upset] += 1
            return self._redo(request) if upset == "redo" else self.close_and_resume(request)
        if isinstance(request, FormRequest):
            self.technician.fill(self.answers)
        if self._chance(3):
            self._turn_the_wheel()
        following = super().answer(request)
        if following is not None and self._chance(3):
            self._press_again(following)
        return self.technician.wait()

    def slip(self, texts, again=False, with_unit=()):
        if again and self._unit_slip:
            # Whoever has misread a column's unit goes on doing so, unless made to spell it out.
            role, factor = self._unit_slip
            misread = [c for c in texts if c.role == role and c not in with_unit]
            return texts | {cell: f"{float(texts[cell]) * factor:.4g}" for cell in misread}
        self._unit_slip = None
        if not self._chance(2):
            return texts
        cell = self._random.choice(list(texts))
        kind = self._random.choice(("wrong unit", "dropped digit", "swapped meters"))
        others = [c for c in texts if c.line == cell.line and c.role != cell.role and not c.tag]
        unit = self.unit(cell.role)
        if kind == "swapped meters" and others and not cell.tag:
            other = self._random.choice(others)
            wrong = {cell: texts[other], other: texts[cell]}
        elif kind == "wrong unit" and unit.endswith("W") and not with_unit:
            factor = self._random.choice((1e3, 1e-3))
            self._unit_slip = cell.role, factor
            wrong = {c: f"{float(t) * factor:.4g}" for c, t in texts.items() if c.role == cell.role}
        else:
            kind, text = "dropped digit", texts[cell]
            place = self._random.choice([n for n, sign in enumerate(text) if sign in "0123456789."])
            wrong = {cell: text[:place] + text[place + 1 :]}
        request = self.technician.request
        key = (getattr(request, "point", None) or request.step).key
        readings = {
            (key, c.role, f"{self.value(c.role, t).real:.9g}")
            for c, t in wrong.items()
            if self._matters(c.role, t, texts[c])
        }
        if readings:
            self.made[kind] += 1
            self._slipped.append((kind, readings))
        return texts | wrong

    def _matters(self, role, wrong, right):
        try:
            values = [self.value(role, text) for text in (wrong, right)]
        except ValueError:
            return False
        if self.unit(role) == "dB":
            values = [10 ** (min(value.real, 300) / 10) for value in values]
        return abs(values[0] - values[1]) > MATTERS * abs(values[1])

    def _chance(self, weight):
        return self._random.random() < weight * self._rate

    def _press_again(self, request):
        """A second Enter, Space or click, which lands on whatever has come up meanwhile."""
        technician, view = self.technician, self.view
        QApplication.processEvents()
        technician.clock_s += self._random.uniform(0.02, 0.45)
        ticked = [box.isChecked() for box in view.vows.boxes]
        how = self._random.choice(("enter", "space", "click"))
        if how == "click":
            target = self._random.choice([view.buttons.primary, *view.vows.boxes])
            technician.qtbot.mouseClick(
                target, Qt.MouseButton.LeftButton, pos=QPoint(8, target.height() // 2)
            )
        elif how == "enter" or isinstance(request, HandsRequest):
            key = Qt.Key.Key_Return if how == "enter" else Qt.Key.Key_Space
            technician.qtbot.keyClick(technician.window.focusWidget(), key)
        technician.qtbot.wait(20)
        self.made["double press"] += 1
        same = technician.request is request and ticked == [
            box.isChecked() for box in view.vows.boxes
        ]
        # Typed readings that are sent again only bring the same objection back.
        self.missed["double press"] += not same and not getattr(technician.request, "findings", ())

    def _turn_the_wheel(self):
        boxes = [box for box in self.technician.window.findChildren(QComboBox) if box.isVisible()]
        box = self._random.choice(boxes)
        before = box.currentIndex()
        notch = QWheelEvent(
            *(QPointF(5, 5), QPointF(5, 5), QPoint(), QPoint(0, self._random.choice((-120, 120)))),
            *(Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier),
            *(Qt.ScrollPhase.NoScrollPhase, False),
        )
        QApplication.sendEvent(box, notch)
        self.made["wheel"] += 1
        self.missed["wheel"] += box.currentIndex() != before

    def _redo(self, request):
        run = self.technician.store.runs.load(self.technician.wizard.run.id)
        plan = self.bench.method.procedure.plan(run.accepted)
        done = [step for step in plan if is_done(step, run.accepted) and not isinstance(step, Ask)]
        done = [step for step in done if request.step is None or step.key != request.step.key]
        if not done:
            return request
        # A prompt that is still on its way would take the selection off again.
        self.technician.qtbot.wait(20)
        self.technician.wait()
        self.technician.select_step(self._random.choice(done).key)
        return self.technician.act("redo")


def _gross(figure, right):
    return abs(figure.value - right.value) > GROSS * abs(right.value) + figure.limit + right.limit
