"""`progress`, the last cell of every lab."""

import nbformat
import pytest
from IPython.core.interactiveshell import InteractiveShell

from tests.labs.notebooks import definitions, master_notebook, student_notebook
from transportlib.exercises import progress
from transportlib.exercises.catalogue import load_lab

LAB = "02-freiburg-differences"
MOST = sum(exercise.points for exercise in load_lab(LAB).exercises)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("TRANSPORTLIB_STATIC")
    monkeypatch.delenv("JPY_SESSION_NAME", raising=False)
    return tmp_path


def rows(capsys, source="", lab=LAB):
    namespace = definitions(master_notebook(LAB)) | {"progress": progress}
    exec(f"{source}\nprogress({lab!r})", namespace)
    return [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]


def save(path, **answers):
    notebook = student_notebook(LAB)
    for cell in notebook.cells:
        for question, text in answers.items():
            if cell.source.startswith(f"**Answer {question}.**"):
                cell.source = text
    nbformat.write(notebook, path)


def state_of(question, lines):
    (line,) = (line for line in lines if line.startswith(f"{question}. "))
    return line


def test_each_exercise_has_its_state(capsys):
    source = (
        "pulse = lambda x, left, right: print('noise') or (left <= x) & (x <= right)\n"
        "def largest_time_step(a, x): raise NotImplementedError\n"
        "del solve_ftfs"
    )
    assert rows(capsys, source)[:6] == [
        f"Exercises: {MOST - 2.5:g} of {MOST:g} points",
        "1. ftbs_step 1 of 1 solved",
        "2. pulse 0.5 of 1 half solved: see its check",
        "3. solve_ftbs 2 of 2 solved",
        "4. largest_time_step 0 of 1 not started, or uses one that is not",
        "5. solve_ftfs 0 of 1 not defined: its cell must run without an error",
    ]


def test_answers_are_read_from_the_saved_notebook(folder, capsys):
    save(folder / "mine.ipynb", Q1="**Answer Q1.** It grows.", Q3="The marker is lost.")
    (folder / "broken.ipynb").write_text("[")
    lines = rows(capsys)
    assert any("as last saved in mine.ipynb" in line for line in lines)
    assert [" unanswered" in state_of(q, lines) for q in ("Q1", "Q2", "Q3")] == [False, True, False]


def test_of_two_copies_none_is_guessed(folder, capsys, monkeypatch):
    save(folder / "old.ipynb")
    save(folder / "new.ipynb", Q1="**Answer Q1.** It grows.")
    assert "answered" not in state_of("Q1", rows(capsys))
    monkeypatch.setenv("JPY_SESSION_NAME", "labs/new.ipynb")
    assert " answered" in state_of("Q1", rows(capsys))


@pytest.mark.parametrize(
    ("source", "lab"), [("", "99-none"), ("def pulse(*_): raise KeyboardInterrupt", LAB)]
)
def test_it_never_raises(capsys, source, lab):
    text = " ".join(rows(capsys, source, lab))
    assert "could not be completed" in text and "To hand in" in text


def solved_with(old="", new=""):
    notebook = master_notebook(LAB)
    assert any(old in cell.source for cell in notebook.cells)
    for cell in notebook.cells:
        cell.source = cell.source.replace(old, new)
    return notebook


@pytest.fixture
def run_all(capsys):
    """Run a notebook's definitions and its last cell, in a kernel that is never restarted."""
    shell = InteractiveShell()

    def run(notebook):
        for cell in notebook.cells:
            if cell.id.startswith(("setup", "exercise", "summary")):
                capsys.readouterr()
                shell.run_cell(cell.source, store_history=True)
        return float(capsys.readouterr().out.split()[1])

    return run


HEADER = "def solve_ftbs(u0, x, a, dt, t_end):"


@pytest.mark.parametrize("is_saved", [True, False])
@pytest.mark.parametrize(
    ("old", "new", "lost"),
    [
        (HEADER, HEADER[:-1], 2),
        ("def solve_ftbs(", "def solve_fbts(", 2),
        ("def ftbs_step(u, mu):", "def ftbs_step(u, mu)", 3),  # solve_ftbs needs it
    ],
)
def test_a_function_left_in_the_kernel_earns_nothing(folder, run_all, old, new, lost, is_saved):
    nbformat.write(solved_with(), folder / "mine.ipynb")
    assert run_all(solved_with()) == MOST
    if is_saved:
        nbformat.write(solved_with(old, new), folder / "mine.ipynb")
    assert run_all(solved_with(old, new)) == MOST - lost


def test_a_name_from_a_deleted_cell_earns_nothing(folder, run_all):
    with_a_name = solved_with("left - 1e-12", "left - margin")
    nbformat.write(with_a_name, folder / "mine.ipynb")
    with_a_name.cells.insert(0, nbformat.v4.new_code_cell("margin = 1e-12", id="exercise-own"))
    assert run_all(with_a_name) == MOST - 1
    nbformat.write(with_a_name, folder / "mine.ipynb")
    assert run_all(with_a_name) == MOST


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("# Exercise 2: pulse", "%%time\n# Exercise 2: pulse"),
        ("# Exercise 2: pulse", "from __future__ import annotations\n# Exercise 2: pulse"),
        ("def pulse(x, left, right):", "%time ONE = 1.0\ndef pulse(x, left, right, one=ONE):"),
        ("inside, 1.0, 0.0)", "inside, ONE[0], 0.0)\nONE = []\nONE.append(1)"),
        ("inside, 1.0, 0.0)", "inside, one, 0.0)\nif True:\n    one, two = 1, 2"),
        ("inside, 1.0, 0.0)", "inside, 1.0, 0.0)\nprint('%d'\n%3)"),
    ],
)
def test_habits_cost_nothing_and_nothing_is_run_again(folder, run_all, old, new):
    notebook = solved_with(old, new)
    notebook.cells.insert(
        0, nbformat.v4.new_code_cell("log = open('log', 'a').write('x')", id="exercise-own")
    )
    nbformat.write(notebook, folder / "mine.ipynb")
    assert run_all(notebook) == MOST and (folder / "log").read_text() == "x"


def test_a_module_of_ones_own_earns_nothing(folder, run_all, monkeypatch):
    (folder / "my_margins.py").write_text("margin = 1e-12")
    monkeypatch.syspath_prepend(folder)
    notebook = solved_with("left - 1e-12", "left - my_margins.margin")
    notebook.cells.insert(0, nbformat.v4.new_code_cell("import my_margins", id="exercise-own"))
    assert run_all(notebook) == MOST - 1
