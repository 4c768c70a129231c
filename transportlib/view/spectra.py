"""What one step of a linear scheme does to each wave: its change of size, and its speed."""

from collections.abc import Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes

from transportlib import get_scheme
from transportlib.inputs import checks
from transportlib.pointwise import Array, Value
from transportlib.schemes.levels import TIMES, Levels

from .labels import with_labels
from .palette import EXACT
from .style import axes_or_new, legend

# Speeds are 0/0 at θ = 0, and often at θ = π, where a scheme may wipe the wave out.
ANGLES = np.linspace(1e-4, np.pi - 1e-4, 361)


def plot_dissipation(
    *schemes: Any,
    mu: float | Sequence[float] = 0.8,
    parasitic: bool = False,
    ax: Axes | None = None,
) -> Axes:
    """`|g(θ)|`, the factor by which one step changes the size of a wave, for each scheme and `mu`.

    A scheme is any linear one that `solve` takes; pass a dictionary to choose the labels. A
    two-step scheme shows its principal root, and the `parasitic` one if you ask for it or if it
    grows. With your own `ax`, finish with `view.legend(fig)`.
    """
    curves = [(label, np.abs(g)) for label, _, _, g in _cases(schemes, mu, parasitic)]
    axes = _draw(curves, r"$|g(\theta)|$", ax)
    axes.set_ylim(bottom=0)
    return axes


def plot_dispersion(
    *schemes: Any,
    mu: float | Sequence[float] = 0.8,
    group: bool = False,
    parasitic: bool = False,
    ax: Axes | None = None,
) -> Axes:
    """The speed of a wave's crests, or with `group` that of a packet, divided by the true speed.

    The other arguments are those of `plot_dissipation`. A parasitic root that starts at -1 changes
    its sign in each step, which does not count as movement.
    """
    curves = []
    for label, courant, levels, g in _cases(schemes, mu, parasitic):
        if courant == 0:
            raise ValueError("At mu = 0 nothing should move, so there is no speed to compare with.")
        slope = _phase_slope(levels, g)
        # A long semi-Lagrangian step shifts by many cells: unwrap only what remains.
        expected = int(np.median(levels.offsets)) * ANGLES
        turned = g * np.exp(-1j * expected)
        rest = np.unwrap(np.angle(turned if turned[0].real >= 0 else -turned))
        phase = expected + rest
        speed = -(slope if group else phase / ANGLES) / courant
        # Where g passes through zero, there is no wave left to have a speed.
        speed[(np.abs(np.gradient(rest)) > 1) | (np.abs(g) < 1e-7)] = np.nan
        curves.append((label, speed))
    axes = _draw(curves, f"{'group' if group else 'phase'} velocity / $a$", ax)
    low, high = axes.get_ylim()
    if high - low < 0.2:  # do not magnify the rounding errors of an exact speed
        axes.set_ylim(min(low, 0.9), max(high, 1.1))
    return axes


def _phase_slope(levels: Levels, g: Value) -> Array:
    """The derivative of the phase of g, from that of the amplification polynomial."""
    times = TIMES[: len(levels.weights), None]
    moments = levels._replace(weights=levels.weights * levels.offsets)
    with np.errstate(all="ignore"):
        powers = g**times
        in_space = (moments.polynomial(ANGLES) * powers).sum(axis=0)
        return -(in_space / (times * levels.polynomial(ANGLES) * powers).sum(axis=0)).real


def _cases(
    schemes: Sequence[Any], mu: Any, parasitic: bool
) -> list[tuple[str, float, Levels, Any]]:
    """The label, the Courant number, the weights and the root of each curve."""
    courants = [checks.number("mu", one) for one in (mu if np.ndim(mu) else [mu])]
    pairs = with_labels(schemes, lambda _: None)
    if not pairs or not courants:
        raise ValueError("Give at least one scheme and one Courant number mu.")
    cases = []
    for label, given in pairs:
        scheme = get_scheme(given)
        if not scheme.linear:
            raise ValueError(f"{scheme.name} is not linear in u, so it has no factor g to draw.")
        name = scheme.name if label is None else str(label)
        for courant in courants:
            levels = scheme.levels(courant)
            if not np.isfinite(levels.weights).all():
                raise ValueError(f"The weights of {name} are not finite at mu = {courant:g}.")
            parts = [name] * (len(pairs) > 1 or len(courants) == 1)
            parts += [rf"$\mu = {courant:g}$"] * (len(courants) > 1)
            principal, *others = levels.roots(ANGLES)
            cases.append((", ".join(parts), courant, levels, principal))
            for g in others:
                if parasitic or np.abs(g).max() > 1 + 1e-7:
                    cases.append((", ".join([*parts, "parasitic"]), courant, levels, g))
    return cases


def _draw(curves: Sequence[tuple[str, Array]], ylabel: str, ax: Axes | None) -> Axes:
    axes = axes_or_new(ax)
    for label, values in curves:
        axes.plot(ANGLES, values, label=label)
    axes.plot([0, np.pi], [1, 1], "--", color=EXACT, linewidth=1.2, label="exact")
    axes.set_xticks(np.linspace(0, np.pi, 5), ["0", "π/4", "π/2", "3π/4", "π"])
    axes.set(xlabel=r"$\theta$", ylabel=ylabel, xlim=(0, np.pi))
    if ax is None:
        legend(plt.gcf())
    return axes
