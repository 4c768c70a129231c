"""The parts that all labs share: plain data, the caller, the guard and `check`."""

import contextlib
import json
import math
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from functools import partial

import numpy as np
import pytest

import transportlib as tl
from tests.labs.made_up import HALVE, explained
from transportlib.exercises import check
from transportlib.exercises.attempt import Attempt, agree
from transportlib.exercises.caller import Outcome, Request, local_call
from transportlib.exercises.catalogue import answer_text, lab_names, load_lab, read_marker
from transportlib.exercises.hints.wording import example
from transportlib.exercises.judge import judge
from transportlib.exercises.plain import MAX_ITEMS, Formula, Opaque, decode, encode

LAB = "02-freiburg-differences"


def sent(value):
    return decode(json.loads(json.dumps(encode(value), allow_nan=False)))


def called(function, *allowed, **arguments):
    return local_call({"f": function})(Request("f", arguments, 5, allowed))


@pytest.mark.parametrize(
    "array",
    [
        np.array([0.1, np.nan, np.inf, -np.inf, 5e-324]),
        np.arange(6).reshape(2, 3).T,
        np.array([[1 + 2j, complex(np.inf, 0)]]),
        np.array([True, False]),
        np.array(2.5),
        np.zeros((0, 2)),
    ],
)
def test_arrays_survive_the_journey(array):
    np.testing.assert_array_equal(sent(array), array, strict=True)


def test_other_results_become_plain_data():
    value = (Fraction(1, 4), np.float32(0.5), np.int8(3), np.True_, 2j, "left", None, -np.inf)
    assert sent(value) == [0.25, 0.5, 3, True, 2j, "left", None, -np.inf]
    endless = []
    endless.append(endless)
    for strange in (print, {"a": 1}, 10**400, np.zeros(MAX_ITEMS + 1), endless):
        assert isinstance(sent(strange), Opaque)


@pytest.mark.parametrize(
    "value",
    [
        {"formula": ["x", "x"]},
        {"array": [1], "dtype": "object", "shape": [1]},
        {"array": [1], "dtype": "float64", "shape": [10**12]},
        {"array": [[1]], "dtype": "int64", "shape": [1]},
        {"array": [10**30], "dtype": "int64", "shape": [1]},
        {"float": "one"},
        10**30,
    ],
)
def test_a_malformed_result_stops_the_exercise(value):
    assert Outcome.from_json(json.dumps({"value": 1})) == Outcome(value=1)
    assert Outcome.from_json(json.dumps({"value": value})).stopped


@pytest.mark.parametrize("text", ["", "passed", "[]", "{}", b"\xff", "[" * 5000], ids=range(6))
def test_a_malformed_reply_stops_the_exercise(text):
    assert judge(HALVE, lambda request: Outcome.from_json(text)).failure.outcome.stopped


def test_a_formula_arrives_as_a_function():
    outcome = called(lambda a: [a(1, 2), *a(0, [1, 2])], a=Formula("t, x", "t + 2*x"))
    assert outcome.value == [5, 2, 4]


def test_agreement_is_strict_about_shapes_but_takes_an_array_of_one_for_a_number():
    assert agree((np.array([1.0]), 2), [1.0, 2.0], 1e-9) and agree(np.ones((1, 1)), 1.0, 1e-9)
    assert not agree(np.ones((2, 1)), np.ones(2), 1e-9)
    assert not agree(0.0, np.zeros(3), 1e-9)
    assert not agree([np.nan], np.ones(1), 1e-9)
    assert not agree([[1], [1, 2]], np.ones(2), 1e-9)
    assert not agree("1", 1.0, 1e-9)


def test_no_case_is_run_after_an_ordinary_one_has_failed():
    sizes = []
    assert (
        judge(
            HALVE, local_call({"halve": lambda u: sizes.append(len(u)) or u / 4 * len(u) / 2})
        ).points
        == 0
    )
    assert sizes == [4, 3]


def test_an_entry_of_np_empty_that_is_never_set_is_not_right_by_chance():
    def ftbs_step(u, mu):
        new = np.empty(len(u))
        new[1:] = u[1:] - mu[1:] * np.diff(u)
        return new

    failure = judge(load_lab(LAB).exercises[0], local_call({"ftbs_step": ftbs_step})).failure
    assert np.isnan(failure.got[0]) and failure.case is load_lab(LAB).exercises[0].cases[0]


def test_printing_costs_nothing_and_floods_nothing(capsys):
    def chatty(u):
        for _ in range(5000):
            print("here", u[0])
        return u / 2

    assert judge(HALVE, local_call({"halve": chatty})).points == HALVE.points
    shown = example("halve", explained(lambda u: chatty(u) + 1)[1].shown)
    assert shown.count("# printed:  here 1.0") == 8 and capsys.readouterr().out == ""


def overwrites(u):
    u[:] = u / 2 if u.dtype == float else u
    return u if u.dtype == float else u / 2


@pytest.mark.parametrize(
    ("function", "hint", "points"),
    [
        (None, "not-defined", 0),
        (lambda u: print(u / 2), "no-return", 0),
        (lambda u: np.sin(u), "wrong-values", 0),
        (lambda u: u[1:] / 2, "wrong-shape", 0),
        (lambda u: (v / 2 for v in u), "wrong-type", 0),
        (lambda u: u / 0, "not-finite", 0),
        (lambda u: 1 / 0, "division-by-zero", 0),
        (lambda u: u[9], "index-error", 0),
        (lambda u: u[1:] + np.ones(3), "wrong-shape", 0),
        (lambda u: u + np.ones(5), "shapes-differ", 0),
        (lambda u: max(u, 0), "array-in-if", 0),
        (lambda u: float(u), "scalar-function", 0),
        (lambda u: range(len(u) / 2), "float-as-count", 0),
        (lambda u: eval("dx"), "unknown-name", 0),
        (lambda u, dx: u, "signature", 0),
        (lambda u: np.multiply(u, 1j, out=u), "real-array", 0),
        (lambda u: overwrites[u], "function-indexed", 0),
        (lambda u: u ^ 2, "caret-as-power", 0),
        (lambda u: 0.5 ^ 2, "caret-as-power", 0),
        (lambda u: u >= 0 & u <= 1, "comparison-brackets", 0),
        (lambda u: u >= 0.0 | 1.0 >= u, "comparison-brackets", 0),
        (lambda u: abs(list(u)), "list-as-array", 0),
        (lambda u: list(u) / 2, "list-as-array", 0),
        (lambda u: 0.5 * list(u), "list-as-array", 0),
        (lambda u: list(u).max(), "list-as-array", 0),
        (lambda u: math.trapz(u), "renamed", 0),
        (lambda u: math.log(0), "outside-domain", 0),
        (lambda u: sys.exit(), "exception", 0),
        (lambda u: (u / 2).astype(u.dtype), "integer-array", 1),
        (lambda u: np.multiply(u, 0.5, out=u.copy()), "integer-array", 1),
        (overwrites, "modifies-argument", 1),
    ],
)
def test_general_hints(function, hint, points):
    verdict, found = explained(function)
    assert ((found.cause or found.symptom).id, verdict.points) == (hint, points)


@pytest.mark.parametrize(
    ("function", "words"),
    [
        (lambda u: [u[0] / 2], "`return` after its end"),
        (lambda u: [[v / 2] for v in u], "Each entry should be one number"),
        (lambda u: [u, u, u / 2], "return only the last"),
    ],
)
def test_a_wrong_shape_gets_a_likely_cause(function, words):
    assert words in explained(function)[1].symptom.text


def test_the_example_is_the_first_failing_call_and_can_be_pasted():
    shown = explained(lambda u: 2 * u / len(u))[1].shown
    assert len(shown.case.arguments["u"]) == 3  # the function is right for four values
    for lab in map(load_lab, lab_names()):
        for exercise, case in ((one, case) for one in lab.exercises for case in one.cases):
            namespace = {"np": np, exercise.name: lambda *_: None}
            exec(example(exercise.name, Attempt(case, Outcome(np.nan))), namespace)
            for name, value in case.arguments.items():
                if not isinstance(value, Formula):
                    np.testing.assert_array_equal(namespace[name], value, strict=True)


def run_solver(solve=tl.solve):
    return solve(tl.Advection(1.0), np.ones(4), tl.Grid(0, 1, 4), t_end=0.1, dt=0.1).u


def imports_for_itself():
    from transportlib.schemes.limiters import superbee as mine

    return mine(0.5)


def hides_an_error():
    try:
        return tl.exact(None, None, None, 1.0)
    except (TypeError, ValueError, AttributeError):
        return 0


def uses_a_thread():
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(run_solver).result()


def uses_the_analysis():
    from transportlib import analysis

    return analysis.order("upwind")


@pytest.mark.parametrize(
    ("function", "name"),
    [
        (run_solver, "solve"),
        (partial(tl.total_variation, [1, 2]), "total_variation"),
        (imports_for_itself, "superbee"),
        (hides_an_error, "exact"),
        (uses_a_thread, "solve"),
        (uses_the_analysis, "order"),
    ],
)
def test_the_guard_sees_the_library_however_it_is_reached(function, name):
    assert name in called(function).library
    assert sys.getprofile() is None


def test_the_guard_lets_grids_and_allowed_functions_pass():
    assert called(lambda: print(tl.Grid(0, 1, 4).dx)).library == ()
    assert called(run_solver, "solve", "Advection").library == ()


def test_the_guard_goes_by_names_wherever_the_library_keeps_them(monkeypatch):
    inner = {"__name__": "transportlib.made.up"}
    source = """
class Base:
    def __init__(self): pass
class Equation(Base): pass
class Hook:
    def find_spec(self, *_): pass
def solve(equation): pass
def __getattr__(name): return solve
"""
    exec(source, inner)
    monkeypatch.setattr(sys, "meta_path", [inner["Hook"](), *sys.meta_path])

    def student():
        with contextlib.suppress(ImportError):
            import no_such_module  # noqa: F401
        inner["__getattr__"]("solve")(inner["Equation"]())

    assert called(student).library == ("Equation", "solve")
    assert called(student, "Equation", "solve").library == ()


def test_a_kernel_starts_without_matplotlib_and_the_search():
    code = "import sys, transportlib.exercises.caller; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not [m for m in modules if m.startswith(("transportlib.exercises.repair", "matplotlib"))]


def test_check_finds_the_function_by_name(capsys):
    def pulse(x, left, right):
        return [left - 1e-12 <= point <= right + 1e-12 for point in x]

    check(LAB, "pulse")
    assert capsys.readouterr().out == "pulse is right: 1 of 1 point.\n"
    with pytest.raises(AssertionError, match="There is no function called ftbs_step"):
        check(LAB, "ftbs_step")
    with pytest.raises(TypeError, match="in quotes"):
        check(LAB, pulse)
    with pytest.raises(ValueError, match="no exercise 'puls', only .*pulse"):
        check(LAB, "puls")
    with pytest.raises(ValueError, match=f"no lab '2'. The labs are: .*{LAB}"):
        load_lab("2")


@pytest.mark.parametrize(
    ("sign", "words"), [(1, "uses ftbs_step, which does not pass"), (-1, "too many")]
)
def test_check_blames_an_earlier_exercise_only_if_it_fails(sign, words):
    def ftbs_step(u, mu):
        return np.append(0, u[1:] + sign * mu[1:] * np.diff(u))

    def solve_ftbs(u0, x, a, dt, t_end):
        for _ in range(round(t_end / dt) + 1):
            u0 = ftbs_step(u0, a(x) * dt / (x[1] - x[0]))
        return u0

    with pytest.raises(AssertionError, match=words):
        check(LAB, "solve_ftbs", hint=1)


def test_an_interrupted_check_says_so():
    def pulse(x, left, right):
        raise KeyboardInterrupt

    with pytest.raises(AssertionError, match="interrupted"):
        check(LAB, "pulse")
    assert sys.getprofile() is None


def test_an_answer_is_found_beside_its_marker():
    source = "**Answer Q12:** It grows.\r\n\r\nYOUR ANSWER HERE"
    assert read_marker(source) == ("answer", "Q12")
    assert answer_text(source) == "It grows."
    assert read_marker("See **Answer Q1.** above") is None
