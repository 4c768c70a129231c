"""Lab 05: a family of limiters, built from lines in cells and tested with Harten's lemma."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from transportcourse.authoring import Case, Exercise, Mistake, draws, time_loops
from transportcourse.authoring.definition import Function
from transportcourse.authoring.draws import Rng, number
from transportlib.pointwise import Array


def rise_cases(rng: Rng) -> Iterator[Case]:
    def case(ratios: Any, theta: float = 0, scale: float = 1, edge: str = "") -> Case:
        ahead = draws.values(rng, len(ratios)) * np.resize([1, -1], len(ratios))
        behind, theta = (ahead * ratios).round(2), theta or number(rng, 1.2, 1.9)
        return Case(behind=scale * behind, ahead=scale * ahead, theta=theta, edge=edge)

    yield Case(behind=np.array([1.0, 3, 8, -1, -1]), ahead=np.array([4.0, 2, 2, 2, -4]), theta=1.5)
    yield case([0.9, 1.1, 0.1, 0.2, 6])
    yield case([-0.5, -2, 0.2])
    for theta in 0.5, 1, 2, 2.5:
        yield case([0.1, 7, *rng.uniform(0.1, 4, 4), *rng.uniform(-3, -0.1, 2)], theta)
    # Each special pair comes first once, before fractions: np.vectorize takes its type from there.
    pairs = np.array([[0.5, 0], [0, 0.5], [0, 0], [-0.5, 1.5], [9, 0.5], [0.25, 0.5], [-4.5, -3.5]])
    for first, theta in enumerate([1, 2.5, 0.5, 1.5, 2]):
        behind, ahead = np.roll(pairs, -first, axis=0).T
        yield Case(behind=behind, ahead=ahead, theta=theta, edge="jumps of exactly 0")
    yield Case(behind=pairs[3:, 0], ahead=pairs[3:, 1], theta=0, edge="a theta of exactly 0")
    yield Case(behind=pairs[3:, 0], ahead=pairs[3:, 0], theta=1.5, edge="two equal jumps")
    yield case([0.2, 0.25, 1.1], scale=1e-9, edge="tiny jumps")
    whole, fractions = np.array([1, -2, 9]), np.array([0.5, -2.5, 1.5])
    for behind, ahead in (whole, np.array([2, -3, 1])), (fractions, whole), (whole, fractions):
        yield Case(behind=behind, ahead=ahead, theta=1.7, edge=draws.INTEGERS)


DENOMINATOR = "np.where(ahead == 0, 1, ahead)"
LIMITED_RISE = Exercise(
    "limited_rise",
    rise_cases,
    # The usual margin forgives 1e-13, which is much for jumps of 1e-9.
    margin=lambda expected, case: 1e-9 * float(abs(case.arguments["ahead"]).max()),
    mistakes=(
        Mistake(
            "epsilon-in-ratio",
            "You add a small number to the denominator, but no number is small in all units. "
            "Single out the jumps that are exactly 0.",
            [{DENOMINATOR: f"(ahead + 1e-{digits})"} for digits in range(2, 10)],
        ),
        Mistake(
            "integer-array",
            "Fractional parts get lost, as they do in an array of integers. np.vectorize makes "
            "such an array if its first value is the integer 0. If you use it, set otypes=[float].",
            [
                {"np.maximum(0, phi)": "np.vectorize(max)(0, phi)"},
                *(
                    {"* ahead": f"* ahead if {sloping} else np.trunc(phi.clip(0) * ahead)"}
                    for sloping in ("ahead[0]", "behind[0] * ahead[0] > 0")
                ),
            ],
        ),
        Mistake(
            "minimum-of-three",
            "np.minimum and np.maximum compare two things only. For three, use them twice.",
            raises=r"must be of ArrayType.*m(in|ax)imum",
        ),
        Mistake(
            "inverted-r",
            "Your ratio is upside down, or you multiply by the wrong jump. r is behind / ahead, "
            "and the limiter multiplies its denominator.",
            [{f"behind / {DENOMINATOR}": "ahead / behind"}, {"* ahead": "* behind"}],
        ),
        Mistake(
            "zero-over-zero",
            "Only entries at which ahead is 0 are wrong. The rise is 0 there. Not even a factor 0 "
            "mends 0 / 0, so such entries must be dealt with before any division.",
            wrong_at=lambda behind, ahead, theta: ahead == 0,
        ),
        Mistake(
            "epsilon-in-ratio",
            "Only tiny jumps go wrong. No number is small in all units: none may be added to a "
            "denominator, and only a jump of exactly 0 is special.",
            wrong_at=lambda behind, ahead, theta: (ahead != 0) & (abs(ahead) < 1e-6),
        ),
        Mistake(
            "slope-at-extremum",
            "Only entries whose two jumps differ in sign are wrong. Such a cell is a peak or a "
            "trough, and its line must be flat: that is what the outer max(0, ...) is for.",
            wrong_at=lambda behind, ahead, theta: behind * ahead < 0,
        ),
    ),
)


def line_cases(rng: Rng) -> Iterator[Case]:
    def case(u: Any, mu: float, edge: str = "") -> Case:
        s = draws.values(rng, len(u)) * rng.permutation(np.resize([1, -1], len(u)))
        return Case(u=u, s=s, mu=mu, edge=edge)

    for mu in 0.25, -0.25:
        yield Case(u=4 * draws.spike(5, 2), s=2 * draws.spike(5, 2), mu=mu)
    for size, sign in (5, 1), (9, -1), (16, 1):
        yield case(draws.values(rng, size), sign * number(rng, 0.1, 0.45))
    for sign in 1, -1:
        yield case(draws.signed_values(rng, 7), sign * number(rng, 0.55, 0.95))
        yield case(draws.integers(rng, 5), sign * 0.37, draws.INTEGERS)
    for mu in -1.0, 0.0, 1.0:
        yield case(draws.values(rng, 5), mu, f"a Courant number of exactly {mu:g}")


def in_place(model: Function, u: Array, s: Array, mu: float) -> Array:
    u = u.astype(float)
    for j in range(len(u)):
        u[j] = model(u, s, mu)[j]
    return u


MIDPOINT = "(np.sign(mu) - mu) / 2"
MOVE_LINES = Exercise(
    "move_lines",
    line_cases,
    mistakes=(
        Mistake(
            "missing-one-minus-mu",
            "The factor 1 - |mu| is missing. You take the line's value on the face, but what "
            "crosses is a whole strip, whose mean is the value at its midpoint.",
            {MIDPOINT: "np.sign(mu) / 2"},
        ),
        Mistake(
            "wrong-side",
            "For mu < 0 you take the strip from the cell on the wrong side of the face. It comes "
            "from the left if mu > 0, and from the right if mu < 0.",
            [{"mu < 0": "False", MIDPOINT: offset} for offset in (MIDPOINT, "(1 - mu) / 2")],
        ),
        Mistake(
            "wrong-end-of-line",
            "For mu < 0 the strip is the left end of its cell. Its midpoint lies (1 - |mu|) / 2 "
            "cells to the left of the centre: check both signs.",
            [
                {MIDPOINT: f"{offset} / 2"}
                for offset in ("(1 - abs(mu))", "(1 - mu)", "np.sign(mu) * (1 - mu)")
            ],
        ),
        Mistake(
            "sign-of-mu-lost",
            "For mu < 0 each mean changes by the right amount, but the wrong way. Keep the sign of "
            "mu in the update.",
            {"u - mu *": "u - abs(mu) *"},
        ),
        Mistake(
            "in-place",
            "You update in place: cell j reads the new mean of cell j - 1. Compute all the fluxes "
            "from the old means first.",
            in_place,
        ),
        Mistake(
            "not-periodic",
            "Only an end is wrong. The last cell and the first share a face like any other.",
            wrong_at=lambda u, s, mu: [0, -1],
        ),
    ),
)


def solver_cases(rng: Rng) -> Iterator[Case]:
    def case(cells: int, sign: int, dt: float, t_end: float, edge: str = "") -> Case:
        u0 = np.roll(np.sort(draws.values(rng, cells)), 2)
        a, theta = sign * number(rng, 0.5, 0.9), number(rng, 1.2, 1.9)
        return Case(u0=u0, a=a, dx=0.25, dt=dt, t_end=t_end, theta=theta, edge=edge)

    # No two neighbours are equal: flat data are an edge case of limited_rise.
    u0 = np.array([2.0, 6, 8, 4, 1])
    yield Case(u0=u0, a=0.5, dx=0.25, dt=0.125, t_end=0.125, theta=1.0)
    yield Case(u0=u0, a=-2.0, dx=0.5, dt=0.125, t_end=0.25, theta=2.0)
    yield case(6, 1, 0.125, 0.25)
    yield case(6, -1, 0.125, 0.375)
    yield case(16, 1, 0.1875, 0.1875 * int(rng.integers(4, 9)))
    yield case(4, -1, 0.25, 2.5)  # more than a lap
    u0 = draws.signed_values(rng, 7)
    yield Case(u0=u0, a=1.5, dx=0.1, dt=1 / 128, t_end=13 / 128, theta=2.5)
    for k, (dt, t_end, edge) in enumerate(time_loops.AWKWARD_TIMES):
        yield case(6, (-1) ** k, dt, t_end, edge)
    edge = "a Courant number of exactly -1"
    yield Case(u0=u0, a=-2.0, dx=0.5, dt=0.25, t_end=0.5, theta=2, edge=edge)
    yield Case(u0=u0, a=-1.5, dx=0.4, dt=0.125, t_end=0.25, theta=0, edge="a theta of exactly 0")


SOLVE_LIMITED = Exercise(
    "solve_limited",
    solver_cases,
    mistakes=(
        *time_loops.STEP_COUNTS,
        Mistake(
            "missing-dt-dx",
            "You use the speed itself as the Courant number. The factor dt/dx is missing.",
            {"a * dt / dx": "a"},
        ),
        Mistake(
            "stale-rises",
            "Your rises are always those of u0. They depend on the means, so each step needs new "
            "ones.",
            {"u - np.roll(u, 1)": "u0 - np.roll(u0, 1)"},
        ),
    ),
)


def harten_cases(rng: Rng) -> Iterator[Case]:
    def case(before: Array, least: float, shift: int = 0, edge: str = "") -> Case:
        """The smallest coefficient is in the cell `shift`, and the largest in the one before."""
        shares = np.sort(rng.choice(10, len(before), replace=False)) / 10
        change = np.roll(shares - shares[0] + least, shift) * (before - np.roll(before, 1))
        return Case(before=before, after=(before - change).round(4), edge=edge)

    yield Case(before=np.array([1.0, 3, 7, 5]), after=np.array([0, 2, 4, 5.5]))
    for size, sign, shift in (4, 1, 0), (5, -1, 1), (9, 1, 0), (6, -1, -1):
        yield case(draws.values(rng, size), sign * number(rng, 0.11, 0.39), shift)
    yield case(draws.signed_values(rng, 6), -1.5, 3)
    yield case(draws.signed_values(rng, 5), 1.25, 2)
    flat = "cells that equal their left neighbour"
    yield case(np.repeat(draws.values(rng, 3), 2), 0.1, edge=flat)
    # Here those cells change, and one of them is the first.
    yield Case(before=np.array([1.0, 3, 3, 1]), after=np.array([2, 2.5, 4, 2]), edge=flat)
    yield case(draws.values(rng, 4), 0.0, edge="a value that stays exactly the same")
    for scale, offset in (1e-9, 0), (1e-30, 0), (1e-7, 1):
        arrays = case(draws.values(rng, 4), 0.1).arguments
        yield Case(**{name: offset + scale * u for name, u in arrays.items()}, edge="tiny jumps")


COUNTED = "behind != 0"
QUOTIENT = "(before - after)[counted] / behind[counted]"
LEFT_OUT = (
    "Only a jump behind of exactly 0 is a reason to leave a cell out: not a small jump "
    "(np.isclose), and not a value that stays the same, whose C is 0."
)
HARTEN_RANGE = Exercise(
    "harten_range",
    harten_cases,
    mistakes=(
        Mistake(
            "wrong-sign",
            "Your coefficients have the wrong sign. For upwind they should all equal mu.",
            {"before - after": "after - before"},
        ),
        Mistake(
            "wrong-side",
            "You divide by the jump ahead. The formula has the jump behind, U[j] - U[j - 1].",
            [
                {"before - np.roll(before, 1)": ahead}
                for ahead in ("np.roll(before, -1) - before", "before - np.roll(before, -1)")
            ],
        ),
        Mistake(
            "not-periodic",
            "Cell 0 is missing. Its left neighbour is the last cell.",
            {COUNTED: f"np.append(False, ({COUNTED})[1:])"},
        ),
        Mistake(
            "modulus-taken",
            "You take the modulus of C. Keep its sign: a negative C is what we are looking for.",
            {QUOTIENT: f"abs({QUOTIENT})"},
        ),
        Mistake(
            "zero-over-zero",
            "Some cells here equal their left neighbour, so they have no C. Leave them out; do "
            "not divide by their jump, or count them as 0.",
            [
                {COUNTED: "..."},
                {COUNTED: "~np.isnan((before - after) / behind)"},
                {QUOTIENT: "np.where(counted, (before - after) / behind, 0)"},
            ],
        ),
        Mistake(
            "too-many-left-out",
            f"You leave out a cell that counts. {LEFT_OUT}",
            [{COUNTED: "before != after"}, {COUNTED: f"({COUNTED}) & (before != after)"}],
        ),
        Mistake(
            "too-many-left-out",
            f"You ask for the smallest or the largest of no values at all. {LEFT_OUT}",
            raises=r"^ValueError: (zero-size array|m(in|ax)\(\).*empty)",
        ),
    ),
)
