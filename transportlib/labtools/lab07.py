"""The experiments of Lab 07: Forecasting an explosion."""

from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np

import transportlib as tl
from transportlib import view
from transportlib.pointwise import Array
from transportlib.view.stored import StoredPlayer

from .experiment import Function, experiment
from .lab04 import SCHEMES
from .settings import count, counts, groups, label, number

LAB = "07-instability"
UNSTABLE = {"Lax-Wendroff": 1.05, "Lax-Friedrichs": 1.05, "FTCS": 0.5}
"""Three schemes, each with a Courant number at which it is unstable."""
WAVENUMBERS = {"0": 0.0, "π/2": np.pi / 2, "π": np.pi}


def _record(u: Array, scheme: Any, mu: float, steps: int) -> Array:
    """The values U[n, j] of a scheme on a periodic grid, for n = 0, ..., steps."""
    grid, times = tl.Grid(0, len(u), len(u)), np.arange(steps + 1)
    run = tl.solve(tl.Advection(mu), u, grid, t_end=steps, dt=1, scheme=scheme, save_at=times)
    return run.frames


@cache
def _sieve() -> tl.Scheme:
    """A pass keeps half of what Lax–Friedrichs smooths away in still water."""
    return tl.get_scheme(lambda u, mu: (u[0] - tl.stencils.lax_friedrichs(u, 0)) / 2)


def _motion(weights: Array, theta: float) -> tuple[float, float]:
    """Measured on three neighbouring modes, to the few digits that the table shows."""

    def scheme(u: Any, mu: float) -> Any:
        return sum(c * u[k] for k, c in enumerate(weights, -1))

    ((below, g, above),) = tl.analysis.roots(scheme, 1, theta + np.array([-1e-4, 0, 1e-4]))
    return abs(g), np.angle(below / above) / 2e-4


STAND_INS: dict[str, Function] = {
    "sawtooth_part": lambda u, passes: _record(u, _sieve(), 1, passes)[-1],
    "packet_motion": _motion,
}


@experiment(LAB, STAND_INS)
def hidden_growth(sawtooth_part: Function, /, passes: Any) -> Iterator[Any]:
    """Run Lax–Wendroff at mu = 1.05 from cos 4πx, and filter it with each number of passes."""
    x, steps = tl.Grid(0, 1, 200).x, np.arange(0, 211, 5)
    run = _record(np.cos(4 * np.pi * x), "lax-wendroff", 1.05, 210)[steps]
    sizes = {
        p: np.maximum([abs(sawtooth_part(u, p)).max() for u in run], 1e-18)
        for p in counts("passes", passes, 0, 20)
    }
    panel = view.Panel(view.Curve(x, run, times=steps * 1.05 / 200), ylim=(-2, 2))
    yield StoredPlayer("A smooth solution is overgrown by the sawtooth mode.", {"": [panel]}, at=1)
    fig, ax = view.figure()
    for k, (p, size) in enumerate(sizes.items()):
        ax.semilogy(steps, size, "-" if k < 6 else "--", label=f"{p} pass{'es' * (p != 1)}")
    ax.set(xlabel="step $n$", ylabel="largest filtered value", ylim=(1e-18, 100))
    ax.set_yticks(10.0 ** np.arange(-18, 1, 3))
    ax.grid(True)
    view.legend(fig)
    yield fig


@experiment(LAB, STAND_INS)
def forecast(sawtooth_part: Function, fit_growth: Function, /, runs: Any) -> Iterator[Any]:
    """For each (noise, cells, mu), follow the sawtooth mode through 600 steps of Lax–Wendroff."""
    curves = {}
    for noise, cells, mu in groups("runs", runs, "noise", "cells", "mu"):
        noise, cells = number("noise", noise, 0, 1e-3), count("cells", cells, 50, 1600)
        mu = number("mu", mu, 0.1, 1.3)
        data = np.cos(4 * np.pi * tl.Grid(0, 1, cells).x)
        data += noise * np.random.default_rng(7).uniform(-1, 1, cells)
        run = _record(data, "lax-wendroff", mu, 600)
        sizes = np.array([abs(sawtooth_part(u, 6)).max() for u in run])
        if n := np.argmax(sizes > 1):
            seed, factor = fit_growth(sizes, 1e-8, 1e-2)
            fate = f"size 1 at step {n}, t = {n * mu / cells:.2f}; "
            fate += f"seed {seed:.0e}, factor {factor:.3f}"
        else:
            fate = f"still below size 1 at step 600, t = {600 * mu / cells:.2f}"
        curves[f"noise {noise:g}, {cells} cells, μ = {label(mu)}:\n{fate}"] = sizes
    fig, ax = view.figure(height=2.6 + 0.42 * len(curves))
    for name, sizes in curves.items():
        ax.semilogy(sizes.clip(1e-20, 1e6), label=name)
    ax.axhline(1, color=view.GREY, linestyle=":")
    ax.set(xlabel="step $n$", ylabel="size of the sawtooth mode", ylim=(1e-18, 1e3))
    view.legend(fig, columns=1)
    yield fig


@experiment(LAB, STAND_INS)
def packets(packet_motion: Function, /) -> Iterator[Any]:
    """Follow a wave packet of each wavenumber through 60 steps of each unstable scheme."""
    j, n = np.arange(-120, 150), np.arange(0, 61, 3)[:, None]
    scenes, rows = {}, []
    for scheme, mu in UNSTABLE.items():
        for name, theta in WAVENUMBERS.items():
            c, times = SCHEMES[scheme](mu), n[:, 0] * mu
            growth, drift = packet_motion(c, theta)
            envelope = np.exp(-(((j - drift * n) / 20) ** 2))
            run = _record(envelope[0] * np.cos(theta * j), scheme.lower(), mu, 60)[::3]
            panel = view.Panel(
                view.Curve(j, run / growth**n, "computed", times=times, style="thin"),
                view.Curve(j, envelope, "your forecast", times=times, style="dashed"),
                xlabel="cell j",
                ylabel="U / growthⁿ",
                xlim=(-80, 120),
                ylim=(-1.3, 1.3),
            )
            scenes[f"{scheme}, θ = {name}"] = [panel]
            rows.append([scheme, label(mu), name, growth, round(drift, 9) + 0])
    description = "A wave packet, divided by its forecast growth, inside its forecast envelope."
    yield StoredPlayer(description, scenes, "packet")
    yield view.table(rows, ["scheme", "μ", "θ", "growth", "drift"], formats=".3f")


def river(pool: int, refinement: int = 1) -> Array:
    """The Courant numbers along two rapids, with a pool of that many cells between them."""
    lengths = refinement * np.array([10, 20, pool, 30, 40])
    return np.repeat([0.75, 1.25, 0.75, 1.25, 0.75], lengths)


def _digits_lost(mu: Array, steps: int) -> Array:
    """The logarithm of the largest modulus in each cell, under upwind with noise of size 1."""
    u, largest = np.zeros(len(mu) + 1), np.zeros(len(mu))
    for noise in np.random.default_rng(13).uniform(-1, 1, (steps, len(mu))):
        u[1:] += noise - mu * (u[1:] - u[:-1])
        largest = np.maximum(largest, abs(u[1:]))
    return np.log10(largest)


@experiment(LAB)
def rapids(worst_gain: Function, /, pools: Any) -> Iterator[Any]:
    """Measure the growth of noise along the river, for each length of the pool."""
    scenes, rows = {}, []
    for pool in counts("pools", pools, 0, 100):
        mu = river(pool)
        j, worst, lost = np.arange(len(mu)), float(worst_gain(mu)), _digits_lost(mu, 800)
        panel = view.Panel(
            view.Curve(j, lost, "measured"),
            view.Curve(j[[0, -1]], [worst, worst], "your worst gain", style="dashed"),
            view.Curve(j, np.ma.array(0 * mu - 0.6, mask=mu < 1), "rapids", style="markers"),
            xlabel="cell j",
            ylabel="digits lost",
            ylim=(-1, 13),
        )
        scenes[str(pool)] = [panel]
        rows.append([pool, worst, lost.max(), lost[-1]])
    yield StoredPlayer("The size that noise reaches along a river.", scenes, "pool", slider=True)
    header = ["pool", "your worst gain", "measured", "in the last cell"]
    yield view.table(rows, header, formats=".1f", caption="Digits lost")


@experiment(LAB)
def refine(worst_gain: Function, /, factors: Any) -> Iterator[Any]:
    """Multiply the cells of the river with a pool of 10 by each factor."""
    rows = []
    for factor in counts("factors", factors, 1, 8):
        mu = river(10, factor)
        rows.append([factor, float(worst_gain(mu)), _digits_lost(mu, 800 * factor).max()])
    header = ["factor", "your worst gain", "measured"]
    yield view.table(rows, header, formats=".1f", caption="Digits lost")
