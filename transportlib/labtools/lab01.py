"""The experiments of Lab 01: Characteristics."""

from collections.abc import Iterator
from typing import Any

import numpy as np

import transportlib as tl
from transportlib import view
from transportlib.pointwise import Array
from transportlib.view.stored import StoredPlayer

from .experiment import BadSetting, Function, experiment
from .settings import label, listed, numbers

LAB = "01-characteristics"


def _exact(equation: tl.Advection, u0: Function, t: float, x: Array, ends: Any) -> Array:
    """`exact`, for the cell centres x of the interval from 0 to 1."""
    return tl.exact(equation, u0, tl.Grid(0, 1, len(x)), t, boundary=ends)


STAND_INS: dict[str, Function] = {
    "on_circle": lambda u0, a, t, x: _exact(tl.Advection(a), u0, t, x, "periodic"),
    "with_inflow": lambda u0, g, a, t, x: _exact(tl.Advection(a), u0, t, x, tl.Dirichlet(g, g)),
    "duhamel": lambda u0, f, a, t, x: _exact(tl.Advection(a, f), u0, t, x, "outflow"),
    "foot": lambda a, t, x: _exact(tl.Advection(a), lambda y: y, t, x, "outflow"),
}


def hump(x: Array) -> Array:
    """The initial data: a hump of height 1 at x = 0.2."""
    return np.exp(-(((x - 0.2) / 0.06) ** 2))


@experiment(LAB, STAND_INS)
def circle(on_circle: Function, /, speeds: Any) -> Iterator[Any]:
    """Carry the hump round the circle at each of the speeds."""
    x, times = tl.Grid(0, 1, 200).x, np.linspace(0, 1, 41)

    def scene(a: float) -> list[view.Panel]:
        u = [on_circle(hump, a, t, x) for t in times]
        laps = 0.2 + a * times + np.arange(-5, 6)[:, None]
        peak = view.Curve(laps, times, "the peak", colour=view.ORANGE)
        return [
            view.characteristics_panel(a, np.arange(-40, 51) / 10, 1.0, peak, xlim=(0, 1)),
            view.Panel(view.Curve(x, u, "u", times=times), xlim=(0, 1), ylim=(-0.1, 1.1)),
        ]

    scenes = {label(a): scene(a) for a in numbers("speeds", speeds, -4, 4)}
    description = "A hump travels round a circle, beside its straight characteristics."
    yield StoredPlayer(description, scenes, "speed a", slider=True, at=0.5)


@experiment(LAB, STAND_INS)
def steer(with_inflow: Function, /, trials: Any) -> Iterator[Any]:
    """Feed the channel with each of the functions g(t), and compare u(1, x) with x²."""
    x, times = tl.Grid(0, 1, 200).x, np.linspace(0, 1, 81)[1:]
    inflows = [_inflow(g) for g in listed("trials", trials)]
    fields = [
        np.array([with_inflow(lambda y: 0.0 * y, g, 2.0, t, x) for t in times]) for g in inflows
    ]
    fig, (left, right) = view.figure(columns=2)
    fig.colorbar(left.pcolormesh(x, times, fields[-1]))
    left.set(xlabel="$x$", ylabel="$t$", title=f"$u$ in trial {len(fields)}")
    for k, u in enumerate(fields, 1):
        right.plot(x, u[-1], label=f"trial {k}")
    right.plot(x, x**2, "--", color=view.EXACT, label="the goal")
    right.set(xlabel="$x$", ylabel="$u$", title="$t = 1$")
    view.legend(fig)
    yield fig
    rows = [(k, abs(u[-1] - x**2).max()) for k, u in enumerate(fields, 1)]
    yield view.table(rows, ["trial", "largest distance from the goal"], formats=".3f")


def _inflow(g: Any) -> Function:
    """A student's g, which may be constant or contain an `if`, as a function of arrays."""
    if not callable(g):
        raise BadSetting(f"Each trial is a function of t, such as lambda t: 1 - t, not {g!r}.")
    # A right with_inflow may evaluate g at any time, and discard what it does not need.
    return np.vectorize(lambda t: g(np.clip(t, 0.0, 1.0)), otypes=[float])


@experiment(LAB, STAND_INS)
def travelling_source(duhamel: Function, /, source_speeds: Any) -> Iterator[Any]:
    """Solve u_t + u_x = sin 2π(x - ct) from zero, for each speed c."""
    x, times = tl.Grid(0, 1, 32).x, np.arange(25) / 8

    def scene(c: float) -> list[view.Panel]:
        def source(t: Any, y: Any) -> Any:
            return np.sin(2 * np.pi * (y - c * t))

        u = np.array([0 * x, *(duhamel(lambda y: 0.0 * y, source, 1.0, t, x) for t in times[1:])])
        size = view.Curve(times, abs(u).max(axis=1), colour=view.ORANGE)
        return [
            view.Panel(view.Curve(x, u, times=times), xlim=(0, 1), ylim=(-3.2, 3.2)),
            view.Panel(size, xlabel="t", ylabel="largest |u|", ylim=(0, 3.2), time_axis="x"),
        ]

    scenes = {label(c): scene(c) for c in numbers("source_speeds", source_speeds, -2, 3)}
    description = "The response to a travelling source, and its size against time."
    yield StoredPlayer(description, scenes, "source speed c", slider=True, at=2.5)


@experiment(LAB, STAND_INS)
def river(foot: Function, /, slowest: Any) -> Iterator[Any]:
    """Send the hump through a stretch in which the speed falls from 1 to each value."""
    length, times = 1.5, np.linspace(0, 1.4, 29)
    grid = tl.Grid(0, length, 300)
    fine = tl.Grid(0, length, 5 * 300)  # for the table, since the narrowest hump covers 4 cells
    points, drawn = fine.x, np.s_[:, 2::5]
    scenes, rows = {}, []
    for least in numbers("slowest", slowest, 0.2, 0.9):

        def a(x: Any, least: float = least) -> Any:
            return 1 - (1 - least) * np.exp(-(((x - 0.6) / 0.15) ** 2))

        # The flow is steady, so one step back, found once, is repeated for all the frames.
        back = length * foot(lambda y: a(length * y) / length, times[1], grid.x / length)
        feet = [points]
        for _ in times[1:]:
            feet.append(np.interp(feet[-1], grid.x, back))
        u = hump(np.array(feet))
        rho = u * a(np.array(feet)) / a(points)  # a ρ is constant along characteristics
        panel = view.Panel(
            view.Curve(grid.x, u[drawn], "colour u", times=times),
            view.Curve(grid.x, rho[drawn], "density ρ", times=times, style="dotted"),
            ylabel="u, ρ",
            ylim=(-0.1, 1.1 / least),
            shade=(0.45, 0.75),
            shade_label="slow stretch",
        )
        scenes[label(least)] = [panel]
        for place, x in ("before", 0.2), ("inside", 0.6), ("after", 1.1):
            n = np.argmin(abs(points[u.argmax(axis=1)] - x))
            width = fine.dx * np.count_nonzero(u[n] > 0.5)
            areas = fine.dx * u[n].sum(), fine.dx * rho[n].sum()
            rows.append([label(least), place, width, u[n].max(), rho[n].max(), *areas])
    description = "A hump crosses a slow stretch, once as a colour and once as a density."
    yield StoredPlayer(description, scenes, "slowest speed", slider=True, at=0.55)
    header = ["slowest", "place", "width", "height of u", "height of ρ", "area of u", "area of ρ"]
    yield view.table(rows, header, formats=["", "", ".3f", ".1f", ".1f", ".3f", ".3f"])
