"""The given cells, as students meet them: with exercises unsolved, wrong, or done their own way."""

import importlib
import inspect
import re
from functools import partial

import numpy as np
import pytest
from matplotlib.figure import Figure
from pytest import approx

from tests.labs.experiments import read
from tests.labs.notebooks import definitions, master_notebook, student_notebook
from transportlib.exercises import catalogue, judge
from transportlib.exercises.caller import local_call
from transportlib.labtools import experiment, lab01, lab02, lab04, lab07, lab08
from transportlib.labtools.experiment import BadSetting
from transportlib.view.stored import StoredPlayer

each_lab = pytest.mark.parametrize("lab", catalogue.lab_names())
LAB = "02-freiburg-differences"


@pytest.fixture
def shown(monkeypatch):
    """What the experiments display: notices as text, and the rest as it is."""
    outputs = []
    monkeypatch.setattr(
        experiment,
        "display",
        lambda what, raw=False: outputs.append(what["text/plain"] if raw else what),
    )
    return outputs


def given(lab, roles=("demo", "experiment")):
    return [cell.source for cell in student_notebook(lab).cells if cell.id.startswith(roles)]


@each_lab
def test_given_cells_wait_for_unsolved_exercises_and_bind_no_name(lab, shown):
    namespace = definitions(student_notebook(lab))
    before = dict(namespace)
    for source in given(lab, ("demo", "experiment", "summary")):
        shown.clear()
        exec(source, namespace)
        if any(exercise.name in source for exercise in catalogue.load_lab(lab).exercises):
            assert len(shown) == 1 and shown[0].startswith("This experiment waits for your")
    namespace.pop("__warningregistry__", None)  # Python's own
    assert namespace == before


@each_lab
def test_run_all_is_stopped_by_no_given_cell(lab):
    setup, *others = (cell for cell in student_notebook(lab).cells if cell.cell_type == "code")
    assert setup.id == "setup" and others[-1].id == "summary"
    assert all(cell.metadata.tags == ["raises-exception"] for cell in others)


def stand_ins(lab):
    return getattr(importlib.import_module(f"transportlib.labtools.lab{lab[:2]}"), "STAND_INS", {})


@each_lab
def test_a_stand_in_that_is_pasted_earns_nothing(lab):
    for exercise in catalogue.load_lab(lab).exercises:
        if stand_in := stand_ins(lab).get(exercise.name):
            # As if the module's text stood in the notebook.
            namespace = {"__name__": "__main__", "__package__": "transportlib.labtools"}
            exec(inspect.getsource(inspect.getmodule(stand_in)), namespace)
            verdict = judge.judge(exercise, local_call(namespace["STAND_INS"]))
            assert verdict.points == 0 and verdict.failure.outcome.library, exercise.name


def test_an_experiment_waits_if_the_library_cannot_stand_in(shown):
    lab07.refine("library", factors=[1])
    lab07.refine(lambda mu: 0.0, factors=[1])
    assert len(shown) == 2 and all("waits for your worst_gain to pass" in note for note in shown)


@each_lab
def test_the_library_stands_in_with_the_results_of_a_right_solution(lab, shown):
    solved = definitions(master_notebook(lab))
    stuck = solved | dict.fromkeys(stand_ins(lab), "library")
    for source in given(lab, "experiment"):
        results = []
        for namespace in solved, stuck:
            shown.clear()
            exec(source, namespace)
            notes = [output for output in shown if isinstance(output, str)]
            assert len(notes) == sum(
                name in source and namespace[name] == "library" for name in solved
            )
            results.append([output for output in shown if not isinstance(output, str)])
        for own, library in zip(*results, strict=True):
            assert_alike(own, library)


def assert_alike(own, library):
    if isinstance(own, StoredPlayer):
        for one, other in zip(sum(read(own), []), sum(read(library), []), strict=True):
            calm = abs(one.y.data) < 100  # a run that has blown up has amplified its rounding
            frames = calm.all(axis=1)
            assert np.allclose(one.y.data[frames], other.y.data[frames], atol=2e-3)
    elif isinstance(own, Figure):  # these show round-off growing, so only their ends agree
        ends = [[line[-1, 1] for line in read(figure).values()] for figure in (own, library)]
        assert ends[0] == approx(ends[1], rel=0.1, abs=1e-6)
    else:
        assert own.text == library.text


@each_lab
def test_the_calls_that_the_text_suggests_run(lab, shown):
    namespace = definitions(master_notebook(lab))
    prose = " ".join(cell.source for cell in student_notebook(lab).cells if "text" in cell.id)
    for name in re.findall(r"lab\d\d\.\w+", prose):
        assert eval(name, namespace)
    for call in re.findall(r"`(lab\d\d\.\w+\(.*?\))`", prose):
        shown.clear()
        eval(call, namespace)
        assert isinstance(shown[0], StoredPlayer)


def forgets_to_move(u0, x, a, dt, t_end):
    return u0


def never_ends(u0, x, a, dt, t_end):
    while True:
        pass


@pytest.mark.parametrize("solver", [forgets_to_move, never_ends, lambda u0: 1 / 0])
def test_a_failing_function_is_replaced_and_the_reader_is_told(solver, shown, monkeypatch):
    monkeypatch.setattr(experiment, "judge", partial(judge.judge, seconds=0.2))
    lab02.errors(solver, times=[0.25])
    note, table = shown
    assert note == "Your solve_ftbs does not pass its check yet, so the library stands in for it."
    assert [row[-1] for row in read(table)] == [0, 738, 0.0881]


def test_a_right_function_is_used_even_if_it_returns_a_list(shown):
    model, sizes = definitions(master_notebook(LAB))["solve_ftbs"], []

    def solver(u0, x, a, dt, t_end):
        sizes.append(len(x))
        return list(model(u0, x, a, dt, t_end))

    lab02.errors(solver, times=(0.25, 0.3, 0.25))
    (table,) = shown
    assert [row[0] for row in read(table)] == [0.25] * 3 + [0.3] * 3
    assert sizes[-3:] == [41, 81, 41]


position = definitions(master_notebook("08-burgers"))["shock_position"]


@pytest.mark.parametrize(
    ("mistake", "words"),
    [
        (lambda: lab02.errors("library", time=[1]), r"Call it as errors\(solve_ftbs, times=...\)"),
        (lambda: lab02.errors("ftbs", times=[1]), 'your function solve_ftbs, or "library"'),
        (lambda: lab02.errors("library", times=[]), "1 to 12 entries"),
        (lambda: lab02.errors("library", times=[-1]), "from 0.025 to 2, not -1"),
        (lambda: lab02.errors("library", times=[np.nan]), "not nan"),
        (lambda: lab02.errors("library", times="0.5"), "takes numbers"),
        (lambda: lab02.refine(cells=[40.5]), "whole numbers"),
        (lambda: lab01.steer("library", trials=[3]), "function of t"),
        (lambda: lab04.breakdown("library", runs=("FTCS", 0.8, 200)), r"\[\(scheme, mu, cells\)"),
        (lambda: lab04.breakdown("library", runs=[("FTSC", 0.8, 200)]), "one of 'upwind'"),
        (lambda: lab08.race("library", position, jump=(1, 2), cells=100), "left > right"),
        (lambda: lab08.race("library", position, jump=(2, 1), cells=102), "multiples of 4"),
    ],
)
def test_a_bad_setting_is_explained(mistake, words, shown):
    with pytest.raises(BadSetting, match=words):
        mistake()
