"""One solve of an implicit or two-step scheme: set up its equations, and their right-hand side."""

import math
from collections.abc import Callable, Iterable

import numpy as np

from ...pointwise import Array, Value
from ...problem.right_hand_side import RightHandSide
from ...schemes.levels import ANGLES, TIMES
from ...schemes.multilevel import Multilevel
from ..ghosts import End
from ..sweeps.linear import LinearSweep
from .matrices import Matrices
from .weights import centred_weights, in_flux_form, weights_at


class LinearStep:
    """A step along these axes. Its equations hold the rate and the source of `rhs`, if any."""

    def __init__(
        self,
        scheme: Multilevel,
        sweep: LinearSweep,
        axes: Iterable[int],
        rhs: RightHandSide | None = None,
    ) -> None:
        self.scheme, self.sweep, self.axes, self.rhs = scheme, sweep, list(axes), rhs
        oldest = TIMES[scheme.depth - 1]
        self.spread = np.zeros(scheme.depth)
        self.spread[[0, -1]] = np.array([scheme.centre - oldest, 1 - scheme.centre]) / (1 - oldest)
        self._known: list[Value] = []
        self._sizes_checked: set[tuple[bool, int]] = set()  # each sign and power of two of mu

    def __call__(
        self, t: float, dt: float, *older: Array, between: Callable[[Array], Array] | None = None
    ) -> None:
        """`between` acts on the values after the explicit part and before the implicit one."""
        sweep, values, centre = self.sweep, self.sweep.field.values, t + self.scheme.centre * dt
        mus = [sweep.courants(axis, centre, dt) for axis in self.axes]
        for axis, mu in zip(self.axes, mus, strict=True):
            for end in sweep.ends[axis]:
                end.taking = np.asarray(sweep.entering(end, mu)) > 0
        rate = self.rhs.rate(centre) if self.rhs else 0.0
        if not (self._known and all(map(_same, self._known, [dt, rate, *mus]))):
            self._known = [dt, rate, *mus]
            self._assemble(dt, mus, rate)

        matrices, levels = self.matrices, [values.flatten(), *(u.ravel() for u in older)]
        for end, nodes, held in matrices.held:  # the sweep or stage before has moved them
            levels[0][nodes[held]] = self._data(end, t, held)[held]
        right = self._forcing(t, dt, rate).ravel()
        for matrix, level in zip(self.old_matrices, levels, strict=True):
            right -= matrix @ level
        for number in range(1, self.scheme.depth):
            self._take_data(right, number, t, dt)
        if between:
            right = between(right.reshape(values.shape)).ravel()
        self._take_data(right, 0, t, dt)
        for end, nodes, held in matrices.held:
            right[nodes[held]] = self._data(end, t + dt, held)[held]
        values[...] = self.solve(right).reshape(values.shape)

    def _take_data(self, right: Array, level: int, t: float, dt: float) -> None:
        for end, rows, weights in self.matrices.data:
            if (c := weights[level]).any():
                right[rows] -= c * self._data(end, t + TIMES[level] * dt, c)

    def _data(self, end: End, t: float, like: Value) -> Array:
        inflow, is_split = self.sweep.inflow, len(self.axes) < len(self.sweep.axes)
        return np.broadcast_to((inflow.later if is_split else inflow.now)(end, t), like.shape)

    def _forcing(self, t: float, dt: float, rate: Value) -> Array:
        """Δt times the source at the centre of the equation."""
        values, centre = self.sweep.field.values, self.scheme.centre
        forcing = np.zeros(values.shape)
        if self.rhs is None:
            return forcing
        for time, weight in (t, 1 - centre), (t + dt, centre):
            if weight:
                forcing += weight * dt * self.rhs.source(time, values)
        if self.offset is not None and values.shape[-1] > 1:
            moved, offset = np.atleast_2d(forcing + dt * rate * values).T, self.offset
            if len(offset) > len(moved):  # the conservative form, whose offsets are on the faces
                change = np.gradient((offset[1:] + offset[:-1]) / 2 * moved, axis=0)
            else:
                change = offset * np.gradient(moved, axis=0)
            forcing += change.T.reshape(values.shape)
        return forcing

    def _assemble(self, dt: float, mus: list[Value], rate: Value) -> None:
        scheme, values, axes = self.scheme, self.sweep.field.values, self.sweep.axes
        numbers = np.arange(values.size).reshape(values.shape)
        self.matrices = Matrices(values.size, self.spread, scheme.order > 1)
        for axis, mu in zip(self.axes, mus, strict=True):
            lines = np.moveaxis(numbers, axis - len(axes), 0).reshape(axes[axis].size, -1)
            courants = np.reshape(mu, (len(mu) if self.sweep.varies(mu) else 1, -1))
            on_faces, periodic = len(courants) > len(lines), axes[axis].periodic
            weights, self.offset = centred_weights(scheme, courants, on_faces and periodic)
            if on_faces:
                weights = in_flux_form(scheme, weights)
            if axis != self.axes[0]:  # the difference in time counts once
                weights[0] = weights[0] - weights_at(scheme, np.zeros((1, 1)))[0]
            if scheme.implicit and not periodic:
                self._check_winding(courants)
            shape = (scheme.depth, *lines.shape)
            weights = {k: np.broadcast_to(c, shape) for k, c in weights.items()}
            self.matrices.add_axis(lines, weights, self.sweep.ends[axis])
        if self.rhs and self.rhs.problem.rate:
            growth = dt * np.broadcast_to(rate, values.shape)
            self.matrices.add(numbers, numbers, np.multiply.outer(-self.spread, growth))
        try:
            self.solve, self.old_matrices = self.matrices.finish()
        except RuntimeError:
            raise ValueError(
                f"The equations of {scheme.name} are singular for a step of {dt:.6g} on this "
                "grid, with these boundaries and this rate. Take another step."
            ) from None

    def _check_winding(self, courants: Array) -> None:
        for mu in {float(courants.min()), float(courants.max())}:
            if (size := (mu > 0, math.frexp(mu)[1])) in self._sizes_checked:
                continue
            self._sizes_checked.add(size)
            turns = np.unwrap(np.angle(self.scheme.levels(mu).polynomial()[0]))
            if abs(turns[-1] - turns[0]) > 0.75 * ANGLES[-1]:
                raise ValueError(
                    f"At mu = {mu:g}, {self.scheme.name} cannot be solved between two ends: its "
                    "equation at j decides a neighbour of new[0]. Shift its offsets by one, "
                    "towards the wind, or take periodic boundaries."
                )


def _same(a: Value, b: Value) -> bool:
    return a is b or np.array_equal(a, b)
