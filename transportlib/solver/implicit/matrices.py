"""The matrices of one step of an implicit or two-step scheme, with their ends closed."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ...pointwise import Array, Value
from ..ghosts import End
from .weights import Weights


class BoundaryTerm(NamedTuple):
    """How the data of an end enter these rows, one for each line, on each level."""

    end: End
    rows: Value
    weights: Array


class Matrices:
    """Σ_l A_l U^{n+1-l} = right-hand side, for all values of a field at once.

    A term that damps makes a two-step scheme unstable if it stands on the middle level, so it is
    `spread` over the newest and the oldest.
    """

    def __init__(self, size: int, spread: Array, second_order: bool) -> None:
        self.size, self.spread, self.second_order = size, spread, second_order
        self.data: list[BoundaryTerm] = []
        self.held: list[tuple[End, Value, Value]] = []  # end, its nodes, which are held
        self._entries: list[tuple[Value, Value, Array]] = []

    def add(self, rows: Value, columns: Value, weights: Array) -> None:
        weights = np.broadcast_to(weights, (len(self.spread), *rows.shape))
        self._entries.append((rows.ravel(), columns.ravel(), weights.reshape(len(weights), -1)))

    def add_axis(self, numbers: Value, weights: Weights, ends: list[End]) -> None:
        """The stencil along one axis; `numbers[point, line]` are those of the unknowns."""
        if not ends:
            for k, c in weights.items():
                self.add(numbers, np.roll(numbers, -k, axis=0), c)
            return
        count = len(numbers)
        neighbours = {k: numbers[(np.arange(count) + k).clip(0, count - 1)] for k in weights}
        for end in ends:
            way = end.inwards
            entering = np.broadcast_to(end.taking, numbers.shape[1:])
            if end.data is None and end.mirror is None:
                # With nothing known of what enters, the end point sees flat data.
                for columns in neighbours.values():
                    np.copyto(columns[::way][0], numbers[::way][0], where=entering)
            for k, c in weights.items():
                for j in range(min(-way * k, count)):
                    rows, depth = numbers[::way][j], -way * k - j
                    self._add_ghost(end, numbers[::way], rows, depth, c[:, ::way][:, j], entering)
            if end.data and end.axis.nodes:
                self.held.append((end, numbers[::way][0], entering))
        for k, c in weights.items():
            inside = slice(max(0, -k), max(0, count - max(0, k)))
            self.add(numbers[inside], neighbours[k][inside], c[:, inside])

    def _add_ghost(
        self, end: End, line: Value, rows: Value, depth: int, c: Array, entering: Value
    ) -> None:
        """The term c times the value `depth` points before the start of the line."""
        image = min(depth - 1 + end.axis.nodes, len(line) - 1)
        if end.mirror is not None:
            for field, column in enumerate(end.mirror.T):
                self.add(rows, np.full_like(rows, line[image, field]), c * column)
            return
        slope = depth * end.sloping
        self._add_damping(rows, line[0], (1 + slope) * c * ~entering)
        if slope:
            self.add(rows, line[1], -slope * c * ~entering)
        if end.data is None:
            self.add(rows, line[0], c * entering)
            return
        # For second order, the data lie midway between the ghost and its mirror image.
        self.data.append(BoundaryTerm(end, rows, (1 + self.second_order) * c * entering))
        if self.second_order:
            (self.add if image else self._add_damping)(rows, line[image], -c * entering)

    def _add_damping(self, rows: Value, columns: Value, c: Array) -> None:
        if len(c) == 3:
            c = c * [[1], [0], [1]] + np.multiply.outer(self.spread, c[1])
        self.add(rows, columns, c)

    def finish(self) -> tuple[Callable[[Array], Array], list[Any]]:
        """What solves for the new level, and the matrices of the old ones."""
        from scipy.sparse import coo_array

        rows, columns, weights = (
            np.concatenate(part, -1) for part in zip(*self._entries, strict=True)
        )
        self._entries.clear()
        is_held = np.zeros(self.size, dtype=bool)
        for _, nodes, held in self.held:
            is_held[nodes[held]] = True
        kept = (weights != 0) & ~is_held[rows]
        new, *old = [(rows[k], columns[k], c[k]) for c, k in zip(weights, kept, strict=True)]
        del rows, columns, weights
        nodes = np.flatnonzero(is_held)
        identity = nodes, nodes, np.ones(len(nodes))
        entries: Value = [np.append(*pair) for pair in zip(new, identity, strict=True)]
        matrices = [coo_array((c, (i, j)), (self.size, self.size)) for i, j, c in old]
        return factorise(coo_array((entries[2], entries[:2]), (self.size, self.size))), matrices


def factorise(matrix: Any) -> Callable[[Array], Array]:
    """The function that solves A x = b."""
    from scipy.sparse.linalg import splu

    if (matrix.row == matrix.col).all():  # an explicit scheme
        diagonal = matrix.diagonal()
        if not diagonal.all():
            raise RuntimeError("The matrix is singular.")
        return lambda b: b / diagonal
    return splu(matrix.tocsc(), panel_size=1, relax=1).solve  # a line has no dense blocks
