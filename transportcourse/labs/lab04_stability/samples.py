"""Made-up solutions of lab 04, right and wrong."""

import cmath
import itertools

import numpy as np

from transportcourse.authoring import right, wrong
from transportlib.schemes import ranges


def offsets(c):
    return np.arange(len(c)) - len(c) // 2


def new_value(u, c, j):
    return sum(weight * u[(j + k) % len(u)] for k, weight in zip(offsets(c), c, strict=True))


@right("stencil_step")
def step_with_indices(u, c):
    return [new_value(u, c, j) for j in range(len(u))]


@right("stencil_step")
def step_with_ghosts(u, c):
    return np.correlate(np.pad(u, len(c) // 2, mode="wrap"), c)


@wrong("stencil_step", "wrong-side")
def step_rolls_the_wrong_way(u, c):
    return c @ [np.roll(u, k) for k in offsets(c)]


@wrong("stencil_step", "off-centre")
def step_counts_from_zero(u, c):
    return c @ [np.roll(u, -k) for k in range(len(c))]


@wrong("stencil_step", "no-wrap")
def step_with_zeros_outside(u, c):
    return np.correlate(u, c, mode="same")


@wrong("stencil_step", "in-place")
def step_in_place(u, c):
    u = u.astype(float)
    for j in range(len(u)):
        u[j] = new_value(u, c, j)
    return u


@wrong("stencil_step", "three-weights-only")
def step_with_three_weights(u, c):
    return c[0] * np.roll(u, 1) + c[1] * u + c[2] * np.roll(u, -1)


@wrong("stencil_step", "integer-array", 0.5)
def step_keeps_integers(u, c):
    new = np.empty_like(u)
    new[:] = [new_value(u, c, j) for j in range(len(u))]
    return new


@wrong("stencil_step", "offset-as-index")
def step_with_negative_indices(u, c):
    return sum(c[k] * np.roll(u, -k) for k in offsets(c))


@wrong("stencil_step", "wrong-weights")
def step_stops_short(u, c):
    m = len(c) // 2
    return sum(c[k + m] * np.roll(u, -k) for k in range(-m, m))


@wrong("stencil_step", "centre-too-far-right")
def step_rounds_the_middle(u, c):
    return sum(weight * np.roll(u, round(len(c) / 2) - k) for k, weight in enumerate(c))


@wrong("stencil_step", "argument-added")
def step_starts_from_a_copy(u, c):
    return sum((weight * np.roll(u, -k) for k, weight in zip(offsets(c), c, strict=True)), u)


@wrong("stencil_step", "empty-slice", 0.5)
def step_with_ghosts_by_slices(u, c):
    m = len(c) // 2
    return np.correlate(np.concatenate([u[-m:], u, u[:m]]), c)


def g(c, theta):
    return np.exp(1j * np.outer(theta, offsets(c))) @ c


@right("amplification")
def factor_with_cmath(c, theta):
    return [sum(map(cmath.rect, c, offsets(c) * angle)) for angle in theta]


conjugate = wrong("amplification", "conjugate")(lambda c, theta: g(c[::-1], theta))
modulus = wrong("amplification", "modulus-taken")(lambda c, theta: abs(g(c, theta)))
real_part = wrong("amplification", "real-part-only")(lambda c, theta: g(c, theta).astype(float))
three = wrong("amplification", "three-weights-only")(lambda c, theta: g(c[:3], theta))


@wrong("amplification", "missing-i")
def factor_without_i(c, theta):
    return np.exp(np.outer(theta, offsets(c))) @ c


@wrong("amplification", "off-centre")
def factor_counts_from_zero(c, theta):
    return sum(weight * np.exp(1j * k * theta) for k, weight in enumerate(c))


@wrong("amplification", "offset-as-index")
def factor_with_negative_indices(c, theta):
    return sum(c[k] * np.exp(1j * k * theta) for k in offsets(c))


@wrong("amplification", "real-array")
def factor_added_to_real_zeros(c, theta):
    total = np.zeros(len(theta))
    total += g(c, theta)
    return total


@wrong("amplification", "centre-too-far-right")
def factor_floors_a_negative_half(c, theta):
    return sum(weight * np.exp(1j * k * theta) for k, weight in enumerate(c, -len(c) // 2))


def largest_modulus(c):
    return abs(np.fft.rfft(c, 400)).max()


def bisection(is_stable, high=4.0, width=1e-4):
    def limit(weights):
        inside, stride = 0.0, high
        while (stride := stride / 2) > width:
            inside += stride * is_stable(weights(inside + stride))
        return inside

    return limit


@right("stability_limit")
def limit_by_two_scans(weights):
    mu = 0
    for stride in (0.05, 0.001):
        while largest_modulus(weights(mu + stride)) <= 1 + 1e-12:
            mu += stride
    return mu


@right("stability_limit")
def limit_as_roughly_as_allowed(weights):
    theta = np.linspace(0, np.pi, 200)
    mu = next(k / 20 for k in range(81) if abs(g(weights(k / 20 + 0.05), theta)).max() > 1 + 1e-12)
    while abs(g(weights(mu), theta)).max() <= 1 + 1e-12:
        mu += 0.001
    return mu


by_fft = right("stability_limit")(bisection(lambda c: largest_modulus(c) < 1 + 1e-12))
sawtooth = wrong("stability_limit", "sawtooth-only")(
    bisection(lambda c: abs(g(c, np.pi)[0]) <= 1 + 1e-12)
)
monotone = wrong("stability_limit", "positive-weights")(bisection(lambda c: min(c) >= 0))
no_margin = wrong("stability_limit", "other-rounding-margin", 0.5)(
    bisection(lambda c: largest_modulus(c) <= 1)
)
wide_margin = wrong("stability_limit", "other-rounding-margin", 0.5)(
    bisection(lambda c: largest_modulus(c) <= 1 + 1e-9)
)
rough = wrong("stability_limit", "inaccurate")(
    bisection(lambda c: largest_modulus(c) <= 1 + 1e-12, width=0.02)
)
modulus_of_the_maximum = wrong("stability_limit", "modulus-of-the-maximum")(
    bisection(lambda c: abs(g(c, np.linspace(0, np.pi, 200)).max()) <= 1 + 1e-12)
)
without_modulus = wrong("stability_limit", "never-fails")(
    bisection(lambda c: g(c, np.linspace(0, np.pi, 200)).real.min() <= 1 + 1e-12)
)
up_to_two = wrong("stability_limit", "search-stops-at-one")(
    bisection(lambda c: largest_modulus(c) <= 1 + 1e-12, high=2.0)
)


@wrong("stability_limit", "uses-library")
def limit_by_the_library(weights):
    return ranges.longest_range(lambda mu: largest_modulus(weights(mu)) <= 1 + 1e-12)[1]


def power(c, n):
    weights = np.ones(1)
    for _ in range(n):
        weights = np.convolve(weights, c)
    return weights


@right("max_norm_gain")
def gain_by_fft(c, n):
    return abs(np.fft.ifft(np.fft.fft(c, n * len(c)) ** n)).sum()


@right("max_norm_gain")
def gain_by_trying_all_signs(c, n):
    weights = power(c, n)
    if len(weights) > 7:
        return np.sign(weights) @ weights
    return max(weights @ signs for signs in itertools.product((-1, 1), repeat=len(weights)))


bound = wrong("max_norm_gain", "one-step-bound")(lambda c, n: sum(abs(c)) ** n)
signed = wrong("max_norm_gain", "signs-cancel")(lambda c, n: sum(power(c, n)))
impulse = wrong("max_norm_gain", "largest-weight")(lambda c, n: max(abs(power(c, n))))
positive = wrong("max_norm_gain", "negative-weights-dropped")(
    lambda c, n: sum(w for w in power(c, n) if w > 0)
)
of_a_mode = wrong("max_norm_gain", "wrong-values")(lambda c, n: largest_modulus(c) ** n)
too_many = wrong("max_norm_gain", "n-plus-one")(lambda c, n: sum(abs(power(c, n + 1))))
too_few = wrong("max_norm_gain", "n-minus-one")(lambda c, n: sum(abs(power(c, n - 1))))


@wrong("max_norm_gain", "constant")
def gain_discards_each_step(c, n):
    u = np.eye(n * len(c))[0]
    for _ in range(n):
        step_with_indices.function(u, c)
    return abs(u).sum()


@wrong("max_norm_gain", "stencil-squared")
def gain_squares_the_stencil(c, n):
    w = c
    for _ in range(n - 1):
        w = np.convolve(w, w)
    return abs(w).sum()


@wrong("max_norm_gain", "wrong-values", 0.5)
def gain_gives_up_early(c, n):
    return sum(abs(power(c, min(n, 1000))))


def on_a_circle(nodes):
    return lambda c, n: abs(np.fft.ifft(np.fft.fft(c, nodes) ** n)).sum()


on_101_nodes = wrong("max_norm_gain", "circle-too-small", 0.5)(on_a_circle(101))
on_300_nodes = wrong("max_norm_gain", "circle-too-small", 0.5)(on_a_circle(300))
