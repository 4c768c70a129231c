"""Valid input for lab 03."""

import numpy as np

from transportcourse.authoring import wide_draws as draws
from transportcourse.authoring.wide_draws import floats, floats_or_integers, pick, size
from transportlib.exercises.plain import Formula


def upwind_step(rng):
    count = size(rng)
    return {"u": floats_or_integers(rng, count), "mu": floats(rng, count)}


def solve_upwind(rng):
    x = draws.nodes(rng)
    u0 = floats_or_integers(rng, len(x))
    u0[[0, -1]] = 0
    p, q, r = rng.uniform(-2, 2, 3).round(3)
    a = Formula("t, x", f"{p} + {q}*np.sin(5*x + 4*t) + {r}*t")
    return {"u0": u0, "x": x, "a": a, **draws.times(rng, x[1] / 4)}


def exact_sine(rng):
    x = pick(rng, draws.nodes(rng), rng.random(size(rng, 1)))
    return {"u0": draws.profile(rng), "t": pick(rng, 0.0, rng.uniform(0, 6), rng.random()), "x": x}


def same_exact_sine(arguments, got, result):
    """Seven digits: a right formula that goes through arccos has no more near x = 0."""
    return draws.close(got, result, 1e-7 * abs(result).max())


def observed_orders(rng):
    count = int(rng.integers(2, 8))
    dx = 3 / np.cumprod(rng.uniform(1.1, 4, count))
    errors = dx ** rng.uniform(-1, 5) * rng.uniform(0.3, 3, count)
    return {"dx": dx, "errors": errors * 10 ** rng.uniform(-6, 1)}
