"""Make the mutants of a piece of Python: copies that differ from it by one slip."""

import ast
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from transportlib.exercises.repair.code import SLIP, Code, Edit, bracketed, is_stored
from transportlib.exercises.repair.report import difference
from transportlib.exercises.repair.search import Change, edits


def _stored_like(model: Any, value: Any) -> Any:
    """What is left of a value in `np.zeros_like(model)`."""
    fits = isinstance(model, np.ndarray) and np.shape(value) == model.shape
    return np.asarray(value).astype(model.dtype) if fits else value


def _typed_by_first(value: Any) -> Any:
    """What np.vectorize makes of a function that says `return 0` in one branch."""
    starts_with_zero = isinstance(value, np.ndarray) and value.ndim == 1 and value[0] == 0
    return value.astype(int) if starts_with_zero else value


def _written_into(target: Any, value: Any) -> Any:
    """Leave the result in an argument too, as a function without a copy does."""
    if isinstance(target, np.ndarray) and target.dtype == float and np.shape(value) == target.shape:
        target[...] = value
    return value


NAMES = {f.__name__: f for f in (_stored_like, _typed_by_first, _written_into)}
"""What a mutant needs in its namespace."""


@dataclass(frozen=True)
class Mutant:
    source: str
    change: str


def mutants(source: str, typical: Mapping[str, Any]) -> list[Mutant]:
    """Every distinct mutant of a function. `typical` holds a value for each of its parameters."""
    code = Code(source)
    found = {ast.dump(code.function): Mutant(source, "")}
    for edit in [edit for edit in edits(code) if edit.rank == SLIP] + list(
        _narrowings(code, typical)
    ):
        with suppress(SyntaxError):
            text = code.edited(edit)
            compile(text, "mutant", "exec")
            change = " ".join(difference(Change("", code, edit)).split())
            found.setdefault(ast.dump(ast.parse(text).body[0]), Mutant(text, change))
    return list(found.values())[1:]


def _narrowings(code: Code, typical: Mapping[str, Any]) -> Iterator[Edit]:
    """Changes that are right for some input only. No repair needs them, but cases must see them."""
    arrays = [name for name, value in typical.items() if isinstance(value, np.ndarray)]
    for node in code.nodes:
        texts = []
        match node:
            case ast.Name(id=name) if name in code.variables and not is_stored(node):
                texts = [f"abs({name})", f"{name}[::-1]", f"{name}[0]"]
                texts += [repr(typical[name])] if isinstance(typical.get(name), int | float) else []
            case ast.BinOp(left=left, op=ast.Div(), right=right) if not isinstance(
                right, ast.Constant
            ):
                texts = [f"{bracketed(left)} / ({bracketed(right)} + 1e-8)"]
            case ast.BinOp(left=left, op=ast.Mod(), right=right):
                texts = [f"np.fmod({bracketed(left)}, {bracketed(right)})"]
            case ast.Compare(left=left, ops=[ast.Eq() | ast.NotEq() as op], comparators=[right]):
                test = (
                    "~" * isinstance(op, ast.NotEq)
                    + f"np.isclose({bracketed(left)}, {bracketed(right)}"
                )
                texts = [f"{test})", f"{test}, rtol=0, atol=1e-14)", f"{test}, atol=0)"]
            case ast.Call(func=ast.Name(id="range"), args=[count]):
                texts = [f"range(min({bracketed(count)}, {most}))" for most in (10, 100)]
            case ast.Return(value=ast.expr() as result):
                value = bracketed(result)
                texts = [f"np.asarray({value}).astype(np.float32)"]
                texts += [
                    f"{f}({name}, {value})"
                    for name in arrays
                    for f in ("_stored_like", "_written_into")
                ]
                texts += [f"_typed_by_first({value})"] * ("np.where" in code.text)
                texts = [f"return {text}" for text in texts]
            case ast.Assign(targets=[ast.Name(id=target)], value=result):
                texts = [f"{target}[:] = {bracketed(result)}"]
                texts += [
                    f"{target} = _stored_like({name}, {bracketed(result)})" for name in arrays
                ]
        yield from (code.replace([node], text, "") for text in texts)
