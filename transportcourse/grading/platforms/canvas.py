"""Canvas: "Download Submissions", and the gradebook's export."""

import re
from collections.abc import Iterator
from itertools import takewhile

from ..tables import Table, parse_number, plain
from .base import Claim, Column, Listing, Parts, Person, Platform, cells, number_in, same_name
from .origin import Origin, Student

# A group's file bears the group's name, and the number of one of its members.
CANVAS = re.compile(
    r"(?:(?:LATE_)?anon_(?P<anonymous>[A-Za-z0-9]+)|(?P<name>.*?)(?:_LATE)?_(?P<id>[1-9]\d*))"
    r"_(?:(?P<attachment>[1-9]\d*)_.+|(?:text|link)\.html)"
)
CANVAS_SECTION = ("section", "abschnitt", "sektion")
LOGINS = ("sis user id", "sis login id", "sis-benutzer-id", "sis-anmelde-id")
PAPERWORK = (".csv", ".xls", ".xlsx", ".ods", ".md")


class Canvas(Platform):
    name, title = "canvas", "Canvas"
    sheet = "Student, ID and Section (Canvas's gradebook export)"
    flags_late = True

    def claims(self, listing: Listing) -> dict[Parts, Claim]:
        names = [path[0] for path in listing.files if len(path) == 1]
        matches = [match for name in names if (match := CANVAS.fullmatch(name))]
        work = [name for name in names if not name.lower().endswith(PAPERWORK)]
        if not (listing.certain or _is_download(matches, len(work), listing)):
            return {}
        claims: dict[Parts, Claim] = {}
        for match in matches:
            owner = Student(match["id"] or match["anonymous"], match["name"] or "anonymous")
            late = "LATE_" in match.string[: match.start("id" if match["id"] else "anonymous")]
            claims[match.string,] = Claim(owner, match.string, Origin(self.name, flagged_late=late))
        return claims

    def is_header(self, titles: set[str]) -> bool:
        return "id" in titles and bool(titles.intersection(CANVAS_SECTION))

    def person(self, table: Table, row: list[str]) -> Person | None:
        number = number_in(table.cell(row, "id"))
        name = ", ".join(cells(table, row, "student", "lastname", "firstname"))
        return Person(number, name, cells(table, row, *LOGINS)) if number else None

    def columns(self, table: Table) -> list[Column]:
        # The row "Points Possible" stands under the header, without an id.
        above = list(takewhile(lambda row: not number_in(table.cell(row, "id")), table.rows))
        named = [row for row in above if re.search("possible|mögliche", plain(" ".join(row)))]
        return [
            Column(index, match[1], next(_maxima(named, above, index), ""))
            for index, title in enumerate(table.header)
            if (match := re.fullmatch(r"(.*?) ?\(\d+\)", plain(title)))
        ]

    def is_author(self, person: Person, student: Student, origin: Origin) -> bool:
        """The number is a user's for good, even where the name is a group's."""
        if origin.platform == self.name:
            return person.id == student.id
        return super().is_author(person, student, origin)

    def may_be_a_group(self, author: Person, name: str) -> bool:
        return name not in ("anonymous", author.id) and not same_name(author.name, name)

    def group_names(self, group: str) -> set[str]:
        return {re.sub(r"\W", "", re.sub(r"_(\d+)_", r"\1", group).lower())}


def _maxima(named: list[list[str]], above: list[list[str]], index: int) -> Iterator[str]:
    yield from (row[index].strip() for row in named)
    yield from (row[index] for row in above if parse_number(row[index]))  # in another language


def _is_download(matches: list[re.Match[str]], files: int, listing: Listing) -> bool:
    """An e-mailed `lab_2_1_final.ipynb` fits the pattern too.

    But in a download, names are in lower case, a number has one name, and the numbers of the
    attachments are long and never repeat.
    """
    attachments = [match["attachment"] for match in matches if match["attachment"]]
    owners = {(match["id"], match["name"]) for match in matches if match["id"]}
    return (
        2 * len(matches) >= files
        and len(set(attachments)) == len(attachments)
        and len(dict(owners)) == len(owners)
        and all(name == name.lower() and " " not in name for _, name in owners)
        and all(len(number) >= 3 - listing.zipped for number in attachments)
        and not (len(matches) == 1 and re.fullmatch(r"20\d\d", "".join(attachments)))  # a year
        and (len(owners) != 1 or not listing.doubtful or listing.name == "submissions")
    )
