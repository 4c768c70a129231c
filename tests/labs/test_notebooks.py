"""The masters, the student notebooks and the outlines, as files."""

import importlib.util
import json
import os
import re
import shutil
import sysconfig

import nbformat
import pytest

from tests.labs.notebooks import master_notebook, student_notebook
from tests.support import ROOT, require
from transportcourse.authoring.master import MASTER, authored_labs, folder_of
from transportlib.exercises import catalogue

LAB = "02-freiburg-differences"
SOLUTION = re.compile(r"BEGIN SOLUTION[^\n]*\n(.*?)\n[^\n]*END SOLUTION", re.DOTALL)
each_lab = pytest.mark.parametrize("lab", catalogue.lab_names())


@pytest.fixture(scope="module")
def make_labs():
    require(importlib.util.find_spec("nbgrader"), "nbgrader is not installed")
    return importlib.import_module("tools.make_labs")


@pytest.fixture
def unattended(monkeypatch):
    monkeypatch.setenv("TRANSPORTLIB_STATIC", "1")
    monkeypatch.delenv("MPLBACKEND", raising=False)
    # nbgrader calls alembic by name, so it needs the environment to be active.
    monkeypatch.setenv("PATH", sysconfig.get_path("scripts"), prepend=os.pathsep)


def test_each_lab_has_a_folder_its_data_and_a_student_notebook():
    assert sorted(p.stem for p in (ROOT / "labs").glob("*.ipynb")) == catalogue.lab_names()
    assert authored_labs() == catalogue.lab_names()


@each_lab
def test_generated_files_are_fresh(lab, make_labs):
    assert make_labs.main(["--check", lab]) == 0


def test_a_changed_master_makes_the_student_notebook_stale(
    make_labs, tmp_path, monkeypatch, capsys
):
    master = master_notebook(LAB)
    master.cells[0].source += " One more sentence."
    nbformat.write(master, tmp_path / MASTER)
    shutil.copy(folder_of(LAB) / "exercises.py", tmp_path)
    monkeypatch.setattr(make_labs, "folder_of", lambda lab: tmp_path)
    assert make_labs.main(["--check", "02"]) == 1
    assert f"{ROOT / 'labs' / LAB}.ipynb is stale" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ("# Exercise 1:", "# Task 1:", "the exercise cells are for"),
        ("**Answer Q2.**", "Answer:", "the answer cells"),
        ("*Marking:*", "Points:", "the questions are"),
        ("(b) 0.25 for", "(b) 0.5 for", "its rubric adds up to 1.25"),
        ("**(c)** At which end", "At which end", "asks for the parts"),
        ("**Prediction Q2.**", "**Prediction Q1.**", "at most one prediction"),
        ("# Experiment for Q1: add", "# Experiment for Q2: add", "must come before"),
        ("lab02.refine(", "steps = lab02.refine(", "binds a name"),
        ("lab02.refine(", "for steps in [1]: lab02.refine(", "binds a name"),
        ("lab02.refine(", "#\n" * 10 + "lab02.refine(", "long cell"),
        ("<!-- END SOLUTION -->", "<!-- END SOLUTION -->\n\n**(d)** More.", "students would get"),
        ("progress(", "print(", "end with progress"),
        ("(2 points)", "(two points)", "needs one heading"),
        ("### END SOLUTION", "", "unclosed solution"),
        (" SOLUTION", "", "need a solution region"),
        (f'check("{LAB}"', 'check("01-characteristics"', "names another lab"),
    ],
)
def test_a_broken_master_is_refused(old, new, complaint, make_labs):
    master = master_notebook(LAB)
    for cell in master.cells:
        cell.source = cell.source.replace(old, new)
    with pytest.raises(make_labs.MasterError, match=complaint):
        make_labs.stamped(LAB, master)


@each_lab
def test_what_students_get_holds_no_solution(lab):
    student = student_notebook(lab)
    handed_out = [cell.source for cell in student.cells]
    handed_out += [q.prompt + q.rubric for q in catalogue.load_lab(lab).questions]
    modules = [catalogue.LABS_FOLDER / f"{lab}.json", *ROOT.glob("transportlib/labtools/*.py")]
    handed_out += [module.read_text(encoding="utf-8") for module in modules]
    text = " ".join(" ".join(handed_out).split())
    solutions = [s for cell in master_notebook(lab).cells for s in SOLUTION.findall(cell.source)]
    assert len(solutions) >= 5
    for solution in solutions:
        assert " ".join(solution.split()) not in text
    assert "SOLUTION" not in text
    for cell in student.cells:
        assert not cell.get("outputs")
        if cell.id.startswith("answer-"):
            assert catalogue.answer_text(cell.source) == ""
        if cell.id.startswith("prediction-"):
            assert catalogue.prediction_text(cell.source) == ""


@each_lab
def test_cells_are_recognised_without_metadata(lab):
    known = catalogue.load_lab(lab)
    assert f"worth {known.points:g} points" in student_notebook(lab).cells[0].source
    by_fingerprint = {cell.fingerprint: cell for cell in known.cells}
    for cell, worked in zip(student_notebook(lab).cells, master_notebook(lab).cells, strict=True):
        found = by_fingerprint[catalogue.fingerprint(cell.source.replace("\n", " \r\n"))]
        assert found.id == cell.id
        if found.role in ("exercise", "experiment", "prediction", "answer"):
            assert catalogue.read_marker(worked.source) == (found.role, found.subject)


@each_lab
def test_notebook_suits_jupyterlab_and_the_book(lab):
    student = student_notebook(lab)
    assert student.metadata["transport_course"] == {
        "lab": lab,
        "format": catalogue.load_lab(lab).format,
    }
    prose = "\n".join(cell.source for cell in student.cells if cell.cell_type == "markdown")
    headings = re.findall(r"^#+ .*", re.sub(r"```.*?```", "", prose, flags=re.DOTALL), re.MULTILINE)
    assert [h for h in headings if h.startswith("# ")] == [f"# {catalogue.load_lab(lab).title}"]
    assert not [h for h in headings if "$" in h], "the book's sidebar shows TeX in headings raw"
    assert not re.findall(r"```\{|:::|\{\w+\}`|\\label|\\eqref", prose), "MyST only"
    code = "\n".join(cell.source for cell in student.cells if cell.cell_type == "code")
    assert re.findall(r".*transportlib\.exercises.*", code) == [
        "from transportlib.exercises import check, progress"
    ]
    assert "view.player(" not in code, "a widget is blank when the notebook is reopened"
    assert not re.findall(r"(?i)\b(the sheet|ripples?|wiggles?)\b", prose)
    assert re.search(r"^## Going further$", prose, re.MULTILINE)
    assert sum(map(int, re.findall(r"\| (\d+) \|$", student.cells[0].source, re.MULTILINE))) == 90


@each_lab
def test_links_lead_to_sections_of_the_book(lab):
    prose = "\n".join(cell.source for cell in student_notebook(lab).cells)
    links = re.findall(r"\]\(\.\./notebooks/([\w-]+)\.ipynb(?:#cell-id=)?([^)]*)\)", prose)
    assert len(links) == prose.count("](../")
    assert sum(bool(label) for _, label in links) >= 3
    for path, label in links:
        chapter = (ROOT / "chapters" / f"{path}.md").read_text(encoding="utf-8")
        assert not label or f"\n({label})=\n" in chapter, f"{path} has no {label}"


@each_lab
def test_the_model_answers_have_the_parts_of_the_rubric(lab):
    answers = {cell.id: cell.source for cell in master_notebook(lab).cells}
    for question in catalogue.load_lab(lab).questions:
        parts = re.findall(r"(?m)^\*\*\((\w)\)\*\*", answers[f"answer-{question.id}"])
        assert parts == [item.id for item in question.items]


@each_lab
def test_master_was_run_and_is_small(lab):
    # nbval passes a notebook that was never run.
    cells = [cell for cell in master_notebook(lab).cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    assert all("is right" in cell.outputs[0].text for cell in cells if cell.id.startswith("check-"))
    assert len(json.dumps([cell.outputs for cell in cells])) < 12_000


@pytest.mark.filterwarnings("ignore")  # nbgrader's own, from SQLAlchemy
def test_stock_nbgrader_grades_a_lab(make_labs, unattended, tmp_path):
    from nbgrader.api import Gradebook
    from nbgrader.converters import Autograde, GenerateAssignment
    from nbgrader.coursedir import CourseDirectory

    course = CourseDirectory(root=str(tmp_path), assignment_id="lab", student_id=".")
    source, submitted = tmp_path / "source" / "lab", tmp_path / "submitted" / "sample-01" / "lab"
    source.mkdir(parents=True)
    submitted.mkdir(parents=True)
    shutil.copy(folder_of(LAB) / MASTER, source / f"{LAB}.ipynb")
    GenerateAssignment(coursedir=course).start()
    released = nbformat.read(tmp_path / "release" / "lab" / f"{LAB}.ipynb", as_version=4)
    work = student_notebook(LAB)
    assert [(c.source, c.metadata.get("nbgrader")) for c in released.cells] == [
        (c.source, c.metadata.get("nbgrader")) for c in work.cells
    ]

    assert [c.metadata.get("tags", [])[:1] for c in released.cells] == [
        c.metadata.get("tags", []) for c in work.cells
    ]

    # One exercise is untouched and one is wrong. Each is worth a point.
    lab = catalogue.load_lab(LAB)
    most = sum(exercise.points for exercise in lab.exercises)
    solved = {cell.id: cell.source for cell in master_notebook(LAB).cells}
    del solved["exercise-largest_time_step"]
    solved["exercise-solve_ftfs"] = "solve_ftfs = solve_ftbs"
    for cell in work.cells:
        cell.source = solved.get(cell.id, cell.source)
    nbformat.write(work, submitted / f"{LAB}.ipynb")
    course.student_id = "sample-01"
    Autograde(coursedir=course).start()
    with Gradebook(f"sqlite:///{tmp_path / 'gradebook.db'}") as gradebook:
        submission = gradebook.find_submission("lab", "sample-01")
        assert submission.code_score == most - 2
        scores = {grade.name: grade.auto_score for grade in submission.notebooks[0].grades}
        assert scores["check-largest_time_step"] == scores["check-solve_ftfs"] == 0
        assert (submission.max_code_score, submission.max_score) == (most, lab.points)

    # In a real kernel a failed check shows a plot and a hint, and no traceback.
    graded = nbformat.read(tmp_path / "autograded/sample-01/lab" / f"{LAB}.ipynb", as_version=4)
    plot, error = next(cell for cell in graded.cells if cell.id == "check-solve_ftfs").outputs
    assert "image/png" in plot.data
    assert error.traceback[0] == "solve_ftfs is not right yet: 0 of 1 point."
    assert len(error.traceback) < 30
    failing = [c.id for c in graded.cells if any("ename" in o for o in c.get("outputs", ()))]
    assert failing == ["check-largest_time_step", "check-solve_ftfs"]
    assert f"Exercises: {most - 2:g} of {most:g} points" in graded.cells[-1].outputs[0].text
