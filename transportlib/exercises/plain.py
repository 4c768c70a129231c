"""Arguments and results as strict JSON, so that they can cross from one process to another."""

import math
import numbers
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

MAX_ITEMS = 100_000
MAX_DEPTH = 8
MAX_TEXT = 500
FORMULA_FILE = "<formula>"
_DTYPES = {"b": "bool", "i": "int64", "u": "int64", "f": "float64", "c": "complex128"}


@dataclass(frozen=True)
class Formula:
    """A function-valued argument, as text that a hint can show and a kernel can rebuild.

    >>> speed = Formula("x", "1 + np.abs(x)")
    >>> speed
    lambda x: 1 + np.abs(x)
    >>> speed.function([-1, 2])
    array([2., 3.])
    """

    variables: str
    expression: str

    def __repr__(self) -> str:
        return f"lambda {self.variables}: {self.expression}"

    @cached_property
    def function(self) -> Callable[..., Any]:
        """The function itself, with a true signature. It takes numbers, lists or arrays."""
        formula = eval(compile(repr(self), FORMULA_FILE, "eval"), {"np": np})

        def on_floats(*values: Any) -> Any:
            return formula(*(np.asarray(value, dtype=float)[()] for value in values))

        scope = {"on_floats": on_floats}
        source = f"lambda {self.variables}: on_floats({self.variables})"
        function: Callable[..., Any] = eval(compile(source, FORMULA_FILE, "eval"), scope)
        return function


@dataclass(frozen=True)
class Opaque:
    """Stands for a result that is not plain data, or is too large to send."""

    description: str

    def __repr__(self) -> str:
        return f"<{self.description}>"


class _TooLarge(Exception):
    pass


def encode(value: Any) -> Any:
    """Turn a value into what `json.dumps(..., allow_nan=False)` accepts, of bounded size."""
    room = MAX_ITEMS

    def visit(item: Any, depth: int) -> Any:
        nonlocal room
        room -= max(1, item.size) if isinstance(item, np.ndarray) else 1
        if room < 0 or depth > MAX_DEPTH:
            raise _TooLarge
        if isinstance(item, np.ndarray):
            if item.dtype.kind in _DTYPES:
                return _encode_array(np.asarray(item))
            return visit(item.tolist(), depth + 1)
        if isinstance(item, list | tuple | range):
            return [visit(part, depth + 1) for part in item]
        return _encode_single(item)

    try:
        return visit(value, 0)
    except _TooLarge:
        return {"opaque": f"more than {MAX_ITEMS} values, or lists nested too deeply"}


def decode(data: Any, *, formulas: bool = False) -> Any:
    """Undo `encode`; tuples come back as lists. Raises ValueError on anything else.

    A formula is code, so it is accepted only on request: in arguments, never in a student's result.

    >>> decode(encode((np.array([1.0, np.inf]), 2j)))
    [array([ 1., inf]), 2j]
    """
    try:
        return _decode(data, formulas, 0)
    except (TypeError, OverflowError) as error:
        raise ValueError(f"Malformed data: {error}") from None


def _encode_float(number: float) -> float | str:
    return number if math.isfinite(number) else str(number)


def _encode_array(array: np.ndarray) -> dict[str, Any]:
    dtype = _DTYPES[array.dtype.kind]
    flat = array.astype(dtype).ravel()
    values = (flat.view(float) if dtype == "complex128" else flat).tolist()
    return {"array": [_encode_float(v) for v in values], "dtype": dtype, "shape": list(array.shape)}


def _encode_single(item: Any) -> Any:
    if item is None:
        return None
    if isinstance(item, str):
        return item[:MAX_TEXT]
    if isinstance(item, bool | np.bool_):
        return bool(item)
    if isinstance(item, numbers.Integral) and abs(int(item)) < 2**63:
        return int(item)
    if isinstance(item, Formula):
        return {"formula": [item.variables, item.expression]}
    try:
        number = complex(item)  # also fractions and SymPy's numbers
    except (TypeError, ValueError, OverflowError):
        return {"opaque": f"an object of type {type(item).__name__}"[:MAX_TEXT]}
    if number.imag != 0 or isinstance(item, complex):
        return {"complex": [_encode_float(number.real), _encode_float(number.imag)]}
    return {"float": _encode_float(number.real)}


def _decode(data: Any, formulas: bool, depth: int) -> Any:
    if depth > MAX_DEPTH:
        raise ValueError("Malformed data: nested too deeply.")
    match data:
        case None | bool():
            return data
        case int() if abs(data) < 2**63:
            return data
        case str():
            return data[:MAX_TEXT]
        case list() if len(data) <= MAX_ITEMS:
            return [_decode(part, formulas, depth + 1) for part in data]
        case {"float": number}:
            return float(number)
        case {"complex": [real, imaginary]}:
            return complex(float(real), float(imaginary))
        case {"array": list(values), "dtype": dtype, "shape": list(shape)} if (
            dtype in _DTYPES.values() and len(values) <= 2 * MAX_ITEMS and len(shape) <= MAX_DEPTH
        ):
            if dtype in ("bool", "int64"):
                return np.array([int(v) for v in values], dtype=dtype).reshape(shape)
            return np.array([float(v) for v in values]).view(dtype).reshape(shape)
        case {"opaque": str(description)}:
            return Opaque(description[:MAX_TEXT])
        case {"formula": [str(variables), str(expression)]} if formulas:
            return Formula(variables, expression)
    raise ValueError(f"Malformed data: an unexpected {type(data).__name__}.")
