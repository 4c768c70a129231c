"""Whatever replaces a notebook keeps the work in it, and the editor shows the new file."""

import json

import pytest

from tests.labs.notebooks import student_notebook

NAME = "04-stability.ipynb"
LAB, COPY = f"labs/{NAME}", f"labs/mine-1-{NAME}"
ANSWER = "answer-Q1"
HERE, AT_HOME = " Written here.", "Written at home: μ ≤ 1."


def from_home(folder, padding=0):
    notebook = student_notebook(NAME.removesuffix(".ipynb"))
    next(cell for cell in notebook.cells if cell.id == ANSWER).source = AT_HOME
    notebook.metadata.padding = "μ" * padding
    (folder / NAME).write_text(json.dumps(notebook, ensure_ascii=False), encoding="utf-8")
    return folder / NAME


def confirm_by_a_stray_key(student):
    student.page.locator(".jp-Dialog-button:focus").wait_for()
    student.page.keyboard.press("Space")


def upload(student, file):
    student.choose_upload(file)
    confirm_by_a_stray_key(student)


@pytest.fixture
def worked(writer):
    """A student with an answer that is not saved yet."""
    writer.open(LAB, state=None)
    writer.stop_autosave()
    writer.type(ANSWER, HERE)
    return writer


def test_an_upload_over_the_blank_lab_shows_at_once_and_leaves_no_copy(writer, tmp_path):
    writer.open(LAB, state=None)
    writer.page.keyboard.press("Control+s")
    writer.wait_until_stored("cells", LAB)
    upload(writer, from_home(tmp_path))
    writer.shows(ANSWER, AT_HOME)
    assert writer.files_with("cells") == [LAB]


@pytest.mark.parametrize("padding", [0, 1_500_000], ids=["small", "in-chunks"])
def test_an_upload_over_unsaved_work_keeps_it(worked, tmp_path, padding):
    upload(worked, from_home(tmp_path, padding))
    worked.shows(ANSWER, AT_HOME)
    assert worked.files_with(HERE) == [COPY] and worked.files_with("cells") == [LAB, COPY]
    worked.page.get_by_role("button", name="Open it").click()
    worked.wait_for(None, COPY)
    worked.shows(ANSWER, HERE)


def test_an_upload_over_a_closed_notebook_keeps_it(worked, tmp_path):
    worked.page.keyboard.press("Control+s")
    worked.wait_until_saved()
    worked.browse("labs")
    worked.listed(NAME).wait_for()
    upload(worked, from_home(tmp_path))
    worked.wait_until_stored("Written at home", LAB)
    assert worked.files_with(HERE) == [COPY]


def test_an_upload_in_another_tab_shows_in_this_one(worked, tmp_path):
    other = worked.in_new_tab()
    other.browse("labs")
    other.listed(NAME).wait_for()
    upload(other, from_home(tmp_path))
    worked.shows(ANSWER, AT_HOME)
    assert worked.files_with(HERE) == [COPY]


def test_a_damaged_upload_replaces_nothing(worked, tmp_path):
    (tmp_path / NAME).write_bytes(from_home(tmp_path).read_bytes()[:999])
    worked.page.keyboard.press("Control+s")
    upload(worked, tmp_path / NAME)
    worked.page.get_by_text("Nothing was changed").wait_for()
    worked.wait_until_stored(HERE, LAB)


def test_renaming_over_a_notebook_keeps_it(worked):
    worked.rename("05-limiters.ipynb", NAME)
    worked.wait_until_stored(HERE, COPY)


def test_saving_as_another_notebook_keeps_that(worked):
    worked.listed("05-limiters.ipynb").dblclick()
    worked.wait_for(None, "labs/05-limiters.ipynb")
    worked.menu("File", "Save Notebook As…")
    worked.page.locator(".jp-Dialog input").fill(LAB)
    worked.press("Save")
    worked.press("Overwrite")
    worked.wait_until_stored(HERE, f"trash/mine-1-{NAME}")


def test_reloading_from_disk_keeps_the_unsaved_work(worked):
    worked.menu("File", "Reload Notebook from Disk")
    confirm_by_a_stray_key(worked)
    worked.wait_until_stored(HERE, COPY)


def test_reverting_to_a_checkpoint_keeps_the_newer_work(writer):
    """The checkpoint is the blank lab, which JupyterLab made as it opened the file."""
    writer.open(LAB, state=None)
    writer.type(ANSWER, HERE)
    writer.wait_until_stored(HERE, LAB)
    writer.menu("File", "Revert Notebook to Checkpoint…")
    confirm_by_a_stray_key(writer)
    writer.wait_until_stored(HERE, COPY)


def test_a_deleted_folder_goes_to_the_trash_which_can_be_emptied(worked):
    worked.page.keyboard.press("Control+s")
    worked.wait_until_saved()
    worked.page.goto(f"{worked.address}course/lite/lab/index.html")
    worked.delete("labs")
    worked.wait_until_stored(HERE, f"trash/mine-1-{NAME}")
    worked.delete("trash")
    worked.wait_until_stored(HERE)


def test_no_command_clears_all_the_work(writer):
    writer.open(LAB, state=None)
    commands = writer.page.evaluate("jupyterapp.commands.listCommands()")
    assert [name for name in commands if "browser-data" in name] == []
