"""Work out what each column holds, and say what only the technician can tell."""

import re
from dataclasses import replace
from statistics import median

from core.errors import InputError
from core.files.tables.cells import is_value
from core.files.tables.columns import (
    FACTORS,
    LIMITS,
    RECTANGULAR,
    UNITS,
    Column,
    Mapping,
    Role,
    coverage_named,
    roles_named,
    unit_named,
)
from core.files.tables.table import Table
from core.quantities.frequencies import HIGHEST_FREQUENCY_HZ
from core.quantities.numbers import NUMBER, DecimalMark, quote, to_decimal

BARE = re.compile(rf"(?:± ?|\+/- ?)?({NUMBER})")
_EITHER = re.compile(r"(?<![0-9.,])[1-9][0-9]{0,2}[.,][0-9]{3}(?![0-9.,eE])")
_REFLECTIONS = (Role.REFLECTION, Role.REAL, Role.IMAGINARY)


def guess_mapping(table: Table) -> Mapping:
    """Only what the headings, titles and cells show. `questions` lists the rest."""
    mark = _decimal_mark(table)
    titles = " ".join(" ".join(row.cells) for row in table.titles[:500])
    roles = _roles(table, titles)
    columns = []
    for index, (role, heading) in enumerate(zip(roles, table.headings, strict=True)):
        unit = _unit(role, heading, _bare_numbers(table, index, mark), titles)
        coverage = _coverage(heading, table, titles) if role in LIMITS else ""
        columns.append(Column(role, unit, coverage))
    return Mapping(tuple(columns), mark)


def only_frequency(mapping: Mapping) -> Mapping:
    """For a frequency list, whose first column is the frequency unless another says that it is."""
    index = mapping.find(Role.FREQUENCY)
    columns = [c if c.role is Role.FREQUENCY else Column() for c in mapping.columns]
    if index is None and len(columns) == 1:
        columns[0] = Column(Role.FREQUENCY)
    return replace(mapping, columns=tuple(columns))


def questions(table: Table, mapping: Mapping) -> list[str]:
    """What must be answered, by changing the mapping, before the table can be read."""
    asked = []
    if mapping.find(Role.FREQUENCY) is None:
        asked.append("Which column holds the frequency?")
    seen: dict[Role, str] = {}
    for index, column in enumerate(mapping.columns):
        if column.role is Role.IGNORED:
            continue
        name = column_name(table, index)
        cells = [row.cell(index) for row in table.rows]
        role = Role.FACTOR if column.role in FACTORS else column.role
        if role in seen:
            asked.append(f"Which is to be used, {seen[role]} or {name}?")
        seen[role] = name
        if column.role is Role.FACTOR:
            asked.append(f"Is {name} an efficiency or a calibration factor?")
        if column.role is Role.LIMIT:
            asked.append(f"Is {name} the uncertainty of the factor or of the reflection?")
        if role in UNITS and column.unit not in UNITS[role] and any(map(BARE.fullmatch, cells)):
            asked.append(f"What is the unit of {name}?")
        lacks_k = (is_value(cell) and not coverage_named(cell) for cell in cells)
        if role in LIMITS and not column.coverage and any(lacks_k):
            asked.append(f"Is {name} a limit, or an uncertainty with a coverage factor k?")
    if (Role.REAL in seen) != (Role.IMAGINARY in seen):
        asked.append("Which two columns hold the real and the imaginary part of the reflection?")
    if Role.REAL in seen and Role.REFLECTION in seen:
        asked.append(f"Which is to be used, {seen[Role.REFLECTION]} or {seen[Role.REAL]}?")
    if Role.PHASE in seen and Role.REFLECTION not in seen:
        asked.append(f"Which column holds the magnitude that goes with {seen[Role.PHASE]}?")
    return asked + _question_of_mark(table, mapping)


def column_name(table: Table, index: int) -> str:
    heading = table.headings[index]
    return f"column {index + 1} ({quote(heading)})" if heading else f"column {index + 1}"


def grouped_numbers(table: Table, mapping: Mapping) -> list[tuple[int, str]]:
    """The line and text of each number whose separator is taken to mark thousands."""
    return [
        (line, number)
        for _, line, number in _doubtful_numbers(table, mapping)
        if mapping.decimal_mark is not None and mapping.decimal_mark not in number
    ]


def _question_of_mark(table: Table, mapping: Mapping) -> list[str]:
    if mapping.decimal_mark is not None:
        return []
    doubtful = _doubtful_numbers(table, mapping)
    # 1.250 is a decimal unless its column also has commas, or runs 500, 750, 1.000.
    suspect = {
        index
        for index in {index for index, _, _ in doubtful}
        for row in table.rows
        if is_value(cell := row.cell(index)) and re.search(r",|^[0-9]{2,3}(?![0-9.])", cell)
    }
    for index, line, number in doubtful:
        if index in suspect:
            return [f"Is the decimal mark a comma or a point? See {number} in line {line}."]
    return []


def _doubtful_numbers(table: Table, mapping: Mapping) -> list[tuple[int, int, str]]:
    return [
        (index, row.line, found[0])
        for index, column in enumerate(mapping.columns)
        if column.role is not Role.IGNORED
        for row in table.rows
        if (found := _EITHER.search(row.cell(index)))
    ]


def _marks_shown(table: Table) -> set[str]:
    """The decimal marks of the numbers that can be read in only one way."""
    marks: set[str] = set()
    for row in table.rows:
        for cell in filter(is_value, row.cells):
            marks.update(re.findall(r"([.,])[0-9]+(?![0-9.,])", _EITHER.sub("", _ungrouped(cell))))
    return marks


def _ungrouped(cell: str) -> str:
    """Without numbers such as 1,000,000, whose last separator is no decimal mark."""
    return re.sub(r"[0-9]+([.,])[0-9]{3}(?:\1[0-9]{3})+", "0", cell)


def _decimal_mark(table: Table) -> DecimalMark | None:
    marks = _marks_shown(table)
    return "," if marks == {","} else "." if marks == {"."} else None


def _roles(table: Table, titles: str) -> list[Role]:
    roles: list[Role] = []
    subject: Role | None = None
    for index, heading in enumerate(table.headings):
        named = roles_named(heading)
        role = named[0] if named else Role.IGNORED
        cells = [row.cell(index) for row in table.rows[:500] if is_value(row.cell(index))]
        if not cells and not any(row.cell(index) for row in table.rows):
            role = Role.IGNORED
        elif not named and cells and all(cell.lower().endswith("hz") for cell in cells):
            role = Role.FREQUENCY
        elif heading.lower() == "k" and roles and roles[-1] in LIMITS:
            role = Role.IGNORED  # the coverage factor, not the calibration factor K
        if role is Role.FACTOR:
            kinds = {Role.EFFICIENCY, Role.CALIBRATION_FACTOR} & set(roles_named(titles))
            role = kinds.pop() if len(kinds) == 1 else role
        if role is Role.FACTOR_LIMIT:
            # An uncertainty belongs to what it names, or else to the column before it.
            about = named[1] if len(named) > 1 else subject
            if about is Role.FACTOR:
                about = subject if subject in FACTORS else Role.FREQUENCY
            role = _limit_role(about, roles, heading, table)
            if len(named) == 1 and _is_adrift(subject, roles, table):
                role = Role.LIMIT
        elif role in FACTORS and any(earlier in FACTORS for earlier in roles):
            subject, role = (role if role not in roles else Role.IGNORED), Role.IGNORED
        elif role is not Role.IGNORED or cells:
            subject = role
        roles.append(role)
    return roles


def _is_adrift(subject: Role | None, roles: list[Role], table: Table) -> bool:
    """Whether an uncertainty that names nothing could be the factor's as well as another's."""
    has_factor = any(named[0] in FACTORS for h in table.headings if (named := roles_named(h)))
    return has_factor and subject not in FACTORS and Role.FACTOR_LIMIT not in roles


def _limit_role(about: Role | None, roles: list[Role], heading: str, table: Table) -> Role:
    if about in _REFLECTIONS:
        # The uncertainty of a VSWR or a return loss is not that of the magnitude.
        before = [h for h, r in zip(table.headings, roles, strict=False) if r is Role.REFLECTION]
        linear = not any(unit_named(each, Role.REFLECTION) for each in (heading, *before))
        return Role.REFLECTION_LIMIT if linear else Role.IGNORED
    other_factor = about not in roles and any(role in FACTORS for role in roles)
    if about is Role.FREQUENCY or (about in FACTORS and not other_factor):
        return Role.FACTOR_LIMIT
    return Role.IGNORED


def _bare_numbers(table: Table, index: int, mark: DecimalMark | None) -> list[float]:
    numbers = []
    for row in table.rows[:2000]:
        if bare := BARE.fullmatch(row.cell(index)):
            try:
                numbers.append(float(to_decimal(bare[1], mark)))
            except InputError:
                continue  # reported, with its line, when the table is read
    return numbers


def _unit(role: Role, heading: str, numbers: list[float], titles: str) -> str:
    unit = unit_named(heading, role)
    middle = median(numbers) if numbers else 0.0
    if role in FACTORS:
        if unit == "dB" and (middle > 0 or re.search("corr|loss", heading.lower())):
            return ""  # a loss to be made up, or a gain: makers differ
        return unit or ("%" if 30 <= middle <= 150 else "fraction" if 0.5 <= middle <= 1.5 else "")
    if (
        role is Role.REFLECTION
        and unit == "dB"
        and not roles_named(heading.lower().replace("mag", ""))
    ):
        return ""  # "Magnitude (dB)" could as well be a loss
    if unit:
        return unit
    if role is Role.FREQUENCY:
        stated = re.search(r"freq\w*:? (?:are |is )?in ([kmg]?hz)\b", titles.lower())
        if stated:
            return unit_named(stated[1], role)
        return "Hz" if middle > HIGHEST_FREQUENCY_HZ / 1e3 else ""
    if role is Role.PHASE:
        return "degrees" if any(abs(number) > 6.3 for number in numbers) else ""
    if role in (Role.REFLECTION, Role.REFLECTION_LIMIT):
        return "magnitude" if 0 <= middle < 1 and not re.search("%|dB", heading) else ""
    return ""


def _coverage(heading: str, table: Table, titles: str) -> str:
    words = heading.lower()
    if stated := coverage_named(heading):
        return stated
    if re.search("standard unc|std", words):
        return "k = 1"
    if re.search("limit|toler|worst", words):
        return RECTANGULAR
    remarks = [row for row in table.rows[-20:] if not any(map(is_value, row.cells))]
    return coverage_named(" ".join([titles, *(" ".join(row.cells) for row in remarks)]))
