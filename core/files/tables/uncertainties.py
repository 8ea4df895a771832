"""Which value each column of uncertainty belongs to, and which of several is to be taken."""

from statistics import median

from core.files.tables.columns import FACTORS, Role
from core.files.tables.draft import Draft
from core.files.tables.headings import FACTOR_QUANTITIES, Part, Quantity, Uncertainty


def take_uncertainties(draft: Draft) -> None:
    """Once the factor and the reflection have their columns."""
    owners = {i: owner_of(draft, i) for i in uncertainties(draft) if not _is_spec(draft, i)}
    factor, checks = draft.given(*FACTORS), draft.given(Role.CHECK)
    if factor and checks and shares_uncertainty(draft, factor[0], checks[0]):
        factor += checks
    sizes = draft.given(Role.REFLECTION, Role.REAL, Role.IMAGINARY)
    of_factor = [index for index, owner in owners.items() if owner in factor]
    of_size = [index for index, owner in owners.items() if owner in sizes]
    doubts: dict[int, str] = {}
    for index, owner in owners.items():
        said, name = draft.said[index], draft.table.column_name(index)
        of_what = f"Is {name} the uncertainty of the factor or of the reflection?"
        is_free = not (said.quantity or said.part or said.uncertainty is Uncertainty.ATTACHED)
        is_last = not any(later is not None and later > index for later in owners.values())
        if owner is None and said.quantity in FACTOR_QUANTITIES and not of_factor:
            # What it names is in another table, or is not this table's kind of factor.
            of_factor.append(index)
            doubts |= {index: of_what} if factor else {}
        elif owner is None and said.quantity is Quantity.REFLECTION and not sizes:
            of_size += [index] if said.part is not Part.PHASE else []
        elif is_free and is_last and factor and not of_factor:
            # After other columns, it may yet be the factor's.
            doubts |= {} if _alone_in_per_cent(draft, factor[0], index) else {index: of_what}
            if of_size[-1:] != [index] or "%" in said.units:
                of_size = [other for other in of_size if other != index]
                of_factor.append(index)
        elif is_free and sizes and not of_size and _is_too_small_for_phase(draft, index):
            of_size.append(index)
            doubts[index] = f"Is {name} the uncertainty of the reflection's magnitude?"
    _take_best(draft, Role.FACTOR_LIMIT, of_factor)
    has_both_parts = len(sizes) == 2 and [owners[index] for index in of_size] == sorted(sizes)
    for candidates in [[index] for index in of_size] if has_both_parts else [of_size]:
        _take_best(draft, Role.REFLECTION_LIMIT, candidates)
    draft.doubts |= {index: doubt for index, doubt in doubts.items() if index in draft.roles}


def uncertainties(draft: Draft) -> list[int]:
    kinds = (None, Uncertainty.COMPONENT)
    return [i for i in draft.filled if draft.said[i].uncertainty not in kinds]


def owner_of(draft: Draft, index: int) -> int | None:
    """An uncertainty belongs to what it names, or else to the value before it.

    In a table that opens with one, each stands before its value.
    """
    said = draft.said[index]
    found = [i for i in draft.values if draft.table.numbers[i]]
    if said.quantity is Quantity.FACTOR:
        found = draft.holding(*FACTOR_QUANTITIES)
    elif said.quantity:
        found = draft.holding(said.quantity)
    if said.part or said.quantity is Quantity.REFLECTION:
        parts = (None, Part.MAGNITUDE) if said.part in (None, Part.MAGNITUDE) else (said.part,)
        found = [i for i in found if draft.said[i].part in parts] or (
            found if said.part is not Part.PHASE else []
        )
    found = [i for i in found if said.port in ("", draft.said[i].port or said.port)]
    if not (said.quantity or said.part) and _opens_with_uncertainty(draft):
        return next((i for i in found if i > index), None)
    before = [i for i in found if i < index]
    return before[-1] if before else found[0] if found and said.quantity else None


def _opens_with_uncertainty(draft: Draft) -> bool:
    first = draft.said[draft.filled[0]]
    return draft.filled[0] in uncertainties(draft) and not (first.quantity or first.part)


def shares_uncertainty(draft: Draft, first: int, second: int) -> bool:
    """As in "Efficiency, Cal factor, U"."""
    named = [draft.said[i].quantity for i in uncertainties(draft) if owner_of(draft, i) == second]
    kinds = {draft.said[index].quantity for index in (first, second)}
    is_pair = second == first + 1 and len(kinds) == 2 and not draft.said[first].unknown
    return is_pair and bool(named) and not any(named) and not _is_attached(draft, second + 1)


def _is_attached(draft: Draft, index: int) -> bool:
    return index in range(len(draft.said)) and draft.said[index].uncertainty is Uncertainty.ATTACHED


def _alone_in_per_cent(draft: Draft, factor: int, index: int) -> bool:
    """Whether the factor and this uncertainty are the only columns in per cent."""
    return {i for i in draft.filled if "%" in draft.said[i].units} == {factor, index}


def _is_too_small_for_phase(draft: Draft, index: int) -> bool:
    after_phase = owner_of(draft, index) in draft.given(Role.PHASE)
    return after_phase and max(draft.table.numbers[index] or [1]) < 0.1


def _is_spec(draft: Draft, index: int) -> bool:
    """A "limit" above the reflection beside it is what that was tested against."""
    owner = owner_of(draft, index)
    if owner is None or draft.said[index].uncertainty is not Uncertainty.LIMIT:
        return False
    own, other = (median(draft.table.numbers[i] or [0]) for i in (index, owner))
    is_reflection = draft.said[owner].quantity is Quantity.REFLECTION
    return is_reflection and "%" not in draft.said[index].units and abs(own) > abs(other) / 2


def _take_best(draft: Draft, role: Role, candidates: list[int]) -> None:
    def rank(index: int) -> tuple[bool, bool, int, bool, str]:
        said = draft.said[index]
        has_k = bool(said.coverage) or said.uncertainty is Uncertainty.STANDARD
        is_sure = _is_attached(draft, index) or (has_k and not said.unknown)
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
    units = {draft.said[i].units for i in best if not draft.said[i].unknown}
    draft.take(role, best, agree=len(units) == len(best))
