"""The symbols of the analysis, and the weights of a scheme's time levels in terms of them."""

from collections import defaultdict
from typing import Any

import sympy

from ..pointwise import OFFSETS, Formula
from ..schemes.catalogue import get_scheme
from ..schemes.lines import MethodOfLines
from ..schemes.multilevel import Multilevel
from ..schemes.scheme import Scheme
from ..schemes.tableaux import Tableau
from ..schemes.windows import GuardedWindow

Expression = Any
Stencil = dict[int, Expression]

mu, theta, a = sympy.symbols("mu theta a", real=True)
dt, dx = sympy.symbols(r"\Delta{t} \Delta{x}", positive=True)
g, z = sympy.symbols("g z")


def linear_scheme(scheme: Any) -> Scheme:
    found = get_scheme(scheme)
    if not found.linear:
        raise ValueError(f"{found.name} is not linear in u, so it has no weights to analyse.")
    return found


def level_weights(scheme: Any, sign: int) -> list[Stencil]:
    """The c_{l,k} of Σ c_{l,k} U_{j+k}^{n+1-l} = 0."""
    if sign not in (1, -1):
        raise ValueError(f"sign must be 1 or -1, not {sign!r}.")
    found = linear_scheme(scheme)
    if isinstance(found, Multilevel):
        return [_weights_of(part, sign) for part in found.parts]
    step = _weights_of(found.update, sign)
    if isinstance(found, MethodOfLines):
        step = _whole_step(step, found.tableau)
    return [{0: sympy.Integer(1)}, {k: -c for k, c in step.items()}]


def stability_ratio(tableau: Tableau) -> Expression:
    """R(z) = det(I - z A + z 1 bᵀ) / det(I - z A)."""
    exact = sympy.Matrix([*tableau.A, tableau.b]).applyfunc(_as_fraction)
    matrix, weights = exact[:-1, :], exact[-1, :]
    above, below = (
        sum(c * z**k for k, c in enumerate(m.charpoly().all_coeffs()))
        for m in (matrix - sympy.ones(matrix.rows, 1) * weights, matrix)
    )
    return _tidied(above) / _tidied(below)


def _as_fraction(number: Expression) -> Expression:
    return sympy.nsimplify(number, rational=True)


def _tidied(polynomial: Expression) -> Expression:
    """A tableau with square roots is given in decimals, whose rounding must not remain."""
    terms = sympy.Poly(polynomial, z).terms()
    near = [(c, c.limit_denominator(10**6), k) for (k,), c in terms]
    return sum((short if abs(short - c) < 1e-14 else c) * z**k for c, short, k in near)


def _weights_of(formula: Formula, sign: int) -> Stencil:
    size, values = sympy.Dummy(positive=True), sympy.symbols(f"U:{len(OFFSETS)}", real=True)
    try:
        update = sympy.sympify(formula(GuardedWindow(values), sign * size))
    except TypeError as error:
        raise TypeError(
            f"SymPy cannot follow this stencil ({error}). Write it with arithmetic, abs and "
            "transportlib's where, minimum and maximum."
        ) from error
    update = _as_fraction(update.subs(size, sign * mu))
    return _nonzero({k: update.diff(value) for k, value in zip(OFFSETS, values, strict=True)})


def _whole_step(stage: Stencil, tableau: Tableau) -> Stencil:
    """The stability function of the operator, by Horner's rule on stencils."""
    operator, step = stage | {0: stage.get(0, 0) - 1}, dict[int, Expression]()
    for coefficient in sympy.Poly(stability_ratio(tableau), z).all_coeffs():
        product = defaultdict(int, {0: coefficient})
        for k, c in step.items():
            for i, d in operator.items():
                product[k + i] += c * d
        step = _nonzero(product)
    return step


def _nonzero(stencil: Stencil) -> Stencil:
    expanded = {k: sympy.expand(stencil[k]) for k in sorted(stencil)}
    return {k: c for k, c in expanded.items() if c != 0}
