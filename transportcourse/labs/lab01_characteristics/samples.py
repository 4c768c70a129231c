"""Made-up solutions of lab 01, right and wrong."""

import math

import numpy as np
from scipy.integrate import odeint, quad, solve_ivp

import transportlib as tl
from transportcourse.authoring import right, wrong


@right("on_circle")
def circle_point_by_point(u0, a, t, x):
    return [u0(point - a * t - math.floor(point - a * t)) for point in x]


circle_forwards = wrong("on_circle", "wrong-direction")(lambda u0, a, t, x: u0((x + a * t) % 1))
circle_at_speed_one = wrong("on_circle", "a-one")(lambda u0, a, t, x: u0((x - t) % 1))
circle_as_a_line = wrong("on_circle", "no-wrap")(lambda u0, a, t, x: u0(x - a * t))
no_brackets = wrong("on_circle", "wraps-the-wrong-thing")(lambda u0, a, t, x: u0(x - a * t % 1))
mirrored = wrong("on_circle", "negative-foot-mirrored")(lambda u0, a, t, x: u0(abs(x - a * t) % 1))
feet_only = wrong("on_circle", "u0-not-applied")(lambda u0, a, t, x: (x - a * t) % 1)


@wrong("on_circle", "negative-remainder")
def circle_with_fmod(u0, a, t, x):
    return u0(np.fmod(x - a * t, 1))


@wrong("on_circle", "wraps-once")
def circle_once_round(u0, a, t, x):
    y = x - a * t
    return u0(y + (y < 0) - (y >= 1))


@wrong("on_circle", "wrong-values", 0.5)
def circle_gives_up_after_many_laps(u0, a, t, x):
    y = x - a * t
    for _ in range(1000):
        y = y + (y < 0) - (y >= 1)
    return u0(y)


@wrong("on_circle", "modifies-argument", 0.5)
def circle_moves_the_points(u0, a, t, x):
    x -= a * t
    return u0(x % 1)


@wrong("on_circle", "uses-library")
def circle_by_the_library(u0, a, t, x):
    return tl.exact(tl.Advection(a), u0, tl.Grid(0, 1, len(x)), t)


@right("with_inflow")
def inflow_by_reflection(u0, g, a, t, x):
    if a < 0:
        return inflow_by_reflection.function(lambda y: u0(1 - y), g, -a, t, 1 - x)
    return [u0(point - a * t) if point >= a * t else g(t - point / a) for point in x]


@right("with_inflow")
def inflow_owns_the_corner(u0, g, a, t, x):
    travel = (x - (a < 0)) / a
    return np.where(travel <= t, g(t - travel), u0(x - a * t))


@wrong("with_inflow", "wrong-values", 0.5)
def inflow_forgets_the_corner(u0, g, a, t, x):
    travel = (x - (a < 0)) / a
    return (travel < t) * g(t - travel) + (travel > t) * u0(x - a * t)


def entering(entry_time):
    def solution(u0, g, a, t, x):
        feet = x - a * t
        return np.where((feet >= 0) & (feet <= 1), u0(feet), g(entry_time(a, t, x - (a < 0))))

    return solution


no_inflow = wrong("with_inflow", "inflow-ignored")(lambda u0, g, a, t, x: u0(x - a * t))
at_once = wrong("with_inflow", "no-delay")(entering(lambda a, t, x: t))
times_a = wrong("with_inflow", "delay-times-speed")(entering(lambda a, t, x: t - x * a))
duration = wrong("with_inflow", "not-the-entry-time")(entering(lambda a, t, x: x / a))


@wrong("with_inflow", "wrong-end")
def inflow_always_on_the_left(u0, g, a, t, x):
    return np.where(x >= a * t, u0(x - a * t), g(t - x / a))


@wrong("with_inflow", "initial-data-unmoved")
def inflow_into_still_water(u0, g, a, t, x):
    travel = (x - (a < 0)) / a
    return np.where(travel <= t, g(t - travel), u0(x))


@right("duhamel")
def duhamel_by_quad(u0, f, a, t, x):
    return [u0(y - a * t) + quad(lambda s, y=y: f(s, y - a * (t - s)), 0, t)[0] for y in x]


def midpoint_rule(term, count=200, start=1):
    def solution(u0, f, a, t, x):
        ds = t / count
        s = ds * np.arange(0.5, count)[:, None]
        return start * u0(x - a * t) + ds * term(f, a, t, x, s).sum(axis=0)

    return solution


def along_path(f, a, t, x, s):
    return f(s, x - a * (t - s))


duhamel_by_midpoints = right("duhamel")(midpoint_rule(along_path))
standing = wrong("duhamel", "source-at-fixed-x")(midpoint_rule(lambda f, a, t, x, s: f(s, x)))
backwards = wrong("duhamel", "path-reversed")(midpoint_rule(lambda f, a, t, x, s: f(s, x - a * s)))
frozen = wrong("duhamel", "source-frozen")(
    midpoint_rule(lambda f, a, t, x, s: f(t, x - a * (t - s)))
)
source_only = wrong("duhamel", "u0-zero")(midpoint_rule(along_path, start=0))
coarse = wrong("duhamel", "inaccurate")(midpoint_rule(along_path, count=30))


def with_times(integral):
    return lambda u0, f, a, t, x: (
        u0(x - a * t) + integral(f, a, t, x[:, None], np.linspace(0, t, 1001))
    )


as_a_table = right("duhamel")(
    with_times(lambda f, a, t, x, s: np.trapezoid(along_path(f, a, t, x, s), s))
)
unit_spacing = wrong("duhamel", "step-length-missing")(
    with_times(lambda *path: np.trapezoid(along_path(*path)))
)
times_first = wrong("duhamel", "trapezoid-arguments-swapped")(
    with_times(lambda f, a, t, x, s: np.trapezoid(s + 0 * x, along_path(f, a, t, x, s)))
)
no_table = wrong("duhamel", "points-meet-times")(
    with_times(lambda f, a, t, x, s: np.trapezoid(along_path(f, a, t, x[:, 0], s), s))
)
from_x = wrong("duhamel", "path-starts-at-x")(midpoint_rule(lambda f, a, t, x, s: f(s, x + a * s)))


@right("foot")
def foot_by_runge_kutta(a, t, x):
    h = -t / 100
    for _ in range(100):
        k1 = a(x)
        k2 = a(x + h / 2 * k1)
        k3 = a(x + h / 2 * k2)
        x = x + h / 6 * (k1 + 2 * k2 + 2 * k3 + a(x + h * k3))
    return x


@right("foot")
def foot_by_odeint(a, t, x):
    return [odeint(lambda y, s: -a(y), point, [0, t])[-1, 0] for point in x]


@wrong("foot", "wrong-direction")
def head_for_foot(a, t, x):
    return solve_ivp(lambda s, y: a(y), (0, t), x).y[:, -1]


@wrong("foot", "inaccurate")
def foot_with_default_tolerances(a, t, x):
    return solve_ivp(lambda s, y: a(y), (t, 0), x).y[:, -1]


@wrong("foot", "wrong-shape")
def whole_curves(a, t, x):
    return solve_ivp(lambda s, y: a(y), (t, 0), x).y


straight = wrong("foot", "straight-line")(lambda a, t, x: x - a(x) * t)

unmoved = wrong("foot", "argument-returned")(
    lambda a, t, x: solve_ivp(lambda s, y: a(y), (t, 0), x).y[:, 0]
)

one_path = wrong("foot", "row-for-column")(
    lambda a, t, x: solve_ivp(lambda s, y: a(y), (t, 0), x, rtol=1e-9, atol=1e-9).y[-1]
)
whole_report = wrong("foot", "wrong-type")(lambda a, t, x: solve_ivp(lambda s, y: a(y), (t, 0), x))
speed_as_rate = wrong("foot", "rate-without-time")(lambda a, t, x: solve_ivp(a, (t, 0), x).y[:, -1])
