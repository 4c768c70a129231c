"""Valid input for lab 04."""

import numpy as np

from transportcourse.authoring import wide_draws as draws
from transportcourse.authoring.wide_draws import close, floats_or_integers, pick, size
from transportlib.exercises.plain import Formula


def stencil_step(rng):
    c = draws.weights(rng)
    return {"u": floats_or_integers(rng, size(rng, len(c))), "c": c}


def amplification(rng):
    theta = pick(rng, np.linspace(0, np.pi, size(rng)), rng.uniform(-7, 7, size(rng, 1)))
    return {"c": draws.weights(rng), "theta": theta}


def stability_limit(rng):
    """Known schemes in a stretched Courant number, so that the limit is anywhere below 4."""
    q = round(rng.uniform(0.05, 1), 3)
    limit, scheme = pick(
        rng,
        (1, "[m, 1 - m, 0]"),
        (1, "[0, 1 - m, m]"),
        (1, "[m*(m + 1)/2, 1 - m*m, m*(m - 1)/2]"),
        (2, "[m*(m - 1)/2, m*(2 - m), (1 - m)*(2 - m)/2, 0, 0]"),
        (1, "[m, 0, 1 - m, 0, 0]"),
        (1, "[m, 0, 0, 1 - m, 0, 0, 0]"),
        (1, f"[m, 1 + {rng.uniform(0, 7e-13)} - m, 0]"),
        (q, f"[m, 1 + {rng.uniform(1.6e-12, 1e-11)}*(m > {q}) - m, 0]"),
        (q**0.5, f"[({q} + m)/2, 1 - {q}, ({q} - m)/2]"),
    )
    stretch = limit / pick(rng, rng.uniform(0.02, 3.98), rng.uniform(0.02, 1))
    return {"weights": Formula("mu", f"(lambda m: np.array({scheme}))({stretch}*mu)")}


def same_stability_limit(arguments, got, result):
    return close(got, result, 1e-3)


def max_norm_gain(rng):
    c = draws.weights(rng)
    n = int(pick(rng, 1, 2, rng.integers(1, 20), rng.integers(1, 257)))
    return {"c": c / (abs(c).sum() or 1) * rng.uniform(1, 1.5), "n": n}
