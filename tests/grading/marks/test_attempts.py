"""The later file stands, every attempt is kept, and a mark lasts as long as what it was for."""

import base64
import shutil
from pathlib import Path

import pytest

from tests.grading import toy
from tests.grading.classroom import HALVING, moodle, work
from transportcourse.grading import batch
from transportcourse.grading.running.kernel import Overloaded

AMBIGUOUS = {moodle(5, "a.ipynb"): work(double=HALVING), moodle(5, "b.ipynb"): work("Better.")}


def with_plot(extra=b""):
    cells = toy.cells()
    cells["try-1"]["outputs"] = [toy.picture(toy.PNG + extra)]
    return toy.notebook(cells)


def pasted(extra):
    return work(f"See ![](data:image/png;base64,{base64.b64encode(toy.PNG + extra).decode()})")


@pytest.mark.parametrize("order", [(0, 1, 0), (1, 0), (0, 1, 0, 1, 0)])
def test_a_file_taken_out_of_an_ambiguous_submission_stands(room, order):
    runs = AMBIGUOUS, {"5.ipynb": work("Better.")}
    for number in order:
        assert room.grade(runs[number]) == 0
    assert room.grades("auto") == {"5": "7"} and room.grades("name") == {"5": "Sample F"}


def test_an_old_download_graded_again_does_not_undo_a_resubmission(room, capsys):
    first = {moodle(1): work(double=HALVING)}
    room.grade(first)
    room.grade({moodle(1): work()})
    for options in [], ["--seed", 9]:
        room.grade(first, *options)
        assert room.grades("auto") == {"1": "7"}
        assert "kept as an earlier attempt" in capsys.readouterr().out
    attempts = room.result(1).attempts
    assert [attempt.points for attempt in attempts] == [2, 7]
    kept = [room.book().folder.kept(attempt.files[0]).read_bytes() for attempt in attempts]
    assert kept == [work(double=HALVING), work()]


def test_the_platforms_date_decides_whatever_the_order_of_runs(room):
    def blackboard(day, content):
        stem = f"Lab_sample_attempt_2026-10-{day}-14-03-11"
        return {f"{stem}_l.ipynb": content, f"{stem}.txt": b"Name: Sample A (sample)\n"}

    room.grade(blackboard(21, work()))
    room.grade(blackboard(20, work(double=HALVING)))
    [result] = room.book().results
    assert result.auto == 7 and len(result.attempts) == 2


def test_a_broken_resubmission_is_pointed_out_and_the_tutor_can_go_back(room, capsys):
    room.grade({moodle(1): work()})
    room.tutor().mark(1, "Q1", 2)
    room.grade({moodle(1): b'{"cells": ['})
    assert room.grades("total") == {"1": ""}
    assert "An earlier attempt has 7 for code" in capsys.readouterr().out
    room.tutor().choose(1, 1)
    room.grade({moodle(1): b'{"cells": ['})
    assert room.grades("total") == {"1": "9"}
    room.grade({moodle(1): work("Third.")})  # a choice does not hold against later work
    assert room.grades("total") == {"1": "7"}
    assert "since a tutor chose the file" in capsys.readouterr().out


def test_a_regrade_that_cannot_finish_keeps_the_result_and_is_tried_again(room, monkeypatch):
    def too_busy(*_):
        raise Overloaded

    room.grade({moodle(1): work()}, "--seed", 1)
    with monkeypatch.context() as patch:
        patch.setattr(batch, "examine", too_busy)
        room.grade({moodle(1): work()}, "--seed", 2)
    assert room.result(1).auto == 7 and "too busy" in room.result(1).record.alerts[0]
    room.grade({moodle(1): work()})
    assert (room.result(1).record.seed, room.result(1).record.alerts) == (2, [])


def test_another_student_under_the_same_number_is_refused(room, capsys):
    room.grade({moodle(1): work()})
    assert room.grade({"Other Z_1_assignsubmission_file/lab.ipynb": work("Else.")}) == 2
    assert "The id 1 is Sample B" in capsys.readouterr().err
    assert len(room.result(1).attempts) == 1


def test_names_revealed_after_blind_marking_keep_the_marks(room):
    room.grade({"Participant_1_assignsubmission_file/lab.ipynb": work()})
    room.tutor().mark(1, "Q1", 2)
    room.grade({moodle(1): work()})
    assert (room.grades("name"), room.grades("Q1")) == ({"1": "Sample B"}, {"1": "2"})


LAB, FILE = moodle(1), moodle(1, "Q1-derivation.pdf")


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ({LAB: work()}, {LAB: work("Thrice.")}),
        ({LAB: with_plot()}, {LAB: with_plot(b"other")}),
        ({LAB: pasted(b"one")}, {LAB: pasted(b"two")}),
        ({LAB: work()}, {LAB: work(**{"try-1": "# Experiment for Q1\nplt.plot([3])"})}),
        ({LAB: work()}, {LAB: work(double=HALVING)}),
        ({LAB: work()}, {LAB: work(), FILE: b"%PDF"}),
        ({LAB: work(), FILE: b"%PDF 1"}, {LAB: work(), FILE: b"%PDF 2"}),
        ({LAB: work()}, {LAB: work(**{"ask-1": "What does it do? I think it doubles."})}),
    ],
    ids=["text", "plot", "picture", "code", "redrawn plot", "new file", "file", "other text"],
)
def test_a_change_in_what_the_tutor_saw_makes_that_answer_pending(room, before, after, capsys):
    room.grade(before)
    room.tutor().mark(1, "Q1", 2)
    room.type(1, "Q2", mark="1")
    room.grade(after)
    assert room.points(1) == [None, 1] and room.grades("Q1") == {"1": "pending"}
    assert "The answer to Q1 has changed since it was given 2" in capsys.readouterr().out
    room.tutor().choose(1, 1)
    assert room.points(1) == [2, 1]


@pytest.mark.parametrize(
    "after",
    [
        {LAB: work()},
        {moodle(1, "renamed.ipynb"): work()},
        {LAB: work("Twice. \n")},
        {LAB: work(q2="Changed.")},
        {LAB: work(), moodle(1, "Q2.pdf"): b"%PDF"},
    ],
)
def test_a_mark_outlasts_a_redrawn_plot_and_changes_elsewhere(room, after):
    room.grade({LAB: work()}, "--seed", 1)
    room.tutor().mark(1, "Q1", 2)
    plots = room.result(1).record.answers["Q1"].plots
    room.grade(after, "--seed", 2)
    assert room.result(1).record.answers["Q1"].plots != plots
    assert room.grades("Q1") == {"1": "2"}


def test_an_overruling_lasts_as_long_as_the_code(room, capsys):
    room.grade({LAB: work(double=HALVING)})
    room.tutor().overrule(1, "double", points="0,5", reason="A slip.")
    room.grade({LAB: work("Reworded.", double=HALVING)}, "--seed", 3)
    assert room.grades("double") == {"1": "0.5"}
    room.grade({LAB: work()})
    assert room.grades("double") == {"1": "1"}
    assert "double has changed since it was overruled to 0.5" in capsys.readouterr().out


def test_a_team_is_marked_once_and_each_member_has_a_row(room):
    team = "Lab/Abgaben/Team 7/"
    files = {f"{team}Sample_A_sa_11/l.ipynb": work(), f"{team}Sample_B_sb_12/note.txt": b"See A."}
    room.grade(files)
    [result] = room.book().results
    room.tutor().mark(result.record.id, "Q1", 2)
    room.grade(files)
    assert room.grades("total") == {"11": "9", "12": "9"}


def test_marks_that_format_1_gave_each_member_go_to_the_team(room):
    """Release 1.0 made the folder: both members have 1.5 for Q1, and 1 and 0 for Q2."""
    shutil.copytree(Path(__file__).with_name("format-1-team"), room.out)
    members = ("Sample_A_sa_11", "Sample_B_sb_12")
    files = {f"Lab/Abgaben/Team 7/{member}/l.ipynb": toy.notebook() for member in members}
    assert room.grade(files) == 1
    assert room.grades("Q1") == {"11": "1.5", "12": "1.5"}
    assert room.grades("Q2") == {"11": "pending", "12": "pending"}
    [team] = room.book().results
    room.tutor().mark(team.record.id, "Q2", 1)
    assert room.grade(files) == 0 and room.grades("total") == {"11": "9.5", "12": "9.5"}
