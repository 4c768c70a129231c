"""A user's function means what it gives for one point, and input is never misread."""

import dataclasses
import math
import pickle
import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import transportlib as tl

pytestmark = pytest.mark.filterwarnings("error")

GRID = tl.Grid(0, 1, 100)
RIGHT = tl.Advection(1)


def sine(x):
    return np.sin(2 * np.pi * x)


def lap(scheme, equation=RIGHT, initial=sine, grid=GRID, **options):
    options = {"t_end": 1, "courant": 0.8} | options
    return tl.solve(equation, initial, grid, scheme=scheme, **options)


def l1_error_of(factor):
    """A lap multiplies the sine by g(θ)^125, and |sin| has the mean 2/π."""
    return abs(factor(0.8, 2 * np.pi / 100) ** 125 - 1) * 2 / np.pi


def in_place(u, mu):
    new = u[0]
    new -= mu / 2 * (u[1] - u[-1])
    new += mu**2 / 2 * (u[1] - 2 * u[0] + u[-1])
    return new


def halves_mu(u, mu):
    half = mu
    half /= 2
    return u[0] - half * (u[1] - u[-1]) + half * mu * (u[1] - 2 * u[0] + u[-1])


def with_mean(u, mu):
    return np.mean([u[-1], u[1]]) - mu / 2 * (u[1] - u[-1])


def clipped(u, mu):
    near = [u[-1], u[0], u[1]]
    return np.clip(tl.stencils.lax_wendroff(u, mu), np.min(near), np.max(near))


def clipped_with_words(u, mu):
    low, high = (f(u[-1], f(u[0], u[1])) for f in (tl.minimum, tl.maximum))
    return tl.minimum(tl.maximum(tl.stencils.lax_wendroff(u, mu), low), high)


def test_a_stencil_may_work_in_place():
    expected = l1_error_of(lambda mu, th: 1 - 1j * mu * np.sin(th) - mu**2 * (1 - np.cos(th)))
    assert lap(in_place).error() == pytest.approx(expected, rel=1e-3)
    assert expected == pytest.approx(0.00095, rel=0.01)
    assert (tl.get_scheme(in_place).order, tl.get_scheme(in_place).stable) == (2, (-1, 1))
    assert_array_equal(tl.schemes.ranges.UNIT_WINDOWS, np.eye(7))


def test_a_stencil_may_take_a_mean():
    expected = l1_error_of(lambda mu, theta: np.cos(theta) - 1j * mu * np.sin(theta))
    assert lap(with_mean).error() == pytest.approx(expected, rel=1e-3)
    assert expected == pytest.approx(0.054, rel=0.01)


@pytest.mark.parametrize(
    ("own", "same"),
    [
        (in_place, "lax-wendroff"),
        (halves_mu, "lax-wendroff"),
        (clipped, clipped_with_words),
        (lambda u, mu: u[0] - mu * (u[0] - u[-1] if np.all(mu > 0) else u[1] - u[0]), "upwind"),
        (lambda r: np.median([0 * r, r, 1 + 0 * r]), "minmod"),
        (lambda u, mu=0.5: tl.stencils.upwind(u, mu), "upwind"),
        (lambda r, beta=2: max(0, min(beta * r, 1), min(r, beta)), "superbee"),
    ],
)
@pytest.mark.parametrize("speed", [1, lambda x: sine(x) + 0.3])
def test_a_formula_means_what_it_gives_for_one_point(own, same, speed):
    options = {"equation": tl.Advection(speed), "initial": tl.box(0.2, 0.5), "t_end": 0.1}
    assert_allclose(lap(own, **options).u, lap(same, **options).u, atol=1e-13)


def shifted(x):
    x -= 0.5
    return x * x


POINTWISE = [
    shifted,
    lambda x: 1 + np.mean([np.sin(x), np.cos(x)]),
    lambda x: float(np.all([x > 0.5, x < 0.51])),
    lambda x: np.sum([np.sin(k * x) for k in (1, 2)]),
    lambda x: np.linalg.norm([x, 1 - x]),
]
ROLES = {
    "initial": lambda f: {"initial": f},
    "speed": lambda f: {"equation": tl.Advection(f)},
    "rate": lambda f: {"equation": tl.Advection(1, rate=f)},
    "source": lambda f: {"equation": tl.Advection(1, lambda t, x: t * f(x))},
}


@pytest.mark.parametrize("role", ROLES)
@pytest.mark.parametrize("function", POINTWISE)
def test_data_mean_what_they_give_for_one_point(function, role):
    def on_arrays(x):
        return np.reshape([function(point) for point in np.ravel(x)], np.shape(x))

    options = {"t_end": 0.03, "courant": None, "dt": 0.003}
    found, expected = (lap("mc", **options | ROLES[role](f)) for f in (function, on_arrays))
    assert_allclose(found.u, expected.u, atol=1e-14)


@pytest.mark.parametrize(
    "function", [lambda x: x * np.mean([x, x]), lambda x: 1 if x < 0.01 else x * x]
)
def test_np_vectorize_means_one_point_at_a_time_and_rounds_nothing(function):
    run = lap("upwind", initial=np.vectorize(function), t_end=0)
    assert_allclose(run.u[1:], GRID.x[1:] ** 2)


@pytest.mark.parametrize(
    "function",
    [lambda x: x / np.max(x), lambda x: np.sin(x) - x.mean(), lambda x: np.gradient(x * x, x)],
)
def test_a_function_that_is_made_for_arrays_gets_them(function):
    assert_array_equal(lap("upwind", initial=function, t_end=0).u, function(GRID.x))


def test_a_function_may_return_the_same_array_each_time():
    buffer = np.empty(100)
    equation = tl.Advection(1, lambda t, x: np.multiply(t, x, out=buffer))
    plain = tl.Advection(1, lambda t, x: t * x)
    assert_array_equal(lap("weno5", equation).u, lap("weno5", plain).u)


def test_a_system_cannot_be_changed_behind_its_eigenvectors():
    with pytest.raises(ValueError, match="read-only"):
        tl.LinearSystem([[0, 1], [1, 0]]).matrix[0, 1] = 4


def far_upwind(u, mu):
    p = math.floor(mu)
    return (1 - (mu - p)) * u[-p] + (mu - p) * u[-p - 1]


@pytest.mark.parametrize("backend", ["numpy", "numba"])
@pytest.mark.parametrize("speed", [1, -1, lambda x: 1 - x / 2])
@pytest.mark.parametrize("conservative", [False, True])
def test_an_index_outside_the_window_is_refused(backend, speed, conservative):
    equation = tl.Advection(speed, conservative=conservative)
    with pytest.raises(ValueError, match=r"u\[-3\] to u\[3\]"):
        lap(far_upwind, equation, courant=3.5, backend=backend)


def test_an_index_inside_the_window_is_right():
    half_a_cell_over = (np.roll(GRID.x, 2) + np.roll(GRID.x, 3)) / 2
    assert_allclose(lap(far_upwind, initial=GRID.x, courant=2.5, t_end=0.025).u, half_a_cell_over)


MASKED = np.ma.masked_equal(np.where(GRID.x < 0.1, -9999, 1.0), -9999)


@pytest.mark.parametrize(
    "attempt",
    [
        lambda: lap("upwind", initial=MASKED),
        lambda: lap("upwind", initial=list(MASKED)),
        lambda: lap("upwind", initial=lambda x: np.ma.log(x - 0.5)),
        lambda: lap("upwind", tl.LinearSystem(np.eye(2)), [MASKED, GRID.x]),
        lambda: lap("upwind", save_at=MASKED),
        lambda: tl.Advection(MASKED),
        lambda: tl.norm(MASKED, GRID),
        lambda: tl.total_variation(MASKED),
    ],
)
def test_a_mask_is_named(attempt):
    with pytest.raises(ValueError, match="mask"):
        attempt()


@pytest.mark.parametrize(
    ("scheme", "message"),
    [
        (lambda r, beta: max(0, min(beta * r, 1)), "limiter with a parameter"),
        (lambda u: u[-1], "read as a limiter.*\n.*stencil takes"),
        (lambda mu, u: u[0] - mu * u[1], "window u and then mu"),
    ],
)
def test_a_scheme_with_the_wrong_arguments_gets_the_remedy(scheme, message):
    with pytest.raises(TypeError, match=message):
        tl.get_scheme(scheme)


@pytest.mark.parametrize("scheme", [*tl.SCHEMES, in_place, clipped])
def test_a_scheme_can_be_sent_to_another_process(scheme):
    sent, kept = pickle.loads(pickle.dumps(tl.get_scheme(scheme))), tl.get_scheme(scheme)
    window = tuple(np.sin(np.arange(7.0)))
    assert repr(sent) == repr(kept)
    if isinstance(kept, tl.Implicit | tl.TwoStep):
        assert (sent.levels(0.3).weights == kept.levels(0.3).weights).all()
    else:
        assert sent.update(window, 0.3) == kept.update(window, 0.3)


COMPOSED = [
    tl.MethodOfLines("mc", "ssp-rk2"),
    tl.MethodOfLines("centred", "rk4"),
    tl.TwoStep(tl.stencils.leapfrog, start="upwind"),
    tl.SemiLagrangian("linear"),
]


@pytest.mark.parametrize("given", [*tl.SCHEMES, in_place, clipped, *COMPOSED])
def test_a_scheme_can_be_copied_with_changes(given):
    scheme = tl.get_scheme(given)
    copy = pickle.loads(pickle.dumps(dataclasses.replace(scheme, name="mine")))
    assert type(copy) is type(scheme) and copy.name == "mine"
    for name in "order", "stable", "stable_ranges", "bounded", "stages":
        assert getattr(copy, name) == getattr(scheme, name)
    with warnings.catch_warnings(action="ignore", category=tl.StabilityWarning):
        assert_array_equal(lap(copy, t_end=0.05).u, lap(scheme, t_end=0.05).u)


def test_a_changed_part_changes_what_follows_from_it():
    changed = dataclasses.replace(tl.MethodOfLines("centred", "rk4"), time="ssp-rk3")
    assert changed.stable == pytest.approx((-(3**0.5), 3**0.5), abs=2e-6)
