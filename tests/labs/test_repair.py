"""The search for the line of a mistake, and the ladder on which a student meets it."""

import textwrap
from dataclasses import replace

import pytest

from tests.labs.made_up import BLEND, defined
from transportlib.exercises import check
from transportlib.exercises.caller import local_call
from transportlib.exercises.judge import judge
from transportlib.exercises.repair import report, search

RIGHT = """
def left(u, j):
    return u[j - 1]  # größer

def blend(u, w, n):
    u = np.array(u, dtype=float)
    done = 0
    while done < n:
        new = u.copy()
        for j in range(len(u)):
            new[j] = u[j] - w * (u[j] - left(u, j))
        u = new
        done += 1
    return u
"""


def repaired(*slips):
    source = RIGHT
    for old, new in slips:
        assert old in source
        source = source.replace(old, new)
    namespace = defined(source)
    failure = judge(BLEND, local_call(namespace), seconds=0.2).failure
    before = dict(namespace)
    repair = search.find_repair(BLEND, failure, namespace, ())
    assert namespace == before
    return repair


@pytest.fixture(autouse=True)
def no_hurry(monkeypatch):
    monkeypatch.setattr(search, "SECONDS", 600)


@pytest.mark.parametrize(
    ("old", "new", "line", "reason"),
    [
        ("u[j] - w", "u[j] + w", "u[j] + w", "sign"),
        ("u[j - 1]", "u[j - 2]", "u[j - 2]", "off by one"),
        ("(u[j] - left(u, j))", "u[j] - left(u, j)", "w * u[j] - left", "brackets"),
        ("w * (", "(", "u[j] - (u[j]", "factor with `w`"),
        ("u.copy()", "u", "new = u", ""),
        ("range(len(u))", "range(1, len(u))", "range(1, len(u))", ""),
        (", dtype=float", "", "np.array(u)", "dtype"),
        ("    return u\n", "        return u\n", "return u", "belongs outside"),
        ("done += 1", "done += 0", "done += 0", "number 0"),
    ],
)
def test_one_slip_is_found_in_its_line(old, new, line, reason):
    repair = repaired((old, new))
    (change,) = repair.ways[0]
    said = " ".join(report.report(replace(repair, ways=repair.ways[:1]), True))
    assert repair.is_complete and line in said and reason in said
    mended = defined(RIGHT.replace(old, new) + change.code.edited(change.edit))
    assert judge(BLEND, local_call(mended)).failure is None


def test_each_line_that_can_make_up_for_a_slip_is_named():
    said = " ".join(report.report(repaired(("return u[j - 1]", "return -u[j - 1]")), False))
    assert "any one of these places" in said
    assert "| return -u[j - 1]" in said and "| new[j] = u[j] - w" in said


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        (" - w * (u[j] - left(u, j))", "\n            - w * (u[j] - left(u, j))", "next line"),
        ("w * (u[j] - left(u, j))", "abs(w) * u[j] + np.abs(w) * left(u, j)", "`abs` should not"),
    ],
)
def test_a_broken_line_and_a_slip_made_twice_are_found(old, new, reason):
    assert reason in " ".join(report.report(repaired((old, new)), True))


def test_two_slips_are_found():
    repair = repaired(("u[j] - w", "u[j] + w"), ("range(len(u))", "range(len(u) - 1)"))
    places = " ".join(report.report(repair, False))
    assert "Two changes" in places and "u[j] + w" in places and "len(u) - 1" in places


def test_a_change_that_mends_only_the_ordinary_cases_says_so():
    repair = repaired(("u[j] - w", "u[j] + w"), (", dtype=float", ""))
    assert not repair.is_complete and "every ordinary case" in next(report.report(repair, False))


def test_another_idea_gets_no_line():
    namespace = defined("def blend(u, w, n):\n    return np.sort(u) * w")
    assert (
        search.find_repair(BLEND, judge(BLEND, local_call(namespace)).failure, namespace, ())
        is None
    )


def test_code_that_writes_a_file_is_not_run_again(tmp_path):
    writes = f"open({str(tmp_path / 'log')!r}, 'a').write('x')\n    done = 1"
    assert repaired(("done = 0", writes)) is None
    assert (tmp_path / "log").read_text() == "x"


def test_the_ladder_gives_the_facts_then_the_line_then_the_change():
    source = """
    def ftbs_step(u, mu):
        return [0] + [u[j] - mu[j - 1] * (u[j] - u[j - 1]) for j in range(1, len(u))]
    """
    namespace = defined(textwrap.dedent(source)) | {"check": check}

    def message(hint):
        with pytest.raises(AssertionError) as failure:
            exec(f"check('02-freiburg-differences', 'ftbs_step', hint={hint})", namespace)
        return " ".join(str(failure.value).split())

    facts, line, change = map(message, range(3))
    assert "It is right in 1 of" in facts and "u = np.array([4.0, 2.0, 6.0, 2.0])" in facts
    assert "hint=1" in facts and "mu[j - 1]" not in facts
    assert "if mu[j - 1] stood in the place of mu[j]" in line and "2 | return [0]" in change
    assert "hint=2" in line and "- mu[j] *" not in line
    assert "+ return [0] + [u[j] - mu[j] * (u[j] - u[j - 1])" in change
    with pytest.raises(ValueError, match="hint=1 or hint=2"):
        message("'yes'")
