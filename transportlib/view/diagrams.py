"""Drawings in the x-t plane: stencils, domains of dependence and characteristics."""

from collections.abc import Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from transportlib import Implicit, TwoStep, get_scheme

from .palette import BLUE, EXACT, GREY, ORANGE
from .panels import Speed, trace_characteristics
from .scales import Limits
from .style import axes_or_new, legend


def draw_stencil(
    scheme: Any, mu: float = 0.5, *, ax: Axes | None = None, labels: Sequence[str] | None = None
) -> Axes:
    """The old values from which `scheme` computes a new one at Courant number `mu`.

    `scheme` is whatever `solve` accepts, or a list of offsets. `labels`, one for each old value
    from left to right, are written under them. An implicit scheme shows its other new values too,
    a two-step scheme both old levels, and a Runge-Kutta method one stage.
    """
    name, (new, *old) = _stencil(scheme, mu)
    points = [(k, -back) for back, offsets in enumerate(old) for k in offsets]
    if labels is not None and len(labels) != len(points):
        offsets = [k for k, _ in points]
        raise ValueError(f"{len(labels)} labels for the {len(offsets)} offsets {offsets}.")
    axes = axes_or_new(ax, height=1.2 + 0.7 * len(old))
    reach, levels = max(1, *(abs(k) for k in sum(old, new))), range(1 - len(old), 2)
    columns = range(-reach, reach + 1)
    _lattice(axes, columns, levels)
    for point in points:
        arrow = {"arrowstyle": "-|>", "color": BLUE, "shrinkA": 6, "shrinkB": 7, "linewidth": 1.5}
        axes.annotate("", (0, 1), point, arrowprops=arrow)
    for point, label in zip(points, labels or (), strict=False):
        axes.annotate(label, point, (0, -9), textcoords="offset points", ha="center", va="top")
    axes.plot([k for k, _ in points], [n for _, n in points], "o", color=BLUE, markersize=10)
    axes.plot(new, [1] * len(new), "s-", color=ORANGE, markersize=10)
    ticks = [k for k in columns if k % (1 + reach // 5) == 0]
    axes.set_xticks(ticks, [_index("j", k) for k in ticks])
    axes.set_yticks(levels, [_index("n", level) for level in levels])
    bottom = levels[0] - (0.5 if labels else 0.2)
    axes.set(title=name, xlim=(-reach - 0.4, reach + 0.4), ylim=(bottom, 1.2))
    if ax is None:
        axes.set_aspect(1)
    return axes


def draw_dependence(scheme: Any, mu: float, *, steps: int = 4, ax: Axes | None = None) -> Axes:
    """The values on which one result depends after `steps` steps, and its characteristic.

    With your own `ax`, finish with `view.legend(fig)`.
    """
    if steps < 1:
        raise ValueError(f"steps must be at least 1, not {steps}.")
    name, (new, *old) = _stencil(scheme, mu, whole_step=True)
    if new != [0]:
        raise ValueError(
            f"{name} is implicit: one step makes a value depend on the whole line, or on all of it "
            "that lies upwind. draw_stencil shows its equation."
        )
    reached: list[set[int]] = [set() for _ in range(steps)] + [{0}]
    for level in range(steps, 0, -1):
        for back, offsets in enumerate(old[:level], start=1):
            reached[level - back] |= {j + k for j in reached[level] for k in offsets}
    points = [(j, level) for level in reversed(range(steps)) for j in sorted(reached[level])]
    axes = axes_or_new(ax)
    left, right, foot = min(reached[0], default=0), max(reached[0], default=0), -mu * steps
    columns = range(int(np.floor(min(left, foot, 0))) - 1, int(np.ceil(max(right, foot, 0))) + 2)
    _lattice(axes, columns, range(steps + 1))
    axes.fill([left, 0, right], [0, steps, 0], color=BLUE, alpha=0.14, linewidth=0)
    axes.plot(*zip(*points, strict=True), "o", color=BLUE, markersize=6, label="values used")
    axes.plot([0, foot], [steps, 0], "--", color=EXACT, linewidth=1.4, label="characteristic")
    axes.plot(foot, 0, "D", color=EXACT, markersize=6, markerfacecolor="none")
    axes.plot(0, steps, "s", color=ORANGE, markersize=8)
    ticks = [k for k in columns if k % steps == 0]
    axes.set_xticks(ticks, [_index("j", k) for k in ticks])
    axes.set_yticks(range(0, steps + 1, -(-steps // 6)))
    axes.set(ylabel="step $n$", title=f"{name}, " * bool(name) + rf"$\mu = {mu:g}$")
    axes.margins(0.04, 0.07)
    if ax is None:
        legend(plt.gcf())
    return axes


def draw_characteristics(
    speed: Speed,
    starts: ArrayLike,
    t_end: float,
    *,
    ax: Axes | None = None,
    xlim: Limits | None = None,
    highlight: Limits | None = None,
    colour: str = BLUE,
) -> Axes:
    """The curves x' = a from the points `starts` at t = 0; `speed` is a number, a(x) or a(t, x).

    `highlight` shades the band that an interval of the initial line sweeps out.
    """
    times = np.linspace(0, t_end, 81)
    paths = trace_characteristics(speed, starts, times)
    axes = axes_or_new(ax)
    axes.plot(paths.T, times, color=colour, linewidth=1.1)
    if highlight is not None:
        edges = trace_characteristics(speed, highlight, times)
        axes.fill_betweenx(times, edges[0], edges[1], color=ORANGE, alpha=0.2, linewidth=0)
        axes.plot(edges.T, times, color=ORANGE)
    axes.set(xlabel="$x$", ylabel="$t$", xlim=xlim, ylim=(0, t_end))
    return axes


def _stencil(scheme: Any, mu: float, *, whole_step: bool = False) -> tuple[str, list[list[int]]]:
    """The name, and the offsets on each time level from the new one back."""
    if isinstance(scheme, list | tuple | range):
        return "", [[0], sorted(scheme)]
    found = get_scheme(scheme)
    if isinstance(found, Implicit | TwoStep):
        return found.name, [list(offsets) for offsets in found.levels(mu).used()]
    offsets = stage = found.offsets(mu)
    for _ in range(found.stages - 1 if whole_step else 0):
        offsets = tuple({j + k for j in offsets for k in (*stage, 0)})
    return found.name, [[0], sorted(offsets)]


def _index(letter: str, offset: int) -> str:
    return f"${letter}{{{'+' if offset > 0 else '-'}}}{abs(offset)}$" if offset else f"${letter}$"


def _lattice(axes: Axes, columns: range, levels: range) -> None:
    x, t = np.meshgrid(columns, levels)
    axes.plot(x.ravel(), t.ravel(), "o", color=GREY, markersize=3)
    axes.grid(True)
    axes.spines[:].set_visible(False)
    axes.tick_params(length=0)
