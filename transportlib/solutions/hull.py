"""The Riemann problem of one conservation law, by the convex hull of its flux."""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from ..pointwise import Array, Value

SAMPLES = 2049


class Wave(NamedTuple):
    """One wave in the solution of a Riemann problem."""

    kind: str  # "shock", "rarefaction" or "contact"
    speeds: tuple[float, float]  # of its left and right edge; the same twice for a jump
    left: Value
    right: Value
    family: int = 1


def hull_waves(law: Any, left: float, right: float) -> list[Wave]:
    """Where the hull follows the flux there is a rarefaction; each chord is a jump."""
    from scipy.optimize import isotonic_regression

    if left == right:
        return []
    turns = [u for u in law.inflections if min(left, right) < u < max(left, right)]
    if not turns and (wave := _too_weak_to_sample(law, left, right)):
        return [wave]
    knots = [left, *sorted(turns, reverse=bool(left > right)), right]
    wide = [k for k in knots[1:-1] if min(abs(k - left), abs(k - right)) > 1e-6 * abs(right - left)]
    pieces = [np.linspace(a, b, SAMPLES)[:-1] for a, b in pairwise([left, *wide, right])]
    u = np.append(np.concatenate(pieces), right)
    # From left to right the speeds must rise: the hull's slopes are the closest that do.
    f, widths = law.flux(u), abs(np.diff(u))
    if not widths.all():  # the states differ by rounding
        return [Wave("contact", (float(law.speed(left)),) * 2, left, right)]
    slopes = isotonic_regression(np.diff(f) / np.diff(u), weights=widths).x
    noise = 8 * np.finfo(float).eps * (abs(f).max() + abs(u * slopes[0]).max()) / widths.min()
    corners = [0, *(np.flatnonzero(np.diff(slopes) > noise) + 1).tolist(), len(u) - 1]
    chords = [_touching(law, u, i, j) for i, j in pairwise(corners) if j - i > 1]

    waves, state = [], left
    for a, b in [*chords, (right, right)]:
        if (a - state) * (right - left) > 1e-7 * (right - left) ** 2:
            edges = float(law.speed(state)), float(law.speed(a))
            waves.append(Wave("rarefaction", edges, state, a))
            state = a
        if a != b:
            s = float((law.flux(b) - law.flux(state)) / (b - state))
            between = np.linspace(state, b, 9)
            bend = abs(law.flux(between) - law.flux(state) - s * (between - state)).max()
            kind = "shock" if bend > 1e-13 * abs(f).max() else "contact"
            waves.append(Wave(kind, (s, s), state, b))
            state = b
    return _joined(waves)


def _too_weak_to_sample(law: Any, left: float, right: float) -> Wave | None:
    """Where the flux bends by less than its rounding between two samples, its slopes decide."""
    slow, fast = float(law.speed(left)), float(law.speed(right))
    noise = max(abs(law.flux(left)), abs(law.flux(right)), abs(left * slow)) * np.finfo(float).eps
    if abs((fast - slow) * (right - left)) > 100 * SAMPLES**2 * noise:
        return None
    if fast - slow > (error := getattr(law, "speed_error", 0.0)):
        return Wave("rarefaction", (slow, fast), left, right)
    mean = (slow + fast + 4 * float(law.speed((left + right) / 2))) / 6
    return Wave("shock" if slow - fast > error else "contact", (mean, mean), left, right)


def _touching(law: Any, u: Array, i: int, j: int) -> tuple[float, float]:
    """Slide the inner ends of a chord between two samples to where it touches the flux."""
    ends = [float(u[i]), float(u[j])]
    for _ in range(4):  # the chord's slope is stationary there, so this converges quadratically
        s = (law.flux(ends[1]) - law.flux(ends[0])) / (ends[1] - ends[0])
        for end, k in enumerate((i, j)):
            near = u[max(k - 1, 0)], u[min(k + 1, len(u) - 1)]
            if law.speed(near[0]) < s < law.speed(near[1]):
                ends[end] = float(state_of_speed(law, s, *near))
    return ends[0], ends[1]


def _joined(waves: list[Wave]) -> list[Wave]:
    """A fan ends no later than the jump beside it, also at a kink of the flux."""
    for k, wave in enumerate(waves):
        if wave.kind == "rarefaction":
            least = waves[k - 1].speeds[1] if k else -np.inf
            most = waves[k + 1].speeds[0] if k + 1 < len(waves) else np.inf
            low, high = np.clip(wave.speeds, least, most).tolist()
            waves[k] = wave._replace(speeds=(low, high))
    return waves


def state_of_speed(law: Any, xi: Value, slow: Value, fast: Value) -> Value:
    """The state between these two with f'(u) = xi, by bisection; else the nearer of them."""
    for _ in range(54):
        middle = (slow + fast) / 2
        short = law.speed(middle) < xi
        slow, fast = np.where(short, middle, slow), np.where(short, fast, middle)
    return (slow + fast) / 2
