"""Lab 09: leapfrog and Crank–Nicolson on a periodic grid, with a Courant number for each node."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from transportcourse.authoring import Case, Exercise, Mistake, draws
from transportcourse.authoring.draws import Rng, number
from transportlib.pointwise import Array

SMALLEST, LONG = "a grid of three nodes", "a run of more than a thousand steps"


def courant_numbers(rng: Rng, size: int, largest: float) -> Array:
    """Distinct, so that it shows which node's is used."""
    return (draws.values(rng, size) * largest / 10).round(2)


WHOLE_MU = Mistake(
    "array-for-one-entry",
    "You store a whole array in one entry. mu is an array here: node j needs mu[j].",
    raises=r"^ValueError.*array element with a sequence.*\bmu\b(?!\s*\[)",
)


def leapfrog_cases(rng: Rng) -> Iterator[Case]:
    def case(size: int, n: int, edge: str = "", data: Any = draws.values, sign: int = 1) -> Case:
        mu = courant_numbers(rng, size, sign)
        return Case(u0=data(rng, size), u1=data(rng, size), mu=mu, n=n, edge=edge)

    yield Case(u0=np.arange(1.0, 6), u1=draws.spike(5, 0), mu=np.arange(1, 6) / 10, n=2)
    yield Case(u0=np.zeros(5), u1=draws.spike(5, 2), mu=np.full(5, 0.5), n=3)
    for size, n in (5, 2), (7, 3), (16, 7):
        yield case(size, n)
    yield case(6, 2, sign=-1)
    yield case(9, 4, data=draws.signed_values, sign=-1)
    yield case(4, 1, "n = 1, which takes no leap")
    yield case(4, 3, draws.INTEGERS, draws.integers)
    yield case(3, 4, SMALLEST)
    yield case(5, 1202, LONG)


def near_the_seam(u0: Array, u1: Array, mu: Array, n: int) -> list[int]:
    """The nodes that the ends can reach; none if that is all of them, which would say nothing."""
    return list(range(1 - n, n - 1)) if 2 * (n - 1) < len(u0) else []


LEAP = "old, u = u, old - mu * (np.roll(u, -1) - np.roll(u, 1))"
SWEEP = (
    "\n        for j in range(len(u)): new[j] = old[j] - mu[j] * (u[(j + 1) % len(u)] - u[j - 1])"
)
LEAPFROG = Exercise(
    "leapfrog",
    leapfrog_cases,
    mistakes=(
        Mistake(
            "half-mu",
            "You use mu/2, as FTCS does. The leap spans two time steps, so the 2 cancels.",
            {"mu *": "mu / 2 *"},
        ),
        Mistake(
            "old-level-lost",
            "From the second leap on, your two levels hold the same values. Keep the present level "
            "as the old one before you replace it; and b = a names an array twice without copying.",
            {"old, u = u, old": "old = u = old"},
        ),
        Mistake(
            "leap-from-present",
            "You add the difference to level n, but the leap starts from level n - 1. Have you "
            "replaced the old level before using it?",
            {"old - mu": "u - mu"},
        ),
        Mistake(
            "old-level-stays",
            "Every leap starts from u0. After each step, both levels must move on.",
            {"old - mu": "u0 - mu"},
        ),
        Mistake(
            "in-place",
            "Node j reads a left neighbour that already holds its new value. Make a fresh array "
            "in every step: new = u names the same array twice, and copies nothing.",
            [
                {"u0, u1": f"u0, 1.0 * u1; {start}", LEAP: f"pass{SWEEP}\n        old, u = u, new"}
                for start in ("new = u", "new = 0 * u")
            ],
        ),
        Mistake(
            "no-leap-no-result",
            "A name is used before it has a value. Is it set only in the loop? For n = 1 there is "
            "no leap, and the result is u1.",
            raises="^UnboundLocalError.* in \\s*return",
        ),
        WHOLE_MU,
        Mistake(
            "no-wrap",
            "Only the values near the ends are wrong. The grid is a circle on which no value is "
            "repeated: the right neighbour of the last value is the first.",
            wrong_at=near_the_seam,
        ),
    ),
)


def start_cases(rng: Rng) -> Iterator[Case]:
    def case(size: int, mu: float, edge: str = "", data: Any = draws.values) -> Case:
        return Case(u0=data(rng, size), u1=data(rng, size), mu=mu, edge=edge)

    # The single wavenumber π/2, whose factors are ±0.8 - 0.6i.
    yield Case(u0=np.array([8.0, 0, -8, 0]), u1=np.array([0.0, 8, 0, -8]), mu=0.6)
    for size in 5, 8, 15:
        yield case(size, number(rng, 0.3, 0.9))
    yield case(6, -number(rng, 0.3, 0.9), data=draws.signed_values)
    yield case(6, 0.45, draws.INTEGERS, draws.integers)
    yield case(3, 0.7, SMALLEST)
    yield case(4, 0.0, "a Courant number of exactly 0")
    yield case(8, 0.9999, "a Courant number just below 1")


ANGLES = "2 * np.pi * np.arange(len(u0)) / len(u0)"
PARASITIC_PART = Exercise(
    "parasitic_part",
    start_cases,
    mistakes=(
        Mistake(
            "physical-part",
            "This is the physical part. For u1 = g+ u0 the parasitic one must vanish.",
            lambda model, u0, u1, mu: u0 - model(u0, u1, mu),
        ),
        Mistake(
            "not-transformed-back",
            "These are Fourier coefficients. np.fft.ifft turns them into values at the nodes.",
            [{"np.fft.ifft(alpha).real": "alpha"}, {"np.fft.ifft": ""}],
        ),
        Mistake(
            "not-transformed",
            "You put the values at the nodes into the formula. It holds for their Fourier "
            "coefficients, np.fft.fft(u0) and np.fft.fft(u1).",
            [{"np.fft.fft": ""}, {"np.fft.fft": "", "np.fft.ifft": ""}],
        ),
        Mistake(
            "imaginary-parts-lost",
            "The coefficients lose their imaginary parts. Keep them in a complex array, and take "
            "the real part only after np.fft.ifft.",
            {"(alpha)": "(alpha.real)"},
        ),
        Mistake(
            "endpoint-included",
            "Your wavenumbers end at 2 pi. The last of them is 2 pi (J - 1) / J.",
            {ANGLES: "np.linspace(0, 2 * np.pi, len(u0))"},
        ),
        Mistake(
            "wrong-wavenumbers",
            "Your wavenumbers are not 2 pi m / J: a factor is missing. np.fft.fftfreq gives only "
            "m / J, which counts whole turns.",
            [{ANGLES: "np.fft.fftfreq(len(u0))"}, {"2 * np.pi *": ""}, {"2 * np.pi": "np.pi"}],
        ),
    ),
)


def implicit_cases(rng: Rng) -> Iterator[Case]:
    def case(size: int, largest: int, n: int, edge: str = "", data: Any = draws.values) -> Case:
        return Case(u0=data(rng, size), mu=courant_numbers(rng, size, largest), n=n, edge=edge)

    yield Case(u0=draws.spike(4, 0), mu=np.full(4, 2.0), n=1)
    for size, largest, n in (4, 1, 1), (5, 4, 2), (8, 10, 3), (13, 40, 14):
        yield case(size, largest, n)
    yield case(5, -1, 1)
    yield case(6, -5, 2, data=draws.signed_values)
    yield case(5, 2, 2, draws.INTEGERS, draws.integers)
    yield case(3, 5, 2, SMALLEST)
    yield case(5, 2, 1201, LONG)


SOLVED = "np.linalg.solve(identity + quarter, identity - quarter)"
CRANK_NICOLSON = Exercise(
    "crank_nicolson",
    implicit_cases,
    mistakes=(
        Mistake(
            "backward-euler",
            "Your right-hand side is just the old level. It needs its own centred difference.",
            [{"- quarter": ""}, {"- quarter": "", "/ 4": "/ 2"}],
        ),
        Mistake(
            "not-solved",
            "You multiply by your matrices, but solve no system. The new level is "
            "np.linalg.solve(B, C @ u).",
            [{SOLVED: "identity - quarter"}, {"np.linalg.solve": "np.matmul"}],
        ),
        Mistake(
            "columns-scaled",
            "Row j of your matrix holds its neighbours' Courant numbers, not mu[j]. mu * D scales "
            "the columns of a matrix D, and mu[:, None] * D its rows.",
            {"np.diag(mu / 4) @": "mu / 4 *"},
        ),
        Mistake(
            "no-wrap",
            "Your matrices lack a corner, or both. On a circle, row 0 has an entry in the last "
            "column, and the last row has one in column 0.",
            [
                {"@ centred": f"@ {cut}"}
                for cut in (
                    "np.triu(np.tril(centred, 1), -1)",
                    "np.tril(centred, 1)",
                    "np.triu(centred, -1)",
                )
            ],
        ),
        Mistake(
            "corner-signs",
            "The corners of your matrices have the wrong signs. In row 0 the last column is the "
            "left neighbour, and in the last row column 0 is the right one.",
            {"@ centred": "@ (2 * np.triu(np.tril(centred, 1), -1) - centred)"},
        ),
        Mistake(
            "entrywise-product",
            "On arrays, * and ** work entry by entry. For matrices use @ and "
            "np.linalg.matrix_power.",
            [
                {SOLVED: "np.linalg.inv(identity + quarter) * (identity - quarter)"},
                {"step @ u": "step**n @ u0"},
            ],
        ),
        WHOLE_MU,
    ),
)


def run_cases(rng: Rng) -> Iterator[Case]:
    def case(cells: Any, steps: Any, errors: Any, tolerance: float, edge: str = "") -> Case:
        runs = {"cells": np.array(cells), "steps": np.array(steps), "errors": np.array(errors)}
        return Case(**runs, tolerance=tolerance, edge=edge)

    yield case([20, 10, 30, 80], [50, 10, 20, 10], [0.01, 0.5, 0.05, 0.02], 0.1)
    # Run 5 is too coarse, and run 6 the dearest. Each other one is the best by some measure.
    runs = np.array([[20, 900, 8], [200, 300, 1], [30, 200, 6], [90, 100, 4], [700, 20, 7]])
    runs = np.vstack([runs, [10, 10, 30], [400, 500, 5]])
    for order, unit in (range(7), 100), ([5, 4, 6, 3, 1, 0, 2], 1e4), ([2, 5, 0, 1], 10):
        cells, steps, errors = runs[list(order)].T
        yield case(cells + rng.integers(9), steps + rng.integers(9), errors / unit, 9 / unit)
    yield case([10, 20], [15, 30], [0.4, 0.2], 0.1)
    sizes = [10, 20, 40], [15, 30, 60]
    yield case(*sizes, [0.2500000001, 0.25, 0.1], 0.25, "an error that equals the tolerance")
    yield case(*sizes, [0.5, 0.0, 0.05], 0.1, "an error of exactly 0")
    yield case(
        [10, 20, 40, 80], [5, 10, 60, 70], [np.nan, np.inf, 0.05, np.nan], 0.1, "runs that blew up"
    )
    yield case([10, 20, 40, 5], [20, 10, 30, 40], [0.3, 0.1, 0.1, 0.4], 0.2, "runs of equal work")
    yield case([4099], [8195], [1e-9], 2e-9, "a single, very large run")


CHEAPEST = "(cells * steps)[accurate].min()"
NO_RUN = "If no run is accurate enough, the result is np.inf."
LEAST_WORK = Exercise(
    "least_work",
    run_cases,
    mistakes=(
        Mistake(
            "first-accurate-run",
            "This is the first run that is accurate enough. The runs come in no particular order.",
            {".min()": "[0]"},
        ),
        Mistake(
            "most-accurate-run",
            "This is the work of the most accurate run. A cheaper one meets the tolerance too.",
            {".min()": "[errors[accurate].argmin()]"},
        ),
        Mistake(
            "separate-minima",
            "You multiply the fewest cells by the fewest steps, but they belong to different runs.",
            {CHEAPEST: "cells[accurate].min() * steps[accurate].min()"},
        ),
        Mistake(
            "tolerance-excluded",
            "An error that equals the tolerance is small enough.",
            {"<=": "<"},
        ),
        Mistake(
            "nan-accepted",
            "You accept a run whose error is nan. Such a run has blown up. Mind that every "
            "comparison with nan is false, and that nan must not be turned into a number.",
            {"errors <= tolerance": "~(errors > tolerance)"},
        ),
        Mistake(
            "no-accurate-run",
            f"You look for an extreme among no values at all. {NO_RUN}",
            raises="^ValueError.*(zero-size array|empty)",
        ),
        Mistake(
            "no-accurate-run",
            f"Only one kind of input goes wrong. {NO_RUN}",
            wrong_at=lambda cells, steps, errors, tolerance: (errors > tolerance).all(),
        ),
    ),
)
