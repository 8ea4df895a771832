"""What Engen's derivation takes as perfect."""

from core.methods.mount_efficiency.worksheet import Worksheet
from core.worksheet.assumption import Assumption


def _is_tuned(sheet: Worksheet) -> bool:
    return sheet.variant != "impedance"


def _uses_arm(sheet: Worksheet) -> bool:
    return _is_tuned(sheet) and sheet.uses_arm


ASSUMPTIONS = (
    Assumption(
        what="The element's impedance follows its DC resistance",
        check="holds for a barretter only",
    ),
    Assumption(
        what="DC and RF power heat the element alike",
        condition="The result is the efficiency of the mount, with its flange. Its effective "
        "efficiency differs by the element's substitution error, which was not measured.",
    ),
    Assumption(what="The resistances are exact", keys=("limits.resistance",), line="Resistances"),
    Assumption(
        what="The element's leads have no resistance",
        keys=("limits.lead_resistance",),
        line="Lead resistance",
    ),
    Assumption(
        what="The analyser reads true",
        keys=("limits.reflection",),
        line="Reflection at R1",
        when=lambda sheet: not _is_tuned(sheet),
    ),
    Assumption(
        what="Detector 3 is linear", keys=("limits.reading",), line="eading", when=_is_tuned
    ),
    Assumption(
        what="The level holds from one reading to the next",
        keys=("limits.drift",),
        line="Level at detector 4",
        condition="The source's level is taken as the same for every reading.",
        when=_is_tuned,
    ),
    Assumption(what="Tx gives a perfect null", keys=("tuning.tx",), line="Tx", when=_is_tuned),
    Assumption(
        what="Ty gives a perfect match",
        keys=("tuning.ty",),
        line="Ty",
        when=lambda sheet: sheet.short is not None,
    ),
    Assumption(
        what="Tv keeps the arm from the mount", keys=("tuning.tv",), line="Tv", when=_uses_arm
    ),
    Assumption(
        what="Tu keeps the mount from the arm", keys=("tuning.tu",), line="Tu", when=_uses_arm
    ),
    Assumption(
        what="The arm's null is perfect",
        keys=("tuning.auxiliary_null", "tuning.r1_null"),
        line="Auxiliary nulls",
        when=_uses_arm,
    ),
    Assumption(
        what="The arm's null holds at full power",
        check="form no triangle",
        when=lambda sheet: sheet.variant == "exact",
    ),
    Assumption(
        what="The short reflects everything",
        keys=("short.reflection", "sliding_short.reflection"),
        line="short",
        when=_is_tuned,
    ),
    Assumption(
        what="The joint to the short has no loss",
        keys=("limits.joint",),
        line="Joint",
        when=_is_tuned,
    ),
    Assumption(
        what="The mount's reflection at R2 is known", keys=("gamma.r2",), line="Reflection at R2"
    ),
    Assumption(
        what="The source has no harmonics, and holds its frequency",
        condition="The source is taken to be filtered and steady in frequency, as far as the "
        "nulls do not show otherwise.",
        when=_is_tuned,
    ),
    Assumption(
        what="A connection repeats exactly",
        condition="The result holds for one connection of the mount.",
    ),
)
