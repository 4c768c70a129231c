"""The figures that the texts of labs 09 and 10 quote, read from the labs' own experiments."""

import numpy as np
from pytest import approx

import transportlib as tl
from tests.labs.experiments import read, worked
from transportcourse.labs.lab10_dam_break.samples import with_arrays_from_fsolve
from transportlib.labtools import experiment, lab10


def test_time_stepping():
    lab = worked("09-time-stepping")
    factors = [1, 0.5, 0, -1]
    for c, (even, odd, _) in zip(factors, lab.run("bad_start", factors=factors)[0], strict=True):
        heights = [curve.y[18, half].sum() for curve in (even, odd) for half in np.s_[60:, :60]]
        expected = [(1 + c) / 2, (1 - c) / 2, (1 + c) / 2, (c - 1) / 2]
        assert np.array(heights) / even.y[0].sum() == approx(expected, abs=0.01)

    parts, errors = (np.log2(table)[:, 1:] for table in lab.run("first_steps", cells=[40, 160]))
    assert (parts[0] - parts[1]) / 2 == approx([1, 2, 4, 3], abs=0.05)
    assert (errors[0] - errors[1]) / 2 == approx([1, 2, 2, 2], abs=0.05)

    table = lab.run("long_steps", runs=[(100, 25), (400, 100), (400, 25)])[1]
    assert [row[2:] for row in table] == [[4, 1, 0.303], [4, 1, 0.027], [16, 1, 0.284]]

    table = lab.run("race", peaks=[2, 3, 8, 16], price=3)[1]
    assert [row[-1] for row in table[::2]] == [12000, 12000, 15000, 15000]
    assert [row[-1] for row in table[1::2]] == [9152, 13696, 56960, 113840]

    start = np.zeros(8), np.cos(np.arange(8) * np.pi / 2)  # of "Going further"
    assert abs(lab.leapfrog(*start, np.ones(8), 50)).max() == approx(50)


def test_the_lag_of_crank_nicolson_on_a_fine_grid():
    lab, x = worked("09-time-stepping"), np.arange(1000) / 1000
    for k, quoted in (1, 0.995), (4, 0.927):
        wave = np.sin(2 * np.pi * k * x)
        end = lab.crank_nicolson(wave, np.full(1000, 1000 / 25), 25)
        behind = np.angle(np.fft.fft(end)[k] / np.fft.fft(wave)[k]) / (2 * np.pi)  # in wavelengths
        assert 1 - behind / k == approx(25 / (np.pi * k) * np.arctan(np.pi * k / 25), abs=2e-4)
        assert 1 - behind / k == approx(quoted, abs=5e-4)
    assert behind == approx(0.29, abs=0.005)


def test_the_schemes_of_lab_09_are_those_of_solve():
    lab, grid = worked("09-time-stepping"), tl.Grid(0, 1, 40)
    speed, u0 = (lambda x: 2 + np.cos(2 * np.pi * x)), np.sin(2 * np.pi * grid.x)
    mu = speed(grid.x) * 0.005 / grid.dx

    def solve(scheme, steps):
        equation = tl.Advection(speed)
        return tl.solve(equation, u0, grid, t_end=steps * 0.005, dt=0.005, scheme=scheme).u

    assert lab.crank_nicolson(u0, mu, 20) == approx(solve("crank-nicolson", 20))
    assert lab.leapfrog(u0, solve("leapfrog", 1), mu, 20) == approx(solve("leapfrog", 20))


def test_dam_break():
    lab, water = worked("10-dam-break"), tl.ShallowWater(1)
    depths = [0.14, 0.13, 0.02]
    scenes, table = lab.run("waves", depths=depths)
    assert [row[3] for row in table[:2]] == [-0.004, 0.022]
    for depth, (level, _), row in zip(depths, scenes, table, strict=True):
        fan, x = tl.solve_riemann(water, [1, 0], [depth, 0]), np.linspace(-2, 2, 41)
        assert np.interp(x, level.x[-1], level.y[-1]) == approx(fan(x)[0], abs=1e-3)
        assert row[4] == approx(fan.waves[1].speeds[0], abs=5e-4)
    assert fan(0.0) == approx([4 / 9, 8 / 27])

    runs = [(0.5, 100), (0.02, 100), (0.02, 400), (0.02, 1600)]
    roe, hll = (np.array(lab.run(f"{flux}_dam_break", runs=runs)[1]) for flux in ("roe", "hll"))
    assert roe[1:, 3] == approx([0.106, 0.102, 0.102], abs=5e-4)
    assert roe[-1, 4:] == approx([-0.11, 0.12], abs=0.005)
    assert roe[1:, 2] == approx([0.042, 0.020, 0.011], abs=5e-4)
    assert hll[1:, 3] == approx([0.027, 0.009, 0.002], abs=5e-4)
    assert (roe[0, 2], hll[0, 2]) == (0.0248, 0.0266)
    assert hll[-1, 2] / roe[-1, 2] == approx(0.5, abs=0.03)

    for flux, stays in ("roe", [True, True]), ("hll", [False, True]):
        (scenes,) = lab.run(f"{flux}_standing_jump", depths=[(2, 1), (1, 2)])
        assert [np.allclose(h.y[-1], h.y[0]) for h, _ in scenes] == stays
    assert tl.solve_riemann(water, [1, -1.8], [1, 1.8]).middle[0][0] == approx(0.01)


def test_a_middle_state_by_fsolve_serves_the_experiment(monkeypatch):
    shown, depths = [], [0.99, 0.5, 0.02, 0.01]
    monkeypatch.setattr(experiment, "display", lambda what, raw=False: shown.append(what))
    lab10.waves(with_arrays_from_fsolve.function, depths=depths)
    _, table = shown  # and no notice that the library stands in
    assert read(table) == worked("10-dam-break").run("waves", depths=depths)[1]


def test_the_expansion_shock_of_lab_10_keeps_its_area():
    (scene,), _ = worked("10-dam-break").run("roe_dam_break", runs=[(0.02, 1600)])
    x, h = scene[0].x[-1], scene[0].y[-1]
    near = abs(x) < 0.115
    assert abs(h - (2 - x) ** 2 / 9)[near].mean() * 0.23 == approx(0.006, abs=5e-4)
    for side in -1, 1:
        assert np.ptp(h[(side * x > 0) & (side * x < 0.07)]) < 0.005  # the exact h falls by 0.03


def test_lab_10_finds_an_expansion_shock_that_stands_beside_the_dam():
    runs = [(0.12, 1600), (0.08, 1600), (0.04, 1600)]
    table = np.array(worked("10-dam-break").run("roe_dam_break", runs=runs)[1])
    jumps, left, right = table[:, 3:].T
    assert (left < 0).all() and (right > 0).all()
    assert min(jumps[0], jumps[2]) > 10 * jumps[1]


def test_the_solver_of_lab_10_is_that_of_solve():
    lab, water, grid = worked("10-dam-break"), tl.ShallowWater(), tl.Grid(0, 1, 20)
    u0 = water.conserved(2 + np.sin(9 * grid.x), 6 * np.cos(5 * grid.x))
    for flux, name in (lab.roe_flux, "roe-no-fix"), (lab.hll_flux, "hll"):
        options = {"scheme": "godunov", "riemann": name, "boundary": "outflow"}
        one_step = tl.solve(water, u0, grid, t_end=0.003, dt=0.003, **options).u
        assert lab.solve_water(u0, flux, 9.81, grid.dx, 0.003) == approx(one_step)
