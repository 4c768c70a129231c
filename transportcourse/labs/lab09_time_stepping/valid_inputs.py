"""Valid input for lab 09."""

import numpy as np

from transportcourse.authoring.wide_draws import floats_or_integers, pick, signed, size


def level(rng):
    return int(pick(rng, 1, 2, 3, rng.integers(1, 40)))


def courant_numbers(rng, nodes, largest):
    return signed(rng, 0.01, largest) * pick(rng, np.ones(nodes), rng.uniform(0.05, 1, nodes))


def start(rng, nodes):
    return {"u0": floats_or_integers(rng, nodes), "u1": floats_or_integers(rng, nodes)}


def leapfrog(rng):
    nodes = size(rng)
    return start(rng, nodes) | {"mu": courant_numbers(rng, nodes, 1), "n": level(rng)}


def parasitic_part(rng):
    return start(rng, size(rng)) | {"mu": pick(rng, 0.0, signed(rng, 0, 1), signed(rng, 0.99, 1))}


def crank_nicolson(rng):
    nodes = size(rng)
    mu = courant_numbers(rng, nodes, pick(rng, 1, 10, 100))
    return {"u0": floats_or_integers(rng, nodes), "mu": mu, "n": level(rng)}


def least_work(rng):
    runs = size(rng, 1)
    cells, steps = rng.integers(1, pick(rng, 10, 200, 100_000), (2, runs))
    errors = 10 ** rng.uniform(pick(rng, -2, -12), 1, runs)
    tolerance = float(pick(rng, errors[0], errors[-1], 10 ** rng.uniform(-10, 1)))
    errors[rng.random(runs) < 0.2] = pick(rng, np.nan, np.inf, 0)
    return {"cells": cells, "steps": steps, "errors": errors, "tolerance": tolerance}
