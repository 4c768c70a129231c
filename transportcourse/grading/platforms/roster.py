"""What the teacher's grade sheet and list of teams say about the class, kept with the results.

Feedback, deadlines and the term's sheet all need it, long after the sheet was given.
"""

import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path

from ..errors import GradingError
from ..marks.folder import write_atomically
from ..marks.records import Record
from ..tables import plain, read_table
from .base import Person, Platform, cells, tidy
from .known import PLATFORMS
from .matching import Matches, Membership, match
from .origin import Origin, Student

ROSTER, FORMAT = "roster.json", 1
TEAM = ("team", "group", "group_name", "group name", "group code", "gruppe")
# The first that is filled in decides, since a name can be shared and a number cannot.
MEMBER = (
    *("canvas_user_id", "id", "login_id", "username", "user name", "email", "email address"),
    *("student", "name", "full name"),
)


@dataclass
class Roster:
    platform: str = ""
    people: list[Person] = field(default_factory=list)
    teams: list[Membership] = field(default_factory=list)
    # For each submission and each date that a sheet gave it, the digests of its files then.
    dated: dict[str, dict[str, list[str]]] = field(default_factory=dict)

    @classmethod
    def load(cls, folder: Path) -> "Roster":
        path = folder / ROSTER
        if not path.exists():
            return cls()
        try:
            stored = json.loads(path.read_bytes())
            if stored["format"] != FORMAT:
                raise GradingError(f"{path} has a later format. Upgrade transport-course.")
            people = [Person(**p | {"logins": tuple(p["logins"])}) for p in stored["people"]]
            teams = [(tuple(names), team) for names, team in stored["teams"]]
            return cls(stored["platform"], people, teams, stored["dated"])
        except (ValueError, KeyError, TypeError) as error:
            raise GradingError(f"{path} is damaged. Delete it, and give --sheet again.") from error

    def save(self, folder: Path) -> None:
        text = json.dumps({"format": FORMAT, **asdict(self)}, indent=1)
        write_atomically(folder / ROSTER, text.encode())

    def match(self, records: Sequence[Record]) -> Matches:
        if not self.people:
            return Matches()
        return match(PLATFORMS[self.platform], self.people, records, self.teams)

    def learn(self, platform: Platform, people: list[Person], records: Sequence[Record]) -> None:
        """Add a sheet, which may list one tutorial group only."""
        known = self.people if platform.name == self.platform else []
        self.platform = platform.name
        self.people = list({person.id: person for person in known + people}.values())
        matched = self.match(records).records
        for person in people:
            if person.handed_in and (record := matched.get(person.id)):
                digests = sorted(file.digest for file in record.files)
                self.dated.setdefault(record.id, {}).setdefault(person.handed_in, digests)

    def with_members(self, team: Student, origin: Origin) -> Origin:
        """Add the listed members of a team, where no grade sheet will."""
        if origin.platform and PLATFORMS[origin.platform].sheet:
            return origin
        members = list(origin.members)
        for names, listed in self.teams:
            known = {plain(text) for member in members for text in (member.id, member.name)}
            if tidy(listed) == tidy(team.name) and plain(names[0]) not in known:
                members.append(Student(names[0], names[-1]))
        return replace(origin, members=tuple(members))

    def handed_in(self, record: Record) -> str:
        """The sheet's date, unless the graded notebook arrived after the sheet did."""
        graded = {file.digest for file in record.files if file.name == record.file}
        dates = self.dated.get(record.id, {})
        return max((date for date, digests in dates.items() if graded <= {*digests}), default="")


def read_teams(path: Path) -> list[Membership]:
    """A row for each student, as in Canvas's export of a group set."""
    if not path.is_file():
        raise GradingError(f"The list of teams {path} does not exist.")

    def is_header(titles: set[str]) -> bool:
        return bool(titles.intersection(TEAM) and titles.intersection(MEMBER))

    table = read_table(path.read_bytes(), path.name, is_header, "the columns student and team")
    teams = []
    for index, row in enumerate(table.rows):
        names = tuple(name for title in MEMBER for name in cells(table, row, title))
        team = next((name for title in TEAM for name in cells(table, row, title)), "")
        where = f"{path.name}, row {table.row_number(index)}"
        if any(map(str.strip, row[len(table.header) :])):
            raise GradingError(f"{where} has too many cells. Put quotes round a name with a comma.")
        if team and not names:
            raise GradingError(f"{where} names no student for {team}.")
        if team:
            teams.append((names, team))
    return teams
