"""A hint names a cause only if the results show it, and blames the function that is at fault."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

import transportlib as tl
from tests.labs.made_up import BLEND, HALVE, explained
from tests.labs.notebooks import definitions, master_notebook
from transportlib.exercises.caller import local_call
from transportlib.exercises.catalogue import lab_names, load_lab
from transportlib.exercises.hints.diagnosis import diagnose
from transportlib.exercises.hints.plot import as_picture, plot_failure
from transportlib.exercises.hints.wording import example
from transportlib.exercises.judge import judge
from transportlib.exercises.notebook import find_exercise

DIFFERENCES, BURGERS = "02-freiburg-differences", "08-burgers"
EXERCISES = [exercise for lab in lab_names() for exercise in load_lab(lab).exercises]


def blend(u, w, n):
    matrix = (1 - w) * np.eye(len(u)) + w * np.roll(np.eye(len(u)), 1, axis=0)
    return np.linalg.matrix_power(matrix, n) @ u


def unpacks(u, w, n):
    a, b = u


@pytest.mark.parametrize(
    ("function", "words"),
    [
        (lambda u, w, n: blend(u[::-1], w, n)[::-1], "You look to the right."),
        (lambda u, w, n: np.append(9, blend(u, w, n)[1:]), "Only entry 0 is wrong."),
        (unpacks, "u is no pair."),
        (lambda u, w, n: blend(u, w, n + 1), "if n were larger by 1"),
        (lambda u, w, n: blend(u, abs(w), n), "if w were abs(w)"),
        (lambda u, w, n: 3 * blend(u, w, n), "is 3 times the right one"),
        (lambda u, w, n: blend(u, w, n) - u, "is the right one minus u"),
        (lambda u, w, n: u, "is just the argument u"),
        (lambda u, w, n: blend(u, w, n) * (1 + 5e-9), "close to the right one"),
        (
            lambda u, w, n: blend(u, w, n) + np.roll(u, 2) / 8,
            "0.25 u[1] + 0.75 u[2]\n    but is      0.125 u[0] + 0.25 u[1]",
        ),
        (lambda u, w, n: blend(u, w, n).astype(u.dtype), "not when u holds integers"),
    ],
)
def test_each_mechanism_names_its_cause(function, words):
    assert words in explained(function, BLEND)[1].cause.text


@pytest.mark.parametrize(
    "function",
    [
        lambda u, w, n: blend(u, w, n + 1) if len(u) < 7 else u**2,
        lambda u, w, n: 3 * blend(u, w, n) if len(u) != 6 else u**2,
        lambda u, w, n: blend(u, w, n) ** 3 + 1,
        lambda u, w, n: blend(u, w, n) + (u.dtype == int or u[3] == 9),
    ],
)
def test_a_cause_that_one_case_rules_out_is_not_named(function):
    found = explained(function, BLEND)[1]
    assert found.cause is None or found.cause.id == "wrong-weights"


@pytest.mark.parametrize(
    ("function", "works"),
    [
        (
            lambda u, w, n: blend(u, abs(w), n),
            "3 of the 5 ordinary cases tried: just those in which w is not negative",
        ),
        (lambda u, w, n: blend(u, w, 1), "just those in which n is 1"),
        (
            lambda u, w, n: np.append(blend(u, w, n)[:-1], 9),
            "all entries are right except the last",
        ),
        (lambda u, w, n: blend(u, w, n).astype(u.dtype), "right in all 5 ordinary cases"),
        (lambda u, w, n: u + 1, "It runs, and returns a sequence of the right size"),
    ],
)
def test_the_student_is_told_what_works(function, works):
    assert works in explained(function, BLEND)[1].works


@pytest.mark.parametrize(
    ("function", "text"),
    [
        (
            lambda v: v / 4,
            "All 4 entries are wrong. The first is at index [0]: 0.25 in place of 0.5.",
        ),
        (
            lambda v: np.minimum(v / 2, 3),
            "One of the 4 entries is wrong, at index [3]: 3 in place of 3.5.",
        ),
        (
            lambda v: v / 2 + 1e-7 * (v > 4),
            "2 of the 4 entries are wrong. The first is at index [2]: 2.5000001 in place of 2.5.",
        ),
        (
            lambda v: [v, v],
            "The result should be a sequence of length 4, but it is an array of shape (2, 4).",
        ),
        (lambda v: v & v, "The function raises an error for this input."),
    ],
)
def test_the_first_step_states_the_facts_alone(function, text):
    assert explained(function)[1].symptom.text == text


def test_a_wrong_result_mentions_an_overwritten_argument():
    def through_a_slice(v):
        first = v[:2]
        first *= 3
        return v / 2

    assert "also overwrites its argument u" in explained(through_a_slice)[1].symptom.text


def test_a_function_that_fails_only_the_graders_cases_is_shown_one_of_those():
    fresh = replace(HALVE, cases=[replace(HALVE.cases[0], expected=np.zeros(4))])
    call = local_call({"halve": lambda u: u / 2})
    found = diagnose(replace(judge(fresh, call), exercise=HALVE), call, ())
    assert found.shown.case is fresh.cases[0] and found.cause is None


anything = st.recursive(
    st.none()
    | st.text(max_size=2)
    | st.integers()
    | st.complex_numbers()
    | arrays(float, array_shapes(min_dims=0, min_side=0, max_side=3)),
    lambda parts: st.lists(parts, max_size=3),
    max_leaves=4,
)


@given(st.sampled_from(EXERCISES), anything, st.sampled_from([0, np.nan, np.inf, 1j, 1e300, None]))
def test_no_result_is_too_strange_to_be_explained(exercise, value, fill):
    def function(*arguments):
        shape = np.shape(exercise.cases[0].expected)
        return value if fill is None else np.full(shape, fill)

    found = explained(function, exercise)[1]
    assert found.symptom.text and exercise.name in example(exercise.name, found.shown)


@pytest.mark.parametrize("lab", lab_names())
def test_every_exercise_has_a_plot(lab):
    solved = definitions(master_notebook(lab))
    for exercise in load_lab(lab).exercises:
        found = explained(lambda *a, f=solved[exercise.name]: np.add(f(*a), 1), exercise)[1]
        figure = plot_failure(found, exercise.plot_against)
        right, yours = figure.axes[0].lines
        gaps = yours.get_ydata() - np.nan_to_num(right.get_ydata())
        assert np.nanmin(gaps) == pytest.approx(1) == np.nanmax(gaps)
    assert as_picture(figure)["image/png"].startswith("iVBOR")


def diagnosed(lab, name, source):
    """Among the model solutions, of which the source replaces some."""
    namespace = definitions(master_notebook(lab))
    namespace |= {f"model_{key}": value for key, value in namespace.items()} | {"tl": tl}
    exec(source, namespace)
    call = local_call(namespace)
    found = diagnose(judge(find_exercise(load_lab(lab), name), call), call, load_lab(lab).exercises)
    return found.cause or found.symptom


def test_of_several_integer_arguments_the_one_at_fault_is_named():
    source = "wave_states = lambda A, l, r: model_wave_states(A, l, r).astype(l.dtype)"
    assert "when left holds integers" in diagnosed("06-waves", "wave_states", source).text


IN_INTEGERS = "def ray_value(l, r, c): return model_ray_value(l, r, c).astype(l.dtype)"
OVERWRITES = """
def ftbs_step(u, mu):
    u = np.asarray(u, dtype=float)
    u[:] = model_ftbs_step(u, mu)
    return u
"""


@pytest.mark.parametrize(
    ("lab", "name", "source", "helper"),
    [
        (BURGERS, "face_flux", IN_INTEGERS, "ray_value"),
        (BURGERS, "solve_burgers", "def ray_value(l, r, c): return l", "ray_value"),
        (BURGERS, "face_flux", "def ray_value(*_): raise NotImplementedError", "ray_value"),
        (BURGERS, "face_flux", "def ray_value(l, r, c): return l[99]", "ray_value"),
        (
            BURGERS,
            "face_flux",
            "def ray_value(l, r, c): return tl.total_variation(l) * l",
            "ray_value",
        ),
        (DIFFERENCES, "solve_ftbs", OVERWRITES, "ftbs_step"),
    ],
)
def test_a_failing_helper_is_named(lab, name, source, helper):
    assert f"Mend {helper} first" in diagnosed(lab, name, source).text


@pytest.mark.parametrize(
    ("source", "hint"),
    [
        (IN_INTEGERS + "\nface_flux = lambda l, r, c: ray_value(l, r, c) ** 2 / 2", "face-at-rest"),
        ("face_flux = lambda l, r, c: ray_value(list(l), list(r), c)", "list-as-array"),
        (
            "def ray_value(*_): pass\nface_flux = lambda l, r, c: l[:0]",
            "wrong-shape",
        ),
    ],
)
def test_a_helper_is_not_blamed_for_its_callers_mistake(source, hint):
    assert diagnosed(BURGERS, "face_flux", source).id == hint
