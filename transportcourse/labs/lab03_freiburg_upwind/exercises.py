"""Lab 03: the upwind scheme, after project 1.2 of the Freiburg sheet."""

from collections.abc import Iterator

import numpy as np

from transportcourse.authoring import Case, Exercise, Formula, Mistake, draws, time_loops
from transportcourse.authoring.definition import Function
from transportcourse.authoring.draws import Rng, number
from transportlib.pointwise import Array


def step_cases(rng: Rng) -> Iterator[Case]:
    def courant_numbers(signs: str) -> Array:
        return np.array([float(f"{sign}{number(rng, 0.1, 0.9)}") for sign in signs])

    yield Case(u=draws.spike(5, 2), mu=np.array([-0.25, -0.25, 0.5, 0.25, 0.25]))
    yield Case(u=np.array([4.0, 2, 6, 2, 10]), mu=np.array([0.1, 0.5, 0.25, -0.75, -0.1]))
    for signs in "++-+-", "--+-++", "+-" * 4 + "--++" * 3:
        yield Case(u=draws.values(rng, len(signs)), mu=courant_numbers(signs))
    yield Case(u=draws.signed_values(rng, 10), mu=courant_numbers("+++---++-+"))
    yield Case(u=draws.values(rng, 6), mu=np.array([1.5, 1.5, -2.0, 1.25, -1.75, -1.5]))
    mu = np.array([0.3, 0.37, -0.43, 0.3, -0.3])
    yield Case(u=draws.integers(rng, 5), mu=mu, edge=draws.INTEGERS)
    for inside, edge in (
        ([0.5, 0, 1, -0.5, -1, 0], "Courant numbers of exactly 0, 1 and -1"),
        ([0.001, -0.001], "tiny Courant numbers"),
        ([-0.5], "a grid with a single interior node"),
    ):
        yield Case(u=draws.signed_values(rng, len(inside) + 2), mu=np.pad(inside, 1), edge=edge)


def in_place(model: Function, u: Array, mu: Array) -> Array:
    u = u.astype(float)
    for j in range(1, len(u) - 1):
        u[j] = model(u, mu)[j]
    return np.pad(u[1:-1], 1)


UPWIND_STEP = Exercise(
    "upwind_step",
    step_cases,
    mistakes=(
        Mistake(
            "one-branch",
            "You use the same side at every node. Each node chooses by the sign of its own mu, "
            "and one array may hold both signs.",
            [
                {"mu[1:-1] >= 0": test}
                for test in ("True", "False", "mu[0] >= 0", "mu.min() >= 0", "mu.mean() >= 0")
            ],
        ),
        Mistake(
            "wrong-side",
            "Your stencil looks downwind. Where mu > 0 the flow comes from the left, so the new "
            "value needs the left neighbour; where mu < 0, the right one.",
            [{">= 0": "< 0"}, lambda model, u, mu: model(u, -mu)],
        ),
        Mistake(
            "negative-branch-sign",
            "The nodes with mu < 0 are wrong by a sign. With mu = -1 a node should receive exactly "
            "the old value of its right neighbour: try that in your formula.",
            {"backward, forward)": "backward, -forward)"},
        ),
        Mistake(
            "boundary-too-early",
            "The neighbours of the ends are wrong. They need the old values at the ends, so set "
            "the zeros in the new array, not in the one that you read from.",
            lambda model, u, mu: model(np.pad(u[1:-1], 1), mu),
        ),
        Mistake(
            "in-place",
            "You update in place: when the loop reaches node j, node j - 1 already holds its new "
            "value, but the scheme needs the old one. Read from one array and write to another.",
            [in_place, lambda model, u, mu: in_place(model, np.pad(u[1:-1], 1), mu)],
        ),
        Mistake(
            "wrong-boundary-node",
            "Only an end is wrong. Both take the value 0, whatever they held before.",
            wrong_at=lambda u, mu: [0, -1],
        ),
    ),
)


def solver_cases(rng: Rng) -> Iterator[Case]:
    def turning(rng: Rng) -> Formula:
        return Formula("t, x", f"{number(rng, 0.52, 0.6)} - x + {number(rng, 0.5, 0.9)}*t")

    yield from time_loops.solver_cases(rng, Formula("t, x", "0.5 - 8*t + 0*x"), turning, [0, -1])
    u0, x, a = draws.spike(5, 2), np.linspace(0, 1, 5), Formula("t, x", "4*t + 0*x")
    yield Case(u0=u0, x=x, a=Formula("t, x", "3 - 8*x + t"), dt=0.25, t_end=0.5)  # |mu| > 1
    yield Case(u0=u0, x=x, a=a, dt=0.125, t_end=0.375, edge="a speed of exactly 0 at the start")


TIME = "a(n * dt,"
SOLVE_UPWIND = Exercise(
    "solve_upwind",
    solver_cases,
    plot_against="x",
    mistakes=(
        *time_loops.STEP_COUNTS,
        *time_loops.COURANT_NUMBERS,
        Mistake(
            "speed-frozen",
            "You use the speed of time 0 throughout. It changes with time, so each step needs the "
            "Courant numbers of its own time.",
            {TIME: "a(0,"},
        ),
        Mistake(
            "speed-at-new-time",
            "You take the speed at the end of each step. The scheme takes it at the start: the "
            "first step uses t = 0.",
            {TIME: "a((n + 1) * dt,"},
        ),
        Mistake(
            "step-number-as-time",
            "You pass the number of the step to the speed. It needs the time, n dt.",
            {TIME: "a(n,"},
        ),
        Mistake(
            "arguments-swapped",
            "You call a(x, t). Time comes first: a(t, x).",
            {"a(n * dt, x)": "a(x, n * dt)"},
        ),
        Mistake(
            "times-stretched",
            "Your times are not dt apart. N steps start at 0, dt, ..., t_end - dt, whereas "
            "np.linspace(0, t_end, N) ends at t_end itself.",
            {TIME: "a(n * dt * t_end / max(dt, t_end - dt),"},
        ),
    ),
)


def sine_cases(rng: Rng) -> Iterator[Case]:
    def case(start: float, cells: int, t: float, edge: str = "") -> Case:
        u0 = Formula("x", f"{number(rng, 2, 5)}*x*(1 + x) - {number(rng, 1, 2)}")
        x = np.linspace(start, 1, cells + 1).round(12)
        return Case(u0=u0, t=number(rng, t, t + 0.4), x=x, edge=edge)

    yield Case(u0=Formula("x", "10*x"), t=2.0, x=np.array([0.2, 0.5, 1]))
    yield from (case(0.2, 4, 0.4), case(0.1, 6, 1.2), case(0.05, 19, 2.5))
    yield case(0, 4, 0.4, "a point at exactly x = 0")


EXACT_SINE = Exercise(
    "exact_sine",
    sine_cases,
    tolerance=1e-7,
    plot_against="x",
    mistakes=(
        Mistake(
            "wrong-direction",
            "You follow the characteristic forwards. The value at x comes from the foot, where "
            "the particle was at time 0, and that lies to the left.",
            {"-t": "t"},
        ),
        Mistake(
            "straight-line",
            "u0(x - a t) solves the equation only if a is constant. Here the speed changes along "
            "the characteristic: solve X' = sin X.",
            lambda u0, t, x: u0(x - t * np.sin(x)),
        ),
        Mistake(
            "half-angle",
            "You have found half the foot. The arctangent undoes the tangent, but not the "
            "division by 2 inside it.",
            {"u0(feet)": "u0(feet / 2)"},
        ),
    ),
)


def order_cases(rng: Rng) -> Iterator[Case]:
    def case(dx: list[float], errors: list[float], edge: str = "") -> Case:
        return Case(dx=np.array(dx), errors=np.array(errors), edge=edge)

    yield case([0.2, 0.1, 0.01], [0.4, 0.1, 0.01])
    for cells in [10, 20, 40], [10, 30, 60], [10, 25, 50, 200, 250]:
        dx = 1 / np.array(cells)
        errors = dx ** number(rng, 1.2, 2) * rng.uniform(2, 2.4, len(cells))
        yield case(dx.tolist(), [float(f"{error:.3g}") for error in errors])
    yield case([2, 0.5, 0.25, 0.05], [3, 0.2, 0.7, 40])  # the error grows again: a negative order
    yield case([0.4, 0.2, 0.05], [0.5, 0.3, 0.3], "two equal errors")
    yield case([0.4, 0.2, 0.05], [3e-9, 2e-11, 5e-15], "tiny errors")
    yield case([0.3, 0.1], [0.5, 0.2], "only two grids")


OBSERVED_ORDERS = Exercise(
    "observed_orders",
    order_cases,
    mistakes=(
        Mistake(
            "assumes-halving",
            "You assume that each grid halves dx. Not all do: use the ratio of the two steps.",
            {"dx[:-1] / dx[1:]": "2"},
        ),
        Mistake(
            "error-ratio",
            "This is the factor by which the error falls, not yet the order. Take logarithms.",
            lambda dx, errors: errors[:-1] / errors[1:],
        ),
        Mistake(
            "mixed-logarithms",
            "Your logarithms have different bases. Any base will do, if both have the same.",
            [
                {f"np.log({name}": f"np.log{base}({name}"}
                for name in ("errors", "dx")
                for base in (2, 10)
            ],
        ),
    ),
)
