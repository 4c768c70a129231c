"""Read the rows of marks.csv, whatever a spreadsheet or a slip of the hand has done to them.

Each row has a key, made from the lab, the student, the question and what the tutor saw. So a mark
survives whatever Excel does to ids and names, and cannot attach itself to another answer.
"""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass

from ..errors import GradingError
from ..tables import Table, parse_number, plain, read_table, show
from .decisions import Criterion
from .folder import FORMAT
from .records import Record

SHEET = "marks.csv"
COLUMNS = ["id", "name", "question", "max", "mark", "comment", "answer", "key"]
HEADER = "the columns mark, comment and key"
KEY = re.compile(r"v\d+-([0-9a-f]{10})-([0-9a-f]{6}|[0-9a-f]{12})(\.[0-9a-f]{6})?")


@dataclass(frozen=True)
class Slot:
    """An answer that wants a mark."""

    record: Record
    question: str
    most: float
    keys: list[str]
    rubric: dict[str, Criterion]


@dataclass(frozen=True)
class Row:
    points: float | None = None
    comment: str = ""


def row_key(key: str) -> str:
    _, place, seen = key.split("/")
    return f"v{FORMAT}-{place}-{seen}"


def journal_key(key: str) -> str:
    """That of a row's key, or "" if it is none."""
    return f"mark/{match[1]}/{match[2]}" if (match := KEY.fullmatch(key)) else ""


def read_sheet(data: bytes) -> Table:
    try:
        return read_table(data, SHEET, {"mark", "comment", "key"}.issubset, HEADER)
    except GradingError as error:
        if ",".join(COLUMNS).encode() + b";" in data.replace(b'"', b""):
            raise GradingError(
                f"{SHEET} was saved with everything in its first column. Rename it, run again "
                "with --semicolons, and copy your marks into the new one."
            ) from error
        raise


def read_rows(
    table: Table, slots: Mapping[str, Slot], places: set[str]
) -> tuple[dict[str, Row], list[str]]:
    """What stands under each key, and the faults. A mark in doubt is read as blank."""
    columns = [table.column(title) for title in ("key", "mark", "comment")]
    entered: dict[str, dict[Row, int]] = {}
    problems = []
    for index, row in enumerate(table.rows):
        key, typed, comment = (row[column].strip() for column in columns if column is not None)
        if not KEY.fullmatch(key):
            key = plain(key).removeprefix("'")
        number = table.row_number(index)
        where = f"{SHEET}, row {number}"
        if (version := re.match(r"v(\d+)-", key)) and int(version[1]) > FORMAT:
            raise GradingError(f"{SHEET} has format v{version[1]}. Upgrade transport-course.")
        if key == "key" or not (key or typed or comment):
            continue
        if journal_key(key).rpartition("/")[0] not in places:
            if shifted := [plain(cell) for cell in row if journal_key(plain(cell)) in slots]:
                entered.setdefault(shifted[0], {})
                problems.append(
                    f"{where}: the cells have shifted. Put quotes round a mark or comment that "
                    f"contains '{table.dialect.separator}'. The row is not counted."
                )
            elif typed or comment:
                problems.append(
                    f"{where}: the key '{key}' belongs to no answer in this folder, so the row is "
                    "not counted. Enter marks in the rows provided."
                )
            continue
        points, slot = parse_number(typed), slots.get(journal_key(key))
        if plain(typed) and slot and (points is None or not 0 <= points <= slot.most):
            dated = re.search(r"\d[./-] ?\w+[./-]\d|\d\. ?[A-Za-z]{3}|\d-[A-Za-z]{3}", typed)
            problems.append(
                f"{where} ({slot.record.name}, {slot.question}): '{typed}' is not a mark from 0 to "
                f"{show(slot.most)}, so the row counts as blank."
                + (" Excel took it for a date: use the other decimal sign." if dated else "")
            )
            points = None
        comment = unicodedata.normalize("NFC", re.sub(r"\r\n?", "\n", comment))
        entered.setdefault(key, {})[Row(points, re.sub(r"^'(?=[=+@-])", "", comment))] = number

    found = {}
    for key, rows in entered.items():
        values = {row.points for row in rows} - {None}
        if len(values) > 1:
            numbers = " and ".join(map(str, rows.values()))
            problems.append(
                f"{SHEET}, rows {numbers}: one answer has different marks, so neither counts."
            )
        comments = "\n".join(dict.fromkeys(row.comment for row in rows if row.comment))
        found[key] = Row(values.pop() if len(values) == 1 else None, comments)
    return found, problems
