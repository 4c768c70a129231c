"""Random numbers for cases, short enough to be followed by hand."""

from typing import Any

import numpy as np

from transportlib.pointwise import Array

Rng = np.random.Generator
INTEGERS = "an array of integers"


def number(rng: Rng, low: float, high: float) -> float:
    """A number with two decimals."""
    return round(float(rng.uniform(low, high)), 2)


def values(rng: Rng, size: int) -> Array:
    """Distinct values between 1 and 10 with one decimal, so that no difference vanishes."""
    return rng.choice(np.arange(10, 100), size, replace=False) / 10


def signed_values(rng: Rng, size: int) -> Array:
    """As `values`, but every third is positive and the rest, both ends among them, negative."""
    return values(rng, size) * np.append(np.resize([-1, -1, 1], size - 1), -1)


def integers(rng: Rng, size: int) -> Any:
    """Distinct positive values in an array of integers."""
    return rng.permutation(size) + 1


def spike(size: int, place: int) -> Array:
    """A 1 among zeros."""
    return np.eye(size)[place]
