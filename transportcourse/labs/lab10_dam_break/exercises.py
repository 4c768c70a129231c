"""Lab 10: the shallow water equations, for arrays u = (h, q) with a column for each state."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from transportcourse.authoring import Case, Exercise, Formula, Mistake, draws
from transportcourse.authoring.draws import Rng, number
from transportlib.pointwise import Array

GIVEN = ("f", "roe_average")  # of labtools.lab10


def dam_cases(rng: Rng) -> Iterator[Case]:
    yield Case(h_left=1.69, h_right=0.07, g=4.0)  # every root is exact: h = 0.49 and v = 2.4
    for low, high in (0.3, 0.6), (0.05, 0.2), (0.7, 1.2):
        yield Case(h_left=number(rng, 2, 5), h_right=number(rng, low, high), g=number(rng, 2, 9))
    yield Case(h_left=number(rng, 20, 25), h_right=number(rng, 12, 16), g=9.81)
    yield Case(h_left=100, h_right=0.01, g=9.81, edge="the largest ratio of the depths")
    yield Case(h_left=100, h_right=95, g=1, edge="the smallest ratio of the depths")
    yield Case(h_left=0.012, h_right=0.01, g=0.5, edge="the smallest depths")


MIDDLE_STATE = Exercise(
    "middle_state",
    dam_cases,
    margin=lambda expected, case: 1e-6 * abs(expected),
    mistakes=(
        Mistake(
            "discharge-returned",
            "Your second number is the discharge h v. The task asks for the velocity v.",
            {"return h,": "return h, h *"},
        ),
        Mistake(
            "gravity-fixed",
            "Your velocity is that of g = 9.81. Use the argument g.",
            lambda model, h_left, h_right, g: model(h_left, h_right, 9.81),
        ),
        Mistake(
            "two-rarefactions",
            "You use the formula of a rarefaction on both sides. The right wave is a shock.",
            {"- behind_shock(h)": "- 2 * (np.sqrt(g * h) - np.sqrt(g * h_right))"},
        ),
        Mistake(
            "no-sign-change",
            "Your function has the same sign at both ends of the interval. The difference of the "
            "two formulas, each of them positive, changes its sign between h_right and h_left.",
            raises="^ValueError.*must have different signs",
        ),
        Mistake(
            "value-for-function",
            "A number is called as if it were a function. brentq needs the function itself, not "
            "one of its values: brentq(difference, a, b).",
            raises="^TypeError.*float.*not callable.*brentq",
        ),
        Mistake(
            "wrong-velocity",
            "The depth is right, but not the velocity. Either formula gives it from the depth, "
            "and it too may have a relative error of at most 1e-6.",
            wrong_at=lambda h_left, h_right, g: 1,
        ),
    ),
)


def states(depths: Any, velocities: Any) -> Array:
    return np.array([depths, np.multiply(depths, velocities)])


def viscous_flux(speed: float) -> Formula:
    """A centred flux with a fixed viscosity: short, and nothing like the student's own."""
    total = "sum(np.array([q, q**2/h + g*h**2/2]) for h, q in (left, right))"
    return Formula("left, right, g", f"({total} - {speed}*(right - left))/2")


def solver_cases(rng: Rng) -> Iterator[Case]:
    def case(u0: Any, g: float, dx: float, t_end: float, edge: str = "") -> Case:
        flux = viscous_flux(round(float(np.sqrt(g * u0[0].min())), 2))
        return Case(u0=u0, flux=flux, g=g, dx=dx, t_end=t_end, edge=edge)

    def river(size: int) -> Array:
        """The fastest wave runs to the left, and starts in a cell that is not the deepest."""
        h = np.append([2.5, 4.5], 3 + draws.values(rng, size - 2) / 10)
        return states(h, np.append(-2, draws.signed_values(rng, size - 1) / 20)).round(2)

    yield case(np.array([[4.0, 1, 1], [0, 0, 0]]), 1.0, 2.0, 0.5)  # one step, which is shortened
    for size, t_end in (3, 0.05), (4, 0.14), (6, 0.23), (12, 0.4):
        yield case(river(size), number(rng, 3, 4), 0.5, t_end)
    yield case(river(9)[:, ::-1] * [[1], [-1]], 9.81, 4.0, 2.0)
    yield case(np.array([[3, 2, 2, 4], [1, 0, -1, 9]]), 2, 1, 1, draws.INTEGERS)
    shallow = np.array([[0.02, 0.01, 0.015], [0.001, 0.002, 0.0]])
    yield case(shallow, 0.5, 0.01, 0.4, "tiny depths and cells")
    # The flow is barely faster than c. So upwinding is stable, and the wave of speed v - c is
    # still on the grid after 1250 steps.
    upwind = Formula("left, right, g", "np.array([left[1], left[1]**2/left[0] + g*left[0]**2/2])")
    u0 = np.array([[1, 0.999, 0.998], [1.001, 1.001, 1.001]])
    yield Case(
        u0=u0, flux=upwind, g=1.0, dx=1.0, t_end=562.0, edge="a run of more than a thousand steps"
    )


STEP = "min(0.9 * dx / fastest, t_end - t)"
SPEEDS = "abs(u[1] / u[0]) + np.sqrt(g * u[0])"
GHOSTS = "u[:, :1], u, u[:, -1:]"
UPDATE = "u = u - dt / dx * np.diff(flux(padded[:, :-1], padded[:, 1:], g))"
# Once a cell has run dry, the model solution stops. Most loops take one more step, of length nan.
DRAINS = {"return u": "return u if t >= t_end else u * np.nan"}
SOLVE_WATER = Exercise(
    "solve_water",
    solver_cases,
    allowed=GIVEN,
    mistakes=(
        Mistake(
            "passes-the-end",
            "Your last step has its full length, and passes t_end. Shorten it.",
            {STEP: "0.9 * dx / fastest * (t < t_end)"},
        ),
        Mistake(
            "stops-early",
            "You stop before t_end. Add a last, shorter step.",
            {STEP: "0.9 * dx / fastest * (t + 0.9 * dx / fastest <= t_end)"},
        ),
        Mistake("one-step-only", "You return after the first step.", {"t += dt": "return u"}),
        Mistake(
            "step-not-renewed",
            "Your time step comes from the initial values. Compute it afresh before each step.",
            {SPEEDS: SPEEDS.replace("u[", "u0[")},
        ),
        Mistake(
            "wrong-wave-speed",
            "Your time step comes from another speed than the largest |v| + c. Form that sum in "
            "each cell, with v = q / h and c = sqrt(g h), and then take the maximum.",
            [
                {"abs": ""},
                {SPEEDS: "abs(u[1] / u[0] + np.sqrt(g * u[0]))"},
                {"abs(u[1] / u[0])": "abs(u[1] / u[0]).max()"},
                {"u[1] / u[0]": "u[1]"},
                {"u[1] / u[0]": "0"},
                {"g * u[0]": "u[0]"},
            ],
        ),
        Mistake(
            "wrong-ends",
            "Your ghost cells hold the wrong values. Each is a copy of the cell next to it, made "
            "afresh before each step.",
            [
                {GHOSTS: "u[:, -1:], u, u[:, :1]"},
                {GHOSTS: "u0[:, :1], u, u0[:, -1:]"},
                {GHOSTS: "u[:, 1:2], u, u[:, -2:-1]"},
            ],
        ),
        Mistake(
            "sides-swapped",
            "You give the flux its states in the wrong order. The left one comes first.",
            {"padded[:, :-1], padded[:, 1:]": "padded[:, 1:], padded[:, :-1]", **DRAINS},
        ),
        Mistake(
            "flux-added",
            "The difference of the fluxes has the wrong sign. A cell gains through its left face.",
            {"u - dt": "u + dt", **DRAINS},
        ),
        Mistake(
            "in-place",
            "Cell j reads a left neighbour that already holds its new value. Compute all the "
            "fluxes before you change any cell.",
            {
                UPDATE: "p = 1.0 * padded; u = p[:, 1:-1]\n        for j in range(len(u[0])): "
                "u[:, j] -= dt / dx * np.diff(flux(p[:, :-1], p[:, 1:], g))[:, j]"
            },
        ),
        Mistake(
            "column-loses-axis",
            "You join arrays with different numbers of axes. u[:, 0] has the shape (2,), and "
            "u[:, :1] is the same column with the shape (2, 1).",
            raises="^ValueError.*same number of dimensions",
        ),
        Mistake(
            "too-many-rows",
            "The flux gets arrays with more than the two rows h and q. Ghost cells are columns: "
            "np.pad(u, 1) adds rows too, and np.pad(u, ((0, 0), (1, 1)), mode='edge') does not.",
            raises=r"^ValueError.*too many values to unpack.* in (?![^=]*,[^=]*=).*flux\(",
        ),
    ),
)


def face_cases(rng: Rng) -> Iterator[Case]:
    """Faces with each pattern of signs. A velocity is given as a multiple of its side's c."""

    def case(depths: Any, froude: Any, g: float, edge: str = "") -> Case:
        h = np.transpose(depths) * rng.uniform(1, 1.1, (2, len(depths))).round(2)
        left, right = map(states, h, np.transpose(froude) * np.sqrt(g * h))
        return Case(left=left.round(4), right=right.round(4), g=g, edge=edge)

    # Roe's averages are v = 1 and c = 2.
    yield Case(left=np.array([[2.0], [4]]), right=np.array([[2.0], [0]]), g=2.0)
    yield case([(3, 1)], [(0.2, 0.5)], number(rng, 2, 9))
    yield case([(1, 3), (2, 1), (1, 2)], [(0.4, -0.6), (0.5, 1.6), (-1.7, -0.4)], 9.81)
    froude = [(2, 3), (-3, -2), (1.5, -1.5), (-1.5, 1.5), (0, 0)]
    yield case([(2, 1), (3, 2), (1, 4), (2, 1), (1, 5)], froude, number(rng, 2, 9))
    froude = [(2, 3), (-3, -2), (0.5, -0.2), (-0.9, 0.9)]
    yield case([(0.01, 0.02), (0.02, 0.01)] * 2, froude, 0.5, "tiny depths")
    same = states([1.0, 4, 2], [1, -1, 0])  # among them critical flow, and water at rest
    yield Case(left=same, right=same.copy(), g=1, edge="equal states on the two sides")
    # Standing jumps of each family, in both orders: an entropy fix acts here, however small it is.
    jumps = np.array([[2.0, 1, 2, 1], [3, 3, -3, -3]])
    yield Case(left=jumps, right=jumps[:, [1, 0, 3, 2]], g=3, edge="a wave of speed exactly 0")


def froude_numbers(left: Array, right: Array, g: float) -> Array:
    return np.array([q / h / np.sqrt(g * h) for h, q in (left, right)])


def transonic(left: Array, right: Array, g: float) -> Any:
    """The faces across which v - c or v + c changes its sign."""
    froude = froude_numbers(left, right, g)
    return ((froude - 1).prod(axis=0) < 0) | ((froude + 1).prod(axis=0) < 0)


def one_way(left: Array, right: Array, g: float) -> Any:
    """The faces at which the characteristics of both states all run the same way."""
    froude = froude_numbers(left, right, g)
    return (froude > 1).all(axis=0) | (froude < -1).all(axis=0)


def with_strengths(slow: str, fast: str) -> dict[str, str]:
    """Other strengths for the two waves, in terms of the right ones, `first` and `alpha`."""
    return {
        "upwinding =": "first = jump[0] - alpha; upwinding =",
        "(jump - fast)": f"({slow}) * np.array([v**0, v - c])",
        "* fast": f"* ({fast}) * np.array([v**0, v + c])",
    }


CENTRE = "lab10.f(left, g) + lab10.f(right, g)"
ROE_FLUX = Exercise(
    "roe_flux",
    face_cases,
    allowed=GIVEN,
    mistakes=(
        Mistake(
            "no-modulus",
            "Your flux is what the formula gives if a wave is weighted by its speed, sign and all. "
            "That is right only while it runs to the right: each needs the modulus of its speed.",
            [{"abs": ""}, {"abs(v - c)": "(v - c)"}, {"abs(v + c)": "(v + c)"}],
        ),
        Mistake(
            "missing-half",
            "The sum over the waves is twice too large. It has the factor 1/2, and each alpha has "
            "the denominator 2 c.",
            {"- upwinding": "- 2 * upwinding"},
        ),
        Mistake(
            "waves-added",
            "The sum over the waves has the wrong sign. They add up to right - left, and their "
            "weighted sum is subtracted.",
            {"- upwinding": "+ upwinding"},
        ),
        Mistake(
            "wrong-strengths",
            "Your two waves do not add up to right - left, so an alpha is wrong. Test your "
            "formulas in alpha_1 + alpha_2 = h_R - h_L and alpha_1 a_1 + alpha_2 a_2 = q_R - q_L.",
            [
                with_strengths("-first", "alpha"),
                with_strengths("first", "-alpha"),
                with_strengths("alpha", "first"),
                with_strengths("first * c**2", "alpha * c**2"),  # x / 2 * c for x / (2 * c)
            ],
        ),
        Mistake(
            "wrong-centre",
            "The waves are right, but not the first term. It is the mean of f(left) and f(right).",
            [
                {CENTRE: wrong}
                for wrong in (
                    f"2 * ({CENTRE})",
                    "2 * lab10.f((left + right) / 2, g)",
                    "left + right",
                )
            ],
        ),
        Mistake(
            "ragged-eigenvector",
            "(1, a) pairs one number with an array of speeds, and NumPy cannot make an array of "
            "that. Multiply first: np.array([alpha, alpha * a]).",
            raises=r"^ValueError.*inhomogeneous part.*[(\[]\s*1\.?0?\s*,",
        ),
        Mistake(
            "entropy-fix",
            "Your flux is wrong only at faces across which a characteristic speed changes its "
            "sign. The formula is the same there as elsewhere: the task has no entropy fix.",
            wrong_at=lambda **face: np.s_[:, transonic(**face)],
        ),
    ),
)

HLL_FLUX = Exercise(
    "hll_flux",
    face_cases,
    allowed=GIVEN,
    mistakes=(
        Mistake(
            "middle-formula-only",
            "You use the middle formula at every face. Where both waves run the same way, the flux "
            "is that of the upwind state; np.where decides that face by face.",
            {"s_l >= 0": "False", "s_r <= 0": "False"},
        ),
        Mistake(
            "speeds-for-all-faces",
            "You take one slowest and one fastest speed for all faces together. np.min and np.max "
            "reduce a whole array; np.minimum and np.maximum compare face by face.",
            {"f_l, f_r =": "s_l, s_r = s_l.min(), s_r.max(); f_l, f_r ="},
        ),
        Mistake(
            "roe-speeds-only",
            "Your speeds are Roe's alone. Compare each with the speed in the state on its side.",
            {"f_l, f_r =": "s_l, s_r = v - c, v + c; f_l, f_r ="},
        ),
        Mistake(
            "wrong-own-speeds",
            "The speeds of the two states are wrong. s_L looks at v - c of the left state and s_R "
            "at v + c of the right one, with v = q / h and c = sqrt(g h).",
            [
                {"/ left[0]": "", "/ right[0]": ""},
                {"g *": ""},
                {"right[1]": "left[1]", "right[0]": "left[0]"},
            ],
        ),
        Mistake(
            "wrong-upwind-cases",
            "Your flux is wrong only at faces where all waves run the same way. It is f(left) "
            "where s_L >= 0, and f(right) where s_R <= 0.",
            wrong_at=lambda **face: np.s_[:, one_way(**face)],
        ),
        Mistake(
            "wrong-middle-formula",
            "Your flux is right where the characteristics of both states all run the same way. "
            "Elsewhere it depends on s_L, s_R and the middle formula: compare all three with the "
            "text, term by term.",
            wrong_at=lambda **face: np.s_[:, ~one_way(**face)],
        ),
    ),
)
