"""Linear systems: which matrices are hyperbolic, and waves against d'Alembert's formula."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import transportlib as tl

SOUND = tl.LinearSystem([[0, 4], [1, 0]])  # (pressure, velocity), speeds ±2, impedance 2
GRID = tl.Grid(0, 1, 40)


def bump(x):
    return np.exp(-100 * (x - 0.4) ** 2)


def disguised(matrix, seed):
    basis = np.random.default_rng(seed).normal(size=np.shape(matrix))
    return basis @ matrix @ np.linalg.inv(basis)


@pytest.mark.parametrize(
    "speeds", [(1, 1, -2), (0, 0, 3), (-1, 0, 1), (2, 2, 2), (0, 0), (1, 1 + 1e-6), (5,)]
)
def test_repeated_zero_and_mixed_eigenvalues(speeds):
    for seed in range(50):
        matrix = disguised(np.diag(speeds), seed)
        system = tl.LinearSystem(matrix)
        assert_allclose(system.speeds, sorted(speeds), atol=1e-9)
        assert_allclose(system.right * system.speeds @ system.left, matrix, atol=1e-8)


def test_units_do_not_make_a_matrix_defective():
    water = tl.LinearSystem([[0, 2.25e9], [1e-3, 0]])
    assert_allclose(water.speeds, [-1500, 1500])


@pytest.mark.parametrize(
    ("matrix", "cause"),
    [
        ([[1, 1], [0, 1]], "defective"),
        ([[0, 1], [0, 0]], "defective"),
        ([[2, 1, 0], [0, 2, 1], [0, 0, 2]], "defective"),
        ([[0, -1], [1, 0]], "complex"),
        ([[1, -1e-4], [1e-4, 1]], "complex"),
    ],
)
def test_a_matrix_that_is_not_hyperbolic_says_why(matrix, cause):
    for candidate in [matrix, *(disguised(matrix, seed) for seed in range(50))]:
        with pytest.raises(ValueError, match=cause):
            tl.LinearSystem(candidate)


@pytest.mark.parametrize("scheme", ["upwind", "lax-friedrichs", "beam-warming", "superbee"])
def test_d_alembert(scheme):
    def pressure(x):
        return np.sin(2 * np.pi * x)

    run = tl.solve(SOUND, lambda x: (pressure(x), 0), GRID, t_end=0.1, courant=1, scheme=scheme)
    right, left = pressure(GRID.x - 0.2), pressure(GRID.x + 0.2)
    expected = [(right + left) / 2, (right - left) / 4]
    assert_allclose(run.u, expected, atol=1e-13)
    assert_allclose(run.exact(), expected, atol=1e-13)


@pytest.mark.parametrize("points", ["centres", "nodes"])
@pytest.mark.parametrize("scheme", ["upwind", "lax-wendroff", "mc"])
def test_walls_send_a_pulse_back(points, scheme):
    grid = tl.Grid(0, 1, 40, points)
    options = {"t_end": 0.5, "courant": 1, "scheme": scheme, "boundary": tl.Wall()}
    run = tl.solve(SOUND, lambda x: (2 * bump(x), bump(x)), grid, **options)
    expected = [2 * bump(1 - grid.x), -bump(1 - grid.x)]
    assert_allclose(run.u, expected, atol=1e-6)
    assert_allclose(run.exact(), expected, atol=1e-6)


@pytest.mark.parametrize("points", ["centres", "nodes"])
def test_only_the_entering_field_takes_boundary_data(points):
    def run(leaving):
        ends = tl.Dirichlet(left=np.array([2, 1]) + leaving * np.array([2, -1]))
        options = {"t_end": 0.2, "courant": 0.7, "scheme": "lax-wendroff", "boundary": ends}
        return tl.solve(SOUND, lambda x: (bump(x), 0), tl.Grid(0, 1, 40, points), **options).u

    assert_allclose(run(5), run(0), atol=1e-13)
    assert (run(0)[0, 0] + 2 * run(0)[1, 0]) / 4 == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize("points", ["centres", "nodes"])
@pytest.mark.parametrize("right", ["data", "wall"])
def test_second_order_with_a_source_inflow_and_a_wall(points, right):
    def solution(t, x):
        return np.array([np.cos(t) * np.cos(x - 1), np.exp(t) * np.sin(x - 1)])

    def source(t, x):
        return (4 * np.exp(t) - np.sin(t)) * np.cos(x - 1), (np.exp(t) - np.cos(t)) * np.sin(x - 1)

    far_end = tl.Wall() if right == "wall" else lambda t: solution(t, 1)
    options = {"t_end": 0.8, "courant": 0.8, "scheme": "lax-wendroff"}
    options["boundary"] = tl.Dirichlet(lambda t: solution(t, 0), far_end)
    system = tl.LinearSystem(SOUND.matrix, source)
    grids = [tl.Grid(0, 1, n, points) for n in (20, 40)]
    runs = [tl.solve(system, lambda x: solution(0, x), grid, **options) for grid in grids]
    assert tl.convergence(runs, "max", solution=solution).orders[-1] > 1.8
    assert_allclose(runs[0].exact(), solution(0.8, runs[0].x), atol=1e-9)


def test_a_pipe_with_one_open_end_turns_the_pulse_over():
    ends = tl.Dirichlet(tl.Wall(0), tl.Wall(1))
    run = tl.solve(SOUND, lambda x: (bump(x), 0), GRID, t_end=1, courant=1, boundary=ends)
    assert_allclose(run.u, [-bump(GRID.x), 0 * GRID.x], atol=1e-13)
    assert_allclose(run.exact(), run.u, atol=1e-13)


def test_zero_serves_all_components_and_each_may_have_a_function():
    options = {"grid": GRID, "t_end": 0.3, "courant": 1}
    short = tl.solve(SOUND, [bump, 0], boundary=tl.Dirichlet(0, [np.abs, 0]), **options)
    ends = tl.Dirichlet([0, 0], lambda t: [t, 0])
    full = tl.solve(SOUND, lambda x: (bump(x), 0 * x), boundary=ends, **options)
    assert_allclose([short.u, short.exact()], [full.u, full.exact()])
    forced = tl.solve(tl.LinearSystem(SOUND.matrix, (2, 2)), (1, 1), **options)
    assert_allclose([forced.u, forced.exact()], 1.6)


@pytest.mark.parametrize("scheme", ["upwind", "mc", "weno5", "crank-nicolson", "leapfrog"])
@pytest.mark.parametrize("frequency", [1, 300])
def test_a_source_may_couple_the_components(scheme, frequency):
    turning = tl.LinearSystem(SOUND.matrix, lambda u: (frequency * u[1], -frequency * u[0]))
    run = tl.solve(turning, (1, 0), tl.Grid(0, 1, 10), t_end=0.3, courant=0.8, scheme=scheme)
    assert_allclose(run.u.T, [(np.cos(0.3 * frequency), -np.sin(0.3 * frequency))] * 10, atol=1e-4)


def test_a_one_sided_scheme_warns_about_the_other_wave():
    with pytest.warns(tl.StabilityWarning, match="-0.5"):
        tl.solve(SOUND, lambda x: (bump(x), 0), GRID, t_end=0.1, courant=0.5, scheme="ftbs")
