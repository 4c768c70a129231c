"""Decide which variable each parameter of a user's function gets."""

import inspect
from collections.abc import Sequence
from inspect import Parameter
from typing import Any, NamedTuple

import numpy as np

from .checks import Function

Variables = tuple[str, ...]
POSITIONAL = Parameter.POSITIONAL_ONLY, Parameter.POSITIONAL_OR_KEYWORD


class Binding(NamedTuple):
    """The variables to pass, in order. The last of them go to these `keywords`."""

    variables: Variables
    keywords: Variables = ()
    by_name: bool = False

    def call(self, function: Function, values: Sequence[Any]) -> Any:
        """Pass the function these values of the `variables`."""
        if not self.keywords:
            return function(*values)
        count = len(values) - len(self.keywords)
        return function(*values[:count], **dict(zip(self.keywords, values[count:], strict=True)))


def takes(function: Function, count: int) -> bool:
    """Whether the function can be called with that many arguments."""
    try:
        inspect.Signature(_parameters(function)).bind(*range(count))
    except TypeError:
        return False
    return True


def name_of(function: object, nameless: str = "your scheme") -> str:
    """What messages and legends call a user's function."""
    return getattr(function, "__name__", "<lambda>").replace("<lambda>", nameless)


def bind(name: str, function: Function, offered: Variables, orders: Sequence[Variables]) -> Binding:
    """Parameters named after an `offered` variable get it; others follow one of the `orders`.

    >>> bind("source", lambda u, t, k=2: -k * u, ("t", "x", "u"), [("t", "x")]).variables
    ('u', 't')
    """
    parameters = _parameters(function)
    if str(getattr(function, "__module__", "")).startswith(("numpy", "scipy")):
        # A spline calls its argument x, whatever the user tabulated.
        parameters = [p.replace(kind=p.POSITIONAL_ONLY) for p in parameters if p.kind in POSITIONAL]
    named = {p.name: _variable(p) for p in parameters if _variable(p) in offered}
    slots = [p for p in parameters if p.kind in POSITIONAL]
    unnamed = [p for p in parameters if p.name not in named and _is_required(p)]
    found = f"({', '.join(p.name for p in parameters)})"
    forms = " or ".join(f"({', '.join(order)})" for order in orders)
    remedy = f"Name its parameters {', '.join(offered)}, in any order, and leave out the unused."

    if {_variable(p) for p in unnamed} & {"t", "u"}:
        raise TypeError(
            f"{name} must be a function of {forms}, not of {found}: it can depend only on "
            f"{', '.join(offered)}."
        )
    if not unnamed and (named or not parameters):
        return _binding(parameters, named, by_name=True)

    clash = ""
    has_star = any(p.kind is Parameter.VAR_POSITIONAL for p in parameters)
    for order in orders:
        filled = dict(zip(slots, order, strict=False))
        if not set(unnamed) <= filled.keys() or (len(filled) < len(order) and not has_star):
            continue
        placed = {p: variable for p, variable in filled.items() if p.name not in named}
        clashes = (_clash(p, v, p is slots[0], offered, named) for p, v in placed.items())
        if clash := next(filter(None, clashes), ""):
            continue
        if not named:
            return Binding(order)
        return _binding(parameters, named | {p.name: v for p, v in placed.items()}, by_name=False)
    if clash:
        raise TypeError(f"{name} takes {found}, which has two readings: {clash}. {remedy}")
    raise TypeError(f"{name} must be a function of {forms}, not of {found}. {remedy}")


def _clash(
    p: Parameter, variable: str, first: bool, offered: Variables, named: dict[str, str]
) -> str:
    """Why this parameter may not mean the variable of its position."""
    by_position = f"by its position {p.name} is {variable}"
    if variable in named.values():
        return f"{by_position}, but another parameter has that name"
    if p.name.lower() in offered and p.name.lower() != variable and p.kind is not p.POSITIONAL_ONLY:
        return f"{by_position}, but by its name {p.name.lower()}"
    if not first and p.default is not p.empty:
        return f"{by_position}, but it may be meant to stay {p.default!r}"
    return ""


def _binding(parameters: list[Parameter], given: dict[str, str], by_name: bool) -> Binding:
    used = [p for p in parameters if p.name in given]
    in_place = [
        p for p, q in zip(used, parameters, strict=False) if p is q and p.kind in POSITIONAL
    ]
    keywords = tuple(p.name for p in used[len(in_place) :])
    return Binding(tuple(given[p.name] for p in used), keywords, by_name)


def _variable(p: Parameter) -> str:
    has_name = p.kind in (Parameter.POSITIONAL_OR_KEYWORD, Parameter.KEYWORD_ONLY)
    return {"time": "t"}.get(p.name, p.name) if has_name else ""


def _is_required(p: Parameter) -> bool:
    return p.default is p.empty and p.kind in (*POSITIONAL, Parameter.KEYWORD_ONLY)


def _parameters(function: Function) -> list[Parameter]:
    if isinstance(function, np.ufunc):
        return [Parameter(f"x{k + 1}", Parameter.POSITIONAL_ONLY) for k in range(function.nin)]
    try:
        return list(inspect.signature(getattr(function, "pyfunc", function)).parameters.values())
    except ValueError:  # a built-in with no signature: calling it will tell
        return [Parameter("arguments", Parameter.VAR_POSITIONAL)]
