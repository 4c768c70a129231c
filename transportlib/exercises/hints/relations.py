"""Find one simple rule that turns the right result into the student's, in every case."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from transportlib.exercises.attempt import Attempt, as_numbers, close
from transportlib.exercises.hints.known import FEWEST_CASES, is_nearly_right
from transportlib.exercises.hints.wording import Hint

Rule = Callable[[Any, Any], Any]  # of the right values and the arguments
_RULES: list[tuple[str, str, Rule]] = [
    ("wrong-sign", "has the wrong sign", lambda v, _: -v),
    ("conjugate", "is the complex conjugate of the right one", lambda v, _: np.conj(v)),
    ("modulus-taken", "is the modulus of the right one", lambda v, _: abs(v)),
    ("real-part-only", "is the real part of the right one", lambda v, _: v.real),
    ("reversed", "has the right values in reverse order", lambda v, _: v[::-1]),
    ("transposed", "has rows and columns exchanged", lambda v, _: np.swapaxes(v, -1, -2)),
    ("upside-down", "is the reciprocal of the right one", lambda v, _: 1 / v),
    ("squared", "is the square of the right one", lambda v, _: abs(v) ** 2),
    ("root-taken", "is the square root of the right one", lambda v, _: np.sqrt(v)),
    ("logarithm", "is the logarithm of the right one", lambda v, _: np.log(v)),
    ("exponential", "is the exponential of the right one", lambda v, _: np.exp(v)),
    ("exponential", "is 10 to the power of the right one", lambda v, _: 10**v),
    ("integer-array", "has lost its fractional part, as integers do", lambda v, _: np.trunc(v)),
    ("shifted", "is the right one, a place too far right", lambda v, _: np.roll(v, 1, -1)),
    ("shifted", "is the right one, a place too far left", lambda v, _: np.roll(v, -1, -1)),
    ("clipped", "is the right one, with 0 for what is negative", lambda v, _: v.clip(min=0)),
]
_WITH_AN_ARGUMENT: list[tuple[str, str, Rule]] = [
    ("argument-returned", "is just the argument {0}, unchanged", lambda v, p: p + 0 * v),
    ("argument-added", "is the right one plus {0}", lambda v, p: v + p),
    ("argument-missing", "is the right one minus {0}", lambda v, p: v - p),
    (
        "wrong-sign",
        "differs from {0} by the right amount, but the wrong way",
        lambda v, p: 2 * p - v,
    ),
    ("factor-too-many", "is the right one times {0}", lambda v, p: v * p),
    ("factor-missing", "is the right one divided by {0}", lambda v, p: v / p),
]


def relation(attempts: list[Attempt]) -> Hint | None:
    """For the whole result or, if just one of its parts is wrong, for that part."""
    if len(attempts) < FEWEST_CASES or any(attempt.got is None for attempt in attempts):
        return None
    if is_nearly_right(attempts):
        return Hint(
            "inaccurate",
            "Every result is close to the right one, but not as close as the task asks. Look at "
            "your steps, tolerances and rounding.",
        )
    subject, part = _wrong_part(attempts)
    with np.errstate(all="ignore"):
        for name, text, rule in _rules(attempts, part):
            if all(_holds(rule, attempt, part) for attempt in attempts):
                return Hint(name, f"In every case tried, {subject} {text}.")
    return None


def _wrong_part(attempts: list[Attempt]) -> tuple[str, Any]:
    if all(isinstance(attempt.case.expected, list) for attempt in attempts):
        wrong = {int(place[0]) for attempt in attempts for place in np.argwhere(attempt.wrong)}
        if len(wrong) == 1:
            return f"part [{min(wrong)}] of your result", min(wrong)
    return "your result", ...


def _rules(attempts: list[Attempt], part: Any) -> Iterator[tuple[str, str, Rule]]:
    """Each is to be used before the next is drawn."""
    yield from _RULES
    for digits in range(9):
        yield "rounded", f"is rounded to {digits} decimals", lambda v, _: v.round(digits)  # noqa: B023
    for argument, value in attempts[0].case.arguments.items():
        for name, text, rule in _WITH_AN_ARGUMENT if as_numbers(value) is not None else ():
            yield name, text.format(argument), lambda v, given: rule(v, given[argument])  # noqa: B023
    worst: Any = next(attempt for attempt in reversed(attempts) if not attempt.is_right)
    got, right = np.ravel(worst.got[part]), np.ravel(worst.expected[part])
    place = np.argmax(abs(right))
    factor, shift = got[place] / right[place], got[place] - right[place]
    if not got.any():
        yield "all-zero", "is zero", lambda v, _: 0 * v
    elif np.isfinite(got[place]):
        yield (
            "constant",
            f"is {got[place]:.6g}, whatever the input",
            lambda v, _: got[place] + 0 * v,
        )
        yield "constant-factor", f"is {factor:.6g} times the right one", lambda v, _: factor * v
        yield "constant-added", f"is the right one plus {shift:.6g}", lambda v, _: v + shift


def _holds(rule: Rule, attempt: Any, part: Any) -> bool:
    got, right = attempt.got[part], np.asarray(attempt.expected[part])
    try:
        value = rule(right, attempt.case.arguments)
    except (ValueError, TypeError, IndexError):  # the rule is for results of another shape or type
        return False
    if np.shape(value) != got.shape or not np.isfinite(got).all():
        return False
    stretch = max(1, abs(got).max() / (abs(attempt.expected).max() or 1))
    return bool(close(got, value, stretch * np.max(attempt.case.margin)).all())
