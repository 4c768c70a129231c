"""Random ingredients, rich in zeros, ties, whole numbers and extremes.

With them a lab's valid_inputs.py describes each task's input from its text. It must take nothing
from the exercises' cases, which it is there to test.
"""

from typing import Any

import numpy as np

from transportcourse.authoring.draws import Rng
from transportlib.exercises.plain import Formula


def pick(rng: Rng, *options: Any) -> Any:
    return options[rng.integers(len(options))]


def size(rng: Rng, least: int = 3) -> int:
    return int(pick(rng, least, least + 1, rng.integers(least, 12), rng.integers(least, 60)))


def signed(rng: Rng, low: float, high: float) -> float:
    return float(pick(rng, -1, 1) * rng.uniform(low, high))


def floats(rng: Rng, shape: Any) -> Any:
    return pick(
        rng,
        rng.normal(size=shape),
        rng.normal(size=shape) * 10 ** rng.uniform(-3, 3),
        rng.integers(-4, 5, shape) / 2,
        rng.normal(size=shape) * (rng.random(shape) < 0.5),
        np.sort(rng.normal(size=shape)),
        -rng.random(shape),
    )


def floats_or_integers(rng: Rng, shape: Any) -> Any:
    return pick(rng, floats(rng, shape), floats(rng, shape), rng.integers(-5, 6, shape))


def profile(rng: Rng, variable: str = "x") -> Formula:
    """A smooth function of both signs, with no symmetry."""
    a, b, c, d = rng.uniform(-2, 2, 4).round(3)
    return Formula(variable, f"{a} + {b}*{variable} + {c}*np.sin(3*{variable} + {d})")


def times(rng: Rng, longest_step: float) -> dict[str, float]:
    """A time step, and a whole multiple of it as a user would type it."""
    dt = float(f"{longest_step * rng.uniform(0.1, 1):.1g}")
    return {"dt": dt, "t_end": round(dt * int(pick(rng, 1, 2, rng.integers(1, 30))), 10)}


def nodes(rng: Rng, least: int = 3) -> Any:
    return np.linspace(0, 1, size(rng, least))


def weights(rng: Rng) -> Any:
    return floats(rng, pick(rng, 1, 3, 3, 5, 7, 9))


def close(got: Any, result: Any, margin: Any) -> bool:
    """For a task that states its own tolerance."""
    try:
        return np.shape(got) == np.shape(result) and bool(np.all(abs(got - result) <= margin))
    except (TypeError, ValueError):
        return False
