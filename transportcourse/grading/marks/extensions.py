"""extensions.csv, in which the teacher grants extensions, excuses students and enters dates.

The file is the teacher's. It is made once, and never changed.
"""

import re
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

from ..dates import read_date, show_date
from ..tables import Dialect, Table, parse_number, plain, read_table
from .folder import write_atomically

EXTENSIONS = "extensions.csv"
COLUMNS = ["student", "extension", "handed in", "note"]
EVERYONE_ELSE = "*"
LONGEST = timedelta(days=366)


@dataclass(frozen=True)
class ExtensionRow:
    """One row. `handed_in` is the first and last moment that the teacher's words allow."""

    row: int
    student: str
    due: datetime | None = None
    excused: bool = False
    handed_in: tuple[datetime, datetime] | None = None
    on_time: bool = False
    nothing: bool = False  # what could not be graded counts as not handed in
    fault: str = ""


def start_extensions(folder: Path, dialect: Dialect) -> None:
    if not (folder / EXTENSIONS).exists():
        write_atomically(folder / EXTENSIONS, dialect.encode(dialect.text([COLUMNS])))


def read_extensions(folder: Path, deadline: datetime | None, zone: str) -> list[ExtensionRow]:
    path = folder / EXTENSIONS
    if not path.exists():
        return []
    wants = "the columns student, extension and handed in"
    table = read_table(path.read_bytes(), EXTENSIONS, {*COLUMNS[:3]}.issubset, wants)
    entered = []
    for index, row in enumerate(table.rows):
        number, student = table.row_number(index), table.cell(row, "student")
        if any(table.cell(row, title) for title in COLUMNS[1:3]) and plain(student) != "student":
            try:
                entered.append(_entered(table, row, number, deadline, zone))
            except ValueError as error:
                entered.append(ExtensionRow(number, student, fault=str(error)))
    return entered


def _entered(
    table: Table, row: list[str], number: int, deadline: datetime | None, zone: str
) -> ExtensionRow:
    student, extension, handed_in = (table.cell(row, title) for title in COLUMNS[:3])
    if not student:
        raise ValueError("it names no student")
    if any(map(str.strip, row[len(table.header) :])):
        raise ValueError(f"it has too many cells. Put quotes round a '{table.dialect.separator}'")
    if student == EVERYONE_ELSE and extension:
        raise ValueError("to extend for everyone, give another --deadline")
    if plain(extension) in ("excused", "ex"):
        return ExtensionRow(number, student, excused=True)
    if plain(handed_in) == "nothing":
        return ExtensionRow(number, student, nothing=True)
    if deadline is None:
        raise ValueError("there is no deadline. Give --deadline and --late-penalty")
    due = _due(extension, deadline, zone) if extension.strip("-") else None
    if plain(handed_in) == "on time" or not handed_in.strip("-"):
        return ExtensionRow(number, student, due, on_time=plain(handed_in) == "on time")
    first, last = (read_date(handed_in, zone, time) for time in ("00:00", "23:59"))
    if abs(first - deadline) > LONGEST / 2 and abs(first - (due or deadline)) > LONGEST / 2:
        raise ValueError(f"{show_date(first)} is over half a year from the deadline")
    return ExtensionRow(number, student, due, handed_in=(first, last))


def _due(extension: str, deadline: datetime, zone: str) -> datetime:
    days = parse_number(re.sub(r" ?(days?|d)$", "", plain(extension)))
    if days is not None:
        if not 0 <= days <= LONGEST.days or days % 1:
            raise ValueError(f"'{extension}' is no whole number of days from 0 to {LONGEST.days}")
        return deadline + timedelta(days=days)
    if not re.search(r"\d", extension):
        raise ValueError(f"'{extension}' is not a number of days, a date or 'excused'")
    due = read_date(extension, zone, f"{deadline:%H:%M}")
    if not deadline <= due <= deadline + LONGEST:
        raise ValueError(f"{show_date(due)} is not within the year after the deadline")
    return due
