"""What `make lab` starts, in a real browser. It works on copies, since JupyterLab saves."""

import os
import re
import shutil
import sys

import jupytext
import nbformat
import pytest
from playwright.sync_api import expect

from tests.browser import jupyterlab
from tests.browser.jupyterlab import NOTEBOOK, PATIENCE, opened
from tests.support import ROOT

pytestmark = pytest.mark.xdist_group("jupyterlab")  # one process makes the fixtures


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("course")
    shutil.copytree(ROOT / "docs", folder / "docs")
    shutil.copy(ROOT / "chapters" / "index.md", folder)
    shutil.copytree(ROOT / "notebooks", folder / "notebooks")
    (folder / "labs").mkdir()
    return folder


@pytest.fixture(scope="module")
def server(folder, tmp_path_factory):
    scratch = tmp_path_factory.mktemp("jupyter")
    environment = os.environ | {"JUPYTER_CONFIG_DIR": str(scratch / "config")}
    command = [sys.executable, ROOT / "tools" / "lab.py"]
    with jupyterlab.serve(command, folder, scratch, environment) as server:
        yield server


@pytest.mark.smoke
def test_a_lab_runs_and_its_slider_changes_the_plot(chromium, server, folder):
    checks = jupyterlab.write_worked_lab(folder / "lab.ipynb")
    with opened(chromium, server, "lab.ipynb") as page:
        jupyterlab.assert_lab_works(page, checks)
        assert "Run" in jupyterlab.menus(page)
        assert "Nbgrader" not in jupyterlab.menus(page)


@pytest.fixture(scope="module")
def half_done(chromium, server, folder):
    """A lab that was run and saved with one exercise unstarted, one wrong and one unreadable."""
    path = folder / "labs" / "half.ipynb"
    jupyterlab.write_worked_lab(
        path,
        with_inflow="def with_inflow(u0, g, a, t, x):\n    raise NotImplementedError()",
        duhamel="def duhamel(u0, f, a, t, x):\n    return u0(x)",
        foot="def foot(a, t, x)\n    return x",
    )
    with opened(chromium, server, "labs/half.ipynb") as page:
        jupyterlab.run_all(page)
        page.evaluate("jupyterapp.shell.currentWidget.context.save()")
        page.evaluate("jupyterapp.shell.currentWidget.sessionContext.shutdown()")
    return nbformat.read(path, as_version=4)


def without_kernel(page):
    page.evaluate("jupyterapp.shell.currentWidget.sessionContext.shutdown()")


def test_run_all_reaches_the_end_of_an_unfinished_lab(half_done):
    shown = {cell.id: str(cell.get("outputs")) for cell in half_done.cells}
    assert "waits for your with_inflow" in shown["experiment-Q2"]
    assert "the library stands in" in shown["experiment-Q3"]
    assert "Exercises: 1 of 6 points" in shown["summary"] and "unanswered" in shown["summary"]


def test_a_saved_lab_plays_with_no_kernel(chromium, server, half_done):
    with opened(chromium, server, "labs/half.ipynb") as page:
        without_kernel(page)
        jupyterlab.assert_experiment_plays(page)
        expect(page.get_by_text("Error displaying widget")).to_have_count(0)


def test_an_untrusted_lab_shows_pictures_of_its_experiments(chromium, server, folder, half_done):
    foreign = nbformat.from_dict(half_done | {"metadata": half_done.metadata | {"from": "afar"}})
    nbformat.write(foreign, folder / "labs" / "foreign.ipynb")  # its signature is unknown here
    with opened(chromium, server, "labs/foreign.ipynb") as page:
        without_kernel(page)
        jupyterlab.scroll_to(page, "# Experiment for Q1")
        picture = page.locator(f"{NOTEBOOK} .jp-OutputArea img").first
        expect(picture).to_be_visible(timeout=PATIENCE)
        assert picture.evaluate("image => image.naturalWidth") > 500
        assert page.locator(".tl-player[data-state]").count() == 0


def test_a_lab_links_to_the_section_that_it_needs(chromium, server, folder):
    jupyterlab.write_worked_lab(folder / "labs" / "links.ipynb")
    with opened(chromium, server, "labs/links.ipynb") as page:
        page.get_by_role("link", name="Chapter 2: Duhamel").click()
        page.wait_for_function(
            "jupyterapp.shell.currentWidget?.context?.path === 'notebooks/02-characteristics.ipynb'"
        )
        heading = page.locator(f"{NOTEBOOK} h2", has_text="Duhamel")
        expect(heading).to_be_in_viewport(timeout=PATIENCE)


def test_a_chapter_runs_and_keeps_its_solutions_folded(chromium, server):
    with opened(chromium, server, "notebooks/06-stability.ipynb") as page:
        outputs = jupyterlab.run_all(page)
        assert [
            o for o in outputs if o["output_type"] == "error" or o.get("name") == "stderr"
        ] == []
        jupyterlab.assert_slider_redraws(page)
        expect(page.locator(NOTEBOOK)).to_contain_text(re.compile(r"a difference of [\d.]+"))
        jupyterlab.scroll_to(page, "<b>Solution</b>")
        solution = page.locator(f"{NOTEBOOK} details").locator("visible=true").first
        expect(solution.locator("> p").first).to_be_hidden()
        solution.locator("summary").click()
        expect(solution.locator("> p").first).to_be_visible()


def test_a_chapters_source_still_opens_as_a_notebook(chromium, server):
    with opened(chromium, server, "index.md") as page:
        assert "error" not in [output["output_type"] for output in jupyterlab.run_all(page)]


def test_the_manual_is_readable_and_saving_does_not_change_it(chromium, server, folder):
    before = (folder / "docs" / "teaching.md").read_bytes()
    with opened(chromium, server, "docs/teaching.md", kernel=False) as page:
        page.locator(".jp-Dialog button.jp-mod-reject").click()  # "No Kernel"
        page.locator(f"{NOTEBOOK} h1", has_text="Teaching the course").wait_for()
        page.evaluate("jupyterapp.shell.currentWidget.context.save()")
    assert (folder / "docs" / "teaching.md").read_bytes() == before


def test_every_markdown_file_can_be_opened():
    for path in [ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("chapters/*.md")]:
        form, _ = jupytext.formats.guess_format(path.read_text(encoding="utf-8"), ".md")
        assert form != "pandoc", f"{path} needs a jupytext header, or a space before each :::"
