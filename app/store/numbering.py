"""Certificate numbers, such as LAB2-2026-0042."""

from dataclasses import dataclass, replace
from sqlite3 import Connection

from core.records.laboratory import Laboratory


@dataclass(frozen=True)
class Number:
    prefix: str
    year: int
    """0 in a series that runs on from year to year."""
    count: int

    def __str__(self) -> str:
        return "-".join(str(part) for part in (self.prefix, self.year, f"{self.count:04}") if part)


def next_number(
    connection: Connection, laboratory: Laboratory, year: int, *, simulated: bool
) -> Number:
    """Practice has a series of its own, so that it leaves no gap in the real one."""
    prefix = laboratory.station_prefix
    if simulated:
        prefix = f"SIM-{prefix}" if prefix else "SIM"
    year = year if laboratory.year_in_number else 0
    lasts = dict(connection.execute("SELECT year, last FROM numbering WHERE prefix = ?", (prefix,)))
    starts_afresh = simulated or any(0 < earlier < year for earlier in lasts)
    first = 1 if starts_afresh else laboratory.first_number
    number = Number(prefix, year, max(first, lasts.get(year, 0) + 1))
    # A record from another station may have brought the number here already.
    taken = "SELECT 1 FROM certificates WHERE number = ?"
    while connection.execute(taken, (str(number),)).fetchone():
        number = replace(number, count=number.count + 1)
    return number


def mark_used(connection: Connection, number: Number) -> None:
    connection.execute(
        "INSERT INTO numbering VALUES (?, ?, ?) "
        "ON CONFLICT (prefix, year) DO UPDATE SET last = max(last, excluded.last)",
        (number.prefix, number.year, number.count),
    )
