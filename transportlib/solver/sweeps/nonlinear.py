"""What the sweeps of one conservation law and of a system share."""

from typing import Any

import numpy as np

from ...inputs.vectorised import alike, scattered
from ...pointwise import REACH, Array, Value, minmod_of
from ...schemes import nonlinear
from ..ghosts import on_faces
from .sweep import Sweep


class NonlinearSweep(Sweep):
    """The law on each face has the mean coefficients of the two cells beside it."""

    def __init__(self, *setting: Any) -> None:
        super().__init__(*setting)
        axis, equation = self.axes[0], self.problem.equation
        self.dx, self.data = axis.grid.dx, list(self.problem.boundary_data.values())
        self.varying = bool(equation.coefficients)
        self.reaction = None
        values, mode = self.problem.coefficient_values(), "wrap" if axis.periodic else "edge"
        self.in_cells = equation.with_values(values)
        faces = {name: _between(cells, axis.periodic, mode) for name, cells in values.items()}
        self.on_all_faces = equation.with_values(faces)  # also those between the ghosts
        # One-step schemes of second order need the state on each face half a step on.
        is_central = self.scheme.law_flux in nonlinear.CENTRAL[1:]
        self.predicts = self.varying and (is_central or not self.scheme.first_order)
        self.predicts &= not self.scheme.runge_kutta

    def initial_fields(self) -> Array:
        u = self.problem.initial_values()
        _check_flux(self.problem.equation.with_values(self.problem.coefficient_values()), u)
        return u

    def __call__(self, axis: int, t: float, dt: float) -> None:
        shift = dt / 2 * self.drift(self.field.values) if self.predicts else None
        if shift is not None:
            self.field.values += shift
        self.advance(t, dt)
        if shift is not None:
            self.field.values -= shift

    def advance(self, t: float, dt: float) -> None:
        raise NotImplementedError

    def drift(self, u: Array) -> Array:
        """-f_x at fixed u: what the smooth part of the coefficients' change adds to u_t."""
        count = u.shape[-1]
        mode: Any = "wrap" if self.axes[0].periodic else "clip"
        behind, here, ahead = (
            self.in_cells.select(np.arange(count).take(np.arange(count) + k, mode=mode)).flux(u)
            for k in (-1, 0, 1)
        )
        slopes = minmod_of(here - behind, ahead - here)
        if mode == "clip" and count > 2:
            slopes[..., [0, -1]] = slopes[..., [1, -2]]
        return -slopes / self.dx

    def fastest_within(self, t: float, dt: float, courant: float) -> float:
        """The states that the source and the coefficients make must not be too fast either."""
        u, found = self.field.values, 0.0
        if self.varying and dt > 0:
            left, right = (self.on_all_faces.select(slice(k, k + u.shape[-1])) for k in (2, 3))
            change = (left.flux(u) - right.flux(u)) / self.dx
            share = 1.0  # a long trial step must not leave the physical states
            while (
                not (found := self.fastest_of(u + share * dt / 2 * change)) * share * dt <= courant
            ):
                if (share := share / 2) < 1e-6:
                    break
            found = found if share == 1 else courant / (share * dt)
        for elapsed, later in self.reaction.path(u, t, dt) if self.reaction else ():
            found = max(found, self.fastest_of(later, reached=True))
            if found * elapsed > courant:
                break
        return found if found < np.inf else 0.0

    def fastest_of(self, u: Array, reached: bool = False) -> float:
        """The largest speed of these states, which the true solution may have `reached`."""
        raise NotImplementedError


def _between(values: Array, periodic: bool, mode: Any) -> Array:
    faces = on_faces(values, periodic)
    if periodic:
        return np.pad(faces[:-1], (REACH - 1, REACH), mode)
    return np.pad(faces, REACH - 1, mode)


def _check_flux(law: Any, u: Array) -> None:
    """Refuse a flux that does not do on arrays what it does at one point."""
    picks = scattered(u.shape[-1], 5)
    remedy = (
        "Write it with arithmetic, NumPy's functions and transportlib's where, minimum and maximum."
        " List an attribute that is a function of x in `coefficients`."
    )
    try:
        together: Value = law.select(picks).flux(u[..., picks])
        apart = np.stack([law.select(k).flux(u[..., k][()]) for k in picks], axis=-1)
    except (TypeError, ValueError) as error:
        raise TypeError(f"The flux of {law} fails on arrays: {error}\n{remedy}") from error
    if np.shape(together) != apart.shape or apart.shape != u[..., picks].shape:
        raise TypeError(
            f"The flux of {law} must have one value for each component of u. A system needs the "
            "attribute `names`."
        )
    if not alike(together, apart, apart):
        raise TypeError(f"The flux of {law} gives other values on arrays than at points. {remedy}")
