"""What the library chooses under `courant=` is accurate, keeps the order, and ignores `save_at`."""

import math
import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy import cos, exp, pi, sin
from numpy.testing import assert_allclose, assert_array_equal

import transportlib as tl

GRID = tl.Grid(0, 1, 100)
LINES = [tl.MethodOfLines("centred", "rk4"), tl.MethodOfLines("upwind", "euler")]
STABLE = [s for s in tl.SCHEMES if s not in ("ftcs", "ftfs", "superbee-euler")] + LINES
sampled = st.sampled_from


def logarithmic(low, high):
    return st.floats(math.log10(low), math.log10(high)).map(lambda power: 10**power)


def sine(x):
    return sin(2 * pi * x)


@pytest.mark.parametrize("scheme", STABLE)
@pytest.mark.parametrize("cells", [100, 800])
def test_decay_and_forcing_in_a_slow_flow(scheme, cells):
    options = {"grid": tl.Grid(0, 1, cells), "courant": 0.9, "scheme": scheme}
    decay = tl.solve(tl.Advection(0.02, rate=-5), 1, t_end=1, **options)
    assert_allclose(decay.u, exp(-5), rtol=1e-4)
    forced = tl.solve(tl.Advection(0.01, lambda t, x: cos(t)), 0, t_end=3, **options)
    assert_allclose(forced.u, sin(3), rtol=1e-3)
    assert decay.courant == pytest.approx(0.9)


@given(
    sampled(STABLE),
    sampled([0.0, 1e-6]) | logarithmic(1e-3, 1),
    logarithmic(1e-2, 1e4).map(np.negative) | st.floats(0, 5),
    logarithmic(0.1, 100),
    st.integers(4, 300),
    sampled([0.3, 0.9]),
)
def test_uniform_data_solve_their_ode_on_any_grid(scheme, speed, rate, frequency, cells, courant):
    equation = tl.Advection(speed, lambda t: cos(frequency * t), rate)
    run = tl.solve(equation, 1, tl.Grid(0, 1, cells), t_end=1, courant=courant, scheme=scheme)
    swing = 1 / (1j * frequency - rate)
    decayed = (1 - swing.real) * exp(rate)
    expected = decayed + (swing * exp(1j * frequency)).real
    assert_allclose(run.u, expected, rtol=0, atol=2e-3 * (abs(decayed) + abs(swing)))


@given(sampled(STABLE), sampled([0.0, 1e-3, 0.1, 1]), logarithmic(0.1, 1e3), st.integers(4, 60))
def test_so_do_they_with_a_source_that_depends_on_u(scheme, speed, k, cells):
    equation = tl.Advection(speed, lambda u: k * u * (1 - u))
    run = tl.solve(equation, 0.01, tl.Grid(0, 1, cells), t_end=1, courant=0.9, scheme=scheme)
    assert_allclose(run.u, 1 / (1 + 99 * exp(-k)), rtol=1e-3)


@given(sampled(STABLE), logarithmic(1e-3, 1), logarithmic(0.1, 1e3), sampled([1.0, 30.0]))
def test_a_finer_grid_is_never_much_worse(scheme, speed, decay, frequency):
    def solution(t, x):
        return 2 + sine(x) * cos(frequency * t)

    def source(t, x):
        change = speed * 2 * pi * cos(2 * pi * x) * cos(frequency * t)
        return change - frequency * sine(x) * sin(frequency * t) + decay * solution(t, x)

    def error(cells):
        equation, grid = tl.Advection(speed, source, -decay), tl.Grid(0, 1, cells)
        run = tl.solve(equation, solution(0, grid.x), grid, t_end=0.7, courant=0.9, scheme=scheme)
        return run.error("max", solution=solution)

    # No feature is displaced by more than a few cells, and its slope is at most 2π.
    errors = {cells: error(cells) for cells in (20, 45, 100, 220)}
    assert all(error < 2.5 * 2 * pi / cells for cells, error in errors.items())


@pytest.mark.parametrize("scheme", ["upwind", "mc", "weno5", "leapfrog", "btcs"])
def test_where_nothing_moves_time_has_no_unit(scheme):
    run = tl.solve(tl.Advection(0, rate=-1e-9), 1, GRID, t_end=3e9, courant=0.9, scheme=scheme)
    assert_allclose(run.u, exp(-3))
    assert run.courant == 0


def test_a_stiff_rate_or_source_takes_no_more_steps():
    options = {"grid": GRID, "t_end": 1, "courant": 0.8, "scheme": "mc"}
    for equation in tl.Advection(1, 1e9, -1e9), tl.Advection(1, lambda u: 1e9 * (1 - u)):
        run = tl.solve(equation, sine, **options)
        assert_allclose(run.u, 1, rtol=1e-6)
        assert run.steps == 125


def test_a_given_step_is_the_textbooks_formula():
    run = tl.solve(tl.Advection(0, source=1, rate=-1), 0, GRID, t_end=1, dt=0.01)
    assert_allclose(run.u, 1 - 0.99**100)
    run = tl.solve(tl.Advection(0, source=lambda u: 1 - u), 0, GRID, t_end=1, dt=0.01)
    assert_allclose(run.u, 1 - 0.99**100)


@pytest.mark.parametrize("scheme", ["btcs", "implicit-upwind", "crank-nicolson"])
def test_long_implicit_steps_keep_a_steady_state(scheme):
    equation, ends = tl.Advection(1, lambda x: 2 * pi * cos(2 * pi * x)), tl.Dirichlet(0.0)
    options = {"t_end": 50, "scheme": scheme, "boundary": ends}
    chosen = tl.solve(equation, sine, GRID, courant=500, **options)
    assert chosen.steps == 10
    assert_allclose(chosen.u, tl.solve(equation, sine, GRID, dt=5, **options).u, atol=1e-9)
    assert abs(chosen.u - sine(GRID.x)).max() < 0.04


@pytest.mark.parametrize("scheme", ["semi-lagrangian", "crank-nicolson", "implicit-upwind"])
def test_long_steps_do_not_leap_over_a_source_or_a_boundary_layer(scheme):
    grid, options = tl.Grid(0, 1, 400), {"courant": 40, "scheme": scheme}
    narrow = tl.Advection(1, lambda x: exp(-(((x - 0.2) / 0.02) ** 2)))
    plume = tl.solve(narrow, 0, grid, t_end=2, boundary=tl.Dirichlet(0), **options)
    assert plume.u[120:200].mean() == pytest.approx(0.02 * math.sqrt(pi), rel=0.03)
    layer = tl.solve(
        tl.Advection(1, rate=-20), 0, grid, t_end=2, boundary=tl.Dirichlet(1), **options
    )
    assert_allclose(layer.u, exp(-20 * grid.x), atol=0.05)


@pytest.mark.parametrize("scheme", ["upwind", "lax-friedrichs", "mc", "weno5", "crank-nicolson"])
def test_a_pulse_between_two_steps_costs_no_step_and_no_blur(scheme):
    options = {"t_end": 100, "courant": 0.8, "scheme": scheme}
    pulse = tl.Advection(0.01, lambda t: 10 * tl.box(3, 3.1)(t))
    calm = tl.solve(tl.Advection(0.01), sine, GRID, **options)
    run = tl.solve(pulse, sine, GRID, **options)
    assert run.steps == calm.steps
    assert_allclose(run.u - calm.u, 1, atol=1e-3)


def test_a_cell_does_not_lose_more_than_it_holds():
    equation, grid = tl.Advection(np.sign, conservative=True), tl.Grid(-1, 1, 101)
    assert tl.solve(equation, 1, grid, t_end=0.3, courant=0.9, boundary="outflow").u.min() >= 0


def fourth_order(u, mu):
    return -mu * (8 * (u[1] - u[-1]) - (u[2] - u[-2])) / 12


@pytest.mark.parametrize(
    ("scheme", "order"),
    [("upwind", 1), ("lax-wendroff", 2), ("mc", 2), ("crank-nicolson", 2), ("leapfrog", 2)]
    + [("semi-lagrangian", 2), ("weno5", 3), (tl.MethodOfLines(fourth_order, "rk4"), 4)],
)
@pytest.mark.parametrize("forced", [False, True])
def test_the_default_splitting_keeps_the_order(scheme, order, forced):
    def solution(t, x, y):  # of the shear flow (sin 2πy, 1)
        moved = (cos(2 * pi * (y - t)) - cos(2 * pi * y)) / (2 * pi)
        return sine(x - moved) * exp(-t * forced)

    def error(cells):
        equation = tl.Advection((lambda y: sine(y), 1), rate=-1.0 * forced)
        grids = (tl.Grid(0, 1, cells),) * 2
        run = tl.solve(equation, sine, grids, t_end=0.3, courant=0.9, scheme=scheme)
        return run.error(solution=solution)

    assert math.log2(error(48) / error(96)) > order - 0.2


def test_at_constant_velocity_the_default_is_one_sweep_each_way():
    u, grids = np.random.default_rng(4).random((9, 7)), (tl.Grid(0, 1, 9), tl.Grid(0, 1, 7))
    options = {"t_end": 0.5, "courant": 0.9, "scheme": "mc"}
    default, godunov = (
        tl.solve(tl.Advection((1, -0.4)), u, grids, splitting=s, **options)
        for s in (None, "godunov")
    )
    assert_array_equal(default.u, godunov.u)


GAS, WATER = tl.Euler(), tl.ShallowWater(1.0)
PROBLEMS = {
    "box": (tl.Advection(1), tl.box(0.2, 0.5), "periodic"),
    "everything": (
        tl.Advection(lambda t, x: 1 + x * sin(9 * t) / 2, lambda t, x: cos(40 * t) * x, -2),
        sine,
        tl.Dirichlet(lambda t: sin(5 * t)),
    ),
    "reacting": (tl.Advection(-1, lambda u: -(u**3)), sine, "periodic"),
    "sound": (tl.LinearSystem([[0, 4], [1, 0]]), [sine, 0], tl.Wall()),
    "burgers": (tl.Burgers(), sine, tl.Dirichlet(lambda t: t)),
    "rain": (tl.ScalarLaw(lambda u: u**3, source=1), 0, "outflow"),
    "gas": (GAS, tl.jump(GAS.conserved(1, 0, 1), GAS.conserved(0.1, 0, 0.1), 0.5), tl.Wall()),
    "dry": (WATER, tl.jump((1, 0), (0, 0), 0.5), "outflow"),
}


@given(
    sampled(list(PROBLEMS)),
    sampled(STABLE),
    st.booleans(),
    st.lists(st.floats(0, 0.3), min_size=1, max_size=6),
)
def test_looking_does_not_change_the_answer(name, scheme, given_dt, times):
    equation, initial, boundary = PROBLEMS[name]
    if not equation.linear:
        scheme = scheme if scheme in ("godunov", "mc", "lax-friedrichs") else "minmod"
    step = {"dt": 0.007} if given_dt else {"courant": 0.8}
    options = {"t_end": 0.3, "scheme": scheme, "boundary": boundary, **step}
    with warnings.catch_warnings(action="ignore", category=tl.StabilityWarning):
        plain, watched, once = (
            tl.solve(equation, initial, tl.Grid(0, 1, 30), save_at=save_at, **options)
            for save_at in (None, [*times, 0.3], times[:1])
        )
    assert_array_equal(watched.u, plain.u)
    assert_array_equal(watched.frames[-1], plain.u)
    assert (watched.steps, watched.courant) == (plain.steps, plain.courant)
    assert_allclose(watched.frames[0], once.frames[0], rtol=0, atol=1e-9)


@pytest.mark.parametrize("scheme", ["upwind", "lax-friedrichs", "mc", "leapfrog", "btcs", "weno5"])
def test_a_frame_is_the_run_that_ends_there(scheme):
    options = {"initial": tl.box(0.4, 0.6), "grid": GRID, "courant": 0.9, "scheme": scheme}
    film = tl.solve(tl.Advection(1, rate=-1), t_end=1, save_at=[0.5, 0.123], **options)
    for t, frame in zip(film.times, film.frames, strict=True):
        assert_allclose(frame, tl.solve(tl.Advection(1, rate=-1), t_end=t, **options).u, atol=1e-13)


def test_frames_draw_no_random_numbers_from_the_run():
    def run(**options):
        rng = np.random.default_rng(0)
        noisy = tl.Advection(1, lambda t, x: rng.normal(size=np.shape(x)))
        return tl.solve(noisy, 0, GRID, t_end=0.1, courant=0.8, **options).u

    assert_array_equal(run(save_at=[0.013, 0.05]), run())


ENTERING = ["upwind", "mc", "superbee", "weno5", "btcs", "crank-nicolson"]
ENTERING += ["lax-wendroff", "lax-friedrichs", "semi-lagrangian"]


@given(
    sampled(ENTERING),
    sampled([0.0, 0.0005, 0.3, 0.3123]),
    sampled([50, 100, 800]),
    sampled([0.8, 0.9]),
    st.booleans(),
)
def test_a_short_pulse_lets_in_its_mass(scheme, start, cells, courant, named):
    inflow = tl.Dirichlet(lambda t: 1000.0 * (start <= t < start + 0.001))
    events = [start, start + 0.001] if named else None
    options = {"courant": courant, "scheme": scheme, "boundary": inflow, "events": events}
    run = tl.solve(tl.Advection(1), 0, tl.Grid(0, 1, cells), t_end=start + 0.4, **options)
    assert run.u.mean() == pytest.approx(1, abs=0.03)


@pytest.mark.parametrize("scheme", ["godunov", "mc", "minmod"])
@pytest.mark.parametrize("start", [0, 0.3])
def test_so_does_it_for_a_nonlinear_law(scheme, start):
    inflow = tl.Dirichlet(lambda t: 1.0 * (start <= t < start + 0.003))
    run = tl.solve(tl.Burgers(), 0, GRID, t_end=0.8, courant=0.9, scheme=scheme, boundary=inflow)
    assert run.u.mean() == pytest.approx(0.003 / 2, rel=0.03)


@pytest.mark.parametrize("scheme", ["upwind", "mc", "lax-wendroff"])
@pytest.mark.parametrize("rate", [-1, 1])
@pytest.mark.parametrize("cells", [10, 25])
def test_an_inflow_that_decays_with_a_slow_flow(scheme, rate, cells):
    equation, inflow = tl.Advection(0.01, rate=rate), tl.Dirichlet(lambda t: exp(rate * t))
    grid = tl.Grid(0, 1, cells)
    run = tl.solve(equation, 1, grid, t_end=10, courant=0.9, scheme=scheme, boundary=inflow)
    assert_allclose(run.u, exp(10 * rate), rtol=1e-6)


@pytest.mark.parametrize(
    ("rate", "source", "initial", "t_end", "expected"),
    [
        (2, lambda t: exp(t), 0, 20, exp(40) - exp(20)),
        (-5, lambda t: 4 * exp(-t), 1, 20, exp(-20)),
        (0, lambda t, x: np.where(x < 0.5, 1e4 * t, cos(20 * t)), 0, 1, sin(20) / 20),
        (0, lambda t, u: -10 * np.maximum(u - 0.8, 0) * (0.3 < t < 0.4), 1, 1, 0.8 + 0.2 / np.e),
        (0, lambda u: u * (1 - u), tl.jump(1, 1e-12, 0.5), 27, 1 / (1 + 1e12 * exp(-27))),
        (0, lambda u: -5 * u, 1, 9, exp(-45)),
    ],
)
def test_what_is_small_beside_the_rest_is_followed_too(rate, source, initial, t_end, expected):
    equation = tl.Advection(1e-6, rate=rate, source=source)
    run = tl.solve(equation, initial, GRID, t_end=t_end, courant=0.9, scheme="mc")
    assert run.u[80] == pytest.approx(expected, rel=3e-3, abs=0)


def test_a_source_that_chatters_is_named():
    equation = tl.Advection(0.01, source=lambda u: -np.sign(u))
    with pytest.raises(ValueError, match=r"past t = 0\.5\. .* Smooth such a switch"):
        tl.solve(equation, 0.5, tl.Grid(0, 1, 4), t_end=1.5, courant=0.9)
