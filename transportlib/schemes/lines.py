"""The method of lines: an operator in space, and a Runge-Kutta method in time.

An operator returns Δt dU_j/dt. A function of your own with the same two arguments is one too.
"""

from dataclasses import dataclass, field, replace
from functools import cache, cached_property, lru_cache, partial
from typing import Any

import numpy as np

from ..inputs import checks
from ..inputs.parameters import name_of, takes
from ..pointwise import OFFSETS, REACH, Array, Formula, Value, Window, where
from . import nonlinear, ranges, scalar_riemann
from .fluxes import limited, update_from_flux
from .levels import Levels, stable_ranges
from .limiters import LIMITERS, Limiter
from .nonlinear import Law, Solver
from .one_step import from_flux, from_stencil, one_step_scheme, reads_as_limiter
from .ranges import Range
from .scheme import Composed, Scheme
from .tableaux import Tableau, get_tableau
from .windows import TRIAL_COURANTS, at_points, own_stencil, trial_data


def upwind(u: Window, mu: Value) -> Value:
    """The difference on the side that the wind blows from."""
    return -mu * where(mu >= 0, u[0] - u[-1], u[1] - u[0])


def centred(u: Window, mu: Value) -> Value:
    """The difference between the two neighbours."""
    return -mu / 2 * (u[1] - u[-1])


def face_values(limiter: Limiter, u: Window) -> tuple[Value, Value]:
    """MUSCL: the limited lines of cells 0 and 1, on the face between."""
    jump = u[1] - u[0]
    left = u[0] + limited(limiter, u[0] - u[-1], jump) / 2
    right = u[1] - limited(limiter, u[2] - u[1], jump) / 2
    return left, right


def muscl_flux(limiter: Limiter) -> Formula:
    """The upwind flux of those face values."""
    return partial(_muscl_flux, limiter)


def _muscl_flux(limiter: Limiter, u: Window, mu: Value) -> Value:
    left, right = face_values(limiter, u)
    return mu * where(mu >= 0, left, right)


def muscl_godunov(limiter: Limiter, law: Law, solver: Solver = scalar_riemann.exact) -> Formula:
    """For a conservation law, Godunov's flux of them."""

    def flux(u: Window, ratio: Value, law: Law = law) -> Value:
        left, right = face_values(limiter, u)
        return ratio * solver(law, left, right)

    return flux


OPERATORS: dict[str, Formula] = {"upwind": upwind, "centred": centred}


@dataclass(frozen=True, eq=False)
class MethodOfLines(Composed):
    """The scheme that discretises in `space` first, and gives the ODEs to the method `time`.

    `space` is "upwind", "centred", "weno5", a limiter (MUSCL with the upwind flux) or your own
    `operator(u, mu)`, which returns Δt dU_j/dt. `time` is "euler", "midpoint", "ssp-rk2",
    "ssp-rk3", "rk4" or an explicit `Tableau`. `update` and `offsets` describe one Euler stage.

    >>> MethodOfLines("centred", "rk4").stable
    (-2.828427, 2.828427)
    """

    space: Any = field(repr=False)
    time: Any = field(repr=False)

    def __post_init__(self) -> None:
        if not self.tableau.explicit:
            raise ValueError(
                "MethodOfLines runs explicit tableaux, whose A is zero on and above the diagonal. "
                'For implicit steps take "btcs", "crank-nicolson" or Implicit(equation).'
            )
        stage, models = (_named_stage if isinstance(self.space, str) else _own_stage)(self.space)
        bounded = self.stages == 1 and stage.bounded
        stable: tuple[Range, ...] = (stage.stable,) if stage.stable else ()
        if models and (stage.linear or not bounded):
            stable = _stable_ranges(models, _powers(self.tableau))
        Scheme.__init__(
            self,
            self.name or f"{stage.name} + {self.tableau.name}",
            min(stage.order, self.tableau.order),
            ranges.longest([*stable]),
            *(stage.linear, stage.update, stage.flux, stage.law_flux, self.stages > 1),
            stable_ranges=stable,
            bounded=bounded,
            limiter=stage.limiter,
        )

    @cached_property
    def tableau(self) -> Tableau:
        return get_tableau(self.time)

    def levels(self, mu: float) -> Levels:
        super().levels(mu)  # refuses what is not linear
        return _whole_step(self.update, _powers(self.tableau), mu)


# An Euler stage, and the linear stages that decide how long a step may be.
Stage = tuple[Scheme, tuple[Formula, ...]]


@cache
def _named_stage(space: str) -> Stage:
    checks.choice("operator in space", space, [*OPERATORS, *LIMITERS, "weno5"])
    if space in LIMITERS:
        return _limited_stage(space, LIMITERS[space])
    if space == "weno5":
        return _known(space), (_ideal_weno,)
    stage, models = _operator_stage(space, OPERATORS[space])
    return replace(stage, law_flux=nonlinear.godunov if space == "upwind" else None), models


def _own_stage(space: Any) -> Stage:
    if not (callable(space) and (takes(space, 1) or takes(space, 2))):
        raise TypeError(
            f"space must be a name, an operator(u, mu) or a limiter phi(r), not {space!r:.60}."
        )
    name = name_of(space, "your operator")
    if reads_as_limiter(space):
        return _limited_stage(name, space)
    return _operator_stage(name, own_stencil(space))


def _known(given: Any) -> Any:
    return one_step_scheme(given)


def _limited_stage(name: str, given: Limiter) -> Stage:
    known = _known(given)
    limiter = known.limiter
    ratios = np.geomspace(1e-6, 1e3, 91)
    limit = round(1 / (1 + max(0.0, *(float(limiter(r) / r) for r in ratios)) / 2), 4)  # Harten
    stage = replace(
        from_flux(name, known.order, limit, muscl_flux(limiter)),
        law_flux=partial(muscl_godunov, limiter),
        bounded=known.bounded,
        limiter=limiter,
    )
    # A TVD limiter is upwind at extrema and about Fromm's (1 + r) / 2 elsewhere.
    below, above = (float(limiter(np.float64(r))) for r in (1 - 1e-3, 1 + 1e-3))
    tangent = round((below + above) / 2, 6), round((above - below) / 2e-3, 6)
    lines = [(0.0, 0.0), (known.order - 1.0, (known.order - 1) / 2)] if known.bounded else [tangent]
    return stage, tuple(_linear_muscl(*line) for line in lines)


@cache
def _linear_muscl(value: float, slope: float) -> Formula:
    """The stage of the limiter that is a line with this value and slope at r = 1."""

    def flux(u: Window, mu: Value) -> Value:
        far, near, ahead = (u[-1], u[0], u[1]) if mu >= 0 else (u[2], u[1], u[0])
        return mu * (near + ((value - slope) * (ahead - near) + slope * (near - far)) / 2)

    return update_from_flux(flux)


def _ideal_weno(u: Window, mu: Value) -> Value:
    """The stage of WENO in smooth data."""
    side = 1 if mu >= 0 else -1
    weights = enumerate((-2, 15, -60, 20, 30, -3), start=-3)
    return u[0] - abs(mu) / 60 * sum(c * u[side * k] for k, c in weights)


def _euler_stage(operator: Formula, u: Window, mu: Value) -> Value:
    return u[0] + operator(u, mu)


def _operator_stage(name: str, operator: Formula) -> Stage:
    stage, window = from_stencil(name, partial(_euler_stage, operator)), tuple(trial_data())
    for mu in TRIAL_COURANTS:
        once, twice = (at_points(operator, window, share * mu) for share in (1, 2))
        if not np.allclose(twice, 2 * once, 1e-9, 1e-9):
            raise ValueError(
                f"{name} must return dt * dU_j/dt, which doubles with mu, and not the new value. "
                "Centred differences are lambda u, mu: -mu / 2 * (u[1] - u[-1]), and a "
                "viscosity needs the factor abs(mu)."
            )
    if not stage.linear:
        return stage, ()
    order = min(_order_in_space(ranges.weights(operator, mu) / mu) for mu in TRIAL_COURANTS)
    if order < 1:
        raise ValueError(
            f"{name} does not approximate -mu * dx * u_x: it must give 0 for u[k] = 1, and -mu "
            "for u[k] = k. Check its sign and its factor."
        )
    return replace(stage, order=order), (stage.update,)


def _order_in_space(weights: Array) -> int:
    moments = (weights @ np.array(OFFSETS) ** p + (p == 1) for p in range(len(OFFSETS) + 1))
    return next(p for p, moment in enumerate(moments) if abs(moment) > 1e-9) - 1


def _powers(tableau: Tableau) -> tuple[float, ...]:
    """The coefficients of z, z², ... in the stability function of an explicit method."""
    power = np.linalg.matrix_power
    return tuple(float((tableau.b @ power(tableau.A, k)).sum()) for k in range(len(tableau.b)))


def _whole_step(stage: Formula, powers: tuple[float, ...], mu: float) -> Levels:
    """The stability function of the operator, by Horner's rule on stencils."""
    operator = np.roll(ranges.weights(stage, mu), REACH)
    operator[REACH] -= 1
    step = np.array([powers[-1]])
    for coefficient in (*powers[-2::-1], 1.0):
        step = np.convolve(step, operator)
        step[len(step) // 2] += coefficient
    offsets = np.arange(len(step)) - len(step) // 2
    return Levels(offsets, np.array([offsets == 0, -step]))


@lru_cache(maxsize=64)
def _stable_ranges(models: tuple[Formula, ...], powers: tuple[float, ...]) -> tuple[Range, ...]:
    """Where all these linear stages are stable."""
    first, *others = (stable_ranges(partial(_whole_step, model, powers)) for model in models)
    for other in others:
        common = [(max(a, c), min(b, d)) for a, b in first for c, d in other]
        first = [(low, high) for low, high in common if low <= high]
    return tuple(first)
