"""Solve a linear transport equation by following each characteristic back to its data."""

from collections.abc import Callable, Iterator
from itertools import pairwise, product
from typing import Any

import numpy as np

from ..pointwise import Array, Value
from ..problem.problem import Problem
from ..problem.signals import Signal, integral, signals_of
from .flow import Barrier, follow_back, follow_forward

Weight = Callable[[Array], Value]


def transported(problem: Problem, points: Array) -> Array:
    """The solution at `points[axis, i]`."""
    variable = any(speed.function for speed in problem.speeds)
    if not (variable or problem.source or (problem.rate and problem.rate.function)):
        return _along_straight_lines(problem, points)
    diverges = variable and problem.equation.conservative
    depends_on_u = problem.source and "u" in problem.source.variables
    if depends_on_u or not (diverges and len(points) == 1 and problem.speeds[0].steady):
        times = np.linspace(problem.t_start, problem.t_end, 3)
        if diverges and any(_jumps(problem, time) for time in times):
            raise ValueError(
                "No exact solution is available: in the conservative form, only a speed a(x) on a "
                "line may jump, also at the seam of a periodic grid."
            )
        return _along_curves(problem, points, lambda x: 1.0, diverges)

    # For a steady speed in 1D, a u is transported. That needs no a', so it holds across jumps.
    def speed(x: Array) -> Array:
        return problem.speeds[0](problem.t_start, x[0])

    a = speed(points)
    moving = abs(a) > 1e-5 * abs(a).max()
    u = np.empty(len(a))
    u[moving] = _along_curves(problem, points[:, moving], speed, False) / a[moving]
    u[~moving] = _along_curves(problem, points[:, ~moving], lambda x: 1.0, True)
    return u


def _jumps(problem: Problem, t: float) -> bool:
    """Whether a speed jumps along its axis: some difference then survives all halving."""
    for index, (axis, speed) in enumerate(zip(problem.axes, problem.speeds, strict=True)):
        places = list(problem.points())
        left, right, dx = axis.grid.left, axis.grid.right, axis.grid.dx

        def at(x: Value, places: list[Array] = places, k: int = index) -> Array:
            moved = np.broadcast_arrays(*places[:k], x, *places[k + 1 :])
            return problem.speeds[k](t, *moved)

        low, high = ((places[index] + side * dx / 2).clip(left, right) for side in (-1, 1))
        for _ in range(30):
            middle = (low + high) / 2
            lower = abs(at(middle) - at(low)) > abs(at(high) - at(middle))
            low, high = np.where(lower, low, middle), np.where(lower, middle, high)
        seam = at(0 * low + right) - at(0 * low + left) if axis.periodic else 0.0
        largest = max(abs(at(high) - at(low)).max(), np.abs(seam).max())
        if largest > 1e-4 * abs(speed(t, *places)).max():
            return True
    return False


def _barriers(problem: Problem) -> tuple[list[Barrier], list[Any]]:
    """The ends at which a characteristic stops or wraps round, and their data."""
    barriers, data = [], []
    for index, axis in enumerate(problem.axes):
        edges = axis.grid.left, axis.grid.right
        for side, end in enumerate(axis.ends):
            if axis.periodic or end is not None:
                opposite = edges[1 - side] if axis.periodic else None
                barriers.append(Barrier(index, edges[side], 1 - 2 * side, opposite))
                data.append(problem.boundary_data.get((index, side)))
    return barriers, data


def _data(problem: Problem, feet: Array, times: Array, met: Any) -> Array:
    """The value at each foot: initial data, or those of the barrier numbered `met`."""
    values = np.empty(len(times))
    if (initial := met < 0).any():
        wrapped = [axis.wrap(x[initial]) for axis, x in zip(problem.axes, feet, strict=True)]
        values[initial] = problem.initial(problem.t_start, *wrapped)
    for number, end in enumerate(_barriers(problem)[1]):
        if (here := met == number).any():
            values[here] = end(times[here], feet[end.index - 1][here])
    return values


def _along_straight_lines(problem: Problem, points: Array) -> Array:
    t, velocity = problem.t_end, np.array([speed.given for speed in problem.speeds], dtype=float)
    age, met = np.full(points.shape[1], t - problem.t_start), np.full(points.shape[1], -1)
    for number, (axis, edge, inwards, opposite) in enumerate(_barriers(problem)[0]):
        if opposite is None and inwards * velocity[axis] > 0:
            since_entry = (points[axis] - edge) / velocity[axis]
            met[since_entry <= age * (1 + 1e-12)] = number
            age = np.minimum(age, since_entry)
    travel = np.outer(velocity, age)
    feet = points - travel
    for along, x, way in zip(problem.axes, feet, travel, strict=True):
        along.grid.without_rounding(x, abs(way))
    rate = problem.rate.given if problem.rate else 0.0
    return np.exp(rate * age) * _data(problem, feet, t - age, met)


def _along_curves(problem: Problem, points: Array, weight: Weight, diverges: bool) -> Array:
    """`weight` times the solution. If the flow `diverges`, it thins what it carries."""
    (dimensions, count), t, duration = points.shape, problem.t_end, problem.duration
    if count == 0:
        return np.empty(0)
    lengths = np.array([axis.grid.right - axis.grid.left for axis in problem.axes])
    nudges = 1e-6 * np.diag(lengths)[:, :, None]
    is_linear = not (problem.source and "u" in problem.source.variables)

    def backward_rates(time: Value, state: Array) -> Array:
        """The state holds the position, the logarithm of the growth, and Duhamel's integral."""
        x, rates = state[:dimensions], np.zeros(state.shape)
        rates[-2] = problem.rate(time, *x) if problem.rate else 0.0
        for axis, nudge in enumerate(nudges):
            rates[axis] = -problem.speeds[axis](time, *x)
            if diverges:
                ahead, behind = (problem.speeds[axis](time, *x + s * nudge) for s in (1, -1))
                rates[-2] -= (ahead - behind) / (2 * nudge[axis])
        if problem.source and is_linear:
            rates[-1] = np.exp(state[-2]) * weight(x) * problem.source(time, *x)
        return rates

    state = np.vstack([points, np.zeros((2, count))])
    signals = signals_of(problem, ends=False)
    peaks = [t, *(time for signal in signals.values() for time in signal.peaks)]
    source_size = max(abs(backward_rates(time, state)[-1]).max() for time in peaks)
    source_size *= _time_on(signals[problem.source]) if problem.source in signals else duration
    tolerances = np.array([*1e-13 * lengths, 1e-10, 1e-12 * (source_size or 1.0)])
    longest = np.clip(_time_to_pass_a_feature(problem, peaks), duration / 2**14, duration / 32)
    cuts = {time for signal in signals.values() for time in _smooth_stretches(signal)}
    legs = list(pairwise(sorted({t, *cuts, problem.t_start}, reverse=True)))
    barriers, times, met = _barriers(problem)[0], np.full(count, t), np.full(count, -1)
    for late, early in legs:
        going = met < 0
        leg = follow_back(
            backward_rates, state[:, going], late, barriers, tolerances, early, longest
        )
        state[:, going], times[going], met[going] = leg
    feet = state[:dimensions]
    u = _data(problem, feet, times, met)
    if is_linear:
        return state[-1] + np.exp(state[-2]) * weight(feet) * u

    # A source that depends on u must be integrated forwards, from the feet.
    def forward_rates(time: Array, state: Array) -> Array:
        assert problem.source is not None
        x = [axis.wrap(row) for axis, row in zip(problem.axes, state, strict=False)]
        rates = backward_rates(time, np.array([*x, *state[-2:]]))
        change = rates[-2] * state[-1] + problem.source(time, *x, u=state[-1])
        return np.array([*-rates[:dimensions], 0 * change, change])

    state[-1], tolerances[-1] = u, 1e-12 * (abs(u).max() or 1.0)
    for late, early in legs[::-1]:
        starts = times.clip(early, late)
        state = follow_forward(forward_rates, state, starts, late, tolerances, longest)
    return state[-1]


def _time_on(signal: Signal) -> float:
    """How long it would have to stay at its largest to give the same integral."""
    size = abs(signal.values)
    return float(integral(size, signal.times)[-1] / (size.max() or 1.0))


def _smooth_stretches(signal: Signal, first: int = 0, last: int | None = None) -> Iterator[float]:
    """Times between which a polynomial describes it, so that nothing is hidden there."""
    last = len(signal.times) - 1 if last is None else last
    times, values = signal.times[first : last + 1], signal.values[first : last + 1]
    misfit = np.ptp(values)
    if last - first >= 16:
        basis = np.polynomial.chebyshev.chebvander(2 * (times - times[0]) / np.ptp(times) - 1, 12)
        misfit = abs(basis @ np.linalg.lstsq(basis, values)[0] - values).max()
    if (
        last - first > 1
        and misfit > 1e-7 * np.ptp(signal.values) + 1e-13 * abs(signal.values).max()
    ):
        middle = (first + last) // 2
        yield from _smooth_stretches(signal, first, middle)
        yield float(signal.times[middle])
        yield from _smooth_stretches(signal, middle, last)


def _time_to_pass_a_feature(problem: Problem, times: list[float]) -> float:
    """In a longer step, a curve could jump over the narrowest bump that the grid shows."""
    points, shortest = problem.points(), np.inf
    u = np.full(points[0].shape, problem.initial_values().mean())
    for t, (index, axis) in product(times, enumerate(problem.axes)):
        fastest = abs(problem.speeds[index](t, *points)).max()
        for values in (coefficient(t, *points, u=u) for coefficient in problem.coefficients):
            bend = abs(np.diff(values, 2, axis=index)).max(initial=0)
            if bend > 1e-9 * abs(values).max():
                width = axis.grid.dx * np.sqrt(np.ptp(values) / bend)
                shortest = min(shortest, 3 * width / fastest)
    return float(shortest)
