"""Runge-Kutta methods: a whole step from forward Euler steps of the scheme's formula."""

from ..pointwise import Array
from ..schemes.tableaux import Tableau
from .field import Field, Step


def ssp_rk3(field: Field, euler: Step, t: float, dt: float) -> None:
    """Three Euler steps, the last two averaged with the start."""
    start = field.values.copy()
    euler(t, dt)
    for stage_time, weight in (t + dt, 1 / 4), (t + dt / 2, 2 / 3):
        euler(stage_time, dt)
        field.values[...] = start + weight * (field.values - start)


def runge_kutta(
    tableau: Tableau, field: Field, euler: Step, t: float, dt: float
) -> None:  # fmt: skip
    """Any explicit method. An Euler step adds dt times the slope k."""
    start = field.values.copy()
    slopes: list[Array] = []

    def combined(weights: Array) -> Array:
        terms = zip(weights, slopes, strict=False)
        return start + sum(w * k for w, k in terms if w)

    for row, c in zip(tableau.A, tableau.c, strict=True):
        field.values[...] = stage = combined(row)
        euler(t + c * dt, dt)
        slopes.append(field.values - stage)
    field.values[...] = combined(tableau.b)
