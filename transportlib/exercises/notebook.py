"""`check`: the judge as a student meets it, in a notebook."""

import sys
import textwrap
from collections.abc import Iterator
from types import FrameType
from typing import Any

from transportlib.exercises.caller import local_call
from transportlib.exercises.catalogue import Lab, load_lab
from transportlib.exercises.hints.diagnosis import Diagnosis, diagnose
from transportlib.exercises.hints.wording import example
from transportlib.exercises.judge import Verdict, judge
from transportlib.exercises.recorded import RecordedExercise


class CheckFailed(AssertionError):
    """An exercise is not solved yet. The message says what to look at."""

    def _render_traceback_(self) -> list[str]:
        # IPython shows these lines in place of a traceback through the judge.
        return str(self).splitlines()


def check(lab: str, exercise: str, hint: int = 0) -> None:
    """Try the function called `exercise` in your notebook, and say what works and what does not.

    With `hint=1` it looks for the cause or the line, and with `hint=2` for a change that makes it
    pass. Hints cost no points. Raises an AssertionError unless the function earns all its points.
    Grading makes the same checks with other random numbers.
    """
    known, namespace = load_lab(lab), names_in(sys._getframe(1))
    recorded = find_exercise(known, exercise)
    if hint not in (0, 1, 2):
        raise ValueError(f"Ask for hint=1 or hint=2, not {hint!r}.")
    call = local_call(namespace)
    try:
        verdict = judge(recorded, call)
        points = score(verdict.points, recorded.points)
        if verdict.failure is None:
            print(f"{exercise} is right: {points}.")
            return
        diagnosis = diagnose(verdict, call, known.exercises)
        rung = (
            _cause(known, verdict, diagnosis, namespace, hint)
            if hint
            else _facts(known, verdict, diagnosis)
        )
        paragraphs = [f"{exercise} is not right yet: {points}.", *rung]
    except KeyboardInterrupt:
        raise CheckFailed(f"The check of {exercise} was interrupted.") from None
    if not hint:
        _show_plot(diagnosis, recorded.plot_against)
    raise CheckFailed("\n\n".join(map(_filled, filter(None, paragraphs))))


def find_exercise(lab: Lab, name: str) -> RecordedExercise:
    """By its name, or an error that lists the names."""
    exercises = {known.name: known for known in lab.exercises}
    if not isinstance(name, str):
        raise TypeError(f'Give the name in quotes: check("{lab.name}", "{next(iter(exercises))}").')
    if name not in exercises:
        raise ValueError(f"Lab {lab.name} has no exercise {name!r}, only {', '.join(exercises)}.")
    return exercises[name]


def names_in(frame: FrameType) -> dict[str, Any]:
    """What the code of this frame can see. For a cell, that is the notebook's own namespace."""
    if frame.f_locals is frame.f_globals:
        return frame.f_globals
    return {**frame.f_globals, **frame.f_locals}


def score(points: float, most: float) -> str:
    """Points in words, such as "0.5 of 1 point"."""
    return f"{points:g} of {most:g} {'point' if most == 1 else 'points'}"


def _facts(lab: Lab, verdict: Verdict, diagnosis: Diagnosis) -> Iterator[str]:
    name, shown = verdict.exercise.name, diagnosis.shown
    yield diagnosis.works
    if not diagnosis.is_own_mistake:
        yield diagnosis.symptom.text
        return
    yield (
        f"It fails on an edge case: {shown.case.edge}."
        if shown.case.edge and not shown.is_right
        else ""
    )
    yield diagnosis.symptom.text
    yield textwrap.indent(example(name, shown), "    ")
    yield f"Work it through by hand. If you are stuck, ask for the cause:{_request(lab, name, 1)}"


def _cause(
    lab: Lab, verdict: Verdict, diagnosis: Diagnosis, namespace: dict[str, Any], hint: int
) -> Iterator[str]:
    from transportlib.exercises.repair.report import report
    from transportlib.exercises.repair.search import find_repair

    name, cause, repair = verdict.exercise.name, diagnosis.cause, None
    is_settled = hint == 1 and cause is not None and cause.is_conclusive
    if diagnosis.is_own_mistake and not is_settled:
        others = [exercise.name for exercise in lab.exercises if exercise.name != name]
        repair = find_repair(verdict.exercise, diagnosis.shown, namespace, others)
    if cause or not repair:
        yield from [cause.text] if cause else [diagnosis.works, diagnosis.symptom.text]
    if repair:
        yield from report(repair, with_changes=hint == 2)
    elif diagnosis.is_own_mistake and not is_settled:
        yield (
            "No small change to your code was found that makes it pass. Compare it with the task "
            "line by line, and print its intermediate values for the call that fails."
        )
    if hint == 1 and (repair or is_settled):
        yield f"To ask for a change to your code:{_request(lab, name, 2)}"


def _request(lab: Lab, name: str, hint: int) -> str:
    return f'\n    check("{lab.name}", "{name}", hint={hint})'


def _filled(paragraph: str) -> str:
    """Indented lines are code, and stay as they are."""
    lines = paragraph.split("\n")
    return "\n".join(line if line[:1] == " " else textwrap.fill(line, 80) for line in lines)


def _show_plot(diagnosis: Diagnosis, against: str | None) -> None:
    if (ipython := sys.modules.get("IPython")) is None or ipython.get_ipython() is None:
        return
    from transportlib.exercises.hints.plot import as_picture, plot_failure

    if diagnosis.is_own_mistake and (figure := plot_failure(diagnosis, against)):
        ipython.display.display(as_picture(figure), raw=True)
