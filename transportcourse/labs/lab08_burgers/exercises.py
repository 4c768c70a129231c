"""Lab 08: Godunov's scheme for Burgers' equation, on a moving grid."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from transportcourse.authoring import Case, Exercise, Mistake, draws, time_loops
from transportcourse.authoring.draws import Rng, number
from transportlib.pointwise import Array


def jump_cases(rng: Rng) -> Iterator[Case]:
    def case(left: Any, right: Any, c: float, edge: str = "") -> Case:
        return Case(left=np.array(left), right=np.array(right), c=c, edge=edge)

    def near(left: list[float], right: list[float], c: float) -> Case:
        """The states are given relative to c, and nudged too little to change any wave."""
        states = (c + np.array([left, right]) + rng.uniform(-0.1, 0.1, (2, len(left)))).round(2)
        return case(states[0], states[1], c)

    yield case([4.0, 3, -1, 3], [2.0, -2, 4, 5], 1.5)
    yield near([2, 1, -1], [-1, -2, 2], number(rng, 0.6, 1.4))
    yield near([1, -2, -2, 2, -1], [2, -1, 1, 1, -2], -number(rng, 0.6, 1.4))
    yield near([3, 1, -1, -3, 1], [-2, -2, 3, 1, 3], 0.0)
    yield near([0.4, 2, -1, -0.5], [-1, -1.5, 0.5, 2], number(rng, 2, 3))
    yield case([1.0, 3, 2], [-2.0, -1, -3], -1.25)  # a ray that is slower than each shock
    yield case([2.0, -1], [2.0, -1], 0.5, "equal states on the two sides")
    yield case([3, -1], [1, 2], 0.5, "arrays of integers")
    yield case([2, 1, -1], [-0.5, -2.5, -0.5], 0.25, "integers in left alone")
    yield case([0.5, 2.5, 0.5], [-2, -1, 1], 0.25, "integers in right alone")
    # The first value is c, and np.vectorize takes its type from there.
    yield case([0.5, 1.5, 0.75], [1.5, 0.75, 0.25], 1, "a speed c that is an integer")
    left, right = np.array([[0, -1.5, 1.5, 0.5, 0.25, 0], [1.5, 0, -1.5, -0.25, -0.5, 0]])
    for c in 0.0, 1.0, -2.0:
        yield case(c + left, c + right, c, "a ray exactly on a shock, or on the edge of a fan")


RAY_VALUE = Exercise(
    "ray_value",
    jump_cases,
    or_else={"c <": "c <="},
    mistakes=(
        Mistake(
            "no-entropy-fix",
            "You treat a rising jump as a shock. Its characteristics part, so it opens into a fan.",
            {"left > right": "True"},
        ),
        Mistake(
            "wrong-side",
            "You take the wrong side of a shock. If it is faster than the ray, it has gone ahead, "
            "and the ray lies in the left state.",
            {"c <": "c >"},
        ),
        Mistake(
            "equal-states",
            "You go wrong only where left equals right. There is no wave, and the value stays.",
            wrong_at=lambda left, right, c: left == right,
        ),
        Mistake(
            "wrong-fan",
            "The shocks are right, but a fan is not. Inside it, edges included, the value equals "
            "the ray's speed; on rays outside it, the old values remain.",
            wrong_at=lambda left, right, c: left < right,
        ),
        Mistake(
            "wrong-shock-speed",
            "The fans are right, but a shock is not. Its speed is the jump in f over the jump in "
            "u. The ray lies in the left state if that exceeds c, and otherwise in the right one.",
            wrong_at=lambda left, right, c: left > right,
        ),
    ),
)

FACE_FLUX = Exercise(
    "face_flux",
    jump_cases,
    mistakes=(
        Mistake(
            "face-at-rest",
            "The term -c u is missing. A face that moves to the right through still water sees "
            "that water pass to the left.",
            {"- c * on_face": ""},
        ),
        Mistake(
            "ray-at-rest",
            "You take the value on the ray x = 0. The face moves, so it follows the ray x = c t.",
            {"right, c)": "right, 0)"},
        ),
        Mistake(
            "constant-added",
            "Your flux is (u - c)**2 / 2, which is too large by c**2 / 2. That would cancel in a "
            "step, but what crosses the face is f(u) - c u.",
            lambda model, left, right, c: model(left, right, c) + c**2 / 2,
        ),
        Mistake("missing-half", "Your f is u squared. Burgers' flux is half of that.", {"/ 2": ""}),
        Mistake(
            "no-entropy-fix",
            "The flux is wrong only where the face lies inside a fan. The value there is neither "
            "of the two states, but the one that moves with the face.",
            wrong_at=lambda left, right, c: (left < c) & (c < right),
        ),
    ),
)


def solver_cases(rng: Rng) -> Iterator[Case]:
    def case(shape: list[float], dt: float, t_end: float, edge: str = "") -> Case:
        c = number(rng, 0.3, 0.7)
        u0 = (c + np.array(shape) + rng.uniform(-0.1, 0.1, len(shape))).round(2)
        return Case(u0=u0, c=c, dx=0.5, dt=dt, t_end=t_end, edge=edge)

    mixed = [1, 2, -1, -2, 1, 0.5]
    yield Case(u0=np.array([3.0, 3, 1, 1]), c=1.0, dx=2.0, dt=0.5, t_end=0.5)
    yield Case(u0=np.array([-2.0, -2, 2, 2, 2]), c=0.0, dx=2.0, dt=0.5, t_end=1.0)
    yield case([0.5, 2, 1.5, 1, -2, 1, -1], 0.125, 0.125)
    yield case([1, 2, 0.5, 1.5, -1, 2, 1], 0.125, 0.125)
    yield case([-1, -2, 1, 2, -1, -0.5], 0.125, 0.25)
    yield case([1, -2, -1, 1, 2, -1], 0.125, 0.25)  # both end cells change, and have inflow
    yield case(mixed * 3, 0.125, 0.125 * int(rng.integers(3, 7)))
    u0 = np.array([-1.5, -0.5, 0.5, -1.5, 1, -2, 0.25])
    yield Case(u0=u0, c=-number(rng, 0.6, 0.9), dx=0.2, dt=1 / 128, t_end=3 / 128)
    yield Case(
        u0=np.array([3, 2, -1, 1]), c=0.25, dx=0.5, dt=0.125, t_end=0.25, edge=draws.INTEGERS
    )
    for dt, t_end, edge in time_loops.AWKWARD_TIMES:
        yield case([2, -1, 1, 0.5], dt, t_end, edge)


def near_the_ends(u0: Array, c: float, dx: float, dt: float, t_end: float) -> list[int]:
    """The cells that a ghost can reach; none if that is all of them, which would say nothing."""
    steps = round(t_end / dt)
    return list(range(-steps, steps)) if 2 * steps < len(u0) else []


UPDATE = "u = u - dt / dx * np.diff(face_flux(padded[:-1], padded[1:], c))"
SOLVE_BURGERS = Exercise(
    "solve_burgers",
    solver_cases,
    mistakes=(
        Mistake(
            "non-conservative",
            "You multiply a difference of u by the local speed. That form does not conserve u, "
            "and its shocks move at the wrong speed. Take the difference of two fluxes.",
            [
                {UPDATE: f"u = u - dt / dx * (u - c) * {difference}"}
                for difference in (
                    "np.where(u > c, u - padded[:-2], padded[2:] - u)",
                    "(u - padded[:-2])",
                )
            ],
        ),
        Mistake(
            "missing-dt-dx",
            "The difference of the fluxes must be multiplied by dt/dx.",
            [{"dt / dx": factor} for factor in ("1", "dt", "dx / dt")],
        ),
        Mistake(
            "wrong-side",
            "The two states of each face are swapped. The left one is that with the lower index.",
            {"padded[:-1], padded[1:]": "padded[1:], padded[:-1]"},
        ),
        Mistake(
            "wrong-sign",
            "Your averages change the wrong way. A cell gains the flux through its left face, and "
            "loses that through its right one.",
            {"u - dt": "u + dt"},
        ),
        Mistake(
            "in-place",
            "You update in place: the flux on the left of cell j uses the new average of cell "
            "j - 1, so what one cell loses is not what the next gains. Compute all fluxes first.",
            {
                UPDATE: "p = 1.0 * padded; u = p[1:-1]\n        for j in range(len(u)): "
                "u[j] -= dt / dx * np.diff(face_flux(p[j : j + 2], p[j + 1 : j + 3], c))[0]"
            },
        ),
        *time_loops.STEP_COUNTS,
        Mistake(
            "wrong-boundary-cell",
            "Only cells near the ends are wrong. Each ghost copies its own neighbour, anew in "
            "every step, and the end cells are updated like all others.",
            wrong_at=near_the_ends,
        ),
    ),
)


def profile_cases(rng: Rng) -> Iterator[Case]:
    yield Case(u=np.array([5.0, 4, 1]), x=np.array([2.0, 4, 6]))
    for cells, dx, lowest, start in (4, 0.5, 1, 1), (6, 0.25, -4, -5), (15, 0.1, -1.5, 1):
        shape = np.append(np.sort(rng.uniform(0.6, 0.95, cells - 2))[::-1], 0)
        u = lowest + number(rng, 2, 3) * np.append(1, shape)
        x = number(rng, start, start + 1) + dx * np.arange(cells)
        yield Case(u=u.round(2), x=x.round(2))
    yield Case(u=np.array([4.0, 4, -1, -1, -1]), x=np.arange(5.0) - 3)
    yield Case(u=np.array([4, 3, -1, -1]), x=np.arange(4.0), edge=draws.INTEGERS)
    yield Case(u=np.array([0.002, 0.0015, 0]), x=np.array([-0.5, 0, 0.5]), edge="a tiny jump")
    yield Case(u=np.array([2.5, 1]), x=np.array([1.0, 1.5]), edge="a grid of two cells")


SHOCK_POSITION = Exercise(
    "shock_position",
    profile_cases,
    mistakes=(
        Mistake(
            "half-a-cell",
            "You are half a cell out. x[0] is the centre of the first cell, whose left face lies "
            "at x[0] - dx / 2.",
            [{"- dx / 2": ""}, {"- dx / 2": "- dx"}],
        ),
        Mistake(
            "ends-differ",
            "Your two integrals cover different intervals. dx * sum(u) reaches half a cell beyond "
            "x[0] and x[-1]; np.trapezoid stops at them. The sharp jump needs the same ends.",
            [
                {"return": f"return {k} * dx * (u[0] + u[-1]) / (u[0] - u[-1]) +"}
                for k in (0.5, -0.5)
            ],
        ),
        Mistake(
            "length-for-position",
            "This is the distance from the left end of the grid, which need not be at 0.",
            {"x[0] - dx / 2 +": ""},
        ),
        Mistake(
            "right-state-ignored",
            "You assume that the profile ends at 0. The part beyond the jump has an integral too.",
            {"- u[-1]": ""},
        ),
        Mistake(
            "nearest-cell",
            "You return the place of the steepest drop. The integral places the jump more finely.",
            [{"return": f"return x[np.diff(u).argmin()] + {k} * dx #"} for k in (0, 0.5, 1)],
        ),
    ),
)
