"""Hints, and the words and numbers in them."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from transportlib.exercises.attempt import Attempt

MOST_PRINTED = 8  # lines


@dataclass(frozen=True)
class Hint:
    """Advice in plain text. The `id` never changes, so that a class's mistakes can be counted."""

    id: str
    text: str
    is_conclusive: bool = False
    """Whether it says what the mistake is, and not only what it does."""


def example(name: str, attempt: Attempt) -> str:
    """A call, ready to paste into a cell, and below it what came of it."""
    arguments, outcome = attempt.case.arguments, attempt.outcome
    lines = [f"{parameter} = {as_code(value)}" for parameter, value in arguments.items()]
    lines += [f"{name}({', '.join(arguments)})", ""]
    if outcome.error:
        lines += [f"# raised:   {outcome.error}: {' '.join(outcome.message.split())}"]
        lines += [f"# in line:  {outcome.line}"] if outcome.line else []
    elif not outcome.stopped:
        lines += [f"# expected: {as_result(attempt.expected)}"]
        lines += [f"# returned: {as_result(outcome.value)}"]
    printed = outcome.printed.splitlines()
    lines += [f"# printed:  {line}" for line in printed[:MOST_PRINTED]]
    return "\n".join(lines + ["# printed:  ..."] * (len(printed) > MOST_PRINTED)).rstrip()


def as_code(value: Any) -> str:
    """A value in full precision.

    >>> as_code(np.array([0.1, np.nan, -np.inf]))
    'np.array([0.1, np.nan, -np.inf])'
    """
    if isinstance(value, np.ndarray):
        return f"np.array({as_code(value.tolist())})"
    if isinstance(value, list):
        return f"[{', '.join(map(as_code, value))}]"
    if isinstance(value, float):
        return repr(value).replace("inf", "np.inf").replace("nan", "np.nan")
    return repr(value)


def as_result(value: Any) -> str:
    """A value to be read, with seven digits and without the middle of a long array."""
    if isinstance(value, np.ndarray | np.generic) and value.ndim == 0:
        value = value.item()
    if isinstance(value, np.ndarray | list | tuple):
        if len(value) > 14:
            parts = [*map(as_result, value[:6]), "...", *map(as_result, value[-6:])]
        else:
            parts = [as_result(part) for part in value]
        return f"[{', '.join(parts)}]"[:1000]
    if isinstance(value, complex):
        return f"{np.round(value, 14) + 0:.7g}"
    return f"{value + 0:.7g}" if isinstance(value, float) else repr(value)


def describe(array: np.ndarray) -> str:
    """The kind of result that this is."""
    if array.ndim == 0:
        return "a single number"
    if array.ndim == 1:
        return f"a sequence of length {array.size}"
    return f"an array of shape {array.shape}"


def listed(words: list[str]) -> str:
    """As in "a, b and c"."""
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))
