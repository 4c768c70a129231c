"""Call a reader's formula safely. It means what it returns for one window of plain numbers."""

from typing import Any

import numpy as np

from ..inputs.vectorised import Vectorised
from ..pointwise import OFFSETS, REACH, Array, Formula, Value, Window

TRIAL_COURANTS = (0.37, -0.59)  # nothing special happens at these


class ReachError(ValueError):
    """A stencil asks for a value that is not in its window."""


class GuardedWindow(tuple[Any, ...]):
    """In a plain window, u[4] would silently be u[-3]."""

    def __getitem__(self, k: Any) -> Any:
        if isinstance(k, slice) or abs(k) > REACH:
            raise ReachError(f"A stencil may use u[{-REACH}] to u[{REACH}] one by one, not u[{k}].")
        return super().__getitem__(k)


def trial_data() -> Array:
    """Sixty windows, one in each column: irregular, rising, and with equal neighbours."""
    data = np.sin(np.arange(1.0, 60 * len(OFFSETS) + 1) ** 2).reshape(len(OFFSETS), -1)
    data[:, 40:50] = np.roll(np.sort(data[:, 40:50], axis=0), -REACH, axis=0)
    data[:, 50:] = data[:, 50:].round()
    return data


def at_points(formula: Formula, window: Window, mu: Value) -> Array:
    """Apply a formula to one point after another."""
    points = np.broadcast(mu, *window)
    values = [formula(GuardedWindow(u), courant) for courant, *u in points]
    return np.array(values, dtype=float).reshape(points.shape)


class OwnStencil(Vectorised):
    def __call__(self, window: Window, mu: Value) -> Value:  # type: ignore[override]
        shape = getattr(window[0], "shape", ())
        return self.over(shape, window, mu) if shape else self.apply(window, mu)

    def apply(self, *arguments: Value) -> Any:
        return self.function(GuardedWindow(arguments[0]), arguments[1])


def own_stencil(formula: Formula) -> Formula:
    """A stencil for whole arrays. It is tried on rough data first: a run's may well be flat."""
    stencil, data = OwnStencil(formula, "The value of the stencil"), trial_data()
    for mu in *TRIAL_COURANTS, np.resize(TRIAL_COURANTS, data.shape[1]):
        stencil.calls = 0
        stencil.on_arrays(data.shape[1:], (tuple(data), mu))
    return stencil


def own_limiter(limiter: Any) -> Vectorised:
    """The same for a limiter."""
    found, ratios = Vectorised(limiter, "The value of the limiter"), 4 * trial_data()[0]
    found.on_arrays(ratios.shape, (ratios,))
    return found
