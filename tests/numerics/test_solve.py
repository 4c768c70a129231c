"""The loop in time: steps, frames, ordinary input, warnings and progress."""

import math
import pickle
import re
import subprocess
import sys
import tracemalloc
import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import transportlib as tl

RIGHT = tl.Advection(1.0)
GRID = tl.Grid(0, 1, 20)
PULSE = tl.box(0.4, 0.6)


@pytest.mark.parametrize("steps", [65, 49, 98, 103, 107, 3000])
def test_rounding_never_adds_a_step(steps):
    run = tl.solve(RIGHT, PULSE, GRID, t_end=1, dt=1 / steps)
    assert (run.steps, run.t) == (steps, 1)


def test_the_last_step_is_shortened_to_land_on_t_end():
    run = tl.solve(RIGHT, [0, 1, 0, 0], tl.Grid(0, 4, 4), t_end=1.25, dt=1)
    assert run.steps == 2
    assert_array_equal(run.u, [0, 0, 0.75, 0.25])


def test_saving_on_whole_steps_changes_nothing():
    plain = tl.solve(RIGHT, PULSE, GRID, t_end=1, dt=0.02, scheme="lax-friedrichs")
    times = np.arange(11) * 0.1
    saved = tl.solve(RIGHT, PULSE, GRID, t_end=1, dt=0.02, scheme="lax-friedrichs", save_at=times)
    assert saved.steps == plain.steps == 50
    assert_array_equal(saved.frames[-1], plain.u)


def test_frames_follow_save_at_in_the_order_given():
    run = tl.solve(RIGHT, [0, 1, 0, 0], tl.Grid(0, 4, 4), t_end=2, dt=1, save_at=[1, 0, 1.5, 1])
    assert_array_equal(run.times, [1, 0, 1.5, 1])
    assert_array_equal(run.frames, [[0, 0, 1, 0], [0, 1, 0, 0], [0, 0, 0.5, 0.5], [0, 0, 1, 0]])
    assert run.steps == 2


def test_no_time_takes_no_step():
    run = tl.solve(RIGHT, PULSE, GRID, t_end=0, courant=1)
    assert run.steps == 0 and run.frames.shape == (0, 20)
    assert_array_equal(run.u, PULSE(GRID.x))


@pytest.mark.parametrize("dtype", [int, bool, float, np.float32])
def test_an_array_is_advected_and_left_unmodified(dtype):
    initial = np.array([0, 1, 0, 0], dtype=dtype)
    run = tl.solve(RIGHT, initial, tl.Grid(0, 1, 4), t_end=0.125, courant=0.5)
    assert_array_equal(run.u, [0, 0.5, 0.5, 0])
    assert_array_equal(initial, [0, 1, 0, 0])


def test_functions_may_return_a_scalar_or_take_one_point_at_a_time():
    equation = tl.Advection(lambda x: 1, source=lambda t, x: 2)
    assert_allclose(tl.solve(equation, lambda x: 3, GRID, t_end=1, courant=0.5).u, 5)
    run = tl.solve(tl.Advection(math.cos), lambda x: 1 if x < 0.5 else 0, GRID, t_end=1, dt=0.02)
    same = tl.solve(tl.Advection(np.cos), tl.box(0, 0.5), GRID, t_end=1, dt=0.02)
    assert_allclose(run.u, same.u, atol=1e-14)


def test_a_rounded_node_is_inside_the_box():
    assert 24 * 0.025 > 0.6
    assert_array_equal(PULSE([0.4 - 1e-9, 0.4, 24 * 0.025, 0.6 + 1e-9]), [0, 1, 1, 0])
    assert tl.box(0, 1e-13)(5e-13) == 0


@pytest.mark.parametrize("profile", [PULSE, tl.box(0, 0.2), lambda x: np.sin(2 * np.pi * x)])
def test_a_periodic_node_grid_returns_the_profile_after_one_period(profile):
    grid = tl.Grid(0, 1, 40, points="nodes")
    run = tl.solve(RIGHT, profile, grid, t_end=1, courant=1)
    assert run.u[-1] == run.u[0]
    assert_allclose(run.u[:-1], profile(grid.x[:-1]), atol=1e-14)
    assert run.error("max") < 1e-14


def test_zero_speed_leaves_the_source_and_the_rate_to_act():
    run = tl.solve(tl.Advection(0, source=1, rate=-1), 0, GRID, t_end=1, courant=0.2)
    assert run.courant == 0
    assert_allclose(run.u, 1 - math.exp(-1))


@pytest.mark.parametrize("scheme", ["upwind", "lax-wendroff", "weno5"])
@pytest.mark.parametrize(
    "speed", [lambda t, x: t + 0 * x, lambda t, x: 0.1 + np.sin(64 * np.pi * t) ** 2]
)
def test_courant_holds_for_a_speed_that_starts_slow_or_hides_its_peaks(speed, scheme):
    run = tl.solve(tl.Advection(speed), PULSE, GRID, t_end=1, courant=0.9, scheme=scheme)
    peak = speed(np.linspace(0, 1, 1001), 0).max()
    assert run.dt * peak / GRID.dx == pytest.approx(0.9, rel=1e-3) and run.courant <= 0.9 + 1e-9


def test_upwind_follows_the_formula_of_the_freiburg_sheet_on_both_branches():
    grid, dt = tl.Grid(0, 1, 16, points="nodes"), 0.04

    def speed(t, x):
        return np.sin(2 * np.pi * x + 3 * t)

    u = np.cos(5 * grid.x)
    u[0], u[-1] = 0, 2
    for n in range(5):
        old, mu = u.copy(), speed(n * dt, grid.x) * dt / grid.dx
        for j in range(1, 16):
            neighbour = old[j - 1] if mu[j] >= 0 else old[j + 1]
            u[j] = (1 - abs(mu[j])) * old[j] + abs(mu[j]) * neighbour + dt * (n * dt - old[j])
        u[0] = (n + 1) * dt
    equation = tl.Advection(speed, source=lambda t, x: t, rate=-1)
    ends = tl.Dirichlet(left=lambda t: t, right=2)
    run = tl.solve(equation, lambda x: np.cos(5 * x), grid, t_end=5 * dt, dt=dt, boundary=ends)
    assert_allclose(run.u, u, atol=1e-14)


@pytest.mark.parametrize("scheme", ["upwind", "mc", "weno5", "crank-nicolson", "semi-lagrangian"])
def test_no_data_are_asked_for_outside_the_run(scheme):
    asked = []

    def noted(value):
        return lambda t: asked.extend(np.ravel(t)) or value(t)

    equation = tl.Advection(noted(lambda t: 1), noted(lambda t: 0), noted(lambda t: 0))
    options = {"t_start": 0.1, "t_end": 0.7, "courant": 0.7, "scheme": scheme}
    run = tl.solve(equation, 0.1 - GRID.x, GRID, boundary=tl.Dirichlet(noted(np.abs)), **options)
    assert min(asked) >= 0.1 and max(asked) <= 0.7
    assert_allclose(run.u[:8], 0.7 - GRID.x[:8], atol=0.03 if scheme == "upwind" else 1e-3)


def test_a_run_can_be_sent_to_another_process():
    run = pickle.loads(pickle.dumps(tl.solve(RIGHT, PULSE, GRID, t_end=1, courant=1)))
    assert run.error() == 0


def test_outflow_repeats_the_end_values():
    grid = tl.Grid(0, 3, 3)
    run = tl.solve(RIGHT, [1, 2, 4], grid, t_end=1, dt=1, scheme="lax-wendroff", boundary="outflow")
    assert_array_equal(run.u, [1, 1, 2])


@pytest.mark.parametrize("cells", [1, 2, 3])
def test_a_grid_may_be_narrower_than_the_stencil(cells):
    data = np.arange(cells) + 1.0
    run = tl.solve(RIGHT, data, tl.Grid(0, cells, cells), t_end=2, dt=2, scheme="beam-warming")
    assert_allclose(run.u, np.roll(data, 2))


def test_an_unstable_run_overflows_with_one_warning_at_the_callers_line():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        run = tl.solve(RIGHT, PULSE, GRID, t_end=300, courant=2.5)
        assert "overflowed" in repr(run) and "overflowed" in run._repr_html_()
        assert not np.isfinite(run.error())
    (warning,) = caught
    assert warning.category is tl.StabilityWarning and warning.filename == __file__
    assert str(warning.message) == (
        "upwind is unstable at Courant number 2.5: its stable range is -1 <= mu <= 1."
    )


@pytest.mark.parametrize(
    ("scheme", "speed", "courant"),
    [("ftbs", -1, 0.5), ("ftfs", 1, 0.5), ("ftcs", 1, 0.01), ("upwind", 1, 1.001)]
    + [("superbee-euler", 1, 0.51), ("beam-warming", -1, 2.01), ("weno5", 1, 1.5)],
)
def test_each_way_to_be_unstable_warns(scheme, speed, courant):
    with pytest.warns(tl.StabilityWarning, match=f"{scheme}.*{speed * courant}"):
        tl.solve(tl.Advection(speed), PULSE, GRID, t_end=0.5, courant=courant, scheme=scheme)


def test_memory_does_not_grow_with_the_steps():
    def peak(steps):
        tracemalloc.start()
        tl.solve(RIGHT, PULSE, tl.Grid(0, 1, 2000), t_end=steps * 1e-4, dt=1e-4, backend="numpy")
        used = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return used

    assert peak(2000) < 1.2 * peak(20)


@pytest.mark.parametrize(("patience", "shown"), [("math.inf", False), ("0", True)])
def test_only_a_long_run_shows_progress(monkeypatch, patience, shown):
    monkeypatch.delenv("TQDM_DISABLE", raising=False)
    program = (
        "import math, transportlib as tl\n"
        f"tl.solver.progress.PATIENCE = {patience}\n"
        "print(tl.solve(tl.Advection(1), 0, tl.Grid(0, 1, 20), t_end=1, courant=0.5).steps)"
    )
    printed = subprocess.run([sys.executable, "-c", program], capture_output=True, check=True)
    assert printed.stdout.strip() == b"40"
    assert (b"upwind" in printed.stderr and b"2/40" in printed.stderr) == shown


def test_a_run_displays_its_facts_and_keeps_names_as_text():
    def scheme(u, mu):
        return u[-1]

    scheme.__name__ = "<b>"
    with pytest.warns(tl.StabilityWarning):
        tl.solve(RIGHT, PULSE, GRID, t_end=1, courant=1, scheme=lambda u, mu: 2 * u[0])
    run = tl.solve(RIGHT, PULSE, GRID, t_end=1, courant=1, scheme=scheme)
    assert repr(run) == (
        "<Run: scheme <b>, cells 20, t 1, steps 20, Courant number 1, values 0 to 1>"
    )
    assert "&lt;b&gt;" in run._repr_html_() and "<polyline" in run._repr_html_()


def test_the_sketch_of_a_run_keeps_its_proportions():
    sketch = tl.solve(RIGHT, PULSE, tl.Grid(0, 1, 200), t_end=0, dt=1)._repr_html_()
    points = np.array(re.findall(r"([\d.]+),([\d.]+)", sketch), dtype=float)
    top = points[points[:, 1] == points[:, 1].min(), 0] / 300
    assert (top.min(), top.max()) == pytest.approx((0.4, 0.6), abs=0.01)


def test_importing_and_solving_load_numpy_only():
    program = (
        "import sys, transportlib as tl\n"
        "tl.solve(tl.Advection(1), tl.box(0, 1), tl.Grid(0, 2, 9), t_end=1, courant=1).error()\n"
        "print(*sorted({name.split('.')[0] for name in sys.modules}))"
    )
    loaded = set(subprocess.check_output([sys.executable, "-c", program], text=True).split())
    assert "numpy" in loaded
    assert not loaded & {"scipy", "sympy", "numba", "matplotlib", "IPython", "ipywidgets", "tqdm"}
