"""What only the technician can tell, and must before a table is read."""

from collections.abc import Sequence

from core.files.tables.columns import FACTORS, LIMITS, UNITS, Mapping, Role
from core.files.tables.headings import Quantity
from core.files.tables.marks import mark_question
from core.files.tables.table import Table
from core.files.tables.units import (
    COVERAGE_QUESTION,
    has_bare_numbers,
    lacks_coverage,
    unit_question,
)


def questions(table: Table, mapping: Mapping) -> list[str]:
    """About one table. Each is answered by changing the mapping."""
    asked = []
    if mapping.find(Role.FREQUENCY) is None:
        asked.append("Which column holds the frequency?")
    for index, column in enumerate(mapping.columns):
        name, role = table.column_name(index), column.role
        asked += [question for _, question in column.doubts]
        if role is Role.FACTOR:
            asked.append(f"Is {name} an efficiency or a calibration factor?")
        if role in UNITS and column.unit not in UNITS[role]:
            question = unit_question(table, index, role)
            asked += [question] if has_bare_numbers(table, index) or "gain" in question else []
        if role in LIMITS and not column.coverage and lacks_coverage(table, mapping, index):
            asked.append(COVERAGE_QUESTION)
    return list(dict.fromkeys(asked + mark_question(table, mapping)))


def questions_of_all(used: Sequence[tuple[Table, Mapping]]) -> list[str]:
    """About the tables that are to be joined into one calibration."""
    asked = [
        f"{table.name}: {question}" if len(used) > 1 and question != COVERAGE_QUESTION else question
        for table, mapping in used
        for question in questions(table, mapping)
    ]
    names = {
        column.role: table.column_name(index)
        for table, mapping in used
        for index, column in enumerate(mapping.columns)
    }
    if (Role.REAL in names) != (Role.IMAGINARY in names):
        asked.append("Which two columns hold the real and the imaginary part of the reflection?")
    elif Role.PHASE in names and Role.REFLECTION not in names:
        asked.append(f"Which column holds the magnitude that goes with {names[Role.PHASE]}?")
    elif not names.keys() & {*FACTORS, Role.REFLECTION, Role.REAL}:
        transmissions = [
            f" The heading of {table.column_name(index)} is that of a transmission."
            for table, _ in used
            for index, said in enumerate(table.said)
            if said.quantity is Quantity.TRANSMISSION
        ]
        question = "Which column holds the efficiency, calibration factor or reflection?"
        asked.append(question + "".join(transmissions[:1]))
    return list(dict.fromkeys(asked))
