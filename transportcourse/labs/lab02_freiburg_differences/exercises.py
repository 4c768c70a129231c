"""Lab 02: one-sided differences, after project 1.1 of the Freiburg sheet."""

from collections.abc import Iterator

import numpy as np

from transportcourse.authoring import Case, Exercise, Formula, Mistake, draws, time_loops
from transportcourse.authoring.draws import Rng, number


def step_cases(rng: Rng) -> Iterator[Case]:
    yield Case(u=draws.spike(5, 2), mu=np.full(5, 0.25))
    yield Case(u=np.array([4.0, 2, 6, 2]), mu=np.array([0.1, 0.5, 0.25, 0.75]))
    for size in (5, 8, 21):
        yield Case(u=draws.values(rng, size), mu=rng.uniform(0.1, 1.5, size).round(2))
    signs = np.array([1, -1, 1, -1, -1, 1])
    yield Case(u=draws.signed_values(rng, 6), mu=signs * rng.uniform(0.1, 0.9, 6).round(2))
    yield Case(u=draws.integers(rng, 5), mu=np.full(5, 0.37), edge=draws.INTEGERS)
    mu = np.array([0, 0.5, 0, 1, -1, 0.25])
    yield Case(u=draws.signed_values(rng, 6), mu=mu, edge="Courant numbers of exactly 0, 1 and -1")


IN_PLACE = "for j in range({}, len(u)): new[j] += mu[j] * (new[j-1] - u[j-1])\n    return new"
FTBS_STEP = Exercise(
    "ftbs_step",
    step_cases,
    mistakes=(
        Mistake(
            "boundary-too-early",
            "Node 1 is wrong. It needs the old value of node 0, so set the boundary value in the "
            "new array, not in the one that you read from.",
            lambda model, u, mu: model(np.append(0, u[1:]), mu),
        ),
        Mistake(
            "in-place",
            "You update in place: when the loop reaches node j, node j - 1 already holds its new "
            "value, but the scheme needs the old one. Read from one array and write to another.",
            [{"return new": IN_PLACE.format(first)} for first in (1, 2)],
        ),
        Mistake(
            "treats-negative-mu",
            "You treat a negative mu differently. This scheme does not: it uses the same formula "
            "for either sign. Task (iii) is about what happens then.",
            wrong_at=lambda u, mu: mu < 0,
        ),
        Mistake(
            "wrong-boundary-node",
            "Only an end is wrong. Node 0 takes the boundary value 0, whatever it held before; "
            "the last node is updated like any other.",
            wrong_at=lambda u, mu: [0, -1],
        ),
    ),
)


def pulse_cases(rng: Rng) -> Iterator[Case]:
    yield Case(x=np.linspace(0, 1, 5), left=0.2, right=0.6)
    yield Case(x=np.linspace(0, 1, 5), left=0.25, right=0.5, edge="a point exactly on an end")
    for cells in (8, 16):
        x = np.linspace(0, 1, cells + 1)
        left, right = np.sort(rng.choice(x[1:-1], 2, replace=False)).tolist()
        yield Case(x=x, left=left - 0.01, right=right + 0.01)
    yield Case(x=x, left=left + 0.001, right=right + 1 / 16 - 0.001)
    yield Case(x=rng.uniform(-1, 2, 30).round(2), left=-0.305, right=number(rng, 0.3, 1) + 0.005)
    yield Case(x=np.array([-1, -0.6, -0.2, 0.6]), left=-0.75, right=-0.5)
    rounded = "a point that misses an end by a rounding error"
    yield Case(x=np.arange(5) * 0.1, left=0.1, right=0.3, edge=rounded)
    yield Case(x=np.arange(6) * 0.15, left=0.45, right=0.6, edge=rounded)
    # Each end is missed by a little less than the margin, by a little more, and by about what
    # np.isclose forgives.
    for left, right, misses in (0.3, 0.7, [1e-10, 1e-6, 1e-4]), (-0.7, -0.3, [9e-13, 1.1e-12]):
        x = np.concatenate(
            [left - np.array(misses[::-1]), [(left + right) / 2], right + np.array(misses)]
        )
        yield Case(x=x, left=left, right=right, edge="points that miss the ends narrowly")
    yield Case(x=np.array([-0.5, 0, 0.5]), left=0.0, right=0.0, edge="an interval of length 0")


def near_an_end(x: np.ndarray, left: float, right: float) -> np.ndarray:
    return np.minimum(abs(x - left), abs(x - right))


PULSE = Exercise(
    "pulse",
    pulse_cases,
    plot_against="x",
    mistakes=(
        Mistake(
            "ends-excluded",
            "A point that lies exactly on an end of the interval belongs to the pulse.",
            [
                {"- 1e-12": "+ 1e-13"},
                {"right + 1e-12": "right - 1e-13"},
                {"right + 1e-12": "right - 1e-13", "left - 1e-12": "left + 1e-13"},
            ],
        ),
        Mistake(
            "end-lost-to-rounding",
            "A point that misses an end by no more than 1e-12 has dropped out: look at the last "
            "digits of x. Widen the interval by 1e-12 at both ends.",
            [{"1e-12": "0"}, {"- 1e-12": ""}, {"+ 1e-12": ""}],
        ),
        Mistake(
            "margin-too-wide",
            "Your margin is far wider than 1e-12. If it comes from np.isclose, which by default "
            "forgives a relative 1e-5, pass rtol=0 as well as atol.",
            {"1e-12": "3e-6"},
        ),
        Mistake(
            "wrong-margin",
            "Only points very near an end are wrong, so your margin is not 1e-12 at both ends.",
            wrong_at=lambda x, left, right: (
                (near_an_end(x, left, right) > 0) & (near_an_end(x, left, right) < 0.002)
            ),
        ),
    ),
)


def one_sided_cases(rng: Rng, sign: int, end: int) -> Iterator[Case]:
    """The wind blows from the boundary node `end`, and twice towards it, as in task (iii)."""

    def speed(rng: Rng, sign: int = sign) -> Formula:
        size = f"{number(rng, 0.55, 0.8)} + {number(rng, 0.2, 0.45)}*x*(1 + x)"
        return Formula("x", size if sign > 0 else f"-({size})")

    yield from time_loops.solver_cases(rng, Formula("x", f"{sign / 2} + 0*x"), speed, [end])
    for x in np.linspace(-1, 1, 5), np.linspace(0, 1, 6):
        u0 = draws.values(rng, len(x))
        u0[end] = 0
        yield Case(u0=u0, x=x, a=speed(rng, -sign), dt=0.125, t_end=0.25)


SOLVE_FTBS = Exercise(
    "solve_ftbs",
    lambda rng: one_sided_cases(rng, 1, 0),
    plot_against="x",
    mistakes=(*time_loops.STEP_COUNTS, *time_loops.COURANT_NUMBERS),
)


def time_step_cases(rng: Rng) -> Iterator[Case]:
    def case(cells: int, speed: str, edge: str = "", start: float = 0) -> Case:
        return Case(a=Formula("x", speed), x=np.linspace(start, 1, cells + 1), edge=edge)

    yield case(2, "1 + 3*x")
    yield case(5, f"{number(rng, 2.5, 3)} - {number(rng, 0.5, 2)}*x", start=-1)
    yield case(8, f"1.2 + {number(rng, 2, 5)}*x*(1 - x)")
    yield case(40, f"np.sqrt(1 + {number(rng, 2, 6)}*x**2)")
    yield case(2, f"{number(rng, 0.01, 0.03)}*(1 + x)")  # so slow that the step is far above 1
    yield case(3, "3 - 8*(x - 0.5)**2")  # fastest between two nodes
    # Negative everywhere, on the right, on the left, at the last node, and only between the ends.
    yield case(4, "1.8 - 2*x")
    yield case(3, f"-{number(rng, 1.2, 2)} - x**2")
    yield case(4, f"{number(rng, 0.3, 0.45)} - x")
    yield case(5, f"{number(rng, 2, 3)}*x - 0.3")
    yield case(8, f"{number(rng, 4, 6)}*(x - 0.4)**2 - 0.2")
    for speed in f"{number(rng, 1.2, 2)}*x", "0.4*np.abs(x - 0.75)*(1 - x)":
        yield case(4, speed, "a speed of exactly 0 at a node")
    for node in 0, 0.5, 1:
        yield case(4, f"np.abs(x - {node}) - 0.001", "a speed just below 0 at a single node")


LARGEST_TIME_STEP = Exercise(
    "largest_time_step",
    time_step_cases,
    mistakes=(
        Mistake(
            "slowest-node",
            "Your step suits the slowest node. The characteristic that is first to leave the "
            "stencil is the fastest one.",
            {"speeds.max()": "speeds.min()"},
        ),
        Mistake(
            "speed-at-one-end",
            "You look at the ends only. The speed may be greatest at any node.",
            [
                {"speeds.max()": ends}
                for ends in ("speeds[0]", "speeds[-1]", "speeds[[0, -1]].max()")
            ],
        ),
        Mistake(
            "zero-speed",
            "You return 0 where the speed is zero at a node. Its characteristic stays on the node, "
            "which is inside the stencil, so that node allows any step.",
            {"< 0": "<= 0"},
        ),
        Mistake(
            "negative-speed",
            "You go wrong only where the speed is negative at some node. On which side of that "
            "node does its characteristic start, and on which side is the stencil? Does a smaller "
            "step help?",
            wrong_at=lambda a, x: a(x).min() < 0,
        ),
    ),
)

SOLVE_FTFS = Exercise(
    "solve_ftfs",
    lambda rng: one_sided_cases(rng, -1, -1),
    plot_against="x",
    mistakes=(*time_loops.STEP_COUNTS, *time_loops.COURANT_NUMBERS),
)
