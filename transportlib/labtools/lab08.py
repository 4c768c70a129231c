"""The experiments of Lab 08: Riding with a shock."""

from collections.abc import Iterator
from typing import Any

import numpy as np

import transportlib as tl
from transportlib import view
from transportlib.pointwise import Array
from transportlib.view.stored import StoredPlayer

from .experiment import BadSetting, Function, experiment
from .marching import frames
from .settings import counts, groups, label, number, numbers

LAB = "08-burgers"


def _curve(solve: Function, u0: Array, grid: tl.Grid, c: float, dt: float, name: str) -> view.Curve:
    """A solver's values up to t = 1, at the places to which the grid has moved."""
    times = view.frame_times(1.0, dt, frames=20)
    u = frames(lambda u, t: solve(u, c, grid.dx, dt, t), u0, times)
    return view.Curve(grid.x + c * times[:, None], u, name, times=times, style="line+markers")


def _exact(left: float, right: float, times: Any) -> view.Curve:
    """The entropy solution of a Riemann problem."""
    edges = [left, right] if left < right else [(left + right) / 2] * 2
    x = np.outer(times, [0, *edges, 0]) + np.array([-3, 0, 0, 3])
    return view.Curve(x, np.tile([left, left, right, right], (len(x), 1)), "exact", times=times)


def _library_solver(equation: tl.Equation, scheme: str | Function) -> Function:
    """A solver with the student's arguments. Its scheme sees the values relative to the grid."""

    def solve(u0: Array, c: float, dx: float, dt: float, t_end: float) -> Array:
        if not np.isfinite(u0).all():  # the run has blown up, and `tl.solve` would refuse to go on
            return np.full(len(u0), np.nan)
        grid = tl.Grid(0, dx * len(u0), len(u0))
        options: dict[str, Any] = {"t_end": t_end, "dt": dt, "boundary": "outflow"}
        return c + tl.solve(equation, u0 - c, grid, scheme=scheme, **options).u

    return solve


STAND_INS = {"solve_burgers": _library_solver(tl.Burgers(), "godunov")}


def _with_stencil(update: Function) -> Function:
    return _library_solver(tl.Advection(1), update)


def _non_conservative(u: Any, ratio: float) -> Any:
    return u[0] - ratio * u[0] * (u[0] - u[-1])


def _roe(u: Any, ratio: float) -> Any:
    right, left = (np.where(u[k] + u[k + 1] > 0, u[k], u[k + 1]) ** 2 / 2 for k in (0, -1))
    return u[0] - ratio * (right - left)


@experiment(LAB, STAND_INS)
def staircase(solve_burgers: Function, /, values: Any) -> Iterator[Any]:
    """Play each staircase of three values, with jumps at x = -1 and 0.5, on a grid at rest."""
    grid, scenes = tl.Grid(-4, 4, 128), {}
    for three in groups("values", values, "left", "middle", "right"):
        heights = np.array([number("values", height, -3, 3) for height in three])
        u0 = heights[np.searchsorted([-1, 0.5], grid.x)]
        curve = _curve(solve_burgers, u0, grid, 0.0, 1 / 60, "computed")
        scenes[", ".join(map(label, heights))] = [view.Panel(curve, ylim=(-3.5, 3.5))]
    yield StoredPlayer("Two jumps under Burgers' equation.", scenes, "values")


@experiment(LAB, STAND_INS)
def race(
    solve_burgers: Function, shock_position: Function, /, jump: Any, cells: Any
) -> Iterator[Any]:
    """Locate the shock at t = 1 on each grid, by Godunov's method and by the advective form."""
    ((left, right),) = groups("jump", [jump], "left", "right")
    if not number("jump", left, 0, 2) > number("jump", right, 0, 2):
        raise BadSetting(f"A shock needs left > right, but the jump is {jump!r}.")
    rows = []
    for n in counts("cells", cells, 20, 6400):
        if n % 4:
            raise BadSetting(f"cells takes multiples of 4, so that x = 0 is a face, not {n}.")
        grid = tl.Grid(-1, 3, n)
        setting = np.where(grid.x < 0, float(left), right), 0.0, grid.dx, grid.dx / 4, 1.0
        profiles = solve_burgers(*setting), _with_stencil(_non_conservative)(*setting)
        rows.append([n, *(float(shock_position(u, grid.x)) for u in profiles)])
    caption = f"The shock from {left:g} to {right:g} at t = 1"
    header = ["cells", "Godunov", "non-conservative"]
    yield view.table(rows, header, formats=".3f", caption=caption)


@experiment(LAB, STAND_INS)
def rising_jump(solve_burgers: Function, /, grid_speeds: Any) -> Iterator[Any]:
    """Play a jump from -1 up to 2 with Godunov's flux and with Roe's, at each grid speed."""
    grid, scenes = tl.Grid(-5, 5, 160), {}
    u0 = np.where(grid.x < 0, -1.0, 2.0)
    for c in numbers("grid_speeds", grid_speeds, -2, 3):
        yours = _curve(solve_burgers, u0, grid, c, 0.0125, "Godunov")
        roe = _curve(_with_stencil(_roe), u0, grid, c, 0.0125, "Roe")
        exact = _exact(-1, 2, yours.times)
        scenes[label(c)] = [view.Panel(yours, roe, exact, xlim=(-2, 3), ylim=(-1.4, 2.4))]
    description = "A rising jump, computed on a moving grid, beside the entropy solution."
    yield StoredPlayer(description, scenes, "grid speed c", slider=True)


@experiment(LAB, STAND_INS)
def ride(solve_burgers: Function, /, grid_speeds: Any) -> Iterator[Any]:
    """Play the shock from 2 to 0.5 with Δt/Δx = 0.4, at each grid speed."""
    grid, scenes, rows = tl.Grid(-4, 4, 128), {}, []
    for c in numbers("grid_speeds", grid_speeds, -1, 3.5):
        yours = _curve(solve_burgers, np.where(grid.x < 0, 2.0, 0.5), grid, c, 0.025, "Godunov")
        exact = _exact(2, 0.5, yours.times)
        scenes[label(c)] = [view.Panel(yours, exact, xlim=(-0.5, 2), ylim=(0, 2.5))]
        u = yours.y[-1]
        inside = int(np.sum((u > 0.501) & (u < 1.99))) if np.isfinite(u).all() else None
        rows.append([label(c), inside, yours.y.max()])
    description = "A shock, computed on a moving grid, beside the exact solution."
    yield StoredPlayer(description, scenes, "grid speed c", slider=True)
    header = ["c", "cells inside the shock at t = 1", "largest value in any frame"]
    yield view.table(rows, header, formats=".3f")
