"""All that the solver must know of a scheme."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, field

import numpy as np

from ..pointwise import OFFSETS, Formula
from . import ranges
from .levels import Levels
from .limiters import Limiter
from .ranges import Range
from .tableaux import Tableau, get_tableau
from .windows import at_points, trial_data

LawFlux = Callable[..., Formula]  # of a law and, if the scheme uses one, a Riemann solver


@dataclass(frozen=True)
class Scheme:
    """A scheme's formulas, and what follows from them. Get one from `get_scheme`."""

    name: str
    order: int  # on smooth solutions at a fixed Courant number; for weno5, in space
    stable: Range | None  # the longest stable range of Courant numbers; for limiters, the TVD one
    linear: bool
    update: Formula = field(repr=False)
    flux: Formula | None = field(repr=False)
    law_flux: LawFlux | None = field(default=None, repr=False)  # for a nonlinear equation
    runge_kutta: bool = False  # the formulas give one stage, not a whole step
    _: KW_ONLY
    stable_ranges: tuple[Range, ...] = field(default=(), repr=False)  # all of them
    bounded: bool | None = field(default=None, repr=False)  # by the maximum principle, if known
    limiter: Limiter | None = field(default=None, repr=False)

    @property
    def tableau(self) -> Tableau:
        """The Runge-Kutta method whose stages apply `update`."""
        return get_tableau("ssp-rk3" if self.runge_kutta else "euler")

    @property
    def stages(self) -> int:
        """How often a step applies `update`."""
        return len(self.tableau.b)

    @property
    def first_order(self) -> bool:
        """Whether it is enough to take all data at the start of a step, and flat ends."""
        return self.order <= 1 and not self.runge_kutta

    def levels(self, mu: float) -> Levels:
        """A whole step of a linear scheme, as the `offsets` and `weights` of each time level.

        >>> from transportlib import get_scheme
        >>> get_scheme("btcs").levels(0.5).used()
        [(-1, 0, 1), (0,)]
        """
        if not self.linear:
            raise ValueError(f"{self.name} is not linear in u, so it has no weights to analyse.")
        offsets = np.array(OFFSETS)
        return Levels(offsets, np.array([offsets == 0, -ranges.weights(self.update, mu)]))

    def offsets(self, mu: float = 0.5) -> tuple[int, ...]:
        """The k for which U_{j+k}^n enters the update at this Courant number.

        >>> from transportlib import get_scheme
        >>> get_scheme("upwind").offsets(-0.5), get_scheme("minmod").offsets(0.5)
        ((0, 1), (-2, -1, 0, 1))
        """
        data = trial_data()[:, :40]
        before = at_points(self.update, tuple(data), mu)
        nudged = (at_points(self.update, tuple(data + k[:, None]), mu) for k in np.eye(len(data)))
        used = [abs(after - before).max() > 1e-12 for after in nudged]
        return tuple(sorted(k for k, is_used in zip(OFFSETS, used, strict=True) if is_used))


@dataclass(frozen=True)
class Composed(Scheme):
    """A scheme that is made from parts. Its `__post_init__` finds the rest for `Scheme`."""

    name: str = field(default="", kw_only=True)
    order: int = field(init=False)
    stable: Range | None = field(init=False)
    linear: bool = field(init=False)
    update: Formula = field(init=False, repr=False)
    flux: Formula | None = field(init=False, repr=False)
    law_flux: LawFlux | None = field(init=False, repr=False)
    runge_kutta: bool = field(init=False, repr=False)
    stable_ranges: tuple[Range, ...] = field(init=False, repr=False)
    bounded: bool | None = field(init=False, repr=False)
    limiter: Limiter | None = field(init=False, repr=False)
