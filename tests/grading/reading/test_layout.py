"""Finding the code and the written answers in a notebook that has been knocked about."""

import jupytext
import nbformat
import pytest
from nbconvert import PythonExporter

from tests.grading import toy
from tests.grading.toy import ANSWERS, cell, cells, notebook
from transportcourse.grading.limits import Limits
from transportcourse.grading.reading.layout import lay_out
from transportcourse.grading.reading.notebooks import read_notebook
from transportcourse.grading.reading.statements import bound_names, split_statements

SOLUTIONS = [toy.SOLVED[name] for name in toy.FULL]


def layout(data, file="lab.ipynb"):
    return lay_out(read_notebook(file, data, Limits()), toy.LAB)


def to_run(found):
    return [code.source for code in found.code if not code.provided]


def stripped(content):
    return [{k: v for k, v in c.items() if k not in ("id", "metadata")} for c in content.values()]


def inserted(content, after, *new):
    position = list(content).index(after) + 1
    return [*stripped(content)[:position], *new, *stripped(content)[position:]]


def exported(how):
    document = nbformat.reads(notebook().decode(), 4)
    if how == "nbconvert":
        return PythonExporter().from_notebook_node(document)[0]
    return jupytext.writes(document, "py:percent")


@pytest.mark.parametrize("content", [cells(), stripped(cells()), stripped(cells())[::-1]])
def test_only_the_students_code_is_run_and_the_answers_are_found(content):
    found = layout(notebook(content))
    assert sorted(to_run(found)) == SOLUTIONS
    assert found.answers == ANSWERS


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize("how", ["nbconvert", "percent"])
def test_a_script_is_read_as_its_notebook(how, newline):
    found = layout(exported(how).replace("\n", newline).encode(), "lab.py")
    assert [source for source in to_run(found) if "def " in source] == SOLUTIONS
    assert found.answers == ANSWERS


def test_colabs_script():
    text = f'import numpy\n\n{SOLUTIONS[0]}\n\n"""What?\n\n**Answer Q1.** Twice.\n"""\n\nx = 1\n'
    assert layout(text.encode(), "lab.py").answers["Q1"] == "Twice."


def test_doubled_cells_and_a_leftover_stub():
    found = layout(notebook([*cells().values(), *cells().values(), *cells({}).values()]))
    assert to_run(found) == 2 * SOLUTIONS
    assert found.answers == ANSWERS


def test_the_untouched_handout_has_no_answers():
    assert layout(notebook(cells({}))).answers == {"Q1": "", "Q2": ""}


@pytest.mark.parametrize(
    "content",
    [
        inserted(cells({}), "answer-1", cell("Mine.", "markdown")),
        inserted(cells({}), "ask-1", cell("Mine.", "markdown")),
        stripped(cells({"answer-1": "Mine."})),
        cells({"answer-1": "Mine."}),
        cells({}) | {"answer-1": cell("**Answer Q1.** Mine.", "code")},
        cells({}) | {"answer-1": cell("Mine.", "raw")},
    ],
    ids=["below", "above", "no-marker-no-id", "no-marker", "code", "raw"],
)
def test_an_answer_in_an_odd_place(content):
    assert layout(notebook(content)).answers == {"Q1": "Mine.", "Q2": ""}


def test_prose_far_from_any_question_is_no_answer_but_is_pointed_out():
    name, essay = cell("Name: sample-01", "markdown"), cell("My answers. " * 20, "markdown")
    found = layout(notebook([name, *cells({}).values(), essay]))
    assert found.answers == {"Q1": "", "Q2": ""} and found.unplaced == [15]


def test_only_real_pictures_are_kept_for_their_question():
    svg = {"output_type": "display_data", "data": {"image/svg+xml": "<svg onload='x()'/>"}}
    own = cell("plt.plot([1])", outputs=[toy.picture(), svg, toy.picture(b"<script>"), None])
    found = layout(notebook(inserted(cells(), "ask-2", own)))
    assert [(c.question, c.saved.images) for c in found.code if c.saved.images] == [
        ("Q2", [toy.PNG])
    ]


@pytest.mark.parametrize(
    "statements",
    [
        ["a = 1; b = 2", "@cache\ndef f():\n    '''\ntext\n'''", "x = (1\n% 2)"],
        ["!pip install x", "if a:\n    %time b\nelse:\n    c", "y = !ls"],
        [
            "def f(:\n    return 1",
            "@cache\ndef g():\n    '''\ntext\n'''",
            "try:\n    a\nexcept:\n    b",
        ],
        ["%%time\na = 1\nb = 2"],
    ],
)
def test_statements(statements):
    assert [s.source for s in split_statements("\n".join(statements))] == statements


def test_bound_names():
    source = "import a.b\nc, d = [e for e in f]\ndef g(h):\n    i = 1\nfor j in k:\n    %time m"
    assert bound_names(source) == {"a", "c", "d", "g", "j"}
