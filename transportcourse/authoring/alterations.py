"""Wrong solutions that need no author: the right function, called with other arguments."""

from collections.abc import Iterator, Mapping
from itertools import combinations, permutations
from typing import Any

import numpy as np

from transportcourse.authoring.definition import Function, Mistake
from transportlib.exercises.plain import Formula

# Each is a part of an id, how it reads, and code for the new value of the argument {0}.
_ANY = [
    ("negated", "{0} had the opposite sign", "-{0}"),
    ("unsigned", "{0} were abs({0})", "abs({0})"),
    ("doubled", "{0} were twice as large", "2 * {0}"),
    ("halved", "{0} were half as large", "{0} / 2"),
]
_COUNTS = [
    ("plus-one", "{0} were larger by 1", "{0} + 1"),
    ("minus-one", "{0} were smaller by 1", "{0} - 1"),
    ("two", "{0} were always 2", "2"),
]
_NUMBERS = [
    ("one", "{0} were always 1", "1"),
    ("zero", "{0} were always 0", "0"),
    ("inverted", "{0} were 1 / {0}", "1 / {0}"),
    ("squared", "{0} were {0}**2", "{0} ** 2"),
    ("root", "{0} were the square root of {0}", "np.sqrt({0})"),
]
_ARRAYS = [
    ("reversed", "the entries of {0} were in reverse order", "{0}[..., ::-1]"),
    ("from-left", "{0}[j - 1] stood in the place of {0}[j]", "np.roll({0}, 1, -1)"),
    ("from-right", "{0}[j + 1] stood in the place of {0}[j]", "np.roll({0}, -1, -1)"),
    ("first-only", "every entry of {0} were its first", "{0}[..., :1] + 0 * {0}"),
    ("mean", "every entry of {0} were their mean", "{0}.mean() + 0 * {0}"),
    ("largest", "every entry of {0} were the largest", "{0}.max() + 0 * {0}"),
    ("transposed", "{0} were transposed", "{0}.T"),
    ("zero", "{0} were zero", "0 * {0}"),
    ("truncated", "{0} were cut down to integers", "np.trunc({0})"),
    ("quadrupled", "{0} were four times as large", "4 * {0}"),
]
_FUNCTIONS = [
    ("negated", "the values of {0} had the opposite sign", "lambda *_: -{0}(*_)"),
    ("unsigned", "the values of {0} were made positive", "lambda *_: abs({0}(*_))"),
    ("doubled", "the values of {0} were twice as large", "lambda *_: 2 * {0}(*_)"),
    ("halved", "the values of {0} were half as large", "lambda *_: {0}(*_) / 2"),
    ("zero", "{0} were zero", "lambda *_: 0 * {0}(*_)"),
    ("one", "{0} were 1 everywhere", "lambda *_: 1 + 0 * {0}(*_)"),
    ("not-applied", "{0} were not applied, and gave back its argument", "lambda _: _"),
    ("exchanged", "the arguments of {0} were exchanged", "lambda *_: {0}(_[1], _[0], *_[2:])"),
    ("frozen", "the first argument of {0} were always 0", "lambda *_: {0}(0 * _[0], *_[1:])"),
]
_BY_A_NUMBER = [
    ("times", "{0} were {0} * {1}", "{0} * {1}"),
    ("over", "{0} were {0} / {1}", "{0} / {1}"),
]


def altered_arguments(typical: Mapping[str, Any]) -> Iterator[Mistake]:
    """The likeliest first, for arguments like these. Each text says what was altered."""
    numbers = [name for name, value in typical.items() if isinstance(value, int | float)]
    counts = [name for name in numbers if isinstance(typical[name], int)]
    arrays = [name for name, value in typical.items() if isinstance(value, np.ndarray)]
    functions = [name for name, value in typical.items() if isinstance(value, Formula)]
    tables = (_COUNTS, counts), (_ANY, numbers + arrays), (_NUMBERS, numbers), (_ARRAYS, arrays)
    for table, names in *tables, (_FUNCTIONS, functions):
        for kind, words, code in table:
            for name in names:
                yield _mistake(f"{name}-{kind}", words.format(name), {name: code.format(name)})
    for names in numbers, arrays, functions:
        for one, other in combinations(names, 2):
            words = f"{one} and {other} were exchanged"
            yield _mistake(f"{one}-{other}-exchanged", words, {one: other, other: one})
        for one, other in permutations(names, 2):
            yield _mistake(
                f"{other}-for-{one}", f"{other} stood in the place of {one}", {one: other}
            )
    for one, other in permutations(numbers, 2):
        for kind, words, code in _BY_A_NUMBER:
            change = {one: code.format(one, other)}
            yield _mistake(f"{one}-{kind}-{other}", words.format(one, other), change)


def _mistake(name: str, words: str, changes: Mapping[str, str]) -> Mistake:
    def gives(model: Function, **arguments: Any) -> Any:
        new = {name: eval(code, {"np": np, **arguments}) for name, code in changes.items()}
        return model(**arguments | new)

    return Mistake(name.lower().replace("_", "-"), words, gives)
