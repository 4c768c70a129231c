"""Notebooks downloaded from a served site run where the library is missing, as on Colab."""

import csv
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from urllib.parse import urljoin
from urllib.request import ProxyHandler, build_opener

import nbformat
import pytest
from bs4 import BeautifulSoup
from jupyter_client import AsyncKernelManager
from jupyter_client.kernelspec import KernelSpecManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError

from tests.install.support import environment, make_venv, run
from tests.labs.notebooks import master_notebook
from tests.site.student import host
from tests.support import ROOT, require
from transportlib.exercises.catalogue import lab_names, load_lab

LAB = "02-freiburg-differences"
CHAPTERS = ["06-stability", "07-von-neumann", "10-two-dimensions", "14-burgers"]
EVERYTHING = bool(os.environ.get("ALL_CHAPTERS"))
if EVERYTHING:
    CHAPTERS = sorted(path.stem for path in ROOT.glob("chapters/[0-9]*.md"))


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """The address of a site that is being served."""
    require((ROOT / "_build/html/index.html").is_file(), "the book is not built: run `make book`")
    www = tmp_path_factory.mktemp("www")
    with host(www) as server:
        address = f"{server}course"
        command = (sys.executable, "-m", "tools.site", "--out", www / "course")
        run(*command, cwd=ROOT, TRANSPORT_SITE=address)
        yield f"{address}/"


@pytest.fixture(scope="module")
def colab(tmp_path_factory):
    """A Python with Colab's versions."""
    python = os.environ.get("COLAB_PYTHON") or shutil.which("python3.13")
    check = "import sys; sys.exit(sys.version_info[:2] != (3, 13))"
    if not python or subprocess.run([python, "-c", check]).returncode:  # pyenv leaves dead shims
        pytest.skip("Colab has Python 3.13: put python3.13 on the PATH, or set COLAB_PYTHON")
    programs = make_venv(tmp_path_factory.mktemp("colab") / "venv", python)
    pins = Path(__file__).with_name("colab.txt")
    run(programs / "pip", "install", "--quiet", "-r", pins, cwd=programs)
    return programs / "python"


@pytest.fixture
def plain(tmp_path):
    """A Python with a kernel, and not even NumPy."""
    programs = make_venv(tmp_path / "venv")
    run(programs / "pip", "install", "--quiet", "ipykernel", cwd=programs)
    return programs / "python"


def download(site, page):
    """What the page's button gives."""
    fetch = build_opener(ProxyHandler({})).open
    with fetch(address := f"{site}{page}.html") as answer:
        button = BeautifulSoup(answer.read(), "html.parser").find("a", string="Download notebook")
    with fetch(urljoin(address, button["href"])) as answer:
        return nbformat.reads(answer.read().decode(), 4)


def solved(site, lab):
    notebook = download(site, f"labs/{lab}")
    solutions = {cell.id: cell.source for cell in master_notebook(lab).cells}
    for cell in notebook.cells:
        if cell.id.startswith("exercise-"):
            cell.source = solutions[cell.id]
    return notebook


def run_all(notebook, python, folder):
    """Run the notebook in that Python's kernel, and return all outputs. None is a complaint."""
    spec = folder / "kernels" / "reader" / "kernel.json"
    spec.parent.mkdir(parents=True, exist_ok=True)
    command = [str(python), "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    spec.write_text(json.dumps({"argv": command, "display_name": "", "language": "python"}))
    specs = KernelSpecManager(kernel_dirs=[str(folder / "kernels")])
    manager = AsyncKernelManager(kernel_name="reader", kernel_spec_manager=specs)
    settings = environment(TQDM_DISABLE="1", IPYTHONDIR=str(folder / "ipython"))
    client = NotebookClient(notebook, km=manager, timeout=900)
    client.execute(cwd=folder, env=settings, cleanup_kc=True)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert [o for o in outputs if o.output_type == "error" or o.get("name") == "stderr"] == []
    return outputs


def printed(outputs):
    return "".join(output.get("text", "") for output in outputs)


def players(outputs):
    return [o.data for o in outputs if "tl-player" in o.get("data", {}).get("text/html", "")]


def installed(python):
    return set(run(python, "-m", "pip", "list", "--format=freeze", cwd=python.parent).split())


def remove_library(python):
    run(python, "-m", "pip", "uninstall", "--yes", "transport-course", cwd=python.parent)


@pytest.mark.parametrize("lab", lab_names() if EVERYTHING else [LAB])
def test_a_lab_runs_on_colabs_versions_and_changes_none(site, colab, lab, tmp_path):
    remove_library(colab)
    before = installed(colab)
    outputs = run_all(solved(site, lab), colab, tmp_path)
    assert printed(outputs).count(" is right: ") == len(load_lab(lab).exercises)
    assert installed(colab) ^ before == {"transport-course==0"}


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_a_chapter_runs_on_colabs_versions(site, colab, chapter, tmp_path):
    remove_library(colab)
    shown = players(run_all(download(site, f"chapters/{chapter}"), colab, tmp_path))
    assert any('"parameters":[{' in data["text/html"] for data in shown), "no player has controls"
    assert all(data.keys() == {"text/html", "text/plain"} for data in shown)


def test_a_plain_python_gets_all_that_it_needs_and_the_lab_is_graded(site, plain, tmp_path):
    lost = download(site, f"labs/{LAB}")
    lost.cells[0].source = lost.cells[0].source.replace(site, f"{site}moved/")
    with pytest.raises(CellExecutionError, match="404"):
        run_all(lost, plain, tmp_path)

    lab = solved(site, LAB)
    assert players(run_all(lab, plain, tmp_path))
    assert "Done.\nSave the notebook and reload" in printed(lab.cells[0].outputs)
    chapter = download(site, f"chapters/{CHAPTERS[0]}")
    assert players(run_all(chapter, plain, tmp_path))
    assert chapter.cells[0].outputs == []
    code = "from importlib.util import find_spec; print(find_spec('transportcourse'))"
    assert run(plain, "-c", code, cwd=tmp_path).strip() == "None"

    require(shutil.which("bwrap"), "bubblewrap is not installed")
    (tmp_path / "class").mkdir()
    nbformat.write(lab, tmp_path / "class" / "sample-01.ipynb")
    del lab.cells[0]
    nbformat.write(lab, tmp_path / "class" / "sample-02.ipynb")
    run(Path(sys.executable).with_name("transport-grade"), LAB, "class", "--out=out", cwd=tmp_path)
    with (tmp_path / "out" / "grades.csv").open(encoding="utf-8-sig", newline="") as sheet:
        with_cell, without = ({**row, "id": "", "name": ""} for row in csv.DictReader(sheet))
    assert with_cell == without
    assert float(with_cell["auto"]) == sum(exercise.points for exercise in load_lab(LAB).exercises)
