"""The experiments of Lab 02: One-sided differences."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

import transportlib as tl
from transportlib import view
from transportlib.pointwise import Array
from transportlib.view.stored import StoredPlayer

from .experiment import Function, experiment
from .marching import frames
from .settings import counts, label, numbers

LAB = "02-freiburg-differences"
PAIRS = {"P": (2 / 80, 2 / 80), "Q": (2 / 80, 1 / 80), "R": (1 / 80, 2 / 80)}
"""The steps (Δt, Δx) of the Freiburg project."""
SIZES = ["largest |U|", "L¹ error"]


@dataclass(frozen=True)
class Task:
    """A speed a(x), and the exact solution u(t, x) that goes with it."""

    speed: Function
    exact: Function


RIGHTWARD = Task(np.ones_like, lambda t, x: tl.box(0.4, 0.6)(x - t))
LEFTWARD = Task(lambda x: -np.ones_like(x), lambda t, x: tl.box(0.4, 0.6)(x + t))
VARIABLE = Task(
    lambda x: np.sqrt(1 + 4 * x**2),
    lambda t, x: tl.box(0.05, 0.25)(np.sinh(np.arcsinh(2 * x) - 2 * t) / 2),
)


def library_solver(scheme: str, **ends: float) -> Function:
    """`solve`, with the arguments of the labs' solvers on nodes."""

    def solver(u0: Array, x: Array, a: Function, dt: float, t_end: float) -> Array:
        grid = tl.Grid(x[0], x[-1], len(x) - 1, points="nodes")
        options: dict[str, Any] = {"scheme": scheme, "boundary": tl.Dirichlet(**ends)}
        return tl.solve(tl.Advection(a), u0, grid, t_end=t_end, dt=dt, **options).u

    return solver


STAND_INS = {
    "solve_ftbs": library_solver("ftbs", left=0),
    "solve_ftfs": library_solver("ftfs", right=0),
}


def _nodes(dx: float) -> Array:
    return np.linspace(0, 1, round(1 / dx) + 1)


def _scene(solve: Function, task: Task, dt: float, dx: float, t_end: float) -> list[view.Panel]:
    x, times = _nodes(dx), view.frame_times(round(t_end / dt) * dt, dt)
    u = frames(lambda u, t: solve(u, x, task.speed, dt, t), task.exact(0, x), times)
    computed = view.Curve(x, u, "computed", times=times, style="line+markers")
    exact = view.Curve(_nodes(1 / 400), task.exact, "exact", times=times)
    return [view.Panel(computed, exact, ylim=(-0.5, 1.5))]


def _sizes(solve: Function, task: Task, pair: str, t: float) -> list[float]:
    dt, dx = PAIRS[pair]
    x = _nodes(dx)
    u = solve(task.exact(0, x), x, task.speed, dt, t)
    # Whether an exact run leaves an error of 1e-16 depends on how its formula is written.
    return [round(float(size), 10) for size in (abs(u).max(), dx * abs(u - task.exact(t, x)).sum())]


@experiment(LAB, STAND_INS)
def constant_speed(solve_ftbs: Function, /) -> Iterator[Any]:
    """Task (i): play the pulse at the speed 1, for the three pairs."""
    scenes = {name: _scene(solve_ftbs, RIGHTWARD, *pair, 1.0) for name, pair in PAIRS.items()}
    description = "A pulse moves to the right: FTBS beside the exact solution."
    yield StoredPlayer(description, scenes, "pair", at=0.25)


@experiment(LAB, STAND_INS)
def errors(solve_ftbs: Function, /, times: Any) -> Iterator[Any]:
    """Task (i): measure the errors at each of the times, rounded to a multiple of 1/40."""
    whole = dict.fromkeys(round(40 * t) / 40 for t in numbers("times", times, 0.025, 2))
    rows = [[t, pair, *_sizes(solve_ftbs, RIGHTWARD, pair, t)] for t in whole for pair in PAIRS]
    yield view.table(rows, ["t", "pair", *SIZES], formats=["g", "", ".3g", ".3g"])


@experiment(LAB, STAND_INS)
def variable_speed(solve_ftbs: Function, /) -> Iterator[Any]:
    """Task (ii): play the pulse at the speed sqrt(1 + 4x²), for the three pairs."""
    scenes = {name: _scene(solve_ftbs, VARIABLE, *pair, 1.0) for name, pair in PAIRS.items()}
    description = "A pulse moves to the right ever faster: FTBS beside the exact solution."
    yield StoredPlayer(description, scenes, "pair", at=0.25)


@experiment(LAB)
def refine(cells: Any) -> Iterator[Any]:
    """Task (ii) with Δt/Δx = 1/2 on each of the grids, by the library's FTBS."""
    runs = {
        count: tl.solve(
            tl.Advection(VARIABLE.speed),
            tl.box(0.05, 0.25),
            tl.Grid(0, 1, count, points="nodes"),
            t_end=1.0,
            dt=0.5 / count,
            scheme="ftbs",
            boundary=tl.Dirichlet(left=0),
            save_at=view.frame_times(1.0, 0.5 / count, frames=80),
        )
        for count in counts("cells", cells, 10, 10240)
    }
    largest = {count: abs(run.frames).max(axis=0) for count, run in runs.items()}
    fig, ax = view.figure(height=2.8)
    for k, (count, sizes) in enumerate(largest.items()):
        ax.semilogy(runs[count].x, sizes, "-" if k < 6 else "--", label=f"{count} cells")
    ax.set_ylim(0.1, 10 * max(sizes.max() for sizes in largest.values()))
    ax.set(xlabel="$x$", ylabel="largest $|U|$ up to $t = 1$")
    view.legend(fig)
    yield fig
    rows = [[count, sizes.max()] for count, sizes in largest.items()]
    yield view.table(rows, ["cells", "largest |U|"], formats=".3g")


@experiment(LAB, STAND_INS)
def negative_speed(solve_ftbs: Function, /, ratios: Any) -> Iterator[Any]:
    """Task (iii): play the pulse at the speed -1, for Δx = 1/40 and each ratio Δt/Δx."""
    scenes = {
        label(ratio): _scene(solve_ftbs, LEFTWARD, ratio / 40, 1 / 40, 0.25)
        for ratio in numbers("ratios", ratios, 0.001, 2)
    }
    description = "A pulse should move to the left: FTBS beside the exact solution."
    yield StoredPlayer(description, scenes, "Δt/Δx", slider=True, at=0.1)


@experiment(LAB, STAND_INS)
def both_schemes(solve_ftbs: Function, solve_ftfs: Function, /) -> Iterator[Any]:
    """Task (iv): the L¹ errors at t = 0.25 of both schemes, for both signs of the speed."""
    rows = [
        [scheme, speed, *(_sizes(solve, task, pair, 0.25)[1] for pair in PAIRS)]
        for scheme, solve in (("FTBS", solve_ftbs), ("FTFS", solve_ftfs))
        for speed, task in (("+1", RIGHTWARD), ("−1", LEFTWARD))
    ]
    caption = "L¹ errors at t = 0.25"
    yield view.table(rows, ["scheme", "a", *PAIRS], formats=".3g", caption=caption)
