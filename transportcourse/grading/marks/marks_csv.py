"""marks.csv, in which written answers can be marked beside the browser.

The file is the tutor's: once edited, it gains rows, and none is changed or removed. Only a cell
that differs from its last reading becomes an entry in the journal. So a row that is out of date
undoes nothing, and an edit made without knowing of a newer mark is a conflict.
"""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, field

from ..errors import GradingError
from ..tables import Dialect, Table, as_text, parse_number, plain
from . import format1
from .decisions import CONFLICT, Criterion, Decisions, Mark, mark_value
from .folder import Folder, write_atomically
from .journal import Entry, timestamp
from .records import digest
from .sheet_rows import COLUMNS, SHEET, Row, Slot, journal_key, read_rows, read_sheet, row_key

READINGS = "history/marks-read.json"


@dataclass(frozen=True)
class _Reading:
    """A row as it was last read or written, and the entries that it then stood for."""

    points: float | None = None
    comment: str = ""
    entries: list[str] = field(default_factory=list)


class Sheet:
    """`problems` must be mended; `notices` are for information. Both are of the last `read`."""

    def __init__(self, folder: Folder, decisions: Decisions) -> None:
        self.folder, self.decisions, self.journal = folder, decisions, decisions.journal
        self.path = folder.path / SHEET
        self.problems: list[str] = []
        self.notices: list[str] = []
        self._data: bytes | None = None
        self._table: Table | None = None
        self._rows: dict[str, Row] = {}
        self._readings: dict[str, _Reading] = {}

    def read(self, slots: Iterable[Slot], places: set[str]) -> None:
        """Enter in the journal what the tutor has changed. `places` are those of the class."""
        self.problems, self.notices, self._table, self._rows = [], [], None, {}
        self._readings = self._stored_readings()
        self._data = self.path.read_bytes() if self.path.exists() else None
        if self._data is None:
            return
        if not (self.journal.read_only or self._is_as_we_wrote_it()):
            self.folder.keep_copy(SHEET, self._data)
        by_key = {key: slot for slot in slots for key in slot.keys}
        places = places | {journal_key(key).rpartition("/")[0] for key in self._readings}
        try:
            table = read_sheet(self._data)
            self._rows, self.problems = read_rows(table, by_key, places)
        except GradingError as error:
            self.problems.append(f"{error} It is unchanged; the marks last read from it apply.")
            return
        self._table = table
        self._enter_edits(by_key, table.dialect)
        self._notice_workbooks()

    def write(self, slots: list[Slot], dialect: Dialect) -> None:
        """Add a row for each answer that has none. Call `read` first."""
        if self._data is not None and self._table is None:
            return
        # A sheet that holds nothing of the tutor's is made afresh, with the marks of the browser.
        table = None if self._is_as_we_wrote_it() and not self.problems else self._table
        present = {journal_key(key) for key in self._rows} if table else set()
        missing = [slot for slot in slots if present.isdisjoint(slot.keys)]
        if table:
            self._notice_outdated_rows(slots)
        if not missing:
            return
        was_marked = {journal_key(k) for k, r in self._readings.items() if r.points is not None}
        content = self._with_rows(table, missing, dialect)
        if content == self._data:
            return
        self._store_readings()
        if not self._replace_unless_in_use(content):
            if new := [s for s in missing if {*map(journal_key, self._rows)}.isdisjoint(s.keys)]:
                self.problems.append(
                    f"{SHEET} is open or read-only, so rows for {len(new)} answers are not in it "
                    "yet. Save it, close it and run again."
                )
            return
        restored = sum(not was_marked.isdisjoint(slot.keys) for slot in missing)
        if restored and (table or self._data is None):
            self.notices.append(
                f"{restored} marked rows had gone from {SHEET}, and are back in it."
            )
        if table is None:
            self.folder.remember(blank_marks=digest(content))

    def _is_as_we_wrote_it(self) -> bool:
        return digest(self._data or b"") == self.folder.settings.get("blank_marks")

    def _mark(self, slot: Slot) -> Mark:
        return self.decisions.mark(slot.keys, slot.rubric, slot.most)

    def _enter_edits(self, slots: Mapping[str, Slot], dialect: Dialect) -> None:
        at, entries, withdrawn, edited = timestamp(self.path.stat().st_mtime), [], 0, False
        for key, row in self._rows.items():
            before = self._readings.get(key, _Reading())
            # Saving in a code page turns the letters that it lacks into question marks.
            recommented = dialect.encode(row.comment) != dialect.encode(before.comment)
            if row.points == before.points and not recommented:
                continue
            no_rubric: dict[str, Criterion] = {}
            if slot := slots.get(journal_key(key)):
                now = self._mark(slot)
            else:  # of an answer that has since been replaced, and may count again
                now = self.decisions.mark([journal_key(key)], no_rubric, float("inf"))
            known = [entry.id for entry in now.entries]
            if change := _change(row, before, now, recommented):
                entries.append(Entry(journal_key(key), *change, SHEET, at))
                withdrawn += now.points is not None and row.points is None and change[1] == known
                known = [entries[-1].id]
            elif (row.points, row.comment) != (now.points, now.comment):
                known = before.entries
            self._readings[key], edited = _Reading(row.points, row.comment, known), True
        self.journal.add(entries)
        if edited:
            with suppress(OSError):  # reading the same edits again enters nothing new
                self._store_readings()
        if withdrawn:
            self.notices.append(
                f"{withdrawn} marks that {SHEET} used to have are now blank or invalid. If that "
                "was not meant, its earlier versions are in history/."
            )

    def _stored_readings(self) -> dict[str, _Reading]:
        readings = {}
        if (self.folder.path / format1.MARKS).exists():
            entries = []
            for key, mark in self.folder.read_json(format1.MARKS)["marks"].items():
                entries.append(Entry(journal_key(key), mark_value(**mark), [], SHEET, ""))
                readings[key] = _Reading(**mark, entries=[entries[-1].id])
            self.journal.add(entries)
        if (self.folder.path / READINGS).exists():
            readings |= {
                k: _Reading(**v) for k, v in self.folder.read_json(READINGS)["rows"].items()
            }
        # If the journal has lost a row's entries, the row is read as new.
        return {
            k: r for k, r in readings.items() if all(e in self.journal.entries for e in r.entries)
        }

    def _store_readings(self) -> None:
        if self._readings and not self.journal.read_only:
            rows = {key: asdict(reading) for key, reading in self._readings.items()}
            self.folder.write_json(READINGS, {"rows": rows})

    def _notice_outdated_rows(self, slots: list[Slot]) -> None:
        typed = {journal_key(key): row.points for key, row in self._rows.items()}
        outdated = 0
        for slot in slots:
            shown = [typed[key] for key in slot.keys if key in typed]
            points = self._mark(slot).points
            outdated += bool(shown) and points is not None and round(points, 4) not in shown
        if outdated:
            self.notices.append(
                f"{outdated} marks from transport-mark count, but do not show in {SHEET}, whose "
                "rows are yours. To see them there, delete it: it comes back with every mark."
            )

    def _notice_workbooks(self) -> None:
        for other in sorted(self.folder.path.glob("marks*")):
            is_sheet = other.is_file() and other.suffix != ".jsonl"
            if is_sheet and other.stat().st_mtime > self.path.stat().st_mtime:
                self.problems.append(
                    f"{other.name} is newer than {SHEET}, but only {SHEET} is read. If your marks "
                    f"are in it, save it as {SHEET}, of type 'CSV UTF-8'."
                )

    def _with_rows(self, table: Table | None, slots: list[Slot], dialect: Dialect) -> bytes:
        """The sheet's own text, then the new rows in its dialect and its order of columns."""
        if table is None:
            text, header = dialect.text([COLUMNS]), COLUMNS
        else:
            text, header, dialect = table.text, table.header, table.dialect
            if not text.endswith(("\n", "\r")):
                text += dialect.newline
        rows = []
        for slot in slots:
            mark, key = self._mark(slot), row_key(slot.keys[0])
            typed = "" if mark.points is None else dialect.number(mark.points)
            if mark.entries:  # the key then says which mark the row was given
                comment = unicodedata.normalize("NFC", re.sub(r"\r\n?", "\n", mark.comment)).strip()
                known = [] if mark.doubt == CONFLICT else [entry.id for entry in mark.entries]
                key += "." + digest(typed, *(entry.id for entry in mark.entries))[:6]
                self._readings[key] = _Reading(parse_number(typed), comment, known)
            opening = " ".join(slot.record.answers[slot.question].text.split())
            cells = {
                "id": as_text(slot.record.id),
                "name": as_text(slot.record.name),
                "question": slot.question,
                "max": dialect.number(slot.most),
                "mark": typed,
                "comment": as_text(mark.comment),
                "answer": as_text(opening[:60] + "..." * (len(opening) > 60)) or "(no answer)",
                "key": key,
            }
            rows.append([cells.get(plain(title), "") for title in header])
        return dialect.encode(text + dialect.text(rows))

    def _replace_unless_in_use(self, new: bytes) -> bool:
        locks = (f"~${SHEET}", f".~lock.{SHEET}#")  # Excel's and LibreOffice's
        if any((self.folder.path / lock).exists() for lock in locks):
            return False
        if self._data != (self.path.read_bytes() if self.path.exists() else None):
            return False
        try:
            write_atomically(self.path, new)
        except PermissionError:
            return False
        return True


def _change(
    row: Row, before: _Reading, now: Mark, recommented: bool
) -> tuple[dict[str, object], list[str]] | None:
    """The value that an edited row asks for, if any, and the entries that it replaces."""
    remarked, current = row.points != before.points, [entry.id for entry in now.entries]
    if now.doubt == CONFLICT:
        return mark_value(row.points, row.comment), before.entries
    up_to_date = current == before.entries
    if remarked and not (up_to_date or now.points in (before.points, row.points)):
        if row.points is not None:
            return mark_value(row.points, row.comment), before.entries
        remarked = False  # clearing a mark that has been replaced says nothing about the new one
    if recommented and not (up_to_date or now.comment in (before.comment, row.comment)):
        if row.comment:
            return mark_value(row.points if remarked else now.points, row.comment), before.entries
        recommented = False
    points = row.points if remarked else now.points
    comment = row.comment if recommented else now.comment
    if (points, comment) == (now.points, now.comment):
        return None
    return mark_value(points, comment, now.items if points == now.points else ()), current
