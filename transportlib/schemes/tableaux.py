"""Runge-Kutta methods, given by their Butcher tableaux."""

from collections.abc import Iterator
from functools import cache, cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..inputs import checks
from ..pointwise import Array, Value, read_only

HIGHEST_ORDER = 8  # that is looked for
Tree = tuple[Any, ...]  # the subtrees of its root


class Tableau:
    """A Runge-Kutta method: the square matrix `A` and the weights `b`. `c` are the row sums of A.

    >>> Tableau([[0, 0], [2 / 3, 0]], [1 / 4, 3 / 4]).order
    2
    """

    def __init__(
        self, A: ArrayLike, b: ArrayLike, c: ArrayLike | None = None, *, name: str = "your tableau"
    ) -> None:
        self.A = read_only(checks.finite_array("A, a square matrix with its zeros,", A).copy())
        self.b, self.name = read_only(checks.finite_array("b", b).copy()), name
        if self.b.ndim != 1 or self.A.shape != 2 * self.b.shape:
            raise ValueError(
                "A must be square, with a row for each weight in b, but their shapes are "
                f"{self.A.shape} and {self.b.shape}."
            )
        if abs(self.b.sum() - 1) > 1e-9:
            raise ValueError(f"The weights b must add up to 1, not to {self.b.sum():.10g}.")
        self.c = read_only(self.A.sum(axis=1))
        given = self.c if c is None else checks.finite_array("c", c)
        if given.shape != self.c.shape or abs(given - self.c).max() > 1e-9:
            raise ValueError(f"c must hold the row sums of A, {self.c.tolist()}. Give A, b, c.")
        self.explicit = not np.triu(self.A).any()

    def __repr__(self) -> str:
        return f"Tableau({self.A.tolist()}, {self.b.tolist()})"

    @cached_property
    def order(self) -> int:
        """The order of accuracy, from Butcher's conditions: one for each rooted tree."""

        def weigh(tree: Tree) -> tuple[Array, int, int]:
            """What each stage makes of the tree, its density and its size."""
            stages, density, size = np.ones(len(self.b)), 1, 1
            for below, its_density, its_size in map(weigh, tree):
                stages, density = stages * (self.A @ below), density * its_density
                size += its_size
            return stages, density * size, size

        for order in range(1, HIGHEST_ORDER + 1):
            for stages, density, _ in map(weigh, _trees(order)):
                if abs(self.b @ stages * density - 1) > 1e-8:
                    return order - 1
        return HIGHEST_ORDER

    def stability_function(self, z: Value) -> Value:
        """R(z): one step multiplies the solution of y' = ζ y by R(ζ Δt)."""
        above, below = (np.poly(m)[::-1] for m in (self.A - self.b, self.A))
        with np.errstate(all="ignore"):
            return np.polyval(above.real, z) / np.polyval(below.real, z)


@cache
def _trees(size: int) -> set[Tree]:
    return {grown for tree in _trees(size - 1) for grown in _grow(tree)} if size > 1 else {()}


def _grow(tree: Tree) -> Iterator[Tree]:
    """The trees with one more leaf."""
    yield tuple(sorted((*tree, ())))
    for k, branch in enumerate(tree):
        for grown in _grow(branch):
            yield tuple(sorted((*tree[:k], grown, *tree[k + 1 :])))


TABLEAUX: dict[str, tuple[Any, Any]] = {
    "euler": ([[0]], [1]),
    "midpoint": ([[0, 0], [1 / 2, 0]], [0, 1]),
    "ssp-rk2": ([[0, 0], [1, 0]], [1 / 2, 1 / 2]),
    "ssp-rk3": ([[0, 0, 0], [1, 0, 0], [1 / 4, 1 / 4, 0]], [1 / 6, 1 / 6, 2 / 3]),
    "rk4": (
        [[0, 0, 0, 0], [1 / 2, 0, 0, 0], [0, 1 / 2, 0, 0], [0, 0, 1, 0]],
        [1 / 6, 1 / 3, 1 / 3, 1 / 6],
    ),
}


@cache
def _named(name: str) -> Tableau:
    return Tableau(*TABLEAUX[name], name=name)


def get_tableau(time: Any) -> Tableau:
    """The method of this name, or that of (A, b) or (A, b, c)."""
    if isinstance(time, Tableau):
        return time
    if isinstance(time, str):
        return _named(checks.choice("time integrator", time, TABLEAUX))
    if isinstance(time, (tuple, list)) and len(time) in (2, 3):
        return Tableau(*time)
    raise TypeError(f"time must be a name, a Tableau or a pair (A, b), not {time!r:.60}.")
