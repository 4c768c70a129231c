"""Say what works and where the results are wrong, and nothing about why."""

from collections.abc import Iterator, Mapping
from itertools import combinations
from typing import Any

import numpy as np

from transportlib.exercises.attempt import Attempt, as_numbers
from transportlib.exercises.hints.wording import describe


def what_works(attempts: list[Attempt]) -> str:
    """From the ordinary cases, and the edge cases too if those are all right."""
    ordinary = [attempt for attempt in attempts if not attempt.case.edge]
    right = sum(attempt.is_right for attempt in ordinary)
    if right == len(ordinary):
        edges = [attempt.is_right for attempt in attempts if attempt.case.edge]
        also = f", and in {sum(edges)} of the {len(edges)} edge cases" * any(edges)
        return f"It is right in all {right} ordinary cases{also}."
    found = [
        f"It is right in {right} of the {len(ordinary)} ordinary cases tried{_which(ordinary)}."
    ] * bool(right)
    if all(attempt.got is not None for attempt in ordinary):
        kind = describe(attempts[0].expected).partition(" of ")[0]
        shape = " of the right size" * bool(attempts[0].expected.ndim)
        found += [_right_entries(ordinary) or f"It runs, and returns {kind}{shape}." * (not right)]
    return " ".join(filter(None, found))


def where_wrong(attempt: Attempt) -> str:
    """The first wrong entry of a result."""
    got, expected = attempt.got, attempt.expected
    if got is None:
        return "The result is wrong for this input."
    wrong = np.argwhere(attempt.wrong)
    first = tuple(wrong[0].tolist())
    digits = 12 if np.isclose(got[first], expected[first], 1e-5, 0.0) else 7
    values = f"{got[first] + 0:.{digits}g} in place of {expected[first] + 0:.{digits}g}"
    if got.ndim == 0:
        return f"The result is {values}."
    if len(wrong) == 1:
        return f"One of the {got.size} entries is wrong, at index {list(first)}: {values}."
    every = "Both" if got.size == 2 else f"All {got.size}"
    count = every if len(wrong) == got.size else f"{len(wrong)} of the {got.size}"
    return f"{count} entries are wrong. The first is at index {list(first)}: {values}."


def _which(attempts: list[Attempt]) -> str:
    """A property of the input that parts the right cases from the wrong ones."""
    right, wrong = (
        [set(_properties(a.case.arguments)) for a in attempts if a.is_right is is_right]
        for is_right in (True, False)
    )
    parting = set.intersection(*right).difference(*wrong) if len(right) > 1 else set()
    return f": just those in which {min(parting)}" if parting else ""


def _properties(arguments: Mapping[str, Any]) -> Iterator[str]:
    for name, value in arguments.items():
        if (numbers := as_numbers(value)) is None:
            continue
        if np.all(numbers >= 0) or np.all(numbers < 0):
            yield f"{name} is {'negative' if np.any(numbers < 0) else 'not negative'}"
        if numbers.ndim:
            yield f"len({name}) is {len(numbers)}"
        elif isinstance(value, int):
            yield f"{name} is {value}"


def _right_entries(attempts: list[Attempt]) -> str:
    """The smallest region, of those that can be named, that holds every wrong entry."""
    regions = [dict(_regions(attempt)) for attempt in attempts]
    sizes = {
        words: sum(named[words].sum() for named in regions)
        for words in regions[0]
        if all(words in named for named in regions)
        and not any(
            (a.wrong & ~named[words]).any() for a, named in zip(attempts, regions, strict=True)
        )
    }
    words = min(sizes, key=sizes.__getitem__, default="")
    wrong, entries = np.sum([(one.wrong.sum(), one.wrong.size) for one in attempts], axis=0)
    # A region that is mostly right, or is nearly everything, would be no clue.
    if not words or sizes[words] > min(2.5 * wrong, 0.8 * entries):
        return ""
    return f"In every case tried, all entries are right except {words}."


def _regions(attempt: Attempt) -> Iterator[tuple[str, np.ndarray]]:
    shape = attempt.wrong.shape
    if not shape:
        return
    places, arguments = np.indices(shape), attempt.case.arguments
    if isinstance(attempt.case.expected, list) or len(shape) > 1:
        part = "part" if isinstance(attempt.case.expected, list) else "row"
        yield from ((f"in {part} [{k}]", places[0] == k) for k in range(shape[0]))
    if isinstance(attempt.case.expected, list):
        return
    first, last = places[-1], shape[-1] - 1 - places[-1]
    yield from (("the first", first == 0), ("the last", last == 0))
    yield "the first and the last", (first == 0) | (last == 0)
    yield from (("the second", first == 1), ("the last but one", last == 1))
    yield "those next to the two ends", (first == 1) | (last == 1)
    alike = {n: v for n, v in arguments.items() if isinstance(v, np.ndarray) and v.shape == shape}
    for name, values in alike.items():
        yield from ((f"where {name} < 0", values < 0), (f"where {name} > 0", values > 0))
    for (one, u), (other, v) in combinations(alike.items(), 2):
        yield from ((f"where {one} < {other}", u < v), (f"where {one} > {other}", u > v))
        yield f"where {one} and {other} differ in sign", u * v < 0
        yield f"where {one} and {other} are both negative", (u < 0) & (v < 0)
