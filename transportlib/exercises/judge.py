"""Turn what a function returns into points, without ever touching the function."""

from dataclasses import dataclass

from transportlib.exercises.attempt import Attempt
from transportlib.exercises.caller import Call, Outcome, Request
from transportlib.exercises.recorded import RecordedExercise

SECONDS = 5.0
"""Of processor time, for the first call."""
# Slow is not wrong, so each call that ends earns the later ones time. This also keeps the verdict
# the same on a slower machine, while an endless loop among quick calls is still stopped soon.
EARNED = 30
LONGEST = 20  # times the first call's seconds, for all the calls together


@dataclass(frozen=True)
class Verdict:
    """The mark for one exercise: all of its points, half of them, or none."""

    exercise: RecordedExercise
    points: float
    failure: Attempt | None = None
    """The simplest case that costs these points."""


def judge(exercise: RecordedExercise, call: Call, seconds: float = SECONDS) -> Verdict:
    """Try the cases in turn, up to the first that leaves no point.

    A function earns half the points if it is right in all the ordinary cases, but fails an edge
    case or overwrites an argument.
    """
    used, flawed = 0.0, []
    for case in exercise.cases:
        allowance = max(seconds, min(seconds + EARNED * used, LONGEST * seconds - used))
        outcome = call(Request(exercise.name, case.arguments, allowance, exercise.allowed))
        attempt, used = Attempt(case, outcome), used + outcome.seconds
        if is_void(outcome) or not (attempt.is_right or case.edge):
            return Verdict(exercise, 0.0, attempt)
        if outcome.modified or not attempt.is_right:
            flawed.append(attempt)
    if flawed:
        return Verdict(exercise, exercise.points / 2, min(flawed, key=lambda one: one.is_right))
    return Verdict(exercise, exercise.points)


def is_void(outcome: Outcome) -> bool:
    """Whether the function is missing or unwritten, does not end, or uses the library."""
    unwritten = outcome.missing or outcome.error == "NotImplementedError"
    return bool(unwritten or outcome.stopped or outcome.library)
