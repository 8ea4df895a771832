"""The tables of a file in any format that is read."""

import re
from dataclasses import replace
from pathlib import Path

from core.files.formats import holds_network, refuse_unread
from core.files.tables.cells import split_rows
from core.files.tables.finding import find_tables
from core.files.tables.table import Table
from core.files.text import decode, naming, read_bytes


def read_tables(path: Path | str) -> list[Table]:
    data, name = read_bytes(path), Path(path).name
    with naming(name):
        refuse_unread(data, name)
        if data.startswith(b"PK\x03\x04"):
            from core.files.tables.workbook import workbook_rows

            return find_tables(workbook_rows(data), name)
        text = decode(data)
    return parse_tables(text, name)


def parse_tables(text: str, name: str = "Pasted text") -> list[Table]:
    if holds_network(text, name):
        from core.files.networks import parse_networks
        from core.files.tables.reflections import reflection_table

        return [reflection_table(network) for network in parse_networks(text, name)]
    with naming(name):
        if re.match(r"\s*<[?!a-zA-Z][^<]*>\s*<", text):
            from core.files.dcc.read import dcc_tables

            return dcc_tables(text, name)
        if re.match(r'\s*(\{\s*["}]|\[\s*[\[{])', text):
            from core.files.tables.json_rows import json_rows

            return [replace(t, counted_in="point") for t in find_tables(json_rows(text), name)]
        return find_tables({"": split_rows(text)}, name)
