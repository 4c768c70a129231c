"""The experiments of Lab 03: The upwind scheme."""

from collections.abc import Iterator
from typing import Any

import numpy as np

import transportlib as tl
from transportlib import view
from transportlib.pointwise import Array
from transportlib.view.stored import StoredPlayer

from .experiment import Function, experiment
from .lab02 import PAIRS
from .marching import frames
from .settings import counts, number, numbers

LAB = "03-freiburg-upwind"
DATA: dict[str, Function] = {
    "pulse": tl.box(0.4, 0.6),
    "smooth hump": lambda x: np.exp(-100 * (x - 0.4) ** 2),
}


def _nodes(dx: float) -> tl.Grid:
    return tl.Grid(0, 1, round(1 / dx), points="nodes")


def _library_upwind(u0: Array, x: Array, a: Function, dt: float, t_end: float) -> Array:
    options: dict[str, Any] = {"scheme": "upwind", "boundary": tl.Dirichlet(0, 0)}
    return tl.solve(tl.Advection(a), u0, _nodes(x[1]), t_end=t_end, dt=dt, **options).u


def _library_exact(u0: Function, t: float, x: Array) -> Array:
    return tl.exact(tl.Advection(np.sin), u0, _nodes(1 / (len(x) - 1)), t, boundary="outflow")


STAND_INS: dict[str, Function] = {
    "solve_upwind": _library_upwind,
    "exact_sine": _library_exact,
    "observed_orders": lambda dx, errors: tl.Convergence("", "", (), dx, errors).orders,
}


def _run(solve: Function, u0: Function, dt: float, dx: float, times: Array, k: float = 1) -> Array:
    """The student's values at each time, for the speed sin kx and zero at both ends."""
    x = _nodes(dx).x
    start = np.pad(u0(x)[1:-1], 1)
    return frames(lambda u, t: solve(u, x, lambda _, y: np.sin(k * y), dt, t), start, times)


def _scene(
    solve: Function, u0: Function, exact: Function, dt: float, dx: float
) -> list[view.Panel]:
    times = view.frame_times(1.0, dt, frames=20)
    u = _run(solve, u0, dt, dx, times)
    return [
        view.Panel(
            view.Curve(_nodes(dx).x, u, "upwind", times=times, style="line+markers"),
            view.Curve(_nodes(1 / 400).x, exact, "exact", times=times),
            ylim=(-0.5, 1.5),
        )
    ]


@experiment(LAB, STAND_INS)
def sine_speed(solve_upwind: Function, exact_sine: Function, /) -> Iterator[Any]:
    """Play the pulse at the speed sin x, for the three pairs."""
    u0 = DATA["pulse"]
    scenes = {
        name: _scene(solve_upwind, u0, lambda t, x: exact_sine(u0, t, x), *pair)
        for name, pair in PAIRS.items()
    }
    description = "A pulse moves at the speed sin x: upwind beside the exact solution."
    yield StoredPlayer(description, scenes, "pair", at=0.5)


@experiment(LAB, STAND_INS)
def two_ends(solve_upwind: Function, /, cells: Any) -> Iterator[Any]:
    """Play the data 1, with 0 forced at both ends, on each of the grids; Δt = Δx."""
    scenes = {
        str(n): _scene(solve_upwind, np.ones_like, lambda t, x: 1.0, 1 / n, 1 / n)
        for n in counts("cells", cells, 5, 640)
    }
    description = "Constant data with zero forced at both ends, beside the exact solution."
    yield StoredPlayer(description, scenes, "cells", slider=True)


@experiment(LAB, STAND_INS)
def against_ftbs(solve_upwind: Function, /, k: Any) -> Iterator[Any]:
    """Run upwind and FTBS with the pair R up to t = 0.25, at the speed sin kx for each k."""
    (dt, dx), u0 = PAIRS["R"], tl.box(0.2, 0.8)
    grid, times = _nodes(dx), view.frame_times(0.25, dt)
    scenes, rows = {}, []
    for value in numbers("k", k, 0, 20):
        yours = _run(solve_upwind, u0, dt, dx, times, value)
        speed = np.sin(value * grid.x)
        equation = tl.Advection(lambda x, value=value: np.sin(value * x))
        options: dict[str, Any] = {"boundary": tl.Dirichlet(0, 0), "save_at": times}
        theirs = tl.solve(equation, u0, grid, t_end=0.25, dt=dt, scheme="ftbs", **options).frames
        panel = view.Panel(
            view.Curve(grid.x, yours, "upwind", times=times),
            view.Curve(grid.x, theirs, "FTBS", times=times, style="line+markers"),
            view.Curve(grid.x, speed, "speed a", style="dotted", colour=view.GREY),
            ylabel="u, a",
            ylim=(-1.2, 1.6),
        )
        scenes[f"{value:.5g}"] = [panel]
        rows.append([f"{value:.5g}", abs(yours[-1] - theirs[-1]).max()])
    description = "Upwind beside FTBS, for the speed sin kx."
    yield StoredPlayer(description, scenes, "k", slider=True)
    yield view.table(rows, ["k", "largest difference at t = 0.25"], formats=".6f")


@experiment(LAB, STAND_INS)
def convergence(
    solve_upwind: Function, exact_sine: Function, observed_orders: Function, /, t: float
) -> Iterator[Any]:
    """Refine the pair R, and measure the errors at the time t, rounded to a multiple of 1/80."""
    t = round(80 * number("t", t, 1 / 80, 2)) / 80
    cells = [40, 80, 160, 320, 640]
    steps = 1 / np.array(cells)
    for name, u0 in DATA.items():
        errors = [
            abs(_run(solve_upwind, u0, dx / 2, dx, np.array([0, t]))[-1] - exact_sine(u0, t, x))
            for dx, x in ((dx, _nodes(dx).x) for dx in steps)
        ]
        columns: list[Any] = [cells]
        for sizes in steps * [e.sum() for e in errors], np.array([e.max() for e in errors]):
            columns += [sizes, [None, *observed_orders(steps, sizes)]]
        yield view.table(
            zip(*columns, strict=True),
            ["cells", "L¹ error", "order", "largest error", "order"],
            formats=["d", ".2e", ".2f", ".2e", ".2f"],
            caption=f"The {name} at t = {t:g}",
        )
