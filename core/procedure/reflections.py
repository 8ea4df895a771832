"""A part's reflection from the register, a file, the keyboard or the bench's analyser.

`part` begins every key. It is also the part's name in a sentence and on the virtual bench, and the
key under which an earlier form may have picked its entry.
"""

from collections.abc import Iterator

from core.procedure.drive import Drive
from core.procedure.fields import Choice, Field, Pick, TouchstoneFile, optional_limit, optional_pick
from core.procedure.generator import check_reflections, reflection_field
from core.procedure.imported import file_warnings, imported
from core.procedure.item import ITEM
from core.procedure.job import BaseJob
from core.procedure.points import Expected
from core.procedure.roles import ANALYSER
from core.procedure.steps import Connect, Finding, Read, Step
from core.procedure.wiring import Diagram, Node, Symbol, Wiring
from core.quantities.reflection import Reflection
from core.records.calibration import equipment_label
from core.records.equipment import EquipmentKind

_WAYS = {
    "typed": "Type it, or its maximum",
    "register": "From the register",
    "file": "From a one-port file",
    "analyser": "Measure it on the analyser",
}
_MOST_ON_ANALYSER = 0.6


def reflection_fields(job: BaseJob, part: str) -> Iterator[Field]:
    key, is_picked = f"{part}_reflection", part in job.picked
    typed, register, file, analyser = ((key, (way,)) for way in _WAYS)
    default = "register" if is_picked else "typed"
    yield Choice(key=key, label=f"{part.title()}'s reflection", default=default, options=_WAYS)
    yield reflection_field(f"{part}_value", "Its value", typed)
    if not is_picked:
        yield Pick(key=f"{part}_entry", label="Its entry", kind=EquipmentKind(part), when=register)
    yield TouchstoneFile(key=f"{part}_file", label="Touchstone file", ports=1, when=file)
    yield optional_pick(
        f"{part}_analyser", "Analyser", EquipmentKind.ANALYSER, "the limit of a reading", analyser
    )
    yield optional_limit(
        f"{part}_limit",
        "Its limit",
        "0.005",
        "A maximum needs none.",
        when=(key, ("typed", "file")),
    )


def check_reflection(job: BaseJob, form: str, part: str) -> Iterator[Finding]:
    """`form` is the key of the form that holds the fields."""
    way, key = job.answer(f"{part}_reflection"), f"{part}_entry"
    yield from check_reflections(job, [f"{part}_value"], f"{part}_limit")
    if way == "file":
        yield from file_warnings(job.done[form], f"{part}_file", job.frequencies_hz)
    if way != "register":
        return
    entry = job.picked.get(key) or job.picked[part]
    serial = job.done[ITEM].answers.get("serial", "") if ITEM in job.done else ""
    if not reflection_of(job, form, part, job.frequencies_hz[0]):
        yield Finding(
            f"The register gives no reflection for {equipment_label(entry)}. Add it to that "
            "entry, or give it another way.",
            field=f"{part}_reflection",
        )
    elif key in job.picked and len({serial.casefold(), entry.serial.casefold()} - {""}) > 1:
        yield Finding(
            f"The item has the serial number {serial}, and this entry has {entry.serial}. Pick "
            "the item's own entry, or correct the serial number.",
            field=key,
            redo=ITEM,
        )


def reflection_of(job: BaseJob, form: str, part: str, frequency_hz: float) -> str | dict[str, str]:
    """As a worksheet holds it; blank where it is not known."""
    way, limit = job.answer(f"{part}_reflection"), job.answer(f"{part}_limit")
    if way == "register":
        return job.reflection(part if part in job.picked else f"{part}_entry", frequency_hz)
    value = job.answer(f"{part}_value")
    if way == "file":
        s = imported(job.done[form], f"{part}_file").at(frequency_hz)
        value = Reflection.known(s[0, 0]).text()
    elif way == "analyser":
        taken = job.taken(f"{part}_on_analyser", frequency_hz)
        value = Reflection.known(taken.reflection(ANALYSER.name)).text()
        limit = entry.reading_limit if (entry := job.picked.get(f"{part}_analyser")) else ""
    return {"value": value, "limit": limit} if limit else value


def analyser_steps(job: BaseJob, part: str) -> Iterator[Step]:
    """None, unless the form chose the analyser."""
    if job.answer(f"{part}_reflection") != "analyser":
        return
    nodes = (
        Node("analyser", "Network\nanalyser", Symbol.METER, 0, 0),
        Node("port", part.title(), Symbol.LOAD, 1, 0, f"the {part}", "on the analyser's port"),
    )
    connect = Connect(
        key=f"connect_{part}_to_analyser",
        title=f"{part.title()} to analyser",
        group="Reflections",
        instruction="The analyser must first be calibrated at that port, and set to 0.1 mW or "
        f"less. Leave the {part} on its meter, with the meter switched on.",
        help="The analyser's own output is not under the RF guard: switch it off by hand before "
        "you touch a connector.",
        wiring=Wiring(Diagram(nodes, (("analyser", "port"),)), {"analyser_port": part}),
    )
    cause = f"The {part} may not be on the analyser's port, or the analyser not calibrated."
    size = Expected(value=_MOST_ON_ANALYSER, least=0, most=1, too_high=cause, redo=connect.key)
    yield connect
    yield Read(
        key=f"{part}_on_analyser",
        title=f"{part.title()}'s reflection",
        group="Reflections",
        instruction="Read the reflection with its phase.",
        help="Averaging on the analyser helps. Leave the cable alone meanwhile.",
        highlight=("analyser",),
        drive=Drive(job.frequencies_hz, 0.0),
        roles=(ANALYSER.name,),
        expected=lambda point: {ANALYSER.name: size},
    )
