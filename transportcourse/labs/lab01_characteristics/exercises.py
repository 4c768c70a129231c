"""Lab 01: exact solutions, by following characteristics back to their data."""

from collections.abc import Iterator

import numpy as np

import transportlib as tl
from transportcourse.authoring import Case, Exercise, Formula, Mistake
from transportcourse.authoring.draws import Rng, number
from transportlib.pointwise import Array


def centres(count: int) -> Array:
    return tl.Grid(0, 1, count).x.round(12)


def circle_cases(rng: Rng) -> Iterator[Case]:
    ramp, points = Formula("x", "10*x"), np.array([0.1, 0.3, 0.7, 0.9])
    yield Case(u0=ramp, a=0.5, t=0.4, x=points)
    yield Case(u0=ramp, a=-2.0, t=0.8, x=points)
    # These data are continuous on the circle, so rounding at the seam cannot matter.
    for count, a, t in (4, 0.7, 0.4), (5, -0.8, 0.6), (8, 1.6, 2.1), (20, -2.2, 1.7):
        u0 = Formula("x", f"x*(1 - x)*({number(rng, 1, 2)} + {number(rng, 4, 8)}*x) - 0.5")
        yield Case(u0=u0, a=number(rng, a - 0.1, a), t=number(rng, t, t + 0.1), x=centres(count))
    for a in 2.0, -2.0:
        yield Case(u0=ramp, a=a, t=600.125, x=points, edge="more than a thousand laps")


FEET = "(x - a * t) % 1.0"
ON_CIRCLE = Exercise(
    "on_circle",
    circle_cases,
    plot_against="x",
    mistakes=(
        Mistake(
            "wrong-direction",
            "Your profile moves the wrong way. You need the place where the particle came from, "
            "not the place where it will be.",
            {"x - a": "x + a"},
        ),
        Mistake(
            "no-wrap",
            "You evaluate u0 outside the interval from 0 to 1, where its formula means nothing. "
            "Bring the foot back into the interval first; the operator % helps.",
            {FEET: "x - a * t"},
        ),
        Mistake(
            "negative-remainder",
            "A negative foot stays negative. np.fmod and int() round towards zero; % and np.floor "
            "do what a circle needs.",
            {FEET: "np.fmod(x - a * t, 1)"},
        ),
        Mistake(
            "negative-foot-mirrored",
            "You make a negative foot positive by dropping its sign, which mirrors it. On the "
            "circle the point -0.1 is 0.9, and % alone gives that.",
            {FEET: f"abs{FEET}"},
        ),
        Mistake(
            "wraps-once",
            "Adding or subtracting 1 once is not enough: a particle may go round the circle "
            "several times.",
            {FEET: "x - a * t - np.floor(x - a * t).clip(-1, 1)"},
        ),
        Mistake(
            "wraps-the-wrong-thing",
            "It is the whole foot that must be brought back between 0 and 1, before u0 is "
            "evaluated. Check your brackets: % binds as tightly as * does.",
            [{FEET: "x - a * t % 1"}, {"u0(feet)": "u0(x - a * t) % 1"}],
        ),
    ),
)


def inflow_cases(rng: Rng) -> Iterator[Case]:
    u0, g = Formula("x", "10*x"), Formula("t", "100 + t")
    for a in 0.25, -0.25:
        yield Case(u0=u0, g=g, a=a, t=2.0, x=np.array([0.1, 0.3, 0.6, 0.8]))
    # With these digits in a and t, no point lies on the characteristic from the corner.
    for count, a, t in (4, 1.6, 0.3), (8, 0.7, 0.5), (10, 1.3, 1.2), (4, -1.6, 0.3), (8, -0.7, 0.5):
        u0 = Formula("x", f"{number(rng, 2, 3)}*x*(1 + x) - {number(rng, 1, 2)}")
        g = Formula("t", f"{number(rng, 2, 4)}*t*(1 + t) - {number(rng, 6, 7)}")
        t = round(number(rng, t, t + 0.1) + 0.003, 3)
        yield Case(u0=u0, g=g, a=a, t=t, x=centres(count))
    for a in 0.5, -0.5:
        for x, edge in (
            ([0, 0.25, 0.75, 1], "points exactly on the two ends"),
            ([0.25, 0.5, 0.75], "a point exactly on the characteristic from the corner"),
        ):
            yield Case(u0=u0, g=g, a=a, t=1.0, x=np.array(x), edge=edge)


def g_at(*times: str) -> list[dict[str, str]]:
    return [{"g(entered_at)": f"g({time})"} for time in times]


WITH_INFLOW = Exercise(
    "with_inflow",
    inflow_cases,
    or_else={"entered_at > 0": "entered_at >= 0"},
    plot_against="x",
    mistakes=(
        Mistake(
            "inflow-ignored",
            "You use u0 everywhere. Where the foot lies outside the interval, the particle was not "
            "there at time 0: it came in through the boundary, and carries a value of g.",
            lambda u0, g, a, t, x: u0(x - a * t),
        ),
        Mistake(
            "initial-data-unmoved",
            "The values from the boundary are right, but the initial data stand still. Evaluate u0 "
            "at the foot of the characteristic.",
            {"u0(x - a * t)": "u0(x)"},
        ),
        Mistake(
            "no-delay",
            "You use the present boundary value g(t). A particle that is now inside entered "
            "earlier, and carries the value that g had then.",
            g_at("t"),
        ),
        Mistake(
            "delay-times-speed",
            "The time of travel is the distance from the boundary divided by the speed.",
            g_at("t - (x - inflow) * a", "t - abs(x - inflow)"),
        ),
        Mistake(
            "not-the-entry-time",
            "The argument of g is the time at which the particle entered. You pass the duration "
            "of its journey, or the position of its foot.",
            g_at("t - entered_at", "x - a * t"),
        ),
        Mistake(
            "wrong-end",
            "You go wrong only where a is negative and the particle has entered at x = 1. How far "
            "has it come when it is at x, and when did it enter? The time of travel must come out "
            "positive.",
            wrong_at=lambda u0, g, a, t, x: x > 1 + a * t,
        ),
    ),
)


def source_cases(rng: Rng) -> Iterator[Case]:
    def case(source: str, a: float, t: float, x: Array) -> Case:
        u0 = Formula("x", f"{number(rng, 0.3, 0.6)}*x*(1 + x) - 0.2")
        return Case(u0=u0, f=Formula("t, x", source), a=a, t=t, x=x)

    u0, f = Formula("x", "x"), Formula("t, x", "3*t*x")
    yield Case(u0=u0, f=f, a=1.0, t=2.0, x=np.array([0.0, 1, 2, 3]))
    yield case(f"t + {number(rng, 2, 3)}*x", number(rng, 1.5, 2), number(rng, 0.4, 0.6), centres(4))
    yield case("t*np.cos(x)", -number(rng, 0.6, 0.9), number(rng, 1.3, 1.6), centres(5))
    yield case("np.sin(2*x - t)", number(rng, 1.2, 1.4), number(rng, 1.3, 1.6), centres(10))
    yield case("t - x", -0.5, 0.75, np.linspace(-3, 2, 6))
    # The hardest integral is the same for every seed, so luck decides no borderline quadrature.
    hardest = Formula("t, x", "np.sin(6*x + 3*t)")
    yield Case(u0=Formula("x", "0*x"), f=hardest, a=1.0, t=1.8, x=centres(20))


PATH = "x - a * (t - s)"
DUHAMEL = Exercise(
    "duhamel",
    source_cases,
    tolerance=1e-3,
    plot_against="x",
    mistakes=(
        Mistake(
            "source-at-fixed-x",
            "You integrate the source at the fixed point x. The particle collects it along its "
            "path, and at the earlier time s it was somewhere else.",
            {PATH: "x + 0 * s"},
        ),
        Mistake(
            "path-reversed",
            "Your path is run backwards. Check its two ends: at s = t the particle must be at x, "
            "and at s = 0 at the foot.",
            {PATH: "x - a * s"},
        ),
        Mistake(
            "path-starts-at-x",
            "Your particle starts at x. It must arrive there: X(t) = x.",
            [{PATH: "x + a * s"}, {PATH: "x + a * s", "u0(x - a * t)": "u0(x)"}],
        ),
        Mistake(
            "source-frozen",
            "You evaluate the source at the final time t. Its first argument is the variable of "
            "integration.",
            {"f(s,": "f(t,"},
        ),
        Mistake(
            "step-length-missing",
            "Your integral is a large multiple of the right one. A sum of values needs the length "
            "of a subinterval as a factor; np.trapezoid takes it to be 1 unless you pass s.",
            [
                {"np.trapezoid": rule, ", s, axis": ", axis", "1001": points}
                for rule in ("np.trapezoid", "np.sum")
                for points in ("1001", "1000")
            ],
        ),
        Mistake(
            "trapezoid-arguments-swapped",
            "You integrate s with respect to f. In np.trapezoid(values, s) the values come first.",
            {f"f(s, {PATH}), s,": f"s + 0 * x, f(s, {PATH}),"},
        ),
        Mistake(
            "points-meet-times",
            "A short array, such as x, meets a much longer one, entry by entry. Each point needs "
            "all the times: loop over the points, or make a table with x[:, None] and integrate "
            "along its rows.",
            raises=r"together with shapes (\(\d\d?,\) \(\d{3,},\)|\(\d{3,},\) \(\d\d?,\))",
        ),
    ),
)


def flow_cases(rng: Rng) -> Iterator[Case]:
    def case(speed: str, t: float, x: Array) -> Case:
        return Case(a=Formula("x", speed), t=number(rng, t, t + 0.2), x=x)

    # The first speeds are not linear, or a hint would say that the foot is linear in x.
    yield Case(a=Formula("x", "x**2"), t=1.0, x=np.array([-0.5, 0.1, 0.25, 0.5]))
    yield case(f"{number(rng, 1, 1.2)} + 0.7*np.sin(3*x)", 0.6, centres(5))
    yield case(f"-{number(rng, 1, 1.5)}/(1 + x**2)", 1.1, centres(10))
    yield case(f"{number(rng, 1.2, 1.6)}*x", 0.7, centres(4))
    yield case("0.5 - x", 0.2, np.linspace(-3, 2, 6))
    # As above, the hardest case is fixed: its characteristics spread fast, and so do errors.
    yield Case(a=Formula("x", "1 - 2*x"), t=2.0, x=centres(20))


FOOT = Exercise(
    "foot",
    flow_cases,
    tolerance=1e-5,
    plot_against="x",
    mistakes=(
        Mistake(
            "wrong-direction",
            "This is where the particle will be after the time t. The foot is where it was: "
            "integrate from t down to 0, or reverse the speed, but not both.",
            [{"(t, 0)": "(0, t)"}, {"(t, 0)": "(0, t)", ", rtol=1e-9, atol=1e-9": ""}],
        ),
        Mistake(
            "row-for-column",
            "This is the whole path of one particle. In the y of solve_ivp a row is a particle and "
            "a column is a time: you need the last column.",
            [{"y[:, -1]": "y[-1]"}, {"y[:, -1]": "y[0]"}],
        ),
        Mistake(
            "rate-without-time",
            "A function of one argument is called with two. The speed is a(x), but a solver calls "
            "its rate with the time as well: give it a function of both, which calls a.",
            raises="takes 1 positional argument but 2",
        ),
        Mistake(
            "straight-line",
            "You go back along a straight line, at the speed of its end. The speed changes on the "
            "way, so it must be evaluated where the particle is at each time.",
            lambda a, t, x: x - t * a(x),
        ),
        Mistake(
            "inaccurate",
            "Close, but not to the five digits that the task asks for. These are the results of "
            "solve_ivp with its default tolerances: pass both rtol and atol.",
            {", rtol=1e-9, atol=1e-9": ""},
        ),
    ),
)
