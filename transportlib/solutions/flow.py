"""Follow many curves with SciPy, each until a given time or until it meets a barrier."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ..pointwise import Array, Value

Rates = Callable[[Value, Array], Array]
MAX_STEPS = 10**5
LOST = (
    "No exact solution is available: the characteristics cannot be followed back to the start. "
    "They run off to infinity, or meet at a jump in the speed, such as a periodic grid's seam."
)


class Barrier(NamedTuple):
    """A curve stops where its coordinate `axis` passes `edge`, or goes on from `opposite`."""

    axis: int
    edge: float
    inwards: int
    opposite: float | None


def follow_back(
    rates: Rates,
    state: Array,
    t: float,
    barriers: list[Barrier],
    tolerances: Array,
    until: float = 0.0,
    longest: float | None = None,
) -> tuple[Array, Array, Any]:
    """For each curve `state[:, i]`: its last state, the time, and the barrier met or -1.

    No step is longer than `longest`, so that a narrow source or a brief visit to a barrier is seen.
    """
    count, t = state.shape[1], t - until
    state, times, met = state.copy(), np.full(count, t), np.full(count, -1)

    def later_rates(time: Value, state: Array) -> Array:
        return rates(until + time, state)

    going, stalls = np.arange(count * (t > 0)), np.zeros(count)
    while going.size:
        before = times[going]
        stride = (longest or t / 32) / before.max()
        legs = _one_leg(later_rates, state[:, going], before, barriers, tolerances, stride)
        state[:, going], times[going], met[going] = legs
        stalls[going] = np.where(before - times[going] < 1e-9 * t, stalls[going] + 1, 0)
        if stalls.max() > 4:
            raise ValueError(LOST)
        wrapping = np.zeros(count, dtype=bool)
        for number, barrier in enumerate(barriers):
            if barrier.opposite is not None:
                state[barrier.axis, met == number] = barrier.opposite
                wrapping |= met == number
        going = np.flatnonzero(wrapping)
    return state, until + times, met


def follow_forward(
    rates: Rates, state: Array, starts: Array, end: float, tolerances: Array, longest: float
) -> Array:
    """The state at `end` of each curve `state[:, i]`, which begins at a time of its own."""
    from scipy.integrate import solve_ivp

    spans = end - starts

    def derivative(s: float, flat: Array) -> Array:
        return (spans * rates(starts + s * spans, flat.reshape(state.shape))).ravel()

    options = {"rtol": 1e-11, "atol": np.repeat(tolerances, len(starts)), "t_eval": [1]}
    stride = longest / spans.max() if spans.any() else 1.0
    found = solve_ivp(derivative, (0, 1), state.ravel(), "DOP853", max_step=stride, **options)
    if not found.success:
        raise ValueError("No exact solution is available: the source drives it to infinity.")
    return found.y.reshape(state.shape)


def _one_leg(
    rates: Rates,
    state: Array,
    starts: Array,
    barriers: list[Barrier],
    tolerances: Array,
    stride: float,
) -> tuple[Array, Array, Any]:
    """Each curve has its own clock, start * (1 - s), so all reach time 0 at s = 1."""
    from scipy.integrate import DOP853

    rows, count = state.shape
    times, met, going = np.zeros(count), np.full(count, -1), np.arange(count)
    shared_start = starts[0] if (starts == starts[0]).all() else None

    def derivative(s: float, flat: Array) -> Array:
        start = starts[going] if shared_start is None else shared_start
        trial = flat.reshape(rows, -1).copy()
        try:
            return (start * rates(start * (1 - s), trial)).ravel()
        except ValueError:  # a trial step went past a barrier, where the speed is not defined
            for axis, edge, inwards, _ in barriers:
                trial[axis] = (np.maximum if inwards > 0 else np.minimum)(trial[axis], edge)
            return (start * rates(start * (1 - s), trial)).ravel()

    def integrator(s: float, step: float) -> Any:
        steps = {"first_step": min(step, 1 - s), "max_step": stride}
        atol = np.repeat(tolerances, len(going))
        return DOP853(derivative, s, state[:, going].ravel(), 1.0, rtol=1e-13, atol=atol, **steps)

    solver = integrator(0.0, stride)
    for _ in range(MAX_STEPS):
        solver.step()
        if solver.status == "failed":
            break
        state[:, going] = now = solver.y.reshape(rows, -1)
        crossed = _depths(now, barriers).max(axis=0) > tolerances[0]
        if crossed.any():
            stopped = going[crossed]
            step = solver.dense_output()
            s, state[:, stopped], met[stopped] = _crossings(step, rows, crossed, barriers)
            times[stopped] = starts[stopped] * (1 - s)
            going = going[~crossed]
        if solver.status == "finished" or not going.size:
            return state, times, met
        if crossed.any():
            solver = integrator(solver.t, 2 * solver.step_size)
    raise ValueError(LOST)


def _depths(state: Array, barriers: list[Barrier]) -> Array:
    """How far each curve is beyond each barrier."""
    depths = [inwards * (edge - state[axis]) for axis, edge, inwards, _ in barriers]
    return np.array(depths or [np.full(state.shape[1], -np.inf)])


def _crossings(step: Any, rows: int, crossed: Any, barriers: list[Barrier]) -> tuple[Any, ...]:
    """By bisection: when in the last step each curve crossed, its state then, and the barrier."""
    from numpy.polynomial import chebyshev

    # SciPy's interpolant, of degree 7, takes one time for all curves; refitted, it takes one each.
    nodes, half = chebyshev.chebpts2(8), (step.t - step.t_old) / 2
    samples = step(step.t_old + half * (nodes + 1)).reshape(rows, -1, 8)[:, crossed]
    series = chebyshev.chebfit(nodes, samples.reshape(-1, 8).T, 7).reshape(8, rows, -1)

    def state_at(s: Array) -> Value:
        return chebyshev.chebval(s, series, tensor=False)

    inside, stride = np.full(crossed.sum(), -1.0), 2.0
    while (stride := stride / 2) > 1e-15:
        inside += stride * (_depths(state_at(inside + stride), barriers).max(axis=0) <= 0)
    met = _depths(state_at(inside + 1e-6), barriers).argmax(axis=0)
    return step.t_old + half * (inside + 1), state_at(inside), met
