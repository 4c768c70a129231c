"""No wrong mutant of a model solution passes. `python -m tools.mutation` is the long version."""

import numpy as np
import pytest

from tools.mutation.trial import try_exercise, try_mutants
from transportcourse.authoring import Case, Exercise
from transportcourse.authoring.recording import record_cases
from transportlib.exercises.catalogue import lab_names, load_lab
from transportlib.exercises.recorded import RecordedExercise

EXERCISES = [(lab, e.name) for lab in lab_names() for e in load_lab(lab).exercises]


@pytest.mark.parametrize(("lab", "name"), EXERCISES)
def test_no_wrong_mutant_passes(lab, name):
    tally = try_exercise(lab, name, seeds=[], inputs=15)
    assert [(mutant.change, arguments) for mutant, arguments in tally.survivors] == []
    assert tally.caught > 10


def test_a_gap_is_found_in_a_lab_that_describes_no_input():
    cells = {"": "import numpy as np", "length": "def length(u):\n    return np.abs(u).sum()"}

    def survivors(signs):
        exercise = Exercise("length", lambda rng: [Case(u=rng.random(4) * signs)])
        cases = record_cases(exercise, lambda u: np.linalg.norm(u, 1), 0)
        tally = try_mutants([RecordedExercise("length", 1, cases)], cells, None, inputs=30)
        return [mutant.change for mutant, _ in tally.survivors]

    assert "- return np.abs(u).sum() + return u.sum()" in survivors(1)
    assert survivors([1, -1, 1, -1]) == []
