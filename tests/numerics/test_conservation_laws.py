"""Burgers and Traffic."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import transportlib as tl

SCHEMES = ["godunov", "upwind", "lax-friedrichs", *tl.limiters.LIMITERS, "weno5"]
GRID = tl.Grid(-2, 2, 400)
X = GRID.x


def riemann(law, left, right, scheme):
    options = {"t_end": 1, "courant": 0.8, "scheme": scheme, "boundary": "outflow"}
    return tl.solve(law, tl.jump(left, right), GRID, **options)


def crest(x):
    return np.sin(2 * np.pi * x) + 0.5


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_transonic_jump_opens_a_fan(scheme):
    assert abs(riemann(tl.Burgers(), -1, 1, scheme).u - X.clip(-1, 1)).max() < 0.08
    assert abs(riemann(tl.Traffic(), 1, 0, scheme).u - (1 - X.clip(-1, 1)) / 2).max() < 0.04


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_shock_moves_at_the_rankine_hugoniot_speed(scheme):
    u = riemann(tl.Burgers(), 1, -2, scheme).u
    assert X[np.argmax(u < -0.5)] == pytest.approx(-0.5, abs=1.5 * GRID.dx)


def test_the_scheme_that_is_not_conservative_freezes_the_shock():
    def naive(u, ratio):
        return u[0] - ratio * u[0] * (u[0] - u[-1])

    assert_allclose(riemann(tl.Advection(1), 1, 0, naive).u, X < 0)


@pytest.mark.parametrize(
    ("law", "left", "right", "expected"),
    [
        (tl.Burgers(), -1, 1, X.clip(-1, 1)),
        (tl.Burgers(), 0.5, 1.5, X.clip(0.5, 1.5)),
        (tl.Burgers(), 1, -2, np.where(X < -0.5, 1, -2)),
        (tl.Burgers(), 3, 3, 3),
        (tl.Traffic(), 1, 0, (1 - X.clip(-1, 1)) / 2),
        (tl.Traffic(), 0.3, 1, np.where(X < -0.3, 0.3, 1)),
    ],
)
@pytest.mark.parametrize("prescribed", [False, True])
def test_exact_solves_riemann_problems(law, left, right, expected, prescribed):
    ends = tl.Dirichlet(left, right) if prescribed else "outflow"
    assert_allclose(
        tl.exact(law, tl.jump(left, right), GRID, 1, boundary=ends), expected, atol=1e-12
    )


@pytest.mark.parametrize("t", [0, 1e-9, 0.15])
def test_exact_is_constant_along_characteristics_before_the_shock(t):
    grid = tl.Grid(0, 1, 50)
    u = tl.exact(tl.Burgers(), crest, grid, t)
    assert_allclose(u, crest(grid.x - t * u), atol=1e-12)


def test_exact_knows_a_fan_that_has_caught_its_shock():
    # After t = 2 the box on [0, 1] is a triangle u = x/t of area 1.
    grid = tl.Grid(-1, 5, 60)
    u = tl.exact(tl.Burgers(), tl.box(0, 1), grid, 8, boundary="outflow")
    assert_allclose(u, np.where((grid.x > 0) & (grid.x < 4), grid.x / 8, 0), atol=1e-11)


@pytest.mark.parametrize(
    "ends", [tl.Dirichlet(np.cos), tl.Dirichlet(1, -0.2)], ids=["g(t)", "reached"]
)
def test_exact_says_when_it_does_not_know(ends):
    with pytest.raises(ValueError, match="No exact solution"):
        tl.exact(tl.Burgers(), tl.jump(1, 0), GRID, 5, boundary=ends)


def test_the_extremes_in_pyclaws_regression_data():
    run = tl.solve(
        tl.Burgers(), crest, tl.Grid(0, 1, 500), t_end=0.5, courant=0.9, scheme="vanleer"
    )
    assert (run.u.max(), run.u.min()) == pytest.approx((1.23259, -0.23240), abs=1e-3)


def test_the_step_follows_the_largest_speed():
    run = tl.solve(tl.Burgers(), lambda x: crest(x) - 0.5, tl.Grid(0, 1, 100), t_end=5, courant=0.9)
    assert run.courant == pytest.approx(0.9)
    assert run.steps < 0.4 * run.t / run.dt  # the wave decays like 1/(2t)


@pytest.mark.parametrize("scheme", ["godunov", "mc", "weno5"])
@pytest.mark.parametrize("inflow", [1, lambda t: min(20 * t, 1)])
def test_inflow_into_still_water_sets_the_step(scheme, inflow):
    options = {"t_end": 2, "courant": 0.8, "scheme": scheme, "boundary": tl.Dirichlet(inflow)}
    run = tl.solve(tl.Burgers(), 0, GRID, **options)
    assert run.u.max() < 1.01
    assert run.u.sum() * GRID.dx == pytest.approx(1, abs=0.03)


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("courant", [1.6, 5])
def test_a_run_that_blows_up_ends(scheme, courant):
    with pytest.warns(tl.StabilityWarning) as caught:
        run = tl.solve(
            tl.Burgers(), crest, tl.Grid(0, 1, 50), t_end=2, courant=courant, scheme=scheme
        )
    assert len(caught) == 1
    assert run.t == 2 and run.steps <= 2 * run.t / run.dt + 1


def test_lax_wendroff_is_second_order_and_moves_a_shock_rightly():
    options = {"t_end": 0.08, "courant": 0.8, "scheme": "lax-wendroff"}
    runs = [tl.solve(tl.Burgers(), crest, tl.Grid(0, 1, n), **options) for n in (100, 200)]
    assert tl.convergence(runs).orders[-1] == pytest.approx(2, abs=0.1)
    u = riemann(tl.Burgers(), 1, 0, "lax-wendroff").u
    assert X[np.argmax(u < 0.5)] == pytest.approx(0.5, abs=1.5 * GRID.dx)


def test_lax_wendroff_warns_when_it_piles_up_at_a_standing_shock():
    with pytest.warns(tl.StabilityWarning):
        riemann(tl.Burgers(), 1, -1, "lax-wendroff")


@pytest.mark.parametrize("law", [tl.Burgers(), tl.ScalarLaw(lambda u: u * u / 2)], ids=str)
@pytest.mark.parametrize(("t", "mean"), [(100, 0), (1e4, 0), (100, 0.5)])
def test_a_sine_ends_as_a_sawtooth(law, t, mean):
    # Near its zero the sine is a line of slope 2π, and the rest has run into the shock.
    grid = tl.Grid(0, 1, 50)
    u = tl.exact(law, lambda x: mean + np.sin(2 * np.pi * x), grid, t)
    tooth = ((grid.x + 0.5) % 1 - 0.5) / (t + 1 / (2 * np.pi))
    assert_allclose(u - mean, tooth, rtol=1e-5)
