"""ScalarLaw and the scalar Riemann solvers, against formulas worked by hand."""

import math
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose

import transportlib as tl

pytestmark = pytest.mark.filterwarnings("error")


def buckley_leverett(u):
    return u**2 / (u**2 + (1 - u) ** 2 / 2)


def quartic(u):
    return (u * u - 1) * (u * u - 4) / 4


def sine(x):
    return 0.5 + 0.4 * np.sin(2 * np.pi * x)


OIL, CUBIC, QUARTIC = map(tl.ScalarLaw, (buckley_leverett, lambda u: u**3, quartic))
UNIT = tl.Grid(0, 1, 50)


def riemann_run(law, left, right, t_end, cells=200, **options):
    data, grid = tl.jump(left, right), tl.Grid(-1, 1, cells)
    options = {"scheme": "godunov", "courant": 0.8, "boundary": "outflow"} | options
    return tl.solve(law, data, grid, t_end=t_end, **options)


def test_the_cubic_flux_has_a_shock_to_minus_one_half_and_then_a_fan():
    grid = tl.Grid(-1, 4, 100)
    expected = np.where(grid.x < 0.75, 1, -np.sqrt(grid.x.clip(0, 3) / 3))
    assert_allclose(tl.exact(CUBIC, tl.jump(1, -1), grid, 1, boundary="outflow"), expected, 1e-9)
    shock, fan = tl.solve_riemann(CUBIC, 1, -1).waves
    assert (shock.kind, fan.kind) == ("shock", "rarefaction")
    assert_allclose([shock.right, *shock.speeds, *fan.speeds], [-0.5, 0.75, 0.75, 0.75, 3], 1e-9)


def test_water_floods_oil_behind_welges_front():
    fan, shock = tl.solve_riemann(OIL, 1, 0).waves
    assert_allclose([fan.right, shock.speeds[0]], [3**-0.5, (1 + 3**0.5) / 2], 1e-9)
    # Both states stand still, so the step must come from the states between them.
    run = tl.solve(
        OIL,
        0,
        tl.Grid(0, 1, 200),
        t_end=0.5,
        courant=0.9,
        boundary=tl.Dirichlet(1),
        scheme="minmod",
    )
    assert run.error() < 0.005 and 0 <= run.u.min() <= run.u.max() <= 1


@pytest.mark.parametrize("flux", [quartic, np.sin, buckley_leverett, np.exp])
def test_riemann_solutions_and_godunovs_flux_follow_oshers_formula(flux):
    for left, right in np.random.default_rng(19).uniform(-4, 4, (5, 2)):
        law, sign = tl.ScalarLaw(flux), np.sign(right - left)
        u = np.linspace(left, right, 40001)
        xi = np.quantile(np.gradient(flux(u), u), np.linspace(0.013, 0.97, 12))
        expected = u[(sign * (flux(u) - xi[:, None] * u)).argmin(axis=1)]
        assert_allclose(tl.solve_riemann(law, left, right)(xi), expected, atol=3e-4)
        found = tl.scalar_riemann.exact(law.within(-4, 4), left, right)
        assert found == pytest.approx(sign * (sign * flux(u)).min(), abs=1e-6)


def test_the_scalar_solvers_on_one_transonic_face():
    fluxes = {name: f(tl.Burgers(), -1.0, 2.0) for name, f in tl.scalar_riemann.SOLVERS.items()}
    expected = {"exact": 0, "roe-no-fix": 0.5, "rusanov": -1.75, "hll": -1, "hllc": -1, "roe": -1}
    assert fluxes == pytest.approx(expected)


@pytest.mark.parametrize("scheme", [s for s in tl.SCHEMES if tl.get_scheme(s).law_flux])
def test_burgers_flux_as_a_scalar_law_gives_burgers_results(scheme):
    mine, built_in = (
        tl.solve(law, sine(UNIT.x) - 0.3, UNIT, t_end=0.3, courant=0.8, scheme=scheme).u
        for law in (tl.ScalarLaw(lambda u: u * u / 2), tl.Burgers())
    )
    assert_allclose(mine, built_in, atol=1e-9)


@pytest.mark.parametrize("data", [sine, tl.box(0.2, 0.5), tl.jump(1, 0, 0.4)])
def test_exact_agrees_with_the_equal_area_rule_after_shocks_form(data):
    found = tl.exact(tl.ScalarLaw(lambda u: u * (1 - u)), data, UNIT, 0.93)
    assert_allclose(found, tl.exact(tl.Traffic(), data, UNIT, 0.93), atol=1e-8)


@pytest.mark.parametrize(
    ("scheme", "riemann"),
    [("godunov", name) for name in ("exact", "hll", "rusanov")]
    + [("minmod", None), ("weno5", None)],
)
def test_runs_approach_the_entropy_solution_of_a_non_convex_flux(scheme, riemann):
    for problem in (OIL, 1, 0, 0.5), (CUBIC, 1, -1, 0.3), (QUARTIC, 2, -2, 0.3):
        runs = [riemann_run(*problem, n, scheme=scheme, riemann=riemann) for n in (60, 240)]
        assert runs[1].error() < 0.55 * runs[0].error()


@pytest.mark.parametrize(
    ("scheme", "riemann"),
    [
        ("lax-wendroff", None),
        ("maccormack", None),
        ("mc", None),
        ("mc", "rusanov"),
        ("weno5", None),
    ],
)
def test_second_order_with_a_source(scheme, riemann):
    def solution(t, x):
        return sine(x - t)

    def source(t, x):
        return (3 * solution(t, x) ** 2 - 1) * 0.8 * np.pi * np.cos(2 * np.pi * (x - t))

    law, options = tl.ScalarLaw(lambda u: u**3, source), {"scheme": scheme, "riemann": riemann}
    runs = (
        tl.solve(law, sine, tl.Grid(0, 1, n), t_end=0.1, courant=0.8, **options) for n in (80, 160)
    )
    assert tl.convergence(runs, solution=solution).orders[0] > 1.8


def test_a_source_that_sets_things_moving_shortens_the_steps():
    law = tl.ScalarLaw(lambda u: u**3, source=2)
    run = tl.solve(law, 0, tl.Grid(0, 1, 10), t_end=1, courant=0.9)
    assert_allclose(run.u, 2)
    assert run.courant <= 0.9


SHARP = ["mc", "weno5", "lax-wendroff", tl.MethodOfLines("mc", "ssp-rk2")]


@pytest.mark.parametrize("scheme", SHARP)
@pytest.mark.parametrize(("power", "inflow"), [(2, 0.001), (5 / 3, 0)])
def test_rain_on_a_slope_with_a_slow_inflow_reaches_its_steady_state(scheme, power, inflow):
    law, grid = tl.ScalarLaw(lambda h: h**power, source=1), tl.Grid(0, 1, 20)
    options = {"scheme": scheme, "boundary": tl.Dirichlet(inflow)}
    run = tl.solve(law, inflow, grid, t_end=2, courant=0.5, **options)
    assert_allclose(run.u, (inflow**power + grid.x) ** (1 / power), atol=0.07)


@pytest.mark.parametrize("scheme", ["godunov", "weno5"])
def test_a_flood_into_zero_data_does_not_depend_on_the_unit_of_u(scheme):
    def flood(unit):
        law = tl.ScalarLaw(lambda u: unit * buckley_leverett(u / unit))
        options = {"scheme": scheme, "boundary": tl.Dirichlet(unit)}
        return tl.solve(law, 0, UNIT, t_end=0.3, courant=0.5, **options).u / unit

    assert_allclose(flood(1e-7), flood(1), atol=1e-6)
    assert flood(1e-7).mean() == pytest.approx(0.3, abs=0.01)  # f(1) t has come in


def test_maccormack_is_its_two_steps():
    u, ratio = sine(UNIT.x), 0.3
    predicted = u - ratio * (np.roll(u, -1) ** 3 - u**3)
    expected = (u + predicted - ratio * (predicted**3 - np.roll(predicted, 1) ** 3)) / 2
    dt = ratio * UNIT.dx
    assert_allclose(tl.solve(CUBIC, u, UNIT, t_end=dt, dt=dt, scheme="maccormack").u, expected)


@pytest.mark.parametrize(
    ("problem", "options"),
    [
        ((tl.Burgers(), -1, 1, 0.5), {"riemann": "roe-no-fix"}),
        ((tl.Burgers(), -0.5, 1, 0.8), {"riemann": lambda a, b: max(a, b, key=abs) ** 2 / 2}),
        ((tl.Burgers(), -1, 1, 0.5), {"scheme": "maccormack"}),
        ((QUARTIC, 2, -2, 0.3, 400), {"riemann": "roe"}),
        ((OIL, 1, 0, 0.6, 400), {"scheme": "lax-wendroff"}),
        ((OIL, 1, 0, 0.6, 400), {"scheme": "superbee"}),
        ((OIL, 1, 0, 0.6, 200), {"scheme": "mc"}),
        ((OIL, 1, 0, 0.6, 800), {"scheme": "mc"}),
        ((CUBIC, 1, -1, 0.3, 300), {"scheme": "mc"}),
    ],
)
def test_a_wrong_weak_solution_is_not_given_in_silence(problem, options):
    with pytest.warns(tl.EntropyWarning, match="breaks the entropy condition"):
        riemann_run(*problem, **options)


@pytest.mark.parametrize("courant", [0.2, 0.9])
@pytest.mark.parametrize("problem", [(tl.Burgers(), 1, -1), (tl.Traffic(), 0, 1)], ids=str)
def test_richtmyers_method_at_a_standing_shock_names_the_cause(problem, courant):
    with pytest.warns(tl.StabilityWarning, match="lax-wendroff .* no viscosity where waves stand"):
        riemann_run(*problem, 0.2, scheme="lax-wendroff", courant=courant)


def test_maccormack_holds_that_shock_exactly():
    # f is the same on both sides, so neither step changes anything.
    assert riemann_run(tl.Burgers(), 1, -1, 0.2, scheme="maccormack").error("max") < 1e-12


def test_the_entropy_warning_names_the_solver_and_a_round_position():
    data, grid = tl.jump(-1, 1, 0.3), tl.Grid(-1, 1, 101)  # the nearest face is at 0.30693...
    options = {"scheme": "godunov", "riemann": "roe-no-fix", "boundary": "outflow"}
    with pytest.warns(tl.EntropyWarning, match=r"godunov with riemann='roe-no-fix' .* x = 0\.31,"):
        tl.solve(tl.Burgers(), data, grid, t_end=0.3, courant=0.8, **options)


def test_a_shock_between_two_fans_raises_no_false_alarm():
    assert riemann_run(QUARTIC, -3, 3, 0.04, 1600, scheme="mc").error() < 1e-3


def test_a_readers_flux_may_use_if_and_math():
    def upwind(left, right):
        return left * math.sqrt(left) if left > 0 else 0.0

    box, options = tl.box(0.2, 0.5), {"t_end": 0.2, "courant": 0.8}
    expected = tl.solve(tl.ScalarLaw(lambda u: u**1.5), box, UNIT, **options)
    law = tl.ScalarLaw(lambda u: u * math.sqrt(u))
    assert_allclose(tl.solve(law, box, UNIT, riemann=upwind, **options).u, expected.u, atol=1e-9)
    # WENO dips below zero, where this flux has no value.
    assert tl.solve(law, box, UNIT, scheme="weno5", **options).error() < expected.error()


def test_a_flux_with_no_viscosity_is_named_as_the_cause():
    with pytest.warns(tl.StabilityWarning, match="Your numerical flux is not monotone"):
        riemann_run(tl.Burgers(), 1, 0, 0.5, riemann=lambda a, b: (a * a + b * b) / 4, courant=0.3)


@pytest.mark.parametrize(
    ("law", "options", "message"),
    [
        (tl.ScalarLaw(np.log), {}, "not finite at u = 0"),
        (tl.ScalarLaw(lambda u: u**1.5, source=-5), {}, "not finite beyond"),
        (tl.ScalarLaw(np.square, speed=lambda u: u), {}, "not the derivative"),
        (OIL, {"riemann": lambda a, b: a}, "not consistent"),
        (OIL, {"riemann": "osher"}, "Choose from: exact, roe"),
        (OIL, {"riemann": "roe", "scheme": "weno5"}, "uses no Riemann solver"),
        (tl.Advection(1), {"riemann": "roe"}, "for nonlinear equations"),
    ],
)
def test_what_cannot_be_right_is_refused(law, options, message):
    with pytest.raises(ValueError, match=message):
        riemann_run(law, 1, 0, 0.5, **options)


@pytest.mark.parametrize("law", [OIL, tl.ScalarLaw(np.square, source=1)])
def test_exact_says_when_it_knows_no_solution(law):
    with pytest.raises(ValueError, match="No exact solution"):
        tl.exact(law, sine, UNIT, 0.5)


def test_a_run_can_be_pickled():
    run = riemann_run(OIL, 1, 0, 0.1, riemann="hll")
    copy = pickle.loads(pickle.dumps(run))
    assert (copy.error(), copy.riemann) == (run.error(), "hll")


def test_numba_compiles_a_readers_law():
    pytest.importorskip("numba")
    numpy, numba = (riemann_run(QUARTIC, 2, -2, 0.1, backend=b).u for b in ("numpy", "numba"))
    assert_allclose(numba, numpy, atol=1e-13)


def test_a_long_run_from_rest_starts_with_a_step_of_its_own_size():
    # Rain on a slope. Were the first step judged by all the rain to come, it would be refused.
    law, grid = tl.ScalarLaw(lambda h: h**5, source=1), tl.Grid(0, 1, 5)
    run = tl.solve(law, 0, grid, t_end=60, courant=0.9, boundary=tl.Dirichlet(0))
    assert run.dt > 0.02 and run.u[-1] == pytest.approx(1, abs=0.05)
