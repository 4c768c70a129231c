"""Recognise a recorded wrong solution by its results."""

from collections.abc import Sequence
from re import search
from typing import Any

import numpy as np

from transportlib.exercises.attempt import Attempt, close
from transportlib.exercises.hints.wording import Hint
from transportlib.exercises.recorded import RecordedMistake

RIGHT = "="
CLEARLY = 30  # margins
FEWEST_CASES = 3  # on fewer, a match may be chance


def trace(attempt: Attempt) -> Any:
    """What is kept of a wrong solution in one case: `RIGHT`, its error's class, or a checksum."""
    if attempt.is_right:
        return RIGHT
    return attempt.outcome.error or float(f"{_checksum(attempt.numbers):.9g}")


def is_nearly_right(attempts: list[Attempt]) -> bool:
    """Whether no error is far beyond the margin, so that many a wrong formula would fit."""
    return all(
        one.got is not None and close(one.got, one.expected, CLEARLY * one.case.margin).all()
        for one in attempts
    )


def known_mistake(mistakes: Sequence[RecordedMistake], attempts: list[Attempt]) -> Hint | None:
    """The first that does what the function did, in every one of these cases."""
    outcome = next(attempt.outcome for attempt in attempts if not attempt.is_right)
    raised = f"{outcome.error}: {outcome.message} in {outcome.line}" if outcome.error else ""
    for mistake in mistakes:
        if mistake.raises:
            fits = bool(search(mistake.raises, raised))
        else:
            enough = FEWEST_CASES <= len(attempts) <= len(mistake.traces)
            fits = enough and all(map(_fits, mistake.traces, attempts))
        if fits:
            knows_places = any(isinstance(one, list) for one in mistake.traces)
            return Hint(mistake.id, mistake.text, is_conclusive=not knows_places)
    return None


def _fits(recorded: Any, attempt: Attempt) -> bool:
    if isinstance(recorded, list):  # the positions at which it may be wrong
        return attempt.got is not None and set(np.flatnonzero(attempt.wrong)) <= set(recorded)
    found = trace(attempt)
    if isinstance(recorded, str) or isinstance(found, str):
        return bool(recorded == found)
    return bool(abs(found - recorded) <= 2 * np.max(attempt.case.margin) + 1e-7 * abs(recorded))


def _checksum(values: np.ndarray | None) -> float:
    """A weighted mean, which moves by no more than the entries do."""
    if values is None or not values.size:
        return 0.0
    parts = np.nan_to_num(np.append(values.real, values.imag), nan=0.77, posinf=1.3, neginf=-1.9)
    weights = 1.1 + np.sin(np.arange(parts.size) ** 2 + values.ndim)
    return float(parts.clip(-1e100, 1e100) @ weights / weights.sum())
