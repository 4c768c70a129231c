"""Fluxes for a conservation law u_t + f(u)_x = 0.

Each function takes the law and returns a flux `F(u, ratio)` as in `fluxes`, with ratio = Δt/Δx.
Where the law's coefficients vary in space, a third argument is the law on that face.
"""

from collections.abc import Callable
from typing import Any

from ..pointwise import Formula, Value, Window, maximum, minimum, where
from . import scalar_riemann
from .fluxes import limited
from .limiters import Limiter
from .weno import weno_face

Law = Any
Solver = Callable[[Law, Value, Value], Any]


def godunov(law: Law, solver: Solver = scalar_riemann.exact) -> Formula:
    """The flux of the Riemann problem on the face."""

    def flux(u: Window, ratio: Value, law: Law = law) -> Value:
        return ratio * solver(law, u[0], u[1])

    return flux


def lax_friedrichs(law: Law) -> Formula:
    """The mean of the two fluxes, and enough diffusion to make the scheme monotone."""

    def flux(u: Window, ratio: Value, law: Law = law) -> Value:
        f = law.flux
        return ratio * (f(u[0]) + f(u[1])) / 2 - (u[1] - u[0]) / 2

    return flux


def richtmyer(law: Law) -> Formula:
    """Lax-Wendroff in two steps: the flux of the face's value at half time."""

    def flux(u: Window, ratio: Value, law: Law = law) -> Value:
        f = law.flux
        return ratio * f((u[0] + u[1]) / 2 - ratio / 2 * (f(u[1]) - f(u[0])))

    return flux


def maccormack(law: Law) -> Formula:
    """Predict with a forward difference, and correct with a backward one."""

    def flux(u: Window, ratio: Value, law: Law = law) -> Value:
        f = law.flux
        predicted = u[0] - ratio * (f(u[1]) - f(u[0]))
        return ratio * (f(u[1]) + f(predicted)) / 2

    return flux


def limited_godunov(limiter: Limiter, law: Law, solver: Solver = scalar_riemann.exact) -> Formula:
    """Godunov's flux plus limited corrections for the waves that leave the face.

    Limiting the corrections themselves, as Sweby does, keeps the scheme TVD up to Courant 1.
    """

    def on_face(law: Law, left: Value, right: Value, ratio: Value) -> Value:
        """Godunov's flux; and Lax-Wendroff's |μ|(1 - |μ|)/2 times the jump,
        for the wave going each way."""
        face = ratio * solver(law, left, right)
        jump = where(left == right, 1.0, right - left)
        rightwards = ratio * law.flux(right) - face
        leftwards = ratio * law.flux(left) - face
        return (
            face,
            rightwards * (1 - rightwards / jump) / 2,
            leftwards * (1 - leftwards / jump) / 2,
        )

    def flux(u: Window, ratio: Value, law: Law = law) -> Value:
        first_order, rightwards, leftwards = on_face(law, u[0], u[1], ratio)
        return (
            first_order
            + limited(limiter, on_face(law, u[-1], u[0], ratio)[1], rightwards)
            + limited(limiter, on_face(law, u[1], u[2], ratio)[2], leftwards)
        )

    return flux


def weno(law: Law) -> Formula:
    """Split f into parts that move right and left; reconstruct each upwind."""

    def part(law: Law, v: Window, c: Value) -> Value:
        """The face value of (f + c u) / 2, from five states, upwind first."""
        f = law.flux
        return 0.5 * weno_face(
            f(v[0]) + c * v[0],
            f(v[1]) + c * v[1],
            f(v[2]) + c * v[2],
            f(v[3]) + c * v[3],
            f(v[4]) + c * v[4],
        )

    def flux(u: Window, ratio: Value, law: Law = law) -> Value:
        low = high = u[-2]
        for v in u[-1], u[0], u[1], u[2], u[3]:
            low, high = minimum(low, v), maximum(high, v)
        slowest, fastest = scalar_riemann.speed_range(law, low, high)
        # With no margin, one part is flat and WENO loses an order.
        c = 1.1 * maximum(-slowest, fastest)
        rightwards = part(law, (u[-2], u[-1], u[0], u[1], u[2]), c)
        leftwards = part(law, (u[3], u[2], u[1], u[0], u[-1]), -c)
        return ratio * (rightwards + leftwards)

    return flux


CENTRAL = lax_friedrichs, richtmyer, maccormack  # these use no Riemann solver, and suit a system
