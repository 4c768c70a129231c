"""Every exercise of every lab, against its model solution and the samples."""

import os
import re
from functools import cache

import numpy as np
import pytest

from tests.labs.notebooks import definitions, master_notebook, student_notebook
from transportcourse.authoring import Formula, Sample
from transportcourse.authoring.formats import for_grading
from transportcourse.authoring.master import module_of
from transportlib.exercises.caller import local_call
from transportlib.exercises.catalogue import lab_names, load_lab
from transportlib.exercises.hints.diagnosis import diagnose
from transportlib.exercises.judge import judge
from transportlib.exercises.notebook import find_exercise

SEEDS = (2**63 + 5, *range(2, int(os.environ.get("LAB_SEEDS", "2")) + 1))
EXERCISES = {(lab, e.name): e for lab in lab_names() for e in load_lab(lab).exercises}
each_exercise = pytest.mark.parametrize(("lab", "name"), EXERCISES)


def samples(lab):
    return {n: one for n, one in vars(module_of(lab, "samples")).items() if isinstance(one, Sample)}


@cache
def model_solutions(lab):
    return definitions(master_notebook(lab))


def shares(lab, name, namespace):
    """Of the points, on the notebook's cases and on the grader's."""
    versions = [load_lab(lab), *(for_grading(load_lab(lab), seed) for seed in SEEDS)]
    verdicts = (judge(find_exercise(one, name), local_call(namespace)) for one in versions)
    return {verdict.points / verdict.exercise.points for verdict in verdicts}


@pytest.mark.parametrize(
    ("lab", "label"), [(lab, label) for lab in lab_names() for label in samples(lab)]
)
def test_sample_gets_its_points_and_its_hint(lab, label):
    sample = samples(lab)[label]
    namespace = {sample.exercise: sample.function}
    assert shares(lab, sample.exercise, namespace) == {sample.share}
    if sample.hint:
        call = local_call(namespace)
        found = diagnose(judge(EXERCISES[lab, sample.exercise], call), call, ())
        hint = found.cause or found.symptom
        assert hint.id == sample.hint, hint.text


@each_exercise
def test_model_solution_earns_all_points(lab, name):
    assert shares(lab, name, model_solutions(lab)) == {1}
    assert all(re.fullmatch(r"[a-z0-9-]+", one.id) for one in EXERCISES[lab, name].mistakes)


def unsigned(value):
    if callable(value):
        return lambda *point: abs(value(*point))
    return abs(value)


@each_exercise
def test_a_lost_sign_never_keeps_half_the_points(lab, name):
    """The rule for half marks: either sign is ordinary input."""
    exercise, model = EXERCISES[lab, name], model_solutions(lab)[name]
    for k, (parameter, value) in enumerate(exercise.cases[0].arguments.items()):

        def spoilt(*given, k=k):
            return model(*given[:k], unsigned(given[k]), *given[k + 1 :])

        if isinstance(value, int | float | np.ndarray | Formula):
            verdict = judge(exercise, local_call({name: spoilt}), seconds=0.5)
            assert verdict.points != exercise.points / 2, f"no ordinary case has {parameter} < 0"


@each_exercise
def test_the_recorded_answers_earn_nothing(lab, name):
    remembered = iter([case.expected for case in EXERCISES[lab, name].cases] * 2)
    call = local_call({name: lambda *_: next(remembered)})
    assert judge(EXERCISES[lab, name], call).failure is None
    assert judge(find_exercise(for_grading(load_lab(lab), SEEDS[0]), name), call).points == 0


@pytest.mark.parametrize("lab", lab_names())
def test_untouched_notebook_scores_zero(lab):
    call = local_call(definitions(student_notebook(lab)))
    for verdict in (judge(exercise, call) for exercise in load_lab(lab).exercises):
        assert (verdict.points, diagnose(verdict, call, ()).symptom.id) == (0, "not-started")
