"""No order of runs, resubmissions and edits loses a mark or brings back an older one."""

import random

import pytest

from tests.grading.classroom import HALVING, moodle, work
from transportcourse.grading.marks.merging import merge_from

STUDENTS = (1, 2)


class Term:
    """What should be so, kept in dictionaries, beside the real folder. The subject is Q1."""

    def __init__(self, room, rng):
        self.room, self.rng, self.steps = room, rng, 0
        self.downloads = []
        self.attempts = {id: [] for id in STUDENTS}  # (text, halves), in order of first arrival
        self.marks = {}  # (id, text, halves): the values in force; two are a conflict
        self.item = 1.5  # the value of the rubric's item "a"
        self.run(dict.fromkeys(STUDENTS, ("A.", False)))
        self.tutor = room.tutor()

    def run(self, download, *options):
        files = {
            moodle(id): work(text, **{"double": HALVING} if halves else {})
            for id, (text, halves) in download.items()
        }
        assert self.room.grade(files, "--seed", 1, *options) in (0, 1)
        self.downloads.append(download)
        for id, attempt in download.items():
            self.attempts[id] += [attempt] * (attempt not in self.attempts[id])
        assert self.room.grades("Q1") == {
            str(id): "pending" if (points := self.expected(id)) is None else f"{points:g}"
            for id in STUDENTS
        }

    def place(self, id):
        return id, *self.attempts[id][-1]

    def expected(self, id):
        values = {self.item if v == "a" else v for v in self.marks.get(self.place(id), ())}
        return round(values.pop(), 4) if len(values) == 1 else None

    def fresh_value(self):
        """Each differs from all before it, so that an older one is seen if it comes back."""
        return self.steps / 100

    def resubmit(self):
        attempt = self.rng.choice(["A.", "B.", "C."]), self.rng.random() < 0.3
        self.run({self.rng.choice(STUDENTS): attempt})

    def run_an_old_download(self):
        self.run(self.rng.choice(self.downloads), "--seed", self.rng.choice([1, 2]))

    def mark_in_the_browser(self):
        id = self.rng.choice(STUDENTS)
        if self.rng.random() < 0.3:
            self.tutor.mark(id, "Q1", item="a")
            self.marks[self.place(id)] = {"a"}
        else:
            self.tutor.mark(id, "Q1", self.fresh_value())
            self.marks[self.place(id)] = {self.fresh_value()}

    def revalue_the_item(self):
        self.item = 1 + self.fresh_value()
        self.tutor.revalue("Q1", "a", self.item)

    def mark_in_a_fresh_sheet(self):
        id = self.rng.choice(STUDENTS)
        if len(self.marks.get(self.place(id), ())) < 2:
            self.delete_the_sheet()
            self.room.type(id, "Q1", mark=self.fresh_value())
            self.marks[self.place(id)] = {self.fresh_value()}
            self.tutor.open("/")

    def mark_in_a_sheet_that_was_left_open(self):
        id = self.rng.choice(STUDENTS)
        self.delete_the_sheet()
        left_open = (self.room.out / "marks.csv").read_bytes()
        self.tutor.mark(id, "Q1", self.fresh_value())
        self.marks[self.place(id)] = {self.fresh_value()}
        self.run(self.downloads[0])
        (self.room.out / "marks.csv").write_bytes(left_open)
        if self.rng.random() < 0.5:
            self.room.type(id, "Q1", mark=1 + self.fresh_value())
            self.marks[self.place(id)].add(1 + self.fresh_value())
        self.tutor.open("/")

    def delete_the_sheet(self):
        (self.room.out / "marks.csv").unlink()
        self.run(self.downloads[0])

    def edit_another_question_in_the_sheet(self):
        self.room.type(self.rng.choice(STUDENTS), "Q2", mark=self.fresh_value())

    def restart(self):
        self.tutor = self.room.tutor()

    def work_apart_and_merge(self):
        other, (ours, theirs) = (
            self.room.copy(f"copy-{self.steps}"),
            self.rng.choices(STUDENTS, k=2),
        )
        self.tutor.mark(ours, "Q1", self.fresh_value())
        other.tutor("second tutor").mark(theirs, "Q1", 1 + self.fresh_value())
        self.marks[self.place(theirs)] = set()
        self.marks[self.place(ours)] = {self.fresh_value()}
        self.marks[self.place(theirs)].add(1 + self.fresh_value())
        self.merge_an_old_copy(other.out)

    def merge_an_old_copy(self, path=None):
        for copy in [path] if path else sorted(self.room.path.glob("copy-*/out"))[:1]:
            merge_from(self.room.state().book, copy)

    def step(self):
        self.steps += 1
        action = self.rng.choice(ACTIONS)
        action(self)
        self.tutor.book.refresh()
        for book in self.room.book(), self.tutor.book:
            for id, result in zip(STUDENTS, book.results, strict=True):
                text, halves = self.attempts[id][-1]
                assert (result.record.answers["Q1"].text, result.auto) == (text, 7 - 5 * halves)
                assert len(result.attempts) == len(self.attempts[id])
                assert result.marks["Q1"].points == self.expected(id), action.__name__
                in_conflict = len(self.marks.get(self.place(id), ())) > 1
                assert bool(result.marks["Q1"].doubt) == in_conflict


ACTIONS = [
    Term.resubmit,
    Term.resubmit,
    Term.run_an_old_download,
    Term.mark_in_the_browser,
    Term.mark_in_the_browser,
    Term.revalue_the_item,
    Term.mark_in_a_fresh_sheet,
    Term.mark_in_a_sheet_that_was_left_open,
    Term.delete_the_sheet,
    Term.edit_another_question_in_the_sheet,
    Term.restart,
    Term.work_apart_and_merge,
    Term.merge_an_old_copy,
]


@pytest.mark.parametrize("seed", range(4))
def test_any_order(room, seed):
    term = Term(room, random.Random(seed))
    for _ in range(30):
        term.step()
