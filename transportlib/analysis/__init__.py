"""What a linear scheme does, derived with SymPy from the very function that `solve` runs.

`scheme` is whatever `solve` takes. Results are in the real symbols `mu`, `theta`, `a`, `dt` and
`dx` of this module, and the complex `g` and `z`. Where the formula depends on the direction of the
wind, it is given for a > 0, or for a < 0 with `sign=-1`. The formulas of a semi-Lagrangian scheme
hold up to Courant number 1; `roots` holds for any μ.
"""

from typing import Any

import sympy
from numpy.typing import ArrayLike

from ..inputs import checks
from ..schemes import ranges
from ..schemes.levels import all_intervals
from ..schemes.ranges import Range
from ..schemes.scheme import Scheme
from ..schemes.tableaux import get_tableau
from .symbols import Expression as Expression
from .symbols import Stencil, level_weights, linear_scheme, stability_ratio
from .symbols import a as a
from .symbols import dt as dt
from .symbols import dx as dx
from .symbols import g as g
from .symbols import mu as mu
from .symbols import theta as theta
from .symbols import z as z


def derivative(letters: str) -> Expression:
    """The symbol for a derivative of the solution: `derivative("xx")` is u_xx."""
    return sympy.Symbol(f"u_{letters}" if letters else "u")


def weights(scheme: Any, *, sign: int = 1) -> dict[int, Expression]:
    """The c_k of U_j^{n+1} = Σ c_k U_{j+k}^n that are not zero.

    >>> weights("upwind")
    {-1: mu, 0: 1 - mu}
    """
    new, old, *older = level_weights(scheme, sign)
    if older or set(new) != {0}:
        raise ValueError(
            f"A new value of {linear_scheme(scheme).name} is no sum over one old level. "
            "Its amplification_polynomial holds the weights of all levels."
        )
    return {k: sympy.expand(-c / new[0]) for k, c in old.items()}


def truncation_error(scheme: Any, derivatives: int = 2, *, sign: int = 1) -> Expression:
    """Taylor's series of (u(t + Δt, x) - Σ c_k u(t, x + k Δx)) / Δt - (u_t + a u_x).

    The series stops after the derivatives of this order. With other time levels it is that of the
    scheme's equation, divided by Δt and by its factor in front of u_t.

    >>> error = truncation_error("ftbs")
    >>> error.coeff(derivative("tt")) == dt / 2, error.coeff(derivative("xx")) == -a * dx / 2
    (True, True)
    """
    levels, error = _scaled(scheme, sign), -derivative("t") - a * derivative("x")
    for total in range(_count(derivatives) + 1):
        for p in range(total + 1):
            q = total - p
            moment = sum((1 - n) ** p * _moment(level, q) for n, level in enumerate(levels))
            size = dt ** (p - 1) * dx**q / (sympy.factorial(p) * sympy.factorial(q))
            error += (moment * size).subs(mu, a * dt / dx) * derivative("t" * p + "x" * q)
    terms = [s for s in error.free_symbols if s.name == "u" or s.name.startswith("u_")]
    return sum((sympy.expand(error.diff(s)) * s for s in terms), sympy.Integer(0))


def amplification_polynomial(scheme: Any, *, sign: int = 1) -> Expression:
    """The polynomial in `g` that vanishes if U_j^n = gⁿ exp(i j θ) satisfies the scheme.

    >>> amplification_polynomial("leapfrog")
    g**2 + 2*I*g*mu*sin(theta) - 1
    """
    return sum(c * g**n for n, c in enumerate(_symbols(scheme, sign)[::-1]))


def amplification_roots(scheme: Any, *, sign: int = 1) -> list[Expression]:
    """All its roots: first the principal one, which is 1 at θ = 0, then the parasitic one.

    >>> amplification_roots("leapfrog")[1]
    -I*mu*sin(theta) - sqrt(-mu**2*sin(theta)**2 + 1)
    """
    new, old, *older = _symbols(scheme, sign)
    if not older:
        return [sympy.expand(-old) / new]
    root = sympy.sqrt(sympy.expand(old**2 / 4 - new * older[0]))
    both = [(way * root - old / 2) / new for way in (1, -1)]
    return sorted(both, key=lambda r: abs(complex(r.subs({theta: 0, mu: sign * 0.37})) - 1))


def amplification_factor(scheme: Any, *, sign: int = 1) -> Expression:
    """The g(θ) by which one step multiplies the mode U_j = exp(i j θ): the principal root.

    >>> amplification_factor("ftcs")
    -I*mu*sin(theta) + 1
    """
    return amplification_roots(scheme, sign=sign)[0]


def roots(scheme: Any, mu: float, theta: ArrayLike) -> Any:
    """The roots as complex numbers, `[root, ...]` for any angles, with the principal one first.

    >>> abs(roots("leapfrog", 1.25, float(sympy.pi) / 2)).round(12).tolist()
    [0.5, 2.0]
    """
    levels = linear_scheme(scheme).levels(checks.number("mu", mu))
    return levels.roots(checks.finite_array("theta", theta))


def root_condition(scheme: Any, mu: float) -> bool:
    """Whether for all θ no root lies outside the unit circle, and those on it are simple.

    >>> root_condition("leapfrog", 0.99), root_condition("leapfrog", 1)
    (True, False)
    """
    return linear_scheme(scheme).levels(checks.number("mu", mu)).root_condition()


def stability_function(time: Any) -> Expression:
    """The R(z) by which a Runge-Kutta method multiplies the solution of y' = ζ y, with z = ζ Δt.

    `time` is a name that `MethodOfLines` takes, or any tableau.

    >>> stability_function("midpoint")
    z**2/2 + z + 1
    """
    return stability_ratio(get_tableau(time))


def modified_equation(scheme: Any, derivatives: int = 3, *, sign: int = 1) -> Expression:
    """The equation u_t + a u_x = ... that the scheme really solves, up to these derivatives.

    For a two-step scheme it is that of the principal root.

    >>> diffusion = modified_equation("upwind").rhs.coeff(derivative("xx"))
    >>> sympy.expand(diffusion - a * dx * (1 - mu) / 2)
    0
    """
    levels, count = _scaled(scheme, sign), _count(derivatives)
    moments = [[_moment(c, n) / sympy.factorial(n) for n in range(count + 1)] for c in levels]
    if sympy.simplify(sum(level[0] for level in moments)) != 0:
        raise ValueError("This scheme changes constant data: its weights do not add up to 1.")
    # Let Δt ∂_t = s = Σ s_n (Δx ∂_x)ⁿ. A level that lies m steps on is exp(m s), and the scheme
    # says that Σ c exp(m s + k Δx ∂_x) = 0. Each power of Δx ∂_x gives the next s_n.
    s, right = [sympy.Integer(0)], sympy.Integer(0)
    exponentials = {1 - n: [sympy.Integer(1)] for n in range(len(levels))}
    for n in range(1, count + 1):
        for m, series in exponentials.items():
            series.append(m * sum((k * s[k] * series[n - k] for k in range(1, n)), s[0]) / n)
        pairs = zip(exponentials.values(), moments, strict=True)
        s.append(sympy.expand(-sum(e[n - k] * c[k] for e, c in pairs for k in range(n + 1))))
        for m, series in exponentials.items():
            series[n] = sympy.expand(series[n] + m * s[n])
        coefficient = a * dx ** (n - 1) * s[n] / mu + a * int(n == 1)
        right += sympy.factor(coefficient) * derivative("x" * n)
    return sympy.Eq(derivative("t") + a * derivative("x"), right, evaluate=False)


def order(scheme: Any) -> int:
    """The order of consistency at a fixed Courant number; 0 for an inconsistent scheme."""
    return linear_scheme(scheme).order


def stable_range(scheme: Any) -> Range | None:
    """The longest interval of μ in which no wave grows, to six decimals; None if there is none.

    For a two-step scheme, `root_condition` tells whether its ends belong to it.

    >>> stable_range("ftfs"), stable_range("beam-warming")
    ((-1.0, 0.0), (-2.0, 2.0))
    """
    return linear_scheme(scheme).stable


def monotone_range(scheme: Any) -> Range | None:
    """The longest interval of μ in which no weight is negative; None if there are only points.

    In an implicit scheme these are the weights of all other values, old or new, in U_j^{n+1}.

    >>> monotone_range("lax-friedrichs"), monotone_range("lax-wendroff")
    ((-1.0, 1.0), None)
    """
    method = linear_scheme(scheme)
    # An explicit stencil cannot follow a characteristic out of its window.
    search = ranges.intervals if type(method) is Scheme else all_intervals
    found = ranges.longest(search(lambda mu: method.levels(mu).is_monotone()))
    return found if found and found[0] < found[1] else None


def _symbols(scheme: Any, sign: int) -> list[Expression]:
    """What each level makes of the mode exp(i j θ)."""
    modes = (
        sum((c * sympy.exp(sympy.I * k * theta) for k, c in level.items()), sympy.Integer(0))
        for level in level_weights(scheme, sign)
    )
    return [sympy.expand(mode.rewrite(sympy.cos)) for mode in modes]


def _scaled(scheme: Any, sign: int) -> list[Stencil]:
    """The weights of the levels, scaled so that the difference in time stands for Δt u_t."""
    levels = level_weights(scheme, sign)
    scale = sum((1 - n) * _moment(level, 0) for n, level in enumerate(levels))
    return [{k: c / scale for k, c in level.items()} for level in levels]


def _moment(stencil: Stencil, power: int) -> Expression:
    return sympy.expand(sum(c * k**power for k, c in stencil.items()))


def _count(derivatives: int) -> int:
    if not isinstance(derivatives, int) or not 1 <= derivatives <= 12:
        raise ValueError(f"derivatives must be a whole number from 1 to 12, not {derivatives!r}.")
    return derivatives
