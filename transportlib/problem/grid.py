"""Equally spaced points on an interval."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..inputs import checks
from ..pointwise import Array, Value
from .boundaries import Dirichlet

MAX_POINTS = 10**8


@dataclass(frozen=True)
class Grid:
    """`cells` equal cells from `left` to `right`, with a point at each centre or at each node.

    >>> Grid(0, 1, cells=4).x
    array([0.125, 0.375, 0.625, 0.875])
    >>> Grid(0, 1, cells=4, points="nodes").x
    array([0.  , 0.25, 0.5 , 0.75, 1.  ])
    """

    left: float
    right: float
    cells: int
    points: str = "centres"

    def __post_init__(self) -> None:
        left, right = checks.number("left", self.left), checks.number("right", self.right)
        if left >= right:
            raise ValueError(f"left must be less than right, but they are {left} and {right}.")
        cells = checks.positive("cells", self.cells)
        if not cells.is_integer():
            raise ValueError(f"cells must be a whole number, not {cells}. Use round().")
        if cells > MAX_POINTS:
            raise ValueError(f"{cells:.3g} cells exceed the memory limit of {MAX_POINTS:.0e}.")
        checks.choice("kind of points", self.points, ("centres", "nodes"))
        for name, value in ("left", left), ("right", right), ("cells", int(cells)):
            object.__setattr__(self, name, value)

    @property
    def dx(self) -> float:
        """The width of a cell."""
        return (self.right - self.left) / self.cells

    @property
    def size(self) -> int:
        """The number of points."""
        return self.cells + (self.points == "nodes")

    @property
    def x(self) -> Array:
        """The points."""
        if self.points == "nodes":
            x = np.linspace(self.left, self.right, self.size)
        else:
            x = self.left + np.arange(0.5, self.cells) * self.dx
        return self.without_rounding(x) if self.left < 0 < self.right else x

    def without_rounding(self, x: Array, scale: Value = 0.0) -> Array:
        """Points that miss zero by rounding, put on it: a jump there has no length of its own."""
        x[abs(x) < 1e-15 * np.maximum(max(-self.left, self.right), scale)] = 0.0
        return x


Grids = Grid | tuple[Grid, Grid]


def as_grids(grid: object) -> tuple[Grid, ...]:
    """One grid for each dimension."""
    grids = tuple(grid) if isinstance(grid, (tuple, list)) else (grid,)
    if len(grids) not in (1, 2) or not all(isinstance(one, Grid) for one in grids):
        raise TypeError(f"grid must be a Grid or, in 2D, a pair of them, not {grid!r:.60}.")
    return grids


@dataclass(frozen=True)
class Axis:
    """One direction of space."""

    grid: Grid
    boundary: str | Dirichlet

    @cached_property
    def periodic(self) -> bool:
        return self.boundary == "periodic"

    @cached_property
    def nodes(self) -> bool:
        return self.grid.points == "nodes"

    @cached_property
    def size(self) -> int:
        """The number of distinct points: on a circle the last node is the first."""
        return self.grid.cells if self.periodic else self.grid.size

    @cached_property
    def ends(self) -> tuple[Any, Any]:
        """What is prescribed on the left and on the right."""
        ends = self.boundary
        return (ends.left, ends.right) if isinstance(ends, Dirichlet) else (None, None)

    def wrap(self, x: Array) -> Array:
        """Bring points back into the interval, if it is periodic."""
        if not self.periodic:
            return x
        length = self.grid.right - self.grid.left
        inside = (x - self.grid.left) % length
        return self.grid.left + np.where(inside > length * (1 - 1e-13), 0.0, inside)
