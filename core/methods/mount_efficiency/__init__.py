"""Mount efficiency: a barretter mount's efficiency from its reflections (Engen)."""

from core.methods.method import Method
from core.procedure.roles import SOURCE

METHOD = Method(
    key="mount_efficiency",
    title="Mount efficiency",
    measures="The efficiency of a barretter mount, from its reflection at three resistances.",
    needs="A tuned reflectometer or a network analyser, a bridge and a sliding short.",
    source="G. F. Engen, A Bolometer Mount Efficiency Measurement Technique, J. Res. NBS (1961)",
    names={"mount-efficiency": {}},
    roles=(SOURCE,),
)
