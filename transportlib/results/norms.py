"""Sizes of grid functions."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ..inputs import checks
from ..problem.grid import Grids, as_grids

NORMS = ("l1", "l2", "max")


def norm(values: ArrayLike, grid: Grids, kind: str = "l1") -> float:
    """Δx Σ|v_j|, (Δx Σ v_j²)^(1/2) or max|v_j|, over all points and components.

    >>> from transportlib import Grid
    >>> [norm([3, -4], Grid(0, 2, cells=2), kind) for kind in ("l1", "l2", "max")]
    [7.0, 5.0, 4.0]
    """
    checks.choice("norm", kind, NORMS)
    grids, given = as_grids(grid), np.asarray(checks.unmasked("The array", values))
    size = np.abs(given if given.dtype.kind == "c" else given.astype(float)).astype(float)
    shape = tuple(one.size for one in grids)
    if size.shape[-len(shape) :] != shape:
        raise ValueError(f"The values have the shape {size.shape}, but the grid has {shape}.")
    largest = float(size.max())
    if kind == "max" or largest == 0 or not math.isfinite(largest):
        return largest
    # Dividing first keeps the sum finite for a run that has blown up to 1e200.
    power = 1 if kind == "l1" else 2
    cell = math.prod(one.dx for one in grids)
    return largest * float((cell * ((size / largest) ** power).sum()) ** (1 / power))


def total_variation(u: ArrayLike, periodic: bool = True) -> float:
    """Σ|U_{j+1} - U_j|; if `periodic`, with the step from the last value back to the first.

    >>> total_variation([0, 2, 1]), total_variation([0, 2, 1], periodic=False)
    (4.0, 3.0)
    """
    values = checks.real_array("The array", u)
    if values.ndim != 1:
        raise ValueError(f"total_variation takes one row of values, not the shape {values.shape}.")
    with np.errstate(all="ignore"):
        return float(np.abs(np.diff(np.append(values, values[:1]) if periodic else values)).sum())
