"""Small changes to a function's statements, each with the mistake that it would undo."""

import ast
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from transportlib.exercises.repair import vocabulary as words
from transportlib.exercises.repair.code import OMISSION, REWRITE, Code, Edit, bracketed, is_stored

LONGEST_MOVE = 4  # statements


def statement_edits(code: Code) -> Iterator[Edit]:
    """Statements are changed, dropped, moved and added."""
    owners = [code.function, *(node for node in code.nodes if isinstance(node, ast.stmt))]
    blocks = [
        b for owner in owners for part in ("body", "orelse") if (b := getattr(owner, part, None))
    ]
    for block in blocks:
        for k, statement in enumerate(block):
            if statement in code.nodes:
                yield from _changes(code, statement)
                yield from _from_a_copy(code, block[k:])
                yield from _moves(code, block[k : k + LONGEST_MOVE], blocks)
        for first, second in pairwise(block):
            if isinstance(first, ast.Assign) and isinstance(second, ast.Assign):
                targets = ", ".join(ast.unparse(one.targets[0]) for one in (first, second))
                text = f"{targets} = {bracketed(first.value)}, {bracketed(second.value)}"
                piece = code.span(first)[0], code.span(second)[1], text
                yield Edit((piece,), "The next line needs the value that this one replaces.")
            elif isinstance(first, ast.Assign | ast.Return) and isinstance(second, ast.Expr):
                piece = code.span(first)[1], code.span(second)[0], " "
                yield Edit((piece,), "A formula that goes on in the next line needs brackets.")
        yield from _additions(code, block)


def _changes(code: Code, node: Any) -> Iterator[Edit]:
    def change(text: str, reason: str) -> Edit:
        return code.replace([node], text, reason)

    if not isinstance(node, ast.Return):
        yield change("pass", "This statement should not be there.")
    match node:
        case ast.Assign(targets=[target], value=value):
            for symbol in "+-*":
                text = f"{ast.unparse(target)} = {ast.unparse(target)} {symbol} {bracketed(value)}"
                yield change(text, "The old value is replaced, but should be kept in the new one.")
            for function in "max", "min":
                text = (
                    f"{ast.unparse(target)} = {function}({ast.unparse(target)}, {bracketed(value)})"
                )
                yield change(text, "The last value is kept, not the most extreme so far.")
        case ast.Assign(targets=targets, value=value):
            lines = (f"{ast.unparse(target)} = {ast.unparse(value)}" for target in targets)
            yield change("\n".join(lines), "`a = b = ...` gives two names to one array.")
        case ast.AugAssign(target=target, op=op, value=value):
            place, (symbol, others) = ast.unparse(target), words.OPERATORS.get(type(op), ("", ()))
            text = f"{place} = {place} {symbol} {bracketed(value)}"
            yield change(text, f"`{symbol}=` changes the array itself, under all of its names.")
            for other in "", *others:
                yield change(
                    f"{place} {other}= {bracketed(value)}", f"`{symbol}=` is the wrong update."
                )
            yield change(
                f"{place} {symbol}= {ast.unparse(value)} - {place}", "The old value counts twice."
            )
        case ast.Expr(value=value):
            for name in code.variables:
                yield change(
                    f"{name} = {ast.unparse(value)}", "The result of this line is thrown away."
                )
            for shown in [value, *getattr(value, "args", ())]:
                yield change(f"return {ast.unparse(shown)}", "The result is not returned.")
        case ast.Return():
            yield change("pass", "The function returns too early.")
        case ast.Break():
            yield change("continue", "The loop is left, but should go on with the next item.")
        case ast.Continue():
            yield change("break", "The loop goes on, but should be left.")
        case ast.If(test=test, body=body, orelse=orelse):
            for branch in body, orelse:
                if branch:
                    yield change(
                        "\n".join(map(ast.unparse, branch)), "One branch serves all cases."
                    )
            yield change(
                ast.unparse(ast.While(test, body, [])),
                "This is done once, but may be needed many times.",
            )
            yield change(
                ast.unparse(ast.If(test, orelse or [ast.Pass()], body)),
                "The two branches are exchanged.",
            )
            if len(orelse) == 1 and isinstance(orelse[0], ast.If):
                text = f"{ast.unparse(ast.If(test, body, []))}\n{ast.unparse(orelse[0])}"
                yield change(text, "Both cases can hold at once, so `elif` skips one.")
        case ast.While(test=ast.Compare(left=left, comparators=[right]), body=body):
            for step in code.parameters:
                header = (
                    f"for _ in range(round(({bracketed(right)} - {bracketed(left)}) / {step})):"
                )
                text = "\n".join(
                    [
                        header,
                        *("    " + line for part in body for line in ast.unparse(part).split("\n")),
                    ]
                )
                yield code.replace(
                    [node],
                    text,
                    "Rounding decides how often this loop runs. Count the steps.",
                    OMISSION,
                )


def _from_a_copy(code: Code, rest: list[Any]) -> Iterator[Edit]:
    """Let the first of the statements, or several, read an array as it was before they wrote."""

    def base(node: Any) -> Any:
        return base(node.value) if isinstance(node, ast.Subscript) else node

    def written(statements: list[Any]) -> list[Any]:
        return [base(n) for statement in statements for n in ast.walk(statement) if is_stored(n)]

    for name in {node.id for node in written(rest[:1]) if isinstance(node, ast.Name)}:
        for count in range(1, len(rest) + 1):
            targets = written(rest[:count])
            nodes = [
                n for statement in rest[:count] for n in ast.walk(statement) if n not in targets
            ]
            reads = [n for n in nodes if isinstance(n, ast.Name) and n.id == name]
            start = code.span(rest[0])[0]
            copy = start, start, f"old_{name} = np.copy({name})\n{code.indent(rest[0])}"
            reason = (
                f"`{name}` is updated in place: new values are read where the old ones are needed."
            )
            if reads:
                yield Edit((copy, *(code.piece(n, f"old_{name}") for n in reads)), reason)


def _moves(code: Code, statements: list[Any], blocks: list[list[Any]]) -> Iterator[Edit]:
    first = statements[0]
    for count, last in enumerate(statements, 1):
        start, end = code.starts[first.lineno - 1], code.starts[last.end_lineno]
        lines = [
            line.removeprefix(code.indent(first))
            for line in code.lines[first.lineno - 1 : last.end_lineno]
        ]
        for block in blocks:
            change = _loops_round(code, block[0]) - _loops_round(code, first)
            reason = (
                "This is done once, but belongs inside the loop." if change > 0
                else "This is inside a loop, but belongs outside it." if change < 0
                else "This comes too early or too late."
            )  # fmt: skip
            text = "".join(code.indent(block[0]) + line for line in lines)
            for place in [code.starts[s.lineno - 1] for s in block] + [
                code.starts[block[-1].end_lineno]
            ]:
                if not start < place < end:
                    pieces = (
                        ((start, end, text),)
                        if place in (start, end)
                        else ((start, end, ""), (place, place, text))
                    )
                    yield Edit(pieces, reason, OMISSION if count > 1 else 0)


def _loops_round(code: Code, node: Any) -> int:
    parent = code.parents.get(node)
    return (
        0
        if parent is None
        else isinstance(parent, ast.For | ast.While) + _loops_round(code, parent)
    )


def _additions(code: Code, block: list[Any]) -> Iterator[Edit]:
    """At the end of a block, or before its `return`."""
    last = block[-1]
    place = code.starts[last.lineno - 1 if isinstance(last, ast.Return) else last.end_lineno]

    def add(text: str, reason: str) -> Edit:
        return Edit(((place, place, f"{code.indent(last)}{text}\n"),), reason, REWRITE)

    yield add("break", "The loop is not left here.")
    for name in code.variables:
        yield add(f"return {name}", "The result is not returned.")
        for ends in "0", "-1", "0, -1":
            yield add(f"{name}[[{ends}]] = 0", "A boundary value is not set.")
        for other in code.variables:
            for text in f"{name} = np.copy({other})", f"{name} = {name} + {other}":
                yield add(text, f"`{name}` is not brought up to date.")
