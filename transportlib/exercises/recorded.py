"""An exercise as students get it: cases, and the values that the model solution gave for them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from transportlib.exercises.plain import decode


@dataclass(frozen=True, eq=False)
class RecordedCase:
    """The arguments of one call, in the order of the signature, and the right result."""

    arguments: Mapping[str, Any]
    expected: Any
    margin: Any
    """How far a number may lie from `expected`: one for all entries, or one for each."""
    edge: str = ""
    """What makes this an edge case, such as "an array of integers"; empty for an ordinary one."""
    or_else: Any = None
    """A second right result. Each entry may be that of either."""


@dataclass(frozen=True)
class RecordedMistake:
    """A wrong solution, known by what it does in each case or by the error that it raises."""

    id: str
    text: str
    traces: Sequence[Any] = ()
    """For each case: see `hints.known.trace`."""
    raises: str = ""


@dataclass(frozen=True, eq=False)
class Weights:
    """A result that is linear in some arguments, as a matrix, for one of the cases."""

    case: int
    entries: Sequence[tuple[str, int]]
    """For each column, an argument and a position in it."""
    matrix: np.ndarray


@dataclass(frozen=True, eq=False)
class RecordedExercise:
    """All that is needed to judge a function, and to explain its failure."""

    name: str
    points: float
    cases: Sequence[RecordedCase]
    """The ordinary ones first, and the simplest first among them."""
    allowed: Sequence[str] = ()
    plot_against: str | None = None
    spare_cases: Sequence[RecordedCase] = ()
    """They earn no points, and serve to confirm a diagnosis."""
    mistakes: Sequence[RecordedMistake] = ()
    weights: Sequence[Weights] = ()


def read_exercise(data: Mapping[str, Any]) -> RecordedExercise:
    """From its place in a lab's JSON file."""

    def read_case(case: Mapping[str, Any]) -> RecordedCase:
        arguments = {name: decode(one, formulas=True) for name, one in case["arguments"].items()}
        expected, margin, or_else = (decode(case.get(k)) for k in ("expected", "margin", "or_else"))
        return RecordedCase(arguments, expected, margin, case.get("edge", ""), or_else)

    return RecordedExercise(
        data["name"],
        data["points"],
        [read_case(case) for case in data["cases"]],
        data["allowed"],
        data.get("plot_against"),
        [read_case(case) for case in data.get("spare_cases", ())],
        [RecordedMistake(**mistake) for mistake in data.get("mistakes", ())],
        [Weights(w["case"], w["entries"], decode(w["matrix"])) for w in data.get("weights", ())],
    )
