"""Two ways through a notebook: as Run All goes, and forgiving what would stop it."""

import re
from dataclasses import dataclass

from transportlib.exercises.catalogue import Lab
from transportlib.exercises.exercise import Exercise
from transportlib.exercises.judge import judge

from ..marks.records import Score
from ..reading.layout import Code, Layout
from ..reading.notebooks import Shown
from ..reading.statements import (
    Statement,
    bound_names,
    defined_functions,
    split_after_checks,
    used_names,
    without_display,
)
from .experiments import plain_experiment
from .session import Fault, Session

# With these, the text does not tell which names some code reaches.
LOOK_UPS = {"globals", "locals", "vars", "dir", "eval", "exec"}
ANY_NAME = re.compile(r"(?m)^\s*global |import __main__|user_ns|%who")
FAILED_CHECK = Fault("ends at a `check` that fails.", "CheckFailed")


@dataclass
class Plan:
    """What can be told of a notebook's code without running it."""

    layout: Layout
    lab: Lab

    def __post_init__(self) -> None:
        code, run_all = self.layout.code, self.layout.run_all
        self.experiments = {
            cell: experiment
            for cell in code
            if (experiment := plain_experiment(cell.source, self.lab))
        }
        self.own = [cell for cell in code if not cell.provided and cell not in self.experiments]
        self.provided = [cell for cell in code if cell.provided and cell not in self.experiments]
        self.functions = {cell: defined_functions(cell.source) for cell in self.own}
        self.home = {name: cell for cell in self.own for name in self.functions[cell]}
        self.run_all = self._that_matter([c for c in run_all if c not in self.experiments])

    def _that_matter(self, cells: list[Code]) -> list[Code]:
        """The lab's own cells are left out, unless they set a name that the student's reach."""
        kept = {cell for cell in cells if not cell.provided or cell in self.layout.setups}
        if any(ANY_NAME.search(c.source) or LOOK_UPS & used_names(c.source) for c in kept):
            return cells
        names = {exercise.name for exercise in self.lab.exercises}
        others = {cell: bound_names(cell.source) for cell in cells if cell not in kept}
        found = list(kept)
        while found:
            names = names.union(*(used_names(cell.source) for cell in found))
            found = [cell for cell in others if cell not in kept and others[cell] & names]
            kept.update(found)
        return [cell for cell in cells if cell in kept]

    def may_change(self, name: str) -> bool:
        """Whether code further down sets a name that this function, or code above it, uses."""
        if (home := self.home.get(name)) is None:
            return True
        above = set().union(*(used_names(c.source) for c in self.own if c.number <= home.number))
        return any(bound_names(c.source) & above for c in self.own if c.number > home.number)


class Pass:
    """Judges each function right after its last definition, and again at the end."""

    def __init__(self, session: Session, plan: Plan, seed: int) -> None:
        self.session, self.plan, self.seed = session, plan, seed
        self.exercises = {exercise.name: exercise for exercise in plan.lab.exercises}
        self.scores: dict[str, Score] = {}  # the best so far
        self.faults: dict[Code, Fault] = {}
        self.shown: dict[Code, Shown] = {}

    def _judge_those_in(self, cell: Code) -> None:
        for name, exercise in self.exercises.items():
            if self.plan.home.get(name) is cell and not self._was_stopped(name):
                self._judge(exercise)

    def _judge_at_end(self, name: str) -> Score:
        # Waiting out the limit again is worth it only if something has since changed.
        if self._was_stopped(name) and not self.plan.may_change(name):
            return self.scores[name]
        return self._judge(self.exercises[name])

    def _was_stopped(self, name: str) -> bool:
        return name in self.scores and self.scores[name].mistake == "stopped"

    def _judge(self, exercise: Exercise) -> Score:
        score = self._score(exercise)
        self.scores[exercise.name] = better(self.scores.get(exercise.name), score)
        return score

    def _score(self, exercise: Exercise) -> Score:
        with self.session.calls() as call:
            verdict = judge(exercise, call, self.seed, self.plan.lab.exercises)
        if verdict.hint is None:
            return Score(verdict.points)
        return Score(verdict.points, verdict.hint.id, verdict.hint.text, verdict.example)

    def _wants_drawing(self, cell: Code) -> bool:
        return bool(cell.question) and not (cell.saved.is_complete or cell in self.shown)


class RunAll(Pass):
    """Whole cells, in order, each up to its first error. The session must bind no name itself."""

    def __init__(self, session: Session, plan: Plan, seed: int) -> None:
        super().__init__(session, plan, seed)
        self.checked = dict.fromkeys(self.exercises, 0.0)  # what `check` gives at the end
        self.stuck: Code | None = None  # the cell that it does not get past

    def mark(self) -> None:
        for cell in self.plan.run_all:
            if cell.provided:
                whole = Statement("\n".join(s.source for s in without_display(cell.source)), 1)
                fault = self.session.run(cell, statements=[whole])[0]
            else:
                fault = self._run(cell)
            if (fault and not fault.error) or self.session.reply.exited:
                self.stuck = cell
                return
            self._judge_those_in(cell)
        self.checked = {name: self._judge_at_end(name).points for name in self.exercises}

    def _run(self, cell: Code) -> Fault | None:
        draw, shown = self._wants_drawing(cell), Shown()
        parts = split_after_checks(cell.source)
        for part in parts:
            fault = self._run_part(cell, part, draw, shown)
            if not fault and part is not parts[-1] and not self._passes(self.session.reply.checked):
                fault = FAILED_CHECK
            if fault:
                self.faults[cell] = fault
                return fault
            if self.session.reply.exited:
                return None
        if draw:
            self.shown[cell] = shown
        return None

    def _run_part(self, cell: Code, part: Statement, draw: bool, shown: Shown) -> Fault | None:
        fault, more = self.session.run(cell, draw=draw, statements=[part])
        shown.images += more.images
        shown.text += more.text
        return fault

    def _passes(self, names: tuple[str, ...]) -> bool:
        known = self.exercises
        return all(name in known and not self._score(known[name]).mistake for name in names)


class Forgiving(Pass):
    """The set-up first; each statement by itself; a cell that missed a name again at the end."""

    def mark(self, first: RunAll) -> None:
        self.scores, self.shown = dict(first.scores), dict(first.shown)
        self.exercises = {
            name: exercise
            for name, exercise in self.exercises.items()
            if name not in self.scores or self.scores[name].points < exercise.points
        }
        for cell in sorted([*self.plan.own, *self.plan.layout.setups], key=lambda c: c.number):
            self._run(cell)
            self._judge_those_in(cell)
        for cell in [cell for cell, fault in self.faults.items() if fault.error == "NameError"]:
            self._run(cell)
        for name, exercise in self.exercises.items():
            if name not in self.scores or self.scores[name].points < exercise.points:
                self._judge_at_end(name)

    def _run(self, cell: Code) -> None:
        draw = self._wants_drawing(cell)
        fault, shown = self.session.run(cell, draw=draw)
        self.faults.pop(cell, None)
        if fault:
            self.faults[cell] = fault
        elif draw:
            self.shown[cell] = shown


def better(earlier: Score | None, later: Score) -> Score:
    """The higher score. Of equal ones the earlier, unless it only says that a name was missing."""
    if earlier is None or earlier.mistake in ("unknown-name", "not-defined"):
        return later if earlier is None or later.points >= earlier.points else earlier
    return later if later.points > earlier.points else earlier
