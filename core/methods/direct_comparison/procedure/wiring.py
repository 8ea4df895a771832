"""What is on the test port, and what the guard then protects and watches."""

from itertools import pairwise

from core.methods.direct_comparison import SENSOR
from core.methods.direct_comparison.procedure.job import STORED, Job
from core.procedure.meters import Meter, ratings
from core.procedure.wiring import Diagram, Node, Symbol, Wiring

NO_MONITOR = "Check that the source feeds the splitter's input, and that the monitor is on its arm."
TOO_MUCH = "The monitor and the test port may be swapped, or the source may feed the wrong port."


def wiring(job: Job, meter: Meter, connection: int) -> Wiring:
    adapted, stored = job.adapted and meter.role is SENSOR, job.kind == STORED
    coupling_db, loss_db = job.splitter.coupling_db or 0.0, job.splitter.insertion_loss_db or 0.0
    port, name = "on the test port", f"the {meter.name}"
    adapter = Node("adapter", "Adapter", Symbol.PART, 2, 1, "the adapter", port)
    nodes = (
        Node("source", "Source", Symbol.SOURCE, 0, 1, "the source", "on the input"),
        Node("splitter", "Feed-through\nstandard" if stored else "Splitter", Symbol.COUPLER, 1, 1),
        Node("monitor", "Monitor", Symbol.METER, 1, 0, "the monitor" * (not stored), "on its arm"),
        *[adapter] * adapted,
        Node(
            "test_port",
            meter.role.label,
            Symbol.METER,
            2 + adapted,
            1,
            name,
            "on the adapter" if adapted else port,
        ),
    )
    line = ["source", "splitter", *["adapter"] * adapted, "test_port"]
    return Wiring(
        Diagram(nodes, (*pairwise(line), ("splitter", "monitor"))),
        parts={"test_port": "adapter" if adapted else meter.name, "turn": str(connection)},
        # An adapter's loss is not counted on, since it may have been left out.
        ratings=(
            *ratings([job.splitter] * (not stored)),
            job.monitor.rating(coupling_db),
            meter.rating(loss_db, port),
        ),
        watches=(
            job.monitor.watch(TOO_MUCH, loss_db=coupling_db, lost_cause=NO_MONITOR),
            meter.watch(TOO_MUCH),
        ),
    )
