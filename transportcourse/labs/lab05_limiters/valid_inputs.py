"""Valid input for lab 05."""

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


def dial(rng):
    return pick(rng, 0, 1, 2, 1.0, 2.0, rng.uniform(0, 1), rng.uniform(1, 2), rng.uniform(2, 5))


def limited_rise(rng):
    count, scale = size(rng, 1), pick(rng, 1, 1, 1, 1e-9)
    behind, ahead = (scale * floats_or_integers(rng, count) for _ in range(2))
    return {"behind": behind, "ahead": ahead, "theta": dial(rng)}


def same_limited_rise(arguments, got, result):
    return close(got, result, 1e-8 * abs(result).max())


def move_lines(rng):
    count, mu = size(rng), pick(rng, -1.0, 0.0, 1.0, signed(rng, 0, 1), signed(rng, 0, 1))
    return {"u": floats_or_integers(rng, count), "s": floats(rng, count), "mu": mu}


def solve_limited(rng):
    a, dx = signed(rng, 0.1, 5), 10 ** rng.uniform(-2, 0.5)
    times = draws.times(rng, 0.6 * dx / abs(a))
    return {"u0": floats(rng, size(rng)), "a": a, "dx": dx, **times, "theta": min(dial(rng), 2.5)}


def harten_range(rng):
    before = floats(rng, size(rng))
    before[rng.integers(len(before))] += np.ptp(before) == 0
    before = pick(rng, before, before, before * 1e-20, 1 + before * 1e-7)
    after = before - floats(rng, len(before)) * (before - np.roll(before, 1))
    return {"before": before, "after": pick(rng, after, after, np.roll(after, 1))}
