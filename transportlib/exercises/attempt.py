"""Compare what a function did in one case with the recorded result."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from transportlib.exercises.caller import Outcome
from transportlib.exercises.recorded import RecordedCase


@dataclass(frozen=True, eq=False)
class Attempt:
    """One case, and what the student's function did with it."""

    case: RecordedCase
    outcome: Outcome

    @cached_property
    def numbers(self) -> np.ndarray | None:
        """The result as an array, if it is made of numbers."""
        return as_numbers(unpacked(self.outcome.value, self.case.expected))

    @cached_property
    def got(self) -> np.ndarray | None:
        """The result as an array, if it has the right shape too."""
        got, expected = self.numbers, as_numbers(self.case.expected)
        return None if got is None or expected is None or got.shape != expected.shape else got

    @cached_property
    def expected(self) -> Any:
        """The right result that lies nearest to the student's."""
        first, second = as_numbers(self.case.expected), self.case.or_else
        if self.got is None or second is None:
            return self.case.expected if first is None else first
        with np.errstate(all="ignore"):
            return np.where(abs(self.got - second) < abs(self.got - first), second, first)

    @cached_property
    def wrong(self) -> np.ndarray:
        """Which entries of `got` are wrong."""
        return np.asarray(~close(self.got, self.expected, self.case.margin))

    @cached_property
    def is_right(self) -> bool:
        """Is the returned value right? What the call did to its arguments is not asked."""
        if self.outcome.error or self.outcome.stopped:
            return False
        if self.got is not None:
            return not self.wrong.any()
        return agree(self.outcome.value, self.case.expected, self.case.margin)


def as_numbers(value: Any) -> np.ndarray | None:
    """The value as an array of floats or complex numbers, or None if it is no such thing."""
    try:
        array = np.asarray(value)
    except (ValueError, TypeError):
        return None
    if array.dtype.kind not in "biufc":
        return None
    return array.astype(complex if array.dtype.kind == "c" else float)


def unpacked(value: Any, model: Any) -> Any:
    """Where the model has a single number, take one out of an array of one, such as `fsolve` gives.

    >>> unpacked((np.array([2.0]), 3.0), [1.0, 1.0]), unpacked(np.array([2.0]), np.ones(1))
    ([2.0, 3.0], array([2.]))
    """
    if isinstance(model, int | float | complex) and isinstance(value, np.ndarray):
        return value.item() if value.size == 1 else value
    if isinstance(model, list) and _has_parts(value, len(model)):
        return [unpacked(part, like) for part, like in zip(value, model, strict=True)]
    return value


def close(got: Any, expected: Any, margin: Any) -> Any:
    """Entry by entry. Equal infinities are close, and so is nan to nan."""
    with np.errstate(all="ignore"):
        both_nan = (got != got) & (expected != expected)
        return (abs(got - expected) <= margin) | (got == expected) | both_nan


def agree(got: Any, expected: Any, margin: Any) -> bool:
    """Compare results of any kind, whatever their containers.

    >>> agree([" Left", 2], ["left", 2.0], 1e-9), agree([1], 1.0, 1e-9)
    (True, False)
    """
    if isinstance(expected, str):
        return isinstance(got, str) and got.strip().casefold() == expected.casefold()
    if (ours := as_numbers(expected)) is None:
        return _has_parts(got, len(expected)) and all(
            agree(part, right, margin) for part, right in zip(got, expected, strict=True)
        )
    theirs = as_numbers(unpacked(got, expected))
    return theirs is not None and theirs.shape == ours.shape and close(theirs, ours, margin).all()


def _has_parts(value: Any, count: int) -> bool:
    is_sequence = isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim)
    return bool(is_sequence) and len(value) == count
