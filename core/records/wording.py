"""How a certificate writes dates, numbers and places in a sweep."""

import re
from collections.abc import Iterable, Sequence
from datetime import date
from functools import lru_cache

from core.quantities.display import format_frequency
from core.records.run import Point

NOT_RECORDED = "Not recorded"
_MONTHS = (
    *("January", "February", "March", "April", "May", "June", "July"),
    *("August", "September", "October", "November", "December"),
)
_NUMBER = re.compile(r"(?<![\w.])[-−+]?\d[\d.]*(?:e[-+]?\d+)?(?: ?[kMG]?Hz)?")


def day(when: date) -> str:
    """In English whatever the PC's locale."""
    return f"{when.day} {_MONTHS[when.month - 1]} {when.year}"


def signed(number: str) -> str:
    """With a true minus sign."""
    return re.sub(r"(?<!\w)-(?=\d)", "−", number)


def where(point: Point) -> str:
    at = format_frequency(point.result.frequency_hz)
    return f"{at}, {point.label}" if point.label and point.label != at else at


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def listed(words: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))


def sentence(words: str) -> str:
    words = words.strip()
    return words if words.endswith((".", "!", "?", "。")) else f"{words}."


@lru_cache(maxsize=256)
def pattern(text: str) -> str:
    """What texts that differ only in their figures have in common."""
    return _NUMBER.sub("#", text)


def condensed(remarks: Iterable[tuple[str, str]], places: int) -> list[str]:
    """Each (text, place) once, so that a sweep does not repeat a remark for every point."""
    groups: dict[str, dict[str, list[str]]] = {}
    for text, place in remarks:
        groups.setdefault(pattern(text), {}).setdefault(text, []).append(place)
    sentences = []
    for versions in groups.values():
        if len(versions) > 3:
            text, at = next(iter(versions.items()))
            others = counted(sum(map(len, versions.values())) - 1, "other")
            start = f"At {at[0]}: " if at[0] else ""
            sentences.append(f"{start}{text} (And {others} like it, each given in the record.)")
            continue
        for text, at in versions.items():
            at = list(dict.fromkeys(filter(None, at)))
            if not at or len(at) >= places:
                sentences.append(text)
            elif len(at) <= 3:
                sentences.append(f"At {'; '.join(at)}: {text}")
            else:
                sentences.append(f"At {len(at)} of the {places} points: {text}")
    return sentences
