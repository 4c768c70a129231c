"""Valid input for lab 02."""

import numpy as np

from transportcourse.authoring import wide_draws as draws
from transportcourse.authoring.wide_draws import floats, floats_or_integers, pick, size
from transportlib.exercises.plain import Formula


def ftbs_step(rng):
    count = size(rng, 2)
    return {"u": floats_or_integers(rng, count), "mu": floats(rng, count)}


def pulse(rng):
    left = pick(rng, 0.0, rng.uniform(-3, 3))
    right = left + pick(rng, 0, rng.uniform(0, 3), rng.uniform(0, 3))
    # Nearer than 2 per cent to the margin itself, rounding may decide.
    gaps = 1e-12 * np.append(rng.uniform(0, 0.98, 3), 1.02 * 10 ** rng.uniform(0, [1, 1, 4, 11]))
    near = np.add.outer([left, right], [0, *gaps, *-gaps]).ravel()
    x = rng.choice(np.append(near, rng.uniform(-4, 7, 10)), size(rng, 1))
    return {"x": pick(rng, x, x, x, np.arange(-4, 7)), "left": left, "right": right}


def one_sided(rng, zero_at):
    x = draws.nodes(rng)
    u0 = floats_or_integers(rng, len(x))
    u0[zero_at] = 0
    return {"u0": u0, "x": x, "a": draws.profile(rng), **draws.times(rng, x[1] / 4)}


def solve_ftbs(rng):
    return one_sided(rng, 0)


def solve_ftfs(rng):
    return one_sided(rng, -1)


def largest_time_step(rng):
    x = draws.nodes(rng)
    node, scale = pick(rng, x[0], x[-1], rng.choice(x)), 10 ** rng.uniform(-2, 2)
    shape = pick(rng, "np.abs(x - {})", "1.1 - np.abs(x - {})", "np.abs(x - {}) - 0.001", "x - {}")
    a = pick(rng, Formula("x", f"{scale}*({shape.format(node)})"), draws.profile(rng))
    return {"a": a, "x": x}
