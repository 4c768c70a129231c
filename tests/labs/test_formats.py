"""Notebooks of an earlier format still run, and are graded as what they are."""

import json

import matplotlib.pyplot as plt
import nbformat
import pytest

from tests.grading.conftest import bubblewrap, grade, sandbox  # noqa: F401 (fixtures)
from tests.support import ROOT
from transportcourse.grading.limits import Limits
from transportcourse.grading.reading.layout import lay_out
from transportcourse.grading.reading.notebooks import read_notebook
from transportcourse.lab_formats import all_formats, matching_formats
from transportlib.exercises import catalogue

FOLDERS = {  # of the handouts, and of the masters
    1: (ROOT / "tests/labs/format1", ROOT / "labs/solutions/format1"),
    catalogue.FORMAT: (ROOT / "labs", ROOT / "labs/solutions"),
}
each_lab = pytest.mark.parametrize("lab", sorted(p.stem for p in FOLDERS[1][0].glob("*.ipynb")))
each_format = pytest.mark.parametrize("format", FOLDERS)


def worked(lab, format):
    """The cells of a handout, solved and answered, as an editor that drops metadata leaves them."""
    handout, master = (nbformat.read(folder / f"{lab}.ipynb", 4) for folder in FOLDERS[format])
    cells = []
    for cell, model in zip(handout.cells, master.cells, strict=True):
        source = model.source if cell.id.startswith("exercise-") else cell.source
        source = source.replace("YOUR ANSWER HERE", f"My {cell.id}.")
        source = source.replace("YOUR PREDICTION HERE", f"My {cell.id}.")
        cells.append({"cell_type": cell.cell_type, "source": source})
    return cells


def saved(cells):
    return json.dumps({"cells": cells, "metadata": {}, "nbformat": 4}).encode()


@each_lab
def test_formats_share_their_exercises_questions_and_points(lab):
    new, old = all_formats(catalogue.load_lab(lab))
    assert (new.format, old.format) == (catalogue.FORMAT, 1)
    assert old.exercises == new.exercises and old.points == new.points == 10
    for before, now in zip(old.questions, new.questions, strict=True):
        assert (before.id, before.points) == (now.id, now.points)
        assert not {item.id for item in before.items} & {item.id for item in now.items}
    handout = nbformat.read(FOLDERS[1][0] / f"{lab}.ipynb", 4)
    assert [c.fingerprint for c in old.cells] == [
        catalogue.fingerprint(cell.source) for cell in handout.cells
    ]
    assert all(any(q.prompt in cell.source for cell in handout.cells) for q in old.questions)


@each_lab
def test_a_notebook_of_format_1_runs_to_its_end(lab, capsys):
    namespace = {"__name__": "__main__"}
    for cell in worked(lab, 1):
        if cell["cell_type"] == "code":
            before, marker, after = cell["source"].partition("\nview.player(")
            exec(before, namespace)
            if marker:
                screen = eval(marker + after, namespace).widget().children[-1]
                assert "tl-player" in screen.outputs[0]["data"]["text/html"]
            plt.close("all")
    assert capsys.readouterr().out.count(" is right: ") == len(catalogue.load_exercises(lab))


@each_lab
@each_format
def test_the_text_alone_tells_the_format_and_no_given_cell_counts_as_changed(lab, format):
    cells = worked(lab, format)
    (known,) = matching_formats(catalogue.load_lab(lab), (c["source"] for c in cells))
    assert known.format == format
    layout = lay_out(read_notebook("work.ipynb", saved(cells), Limits()), known)
    own = [catalogue.read_marker(cell.source) for cell in layout.code if not cell.provided]
    assert own == [("exercise", exercise.name) for exercise in known.exercises]
    assert layout.answers == {q.id: f"My answer-{q.id}." for q in known.questions}
    assert not layout.unplaced


def test_bare_solutions_leave_the_format_open():
    lab = catalogue.load_lab("04-stability")
    sources = [c["source"] for c in worked(lab.name, 1) if c["source"].startswith("# Exercise")]
    assert [one.format for one in matching_formats(lab, sources)] == [catalogue.FORMAT, 1]


@each_format
def test_a_notebook_is_graded_and_its_experiments_are_redrawn(format, grade):  # noqa: F811
    lab = catalogue.load_lab("03-freiburg-upwind")
    record = grade(saved(worked(lab.name, format)), lab=lab)
    assert (record.points, record.lab_format) == (6, format)
    assert record.alerts == record.notes == []
    assert record.answers["Q3"].plots and "0.99" in record.answers["Q4"].printed
    assert record.answers["Q1"].prediction == ("My prediction-Q1." if format > 1 else "")
