"""A semi-Lagrangian sweep: trace the characteristics back, and interpolate at their feet.

Arrays are [point, line], and distances are in cells.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ...pointwise import OFFSETS, REACH, Array, Value
from ...problem.grid import MAX_POINTS
from ...schemes.semi_lagrangian import SemiLagrangian
from ..ghosts import reflect
from .linear import LinearSweep
from .sweep import Signals

CELLS_IN_A_PART = 4


def trace_back(mu: Callable[[Array], Array], x: Array, parts: int) -> Array:
    """How far upstream of x the feet lie, by the midpoint rule."""
    shift = np.zeros_like(x)
    for _ in range(parts):
        halfway = x - shift - mu(x - shift) / (2 * parts)
        shift = shift + mu(halfway) / parts
    return shift


class Feet(NamedTuple):
    """Where the characteristics of a sweep with these Courant numbers start."""

    mu: Value
    shift: Array
    ghosts: int  # that a line with ends needs
    terms: list[tuple[Value, Array]]  # the interpolation: places in the flattened line, weights
    laps: Value  # round a periodic line, weighted as in the interpolation


class SemiLagrangianSweep(LinearSweep):
    """In the conservative form the feet are those of the faces, and the mass is interpolated."""

    compiles = False
    scheme: SemiLagrangian

    def __init__(self, *setting: Any) -> None:
        super().__init__(*setting)
        self.lead = 0.0  # the midpoint rule itself goes back along the characteristic
        self._feet: dict[int, Feet] = {}

    def follow_data(self, signals: Signals, dt: float, courant: float) -> list[float]:
        self.inflow.samples_in_a_step = max(courant, 1)  # one for each cell that enters
        return super().follow_data(signals, dt, courant)

    def __call__(self, axis: int, t: float, dt: float) -> None:
        mu = self.courants(axis, t + dt / 2, dt)
        inside = self.field.lines[axis][REACH:-REACH]
        feet = self._feet.get(axis)
        if feet is None or not (feet.mu is mu or np.array_equal(feet.mu, mu)):
            feet = self._feet[axis] = self._find_feet(axis, mu, inside)
        periodic = self.axes[axis].periodic
        line = inside if periodic else self._extended(axis, feet.ghosts, t, dt, mu)
        line = line.reshape(len(line), -1)
        on_faces = len(feet.shift) > len(inside)
        if on_faces:
            line = np.concatenate([0 * line[:1], line.cumsum(axis=0)])
        flat = line.ravel()
        found: Value = sum(c * flat[places] for places, c in feet.terms)
        if on_faces:
            found = np.diff(found + feet.laps * line[-1], axis=0)
        inside[...] = found.reshape(inside.shape)

    def _find_feet(self, axis: int, mu: Value, inside: Array) -> Feet:
        count, periodic = len(inside), self.axes[axis].periodic
        varies, width = np.ndim(mu) == inside.ndim, inside.size // len(inside)
        shift = np.reshape(mu, (len(mu) if varies else 1, -1))
        on_faces, x = len(shift) > count, np.arange(max(count, len(shift)))[:, None]
        if varies:
            courants = shift[:count] if periodic else shift
            # Parts of a few cells keep second order at any fixed Courant number, and with
            # Δt |a_x| below 1/2 in each, no two characteristics cross.
            steepest = abs(np.diff(shift, axis=0)).max()
            parts = max(1, math.ceil(max(abs(shift).max() / CELLS_IN_A_PART, 2 * steepest) - 1e-9))
            shift = trace_back(_between(courants, periodic, on_faces), x + 0 * shift, parts)
            if periodic and on_faces:
                shift[-1] = shift[0]
        whole = np.trunc(shift).astype(int)
        starts = x - whole
        ghosts = 0 if periodic else REACH + max(0, -starts.min(), starts.max() - x.max())
        if ghosts * width > MAX_POINTS:
            raise ValueError(f"A step across {ghosts:.3g} cells is too long. Take a shorter one.")
        terms, laps = [], 0.0
        for k, unit in zip(OFFSETS, np.eye(len(OFFSETS)), strict=True):
            c = self.scheme.stencil.update(
                tuple(np.full(shift.shape, u) for u in unit), shift - whole
            )
            if c.any():
                lap, places = np.divmod(starts + k, count) if periodic else (0, starts + k + ghosts)
                terms.append((places * width + np.arange(width), c))
                laps = laps + c * lap * on_faces
        return Feet(mu, shift, ghosts, terms, laps)

    def _extended(self, axis: int, ghosts: int, t: float, dt: float, mu: Value) -> Array:
        """The line with so many ghosts at each end."""
        inside, ends = self.field.lines[axis][REACH:-REACH], self.ends[axis]
        line = np.pad(inside, [(ghosts, ghosts)] + [(0, 0)] * (inside.ndim - 1), "edge")
        for end in ends:
            if end.mirror is None:
                self.fill_open_end(end, line[:: end.inwards], t, dt, mu, ghosts)
        for _ in range(1 + ghosts // max(len(inside) - 1, 1)):  # images of images
            for end in ends:
                if end.mirror is not None:
                    reflect(line[:: end.inwards], end.mirror, end.axis.nodes, ghosts)
        return line


def _between(values: Array, periodic: bool, keep_slope: bool) -> Callable[[Array], Array]:
    """Linear interpolation along each line."""
    count, lines = len(values), np.arange(values.shape[1])
    closed = np.concatenate([values, values[:1] if periodic else values[-1:]])

    def at(x: Array) -> Array:
        x = x % count if periodic else x if keep_slope else x.clip(0, count - 1)
        cell = np.floor(x).clip(0, max(0, count - 2 + periodic)).astype(int)
        left = closed[cell, lines]
        return left + (x - cell) * (closed[cell + 1, lines] - left)

    return at
