"""Explicit schemes with one old level: find out a stencil's or a limiter's properties."""

import math
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np

from ..inputs import checks
from ..inputs.parameters import name_of, takes
from ..pointwise import OFFSETS, Formula
from . import fluxes, nonlinear, ranges, weno
from .limiters import LIMITERS, Limiter
from .scheme import LawFlux, Scheme
from .stencils import STENCILS
from .windows import (
    TRIAL_COURANTS,
    GuardedWindow,
    ReachError,
    at_points,
    own_limiter,
    own_stencil,
    trial_data,
)

NAMES = (*STENCILS, *LIMITERS, "superbee-euler", "godunov", "weno5", "maccormack")
_LAW_FLUXES: dict[str, LawFlux] = {
    "upwind": nonlinear.godunov,
    "lax-friedrichs": nonlinear.lax_friedrichs,
    "lax-wendroff": nonlinear.richtmyer,
    "godunov": nonlinear.godunov,
    "maccormack": nonlinear.maccormack,
}
_WHEN_LINEAR = {"godunov": "upwind", "maccormack": "lax-wendroff"}


def one_step_scheme(given: Any) -> Scheme | None:
    """The scheme of that name, stencil or limiter; None if it is of another kind."""
    if isinstance(given, Scheme):
        return given if type(given) is Scheme else None
    if isinstance(given, str):
        return _named(given) if given in NAMES else None
    for name, function in {**STENCILS, **LIMITERS}.items():
        if given is function:
            return _named(name)
    if not (callable(given) and (takes(given, 1) or takes(given, 2))):
        return None
    name, is_limiter = name_of(given), reads_as_limiter(given)
    try:
        with np.errstate(all="ignore"):
            if is_limiter:
                return _from_limiter(name, own_limiter(given))
            return from_stencil(name, own_stencil(given))
    except ReachError:
        raise
    except (TypeError, ValueError, IndexError) as error:
        reading = "a limiter phi(r)" if is_limiter else "a stencil update(u, mu)"
        remedy = "A stencil takes the window u and then mu; a limiter takes r alone."
        if not is_limiter and _gives_a_number(given, 1.0, 1.5):
            remedy = "For a limiter with a parameter, fix that: scheme=lambda r: phi(r, 1.5)."
        kind = ValueError if isinstance(error, ValueError) else TypeError
        raise kind(f"{name} is read as {reading}, and fails: {error}\n{remedy}") from error


def reads_as_limiter(function: Any) -> bool:
    """Whether it takes a number r, rather than a window. Either may have default arguments."""
    return not takes(function, 2) or _gives_a_number(function, 1.0)


def _gives_a_number(function: Any, *arguments: float) -> bool:
    try:
        return math.isfinite(function(*map(np.float64, arguments)))
    except (TypeError, ValueError, IndexError):
        return False


@cache
def _named(name: str) -> Scheme:
    if name in LIMITERS:
        return _from_limiter(name, LIMITERS[name])
    if name == "superbee-euler":
        return replace(from_flux(name, 1, 0.5, fluxes.superbee_euler_flux), bounded=True)
    if name == "weno5":  # 1.43 is where SSP-RK3 stops being stable with the ideal weights
        stage = from_flux(name, 5, 1.43, weno.weno_flux)
        return replace(stage, law_flux=nonlinear.weno, runge_kutta=True)
    stencil = from_stencil(name, STENCILS[_WHEN_LINEAR.get(name, name)])
    return replace(stencil, law_flux=_LAW_FLUXES.get(name))


def from_flux(name: str, order: int, limit: float, flux: Formula) -> Scheme:
    """A nonlinear scheme that is stable for |μ| up to this limit."""
    return Scheme(
        name, order, (-limit, limit), False, fluxes.update_from_flux(flux), flux, bounded=False
    )


def _from_limiter(name: str, limiter: Limiter) -> Scheme:
    ratios = np.array([1, 0, -1, -9, -0.3, 0.01, 0.2, 0.5, 0.8, 1.5, 2, 4, 100], dtype=float)
    phi = [checks.number(f"The value of the limiter at r = {r:g}", limiter(r)) for r in ratios]
    is_tvd = all(0 <= p <= 2 * np.clip(r, 0, 1) + 1e-12 for r, p in zip(ratios, phi, strict=True))
    order = 2 if abs(phi[0] - 1) < 1e-12 else 1
    scheme = from_flux(name, order, 1.0, fluxes.limited_flux(limiter))
    law_flux = partial(nonlinear.limited_godunov, limiter)
    return replace(scheme, law_flux=law_flux, bounded=is_tvd, limiter=limiter)


def from_stencil(name: str, update: Formula) -> Scheme:
    """Whether it is linear; and if so its order, its stable ranges and its flux."""
    data, offsets = trial_data(), np.array(OFFSETS)
    sizes = np.resize([1, 1e6, 1e-6], data.shape[1])  # a threshold may lie anywhere
    linear, order = True, len(OFFSETS)
    for mu in TRIAL_COURANTS:
        checks.number("The value of the stencil", update(GuardedWindow(data[:, 0]), mu))
        weights = ranges.weights(update, mu)
        found = at_points(update, tuple(data * sizes), mu) / sizes
        linear &= np.allclose(found, weights @ data, 0, 1e-10)
        # A linear scheme has order p if it moves the polynomials up to degree p exactly.
        wrong = (p for p in range(order + 1) if abs(weights @ offsets**p - (-mu) ** p) > 1e-9)
        order = next(wrong, order + 1) - 1
    if not linear:  # nothing is known, so nothing is claimed
        return Scheme(name, 1, (-np.inf, np.inf), False, update, None, bounded=False)
    flux = fluxes.flux_from_update(update) if order >= 0 else None
    stable = ranges.stable_ranges(update)
    inside = [low + share * (high - low) for low, high in stable for share in (0.05, 0.4, 0.95)]
    is_monotone = all(ranges.weights(update, mu).min() >= -1e-14 for mu in inside)
    scheme = Scheme(name, max(order, 0), ranges.longest(stable), True, update, flux)
    return replace(scheme, stable_ranges=tuple(stable), bounded=is_monotone)
