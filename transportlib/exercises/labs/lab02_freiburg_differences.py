"""Lab 02: one-sided differences, after project 1.1 of the Freiburg sheet."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from transportlib.exercises.exercise import Attempt, Case, Exercise, Mistake, agree
from transportlib.exercises.labs import common
from transportlib.exercises.labs.common import Function, Rng, inside, number, periodic_step
from transportlib.exercises.plain import Formula
from transportlib.pointwise import Array
from transportlib.schemes.stencils import ftbs, ftfs, upwind


def step_cases(rng: Rng) -> Iterator[Case]:
    yield Case(u=common.values(rng, 5), mu=np.full(5, number(rng, 0.1, 0.4)))
    for size in (5, 8, 21):
        yield Case(u=common.values(rng, size), mu=rng.uniform(0.1, 1.5, size).round(2))
    signs = np.array([1, -1, 1, -1, -1, 1])
    yield Case(u=common.values(rng, 6), mu=signs * rng.uniform(0.1, 0.9, 6).round(2))
    yield Case(u=common.integers(rng, 5), mu=np.full(5, 0.37), edge=True)
    yield Case(u=common.signed_values(rng, 6), mu=np.array([0, 0.5, 0, 1, -1, 0.25]), edge=True)


def stops_after_node_1(attempt: Attempt) -> bool:
    got, u = attempt.got, attempt.case.arguments["u"]
    if got is None or not agree(got[1], attempt.expected[1]):
        return False
    return agree(got[2:], u[2:]) or not got[2:].any()


FTBS_STEP = Exercise(
    "ftbs_step",
    points=1,
    cases=step_cases,
    expected=lambda u, mu: np.append(0.0, periodic_step(ftbs, u, mu)[1:]),
    plot_against="index",
    mistakes=(
        Mistake(
            "wrong-boundary-node",
            "Only an end is wrong. Node 0 takes the boundary value 0, whatever it held before; "
            "the last node is updated like any other.",
            symptom=lambda attempt: attempt.wrong_only_at(0, -1),
            share=1,
        ),
        Mistake(
            "first-node-only",
            "Node 1 is right, and the nodes after it are not updated at all. A loop must reach "
            "them all before the function returns.",
            symptom=stops_after_node_1,
        ),
        Mistake(
            "boundary-too-early",
            "Node 1 is wrong. It needs the old value of node 0, so set the boundary value in the "
            "new array, not in the one that you read from.",
            lambda u, mu: np.append(0.0, periodic_step(ftbs, np.append(0.0, u[1:]), mu)[1:]),
        ),
        Mistake(
            "wrong-side",
            "Your stencil looks to the right. The backward difference at node j uses j and j - 1.",
            symptom=inside(lambda u, mu: periodic_step(ftfs, u, mu)),
        ),
        Mistake(
            "wrong-sign",
            "The difference has the wrong sign. With mu = 1 each node should receive exactly the "
            "old value of its left neighbour: try that in your formula.",
            symptom=inside(lambda u, mu: periodic_step(ftbs, u, -mu)),
        ),
        Mistake(
            "neighbours-mu",
            "You use the Courant number of node j - 1 for node j. Slice mu as you slice the nodes "
            "that are being updated.",
            symptom=inside(lambda u, mu: periodic_step(ftbs, u, np.roll(mu, 1))),
        ),
        Mistake(
            "treats-negative-mu",
            "You treat a negative mu differently. This scheme does not: it uses the same formula "
            "for either sign. Task (iii) is about what happens then.",
            symptom=inside(
                lambda u, mu: periodic_step(upwind, u, mu),
                lambda u, mu: periodic_step(ftbs, u, abs(mu)),
            ),
        ),
        common.updates_in_place(ftbs),
    ),
)


def pulse_cases(rng: Rng) -> Iterator[Case]:
    for cells in (4, 8, 16):
        x = np.linspace(0, 1, cells + 1)
        left, right = np.sort(rng.choice(x[1:-1], 2, replace=False)).tolist()
        yield Case(x=x, left=left, right=right)
    yield Case(x=x, left=left + 0.001, right=right + 1 / 16 - 0.001)
    yield Case(x=rng.uniform(-1, 2, 30).round(2), left=-0.305, right=number(rng, 0.3, 1) + 0.005)
    # In floating point 3 * 0.1 lies above 0.3, and 3 * 0.15 below 0.45.
    yield Case(x=np.arange(5) * 0.1, left=0.1, right=0.3, edge=True)
    yield Case(x=np.arange(6) * 0.15, left=0.45, right=0.6, edge=True)
    # Each end is missed by a little less than the margin, by a little more, and by about what
    # np.isclose forgives.
    for left, right, misses in (0.3, 0.7, [1e-10, 1e-6, 1e-4]), (-0.7, -0.3, [9e-13, 1.1e-12]):
        x = np.concatenate(
            [left - np.array(misses[::-1]), [(left + right) / 2], right + np.array(misses)]
        )
        yield Case(x=x, left=left, right=right, edge=True)
    yield Case(x=np.array([-0.5, 0, 0.5]), left=0.0, right=0.0, edge=True)


def miss(x: Array, left: float, right: float) -> Array:
    """The distance of each point from the interval."""
    return abs(x - x.clip(left, right))


def wrong_only_near_ends(attempt: Attempt, nearest: float, furthest: float, value: int) -> bool:
    """Are the wrong points all this far from an end, and do they all have this value?"""
    x, left, right = attempt.case.arguments.values()
    distance = np.minimum(abs(x - left), abs(x - right))
    suspect = (nearest <= distance) & (distance <= furthest) & (attempt.got == value)
    return attempt.wrong_only_at(*np.flatnonzero(suspect))


def has_margin_of_isclose(attempt: Attempt) -> bool:
    misses = miss(**attempt.case.arguments)
    return bool(np.isclose(misses, 1e-6).any()) and attempt.equals(1.0 * (misses < 1e-5))


PULSE = Exercise(
    "pulse",
    points=1,
    cases=pulse_cases,
    expected=lambda x, left, right: 1.0 * (miss(x, left, right) <= 1e-12),
    plot_against="x",
    mistakes=(
        Mistake(
            "ends-excluded",
            "A point that lies exactly on an end of the interval belongs to the pulse.",
            symptom=lambda attempt: wrong_only_near_ends(attempt, 0, 0, value=0),
        ),
        Mistake(
            "end-lost-to-rounding",
            "A point that misses an end by no more than 1e-12 has dropped out: look at the last "
            "digits of x below. Widen the interval by 1e-12 at both ends.",
            symptom=lambda attempt: wrong_only_near_ends(attempt, 1e-20, 1e-12, value=0),
        ),
        Mistake(
            "margin-too-wide",
            "Your margin is that of np.isclose, which by default forgives a relative 1e-5. Pass "
            "rtol=0 as well as atol.",
            symptom=has_margin_of_isclose,
        ),
        Mistake(
            "margin-too-wide",
            "A point that misses an end by more than 1e-12 counts as inside.",
            symptom=lambda attempt: wrong_only_near_ends(attempt, 1e-12, 0.02, value=1),
        ),
        Mistake(
            "or-for-and",
            "Every point counts as inside. Both comparisons must hold: join them with &, not |.",
            lambda x, left, right: np.ones(len(x)),
        ),
    ),
)


def positive_speed(rng: Rng) -> Formula:
    return Formula("x", f"{number(rng, 0.55, 0.8)} + {number(rng, 0.2, 0.45)}*x*(1 + x)")


def negative_speed(rng: Rng) -> Formula:
    return Formula("x", f"-{number(rng, 0.55, 0.8)} - {number(rng, 0.2, 0.45)}*x*(1 + x)")


def one_sided_cases(rng: Rng, end: int) -> Iterator[Case]:
    """The wind blows from the boundary node `end`, and once towards it, as in task (iii)."""
    suited, unsuited = (positive_speed, negative_speed)[:: 1 if end == 0 else -1]
    yield from common.solver_cases(rng, suited, [end])
    u0 = common.values(rng, 5)
    u0[end] = 0
    yield Case(u0=u0, x=np.linspace(0, 1, 5), a=unsuited(rng), dt=0.125, t_end=0.25)


def speed_mistakes(solver: Function) -> tuple[Mistake, ...]:
    return (
        Mistake(
            "speed-ignored",
            "Your Courant number is dt/dx at every node. It must contain the speed at that node.",
            lambda u0, x, a, dt, t_end: solver(u0, x, np.sign(a(0.5)), dt, t_end),
        ),
        Mistake(
            "sign-of-speed-lost",
            "Your Courant numbers, or the differences that they multiply, have the wrong sign. "
            "Each mu has the sign of the speed: take no absolute value, and add no minus sign.",
            lambda u0, x, a, dt, t_end: solver(u0, x, lambda y: -a(y), dt, t_end),
        ),
    )


backward = common.library_solver("ftbs", zero_at=[0])
forward = common.library_solver("ftfs", zero_at=[-1])

SOLVE_FTBS = Exercise(
    "solve_ftbs",
    points=2,
    cases=lambda rng: one_sided_cases(rng, 0),
    expected=backward,
    plot_against="x",
    mistakes=(
        *common.time_loop_mistakes(backward),
        *speed_mistakes(backward),
        Mistake(
            "restarts-each-step",
            "This is the result of a single step. Each step must start from the result of the "
            "one before, and `return` belongs after the loop, not inside it.",
            lambda u0, x, a, dt, t_end: backward(u0, x, a, dt, dt),
        ),
    ),
)


def time_step_cases(rng: Rng) -> Iterator[Case]:
    def case(cells: int, speed: str, edge: bool = False) -> Case:
        return Case(a=Formula("x", speed), x=np.linspace(0, 1, cells + 1), edge=edge)

    yield case(4, f"{number(rng, 1.2, 2)} + {number(rng, 0.5, 2)}*x")
    yield case(5, f"{number(rng, 2.5, 3)} - {number(rng, 0.5, 2)}*x")
    yield case(8, f"1.2 + {number(rng, 2, 5)}*x*(1 - x)")
    yield case(40, f"np.sqrt(1 + {number(rng, 2, 6)}*x**2)")
    yield case(4, f"{number(rng, 1.2, 2)}*x", edge=True)
    yield case(4, f"-{number(rng, 1.2, 2)} + 0*x", edge=True)
    yield case(4, f"{number(rng, 0.3, 0.7)} - x", edge=True)
    for node in 0, 0.5, 1:  # the speed is negative at one node alone
        yield case(4, f"np.abs(x - {node}) - 0.001", edge=True)
    yield case(4, "0.4*np.abs(x - 0.75)*(1 - x)", edge=True)


def step_for_speed(speed: Any, x: Array) -> float:
    """The step of Courant number 1; none if FTBS looks the wrong way."""
    a = (speed(x) if callable(speed) else speed) + 0 * x
    return 0.0 if (a < 0).any() else float(common.grid_of_nodes(x).dx / (a.max() or 1.0))


def speeds(attempt: Attempt) -> Array:
    a, x = attempt.case.arguments.values()
    return np.asarray(a.function(x))


def with_positive_speeds(*choices: Function) -> Function:
    """The symptom of a step that suits the speed which one of the choices picks."""
    return lambda attempt: (
        speeds(attempt).min() > 0
        and any(
            attempt.equals(step_for_speed(choose(speeds(attempt)), attempt.case.arguments["x"]))
            for choose in choices
        )
    )


def stumbles_over_zero(attempt: Attempt) -> bool:
    useless = any(attempt.equals(value) for value in (0.0, np.inf, np.nan))
    return speeds(attempt).min() == 0 and (useless or attempt.outcome.error == "ZeroDivisionError")


LARGEST_TIME_STEP = Exercise(
    "largest_time_step",
    points=1,
    cases=time_step_cases,
    expected=lambda a, x: step_for_speed(a, x),
    mistakes=(
        Mistake(
            "slowest-node",
            "Your step suits the slowest node. The characteristic that is first to leave the "
            "stencil is the fastest one.",
            lambda a, x: step_for_speed(a(x).min() or a(x).max(), x),
        ),
        Mistake(
            "mean-speed",
            "Your step suits the mean speed, but the condition must hold at every single node.",
            symptom=with_positive_speeds(lambda speeds: speeds.mean()),
        ),
        Mistake(
            "speed-at-one-end",
            "You look at the ends only. The speed may be greatest at any node.",
            symptom=with_positive_speeds(lambda speeds: speeds[0], lambda speeds: speeds[-1]),
            share=1,
        ),
        Mistake(
            "times-speed",
            "You multiply by the speed. A time is a distance divided by a speed.",
            symptom=with_positive_speeds(lambda speeds: 1 / speeds.max()),
        ),
        Mistake(
            "negative-speed",
            "Here the speed is negative at some node. On which side of that node does its "
            "characteristic start, and on which side is the stencil? Does a smaller step help?",
            symptom=lambda attempt: attempt.got is not None and speeds(attempt).min() < 0,
        ),
        Mistake(
            "zero-speed",
            "Here the speed is zero at one node. Its characteristic stays on the node, which is "
            "inside the stencil, so that node allows any step.",
            symptom=stumbles_over_zero,
        ),
    ),
)


def looks_left(attempt: Attempt) -> bool:
    """Are these the values of FTBS, at the nodes that no boundary rule has reached yet?"""
    arguments = attempt.case.arguments
    clear = slice(round(arguments["t_end"] / arguments["dt"]) + 1, -1)
    values = attempt.case.apply(backward)[clear]
    return attempt.got is not None and values.size > 0 and agree(attempt.got[clear], values)


def wrong_from_an_end(attempt: Attempt) -> bool:
    """Is the last node not 0, or the first one wrong, and all right that they cannot reach?"""
    if attempt.got is None or attempt.got[-1] == 0:
        return attempt.wrong_only_at(0)
    arguments = attempt.case.arguments
    clear = max(0, len(attempt.got) - round(arguments["t_end"] / arguments["dt"]))
    return agree(attempt.got[1:clear], attempt.expected[1:clear])


SOLVE_FTFS = Exercise(
    "solve_ftfs",
    points=1,
    cases=lambda rng: one_sided_cases(rng, -1),
    expected=forward,
    plot_against="x",
    mistakes=(
        Mistake(
            "wrong-side",
            "Your stencil still looks to the left. The forward difference at j uses j and j + 1.",
            symptom=looks_left,
        ),
        Mistake(
            "wrong-boundary-node",
            "An end is wrong. The boundary has changed sides: the last node is 0, and "
            "node 0 is updated like any other.",
            symptom=wrong_from_an_end,
            share=1,
        ),
        *common.time_loop_mistakes(forward),
        *speed_mistakes(forward),
    ),
)

EXERCISES = (FTBS_STEP, PULSE, SOLVE_FTBS, LARGEST_TIME_STEP, SOLVE_FTFS)
