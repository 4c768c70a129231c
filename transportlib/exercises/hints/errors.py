"""What an exception, or a result of the wrong kind, says by itself."""

import re

import numpy as np

from transportlib.exercises.attempt import Attempt, agree, as_numbers
from transportlib.exercises.caller import Outcome
from transportlib.exercises.hints.wording import Hint, describe

# A pattern for "class: message", one for the line that raised it, and the hint. The first that fits
# is used.
_EXCEPTIONS = (
    (
        "^NameError",
        "",
        "unknown-name",
        "The function uses a name that is not defined. It can use its arguments, and what the "
        "cells that have been run define.",
    ),
    (
        "^IndexError.*out of (bounds|range)",
        "",
        "index-error",
        "An index is out of range. An array of n values has the indices 0 to n - 1.",
    ),
    (
        "^IndexError.*(only integers|must be of integer)|^TypeError.*indices must be integers",
        "",
        "index-error",
        "An index is not an integer. A float will not do, even when it is whole.",
    ),
    (
        "^IndexError.*(too many indices|scalar variable)",
        "",
        "index-error",
        "You give more indices than the value has axes. A single number takes none.",
    ),
    ("^IndexError", "", "index-error", "An index does not fit its array."),
    (
        "^ValueError.*truth value of an array with more",
        "",
        "array-in-if",
        "`if`, `and`, `or`, `max` and `min` decide once, not entry by entry. Use np.where, "
        "np.maximum, np.minimum and & on arrays, or loop over the entries.",
    ),
    (
        "^ValueError.*broadcast",
        "",
        "shapes-differ",
        "Two arrays meet whose shapes do not fit. The error below gives the shapes.",
    ),
    (
        "^UFuncTypeError.*from dtype..complex",
        "",
        "real-array",
        "An array of real numbers cannot hold complex ones. Create it with dtype=complex.",
    ),
    (
        "^UFuncTypeError.*from dtype..float.*to dtype..int",
        "",
        "integer-array",
        "An array of integers cannot hold fractions. Create or copy it with dtype=float.",
    ),
    (
        "^TypeError.*positional argument",
        "",
        "signature",
        "A function was called with the wrong number of arguments. The error below names it.",
    ),
    (
        "^TypeError.*(interpreted as an integer|scalar index)",
        r"np\.a?m(in|ax)\(.*,",
        "second-value-as-axis",
        "np.min(a, b) and np.max(a, b) take b for an axis. To compare two values, use np.minimum "
        "and np.maximum.",
    ),
    (
        "^TypeError.*float.*cannot be interpreted as an integer",
        "",
        "float-as-count",
        "A count must be an integer, and a float will not do even when it is whole. Unlike / and "
        "np.round, round() returns an integer.",
    ),
    (
        "^TypeError.*'function' object is not subscriptable",
        "",
        "function-indexed",
        "You index a function. Call it with round brackets; square ones are for arrays.",
    ),
    (
        r"^TypeError.*(for \^|bitwise_xor)",
        "",
        "caret-as-power",
        "In Python ^ is not a power. Write x**2, and 1e-12 for a power of ten.",
    ),
    (
        "^TypeError.*(ufunc 'bitwise_|for [&|])",
        "[<>=]=?[^()]*[&|][^()]*[<>=]",
        "comparison-brackets",
        "& and | bind more tightly than comparisons. Use brackets: (x >= 0) & (x <= 1).",
    ),
    (
        r"^TypeError.*(abs\(\): 'list'|'list' and|and 'list'|multiply sequence|concatenate list)"
        "|^AttributeError: 'list' object",
        "",
        "list-as-array",
        "A list or a tuple stands where an array or a number is needed. Lists do no arithmetic "
        "entry by entry; np.array(...) makes an array of one.",
    ),
    ("^AttributeError.*trapz", "", "renamed", "NumPy and SciPy now call this function trapezoid."),
    (
        "^ValueError.*(math domain|expected a (positive|nonnegative) input)",
        "",
        "outside-domain",
        "A function of `math` is used at a point where it is not defined.",
    ),
    (
        "^TypeError.*Python scalar",
        r"\bmath\.",
        "scalar-function",
        "An array stands where a single number is needed. The functions of `math` take one number; "
        "those of NumPy (np.exp, np.sin) take arrays.",
    ),
    (
        "^TypeError.*Python scalar",
        "",
        "scalar-function",
        "An array stands where a single number is needed.",
    ),
    ("^ZeroDivisionError", "", "division-by-zero", "The function divides by zero for this input."),
)


def why_void(name: str, outcome: Outcome) -> Hint:
    """For a call that `judge.is_void`."""
    if outcome.stopped:
        return Hint("stopped", outcome.stopped)
    if outcome.missing:
        return Hint(
            "not-defined",
            f"There is no function called {name}. Keep that name, and run the cell that defines "
            "it: the cell must finish without an error.",
        )
    if outcome.library:
        return Hint(
            "uses-library",
            f"The function hands its task to transportlib ({', '.join(outcome.library)}). Compare "
            "with the library as much as you like, but write this function with NumPy alone.",
        )
    return Hint(
        "not-started",
        "Replace the line `raise NotImplementedError()` by your code, and run the cell again.",
    )


def overwrites(outcome: Outcome) -> Hint:
    """For a function with the right result and a side effect."""
    name = outcome.modified[0]
    return Hint(
        "modifies-argument",
        f"The result is right, but the function overwrites its argument {name}, so the caller's "
        f"data are lost. `{name} -= ...` and `{name}[j] = ...` change the array itself, and "
        f"`new = {name}` does not copy it. Work on `np.array({name}, dtype=float)`.",
    )


def why_unusable(attempt: Attempt) -> Hint | None:
    """For a call that gave no numbers of the right shape."""
    outcome, got, expected = attempt.outcome, attempt.numbers, as_numbers(attempt.expected)
    if outcome.error:
        for error, line, name, text in _EXCEPTIONS:
            raised = re.search(error, f"{outcome.error}: {outcome.message}")
            if raised and re.search(line, outcome.line):
                return Hint(name, text)
        return Hint("exception", "The function raises an error for this input.")
    if outcome.value is None:
        return Hint(
            "no-return",
            "The function returns nothing for this input. Only `return` hands a result back: "
            "printing it, or storing it in an argument, does not.",
        )
    if expected is None or attempt.got is not None:
        return None
    wanted = describe(expected)
    if isinstance(attempt.case.expected, list):
        wanted = f"{len(expected)} values, each {describe(np.asarray(expected[0]))}"
    if got is None:
        return Hint("wrong-type", f"The result should be {wanted}, and nothing else.")
    text = f"The result should be {wanted}, but it is {describe(got)}."
    return Hint("wrong-shape", text + _cause_of_shape(got, expected, np.max(attempt.case.margin)))


def _cause_of_shape(got: np.ndarray, expected: np.ndarray, margin: float) -> str:
    def is_right(part: object, whole: np.ndarray = expected) -> bool:
        return bool(np.any(whole)) and agree(part, whole, margin)

    if expected.ndim == 2 and is_right(got.T):
        return " The values are right, with rows and columns exchanged."
    if expected.ndim != 1 or expected.size < 2:
        return ""
    if got.size == 1 and expected.size > 2:
        for whole, text in (
            (expected[0], "the first entry alone. A loop needs its `return` after its end"),
            (expected[-1], "the last entry alone. A loop must keep every value"),
            (expected.sum(), "the sum of the right entries. Without an axis, np.sum adds up all"),
        ):
            if is_right(got.item(), whole):
                return f" That is {text}."
    if got.ndim == 2 and got.size and is_right(got[-1]):
        return " Its last row is right: return only the last."
    if got.ndim == 2 and (right := [k for k, column in enumerate(got.T) if is_right(column)]):
        return f" Each entry should be one number: column {right[-1]} holds the right ones."
    return ""
