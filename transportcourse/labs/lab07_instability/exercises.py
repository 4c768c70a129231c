"""Lab 07: measuring and forecasting an instability."""

from collections.abc import Iterator

import numpy as np

from transportcourse.authoring import Case, Exercise, Mistake, draws
from transportcourse.authoring.definition import Function
from transportcourse.authoring.draws import Rng, number
from transportlib.pointwise import Array


def sieve_cases(rng: Rng) -> Iterator[Case]:
    yield Case(u=4 * draws.spike(5, 2), passes=1)
    yield Case(u=16 * draws.spike(6, 0), passes=2)
    for size, passes in (5, 1), (9, 2), (16, 3):
        yield Case(u=draws.values(rng, size), passes=passes)
    yield Case(u=draws.signed_values(rng, 30), passes=12)
    yield Case(u=draws.values(rng, 4), passes=0, edge="no pass at all")
    yield Case(u=np.array([0, 1, 0, 0, 3]), passes=2, edge=draws.INTEGERS)
    yield Case(u=np.array([9, 1, 7, 0]), passes=40, edge="integers, and many passes")
    # An odd grid has no pure sawtooth, so even the last pass changes the result, by 0.6%.
    u = draws.values(rng, 21) * np.resize([1, -1], 21)
    yield Case(u=u, passes=301, edge="some hundreds of passes")


def in_place_after(sound: int) -> Function:
    def sieve(model: Function, u: Array, passes: int) -> Array:
        u = np.array(model(u, min(sound, passes)), dtype=float)
        for j in list(range(len(u))) * (passes - sound):
            u[j] = model(u, 1)[j]
        return u

    return sieve


SAWTOOTH_PART = Exercise(
    "sawtooth_part",
    sieve_cases,
    mistakes=(
        Mistake(
            "missing-quarter",
            "Each pass makes your sawtooth four times as high. Divide by 4 in every pass.",
            {"/ 4": ""},
        ),
        Mistake(
            "keeps-smooth-part",
            "Your sieve keeps the smooth part and removes the teeth. Subtract the neighbours.",
            {"- np.roll": "+ np.roll"},
        ),
        Mistake(
            "one-pass-only",
            "This is the result of one pass. Each pass must start from the result of the last.",
            {"range(passes)": "range(1)"},
        ),
        Mistake(
            "in-place",
            "You update in place: entry j reads the new value of entry j - 1. Read from one array "
            "and write to another.",
            in_place_after(0),
        ),
        Mistake(
            "in-place",
            "The first pass is right, but the later ones update in place. An assignment such as "
            "`old = new` makes no copy: from then on, you read from the array that you write to.",
            in_place_after(1),
        ),
        Mistake(
            "not-periodic",
            "Only values that the ends can reach, at one place a pass, are wrong. The last value "
            "and the first are neighbours.",
            # After many passes that is every value, and the hint would say nothing.
            wrong_at=lambda u, passes: (
                np.arange(-passes, passes) % len(u) if passes < len(u) else []
            ),
        ),
    ),
)


def history_cases(rng: Rng) -> Iterator[Case]:
    def case(length: int, before: list[float], after: list[float], edge: str = "") -> Case:
        ramp = number(rng, 1.5, 1.9) ** np.arange(length) * rng.uniform(1.1, 1.5, length)
        sizes = np.concatenate([before, ramp.round(3), after])
        return Case(sizes=sizes, low=1.0, high=500.0, edge=edge)

    yield Case(sizes=np.array([0.1, 6, 12, 24, 1000]), low=1.0, high=100.0)
    yield case(4, [0.5, 0.6], [])
    yield case(5, [0.3, 0.2, 0.4], [9000.0])
    yield case(9, [0.7] * 4, [800.0, 1e6])
    yield case(3, [], [0.5, 700.0, 30.0, 45.0])  # it leaves the window and comes back
    yield Case(sizes=np.array([0.09, 0.05, 0.02]), low=0.001, high=0.1)  # it decays
    yield case(4, [0.0, 0.0], [], "sizes of exactly 0")
    yield case(4, [np.nan], [np.inf, 40.0, np.nan], "sizes that are inf or nan")
    yield case(2, [0.5], [], "just two sizes inside the window")
    sizes = np.array([0.5, 1, 3, 5, 16, 99])
    yield Case(sizes=sizes, low=1.0, high=16.0, edge="sizes that equal low and high")
    sizes = np.array([2e-9, 0.999999e-9, 7e-9, 1.000001e-7, 9e-8])
    yield Case(sizes=sizes, low=1e-9, high=1e-7, edge="tiny sizes that miss the window narrowly")


WINDOW = "(low <= sizes) & (sizes <= high)"
FIT_GROWTH = Exercise(
    "fit_growth",
    history_cases,
    # A seed may be far smaller than the factor, so each has its own margin.
    margin=lambda expected, case: 1e-9 * expected,
    mistakes=(
        Mistake(
            "window-ignored",
            "You fit the whole history. Use only the steps whose size lies between low and high.",
            {WINDOW: "sizes > 0"},
        ),
        Mistake(
            "nan-kept",
            "A size that is nan has reached the fit. Pick the steps that are inside the window: "
            "every comparison with nan is false, so nan is never found outside it.",
            {WINDOW: "~((sizes < low) | (sizes > high))"},
        ),
        Mistake(
            "steps-renumbered",
            "You number the chosen points afresh. The seed is the line's value at step 0 of the "
            "run, so the points that you keep must keep their step numbers.",
            [{"polyfit(steps": f"polyfit({first} + np.arange(len(steps))"} for first in (0, 1)],
        ),
        Mistake(
            "mixed-bases",
            "You take logarithms to base 10 and undo them with exp. np.log is the natural one.",
            {"np.log": "np.log10"},
        ),
        Mistake(
            "two-points-only",
            "Your line joins the first and the last point of the window. Fit it to all of them.",
            {f"({WINDOW})": f"({WINDOW})[[0, -1]]"},
        ),
    ),
)


def packet_cases(rng: Rng) -> Iterator[Case]:
    def case(size: int, theta: float, edge: str = "") -> Case:
        weights = rng.uniform(0.05, 0.2, size).round(2)
        weights[size // 2 - 1] += 1  # one weight outweighs the rest, so g is never zero
        return Case(weights=weights.round(2), theta=theta, edge=edge)

    yield Case(weights=np.array([5.0, 3, 1]), theta=np.pi / 2)  # g is 3 - 4i
    for size in 3, 3, 5, 5:
        yield case(size, number(rng, 0.4, 2.7))
    yield Case(weights=np.array([0.1, 0, -0.3, -0.2, 0.1, -1.5, 0.2]), theta=2.9)
    yield case(3, 0.0, "a theta of exactly 0")
    yield case(3, np.pi, "a theta of exactly pi")
    yield Case(weights=np.array([1, 0, 0]), theta=0.7, edge=draws.INTEGERS)


PACKET_MOTION = Exercise(
    "packet_motion",
    packet_cases,
    mistakes=(
        Mistake(
            "offsets-from-zero",
            "Your drift is out by whole cells, so your offsets k are shifted. They run from -m to "
            "m, with m = len(weights) // 2.",
            [
                {"- len(weights) // 2": first}
                for first in ("", "- 1", "+ -len(weights) // 2", "- len(weights) // 2 + 1")
            ],
        ),
        Mistake(
            "phase-speed",
            "This is omega / theta, the speed of the crests. The envelope moves at the derivative.",
            {"((1j * k * terms).sum() / terms.sum()).imag": "np.angle(terms.sum()) / theta"},
        ),
        Mistake(
            "growth-not-modulus",
            "The drift is right. The growth is the modulus of g: not g itself, nor its real part.",
            [{"abs": ""}, {"abs": "np.real"}],
        ),
    ),
)


def river_cases(rng: Rng) -> Iterator[Case]:
    yield Case(mu=np.array([0.5, 1.8, 0.5, 1.6, 0.1]))  # the factors are 1/3, 9, 1/3, 4 and 1/19
    ranges = {"+": (1.4, 1.7), "-": (0.8, 0.95), "_": (0.1, 0.2)}  # rapids, calm, very calm
    for river in "++", "-+", "-++-", "-_-", "-+-+_", "+_++-+-", "++-+__+-+_-+":
        yield Case(mu=np.array([number(rng, *ranges[cell]) for cell in river]))
    # The gain overflows, yet a search of all stretches with three nested loops ends in time.
    yield Case(mu=np.full(100, 1.999), edge="a gain that is too large for a float")
    yield Case(mu=np.array([1.25]), edge="a single cell")
    yield Case(mu=np.array([1.2, 1, 1.1, 0.5, 1]), edge="Courant numbers of exactly 1")
    edge = "calm water whose gain is too small for a float"
    yield Case(mu=np.append(np.full(30, 1e-12), [1.5, 1.6]), edge=edge)


RUNNING = "max(0.0, ending_here + digits)"
WORST_GAIN = Exercise(
    "worst_gain",
    river_cases,
    mistakes=(
        Mistake(
            "whole-river",
            "This is the gain from end to end. The worst stretch may start later and end sooner.",
            [
                {RUNNING: "ending_here + digits", "return worst": f"return {last}"}
                for last in ("ending_here", "max(0, ending_here)")
            ],
        ),
        Mistake(
            "starts-at-inflow",
            "Your stretches all start at the first cell. Errors are made in every cell, and those "
            "made just before the rapids have not been damped.",
            {RUNNING: "ending_here + digits"},
        ),
        Mistake(
            "calm-cells-skipped",
            "You count all the cells with mu > 1 and skip those in between. That is an upper "
            "bound, but a sawtooth must cross the calm cells too, and shrinks there.",
            {RUNNING: "ending_here + max(0, digits)"},
        ),
        Mistake(
            "natural-logarithm",
            "This is the natural logarithm. Digits are counted by np.log10.",
            {"np.log10": "np.log"},
        ),
        Mistake(
            "gain-overflows",
            "The gain is too large for a float. Add logarithms instead of multiplying factors.",
            {"return worst": "return np.log10(np.power(10.0, worst))"},
        ),
        Mistake(
            "no-empty-stretch",
            "You go wrong only if every cell damps. The worst stretch is then the empty one, and "
            "no digit is lost.",
            wrong_at=lambda mu: mu.max() < 1,
        ),
    ),
)
