"""The worksheet's keys, and what a best capability is declared for, in plain words."""

_READINGS = {
    "incident": "with the shorting plate",
    "reflected": "with the item",
    "minimum": "at the minimum",
    "maximum": "at the maximum",
}
TERMS = {
    "larger": "which reflection is the larger",
    **{f"attenuator.{key}": f"the attenuator's setting {at}" for key, at in _READINGS.items()},
    **{f"detector.{key}": f"the detector's reading {at}" for key, at in _READINGS.items()},
    "second_termination": "the second termination",
    "second_termination.minimum": "the minimum with the second termination",
    "second_termination.maximum": "the maximum with the second termination",
    "termination_alone": "the termination alone, at the balance",
    "termination_alone.minimum": "the minimum at the balance",
    "termination_alone.maximum": "the maximum at the balance",
    "isolation": "the hybrid's isolation",
    "fitting_loss": "the fitting's loss",
    "tuning.balance_depth": "the depth of the hybrid's balance",
    "tuning.balance_flatness": "the flatness of the hybrid's balance",
    "gamma.arm_b": "the reflection of the hybrid's test arm (arm B)",
    "gamma.arm_d": "the reflection of the load on the hybrid's arm D",
    "gamma.source": "the source's reflection",
    "gamma.detector": "the detector's reflection",
    "gamma.termination": "the termination's reflection",
    "gamma.short": "the shorting plate's reflection",
    "limits.attenuator": "the accuracy of the attenuator",
    "limits.reading": "the accuracy of the detector",
    "limits.fitting_loss": "the uncertainty of the fitting's loss",
}
CAPABILITIES = {"hybrid-mismatch": ("Reflection", "", "2 % + 0.0005")}
