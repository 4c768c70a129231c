"""Try a failing function on the recorded cases, and gather what its results show."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from transportlib.exercises.attempt import Attempt
from transportlib.exercises.caller import Call, Outcome, Request
from transportlib.exercises.hints import errors
from transportlib.exercises.hints.known import known_mistake
from transportlib.exercises.hints.observations import what_works, where_wrong
from transportlib.exercises.hints.relations import relation
from transportlib.exercises.hints.weights import Run, wrong_weights
from transportlib.exercises.hints.wording import Hint, listed
from transportlib.exercises.judge import SECONDS, Verdict, is_void, judge
from transportlib.exercises.recorded import RecordedCase, RecordedExercise


@dataclass(frozen=True)
class Diagnosis:
    """The steps of a hint. A student gets `cause` only on request."""

    shown: Attempt
    symptom: Hint
    works: str = ""
    cause: Hint | None = None
    attempts: Sequence[Attempt] = ()
    """All that were made."""

    @property
    def is_own_mistake(self) -> bool:
        """Whether the function ran, and the fault lies in it."""
        outcome = self.shown.outcome
        ran = bool(outcome.stopped) or not is_void(outcome)
        return ran and self.symptom.id != "failing-helper"


def diagnose(
    verdict: Verdict, call: Call, others: Sequence[RecordedExercise], seconds: float = SECONDS
) -> Diagnosis:
    """For a verdict with a failure. The function may call those of the lab's `others`."""
    exercise, failure = verdict.exercise, verdict.failure
    assert failure is not None
    if blamed := _failing_helper(verdict, failure, call, others, seconds):
        return Diagnosis(failure, blamed)
    if is_void(failure.outcome):
        return Diagnosis(failure, errors.why_void(exercise.name, failure.outcome))
    if failure.is_right:
        return Diagnosis(failure, errors.overwrites(failure.outcome))

    def run(arguments: Mapping[str, Any]) -> Outcome:
        # The points are settled, so a case that the mistake makes endless is not waited for.
        patience = min(seconds, 0.5 + 10 * failure.outcome.seconds)
        return call(Request(exercise.name, arguments, patience, exercise.allowed))

    attempts = survey(exercise.cases, run)
    shown = next((attempt for attempt in attempts if not attempt.is_right), None)
    if shown is None:
        return Diagnosis(failure, _symptom(failure))
    symptom = _symptom(shown)
    cause = (
        _integers(shown, run)
        or known_mistake(exercise.mistakes, attempts)
        or relation(attempts)
        or (None if shown.got is None or shown.case.edge else wrong_weights(exercise, run))
    )
    return Diagnosis(shown, symptom, what_works(attempts), cause, attempts)


def survey(cases: Sequence[RecordedCase], run: Run) -> list[Attempt]:
    """The ordinary cases and, if those are right, the edge cases."""
    attempts: list[Attempt] = []
    for case in cases:
        if case.edge and any(not (one.is_right or one.case.edge) for one in attempts):
            break
        if (outcome := run(case.arguments)).stopped:
            break
        attempts.append(Attempt(case, outcome))
    return attempts


def _symptom(attempt: Attempt) -> Hint:
    if unusable := errors.why_unusable(attempt):
        return unusable
    text = where_wrong(attempt)
    if name := next(iter(attempt.outcome.modified), None):
        text += (
            f" The function also overwrites its argument {name}. Neither `new = {name}` nor a "
            f"slice of {name} is a copy: what you write into them goes into {name}."
        )
    is_finite = attempt.got is None or np.isfinite(attempt.got[attempt.wrong]).all()
    return Hint("wrong-values" if is_finite else "not-finite", text)


def _failing_helper(
    verdict: Verdict,
    failure: Attempt,
    call: Call,
    others: Sequence[RecordedExercise],
    seconds: float,
) -> Hint | None:
    """Another exercise's function that ran in the failing call, and fails in a way that counts."""
    for helper in others if not failure.outcome.stopped else ():
        if helper.name == verdict.exercise.name or helper.name not in failure.outcome.called:
            continue
        own = judge(helper, call, seconds)
        if own.failure is None:
            continue
        # A helper that fails only an edge case cannot be why an ordinary one fails.
        both_overwrite = own.failure.outcome.modified and failure.outcome.modified
        if own.points == 0 or (failure.case.edge and not failure.is_right) or both_overwrite:
            name = helper.name
            text = f"It uses {name}, which does not pass its own check. Mend {name} first."
            return Hint("uses-library" if failure.outcome.library else "failing-helper", text)
    return None


def _integers(failure: Attempt, run: Run) -> Hint | None:
    """Repeat the call with floats. If that mends it, the type is the cause."""
    arguments = failure.case.arguments
    whole = [n for n, v in arguments.items() if isinstance(v, np.ndarray) and v.dtype.kind == "i"]

    def mended_by(names: list[str]) -> bool:
        floats = {**arguments, **{name: arguments[name].astype(float) for name in names}}
        return replace(failure, outcome=run(floats)).is_right

    if not whole or not mended_by(whole):
        return None
    names = next(([name] for name in whole if mended_by([name])), whole)
    return Hint(
        "integer-array",
        f"The function is right for these values as floats, but not when {listed(names)} "
        f"{'holds' if len(names) == 1 else 'hold'} integers. An array that takes its type from "
        f"integers cannot store fractions. Start from np.array({names[0]}, dtype=float), "
        "and give np.vectorize otypes=[float].",
    )
