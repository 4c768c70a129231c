"""A change of units changes nothing."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import transportlib as tl

units = st.sampled_from([1e-17, 3e-9, 1.0, 7e5, 1e13])


def sine(x):
    return np.sin(2 * np.pi * x)


@given(
    units,
    units,
    units,
    st.sampled_from(["upwind", "lax-wendroff", "weno5", "leapfrog", "btcs", "semi-lagrangian"]),
    st.sampled_from([0, 0.01, 1]),
)
def test_transport_with_jumps_in_space_and_time(length, time, size, scheme, speed):
    def run(length, time, size):
        equation = tl.Advection(
            speed * length / time,
            lambda t: size / time * tl.box(0.11 * time, 0.17 * time)(t),
            -1 / time,
        )
        ends = tl.Dirichlet(tl.jump(size, 0, at=0.2345 * time))
        grid, data = tl.Grid(-length, length, 40, "nodes"), tl.jump(0, size)
        found = tl.solve(
            equation, data, grid, t_end=0.5 * time, courant=0.9, scheme=scheme, boundary=ends
        )
        return found.u / size

    assert_allclose(run(length, time, size), run(1, 1, 1), atol=1e-4)


@given(units, units, units, st.sampled_from(["godunov", "minmod", "weno5"]))
def test_a_flux_that_is_not_convex(length, time, size, scheme):
    def run(length, time, size):
        law = tl.ScalarLaw(lambda u: size * length / time * (u / size) ** 3)
        grid, data = tl.Grid(0, length, 30), tl.jump(size, -size, 0.21 * length)
        found = tl.solve(
            law, data, grid, t_end=0.2 * time, courant=0.8, scheme=scheme, boundary="outflow"
        )
        return np.array([found.u, found.exact()]) / size

    assert_allclose(run(length, time, size), run(1, 1, 1), atol=1e-6)


@given(units, units, units, st.sampled_from([None, "hll", "rusanov", "exact"]), st.booleans())
def test_gas_and_water_with_a_limiter(length, time, mass, riemann, is_gas):
    def run(length, time, mass):
        v, x = length / time, tl.Grid(0, 1, 24).x
        law = tl.Euler() if is_gas else tl.ShallowWater(v * v / mass)
        primitive = mass * (1.5 + sine(x)), v * sine(2 * x) / 2, mass * v * v * (1 + (x > 0.4))
        u, grid = law.conserved(*primitive[: law.components]), tl.Grid(0, length, 24)
        found = tl.solve(law, u, grid, t_end=0.2 * time, courant=0.9, scheme="mc", riemann=riemann)
        return found.u / (mass * v ** np.arange(law.components))[:, None]

    assert_allclose(run(length, time, mass), run(1, 1, 1), atol=1e-8)


def test_a_pulse_of_light():
    light, grid = tl.Advection(3e8), tl.Grid(0, 3e-5, 100)
    ends = tl.Dirichlet(tl.jump(1, 0, at=4e-14))
    run = tl.solve(light, 0, grid, t_end=8e-14, courant=1, scheme="mc", boundary=ends)
    assert_allclose([run.u, run.exact()], [(grid.x > 1.2e-5) & (grid.x < 2.4e-5)] * 2, atol=1e-9)


@pytest.mark.parametrize("length", [1e-15, 1, 1e9])
def test_a_node_that_misses_zero_by_rounding_is_on_a_jump_there(length):
    for cells in range(2, 120):
        x = tl.Grid(-0.3 * length, 0.7 * length, 10 * cells, "nodes").x
        assert_array_equal(tl.jump(1, 0)(x), np.arange(len(x)) <= 3 * cells)


@pytest.mark.parametrize("law", [tl.Burgers(), tl.ScalarLaw(lambda u: u * u / 2)], ids=str)
@pytest.mark.parametrize(("state", "jump"), [(1, 1e-5), (1, 1e-3), (1e-9, 1e-14), (-1e6, 1)])
def test_a_weak_wave_keeps_its_kind(law, state, jump):
    (fan,), (shock,) = (
        tl.solve_riemann(law, *pair).waves
        for pair in ((state, state + jump), (state + jump, state))
    )
    assert (fan.kind, shock.kind) == ("rarefaction", "shock")
    assert_allclose(fan.speeds, [state, state + jump], rtol=0, atol=jump / 100)
    assert_allclose(shock.speeds, state + jump / 2, rtol=0, atol=jump / 100)


@pytest.mark.parametrize("flux", [np.exp, lambda u: np.exp(u) - 1, lambda u: 1e6 + u + u * u])
@pytest.mark.parametrize("amplitude", [1e-3, 1e-5])
def test_a_small_wave_on_a_large_flux_travels_at_its_slope(flux, amplitude):
    grid = tl.Grid(0, 1, 100)
    run = tl.solve(
        tl.ScalarLaw(flux), amplitude * sine(grid.x), grid, t_end=0.3, courant=0.9, scheme="mc"
    )
    assert_allclose(run.u / amplitude, sine(grid.x - 0.3), atol=0.01)
