"""From a name, or from a function of your own, to a scheme."""

from functools import cache
from typing import Any

from ..inputs import checks
from ..inputs.parameters import name_of
from . import one_step, riemann
from .multilevel import Implicit, TwoStep
from .scheme import Scheme
from .semi_lagrangian import SemiLagrangian
from .stencils import IMPLICIT, TWO_STEP
from .tableaux import TABLEAUX, Tableau

SCHEMES: tuple[str, ...] = (*one_step.NAMES[:-1], *TWO_STEP, *IMPLICIT, "semi-lagrangian")
SCHEMES += one_step.NAMES[-1:]


def get_scheme(scheme: Any) -> Scheme:
    """The scheme of that name, or that of a stencil `update(u, mu)` or a limiter `phi(r)`.

    >>> get_scheme(lambda u, mu: u[0] - mu * (u[0] - u[-2]) / 2)
    Scheme(name='your scheme', order=1, stable=(0.0, 2.0), linear=True, runge_kutta=False)
    """
    if isinstance(scheme, Scheme):
        return scheme
    if isinstance(scheme, str) and scheme in SCHEMES:
        return _named(scheme)
    _refuse_parts(scheme)
    if isinstance(scheme, str):
        checks.choice("scheme", scheme, SCHEMES)
    for name, function in {**TWO_STEP, **IMPLICIT}.items():
        if scheme is function:
            return _named(name)
    if found := one_step.one_step_scheme(scheme):
        return found
    raise TypeError(
        "scheme must be a name, a stencil update(u, mu) or a limiter phi(r), "
        f"not {scheme!r:.60}. For more time levels, wrap it in TwoStep or Implicit."
    )


@cache
def _named(name: str) -> Scheme:
    if name in TWO_STEP:
        return TwoStep(TWO_STEP[name], name=name)
    if name in IMPLICIT:
        return Implicit(IMPLICIT[name], name=name)
    return one_step.one_step_scheme(name) or SemiLagrangian(name=name)


def _refuse_parts(given: Any) -> None:
    """Say where a Riemann solver or a time integrator goes."""
    name = given.lower() if isinstance(given, str) else ""
    if name in riemann.SOLVERS or any(given is solver for solver in riemann.SOLVERS.values()):
        raise ValueError(
            f"{name or name_of(given)} is a Riemann solver, not a scheme. Pass it as riemann=, "
            'with scheme="godunov" or a limiter.'
        )
    if name in TABLEAUX or isinstance(given, Tableau):
        raise ValueError(
            f"{name or given.name} only steps in time. Join it to an operator in space, as in "
            'scheme=MethodOfLines("centred", "rk4").'
        )
