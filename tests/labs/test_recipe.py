"""A lecturer follows the guide in a copy of the course, and a class hands in both editions."""

import os
import re
import shlex
import shutil
import subprocess
import sys

import nbformat
import pytest

from tests.grading.conftest import bubblewrap  # noqa: F401 (a fixture)
from tests.grading.toy import rows
from tests.support import ROOT

LAB, FOLDER = "03-freiburg-upwind", "transportcourse/labs/lab03_freiburg_upwind"
LEFT_OUT = shutil.ignore_patterns(".*", "_build", "build", "dist", "__pycache__", "*.egg-info")
GUIDE = (ROOT / "docs" / "writing-labs.md").read_text(encoding="utf-8")


def blocks(heading):
    section = GUIDE.partition(f"\n## {heading}\n")[2].partition("\n## ")[0]
    return re.findall(r"```\w+\n(.*?)\n```", section, re.DOTALL)


def run(course, command):
    command = command.replace(".venv/bin/pytest", "-m pytest").removeprefix(".venv/bin/python")
    environment = os.environ | {"PYTHONPATH": str(course)}
    done = subprocess.run(
        [sys.executable, *shlex.split(command)],
        cwd=course,
        env=environment,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
    return done.stdout


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    """With the lab frozen as it is, and then given one more exercise."""
    course = tmp_path_factory.mktemp("course")
    shutil.copytree(ROOT, course, ignore=LEFT_OUT, dirs_exist_ok=True)
    run(course, blocks("Formats")[0])
    (course / "class").mkdir()
    shutil.copy(course / FOLDER / "master.ipynb", course / "class" / "before.ipynb")

    task, solution, check, cases, command = blocks("Adding an exercise")
    master, new = nbformat.read(course / FOLDER / "master.ipynb", 4), nbformat.v4
    place = next(k for k, cell in enumerate(master.cells) if "## Going further" in cell.source)
    master.cells[place:place] = [
        new.new_markdown_cell(task),
        *map(new.new_code_cell, (solution, check)),
    ]
    nbformat.write(master, course / FOLDER / "master.ipynb")
    for file, text in ("exercises.py", cases), ("samples.py", blocks("Sample solutions")[0]):
        with (course / FOLDER / file).open("a", encoding="utf-8") as module:
            module.write(f"\n\n{text}\n")
    run(course, command)
    shutil.copy(course / FOLDER / "master.ipynb", course / "class" / "after.ipynb")
    return course


def test_the_labs_tests_pass(course):
    command = re.search(r"`(\.venv/bin/pytest .*?)`", GUIDE)[1]
    assert "variation] PASSED" in run(course, f"{command} -v")
    assert "worth 11 points: 7 for" in (course / "labs" / f"{LAB}.ipynb").read_text("utf-8")


def test_each_student_is_graded_on_their_own_edition(course, bubblewrap):  # noqa: F811
    program = "-c 'import sys; from transportcourse.grading import cli; sys.exit(cli.{}())'"
    run(course, f"{program.format('main')} 03 class --out grades")
    marks = [
        [row[key] for key in ("id", "auto", "max", "variation")]
        for row in rows(course / "grades/grades.csv")
    ]
    assert marks == [["after", "7", "11", "1"], ["before", "6", "10", ""]]
    assert "6 / 10" in (course / "grades/feedback/before.html").read_text("utf-8")

    run(course, f"{program.format('main')} 03 class/before.ipynb --out old")
    assert "variation" not in rows(course / "old/grades.csv")[0]


def test_a_later_edit_moves_no_mark(course, bubblewrap, tmp_path):  # noqa: F811
    copy = shutil.copytree(
        course, tmp_path / "copy", ignore=shutil.ignore_patterns("grades", "old")
    )
    program = "-c 'import sys; from transportcourse.grading import cli; sys.exit(cli.{}())'"

    def edit(path, old, new):
        text = path.read_text("utf-8")
        assert old in text
        path.write_text(text.replace(old, new), "utf-8")

    # The format is not frozen, and its points change after a class is graded.
    run(copy, f"{program.format('main')} 03 class/after.ipynb --out graded")
    edit(copy / FOLDER / "master.ipynb", "variation (1 point)", "variation (3 points)")
    run(copy, "tools/make_labs.py 03")
    book = "from transportcourse.grading.marks.gradebook import Path, read_gradebook"
    opened = f"-c \"{book}; print(read_gradebook(Path('graded')).lab.points)\""
    assert run(copy, opened) == "11.0\n"

    # The format is frozen, and then its solution changes.
    shutil.copy(copy / FOLDER / "master.ipynb", copy / "class" / "after.ipynb")
    run(copy, blocks("Formats")[0])
    edit(copy / FOLDER / "master.ipynb", "return np.abs(u - np", "return 2 * np.abs(u - np")
    run(copy, "tools/make_labs.py 03")
    run(copy, f"{program.format('main')} 03 class/after.ipynb --out graded")
    assert rows(copy / "graded/grades.csv")[0]["variation"] == "3"
