"""Made-up solutions of lab 02, right and wrong."""

import math

import numpy as np

import transportlib as tl
from transportcourse.authoring import right, wrong


@right("ftbs_step")
def step_with_a_list(u, mu):
    return [0] + [(1 - mu[j]) * u[j] + mu[j] * u[j - 1] for j in range(1, len(u))]


@right("ftbs_step")
def step_from_right_to_left(u, mu):
    u = u.astype(float)
    for j in range(len(u) - 1, 0, -1):
        u[j] -= mu[j] * (u[j] - u[j - 1])
    u[0] = 0
    return u


@right("ftbs_step")
def step_with_a_matrix(u, mu):
    matrix = np.diag(1 - mu) + np.diag(mu[1:], -1)
    matrix[0] = 0
    return matrix @ u


@wrong("ftbs_step", "in-place")
def step_in_place(u, mu):
    u = u.astype(float)
    u[0] = 0
    for j in range(1, len(u)):
        u[j] -= mu[j] * (u[j] - u[j - 1])
    return u


@wrong("ftbs_step", "wrong-weights")
def step_returns_inside_the_loop(u, mu):
    new = np.zeros(len(u))
    for j in range(1, len(u)):
        new[j] = u[j] - mu[j] * (u[j] - u[j - 1])
        return new
    return None


@wrong("ftbs_step", "wrong-weights")
def step_looks_right(u, mu):
    return np.append(0, (u - mu * (np.roll(u, -1) - u))[1:])


@wrong("ftbs_step", "mu-negated")
def step_adds(u, mu):
    return np.append(0, u[1:] + mu[1:] * np.diff(u))


@wrong("ftbs_step", "wrong-boundary-node")
def step_wraps_round(u, mu):
    return [u[j] - mu[j] * (u[j] - u[j - 1]) for j in range(len(u))]


@wrong("ftbs_step", "wrong-boundary-node")
def step_skips_the_last_node(u, mu):
    return [0, *(u[1:] - mu[1:] * np.diff(u))[:-1], 0]


@wrong("ftbs_step", "boundary-too-early")
def step_clears_the_boundary_first(u, mu):
    u = np.append(0.0, u[1:])
    return np.append(0, u[1:] - mu[1:] * np.diff(u))


@wrong("ftbs_step", "mu-from-left")
def step_with_shifted_mu(u, mu):
    return np.append(0, u[1:] - mu[:-1] * np.diff(u))


@wrong("ftbs_step", "treats-negative-mu")
def step_with_absolute_mu(u, mu):
    return np.append(0, u[1:] - abs(mu[1:]) * np.diff(u))


@wrong("ftbs_step", "integer-array", 0.5)
def step_keeps_integers(u, mu):
    new = np.zeros_like(u)
    new[1:] = u[1:] - mu[1:] * np.diff(u)
    return new


@wrong("ftbs_step", "modifies-argument", 0.5)
def step_overwrites(u, mu):
    u = np.asarray(u, dtype=float)
    u[1:] -= mu[1:] * np.diff(u)
    u[0] = 0
    return u


@wrong("ftbs_step", "no-return")
def step_without_return(u, mu):
    np.append(0, u[1:] - mu[1:] * np.diff(u))


@wrong("ftbs_step", "uses-library")
def step_by_the_library(u, mu):
    return np.append(0, tl.stencils.ftbs({0: u[1:], -1: u[:-1]}, mu[1:]))


@right("pulse")
def pulse_by_distance(x, left, right):
    return abs(x - (left + right) / 2) <= (right - left) / 2 + 1e-12


@wrong("pulse", "wrong-margin", 0.5)  # its margin is only half the task's
def pulse_by_rounding(x, left, right):
    return [1 if left <= round(point, 12) <= right else 0 for point in x]


@wrong("pulse", "end-lost-to-rounding", 0.5)
def pulse_without_margin(x, left, right):
    return np.where((left <= x) & (x <= right), 1.0, 0.0)


@wrong("pulse", "ends-excluded", 0.5)
def pulse_on_the_open_interval(x, left, right):
    return (left < x) & (x < right)


@wrong("pulse", "wrong-margin")
def pulse_with_a_wide_margin(x, left, right):
    return (left - 0.01 <= x) & (x <= right + 0.01)


@wrong("pulse", "margin-too-wide", 0.5)
def pulse_with_isclose(x, left, right):
    return (left < x) & (x < right) | np.isclose(x, left) | np.isclose(x, right, atol=1e-12)


@right("pulse")
def pulse_with_a_strict_isclose(x, left, right):
    ends = np.isclose(x, left, 0, 1e-12) | np.isclose(x, right, 0, 1e-12)
    return (left < x) & (x < right) | ends


@wrong("pulse", "constant")
def pulse_with_or(x, left, right):
    return (left <= x) | (x <= right)


@wrong("pulse", "array-in-if")
def pulse_of_one_point(x, left, right):
    return 1.0 if left <= x <= right else 0.0


@wrong("pulse", "uses-library")
def pulse_by_the_library(x, left, right):
    return tl.box(left, right)(x)


def backward(u0, x, a, steps, ratio):
    u = list(u0)
    for _ in range(steps):
        u = [0] + [u[j] - a(x[j]) * ratio * (u[j] - u[j - 1]) for j in range(1, len(u))]
    return u


def forward(u0, x, a, steps, ratio):
    return backward(u0[::-1], x[::-1], a, steps, -ratio)[::-1]


def solver(march, speed=lambda a: a, count=round, spacing=lambda x: x[1] - x[0]):
    def solution(u0, x, a, dt, t_end):
        return march(u0, x, speed(a), count(t_end / dt), dt / spacing(x))

    return solution


ftbs_rounds_down = wrong("solve_ftbs", "one-step-too-few", 0.5)(solver(backward, count=int))
ftbs_without_dx = wrong("solve_ftbs", "missing-dx")(solver(backward, spacing=lambda x: 1))
ftbs_counts_nodes = wrong("solve_ftbs", "wrong-dx")(solver(backward, spacing=lambda x: 1 / len(x)))
ftbs_with_lists = right("solve_ftbs")(solver(backward))
ftbs_at_speed_one = wrong("solve_ftbs", "a-one")(solver(backward, lambda a: lambda x: 1))
ftbs_with_abs = wrong("solve_ftbs", "a-unsigned")(solver(backward, lambda a: lambda x: abs(a(x))))


@right("solve_ftbs")
def ftbs_with_a_careful_clock(u0, x, a, dt, t_end):
    t, u = 0, u0
    while t < t_end - dt / 2:
        t, u = t + dt, u - a(x) * dt / (x[1] - x[0]) * np.diff(u, prepend=0)
    return u


@wrong("solve_ftbs", "restarts-each-step")
def ftbs_returns_inside_the_loop(u0, x, a, dt, t_end):
    return backward(u0, x, a, 1, dt / (x[1] - x[0]))


@wrong("solve_ftbs", "uses-library")
def ftbs_by_the_library(u0, x, a, dt, t_end):
    from transportlib import solve as march

    grid, inflow = tl.Grid(0, 1, len(x) - 1, "nodes"), tl.Dirichlet(left=0)
    return march(tl.Advection(a), u0, grid, t_end=t_end, dt=dt, scheme="ftbs", boundary=inflow).u


@right("largest_time_step")
def time_step_node_by_node(a, x):
    if any(a(point) < 0 for point in x):
        return 0
    return min((x[1] - x[0]) / a(point) for point in x if a(point) > 0)


def time_step(speed, refuses=lambda speeds: min(speeds) < 0):
    return lambda a, x: 0.0 if refuses(a(x)) else (x[1] - x[0]) / speed(a(x))


slowest = wrong("largest_time_step", "slowest-node")(time_step(min))
at_the_end = wrong("largest_time_step", "speed-at-one-end")(time_step(lambda speeds: speeds[-1]))
any_sign = wrong("largest_time_step", "a-unsigned")(lambda a, x: (x[1] - x[0]) / max(abs(a(x))))
sign_at_the_ends = wrong("largest_time_step", "negative-speed")(
    time_step(max, lambda speeds: speeds[0] < 0 or speeds[-1] < 0)
)


@wrong("largest_time_step", "zero-speed", 0.5)
def time_step_refuses_rest(a, x):
    return (x[1] - x[0]) / max(a(x)) if min(a(x)) > 0 else 0.0


@wrong("largest_time_step", "wrong-values")
def time_step_of_at_most_one(a, x):
    return min(1, time_step(max)(a, x))


ftfs_by_reflection = right("solve_ftfs")(solver(forward))
ftfs_rounds_up = wrong("solve_ftfs", "one-step-too-many", 0.5)(solver(forward, count=math.ceil))
ftfs_is_ftbs = wrong("solve_ftfs", "wrong-weights")(solver(backward))
ftfs_with_abs = wrong("solve_ftfs", "a-unsigned")(solver(forward, lambda a: lambda x: abs(a(x))))


@wrong("solve_ftfs", "wrong-weights")
def ftfs_clears_both_ends(u0, x, a, dt, t_end):
    return [0, *solver(forward)(u0, x, a, dt, t_end)[1:]]


@wrong("solve_ftfs", "wrong-weights")
def ftfs_wraps_round(u0, x, a, dt, t_end):
    for _ in range(round(t_end / dt)):
        u0 = u0 - a(x) * dt / (x[1] - x[0]) * (np.roll(u0, -1) - u0)
    return u0
