"""`check` ends an endless loop. A made-up clock stands in for time, so no test waits."""

import itertools
import sys
import time

import pytest

import transportlib as tl
from tests.labs.made_up import HALVE
from transportlib.exercises import check, notebook, time_limit
from transportlib.exercises.caller import Outcome, Request, local_call
from transportlib.exercises.judge import judge
from transportlib.exercises.plain import Formula


@pytest.fixture
def clocks(monkeypatch):
    """Let the wall clock and the processor's advance by these seconds whenever they are read."""

    def set_rates(wall, processor):
        fake = type("time", (), {"monotonic": itertools.count(0, wall).__next__})
        monkeypatch.setattr(time_limit, "time", fake)
        monkeypatch.setattr(time_limit, "processor_time", itertools.count(0, processor).__next__)

    set_rates(0.1, 0.1)
    return set_rates


def called(source, **arguments):
    namespace = {"__name__": "__main__", "tl": tl, "time": time}
    exec(source, namespace)
    return local_call(namespace)(Request("f", arguments, 5))


ENDLESS = {
    "on one line": "def f():\n while True: pass",
    "for": "def f():\n v = [0]\n for x in v: v.append(x)",
    "except Exception": "def f():\n while True:\n  try: 1 / 0\n  except Exception: pass",
    "bare except": "def f():\n while True:\n  try:\n   while True: pass\n  except: continue",
    "gives up": "def f():\n try:\n  while True: pass\n except BaseException: return 1",
    "generator": "def f():\n return sum(1 for _ in iter(int, 1))",
    "helper": "def g():\n while True: pass\ndef f():\n while True:\n  try: g()\n  except: pass",
    "inside NumPy": "import numpy\nf = lambda: numpy.array(numpy.r_)",
    "vectorized": "import numpy\n@numpy.vectorize\ndef g(x):\n while x: pass\nf = lambda: g([1])",
}


@pytest.mark.parametrize("kind", ENDLESS)
def test_an_endless_loop_is_stopped(clocks, kind):
    before = sys.gettrace(), sys.getprofile()
    assert "stopped after 5 seconds" in called(ENDLESS[kind]).stopped
    assert (sys.gettrace(), sys.getprofile()) == before


def test_the_real_clocks_stop_it_too():
    with time_limit.TimeLimit(0.05) as limit:
        # Not "<string>": Python 3.13 keeps the text of `python -c` under that name.
        exec(compile("while True: pass", "<cell>", "exec"), {})
    assert limit.places == ["<module>, line 1"]


def test_the_place_is_the_students_and_not_that_of_a_given_function(clocks):
    outcome = called("def f(a):\n while a(1) > 0: pass", a=Formula("x", "x"))
    assert outcome.stopped.endswith("here:\n\n    f, line 2")


LONG = "def f():\n for n in range(200):\n  pass\n return n"


def test_time_lost_to_other_programs_does_not_count(clocks):
    clocks(wall=0.1, processor=0.001)  # 80 seconds pass, of which the function gets 0.4
    assert called(LONG).value == 199
    clocks(wall=0.1, processor=0.1)
    assert called(LONG).stopped


def test_a_loop_that_only_waits_is_stopped_in_the_end(clocks):
    clocks(wall=1, processor=0)
    assert called(LONG).stopped


def test_the_time_of_an_import_does_not_count(monkeypatch, tmp_path):
    clock = type("time", (), {"now": 0, "monotonic": lambda: clock.now})
    monkeypatch.setattr(time_limit, "time", clock)
    monkeypatch.setattr(time_limit, "processor_time", clock.monotonic)
    slow = "__import__('sys').modules['transportlib.exercises.time_limit'].time.now += 60"
    (tmp_path / "slow_to_import.py").write_text(slow)
    monkeypatch.syspath_prepend(tmp_path)
    assert called("def f():\n import slow_to_import\n return 1").value == 1
    assert called(f"def f():\n {slow}\n return 1").stopped


@pytest.mark.parametrize(
    ("seconds", "points"),
    [
        ([3, 20, 40, 10, 1], 2),
        ([0.01, 0.01, 6, 0, 0], 0),
        ([6, 0, 0, 0, 0], 0),
        ([4, 60, 60, 0, 0], 0),
    ],
)
def test_calls_that_end_earn_time_for_the_later_ones_up_to_a_limit(seconds, points):
    needed = itertools.chain(seconds, itertools.repeat(0))

    def call(request):
        if (taken := next(needed)) > request.seconds:
            return Outcome(stopped="Too slow.")
        return Outcome(request.arguments["u"] / 2, seconds=taken)

    assert judge(HALVE, call).points == points


def test_the_guard_works_beside_the_limit(clocks):
    assert called("f = lambda: tl.total_variation([1, 2])").library == ("total_variation",)


def test_check_shows_the_line_and_the_input(clocks):
    def pulse(x, left, right):
        while left < right:
            pass

    with pytest.raises(notebook.CheckFailed) as failure:
        check("02-freiburg-differences", "pulse")
    message = str(failure.value)
    assert "0 of 1 point" in message and "pulse(x, left, right)" in message
    assert "\n    pulse, line " in message
    assert ": while left < right:" in message or ": pass" in message
