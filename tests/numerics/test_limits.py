"""A run that is too large is refused before anything large is allocated."""

import tracemalloc

import numpy as np
import pytest

import transportlib as tl

LINE, PLANE = tl.Grid(0, 1, 10**8), (tl.Grid(0, 1, 10**4),) * 2
DAM = tl.jump((2, 0), (1, 0), 0.5)


@pytest.mark.parametrize(
    ("equation", "initial", "grid", "options", "message"),
    [
        (tl.Advection(1), np.sin, LINE, {}, "limit of 1e.07 steps"),
        (tl.Advection(1), np.sin, LINE, {"courant": None, "dt": 1e-9}, "limit of 1e.07 steps"),
        (tl.Advection(lambda t, x: t + x, np.add), np.sin, LINE, {}, "limit of 1e.07 steps"),
        (tl.Advection((1, np.add)), 0, PLANE, {"t_end": 1e4}, "limit of 1e.07 steps"),
        (tl.Burgers(), np.sin, LINE, {}, "limit of 1e.07 steps"),
        (tl.Burgers(), 0, LINE, {"boundary": tl.Dirichlet(np.cos)}, "limit of 1e.07 steps"),
        (tl.ShallowWater(), DAM, tl.Grid(0, 1, 5 * 10**7), {}, "limit of 1e.07 steps"),
        (tl.ShallowWater(), DAM, LINE, {}, "values exceed the memory limit"),
        (tl.Advection(1), np.sin, LINE, {"save_at": [0, 0.5, 1]}, "over the memory limit"),
        (tl.Advection(1), np.sin, LINE, {"t_end": 1e-8, "backend": "gpu"}, "Unknown backend"),
        (tl.Burgers(), np.sin, LINE, {"t_end": 1e-8, "scheme": "btcs"}, "does not apply"),
    ],
)
def test_a_limit_is_checked_first(equation, initial, grid, options, message):
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match=message):
            tl.solve(equation, initial, grid, **{"t_end": 1, "courant": 0.9} | options)
        assert tracemalloc.get_traced_memory()[1] < 2e7
    finally:
        tracemalloc.stop()


def test_a_lack_of_memory_is_not_taken_for_a_function_of_one_point():
    calls = []

    def initial(x):
        calls.append(x)
        raise MemoryError

    with pytest.raises(MemoryError):
        tl.solve(tl.Advection(1), initial, tl.Grid(0, 1, 100), t_end=1, courant=1)
    assert len(calls) == 1
