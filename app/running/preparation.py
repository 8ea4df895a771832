"""Brings the bench to the state that a step needs, by instrument or by asking the technician."""

from dataclasses import replace

from app.running.channel import DivertedError
from app.running.context import StepContext
from app.running.events import Working
from app.running.requests import HandsRequest
from core.procedure.drive import Aim, Drive
from core.procedure.roles import SOURCE
from core.procedure.steps import Connect, Step, Zero
from core.quantities.display import format_frequency, format_quantity, watts
from hardware.guard import RFState


class Preparation:
    def __init__(self, context: StepContext) -> None:
        self._context = context
        self._guard, self._channel, self._bench = context.guard, context.channel, context.bench
        self._set_by_hand: dict[str, object] = {}
        """What the technician has confirmed, so that nothing is asked twice."""

    def rf_off(self, step: Step | None) -> None:
        """Returns only once RF is known to be off."""
        if not self._guard.by_hand:
            self._guard.off()
        elif self._guard.state is not RFState.OFF:
            was_on = self._guard.state is not RFState.UNKNOWN
            instruction = "Switch the source's RF output off, and check that it is off."
            try:
                self._channel.ask(HandsRequest(step, instruction, {}, "RF is off", rf_off=True))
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

    def connect(self, step: Connect) -> None:
        self.rf_off(step)
        self._guard.wiring = None
        lines = [step.instruction]
        for role, attenuation_db in step.wiring.attenuations_db.items():
            if self._bench.is_typed(role):
                lines.append(f"Set {self._label(role)} to {attenuation_db:g} dB.")
        self._channel.ask(HandsRequest(step, " ".join(lines), step.wiring.parts, "Connected"))
        for role, attenuation_db in step.wiring.attenuations_db.items():
            if not self._bench.is_typed(role):
                self._context.gauges.adjust(role, attenuation_db)
        self._guard.wiring = step.wiring

    def zero(self, step: Zero) -> None:
        self.rf_off(step)
        typed = [self._label(role) for role in step.roles if self._bench.is_typed(role)]
        by_hand = f" Zero by hand: {', '.join(typed)}." if typed else ""
        confirmation = "Zeroed" if len(typed) == len(step.roles) else "Zero"
        self._channel.ask(HandsRequest(step, step.instruction + by_hand, {}, confirmation))
        for done, role in enumerate(step.roles):
            if not self._bench.is_typed(role):
                self._channel.tell(Working(f"Zeroing {self._label(role)}", done / len(step.roles)))
                self._channel.checkpoint()
                self._context.gauges.zero(role)

    def apply(self, step: Step, drive: Drive, frequency_hz: float) -> None:
        """Throw the switches, set the bridges, and bring RF to its frequency and level."""
        self._context.gauges.frequency_hz = frequency_hz
        if not drive.level_w:
            self.rf_off(step)
        by_hand: dict[str, tuple[object, str]] = {
            switch.slot: (switch.position, switch.instruction) for switch in drive.switches
        }
        for role, resistance_ohm in drive.resistances_ohm.items():
            if self._bench.is_typed(role):
                resistance = format_quantity(resistance_ohm, "ohm")
                by_hand[role] = resistance_ohm, f"Set {self._label(role)} to {resistance}."
            else:
                self._context.gauges.adjust(role, resistance_ohm)
        manual_rf = self._guard.by_hand and drive.level_w > 0
        if manual_rf:
            instruction = self._source_instruction(drive, frequency_hz)
            by_hand[SOURCE.name] = instruction, instruction
            if self._guard.state is not RFState.ON:
                self._set_by_hand.pop(SOURCE.name, None)
                # From the moment that the instruction shows, RF may be on.
                self._guard.report(RFState.ON)
        lines = [text for key, (to, text) in by_hand.items() if self._set_by_hand.get(key) != to]
        if lines:
            for key in by_hand:
                self._set_by_hand.pop(key, None)
            parts = {switch.slot: switch.position for switch in drive.switches}
            self._channel.ask(HandsRequest(step, "\n".join(lines), parts), self._context.watch)
            self._set_by_hand.update({key: to for key, (to, _) in by_hand.items()})
        if manual_rf:
            self._guard.report(RFState.ON, drive.level_w)
            self._context.watch()
        elif drive.level_w:
            self._bench.instrument(SOURCE.name)
            aim = drive.aim
            if aim is not None and any(map(self._context.gauges.is_typed, aim.roles)):
                aim = None
            self._guard.drive(frequency_hz, drive.level_w, aim, self._context.read_fast)

    def _source_instruction(self, drive: Drive, frequency_hz: float) -> str:
        self._guard.require_allowed(drive.level_w)
        level = f"{watts(drive.level_w)} goes into the set-up"
        if drive.aim is not None:
            level = f"{self._aimed_at(drive.aim)} (about {watts(drive.level_w)} into the set-up)"
        highest_w = self._guard.highest_level()[0]
        never = f" Never exceed {watts(highest_w)}." if highest_w < 1e3 * drive.level_w else ""
        return (
            f"Set the source to {format_frequency(frequency_hz)} at its lowest level, "
            f"with RF on. Raise the level slowly until {level}.{never}"
        )

    def _aimed_at(self, aim: Aim) -> str:
        if aim.label:
            return f"the {aim.label} is {watts(aim.target_w)}"
        return f"{self._label(aim.roles[0])} reads {watts(aim.target_w)}"

    def _label(self, role: str) -> str:
        return self._bench.roles[role].label


def retargeted(drive: Drive, target_w: float) -> Drive:
    assert drive.aim is not None
    level_w = drive.level_w * target_w / drive.aim.target_w
    return replace(drive, level_w=level_w, aim=replace(drive.aim, target_w=target_w))
