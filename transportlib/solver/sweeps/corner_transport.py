"""Corner transport upwind: a step in the plane that moves along both axes at once."""

from typing import Any

import numpy as np

from ...pointwise import REACH, Array, Formula, Value
from ...schemes import stencils
from ...schemes.scheme import Scheme
from ..ghosts import wrap_round
from .linear import LinearSweep

GAUSS_POINTS = 5


class CornerTransport(LinearSweep):
    """Its speeds lie on the faces, in either form of the equation."""

    compiles, unsplit = False, True

    def __init__(self, *setting: Any) -> None:
        super().__init__(*setting)
        self.midway, self.lead, self.on_faces = self.lead, 0.0, True

    def check_scheme(self) -> None:
        scheme = self.scheme
        is_known = scheme.limiter or scheme.update in (stencils.upwind, stencils.lax_wendroff)
        if not (type(scheme) is Scheme and is_known):
            raise ValueError(
                'splitting="unsplit" is corner transport upwind, with or without corrections. It '
                f'takes "upwind", "lax-wendroff" or a limiter, not {scheme.name}. Take one of '
                "those, or leave splitting= out."
            )

    def sample_speed(self, index: int, t: float) -> Value:
        """In the conservative form, the mean over the face: then a flow that has no divergence
        brings into each cell just as much as it takes out."""
        middles, across = self.positions[index], self.axes[1 - index]
        if not (self.conservative and middles):
            return super().sample_speed(index, t)
        mean = 0.0
        for node, weight in zip(*np.polynomial.legendre.leggauss(GAUSS_POINTS), strict=True):
            places = across.wrap(middles[1 - index] + node * across.grid.dx / 2)
            self.positions[index] = [*middles]
            self.positions[index][1 - index] = places.clip(across.grid.left, across.grid.right)
            mean = mean + weight / 2 * super().sample_speed(index, t)
        self.positions[index] = middles
        return mean

    def step(self, t: float, dt: float) -> None:
        """Advance along both axes."""
        shape, conservative = self.field.values.shape, self.conservative
        self.inflow.clocks[:] = t, t
        given = [self.courants(axis, t + self.midway * dt, dt) for axis in (0, 1)]
        mus = [np.broadcast_to(given[k], (shape[k] + 1, shape[1 - k])) for k in (0, 1)]
        divergence = np.diff(mus[0], axis=0) + np.diff(mus[1], axis=0).T
        for axis, mu in enumerate(mus):
            self.fill_ghosts(axis, t, dt, mu)
        self._fill_corners()

        modes: list[Any] = ["wrap" if axis.periodic else "edge" for axis in self.axes]
        wide = [np.pad(mus[k], [(0, 0), (1, 1)], modes[1 - k]) for k in (0, 1)]
        padded, flux = self.field.padded, self.scheme.flux
        assert flux is not None
        x, y = Waves(flux, padded, wide[0]), Waves(flux, padded.T, wide[1])
        # Half a step on, the values on the faces have been thinned out in the conservative form.
        thinned: Value = 0.0
        if conservative:
            around = np.pad(
                np.pad(divergence, [(1, 1), (0, 0)], modes[0]), [(0, 0), (1, 1)], modes[1]
            )
            thinned = around * padded[REACH - 1 : 1 - REACH, REACH - 1 : 1 - REACH]
        thinned = np.broadcast_to(thinned, (shape[0] + 2, shape[1] + 2))
        f = corner_transport(x.flux[:, 1:-1], mus[0], y.change.T + thinned[:, 1:-1])
        g = corner_transport(y.flux[:, 1:-1], mus[1], x.change.T + thinned[1:-1].T)
        change = np.diff(f, axis=0) + np.diff(g, axis=0).T
        if not conservative:  # a · ∇u = ∇ · (a u) - u ∇ · a
            halfway = self.field.values - (x.upwind[:, 1:-1] + y.upwind[:, 1:-1].T) / 2
            change -= divergence * halfway
        self.field.values -= change

    def _fill_corners(self) -> None:
        padded, axes = self.field.padded, self.axes
        for index, axis in enumerate(axes):
            if axis.periodic:
                wrap_round(padded.T if index else padded)
        if not any(axis.periodic for axis in axes):
            # The plane through the neighbours, as far as it makes no new extreme.
            strips = self.field.lines
            low, high = min(s.min() for s in strips), max(s.max() for s in strips)
            for u in padded, padded[::-1], padded[:, ::-1], padded[::-1, ::-1]:
                plane = u[:REACH, REACH, None] + u[REACH, :REACH] - u[REACH, REACH]
                u[:REACH, :REACH] = plane.clip(low, high)


class Waves:
    """What a sweep along the first axis would do, on the lines of the grid and one more each side.

    `change` is what each cell hands on sideways: the upwind difference, and twice the corrections.
    """

    def __init__(self, flux: Formula, padded: Array, mu: Array) -> None:
        lines, count = padded[:, REACH - 1 : 1 - REACH], len(mu)
        u = tuple(lines[REACH - 1 + k :][:count] for k in (0, 1, 2, 3, -2, -1))
        jump, self.flux = u[1] - u[0], flux(u, mu)
        correction = self.flux - mu * np.where(mu >= 0, u[0], u[1])
        self.upwind = (np.maximum(mu, 0) * jump)[:-1] + (np.minimum(mu, 0) * jump)[1:]
        self.change = self.upwind + 2 * np.diff(correction, axis=0)


def corner_transport(flux: Array, mu: Array, sideways: Array) -> Array:
    """The flux on each face, less half of what its upwind cell loses
    `sideways`, along the other axis, in this step."""
    upwind = np.where(mu >= 0, sideways[:-1], sideways[1:])
    return flux - mu / 2 * upwind
