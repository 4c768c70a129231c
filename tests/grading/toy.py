"""A made-up lab and made-up submissions, so that these tests give no course solution away."""

import base64
import csv
import io
import json
import zipfile
from pathlib import Path
from unittest import mock

from transportcourse.authoring import Case, Exercise
from transportcourse.authoring.recording import record_cases
from transportcourse.grading import cli
from transportcourse.grading.commands import grade as command
from transportcourse.grading.intake import selection
from transportlib.exercises.catalogue import Cell, Lab, Question, RubricItem, fingerprint
from transportlib.exercises.recorded import RecordedExercise

PNG = base64.b64decode(
    "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg=="
)
NAME = "98-toy"
RUBRIC = "One point for the word *twice*."
ITEMS = RubricItem("a", "the word *twice*", 1.5), RubricItem("b", "the formula $2x$", 0.5)


def stub(number, name):
    return f"# Exercise {number}: {name}\ndef {name}(x):\n    raise NotImplementedError()"


def solution(number, name, body):
    return f"# Exercise {number}: {name}\ndef {name}(x):\n    {body}"


HANDOUT = {  # id: role, subject, source
    "title": ("text", "", "# A toy lab\n\nDouble, square and quadruple."),
    "setup": ("setup", "", "import numpy as np\nimport matplotlib.pyplot as plt"),
    "double": ("exercise", "double", stub(1, "double")),
    "check": ("check", "double", f'check("{NAME}", "double")'),
    "demo": ("demo", "", "two = 2\nplt.plot([1, two]);"),
    "square": ("exercise", "square", stub(2, "square")),
    "quadruple": ("exercise", "quadruple", stub(3, "quadruple")),
    "ask-1": ("text", "", "What does `double` do?"),
    "try-1": ("experiment", "Q1", "# Experiment for Q1: look\nplt.plot(double(np.arange(3)));"),
    "answer-1": ("answer", "Q1", "**Answer Q1.**\n\nYOUR ANSWER HERE"),
    "ask-2": ("text", "", "And `square`?"),
    "answer-2": ("answer", "Q2", "**Answer Q2.**\n\nYOUR ANSWER HERE"),
    "end": ("text", "", "Hand it in."),
}
SOLVED = {
    "double": solution(1, "double", "return 2 * np.asarray(x)"),
    "square": solution(2, "square", "return x * x"),
    "quadruple": solution(3, "quadruple", "return double(double(x))"),
    "answer-1": "**Answer Q1.**\n\nIt gives $2x$.\n\nThat is größer.",
    "answer-2": "**Answer Q2.** It squares.",
}
ANSWERS = {"Q1": "It gives $2x$.\n\nThat is größer.", "Q2": "It squares."}
FULL = {"double": 1, "square": 2, "quadruple": 4}


def recorded(name, points, model):
    exercise = Exercise(name, lambda rng: [Case(x=rng.normal(size=size)) for size in (2, 3, 5)])
    return RecordedExercise(name, points, record_cases(exercise, model, 0))


LAB = Lab(
    NAME,
    "A toy lab",
    (
        recorded("double", 1, lambda x: x + x),
        recorded("square", 2, lambda x: x**2),
        recorded("quadruple", 4, lambda x: 4 * x),
    ),
    (
        Question("Q1", "Doubling", "What?", 2, RUBRIC, ITEMS),
        Question("Q2", "Squaring", "And?", 1, RUBRIC),
    ),
    tuple(Cell(id, role, about, fingerprint(text)) for id, (role, about, text) in HANDOUT.items()),
    HANDOUT["setup"][2],
)
OTHER = Lab("99-other", "Another", (recorded("cube", 1, lambda x: x**3),), (), (), "")
LABS = {lab.name: lab for lab in (LAB, OTHER)}


def cell(source, kind="code", **fields):
    code = {"outputs": [], "execution_count": None} if kind == "code" else {}
    return {"cell_type": kind, "metadata": {}, "source": source, **code, **fields}


def cells(changes=SOLVED):
    """The handout's cells, by id, with some sources changed."""
    kinds = {"text": "markdown", "answer": "markdown"}
    return {
        id: cell(changes.get(id, source), kinds.get(role, "code"), id=id)
        for id, (role, _, source) in HANDOUT.items()
    }


def notebook(content=None, **changes):
    """A solved notebook as bytes, or one of the given cells."""
    content = cells(SOLVED | changes) if content is None else content
    content = list(content.values()) if isinstance(content, dict) else content
    document = {"cells": content, "metadata": {}, "nbformat": 4, "nbformat_minor": 5}
    return json.dumps(document, ensure_ascii=False, indent=1).encode()


def picture(image=PNG):
    data = {"image/png": base64.b64encode(image).decode(), "text/plain": "<Figure>"}
    return {"output_type": "display_data", "data": data, "metadata": {}}


def zipped(files, method=zipfile.ZIP_DEFLATED):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def write(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    return folder


def rows(path, delimiter=",", encoding="utf-8-sig"):
    with Path(path).open(newline="", encoding=encoding) as file:
        return list(csv.DictReader(file, delimiter=delimiter))


def main(*arguments):
    """The command, knowing the toy labs in place of the course's."""
    labs = {"lab_names": lambda: list(LABS), "load_lab": LABS.__getitem__}
    with mock.patch.multiple(command, **labs), mock.patch.multiple(selection, **labs):
        return cli.main([str(argument) for argument in arguments])
