"""Notebooks of an earlier format still run, and are graded as what they are."""

import json
import shutil
from functools import cache

import matplotlib.pyplot as plt
import nbformat
import pytest

from tests.grading.conftest import bubblewrap, grade, sandbox  # noqa: F401 (fixtures)
from tests.labs.notebooks import definitions, handout_of
from transportcourse.authoring.formats import all_formats, master_of, matching_formats
from transportcourse.grading.limits import Limits
from transportcourse.grading.reading.layout import lay_out
from transportcourse.grading.reading.notebooks import read_notebook
from transportlib.exercises import catalogue
from transportlib.exercises.caller import local_call
from transportlib.exercises.judge import judge

FORMATS = {
    (name, one.format): one
    for name in catalogue.lab_names()
    for one in all_formats(catalogue.load_lab(name))
}
each_format = pytest.mark.parametrize(("lab", "format"), FORMATS)


@cache
def notebooks(lab, format):
    master = nbformat.read(master_of(FORMATS[lab, format]), 4)
    return handout_of(master), master


def worked(lab, format, **changes):
    """The cells of a handout, solved and answered, as an editor that drops metadata leaves them."""
    cells = []
    for cell, model in zip(*(notebook.cells for notebook in notebooks(lab, format)), strict=True):
        source = model.source if cell.id.startswith("exercise-") else cell.source
        source = source.replace("YOUR ANSWER HERE", f"My {cell.id}.")
        source = source.replace("YOUR PREDICTION HERE", f"My {cell.id}.")
        old, new = changes.get(cell.id.removeprefix("exercise-"), ("", ""))
        assert old in source
        cells.append({"cell_type": cell.cell_type, "source": source.replace(old, new)})
    return cells


def saved(cells):
    return json.dumps({"cells": cells, "metadata": {}, "nbformat": 4}).encode()


def test_the_released_formats_are_kept():
    released = {(name, 2) for name in catalogue.lab_names()[:10]}
    released |= {(name, 1) for name in catalogue.lab_names()[:8]}
    assert {FORMATS[key].points for key in released} == {10}


@each_format
def test_a_format_has_the_cells_of_its_master_whose_solutions_pass_then_and_now(lab, format):
    known, (handout, master) = FORMATS[lab, format], notebooks(lab, format)
    assert [c.fingerprint for c in known.cells] == [
        catalogue.fingerprint(cell.source) for cell in handout.cells
    ]
    assert all(any(q.prompt in cell.source for cell in handout.cells) for q in known.questions)
    names = [exercise.name for exercise in known.exercises]
    call = local_call(definitions(master))
    now = [one for one in catalogue.load_lab(lab).exercises if one.name in names]
    assert not [one.name for one in (*known.exercises, *now) if judge(one, call).failure]


@pytest.mark.parametrize("lab", [name for name, format in FORMATS if format == 1])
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
    assert capsys.readouterr().out.count(" is right: ") == len(FORMATS[lab, 1].exercises)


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
    assert [one.format for one in matching_formats(lab, sources)] == [*range(lab.format, 0, -1)]


@pytest.mark.parametrize("format", [1, 2, 3])
def test_a_notebook_is_graded_and_its_experiments_are_redrawn(format, grade):  # noqa: F811
    lab = catalogue.load_lab("03-freiburg-upwind")
    record = grade(saved(worked(lab.name, format)), lab=lab)
    assert (record.points, record.lab_format) == (
        sum(e.points for e in FORMATS[lab.name, format].exercises),
        format,
    )
    assert record.alerts == record.notes == []
    assert record.answers["Q3"].plots and "0.99" in record.answers["Q4"].printed
    assert record.answers["Q1"].prediction == ("My prediction-Q1." if format > 1 else "")


# The marks of formats 1 and 2 are those that the release gave.
@pytest.mark.parametrize(
    ("lab", "name", "slip", "marks"),
    [
        (
            "01-characteristics",
            "with_inflow",
            ("0.0 if a > 0 else 1.0", "0.0"),
            {1: 0.75, 2: 0.75, 3: 0},
        ),
        (
            "10-dam-break",
            "solve_water",
            (
                "while True:",
                "for left in range(100, -1, -1):\n        if not left:\n            return u",
            ),
            {2: 1.5, 3: 0.75},
        ),
    ],
)
def test_an_old_notebook_keeps_its_mark_when_the_cases_change(
    lab,
    name,
    slip,
    marks,
    grade,  # noqa: F811
    tmp_path,
):
    for format, points in marks.items():
        shutil.rmtree(tmp_path / "out", ignore_errors=True)
        record = grade(saved(worked(lab, format, **{name: slip})), lab=catalogue.load_lab(lab))
        assert (record.lab_format, record.scores[name].points) == (format, points)
