"""Valid input for lab 01."""

import numpy as np

from transportcourse.authoring.wide_draws import close, pick, profile, signed, size
from transportlib.exercises.plain import Formula


def points(rng, low, high):
    x = rng.uniform(low, high, size(rng, 1))
    return pick(rng, x, np.sort(x))


def on_circle(rng):
    a, t = signed(rng, 0.01, 9), rng.uniform(0, 5)
    return {"u0": profile(rng), "a": a, "t": t, "x": points(rng, 0, 1)}


def with_inflow(rng):
    x = pick(rng, points(rng, 0, 1), np.linspace(0, 1, size(rng)))
    a, t = signed(rng, 0.05, 3), pick(rng, rng.uniform(0, 1), rng.uniform(0, 5))
    return {"u0": profile(rng), "g": profile(rng, "t"), "a": a, "t": t, "x": x}


def duhamel(rng):
    p, q, r = rng.uniform(-2, 2, 3).round(3)
    f = Formula("t, x", f"{p}*np.cos({q}*x + {4 * r}*t) + {pick(rng, 0, r)}*t*x")
    a, t = signed(rng, 0.05, 2), rng.uniform(0.01, 3)
    u0 = pick(rng, profile(rng), profile(rng), Formula("x", "0*x"))
    return {"u0": u0, "f": f, "a": a, "t": t, "x": np.append(points(rng, -3, 3), [-2, 0, 2])}


def same_duhamel(arguments, got, result):
    return close(got, result, 1e-3 * abs(result).max())


def foot(rng):
    p, q, r = rng.uniform(-1, 1, 3).round(3)
    a = Formula("x", f"{p} + {q}*x + {r}*np.sin(2*x)")
    return {"a": a, "t": rng.uniform(0.01, 2), "x": np.append(points(rng, -3, 3), [-2, 0, 2])}


def same_foot(arguments, got, result):
    return close(got, result, 1e-5 * abs(result).max())
