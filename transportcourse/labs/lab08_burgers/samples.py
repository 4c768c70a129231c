"""Made-up solutions of lab 08, right and wrong."""

import math

import numpy as np

from transportcourse.authoring import right, wrong


def value(v, w, c):
    if v > w:
        return v if v + w > 2 * c else w
    return sorted([v, c, w])[1]


def shock(v, w, c):
    return v if v + w > 2 * c else w


def each(function):
    return lambda left, right, c: [function(v, w, c) for v, w in zip(left, right, strict=True)]


ray_case_by_case = right("ray_value")(each(value))
ray_left_of_a_shock = right("ray_value")(
    each(lambda v, w, c: v if v > w and v + w == 2 * c else value(v, w, c))
)
ray_between_the_sides = wrong("ray_value", "wrong-shock-speed", 0.5)(
    each(lambda v, w, c: c if v + w == 2 * c else value(v, w, c))
)
ray_typed_by_its_first_value = wrong("ray_value", "integer-array", 0.5)(np.vectorize(value))
ray_without_fans = wrong("ray_value", "no-entropy-fix")(each(shock))
ray_endless_fan = wrong("ray_value", "wrong-fan")(
    each(lambda v, w, c: shock(v, w, c) if v >= w else c)
)
ray_other_side = wrong("ray_value", "wrong-side")(
    each(lambda v, w, c: shock(w, v, c) if v > w else value(v, w, c))
)
ray_at_left_speed = wrong("ray_value", "wrong-shock-speed")(
    each(lambda v, w, c: (v if v > c else w) if v > w else value(v, w, c))
)


ray_in_integers = wrong("ray_value", "integer-array", 0.5)(
    lambda v, w, c: np.array(each(value)(v, w, c)).astype(v.dtype)
)
ray_forgets_equal_states = wrong("ray_value", "equal-states", 0.5)(
    each(lambda v, w, c: 0 if v == w else value(v, w, c))
)


def flux(state=value, formula=lambda u, c: u * (u / 2 - c)):
    return lambda v, w, c: formula(state(v, w, c), c)


flux_in_one_formula = right("face_flux")(
    lambda v, w, c: (np.maximum(np.maximum(v - c, c - w), 0) ** 2 - c**2) / 2
)
flux_without_fans = wrong("face_flux", "no-entropy-fix")(each(flux(shock)))
flux_at_rest = wrong("face_flux", "face-at-rest")(each(flux(formula=lambda u, c: u * u / 2)))
flux_on_the_axis = wrong("face_flux", "ray-at-rest")(each(flux(lambda v, w, c: value(v, w, 0))))
flux_shifted = wrong("face_flux", "constant-added")(
    each(flux(formula=lambda u, c: (u - c) ** 2 / 2))
)
flux_doubled = wrong("face_flux", "missing-half")(each(flux(formula=lambda u, c: u * (u - c))))


def balance(face):
    return lambda v, u, w, c: face(u, w, c) - face(v, u, c)


def solver(change=None, count=round, scaled=True, in_place=False, ghosts=(0, -1)):
    change = change or balance(flux())

    def solve(u, c, dx, dt, t_end):
        for _ in range(count(t_end / dt)):
            old = [u[ghosts[0]], *u, u[ghosts[1]]]
            new = old if in_place else list(old)
            for j in range(1, len(u) + 1):
                new[j] = old[j] - (dt / dx if scaled else 1) * change(*old[j - 1 : j + 2], c)
            u = new[1:-1]
        return u

    return solve


solver_with_lists = right("solve_burgers")(solver())
solver_with_local_speed = wrong("solve_burgers", "non-conservative")(
    solver(lambda v, u, w, c: (u - c) * (u - v if u > c else w - u))
)
solver_without_ratio = wrong("solve_burgers", "missing-dt-dx")(solver(scaled=False))
solver_swaps_states = wrong("solve_burgers", "wrong-side")(
    solver(balance(flux(lambda v, w, c: value(w, v, c))))
)
solver_adds = wrong("solve_burgers", "wrong-sign")(solver(lambda *cells: -balance(flux())(*cells)))
solver_overruns = wrong("solve_burgers", "one-step-too-many")(solver(count=lambda n: round(n) + 1))
solver_rounds_down = wrong("solve_burgers", "one-step-too-few", 0.5)(solver(count=int))
solver_rounds_up = wrong("solve_burgers", "one-step-too-many", 0.5)(solver(count=math.ceil))
solver_gives_up = wrong("solve_burgers", "wrong-values", 0.5)(
    solver(count=lambda n: min(round(n), 1000))
)
solver_returns_at_once = wrong("solve_burgers", "restarts-each-step")(solver(count=lambda n: 1))
solver_on_a_ring = wrong("solve_burgers", "wrong-boundary-cell")(solver(ghosts=(-1, 0)))
solver_in_place = wrong("solve_burgers", "in-place")(solver(in_place=True))


def with_first_ghost(end):
    def solve(u0, c, dx, dt, t_end):
        u = u0
        for _ in range(round(t_end / dt)):
            padded = [u[0], *u, u[-1]]
            padded[end] = u0[end]
            u = u - dt / dx * np.diff(each(flux())(padded[:-1], padded[1:], c))
        return u

    return solve


solver_keeps_left_ghost = wrong("solve_burgers", "wrong-boundary-cell")(with_first_ghost(0))
solver_keeps_right_ghost = wrong("solve_burgers", "wrong-boundary-cell")(with_first_ghost(-1))


def position(u, x):
    dx = x[1] - x[0]
    start, end = x[0] - dx / 2, x[-1] + dx / 2
    return (dx * sum(u) + u[0] * start - u[-1] * end) / (u[0] - u[-1])


position_by_rectangles = right("shock_position")(position)
position_from_centre = wrong("shock_position", "half-a-cell")(
    lambda u, x: x[0] + (x[1] - x[0]) * sum(u - u[-1]) / (u[0] - u[-1])
)
position_from_zero = wrong("shock_position", "length-for-position")(
    lambda u, x: (x[1] - x[0]) * sum(u - u[-1]) / (u[0] - u[-1])
)
position_ends_at_zero = wrong("shock_position", "right-state-ignored")(
    lambda u, x: x[0] + (x[1] - x[0]) * (sum(u) / u[0] - 0.5)
)
position_of_steepest = wrong("shock_position", "nearest-cell")(lambda u, x: x[np.diff(u).argmin()])


def between_centres(integral):
    return lambda u, x: (integral(u, x) + u[0] * x[0] - u[-1] * x[-1]) / (u[0] - u[-1])


position_by_trapezoids = right("shock_position")(between_centres(np.trapezoid))
position_with_other_ends = wrong("shock_position", "ends-differ")(
    between_centres(lambda u, x: (x[1] - x[0]) * sum(u))
)
