"""Burgers' equation."""

from dataclasses import dataclass

from ..pointwise import Value
from .equation import Equation


@dataclass(frozen=True)
class Burgers(Equation):
    """u_t + (u²/2)_x = 0."""

    sonic_points, inflections = (0.0,), ()

    @staticmethod
    def flux(u: Value) -> Value:
        """u²/2."""
        return u * u / 2

    @staticmethod
    def speed(u: Value) -> Value:
        """u."""
        return u
