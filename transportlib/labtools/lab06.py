"""The experiments of Lab 06: Waves in a canal."""

from collections.abc import Iterator
from typing import Any

import numpy as np

import transportlib as tl
from transportlib import view
from transportlib.pointwise import Array
from transportlib.view.stored import StoredPlayer

from .experiment import Function, experiment
from .marching import frames
from .settings import counts, label, numbers

LAB = "06-waves"
BASIN = tl.Grid(0, 4, 100)
PLUS, MINUS = np.array([[1, 0.5], [2, 1]]), np.array([[-1, 0.5], [2, -1]])  # for H = 4, V = 0


def canal(depth: float, current: float = 0.0) -> Array:
    """The matrix A for this depth H and current V."""
    return np.array([[0, 1], [depth - current**2, 2 * current]])


def _states(A: Array, left: Array, right: Array) -> Array:
    # Read off between the speeds, since `states` leaves out a wave of no strength.
    system = tl.LinearSystem(A)
    rays = [-np.inf, *(system.speeds[1:] + system.speeds[:-1]) / 2, np.inf]
    return tl.solve_riemann(system, left, right)(rays).T


def _step(u: Array, plus: Array, minus: Array, dt: float, dx: float) -> Array:
    system, grid = tl.LinearSystem(plus + minus), tl.Grid(0, u.shape[1] * dx, u.shape[1])
    return tl.solve(system, u, grid, t_end=dt, dt=dt, boundary=tl.Wall()).u


STAND_INS: dict[str, Function] = {"wave_states": _states, "basin_step": _step}


@experiment(LAB, STAND_INS)
def gate(wave_states: Function, /, currents: Any) -> Iterator[Any]:
    """Lift the gate in water of depth 4, for each current V."""
    left, right = np.array([1.0, 0]), np.zeros(2)
    grid, x, times = tl.Grid(-6, 6, 120), np.linspace(-6, 6, 601), np.linspace(0, 1, 21)

    def scene(current: float) -> list[view.Panel]:
        matrix = canal(4, current)
        options: dict[str, Any] = {"scheme": "mc", "boundary": "outflow", "save_at": times}
        u0 = np.outer(left, grid.x < 0)
        run = tl.solve(tl.LinearSystem(matrix), u0, grid, t_end=1, dt=0.05 / 3, **options)
        states = wave_states(matrix, left, right)
        passed = [np.searchsorted([t * (current - 2), t * (current + 2)], x) for t in times]
        return [
            view.Panel(
                view.Curve(x, states[passed, k], "your states", times=times),
                view.Curve(grid.x, run.frames[:, k], "library", times=times, style="markers"),
                ylabel=name,
                ylim=limits,
            )
            for k, (name, limits) in enumerate(
                [("level h", (-0.5, 1.5)), ("discharge q", (-2.2, 1.2))]
            )
        ]

    scenes = {label(v): scene(v) for v in numbers("currents", currents, -3.5, 3.5)}
    description = "Level and discharge after the gate is lifted: your states and a solver's."
    yield StoredPlayer(description, scenes, "current V", slider=True)


def _round_trip(step: Function, ratio: float) -> tuple[Array, Array]:
    """The times up to 4, and the states u[step, component, cell] of a rightward hump."""
    hump, dt = np.exp(-(((BASIN.x - 1) / 0.25) ** 2)), ratio * BASIN.dx
    times: Array = dt * np.arange(round(4 / dt) + 1.0)
    return times, frames(lambda u, _: step(u, dt), np.array([hump, 2 * hump]), times)


def _basin_player(step: Function, ratios: Any, description: str, at: float) -> StoredPlayer:
    scenes = {}
    for ratio in numbers("ratios", ratios, 0.05, 1):
        times, states = _round_trip(step, ratio)
        shown = slice(None, None, round(2.5 / ratio))
        level = view.Curve(BASIN.x, states[shown, 0], "level", times=times[shown])
        scenes[label(ratio)] = [view.Panel(level, ylabel="h", ylim=(-1.2, 2.2))]
    return StoredPlayer(description, scenes, "Δt/Δx", slider=True, at=at)


@experiment(LAB, STAND_INS)
def basin(basin_step: Function, /, ratios: Any) -> Iterator[Any]:
    """Play the hump between two walls, for each ratio Δt/Δx."""
    description = "The level of the water in a basin with two walls."
    yield _basin_player(
        lambda u, dt: basin_step(u, PLUS, MINUS, dt, BASIN.dx), ratios, description, at=2.2
    )


@experiment(LAB)
def all_backward(ratios: Any) -> Iterator[Any]:
    """Play the same hump with the backward difference for all of A."""

    def step(u: Array, dt: float) -> Any:
        return u - dt / BASIN.dx * canal(4) @ np.diff(u, prepend=u[:, :1] * [[1], [-1]])

    yield _basin_player(step, ratios, "The level in the basin, by backward differences.", at=0.4)


@experiment(LAB, STAND_INS)
def round_trip(basin_step: Function, /, ratios: Any) -> Iterator[Any]:
    """Measure what is left of the volume and of the energy at t = 4, for each ratio Δt/Δx."""
    rows = []
    for ratio in numbers("ratios", ratios, 0.05, 0.5):
        states = _round_trip(lambda u, dt: basin_step(u, PLUS, MINUS, dt, BASIN.dx), ratio)[1]
        h, q = states[:, 0], states[:, 1]
        volume, energy = h.sum(axis=1), (h**2 + q**2 / 4).sum(axis=1)
        rows.append([label(ratio), h[:, -1].max(), volume[-1] / volume[0], energy[-1] / energy[0]])
    header = ["Δt/Δx", "highest level at the right wall", "volume kept", "energy kept"]
    yield view.table(rows, header, formats=["", ".2f", ".3f", ".3f"])


@experiment(LAB)
def shelf(shelf_heights: Function, /, depths: Any, width: float = 0) -> Iterator[Any]:
    """Send a hump from the depth 4 to each of the depths, over a step or a slope of this width."""
    grid, dt = tl.Grid(-8, 8, 800), 0.005
    (half,) = (max(w / 2, 1e-9) for w in numbers("width", [width], 0, 4))

    def scene(depth: float) -> list[view.Panel]:
        # Centred differences on a staggered grid: q lives on the faces, half a step ahead of h.
        bed = np.interp(grid.x, [-half, half], [4, depth])
        bed = 2 / (1 / bed[1:] + 1 / bed[:-1])
        h = np.exp(-(((grid.x + 3.5) / 0.4) ** 2))
        q = np.pad(2 * np.exp(-(((grid.x[1:] - grid.dx / 2 + 3.5 - dt) / 0.4) ** 2)), 1)
        levels = []
        for _ in range(801):
            levels.append(h[::2])
            h = h - dt / grid.dx * np.diff(q)
            q[1:-1] -= dt / grid.dx * bed * np.diff(h)
        echo, onward = shelf_heights(4, depth)
        panel = view.Panel(
            view.Curve(grid.x[::2], levels[::25], "level", times=np.linspace(0, 4, 33)),
            view.Curve([-8, 0], [echo, echo], "your reflected height", style="dotted"),
            view.Curve([0, 8], [onward, onward], "your transmitted height", style="dotted"),
            ylabel="h",
            ylim=(-0.5, 2.1),
            shade=(-half, half) if width else None,
            shade_label="slope",
        )
        return [panel]

    scenes = {label(depth): scene(depth) for depth in numbers("depths", depths, 0.25, 9)}
    description = "A hump meets a change of depth. Dotted lines mark your two heights."
    yield StoredPlayer(description, scenes, "right depth", slider=True, at=3.5)


@experiment(LAB)
def staircase(shelf_heights: Function, /, stairs: Any) -> Iterator[Any]:
    """The height of the transmitted wave after equal stairs from the depth 4 to the depth 1."""
    rows = []
    for n in counts("stairs", stairs, 1, 10_000):
        depths = np.linspace(4, 1, n + 1)
        rows.append([n, np.prod([shelf_heights(*depths[k : k + 2])[1] for k in range(n)])])
    yield view.table(rows, ["stairs", "height after the last"], formats=".3f")
