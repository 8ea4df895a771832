"""Brings the bench to the state that a step needs, by instrument or by asking the technician."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from app.running.channel import DivertedError
from app.running.context import StepContext
from app.running.events import Instructed, Working
from app.running.requests import HandsRequest
from core.procedure import changes
from core.procedure.drive import Drive
from core.procedure.points import Point
from core.procedure.progress import highest_level
from core.procedure.roles import SOURCE
from core.procedure.steps import Connect, Step, Tune, Zero
from core.procedure.wiring import Rating
from core.quantities.display import format_frequency, format_quantity, watts
from hardware.guard import RFState


@dataclass(frozen=True)
class ByHand:
    """What is left for the technician to set, and what that means on a simulated bench."""

    text: str = ""
    parts: Mapping[str, str] = field(default_factory=dict)
    settings: Mapping[str, object] = field(default_factory=dict)


class Preparation:
    def __init__(self, context: StepContext) -> None:
        self.left_over: list[Rating] = []
        """The delicate parts that have been connected, and that nobody has yet vowed are gone."""
        self._context = context
        self._guard, self._channel, self._bench = context.guard, context.channel, context.bench
        self._set_by_hand: dict[str, object] = {}
        """What the technician has confirmed, so that nothing is asked twice."""
        self._zero_agreed = ""

    def rf_off(self, step: Step | None) -> None:
        """Returns only once RF is known to be off."""
        if not self._guard.by_hand:
            self._guard.off()
        elif self._guard.state is not RFState.OFF:
            was_on = self._guard.state is not RFState.UNKNOWN
            request = HandsRequest(
                step,
                "Touch no connector yet. Switch the source's RF output off, and check that it is.",
                rf_off=True,
                vows=("The source's RF output is off",),
            )
            try:
                self._channel.ask(request)
            except DivertedError:
                if was_on:
                    self._guard.report(RFState.ALARM)
                raise
            self._guard.report(RFState.OFF)

    def make_safe(self, step: Step | None) -> None:
        """As `rf_off`, but does not ask about a manual source that this run never had on."""
        if not self._guard.by_hand or self._guard.state is not RFState.UNKNOWN:
            self.rf_off(step)

    def forget_wiring(self) -> None:
        self._guard.wiring = None
        self._set_by_hand.clear()

    def connect(self, step: Connect, plan: Sequence[Step], zero: Zero | None) -> None:
        """`zero` is the step that comes next, if it is one; it needs no screen of its own."""
        self.rf_off(step)
        present, wanted, self._guard.wiring = self._guard.wiring, step.wiring, None
        lines, raised = changes.instructions(present, wanted), []
        for role, attenuation_db in changes.settings_changed(present, wanted).items():
            if self._bench.is_typed(role):
                lines.append(f"Set {self._label(role)} to {attenuation_db:g} dB.")
                # An attenuator that goes up is protecting something from the next level.
                if attenuation_db > (present.attenuations_db.get(role, 0.0) if present else 0.0):
                    raised.append(f"{self._label(role)} is set to {attenuation_db:g} dB")
        text = " ".join([*lines, step.instruction]).strip() or "Change nothing."
        by_hand = all(map(self._bench.is_typed, self._bench.roles))
        bounds = (rating.most_w for rating in wanted.ratings)
        level_w = min([highest_level(plan, step, by_hand=by_hand), *bounds])
        gone = changes.endangered(self.left_over, wanted, level_w)
        self.left_over += wanted.ratings
        self._channel.ask(
            HandsRequest(
                step,
                f"{text}\n{self._zeroing(zero)}" if zero else text,
                wanted.parts,
                "Connected",
                vows=(*(_vow(rating, level_w) for rating in gone), *raised),
                highlight=changes.nodes_changed(present, wanted),
            )
        )
        vowed = {(rating.name, rating.place) for rating in gone}
        self.left_over = [
            r for r in dict.fromkeys(self.left_over) if (r.name, r.place) not in vowed
        ]
        for role, attenuation_db in wanted.attenuations_db.items():
            if not self._bench.is_typed(role):
                self._context.gauges.adjust(role, attenuation_db)
        self._guard.wiring = wanted
        self._zero_agreed = zero.key if zero else ""

    def zero(self, step: Zero) -> None:
        agreed, self._zero_agreed = self._zero_agreed == step.key, ""
        self.rf_off(step)
        if not agreed:
            self._channel.ask(HandsRequest(step, self._zeroing(step), {}, "Go on"))
        for done, role in enumerate(step.roles):
            if not self._bench.is_typed(role):
                self._channel.tell(Working(f"Zeroing {self._label(role)}", done / len(step.roles)))
                self._channel.checkpoint()
                self._context.gauges.zero(role)

    def apply(self, step: Tune, drive: Drive, frequency_hz: float) -> ByHand:
        """Set up for a tuning. Gives what its typed readings, once they come, will confirm."""
        by_hand = self.set_up(step, drive, Point(step.key, frequency_hz, drive.level_w, drive.aim))
        if all(map(self._context.gauges.is_typed, filter(None, (step.signal, step.reference)))):
            self._channel.tell(Instructed(by_hand.text))
            return by_hand
        if by_hand.text:
            self._channel.ask(HandsRequest(step, by_hand.text, by_hand.parts), self._context.watch)
        self.confirm(by_hand, drive.level_w)
        return ByHand()

    def set_up(self, step: Step, drive: Drive, point: Point, mark: str = "") -> ByHand:
        """Do what instruments can. `mark` says what a meter shows once the level is right."""
        self._context.gauges.frequency_hz = point.frequency_hz
        if not point.level_w:
            self.rf_off(step)
        wanted: dict[str, tuple[object, str]] = {
            switch.slot: (switch.position, switch.instruction) for switch in drive.switches
        }
        for role, resistance_ohm in drive.resistances_ohm.items():
            if self._bench.is_typed(role):
                resistance = format_quantity(resistance_ohm, "ohm")
                wanted[role] = resistance_ohm, f"Set {self._label(role)} to {resistance}."
            else:
                self._context.gauges.adjust(role, resistance_ohm)
        if point.level_w and self._guard.by_hand:
            setting = point.frequency_hz, point.level_w, point.aim and point.aim.target_w
            wanted[SOURCE.name] = setting, self._source_instruction(point, mark, drive.unmonitored)
            if self._guard.state is not RFState.ON:
                self._set_by_hand.pop(SOURCE.name, None)
                # From the moment that the instruction shows, RF may be on.
                self._guard.report(RFState.ON)
        elif point.level_w:
            self._bench.instrument(SOURCE.name)
            aim = point.aim
            if aim is not None and any(map(self._context.gauges.is_typed, aim.roles)):
                aim = None
            self._guard.drive(point.frequency_hz, point.level_w, aim, self._context.read_fast)
        due = {key: to for key, (to, _) in wanted.items() if self._set_by_hand.get(key) != to}
        for key in due:
            self._set_by_hand.pop(key, None)
        parts = {switch.slot: switch.position for switch in drive.switches}
        return ByHand(" ".join(wanted[key][1] for key in due), parts, due)

    def confirm(self, by_hand: ByHand, level_w: float) -> None:
        """The technician has done it."""
        self._set_by_hand.update(by_hand.settings)
        if level_w and self._guard.by_hand and self._guard.state is RFState.ON:
            self._guard.report(RFState.ON, level_w)
            self._context.watch()

    def _source_instruction(self, point: Point, mark: str, unmonitored: bool) -> str:
        self._guard.require_allowed(point.level_w)
        level = f"{watts(point.level_w)} goes into the set-up" + f" ({mark})" * bool(mark)
        if point.aim is not None:
            mark = mark or f"{self._label(point.aim.roles[0])} shows {watts(point.aim.target_w)}"
            level = f"{mark} (about {watts(point.level_w)} into the set-up)"
        highest_w = self._guard.highest_level()[0]
        is_near = highest_w < 1e3 * point.level_w
        never = f" Never exceed {watts(highest_w)} into the set-up." if is_near else ""
        frequency = format_frequency(point.frequency_hz)
        if unmonitored and point.aim is None:
            return (
                f"Set the source to {frequency} and {watts(point.level_w)} into the set-up, with "
                f"RF on. Use exactly the same level setting each time at this frequency.{never}"
            )
        start = "Turn the level down, and set the source to {}."
        if self._guard.state is not RFState.ON:
            start = "Set the source to {} at its lowest level, with RF on."
        if point.aim is not None and point.aim.yields:
            level += ", or stops rising"
        return f"{start.format(frequency)} Raise it until {level}.{never}"

    def _zeroing(self, step: Zero) -> str:
        typed = [self._label(role) for role in step.roles if self._bench.is_typed(role)]
        others = " The rest are zeroed when you go on." * (len(typed) < len(step.roles))
        if not typed:
            return f"{step.instruction} Zeroing starts when you go on."
        return f"{step.instruction} Then zero by hand: {', '.join(typed)}.{others}"

    def _label(self, role: str) -> str:
        return self._bench.roles[role].label


def _vow(rating: Rating, level_w: float) -> str:
    coming = f", and up to {watts(level_w)} comes next" if level_w < math.inf else ""
    stands = watts(rating.most_w) + " into the set-up" * bool(rating.loss_db)
    return f"{rating.name} is no longer {rating.place} (it stands {stands}{coming})"
