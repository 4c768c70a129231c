"""Who is late, by the dates that the platform gives or the teacher enters. Never by a file's time.

All times are as the platform's clock shows them. So a day late is a day on that clock, even
when summer time makes it 23 or 25 hours.
"""

import json
import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from datetime import datetime, timedelta
from pathlib import Path

from ..dates import read_date, read_zone, show_date
from ..errors import GradingError
from ..platforms.base import Person
from ..platforms.known import PLATFORMS
from ..platforms.matching import Directory
from ..platforms.roster import Roster
from ..tables import show
from ..wording import counted, listed
from .extensions import EVERYONE_ELSE, EXTENSIONS, ExtensionRow, read_extensions
from .folder import write_atomically
from .penalty import Penalty
from .records import GRADED, Record

DEADLINE, FORMAT = "deadline.json", 1
UNSETTLED = Penalty(reason="Whether this was on time is not settled yet.", unsettled=True)
EXCUSED = Penalty(reason="You are excused from this lab, so it does not count.", excused=True)


@dataclass(frozen=True)
class Rule:
    """`percent` of the points earned is lost for each day, or part of one, after `deadline`."""

    deadline: str = ""
    percent: float | None = None
    zone: str = ""  # of the platform's clock

    @classmethod
    def load(cls, folder: Path) -> "Rule":
        path = folder / DEADLINE
        if not path.exists():
            return cls()
        try:
            stored = json.loads(path.read_bytes())
            if stored.pop("format") != FORMAT:
                raise GradingError(f"{path} has a later format. Upgrade transport-course.")
            return cls(**stored).changed(stored["deadline"] or None, None, None)
        except (ValueError, KeyError, TypeError, AttributeError) as error:
            raise GradingError(
                f"{path} is damaged. Delete it, and give --deadline again."
            ) from error

    def save(self, folder: Path) -> None:
        write_atomically(folder / DEADLINE, json.dumps({"format": FORMAT, **asdict(self)}).encode())

    def changed(self, deadline: str | None, percent: float | None, zone: str | None) -> "Rule":
        """With the options that the teacher has given."""
        zone = self.zone if zone is None else zone
        if deadline == "none":
            return Rule(zone=zone)
        try:
            if zone:
                read_zone(zone)
            due = (
                self.deadline
                if deadline is None
                else read_date(deadline, zone, "23:59").isoformat()
            )
        except ValueError as error:
            raise GradingError(f"{error}.") from error
        percent = self.percent if percent is None else percent
        if bool(due) != (percent is not None):
            raise GradingError("Give --deadline and --late-penalty together.")
        return Rule(due, percent, zone)


@dataclass
class Lateness:
    penalties: dict[str, Penalty] = field(default_factory=dict)  # by the record's id
    excused: set[str] = field(default_factory=set)  # ids in the roster, and of teams' members
    withdrawn: set[str] = field(default_factory=set)  # records that count as not handed in
    strangers: list[ExtensionRow] = field(
        default_factory=list
    )  # rows that name nobody who is known here
    problems: list[str] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)


def penalties(folder: Path, records: Sequence[Record]) -> dict[str, Penalty]:
    """By the record's id. Those that are left out lose nothing."""
    return assess(folder, records).penalties


def assess(folder: Path, records: Sequence[Record]) -> Lateness:
    rule, roster, found = Rule.load(folder), Roster.load(folder), Lateness()
    deadline = datetime.fromisoformat(rule.deadline) if rule.deadline else None
    found.excused = {person.id for person in roster.people if person.excused}
    try:
        entered = read_extensions(folder, deadline, rule.zone)
    except GradingError as error:
        found.problems.append(str(error))
        found.penalties = {record.id: UNSETTLED for record in records}
        return found
    if deadline is None and not entered and not found.excused:
        return found

    people = _people(records, roster)
    rows = _rows_by_record(entered, records, people, roster, found)
    default = [row for row in entered if row.student == EVERYONE_ELSE]
    for record in records:
        own = rows[record.id]
        if said := [row.row for row in own if row.nothing]:
            if record.status == GRADED:
                found.problems.append(
                    f"{EXTENSIONS}, row {said[0]} says 'nothing', but {record.name} is graded."
                )
            else:
                found.withdrawn.add(record.id)
        if people[record.id] and {person.id for person in people[record.id]} <= found.excused:
            found.penalties[record.id] = EXCUSED
        elif deadline is not None and record.status == GRADED:
            granted = [
                datetime.fromisoformat(p.extension) for p in people[record.id] if p.extension
            ]
            due = max([row.due for row in own if row.due] or [deadline, *granted])
            date = record.origin.handed_in or roster.handed_in(record)
            penalty = _penalty(rule, due, _told(record, date, own, default))
            if penalty != Penalty():
                found.penalties[record.id] = penalty
    if deadline is not None:
        _summarise(found, rule, records)
    return found


def _people(records: Sequence[Record], roster: Roster) -> dict[str, list[Person]]:
    """The students behind each record."""
    people: dict[str, list[Person]] = defaultdict(list)
    matched = roster.match(records).records
    for person in roster.people:
        if person.id in matched:
            people[matched[person.id].id].append(person)
    for record in records:
        members = [Person(member.id, member.name) for member in record.origin.members]
        alone = Person(record.id, record.name, tuple(filter(None, [record.origin.login])))
        people[record.id] = people[record.id] or members or [alone]
    return people


def _rows_by_record(
    entered: list[ExtensionRow],
    records: Sequence[Record],
    people: dict[str, list[Person]],
    roster: Roster,
    found: Lateness,
) -> dict[str, list[ExtensionRow]]:
    """A row names a submission, or a student. A student's extension is the whole team's."""
    students = Directory([*roster.people, *(p for group in people.values() for p in group)])
    submissions = Directory(Person(record.id, record.name) for record in records)
    record_of = {person.id: number for number, group in people.items() for person in group}
    rows: dict[str, list[ExtensionRow]] = defaultdict(list)
    for row in entered:
        named = students.called(row.student)
        whole = {submission.id for submission in submissions.called(row.student)}
        concerned = whole | {record_of[person.id] for person in named if person.id in record_of}
        if row.student != EVERYONE_ELSE and not (named or whole):
            found.strangers.append(row)
        if len(named) > 1 or len(concerned) > 1:
            row = ExtensionRow(
                row.row, row.student, fault=f"'{row.student}' fits more than one student"
            )
        if row.fault:
            found.problems.append(f"{EXTENSIONS}, row {row.row}: {row.fault}.")
        elif row.excused:
            found.excused |= {p.id for p in named or [p for one in whole for p in people[one]]}
        for number in concerned:
            rows[number].append(row)
    return rows


def _told(
    record: Record, date: str, own: list[ExtensionRow], default: list[ExtensionRow]
) -> list[ExtensionRow]:
    """What is known of when it was handed in. The teacher's word goes before the platform's."""
    if told := [row for row in own if row.fault or row.handed_in or row.on_time]:
        return told
    if date:
        return [ExtensionRow(0, "", handed_in=(datetime.fromisoformat(date),) * 2)]
    if record.origin.flagged_late:
        return []
    return [ExtensionRow(0, "", on_time=True)] if _is_unflagged(record) else default


def _is_unflagged(record: Record) -> bool:
    platform = PLATFORMS.get(record.origin.platform)
    origin = record.origin
    return bool(platform and platform.flags_late and not origin.flagged_late and not origin.by_hand)


def _penalty(rule: Rule, due: datetime, told: list[ExtensionRow]) -> Penalty:
    moments = [moment for row in told for moment in row.handed_in or ()]
    days = {_days_late(moment, due) for moment in moments} | {0 for row in told if row.on_time}
    if len(days) != 1 or any(row.fault for row in told):
        return UNSETTLED
    extended = due.isoformat() != rule.deadline
    deadline = f"{'your extended' if extended else 'the'} deadline of {show_date(due)}"
    if (late := days.pop()) == 0:
        return Penalty(reason=f"Handed in by {deadline}." * extended)
    percent = min(100.0, late * (rule.percent or 0))
    when = show_date(moments[0])
    when = when if min(moments) == max(moments) else when.partition(",")[0]
    return Penalty(
        percent / 100,
        f"Handed in on {when}, after {deadline}. Each day begun costs {show(rule.percent or 0)}% "
        f"of the points earned, which makes {show(percent)}% for {counted(late, 'day')}.",
    )


def _days_late(moment: datetime, due: datetime) -> int:
    """A deadline's minute is still on time: most platforms show no seconds."""
    return max(0, math.ceil((moment.replace(second=0) - due.replace(second=0)) / timedelta(days=1)))


def _summarise(found: Lateness, rule: Rule, records: Sequence[Record]) -> None:
    judged = [(r, found.penalties.get(r.id, Penalty())) for r in records if r.status == GRADED]
    late = [f"{r.name} ({show(100 * penalty.share)}%)" for r, penalty in judged if penalty.share]
    deadline = show_date(datetime.fromisoformat(rule.deadline))
    found.notices.append(f"Deadline {deadline}. Late: {listed(late, most=20) or 'nobody'}.")
    if trusted := {record.origin.platform for record, _ in judged if _is_unflagged(record)}:
        found.notices.append(
            f"{PLATFORMS[min(trusted)].title} gives no dates. Work that it does not mark as late "
            "counts as on time, so its deadline must be the same."
        )
    if unsettled := [record.name for record, penalty in judged if penalty.unsettled]:
        found.problems.append(
            f"No clear date for {listed(unsettled, most=20)}. In {EXTENSIONS}, under 'handed in', "
            "enter a date and time or 'on time'. For Moodle, a fresh --sheet has the dates."
        )
