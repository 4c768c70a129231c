"""A run that cannot be right says why, and one that is right says nothing."""

import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose

import transportlib as tl
from transportlib.diagnostics import observers

GRID = tl.Grid(0, 1, 100)
BOX = tl.box(0.4, 0.61)
HIGH_ORDER = ["lax-wendroff", "beam-warming", *tl.limiters.LIMITERS, "weno5"]


@pytest.mark.parametrize(("scheme", "courant"), [("lax-friedrichs", 0.8), ("upwind", 0.995)])
def test_a_rate_that_upsets_forward_euler_is_named(scheme, courant):
    options = {"grid": GRID, "t_end": 10, "scheme": scheme}
    with pytest.warns(tl.StabilityWarning, match=f"{scheme}.*rate.*Give courant="):
        tl.solve(tl.Advection(1, rate=-2), BOX, dt=courant * GRID.dx, **options)
    chosen = tl.solve(tl.Advection(1, rate=-2), BOX, courant=courant, **options)
    assert chosen.u.mean() == pytest.approx(0.21 * np.exp(-20))


@pytest.mark.parametrize("scheme", ["upwind", *HIGH_ORDER])
def test_the_same_decay_is_right_with_other_schemes(scheme):
    run = tl.solve(tl.Advection(1, rate=-2), BOX, GRID, t_end=10, courant=0.8, scheme=scheme)
    assert run.u.mean() == pytest.approx(0.21 * np.exp(-20), rel=0.2)


@pytest.mark.parametrize("scheme", ["upwind", "mc", "weno5"])
@pytest.mark.parametrize("rate", [-1, lambda x: -1 + 0 * x, lambda t, x: -1])
def test_courant_gives_steps_that_follow_the_rate(scheme, rate):
    run = tl.solve(tl.Advection(1e-4, 2, rate), 0, GRID, t_end=3, courant=0.8, scheme=scheme)
    assert_allclose(run.u, 2 * (1 - np.exp(-3)), rtol=0.01)


def test_forward_euler_keeps_up_with_growth():
    run = tl.solve(tl.Advection(0.02, rate=1), 1, GRID, t_end=10, courant=0.8)
    assert_allclose(run.u, np.exp(10), rtol=0.1)


@pytest.mark.parametrize("scheme", ["upwind", "mc", "weno5"])
def test_a_dt_that_is_too_long_for_the_rate_is_kept_with_a_warning(scheme):
    with pytest.warns(tl.ResolutionWarning, match="rate.*Take dt"):
        run = tl.solve(tl.Advection(1, 1, -900), 0, GRID, t_end=0.1, dt=0.005, scheme=scheme)
    assert run.steps == 20


def test_a_cell_that_empties_through_both_faces():
    def run(courant):
        equation, grid = tl.Advection(np.sign, conservative=True), tl.Grid(-1, 1, 101)
        options = {"t_end": grid.dx * 0.9, "dt": courant * grid.dx, "boundary": "outflow"}
        return tl.solve(equation, 1, grid, **options)

    with pytest.warns(tl.StabilityWarning, match="1.8 times.*both faces.*at most 0.0099"):
        run(0.9)
    assert run(0.5).u.min() == pytest.approx(0, abs=1e-14)


@pytest.mark.parametrize(
    "scheme", [lambda r: 3, lambda u, mu: tl.stencils.ftcs(u, mu) + 1e-9 * u[0] ** 2]
)
def test_an_unstable_formula_that_cannot_be_analysed_is_caught_by_its_values(scheme):
    with pytest.warns(tl.StabilityWarning, match="astray.*between 0 and 1"):
        tl.solve(tl.Advection(1), BOX, GRID, t_end=1, courant=0.8, scheme=scheme)


def long_steps(u, mu):
    near, far = tl.where(mu > 0, u[-1], u[1]), tl.where(mu > 0, u[-2], u[2])
    return (2 - abs(mu)) * near + (abs(mu) - 1) * far


@pytest.mark.parametrize(
    "equation", [tl.Advection(1), tl.Advection(-1), tl.LinearSystem([[0, 1], [1, 0]])]
)
def test_a_stencil_may_be_stable_on_two_intervals(equation):
    options = {"t_end": 1.004, "scheme": long_steps}  # with a short last step
    assert tl.solve(equation, 0, GRID, courant=1.25, **options).steps == 81
    with pytest.warns(tl.StabilityWarning, match="-2 <= mu <= -1 or 1 <= mu <= 2"):
        tl.solve(equation, 0, GRID, courant=0.5, **options)


def test_growth_of_high_order_in_mu_leaves_no_stable_interval():
    def heun(u, mu):  # |g|² = 1 + (μ sin θ)⁴ / 4
        return tl.stencils.ftcs(u, mu) + mu * mu / 8 * (u[2] - 2 * u[0] + u[-2])

    def damped(u, mu):  # stable for μ² <= q
        return tl.stencils.ftcs(u, mu) + 0.3 / 2 * (u[1] - 2 * u[0] + u[-1])

    assert tl.analysis.stable_range(heun) == (0, 0)
    assert tl.analysis.stable_range(damped) == pytest.approx((-(0.3**0.5), 0.3**0.5), abs=2e-6)


SLOW_INFLOWS = {
    "dying": tl.Advection(lambda t, x: np.exp(-t), rate=-1),
    "turning": tl.Advection(lambda t, x: np.cos(t), rate=-3),
    "creeping": tl.Advection(1e-3, rate=-1),
    "vanishing": tl.Advection(lambda x: x + 1e-9, rate=-4),
    "spreading": tl.Advection(lambda x: x + 1e-3, conservative=True),
}


@pytest.mark.parametrize("points", ["centres", "nodes"])
@pytest.mark.parametrize("scheme", HIGH_ORDER)
@pytest.mark.parametrize("name", SLOW_INFLOWS)
def test_a_slow_inflow_brings_in_no_more_than_its_data(name, scheme, points):
    options = {"t_end": 20, "courant": 0.8, "scheme": scheme, "save_at": np.arange(20)}
    grid = tl.Grid(0, 1, 12, points)
    run = tl.solve(SLOW_INFLOWS[name], 0, grid, boundary=tl.Dirichlet(1), **options)
    overshoot = 1e-12 if scheme in tl.limiters.LIMITERS else 0.25
    # Once the flow has turned, the value stands at an outflow, where Lax-Wendroff oscillates.
    forced_outflow = (name, scheme) == ("turning", "lax-wendroff")
    frames = run.frames[np.cos(run.times) > 0] if forced_outflow else run.frames
    assert -overshoot <= frames.min() and run.frames.max() <= 1 + overshoot


def test_the_dying_wind_on_a_fine_grid():
    options = {"t_end": 20, "courant": 0.8, "scheme": "mc", "boundary": tl.Dirichlet(1)}
    u = tl.solve(SLOW_INFLOWS["dying"], 0, GRID, **options).u
    assert u.min() >= 0 and u.max() < 1e-4  # the truth is exp(-20) / (x + exp(-20))


@pytest.mark.parametrize("scheme", ["lax-wendroff", "mc", "weno5"])
def test_data_after_the_end_of_the_run_do_not_enter(scheme):
    ends = tl.Dirichlet(lambda t: 1 + 1000 * (t > 0.500001))
    run = tl.solve(tl.Advection(1), 1, GRID, t_end=0.5, courant=0.8, scheme=scheme, boundary=ends)
    assert_allclose(run.u, 1)


@pytest.mark.parametrize("scheme", ["mc", "weno5"])
def test_a_later_flood_does_not_overtake_a_trickle(scheme):
    ends = tl.Dirichlet(lambda t: 1e-4 + (t > 0.5))
    options = {"t_end": 1, "courant": 0.8, "scheme": scheme, "save_at": [0.45]}
    run = tl.solve(tl.Burgers(), 1e-4, GRID, boundary=ends, **options)
    assert run.frames.max() < 2e-4
    assert run.u.mean() == pytest.approx(0.25, abs=0.01)  # the flux 1/2 for half the time


SLOWING = {  # each halves on its way through [0, 1]
    "rightwards": (lambda x: 2 - x, tl.Dirichlet(1)),
    "leftwards": (lambda x: -1 - x, tl.Dirichlet(right=1)),
    "gusty": (lambda t, x: (2 - x) * (1 + np.sin(t) / 9), tl.Dirichlet(1)),
}


def slowing_flow(name, scheme):
    (speed, boundary), grid = SLOWING[name], tl.Grid(0, 1, 12, "nodes")
    options = {"t_end": 12, "courant": 0.9, "scheme": scheme, "boundary": boundary}
    return tl.solve(tl.Advection(speed, conservative=True), 0, grid, **options)


@pytest.mark.parametrize("name", SLOWING)
@pytest.mark.parametrize(
    "scheme", ["leapfrog", "crank-nicolson", tl.MethodOfLines("centred", "rk4")]
)
def test_a_centred_scheme_that_grows_in_a_slowing_flow_warns(name, scheme):
    with pytest.warns(tl.StabilityWarning, match="between 0 and 1.* Where the flow slows down"):
        slowing_flow(name, scheme)


@pytest.mark.filterwarnings("error")
def test_what_enters_at_a_free_end_may_thicken_without_limit():
    equation, options = tl.Advection(lambda x: 2 - x, conservative=True), {"boundary": "outflow"}
    run = tl.solve(equation, 1, tl.Grid(0, 1, 12), t_end=4, courant=0.8, scheme="mc", **options)
    assert run.u == pytest.approx(np.exp(4), rel=0.01)


@pytest.mark.filterwarnings("error")
def test_a_jump_to_ten_times_the_speed_raises_no_false_alarm():
    equation, ends = tl.Advection(tl.jump(0.1, 1, 0.5), conservative=True), tl.Dirichlet(1)
    run = tl.solve(
        equation, 1, tl.Grid(0, 1, 15), t_end=4, courant=0.95, scheme="mc", boundary=ends
    )
    assert run.u[-1] == pytest.approx(0.1, rel=0.01)


def test_a_centred_scheme_warns_in_the_plane_too():
    equation = tl.Advection((0.1, lambda x, y: 2 - y), conservative=True)
    grids, ends = (tl.Grid(0, 1, 3), tl.Grid(0, 1, 12, "nodes")), ("periodic", tl.Dirichlet(1))
    with pytest.warns(tl.StabilityWarning, match="Where the flow slows down"):
        tl.solve(equation, 0, grids, t_end=12, courant=0.9, scheme="leapfrog", boundary=ends)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", SLOWING)
@pytest.mark.parametrize("scheme", ["upwind", "mc", "implicit-upwind", "semi-lagrangian"])
def test_other_schemes_double_the_density_there(name, scheme):
    assert slowing_flow(name, scheme).u.max() == pytest.approx(2, abs=0.1)


def categories_and_messages(*arguments, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        tl.solve(*arguments, **options)
    return [(w.category, str(w.message)) for w in caught]


def test_each_cause_gets_its_own_warning():
    equation = tl.Advection(1, lambda t: 1.0 * (0.302 < t < 0.308))
    (first, source), (second, step) = categories_and_messages(
        equation, BOX, GRID, t_end=2, dt=0.015
    )
    assert (first, second) == (tl.ResolutionWarning, tl.StabilityWarning)
    assert "cannot follow the source" in source and "unstable at Courant number 1.5" in step


@pytest.mark.parametrize("scheme", ["leapfrog", "crank-nicolson"])
def test_a_centred_scheme_warns_between_free_ends_too(scheme):
    equation, options = tl.Advection(lambda x: 1 - 0.8 * x, conservative=True), {"scheme": scheme}
    hump = np.exp(-100 * (GRID.x - 0.4) ** 2)
    with pytest.warns(tl.StabilityWarning, match="Where the flow slows down"):
        tl.solve(equation, hump, GRID, t_end=20, courant=0.9, boundary="outflow", **options)


@pytest.mark.parametrize("scheme", HIGH_ORDER)
@pytest.mark.parametrize("equation", [tl.Advection(1), tl.Burgers()], ids=["linear", "burgers"])
def test_a_value_at_an_outflow_is_no_part_of_the_problem(equation, scheme):
    scheme = scheme if equation.linear or tl.get_scheme(scheme).law_flux else "maccormack"
    options = {"t_end": 1, "courant": 0.8, "scheme": scheme, "boundary": tl.Dirichlet(1, 0)}
    assert_allclose(tl.solve(equation, 1, GRID, **options).u, 1)


def test_a_node_that_is_held_at_an_outflow_is_named():
    options = {"t_end": 1, "courant": 0.8, "boundary": tl.Dirichlet(1, 0)}
    nodes = tl.Grid(0, 1, 100, "nodes")
    with pytest.warns(tl.StabilityWarning, match="beside x = 1.* outflow"):
        tl.solve(tl.Advection(1), 1, nodes, scheme="lax-wendroff", **options)
    assert tl.solve(tl.Advection(1), 1, nodes, **options).u.tolist() == [1] * 100 + [0]


UNSOUND = [
    (tl.Advection(1, rate=-2), {"dt": 0.008, "scheme": "lax-friedrichs", "t_end": 10}),
    (tl.Burgers(), {"courant": 1.7}),
    (tl.ScalarLaw(lambda u: u**3, source=1), {"courant": 2.5, "t_end": 0.1}),
    (tl.Traffic(), {"courant": 0.9, "scheme": "lax-wendroff"}),
]


@pytest.mark.parametrize(("equation", "options"), UNSOUND)
def test_a_run_is_the_same_with_no_one_watching(monkeypatch, equation, options):
    with pytest.warns(tl.StabilityWarning):
        watched = tl.solve(equation, BOX, GRID, **{"t_end": 0.5} | options)
    monkeypatch.setattr(observers, "needed", lambda setting: [])
    unwatched = tl.solve(equation, BOX, GRID, **{"t_end": 0.5} | options)
    assert unwatched.steps == watched.steps
    assert np.array_equal(unwatched.u, watched.u, equal_nan=True)
