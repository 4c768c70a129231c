"""Initial data with jumps, which rounding must not move."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..inputs import checks
from ..pointwise import Array, Value, read_only

Profile = Callable[[ArrayLike], Array]
ROUNDING = 1e-12  # a point this close to an edge, relative to the edge's size, lies on it


def box(left: float, right: float) -> Profile:
    """1 on the closed interval, also where a point misses an end by rounding; 0 elsewhere.

    >>> 24 * 0.025
    0.6000000000000001
    >>> box(0.4, 0.6)([0.375, 24 * 0.025, 0.625])
    array([0., 1., 0.])
    """
    left, right = checks.number("left", left), checks.number("right", right)
    if left > right:
        raise ValueError(f"left must not exceed right, but they are {left} and {right}.")
    slack = ROUNDING * max(abs(left), abs(right))
    if left < right:
        slack = min(slack, 1e-3 * (right - left))
    return Box(left - slack, right + slack)


def jump(left_value: Any, right_value: Any, at: float = 0.0) -> Profile:
    """The data of a Riemann problem: one state up to and including `at`, another beyond.

    A state of a system is a dictionary of named quantities, or an array of conserved variables.

    >>> jump(1, -2)([-1.0, 0.0, 1.0])
    array([ 1.,  1., -2.])
    """
    left, right = _state("left_value", left_value), _state("right_value", right_value)
    is_named = isinstance(left, dict) or isinstance(right, dict)
    if not is_named and (np.shape(left) != np.shape(right) or np.ndim(left) > 1):
        raise TypeError(
            "left_value and right_value must be two real numbers, or two sequences of one "
            f"length, not {left_value!r:.60} and {right_value!r:.60}."
        )
    return Jump(left, right, checks.number("at", at))


@dataclass(frozen=True)
class Box:
    """What `box` returns."""

    low: float
    high: float

    def __call__(self, x: ArrayLike, /) -> Array:
        return _between(self.low, self.high, 1.0, 0.0, x)


@dataclass(frozen=True, eq=False)
class Jump:
    """What `jump` returns, so that `exact` can tell a Riemann problem."""

    left: Value
    right: Value
    at: float

    @property
    def slack(self) -> float:
        return ROUNDING * abs(self.at)

    def __call__(self, x: ArrayLike, /) -> Any:
        if isinstance(self.left, dict):
            return {key: Jump(self.left[key], self.right[key], self.at)(x) for key in self.left}
        left, right = (
            np.reshape(u, np.shape(u) + (1,) * np.ndim(x)) for u in (self.left, self.right)
        )
        return _between(-np.inf, self.at + self.slack, left, right, x)


def _state(name: str, given: Any) -> Any:
    """A copy that keeps its kind, since the equation reads a tuple and an array differently."""
    if isinstance(given, Mapping):
        return {key: checks.number(f"The {key} in {name}", value) for key, value in given.items()}
    if not checks.is_sequence(given):
        return checks.number(name, given)
    values = checks.finite_array(name, given)
    return tuple(values.tolist()) if isinstance(given, (list, tuple)) else read_only(values.copy())


def _between(low: float, high: float, inside: Value, outside: Value, x: ArrayLike) -> Array:
    points = np.asarray(checks.unmasked("x", x), dtype=float)
    values: Value = np.where((low <= points) & (points <= high), inside, outside)
    return values[()]
