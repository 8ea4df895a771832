"""The reflections of a network, as a table for the preview and the register."""

from core.files.tables.cells import make_row
from core.files.tables.table import Table
from core.files.touchstone.network import Touchstone

_MOST_PORTS = 9


def reflection_table(network: Touchstone, ports: int = _MOST_PORTS) -> Table:
    """Of the first `ports`, each with the other ports matched."""
    columns = {"Frequency (Hz)": network.frequencies_hz}
    for port in range(min(ports, network.ports)):
        term, values = f"S{port + 1}{port + 1}", network.s[:, port, port]
        columns |= {f"{term} real": values.real, f"{term} imaginary": values.imag}
    if network.uncertainty is not None:
        columns["± (k = 1)"] = network.uncertainty
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    return Table(
        network.name,
        tuple(columns),
        tuple(make_row(n, [f"{x:.14g}" for x in row]) for n, row in enumerate(rows, start=1)),
        notes=tuple(warning.removeprefix(f"{network.name}: ") for warning in network.warnings),
        counted_in="point",
    )
