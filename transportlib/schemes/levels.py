"""Any linear scheme as one equation between time levels, and what its weights reveal."""

import math
from collections.abc import Callable
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from ..pointwise import REACH, Array, Value
from .ranges import Range, intervals

# Long waves may grow first, so the angles crowd towards zero.
ANGLES = np.sort(np.append(np.linspace(0, np.pi, 2049), [2e-4, 1e-3, 4e-3]))
TIMES = np.array([1.0, 0.0, -1.0])  # of the levels, in steps
HUGE = 2.0**20  # a property that holds up to this Courant number is taken to hold for all


class Levels(NamedTuple):
    """The scheme Σ weights[l, i] U_{j + offsets[i]}^{n+1-l} = 0, at one Courant number."""

    offsets: Value
    weights: Array

    def used(self) -> list[tuple[int, ...]]:
        """The offsets that enter on each level, the new one first."""
        return [tuple(sorted(self.offsets[abs(row) > 1e-14].tolist())) for row in self.weights]

    def polynomial(self, theta: Value = None) -> Value:
        """The coefficients of the amplification polynomial, highest first; by default at ANGLES."""
        if theta is None:
            return np.einsum("lk,kt->lt", self.weights, _modes(tuple(self.offsets)))
        return np.tensordot(self.weights, np.exp(1j * np.multiply.outer(self.offsets, theta)), 1)

    def roots(self, theta: Value) -> Value:
        """All its roots. The principal one, first, is followed from g = 1 at θ = 0."""
        if len(self.weights) == 2:
            return solve_polynomial(self.polynomial(theta))
        a, b, c = self.polynomial(np.multiply.outer(np.linspace(0, 1, 129), theta))
        square = b * b - 4 * a * c
        # Where the roots meet and part again, rounding must not decide which is which.
        square.imag[abs(square.imag) < 1e-13 * (abs(b * b) + abs(4 * a * c))] = 0.0
        root = np.sqrt(abs(square)) * np.exp(0.5j * np.unwrap(np.angle(square), axis=0))
        root *= np.where(abs(root - b - 2 * a)[0] <= abs(root + b + 2 * a)[0], 1, -1)
        with np.errstate(all="ignore"):
            return np.array([root[-1] - b[-1], -root[-1] - b[-1]]) / (2 * a[-1])

    def grows(self, slack: float = 1e-14) -> bool:
        """Whether a root lies outside the unit circle, by more than rounding can explain."""
        polynomial = self.polynomial()
        roots = solve_polynomial(polynomial)
        with np.errstate(all="ignore"):
            doubt = abs(self.weights).sum() / 2 / abs(polynomial[0])
            if len(roots) == 2:
                doubt /= abs(roots[0] - roots[1]).clip(1e-7, 1)
            return not np.all(abs(roots) <= 1 + slack * doubt.clip(1, 1e8))

    def root_condition(self) -> bool:
        """Whether no root lies outside the unit circle, and those on it are simple."""
        roots = solve_polynomial(self.polynomial())
        double = len(roots) == 2 and np.any(
            (abs(roots[0] - roots[1]) < 1e-6) & (abs(roots[0]) > 1 - 1e-6)
        )
        return not (double or self.grows())

    def is_monotone(self) -> bool:
        """Whether the new value is a mean of all the other values, old or new."""
        own = (self.offsets == 0) & (np.arange(len(self.weights)) == 0)[:, None]
        centre = self.weights[own].sum()
        return bool(centre != 0 and (self.weights[~own] / centre).max() <= 1e-14)

    def is_consistent(self, mu: float) -> bool:
        """Whether it moves straight lines at the right speed."""
        return self.order(mu) >= 1

    def order(self, mu: float) -> int:
        """The highest degree of the polynomials in x - a t that satisfy it; -1 if not even 1."""
        places = self.offsets - mu * TIMES[: len(self.weights), None]
        for degree in range(self.weights.size):
            terms = self.weights * places**degree
            if abs(terms.sum()) > 1e-9 * abs(terms).sum():
                return degree - 1
        return self.weights.size


@lru_cache(maxsize=16)
def _modes(offsets: tuple[int, ...]) -> Value:
    return np.exp(1j * np.outer(offsets, ANGLES))


def solve_polynomial(coefficients: Value) -> Value:
    """The roots of many polynomials of degree one or two, in no particular order."""
    with np.errstate(all="ignore"):
        if len(coefficients) == 2:
            return -coefficients[1:] / coefficients[0]
        a, b, c = coefficients
        root = np.sqrt(b * b - 4 * a * c + 0j)
        return np.array([root - b, -root - b]) / (2 * a)


def stable_ranges(levels: Callable[[float], Levels]) -> list[Range]:
    """The intervals of Courant numbers in which no root leaves the unit disc."""

    def grows_less(slack: float, mu: float) -> bool:
        return not levels(mu).grows(slack)

    return all_intervals(partial(grows_less, 1e-14), partial(grows_less, 1e-12))


def all_intervals(
    holds: Callable[[float], bool], nearly_holds: Callable[[float], bool] | None = None
) -> list[Range]:
    """As `intervals`, but one that reaches the end of the search is followed further out."""

    def further(end: float) -> float:
        if abs(end) < REACH + 1:
            return end
        inside = math.copysign(REACH + 1, end)
        while holds(outside := 1.25 * inside):
            if abs(inside := outside) > HUGE:
                return end * math.inf
        while abs(outside - inside) > 1e-8:
            middle = (inside + outside) / 2
            inside, outside = (middle, outside) if holds(middle) else (inside, middle)
        return round(inside, 6)

    return [(further(low), further(high)) for low, high in intervals(holds, nearly_holds)]
