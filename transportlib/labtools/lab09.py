"""The experiments of Lab 09: Time stepping."""

from collections.abc import Iterator
from math import ceil
from typing import Any

import numpy as np

import transportlib as tl
from transportlib import view
from transportlib.pointwise import Array
from transportlib.view.stored import StoredPlayer

from .experiment import Function, experiment
from .settings import count, counts, groups, label, number, numbers

LAB = "09-time-stepping"
SIZES = (16, 20, 25, 32, 40, 50, 64, 80, 100, 128)
"""The numbers of cells, and of Crank–Nicolson's steps, that `race` tries."""


def _library_leapfrog(u0: Array, u1: Array, mu: Array, n: int) -> Array:
    """The library's stencil, since `solve` would make a second level of its own."""
    # A window holds the values at the offsets 0, 1 and -1, in the order that indexes them so.
    offsets = (np.arange(len(mu)) + np.array([[0], [1], [-1]])) % len(mu)
    windows: list[Any] = [u1[offsets], u0[offsets]]
    for _ in range(n - 1):
        new: Any = tl.stencils.leapfrog(windows[0], windows[1], mu)
        windows = [new[offsets], windows[0]]
    return np.asarray(windows[0][0])


def _library_crank_nicolson(u0: Array, mu: Array, n: int) -> Array:
    grid = tl.Grid(0, len(u0), len(u0))
    return tl.solve(tl.Advection(mu), u0, grid, t_end=n, dt=1, scheme="crank-nicolson").u


STAND_INS: dict[str, Function] = {
    "leapfrog": _library_leapfrog,
    "crank_nicolson": _library_crank_nicolson,
}


def _bump(x: Array, sharpness: float) -> Array:
    return np.asarray(np.exp(sharpness * (np.cos(2 * np.pi * (x - 0.5)) - 1)))


def _lap(peak: float, cells: int) -> tuple[Array, Array]:
    """The speed with this peak, and a solution that returns to these values at t = 1."""
    angle, b = 2 * np.pi * np.arange(cells) / cells, 1 - 1 / peak
    return 1 / (1 - b * np.cos(angle)), np.sin(angle - b * np.sin(angle))


@experiment(LAB, STAND_INS)
def bad_start(leapfrog: Function, /, factors: Any) -> Iterator[Any]:
    """Play a bump at μ = 0.8, whose first step is the exact solution times each factor."""
    x, mu, dt = tl.Grid(0, 1, 120).x, np.full(120, 0.8), 0.8 / 120
    times, scenes = 2 * dt * np.arange(24), {}
    for factor in numbers("factors", factors, -1, 1):
        levels = [_bump(x, 12), factor * _bump(x - dt, 12)]
        while len(levels) < 2 * len(times):
            levels.append(leapfrog(*levels[-2:], mu, 2))
        scenes[label(factor)] = [
            view.Panel(
                view.Curve(x, np.array(levels[::2]), "even step", times=times),
                view.Curve(x, np.array(levels[1::2]), "the next step", times=times),
                view.Curve(x, lambda t, y: _bump(y - t, 12), "exact", times=times),
                ylim=(-1.1, 1.1),
            )
        ]
    description = "A bump moved by leapfrog, at two consecutive steps."
    yield StoredPlayer(description, scenes, "factor c", slider=True, at=0.24)


@experiment(LAB, STAND_INS)
def first_steps(leapfrog: Function, parasitic_part: Function, /, cells: Any) -> Iterator[Any]:
    """Start sin 2πx in four ways at μ = 0.5, and run it for about an eighth of a lap."""
    mu, parts, errors = 0.5, [], []
    for size in counts("cells", cells, 16, 640):
        # An even number of steps, so that the parasitic mode has one sign on all grids.
        theta, n = 2 * np.pi / size, 2 * (size // 8)
        mode, ftcs = np.exp(1j * theta * np.arange(size)), 1 - 1j * mu * np.sin(theta)
        factors = 1, ftcs, ftcs - mu**2 * (1 - np.cos(theta)), np.exp(-1j * mu * theta)
        starts = [(mode.imag, (g * mode).imag) for g in factors]
        exact = (factors[-1] ** n * mode).imag
        parts.append([size, *(abs(parasitic_part(*start, mu)).max() for start in starts)])
        ends = [leapfrog(*start, np.full(size, mu), n) for start in starts]
        errors.append([size, *(abs(u - exact).max() for u in ends)])
    header = ["cells", "copy", "FTCS", "Lax-Wendroff", "exact"]
    yield view.table(parts, header, formats=".1e", caption="The height of the parasitic part")
    yield view.table(errors, header, formats=".1e", caption="The largest error at the end")


@experiment(LAB, STAND_INS)
def long_steps(crank_nicolson: Function, /, runs: Any) -> Iterator[Any]:
    """For each (cells, steps), carry a bump once round the circle at the speed 1."""
    scenes, rows = {}, []
    for cells, steps in groups("runs", runs, "cells", "steps"):
        cells, steps = count("cells", cells, 20, 400), count("steps", steps, 1, 800)
        x, mu = tl.Grid(0, 1, cells).x, cells / steps
        shown = np.unique(np.linspace(0, steps, 11).round().astype(int))
        u, times = [_bump(x, 4)], shown / steps
        for n in np.diff(shown).tolist():
            u.append(crank_nicolson(u[-1], np.full(cells, mu), n))
        computed = view.Curve(x, np.array(u), "computed", times=times)
        exact = view.Curve(x, lambda t, y: _bump(y - t, 4), "exact", times=times)
        scenes[f"{cells} cells, {steps} steps"] = [view.Panel(computed, exact, ylim=(-0.4, 1.1))]
        kept = np.linalg.norm(u[-1]) / np.linalg.norm(u[0])
        rows.append([cells, steps, mu, kept, abs(u[-1] - u[0]).max()])
    yield StoredPlayer("A bump moved by Crank–Nicolson.", scenes, "run")
    header = ["cells", "steps", "μ", "2-norm, end / start", "largest error"]
    yield view.table(rows, header, formats=["d", "d", ".3g", ".6f", ".3f"], caption="After one lap")


@experiment(LAB, STAND_INS)
def race(
    leapfrog: Function, crank_nicolson: Function, least_work: Function, /, peaks: Any, price: Any
) -> Iterator[Any]:
    """For each peak speed, find each scheme's cheapest lap with an error of at most 0.02.

    A step of Crank–Nicolson is charged as `price` steps of leapfrog.
    """
    tolerance, price, scenes, rows = 0.02, number("price", price, 1, 100), {}, []
    for peak in numbers("peaks", peaks, 1, 50):
        explicit, implicit = [], []
        for cells in SIZES:
            speed, u0 = _lap(peak, cells)
            n = ceil(peak * cells / 0.9)
            mu = speed * cells / n
            u1 = u0 - mu / 2 * (np.roll(u0, -1) - np.roll(u0, 1))
            explicit.append([cells, n, abs(leapfrog(u0, u1, mu, n) - u0).max()])
            for n in SIZES:
                implicit.append(
                    [cells, n, abs(crank_nicolson(u0, speed * cells / n, n) - u0).max()]
                )
        curves = [view.Curve([1e2, 1e6], [tolerance] * 2, "goal", style="dotted", colour=view.GREY)]
        for name, runs, charge in ("Crank-Nicolson", implicit, price), ("leapfrog", explicit, 1):
            sizes, steps, errors = map(np.array, zip(*runs, strict=True))
            curves.append(view.Curve(charge * sizes * steps, errors, name, style="markers"))
            work = least_work(sizes, steps, errors, tolerance)
            best = np.argmin(np.where(sizes * steps == work, errors, np.inf))
            cells, n, _ = runs[best]
            rows.append(
                [label(peak), name, cells, n, peak * cells / n, round(charge * float(work))]
            )
        axes: Any = {"xlabel": "work", "ylabel": "largest error", "logx": True, "logy": True}
        scenes[label(peak)] = [view.Panel(*curves, ylim=(1e-4, 1), **axes)]
    description = "The error of each run against its work."
    yield StoredPlayer(description, scenes, "peak speed A", slider=True)
    header = ["A", "scheme", "cells", "steps", "largest μ", "work"]
    yield view.table(
        rows, header, formats=".1f", caption="The cheapest run that is accurate enough"
    )
