"""Try the mutants of one model solution against its exercise."""

import ast
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from types import ModuleType

from tools.mutation.inputs import SECONDS, Arguments, domain
from tools.mutation.mutants import NAMES, Mutant, mutants
from transportcourse.authoring.formats import for_grading
from transportcourse.authoring.master import Solutions, folder_of, module_of
from transportlib.exercises.caller import local_call, quietly
from transportlib.exercises.catalogue import load_lab
from transportlib.exercises.judge import judge
from transportlib.exercises.notebook import find_exercise
from transportlib.exercises.recorded import RecordedExercise


@dataclass
class Tally:
    """What became of the mutants."""

    caught: int = 0
    equivalent: list[Mutant] = field(default_factory=list)
    """They pass, and no valid input tells them from the model."""
    survivors: list[tuple[Mutant, Arguments]] = field(default_factory=list)
    """They pass at some seed, and are wrong on this input."""
    doubtful: list[tuple[Mutant, Arguments]] = field(default_factory=list)
    """They fail this case, yet no valid input was found that tells them from the model."""

    @property
    def total(self) -> int:
        return self.caught + len(self.equivalent) + len(self.survivors) + len(self.doubtful)


def try_exercise(
    lab: str, name: str, seeds: Sequence[int], inputs: int, both_ways: bool = False
) -> Tally:
    """On the notebook's cases, and on the grader's at these seeds."""
    versions = [load_lab(lab), *(for_grading(load_lab(lab), seed) for seed in seeds)]
    is_described = (folder_of(lab) / "valid_inputs.py").exists()
    return try_mutants(
        [find_exercise(version, name) for version in versions],
        Solutions.of(lab).cells,
        module_of(lab, "valid_inputs") if is_described else None,
        inputs,
        both_ways,
    )


def try_mutants(
    versions: Sequence[RecordedExercise],
    cells: Mapping[str, str],
    described: ModuleType | None,
    inputs: int,
    both_ways: bool = False,
) -> Tally:
    """Sort the mutants of the exercise's function. Its `versions` differ in their cases.

    With `both_ways`, also confirm that each mutant which fails is wrong on some valid input.
    """
    name, cases, tally = versions[0].name, versions[0].cases, Tally()
    namespace = Solutions(cells).run() | NAMES
    valid = domain(described, name, cases, namespace[name], inputs)
    with quietly():
        for mutant in mutants(ast.unparse(ast.parse(cells[name])), cases[0].arguments):
            scope = dict(namespace)
            exec(mutant.source, scope)
            failures = [judge(one, local_call(scope), SECONDS).failure for one in versions]
            is_settled = all(failures) and not both_ways
            change = None if is_settled else valid.first_change(scope[name])
            if is_settled or (change and all(failures)):
                tally.caught += 1
            elif change:
                tally.survivors.append((mutant, change))
            elif failed := next(filter(None, failures), None):
                tally.doubtful.append((mutant, failed.case.arguments))
            else:
                tally.equivalent.append(mutant)
    return tally
