"""A technician on Typed readings, who works a virtual bench by hand as the screen tells them."""

import cmath
import math
import re
from functools import cached_property

from PySide6.QtCore import Qt

from app.running.gauges import Gauges
from app.running.requests import FailedRequest, FormRequest, HandsRequest, TypeRequest
from app.wizards.grid.units import POWER_UNITS, suited_to, with_unit
from core.methods.registry import find_method
from core.procedure.points import Cell
from core.procedure.readings import parse_reading
from core.procedure.steps import Connect
from core.quantities.parse import parse_power
from core.records.bench import VIRTUAL_BENCH
from hardware.bench import Bench
from tests.support.procedures import finish
from tests.support.typed_tuning import tune_view
from tests.support.wizard import TIMEOUT_MS

_MARK = re.compile(r"until (?P<meter>[\w ]+) shows (?P<power>-?[\d.]+ \w+)")
_LEVEL = re.compile(r"(?P<power>[\d.]+ \w+) (goes )?into the set-up")
_SETTING = re.compile(r"the generator by [\d.]+ dB, to (?P<dbm>\S+) dBm")


def band(name, count):
    """The answer that spreads so many frequencies over part of the virtual kit's band."""
    first_ghz = 1.0 if name in ("net-power", "direct-comparison") else 9.0
    steps = (first_ghz + 2 * n / max(count - 1, 1) for n in range(count))
    return {"frequencies": "; ".join(f"{each:g} GHz" for each in steps)}


class HandBench:
    """Wavebench is connected to none of it."""

    def __init__(self, method, seed):
        self.method = find_method(method)
        bench = Bench(VIRTUAL_BENCH, self.method.key, self.method.roles, seed=seed)
        self.virtual, self.roles, self.gauges = bench.virtual, bench.roles, Gauges(bench)
        self.kit = self.virtual.kit()

    def show(self, role, settled=True):
        if role == "source":
            return 1e-3 * 10 ** (self.virtual.level_dbm / 10)
        return self.gauges.read(role, settled=settled)

    def follow(self, text, drive, frequency_hz):
        """Do what an instruction says to the switches, the bridge and the source."""
        virtual = self.virtual
        for switch in drive.switches:
            if switch.instruction in text:
                virtual.fit(switch.slot, switch.position)
        for role, ohm in drive.resistances_ohm.items():
            if f"Set {self.roles[role].label} to" in text:
                self.gauges.adjust(role, ohm)
        self.gauges.frequency_hz = frequency_hz
        if setting := _SETTING.search(text):
            virtual.level_dbm = float(setting["dbm"])
            virtual.apply()
        if (level := _LEVEL.search(text)) is None:
            return
        virtual.frequency_hz, virtual.output_on = frequency_hz, True
        level_dbm = 10 * math.log10(parse_power(level["power"])) + 30 - self.kit.amplifier_gain_db
        virtual.level_dbm = level_dbm - 3 * bool(_MARK.search(text))
        virtual.apply()
        self.aim(text)

    def aim(self, text):
        if mark := _MARK.search(text):
            role = next(name for name, role in self.roles.items() if role.label == mark["meter"])
            for _ in range(3):
                shown_w = self.show(role, settled=False).real
                self.virtual.level_dbm += 10 * math.log10(parse_power(mark["power"]) / shown_w)
                self.virtual.apply()


class ByHand:
    """`technician` is the fixture. A subclass may spoil what is typed, in `slip`."""

    def __init__(self, technician, name, answers=None, seed=0):
        self.technician, self.bench = technician, HandBench(name, seed)
        self.answers = {
            **{k: v for k, v in self.bench.kit.answers.items() if k not in self.bench.kit.files},
            **self.bench.method.names.get(name, {}),
            **(answers or {}),
        }
        self.screens = []
        self.cells_typed = self.second_looks = self.confirmations = 0
        self.objections, self._followed = [], []
        self._units, self._places, self._run = {}, {}, (name, answers, None, seed)
        for entry in self.bench.kit.equipment:
            technician.store.equipment.save(entry)
        technician.use_bench("Typed readings")

    @cached_property
    def clean(self):
        """The same run, made by instruments and the automatic operator."""
        return finish(*self._run).run

    @property
    def view(self):
        return self.technician.wizard.view

    def start(self):
        self.technician.start(self.bench.method.key)
        return self

    def run_until(self, stop=lambda request: False):
        """Gives the request that `stop` was true of, or None at the result."""
        request = self.technician.wait()
        while request is not None and not stop(request):
            self._count(request)
            request = self.answer(request)
        return request

    def answer(self, request):
        if findings := getattr(request, "findings", ()):
            self.objections += [finding.message for finding in findings]
        assert len(self.objections) < 50, self.objections[-1]
        match request:
            case FormRequest():
                assert not findings, findings
                self.technician.fill(self.answers)
            case HandsRequest():
                self.confirmations += 1
                self.use_hands(request)
            case TypeRequest():
                return self.type_point(request)
            case FailedRequest():
                pass
            case _:
                return self.tune(request)
        return self.technician.act()

    def close_and_resume(self, request):
        """Closes the window with the work half done, opens it again, and resumes."""
        technician, window = self.technician, self.technician.window
        window.close()
        answered = request
        while not window.isHidden():
            technician.qtbot.wait(5)
            if getattr(technician.request, "rf_off", False) and technician.request is not answered:
                self.use_hands(answered := technician.request)
                technician.tick()
        with technician.qtbot.waitActive(window):
            window.show()
        window.go("home")
        technician.click("resume")
        return technician.wait()

    def use_hands(self, request):
        if request.rf_off:
            self.bench.virtual.output_on, self._followed = False, []
            return
        for slot, part in request.parts.items():
            self.bench.virtual.fit(slot, part)
        if isinstance(request.step, Connect):
            for role, setting_db in request.step.wiring.attenuations_db.items():
                self.bench.gauges.adjust(role, setting_db)
        for role in self.bench.roles.values():
            if (
                "zero by hand" in request.instruction
                and role.label in request.instruction.split("by hand")[-1]
            ):
                self.bench.gauges.zero(role.name)

    def type_point(self, request):
        if request.findings and request.point in self._followed:
            self.bench.aim(request.findings[0].message)
        elif not request.again:
            self._followed = [request.point]
            self.bench.follow(request.instruction, request.step.drive, request.point.frequency_hz)
        entries = self.view.grid.entries
        wanted = self.to_type(request, entries)
        self.second_looks += len(wanted) * bool(request.again)
        self.cells_typed += len(wanted)
        texts = self.slip(
            {cell: self.dial(cell.role) for cell in wanted}, bool(request.again), request.with_unit
        )
        for cell, text in texts.items():
            if cell in request.with_unit:
                text += " " + self.unit(cell.role).replace("µ", "u")
            self.technician.type(entries[cell], text)
        self.view.notice.say("")
        self.technician.qtbot.keyClick(entries[cell], Qt.Key.Key_Return)
        # What is not understood at all is pointed out without the runner being troubled.
        if self.view.notice.text() and self.technician.request is request:
            for cell in wanted:
                self.technician.type(entries[cell], "")
            return request
        return self.technician.wait(request)

    def to_type(self, request, entries):
        """After an objection, looks at every meter afresh."""
        return [cell for cell in entries if not (request.again and entries[cell].text())]

    def dial(self, role, digits=4):
        """What the meter shows, in the unit of its column."""
        value, unit = self.bench.show(role), self.unit(role)
        if not unit:
            return f"{abs(value):.4f} @ {math.degrees(cmath.phase(value)):.2f}"
        if unit == "dBm":
            return f"{10 * math.log10(value.real) + 30:.2f}"
        number = value.real / POWER_UNITS.get(unit, 1.0)
        return f"{number:.3f}" if unit in ("dB", "Ω") else f"{number:#.{digits}g}".rstrip(".")

    def unit(self, role):
        return (self._units or self.view.grid.model.units)[role]

    def value(self, role, text):
        """What a text in the role's column comes to."""
        return parse_reading(
            with_unit(text, self.unit(role)), self.bench.roles[role].unit, signed=True
        )

    def slip(self, texts, again=False, with_unit=()):
        return texts

    def tune(self, request):
        """Sets the tuner as an automatic run on the same bench left it, and reads the dials."""
        step, virtual, technician = request.step, self.bench.virtual, self.technician
        self.bench.follow(self.view.by_hand.text(), step.drive, step.drive.frequencies_hz[0])
        virtual.restore(self.clean.accepted[step.key].tuning.settings)
        panel, status, digits = tune_view(technician).typed, request.feed.status, 4
        for _ in range(20):
            if status.is_done(step.goal):
                return self._end_tuning(request)
            if extreme := re.search("(greatest|least) reading", status.prompt):
                self._slide_to(max if extreme[1] == "greatest" else min, request)
            self._units = {role.name: self._suited(role) for role in request.typed}
            digits += "more digits" in status.refusal
            # A null that flickers about zero is typed as the size of its flicker.
            texts = self.slip(
                {
                    Cell(r.name): self.dial(r.name, digits).removeprefix("-" * (r.unit == "W"))
                    for r in request.typed
                }
            )
            for cell, text in texts.items():
                unit = self._units[cell.role].replace("µ", "u")
                technician.type(panel.entries[cell.role], f"{text or 'x'} {unit}")
            self.cells_typed += len(texts)
            self._units = {}
            technician.press(Qt.Key.Key_Return)
            if not panel.is_begun:
                technician.qtbot.waitUntil(
                    lambda s=status: request.feed.status.turn != s.turn, timeout=TIMEOUT_MS
                )
            tune_view(technician).refresh()
            status = request.feed.status
        raise AssertionError(f"{step.title} was not reached: {status.refusal or status.prompt}")

    def _end_tuning(self, request):
        turn = request.feed.status.turn
        self.technician.press(Qt.Key.Key_Return)
        self.technician.qtbot.waitUntil(
            lambda: self.technician.request is not request or request.feed.status.turn != turn,
            timeout=TIMEOUT_MS,
        )
        if self.technician.request is request:
            self.objections.append(request.feed.status.refusal)
        return self.technician.wait()

    def _suited(self, role):
        return (
            suited_to(abs(self.bench.show(role.name, settled=False)))
            if role.unit == "W"
            else role.unit
        )

    def _slide_to(self, pick, request):
        slide, step = request.step.goal.slide, request.step

        def level(position):
            self.bench.virtual.move(slide.key, position)
            signal = self.bench.show(step.signal).real
            return signal / self.bench.show(step.reference).real if step.reference else signal

        key = step.key, pick
        if key not in self._places:
            self._places[key] = pick(
                (slide.half_wavelength_mm * n / 48 for n in range(49)), key=level
            )
        self.bench.virtual.move(slide.key, self._places[key])

    def _count(self, request):
        """A screen lasts while the title does, and the same kind of thing is being asked."""
        step = request.step
        screen = step and step.key, isinstance(step, Connect) or isinstance(request, HandsRequest)
        if self.screens[-1:] != [screen]:
            self.screens.append(screen)
