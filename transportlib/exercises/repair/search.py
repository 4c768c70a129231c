"""Search the changes to a student's function for one, or two, with which it passes."""

import ast
import inspect
import re
import textwrap
import time
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import combinations, islice, pairwise
from typing import Any

import numpy as np

from transportlib.exercises.attempt import Attempt
from transportlib.exercises.caller import Outcome, fresh_arguments, quietly
from transportlib.exercises.plain import decode, encode
from transportlib.exercises.recorded import RecordedCase, RecordedExercise
from transportlib.exercises.repair.code import OMISSION, REWRITE, SLIP, Code, Edit
from transportlib.exercises.repair.containment import Contained, modest_numpy
from transportlib.exercises.repair.expressions import expression_edits
from transportlib.exercises.repair.statements import statement_edits

SECONDS = 20.0  # for the whole search
LONGEST_CALL = 1.0
ORDINARY, COMPLETE = (
    2,
    3,
)  # scores: a point each for a failing case, the ordinary ones, the edge cases
MOST_WAYS = 4
MOST_ALIKE = 36  # edits of one kind, for their pairs to be tried
MOST_LEADS = 6  # changes that mend a part, and get a second one
# Thousands of spoilt copies are run, so code that acts on the world is left alone.
SIDE_EFFECTS = re.compile(r"\b(plt|pyplot|display|input|open|os|sys|shutil|Path|save\w*|global)\b")


@dataclass(frozen=True)
class Change:
    """One edit to one of the student's functions."""

    function: str
    code: Code
    edit: Edit

    @property
    def lines(self) -> list[int]:
        """Those that it changes; if it only adds one, the line before."""
        replaced = {self.code.line_at(start) for start, end, _ in self.edit.pieces if start < end}
        return sorted(replaced) or [self.code.line_at(self.edit.pieces[0][0] - 1)]


@dataclass(frozen=True)
class Repair:
    """Changes with which a function passes every case, or at least every ordinary one."""

    ways: list[tuple[Change, ...]]
    """Any one of them will do. It is one change, or two in turn."""
    is_complete: bool


def edits(code: Code) -> list[Edit]:
    """Of all ranks."""
    single = [*statement_edits(code), *expression_edits(code)]
    return single + list(_made_twice(single))


def _made_twice(single: list[Edit]) -> Iterator[Edit]:
    """Pairs of one kind, since a misunderstanding shows wherever it can."""
    kinds = defaultdict(list)
    for edit in single:
        if edit.rank < REWRITE:
            kinds[re.sub("`.*?`|[0-9.]+", "", edit.reason)].append(edit)
    for alike in sorted(kinds.values(), key=len):
        for one, other in combinations(alike, 2) if len(alike) <= MOST_ALIKE else ():
            pieces = sorted(one.pieces + other.pieces)
            if all(left[1] < right[0] for left, right in pairwise(pieces)):
                reason = " ".join(dict.fromkeys([one.reason, other.reason]))
                yield Edit(tuple(pieces), reason, REWRITE)


def find_repair(
    exercise: RecordedExercise, failure: Attempt, namespace: Mapping[str, Any], given: Sequence[str]
) -> Repair | None:
    """The function's own helpers may be changed too, except the `given` ones.

    The notebook is left as it is.
    """
    sources = _sources(exercise.name, namespace, given)
    if not sources or any(
        SIDE_EFFECTS.search(re.sub("#.*", "", text)) for text in sources.values()
    ):
        return None
    with quietly():
        trial = _Trial(exercise, failure, namespace)
        leads: list[tuple[float, Change]] = []
        for rank in SLIP, OMISSION, REWRITE:
            if rank < REWRITE or not _ways(leads, COMPLETE):
                leads += trial.improvements(sources, rank)
        if ways := _ways(leads, COMPLETE):
            return Repair(ways, True)
        # A mistake that only an edge case shows is another, and gets its own hint later.
        slips = [lead for lead in leads if lead[1].edit.rank == SLIP]
        if not failure.case.edge and not failure.is_right and (ways := _ways(slips, ORDINARY)):
            return Repair(ways, False)
        leads.sort(key=lambda lead: -lead[0])
        for _, first in leads[:MOST_LEADS]:
            mended = sources | {first.function: first.code.edited(first.edit)}
            for rank in SLIP, OMISSION:
                for (second,) in _ways(trial.improvements(mended, rank), COMPLETE)[:1]:
                    return Repair([(first, second)], True)
    return None


def _ways(scored: list[tuple[float, Change]], least: float) -> list[tuple[Change, ...]]:
    """For each place, the likeliest of the changes that score so much.

    A change in one line can make up for a mistake in another, so all such lines are named.
    """

    def cost(change: Change) -> tuple[int, int]:
        after = ast.parse(change.code.edited(change.edit))
        return change.edit.rank, len([*ast.walk(after)]) - len([*ast.walk(change.code.function)])

    found: dict[tuple[str, int], tuple[Change, ...]] = {}
    for change in sorted((change for score, change in scored if score >= least), key=cost):
        if not any((change.function, line) in found for line in change.lines):
            found |= {(change.function, line): (change,) for line in change.lines}
    return list(dict.fromkeys(found.values()))[:MOST_WAYS]


def _sources(name: str, namespace: Mapping[str, Any], given: Sequence[str]) -> dict[str, str]:
    found, wanted = {}, [name]
    for one in wanted:
        function = namespace.get(one)
        with suppress(OSError, TypeError, SyntaxError, AttributeError):
            function = inspect.unwrap(function)  # type: ignore[arg-type]
            code = Code(textwrap.dedent(inspect.getsource(function)))
            if function.__module__ == namespace.get("__name__") and code.function.name == one:
                found[one] = code.text
                used = [node.id for node in code.nodes if isinstance(node, ast.Name)]
                wanted += [n for n in dict.fromkeys(used) if n not in (*wanted, *given)]
    return found if name in found else {}


class _Trial:
    """Runs changed functions on the cases, first on the one that last rejected a change."""

    def __init__(
        self, exercise: RecordedExercise, failure: Attempt, namespace: Mapping[str, Any]
    ) -> None:
        # To overwrite an argument costs what an edge case does, so it is looked for in those.
        intact = [replace(case, edge="intact") for case in exercise.cases[:3]]
        self.name, self.cases = exercise.name, [*exercise.cases, *exercise.spare_cases, *intact]
        self.scope = {**namespace, "np": modest_numpy()}
        self.is_endless = bool(failure.outcome.stopped)
        self.seconds = 0.005 if self.is_endless else 0.005 + 3 * failure.outcome.seconds
        self.deadline = time.monotonic() + SECONDS

    def improvements(self, sources: dict[str, str], rank: int) -> list[tuple[float, Change]]:
        """Each change of this rank that does better than the sources, with its score."""
        for text in sources.values():
            exec(text, self.scope)
        originals = {name: self.scope[name] for name in sources}
        patience = 10 * self.seconds if self.is_endless else LONGEST_CALL
        failed = (case for case in self.cases if self._share(case, patience) < 1)
        if (screen := next(failed, None)) is None:
            return []
        if not screen.edge:  # the simplest inputs let most changes pass by chance
            screen = [screen, *(case for case in islice(failed, 2) if not case.edge)][-1]
        others = [case for case in self.cases if case is not screen]
        ordinary, edges = [c for c in others if not c.edge], [c for c in others if c.edge]
        start, seen, found = time.monotonic(), set(sources.values()), []
        baseline = self._share(screen, patience)
        seconds = self.seconds + (0 if baseline == 0 else 3 * (time.monotonic() - start))
        for name, code in ((name, Code(text)) for name, text in sources.items()):
            for edit in (edit for edit in edits(code) if edit.rank == rank):
                if time.monotonic() > self.deadline or (text := code.edited(edit)) in seen:
                    continue
                seen.add(text)
                with suppress(Exception):  # it may not be Python any more
                    exec(text, self.scope)
                    if (score := self._share(screen, seconds)) == 1:
                        score += self._passed(ordinary, 4 * self.seconds)
                    if score == ORDINARY:
                        score += self._passed(edges, LONGEST_CALL)
                    if score > baseline:
                        found.append((score, Change(name, code, edit)))
                    if score == COMPLETE:  # the other ways are worth a little more time
                        self.deadline = min(self.deadline, time.monotonic() + 3)
            self.scope.update(originals)
        return found

    def _passed(self, cases: list[RecordedCase], seconds: float) -> float:
        """The share of the cases before the first that fails, which is then moved to the front."""
        for count, case in enumerate(cases):
            if self._share(case, min(LONGEST_CALL, seconds * 4**count)) < 1:
                cases.insert(0, cases.pop(count))
                return count / len(cases)
        return 1

    def _share(self, case: RecordedCase, seconds: float) -> float:
        """1 for a right result; else less, by the share of its entries that are wrong."""
        arguments, value = fresh_arguments(case.arguments), None
        try:
            with Contained(seconds):
                value = self.scope[self.name](*arguments)
            attempt = Attempt(case, Outcome(decode(encode(value))))
            if not attempt.is_right:
                return 0 if attempt.got is None else 0.9 - 0.8 * attempt.wrong.mean()
        except (Exception, SystemExit):
            return 0
        pairs = zip(arguments, case.arguments.values(), strict=True)
        spoilt = any(
            isinstance(old, np.ndarray) and old.tobytes() != new.tobytes() for new, old in pairs
        )
        return 0.95 if spoilt and case.edge else 1
