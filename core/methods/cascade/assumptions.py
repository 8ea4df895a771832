"""What Bramall's derivation takes as perfect."""

from dataclasses import replace

from core.methods.cascade.worksheet import Worksheet
from core.worksheet.assumption import CONNECTIONS, HARMONICS, Assumption


def _has_chain(sheet: Worksheet) -> bool:
    return sheet.linearity is None


def _gives_power(sheet: Worksheet) -> bool:
    return _has_chain(sheet) and sheet.method == "cascade-power"


def _measures_a_coupler(sheet: Worksheet) -> bool:
    is_attenuator = sheet.device is not None and sheet.device.kind == "attenuator"
    return sheet.method == "cascade-coupling" and not is_attenuator


def _moves_meters(sheet: Worksheet) -> bool:
    names = [stage.meter for stage in sheet.stage or () if stage.meter]
    return sheet.variant == "couplers" and len(set(names)) < len(names)


ASSUMPTIONS = (
    Assumption(
        what="The standard has the efficiency of its certificate",
        keys=("limits.efficiency",),
        line="Standard's efficiency",
        when=_gives_power,
    ),
    Assumption(
        what="The meters are linear",
        keys=("limits.reading", "stage.limit", "linearity.first_limit"),
        line="eadings",
    ),
    Assumption(
        what="No meter serves in two stages",
        keys=("stage.meter",),
        line="Readings of",
        condition="Each stage is taken to have had a meter of its own.",
        when=lambda sheet: len(sheet.stage or ()) > 2,
    ),
    Assumption(
        what="Moving a meter leaves the main line as it was",
        condition="Each sidearm is taken to have been terminated while its meter was elsewhere.",
        when=_moves_meters,
    ),
    Assumption(
        what="The couplers do not change with power",
        keys=("limits.linearity", "stage.nonlinearity"),
        line="Linearity",
        condition="The couplers are taken to be the same at every power.",
        when=_has_chain,
    ),
    Assumption(
        what="The standard and the load reflect alike",
        keys=("gamma.generator",),
        line="Mismatch",
        when=_has_chain,
    ),
    Assumption(
        what="The load does not change with power",
        condition="The load's reflection is taken as the same at every power.",
        when=_gives_power,
    ),
    Assumption(
        what="The two readings of a pair are simultaneous",
        keys=("limits.drift",),
        line="Drift",
        check="source is drifting",
        condition="The two readings of each pair are taken as simultaneous.",
    ),
    Assumption(
        what="Attenuator 2 does not disturb unit 1",
        keys=("limits.isolation",),
        line="Isolation of attenuator 2",
        when=lambda sheet: sheet.variant == "attenuators" and len(sheet.stage or ()) > 2,
    ),
    Assumption(
        what="The load on a coupler under test is perfect",
        keys=("device.load",),
        line="Device's load",
        when=_measures_a_coupler,
    ),
    Assumption(
        what="The device does not change with power",
        condition="The result holds at the power of the test.",
        when=lambda sheet: sheet.method == "cascade-coupling",
    ),
    Assumption(
        what="Two chains agree",
        check="two chains differ",
        when=lambda sheet: sheet.second_chain is not None,
    ),
    HARMONICS,
    replace(CONNECTIONS, when=_has_chain),
)
