"""Observed orders, against solutions that are written down here."""

import numpy as np
import pytest

import transportlib as tl

SECOND = ["lax-wendroff", "beam-warming", "vanleer", "mc"]


def wave(x):
    return np.sin(2 * np.pi * x)


def study(
    equation, initial, cells=(80, 160), points="centres", norm="l1", solution=None, **options
):
    options = {"t_end": 0.7, "courant": 0.6} | options
    runs = (tl.solve(equation, initial, tl.Grid(0, 1, n, points), **options) for n in cells)
    return tl.convergence(runs, norm, solution=solution)


def manufactured(sign, conservative):
    """u = exp(x - t) + sin 2t, with a speed, a rate and the source that make it a solution."""

    def solution(t, x):
        return np.exp(x - t) + np.sin(2 * t)

    def speed(t, x):
        return sign * (1 + x * x / 2 + t / 3)

    def source(t, x):
        transport = 2 * np.cos(2 * t) + (speed(t, x) - 1) * np.exp(x - t)
        return transport + (conservative * sign * x + 0.5) * solution(t, x)

    inflow = {"left" if sign > 0 else "right": lambda t: solution(t, (1 - sign) / 2)}
    equation = tl.Advection(speed, source, -0.5, conservative=conservative)
    return equation, solution, tl.Dirichlet(**inflow)


@pytest.mark.parametrize("conservative", [False, True])
@pytest.mark.parametrize("points", ["centres", "nodes"])
@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("scheme", ["upwind", *SECOND, "minmod", "superbee", "weno5"])
def test_orders_survive_variable_speed_source_and_inflow(scheme, sign, points, conservative):
    equation, solution, ends = manufactured(sign, conservative)
    options = {"scheme": scheme, "boundary": ends, "solution": solution, "points": points}
    found = study(equation, lambda x: solution(0, x), **options)
    assert found.orders[-1] > (0.9 if scheme == "upwind" else 1.8)


@pytest.mark.parametrize("points", ["centres", "nodes"])
def test_lax_wendroff_is_second_order_right_up_to_both_ends(points):
    equation, solution, ends = manufactured(1, False)
    options = {"scheme": "lax-wendroff", "boundary": ends, "solution": solution, "points": points}
    found = study(equation, lambda x: solution(0, x), cells=(40, 320), norm="max", **options)
    assert found.orders[-1] > 1.95


@pytest.mark.parametrize("conservative", [False, True])
@pytest.mark.parametrize("scheme", SECOND)
def test_second_order_where_the_speed_changes_sign(scheme, conservative):
    equation = tl.Advection(lambda x: 0.1 + 0.2 * wave(x), conservative=conservative)
    assert study(equation, wave, scheme=scheme).orders[-1] > 1.8


def test_upwind_has_order_one_half_on_a_box():
    found = study(tl.Advection(1), tl.box(0.2, 0.7), cells=(400, 1600), t_end=1)
    assert found.orders[-1] == pytest.approx(0.5, abs=0.01)
    assert str(found).splitlines()[0].split() == ["cells", "Δx", "L1", "error", "order"]
    assert "<td>0.50</td>" in found._repr_html_()


@pytest.mark.parametrize("cells", [10, 40, 160])
@pytest.mark.parametrize("mu", [0.1, 0.5, 1.0])
def test_the_error_bound_holds_with_a_source(cells, mu):
    # u = t² + sin(2x) has |u_tt| <= 2 and |u_xx| <= 4, so M = 4.
    a, t_end, bound_m = 1.5, 2.0, 4.0
    equation = tl.Advection(a, source=lambda t, x: 2 * t + 2 * a * np.cos(2 * x))
    grid, ends = tl.Grid(0, 1, cells, "nodes"), tl.Dirichlet(left=lambda t: t * t)
    run = tl.solve(equation, lambda x: np.sin(2 * x), grid, t_end=t_end, courant=mu, boundary=ends)
    error = run.error("max", solution=lambda t, x: t * t + np.sin(2 * x))
    assert 0 < error <= bound_m * t_end * (run.dt + a * grid.dx) / 2


@pytest.mark.parametrize(
    ("equation", "t_end"),
    [(tl.Advection(1), 0.3), (tl.Advection(-1), 0.3), (tl.Burgers(), 0.05), (tl.Traffic(), 0.025)],
    ids=str,
)
def test_weno5_is_fifth_order_in_space(equation, t_end):
    grids = [tl.Grid(0, 1, n) for n in (80, 160)]
    runs = [
        tl.solve(equation, wave, g, t_end=t_end, dt=g.dx ** (5 / 3), scheme="weno5") for g in grids
    ]
    assert tl.convergence(runs).orders[-1] > 4.7


def test_weno5_takes_the_source_and_the_speed_at_the_stage_times():
    equation = tl.Advection(lambda t, x: np.cos(3 * t), lambda t, x: wave(x + t), rate=-1)
    assert study(equation, wave, scheme="weno5", courant=0.9).orders[-1] > 2.9


@pytest.mark.parametrize("points", ["centres", "nodes"])
def test_weno5_takes_inflow_at_the_stage_times(points):
    ends = tl.Dirichlet(left=lambda t: wave(-t))
    found = study(tl.Advection(1), wave, scheme="weno5", boundary=ends, points=points)
    assert found.orders[-1] > 2.7


def test_superbee_euler_is_first_order_and_superbee_second():
    # Independent runs of both schemes gave these L1 errors.
    options = {"cells": (100, 200, 400), "points": "nodes", "t_end": 1, "courant": 0.5}
    euler = study(tl.Advection(1), wave, scheme="superbee-euler", **options)
    centred = study(tl.Advection(1), wave, scheme="superbee", **options)
    assert euler.errors == pytest.approx([0.056, 0.030, 0.015], rel=0.04)
    assert centred.errors == pytest.approx([3.5e-3, 9.4e-4, 2.4e-4], rel=0.04)
