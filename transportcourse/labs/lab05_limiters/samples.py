"""Made-up solutions of lab 05, right and wrong."""

import math

import numpy as np

from transportcourse.authoring import right, wrong


def phi(r, theta):
    return np.maximum(0, np.minimum(np.minimum(theta * r, (1 + r) / 2), theta))


def rises(behind, ahead, theta):
    return [
        min(theta * b, (a + b) / 2, theta * a, key=abs) if a * b > 0 else 0
        for b, a in zip(behind, ahead, strict=True)
    ]


rise_without_division = right("limited_rise")(rises)
rise_of_nan = wrong("limited_rise", "zero-over-zero", 0.5)(lambda b, a, t: phi(b / a, t) * a)
rise_with_epsilon = wrong("limited_rise", "epsilon-in-ratio")(
    lambda b, a, t: phi(b / (a + 1e-5), t) * a
)
rise_ignores_tiny_jumps = wrong("limited_rise", "epsilon-in-ratio", 0.5)(
    lambda b, a, t: np.where(np.isclose(a, 0), 0, rises(b, a, t))
)
rise_with_tiny_epsilon = wrong("limited_rise", "epsilon-in-ratio", 0.5)(
    lambda b, a, t: phi(b / (a + 1e-14), t) * a
)
rise_upside_down = wrong("limited_rise", "inverted-r")(lambda b, a, t: phi(a / b, t) * a)
rise_times_behind = wrong("limited_rise", "inverted-r")(lambda b, a, t: phi(b / a, t) * b)
rise_of_three = wrong("limited_rise", "minimum-of-three")(
    lambda b, a, t: np.minimum(t * b / a, (1 + b / a) / 2, t) * a
)
rise_is_phi = wrong("limited_rise", "factor-missing")(lambda b, a, t: phi(b / a, t))
rise_at_peaks = wrong("limited_rise", "slope-at-extremum")(
    lambda b, a, t: np.array([min(t * r, (1 + r) / 2, t) for r in b / a]) * a
)


@wrong("limited_rise", "integer-array", 0.5)
def rise_with_whole_ratios(behind, ahead, theta):
    r, sloping = np.zeros_like(ahead), ahead != 0
    r[sloping] = behind[sloping] / ahead[sloping]
    return phi(r, theta) * ahead


@wrong("limited_rise", "integer-array", 0.5)
@np.vectorize
def rise_typed_by_its_first_value(behind, ahead, theta):
    return 0 if ahead == 0 else phi(behind / ahead, theta) * ahead


@wrong("limited_rise", "integer-array")
def limiter_typed_by_its_first_value(behind, ahead, theta):
    limiter = np.vectorize(lambda r: max(0, min(theta * r, (1 + r) / 2, theta)))
    return limiter(behind / np.where(ahead == 0, 1, ahead)) * ahead


def lines(u, s, mu):
    """Average the two pieces of line that end up in each cell."""
    if mu < 0:
        return lines(u[::-1], -s[::-1], -mu)[::-1]
    return [
        mu * (u[j - 1] + (1 - mu) / 2 * s[j - 1]) + (1 - mu) * (u[j] - mu / 2 * s[j])
        for j in range(len(u))
    ]


def with_offset(offset, turns=True):
    def step(u, s, mu):
        flux = mu * np.roll(u + offset(mu) * s, -1 if mu < 0 and turns else 0)
        return u - flux + np.roll(flux, 1)

    return step


lines_by_averaging = right("move_lines")(lines)
lines_at_the_face = wrong("move_lines", "missing-one-minus-mu")(
    with_offset(lambda mu: np.sign(mu) / 2)
)
lines_too_steep = wrong("move_lines", "s-doubled")(with_offset(lambda mu: np.sign(mu) - mu))
lines_from_the_left = wrong("move_lines", "wrong-side")(with_offset(lambda mu: (1 - mu) / 2, False))
lines_reversed = wrong("move_lines", "wrong-sign")(lambda u, s, mu: 2 * u - lines(u, s, mu))
lines_with_abs = wrong("move_lines", "sign-of-mu-lost")(
    lambda u, s, mu: lines(u, s, mu) if mu > 0 else 2 * u - lines(u, s, mu)
)
lines_right_end = wrong("move_lines", "wrong-end-of-line")(
    with_offset(lambda mu: (1 - abs(mu)) / 2)
)
lines_skip_a_cell = wrong("move_lines", "not-periodic")(
    lambda u, s, mu: [u[0], *lines(u, s, mu)[1:]]
)


@wrong("move_lines", "in-place")
def lines_in_place(u, s, mu):
    u = u.astype(float)
    for j in range(len(u)):
        u[j] = lines(u, s, mu)[j]
    return u


def solver(courant=lambda a, ratio: a * ratio, count=round, refresh=True):
    def solve(u, a, dx, dt, t_end, theta):
        for n in range(count(t_end / dt)):
            if refresh or n == 0:
                s = np.array(rises(u - np.roll(u, 1), np.roll(u, -1) - u, theta))
            u = np.array(lines(u, s, courant(a, dt / dx)))
        return u

    return solve


solver_with_lists = right("solve_limited")(solver())
solver_without_ratio = wrong("solve_limited", "missing-dt-dx")(solver(lambda a, ratio: a))
solver_with_abs = wrong("solve_limited", "a-unsigned")(solver(lambda a, r: abs(a) * r))
solver_returns_early = wrong("solve_limited", "restarts-each-step")(solver(count=lambda n: 1))
solver_overruns = wrong("solve_limited", "one-step-too-many")(solver(count=lambda n: round(n) + 1))
solver_rounds_down = wrong("solve_limited", "one-step-too-few", 0.5)(solver(count=int))
solver_rounds_up = wrong("solve_limited", "one-step-too-many", 0.5)(solver(count=math.ceil))
solver_gives_up = wrong("solve_limited", "wrong-values", 0.5)(
    solver(count=lambda n: min(round(n), 1000))
)
solver_keeps_rises = wrong("solve_limited", "stale-rises")(solver(refresh=False))


def extremes(values):
    return np.min(values), np.max(values)


@right("harten_range")
def harten_with_a_loop(u, new):
    c = sorted((u[j] - new[j]) / (u[j] - u[j - 1]) for j in range(len(u)) if u[j] != u[j - 1])
    return [c[0], c[-1]]


harten_negated = wrong("harten_range", "wrong-sign")(
    lambda u, new: extremes((new - u) / (u - np.roll(u, 1)))
)
harten_ahead = wrong("harten_range", "wrong-side")(
    lambda u, new: extremes((u - new) / (np.roll(u, -1) - u))
)
harten_without_seam = wrong("harten_range", "not-periodic")(
    lambda u, new: extremes((u - new)[1:] / np.diff(u))
)
harten_of_nan = wrong("harten_range", "zero-over-zero", 0.5)(
    lambda u, new: extremes((u - new) / (u - np.roll(u, 1)))
)


def coefficients(u, new, counts=lambda jump, change: jump != 0):
    jump, change = u - np.roll(u, 1), u - new
    return change[counts(jump, change)] / jump[counts(jump, change)]


harten_of_moduli = wrong("harten_range", "modulus-taken")(
    lambda u, new: extremes(abs(coefficients(u, new)))
)
harten_with_isclose = wrong("harten_range", "too-many-left-out", 0.5)(
    lambda u, new: extremes(coefficients(u, new, lambda jump, change: ~np.isclose(jump, 0)))
)
harten_where_changed = wrong("harten_range", "too-many-left-out", 0.5)(
    lambda u, new: extremes(coefficients(u, new, lambda jump, change: change != 0))
)
