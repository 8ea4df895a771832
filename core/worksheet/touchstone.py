"""Puts the values from the files that a worksheet names in place of their names."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from core.errors import InputError
from core.quantities.reflection import Reflection
from core.worksheet.fields import Frequency, Resistance, Text
from core.worksheet.table import FieldError, Table

if TYPE_CHECKING:
    from core.files.touchstone.network import Touchstone

# For each field that takes several ports: their names in the paper's order, and the terms used.
_UNIT = (("input", "output", "sidearm"), ("21", "22", "31", "32"))
_NETWORKS = {
    "system": (
        ("forward", "reflected", "generator", "load"),
        tuple(row + column for row in "1234" for column in "1234"),
    ),
    "generator": _UNIT,
    "last_generator": _UNIT,
    "input": (_UNIT[0], ("11", "13", "31", "33")),
    "adapter": (("input", "output"), ("11", "12", "21", "22")),
}
_OWN_FREQUENCY = {"reference": "50 MHz"}
"""The tables that hold at another frequency than the worksheet's, unless they name one."""
_ASSUMPTIONS = {
    "symmetric": "that the coupler is the same from either end",
    "isolated": "that the remaining ports are isolated",
}


class _Bench(Table):
    frequency: Frequency
    impedance: Resistance = 50.0
    cautions: tuple[Text, ...] = ()


class _Pair(Table):
    file: Text
    ports: tuple[int, int]


class _Source(Table):
    file: Text | None = None
    files: tuple[_Pair, ...] | None = None
    """A coupler that was measured two ports at a time."""
    symmetric: bool = False
    isolated: bool = False
    """With `symmetric`, what is assumed of the paths that `files` leave out."""
    ports: dict[str, int] | None = None
    limit: Any = None


def with_files_inlined(worksheet: Mapping[str, Any], folder: Path | None) -> dict[str, Any]:
    """The same worksheet, referring to no file. Doubts about the files go into `cautions`."""
    cautions: list[str] = []

    def at_its_own_frequency(field: str, table: Mapping[str, Any]) -> dict[str, Any]:
        shared = {key: worksheet[key] for key in ("impedance", "cautions") if key in worksheet}
        own = {"frequency": _OWN_FREQUENCY[field], **table, **shared}
        try:
            whole = with_files_inlined(own, folder)
        except FieldError as error:
            raise FieldError(f"{field}.{error.field}", error.cause) from None
        cautions.extend(whole.get("cautions", ()))
        return {key: whole[key] for key in table}

    def inlined(field: str, value: Any) -> Any:
        if not isinstance(value, Mapping) or field.count(".") > 1:
            return value
        if field in _OWN_FREQUENCY:
            return at_its_own_frequency(field, value)
        if "file" not in value and "files" not in value:
            return {key: inlined(f"{field}.{key}", inner) for key, inner in value.items()}
        bench = _Bench.parse({k: worksheet[k] for k in _Bench.model_fields if k in worksheet})
        try:
            table, warnings = _values(field, _Source.parse(value), bench, folder)
        except FieldError as error:
            raise FieldError(f"{field}.{error.field}", error.cause) from None
        except InputError as error:
            raise FieldError(field, str(error)) from None
        cautions.extend([*bench.cautions, *warnings])
        return table

    whole = {key: inlined(str(key), value) for key, value in worksheet.items()}
    return whole | {"cautions": list(dict.fromkeys(cautions))} if cautions else whole


def _values(
    field: str, source: _Source, bench: _Bench, folder: Path | None
) -> tuple[dict[str, Any], list[str]]:
    if folder is None:
        raise InputError("This worksheet has no folder to find a file in. Give the values instead.")
    layout = _NETWORKS.get(field.rpartition(".")[2])
    if source.file is not None and source.ports is None and field != "system":
        from core.worksheet.reflection_table import reflection_from_table

        source.refuse("file is given too", "files")
        path = _path(folder, source.file)
        if found := reflection_from_table(path, bench.frequency, source.limit):
            return found
    network = _network(source, bench, folder, len(layout[0]) if layout else 2)
    s = network.at(bench.frequency)
    if layout is None or (network.ports == 1 and field != "system"):
        if network.ports != 1 or source.ports is not None:
            raise InputError(f"A reflection takes a one-port file (.s1p), not {network.name}.")
        table = {"value": Reflection.known(s[0, 0]).text()}
        if (uncertainty := network.uncertainty_at(bench.frequency)) is not None:
            table["limit"] = f"{uncertainty:.6g} (k = 1)"
    else:
        rows = _rows(source.ports, layout[0], network)
        table = {
            f"s{term}": Reflection.known(s[rows[term[0]], rows[term[1]]]).text()
            for term in layout[1]
        }
    if source.limit is not None:
        table["limit"] = source.limit
    return table, list(network.warnings_at(bench.frequency))


def _path(folder: Path, name: str) -> Path:
    """A worksheet written on Windows is to work anywhere."""
    return folder / name.replace("\\", "/")


def _network(source: _Source, bench: _Bench, folder: Path, least_ports: int) -> "Touchstone":
    from core.files.networks import read_network
    from core.files.touchstone.assemble import UnmeasuredError, assemble

    def read(name: str) -> "Touchstone":
        return read_network(_path(folder, name), reference_ohm=bench.impedance)

    if source.file is not None:
        source.refuse("file is given too", "files")
        if source.symmetric or source.isolated:
            raise InputError("symmetric and isolated go with files, not with file. Remove them.")
        return read(source.file)
    if not (pairs := source.files):
        raise FieldError("files", "The list is empty. Name the two-port files.")
    try:
        return assemble(
            [(read(pair.file), pair.ports) for pair in pairs],
            ", ".join(pair.file for pair in pairs),
            ports=min(4, max(least_ports, *(port for pair in pairs for port in pair.ports))),
            symmetric=source.symmetric,
            isolated=source.isolated,
        )
    except UnmeasuredError as error:
        if not error.assumptions:
            raise
        meanings = " and ".join(_ASSUMPTIONS[key] for key in error.assumptions)
        lines = " and ".join(f"{key} = true" for key in error.assumptions)
        raise InputError(f"{error} Or, to assume {meanings}, write {lines} beside files.") from None


def _rows(
    ports: dict[str, int] | None, names: tuple[str, ...], network: "Touchstone"
) -> dict[str, int]:
    """The file's row for each of the paper's port numbers."""
    example = ", ".join(f"{name} = {number}" for number, name in enumerate(names, start=1))
    if network.ports < len(names):
        raise InputError(f"{network.name} has too few ports. Use a file with {len(names)}.")
    if ports is None or set(ports) != set(names):
        raise FieldError(
            "ports", f"Makers number ports differently, so name each one, like {{ {example} }}."
        )
    if len(set(ports.values()) & set(range(1, network.ports + 1))) < len(names):
        raise FieldError("ports", f"Give each a different port, from 1 to {network.ports}.")
    return {str(number): ports[name] - 1 for number, name in enumerate(names, start=1)}
