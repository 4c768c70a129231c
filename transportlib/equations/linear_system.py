"""Linear hyperbolic systems, and their decomposition into scalar transport equations."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..inputs import checks
from ..inputs.checks import Function
from ..pointwise import Array, Value, read_only
from .equation import Equation

ROUNDING = 1e-10  # relative to the matrix, eigenvalues closer than this are one
WORST_BASIS = 1e6  # eigenvectors with a larger condition number count as dependent


class LinearSystem(Equation):
    """u_t + A u_x = source, with arrays indexed `u[component, i]`.

    `speeds` are the eigenvalues of A in rising order and the columns of `right` its eigenvectors.
    `left` is the inverse of `right`, so `left @ u` holds the characteristic variables.

    >>> LinearSystem([[0, -1], [-4, 0]]).speeds
    array([-2.,  2.])
    """

    linear = True

    def __init__(self, matrix: ArrayLike, source: Function | ArrayLike | None = None) -> None:
        self.matrix = read_only(checks.finite_array("matrix", matrix).copy())
        shape = self.matrix.shape
        if len(shape) != 2 or shape[0] != shape[1] or shape[0] == 0:
            raise ValueError(f"matrix must be square, but its shape is {shape}.")
        self.source = source
        self.speeds, self.right, self.left = map(read_only, _diagonalise(self.matrix))

    def __repr__(self) -> str:
        source = "" if self.source is None else f", source={self.source!r}"
        return f"LinearSystem({self.matrix.tolist()}{source})"

    @property
    def components(self) -> int:
        return len(self.matrix)

    @property
    def speed_by_axis(self) -> tuple[Any, ...]:
        return (self.speeds,)

    def mirror(self, odd: Value) -> Array:
        signs = super().mirror(odd)
        if np.any(self.matrix[np.outer(signs, signs) > 0] != 0):
            raise ValueError(
                f"Wall({odd}) cannot reflect this system: the mirror image of a solution is not a "
                "solution. The matrix may only couple vanishing components to the others."
            )
        return signs


def _diagonalise(matrix: Array) -> tuple[Array, Array, Array]:
    from scipy.linalg import matrix_balance

    # Balancing removes the units: a pressure in pascals must not look like a defect.
    balanced, scaling = matrix_balance(matrix, permute=False)
    size = np.linalg.norm(balanced, 2)
    values, vectors = np.linalg.eig(balanced)

    # Rounding splits a defective eigenvalue into a small circle, which is not "complex".
    independent = np.linalg.cond(vectors) < WORST_BASIS
    if abs(values.imag).max() > (ROUNDING if independent else 1e-3) * size:
        listed = ", ".join(f"{value:.4g}" for value in values)
        raise ValueError(f"The matrix is not hyperbolic: it has complex eigenvalues ({listed}).")

    real = np.sort(values.real)
    real[abs(real) <= 1e-14 * size] = 0.0
    speeds, basis = [], []
    for repeated in np.split(real, np.flatnonzero(np.diff(real) > ROUNDING * size) + 1):
        speed, count = repeated.mean(), len(repeated)
        _, singular, rows = np.linalg.svd(balanced - speed * np.eye(len(real)))
        basis += list(rows[-count:])
        speeds += [speed] * count
        if singular[-count] > 10 * ROUNDING * size or np.linalg.cond(basis) > WORST_BASIS:
            raise ValueError(
                f"The matrix is not hyperbolic: it is defective. The repeated eigenvalue "
                f"{speed:.4g} has too few independent eigenvectors."
            )
    right = scaling @ np.transpose(basis)
    right /= right[abs(right).argmax(axis=0), range(len(real))]
    return np.array(speeds), right, np.linalg.inv(right)
