"""Wide inputs, on which a mutant is compared with the model solution."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import cycle, islice
from types import ModuleType
from typing import Any

import numpy as np

from transportlib.exercises.attempt import agree, as_numbers
from transportlib.exercises.caller import fresh_arguments
from transportlib.exercises.recorded import RecordedCase
from transportlib.exercises.time_limit import TimeLimit

Arguments = Mapping[str, Any]
Rng = np.random.Generator
Same = Callable[[dict[str, Any], Any, Any], bool]
TOLERANCE = 1e-8  # single precision shows, and a change in the order of a sum does not
SECONDS = 0.3  # of processor time for one call; the model solutions need milliseconds


@dataclass(frozen=True)
class Domain:
    """Valid inputs, each with the model's result, and what the task counts as the same result."""

    examples: list[tuple[Arguments, Any]]
    same: Same

    def first_change(self, function: Callable[..., Any]) -> Arguments | None:
        """An input on which the function does something else than the model."""
        for arguments, result in self.examples:
            got = _result(function, arguments)
            if got is None or not self.same(dict(arguments), got, result):
                return arguments
        return None


def domain(
    described: ModuleType | None,
    name: str,
    cases: Sequence[RecordedCase],
    model: Callable[..., Any],
    count: int,
) -> Domain:
    """Draw from the task's description in a lab's valid_inputs.py, if it has one.

    Without it the cases are disturbed at random, and any input counts as valid on which the model
    solution gives finite numbers.
    """
    rng = np.random.default_rng(list(name.encode()))
    same = getattr(described, f"same_{name}", _same)
    if (draw := getattr(described, name, None)) is None:
        tried = ((one, _result(model, one)) for one in islice(_disturbed(cases, rng), 10 * count))
        valid = ((one, got) for one, got in tried if got is not None and np.isfinite(got).all())
        return Domain(list(islice(valid, count)), same)
    examples = [(one, _result(model, one)) for one in (draw(rng) for _ in range(count))]
    for arguments, result in examples:
        if result is None:
            raise ValueError(f"The model's {name} fails on {arguments}.")
    return Domain(examples, same)


def _result(function: Callable[..., Any], arguments: Arguments) -> np.ndarray | None:
    """None if the call raises, does not end, changes an argument, or gives no numbers.

    The call is direct, so that a fault in `respond` cannot hide a difference.
    """
    given, result = fresh_arguments(arguments), None
    with suppress(Exception), np.errstate(all="ignore"), TimeLimit(SECONDS):
        result = function(*given)
    for old, new in zip(arguments.values(), given, strict=True):
        if isinstance(old, np.ndarray) and old.tobytes() != new.tobytes():
            return None
    return as_numbers(result)


def _same(_: Arguments, got: np.ndarray, result: np.ndarray) -> bool:
    return agree(got, result, TOLERANCE * abs(result[np.isfinite(result)]).max(initial=0) + 1e-13)


def _disturbed(cases: Sequence[RecordedCase], rng: Rng) -> Iterator[Arguments]:
    for case in cycle(cases):
        arguments = dict(case.arguments)
        for name in rng.choice(list(arguments), 2):
            arguments[name] = _disturb(arguments[name], rng)
        yield arguments


def _disturb(value: Any, rng: Rng) -> Any:
    if isinstance(value, np.ndarray):
        some = rng.random(value.shape) < 0.4
        options = [
            -value,
            value * rng.choice([1e-3, 0.5, 3]),
            value - value.mean(),
            np.where(some, 0, value),
            np.where(some, -value, value),
            np.where(some, np.roll(value, 1), value),
            rng.permutation(value),
            np.nan_to_num(value.real).clip(-1e6, 1e6).round().astype(int),
        ]
    elif isinstance(value, int | float):
        options = [-value, 0 * value, 2 * value, value + 1]
    else:
        return value
    return options[rng.integers(len(options))]
