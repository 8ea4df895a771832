"""Mount efficiency: a barretter mount's efficiency from its reflections (Engen)."""

from core.methods.method import Method, Registrable
from core.procedure.roles import ANALYSER, SOURCE, Role, RoleKind
from core.records.calibration import SUBSTITUTION_LIMIT
from core.records.equipment import EquipmentKind

DETECTOR_3 = Role("detector_3", RoleKind.POWER_METER, "Detector 3")
DETECTOR_4 = Role("detector_4", RoleKind.POWER_METER, "Detector 4")
NULL_DETECTOR = Role("null_detector", RoleKind.NULL_DETECTOR, "Null detector")
BRIDGE = Role("bridge", RoleKind.BRIDGE, "Mount's bridge")

METHOD = Method(
    key="mount_efficiency",
    title="Mount efficiency",
    measures="The efficiency of a barretter mount, from its reflection at three resistances.",
    needs="A tuned reflectometer or a network analyser, a bridge and a sliding short.",
    source="G. F. Engen, A Bolometer Mount Efficiency Measurement Technique, J. Res. NBS (1961)",
    names={"mount-efficiency": {}},
    roles=(SOURCE, DETECTOR_3, DETECTOR_4, NULL_DETECTOR, BRIDGE, ANALYSER),
    to_register=(
        Registrable(
            result="efficiency",
            label="The mount's efficiency",
            gives="efficiency",
            kind=EquipmentKind.STANDARD,
            name="Mount",
            substitution_limit=SUBSTITUTION_LIMIT,
            reflection="r2",
            measures_reflection=lambda run: run.points[0].result.variant == "impedance",
        ),
    ),
)
