"""Work out what each column holds.

A column is taken unasked only if its whole heading is understood, no other competes for its role,
and its values fit. Otherwise the best guess carries a doubt, which the technician must settle.
"""

import re
from dataclasses import replace
from itertools import pairwise
from statistics import median

from core.files.tables.cells import BLANKS, is_value
from core.files.tables.columns import FACTORS, LIMITS, Column, Mapping, Role, rivals
from core.files.tables.headings import FACTOR_QUANTITIES, Heading, Part, Quantity, Uncertainty
from core.files.tables.marks import decimal_mark
from core.files.tables.table import Table
from core.files.tables.units import column_as, fractions, magnitudes
from core.quantities.numbers import quote

_FACTOR_ROLES = dict(zip(FACTOR_QUANTITIES, FACTORS, strict=True))
_FOLLOWERS = {
    **dict.fromkeys(FACTORS, (Role.FACTOR_LIMIT,)),
    Role.REFLECTION: (Role.PHASE, Role.REFLECTION_LIMIT),
    Role.REAL: (Role.IMAGINARY, Role.REFLECTION_LIMIT),
}
_REFLECTIONS_AGREE = 0.003
"""Allows for a VSWR rounded to two decimals."""
_FACTORS_AGREE = 0.002
_OF_WHAT = "Is {} the uncertainty of the factor or of the reflection?"


def guess_mapping(table: Table) -> Mapping:
    """Only what the headings, titles and cells show. `questions` lists the rest."""
    guess = _Guess(table)
    mapping = Mapping(tuple(Column(guess.roles.get(i, Role.IGNORED)) for i in guess.everything))
    # An uncertainty's unit follows from that of its value.
    for index in sorted(guess.roles, key=lambda index: guess.roles[index] in LIMITS):
        column = column_as(table, mapping, index, guess.roles[index])
        if doubt := table.misfit and f"{table.misfit} Is each column what it is taken for?":
            column = replace(column, doubts=(("role", doubt), *column.doubts))
        if doubt := guess.doubts.get(index, ""):
            column = replace(column, doubts=(("role", doubt), *column.doubts))
        mapping = mapping.with_column(index, column)
    return replace(mapping, decimal_mark=decimal_mark(table, mapping))


def only_frequency(mapping: Mapping) -> Mapping:
    """For a frequency list, whose one column needs no heading."""
    columns = [c if c.role is Role.FREQUENCY else Column() for c in mapping.columns]
    if len(columns) == 1:
        columns[0] = replace(columns[0].settled("role"), role=Role.FREQUENCY)
    return replace(mapping, columns=tuple(columns))


def with_role(table: Table, mapping: Mapping, index: int, role: Role) -> Mapping:
    """Gives a role to a column. The phase and uncertainty that went with the role move along."""
    old = mapping.find(*rivals(role))
    cleared = tuple(Column() if c.role in rivals(role) else c for c in mapping.columns)
    mapping = replace(mapping, columns=cleared)
    mapping = mapping.with_column(index, column_as(table, mapping, index, role))
    followers = _FOLLOWERS.get(role, ()) if old is not None and old != index else ()
    for at, column in [(i, c) for i, c in enumerate(mapping.columns) if c.role in followers]:
        to = at + index - (old or 0)
        kinds = {(s.part, bool(s.uncertainty)) for s in (table.said[at], *table.said[to:][:1])}
        if 0 <= to < len(cleared) and mapping.columns[to] == Column() and len(kinds) == 1:
            mapping, at = mapping.with_column(at, Column()), to
        column = column_as(table, mapping, at, column.role)
        doubt = f"Does {table.column_name(at)} go with {table.column_name(index)}?"
        mapping = mapping.with_column(at, replace(column, doubts=(("role", doubt), *column.doubts)))
    return mapping


def _agree(series: list[list[float]], within: float) -> bool:
    """Whether columns give the same values in other units."""
    return all(
        len(one) == len(series[0])
        and all(abs(a - b) < within for a, b in zip(one, series[0], strict=True))
        for one in series[1:]
    )


class _Guess:
    def __init__(self, table: Table) -> None:
        self.roles: dict[int, Role] = {}
        self.doubts: dict[int, str] = {}
        self.everything = range(len(table.headings))
        self._table, self._said = table, list(table.said)
        self._filled = [
            i for i in self.everything if any(c.lower() not in BLANKS for c in table.cells(i))
        ]
        self._unnamed: set[int] = set()
        """Magnitudes and phases that nothing shows to be a reflection's."""
        self._take_coverage_factors()
        self._values = [
            i for i in self._filled if not self._said[i].uncertainty and i not in self.roles
        ]
        self._name_the_parts()
        self._take_frequency()
        self._take_factor()
        self._take_reflection()
        self._guess_the_unknown()
        self._take_uncertainties()

    def _holding(self, *quantities: Quantity) -> list[int]:
        return [i for i in self._values if self._said[i].quantity in quantities]

    def _with(self, *roles: Role) -> list[int]:
        return [index for index, role in self.roles.items() if role in roles]

    def _take(self, role: Role, candidates: list[int], *, agree: bool = False) -> None:
        """The first that is understood, with a doubt if there is none or it has a rival."""
        if not candidates:
            return
        best, *others = sorted(candidates, key=lambda index: bool(self._said[index].unknown))
        name, self.roles[best] = self._table.column_name(best), role
        if others and not agree:
            rest = " or ".join(map(self._table.column_name, others[:3]))
            self.doubts[best] = f"Which is to be used, {name} or {rest}?"
        elif unknown := self._said[best].unknown:
            self.doubts[best] = f"{self._asking(best)} {quote(unknown)} is not understood."
        elif best in self._unnamed:
            self.doubts[best] = f"{self._asking(best)} It does not say what was measured."

    def _asking(self, index: int) -> str:
        role = "factor" if self.roles[index] is Role.FACTOR else self.roles[index].lower()
        return f"Does {self._table.column_name(index)} hold the {role}?"

    def _take_coverage_factors(self) -> None:
        """A column headed k may as well be the calibration factor K. Its values tell."""
        for index in self._filled:
            said, numbers = self._said[index], self._table.numbers[index]
            after = index > 0 and self._said[index - 1].uncertainty and set(numbers) == {1}
            fits = bool(numbers) and (after or all(1.6 <= k <= 4.6 for k in numbers))
            is_k = re.fullmatch(r"(?i)k(\W?factor)?", self._table.headings[index]) and fits
            if is_k or (said.quantity is Quantity.COVERAGE_FACTOR and not said.uncertainty):
                self.roles[index] = Role.COVERAGE

    def _name_the_parts(self) -> None:
        """ "Phase" alone is the phase of what stands before it."""
        around = re.sub(r"[\W_]+", " ", f"{self._table.name} {self._table.title}".lower())
        of_reflection = self._holding(Quantity.REFLECTION, *FACTOR_QUANTITIES) or (
            re.search(r"\bs([1-9])\1\b|reflect|gamma|return loss|swr", around)
            and not re.search(r"\bs([1-9])(?!\1)[1-9]\b|transmi|insertion|impedance", around)
        )
        before = Heading()
        for index in self._values:
            said = self._said[index]
            if said.part and said.quantity is None:
                if before.quantity is Quantity.TRANSMISSION or "aside" in before.flags:
                    said = replace(said, quantity=before.quantity, flags=before.flags)
                else:
                    said = replace(said, quantity=Quantity.REFLECTION, port=before.port)
                    follows = before.quantity in (Quantity.REFLECTION, Quantity.FREQUENCY)
                    is_stray = said.part is Part.PHASE and not (
                        follows or before.quantity in FACTOR_QUANTITIES
                    )
                    if is_stray or not of_reflection:
                        self._unnamed.add(index)
                self._said[index] = said
            before = said if self._table.numbers[index] else before

    def _take_frequency(self) -> None:
        table = self._table
        found = self._holding(Quantity.FREQUENCY) or [
            index
            for index in self._values
            if not self._said[index].names_something
            and (cells := [cell for cell in table.cells(index)[:500] if is_value(cell)])
            and all(re.search("(?i)(hz|[kmg]z)$", cell) for cell in cells)
        ]
        # The same frequencies in two units are no rivals.
        shapes = {
            tuple(f"{x / (xs[-1] or 1):.4g}" for x in xs[:50])
            for i in found
            if (xs := table.numbers[i])
        }
        self._take(Role.FREQUENCY, found, agree=len(shapes) == 1)
        for index in self._values if not found else ():
            numbers = table.numbers[index]
            rising = numbers and numbers[0] > 0 and all(a <= b for a, b in pairwise(numbers))
            if rising and not self._said[index].names_something:
                self.roles[index] = Role.FREQUENCY
                self.doubts[index] = "Which column holds the frequency?"
                return

    def _take_factor(self) -> None:
        found = [
            index
            for index in self._holding(*FACTOR_QUANTITIES)
            if not self._said[index].unknown or self._could_be_factor(index)
        ]
        named = [i for i in found if self._said[i].quantity in FACTOR_QUANTITIES[:2]]
        if not (found := named or found):
            return
        owners = {self._owner(index) for index in self._uncertainties()}
        # Of an efficiency and a calibration factor, the first; or the one with an uncertainty.
        first = min(found, key=lambda i: (bool(self._said[i].unknown), i not in owners, i))
        first = found[0] if self._shares_uncertainty(found[0], first) else first
        kind = self._said[first].quantity or Quantity.FACTOR
        alike = [i for i in found if self._said[i].quantity is kind]
        alike.sort(key=lambda index: "dB" in self._said[index].units)
        agree = _agree([fractions(self._table, index) for index in alike], _FACTORS_AGREE)
        agree &= len({self._said[index].units for index in alike}) == len(alike)
        self._take(_FACTOR_ROLES[kind], alike, agree=agree)
        others = [i for i in named if self._said[i].quantity is not kind]
        if len(others) == 1 and not self._said[others[0]].unknown:
            self.roles[others[0]] = Role.CHECK
        (index,) = self._with(*FACTORS)
        spoken_of = re.search(
            r"(?i)correct\w* fa|korrekturf|multipl\w+ the (read|ind)", self._table.context
        )
        if kind is Quantity.CORRECTION or (spoken_of and "symbol" in self._said[index].flags):
            self.roles[index] = Role.CORRECTION
            self.doubts[index] = (
                f"Does {self._table.column_name(index)} multiply the meter's indication? Then the "
                "calibration factor is its reciprocal. If it divides it, it is the calibration "
                "factor itself."
            )

    def _shares_uncertainty(self, first: int, second: int) -> bool:
        """As in "Efficiency, Cal factor, U"."""
        named = [self._said[i].quantity for i in self._uncertainties() if self._owner(i) == second]
        kinds = {self._said[index].quantity for index in (first, second)}
        is_pair = second == first + 1 and len(kinds) == 2 and not self._said[first].unknown
        return is_pair and bool(named) and not any(named) and not self._is_attached(second + 1)

    def _is_attached(self, index: int) -> bool:
        return index in self.everything and self._said[index].uncertainty is Uncertainty.ATTACHED

    def _could_be_factor(self, index: int) -> bool:
        middle = median(self._table.numbers[index] or [0])
        return 0.5 <= middle <= 1.5 or 50 <= middle <= 150 or "dB" in self._said[index].units

    def _take_reflection(self) -> None:
        said, found = self._said, self._holding(Quantity.REFLECTION)
        sizes = [i for i in found if said[i].part in (None, Part.MAGNITUDE)]
        reals, imaginaries, phases = (
            [i for i in found if said[i].part is part]
            for part in (Part.REAL, Part.IMAGINARY, Part.PHASE)
        )
        # A specification beside a measurement is no rival to it.
        sizes = [i for i in sizes if "bound" not in said[i].flags] or ([] if reals else sizes)
        series = [magnitudes(self._table, index) for index in sizes]
        numbers = self._table.numbers
        if reals and imaginaries:
            parts = zip(numbers[reals[0]], numbers[imaginaries[0]], strict=False)
            series.append([abs(complex(*pair)) for pair in parts])
        forms = {(said[i].units, said[i].flags) for i in sizes}
        agree = len({said[i].port for i in found} - {""}) < 2 and len(forms) == len(sizes)
        agree &= _agree(series, _REFLECTIONS_AGREE)
        if not sizes or (reals and imaginaries and agree):
            self._take(Role.REAL, reals)
            self._take(Role.IMAGINARY, imaginaries)
            if reals or imaginaries:
                return
        # The magnitude itself is usually given more finely than a VSWR.
        sizes.sort(key=lambda index: agree and bool(said[index].units))
        self._take(Role.REFLECTION, sizes + reals[:1] * bool(imaginaries), agree=agree)
        ports = {"", *(said[index].port for index in self._with(Role.REFLECTION))}
        own = [i for i in phases if not sizes or said[i].port in ports or ports == {""}]
        self._take(Role.PHASE, own if sizes else [i for i in own if i not in self._unnamed])

    def _guess_the_unknown(self) -> None:
        """By its values alone, where a column's heading says nothing and its role is free."""
        table = self._table
        is_blind = not self._with(*FACTORS, Role.REFLECTION, Role.REAL)
        for index in self._values:
            said, numbers = self._said[index], table.numbers[index]
            if said.names_something or index in self.roles or not numbers:
                continue
            low, high = min(numbers), max(numbers)
            if not self._with(*FACTORS) and (0.7 <= low <= high <= 1.1 or 70 <= low <= high <= 110):
                # A meter's own table has no headings, but names its reference factor.
                if len(table.headings) == 2 and re.search(r"(?im)^ref\w*\W*(cf|cal)", table.title):
                    self.roles[index] = Role.CALIBRATION_FACTOR
                else:
                    self.roles[index] = Role.FACTOR
            elif not is_blind:
                continue
            elif not self._with(Role.REFLECTION) and (
                0 <= low <= high < 0.7 or -80 < low <= high < -3
            ):
                if not self._with(*FACTORS):
                    self.roles[index] = Role.REFLECTION
                    self.doubts[index] = self._asking(index)
            elif self.roles.get(index - 1) is Role.REFLECTION and 7 < max(high, -low) <= 360:
                self.roles[index] = Role.PHASE
                self.doubts[index] = self._asking(index)

    def _uncertainties(self) -> list[int]:
        kinds = (None, Uncertainty.COMPONENT)
        return [i for i in self._filled if self._said[i].uncertainty not in kinds]

    def _owner(self, index: int) -> int | None:
        """An uncertainty belongs to what it names, or else to the value before it."""
        said = self._said[index]
        found = [i for i in self._values if self._table.numbers[i]]
        if said.quantity is Quantity.FACTOR:
            found = self._holding(*FACTOR_QUANTITIES)
        elif said.quantity:
            found = self._holding(said.quantity)
        if said.part or said.quantity is Quantity.REFLECTION:
            parts = (None, Part.MAGNITUDE) if said.part in (None, Part.MAGNITUDE) else (said.part,)
            found = [i for i in found if self._said[i].part in parts] or (
                found if said.part is not Part.PHASE else []
            )
        found = [i for i in found if said.port in ("", self._said[i].port or said.port)]
        before = [i for i in found if i < index]
        return before[-1] if before else found[0] if found and said.quantity else None

    def _take_uncertainties(self) -> None:
        owners = {index: self._owner(index) for index in self._uncertainties()}
        factor, checks = self._with(*FACTORS), self._with(Role.CHECK)
        if factor and checks and self._shares_uncertainty(factor[0], checks[0]):
            factor += checks
        sizes = self._with(Role.REFLECTION, Role.REAL, Role.IMAGINARY)
        of_factor = [i for i, owner in owners.items() if owner in factor]
        of_size = [
            i for i, owner in owners.items() if owner in sizes and not self._is_spec(i, owner)
        ]
        adrift: dict[int, str] = {}
        for index, owner in owners.items():
            said, name = self._said[index], self._table.column_name(index)
            is_free = not (said.quantity or said.part or self._is_attached(index))
            is_last = not any(later is not None and later > index for later in owners.values())
            if owner is None and said.quantity in FACTOR_QUANTITIES and not of_factor:
                of_factor.append(index)
                adrift[index] = _OF_WHAT.format(name) if factor else ""
            elif owner is None and said.quantity is Quantity.REFLECTION and not sizes:
                of_size += [index] if said.part is not Part.PHASE else []
            elif (
                is_free and is_last and factor and not of_factor and not self._is_spec(index, owner)
            ):
                adrift[index] = _OF_WHAT.format(name)
                if index not in of_size or "%" in said.units or of_size[-1] != index:
                    of_size = [i for i in of_size if i != index]
                    of_factor.append(index)
            elif is_free and sizes and not of_size and self._is_too_small_for_phase(index, owner):
                of_size.append(index)
                adrift[index] = f"Is {name} the uncertainty of the reflection's magnitude?"
        self._take_best(Role.FACTOR_LIMIT, of_factor)
        if len(sizes) == len(of_size) == 2 and {owners[index] for index in of_size} == set(sizes):
            for index in of_size:
                self._take(Role.REFLECTION_LIMIT, [index])
        else:
            self._take_best(Role.REFLECTION_LIMIT, of_size)
        self.doubts |= {i: doubt for i, doubt in adrift.items() if doubt and i in self.roles}

    def _is_too_small_for_phase(self, index: int, owner: int | None) -> bool:
        return owner in self._with(Role.PHASE) and max(self._table.numbers[index] or [1]) < 0.1

    def _is_spec(self, index: int, owner: int | None) -> bool:
        """A "limit" above the reflection beside it is what that was tested against."""
        if owner is None or self._said[index].uncertainty is not Uncertainty.LIMIT:
            return False
        own, other = (median(self._table.numbers[i] or [0]) for i in (index, owner))
        is_reflection = self._said[owner].quantity is Quantity.REFLECTION
        return is_reflection and "%" not in self._said[index].units and abs(own) > abs(other) / 2

    def _take_best(self, role: Role, candidates: list[int]) -> None:
        def rank(index: int) -> tuple[bool, bool, int, bool, str]:
            said = self._said[index]
            has_k = bool(said.coverage) or said.uncertainty is Uncertainty.STANDARD
            is_sure = self._is_attached(index) or (has_k and not said.unknown)
            is_expanded = said.uncertainty is Uncertainty.EXPANDED
            kind = said.uncertainty or 0
            return (
                is_sure,
                is_expanded and not said.unknown,
                kind,
                "small u" not in said.flags,
                said.coverage,
            )

        best = [i for i in candidates if rank(i) == max(map(rank, candidates))]
        # The same uncertainty in two units is no rival.
        units = {self._said[i].units for i in best if not self._said[i].unknown}
        self._take(role, best, agree=len(units) == len(best))
