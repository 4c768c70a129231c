"""A later start, speeds and rates as arrays or functions, and data along an edge."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import transportlib as tl

SCHEMES = ["upwind", "lax-wendroff", "mc", "weno5"]


def wave(x):
    return np.sin(2 * np.pi * x)


def order_of(runs, solution=None, norm="l1"):
    return tl.convergence(runs, norm, solution=solution).orders[-1]


@pytest.mark.parametrize("points", ["centres", "nodes"])
@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize(
    "equation",
    [
        tl.Advection(lambda t, x: 1 + x * np.sin(t), lambda t, x: t * x, lambda t, x: -t),
        tl.LinearSystem([[0, 1], [1, 0]], lambda t, x: (t, x)),
        tl.Burgers(),
    ],
    ids=["advection", "system", "burgers"],
)
def test_one_run_continues_another(equation, scheme, points):
    # The first run continues the boundary data past its end by a straight line.
    state = np.ones(equation.components or ())
    grid, ends = tl.Grid(0, 1, 30, points), tl.Dirichlet(lambda t: state * (1 + t / 2))
    options = {"dt": 0.01, "scheme": scheme, "boundary": ends}
    whole = tl.solve(equation, state, grid, t_start=-0.2, t_end=0.7, save_at=[0.5], **options)
    first = tl.solve(equation, state, grid, t_start=-0.2, t_end=0.3, **options)
    rest = tl.solve(equation, first.u, grid, t_start=first.t, t_end=0.7, save_at=[0.5], **options)
    assert (first.steps, rest.steps, rest.t_start) == (50, 40, 0.3)
    assert_allclose([rest.u, rest.frames[0]], [whole.u, whole.frames[0]], atol=1e-12)


def test_the_exact_solution_of_a_run_starts_when_the_run_does():
    grid, options = tl.Grid(0, 1, 10), {"t_start": 2, "t_end": 2.5, "courant": 0.5}
    x = grid.x

    def exact(equation, boundary="outflow"):
        return tl.solve(equation, lambda x: x, grid, boundary=boundary, **options).exact()

    assert_allclose(exact(tl.Advection(lambda t, x: t, 1)), x - 1.125 + 0.5, atol=1e-12)
    assert_allclose(exact(tl.Burgers()), x / 1.5, atol=1e-9)
    expected = np.where(x < 0.5, 2.5 - x, x - 0.5)
    assert_allclose(exact(tl.Advection(1), tl.Dirichlet(lambda t: t)), expected)
    options |= {"boundary": tl.Dirichlet(lambda t: t)}
    system = tl.solve(tl.LinearSystem([[1]]), [lambda x: x], grid, **options)
    assert_allclose(system.exact(), [expected])


def test_a_late_start_loses_no_step():
    options = {"initial": wave, "grid": tl.Grid(0, 1, 1000), "courant": 1}
    run = tl.solve(tl.Advection(1), t_start=1e9, t_end=1e9 + 0.25, **options)
    assert run.steps == 250 and run.error() < 1e-6
    with pytest.raises(ValueError, match="lost in the rounding"):
        tl.solve(tl.Advection(1), t_start=1e14, t_end=1e14 + 1, **options)
    with pytest.raises(ValueError, match="before t_start"):
        tl.solve(tl.Advection(1), t_start=2, t_end=1, **options)


@pytest.mark.parametrize("boundary", ["periodic", tl.Dirichlet(np.cos)], ids=str)
@pytest.mark.parametrize("points", ["centres", "nodes"])
@pytest.mark.parametrize("scheme", SCHEMES)
def test_arrays_act_like_the_functions_that_they_sample(scheme, points, boundary):
    grid = tl.Grid(0, 1, 20, points)
    speed, rate = (lambda x: 0.5 + wave(x)), np.cos
    options = {"t_end": 0.3, "courant": 0.8, "scheme": scheme, "boundary": boundary}
    sampled = tl.solve(tl.Advection(list(speed(grid.x)), 1, rate(grid.x)), wave, grid, **options)
    assert_allclose(sampled.u, tl.solve(tl.Advection(speed, 1, rate), wave, grid, **options).u)
    with pytest.raises(TypeError, match="speed as a function"):
        sampled.error()


@pytest.mark.parametrize("points", ["centres", "nodes"])
def test_an_array_speed_keeps_second_order_in_the_conservative_form(points):
    def steady_state(x):  # a u is constant
        return 1 / (2 + np.sin(3 * x))

    def run(grid):
        equation = tl.Advection(1 / steady_state(grid.x), conservative=True)
        options = {"t_end": 1, "courant": 0.7, "boundary": tl.Dirichlet(0.5)}
        return tl.solve(equation, steady_state, grid, scheme="lax-wendroff", **options)

    runs = [run(tl.Grid(0, 1, n, points)) for n in (40, 80)]
    assert order_of(runs, lambda t, x: steady_state(x)) > 1.9


def test_arrays_in_the_plane():
    grids = tl.Grid(0, 1, 6), tl.Grid(0, 1, 9, "nodes")
    x, y = np.meshgrid(grids[0].x, grids[1].x, indexing="ij")
    options = {"t_end": 0.3, "courant": 0.8, "scheme": "mc"}
    arrays = tl.Advection((x - y, 0.5), rate=x * y)
    functions = tl.Advection((lambda x, y: x - y, 0.5), rate=lambda x, y: x * y)
    assert_allclose(*(tl.solve(e, x + y, grids, **options).u for e in (arrays, functions)))
    with pytest.raises(ValueError, match=r"speed must have the shape \(6, 10\)"):
        tl.solve(tl.Advection((x.T, 1)), 0, grids, **options)


@pytest.mark.parametrize("points", ["centres", "nodes"])
@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_rate_that_varies_keeps_the_order(scheme, points):
    def solution(t, x):
        return np.exp(np.sin(t + 2 * x))

    equation = tl.Advection(1, rate=lambda t, x: 3 * np.cos(t + 2 * x))
    options = {"t_end": 0.7, "courant": 0.7, "scheme": scheme}
    options["boundary"] = tl.Dirichlet(lambda t: solution(t, 0))
    grids = [tl.Grid(0, 1, n, points) for n in (40, 80)]
    runs = [tl.solve(equation, lambda x: solution(0, x), grid, **options) for grid in grids]
    assert order_of(runs, solution) > (0.9 if scheme == "upwind" else 1.85)
    assert_allclose(runs[0].exact(), solution(0.7, runs[0].x), rtol=1e-9)


def travelling(t, x, y):
    return np.sin(2 * (x - t) + 3 * (y + t / 2))


@pytest.mark.parametrize("splitting", ["godunov", "strang"])
@pytest.mark.parametrize("points", ["centres", "nodes"])
@pytest.mark.parametrize("scheme", SCHEMES)
def test_data_along_an_edge_keep_the_order(scheme, points, splitting):
    ends = tl.Dirichlet(lambda t, y: travelling(t, 0, y)), tl.Dirichlet(right=travelling)
    options = {"t_end": 0.6, "courant": 0.7, "scheme": scheme, "splitting": splitting}
    runs = [
        tl.solve(
            tl.Advection((1, -0.5)),
            lambda x, y: travelling(0, x, y),
            (tl.Grid(0, 1, n, points), tl.Grid(0, 1, 3 * n // 2, points)),
            boundary=ends,
            **options,
        )
        for n in (20, 40)
    ]
    assert order_of(runs, travelling) > (0.85 if scheme == "upwind" else 1.8)
    x, y = np.meshgrid(runs[0].x, runs[0].y, indexing="ij")
    assert_allclose(runs[0].exact(), travelling(0.6, x, y), atol=1e-12)


@pytest.mark.parametrize("scheme", SCHEMES[:3])
def test_an_array_along_an_edge_is_carried_across(scheme):
    grids, jet = (tl.Grid(0, 1, 5), tl.Grid(0, 1, 4)), [0, 1, 3, 0]
    ends = tl.Dirichlet(jet), "outflow"
    run = tl.solve(tl.Advection((1, 0)), 0, grids, t_end=1, courant=1, scheme=scheme, boundary=ends)
    assert_allclose(run.u, [jet] * 5)
