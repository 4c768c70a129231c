"""Made-up solutions of lab 09, right and wrong."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from transportcourse.authoring import right, wrong


def difference(u):
    return np.roll(u, -1) - np.roll(u, 1)


@right("leapfrog")
def leaps_in_a_table(u0, u1, mu, n):
    u = np.zeros((n + 1, len(u0)))
    u[:2] = u0, u1
    for k in range(1, n):
        for j in range(len(u0)):
            u[k + 1, j] = u[k - 1, j] - mu[j] * (u[k, (j + 1) % len(u0)] - u[k, j - 1])
    return list(u[n])


def leaps(u0, u1, mu, n, difference=difference):
    for _ in range(n):
        u0, u1 = u1, u0 - mu * difference(u1)
    return u0


backwards = wrong("leapfrog", "mu-negated")(lambda u0, u1, mu, n: leaps(u0, u1, -mu, n))
halved = wrong("leapfrog", "half-mu")(lambda u0, u1, mu, n: leaps(u0, u1, mu / 2, n))
swapped = wrong("leapfrog", "u0-u1-exchanged")(lambda u0, u1, mu, n: leaps(u1, u0, mu, n))
n_leaps = wrong("leapfrog", "n-plus-one")(lambda u0, u1, mu, n: leaps(u0, u1, mu, n + 1))


@wrong("leapfrog", "no-wrap")
def leaps_with_zeros_outside(u0, u1, mu, n):
    return leaps(u0, u1, mu, n, lambda u: np.convolve(u, [1, 0, -1], "same"))


@wrong("leapfrog", "old-level-lost")
def shifts_levels_in_the_wrong_order(u0, u1, mu, n):
    for _ in range(1, n):
        u1 = u0 - mu * difference(u1)
        u0 = u1
    return u1


@wrong("leapfrog", "mu-first-only")
def leaps_at_one_speed(u0, u1, mu, n):
    return leaps(u0, u1, mu[0], n)


@wrong("leapfrog", "leap-from-present")
def shifts_levels_too_early(u0, u1, mu, n):
    for _ in range(1, n):
        u0 = u1
        u1 = u0 - mu * difference(u1)
    return u1


def leaps_into(target):
    def leapfrog(u0, u1, mu, n):
        old, u, spare = u0, u1.astype(float), np.zeros(len(u0))
        for _ in range(1, n):
            new = target(u, spare)
            for j in range(len(u)):
                new[j] = old[j] - mu[j] * (u[(j + 1) % len(u)] - u[j - 1])
            old, u = u, new
        return u

    return leapfrog


no_copy = wrong("leapfrog", "in-place")(leaps_into(lambda u, spare: u))
one_spare_array = wrong("leapfrog", "in-place")(leaps_into(lambda u, spare: spare))


@wrong("leapfrog", "old-level-stays")
def forgets_the_old_level(u0, u1, mu, n):
    for _ in range(1, n):
        u1 = u0 - mu * difference(u1)
    return u1


@wrong("leapfrog", "integer-array", 0.5)
def leaps_into_integers(u0, u1, mu, n):
    return leaps(u0, u1, mu, n).astype(u0.dtype)


gives_up = wrong("leapfrog", "wrong-values", 0.5)(
    lambda u0, u1, mu, n: leaps(u0, u1, mu, min(n, 1000))
)
unsigned = wrong("leapfrog", "mu-unsigned")(lambda u0, u1, mu, n: leaps(u0, u1, abs(mu), n))


@wrong("leapfrog", "no-leap-no-result", 0.5)
def returns_the_newest_level(u0, u1, mu, n):
    for _ in range(1, n):
        new = u0 - mu * difference(u1)
        u0, u1 = u1, new
    return new


@wrong("leapfrog", "array-for-one-entry")
def leaps_with_all_of_mu(u0, u1, mu, n):
    new = np.zeros(len(u0))
    new[0] = u0[0] - mu * (u1[1] - u1[-1])


def amounts(u0, u1, mu, theta=None):
    theta = 2 * np.pi * np.fft.fftfreq(len(u0)) if theta is None else theta
    found = []
    for angle, *levels in zip(theta, np.fft.fft(u0), np.fft.fft(u1), strict=True):
        g = sorted(np.roots([1, 2j * mu * np.sin(angle), -1]), key=np.real)
        found.append(np.linalg.solve([[1, 1], g], levels)[0])
    return np.array(found)


def part(*arguments):
    return np.fft.ifft(amounts(*arguments))


stays_complex = right("parasitic_part")(part)
physical = wrong("parasitic_part", "physical-part")(lambda u0, u1, mu: u0 - part(u0, u1, mu))
coefficients = wrong("parasitic_part", "not-transformed-back")(amounts)
modulus = wrong("parasitic_part", "modulus-taken")(lambda u0, u1, mu: abs(part(u0, u1, mu)))
twice = wrong("parasitic_part", "constant-factor")(lambda *start: 2 * part(*start).real)
real_first = wrong("parasitic_part", "imaginary-parts-lost")(
    lambda *start: np.fft.ifft(amounts(*start).real).real
)
half_turn = wrong("parasitic_part", "wrong-wavenumbers")(
    lambda u0, u1, mu: part(u0, u1, mu, np.pi * np.arange(len(u0)) / len(u0)).real
)


@wrong("parasitic_part", "wrong-wavenumbers")
def part_with_frequencies(u0, u1, mu):
    return part(u0, u1, mu, np.fft.fftfreq(len(u0))).real


@wrong("parasitic_part", "not-transformed")
def part_from_the_values(u0, u1, mu):
    s = mu * np.sin(2 * np.pi * np.fft.fftfreq(len(u0)))
    plus, minus = -1j * s + np.sqrt(1 - s**2), -1j * s - np.sqrt(1 - s**2)
    return np.fft.ifft((plus * u0 - u1) / (plus - minus)).real


@wrong("parasitic_part", "endpoint-included")
def part_with_linspace(u0, u1, mu):
    return part(u0, u1, mu, np.linspace(0, 2 * np.pi, len(u0))).real


@right("crank_nicolson")
def with_sparse_factors(u0, mu, n):
    size, u = len(u0), u0.astype(float)
    ring = sparse.diags([1.0, -1, 1, -1], [1 - size, -1, 1, size - 1], (size, size))
    factors = splu(sparse.csc_matrix(sparse.eye(size) + sparse.diags(mu / 4) @ ring))
    for _ in range(n):
        u = factors.solve(u - mu / 4 * difference(u))
    return u


def solves(new=0.25, old=-0.25, count=lambda n: n, corners=True, by_rows=True, edit=None):
    def solver(u0, mu, n):
        size = len(u0)
        upper = np.eye(size, k=1) + corners * np.eye(size, k=1 - size)
        matrix = (mu[:, None] if by_rows else mu) * (upper - upper.T)
        matrix = edit(matrix, mu) if edit else matrix
        for _ in range(count(n)):
            u0 = np.linalg.solve(np.eye(size) + new * matrix, u0 + old * matrix @ u0)
        return u0

    return solver


solves_in_every_step = right("crank_nicolson")(solves())
same_sides = wrong("crank_nicolson", "argument-returned")(solves(old=0.25))
halves = wrong("crank_nicolson", "mu-doubled")(solves(0.5, -0.5))
no_old_difference = wrong("crank_nicolson", "backward-euler")(solves(old=0))
open_ends = wrong("crank_nicolson", "no-wrap")(solves(corners=False))
wrong_corners = wrong("crank_nicolson", "corner-signs")(solves(corners=-1))
broadcast = wrong("crank_nicolson", "columns-scaled")(solves(by_rows=False))
too_many = wrong("crank_nicolson", "n-plus-one")(solves(count=lambda n: n + 1))
stops_at_1000 = wrong("crank_nicolson", "wrong-values", 0.5)(solves(count=lambda n: min(n, 1000)))
no_loop = wrong("crank_nicolson", "n-one")(solves(count=lambda n: 1))
explicit = wrong("crank_nicolson", "not-solved")(solves(new=0))
short_diagonal = wrong("crank_nicolson", "wrong-weights")(
    solves(edit=lambda matrix, mu: matrix + np.diag(mu[1:] - mu[:-1], -1))
)
rightwards = wrong("crank_nicolson", "mu-unsigned")(lambda u0, mu, n: solves()(u0, abs(mu), n))


@wrong("crank_nicolson", "entrywise-product")
def raises_the_entries(u0, mu, n):
    return solves()(np.eye(len(u0)), mu, 1) ** n @ u0


def cheapest(is_good):
    def search(cells, steps, errors, tolerance):
        good = [k for k, error in enumerate(errors) if is_good(error, tolerance)]
        return min([cells[k] * steps[k] for k in good] + [float("inf")])

    return search


with_a_list = right("least_work")(cheapest(lambda error, most: error <= most))
strict = wrong("least_work", "tolerance-excluded", 0.5)(cheapest(lambda error, most: error < most))
skips_large = wrong("least_work", "nan-accepted", 0.5)(cheapest(lambda e, most: not e > most))


@wrong("least_work", "no-accurate-run")
def expects_an_accurate_run(cells, steps, errors, tolerance):
    return (cells * steps)[errors <= tolerance].min()


@wrong("least_work", "no-accurate-run")
def starts_from_a_large_number(cells, steps, errors, tolerance):
    return min([10**9, *(cells * steps)[errors <= tolerance]])


@wrong("least_work", "first-accurate-run")
def stops_at_the_first(cells, steps, errors, tolerance):
    return next(iter((cells * steps)[errors <= tolerance]), np.inf)


@wrong("least_work", "separate-minima")
def minimises_each_factor(cells, steps, errors, tolerance):
    good = errors <= tolerance
    return min(cells[good], default=np.inf) * min(steps[good], default=np.inf)


@wrong("least_work", "most-accurate-run")
def takes_the_best(cells, steps, errors, tolerance):
    return (cells * steps)[errors.argmin()] if errors.min() <= tolerance else np.inf
