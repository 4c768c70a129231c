"""The weights of an implicit or two-step scheme at every point of a sweep.

A `Weights` holds, for each offset, an array [level, point along the axis, line].
"""

import numpy as np

from ...pointwise import OFFSETS, Array, Value
from ...schemes.levels import TIMES
from ...schemes.multilevel import Multilevel

Weights = dict[int, Array]


def weights_at(scheme: Multilevel, mu: Array) -> Weights:
    """For Courant numbers [point, line], where either axis may have length 1.

    They are scaled so that the difference in time stands for Δt u_t.
    """
    if mu.size == 1:
        found = scheme.levels(mu.item()).weights[..., None, None]
    else:  # all unit windows at once
        shape = (len(OFFSETS), *mu.shape)
        units = tuple(np.broadcast_to(row[:, None, None], shape) for row in np.eye(len(OFFSETS)))
        found = np.array([part(units, mu) for part in scheme.parts])
    scale = np.tensordot(TIMES[: scheme.depth], found.sum(axis=1), 1)
    weights = {k: found[:, k] / scale for k in OFFSETS if k == 0 or found[:, k].any()}
    if not all(np.isfinite(c).all() for c in weights.values()):
        raise ValueError(
            f"The weights of {scheme.name} are not finite for some mu between "
            f"{mu.min():g} and {mu.max():g}."
        )
    return weights


def centred_weights(scheme: Multilevel, mu: Array, periodic_faces: bool) -> tuple[Weights, Value]:
    """The weights for the speed at the centre of the equation, and its offset from the point.

    The box scheme is centred half a cell aside, and Lax-Wendroff half a step upstream.
    """
    weights = weights_at(scheme, mu)
    moment = sum(k * np.tensordot(TIMES[: scheme.depth], c, 1) for k, c in weights.items())
    offset = moment - scheme.centre * mu
    if scheme.order <= 1 or abs(offset).max() <= 1e-12 * (1 + abs(mu).max()):
        return weights, None
    if len(mu) > 1:
        mu = (mu + offset * np.gradient(mu, axis=0)).clip(mu.min(), mu.max())
        if periodic_faces:
            mu[0] = mu[-1]
        weights = weights_at(scheme, mu)
    return weights, offset


def in_flux_form(scheme: Multilevel, on_faces: Weights) -> Weights:
    """Each level is a multiple of U_j, plus the flux through its right face, less the left."""
    sums = np.sum(list(on_faces.values()), axis=0)
    if np.ptp(sums, axis=1).max() > 1e-9 or abs(sums.sum(axis=0)).max() > 1e-9:
        raise ValueError(
            f"{scheme.name} has no flux, so it cannot solve the conservative form. It has "
            "one if the weights of each level have a sum that does not depend on mu."
        )
    # Rounding must not make the sums differ from point to point: mass would leak.
    weights = {0: np.broadcast_to(sums[:, :1], sums[:, 1:].shape)}
    for k in range(min(on_faces) + 1, max(on_faces) + 1):
        flux: Value = sum(c if k > 0 else -c for i, c in on_faces.items() if (i >= k) == (k > 0))
        weights[k] = weights.get(k, 0) + flux[:, 1:]
        weights[k - 1] = weights.get(k - 1, 0) - flux[:, :-1]
    return weights
