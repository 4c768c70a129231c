"""Valid input for lab 08."""

import numpy as np

from transportcourse.authoring import wide_draws as draws
from transportcourse.authoring.wide_draws import (
    close,
    floats,
    floats_or_integers,
    pick,
    signed,
    size,
)


def ray_value(rng):
    count = size(rng, 1)
    left, right = (floats_or_integers(rng, count) for _ in range(2))
    c = pick(rng, 0, 1, -1, 0.0, 0.5, signed(rng, 0, 3), signed(rng, 0, 1))
    return {"left": left, "right": right, "c": c}


def same_ray_value(arguments, got, result):
    left, right, c = arguments.values()
    if np.shape(got) != result.shape:
        return False
    either = (left > right) & (left + right == 2 * c) & ((got == left) | (got == right))
    return close(np.where(either, result, got), result, 1e-8 * abs(result).max())


face_flux = ray_value


def solve_burgers(rng):
    u0, dx = floats_or_integers(rng, size(rng, 2)), 10 ** rng.uniform(-2, 0.5)
    c = pick(rng, 0, 1, signed(rng, 0, 3), signed(rng, 0, 1))
    return {"u0": u0, "c": c, "dx": dx, **draws.times(rng, 0.6 * dx / (abs(u0 - c).max() + 0.1))}


def shock_position(rng):
    u = np.sort(floats(rng, size(rng, 2)))[::-1] if rng.random() < 0.7 else -np.arange(size(rng))
    u[0] += u[0] == u[-1]
    x = rng.uniform(-5, 5) + 10 ** rng.uniform(-3, 0.5) * np.arange(len(u))
    return {"u": u, "x": x}
