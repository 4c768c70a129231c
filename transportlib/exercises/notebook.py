"""`check`: the judge as a student meets it, in a notebook."""

import sys
import textwrap
from types import FrameType
from typing import Any

import numpy as np

from transportlib.exercises.caller import local_call
from transportlib.exercises.catalogue import load_exercises
from transportlib.exercises.judge import Verdict, judge
from transportlib.exercises.time_limit import processor_time

NOTEBOOK_SEED = 0
SECONDS_PER_CALL = 5.0
SLOW = 10.0  # seconds for all the calls of an exercise: what the grading command allows by default


class CheckFailed(AssertionError):
    """An exercise is not solved yet. The message says what to look at."""

    def _render_traceback_(self) -> list[str]:
        # IPython shows these lines in place of a traceback through the judge.
        return str(self).splitlines()


def check(lab: str, exercise: str) -> None:
    """Try the function called `exercise` in your notebook, and say what, if anything, is wrong.

    Raises an AssertionError unless the function earns all its points. Grading makes the same checks
    with other random numbers.
    """
    exercises = {known.name: known for known in load_exercises(lab)}
    if not isinstance(exercise, str):
        raise TypeError(f'Give the name in quotes: check("{lab}", "{next(iter(exercises))}").')
    if exercise not in exercises:
        raise ValueError(f"Lab {lab} has no exercise {exercise!r}, only {', '.join(exercises)}.")
    start = processor_time()
    try:
        verdict = judge_here(lab, exercise, names_in(sys._getframe(1)))
    except KeyboardInterrupt:
        raise CheckFailed(
            f"The check of {exercise} was interrupted.\n\nIts inputs are small and need seconds at "
            "most. If it took longer, look for a `while` loop\nwhose condition never changes."
        ) from None
    if verdict.hint is None:
        print(f"{exercise} is right: {score(verdict.points, verdict.exercise.points)}.")
        if processor_time() - start > SLOW:
            print("But it is so slow that grading may stop it. Make it faster.")
        return
    advice, *places = verdict.hint.text.split("\n")
    message = f"{exercise} is not right yet: {score(verdict.points, verdict.exercise.points)}.\n\n"
    message += "\n".join([textwrap.fill(advice, 88), *places])
    if verdict.example:
        message += (
            f"\n\nThe smallest call that shows it:\n\n{textwrap.indent(verdict.example, '    ')}"
        )
    if "IPython" in sys.modules and verdict.hint.id != "failing-helper":
        _plot_failure(verdict)
    raise CheckFailed(message)


def judge_here(lab: str, name: str, namespace: dict[str, Any]) -> Verdict:
    """Judge a function of this process with the notebook's seed and its time limit."""
    exercises = load_exercises(lab)
    (exercise,) = (known for known in exercises if known.name == name)
    return judge(exercise, local_call(namespace, SECONDS_PER_CALL), NOTEBOOK_SEED, exercises)


def names_in(frame: FrameType) -> dict[str, Any]:
    """What the code of this frame can see. For a cell, that is the notebook's own namespace."""
    if frame.f_locals is frame.f_globals:
        return frame.f_globals
    return {**frame.f_globals, **frame.f_locals}


def score(points: float, most: float) -> str:
    """Points in words, such as "0.5 of 1 point"."""
    return f"{points:g} of {most:g} {'point' if most == 1 else 'points'}"


def _plot_failure(verdict: Verdict) -> None:
    """Draw the expected values and the student's, where both are one row of real numbers."""
    attempt, against = verdict.attempt, verdict.exercise.plot_against
    if attempt is None or against is None or attempt.equals(attempt.expected):
        return
    got = attempt.got
    if got is None or got.ndim != 1 or np.iscomplexobj(got) or np.iscomplexobj(attempt.expected):
        return
    import matplotlib.pyplot as plt

    x = np.arange(got.size) if against == "index" else attempt.case.arguments[against]
    got = np.where(np.abs(got) < 1e100, got, np.nan)
    _, (both, gap) = plt.subplots(1, 2, figsize=(7.5, 2.4), layout="constrained")
    both.plot(x, attempt.expected, "o-", color="#0072B2", fillstyle="none", ms=9, label="expected")
    both.plot(x, got, "x--", color="#D55E00", label="yours")
    both.set(xlabel=against, ylabel="result")
    both.legend()
    # Two curves that differ by a few per cent look the same.
    gap.axhline(0, color="grey", linewidth=0.8)
    gap.plot(x, got - attempt.expected, "x", color="#D55E00")
    gap.set(xlabel=against, ylabel="yours - expected")
    if against == "index":
        for axes in both, gap:
            axes.locator_params(axis="x", integer=True)
    plt.show()
