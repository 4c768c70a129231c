"""The plane of z = ζ Δt: where a method in time is stable, and where an operator in space lies."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes

from transportlib import MethodOfLines, Scheme, SemiLagrangian, Tableau, get_scheme
from transportlib.inputs import checks
from transportlib.pointwise import OFFSETS, Array, Value
from transportlib.schemes import ranges
from transportlib.schemes.levels import solve_polynomial
from transportlib.schemes.tableaux import TABLEAUX, get_tableau

from .labels import with_labels
from .palette import BLUE, COLOURS, GREY
from .style import axes_or_new, legend

ANGLES = np.linspace(-np.pi, np.pi, 721)
FAR = 150.0  # a boundary beyond this is taken to run off to infinity


class Region(NamedTuple):
    """`size(z)` is that of the largest root; `locus` holds the z at which a root has size 1."""

    name: str
    size: Callable[[Value], Array]
    locus: Value


def plot_stability_region(*methods: Any, ax: Axes | None = None) -> Axes:
    """The z = ζ Δt for which each method keeps the solution of y' = ζ y bounded.

    A method is a `time` of `MethodOfLines`, any tableau, or a scheme such as "leapfrog" or
    "crank-nicolson". Pass a dictionary to choose the labels. With your own `ax`, finish with
    `view.legend(fig)`.
    """
    pairs = [(label, _region(method)) for label, method in with_labels(methods, lambda _: None)]
    if not pairs:
        raise ValueError("Give at least one method.")
    axes = _frame(ax, [region.locus for _, region in pairs], [])
    for number, (label, region) in enumerate(pairs):
        colour = COLOURS[number % len(COLOURS)]
        _shade(axes, region, region.name if label is None else str(label), colour)
    if ax is None:
        legend(plt.gcf())
    return axes


def plot_spectrum(
    scheme: Any, mu: float | Sequence[float] = 0.8, *, ax: Axes | None = None
) -> Axes:
    """The eigenvalues ζ Δt of a scheme's operator in space, over the region of its method in time.

    The scheme is stable if they all lie inside; crosses mark those that do not. It is a linear
    `MethodOfLines`, or a scheme of that form, such as "upwind", "leapfrog" or "crank-nicolson".
    """
    found, region = get_scheme(scheme), _region(get_scheme(scheme))
    courants = [checks.number("mu", one) for one in np.ravel(np.array(mu, dtype=object))]
    if not courants:
        raise ValueError("Give at least one Courant number mu.")
    modes = np.exp(1j * np.outer(ANGLES, OFFSETS))
    spectra = [modes @ _operator(found, courant) for courant in courants]
    axes = _frame(ax, [region.locus], spectra)
    _shade(axes, region, "stability region", BLUE)
    # A short spectrum on the imaginary axis must not vanish under a long one.
    ranks = np.argsort(np.argsort(-np.abs(courants)))
    for number, (courant, z) in enumerate(zip(courants, spectra, strict=True)):
        look: Any = {"color": COLOURS[1 + number % (len(COLOURS) - 1)], "zorder": 3 + ranks[number]}
        axes.plot(z.real, z.imag, label=rf"spectrum, $\mu = {courant:g}$", **look)
        outside = z[::15][region.size(z[::15]) > 1 + 1e-7]
        axes.plot(outside.real, outside.imag, "x", markersize=5, **look)
    axes.set_title(found.name)
    if ax is None:
        legend(plt.gcf())
    return axes


def _region(method: Any) -> Region:
    if isinstance(method, MethodOfLines):
        method = method.tableau
    if isinstance(method, Tableau | tuple | list) or (
        isinstance(method, str) and method in TABLEAUX
    ):
        tableau = get_tableau(method)
        above, below = (np.poly(m)[::-1].real for m in (tableau.A - tableau.b, tableau.A))
        locus = np.concatenate([np.roots(above - g * below) for g in np.exp(1j * ANGLES[::4])])
        return Region(tableau.name, lambda z: abs(tableau.stability_function(z)), locus)
    try:
        scheme = get_scheme(method)
    except ValueError as error:
        raise ValueError(f"{error} Or name a method in time: {', '.join(TABLEAUX)}.") from None
    rho, sigma, _ = _separate(scheme, 0.37)

    def size(z: Value) -> Array:
        coefficients = [r - z * s + 0j for r, s in zip(rho, sigma, strict=True)]
        return abs(solve_polynomial(np.array(coefficients))).max(axis=0)

    with np.errstate(all="ignore"):
        locus = np.polyval(rho, np.exp(1j * ANGLES)) / np.polyval(sigma, np.exp(1j * ANGLES))
    return Region(scheme.name, size, locus)


def _operator(scheme: Scheme, mu: float) -> Array:
    if not isinstance(scheme, MethodOfLines):
        return _separate(scheme, mu)[2]
    if not scheme.linear:
        raise ValueError(f"{scheme.name} is not linear in u, so it has no spectrum to draw.")
    return ranges.weights(scheme.update, mu) - np.equal(OFFSETS, 0)


def _separate(scheme: Scheme, mu: float) -> tuple[Array, Array, Array]:
    """The ρ and σ of the multistep method ρ(g) = z σ(g), and the weights of the operator z."""
    if not isinstance(scheme, SemiLagrangian):
        rest, trial, here = (scheme.levels(m).weights for m in (0.0, 0.37, mu))
        rho, sigma = rest[:, 0], (trial - rest) @ OFFSETS / 0.37
        with np.errstate(all="ignore"):
            operator = (rest - here).sum(axis=0) / sigma.sum()
        shaped = np.allclose(rest - here, np.outer(sigma, operator)) and not rest[:, 1:].any()
        if shaped and np.allclose(scheme.levels(2 * mu).weights - rest, 2 * (here - rest)):
            return rho, sigma, operator
    raise ValueError(
        f"{scheme.name} is not an operator in space joined to a method in time, so it has no "
        "stability region. plot_dissipation shows whether it is stable."
    )


def _frame(ax: Axes | None, loci: list[Value], spectra: list[Value]) -> Axes:
    """Axes with equal scales that hold the bounded regions and the spectra."""
    points = np.concatenate([[-1.2 - 1.2j, 0.6 + 1.2j], *spectra])
    for locus in loci:
        if abs(locus).max() < FAR:
            points = np.append(points, locus)
    height = 1.12 * abs(points.imag).max()
    left, right = points.real.min() - 0.15 * height, points.real.max() + 0.15 * height
    spare = max(0, 1.5 * height - (right - left)) / 2
    axes = axes_or_new(ax, height=3.8)
    axes.set(xlim=(left - spare, right + spare), ylim=(-height, height), aspect=1)
    axes.set(xlabel=r"$\mathrm{Re}\, z$", ylabel=r"$\mathrm{Im}\, z$")
    axes.axhline(0, color=GREY, linewidth=0.8)
    axes.axvline(0, color=GREY, linewidth=0.8)
    return axes


def _shade(axes: Axes, region: Region, label: str, colour: str) -> None:
    x, y = (np.linspace(*limits, 240) for limits in (axes.get_xlim(), axes.get_ylim()))
    sizes = np.nan_to_num(region.size(x + 1j * y[:, None]), nan=9.0).clip(0, 9)
    if sizes.min() < 1 - 1e-9:
        axes.contourf(x, y, sizes, [0, 1], colors=[colour], alpha=0.14)
        axes.contour(x, y, sizes, [1], colors=[colour], linewidths=1.5)
        axes.plot([], [], color=colour, linewidth=1.5, label=label)
    else:  # it has no inside, like the segment of leapfrog
        edge = np.where(region.size(region.locus) <= 1 + 1e-7, region.locus, np.nan)
        look: Any = {"linewidth": 7, "alpha": 0.45, "solid_capstyle": "butt"}
        axes.plot(edge.real, edge.imag, color=colour, label=label, **look)
