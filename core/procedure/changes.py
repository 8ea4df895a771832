"""What has to be done by hand to get from one state of the connections to another."""

from collections.abc import Iterable, Sequence

from core.procedure.wiring import Rating, Wiring

# By the first word of a place: the words for leaving it, and the verb and word for going there.
_WORDS = {"on": ("off", "Fit", "to"), "in": ("out of", "Put", "in")}


def instructions(present: Wiring | None, wanted: Wiring) -> list[str]:
    """Sentences that name only what differs; or everything, where `present` is not known."""
    after = _placed(wanted)
    if present is None:
        places = [f"{_listed(parts)} {place}" for place, parts in _by_place(after).items()]
        if not places:
            return []
        whole = _listed(places) if len(places) == len(after) <= 4 else "; ".join(places)
        return [f"Connect the bench as drawn, with {whole}."]
    before = _placed(present)
    going = [each for each in before if each not in after]
    coming = [each for each in after if each not in before]
    moves = []
    for part, old in list(going):
        new = next((place for other, place in coming if other == part), None)
        if new is not None:
            going.remove((part, old))
            coming.remove((part, new))
            moves.append(
                f"Move {_the(part)} from {old.partition(' ')[2]} to {new.partition(' ')[2]}."
            )
    removals, additions = [], dict[str, list[str]]({"in": [], "on": []})
    for place, parts in _by_place(going).items():
        word, _, where = place.partition(" ")
        removals.append(f"Take {_listed([*map(_the, parts)])} {_WORDS[word][0]} {where}.")
    for place, parts in _by_place(coming).items():
        word, _, where = place.partition(" ")
        additions[word].append(f"{_WORDS[word][1]} {_listed(parts)} {_WORDS[word][2]} {where}.")
    # Something may be moved onto a part that has first to be put in the line.
    return [*removals, *additions["in"], *moves, *additions["on"]]


def settings_changed(present: Wiring | None, wanted: Wiring) -> dict[str, float]:
    """An attenuator that need not move must not: it never returns to quite the same loss."""
    before = present.attenuations_db if present else {}
    return {role: db for role, db in wanted.attenuations_db.items() if before.get(role) != db}


def nodes_changed(present: Wiring | None, wanted: Wiring) -> tuple[str, ...]:
    if present is None:
        return ()
    before = {(n.key, n.label, n.part, n.place) for n in present.diagram.nodes}
    return tuple(
        n.key for n in wanted.diagram.nodes if (n.key, n.label, n.part, n.place) not in before
    )


def endangered(left_over: Iterable[Rating], wanted: Wiring, level_w: float) -> list[Rating]:
    """Of the parts that may still be where they were, those that this level would harm there."""
    staying = {(rating.name, rating.place) for rating in wanted.ratings}
    gone = {(r.name, r.place): r for r in left_over if r.place and (r.name, r.place) not in staying}
    return [rating for rating in gone.values() if rating.most_w < level_w]


def _placed(wiring: Wiring) -> list[tuple[str, str]]:
    return [(node.part, node.place) for node in wiring.diagram.nodes if node.part]


def _by_place(placed: Iterable[tuple[str, str]]) -> dict[str, list[str]]:
    places: dict[str, list[str]] = {}
    for part, place in placed:
        places.setdefault(place, []).append(part)
    return places


def _the(part: str) -> str:
    """Whichever one was fitted, it is now the one that is there."""
    return f"the {part[2:]}" if part.startswith("a ") else part


def _listed(words: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(words[:-1]), words[-1])))
