"""What `make site` writes, and what it refuses."""

import json
import shutil
import zipfile
from urllib.parse import parse_qs, unquote, urlsplit

import pytest
from bs4 import BeautifulSoup, SoupStrainer

from tests.support import ROOT
from tools.find_solutions import leaks, read_folder
from tools.site import packages, pyodide
from tools.site.__main__ import MARK, main
from tools.site.standalone import CELL_ID

LAB = "labs/04-stability.ipynb"
MASTER = ROOT / "transportcourse/labs/lab04_stability/master.ipynb"


def buttons(page):
    links = BeautifulSoup(page.read_bytes(), "html.parser", parse_only=SoupStrainer("a"))
    return {link.text: link["href"] for link in links.select(".tl-button")}


def test_every_notebook_is_there_and_every_button_leads_somewhere(site):
    files = site / "lite" / "files"
    ours = [path for folder in ("labs", "notebooks") for path in ROOT.glob(f"{folder}/*.ipynb")]
    assert read_folder(files).keys() == {path.relative_to(ROOT).as_posix() for path in ours}
    for path in ours:
        copy = json.loads((files / path.relative_to(ROOT)).read_bytes())
        del copy["metadata"]["transport_edition"]
        assert copy["cells"].pop(0)["id"] == CELL_ID
        assert copy == json.loads(path.read_bytes())

    for page in [*site.glob("chapters/*.html"), *site.glob("labs/*.html")]:
        found = buttons(page)
        assert {"Book as PDF", "Notebooks"} <= found.keys(), page
        for address in map(urlsplit, found.values()):
            assert address.netloc or (page.parent / unquote(address.path)).is_file(), page
        if page.stem[0].isdigit():
            folder = "labs" if page.parent.name == "labs" else "notebooks"
            query = parse_qs(urlsplit(found["Run in the browser"]).query)
            assert query == {"path": [f"{folder}/{page.stem}.ipynb"]}
            download = page.parent / found["Download notebook"]
            assert download.read_bytes() == (files / query["path"][0]).read_bytes()


def test_only_the_kernel_and_the_widgets_extend_jupyterlite(site):
    config = json.loads((site / "lite/jupyter-lite.json").read_bytes())["jupyter-config-data"]
    assert {extension["name"] for extension in config["federated_extensions"]} == {
        "@jupyter-widgets/jupyterlab-manager",
        "@jupyterlite/pyodide-kernel-extension",
    }


def test_no_solution_and_no_grader_is_published(site):
    assert leaks(read_folder(site)) == []
    for folder in (site, site / "lite" / "wheels"):
        (wheel,) = folder.glob("transport_course-*.whl")
        names = zipfile.ZipFile(wheel).namelist()
        assert "transportlib/exercises/__init__.py" in names
        assert not any("transportcourse" in name or "entry_points" in name for name in names)


def test_the_first_cell_is_quiet_in_the_browser_and_comes_with_the_download(student):
    student.open(LAB)
    cell = student.sources()[CELL_ID]
    assert student.execute(cell) == "" and student.outside == []
    with student.page.expect_download() as download:
        student.page.get_by_role("button", name="Download", exact=True).click()
    assert "".join(json.loads(download.value.path().read_bytes())["cells"][0]["source"]) == cell


def test_the_search_would_find_a_master_inside_the_wheel(course, tmp_path):
    (course / "transportlib").mkdir()
    shutil.copy(MASTER, course / "transportlib" / "stray.json")
    packages.write_library(course, tmp_path)
    (wheel,) = tmp_path.glob("*.whl")
    found = leaks({"a.whl": wheel.read_bytes()})
    assert "a.whl/transportlib/stray.json holds exercise-stencil_step of 04-stability" in found
    assert "cannot be searched" in leaks({"a.whl": wheel.read_bytes()[:999]})[0]


@pytest.fixture
def course(tmp_path):
    """A course of one lab and one chapter, with a book of one page."""
    folder = tmp_path / "course"
    for name in ("labs", "notebooks", "html"):
        (folder / name).mkdir(parents=True)
    for name in (LAB, "notebooks/06-stability.ipynb", "pyproject.toml"):
        shutil.copy(ROOT / name, folder / name)
    (folder / "html/index.html").write_text(f'<p class="tl-launch" data-notebook="{LAB}"></p>')
    return folder


@pytest.fixture
def refusal(course, tmp_path, capsys):
    """The message of a run that fails. It must leave the last edition as it was."""
    out = tmp_path / "out"
    out.mkdir()
    (out / MARK).touch()
    (out / "index.html").write_text("The last edition")

    def refusal(*options):
        before = read_folder(tmp_path)
        usual = ["--source", course, "--book", course / "html", "--out", out]
        assert main([str(word) for word in (*usual, *options)]) == 1
        assert read_folder(tmp_path) == before
        return capsys.readouterr().err

    return refusal


def test_a_master_or_a_worked_lab_is_refused(course, refusal):
    lab = json.loads((course / LAB).read_bytes())
    lab["cells"][1]["outputs"] = [{"output_type": "stream", "name": "stdout", "text": "right"}]
    for content in (MASTER.read_bytes(), json.dumps(lab).encode()):
        (course / LAB).write_bytes(content)
        assert "04-stability.ipynb holds solutions or outputs" in refusal()


def test_missing_parts_are_named(course, refusal):
    assert "Run `make book`" in refusal("--book", course / "nowhere")
    (course / LAB).rename(course / "labs/renamed.ipynb")
    assert f"The book opens {LAB}, which is not there" in refusal()
    (course / "labs/renamed.ipynb").write_text("{")
    assert "renamed.ipynb is not a notebook" in refusal()
    (course / "labs/renamed.ipynb").unlink()
    assert "Run `make labs`" in refusal()


def test_an_address_that_is_none_is_refused(refusal, monkeypatch):
    monkeypatch.setenv("TRANSPORT_SITE", "OWNER/transport")
    assert "TRANSPORT_SITE must be the https:// address" in refusal()


def test_no_folder_of_the_teachers_is_replaced(course, refusal, tmp_path):
    assert "Name a new or empty folder" in refusal("--out", course / "labs")
    assert "inside the book" in refusal("--out", course / "html" / "site")
    assert "would be lost" in refusal("--pyodide", tmp_path / "out" / "pyodide")


def test_a_wrong_copy_of_pyodide_is_refused(refusal, distribution, tmp_path_factory, monkeypatch):
    copy = tmp_path_factory.mktemp("teacher") / "pyodide"
    monkeypatch.setenv("PYODIDE", str(copy))
    assert f"PYODIDE={copy} is not a folder" in refusal()
    shutil.copytree(distribution, copy)
    (scipy,) = copy.glob("scipy-*")
    scipy.write_bytes(scipy.read_bytes()[:1000])
    assert f"differ from its pyodide-lock.json: {scipy.name}" in refusal()
    scipy.unlink()
    assert f"lacks 1 of the course's packages, such as {scipy.name}" in refusal()
    (copy / pyodide.LOCK).write_text("{}")
    assert "damaged or incomplete" in refusal()
    (copy / pyodide.LOCK).unlink()
    assert "lacks pyodide-lock.json" in refusal()
    loader = copy / "pyodide.mjs"
    loader.write_bytes(loader.read_bytes().replace(pyodide.VERSION.encode(), b"0.29.0"))
    assert f"another version than {pyodide.VERSION}" in refusal()
