"""The fields of the three set-up forms."""

from core.procedure.fields import Choice, Entry, Field, frequencies_field, optional_pick
from core.procedure.guide import LINES
from core.quantities.kinds import Kind
from core.records.equipment import EquipmentKind

_TUNED = ("variant", ("exact", "collinear", "symmetric"))

METHOD_FIELDS = (
    Choice(
        key="element",
        label="Element in the mount",
        options={"barretter": "Barretter", "thermistor": "Thermistor"},
        help="A barretter is a fine wire whose resistance rises with power; a thermistor's falls.",
    ),
    Choice(
        key="variant",
        label="Variant",
        default="exact",
        options={
            "exact": "Exact: four readings, with the auxiliary arm",
            "collinear": "Collinear: three readings, with or without the arm",
            "symmetric": "Symmetric: two readings, with the arm, and R1·R3 = R2²",
            "impedance": "Impedance: three reflections from a network analyser",
        },
    ),
    Choice(
        key="arm",
        label="Auxiliary arm",
        default="fitted",
        options={"fitted": "Fitted", "absent": "None: tune only Tx and Ty, and read at low power"},
        when=("variant", ("collinear",)),
    ),
    Choice(
        key="reference",
        label="Level reference",
        default="detector",
        options={"detector": "Detector 4, on coupler Q", "source": "A stable source: no Q, no Tu"},
        when=_TUNED,
    ),
    Choice(
        key="full_reflection",
        label="Short",
        default="fixed",
        options={
            "fixed": "Tune Ty, then read a reference short",
            "sliding": "Leave Ty rough, and read a sliding short's extremes",
        },
        when=_TUNED,
        help="The second is quicker, but the sliding short's loss then enters the limit.",
    ),
    Entry(key="r1", label="R1, low", kind=Kind.RESISTANCE, default="140 ohm"),
    Entry(key="r2", label="R2, operating", kind=Kind.RESISTANCE, default="200 ohm"),
    Entry(key="r3", label="R3, high", kind=Kind.RESISTANCE, default="260 ohm"),
    Choice(key="guide", label="Guide size", default="WR-90", options=LINES, when=_TUNED),
    frequencies_field("9.3 GHz"),
    Entry(
        key="repeats",
        label="Repeats of each reading",
        kind=Kind.NUMBER,
        default="1",
        when=_TUNED,
        help="With two or more, their scatter enters the uncertainty and shows up a drift.",
    ),
)


def equipment_fields(*, analyser: bool, monitor: bool, fixed_short: bool) -> tuple[Field, ...]:
    bias = (
        optional_pick("bridge", "Bridge", EquipmentKind.BRIDGE, "the limit of each resistance"),
        Entry(
            key="lead_resistance",
            label="Lead resistance, at most",
            kind=Kind.LIMIT,
            required=False,
            help='Between the bridge and the element, such as "0.05 ohm".',
        ),
    )
    if analyser:
        limit = "the limit of each reflection"
        return optional_pick("analyser", "Network analyser", EquipmentKind.ANALYSER, limit), *bias
    meter, short = "its range and reading limit", "|Γ| and its limit"
    level = Entry(
        key="stability",
        label="Source stability",
        kind=Kind.LIMIT,
        required=False,
        help='How far its level may move, such as "0.05 %". This includes being switched off, '
        "and set again, between readings.",
    )
    return (
        optional_pick("detector_3", "Detector 3", EquipmentKind.SENSOR, meter),
        optional_pick("detector_4", "Detector 4", EquipmentKind.SENSOR, meter)
        if monitor
        else level,
        optional_pick("null_detector", "Null detector", EquipmentKind.SENSOR, "its noise floor"),
        *(
            [optional_pick("short", "Reference short", EquipmentKind.SHORT, short)]
            if fixed_short
            else []
        ),
        optional_pick("sliding_short", "Sliding short", EquipmentKind.SLIDING_SHORT, short),
        Choice(
            key="short_joint",
            label="The shorts are joined",
            default="flange",
            options={
                "flange": "Through a flange",
                "section": "Without loss: the short slides in a precision section",
            },
            help="The section stays on the test port, and the mount goes on its end. A reference "
            "short must then be a quarter-wave one, so that no current crosses its flange.",
        ),
        Entry(
            key="joint",
            label="Loss of that flange, at most",
            kind=Kind.LIMIT,
            required=False,
            help='Such as "0.005 dB". Each 0.01 dB raises the result by 0.23 %.',
            when=("short_joint", ("flange",)),
        ),
        *bias,
        Entry(
            key="mount_reflection",
            label="Mount's reflection at R2",
            kind=Kind.REFLECTION,
            required=False,
            help='A maximum such as "<= 0.1" serves for the limit. A measured magnitude such as '
            '"0.04" also gives the calibration factor.',
        ),
        Entry(
            key="mount_reflection_limit",
            label="Its limit, if it was measured",
            kind=Kind.LIMIT,
            required=False,
            help='Such as "0.005".',
        ),
    )


def level_fields(*, arm: bool, monitor: bool, fixed_short: bool) -> tuple[Field, ...]:
    def decibels(key: str, label: str, default: str, note: str = "") -> Entry:
        return Entry(key=key, label=label, kind=Kind.DECIBELS, default=default, help=note)

    full = Entry(key="power", label="Power at the mount", kind=Kind.POWER, default="10 mW")
    flatness = Entry(
        key="ty_target",
        label="Flatness target for Ty",
        kind=Kind.FRACTION,
        # Without Tz the level itself swings, and the meters' non-linearity shows as ripple.
        default="0.2 %" if arm else "0.5 %",
        help="About a quarter of it enters the limit.",
    )
    return (
        *([full] if arm else []),
        Entry(
            key="low_power",
            label="Power at the mount for R1" if arm else "Power at the mount",
            kind=Kind.POWER,
            default="2 mW",
            help="Low enough that the RF alone does not heat the element past R1.",
        ),
        Entry(key="burn_out", label="Element's burn-out power", kind=Kind.POWER, default="30 mW"),
        decibels("loss", "Loss from source to test port", "1.5 dB" if arm else "1 dB", "Nominal."),
        decibels("coupling_p", "Coupling of P", "10 dB"),
        *([decibels("coupling_q", "Coupling of Q", "20 dB")] if monitor else []),
        decibels("tx_target", "Null target for Tx", "75 dB", "Below the short's level: 60 to 80."),
        *([flatness] if fixed_short else []),
    )
