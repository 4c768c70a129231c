"""Sweby's diagram: flux limiters against the region in which a scheme is TVD."""

from numbers import Real
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes

from transportlib.inputs import checks
from transportlib.inputs.parameters import takes
from transportlib.pointwise import Array
from transportlib.schemes.limiters import LIMITERS, Limiter, minmod, superbee

from .labels import with_labels
from .palette import GREY
from .style import axes_or_new, legend

# Three linear schemes are flux-limited schemes too, with limiters that do not limit.
NAMED: dict[str, Limiter] = {
    **LIMITERS,
    "upwind": lambda r: 0.0,
    "lax-wendroff": lambda r: 1.0,
    "beam-warming": lambda r: r,
}


def plot_sweby(*limiters: Any, r_max: float = 3.5, ax: Axes | None = None) -> Axes:
    """Each limiter φ(r) over the TVD region, whose second-order part is shaded more deeply.

    A limiter is a name or your own function of one number; pass a dictionary to choose the labels.
    With your own `ax`, finish with `view.legend(fig)`.
    """
    r_max = checks.positive("r_max", r_max)
    r = np.union1d(np.linspace(-r_max / 5, r_max, 421), np.minimum([0, 0.5, 1, 2], r_max))
    pairs = with_labels(limiters, _name)
    curves = [(str(label), _values(str(label), limiter, r)) for label, limiter in pairs]

    axes = axes_or_new(ax, height=3.6)
    shade: dict[str, Any] = {"color": GREY, "linewidth": 0}
    axes.fill_between(r, np.clip(2 * r, 0, 2), alpha=0.14, label="TVD", **shade)
    axes.fill_between(r, minmod(r), superbee(r), alpha=0.3, label="TVD, second order", **shade)
    # Limiters often coincide in part, so the earlier ones are wider and show behind the later.
    widths = np.linspace(min(1.2 + 0.6 * len(curves), 3.6), 1.5, len(curves))
    for (label, phi), width in zip(curves, widths, strict=True):
        axes.plot(r, phi, label=label, linewidth=width)
    axes.plot(1, 1, "o", color=GREY, markerfacecolor="white", markersize=6)
    seen = np.concatenate([[0, 2.2], *(phi[np.isfinite(phi)] for _, phi in curves)]).clip(-1, 3)
    limits = (seen.min() - 0.1, seen.max() + 0.1)
    axes.set(xlabel="$r$", ylabel=r"$\varphi(r)$", xlim=(r[0], r_max), ylim=limits)
    if ax is None:
        legend(plt.gcf())
    return axes


def _name(limiter: Any) -> str:
    if isinstance(limiter, str):
        return limiter
    return str(getattr(limiter, "__name__", "<lambda>")).replace("<lambda>", "your limiter")


def _values(label: str, limiter: Any, ratios: Array) -> Array:
    """One ratio at a time, so that a limiter may use `if`, `min` and `max`."""
    if isinstance(limiter, str):
        limiter = NAMED[checks.choice("limiter", limiter, tuple(NAMED))]
    if not (callable(limiter) and takes(limiter, 1)):
        raise TypeError(f"A limiter is a name or a function phi(r), not {limiter!r:.60}.")
    with np.errstate(all="ignore"):
        values = [np.asarray(limiter(r))[()] for r in ratios]
    for r, value in zip(ratios, values, strict=True):
        if not isinstance(value, Real | np.bool_):
            raise TypeError(f"{label} must return a number, but at r = {r:g} gives {value!r:.60}.")
    return np.array(values, dtype=float)
