"""Lab 04: stability of a linear scheme, given by its weights c = (c_{-m}, ..., c_m)."""

from collections.abc import Iterator

import numpy as np

from transportcourse.authoring import Case, Exercise, Formula, Mistake, draws
from transportcourse.authoring.definition import Function
from transportcourse.authoring.draws import Rng, number
from transportlib.pointwise import Array


def random_weights(rng: Rng, size: int) -> Array:
    """Lopsided weights of both signs. Their sum is above 1, since mistakes look alike at 1."""
    c = np.array([number(rng, 0.05, 0.2) for _ in range(size)])
    c[size // 2 + 1] *= -1
    c[size // 2 - 1] += 0.3
    c[size // 2] += number(rng, 1.1, 1.3) - c.sum()
    return c.round(2)


SLIPS_IN_THE_SUM = (
    Mistake(
        "off-centre",
        "You count k from 0. The stencil is centred: the first weight has k = -m.",
        {"c[m + k]": "c[k]", "range(-m, m + 1)": "range(len(c))"},
    ),
    Mistake(
        "offset-as-index",
        "You use c[k] for the weight of offset k. The array starts with k = -m, so that weight "
        "is c[k + m]; Python reads a negative index from the far end without complaint.",
        {"c[m + k]": "c[k]"},
    ),
    Mistake(
        "centre-too-far-right",
        "Your offsets k start at -m - 1. For three weights m is 1, but round(3 / 2) is 2, and "
        "-3 // 2 is -2. Set m = len(c) // 2 first.",
        [
            {"len(c) // 2": middle, "m + 1": "len(c) - m"}
            for middle in ("len(c) // 2 + 1", "round(len(c) / 2)")
        ],
    ),
)
THREE_WEIGHTS_ONLY = Mistake(
    "three-weights-only",
    "Three weights work, and you go wrong only where there are more. With 2m + 1 weights the "
    "offset k runs from -m to m.",
    wrong_at=lambda c, **_: len(c) > 3,
)


def step_cases(rng: Rng) -> Iterator[Case]:
    yield Case(u=draws.spike(5, 2), c=np.array([0.5, 0.25, -0.125]))
    yield Case(u=np.array([1.0, 2, 3, 4]), c=np.array([100.0, 10, 1]))
    for size, width in (8, 3), (7, 5), (20, 7):
        yield Case(u=draws.values(rng, size), c=random_weights(rng, width))
    yield Case(u=draws.signed_values(rng, 9), c=np.array([0.1, -0.3, -0.6, 0, 0.9]))
    yield Case(u=draws.values(rng, 6), c=np.array([0.25, 0.6, 0.25]))  # a symmetric stencil
    yield Case(u=draws.integers(rng, 5), c=np.array([0.43, 0.7, -0.13]), edge=draws.INTEGERS)
    widest = random_weights(rng, 5)
    yield Case(u=draws.values(rng, 5), c=widest, edge="as many weights as nodes")
    yield Case(u=draws.values(rng, 4), c=np.array([0.5]), edge="a single weight")


def in_place(model: Function, u: Array, c: Array) -> Array:
    u = u.astype(float)
    for j in range(len(u)):
        u[j] = model(u, c)[j]
    return u


STENCIL_STEP = Exercise(
    "stencil_step",
    step_cases,
    mistakes=(
        Mistake(
            "wrong-side",
            "Your stencil is mirrored: the first weight belongs to the leftmost neighbour. "
            "np.roll(u, 1) puts u[j - 1] at place j, and np.convolve reverses its weights.",
            {"u, -k": "u, k"},
        ),
        *SLIPS_IN_THE_SUM,
        Mistake(
            "in-place",
            "You update in place: when the loop reaches node j, its left neighbours already hold "
            "their new values. Read from one array and write to another.",
            in_place,
        ),
        Mistake(
            "empty-slice",
            "With a single weight m is 0, and your result is twice as long as u. u[-0:] is all of "
            "u, not an empty slice; u[len(u) - m:] is right for every m.",
            lambda model, u, c: np.tile(model(u, c), 2 if len(c) == 1 else 1),
        ),
        THREE_WEIGHTS_ONLY,
        Mistake(
            "no-wrap",
            "Only values near the ends are wrong. The grid is a circle on which no value is "
            "repeated: the right neighbour of the last value is the first.",
            wrong_at=lambda u, c: np.arange(-(len(c) // 2), len(c) // 2),
        ),
    ),
)


def mode_cases(rng: Rng) -> Iterator[Case]:
    yield Case(c=np.array([1.0, 2, 4]), theta=np.array([0, 0.5, 1]) * np.pi)
    for size, width in (4, 3), (5, 5), (12, 7):
        yield Case(c=random_weights(rng, width), theta=np.sort(rng.uniform(-3, 3, size)).round(2))
    yield Case(c=np.array([-0.5, 0, 2]), theta=np.array([-4.0, 0, 7]))


AMPLIFICATION = Exercise(
    "amplification",
    mode_cases,
    mistakes=(
        Mistake(
            "conjugate",
            "This is the complex conjugate of g. Its modulus is right, but it would move the waves "
            "the wrong way. Check which weight meets which sign of k in the exponent.",
            {"1j": "-1j"},
        ),
        Mistake(
            "missing-i",
            "Your exponentials are real. The imaginary unit is written 1j in Python.",
            {"1j": "1"},
        ),
        *SLIPS_IN_THE_SUM,
        THREE_WEIGHTS_ONLY,
    ),
)


def limit_cases(rng: Rng) -> Iterator[Case]:
    def case(weights: str, edge: str = "") -> Case:
        return Case(weights=Formula("mu", f"np.array([{weights}])"), edge=edge)

    # The ordinary schemes damp the mode theta = 0, so rounding cannot matter in them. All limits
    # but one are small, above all the first, so that a slow scan in fine steps ends in time.
    yield case("12*mu, 0.5 - 12*mu, 0")  # the sawtooth is the first mode to grow
    yield case("3*mu, 0.7, -3*mu")  # the wave of four cells is
    share = f"{number(rng, 4, 7)}*mu"
    yield case(f"{share}, 0.9 - {share}, 0")
    share = f"{number(rng, 15, 30)}*mu**2"
    yield case(f"{share} + mu, 0.95 - 2*{share}, {share} - mu")
    # The rest are fixed, so that luck does not decide. A search in steps of 0.002 misses one of
    # their limits by too much, and so do 40 angles.
    yield case("7*mu, 0, 0.9 - 7*mu, 0, 0")
    yield case("0.1 + 3*mu, 0.79, 0.1 - 3*mu")  # long waves grow first
    yield case("0.15 + 0.139*mu, 0.5, 0.15 - 0.139*mu")  # nothing grows until mu > 3
    rounding = "weights that add up to 1 but for a rounding error"
    yield case("7*mu, 1.000000000000001 - 7*mu, 0", rounding)
    yield case("(0.0652 + 2*mu)/2, 1 - 0.0652, (0.0652 - 2*mu)/2", rounding)
    yield case("mu/0.0037, 0.9999 - mu/0.0037, 0", "a tiny limit")
    # The modulus passes from just inside the margin to just outside: at every angle, then at 0.
    near = "a modulus within 1e-9 of 1"
    yield case("0, 1 + 8e-13 + 7e-13*(mu > 0.0505) + (mu > 0.1005), 0", near)
    yield case("7*mu, 1 + 1e-9*(mu > 0.0505) - 7*mu, 0", near)


LARGEST = "np.abs(amplification(weights(mu), theta)).max()"
STABILITY_LIMIT = Exercise(
    "stability_limit",
    limit_cases,
    margin=lambda expected, case: 0.00101,  # the task's 0.001, and the 1e-5 of the model's search
    mistakes=(
        Mistake(
            "sawtooth-only",
            "This is the limit for the sawtooth mode, theta = pi. In some schemes other Fourier "
            "modes grow first: take the largest modulus over many values of theta.",
            {"np.linspace(0, np.pi, 401)": "np.array([np.pi])"},
        ),
        Mistake(
            "never-fails",
            "Your search runs to its upper end, as if no Courant number failed the test. Try the "
            "test alone on upwind at mu = 1.1: it must fail, since one mode has a modulus of 1.2. "
            "Then see which way your search goes after a failure.",
            lambda weights: 4.0,
        ),
        Mistake(
            "modulus-of-the-maximum",
            "You test only the g with the largest real part, which is what max finds among complex "
            "numbers. Take the moduli first, and then the largest of them.",
            {LARGEST: "abs(amplification(weights(mu), theta).max())"},
        ),
        Mistake(
            "positive-weights",
            "This is the limit up to which no weight is negative. The von Neumann condition is "
            "another: test the modulus of g.",
            {f"{LARGEST} <= 1 + 1e-12": "weights(mu).min() >= 0"},
        ),
        Mistake(
            "search-stops-at-one",
            "Your search ends at a whole number, but a limit may lie beyond. Search up to 4.",
            [{"4.0": end} for end in ("1.0", "2.0", "3.0")],
        ),
        Mistake(
            "other-rounding-margin",
            "You go wrong only for schemes in which g(0) is 1, or very nearly. The task's rule "
            "for rounding matters there: at each of at least 200 wavenumbers, 0 included, a "
            "modulus of up to 1 + 1e-12 passes, and a larger one fails.",
            wrong_at=lambda weights: abs(weights(0).sum() - 1) < 1e-9,
        ),
    ),
)


def gain_cases(rng: Rng) -> Iterator[Case]:
    yield Case(c=np.array([1.0, 2, -1]), n=2)
    yield Case(c=np.array([1.0, 1, -1]), n=3)
    # Few steps: a stencil that doubles in each is soon huge, and no time limit stops np.convolve.
    for width, n in (3, 1), (3, 3), (3, 9), (5, 4), (5, 7):
        yield Case(c=random_weights(rng, width), n=n)
    yield Case(c=np.array([-0.25, 0, -0.5]), n=5)
    # FTCS spreads so far in this many steps that a grid of about 100 nodes is too small.
    yield Case(c=np.array([1.5, 1.0, -1.5]), n=140, edge="a run of many steps")
    # Large weights at both ends show any circle of up to 330 nodes. To show a larger one would take
    # a solution with loops too long.
    wide = np.concatenate([[0.5], np.cos(np.arange(33) ** 2).round(1) / 10, [-0.5]]).round(2)
    yield Case(c=wide, n=10, edge="a very wide stencil")
    # One weight spreads nowhere, so that a loop over the nodes stays short.
    yield Case(c=np.array([-0.999]), n=1001, edge="more than a thousand steps of a single weight")


GAIN = "np.abs(w).sum()"
MAX_NORM_GAIN = Exercise(
    "max_norm_gain",
    gain_cases,
    mistakes=(
        Mistake(
            "one-step-bound",
            "This is the gain of one step, raised to the power n. It is only an upper bound: the "
            "data that are worst for one step are not worst for the next.",
            lambda model, c, n: model(c, 1) ** n,
        ),
        Mistake(
            "signs-cancel",
            "You add the weights with their signs, so that they cancel. The data are free to "
            "change sign from node to node: which data make every term count?",
            [{GAIN: "w.sum()"}, {GAIN: "abs(w.sum())"}],
        ),
        Mistake(
            "largest-weight",
            "This is the largest single weight, the gain of data with one value that is not zero. "
            "Data that fill the whole stencil gain more.",
            [{GAIN: "abs(w).max()"}, {GAIN: "w.max()"}],
        ),
        Mistake(
            "negative-weights-dropped",
            "You add the positive weights only. The data may be negative too.",
            {GAIN: "w[w > 0].sum()"},
        ),
        Mistake(
            "stencil-squared",
            "Each pass combines the weights so far with themselves, which doubles the number of "
            "steps. One more step combines them with c.",
            [
                {"np.array([1.0])": "c", "w, c": "w, w", "range(n)": f"range(min({passes}, 10))"}
                for passes in ("n", "n - 1")
            ],
        ),
        Mistake(
            "circle-too-small",
            "You go wrong only where the n steps together cover more than 15 nodes. They cover "
            "2 m n + 1, and the grid must hold them all, whatever m and n are.",
            wrong_at=lambda c, n: (len(c) - 1) * n + 1 > 15,
        ),
    ),
)
