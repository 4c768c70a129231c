"""The weights of a linear scheme, and the Courant numbers that it tolerates."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ..pointwise import OFFSETS, REACH, Array, Formula, read_only
from .windows import ReachError, at_points

Range = tuple[float, float]
UNIT_WINDOWS = tuple(read_only(np.eye(len(OFFSETS))))
SPACING = 1 / 16  # the search starts from its multiples, and misses an interval without one


def weights(update: Formula, mu: float) -> Array:
    """The c_k of a linear scheme U_j^{n+1} = Σ c_k U_{j+k}^n, in the order of OFFSETS."""
    with np.errstate(all="ignore"):
        return at_points(update, UNIT_WINDOWS, np.float64(mu))


def stable_ranges(update: Formula) -> list[Range]:
    """The intervals of Courant numbers at which a linear scheme amplifies no Fourier mode."""
    angles = np.append(np.linspace(0, np.pi, 181), [1e-3, 4e-3])  # long waves may grow first
    modes = np.exp(1j * np.outer(angles, OFFSETS))

    def grows_less(slack: float, mu: float) -> bool:
        return bool(abs((modes * weights(update, mu)).sum(1)).max() <= 1 + slack)

    return intervals(partial(grows_less, 1e-14), partial(grows_less, 1e-12))


def longest_range(holds: Callable[[float], bool]) -> Range | None:
    """The longest interval of Courant numbers on which a property holds."""
    return longest(intervals(holds))


def longest(ranges: list[Range]) -> Range | None:
    """Of two equally long ones, that for a wind to the right."""
    return max(ranges, key=lambda ends: (ends[1] - ends[0], ends[0] >= 0, -ends[0]), default=None)


def intervals(
    holds: Callable[[float], bool], nearly_holds: Callable[[float], bool] | None = None
) -> list[Range]:
    """Where a property holds, to six decimals."""

    def test(condition: Callable[[float], bool], mu: float) -> bool:
        try:
            with np.errstate(all="ignore"):
                return condition(mu)
        except ReachError:
            return False

    def edge(trial: float, stride: float) -> float:
        inside = trial
        while abs(stride := stride / 2) > 1e-8:
            inside += stride * test(holds, inside + stride)
        # Growth like μ⁴ hides below rounding for a while. Such an edge moves with the tolerance.
        if nearly_holds and test(nearly_holds, inside + (inside - trial) / 4):
            inside = trial
        return round(float(inside), 6) + 0.0

    trials = np.arange(-REACH - 1, REACH + 1 + SPACING, SPACING)
    good = np.flatnonzero([test(holds, mu) for mu in trials])
    runs = np.split(good, np.flatnonzero(np.diff(good) > 1) + 1) if good.size else []
    return [(edge(trials[run[0]], -SPACING), edge(trials[run[-1]], SPACING)) for run in runs]
