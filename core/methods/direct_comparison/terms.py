"""The worksheet's keys, and what a best capability is declared for, in plain words."""

_COMPARED = {
    "standard.power": "the standard's reading",
    "standard.monitor": "the monitor's reading with the standard",
    "standard.limit": "the uncertainty of the standard's factor",
    "feed_through.limit": "the uncertainty of the feed-through's factor",
    "sensor.power": "the sensor's reading",
    "sensor.monitor": "the monitor's reading with the sensor",
    "adapter.s11": "the reflection of the adapter's input",
    "adapter.s21": "the adapter's transmission",
    "adapter.s22": "the reflection of the adapter's output",
    "adapter.limit": "the uncertainty of the adapter's transmission",
    "gamma.generator": "the source match",
    "gamma.standard": "the standard's reflection",
    "gamma.sensor": "the sensor's reflection",
}
TERMS = {
    **_COMPARED,
    **{f"reference.{k}": f"{words} at the reference frequency" for k, words in _COMPARED.items()},
    **{
        f"limits.{meter}_reading": f"the accuracy of the {meter}'s meter"
        for meter in ("standard", "sensor", "monitor")
    },
    "limits.reflection": "the uncertainty of the measured reflections",
}
CAPABILITIES = {"direct-comparison": ("Calibration factor", "", "0.8 %")}
