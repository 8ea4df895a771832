"""The fields of the set-up forms."""

from dataclasses import replace

from core.methods.hybrid import ATTENUATOR
from core.procedure.fields import Choice, Entry, Field, frequencies_field, optional_pick
from core.procedure.guide import WAVEGUIDES
from core.quantities.display import format_quantity
from core.quantities.kinds import Kind
from core.records.equipment import EquipmentKind

METHOD_FIELDS = (
    Choice(
        key="item_kind",
        label="Item",
        default="joint",
        options={"joint": "A joint between two guides", "fitting": "A fitting, such as a bend"},
    ),
    Choice(
        key="case",
        label="Case",
        default="4",
        options={
            "1": "1: perfect hybrid, perfect termination",
            "2": "2: perfect hybrid, sliding termination",
            "3": "3: balance the hybrid, perfect termination",
            "4": "4: balance the hybrid, sliding termination",
        },
        help="Case 4 assumes the least. Cases 1 and 2 need no tuning, so they sweep a band.",
    ),
    Choice(
        key="readout",
        label="Readings from",
        default="attenuator",
        options={
            "attenuator": "An attenuator, set for the same mark on an indicator",
            "detector": "A calibrated detector",
        },
    ),
    Choice(key="guide", label="Guide size", default="WR-90", options=WAVEGUIDES),
    frequencies_field("9.3 GHz"),
    Entry(key="power", label="Power from the source", kind=Kind.POWER, default="10 mW"),
    Entry(
        key="repeats",
        label="Repeats of each reading",
        kind=Kind.NUMBER,
        default="1",
        help="With two or more, their scatter enters the uncertainty and shows up a drift.",
    ),
)

_LARGER = Choice(
    key="larger",
    label="Which reflects more?",
    default="unknown",
    options={
        "unknown": "Not known: find out with a second termination",
        "coupling": "The item, at every frequency",
        "termination": "The termination, at every frequency",
    },
    help="The readings give two reflections, and cannot say which is the item's.",
)


_PAD = "its loss and reflection"
_MATCH = (
    Choice(
        key="pads",
        label="Pads or isolators",
        default="both",
        options={
            "both": "On arm A and on arm C",
            "source": "On arm A, after the source",
            "detector": "On arm C, before the detector",
            "none": "None",
        },
        help="Half of what the source and the detector reflect comes back to arm B. A bare "
        "source of VSWR 1.5 can put the result out by 10 %.",
    ),
    replace(
        optional_pick("source_pad", "Pad or isolator on arm A", EquipmentKind.PAD, _PAD),
        when=("pads", ("both", "source")),
    ),
    replace(
        optional_pick("detector_pad", "Pad or isolator on arm C", EquipmentKind.PAD, _PAD),
        when=("pads", ("both", "detector")),
    ),
    Choice(
        key="match",
        label="Match of arm B",
        default="data",
        options={"data": "Bound it from the parts' data", "measured": "Measure it: slide a short"},
        help="Measuring takes one more stroke at each frequency. It pays with a bare source.",
    ),
    Entry(
        key="source_reflection",
        label="Source's reflection",
        kind=Kind.REFLECTION,
        required=False,
        help='From its data sheet, such as "VSWR <= 1.5". Behind a pad or an isolator you may '
        "leave it empty: it is then taken to reflect everything.",
        when=("match", ("data",)),
    ),
    replace(
        optional_pick("sliding_short", "Sliding short", EquipmentKind.SLIDING_SHORT, "its |Γ|"),
        when=("match", ("measured",)),
    ),
)
_FITTING = (
    Entry(
        key="fitting_loss",
        label="Fitting's loss, one way",
        kind=Kind.DECIBELS,
        required=False,
        help="The termination is seen through it twice.",
    ),
    Entry(key="fitting_limit", label="Limit of that loss", kind=Kind.LIMIT, required=False),
)


def equipment_fields(case: int, *, attenuator: bool, fitting: bool) -> tuple[Field, ...]:
    fields: list[Field] = []
    if attenuator:
        mark = format_quantity(ATTENUATOR.indicator_w, "W")
        fields += [
            optional_pick(
                "attenuator", "Attenuator", EquipmentKind.ATTENUATOR, "its limit and reflection"
            ),
            Entry(
                key="parked",
                label="Attenuator while connecting",
                kind=Kind.DECIBELS,
                default="60 dB",
                help="High enough to protect the indicator when the shorting plate is on.",
            ),
            Entry(
                key="mark",
                label="Power at the indicator's mark",
                kind=Kind.POWER,
                default=mark,
                required=False,
                help=f"Only for catching a missing plate. An indicator that Wavebench reads is "
                f"brought to {mark}. Leave it empty if yours is not calibrated.",
            ),
        ]
    else:
        fields.append(
            optional_pick(
                "detector", "Detector", EquipmentKind.SENSOR, "its range, limit and reflection"
            )
        )
    match = "the reflection of arm B"
    if case in (1, 2):
        match += ", and the isolation"
    fields += [
        optional_pick(
            "hybrid" if case > 2 else "balanced_hybrid", "Hybrid", EquipmentKind.HYBRID, match
        ),
        optional_pick("plate", "Shorting plate", EquipmentKind.SHORT, "|Γ| and its limit"),
    ]
    if case in (1, 2):
        fields.append(optional_pick("arm_d", "Load on arm D", EquipmentKind.LOAD, "its reflection"))
    first = "sliding_termination" if case in (2, 4) else "matched_termination"
    fields.append(optional_pick(first, "Termination", EquipmentKind.LOAD, "its reflection"))
    if case in (2, 4):
        second = optional_pick(
            "second_termination", "Second termination", EquipmentKind.LOAD, "its serial number"
        )
        fields += [_LARGER, replace(second, when=("larger", ("unknown",)))]
    fields += [*_MATCH, *(_FITTING if fitting else ())]
    fields.append(
        Entry(
            key="stability",
            label="Source stability",
            kind=Kind.LIMIT,
            required=False,
            help='How far the level may move between readings, such as "0.02 dB". Include the '
            "error in returning to the mark.",
        )
    )
    if case in (3, 4):
        fields.append(
            Entry(
                key="expected",
                label="Reflection expected",
                kind=Kind.REFLECTION,
                default="0.03",
                help="Only for showing, as you balance, what more effort would gain.",
            )
        )
    if case == 3:
        note = "Below the plate's level. 70 dB adds 0.0003 to the limit of the reflection."
        fields.append(
            Entry(key="depth", label="Null target", kind=Kind.DECIBELS, default="70 dB", help=note)
        )
    if case == 4:
        fields.append(
            Entry(
                key="flatness",
                label="Flatness target",
                kind=Kind.FRACTION,
                default="2 %",
                help="A quarter of it, times the termination's reflection, enters the limit.",
            )
        )
    return tuple(fields)
