"""The experiments of Lab 05: slope limiters."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import numpy as np

import transportlib as tl
from transportlib import view
from transportlib.pointwise import Array
from transportlib.view.stored import StoredPlayer

from .experiment import Function, experiment
from .marching import frames
from .settings import groups, label, number, numbers

LAB = "05-limiters"
GRID = tl.Grid(0, 1, 100)


def skyline(x: Array) -> Array:
    """The periodic test data: a spire and a tower of height 1, and a dome of height 0.7."""
    x = x % 1
    spire = np.maximum(0, 1 - abs(x - 0.15) / 0.08)
    dome = np.sqrt(np.maximum(0, 1 - ((x - 0.8) / 0.12) ** 2))
    return np.asarray(spire + 1.0 * (abs(x - 0.45) < 0.1) + 0.7 * dome)


@lru_cache
def _limiter(theta: float, steeper: float = 1) -> tl.Scheme:
    """The lab's limiter, as one of the library's schemes."""
    return tl.get_scheme(
        lambda r: steeper * tl.minimum(theta * tl.limiters.minmod(r), abs(1 + r) / 2)
    )


def _solve(
    u0: Array, a: float, dx: float, dt: float, t_end: float, theta: float, steeper: float = 1
) -> Array:
    grid, scheme = tl.Grid(0, len(u0) * dx, len(u0)), _limiter(theta, steeper)
    return tl.solve(tl.Advection(a), u0, grid, t_end=t_end, dt=dt, scheme=scheme).u


STAND_INS = {"solve_limited": _solve}


def _lap(solve: Function, mu: float, theta: float) -> view.Panel:
    """The skyline on its way once round, to the left, in the nearest whole number of steps."""
    dt = mu * GRID.dx
    times = view.frame_times(round(1 / dt) * dt, dt, frames=25)
    u = frames(lambda u, t: solve(u, -1.0, GRID.dx, dt, t, theta), skyline(GRID.x), times)
    return view.Panel(
        view.Curve(GRID.x, u, "computed", times=times),
        view.Curve(np.linspace(0, 1, 401), lambda t, y: skyline(y + t), "exact", times=times),
        ylim=(-0.3, 1.4),
    )


@experiment(LAB, STAND_INS)
def one_lap(solve_limited: Function, /, thetas: Any, mu: float) -> Iterator[Any]:
    """Carry the skyline once round with each theta, at the Courant number -mu."""
    mu = number("mu", mu, 0.1, 1)
    laps = {
        label(theta): _lap(solve_limited, mu, theta) for theta in numbers("thetas", thetas, 0, 10)
    }
    description = "A spire, a tower and a dome travel once round, beside the exact solution."
    yield StoredPlayer(description, {k: [lap] for k, lap in laps.items()}, "θ", slider=True)
    buildings = [slice(0, 28), slice(28, 62), slice(62, None)]
    rows = [[k, *(lap.curves[0].y[-1, b].max() for b in buildings)] for k, lap in laps.items()]
    rows.append(["at the start", *(skyline(GRID.x)[b].max() for b in buildings)])
    caption = "Heights on the grid after one lap"
    yield view.table(rows, ["θ", "spire", "tower", "dome"], formats=".2f", caption=caption)


@experiment(LAB, STAND_INS)
def convergence(solve_limited: Function, /, thetas: Any) -> Iterator[Any]:
    """The observed orders for exp(sin 2πx) after one lap, from 200 and 400 cells."""
    rows = []
    for theta in numbers("thetas", thetas, 0, 4):
        sizes = []
        for grid in tl.Grid(0, 1, 200), tl.Grid(0, 1, 400):
            u0 = np.exp(np.sin(2 * np.pi * grid.x))
            error = abs(solve_limited(u0, -1.0, grid.dx, grid.dx / 2, 1.0, theta) - u0)
            sizes.append(np.array([error.mean(), error.max()]))
        rows.append([label(theta), *np.log2(sizes[0] / sizes[1]), grid.x[error.argmax()]])
    header = ["θ", "order in L¹", "order in the maximum norm", "largest error at x ="]
    yield view.table(rows, header, formats=["", ".1f", ".1f", ".2f"])


@experiment(LAB, STAND_INS)
def superposition(solve_limited: Function, /, thetas: Any) -> Iterator[Any]:
    """Compare one lap of a sum of two profiles with the sum of their laps."""
    first, second = skyline(GRID.x), np.sin(2 * np.pi * GRID.x)
    rows = []
    for theta in numbers("thetas", thetas, 0, 4):
        one, other, both = (
            solve_limited(u0, -1.0, GRID.dx, GRID.dx / 2, 1.0, theta)
            for u0 in (first, second, first + second)
        )
        rows.append([label(theta), abs(both - one - other).max()])
    yield view.table(rows, ["θ", "largest defect"], formats=".3f")


@experiment(LAB, STAND_INS)
def coefficients(solve_limited: Function, harten_range: Function, /, thetas: Any) -> Iterator[Any]:
    """The range of Harten's coefficients in one step from rough data, against mu."""
    rough, mus = np.random.default_rng(5).random(600) ** 3, np.linspace(0.04, 1, 25)

    def scene(theta: float) -> list[view.Panel]:
        steps = (solve_limited(rough, 1.0, 1.0, mu, mu, theta) for mu in mus)
        smallest, largest = np.transpose([harten_range(rough, new) for new in steps])
        panel = view.Panel(
            view.Curve(mus, largest, "largest C"),
            view.Curve(mus, smallest, "smallest C"),
            view.Curve([0, 1], [[0, 0], [1, 1]], style="dotted", colour=view.GREY),
            xlabel="μ",
            ylabel="C",
            ylim=(-0.4, 1.4),
        )
        return [panel]

    scenes = {label(theta): scene(theta) for theta in numbers("thetas", thetas, 0, 6)}
    description = "The smallest and the largest coefficient against the Courant number."
    yield StoredPlayer(description, scenes, "θ", slider=True)


def _without_the_factor(u0: Array, a: float, dx: float, dt: float, t: float, theta: float) -> Array:
    # The limiter is so much steeper that the library's factor 1 - |mu| cancels.
    return _solve(u0, a, dx, dt, t, theta, steeper=1 / (1 - abs(a) * dt / dx))


@experiment(LAB)
def missing_factor(runs: Any) -> Iterator[Any]:
    """For each (theta, mu), carry the skyline once round without the factor 1 - |mu|."""
    scenes, rows = {}, []
    for theta, mu in groups("runs", runs, "theta", "mu"):
        lap = _lap(_without_the_factor, number("mu", mu, 0.02, 0.95), number("theta", theta, 0, 2))
        scenes[f"θ = {label(theta)}, μ = {label(mu)}"] = [lap]
        u = lap.curves[0].y
        rows.append([label(theta), label(mu), "yes" if abs(u - 0.5).max() < 0.5 + 1e-9 else "no"])
    description = "The skyline under the scheme that lacks a factor, beside the exact solution."
    yield StoredPlayer(description, scenes, "run")
    yield view.table(rows, ["θ", "μ", "all frames within [0, 1]"])
