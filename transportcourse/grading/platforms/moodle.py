"""Moodle: "Download all submissions", the grading worksheet, and the zip of feedback files."""

import re

from ..dates import platform_date
from ..tables import Table, plain
from .base import Claim, Column, Listing, Parts, Person, Platform, cells, number_in, tidy, words
from .origin import Origin, Student

# The number is a participant's or a group's. Students without a group share a folder without one.
MOODLE = re.compile(r"(?P<name>.*?)(?:_(?P<id>\d+))?_assignsubmission_[a-z]+(_.*)?")
UNSAFE = re.compile(r"""[\x00-\x1f&<>"`|':\\/]""")  # what Moodle drops from a file's name
BLIND = {"participant", "teilnehmerin", "teilnehmer"}  # in place of the name

MOODLE_ID = ("identifier", "id", "kennung")
MOODLE_GRADE = ("grade", "bewertung")
MOODLE_NAME = ("full name", "vollständiger name")
MOODLE_GROUP = ("group", "gruppe")
MOODLE_MAXIMUM = ("maximum grade", "bestwertung")
LOGINS = ("email address", "e-mail-adresse", "username", "anmeldename", "id number", "id-nummer")
HANDED_IN = ("last modified (submission)", "zuletzt geändert (abgabe)")
EXTENSION = ("extension due date", "verlängertes abgabeende")
GRANTED = re.compile(r"(?:extension granted until|verlänger\D*? bis):?(.*?\d:\d\d(?: ?[ap]m)?)")


class Moodle(Platform):
    name, title = "moodle", "Moodle"
    sheet = "Identifier and Grade (Moodle's grading worksheet; in German, ID and Bewertung)"
    ids_last = False  # a participant's number is a row of the table assign_user_mapping
    feedback_zip = "feedback-for-moodle.zip"

    def claims(self, listing: Listing) -> dict[Parts, Claim]:
        return {
            path: Claim(
                Student(match["id"] or match["name"], match["name"]),
                "/".join(path[1:] or path),
                Origin(self.name),
            )
            for path in listing.paths
            if (match := MOODLE.fullmatch(path[0]))
        }

    def is_header(self, titles: set[str]) -> bool:
        return bool(titles.intersection(MOODLE_ID) and titles.intersection(MOODLE_GRADE))

    def person(self, table: Table, row: list[str]) -> Person | None:
        number = number_in(table.cell(row, *MOODLE_ID))
        granted = GRANTED.findall(plain(table.cell(row, "status")))
        extensions = map(platform_date, [table.cell(row, *EXTENSION), *granted])
        person = Person(
            number,
            table.cell(row, *MOODLE_NAME),
            cells(table, row, *LOGINS),
            table.cell(row, *MOODLE_GROUP),
            platform_date(table.cell(row, *HANDED_IN)),
            max(extensions),
        )
        return person if number else None

    def columns(self, table: Table) -> list[Column]:
        index = table.column(*MOODLE_GRADE)
        assert index is not None, "the header was recognised by this column"
        rows = [row for row in table.rows if number_in(table.cell(row, *MOODLE_ID))]
        maximum = next(filter(None, (table.cell(row, *MOODLE_MAXIMUM) for row in rows)), "")
        scale = any(table.cell(row, "scale", "skala") for row in rows)
        return [Column(index, "", maximum, refusal="grades on a scale" * scale)]

    def is_author(self, person: Person, student: Student, origin: Origin) -> bool:
        """A group's number can equal a participant's, so the name must agree as well.

        Some releases put the group or the user name before the student's.
        """
        if person.id != student.id:
            return False
        listed, given = (set(words(UNSAFE.sub("", n))) for n in (person.name, student.name))
        return given <= BLIND or (listed <= given if listed else not person.group)

    def group_names(self, group: str) -> set[str]:
        escaped = group.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
        return {tidy(UNSAFE.sub("", name.replace("_", " "))) for name in (group, escaped)}

    def feedback_path(self, student: Student, lab: str) -> str:
        """Moodle splits the name at underscores. Every release reads this form, without folders."""
        name = UNSAFE.sub("", student.name.replace("_", " ")).lstrip(".~ ") or "Participant"
        return f"{name}_{student.id}_assignsubmission_file_feedback-{lab}.html"
