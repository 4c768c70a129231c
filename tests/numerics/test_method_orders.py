"""Every method beyond the explicit sweeps, on solutions that are made to order."""

import numpy as np
import pytest
from numpy import cos, pi, sin
from numpy.testing import assert_allclose

import transportlib as tl

SCHEMES = {  # with a Courant number, and the order for data that vary
    "leapfrog": ("leapfrog", 0.45, 2),
    "btcs": ("btcs", 1.3, 1),
    "crank-nicolson": ("crank-nicolson", 2.3, 2),
    "implicit-upwind": ("implicit-upwind", 1.3, 1),
    "semi-lagrangian": ("semi-lagrangian", 2.3, 2),
    "lines": (tl.MethodOfLines("centred", "rk4"), 2.3, 2),
}
each_scheme = pytest.mark.parametrize(("scheme", "courant", "order"), SCHEMES.values(), ids=SCHEMES)


def assert_order(error, order, cells=32):
    assert np.log2(error(cells) / error(2 * cells)) > order - 0.3


@each_scheme
@pytest.mark.parametrize(
    ("sign", "conservative", "periodic", "points"),
    [(1, False, False, "centres"), (-1, True, False, "nodes"), (1, True, True, "nodes")],
)
def test_a_line_with_everything(scheme, courant, order, sign, conservative, periodic, points):
    def u(t, x):
        return 2 + sin(2 * pi * x - 3 * t)

    def speed(t, x):
        return sign * (1 + 0.3 * sin(2 * pi * x + t))

    def rate(x):
        return cos(2 * pi * x) - 1

    def source(t, x):
        thinning = conservative * sign * 0.6 * pi * cos(2 * pi * x + t) - rate(x)
        return (2 * pi * speed(t, x) - 3) * cos(2 * pi * x - 3 * t) + thinning * u(t, x)

    def error(cells):
        ends = [lambda t: u(t, 0), -9.0][::sign]  # the value at the outflow must not count
        grid, boundary = (
            tl.Grid(0, 1, cells, points),
            "periodic" if periodic else tl.Dirichlet(*ends),
        )
        equation = tl.Advection(speed, source, rate, conservative=conservative)
        options = {"scheme": scheme, "courant": courant, "boundary": boundary, "save_at": [1.13]}
        run = tl.solve(equation, u(1, grid.x), grid, t_start=1, t_end=1.3, **options)
        return abs(run.u - u(1.3, grid.x)).mean()

    assert_order(error, order)


@each_scheme
@pytest.mark.parametrize("points", ["centres", "nodes"])
def test_sound_between_a_wall_and_a_loudspeaker(scheme, courant, order, points):
    def u(t, x):
        return np.array([cos(3 * x) * cos(3 * t), sin(3 * x) * sin(3 * t)])

    def error(cells):
        grid, ends = tl.Grid(0, 1, cells, points), tl.Dirichlet(tl.Wall(), lambda t: u(t, 1))
        sound, options = tl.LinearSystem([[0, 1], [1, 0]]), {"scheme": scheme, "boundary": ends}
        run = tl.solve(sound, u(0, grid.x), grid, t_end=1.15, courant=courant, **options)
        return abs(run.u - u(1.15, grid.x)).max()

    assert_order(error, order)


@pytest.mark.parametrize(
    ("scheme", "courant", "order", "splitting"),
    [(*case, "strang") for case in SCHEMES.values()]
    + [("lax-wendroff", 0.9, 2, "unsplit"), ("upwind", 0.9, 1, "unsplit")],
    ids=[*SCHEMES, "unsplit", "ctu"],
)
@pytest.mark.parametrize(("conservative", "points"), [(False, "nodes"), (True, "centres")])
def test_a_plane_with_everything(scheme, courant, order, splitting, conservative, points):
    def u(t, x, y):
        return 2 + sin(2 * x + 3 * y - t)

    speeds = (lambda x, y: 1 + x * y / 2, lambda x, y: -1 + 0.3 * sin(x + y))

    def source(t, x, y):
        slope = 2 * speeds[0](x, y) + 3 * speeds[1](x, y) - 1
        divergence = conservative * (y / 2 + 0.3 * cos(x + y))
        return slope * cos(2 * x + 3 * y - t) + (divergence + 0.5) * u(t, x, y)

    def error(cells):
        grids = tl.Grid(0, 1, cells, points), tl.Grid(0, 1, 3 * cells // 4, points)
        x, y = np.meshgrid(grids[0].x, grids[1].x, indexing="ij")
        equation = tl.Advection(speeds, source, -0.5, conservative=conservative)
        options = {"scheme": scheme, "splitting": splitting, "courant": courant}
        ends = tl.Dirichlet(left=u), tl.Dirichlet(right=u)
        run = tl.solve(equation, u(0, x, y), grids, t_end=0.4, boundary=ends, **options)
        return abs(run.u - u(0.4, x, y)).mean()

    assert_order(error, order, cells=24)


@each_scheme
def test_a_wind_that_turns_takes_its_data_from_each_end_in_turn(scheme, courant, order):
    def u(t, x):
        return sin(3 * (x - sin(4 * t) / 4))

    def error(cells):
        grid, ends = tl.Grid(0, 1, cells), tl.Dirichlet(lambda t: u(t, 0), lambda t: u(t, 1))
        options = {"scheme": scheme, "courant": courant, "boundary": ends}
        run = tl.solve(
            tl.Advection(lambda t, x: cos(4 * t)), u(0, grid.x), grid, t_end=1, **options
        )
        return abs(run.u - u(1, grid.x)).mean()

    # Explicit sweeps fill their ghosts with later data, which are no guide as the wind dies down.
    assert_order(error, 1.7 if isinstance(scheme, tl.MethodOfLines) else order)


@each_scheme
@pytest.mark.parametrize("points", ["centres", "nodes"])
def test_noise_stays_bounded_between_two_ends(scheme, courant, order, points):
    grid = tl.Grid(0, 1, 12, points)
    noise = np.random.default_rng(18).uniform(-1, 1, grid.size)
    for boundary in tl.Dirichlet(0.0), tl.Dirichlet(0.0, 1.0), tl.Dirichlet(), "outflow":
        options = {"scheme": scheme, "courant": 2 * courant if courant < 1 else courant}
        run = tl.solve(tl.Advection(1), noise, grid, t_end=20, boundary=boundary, **options)
        assert abs(run.u).max() < 2


@pytest.mark.filterwarnings("ignore:.*its short waves grow")  # the mass gathers in one cell
@each_scheme
def test_mass_is_kept_where_the_speed_jumps_and_turns(scheme, courant, order):
    grid = tl.Grid(0, 1, 30)
    equation = tl.Advection(np.where(grid.x < 0.5, 1.0, -0.1), conservative=True)
    run = tl.solve(equation, 1.0, grid, t_end=0.2, courant=min(courant, 0.9), scheme=scheme)
    assert_allclose(run.u.mean(), 1, atol=1e-13)
