"""The worksheet's keys, and what a best capability is declared for, in plain words."""

TERMS = {
    "detector.r1": "the reading at the first resistance",
    "detector.r3": "the reading at the third resistance",
    "detector.difference": "the difference reading",
    "short.power": "the reference short's reading",
    "short.reflection": "the reference short's reflection",
    "sliding_short.maximum": "the sliding short's greatest reading",
    "sliding_short.minimum": "the sliding short's least reading",
    "sliding_short.reflection": "the sliding short's reflection",
    "gamma.r1": "the mount's reflection at the first resistance",
    "gamma.r2": "the mount's reflection",
    "gamma.r3": "the mount's reflection at the third resistance",
    "tuning.tv": "the depth of the null with tuner Tv",
    "tuning.tu": "the flatness reached with tuner Tu",
    "tuning.tx": "the depth of the null with tuner Tx",
    "tuning.ty": "the flatness reached with tuner Ty",
    "tuning.sliding_short": "the sliding short's reflection",
    "tuning.auxiliary_null": "the depth of the auxiliary arm's null",
    "tuning.r1_null": "the depth of the null at the first resistance",
    "limits.reading": "the accuracy of the detector",
    "limits.resistance": "the accuracy of the bridge's resistances",
    "limits.lead_resistance": "the resistance of the mount's leads",
    "limits.reflection": "the uncertainty of the measured reflections",
    "limits.short": "the uncertainty of the short's reflection",
    "limits.joint": "the loss of the joint to the short",
}
CAPABILITIES = {"mount-efficiency": ("Mount efficiency", "", "0.5 % or 0.005")}
