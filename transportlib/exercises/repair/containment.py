"""Keep a spoilt copy of a function from filling the memory, or from hanging in compiled code.

A browser has no second process to run it in.
"""

from collections.abc import Callable
from types import FrameType, ModuleType
from typing import Any

import numpy as np

from transportlib.exercises.time_limit import TimeLimit

LARGEST = 300_000  # entries of an array or a list
LARGEST_INTEGER = 10**9


class Contained(TimeLimit):
    """Stops the code when its time is up, and also when one of its variables runs away."""

    has_run_away = False

    def must_stop(self, frame: FrameType) -> bool:
        self.has_run_away = self.has_run_away or any(map(_runs_away, frame.f_locals.values()))
        return self.has_run_away or super().must_stop(frame)


def _runs_away(value: Any) -> bool:
    if isinstance(value, np.ndarray):
        return value.size > LARGEST
    if isinstance(value, list):  # NumPy takes for ever over a list that holds itself
        return len(value) > LARGEST or (bool(value) and value[-1] is value)
    return isinstance(value, int) and abs(value) > LARGEST_INTEGER


def modest_numpy() -> ModuleType:
    """NumPy, except that it makes no huge array, and gives LAPACK no nan to complain about."""

    def is_finite(*given: Any, **_: Any) -> bool:
        return all(np.isfinite(part).all() for part in given)

    def span(start: Any, stop: Any = None, step: Any = 1, **_: Any) -> bool:
        return bool((start if stop is None else stop - start) / step < LARGEST)

    def product(*given: Any, **_: Any) -> bool:
        return bool(np.prod([float(np.size(part)) for part in given]) < LARGEST)

    tests: dict[str, Callable[..., bool]] = {
        "arange": span,
        "linspace": lambda start, stop, num=50, *_, **__: num < LARGEST,
        "meshgrid": product,
        "outer": product,
        "convolve": lambda a, v, *_, **__: np.size(a) * np.size(v) < 10 * LARGEST,
        "diag": lambda v, *_, **__: len(v) ** 2 < LARGEST,
        "eye": lambda size, *_, **__: size**2 < LARGEST,
        "polyfit": lambda x, y, deg, **_: is_finite(x, y) and deg < 9 and 0 < np.ptp(x) < 1e9,
    }
    module = _guarded(np, tests)
    vars(module)["linalg"] = _guarded(np.linalg, dict.fromkeys(("lstsq", "pinv", "svd"), is_finite))
    return module


def _guarded(original: ModuleType, tests: dict[str, Callable[..., bool]]) -> ModuleType:
    def guard(name: str) -> Callable[..., Any]:
        def call(*given: Any, **options: Any) -> Any:
            if not tests[name](*given, **options):
                raise MemoryError
            return getattr(original, name)(*given, **options)

        return call

    module = ModuleType(original.__name__)
    vars(module).update(vars(original), **{name: guard(name) for name in tests})
    return module
