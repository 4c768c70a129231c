"""Exercises, their cases, the mistakes worth a hint of their own, and sample solutions."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

Function = Callable[..., Any]
Variant = Mapping[str, str] | Function
"""A relative of the model solution. Either pieces of its text with what replaces them, or a
function of a case's arguments, which gets the solution too if it has a parameter `model`."""


class Case:
    """The arguments of one call, in the order of the signature: `Case(u=values, mu=0.5)`.

    `edge` says what is special about an edge case, such as "an array of integers".
    """

    def __init__(self, *, edge: str | bool = "", **arguments: Any) -> None:
        self.edge = "a special input" if edge is True else edge or ""
        self.arguments: Mapping[str, Any] = arguments


@dataclass(frozen=True)
class Mistake:
    """A mistake that needs the task's own words. It is known in one of three ways."""

    id: str
    text: str
    gives: Variant | Sequence[Variant] = ()
    """The wrong solution, or its several forms."""
    _: KW_ONLY
    wrong_at: Function | None = None
    """For a case's arguments, an index of the only entries of the result that may be wrong."""
    raises: str = ""
    """A pattern for "class: message in line"."""

    def __post_init__(self) -> None:
        if [bool(self.gives), bool(self.wrong_at), bool(self.raises)].count(True) != 1:
            raise ValueError(f"The mistake {self.id!r} needs one of gives, wrong_at and raises.")


@dataclass(frozen=True, eq=False)
class Exercise:
    """A function for the student to write. Its points and its solution stand in the master."""

    name: str
    cases: Callable[[np.random.Generator], Iterable[Case]]
    """The simplest first."""
    _: KW_ONLY
    mistakes: Sequence[Mistake] = ()
    """Of two that give the same results, the first is named."""
    tolerance: float = 1e-9
    """Relative to the largest expected value."""
    margin: Callable[[Any, Case], Any] | None = None
    """In place of `tolerance`: the absolute error allowed, from the right result and the case."""
    or_else: Variant | None = None
    """A second right solution. Each entry of a result may be that of either."""
    allowed: Sequence[str] = ()
    """Functions of the library that a solution may call."""
    plot_against: str | None = None
    """The argument against which a wrong array is drawn, in place of its index."""


@dataclass(frozen=True)
class Sample:
    """A made-up solution, with what it must get."""

    exercise: str
    hint: str | None
    share: float
    function: Function


def right(exercise: str) -> Callable[[Function], Sample]:
    """A correct solution, written differently from the master's."""
    return lambda function: Sample(exercise, None, 1.0, function)


def wrong(exercise: str, hint: str, share: float = 0.0) -> Callable[[Function], Sample]:
    """A solution that must get the hint with this id, and keep this share of the points."""
    return lambda function: Sample(exercise, hint, share, function)
