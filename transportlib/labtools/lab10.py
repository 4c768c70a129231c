"""The given formulas and the experiments of Lab 10: The dam break."""

import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np

import transportlib as tl
from transportlib import view
from transportlib.pointwise import Array
from transportlib.view.stored import StoredPlayer

from .experiment import Function, experiment
from .marching import frames
from .settings import count, groups, label, number, numbers

LAB = "10-dam-break"
TIMES = np.linspace(0, 1, 11)


def f(u: Array, g: float) -> Array:
    """The flux (q, q²/h + g h²/2) of the states u = (h, q)."""
    h, q = np.asarray(u)
    return np.array([q, q**2 / h + g * h**2 / 2])


def roe_average(left: Array, right: Array, g: float) -> tuple[Array, Array]:
    """Roe's averages of the velocity v and of the wave speed c, between the states (h, q)."""
    return tl.ShallowWater(g).roe_average(np.asarray(left), np.asarray(right))


def _library_middle(h_left: float, h_right: float, g: float) -> Any:
    water = tl.ShallowWater(g)
    return water.primitive(tl.solve_riemann(water, [h_left, 0], [h_right, 0]).middle[0])


def _library_solver(u0: Array, flux: Function, g: float, dx: float, t_end: float) -> Array:
    grid = tl.Grid(0, dx * len(u0[0]), len(u0[0]))
    options: dict[str, Any] = {"scheme": "godunov", "boundary": "outflow", "backend": "numpy"}
    options["riemann"] = lambda left, right: flux(left, right, g)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", tl.EntropyWarning)  # it would answer Q2
        return tl.solve(tl.ShallowWater(g), u0, grid, t_end=t_end, courant=0.9, **options).u


def _library_flux(solver: Function) -> Function:
    return lambda left, right, g: solver(tl.ShallowWater(g), left, right)[0]


STAND_INS: dict[str, Function] = {
    "middle_state": _library_middle,
    "solve_water": _library_solver,
    "roe_flux": _library_flux(tl.riemann.roe_no_fix),
    "hll_flux": _library_flux(tl.riemann.hll),
}


def _slow_speed(u: Array) -> Any:
    return u[1] / u[0] - np.sqrt(u[0])


def _run(
    solve: Function, flux: Function, left: Any, right: Any, cells: int
) -> tuple[view.Panel, Array, float]:
    """A Riemann problem with g = 1: its film, its states at t = 1, and the depth's L1 error."""

    def on_faces(left: Any, right: Any, g: float) -> Array:  # a solver may ask for a single face
        sides = np.reshape(left, (2, -1)), np.reshape(right, (2, -1))
        return np.reshape(flux(*sides, g), np.shape(left))

    states = np.array([left, right])  # in this lab a pair is always (h, hv)
    grid, fan = tl.Grid(-2, 2, cells), tl.solve_riemann(tl.ShallowWater(1), *states)
    u0: Any = np.where(grid.x < 0, np.c_[left], np.c_[right])
    u = frames(lambda u, t: solve(u, on_faces, 1.0, grid.dx, t), u0, TIMES)
    panel = view.Panel(
        view.Curve(grid.x, u[:, 0], "computed", times=TIMES, style="line+markers"),
        view.Curve(
            tl.Grid(-2, 2, 400).x, lambda t, x: fan(x / max(t, 1e-9))[0], "exact", times=TIMES
        ),
        ylabel="h",
        ylim=(0, 1.1 * u0[0].max()),
    )
    return panel, u[-1], tl.norm(u[-1, 0] - fan(grid.x)[0], grid, "l1")


def _dam_breaks(solve: Function, flux: Function, runs: Any, name: str) -> Iterator[Any]:
    scenes, rows = {}, []
    for depth, cells in groups("runs", runs, "depth", "cells"):
        depth = number("depth", depth, 0.01, 0.99)
        half = -(-count("cells", cells, 20, 1600) // 2)  # so that the dam is a face
        panel, u, error = _run(solve, flux, [1.0, 0.0], [depth, 0.0], 2 * half)
        scenes[f"{label(depth)}, {2 * half} cells"] = [panel]
        # Roe's false jump may come to rest a cell downstream of the dam.
        near = u[:, half - 3 : half + 3]
        face = np.argmax(abs(np.diff(near[0])))
        beside = near[:, face : face + 2]
        rows.append([label(depth), 2 * half, error, np.ptp(beside[0]), *_slow_speed(beside)])
    yield StoredPlayer(f"A dam break computed with {name}.", scenes, "depth")
    header = ["depth", "cells", "L1 error", "jump near the dam", "v − c left of it", "right of it"]
    yield view.table(rows, header, formats=".4f", caption=f"With {name}, at t = 1")


def _standing_jumps(solve: Function, flux: Function, depths: Any, name: str) -> Iterator[Any]:
    scenes = {}
    for pair in groups("depths", depths, "left", "right"):
        left, right = (number("depths", depth, 1, 3) for depth in pair)
        q = np.sqrt(left * right * (left + right) / 2)
        panel = _run(solve, flux, [left, q], [right, q], 100)[0]
        scenes[f"{label(left)} to {label(right)}"] = [panel]
    yield StoredPlayer(f"A jump with equal fluxes on both sides, under {name}.", scenes, "depth")


@experiment(LAB, STAND_INS)
def waves(middle_state: Function, /, depths: Any) -> Iterator[Any]:
    """Build the exact solution from the middle state, for each depth downstream of the dam."""
    scenes, rows = {}, []
    for depth in numbers("depths", depths, 0.01, 0.99):
        h, v = middle_state(1.0, depth, 1.0)
        shock, c = h * v / (h - depth), np.linspace(1, np.sqrt(h), 30)
        x = np.outer(TIMES, [-1, *(2 - 3 * c), shock, shock, shock])
        x[:, [0, -1]] = -2, 2
        level = np.tile([1, *c**2, h, depth, depth], (len(TIMES), 1))
        water = view.Curve(x, level, "water", times=TIMES)
        dam = view.Curve([0, 0], [0, 1.1], "the dam's place", style="dotted", colour=view.GREY)
        scenes[label(depth)] = [view.Panel(water, dam, ylabel="h", ylim=(0, 1.1))]
        rows.append([label(depth), h, v, v - c[-1], shock])
    yield StoredPlayer("The exact solution of a dam break.", scenes, "depth", slider=True)
    header = ["depth", "middle depth", "middle velocity", "speed of the tail", "of the shock"]
    yield view.table(rows, header, formats=".3f")


@experiment(LAB, STAND_INS)
def roe_dam_break(solve_water: Function, roe_flux: Function, /, runs: Any) -> Iterator[Any]:
    """For each (depth downstream, cells), break the dam. An odd number of cells is rounded up."""
    yield from _dam_breaks(solve_water, roe_flux, runs, "Roe's flux")


@experiment(LAB, STAND_INS)
def hll_dam_break(solve_water: Function, hll_flux: Function, /, runs: Any) -> Iterator[Any]:
    """As `roe_dam_break`, with the HLL flux."""
    yield from _dam_breaks(solve_water, hll_flux, runs, "the HLL flux")


@experiment(LAB, STAND_INS)
def roe_standing_jump(solve_water: Function, roe_flux: Function, /, depths: Any) -> Iterator[Any]:
    """For each (left, right) depth, start from the jump that has the same flux on both sides."""
    yield from _standing_jumps(solve_water, roe_flux, depths, "Roe's flux")


@experiment(LAB, STAND_INS)
def hll_standing_jump(solve_water: Function, hll_flux: Function, /, depths: Any) -> Iterator[Any]:
    """As `roe_standing_jump`, with the HLL flux."""
    yield from _standing_jumps(solve_water, hll_flux, depths, "the HLL flux")
