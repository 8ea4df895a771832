"""What the comparison takes as perfect."""

from dataclasses import replace

from core.worksheet.assumption import CONNECTIONS, HARMONICS, Assumption

ASSUMPTIONS = (
    Assumption(
        what="The standard has the factor of its certificate",
        keys=("standard.limit", "feed_through.limit"),
        line="tandard's factor",
    ),
    Assumption(
        what="It has not changed since",
        keys=("limits.ageing",),
        line="Ageing",
        condition="The standard is taken as unchanged since its calibration.",
    ),
    Assumption(
        what="A feed-through is as it was calibrated",
        check="not set as it was",
        condition="The feed-through standard is taken not to have been parted from its monitor.",
        when=lambda sheet: sheet.feed_through is not None,
    ),
    Assumption(
        what="The meters are linear",
        keys=("limits.reading", "limits.standard_reading", "limits.sensor_reading"),
        line="'s reading",
    ),
    Assumption(what="The test port is matched", keys=("gamma.generator",), line="Source match"),
    Assumption(
        what="The adapter's data are exact",
        keys=("adapter.limit",),
        line="Adapter's transmission",
        when=lambda sheet: sheet.adapter is not None,
    ),
    Assumption(what="The sensor's meter applies no factor", check="may be applying a factor"),
    Assumption(
        what="The sensor is linear",
        condition="The factor holds at the power stated; the sensor's linearity is not measured.",
        when=lambda sheet: sheet.sensor is not None,
    ),
    Assumption(
        what="The two readings of a pair are simultaneous",
        keys=("limits.drift",),
        line="Drift",
        check="source is drifting",
        condition="The two readings of each pair are taken as simultaneous.",
    ),
    HARMONICS,
    replace(CONNECTIONS, when=lambda sheet: any(len(pair.power) == 1 for pair in sheet.pairs)),
)
