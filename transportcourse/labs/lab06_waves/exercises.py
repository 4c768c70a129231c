"""Lab 06: long waves in a canal, as a hyperbolic system."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from transportcourse.authoring import Case, Exercise, Mistake, draws
from transportcourse.authoring.definition import Function
from transportcourse.authoring.draws import Rng, number
from transportlib.pointwise import Array

STANDING = "a speed of exactly 0"
SMALLEST = "a matrix of size 1"


def matrices(rng: Rng) -> Iterator[Array]:
    """Hyperbolic matrices with distinct speeds. None is symmetric."""
    yield np.array([[0, 1], [number(rng, 2, 4), number(rng, 0.5, 1.5)]])
    # For a triangular matrix, eig returns the diagonal as it stands: here, falling.
    yield np.array([[number(rng, 1, 1.9), number(rng, 1, 3)], [0, -number(rng, 2, 3)]])
    for sign in 1, -1:  # both waves go the same way
        yield np.array([[0, 1], [-number(rng, 1, 2), sign * number(rng, 3, 4)]])
    yield np.array([[number(rng, 0.3, 0.4), 1], [0, number(rng, 0.1, 0.2)]])  # two close speeds
    for size in 3, 4:
        above, below = rng.uniform(0.5, 1, size - 1), rng.uniform(1.5, 3, size - 1)
        yield (np.diag(rng.uniform(-1, 1, size)) + np.diag(above, 1) + np.diag(below, -1)).round(1)


def split_cases(rng: Rng) -> Iterator[Case]:
    yield Case(A=np.array([[0.0, 1], [3, 2]]))
    yield from (Case(A=matrix) for matrix in matrices(rng))
    yield Case(A=np.array([[0, 1], [0, number(rng, 1, 3)]]), edge=STANDING)
    yield Case(A=np.array([[0, 1], [int(rng.integers(2, 4)), 0]]), edge=draws.INTEGERS)
    yield Case(A=np.array([[0, 1], [-0.0002, -0.03]]), edge="very slow waves")
    yield Case(A=np.array([[-1.5]]), edge=SMALLEST)


def assembled(product: str) -> list[dict[str, str]]:
    """With this product of the speeds {} for the first part, and for both parts."""
    plus, minus = (product.format(f"np.{keep}(speeds, 0)") for keep in ("maximum", "minimum"))
    first = {"R @ np.diag(np.maximum(speeds, 0)) @ np.linalg.inv(R)": plus}
    return [first, first | {"A - plus": minus}]


SPLIT_MATRIX = Exercise(
    "split_matrix",
    split_cases,
    mistakes=(
        Mistake(
            "entry-by-entry",
            "You sort the entries of A by their sign. It is the eigenvalues that are speeds.",
            lambda A: (A.clip(min=0), A.clip(max=0)),
        ),
        Mistake(
            "speeds-erased",
            "Both parts are zero, so no speed is left in either. Note that `new = speeds` makes no "
            "copy: zeros that are written into one of the two are in the other as well.",
            lambda A: (0 * A, 0 * A),
        ),
        Mistake(
            "speeds-as-a-vector",
            "Each of your parts is a vector, not a matrix. Between R and its inverse stands a "
            "diagonal matrix, which np.diag makes from the speeds.",
            assembled("R @ {} @ np.linalg.inv(R)")[1],
        ),
        Mistake(
            "diagonal-parts",
            "Your first part is diagonal. It needs R on one side of the diagonal matrix and the "
            "inverse of R on the other, joined by the matrix product @; * works entry by entry.",
            [*assembled("np.diag({})"), *assembled("R * np.diag({}) * np.linalg.inv(R)")],
        ),
        Mistake(
            "transpose-for-inverse",
            "Your first part is symmetric, though A is not. The transpose of R is its inverse only "
            "if the eigenvectors are orthonormal. Use np.linalg.eig (not eigh) and np.linalg.inv.",
            [
                edit | {"eig": decompose}
                for edit in assembled("R @ np.diag({}) @ R.T")
                for decompose in ("eig", "eigh")
            ],
        ),
        Mistake(
            "factors-reversed",
            "Your first part has the right eigenvalues, but not the eigenvectors of A. R stands on "
            "the left and its inverse on the right, and column k of R goes with speed k.",
            [
                *assembled("np.linalg.inv(R) @ np.diag({}) @ R"),
                *assembled("R @ np.diag(np.sort({})) @ np.linalg.inv(R)"),
            ],
        ),
    ),
)


def jump_cases(rng: Rng) -> Iterator[Case]:
    # The eigenvectors are (1, 0) and (1, -1), and eig returns the faster wave first.
    yield Case(A=np.array([[1.0, 3], [0, -2]]), left=np.array([4.0, 1]), right=np.array([1.0, 2]))
    for k, A in enumerate(matrices(rng)):
        draw = draws.signed_values if k % 2 else draws.values
        left, right = draw(rng, 2 * len(A)).reshape(2, -1)
        yield Case(A=A, left=left, right=right)
    # Here eig's order is a rotation of the right one, so ranks are not the order of sorting.
    A = np.array([[2.0, 1, 1], [0, 3, 1], [0, 0, -1]])
    yield Case(A=A, left=draws.values(rng, 3), right=draws.signed_values(rng, 3))
    A, whole, fractions = np.array([[0, 1], [2, 0]]), np.array([-3, 1]), np.array([0.5, -2.5])
    for left, right in (whole, np.array([1, 0])), (whole, fractions), (fractions, whole):
        yield Case(A=A, left=left, right=right, edge=draws.INTEGERS)
    yield Case(A=np.array([[0, 1], [0, -1.5]]), left=1.0 * whole, right=fractions, edge=STANDING)
    yield Case(A=1.0 * A, left=fractions, right=fractions, edge="two equal states")
    yield Case(A=np.array([[-1.5]]), left=fractions[:1], right=fractions[1:], edge=SMALLEST)


STRENGTHS = "np.linalg.solve(R, right - left)"
SUMS = "np.cumsum(waves, axis=0)"
WAVE_STATES = Exercise(
    "wave_states",
    jump_cases,
    mistakes=(
        Mistake(
            "speeds-not-sorted",
            "The waves are right, but their order is not. From left to right their speeds, with "
            "their signs, must rise; np.linalg.eig returns them in no particular order.",
            [
                {"np.argsort(speeds)": order}
                for order in (":", "np.argsort(-speeds)", "np.argsort(abs(speeds))")
            ],
        ),
        Mistake(
            "waves-not-added-up",
            "You add each wave to the left state. Add it to the state just before it.",
            [{SUMS: "waves"}, {SUMS: "waves[:-1], right"}],
        ),
        Mistake(
            "rows-are-one-array",
            "All your later rows are the last state. Note that `state += ...` changes the very "
            "array that is in the list already, while `state = state + ...` makes a new one.",
            [
                lambda A, left, right: [left] + len(A) * [right],
                lambda A, left, right: (len(A) + 1) * [right],
            ],
        ),
        Mistake(
            "rows-for-columns",
            "You take or sort the rows of R. The eigenvectors are its columns, R[:, k].",
            [
                {"R[:, np.argsort(speeds)]": "R[np.argsort(speeds)]"},
                {"R * np": "np.linalg.eig(A)[1][np.argsort(speeds)].T * np"},
            ],
        ),
        Mistake(
            "strengths-by-product",
            "You multiply the jump by R. It is R times the strengths that gives the jump: solve "
            "that system for them.",
            [
                {STRENGTHS: "(R @ (right - left))"},
                {STRENGTHS: "(np.linalg.eig(A)[1] @ (right - left))[np.argsort(speeds)]"},
            ],
        ),
        Mistake(
            "strengths-by-projection",
            "Your jumps point along the eigenvectors but have the wrong lengths. Scalar products "
            "give the strengths only in an orthonormal basis. Solve a linear system with R.",
            {STRENGTHS: "(R.T @ (right - left))"},
        ),
    ),
)


def basin_cases(rng: Rng) -> Iterator[Case]:
    def case(u: Any, c: float = 0, dt: float = 0, dx: float = 0.5, edge: str = "") -> Case:
        c, dt = c or round(number(rng, 1.2, 2.4), 1), dt or number(rng, 0.05, 0.2)
        plus = (np.array([[c, 1], [c * c, c]]) / 2).round(4)
        minus = plus * [[-1, 1], [1, -1]]
        return Case(u=u.reshape(2, -1), plus=plus, minus=minus, dt=dt, dx=dx, edge=edge)

    yield case(np.array([[0.0, 8, 0], [0, 0, 0]]), c=2, dt=0.0625)
    yield case(np.array([[8.0, 0, 0, 4], [4, 0, 0, 16]]), c=2, dt=0.0625)
    for cells, dx in (4, 0.5), (12, 0.6):
        yield case(draws.values(rng, 2 * cells), dx=dx)
    yield case(draws.signed_values(rng, 10), dx=0.8)
    yield case(draws.integers(rng, 8), edge=draws.INTEGERS)
    yield case(draws.values(rng, 4), edge="a basin of just two cells")


def in_place(model: Function, u: Array, plus: Array, minus: Array, dt: float, dx: float) -> Array:
    """The ghosts are made first, from the old values."""
    u = np.column_stack([u[:, 0] * [1.0, -1], u, u[:, -1] * [1, -1]])
    for j in range(1, u.shape[1] - 1):
        u[:, j] = model(u, plus, minus, dt, dx)[:, j]
    return u[:, 1:-1]


BASIN_STEP = Exercise(
    "basin_step",
    basin_cases,
    mistakes=(
        Mistake(
            "open-ends",
            "Your ghost cells are plain copies, so water flows through the walls. The ghost has "
            "the same level as its neighbour, but the opposite discharge.",
            {"[1, -1]": "[1, 1]"},
        ),
        Mistake(
            "wrong-component-mirrored",
            "Your ghost cells reverse the level. At a wall it is the discharge, row 1, that must "
            "vanish, and so changes sign in the mirror.",
            [{"[1, -1]": "[-1, 1]"}, {"[1, -1]": "[-1, -1]"}],
        ),
        Mistake(
            "missing-dt-dx",
            "The factor dt/dx is missing. The matrices hold speeds, not Courant numbers.",
            {"dt / dx": "1"},
        ),
        Mistake(
            "in-place",
            "You update in place: cell j reads the new state of cell j - 1. Read from one array "
            "and write to another.",
            in_place,
        ),
        Mistake(
            "wrong-boundary-cell",
            "Only an end cell is wrong. Update both like all others, each with a ghost made "
            "from its own old state (h, q) as (h, -q), at both walls.",
            wrong_at=lambda u, plus, minus, dt, dx: np.s_[:, [0, -1]],
        ),
        Mistake(
            "two-cells-only",
            "The first two cells are right, but later ones are not. Note that len(u) is 2, the "
            "number of rows; the number of cells is u.shape[1].",
            wrong_at=lambda u, plus, minus, dt, dx: np.s_[:, 2:],
        ),
    ),
)


def shelf_cases(rng: Rng) -> Iterator[Case]:
    yield Case(depth_left=9.0, depth_right=4.0)
    for _ in range(2):
        deep, shallow = number(rng, 3, 9), number(rng, 0.2, 0.9)
        yield Case(depth_left=shallow, depth_right=deep)
        yield Case(depth_left=deep, depth_right=shallow)
    yield Case(depth_left=2, depth_right=2, edge="two equal depths")
    yield Case(depth_left=3, depth_right=0.0001, edge="a very shallow shelf")


SHELF_HEIGHTS = Exercise(
    "shelf_heights",
    shelf_cases,
    mistakes=(
        Mistake(
            "depth-for-speed",
            "You use the depth where the wave speed belongs. The speed goes with its square root.",
            {"np.sqrt": ""},
        ),
        Mistake(
            "sides-swapped",
            "These are the heights for a wave that arrives from the right, or the ratios of the "
            "discharges. A very shallow shelf is nearly a wall: its echo must be nearly +1.",
            {"before - beyond": "beyond - before"},
        ),
        Mistake(
            "heights-add-to-one",
            "The echo is right, but the two heights need not add up to 1. The level just left of "
            "the step is that of the arriving wave plus its echo.",
            {"1 + echo": "1 - echo"},
        ),
    ),
)
