"""Made-up solutions of lab 07, right and wrong."""

import cmath

import numpy as np

from transportcourse.authoring import right, wrong


def sieve(u, passes, side=-1, divisor=4, in_place=False, first=0):
    u = list(u)
    for _ in range(passes):
        old = u if in_place else list(u)
        for j in range(first, len(u)):
            u[j] = (2 * old[j] + side * (old[j - 1] + old[(j + 1) % len(u)])) / divisor
    return u


sieve_with_lists = right("sawtooth_part")(sieve)
sieve_skips_a_cell = wrong("sawtooth_part", "not-periodic")(lambda u, p: sieve(u, p, first=1))
sieve_undivided = wrong("sawtooth_part", "missing-quarter")(lambda u, p: sieve(u, p, divisor=1))
sieve_averages = wrong("sawtooth_part", "keeps-smooth-part")(lambda u, p: sieve(u, p, side=1))
sieve_once = wrong("sawtooth_part", "one-pass-only")(lambda u, p: sieve(u, 1))
sieve_gives_up = wrong("sawtooth_part", "wrong-values", 0.5)(lambda u, p: sieve(u, min(p, 100)))
sieve_in_place = wrong("sawtooth_part", "in-place")(lambda u, p: sieve(u, p, in_place=True))


@wrong("sawtooth_part", "in-place")
def sieve_with_one_spare_array(u, passes):
    v = np.zeros(len(u))
    for _ in range(passes):
        for j in range(len(u)):
            v[j] = (2 * u[j] - u[j - 1] - u[(j + 1) % len(u)]) / 4
        u = v
    return u


@right("sawtooth_part")
def sieve_by_fourier(u, passes):
    factors = np.sin(np.pi * np.fft.fftfreq(len(u))) ** 2
    return np.fft.ifft(np.fft.fft(u) * factors**passes).real


def recursive(u, passes):
    return sieve(recursive(u, passes - 1), 1) if passes else u


sieve_by_recursion = right("sawtooth_part")(recursive)


def fit(sizes, low, high, log=np.log, undo=np.exp, keep=slice(None), renumber=False):
    points = np.array([(n, log(s)) for n, s in enumerate(sizes) if low <= s <= high])[keep]
    steps = range(len(points)) if renumber else points[:, 0]
    return undo(np.linalg.lstsq([[1, n] for n in steps], points[:, 1], rcond=None)[0])


fit_in_base_ten = right("fit_growth")(lambda *a: fit(*a, log=np.log10, undo=lambda y: 10**y))
fit_everything = wrong("fit_growth", "window-ignored")(lambda s, *_: fit(s, 1e-300, 1e300))
fit_renumbered = wrong("fit_growth", "steps-renumbered")(lambda *a: fit(*a, renumber=True))
fit_left_in_logs = wrong("fit_growth", "logarithm")(lambda *a: fit(*a, undo=list))
fit_mixed = wrong("fit_growth", "mixed-bases")(lambda *a: fit(*a, log=np.log10))
fit_swapped = wrong("fit_growth", "reversed")(lambda *a: fit(*a)[::-1])
fit_by_chord = wrong("fit_growth", "two-points-only")(lambda *a: fit(*a, keep=[0, -1]))


@wrong("fit_growth", "nan-kept", 0.5)
def fit_drops_the_outside(sizes, low, high):
    steps = np.flatnonzero(~((sizes < low) | (sizes > high)))
    return np.exp(np.polyfit(steps, np.log(sizes[steps]), 1))[::-1]


def motion(weights, theta, first=None):
    first = -(len(weights) // 2) if first is None else first
    terms = {k: c * cmath.exp(1j * k * theta) for k, c in enumerate(weights, first)}
    g = sum(terms.values())
    return [abs(g), -sum(k * term / g for k, term in terms.items()).real]


motion_term_by_term = right("packet_motion")(motion)
motion_mirrored = wrong("packet_motion", "wrong-sign")(lambda c, theta: motion(c[::-1], theta))
motion_from_zero = wrong("packet_motion", "offsets-from-zero")(lambda c, theta: motion(c, theta, 0))
motion_floored = wrong("packet_motion", "offsets-from-zero")(
    lambda c, theta: motion(c, theta, -len(c) // 2)
)
motion_squared = wrong("packet_motion", "squared")(
    lambda c, theta: np.power(motion(c, theta), [2, 1])
)


@wrong("packet_motion", "growth-not-modulus")
def motion_with_g_itself(weights, theta):
    wave = cmath.exp(1j * theta)
    return np.polyval(weights[::-1], wave) / wave ** (len(weights) // 2), motion(weights, theta)[1]


@wrong("packet_motion", "phase-speed")
def motion_of_crests(weights, theta):
    g = weights @ np.exp(1j * theta * (np.arange(len(weights)) - len(weights) // 2))
    return abs(g), -np.angle(g) / theta


def best(logs, empty=(0,)):
    return max([*empty, *(np.cumsum(logs[start:]).max() for start in range(len(logs)))])


def logs(mu):
    return np.log10(mu) - np.log10(2 - mu)


gain_from_every_start = right("worst_gain")(lambda mu: best(logs(mu)))
gain_end_to_end = wrong("worst_gain", "whole-river")(lambda mu: sum(logs(mu)))
gain_from_inflow = wrong("worst_gain", "starts-at-inflow")(lambda mu: max(0, *logs(mu).cumsum()))
gain_of_rapids = wrong("worst_gain", "calm-cells-skipped")(lambda mu: sum(logs(mu[mu > 1])))
gain_in_base_e = wrong("worst_gain", "natural-logarithm")(lambda mu: best(np.log(mu / (2 - mu))))
gain_never_empty = wrong("worst_gain", "no-empty-stretch")(lambda mu: best(logs(mu), ()))


@wrong("worst_gain", "gain-overflows", 0.5)
def gain_by_products(mu):
    return np.log10(max(1, *(np.cumprod((mu / (2 - mu))[j:]).max() for j in range(len(mu)))))
