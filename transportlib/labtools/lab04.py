"""The experiments of Lab 04: Stability."""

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
from .settings import count, groups, label, named, number, numbers

LAB = "04-stability"
SCHEMES: dict[str, Function] = {
    "upwind": lambda mu: np.array([mu, 1 - mu, 0]),
    "FTCS": lambda mu: np.array([mu / 2, 1, -mu / 2]),
    "Lax-Friedrichs": lambda mu: np.array([(1 + mu) / 2, 0, (1 - mu) / 2]),
    "Lax-Wendroff": lambda mu: np.array([mu * (1 + mu) / 2, 1 - mu**2, -mu * (1 - mu) / 2]),
    "Beam-Warming": lambda mu: np.array(
        [-mu * (1 - mu) / 2, mu * (2 - mu), (1 - mu) * (2 - mu) / 2, 0, 0]
    ),
}
"""For each scheme, its weights from left to right, as a function of the Courant number."""


def _scheme(weights: Function) -> tl.Scheme:
    """The library's scheme for weights that are a function of the Courant number."""
    reach = len(weights(0.0)) // 2
    return tl.get_scheme(
        lambda u, mu: np.dot(weights(mu), [u[k] for k in range(-reach, reach + 1)])
    )


@lru_cache(maxsize=16)
def _fixed_scheme(*c: float) -> tl.Scheme:
    return _scheme(lambda mu: c)


def _library_steps(u: Array, c: Array, n: int = 1) -> Array:
    grid = tl.Grid(0, len(u), len(u))
    return tl.solve(tl.Advection(1), u, grid, t_end=n, dt=1, scheme=_fixed_scheme(*c)).u


def _library_gain(c: Array, n: int) -> float:
    grid = tl.Grid(0, n * len(c), n * len(c))
    return tl.norm(_library_steps(tl.box(0, 1)(grid.x), c, n), grid, "l1")


STAND_INS: dict[str, Function] = {
    "stencil_step": _library_steps,
    "amplification": lambda c, theta: _fixed_scheme(*c).levels(1).roots(theta)[0],
    "stability_limit": lambda weights: (_scheme(weights).stable or (0, 0))[1],
    "max_norm_gain": _library_gain,
}


@experiment(LAB, STAND_INS)
def modes(stencil_step: Function, amplification: Function, /, runs: Any) -> Iterator[Any]:
    """For each (scheme, mu), draw |g| and carry a box once round a circle of 40 cells."""
    theta, x, box = np.linspace(0, np.pi, 181), tl.Grid(0, 1, cells=40).x, tl.box(0.1, 0.4)

    def scene(scheme: str, mu: float) -> list[view.Panel]:
        c = named(scheme, SCHEMES)(mu)
        times = np.arange(round(40 / mu) + 1) * mu / 40
        u = frames(lambda u, _: stencil_step(u, c), box(x), times)
        modulus = abs(amplification(c, theta))
        return [
            view.Panel(
                view.Curve(theta / np.pi, modulus, colour=view.ORANGE),
                view.Curve([0, 1], [1, 1], style="dotted", colour=view.GREY),
                xlabel="θ / π",
                ylabel="|g|",
                ylim=(0, max(1.4, 1.1 * modulus.max())),
            ),
            view.Panel(
                view.Curve(x, u, "computed", times=times, style="line+markers"),
                view.Curve(
                    tl.Grid(0, 1, 400).x, lambda t, y: box((y - t) % 1), "exact", times=times
                ),
                ylim=(-3, 4),
            ),
        ]

    chosen = [(s, number("mu", mu, 0.1, 3)) for s, mu in groups("runs", runs, "scheme", "mu")]
    scenes = {f"{scheme}, μ = {label(mu)}": scene(scheme, mu) for scheme, mu in chosen}
    description = "The modulus of g, and a box moved by the same scheme."
    yield StoredPlayer(description, scenes, "run", at=0.2)


@experiment(LAB, STAND_INS)
def breakdown(stencil_step: Function, /, runs: Any) -> Iterator[Any]:
    """For each (scheme, mu, cells), follow the error of sin 2πx through 300 steps."""
    steps, curves = np.arange(301), {}
    for scheme, mu, cells in groups("runs", runs, "scheme", "mu", "cells"):
        mu, cells = number("mu", mu, 0.01, 3), count("cells", cells, 10, 3200)
        c, x = named(scheme, SCHEMES)(mu), tl.Grid(0, 1, cells).x
        times = steps * mu / cells
        u = frames(lambda u, _, c=c: stencil_step(u, c), np.sin(2 * np.pi * x), times)  # type: ignore[misc]
        errors = abs(u - np.sin(2 * np.pi * (x - times[:, None]))).max(axis=1)
        n = np.argmax(errors > 1)
        fate = f"passes 1 at step {n}, t = {times[n]:.2f}" if n else "stays below 1"
        curves[f"{scheme}, μ = {label(mu)}, {cells} cells: {fate}"] = errors
    fig, ax = view.figure(height=2.8 + 0.22 * len(curves))
    for name, errors in curves.items():
        ax.semilogy(steps[1:], errors[1:].clip(max=1e9), label=name)
    ax.axhline(1, color=view.GREY, linestyle=":")
    ax.set(xlabel="step $n$", ylabel="largest error", ylim=(1e-6, 1e6))
    view.legend(fig, columns=1)
    yield fig


@experiment(LAB, STAND_INS)
def limits(stability_limit: Function, /, q: Any) -> Iterator[Any]:
    """The stability limits of the five schemes, and of FTCS with each numerical viscosity q."""
    candidates = dict(SCHEMES)
    for value in numbers("q", q, 0, 1):
        added = value / 2 * np.array([1, -2, 1])
        candidates[f"FTCS with q = {label(value)}"] = lambda mu, c=added: SCHEMES["FTCS"](mu) + c
    rows = [(name, float(stability_limit(weights))) for name, weights in candidates.items()]
    yield view.table(rows, ["scheme", "stable up to μ ="], formats=".2f")


@experiment(LAB, STAND_INS)
def gains(max_norm_gain: Function, /, mu: Any) -> Iterator[Any]:
    """The gain in the maximum norm after 1 to 256 steps, at each Courant number."""
    steps = [1, 4, 16, 64, 256]
    rows = [
        [label(value), name, *(float(max_norm_gain(weights(value), n)) for n in steps)]
        for value in numbers("mu", mu, 0, 1)
        for name, weights in SCHEMES.items()
        if name != "FTCS"
    ]
    header = ["μ", "scheme", *(f"n = {n}" for n in steps)]
    yield view.table(rows, header, formats=".3f", caption="The gain after n steps")
