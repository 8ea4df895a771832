"""The impedance variant: one connection, and one sweep of the analyser at each resistance."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from core.methods.mount_efficiency import ANALYSER, BRIDGE
from core.methods.mount_efficiency.procedure.reading_checks import check_bridge
from core.methods.mount_efficiency.procedure.setup import Setup
from core.methods.mount_efficiency.procedure.sheets import analyser_sheets, reflections
from core.methods.mount_efficiency.procedure.wiring import on_analyser
from core.procedure.drive import Drive
from core.procedure.judging import check_result
from core.procedure.steps import Connect, Done, Finding, Read, Severity, Step
from core.quantities.display import format_frequency
from core.records.attempt import Attempt

_GROUP = "Read"
_SHORT = 0.9
# A tenth of what a lossless mount would show.
_LEAST_CHANGE = 0.1
_MOST_EVALUATED = 11


def analyser_steps(setup: Setup, done: Done) -> Iterator[Step]:
    yield Connect(
        key="mount",
        title="Connect the mount",
        group=_GROUP,
        instruction="Calibrate the analyser at its test port, and set it to 0.1 mW or less. Then "
        "connect the mount, with its bridge.",
        help="The result rests on small differences between reflections, so leave the flange and "
        "the cable alone until all three are read. The analyser's own output is not under the RF "
        "guard: switch it off by hand before you touch a connector.",
        highlight=("port",),
        wiring=on_analyser(),
    )
    r1, r2, r3 = setup.resistances_ohm
    for name, ohm in (("r2", r2), ("r1", r1), ("r3", r3)):
        yield Read(
            key=name,
            title=f"Read at {name.upper()}",
            group=_GROUP,
            instruction=f"With the mount at {ohm:g} Ω, read its reflection with the phase.",
            help="Let the bridge settle first. Averaging on the analyser helps.",
            highlight=("bridge", "analyser"),
            drive=Drive(setup.frequencies_hz, 0.0, resistances_ohm={BRIDGE.name: ohm}),
            roles=(ANALYSER.name, BRIDGE.name) if ohm < r2 else (ANALYSER.name,),
            check=partial(_check, setup, done, name, ohm),
        )


def _check(setup: Setup, done: Done, name: str, ohm: float, attempt: Attempt) -> Iterator[Finding]:
    yield from check_bridge(attempt, name.upper(), ohm, "Lower the analyser's power.", redo="")
    r2 = setup.resistances_ohm[1]
    at_r2 = reflections(done["r2"]) if name != "r2" and "r2" in done else {}
    for hz, gamma in reflections(attempt).items():
        where = f"At {format_frequency(hz)}"
        if abs(gamma) > _SHORT:
            yield Finding(
                f"{where} the reflection is {abs(gamma):.2f}. A calibration short is probably "
                "still on the test port. Connect the mount.",
                redo="mount",
            )
            return
        if hz in at_r2 and abs(gamma - at_r2[hz]) < _LEAST_CHANGE * abs(ohm - r2) / (ohm + r2):
            yield Finding(
                f"{where} the reflection has hardly changed from R2. The mount is probably not on "
                "the test port, its bias lead is off, or the bridge has not been set."
            )
            return
    done = {**done, name: attempt}
    if all(key in done for key in ("r1", "r2", "r3")):
        sheets = analyser_sheets(setup, done)
        # A slip spoils the whole sweep, and the result step evaluates every frequency anyway.
        for sheet in sheets[:: max(1, len(sheets) // _MOST_EVALUATED)]:
            if findings := list(check_result(sheet)):
                yield from (
                    replace(f, message=f"At {sheet['frequency']}: {f.message}") for f in findings
                )
                if findings[0].severity is Severity.STOP:
                    return
