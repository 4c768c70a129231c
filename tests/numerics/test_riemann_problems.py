"""Exact solutions for shallow water and gases: published values, and the laws of each wave."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import transportlib as tl

pytestmark = pytest.mark.filterwarnings("error")
GAS, WATER = tl.Euler(1.4), tl.ShallowWater(9.81)
LAWS = [WATER, GAS, tl.Euler(5 / 3)]


def flux_and_entropy(law, u):
    """f, the convex entropy and its flux, written afresh."""
    v = u[1] / u[0]
    if law is WATER:
        p = 9.81 * u[0] ** 2 / 2
        energy = u[1] * v / 2 + p
        return np.array([u[1], u[1] * v + p]), energy, v * (energy + p)
    p = (law.gamma - 1) * (u[2] - u[1] * v / 2)
    entropy = -u[0] * np.log(p / u[0] ** law.gamma)
    return np.array([u[1], u[1] * v + p, v * (u[2] + p)]), entropy, v * entropy


def problems(law, count):
    random = np.random.default_rng(20)
    for _ in range(count):
        sides = (
            10 ** random.uniform(-3, 1, 2),
            random.normal(0, 3, 2),
            10 ** random.uniform(-3, 2, 2),
        )
        yield law.conserved(*sides[: law.components]).T


@pytest.mark.parametrize(
    ("left", "right", "pressure", "velocity", "kinds"),
    [
        ((1, 0, 1), (0.125, 0, 0.1), "0.30313", "0.92745", "rarefaction contact shock"),
        ((1, -2, 0.4), (1, 2, 0.4), "0.00189", "0.00000", "rarefaction rarefaction"),
        ((1, 0, 1000), (1, 0, 0.01), "460.894", "19.5975", "rarefaction contact shock"),
    ],
)
def test_toros_star_states(left, right, pressure, velocity, kinds):
    solution = tl.solve_riemann(GAS, GAS.conserved(*left), GAS.conserved(*right))
    for star in solution.middle:
        for found, printed in zip(GAS.primitive(star)[1:], (velocity, pressure), strict=True):
            assert round(found, len(printed.split(".")[1])) == float(printed)
    assert [wave.kind for wave in solution.waves] == kinds.split()


def test_the_dry_dam_break_is_ritters_parabola():
    grid, c = tl.Grid(-10, 10, 101), 9.81**0.5
    u = tl.exact(WATER, tl.jump((1, 0), (0, 0)), grid, 1, boundary="outflow")
    xi = grid.x.clip(-c, 2 * c)
    depth = (2 * c - xi) ** 2 / (9 * 9.81)
    assert_allclose(u, [depth, depth * 2 / 3 * (c + xi)], atol=1e-14)


def test_gas_that_parts_fast_enough_leaves_a_vacuum():
    solution = tl.solve_riemann(GAS, GAS.conserved(1.4, -7, 1), GAS.conserved(1.4, 6, 1))
    assert_allclose([wave.speeds for wave in solution.waves], [(-8, -2), (1, 7)])
    assert not solution([-1.9, 0, 0.9]).any() and solution([-2.1, 1.1])[0].all()


def test_cold_gas_that_collides_is_compressed_six_times():
    solution = tl.solve_riemann(GAS, GAS.conserved(1, 1, 0), GAS.conserved(1, -1, 0))
    assert_allclose(GAS.primitive(solution(0.0)), [6, 0, 1.2], atol=1e-14)


@pytest.mark.parametrize("law", LAWS, ids=repr)
def test_each_wave_keeps_rankine_hugoniot_and_the_entropy_condition(law):
    seen = set()
    for left, right in problems(law, 60):
        solution = tl.solve_riemann(law, left, right)
        assert (np.diff([s for wave in solution.waves for s in wave.speeds]) > -1e-9).all()
        for wave in solution.waves:
            seen.add(wave.kind)
            side = {1: -1, law.components: 1}.get(wave.family, 0)
            if wave.kind == "rarefaction":  # (f(u) - ξ u)' = -u
                xi = np.linspace(*wave.speeds, 2003)[1:-1]
                u = solution(xi)
                slope = np.gradient(flux_and_entropy(law, u)[0] - xi * u, xi, axis=1)
                assert (1e-3 * abs(u).max(axis=1) >= abs(slope + u)[:, 1:-1].T).all()
                assert_allclose(solution(wave.speeds[0] + 1e-13), wave.left, 1e-7, 1e-9)
                assert_allclose(solution(wave.speeds[1] - 1e-13), wave.right, 1e-7, 1e-9)
                continue
            s, u = wave.speeds[0], np.transpose([wave.left, wave.right])
            f, entropy, entropy_flux = flux_and_entropy(law, u)
            assert_allclose(*(f - s * u).T, atol=1e-10 * abs(f).max())
            if wave.kind == "shock":
                before, after = law.velocity(u) + side * law.sound(u)
                assert before > s > after and np.diff(entropy_flux - s * entropy) < 0
    assert {"shock", "rarefaction"} <= seen


@pytest.mark.parametrize("law", LAWS[:2], ids=repr)
def test_the_wave_curves_cross_at_the_middle_state(law):
    left, right = (law.conserved(*s[: law.components]) for s in ((3, 0.5, 2), (1, 0, 0.5)))
    middle = tl.solve_riemann(law, left, right).middle
    level = law.level(middle[0])
    assert_allclose(tl.wave_curve(law, left, 1, level), middle[0])
    assert_allclose(tl.wave_curve(law, right, law.components, level), middle[1])
    locus = tl.wave_curve(law, left, 1, [0.4, 9], "shock")
    jumps = flux_and_entropy(law, locus)[0].T - flux_and_entropy(law, left)[0], locus.T - left
    assert_allclose(np.ptp(jumps[0] / jumps[1], axis=1), 0, atol=1e-12)


def test_a_linear_riemann_problem_has_one_contact_for_each_family():
    sound, grid = tl.LinearSystem([[0, 4], [1, 0]]), tl.Grid(-4, 4, 4)
    expected = [[3, 2, 2, 1], [0, 0.5, 0.5, 0]]
    assert_allclose(tl.solve_riemann(sound, (3, 0), (1, 0))(grid.x), expected, atol=1e-14)
    found = tl.exact(sound, tl.jump((3, 0), (1, 0)), grid, 1, boundary="outflow")
    assert_allclose(found, expected, atol=1e-14)
    assert tl.solve_riemann(tl.Advection(2), 5, 7)([1, 3]).tolist() == [5, 7]


@pytest.mark.parametrize(
    "boundary",
    ["periodic", tl.Wall(), tl.Dirichlet(np.array([3, 1]), tl.Wall())],
    ids=["ring", "box", "inlet"],
)
def test_exact_includes_the_waves_from_the_ends_until_waves_meet(boundary):
    data, options = (
        tl.jump(np.array([2, 1]), np.array([1, 1]), 0.5),
        {"courant": 0.9, "scheme": "mc"},
    )
    run = tl.solve(WATER, data, tl.Grid(0, 1, 400), t_end=0.04, boundary=boundary, **options)
    assert (
        run.error()
        < 0.03
        < tl.norm(run.u - tl.exact(WATER, data, run.grid, 0.04, boundary="outflow"), run.grid)
    )
    with pytest.raises(ValueError, match="a wave has reached an end or met one"):
        run.exact(0.2)
