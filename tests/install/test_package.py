"""The package alone, from a wheel and from a git URL, in a clean venv outside the checkout."""

import csv
import json
import shutil
import sys
import zipfile

import pytest

from tests.install.support import make_venv, run
from tests.labs.notebooks import master_notebook
from tests.support import ROOT, require
from tools.find_solutions import leaks
from transportcourse.authoring.master import MASTER, folder_of
from transportlib.exercises.catalogue import lab_names, load_lab

LAB = "02-freiburg-differences"
INSTALL = ("install", "--quiet", "--constraint", ROOT / "constraints.txt")

SOLVE_AND_PLOT = """
import sys
import numpy as np
import transportlib as tl
from transportlib import view

assert tl.__file__.startswith(sys.prefix), tl.__file__
grid, box = tl.Grid(0.0, 1.0, cells=100), tl.box(0.2, 0.4)

def demo(mu=1.0):
    return tl.solve(tl.Advection(1.0), box, grid, t_end=0.3, courant=mu, save_at=[0.1, 0.3])

np.testing.assert_allclose(demo().u, np.roll(box(grid.x), 30), atol=1e-12)  # an exact shift
fig, ax = view.figure()
view.plot_run(demo(), ax=ax)
fig.savefig("run.png")
print(view.player(demo, mu=[0.5, 1.0]).html())
"""


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The working tree as a commit, so that the tests see changes that are not committed yet."""
    require(shutil.which("git"), "git is not installed")
    folder = tmp_path_factory.mktemp("repository")
    git = ("git", f"--git-dir={folder / '.git'}", f"--work-tree={ROOT}")
    author = ("-c", "user.name=test", "-c", "user.email=test@example.invalid")
    run("git", "init", "--quiet", cwd=folder)
    run(*git, "add", "--all", cwd=ROOT)
    run(*git, *author, "commit", "--no-gpg-sign", "--no-verify", "-m", "Snapshot", cwd=ROOT)
    run("git", "checkout", "--", ".", cwd=folder)
    return folder


@pytest.fixture(scope="module")
def wheel(repository, tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    run(sys.executable, "-m", "pip", "wheel", "--no-deps", repository, cwd=folder)
    (wheel,) = folder.glob("*.whl")
    return wheel


@pytest.fixture(scope="module", params=["wheel", "git"])
def address(request, repository, wheel):
    # Older pips refuse a git address that names no host.
    return wheel.as_uri() if request.param == "wheel" else f"git+file://localhost{repository}"


@pytest.fixture(scope="module")
def programs(address, tmp_path_factory):
    programs = make_venv(tmp_path_factory.mktemp("clean") / "venv")
    run(programs / "pip", *INSTALL, f"transport-course @ {address}", cwd=programs)
    return programs


def test_wheel_holds_the_whole_package_and_solutions_in_the_labs_folders_alone(wheel, repository):
    with zipfile.ZipFile(wheel) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    tracked = run("git", "ls-files", "transportlib", "transportcourse", cwd=repository).split()
    assert {name for name in files if ".dist-info/" not in name} == set(tracked)
    assert {line.partition("/lab")[0] for line in leaks(files)} == {"transportcourse"}
    assert leaks({n: text for n, text in files.items() if "transportcourse/labs/" not in n}) == []


def test_library_solves_plots_and_has_the_players_assets(programs, tmp_path):
    player = run(programs / "python", "-c", SOLVE_AND_PLOT, cwd=tmp_path, MPLBACKEND="agg")
    assert (tmp_path / "run.png").read_bytes().startswith(b"\x89PNG")
    for name in ("player.js", "plot.js", "player.css"):
        lines = (ROOT / "transportlib" / "view" / name).read_text(encoding="utf-8").splitlines()
        assert max((line for line in lines if "//" not in line), key=len).strip() in player


def test_checks_pass_the_solutions_and_fail_a_wrong_one(programs, tmp_path):
    cells = master_notebook(LAB).cells
    code = [cell.source for cell in cells if cell.id.startswith(("setup", "exercise-", "check-"))]
    code += [
        "solve_ftfs = solve_ftbs",
        f"try: check({json.dumps(LAB)}, 'solve_ftfs')\nexcept AssertionError as hint: print(hint)",
    ]
    printed = run(programs / "python", "-c", "\n".join(code), cwd=tmp_path, MPLBACKEND="agg")
    assert printed.count(" is right: ") == len(load_lab(LAB).exercises)
    assert "solve_ftfs is not right yet" in printed


def test_every_lab_is_installed(programs, tmp_path):
    code = "from transportlib.exercises.catalogue import *\n"
    code += "for name in lab_names(): print(load_lab(name).name)"
    assert run(programs / "python", "-c", code, cwd=tmp_path).split() == lab_names()


# Last, so that the tests above run without the extra's packages.
def test_transport_grade_grades(programs, address, tmp_path):
    require(shutil.which("bwrap"), "bubblewrap is not installed")
    run(programs / "pip", *INSTALL, f"transport-course[grading] @ {address}", cwd=tmp_path)
    (tmp_path / "class").mkdir()
    shutil.copy(folder_of(LAB) / MASTER, tmp_path / "class/sample-01.ipynb")
    shutil.copy(ROOT / "labs" / f"{LAB}.ipynb", tmp_path / "class/sample-02.ipynb")
    run(programs / "transport-grade", LAB, "class", "--out", "grades", cwd=tmp_path)
    with (tmp_path / "grades" / "grades.csv").open(encoding="utf-8-sig", newline="") as sheet:
        marks = {row["id"]: float(row["auto"]) for row in csv.DictReader(sheet)}
    full = sum(exercise.points for exercise in load_lab(LAB).exercises)
    assert marks == {"sample-01": full, "sample-02": 0}
    for command in ("transport-mark", "transport-term"):
        assert f"usage: {command}" in run(programs / command, "--help", cwd=tmp_path)
    assert "<math" in (tmp_path / "grades/feedback/sample-01.html").read_text(encoding="utf-8")
