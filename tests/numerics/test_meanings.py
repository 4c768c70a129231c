"""Parameters are bound by name, and input with two readings is refused with both."""

import itertools
import math
from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.interpolate import CubicSpline

import transportlib as tl

pytestmark = pytest.mark.filterwarnings("error")
GRID = tl.Grid(0, 1, 20)
GAS, WATER, AIR = tl.Euler(), tl.ShallowWater(), tl.LinearSystem([[0, 1.4e5], [1 / 1.2, 0]])
PLANE = {"equation": tl.Advection((1, 1)), "grid": (GRID, GRID)}


def run(equation=None, initial=0, grid=GRID, **options):
    options = {"t_end": 0.2, "courant": 0.8, "scheme": "mc"} | options
    return tl.solve(equation or tl.Advection(1), initial, grid, **options)


def named(names, others):
    """1 + t/2 + x/3 + y/5 - u/7 as a function of these parameters; the `others` count as zero."""
    zeros = dict.fromkeys(others, 0)
    return eval(f"lambda {', '.join(names)}: 1 + t / 2 + x / 3 + y / 5 - u / 7", zeros)


ROLES = {
    "speed": ("tx", lambda f: {"equation": tl.Advection(f), "initial": np.sin}),
    "rate": ("tx", lambda f: {"equation": tl.Advection(1, rate=f), "initial": 1}),
    "source": ("txu", lambda f: {"equation": tl.Advection(1, f)}),
    "law": ("txu", lambda f: {"equation": tl.ScalarLaw(np.square, f)}),
    "speed in 2D": ("txy", lambda f: PLANE | {"equation": tl.Advection((1, f)), "initial": np.add}),
    "source in 2D": ("txyu", lambda f: PLANE | {"equation": tl.Advection((1, 1), f)}),
    "initial in 2D": ("xy", lambda f: PLANE | {"initial": f}),
}


@given(st.sampled_from(list(ROLES)), st.data())
def test_any_order_and_any_subset(role, data):
    offered, place = ROLES[role]
    names = data.draw(st.lists(st.sampled_from(offered), unique=True))
    padded = [v for v in offered if v in names or v != "u"]
    # In the reference the unused variables stand in their usual places, and are multiplied by 0.
    full = eval(
        f"lambda {', '.join(padded)}: f({', '.join(names)}) + 0 * ({' + '.join(padded)})",
        {"f": named(names, "txyu")},
    )
    options = {"t_end": 0.05, "courant": None, "dt": 0.01, "splitting": "strang"}
    assert_allclose(
        run(**place(named(names, "txyu")), **options).u, run(**place(full), **options).u
    )


def test_the_meanings_are_those_of_the_names():
    assert_allclose(run(tl.Advection(0, lambda x, t: x * x * t)).u, GRID.x**2 * 0.02)
    assert_allclose(run(tl.Advection(1, lambda t, u: -u), 1).u, math.exp(-0.2))
    gust = run(tl.Advection(lambda t: 10 * t), lambda x: x, boundary="outflow")
    assert_allclose([gust.u[10:15], gust.exact()[10:15]], [GRID.x[10:15] - 0.2] * 2, atol=1e-3)
    assert gust.error(solution=lambda x, t: x - 5 * t * t) < 0.05


def test_exact_follows_a_source_that_depends_on_u():
    equation, x = tl.Advection(1, lambda u: -u * u), GRID.x
    found = tl.exact(equation, lambda x: 1 + x, GRID, 0.5, boundary=tl.Dirichlet(lambda t: 2 + t))
    expected = 1 / np.where(x < 0.5, 1 / (2.5 - x) + x, 1 / (0.5 + x) + 0.5)
    assert_allclose(found, expected, rtol=1e-9)


def decay(t, u, k):
    return -k * u


@pytest.mark.parametrize(
    "source",
    [lambda u, k=2: -k * u, lambda k=2, *, u: -k * u, partial(decay, k=2), lambda time, u: -2 * u],
)
def test_other_parameters_keep_their_values(source):
    assert_allclose(run(tl.Advection(1, source), 1).u, math.exp(-0.4))


@pytest.mark.parametrize("g", [lambda s: math.sin(s), math.sin, np.sin, lambda x, t: np.sin(t + x)])
def test_other_names_go_by_position(g):
    expected = run(boundary=tl.Dirichlet(lambda t: np.sin(t))).u
    assert_allclose(run(boundary=tl.Dirichlet(g)).u, expected, atol=1e-15)
    times = np.linspace(0, 1, 200)
    assert_allclose(
        run(boundary=tl.Dirichlet(CubicSpline(times, np.sin(times)))).u, expected, atol=1e-8
    )


def test_data_along_an_edge_by_name():
    found = [
        run(**PLANE, boundary=(tl.Dirichlet(g), "periodic")).u
        for g in (lambda t, s: s + 0 * t, lambda y: y, lambda y, t: y + 0 * t, lambda y, x: y + x)
    ]
    assert found[0][0].max() > 0.5
    assert_allclose(found[1:], [found[0]] * 3)


@pytest.mark.parametrize(
    ("attempt", "readings"),
    [
        (lambda: tl.Advection(1, lambda x, s: x), "position s is x, but another parameter"),
        (lambda: tl.Advection(1, lambda s, k=2: k * s), "position k is x, but .* stay 2"),
        (lambda: tl.Advection(lambda T: T), "position T is x, but by its name t"),
        (lambda: run(boundary=tl.Dirichlet(lambda x: x)), "coordinate 0 of this end, .* it is t"),
        (
            lambda: run(**PLANE, boundary=tl.Dirichlet(lambda t, x: x)),
            "coordinate 0 of this end, .* it is y",
        ),
        (lambda: run(initial=lambda x: x * np.mean([x, x])), "all points .* alone .* np.vectorize"),
        (
            lambda: run(GAS, tl.jump((1, 0, 1), (0.125, 0, 0.1))),
            "'pressure': 1.0} or .* 'energy': 1.0}",
        ),
        (lambda: run(GAS, lambda x: (1 + x, 0, 1)), "'pressure'.* or .*'energy'"),
        (lambda: run(GAS, [np.exp, 0, 1]), "'pressure'.* or .*'energy'"),
        (
            lambda: run(WATER, (1, 0), boundary=tl.Dirichlet([2, 1])),
            "'velocity'.* or .*'discharge'",
        ),
        (lambda: tl.solve_riemann(WATER, (2, 1), (1, 0)), "'velocity'.* or .*'discharge'"),
        (lambda: tl.wave_curve(GAS, [1, 0, 1], 1, [2]), "'pressure'.* or .*'energy'"),
        (lambda: run(AIR, boundary=tl.Dirichlet(1.0)), r"\(1.0, 0.0\) or \(1.0, 1.0\)"),
        (lambda: run(AIR, boundary=tl.Dirichlet(np.cos)), r"\(1.0, 0.0\) or \(1.0, 1.0\)"),
        (lambda: run(AIR, 2), r"\(2.0, 0.0\) or \(2.0, 2.0\)"),
        (lambda: run(tl.LinearSystem(np.eye(2), 3)), r"\(3.0, 0.0\) or \(3.0, 3.0\)"),
    ],
)
def test_two_readings_are_refused_with_both(attempt, readings):
    with pytest.raises((TypeError, ValueError), match=readings):
        attempt()


@pytest.mark.parametrize(
    "attempt",
    [lambda: tl.Advection(lambda u: u), lambda: tl.Advection(1, rate=lambda t, u: -u)],
)
def test_a_variable_that_is_not_there_is_not_taken_for_x(attempt):
    with pytest.raises(TypeError, match="can depend only on t, x"):
        attempt()


def test_sods_tube_by_name():
    left = {"density": 1, "velocity": 0, "pressure": 1}
    right = {"density": 0.125, "momentum": 0, "energy": 0.25}
    tube = run(GAS, tl.jump(left, right, 0.5), tl.Grid(0, 1, 100), boundary="outflow")
    assert GAS.primitive(tube.u)[1, 60] == pytest.approx(0.92745, abs=2e-3)  # Toro's v*
    assert GAS.primitive(tube.exact())[1, 60] == pytest.approx(0.92745, abs=1e-5)
    assert_array_equal(tl.solve_riemann(GAS, left, right).left, GAS.conserved(1, 0, 1))


def test_each_way_to_give_a_state_of_water():
    def depth(x):
        return 2 + x

    forms = [
        WATER.conserved(depth(GRID.x), 0.5),
        {"depth": depth, "velocity": 0.5},
        {"discharge": depth(GRID.x) / 2, "depth": depth},
        lambda x: {"velocity": 0.5, "depth": depth(x)},
        lambda x: {"velocity": 0.5, "depth": 2 + x if x >= 0 else 0},
    ]
    ends = [
        WATER.conserved(2, 1),
        {"depth": 2, "velocity": 1},
        {"depth": lambda t: 2, "velocity": 1},
    ]
    found = [
        run(WATER, u, t_end=0.02, boundary=tl.Dirichlet(end)).u
        for u, end in itertools.product(forms, ends)
    ]
    assert_allclose(found, [found[0]] * len(found))
    with pytest.raises(ValueError, match=r"names \(depth, speed\).* \(depth, velocity\) or"):
        run(WATER, {"depth": 1, "speed": 0})


@pytest.mark.parametrize(
    ("equation", "initial"),
    [
        (tl.Advection(1), np.sin),
        (tl.Advection(lambda x: -1 - x), np.sin),
        (tl.Advection(1, lambda x: np.cos(9 * x)), 0),
        (tl.Advection(1), tl.box(-0.15, -0.05)),
        (tl.LinearSystem([[0, 1], [1, 0]]), [np.sin, 0]),
        (tl.Burgers(), lambda x: 2 + np.sin(5 * x)),
        (WATER, tl.jump((2, 0), (1, 0), -0.1)),
    ],
)
def test_no_error_is_measured_against_data_that_the_run_never_saw(equation, initial):
    runs = [run(equation, initial, tl.Grid(0, 1, n), boundary="outflow") for n in (40, 80)]
    with pytest.raises(ValueError, match="solve different problems.*Dirichlet"):
        tl.convergence(runs)


def test_a_tail_beyond_a_free_end_is_no_obstacle():
    def hump(x):
        return np.exp(-60 * (x - 0.45) ** 2)

    runs = [run(initial=hump, grid=tl.Grid(0, 1, n), boundary="outflow") for n in (100, 200)]
    assert tl.convergence(runs).orders[0] > 1.8
    assert run(initial=hump, boundary="outflow", courant=1).error() < 1e-5
