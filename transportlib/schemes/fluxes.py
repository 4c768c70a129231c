"""Schemes in flux form, U_j^{n+1} = U_j^n - (F_{j+1/2} - F_{j-1/2}), for linear transport.

A flux `F(u, mu)` is what crosses the face between `u[0]` and `u[1]` in one step, divided by Δx.
"""

from functools import partial

from ..pointwise import Formula, Value, Window, maximum, minimum, where
from .limiters import Limiter, superbee


def limited(limiter: Limiter, upstream: Value, jump: Value) -> Value:
    """φ(r) times the jump, with r = upstream / jump; zero if no jump."""
    r = upstream / where(jump == 0, 1.0, jump)
    # Beside a tiny jump r overflows, long after the limiter has levelled off.
    return limiter(minimum(maximum(r, -1e100), 1e100)) * jump


def limited_flux(limiter: Limiter) -> Formula:
    """The upwind flux, plus as much of Lax-Wendroff's correction as the limiter allows."""
    return partial(_limited_flux, limiter)


def _limited_flux(limiter: Limiter, u: Window, mu: Value) -> Value:
    upstream = where(mu >= 0, u[0] - u[-1], u[2] - u[1])
    correction = abs(mu) * (1 - abs(mu)) / 2 * limited(limiter, upstream, u[1] - u[0])
    return mu * where(mu >= 0, u[0], u[1]) + correction


def superbee_euler_flux(u: Window, mu: Value) -> Value:
    """Superbee with a forward Euler step: the factor 1 - |μ| is missing."""
    upstream = where(mu >= 0, u[0] - u[-1], u[2] - u[1])
    correction = abs(mu) / 2 * limited(superbee, upstream, u[1] - u[0])
    return mu * where(mu >= 0, u[0], u[1]) + correction


def update_from_flux(flux: Formula) -> Formula:
    """The update of one point, with that point's Courant number on both of its faces."""
    return partial(_update, flux)


def _update(flux: Formula, u: Window, mu: Value) -> Value:
    behind = (u[-1], u[0], u[1], u[2], u[-3], u[-2])
    return u[0] - (flux(u, mu) - flux(behind, mu))


def flux_from_update(update: Formula) -> Formula:
    """The flux of a linear scheme.

    If u_t + (a u)_x = 0, the mass M(x) between a face and x solves M_t + a M_x = 0 up to the flux
    through that face. So one step of the scheme on M tells how much has crossed.
    """
    return partial(_flux, update)


def _flux(update: Formula, u: Window, mu: Value) -> Value:
    right, left = u[1] + u[2], -u[0] - u[-1]
    mass = (0 * u[0], u[1], right, right + u[3], left - u[-2], left, -u[0])
    return -update(mass, mu)
