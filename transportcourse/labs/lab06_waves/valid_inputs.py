"""Valid input for lab 06."""

import numpy as np

from transportcourse.authoring.wide_draws import floats_or_integers, pick, size


def hyperbolic(rng):
    """A matrix of integers or floats with real, distinct eigenvalues."""
    count = int(rng.integers(1, 7))
    speeds = rng.choice(np.arange(-6, 7), count, replace=False)
    speeds = pick(rng, speeds, speeds, np.arange(count), -1 - np.arange(count))
    shear = np.eye(count, dtype=int) + np.triu(rng.integers(-1, 2, (count, count)), 1)
    basis = pick(rng, shear, shear.T, shear @ shear.T)
    matrix = basis * speeds @ np.linalg.inv(basis).round().astype(int)
    return matrix * pick(rng, 1, 10 ** rng.uniform(-2, 1))


def split_matrix(rng):
    return {"A": hyperbolic(rng)}


def wave_states(rng):
    A = hyperbolic(rng)
    left, right = (floats_or_integers(rng, len(A)) for _ in range(2))
    return {"A": A, "left": left, "right": pick(rng, right, right, right, left.copy())}


def basin_step(rng):
    c = rng.uniform(0.2, 4)
    return {
        "u": floats_or_integers(rng, (2, size(rng, 2))),
        "plus": np.array([[c, 1], [c * c, c]]) / 2,
        "minus": np.array([[-c, 1], [c * c, -c]]) / 2,
        "dt": 10 ** rng.uniform(-3, 0),
        "dx": 10 ** rng.uniform(-3, 0),
    }


def shelf_heights(rng):
    left, right = (pick(rng, 1, 4, 10 ** rng.uniform(-4, 4), rng.uniform(0.1, 9)) for _ in range(2))
    return {"depth_left": left, "depth_right": right}
