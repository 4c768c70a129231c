"""The solution of a linear system, as a sum of transported characteristic fields."""

from functools import partial
from typing import Any

import numpy as np

from ..equations.advection import Advection
from ..pointwise import Array, Value
from ..problem.boundaries import Dirichlet, Wall
from ..problem.data import OnArrays
from ..problem.grid import Grid
from ..problem.problem import Problem
from .characteristics import transported


def superposed(problem: Problem, x: Array) -> Array:
    """Transport each characteristic field. Behind a wall lies the mirror image of the problem."""
    system: Any = problem.equation
    if problem.source and "u" in problem.source.variables:
        raise ValueError("No exact solution is available for a system whose source depends on u.")
    axis = problem.axes[0]
    edges = (axis.grid.left, axis.grid.right)
    walls = [
        (k, system.mirror(end.component))
        for k, end in enumerate(axis.ends)
        if isinstance(end, Wall)
    ]

    def unfolded(given: Any, row: Array, t: Value, x: Value, /) -> Array:
        time, position = np.broadcast_arrays(t, x)
        signs = np.ones((system.components, *position.shape))
        while any((_beyond(position, edges, k)).any() for k, _ in walls):
            for k, mirror in walls:
                behind = _beyond(position, edges, k)
                position = np.where(behind, 2 * edges[k] - position, position)
                signs[:, behind] *= mirror[:, None]
        return np.tensordot(row, signs * given(time, position), 1)

    def field(speed: float, row: Array) -> Array:
        def data(side: int, mirror: Value = 1.0) -> Any:
            end = problem.boundary_data.get((0, side))
            return end and OnArrays(lambda t: np.tensordot(row * mirror, end(t), 1))

        limits, ends = list(edges), [data(0), data(1)]
        for k, mirror in walls:  # the image of the opposite end takes the wall's place
            limits[k], ends[k] = 2 * edges[k] - edges[1 - k], data(1 - k, mirror)

        source = problem.source and OnArrays(partial(unfolded, problem.source, row))
        image = Problem(
            Advection(speed, source),
            OnArrays(partial(unfolded, problem.initial, row, problem.t_start)),
            Grid(limits[0], limits[1], axis.grid.cells * (1 + len(walls))),
            "periodic" if axis.periodic else Dirichlet(*ends),
            problem.t_end,
            problem.t_start,
            problem.events,
        )
        return transported(image, x[None])

    return system.right @ np.array(list(map(field, system.speeds, system.left)))


def _beyond(x: Array, edges: tuple[float, float], side: int) -> Any:
    return x < edges[0] if side == 0 else x > edges[1]
