"""The worksheet's keys, and what a best capability is declared for, in plain words."""

_METERS = ("forward", "reflected")
_STEPS = {"short": "the short", "measurement": "the load", "check": "the check meter"}
_PORTS = {1: "forward", 2: "reflected", 3: "input", 4: "output"}
TERMS = {
    "short": "the calibration with the short",
    "short.reflection": "the short's reflection",
    "through": "the through calibration",
    "through.forward": "the forward reading of the through calibration",
    "through.output": "the output reading of the through calibration",
    **{f"{s}.{m}": f"the {m} reading with {load}" for s, load in _STEPS.items() for m in _METERS},
    "check": "the closing check",
    "check.power": "the check meter's reading",
    "check.limit": "the accuracy of the check meter",
    **{
        f"replaced.{meter}.{key}": f"the {words} of the earlier {meter} sensor"
        for meter in _METERS
        for key, words in (
            ("reflection", "reflection"),
            ("reading", "accuracy"),
            ("efficiency", "calibration uncertainty"),
        )
    },
    "saturation": "the saturation check",
    "saturation.forward": "a reading of the saturation check",
    "compression": "the 1 dB compression point",
    "compression.forward": "a reading of the compression curve",
    "limits.generator": "the accuracy of the generator's steps",
    "system": "the coupler's data",
    **{
        f"system.s{i}{j}": f"the reflection of the coupler's {one} port"
        if i == j
        else f"the path between the coupler's {one} and {other} ports"
        for i, one in _PORTS.items()
        for j, other in _PORTS.items()
    },
    **{f"gamma.{meter}_meter": f"the {meter} sensor's reflection" for meter in _METERS},
    "gamma.termination": "the termination's reflection",
    "gamma.load": "the load's reflection",
    "limits.instrumentation": "the accuracy of the meters",
    "limits.linearity": "the linearity of the meters",
    "limits.sensor_mismatch": "the uncertainty of the sensors' calibration",
    "limits.transmission": "the uncertainty of the coupler's transmission",
    "limits.leakage": "the uncertainty of the coupler's leakage",
    "limits.reflection": "the uncertainty of the measured reflections",
    "limits.ageing": "the ageing of the reused calibration",
}
CAPABILITIES = {"net-power": ("Net power", "W", "3 % + 1 µW")}
