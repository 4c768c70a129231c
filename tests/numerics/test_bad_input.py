"""Bad input raises at once, and the message names the cause."""

import numpy as np
import pytest

import transportlib as tl

GRID = tl.Grid(0, 1, 10)
WAVE = tl.LinearSystem([[0, 1], [1, 0]])
GOOD = {
    "equation": tl.Advection(1),
    "initial": np.sin,
    "grid": GRID,
    "t_end": 1,
    "courant": 0.5,
}
AT_REST = {"equation": WAVE, "initial": np.zeros((2, 10))}
PLANE = {"equation": tl.Advection((1, 1)), "initial": 0, "grid": (GRID, GRID)}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"scheme": "upwnd"}, "Unknown scheme 'upwnd'.*upwind"),
        ({"scheme": 3}, "scheme must be a name"),
        ({"scheme": lambda u, mu: None}, "value of the stencil"),
        ({"scheme": lambda u, mu: u[4]}, r"not u\[4\]"),
        ({"scheme": lambda r: r / r}, "limiter.*r = 0 must be finite"),
        ({"initial": [1, 2, 3]}, r"shape \(10,\), not \(3,\)"),
        ({"initial": lambda x: x[:-1]}, "shape"),
        ({"initial": [np.nan] * 10}, "NaN"),
        ({"initial": lambda x: np.log(x - 0.5)}, "NaN"),
        ({"initial": np.ones(10) * 1j}, "real numbers"),
        ({"initial": "box"}, "real numbers"),
        ({"initial": lambda x: None}, "real numbers"),
        ({"initial": lambda t, x: x}, r"function of \(x\)"),
        ({"courant": None}, "exactly one of dt and courant"),
        ({"dt": 0.1}, "exactly one of dt and courant"),
        ({"courant": None, "dt": 0}, "dt must be positive"),
        ({"courant": None, "dt": np.nan}, "dt must be finite"),
        ({"courant": -1}, "courant must be positive"),
        ({"courant": "0.5"}, "real number"),
        ({"courant": 1e-12}, "limit of 1e.07 steps"),
        ({"equation": tl.Advection(lambda t, x: 1 + 1e9 * (0.049 < t < 0.06))}, "limit.*steps"),
        ({"t_end": -1}, "t_end must be positive"),
        ({"t_end": np.inf}, "t_end must be finite"),
        ({"save_at": [2]}, "between 0 and t_end"),
        ({"save_at": [[0, 1]]}, "list of times"),
        ({"save_at": np.zeros(10**4), "grid": tl.Grid(0, 1, 10**6)}, "memory limit"),
        ({"boundary": "open"}, "Unknown boundary"),
        ({"boundary": ("periodic", "outflow")}, "one boundary for each axis"),
        ({"boundary": tl.Wall()}, "needs a system"),
        ({"boundary": tl.Dirichlet([1, 2])}, "boundary value.*shape"),
        ({"boundary": tl.Dirichlet(lambda t: np.sqrt(0.5 - t))}, "boundary value must be finite"),
        ({"boundary": tl.Dirichlet(lambda t, s: s)}, r"function of \(t\)"),
        ({"equation": tl.Advection([1, 2, 3])}, r"speed must have the shape \(10,\)"),
        ({"events": [[0.5]]}, "list of times"),
        ({"backend": "gpu"}, "Unknown backend"),
        ({"splitting": "lie"}, "Unknown splitting"),
        ({"grid": np.linspace(0, 1, 5)}, "must be a Grid"),
        ({"grid": (GRID, GRID)}, "1D but the grid is 2D"),
        ({"equation": tl.Burgers}, "equation must be"),
        ({"equation": tl.Advection(lambda x: 1 / (0 * x))}, "speed must be finite"),
        ({"equation": tl.Burgers(), "scheme": "ftcs"}, "does not apply to Burgers.*godunov"),
        (
            {"equation": tl.Advection(1, conservative=True), "scheme": lambda u, mu: u[0] ** 2},
            "has no flux",
        ),
        ({"equation": WAVE}, "2 components"),
        (AT_REST | {"boundary": tl.Dirichlet([1, 2, 3])}, "2 components"),
        (AT_REST | {"boundary": tl.Wall(2)}, "does not have"),
        (
            AT_REST | {"equation": tl.LinearSystem([[1, 1], [1, 0]]), "boundary": tl.Wall()},
            "reflect",
        ),
        (PLANE | {"grid": (tl.Grid(0, 1, 10**5),) * 2}, "memory limit"),
        (PLANE | {"initial": np.zeros(10)}, r"shape \(10, 10\)"),
    ],
)
def test_solve_names_the_cause(change, message):
    with pytest.raises((ValueError, TypeError), match=message):
        tl.solve(**GOOD | change)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: tl.Grid(1, 0, 10), "less than right"),
        (lambda: tl.Grid(0, 1, 0), "cells must be positive"),
        (lambda: tl.Grid(0, 1, 2.5), "whole number"),
        (lambda: tl.Grid(0, 1, 10**12), "memory limit"),
        (lambda: tl.Grid(0, 1, 10, points="centers"), "centres, nodes"),
        (lambda: tl.box(1, 0), "must not exceed"),
        (lambda: tl.Advection(np.nan), "speed must be finite"),
        (lambda: tl.Advection(np.ones((3, 3))), "a pair"),
        (lambda: tl.Advection(1, conservative="no"), "True or False"),
        (lambda: tl.Advection(lambda a, b, c: 1), r"\(x\) or \(t, x\)"),
        (lambda: tl.Advection(1, source=np.sin), r"function of \(t, x\)"),
        (lambda: tl.Dirichlet(left="zero"), "real numbers"),
        (lambda: tl.Wall(-1), "index"),
        (lambda: tl.LinearSystem([[1, 2, 3]]), "square"),
        (lambda: tl.exact(tl.Advection(1), np.zeros(10), GRID, 1), "as a function"),
        (lambda: tl.norm([1, 2], GRID), "shape"),
        (lambda: tl.norm(GRID.x, GRID, "l3"), "Unknown norm"),
        (lambda: tl.total_variation(np.eye(2)), "one row"),
        (lambda: tl.convergence([tl.solve(**GOOD)]), "two or more"),
        (lambda: tl.analysis.weights("minmod"), "not linear"),
    ],
)
def test_everything_else_names_the_cause(attempt, message):
    with pytest.raises((ValueError, TypeError), match=message):
        attempt()
