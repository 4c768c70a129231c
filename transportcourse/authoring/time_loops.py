"""Cases and mistakes for the solvers of several labs, which have the arguments dt and t_end."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from transportcourse.authoring.definition import Case, Mistake
from transportcourse.authoring.draws import INTEGERS, Rng, integers, signed_values, spike, values
from transportlib.exercises.plain import Formula

AWKWARD_TIMES = (
    (0.1, 0.3, "t_end / dt is a little below 3, by rounding"),
    (0.01, 0.07, "t_end / dt is a little above 7, by rounding"),
    (0.1, 0.8, "eight steps add up to a little less than t_end, by rounding"),
    (2**-12, 1201 * 2**-12, "a run of more than a thousand steps"),
)
"""Edge cases, as dt, t_end and what is special. An ordinary case's dt is exact in binary."""

STEPS = "round(t_end / dt)"
STEP_COUNTS = (
    Mistake("one-step-too-many", "You take one step too many.", {STEPS: f"{STEPS} + 1"}),
    Mistake("one-step-too-few", "You take one step too few.", {STEPS: f"{STEPS} - 1"}),
    Mistake(
        "restarts-each-step",
        "This is the result of a single step. Each step must start from the result of the one "
        "before, and `return` belongs after the loop, not inside it.",
        {STEPS: "1"},
    ),
    Mistake(
        "one-step-too-many",
        "You take one step too many where the times are rounded: eight steps of 0.1 add up to "
        "0.7999999999999999, and 0.07 / 0.01 is 7.000000000000001. Use round() to find the number "
        "of steps.",
        [
            {STEPS: "int(np.ceil(t_end / dt))"},
            {STEPS: "1 + np.sum(np.cumsum([dt] * 2000) < t_end)"},
        ],
    ),
    Mistake(
        "one-step-too-few",
        "You take one step too few where the times are rounded: 0.3 / 0.1 is 2.9999999999999996, "
        "and three steps of 0.1 add up to 0.30000000000000004. Use round() to find the number of "
        "steps.",
        [
            {STEPS: "int(t_end / dt)"},
            {STEPS: "int(t_end // dt)"},
            {STEPS: "np.sum(np.cumsum([dt] * 2000) <= t_end)"},
        ],
    ),
)
"""For a solution that counts its steps as `round(t_end / dt)`."""

SPACING = "x[1] - x[0]"
COURANT_NUMBERS = (
    Mistake(
        "missing-dt-dx",
        "You use the speed itself as the Courant number. The factor dt/dx is missing.",
        {SPACING: "dt"},
    ),
    Mistake(
        "missing-dx",
        "Your Courant number is the speed times dt, a distance. Divide by dx to count cells.",
        {SPACING: "1"},
    ),
    Mistake(
        "inverted-ratio",
        "Your Courant number has dx/dt in place of dt/dx. A longer step must make it larger.",
        {SPACING: f"dt**2 / ({SPACING})"},
    ),
    Mistake(
        "wrong-dx",
        "Your dx is too small: n nodes enclose only n - 1 cells. Read dx off the nodes.",
        [{SPACING: "(x[-1] - x[0]) / len(x)"}, {SPACING: "1 / len(x)"}],
    ),
)
"""For a solution that reads dx off the nodes as `x[1] - x[0]`."""


def solver_cases(
    rng: Rng, simple: Formula, speed: Callable[[Rng], Formula], zero_at: list[int]
) -> Iterator[Case]:
    """For the arguments (u0, x, a, dt, t_end). The `simple` speed is for calls done by hand."""

    def case(u0: Any, dt: float, t_end: float, edge: str = "", a: Formula | None = None) -> Case:
        u0[zero_at] = 0
        x = np.linspace(0, 1, len(u0))
        return Case(u0=u0, x=x, a=a or speed(rng), dt=dt, t_end=t_end, edge=edge)

    yield case(spike(5, 2), 0.125, 0.125, a=simple)
    yield case(spike(5, 2), 0.125, 0.25, a=simple)
    yield case(values(rng, 5), 0.125, 0.125)
    yield case(signed_values(rng, 7), 0.125, 0.25)
    yield case(values(rng, 9), 1 / 32, int(rng.integers(3, 7)) / 32)
    yield case(values(rng, 17), 1 / 32, int(rng.integers(7, 12)) / 32)
    yield case(integers(rng, 5), 0.125, 0.25, INTEGERS)
    for dt, t_end, edge in AWKWARD_TIMES:
        yield case(values(rng, 5), dt, t_end, edge)
