"""What people write in place of what they mean, in Python and NumPy at large."""

import ast
from typing import Any

OPERATORS: dict[type[ast.AST], tuple[str, tuple[str, ...]]] = {
    ast.Add: ("+", ("-", "*")),
    ast.Sub: ("-", ("+", "*", "/")),
    ast.Mult: ("*", ("/", "+", "-", "@")),
    ast.Div: ("/", ("*", "//", "-")),
    ast.FloorDiv: ("//", ("/", "%")),
    ast.Mod: ("%", ("//", "-")),
    ast.Pow: ("**", ("*",)),
    ast.MatMult: ("@", ("*",)),
    ast.BitAnd: ("&", ("|",)),
    ast.BitOr: ("|", ("&",)),
    ast.BitXor: ("^", ("**", "|", "&")),
}
_LOOKALIKES = [
    group.split()
    for group in (
        "min max mean sum prod cumsum minimum maximum",
        "argmin argmax min max",
        "cumsum cumprod diff gradient",
        "any all",
        "sin cos tan arctan arcsin tanh",
        "exp log log10 log2 sqrt",
        "real imag conj abs sign angle",
        "zeros ones eye",
        "zeros_like ones_like copy",
        "empty zeros",
        "empty_like zeros_like",
        "asarray array",
        "eig eigh",
        "inv transpose diag",
        "sort argsort sorted",
        "floor ceil round trunc int float",
        "fmod mod",
        "fft ifft rfft irfft",
        "hstack vstack column_stack concatenate",
        "dot outer multiply vdot",
        "convolve correlate",
        "nanmin min",
        "isnan isinf isfinite",
        "full same valid",
        "edge wrap constant reflect",
    )
]
SLICES = "1:", ":-1", "2:", ":-2", "1:-1"
COUNTING = {"range", "arange", "roll", "linspace", "zeros", "ones", "empty", "eye", "diag"}
_AXES = "axis=0", "axis=1", "axis=-1"
OPTIONS = {
    **dict.fromkeys(("sum", "cumsum", "diff", "roll", "trapezoid", "min", "max", "mean"), _AXES),
    **dict.fromkeys(("append", "concatenate", "stack", "sort", "flip"), _AXES),
    **dict.fromkeys(
        ("array", "asarray", "zeros", "zeros_like", "empty_like", "full_like"),
        ("dtype=float", "dtype=complex"),
    ),
    **dict.fromkeys(("solve_ivp", "odeint"), ("rtol=1e-10, atol=1e-10",)),
    **dict.fromkeys(("isclose", "allclose"), ("rtol=0", "atol=0", "rtol=0, atol=1e-12")),
    "linspace": ("endpoint=False",),
    "vectorize": ("otypes=[float]",),
    "pad": ("mode='edge'", "mode='wrap'"),
    "convolve": ("mode='full'",),
}
"""Options that a function may lack."""
REWRITES = {
    ("range", 1): ("range(1, {0})", "range(1, {0} + 1)", "range(-{0}, {0} + 1)"),
    ("arange", 1): ("np.arange(1, {0} + 1)",),
    ("diff", 1): ("{0} - np.roll({0}, 1)", "np.roll({0}, -1) - {0}"),
    ("solve", 2): ("{0} @ {1}",),
    ("norm", 1): ("np.sum(np.abs({0}))", "np.max(np.abs({0}))"),
    ("transpose", 1): ("np.linalg.inv({0})",),
    ("max", 2): ("abs({0})",),
    ("argsort", 1): ("np.argsort(-{0})",),
    ("isclose", 2): ("{0} == {1}",),
    ("int", 1): ("round({0})",),
    ("ceil", 1): ("round({0})",),
    ("floor", 1): ("round({0})",),
    ("exp", 1): ("10.0 ** {0}",),
    ("minimum", 3): ("np.minimum(np.minimum({0}, {1}), {2})",),
    ("maximum", 3): ("np.maximum(np.maximum({0}, {1}), {2})",),
    ("min", 3): ("np.minimum(np.minimum({0}, {1}), {2})",),
    ("min", 1): ("np.min({0}, axis=0)",),
    ("max", 1): ("np.max({0}, axis=0)",),
}
"""By a function's name and its number of arguments, other ways to write the call."""
WRAPPERS = [
    (template, reason)
    for templates, reason in (
        (["-{0}"], "A sign is wrong."),
        (["abs({0})"], "An absolute value is missing."),
        (["np.copy({0})"], "A copy is needed: two names, or a slice, share one array."),
        (["np.array({0}, dtype=float)"], "This needs to be an array of floats."),
        (["np.array({0}, dtype=complex)"], "This needs to be an array of complex numbers."),
        (["{0} + 1", "{0} - 1"], "A value is off by one."),
        (
            ["{0} * 2", "{0} / 2", "{0} * 4", "{0} / 4", "{0} * 0.9"],
            "A constant factor is missing.",
        ),
        (["{0} * np.pi", "{0} * 2 * np.pi"], "A factor with pi is missing."),
        (["{0} * 1j", "{0} * -1j"], "The imaginary unit is missing."),
        (["{0} ** 2"], "A square is missing."),
        (["np.sqrt({0})"], "A square root is missing."),
        (["1 / {0}", "np.linalg.inv({0})"], "The inverse of this is needed."),
        (["np.exp({0})", "10.0 ** {0}"], "An exponential is missing."),
        (["np.log({0})", "np.log10({0})"], "A logarithm is missing."),
        (["np.transpose({0})"], "Rows and columns are exchanged."),
        (["{0}[::-1]"], "The entries are in reverse order."),
        (["np.roll({0}, 1, -1)", "np.roll({0}, -1, -1)"], "The entries are shifted by one place."),
        (["{0}[1:]", "{0}[:-1]", "{0}[1:-1]"], "The array needs to be sliced here."),
        (["{0}[0]", "{0}[-1]"], "One entry of this is needed, not the whole."),
        (["{0}[:, None]", "np.diag({0})"], "A row is used where a column or a matrix is needed."),
        (
            ["np.real({0})", "np.imag({0})", "np.conj({0})"],
            "The wrong part of a complex number is taken.",
        ),
        (
            ["np.max({0})", "np.min({0})", "np.sum({0})", "np.any({0})"],
            "An array is not reduced to a number.",
        ),
        (["np.cumsum({0}, axis=0)"], "The terms are not added up."),
        (["np.maximum({0}, 0)", "np.minimum({0}, 0)"], "A value is not cut off at 0."),
        (["np.sign({0})"], "Only the sign of this is needed."),
        (["{0} % 1"], "A position is not brought back into the interval."),
        (["round({0})"], "A count is not rounded to the nearest integer."),
        (["np.logical_not({0})"], "A test is reversed."),
    )
    for template in templates
]
"""What may have been left out round an expression."""


def lookalikes(name: str) -> list[str]:
    """Functions, attributes and options that are taken for this one."""
    found = (other for group in _LOOKALIKES if name in group for other in group)
    return [other for other in dict.fromkeys(found) if other != name]


def other_numbers(value: Any) -> list[Any]:
    """What may have been meant by a number."""
    if isinstance(value, complex):
        return [-value, value.imag, 2 * value, value / 2]
    others = [-value, value + 1, value - 1, 0 * value, 2 * value, value / 2, float(value)]
    if 0 < abs(value) < 0.1:  # a step or a margin
        return [*others, value / 10, value / 100, value * 10, 1e-12]
    return others + [value * 10, value * 100] * (3 < value <= 1000) + [value + 2, value - 2]
