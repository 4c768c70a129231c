"""Made-up solutions of lab 03, right and wrong."""

import math

import numpy as np

import transportlib as tl
from transportcourse.authoring import right, wrong


def with_viscosity(u, mu):
    left, here, ahead, mu = u[:-2], u[1:-1], u[2:], mu[1:-1]
    return np.pad(here - mu / 2 * (ahead - left) + abs(mu) / 2 * (ahead - 2 * here + left), 1)


def node_by_node(update):
    return lambda u, mu: [0, *(update(*u[j - 1 : j + 2], mu[j]) for j in range(1, len(u) - 1)), 0]


step_as_centred_plus_viscosity = right("upwind_step")(with_viscosity)


@right("upwind_step")
@node_by_node
def step_as_an_average(left, here, ahead, mu):
    return (1 - abs(mu)) * here + abs(mu) * (left if mu > 0 else ahead)


@wrong("upwind_step", "wrong-side")
@node_by_node
def step_downwind(left, here, ahead, mu):
    return here - mu * (ahead - here if mu > 0 else here - left)


@wrong("upwind_step", "wrong-weights")
@node_by_node
def step_adds_the_difference(left, here, ahead, mu):
    return here + mu * (here - left if mu > 0 else ahead - here)


@wrong("upwind_step", "negative-branch-sign")
@node_by_node
def step_keeps_the_weights(left, here, ahead, mu):
    return (1 - mu) * here + mu * (left if mu > 0 else ahead)


@wrong("upwind_step", "one-branch")
def step_decides_once(u, mu):
    difference = np.diff(u)[:-1] if mu[0] >= 0 else np.diff(u)[1:]
    return np.pad(u[1:-1] - mu[1:-1] * difference, 1)


@wrong("upwind_step", "array-in-if")
def step_asks_the_whole_array(u, mu):
    return u - mu * (u - np.roll(u, 1) if mu >= 0 else np.roll(u, -1) - u)


@wrong("upwind_step", "wrong-boundary-node")
def step_keeps_the_ends(u, mu):
    return [u[0], *with_viscosity(u, mu)[1:-1], u[-1]]


@wrong("upwind_step", "boundary-too-early")
def step_clears_the_ends_first(u, mu):
    return with_viscosity(np.pad(u[1:-1], 1), mu)


@wrong("upwind_step", "in-place")
def step_in_place(u, mu):
    u = u.astype(float)
    for j in range(1, len(u) - 1):
        u[j] -= mu[j] * (u[j] - u[j - 1] if mu[j] >= 0 else u[j + 1] - u[j])
    u[[0, -1]] = 0
    return u


@wrong("upwind_step", "integer-array", 0.5)
def step_keeps_integers(u, mu):
    new = u.copy()
    new[:] = with_viscosity(u, mu)
    return new


@wrong("upwind_step", "uses-library")
def step_by_the_library(u, mu):
    return np.pad(tl.get_scheme("upwind").update((u[1:-1], u[2:], u[:-2]), mu[1:-1]), 1)


def solver(speed):
    def solution(u0, x, a, dt, t_end):
        for n in range(round(t_end / dt)):
            u0 = with_viscosity(u0, speed(a, dt, n * dt, x) * dt / x[1])
        return u0

    return solution


@wrong("solve_upwind", "one-step-too-many", 0.5)
def solver_adds_up_the_time(u0, x, a, dt, t_end):
    t = 0
    while t < t_end:
        t, u0 = t + dt, with_viscosity(u0, a(t, x) * dt / x[1])
    return u0


@wrong("solve_upwind", "wrong-values", 0.5)
def solver_gives_up_early(u0, x, a, dt, t_end):
    return solver(lambda a, dt, t, x: a(t, x))(u0, x, a, dt, min(t_end, 1000 * dt))


no_ratio = wrong("solve_upwind", "missing-dt-dx")(solver(lambda a, dt, t, x: a(t, x) * x[1] / dt))
pointwise = right("solve_upwind")(solver(lambda a, dt, t, x: np.array([a(t, y) for y in x])))
frozen = wrong("solve_upwind", "speed-frozen")(solver(lambda a, dt, t, x: a(0, x)))
too_late = wrong("solve_upwind", "speed-at-new-time")(solver(lambda a, dt, t, x: a(t + dt, x)))
counted = wrong("solve_upwind", "step-number-as-time")(solver(lambda a, dt, t, x: a(t / dt, x)))
swapped = wrong("solve_upwind", "arguments-swapped")(solver(lambda a, dt, t, x: a(x, t)))


@wrong("solve_upwind", "times-stretched")
def times_by_linspace(u0, x, a, dt, t_end):
    for t in np.linspace(0, t_end, round(t_end / dt)):
        u0 = with_viscosity(u0, a(t, x) * dt / x[1])
    return u0


@wrong("exact_sine", "outside-domain", 0.5)
def sine_with_a_logarithm(u0, t, x):
    return [u0(2 * math.atan(math.exp(math.log(math.tan(y / 2)) - t))) for y in x]


@right("exact_sine")
def sine_through_the_cosine(u0, t, x):
    # cos X obeys c' = c^2 - 1, so it is a hyperbolic tangent.
    shift = math.tanh(t)
    return [u0(math.acos((math.cos(y) + shift) / (1 + math.cos(y) * shift))) for y in x]


def half_foot(t, x):
    return np.arctan(np.tan(x / 2) / np.exp(t))


forwards = wrong("exact_sine", "wrong-direction")(lambda u0, t, x: u0(2 * half_foot(-t, x)))
straight = wrong("exact_sine", "straight-line")(lambda u0, t, x: u0(x - np.sin(x) * t))
feet_only = wrong("exact_sine", "u0-not-applied")(lambda u0, t, x: 2 * half_foot(t, x))
halved = wrong("exact_sine", "half-angle")(lambda u0, t, x: u0(half_foot(t, x)))
linearised = wrong("exact_sine", "wrong-values")(lambda u0, t, x: u0(x * np.exp(-t)))


@right("observed_orders")
def orders_pair_by_pair(dx, errors):
    return [math.log(errors[k] / errors[k - 1], dx[k] / dx[k - 1]) for k in range(1, len(dx))]


def ratios(values):
    return values[:-1] / values[1:]


halving = wrong("observed_orders", "assumes-halving")(lambda dx, e: np.log2(ratios(e)))
factors = wrong("observed_orders", "error-ratio")(lambda dx, e: ratios(e))


@wrong("observed_orders", "wrong-sign")
def orders_with_mixed_directions(dx, errors):
    return np.log(ratios(errors)) / np.diff(np.log(dx))


@wrong("observed_orders", "upside-down")
def orders_inverted(dx, errors):
    return np.log(ratios(dx)) / np.log(ratios(errors))


@wrong("observed_orders", "mixed-logarithms")
def orders_in_two_bases(dx, errors):
    return np.log10(ratios(errors)) / np.log(ratios(dx))


@wrong("observed_orders", "wrong-shape")
def one_fitted_order(dx, errors):
    return np.polyfit(np.log(dx), np.log(errors), 1)[0]
