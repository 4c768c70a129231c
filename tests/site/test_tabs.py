"""One tab writes a notebook at a time, and whatever another tab wrote is kept."""

from contextlib import suppress

import pytest
from playwright.sync_api import Error

from tests.site.student import NO_LOCKS_OR_WORKERS

NAME = "04-stability.ipynb"
LAB, COPY = f"labs/{NAME}", f"labs/mine-1-{NAME}"
ANSWER = "answer-Q1"


def opened(tab):
    tab.open(LAB, state=None)
    return tab


@pytest.fixture
def first(writer):
    """A tab with an answer that is not saved yet."""
    opened(writer).stop_autosave()
    writer.type(ANSWER, " One.")
    return writer


def continue_in(tab):
    tab.page.get_by_role("button", name="Continue here").click()
    tab.page.locator(".tl-cover").wait_for(state="detached")


def test_the_work_follows_the_student_through_three_tabs(first):
    second = opened(first.in_new_tab())
    second.shows(ANSWER, "One.")
    second.type(ANSWER, " Two.")
    first.wait_for("paused")
    first.page.keyboard.type("a stray sentence, and dd\n")
    third = opened(first.in_new_tab())
    third.type(ANSWER, " Three.")
    first.profile.set_offline(True)  # the handover needs no network
    continue_in(first)
    third.wait_for("paused")
    second.wait_for("paused")
    first.type(ANSWER, " Four.")
    continue_in(second)
    second.shows(ANSWER, "One. Two. Three. Four.")
    assert second.files_with("cells") == [LAB] and second.files_with("stray") == []


def crash(tab):
    with tab.page.expect_event("crash"), suppress(Error):
        tab.page.goto("chrome://crash")


@pytest.mark.parametrize("end", [lambda tab: tab.page.close(), crash], ids=["closed", "crashed"])
def test_a_paused_tab_goes_on_when_the_writer_ends(first, end):
    second = opened(first.in_new_tab())
    second.type(ANSWER, " Two.")
    second.wait_until_stored("Two.", LAB)
    end(second)
    first.shows(ANSWER, "One. Two.")
    first.page.locator(".tl-cover").wait_for(state="detached")
    first.type(ANSWER, " Three.")
    first.page.keyboard.press("Control+s")
    first.wait_until_stored("One. Two. Three.", LAB)


def test_the_writer_is_the_writer_again_after_a_reload(first):
    second = opened(first.in_new_tab())
    second.type(ANSWER, " Two.")
    second.wait_until_stored("Two.", LAB)
    second.page.reload()
    second.wait_for(None, LAB)
    second.type(ANSWER, " Three.")
    second.wait_until_stored("One. Two. Three.", LAB)
    first.wait_for("paused")
    assert first.files_with("cells") == [LAB]


def test_a_tab_that_sleeps_through_the_handover_keeps_its_edits_as_a_copy(first):
    debugger = first.profile.new_cdp_session(first.page)
    debugger.send("Debugger.enable")
    debugger.send("Debugger.pause")
    second = opened(first.in_new_tab())
    second.type(ANSWER, " Two.")
    second.wait_until_stored("Two.", LAB)
    debugger.send("Debugger.disable")
    second.wait_until_stored(" One.", COPY)
    second.page.get_by_text(f"kept as {COPY}").wait_for()
    continue_in(first)
    first.shows(ANSWER, "Two.")
    assert first.files_with("cells") == [LAB, COPY]


def test_without_locks_the_loser_of_a_conflict_is_kept(writer):
    writer.profile.add_init_script(NO_LOCKS_OR_WORKERS)
    first, second = opened(writer), opened(writer.in_new_tab())
    second.type(ANSWER, " Two.")
    second.wait_until_stored("Two.", LAB)
    first.type(ANSWER, " One.")
    first.wait_until_stored(" One.", LAB)
    assert first.files_with("Two.") == [COPY] and first.page.locator(".jp-Dialog").count() == 0


def test_a_tab_follows_a_renaming_in_another(first):
    second = first.in_new_tab()
    second.browse("labs")
    second.rename(NAME, "ada.ipynb")
    first.wait_for(None, "labs/ada.ipynb")
    first.page.locator(".tl-cover").wait_for(state="detached")
    first.type(ANSWER, " Two.")
    first.page.keyboard.press("Control+s")
    first.wait_until_stored("One. Two.", "labs/ada.ipynb")
    assert first.files_with(" One.") == ["labs/ada.ipynb"]


def test_deleting_in_another_tab_keeps_the_unsaved_work(first):
    second = first.in_new_tab()
    second.browse("labs")
    second.delete(NAME)
    second.wait_until_stored(" One.", f"trash/mine-1-{NAME}")
    first.page.get_by_role("button", name="Open it").click()
    first.wait_for(None, f"trash/mine-1-{NAME}")
    first.shows(ANSWER, "One.")


def test_a_fresh_copy_in_another_tab_is_not_overwritten(first):
    second = opened(first.in_new_tab())
    second.page.get_by_role("button", name="Fresh copy").click()
    second.wait_until_stored(" One.", COPY)
    continue_in(first)
    assert "One." not in first.sources()[ANSWER]
