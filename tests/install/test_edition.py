"""The student edition alone: as Binder reads it, as a reader runs it, and as Pages builds it."""

import re
import shutil
import sys
import tomllib

import pytest

from tests.browser import jupyterlab
from tests.browser.conftest import chromium  # noqa: F401
from tests.install.support import environment, make_venv, run
from tests.support import ROOT, require
from tools.find_solutions import leaks, read_folder
from transportlib.exercises.catalogue import lab_names

REPO2DOCKER = "jupyter-repo2docker==2026.4.0"
SITE = "https://example.invalid/course/"


@pytest.fixture(scope="module")
def edition(tmp_path_factory):
    """A clone of the edition, so that a file which git would not carry is missing here too."""
    require(shutil.which("git") and shutil.which("make"), "git or make is not installed")
    written, clone = tmp_path_factory.mktemp("written"), tmp_path_factory.mktemp("edition")
    run(sys.executable, "-m", "tools.student_edition", written, cwd=ROOT, TRANSPORT_SITE=SITE)
    author = ("-c", "user.name=test", "-c", "user.email=test@example.invalid")
    run("git", "add", "--all", cwd=written)
    run("git", *author, "commit", "--no-gpg-sign", "--no-verify", "-m", "Publish", cwd=written)
    run("git", "clone", "--quiet", written, clone, cwd=written)
    return clone


@pytest.fixture(scope="module")
def programs(edition):
    """The edition's own environment, made from requirements.txt alone."""
    run("make", ".venv/installed", f"PYTHON={sys.executable}", cwd=edition)
    return edition / ".venv" / "bin"


def test_repo2docker_accepts_it(edition, tmp_path):
    programs = make_venv(tmp_path / "venv")
    run(programs / "pip", "install", "--quiet", REPO2DOCKER, cwd=tmp_path)
    recipe = run(programs / "repo2docker", "--no-build", "--no-run", edition, cwd=tmp_path)
    assert "python=3.11" in recipe
    # `-e .` and `-c constraints.txt` need the whole repository to be there first.
    copied = recipe.index(" src/ ${REPO_DIR}/\n")
    assert re.search(r'pip install .*-r "requirements.txt"', recipe).start() > copied
    assert "ARG REPO_DIR=${HOME}" in recipe, "Jupyter would not find .jupyter/"


def test_environment_has_its_own_library_and_no_grader(edition, programs, tmp_path):
    code = "import transportlib; print(transportlib.__file__)"
    assert run(programs / "python", "-c", code, cwd=tmp_path).startswith(str(edition))
    installed = re.findall(r"^[\w.-]+", run(programs / "pip", "list", cwd=tmp_path), re.MULTILINE)
    assert "jupytext" in installed
    assert not {"nbgrader", "transportlib", "flask"} & {name.lower() for name in installed}
    assert list(programs.glob("transport-*")) == []
    code = "from importlib.util import find_spec; print(find_spec('transportcourse'))"
    assert run(programs / "python", "-c", code, cwd=tmp_path).strip() == "None"


def test_lab_and_chapter_run_as_on_binder(chromium, edition, programs, tmp_path):  # noqa: F811
    checks = jupyterlab.write_worked_lab(edition / "worked.ipynb")  # not where the book looks
    binder = environment(HOME=str(edition))
    with jupyterlab.serve([programs / "jupyter-lab"], edition, tmp_path, binder) as server:
        with jupyterlab.opened(chromium, server, "worked.ipynb") as page:
            jupyterlab.assert_lab_works(page, checks)
            assert "Run" in jupyterlab.menus(page)
            assert "Nbgrader" not in jupyterlab.menus(page)
        with jupyterlab.opened(chromium, server, "notebooks/index.ipynb") as page:
            assert "error" not in [output["output_type"] for output in jupyterlab.run_all(page)]
            jupyterlab.assert_slider_redraws(page)
        with jupyterlab.opened(chromium, server, "README.md") as page:  # and asks for no kernel
            page.locator(f"{jupyterlab.NOTEBOOK} h1", has_text="Transport Equation").wait_for()


def test_book_builds_and_leaks_nothing(edition, programs):
    cache = ROOT / "_build" / ".jupyter_cache"
    if cache.is_dir():
        shutil.copytree(cache, edition / "_build" / ".jupyter_cache")
    changes = run("git", "status", "--porcelain", cwd=edition)
    run("make", "book", cwd=edition, TRANSPORT_REPOSITORY="example/course")
    site = read_folder(edition / "_build" / "html")
    for lab in lab_names():
        binder = f"mybinder.org/v2/gh/example/course/HEAD?urlpath=lab%2Ftree%2Flabs%2F{lab}.ipynb"
        assert binder.encode() in site[f"labs/{lab}.html"]
    for page in (f"labs/{lab_names()[0]}.html", "chapters/06-stability.html"):
        colab = r'colab.research.google.com/github/example/course/blob/main/([^"]+)'
        (copy,) = re.findall(colab, site[page].decode())
        assert SITE in (edition / copy).read_text(encoding="utf-8")
    assert leaks(site) == []
    assert run("git", "status", "--porcelain", cwd=edition) == changes, "the build is not ignored"


def test_the_full_repositorys_book_leaks_nothing():
    site = read_folder(ROOT / "_build" / "html")
    require("index.html" in site, "the book is not built: run `make book`")
    assert [name for name in site if "solutions/" in name] == []
    assert leaks(site) == []


# Last, as it adds the extra by which the full repository's requirements.txt differs.
def test_requirements_txt_is_enough_to_collect_the_full_repositorys_tests(programs):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    extra = project["optional-dependencies"]["grading"]
    run(programs / "pip", "install", "--quiet", "-c", "constraints.txt", *extra, cwd=ROOT)
    assert "tests collected" in run(programs / "pytest", "--collect-only", "-q", cwd=ROOT)
