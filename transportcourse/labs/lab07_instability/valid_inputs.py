"""Valid input for lab 07."""

import numpy as np

from transportcourse.authoring import wide_draws as draws
from transportcourse.authoring.wide_draws import floats_or_integers, pick, size


def sawtooth_part(rng):
    passes = int(pick(rng, 0, 1, 2, rng.integers(20)))
    return {"u": floats_or_integers(rng, size(rng)), "passes": passes}


def fit_growth(rng):
    count = size(rng, 4)
    sizes = 10 ** rng.uniform(-16, 1) * rng.uniform(0.6, 2) ** np.arange(count)
    sizes *= np.exp(rng.normal(size=count))
    inside = rng.choice(count, 2, replace=False)
    low, high = np.sort(sizes[inside]) * pick(rng, 1, [0.5, 2], [1e-9, 1e9])
    for step in set(rng.choice(count, pick(rng, 0, 3))) - set(inside):
        sizes[step] = pick(rng, 0, np.inf, np.nan)
    return {"sizes": sizes, "low": low, "high": high}


def packet_motion(rng):
    while True:
        weights, theta = draws.weights(rng), pick(rng, 0.0, np.pi, *rng.uniform(0, np.pi, 3))
        if abs(np.polyval(weights, np.exp(1j * theta))) > 0.05 * abs(weights).sum():
            return {"weights": weights, "theta": theta}


def worst_gain(rng):
    count = pick(rng, size(rng, 1), size(rng, 1), size(rng, 1), 300)
    low, high = pick(rng, (0.001, 1.999), (0.001, 1), (1, 1.999), (0.9, 1.1), (1.99, 1.9999))
    mu = rng.uniform(low, high, count)
    return {"mu": np.where(rng.random(count) < 0.1, 1.0, mu)}
