"""A notebook from the site is graded like one without the cell that installs the library."""

import json
import shutil

import jupytext
import nbformat
import pytest
from nbconvert import PythonExporter

from tests.grading import toy
from tools.site.standalone import with_install_cell
from transportcourse.grading.limits import Limits
from transportcourse.grading.reading.layout import lay_out
from transportcourse.grading.reading.notebooks import read_notebook


def published(data):
    return with_install_cell(data.decode(), "https://example.invalid/course/").encode()


def as_colabs_script(notebook):
    parts = [c.source if c.cell_type == "code" else f'"""{c.source}"""' for c in notebook.cells]
    return "\n\n".join(["# -*- coding: utf-8 -*-", *parts]) + "\n"


def without_metadata(notebook):
    return toy.notebook([toy.cell(c.source, c.cell_type) for c in notebook.cells]).decode()


FORMS = {
    "lab.ipynb": nbformat.writes,
    "bare.ipynb": without_metadata,
    "nbconvert.py": lambda notebook: PythonExporter().from_notebook_node(notebook)[0],
    "percent.py": lambda notebook: jupytext.writes(notebook, "py:percent").replace("\n", "\r\n"),
    "colab.py": as_colabs_script,
}


def to_run(data, file="lab.ipynb"):
    return lay_out(read_notebook(file, data, Limits()), toy.LAB).run_all


@pytest.mark.parametrize("file", FORMS)
def test_the_same_code_is_run_however_the_notebook_was_saved(file):
    plain, with_cell = (
        to_run(FORMS[file](nbformat.reads(data.decode(), 4)).encode(), file)
        for data in (toy.notebook(), published(toy.notebook()))
    )
    assert [c.source.strip() for c in with_cell] == [c.source.strip() for c in plain] != []


def test_what_a_student_adds_to_the_cell_stays_on_its_line():
    content = json.loads(published(toy.notebook()))
    source = content["cells"][0]["source"]
    source[-1] = "_install_course(\n    'https://example.invalid/moved'\n)\nimport math"
    first = to_run(json.dumps(content).encode())[0]
    assert first.source == "\n" * (len(source) + 2) + "import math"


def test_a_faulty_lab_gets_the_same_record_and_no_second_pass(grade, monkeypatch, tmp_path):
    monkeypatch.delattr("transportcourse.grading.running.examine.Forgiving")
    data = toy.notebook(square=toy.solution(2, "square", "return x"))
    plain = grade(data)
    shutil.rmtree(tmp_path / "out")
    with_cell = grade(published(data))
    assert with_cell.scores["double"].points > with_cell.scores["square"].points == 0
    assert with_cell.notes == with_cell.alerts == []
    for part in ("status", "scores", "answers", "lab_format"):
        assert getattr(with_cell, part) == getattr(plain, part)
