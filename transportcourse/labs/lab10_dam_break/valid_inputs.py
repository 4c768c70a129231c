"""Valid input for lab 10."""

import numpy as np

from transportcourse.authoring.wide_draws import close, pick, size
from transportlib.exercises.plain import Formula

RUSANOV = Formula(
    "a, b, g",
    "(sum(np.array([q, q*q/h + g*h*h/2]) for h, q in (a, b))"
    " - np.maximum(*(abs(q/h) + np.sqrt(g*h) for h, q in (a, b)))*(b - a))/2",
)


def gravity(rng):
    return pick(rng, 1, 9.81, float(rng.uniform(0.5, 20)))


def water(rng, count, g):
    h = 10 ** (pick(rng, -2, 0, 1) + rng.random(count))
    froude = pick(rng, rng.uniform(-1, 1, count), rng.uniform(-3, 3, count), rng.integers(-1, 2))
    return np.array([h, h * froude * np.sqrt(g * h)])


def middle_state(rng):
    h_left = pick(rng, 1, 100, float(10 ** rng.uniform(-1.9, 2)))
    h_right = max(0.01, h_left * pick(rng, 0.95, rng.uniform(0, 0.95), 10 ** rng.uniform(-4, -1)))
    return {"h_left": h_left, "h_right": h_right, "g": gravity(rng)}


def same_middle_state(arguments, got, result):
    return close(got, result, 1e-6 * result)


def solve_water(rng):
    g, dx, cells = gravity(rng), float(10 ** rng.uniform(-2, 1)), size(rng, 2)
    u0 = pick(rng, water(rng, cells, g), rng.integers([[1], [-4]], 5, (2, cells)))
    t_end = float(dx / np.sqrt(g * u0[0].max()) * pick(rng, 0.1, rng.uniform(0.1, 10)))
    return {"u0": u0, "flux": RUSANOV, "g": g, "dx": dx, "t_end": t_end}


def roe_flux(rng):
    g, faces = gravity(rng), size(rng, 1)
    left = water(rng, faces, g)
    right = np.where(rng.random(faces) < 0.2, left, water(rng, faces, g))
    return {"left": left, "right": right, "g": g}


hll_flux = roe_flux
