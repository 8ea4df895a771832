"""What Pomeroy's derivation takes as perfect."""

from core.worksheet.assumption import Assumption

ASSUMPTIONS = (
    Assumption(
        what="The attenuator or detector reads true",
        keys=("limits.attenuator", "limits.reading"),
        line=", incident",
    ),
    Assumption(what="Arm B is matched", keys=("gamma.arm_b",), line="Mismatch of arm B"),
    Assumption(
        what="The source absorbs what returns to it",
        keys=("gamma.source",),
        line="Mismatch of the source",
        condition="The reflection given for arm B includes those of the source and the detector.",
    ),
    Assumption(
        what="The detector absorbs what reaches it",
        keys=("gamma.detector",),
        line="Mismatch of the detector",
        when=lambda sheet: sheet.gamma.source is not None,
    ),
    Assumption(
        what="Nothing leaks from arm A to arm C",
        keys=("isolation", "tuning.balance_depth"),
        line="Isolation",
        when=lambda sheet: sheet.case < 3,
    ),
    Assumption(
        what="The load on arm D is perfect",
        keys=("gamma.arm_d",),
        line="Load on arm D",
        when=lambda sheet: sheet.case < 3,
    ),
    Assumption(
        what="The balance is perfect",
        keys=("tuning.balance_depth", "tuning.balance_flatness"),
        line="Balance",
        when=lambda sheet: sheet.case > 2,
    ),
    Assumption(
        what="The termination is perfect",
        keys=("gamma.termination",),
        line="Termination's reflection",
        when=lambda sheet: not sheet.slides,
    ),
    Assumption(
        what="The termination reflects the same all along its slide",
        condition="The termination is taken to reflect equally at every position of its slide.",
        when=lambda sheet: sheet.slides,
    ),
    Assumption(
        what="The joint is the value common to two terminations",
        check="no common value",
        when=lambda sheet: sheet.second_termination is not None,
    ),
    Assumption(
        what="The termination is the value that the balance measured",
        check="neither of the two",
        when=lambda sheet: sheet.termination_alone is not None,
    ),
    Assumption(
        what="The item and its guides have no loss",
        keys=("fitting_loss",),
        line="Loss of the fitting",
        condition="The item and the guide behind it are taken as lossless.",
        when=lambda sheet: sheet.slides,
    ),
    Assumption(
        what="The plate reflects everything",
        keys=("limits.short",),
        line="Shorting plate",
        condition="The shorting plate's reflection is taken as exact.",
    ),
    Assumption(
        what="The source holds its level, with the plate on too",
        keys=("limits.indicator",),
        line="Indicator and drift",
        condition="The source's level is taken as the same for every reading.",
    ),
    Assumption(
        what="The source has no harmonics",
        condition="The source's harmonics are taken as removed by a low-pass filter.",
    ),
    Assumption(
        what="A connection repeats exactly",
        condition="The result holds for the item as it was assembled, with its flanges.",
    ),
)
