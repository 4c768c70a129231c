"""A student's work outlasts a reload and a new edition, and can be handed in."""

import base64
import csv
import json
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat

from tests.labs.notebooks import master_notebook
from tests.support import require
from tools.site import lite

NAME = "04-stability"
LAB = f"labs/{NAME}.ipynb"
CELL = "exercise-stencil_step"
MINE = "# Exercise 1: stencil_step\nμ = 'my own work'"


def test_work_outlasts_a_reload_and_a_new_edition(student, site, www, tmp_path):
    corrected = nbformat.read(site / "lite/files" / LAB, as_version=4)
    blank = {cell.id: cell.source for cell in corrected.cells}
    student.open(LAB, state="starting")
    student.write({CELL: MINE})
    student.wait_until_saved()
    student.page.reload()
    student.wait_for(None, LAB)
    assert student.sources()[CELL] == MINE

    (www / "another").symlink_to(site)
    student.open(LAB, state=None, course="another")
    assert student.sources() == blank

    (www / "course").unlink()
    shutil.copytree(site, www / "course")
    title = next(cell for cell in corrected.cells if cell.cell_type == "markdown")
    title.source = "# Corrected"
    (tmp_path / "corrected.ipynb").write_text(json.dumps(corrected))
    new = lite.marked(tmp_path / "corrected.ipynb")
    (www / "course/lite/files" / LAB).write_text(new, encoding="utf-8")
    student.open(LAB, state="outdated")
    assert student.sources() == blank | {CELL: MINE}

    student.page.get_by_role("button", name="Fresh copy").click()
    student.page.get_by_role("heading", name="Corrected").wait_for()
    student.wait_for(None, LAB)
    assert student.sources() == blank | {title.id: "# Corrected"}
    student.open(f"labs/mine-1-{NAME}.ipynb", state=None)
    assert student.sources() == blank | {CELL: MINE}

    # Students' work is filed under this name. A later JupyterLite must not look elsewhere.
    stores = student.page.evaluate("indexedDB.databases()")
    assert "JupyterLite Storage - /course/lite/" in [store["name"] for store in stores]


def test_work_that_the_first_release_stored_opens_whole(writer):
    """storage_1.json is that site's database after two attempts, a Fresh copy and an upload."""
    frozen = json.loads(Path(__file__).with_name("storage_1.json").read_bytes())
    writer.page.goto(f"{writer.address}course/lite/jupyter-lite.json")
    writer.page.evaluate(
        """({name, version, stores}) => new Promise((done) => {
          const opening = indexedDB.open(name, version);
          opening.onupgradeneeded = () => {
            for (const [title, items] of Object.entries(stores)) {
              const store = opening.result.createObjectStore(title);
              for (const [key, item] of Object.entries(items)) store.put(item, key);
            }
          };
          opening.onsuccess = () => done(opening.result.close());
        })""",
        frozen,
    )
    for path, file in frozen["stores"]["files"].items():
        content = file["content"]
        notebook = json.loads(base64.b64decode(content)) if file["format"] == "base64" else content
        writer.open(path, state=None)
        assert writer.sources() == {cell["id"]: cell["source"] for cell in notebook["cells"]}
    writer.open(LAB, state=None)
    writer.type("answer-Q1", " And a third.")
    writer.wait_until_stored("My second attempt. And a third.", LAB)
    assert writer.files_with("cells") == sorted(frozen["stores"]["files"])


def test_keys_typed_during_a_save_are_saved_too(writer):
    writer.open(LAB, state=None)
    writer.page.evaluate("""() => {
      const {context, model} = jupyterapp.shell.currentWidget;
      const {fileChanged} = jupyterapp.serviceManager.contents;
      fileChanged.connect(function typeOnce() {
        const cell = [...model.cells].find(({id}) => id === "answer-Q1").sharedModel;
        if (!cell.source.includes("First.")) return;
        fileChanged.disconnect(typeOnce);
        cell.source += " Second.";
      });
    }""")
    writer.type("answer-Q1", " First.")
    writer.wait_until_stored("First. Second.", LAB)


def test_the_downloaded_lab_is_graded(student, tmp_path):
    require(shutil.which("bwrap"), "bubblewrap is not installed")
    student.open(LAB)
    student.write({cell.id: cell.source for cell in master_notebook(NAME).cells if cell.id == CELL})
    with student.page.expect_download() as download:
        student.page.get_by_role("button", name="Download", exact=True).click()
    assert download.value.suggested_filename == f"{NAME}.ipynb"
    download.value.save_as(tmp_path / "class" / "sample-01.ipynb")
    command = Path(sys.executable).with_name("transport-grade")
    subprocess.run([command, NAME, tmp_path / "class", "--out", tmp_path / "grades"], check=True)
    with (tmp_path / "grades/grades.csv").open(encoding="utf-8-sig") as sheet:
        (row,) = csv.DictReader(sheet)
    assert (row["status"], row["stencil_step"], row["auto"]) == ("graded", "1.5", "1.5")


def test_the_page_says_when_python_cannot_be_downloaded(student):
    student.official = None
    student.open(LAB, state="failed")
    assert "could not be downloaded" in student.page.locator("#tl-status").inner_text()
