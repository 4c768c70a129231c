"""Made-up solutions of lab 10, right and wrong."""

import numpy as np
from scipy.optimize import brentq, fsolve

from transportcourse.authoring import right, wrong
from transportlib.labtools import lab10


def bore(h, ahead, g):
    return (h - ahead) * (g * (h + ahead) / (2 * h * ahead)) ** 0.5


def bisection(fan=2, behind=bore, halvings=50):
    def state(h_left, h_right, g):
        h, stride = h_right, h_left - h_right
        for _ in range(halvings):
            stride /= 2
            v = fan * g**0.5 * (h_left**0.5 - (h + stride) ** 0.5)
            h += stride * (v > behind(h + stride, h_right, g))
        return [h, v]

    return state


by_bisection = right("middle_state")(bisection())
rough = wrong("middle_state", "wrong-values")(bisection(halvings=14))
velocity_first = wrong("middle_state", "reversed")(lambda *dam: bisection()(*dam)[::-1])
momentum = wrong("middle_state", "discharge-returned")(lambda *dam: np.cumprod(bisection()(*dam)))
on_earth = wrong("middle_state", "gravity-fixed")(lambda a, b, g: bisection()(a, b, 9.81))


@right("middle_state")
def with_arrays_from_fsolve(h_left, h_right, g):
    def fan(h):
        return 2 * g**0.5 * (h_left**0.5 - h**0.5)

    h = fsolve(lambda h: fan(h) - bore(h, h_right, g), h_right)
    return h, fan(h)


@wrong("middle_state", "wrong-velocity", 0.5)
def rounds_the_velocity(h_left, h_right, g):
    """Small beside a depth of 100, the error is too large for the velocity itself."""
    h, v = bisection()(h_left, h_right, g)
    return h, round(v, 5) if h > 50 else v


@wrong("middle_state", "two-rarefactions")
def with_both_invariants(h_left, h_right, g):
    c_left, c_right = np.sqrt(g * h_left), np.sqrt(g * h_right)
    return (c_left + c_right) ** 2 / (4 * g), c_left - c_right


at_rest = wrong("middle_state", "wrong-velocity")(lambda *dam: (bisection()(*dam)[0], 0))
no_g = wrong("middle_state", "wrong-values")(bisection(2, lambda h, a, g: bore(h, a, 1)))


@wrong("middle_state", "no-sign-change")
def adds_the_formulas(h_left, h_right, g):
    return brentq(lambda h: bore(h, h_right, g) + h_left**0.5 - h**0.5, h_right, h_left)


@wrong("middle_state", "value-for-function")
def gives_brentq_a_value(h_left, h_right, g):
    return brentq(bore(h_left, h_right, g), h_right, h_left)


def fastest(h, q, g):
    return max(abs(q / h) + (g * h) ** 0.5)


def face_by_face(speed=fastest, end="exact", renew=True, mode="clip", side=1, sign=1):
    def solver(u0, flux, g, dx, t_end):
        u, t = u0.astype(float), 0.0
        while t < t_end - 1e-12:
            dt = 0.9 * dx / speed(*(u if renew else u0), g)
            if t + dt > t_end and end != "late":
                if end == "early":
                    break
                dt = t_end - t
            sides = [u.take([j - 1, j], axis=1, mode=mode).T for j in range(len(u[0]) + 1)]
            fluxes = np.array([flux(*pair[::side], g) for pair in sides]).T
            u += sign * dt / dx * (fluxes[:, :-1] - fluxes[:, 1:])
            t += dt
        return u

    return solver


one_face_at_a_time = right("solve_water")(face_by_face())
late = wrong("solve_water", "passes-the-end")(face_by_face(end="late"))
early = wrong("solve_water", "stops-early")(face_by_face(end="early"))
fixed_step = wrong("solve_water", "step-not-renewed")(face_by_face(renew=False))
on_a_circle = wrong("solve_water", "wrong-ends")(face_by_face(mode="wrap"))
mirrored = wrong("solve_water", "sides-swapped")(face_by_face(side=-1))
backwards = wrong("solve_water", "flux-added")(face_by_face(sign=-1))
no_abs = wrong("solve_water", "wrong-wave-speed")(
    face_by_face(lambda h, q, g: max(q / h + (g * h) ** 0.5))
)
two_maxima = wrong("solve_water", "wrong-wave-speed")(
    face_by_face(lambda h, q, g: max(abs(q / h)) + (g * max(h)) ** 0.5)
)


def with_columns(pad=lambda u, u0: np.c_[u[:, 0], u, u[:, -1]], step=None, most=np.inf):
    def solver(u0, flux, g, dx, t_end):
        u, steps = u0, 0
        while t_end > 0 and steps < most:
            dt, cells = min(0.9 * dx / fastest(*u, g), t_end), pad(u, u0).astype(float)
            if step:
                u = step(cells, lambda a, b: flux(a, b, g), dt, dx)
            else:
                u = u - dt / dx * np.diff(flux(left=cells[:, :-1], right=cells[:, 1:], g=g))
            t_end, steps = t_end - dt, steps + 1
        return u

    return solver


def sweep(cells, flux, dt, dx):
    for j in range(1, cells.shape[1] - 1):
        left, here, right = cells.T[j - 1 : j + 2]
        here -= dt / dx * (flux(here, right) - flux(left, here))
    return cells[:, 1:-1]


with_keywords = right("solve_water")(with_columns())
one_step = wrong("solve_water", "one-step-only")(with_columns(most=1))
gives_up_after_100 = wrong("solve_water", "wrong-values", 0.5)(with_columns(most=100))
gives_up_after_1000 = wrong("solve_water", "wrong-values", 0.5)(with_columns(most=1000))
swept = wrong("solve_water", "in-place")(with_columns(step=sweep))
old_ghosts = wrong("solve_water", "wrong-ends")(
    with_columns(lambda u, u0: np.c_[u0[:, 0], u, u0[:, -1]])
)
flat_ghosts = wrong("solve_water", "column-loses-axis")(
    with_columns(lambda u, u0: np.hstack([u[:, 0], u, u[:, -1]]))
)
framed = wrong("solve_water", "too-many-rows")(with_columns(lambda u, u0: np.pad(u, 1, "edge")))


@right("solve_water")
def with_the_true_flux_at_the_ends(u0, flux, g, dx, t_end):
    def step(cells, inner, dt, dx):
        u = cells[:, 1:-1]
        faces = np.c_[lab10.f(u[:, 0], g), inner(u[:, :-1], u[:, 1:]), lab10.f(u[:, -1], g)]
        return u - dt / dx * np.diff(faces)

    return with_columns(step=step)(u0, flux, g, dx, t_end)


@wrong("solve_water", "second-value-as-axis")
def shortens_with_np_min(u0, flux, g, dx, t_end):
    return np.min(0.9 * dx / fastest(*u0, g), t_end)


def each_face(flux):
    return lambda left, right, g: np.transpose(
        [flux(a, b, g) for a, b in zip(left.T, right.T, strict=True)]
    )


def with_matrices(weights=abs, split=np.linalg.solve):
    def flux(a, b, g):
        v, c = lab10.roe_average(a, b, g)
        vectors = np.array([[1, 1], [v - c, v + c]])
        viscous = vectors @ (weights(vectors[1]) * split(vectors, b - a))
        return (lab10.f(a, g) + lab10.f(b, g) - viscous) / 2

    return each_face(flux)


roe_by_matrices = right("roe_flux")(with_matrices())
signed_speeds = wrong("roe_flux", "no-modulus")(with_matrices(np.positive))
whole_sum = wrong("roe_flux", "missing-half")(with_matrices(lambda a: 2 * abs(a)))
added = wrong("roe_flux", "waves-added")(with_matrices(lambda a: -abs(a)))


first_negated = wrong("roe_flux", "wrong-strengths")(
    with_matrices(split=lambda *system: np.linalg.solve(*system) * [-1, 1])
)
tiny_fix = wrong("roe_flux", "entropy-fix", 0.5)(with_matrices(lambda a: np.maximum(abs(a), 1e-4)))


@wrong("roe_flux", "entropy-fix")
@each_face
def with_hartens_and_hymans_fix(a, b, g):
    slow, fast = own_speeds(a, g), own_speeds(b, g)

    def weights(s):
        chord = ((fast + slow) * s - 2 * slow * fast) / np.maximum(fast - slow, 1e-300)
        return np.where((slow < 0) & (fast > 0), chord, abs(s))

    return with_matrices(weights)(np.c_[a], np.c_[b], g)[:, 0]


@wrong("roe_flux", "wrong-centre")
def adds_the_whole_fluxes(left, right, g):
    return with_matrices()(left, right, g) + (lab10.f(left, g) + lab10.f(right, g)) / 2


@wrong("roe_flux", "ragged-eigenvector")
def pairs_one_with_the_speeds(left, right, g):
    v, c = lab10.roe_average(left, right, g)
    return np.array([1, v - c])


def own_speeds(u, g):
    return u[1] / u[0] + np.array([-1, 1]) * np.sqrt(g * u[0])


def with_branches(choose=lambda a, roe, b: (min(a[0], roe[0]), max(b[1], roe[1])), sign=1, up=True):
    def flux(a, b, g):
        v, c = lab10.roe_average(a, b, g)
        slow, fast = choose(own_speeds(a, g), (v - c, v + c), own_speeds(b, g))
        if up and slow * fast > 0:
            return lab10.f(a if slow > 0 else b, g)
        mixed = fast * lab10.f(a, g) - slow * lab10.f(b, g)
        return (mixed + sign * slow * fast * (b - a)) / (fast - slow)

    return each_face(flux)


hll_with_if = right("hll_flux")(with_branches())
one_formula = wrong("hll_flux", "middle-formula-only")(with_branches(up=False))
antidiffusive = wrong("hll_flux", "wrong-middle-formula")(with_branches(sign=-1))
roe_alone = wrong("hll_flux", "roe-speeds-only")(with_branches(lambda a, roe, b: roe))
left_twice = wrong("hll_flux", "wrong-own-speeds")(
    with_branches(lambda a, roe, b: (min(a[0], roe[0]), max(a[1], roe[1])))
)


@wrong("hll_flux", "speeds-for-all-faces")
def reduces_over_the_faces(left, right, g):
    v, c = lab10.roe_average(left, right, g)
    slow = np.min([v - c, [own_speeds(u, g)[0] for u in left.T]])
    fast = np.max([v + c, [own_speeds(u, g)[1] for u in right.T]])
    return with_branches(lambda *candidates: (slow, fast))(left, right, g)


@wrong("hll_flux", "wrong-upwind-cases")
def upwinds_the_state(left, right, g):
    flux = with_branches()(left, right, g)
    return np.where(flux == lab10.f(left, g), left, flux)


@wrong("hll_flux", "second-value-as-axis")
def compares_with_np_min(left, right, g):
    v, c = lab10.roe_average(left, right, g)
    return np.min(left[1] / left[0] - np.sqrt(g * left[0]), v - c)
