"""Pulses, gusts and periodic forcing are not stepped over, by `solve` or by `exact`."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

import transportlib as tl

GRID = tl.Grid(0, 1, 100)
SCHEMES = ["upwind", "mc", "weno5"]
PULSES = {  # each has the integral 1
    "box": lambda t: 10 * tl.box(3, 3.1)(t),
    "if": lambda t: 10 if 71.3 < t < 71.4 else 0,
    "bell": lambda t: np.exp(-(((t - 41) / 0.02) ** 2)) / (0.02 * math.sqrt(math.pi)),
    "train": lambda t: np.sin(np.pi * t) ** 2 / 50,
}


def sine(x):
    return np.sin(2 * np.pi * x)


def shift_of(u):
    return -np.angle(1j * (u * np.exp(-2j * np.pi * GRID.x)).sum()) / (2 * np.pi)


@pytest.mark.parametrize(("scheme", "courant"), [("upwind", 0.8), ("upwind", 1), ("mc", 1)])
def test_a_periodic_wind_that_is_calm_at_each_whole_time(scheme, courant):
    wind = tl.Advection(lambda t, x: 0.01 * np.sin(np.pi * t) ** 2)
    run = tl.solve(wind, sine, GRID, t_end=64, courant=courant, scheme=scheme)
    assert shift_of(run.u) == pytest.approx(0.32, abs=0.004)


@pytest.mark.parametrize("name", ["box", "bell"])
@pytest.mark.parametrize("scheme", SCHEMES[:2])
def test_a_gust(scheme, name):
    wind = tl.Advection(lambda t, x: 2e-3 + 0.2 * PULSES[name](t))
    run = tl.solve(wind, sine, tl.Grid(0, 1, 10), t_end=50, courant=0.9, scheme=scheme)
    turned = -np.angle(1j * (run.u * np.exp(-2j * np.pi * run.x)).sum()) / (2 * np.pi)
    assert turned == pytest.approx(0.3, abs=0.03)


@pytest.mark.parametrize("name", PULSES)
@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_pulse_of_the_source_in_a_slow_flow(scheme, name):
    equation = tl.Advection(0.01, lambda t, x: PULSES[name](t))
    run = tl.solve(equation, 0, GRID, t_end=100, courant=1, scheme=scheme)
    assert_allclose(run.u, 1, rtol=0.02)


@pytest.mark.parametrize("scheme", SCHEMES[:2])
def test_a_pulse_of_the_rate_and_one_on_a_background(scheme):
    options = {"t_end": 100, "courant": 0.8, "scheme": scheme}
    decay = tl.Advection(0.01, rate=lambda t, x: -PULSES["box"](t))
    assert_allclose(tl.solve(decay, 1, GRID, **options).u, np.exp(-1), rtol=0.06)
    background = tl.Advection(0.01, lambda t, x: 0.3 + PULSES["box"](t))
    assert_allclose(tl.solve(background, 0, GRID, **options).u, 31, atol=0.05)


def test_a_run_of_a_single_step_sees_a_source_that_starts_at_zero():
    run = tl.solve(tl.Advection(1e-4, lambda t, x: t), 0, GRID, t_end=3, courant=0.8)
    assert_allclose(run.u, 4.5, rtol=0.03)


@pytest.mark.parametrize(("equation", "mass"), [(tl.Advection(0.01), 0.01), (tl.Burgers(), 5)])
def test_a_pulse_at_the_inflow(equation, mass):
    grid, ends = tl.Grid(0, 30, 60), tl.Dirichlet(PULSES["box"])
    run = tl.solve(equation, 0, grid, t_end=20, courant=0.8, boundary=ends)
    assert run.u.sum() * grid.dx == pytest.approx(mass, rel=0.25 if mass == 5 else 0.02)


def test_a_given_step_that_misses_a_pulse_gets_a_warning():
    equation = tl.Advection(0.01, lambda t, x: PULSES["box"](t))
    with pytest.warns(tl.ResolutionWarning, match="source.*events="):
        tl.solve(equation, 0, GRID, t_end=100, dt=0.8)


def test_forcing_that_is_too_fast_for_the_survey_gets_a_warning():
    equation = tl.Advection(0.01, lambda t, x: np.sin(1e4 * np.pi * t) ** 2)
    with pytest.warns(tl.ResolutionWarning, match="too fast"):
        tl.solve(equation, 0, GRID, t_end=100, courant=1)


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("step", [{"courant": 0.8}, {"dt": 0.8}])
def test_named_times_reveal_what_no_sampling_would(scheme, step):
    flash = tl.Advection(0.01, lambda t, x: 1e4 * tl.box(37, 37.0001)(t))
    run = tl.solve(flash, 0, GRID, t_end=100, scheme=scheme, events=[37, 37.0001], **step)
    assert_allclose(run.u, 1, rtol=0.005)
    if scheme == "mc":
        assert_allclose(run.exact(), 1, rtol=1e-6)


@pytest.mark.parametrize("name", PULSES)
def test_exact_sees_a_pulse(name):
    equation = tl.Advection(1, lambda t, x: PULSES[name](t))
    assert_allclose(tl.exact(equation, 0, GRID, 100, boundary="outflow"), 1, rtol=1e-8)


def test_exact_sees_a_gust_a_small_pulse_and_one_in_a_system():
    gust = tl.Advection(lambda t, x: PULSES["box"](t), lambda t, x: t + 0.01 * PULSES["bell"](t))
    found = tl.exact(gust, lambda x: x, GRID, 100, boundary="outflow")
    assert_allclose(found, GRID.x - 1 + 5000.01, atol=1e-6)
    system = tl.LinearSystem([[0, 0.01], [0.01, 0]], lambda t, x: (PULSES["box"](t), 0))
    assert_allclose(tl.exact(system, 0, tl.Grid(0, 1, 4), 100), [[1] * 4, [0] * 4], atol=1e-8)


def test_exact_sees_a_narrow_source_on_each_lap():
    equation = tl.Advection(1, lambda t, x: np.exp(-(((x - 0.4) / 0.004) ** 2)))
    assert_allclose(tl.exact(equation, 0, GRID, 12), 12 * 0.004 * math.sqrt(math.pi), rtol=1e-7)


def test_noise_does_not_change_the_steps():
    rng = np.random.default_rng(0)
    equation = tl.Advection(1, lambda t, x: rng.normal(size=np.shape(x)))
    assert tl.solve(equation, 0, GRID, t_end=1, courant=0.8).steps == 125


def test_a_check_by_hand_keeps_its_single_step():
    equation, ends = tl.Advection(1, lambda t, x: t), tl.Dirichlet(lambda t: -t)
    assert tl.solve(equation, 0, GRID, t_end=0.005, courant=0.5, boundary=ends).steps == 1
    assert tl.solve(tl.Advection(1), 0, GRID, t_end=0.004, courant=0.5, boundary=ends).steps == 1
