"""Find the matrix of a linear function, and set a wrong row of it beside the right one."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from transportlib.exercises.attempt import Attempt, close
from transportlib.exercises.caller import Outcome
from transportlib.exercises.hints.wording import Hint, as_result, listed
from transportlib.exercises.recorded import RecordedCase, RecordedExercise, Weights

Run = Callable[[Mapping[str, Any]], Outcome]
MARGIN = 1e-8


def matrix_of(run: Run, case: RecordedCase, entries: Sequence[tuple[str, int]]) -> Any:
    """A column for each entry of the arguments; None unless the function is linear in them."""

    def result(values: Any) -> Any:
        arguments = {**case.arguments, **{n: 1.0 * case.arguments[n] for n, _ in entries}}
        for (name, place), value in zip(entries, values, strict=True):
            arguments[name].flat[place] = value
        got = Attempt(replace(case, arguments=arguments), run(arguments)).got
        return np.full(np.size(case.expected), np.nan) if got is None else got.ravel()

    matrix = np.transpose([result(unit) for unit in np.eye(len(entries))])
    if not np.isfinite(matrix).all():
        return None
    mixed = np.sin(np.outer([1, 2, 5], np.arange(len(entries)) + 1.0) ** 2) * [[1], [7], [0.1]]
    margin = 10 * MARGIN * abs(matrix).max()
    is_linear = all(np.all(abs(result(values) - matrix @ values) <= margin) for values in mixed)
    return matrix if is_linear else None


def wrong_weights(exercise: RecordedExercise, run: Run) -> Hint | None:
    """For the simplest case in which the function is linear, with a wrong matrix."""
    for known in exercise.weights:
        case = exercise.cases[known.case]
        if (matrix := matrix_of(run, case, known.entries)) is None:
            return None
        if not close(matrix, known.matrix, MARGIN).all():
            return _wrong_row(matrix, known, case)
    return None


def _wrong_row(matrix: np.ndarray, known: Weights, case: RecordedCase) -> Hint:
    """The middle one of the wrong rows, since the ends may follow a rule of their own."""
    rows = np.flatnonzero(~close(matrix, known.matrix, MARGIN).all(axis=1))
    row, varied = rows[len(rows) // 2], list(dict.fromkeys(name for name, _ in known.entries))
    terms = [name + _index(place, case.arguments[name]) for name, place in known.entries]
    fixed = [f"{n} = {as_result(value)}" for n, value in case.arguments.items() if n not in varied]
    setting = f"For {listed(fixed)}, the" if fixed else "The"
    return Hint(
        "wrong-weights",
        f"Your function is linear in {listed(varied)}, as it should be, but with other weights "
        f"in {len(rows)} of its {len(matrix)} entries. {setting} "
        f"entry {_index(row, case.expected)} of the result\n"
        f"    should be   {_sum(known.matrix[row], terms)}\n"
        f"    but is      {_sum(matrix[row], terms)}",
    )


def _index(place: int, array: Any) -> str:
    return str([int(k) for k in np.unravel_index(place, np.shape(array))])


def _sum(weights: np.ndarray, terms: list[str]) -> str:
    """A row of a matrix as a formula.

    >>> _sum(np.array([0.5, 0, -1]), ["u[0]", "u[1]", "u[2]"])
    '0.5 u[0] - 1 u[2]'
    """
    pairs = [(w, term) for w, term in zip(weights, terms, strict=True) if abs(w) > MARGIN]
    parts = [
        f"({w:.3g}) {term}" if abs(w.imag) > MARGIN else f"{w.real:.4g} {term}" for w, term in pairs
    ]
    return " + ".join(parts).replace("+ -", "- ") or "0"
